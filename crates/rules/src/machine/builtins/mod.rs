//! The predicates written in Rust. Each has at most one answer; the library builds the others on them.
//!
//! A built-in whose result could change once the delayed goals are solved must refuse to answer.

mod arithmetic;
mod assoc;
mod database;
mod order;
mod terms;
mod text;

pub use database::Database;

use super::cell::Cell;
use super::faults::{Fault, Step};
use super::store::Record;
use super::{Machine, mode};
use crate::program::Indicator;

/// The arguments are dereferenced.
pub type Builtin = fn(&mut Machine<'_>, [Cell; 4]) -> Step;

type Table = &'static [(&'static str, usize, Builtin)];

pub fn all() -> impl Iterator<Item = (&'static str, usize, Builtin)> {
    let tables = [CONTROL, arithmetic::TABLE, assoc::TABLE, database::TABLE, order::TABLE, terms::TABLE, text::TABLE];
    tables.into_iter().flatten().copied()
}

pub fn find((name, arity): Indicator) -> Option<Builtin> {
    all().find(|&(known, count, _)| count == arity && known == name.as_str()).map(|(_, _, builtin)| builtin)
}

/// The answers of a `findall/3` so far.
pub struct Bag {
    answers: Vec<Record>,
    /// With those of the enclosing bags.
    pub bytes: usize,
    pub choices: usize,
    emitted: u32,
    trail: u32,
}

const CONTROL: Table = &[
    ("true", 0, |_, _| Ok(true)),
    ("otherwise", 0, |_, _| Ok(true)),
    ("fail", 0, |_, _| Ok(false)),
    ("false", 0, |_, _| Ok(false)),
    ("=", 2, |machine, [a, b, ..]| Ok(machine.store.unify(a, b))),
    ("throw", 1, |machine, [ball, ..]| {
        Err(if ball.is_variable() { machine.expected("ball", ball) } else { Box::new(Fault::Ball(ball)) })
    }),
    ("$ball", 1, |machine, [ball, ..]| {
        let Some(record) = machine.ball.take() else { return Ok(false) };
        let thrown = machine.store.recall(&record);
        Ok(machine.store.unify(ball, thrown))
    }),
    ("$choices", 1, |machine, [count, ..]| Ok(machine.store.unify(count, Cell::small(machine.choices.len())))),
    ("$cut", 1, |machine, [height, ..]| {
        let floor = machine.collectors.last().map_or(0, |collector| collector.base).max(machine.search_floor);
        machine.cut(height.as_small().map_or(usize::MAX, |height| floor.max(height as usize))).map(|()| true)
    }),
    // Drops the choice of a `catch/3` whose goal left no other.
    ("$leave_catch", 1, |machine, [height, ..]| {
        if height == Cell::small(machine.choices.len()) && machine.choices.len() > machine.search_floor {
            machine.choices.pop();
        }
        Ok(true)
    }),
    ("$emit", 1, |machine, [goal, ..]| {
        let is_delayed = machine.store.indicator(goal).and_then(|called| machine.program.delay_of(called)).is_some();
        Ok(is_delayed.then(|| machine.emit(goal)).is_some())
    }),
    ("$hold", 1, |machine, [term, ..]| {
        if machine.registers.mode & mode::DIRECT == 0 {
            machine.store.hold(term);
        }
        Ok(true)
    }),
    ("$unchecked", 0, |machine, _| {
        machine.registers.mode |= mode::UNCHECKED | mode::DIRECT;
        Ok(true)
    }),
    ("$open_bag", 0, |machine, _| {
        let (bytes, choices) = (machine.bags.last().map_or(0, |bag| bag.bytes), machine.choices.len());
        let (emitted, trail) = (machine.registers.emitted, machine.store.trail.len() as u32);
        machine.bags.push(Bag { answers: Vec::new(), bytes, choices, emitted, trail });
        Ok(true)
    }),
    ("$add_to_bag", 1, |machine, [answer, ..]| {
        let Some(&Bag { emitted, trail, .. }) = machine.bags.last() else { return Ok(false) };
        machine.check_settled(emitted, trail)?;
        let record = machine.snapshot(&[answer])?;
        let Some(bag) = machine.bags.last_mut() else { return Ok(false) };
        bag.bytes += record.bytes();
        bag.answers.push(record);
        Ok(true)
    }),
    ("$close_bag", 2, |machine, [list, tail, ..]| {
        let Some(bag) = machine.bags.pop() else { return Ok(false) };
        let answers: Vec<Cell> = bag.answers.iter().map(|answer| machine.store.recall(answer)).collect();
        let found =
            answers.into_iter().rev().fold(tail, |rest, answer| machine.store.build(Cell::CONS, &[answer, rest]));
        Ok(machine.store.unify(list, found))
    }),
];

impl Machine<'_> {
    /// A copy that outlives backtracking. A copy of a held variable would lose its constraints.
    fn snapshot(&mut self, terms: &[Cell]) -> Step<Record> {
        let record = self.store.record(terms);
        if record.has_held {
            self.known(Cell::variable(0).held())?;
        }
        Ok(record)
    }

    fn integer(&mut self, term: Cell) -> Step<i64> {
        match (term.as_small(), self.store.symbols.constant(term)) {
            (Some(value), _) | (_, Some(&super::cell::Constant::Integer(value))) => Ok(value),
            _ => Err(self.expected("integer", term)),
        }
    }

    fn proper_list(&mut self, list: Cell) -> Step<Vec<Cell>> {
        let (items, tail) = self.store.elements(list);
        self.store.steps += items.len() as u64;
        if tail == Cell::NIL {
            Ok(items)
        } else {
            Err(self.expected("list", if tail.is_variable() { tail } else { list }))
        }
    }

    fn unify_list(&mut self, term: Cell, items: &[Cell]) -> Step {
        self.afford(3 * size_of_val(items))?;
        let list = self.store.list(items);
        Ok(self.store.unify(term, list))
    }

    fn unify_integer(&mut self, term: Cell, value: i64) -> Step {
        let value = self.store.symbols.integer(value);
        Ok(self.store.unify(term, value))
    }
}
