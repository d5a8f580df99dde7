//! Turns a solved log into one proof: a branch of each disjunction, and a clause for each partly delayed goal.

use horntype_solvers::finite::OnConflict;
use rustc_hash::FxHashSet;

use super::pattern::{Leaves, Pattern};
use super::system::{Call, Definition};
use super::{Solving, System};
use crate::Error;
use crate::machine::cell::Cell;
use crate::machine::store::Store;
use crate::machine::{Machine, log};

/// A log without disjunctions. A partly delayed goal is proved where it first occurs, which keeps a regular proof finite.
pub fn prove(machine: &mut Machine, system: &mut System) -> Result<Vec<Cell>, Error> {
    let (mut proof, mut proved) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<Cell> = system.entries.iter().rev().copied().collect();
    while let Some(entry) = pending.pop() {
        match (machine.store.key(entry), system.calls.get(&entry).cloned()) {
            (log::EITHER, _) => {
                for branch in machine.store.branches(entry) {
                    if holds(machine, system, &branch)? {
                        pending.extend(branch.into_iter().rev());
                        break;
                    }
                }
            }
            (_, Some(call)) => {
                let mut pattern = Pattern::default();
                call.leaves.iter().try_for_each(|&leaf| pattern.append(&machine.store, leaf, Leaves::Value))?;
                if proved.insert((call.relation, pattern.key)) {
                    pending.extend(clause_for(machine, system, &call)?.into_iter().rev());
                } else {
                    system.repeated.insert(entry);
                    proof.push(entry);
                }
            }
            _ => proof.push(entry),
        }
    }
    Ok(proof)
}

/// Leaves the solution in the store, if there is one.
fn holds(machine: &mut Machine, system: &System, entries: &[Cell]) -> Result<bool, Error> {
    Ok(Solving::new(machine, system, &[], OnConflict::Stop).solve(entries)?.is_solved)
}

/// A solved copy of the first clause that proves the call.
fn clause_for(machine: &mut Machine, system: &mut System, call: &Call) -> Result<Vec<Cell>, Error> {
    for index in 0..system.relations[call.relation].len() {
        let Definition { head, entries } = system.copy(&mut machine.store, call.relation, index);
        let length = machine.store.trail.len();
        let fits = head.leaves.iter().zip(&call.leaves).all(|(&own, &given)| machine.store.unify(own, given));
        if fits && holds(machine, system, &entries)? {
            return Ok(entries);
        }
        machine.store.undo(length);
    }
    Ok(Vec::new())
}

impl System {
    /// A clause with new variables. Its calls are added to the system's.
    fn copy(&mut self, store: &mut Store, relation: usize, index: usize) -> Definition {
        let Definition { head, entries } = &self.relations[relation][index];
        let calls: Vec<Option<Call>> =
            store.constraints(entries).iter().map(|entry| self.calls.get(entry).cloned()).collect();
        let mut roots = vec![entries.last().copied().unwrap_or(Cell::NIL)];
        for call in [head].into_iter().chain(calls.iter().flatten()) {
            roots.extend([&call.goal].into_iter().chain(&call.leaves));
        }
        let record = store.record(&roots);
        let start = store.restore(&record);
        let mut copies = store.heap[start + 1..start + roots.len()].iter().copied();
        let mut next = |call: &Call| Call {
            relation: call.relation,
            goal: copies.next().unwrap_or(call.goal),
            leaves: copies.by_ref().take(call.leaves.len()).collect(),
        };
        let (head, entries) = (next(head), store.entries(store.heap[start]));
        for (entry, call) in store.constraints(&entries).into_iter().zip(&calls) {
            self.calls.extend(call.as_ref().map(|call| (entry, next(call))));
        }
        Definition { head, entries }
    }
}
