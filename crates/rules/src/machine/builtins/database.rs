//! Clauses as data: `assert/1`, `retract/1` and `clause/2`. They are interpreted, and last for one query.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Table;
use crate::machine::Machine;
use crate::machine::cell::Cell;
use crate::machine::code::Target;
use crate::machine::convert::Import;
use crate::machine::faults::Step;
use crate::machine::store::Record;

struct Stored {
    /// The head and the body.
    record: Record,
    /// The functor of each argument that has one.
    keys: Vec<Option<Cell>>,
}

#[derive(Default)]
pub struct Database {
    /// Each predicate's clauses, by numbers that are in their order.
    predicates: FxHashMap<Cell, BTreeMap<i64, Stored>>,
    added: i64,
    pub bytes: usize,
}

pub const TABLE: Table = &[
    ("$assert", 3, |machine, [head, body, direction, _]| {
        let (functor, direction) = (machine.changeable(head)?, machine.integer(direction)?);
        machine.store_clause(functor, head, body, direction.signum()).map(|()| true)
    }),
    ("$declare", 1, |machine, [head, ..]| {
        let functor = machine.changeable(head)?;
        machine.database.predicates.entry(functor).or_default();
        Ok(true)
    }),
    // The numbers of the clauses that may match. It fails if there is no such predicate.
    ("$clauses", 2, |machine, [head, numbers, ..]| {
        let functor = machine.open(head)?;
        let Some(clauses) = machine.database.predicates.get(&functor) else { return Ok(false) };
        let keys = machine.keys(head);
        let fits = |clause: &Stored| clause.keys.iter().zip(&keys).all(|(a, b)| a.is_none() || b.is_none() || a == b);
        let fitting = clauses.iter().filter(|(_, clause)| fits(clause));
        let found: Vec<Cell> = fitting.map(|(&number, _)| machine.store.symbols.integer(number)).collect();
        machine.store.steps += clauses.len() as u64 / 4;
        machine.unify_list(numbers, &found)
    }),
    ("$fetch", 3, |machine, [number, head, body, _]| {
        let number = machine.integer(number)?;
        let clause = machine.database.predicates.get(&machine.store.key(head)).and_then(|clauses| clauses.get(&number));
        let Some(start) = clause.map(|clause| machine.store.restore(&clause.record)) else { return Ok(false) };
        Ok(machine.store.unify(head, machine.store.heap[start])
            && machine.store.unify(body, machine.store.heap[start + 1]))
    }),
    ("$erase", 2, |machine, [number, head, ..]| {
        let (number, functor) = (machine.integer(number)?, machine.changeable(head)?);
        let erased = machine.database.predicates.get_mut(&functor).and_then(|clauses| clauses.remove(&number));
        machine.database.bytes -= erased.map_or(0, |clause| clause.bytes());
        Ok(true)
    }),
];

impl Stored {
    fn bytes(&self) -> usize {
        self.record.bytes() + size_of_val(&self.keys[..]) + size_of::<Self>()
    }
}

impl Machine<'_> {
    fn keys(&self, head: Cell) -> Vec<Option<Cell>> {
        let arguments = self.store.arguments(head).iter().map(|&argument| self.store.deref(argument));
        arguments.map(|argument| (!argument.is_variable()).then(|| self.store.key(argument))).collect()
    }

    /// The functor of `head`, with the rule file's clauses for it in the database.
    fn open(&mut self, head: Cell) -> Step<Cell> {
        let Some(indicator) = self.store.indicator(head) else { return Err(self.expected("callable", head)) };
        let functor = self.store.key(head);
        if let Some(predicate) =
            self.program.own(indicator).filter(|_| !self.database.predicates.contains_key(&functor))
        {
            self.database.predicates.insert(functor, BTreeMap::new());
            for clause in &predicate.clauses {
                let mut variables = Vec::new();
                let head = self.store.import(&clause.head, &mut variables, Import::Temporary);
                let body = self.store.import(&clause.body.to_term(), &mut variables, Import::Temporary);
                self.store_clause(functor, head, body, 1)?;
            }
        }
        Ok(functor)
    }

    fn changeable(&mut self, head: Cell) -> Step<Cell> {
        let functor = self.open(head)?;
        let procedure = self.code.visible.get(&functor).map(|&number| &self.code.procedures[number as usize]);
        if procedure.is_some_and(|procedure| !matches!(procedure.target, Target::Dynamic)) {
            let indicator = self.indicator_term(functor);
            return Err(self.raise("permission_error", "modify_static_procedure", Some(indicator)));
        }
        Ok(functor)
    }

    /// Adds a clause at the end if `direction` is 1, and at the start if it is -1.
    fn store_clause(&mut self, functor: Cell, head: Cell, body: Cell, direction: i64) -> Step<()> {
        let clause = Stored { record: self.snapshot(&[head, body])?, keys: self.keys(head) };
        let database = &mut self.database;
        (database.added, database.bytes) = (database.added + 1, database.bytes + clause.bytes());
        database.predicates.entry(functor).or_default().insert(direction * database.added, clause);
        Ok(())
    }
}
