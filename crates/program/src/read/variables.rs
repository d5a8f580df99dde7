//! SWI-Prolog's warnings on a clause's variables: singletons, in the clause or a branch, and tests with no effect.

use horntype_syntax::{Atom, Span, Term, TermKind, VarId, deep};
use smallvec::SmallVec;

use super::Reading;
use crate::rules;
use crate::suggest::nearest;
use crate::unit::{Neck, Rule, is_computed};

/// The occurrences of a variable that nothing on their path has joined yet. `None` before the first.
type Lonely = Option<SmallVec<[Span; 2]>>;

/// Follows each path through a clause, undoing a branch before it takes the next.
struct Paths<'a> {
    state: Vec<Lonely>,
    trail: Vec<(VarId, Lonely)>,
    depth: usize,
    /// For each variable, where some path meets it again.
    repeated: Vec<Option<Span>>,
    negated: Vec<(VarId, Span)>,
    /// Tests whose outcome is settled.
    settled: Vec<(&'a Term, bool)>,
}

impl<'a> Paths<'a> {
    fn set(&mut self, var: VarId, lonely: Lonely) {
        let old = std::mem::replace(&mut self.state[var.0 as usize], lonely);
        if self.depth > 0 {
            self.trail.push((var, old));
        }
    }

    fn term(&mut self, term: &Term) {
        for (var, span) in term.subterms().filter_map(|term| Some((term.as_var()?, term.span))) {
            let index = var.0 as usize;
            match &self.state[index] {
                None => self.set(var, Some(smallvec::smallvec![span])),
                Some(lonely) => {
                    self.repeated[index].get_or_insert(span);
                    if !lonely.is_empty() {
                        self.set(var, Some(SmallVec::new()));
                    }
                }
            }
        }
    }

    /// Walks a goal and undoes it. Returns what it changed.
    fn branch(&mut self, goal: &'a Term, grammar: bool) -> Vec<(VarId, SmallVec<[Span; 2]>)> {
        let mark = self.trail.len();
        self.depth += 1;
        deep(|| self.goal(goal, grammar));
        self.depth -= 1;
        let mut changed: Vec<VarId> = self.trail[mark..].iter().map(|(var, _)| *var).collect();
        changed.sort_unstable();
        changed.dedup();
        let ends =
            changed.into_iter().map(|var| (var, self.state[var.0 as usize].clone().unwrap_or_default())).collect();
        for (var, old) in self.trail.drain(mark..).rev() {
            self.state[var.0 as usize] = old;
        }
        ends
    }

    fn goal(&mut self, mut goal: &'a Term, grammar: bool) {
        while let Some(("," | "->" | "*->", [first, rest])) = goal.view() {
            deep(|| self.goal(first, grammar));
            goal = rest;
        }
        match goal.view() {
            Some((";" | "|", [_, _])) => {
                let mut ends = vec![];
                while let Some((";" | "|", [first, rest])) = goal.view() {
                    ends.extend(self.branch(first, grammar));
                    goal = rest;
                }
                ends.extend(self.branch(goal, grammar));
                ends.sort_by_key(|(var, _)| *var);
                for same in ends.chunk_by(|left, right| left.0 == right.0) {
                    let is_new = self.state[same[0].0.0 as usize].is_none();
                    let lonely = same.iter().flat_map(|(_, spans)| spans.iter().copied()).filter(|_| is_new);
                    self.set(same[0].0, Some(lonely.collect()));
                }
            }
            Some(("\\+", [inner])) => {
                for (var, lonely) in self.branch(inner, grammar) {
                    if self.state[var.0 as usize].is_none() {
                        self.negated.extend(lonely.iter().map(|&span| (var, span)));
                    }
                    self.set(var, Some(SmallVec::new()));
                }
            }
            Some(("{}", [inner])) if grammar => deep(|| self.goal(inner, false)),
            _ => {
                self.settled.extend(self.outcome(goal).filter(|_| !grammar).map(|outcome| (goal, outcome)));
                self.term(goal);
            }
        }
    }

    fn outcome(&self, goal: &Term) -> Option<bool> {
        let is_fresh = |term: &Term| term.as_var().is_some_and(|var| self.state[var.0 as usize].is_none());
        match goal.view()? {
            (test @ ("var" | "nonvar"), [term]) if is_fresh(term) => Some(test == "var"),
            (test @ ("var" | "nonvar"), [term]) if term.as_var().is_none() && !is_computed(term) => {
                Some(test == "nonvar")
            }
            ("atom" | "atomic" | "number" | "integer" | "float" | "compound" | "callable", [term]) => {
                is_fresh(term).then_some(false)
            }
            (test @ ("==" | "\\=="), [left, right]) => {
                let same = left.as_var().is_some() && left.as_var() == right.as_var();
                (same || is_fresh(left) || is_fresh(right)).then_some(same == (test == "=="))
            }
            _ => None,
        }
    }
}

