//! Chooses solvers from the constraints and from the definitions of the delayed predicates.
//!
//! Equations go first, then structural subtyping reduces to constraints on leaves, and what is left is over a finite
//! domain. A solution is left as bindings in the store. What fits none of this is run as it stands.

mod choices;
mod equality;
pub mod finite;
mod kinds;
mod pattern;
mod proof;
mod search;
mod simplify;
mod subtyping;
mod system;
mod tables;

use std::collections::BTreeSet;
use std::rc::Rc;

use horntype_solvers::finite::OnConflict;
use horntype_solvers::minimise;
use horntype_syntax::{Atom, Term};
pub use proof::prove;
use rustc_hash::FxHashMap;
pub use system::System;

use crate::machine::cell::Cell;
use crate::machine::{Machine, log};
use crate::{Cause, Error, ErrorKind, Location, Solver};
use kinds::Kind;

/// How many constraints may be solved again to make a conflict small.
const MINIMISING_BUDGET: usize = 200_000;
/// What a part of a type takes in a solver and in its solution.
const PART_BYTES: usize = 128;

/// Entries of the log that cannot all hold.
pub struct Refutation {
    pub entries: Vec<Cell>,
    pub cause: Cause,
    /// The goal of each entry just before solving failed, if that is known.
    pub solved: Vec<Term>,
}

impl Refutation {
    fn of(entries: Vec<Cell>) -> Self {
        Self { entries, cause: Cause::Unsatisfiable, solved: Vec::new() }
    }
}

#[derive(Default)]
pub struct Verdict {
    pub is_solved: bool,
    pub refutations: Vec<Refutation>,
    /// Goals on variables that the solution leaves open.
    pub remaining: Vec<Cell>,
}

impl Verdict {
    fn solved() -> Self {
        Self { is_solved: true, ..Self::default() }
    }

    fn refuted(refutation: Refutation) -> Self {
        Self { refutations: vec![refutation], ..Self::default() }
    }
}

/// A goal that a solver derived, and the entry that it came from.
#[derive(Clone, Copy)]
pub struct Derived {
    goal: Cell,
    entry: Cell,
}

pub struct Solving<'a, 'b> {
    pub machine: &'a mut Machine<'b>,
    system: &'a System,
    /// The terms whose variables must be least.
    wanted: Vec<Cell>,
    on_conflict: OnConflict,
    /// By functor. A rule file delays few predicates.
    kinds: Vec<(Cell, Kind)>,
    homes: FxHashMap<Cell, Rc<Vec<Vec<Cell>>>>,
    pub used: BTreeSet<Solver>,
}

impl<'a, 'b> Solving<'a, 'b> {
    pub fn new(
        machine: &'a mut Machine<'b>,
        system: &'a System,
        named: &[(Atom, Cell)],
        on_conflict: OnConflict,
    ) -> Self {
        let wanted = named.iter().map(|&(_, cell)| cell).collect();
        Self {
            machine,
            system,
            wanted,
            on_conflict,
            kinds: Vec::new(),
            homes: FxHashMap::default(),
            used: BTreeSet::new(),
        }
    }

    /// Solves a log. Without a solution, the store is left as it was.
    pub fn solve(&mut self, entries: &[Cell]) -> Result<Verdict, Error> {
        let store = &self.machine.store;
        let entries: Vec<Cell> =
            entries.iter().copied().filter(|&entry| !matches!(store.key(entry), log::ENTER | log::LEAVE)).collect();
        match self.attempt(|solving| solving.solve_symbolically(&entries)) {
            Err(error) if error.kind == ErrorKind::Unsupported && self.system.relations.is_empty() => {
                self.used = BTreeSet::from([Solver::Search]);
                self.search(&entries).map_err(|failed| match failed.kind {
                    ErrorKind::DependsOnDelayed => error,
                    ErrorKind::Limit => {
                        failed.help(format!("the constraints were run by depth-first search, since {}", error.message))
                    }
                    _ => failed,
                })
            }
            verdict => verdict,
        }
    }

    /// Undoes the bindings of `job` unless it finds a solution.
    fn attempt(&mut self, job: impl FnOnce(&mut Self) -> Result<Verdict, Error>) -> Result<Verdict, Error> {
        let length = self.machine.store.trail.len();
        let verdict = job(self);
        if !verdict.as_ref().is_ok_and(|verdict| verdict.is_solved) {
            self.machine.store.undo(length);
        }
        verdict
    }

    fn solve_symbolically(&mut self, entries: &[Cell]) -> Result<Verdict, Error> {
        if !self.system.relations.is_empty() {
            return self.solve_finite(entries, &[]);
        }
        let (mut about_structure, mut only_equations, mut has_choices) = (false, true, false);
        for &entry in entries {
            let is_about_structure = self.is_about_structure(entry);
            about_structure |= is_about_structure;
            has_choices |= is_about_structure && self.machine.store.key(entry) == log::EITHER;
            only_equations = only_equations && matches!(self.kind(entry), Kind::Equality);
        }
        match () {
            () if entries.is_empty() => Ok(Verdict::solved()),
            () if has_choices => self.solve_with_choices(entries),
            () if about_structure || only_equations => self.solve_conjunction(entries),
            () => self.solve_finite(entries, &[]),
        }
    }

