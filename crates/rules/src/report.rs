//! Takes answers, constraints and derivations out of the machine.

use horntype_syntax::{Atom, Term, deep};

use crate::machine::cell::Cell;
use crate::machine::convert::Exporter;
use crate::machine::{Machine, log};
use crate::program::Body;
use crate::solve::{Refutation, System};
use crate::{Answer, Cause, Conflict, Constraint, Formula, Step};

/// The terms that one reporter gives share their variables.
pub struct Reporter<'a, 'b> {
    pub machine: &'a Machine<'b>,
    pub system: &'a System,
    pub exporter: Exporter,
}

impl<'a, 'b> Reporter<'a, 'b> {
    pub fn new(machine: &'a Machine<'b>, system: &'a System) -> Self {
        Self { machine, system, exporter: Exporter::default() }
    }

    pub fn term(&mut self, cell: Cell) -> Term {
        self.exporter.export(&self.machine.store, cell)
    }

    /// `proof` is a log without disjunctions, or nothing if no derivation is wanted.
    pub fn answer(&mut self, named: &[(Atom, Cell)], remaining: &[Cell], proof: &[Cell]) -> Answer {
        Answer {
            bindings: named.iter().map(|&(name, cell)| (name, self.term(cell))).collect(),
            remaining: remaining.iter().map(|&goal| self.term(goal)).collect(),
            derivation: self.derivation(proof),
            operators: self.machine.program.operators.clone(),
        }
    }

    fn derivation(&mut self, proof: &[Cell]) -> Vec<Step> {
        let (machine, mut steps, mut depth) = (self.machine, Vec::new(), 0);
        for &entry in proof {
            match machine.store.key(entry) {
                log::ENTER => {
                    let rule = machine
                        .site(machine.store.site_of(entry))
                        .map(|(source, span)| machine.program.location(source, span));
                    steps.push(Step { depth, goal: self.term(machine.store.content(entry)), rule, is_repeated: false });
                    depth += 1;
                }
                log::LEAVE => depth = depth.saturating_sub(1),
                log::GOAL => {
                    let is_repeated = self.system.repeated.contains(&entry);
                    steps.push(Step { depth, goal: self.term(machine.store.content(entry)), rule: None, is_repeated });
                }
                _ => {}
            }
        }
        steps
    }

    /// The goal of an entry, without the arguments that `partdelay/2` removes.
    pub fn goal(&mut self, entry: Cell) -> Term {
        self.term(self.system.calls.get(&entry).map_or(self.machine.store.content(entry), |call| call.goal))
    }

    pub fn blamed(&mut self, goal: Term, site: u32, subject: Option<Cell>) -> Constraint {
        let (program, site) = (self.machine.program, self.machine.site(site));
        Constraint {
            solved: goal.clone(),
            goal,
            rule: site.and_then(|(source, span)| program.rule_at(source, span)),
            premise: site.map(|(source, span)| program.location(source, span)),
            subject: subject.map(|subject| self.term(subject)),
            at: subject.and_then(|subject| self.machine.location(subject)),
        }
    }

    fn constraint(&mut self, entry: Cell) -> Constraint {
        let store = &self.machine.store;
        let goal = if store.key(entry) == log::EITHER {
            self.body(&[entry], &mut Self::goal).to_term()
        } else {
            self.goal(entry)
        };
        self.blamed(goal, store.site_of(entry), store.subject_of(entry))
    }

    /// The constraints of a log as a clause's body.
    pub fn body(&mut self, entries: &[Cell], goal: &mut dyn FnMut(&mut Self, Cell) -> Term) -> Body {
        let store = &self.machine.store;
        let parts = entries.iter().filter_map(|&entry| match store.key(entry) {
            log::EITHER => {
                Some(Body::Or(store.branches(entry).iter().map(|branch| deep(|| self.body(branch, goal))).collect()))
            }
            log::GOAL | log::EQUATION => Some(Body::Goal(goal(self, entry))),
            _ => None,
        });
        Body::And(parts.collect())
    }

    pub fn formulas(&mut self, entries: &[Cell]) -> Vec<Formula> {
        let store = &self.machine.store;
        let formula = |&entry: &Cell| match store.key(entry) {
            log::EITHER => Some(Formula::Either(
                store.branches(entry).iter().map(|branch| deep(|| self.formulas(branch))).collect(),
            )),
            log::GOAL | log::EQUATION => Some(Formula::Constraint(Box::new(self.constraint(entry)))),
            _ => None,
        };
        entries.iter().filter_map(formula).collect()
    }

    pub fn conflict(&mut self, refutation: Refutation, named: &[(Atom, Cell)]) -> Conflict {
        let is_undefined = |entry: &&Cell| {
            self.system.calls.get(entry).is_some_and(|call| self.system.relations[call.relation].is_empty())
        };
        if let Some(&call) = refutation.entries.iter().find(is_undefined) {
            let constraint = self.constraint(call);
            return self.conflict_of(vec![constraint], Cause::Failed);
        }
        // The solver's own terms number their variables as the goals alone would.
        let store = &self.machine.store;
        let goals = refutation.entries.iter().filter(|&&entry| store.key(entry) != log::EITHER);
        goals.for_each(|&entry| drop(self.goal(entry)));
        let number = |&(name, cell): &(Atom, Cell)| Some((self.exporter.number(store.deref(cell))?, name));
        let names = named.iter().filter_map(number).collect();
        let mut constraints: Vec<Constraint> = refutation.entries.iter().map(|&entry| self.constraint(entry)).collect();
        constraints.iter_mut().zip(refutation.solved).for_each(|(constraint, solved)| constraint.solved = solved);
        Conflict { names, ..self.conflict_of(constraints, refutation.cause) }
    }

    pub fn conflict_of(&self, constraints: Vec<Constraint>, cause: Cause) -> Conflict {
        Conflict { constraints, cause, names: Vec::new(), operators: self.machine.program.operators.clone() }
    }
}