/// `_Name` and `__name` say that a variable stands alone. `_name` says nothing, and `_1` may do either.
fn is_marked(name: &str) -> bool {
    name.strip_prefix('_').is_some_and(|rest| !rest.starts_with(char::is_lowercase))
}

impl Reading<'_> {
    pub(super) fn check_variables(&mut self, rule: &Rule) {
        let count = rule.variables.len();
        if count == 0 {
            return;
        }
        let mut paths = Paths {
            state: vec![None; count],
            trail: vec![],
            depth: 0,
            repeated: vec![None; count],
            negated: vec![],
            settled: vec![],
        };
        paths.term(&rule.head);
        rule.guard.iter().for_each(|guard| paths.term(guard));
        rule.body.iter().for_each(|body| paths.goal(body, rule.neck == Neck::Grammar));
        if self.style.no_effect && rule.neck != Neck::Directive && self.module == self.unit.module {
            for &(test, outcome) in &paths.settled {
                let message = format!("`{}` is always {outcome}", self.source().slice(test.span));
                let fresh = test.children().iter().all(|arg| arg.as_var().is_some()) || test.children().len() == 2;
                let mut found = self.warning(rules::NO_EFFECT, test.span, message);
                found.label = fresh.then(|| "nothing before this test can have changed its outcome".to_owned());
                self.report(found);
            }
        }
        if self.style.singleton {
            self.singletons(rule, &paths);
        }
    }

    fn singletons(&mut self, rule: &Rule, paths: &Paths) {
        let lonely = paths.state.iter().enumerate().flat_map(|(index, spans)| {
            spans.iter().flatten().map(move |&span| (VarId(index as u32), span, "this branch"))
        });
        let negated = paths.negated.iter().map(|&(var, span)| (var, span, "this negation"));
        let named = lonely.chain(negated).filter_map(|(var, span, place)| {
            Some((var, rule.variables[var.0 as usize].filter(|name| !is_marked(name.as_str()))?, span, place))
        });
        let mut lonely: Vec<(VarId, Atom, Span, &str)> = named.collect();
        // The text of a quasi-quotation may use any of the clause's variables.
        let is_quotation =
            |term: &Term| matches!(&term.kind, TermKind::Compound(name, _) if name.as_str() == "$quasi_quotation");
        if !lonely.is_empty() && rule.term.subterms().any(is_quotation) {
            return;
        }
        lonely.dedup_by_key(|(var, ..)| *var);
        let mut totals = vec![0_u32; if lonely.is_empty() { 0 } else { rule.variables.len() }];
        rule.term.variables().take_while(|_| !lonely.is_empty()).for_each(|var| totals[var.0 as usize] += 1);
        for (var, name, span, place) in lonely {
            let alone = totals[var.0 as usize] == 1;
            if !alone && rule.neck == Neck::Directive {
                continue;
            }
            let place = if alone { "this clause" } else { place };
            let found = self.warning(rules::SINGLETON_VARIABLE, span, format!("`{name}` appears only once in {place}"));
            let others = rule.variables.iter().flatten().take(200).map(|other| other.as_str());
            self.report(match nearest(name.as_str(), others).filter(|_| alone && name.as_str().len() > 3) {
                Some(other) => found.help(format!("did you mean `{other}`?")).fix(span, other),
                None if name.as_str().starts_with('_') => found.help("write `_` if that is meant").fix(span, "_"),
                None => found.help(format!("write `_{name}` if that is meant")).fix(span, format!("_{name}")),
            });
        }
        for (name, span) in rule.variables.iter().zip(&paths.repeated).filter_map(|(name, span)| name.zip(*span)) {
            let is_numbered = name.as_str().trim_start_matches('_').starts_with(|next: char| next.is_ascii_digit());
            if is_marked(name.as_str()) && !is_numbered && rule.neck != Neck::Directive {
                let message = format!("`{name}` is marked as unused, but appears more than once");
                let found = self.warning(rules::REPEATED_SINGLETON, span, message);
                self.report(found.note("all its occurrences are the same variable; only `_` is new each time"));
            }
        }
    }
}
