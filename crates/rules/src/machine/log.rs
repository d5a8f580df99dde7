//! The log of delayed goals: a chain of entries on the heap, newest first, so that backtracking forgets them for free.

use super::Machine;
use super::cell::Cell;
use super::code::header;
use super::store::Store;

/// A delayed goal.
pub const GOAL: Cell = Cell::functor(2);
/// An equation between the two arguments of its content, left by merging answers.
pub const EQUATION: Cell = Cell::functor(3);
/// A disjunction: a list of logs.
pub const EITHER: Cell = Cell::functor(4);
/// The goal that a rule was used for, in a derivation. All up to the matching [`LEAVE`] are its premises.
pub const ENTER: Cell = Cell::functor(5);
pub const LEAVE: Cell = Cell::functor(6);

/// An entry is a structure of one of the kinds above, with these arguments.
const PREVIOUS: usize = 1;
const CONTENT: usize = 2;
const SITE: usize = 3;
const SUBJECT: usize = 4;

impl Store {
    #[inline]
    pub fn entry(&mut self, kind: Cell, previous: Cell, content: Cell, site: u32, subject: u32) -> Cell {
        let entry = Cell::structure(self.heap.len());
        self.heap.extend_from_slice(&[
            kind,
            previous,
            content,
            Cell::small(site as usize),
            Cell::small(subject as usize),
        ]);
        entry
    }

    /// An entry like `model`, after `previous`.
    pub fn relinked(&mut self, model: Cell, previous: Cell) -> Cell {
        self.entry(
            self.key(model),
            previous,
            self.content(model),
            self.site_of(model),
            self.heap[model.address() + SUBJECT].address() as u32,
        )
    }

    /// The entries from `oldest`, which is left out, to `newest`.
    pub fn entries_since(&self, oldest: Cell, mut newest: Cell) -> Vec<Cell> {
        let mut entries = Vec::new();
        while newest != oldest && newest.is_structure() {
            entries.push(newest);
            newest = self.heap[newest.address() + PREVIOUS];
        }
        entries.reverse();
        entries
    }

    /// The entries of a log, oldest first.
    pub fn entries(&self, log: Cell) -> Vec<Cell> {
        self.entries_since(Cell::NIL, log)
    }

    #[inline]
    pub fn content(&self, entry: Cell) -> Cell {
        self.heap[entry.address() + CONTENT]
    }

    /// The entries of each branch of an [`EITHER`].
    pub fn branches(&self, entry: Cell) -> Vec<Vec<Cell>> {
        self.elements(self.content(entry)).0.into_iter().map(|log| self.entries(log)).collect()
    }

    /// The goals and equations of these entries, in whichever branch.
    pub fn constraints(&self, entries: &[Cell]) -> Vec<Cell> {
        let (mut found, mut pending) = (Vec::new(), entries.iter().rev().copied().collect::<Vec<_>>());
        while let Some(entry) = pending.pop() {
            match self.key(entry) {
                EITHER => pending.extend(self.branches(entry).into_iter().flatten().rev()),
                GOAL | EQUATION => found.push(entry),
                _ => {}
            }
        }
        found
    }

    pub fn site_of(&self, entry: Cell) -> u32 {
        self.heap[entry.address() + SITE].address() as u32
    }

    pub fn subject_of(&self, entry: Cell) -> Option<Cell> {
        let address = self.heap[entry.address() + SUBJECT].address();
        (address != 0).then(|| Cell::structure(address))
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn append(&mut self, kind: Cell, content: Cell, site: u32, subject: u32) {
        self.registers.log = self.store.entry(kind, self.registers.log, content, site, subject);
    }

    /// Delays the goal of the newest call.
    #[inline]
    pub(super) fn emit(&mut self, goal: Cell) {
        for address in (goal.address() + 1..).take(self.store.arguments(goal).len()) {
            self.store.hold(self.store.heap[address]);
        }
        self.append(GOAL, goal, self.stack[self.callee + header::SITE].0, self.stack[self.callee + header::SUBJECT].0);
        self.registers.emitted = self.registers.emitted.wrapping_add(1);
    }
}
