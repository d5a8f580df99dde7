//! Lowers the terms that are data: evaluates the dots of dicts, forgets what may be mutated, and notes names.

use horntype_syntax::{Term, TermKind, atom, deep};

use super::{Frame, Lowering};
use crate::loader::any_module;
use crate::mutation::Cell;
use crate::unit::is_computed;
use crate::{Goal, GoalKind};

impl Lowering<'_> {
    /// Any name in the term may come to be called.
    pub(super) fn note_names(&mut self, term: &Term) {
        if term.as_callable().is_none() && term.children().is_empty() {
            return;
        }
        for (name, args) in term.subterms().filter_map(Term::as_callable).filter(|(name, _)| *name != atom!("[|]")) {
            let fewest = self.lowered.data.entry(name).or_insert(args.len());
            *fewest = args.len().min(*fewest);
            match args {
                [module, goal] if name == atom!(":") => {
                    let module = module.as_atom().or(module.as_var().map(|_| any_module()));
                    let goal = if let Some(("/" | "//", [name, _])) = goal.view() { name } else { goal };
                    self.lowered.names_elsewhere.extend(module.zip(goal.as_callable().map(|(name, _)| name)));
                }
                _ => {}
            }
        }
    }

    pub(super) fn arguments(&mut self, frame: &mut Frame, terms: &[Term], out: &mut Vec<Goal>) -> Vec<Term> {
        terms.iter().map(|term| self.data(frame, term, out)).collect()
    }

    /// The term as the analyses are to see it. What must run before its use goes to `out`.
    pub(super) fn data(&mut self, frame: &mut Frame, term: &Term, out: &mut Vec<Goal>) -> Term {
        if frame.depth == 0 {
            self.note_names(term);
        }
        self.unnamed_data(frame, term, out)
    }

    /// The same for a term whose calls are all in sight.
    pub(super) fn unnamed_data(&mut self, frame: &mut Frame, term: &Term, out: &mut Vec<Goal>) -> Term {
        let cells = self.setting(frame).map_or(&[][..], |setting| &setting.cells);
        if cells.is_empty() && !frame.rule.has_dots {
            return term.clone();
        }
        let mut hidden = vec![];
        let shown = hide(frame, cells, term, &mut hidden).unwrap_or_else(|| term.clone());
        out.extend((!hidden.is_empty()).then(|| Goal::generated(term.span, GoalKind::Opaque(hidden))));
        shown
    }
}

/// Puts a new variable for each subterm whose value the text does not tell. `None` if there is none.
fn hide(frame: &mut Frame, cells: &[Cell], term: &Term, hidden: &mut Vec<Term>) -> Option<Term> {
    let replace = |frame: &mut Frame, term: &Term, hidden: &mut Vec<Term>| {
        let unknown = frame.fresh(term.span);
        hidden.extend(term.subterms().filter(|it| it.as_var().is_some()).chain([&unknown]).cloned());
        unknown
    };
    let (name, args) = (term.as_callable().map(|(name, _)| name), term.children());
    if is_computed(term) {
        return Some(replace(frame, term, hidden));
    }
    let mut changed: Option<Vec<Term>> = None;
    for (at, arg) in args.iter().enumerate() {
        let is_mutable = |cell: &Cell| name.is_some_and(|name| cell.covers(name, args.len(), at));
        let new = match cells.iter().any(is_mutable) {
            true => {
                frame.volatile.extend(arg.as_var());
                Some(replace(frame, arg, hidden))
            }
            false if arg.children().is_empty() => None,
            false => deep(|| hide(frame, cells, arg, hidden)),
        };
        if let Some(new) = new {
            changed.get_or_insert_with(|| args.to_vec())[at] = new;
        }
    }
    let args = changed?.into_iter().collect();
    Some(Term::new(
        term.span,
        match name {
            Some(name) => TermKind::Compound(name, args),
            None => TermKind::Dict(args),
        },
    ))
}
