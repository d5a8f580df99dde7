//! Gathers the state at each program point from the instances that the entry goal leads to.

use std::collections::BTreeMap;

use horntype_program::{Clause, FileId, Goal, GoalKind, Origin, Program};
use horntype_syntax::{Atom, Span, atom, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Place;
use crate::body::{Run, has_point};
use crate::fixpoint::{Analysis, ClauseId};
use crate::typings::{State, Typing};

/// A clause as it was written, which all its specialised copies share.
type Written = (FileId, Span, Atom, usize);

pub(crate) struct Gathered {
    pub clause: ClauseId,
    pub place: Place,
    pub span: Span,
    /// Of the variables that have names.
    pub state: State,
}

/// The states that the runs of one written clause had.
#[derive(Default)]
struct Seen {
    before: FxHashMap<Span, State>,
    end: State,
    copies: Vec<ClauseId>,
}

impl Analysis<'_, '_> {
    /// The points of the files that were asked for or reached.
    pub fn points(&mut self, first: &Run) -> Vec<Gathered> {
        let (program, mut seen) = (self.program, self.seen(first));
        let reached: FxHashSet<FileId> = seen.keys().map(|written| written.0).collect();
        let mut clauses: BTreeMap<_, ClauseId> = BTreeMap::new();
        for predicate in program.predicate_ids() {
            for id in (0..program[predicate].clauses.len()).map(|number| (predicate, number)) {
                let Some(key @ (file, ..)) = written(program, id) else { continue };
                let is_shown = match program[predicate].origin {
                    Origin::Source => program[file].checked || reached.contains(&file),
                    Origin::Lambda => program[predicate].name == atom!(">>") && seen.contains_key(&key),
                    _ => false,
                };
                if is_shown {
                    clauses.entry((!program[file].checked, program[file].source.path(), key)).or_insert(id);
                }
            }
        }
        let mut points = Vec::new();
        for ((.., key), id) in clauses {
            let (clause, mut seen) = (self.clause(id), seen.remove(&key).unwrap_or_default());
            let is_lambda = program[id.0].origin == Origin::Lambda;
            let mut own = goals_of(&clause.body, is_lambda);
            for copy in seen.copies.iter().filter(|&&copy| copy != id) {
                // A copy may have lowered a goal in another way, and then tells nothing of it.
                let theirs: FxHashSet<Span> = goals_of(&self.clause(*copy).body, false).iter().map(|it| it.0).collect();
                let lacking = own.iter().filter(|(span, _)| !theirs.contains(span));
                seen.before.extend(lacking.map(|&(span, _)| (span, vec![Typing::default()])));
            }
            own.extend((!is_lambda).then_some((clause.span, Place::Exit)));
            for (span, place) in own {
                let state = if place == Place::Exit { Some(&seen.end) } else { seen.before.get(&span) };
                let mut state = state.cloned().unwrap_or_default();
                self.domain.drop_redundant(&mut state);
                points.push(Gathered { clause: id, place, span, state });
            }
        }
        points
    }

    fn seen(&mut self, first: &Run) -> FxHashMap<Written, Seen> {
        let (program, domain) = (self.program, &mut *self.domain);
        let mut all: FxHashMap<Written, Seen> = FxHashMap::default();
        let mut note = |id: ClauseId, before: &[(Span, State)], end: &[Typing]| {
            let Some(seen) = written(program, id).map(|key| all.entry(key).or_default()) else { return };
            let clause: &Clause = &program[id.0].clauses[id.1];
            seen.copies.extend((!seen.copies.contains(&id)).then_some(id));
            let mut add = |state: &mut State, more: &[Typing]| {
                for typing in more {
                    let named = typing.keeping(|variable| clause.variables[variable as usize].is_some());
                    let shown = named.map(|_, ty| domain.types.without_carriers(ty));
                    domain.add(state, shown);
                }
            };
            before.iter().for_each(|(span, state)| add(seen.before.entry(*span).or_default(), state));
            add(&mut seen.end, end);
        };
        let (mut requests, mut instances) = (first.requests.clone(), self.blind.clone());
        let (mut met_requests, mut met_instances) = (FxHashSet::default(), FxHashSet::default());
        while !requests.is_empty() || !instances.is_empty() {
            for request in requests.drain(..).filter(|&at| met_requests.insert(at)).map(|at| &self.requests[at]) {
                request.facts.iter().for_each(|(id, state)| note(*id, &[], state));
                instances.extend(request.rules.iter().map(|rule| rule.instance));
            }
            for instance in instances.drain(..).filter(|&at| met_instances.insert(at)).map(|at| &self.instances[at]) {
                note(instance.clause, &instance.run.states, &instance.end);
                requests.extend(&instance.run.requests);
            }
        }
        for (&table, _) in self.tables.iter().filter(|table| table.1.is_some()) {
            (0..program[table].clauses.len()).for_each(|number| note((table, number), &[], &[Typing::default()]));
        }
        all
    }
}

fn written(program: &Program, (predicate, number): ClauseId) -> Option<Written> {
    let clause = &program[predicate].clauses[number];
    Some((clause.file?, clause.span, program[predicate].name, number))
}

/// The goals that the user wrote, in the order of the source.
fn goals_of(body: &Goal, is_inner: bool) -> Vec<(Span, Place)> {
    fn visit(goal: &Goal, is_inner: bool, found: &mut Vec<(Span, Place)>) {
        if has_point(goal) && !goal.generated {
            found.push((goal.span, if is_inner { Place::InnerGoal } else { Place::Goal }));
        }
        let is_inner =
            is_inner || has_point(goal) || matches!(goal.kind, GoalKind::If { ref parts, .. } if parts[1].generated);
        deep(|| goal.parts().iter().for_each(|part| visit(part, is_inner, found)));
    }
    let mut found = Vec::new();
    visit(body, is_inner, &mut found);
    found.sort_by_key(|&(span, _)| (span.start, std::cmp::Reverse(span.end)));
    found.dedup_by_key(|(span, _)| *span);
    found
}
