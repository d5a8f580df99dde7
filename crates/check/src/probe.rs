//! Runs a clause again, to read off the types at its goals.

use horntype_flow::{Groups, explore};
use horntype_program::{Clause, FileId, Goal, PredId, Program};
use horntype_success::{Analysis, Answer, Driver, Site, State, evaluate};
use horntype_syntax::{Span, Term};
use horntype_types::Ty;
use rustc_hash::FxHashMap;

/// Notes the type of each occurrence of a variable.
struct Probe<'p> {
    success: &'p Analysis,
    clause: &'p Clause,
    types: FxHashMap<Span, Ty>,
}

impl Probe<'_> {
    fn note(&mut self, state: &State, term: &Term) {
        for occurrence in term.subterms() {
            if let Some(var) = occurrence.as_var().filter(|var| self.clause.variables[var.0 as usize].is_some()) {
                let known = self.types.entry(occurrence.span).or_insert(Ty::NONE);
                *known = known.union(state.type_of(var.into())).limited();
            }
        }
    }

    fn note_goal(&mut self, state: &State, goal: &Goal) {
        goal.own_terms(&mut |term| self.note(state, term));
    }
}

impl<'p> Driver<'p> for Probe<'p> {
    fn call(&mut self, state: &mut State, site: Site<'p, '_>, callee: PredId) -> Answer {
        self.success.answer(state, site.args, callee)
    }

    fn succeeded(&mut self, state: &State, site: Site<'p, '_>) {
        self.note_goal(state, site.goal);
    }

    fn failed(&mut self, state: &State, site: Site<'p, '_>) {
        self.note_goal(state, site.goal);
    }

    fn finished(&mut self, state: &State) {
        self.clause.head.iter().for_each(|arg| self.note(state, arg));
    }

    fn wants_exit(&self) -> bool {
        false
    }
}

/// The types of the occurrences of variables in one clause, whatever the call.
pub(crate) fn clause_types(success: &Analysis, clause: &Clause) -> FxHashMap<Span, Ty> {
    let mut probe = Probe { success, clause, types: FxHashMap::default() };
    evaluate(clause, &[], &mut probe);
    probe.types
}

pub(crate) fn variable_types(program: &Program, success: &Analysis, groups: &Groups, file: FileId) -> Vec<(Span, Ty)> {
    let explored = explore(program, success, groups, file, groups.members(file));
    let mut types = FxHashMap::default();
    for id in groups.members(file) {
        let calls = explored.reached.get(id).map_or(&[][..], |reach| &reach.calls);
        for clause in program[*id].clauses.iter().filter(|clause| clause.file == Some(file)) {
            let mut probe = Probe { success, clause, types };
            calls.iter().for_each(|call| _ = evaluate(clause, call, &mut probe));
            types = probe.types;
        }
    }
    let mut types: Vec<(Span, Ty)> = types.into_iter().collect();
    types.sort_unstable_by_key(|&(span, _)| span);
    types
}