    /// Whether an entry holds a constraint that a finite domain cannot express.
    fn is_about_structure(&mut self, entry: Cell) -> bool {
        if self.machine.store.key(entry) == log::EITHER {
            let constraints = self.machine.store.constraints(&[entry]);
            return constraints.into_iter().any(|inner| self.is_about_structure(inner));
        }
        match self.kind(entry) {
            Kind::Equality => {
                let (store, goal) = (&self.machine.store, self.machine.store.content(entry));
                store.argument(goal, 0).is_structure() || store.argument(goal, 1).is_structure()
            }
            Kind::Instance | Kind::Subtyping(_) => true,
            Kind::Other => false,
        }
    }

    /// Solves entries whose disjunctions are all finite. A refutation holds by itself.
    fn solve_conjunction(&mut self, entries: &[Cell]) -> Result<Verdict, Error> {
        let mut verdict = self.attempt(|solving| solving.solve_in_stages(entries))?;
        let is_first_stage = self.used.iter().all(|&solver| solver == Solver::Unification);
        if let Some(refutation) = verdict.refutations.first_mut().filter(|_| !verdict.is_solved && !is_first_stage) {
            // A later stage does not know which constraints of an earlier one it relied on.
            let is_refuted =
                |solving: &mut Self, subset: &[Cell]| solving.refutes(|solving| solving.solve_in_stages(subset));
            if !is_refuted(self, &refutation.entries) {
                *refutation =
                    Refutation::of(minimise(entries.to_vec(), MINIMISING_BUDGET, |subset| is_refuted(self, subset)));
            }
        }
        Ok(verdict)
    }

    /// Whether `job` finds that there is no solution. Nothing stays bound.
    fn refutes(&mut self, job: impl FnOnce(&mut Self) -> Result<Verdict, Error>) -> bool {
        let (length, on_conflict) =
            (self.machine.store.trail.len(), std::mem::replace(&mut self.on_conflict, OnConflict::Stop));
        let verdict = job(self);
        self.machine.store.undo(length);
        self.on_conflict = on_conflict;
        verdict.is_ok_and(|verdict| !verdict.is_solved)
    }

    fn solve_in_stages(&mut self, entries: &[Cell]) -> Result<Verdict, Error> {
        let (mut equations, mut subtypings, mut others, mut relation) = (Vec::new(), Vec::new(), Vec::new(), None);
        for &entry in entries {
            match self.kind(entry) {
                Kind::Equality | Kind::Instance => equations.push(entry),
                Kind::Subtyping(own) if Rc::ptr_eq(relation.get_or_insert_with(|| Rc::clone(&own)), &own) => {
                    subtypings.push(entry)
                }
                Kind::Subtyping(_) => return Err(self.unsupported(entry, "is a second subtyping relation")),
                Kind::Other => others.push(entry),
            }
        }
        if let Some(refutation) = self.unify_all(&equations)? {
            return Ok(Verdict::refuted(refutation));
        }
        let Some(relation) = relation else { return self.solve_finite(&others, &[]) };
        let leaves = match self.decompose(&relation, &subtypings)? {
            Ok(leaves) => leaves,
            Err(refutation) => return Ok(Verdict::refuted(refutation)),
        };
        let mut verdict = self.solve_finite(&others, &leaves.finite)?;
        if verdict.is_solved {
            // Other constraints may have given values to variables that had no shape.
            let store = &self.machine.store;
            let is_bound = |open: &&Derived| (0..2).any(|side| !store.argument(open.goal, side).is_variable());
            if let Some(open) = leaves.open.iter().find(is_bound) {
                return Err(self.unsupported(open.entry, "shares variables with constraints of another kind"));
            }
            verdict.remaining = self.simplify(&relation, &leaves.open);
        }
        Ok(verdict)
    }

    fn unsupported(&self, entry: Cell, reason: &str) -> Error {
        let store = &self.machine.store;
        let goal = self.system.calls.get(&entry).map_or(store.content(entry), |call| call.goal);
        Error::new(ErrorKind::Unsupported, format!("the delayed goal `{}` {reason}", self.machine.sketch(goal)))
            .at(self.premise(entry))
    }

    fn premise(&self, entry: Cell) -> Option<Location> {
        let (source, span) = self.machine.site(self.machine.store.site_of(entry))?;
        Some(self.machine.program.location(source, span))
    }

    /// Refuses types of so many parts, unless they fit the limit on memory.
    fn afford_types(&self, parts: u64, entry: Cell) -> Result<(), Error> {
        let allowed = self.machine.settings.max_memory;
        if parts <= (allowed / PART_BYTES) as u64 {
            return Ok(());
        }
        let at = self.machine.store.subject_of(entry).and_then(|subject| self.machine.location(subject));
        Err(Error::new(ErrorKind::Limit, format!("the types need more than {} MB of memory", allowed >> 20)).at(at))
    }
}
