//! Variables that live in a mutable argument.
//!
//! `T = f(X), X = a, setarg(1, T, b)` leaves `X` as `b`: the variable was unbound when the term was built, so the
//! argument is its storage. In a clause that may mutate, no two occurrences of such a variable are taken to be equal.

use horntype_syntax::{Term, TermKind, VarId, deep};

use super::{Frame, Lowering};
use crate::mutation::is_mutator;
use crate::{Goal, GoalKind};

impl Lowering<'_> {
    pub(super) fn separate_volatile(&self, frame: &mut Frame, head: &mut [Term], goals: &mut Vec<Goal>) {
        let Some(setting) = self.setting(frame).filter(|_| !frame.volatile.is_empty()) else { return };
        let mut names = frame.rule.body.iter().flat_map(Term::subterms).filter_map(Term::as_callable);
        if !names.any(|(name, _)| is_mutator(name.as_str()) || setting.mutating.iter().any(|it| it.contains(&name))) {
            return;
        }
        let mut volatile = std::mem::take(&mut frame.volatile);
        volatile.sort_unstable();
        let mut parted = vec![];
        let mut separate = |term: &mut Term| {
            if term.variables().any(|var| volatile.binary_search(&var).is_ok()) {
                *term = separated(frame, &volatile, term, &mut parted);
            }
        };
        head.iter_mut().for_each(&mut separate);
        goals.iter_mut().for_each(|goal| goal.walk_mut(&mut |goal| goal.own_terms_mut(&mut separate)));
        goals.insert(0, Goal::generated(frame.rule.head.span, GoalKind::Opaque(parted)));
    }
}

fn separated(frame: &mut Frame, volatile: &[VarId], term: &Term, parted: &mut Vec<Term>) -> Term {
    if term.as_var().is_some_and(|var| volatile.binary_search(&var).is_ok()) {
        parted.push(frame.fresh(term.span));
        return parted[parted.len() - 1].clone();
    }
    let mut parts = || deep(|| term.children().iter().map(|part| separated(frame, volatile, part, parted)).collect());
    match &term.kind {
        TermKind::Compound(name, _) => Term::new(term.span, TermKind::Compound(*name, parts())),
        TermKind::Dict(_) => Term::new(term.span, TermKind::Dict(parts())),
        _ => term.clone(),
    }
}
