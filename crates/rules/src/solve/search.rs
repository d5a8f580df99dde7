//! The last resort: runs the delayed goals as Prolog, in order.

use horntype_solvers::minimise;
use horntype_syntax::deep;

use super::{Refutation, Solving, Verdict};
use crate::machine::cell::Cell;
use crate::machine::store::{Record, Store};
use crate::machine::{log, mode};
use crate::{Error, ErrorKind};

/// Shrinking a conflict may run so many goals in all, and each trial so many steps.
const MINIMISED_GOALS: usize = 10_000;
const TRIAL_STEPS: u64 = 20_000;

fn conjunction(store: &mut Store, entries: &[Cell]) -> Cell {
    let mut all = store.symbols.atom("true");
    for &entry in entries.iter().rev() {
        let goal = match store.key(entry) {
            log::EITHER => store.branches(entry).iter().rev().fold(store.symbols.atom("fail"), |others, branch| {
                let first = deep(|| conjunction(store, branch));
                store.compound(";", &[first, others])
            }),
            log::GOAL | log::EQUATION => store.content(entry),
            _ => continue,
        };
        all = store.compound(",", &[goal, all]);
    }
    all
}

impl Solving<'_, '_> {
    pub(super) fn search(&mut self, entries: &[Cell]) -> Result<Verdict, Error> {
        let first = match self.first_answer(entries, mode::DIRECT) {
            Err(error) if error.kind == ErrorKind::DependsOnDelayed => {
                return if self.guess(entries)? { Ok(Verdict::solved()) } else { Err(error) };
            }
            first => first?,
        };
        let Some(answer) = first else {
            let mut fails = |subset: &[Cell]| {
                let limit = self.machine.narrow_limit(TRIAL_STEPS);
                let fails = matches!(self.first_answer(subset, mode::DIRECT), Ok(None));
                self.machine.settings.max_steps = limit;
                fails
            };
            return Ok(Verdict::refuted(Refutation::of(minimise(entries.to_vec(), MINIMISED_GOALS, &mut fails))));
        };
        self.adopt(answer);
        Ok(Verdict::solved())
    }

    /// Lets cuts and tests see unknowns. Their failure then proves nothing, and an answer counts only if it holds when checked.
    fn guess(&mut self, entries: &[Cell]) -> Result<bool, Error> {
        let length = self.machine.store.trail.len();
        for mode in [mode::DIRECT | mode::UNCHECKED, mode::DIRECT] {
            match self.first_answer(entries, mode) {
                Ok(Some(answer)) => self.adopt(answer),
                Err(error) if error.kind == ErrorKind::Limit => return Err(error),
                _ => {
                    self.machine.store.undo(length);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn adopt(&mut self, (variables, answer): (Cell, Record)) {
        let values = self.machine.store.recall(&answer);
        self.machine.store.unify(variables, values);
    }

    /// The list of the goals' variables, and its value in their first answer.
    fn first_answer(&mut self, entries: &[Cell], mode: u8) -> Result<Option<(Cell, Record)>, Error> {
        let store = &mut self.machine.store;
        let goal = conjunction(store, entries);
        let variables = store.variables(&[goal]);
        let (variables, mut answer) = (store.list(&variables), None);
        let occurs_check = std::mem::replace(&mut store.occurs_check, true);
        let result = self.machine.each_answer(goal, mode, |machine| {
            answer = Some((variables, machine.store.record(&[variables])));
            Ok(false)
        });
        self.machine.store.occurs_check = occurs_check;
        result.map(|()| answer)
    }
}
