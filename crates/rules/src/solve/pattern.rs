//! A term without its variables' identities, as a key under which to remember work.

use rustc_hash::FxHashMap;

use crate::machine::cell::{Cell, flag};
use crate::machine::store::Store;
use crate::{Error, ErrorKind};

/// Past this length, a key names the ground parts of the goal by their address.
const SPELT_OUT: usize = 64;
const MAX_LENGTH: usize = 1 << 20;
/// Among so few leaves, a search is quicker than a table.
const FEW: usize = 16;

#[derive(Default)]
pub struct Pattern {
    /// Functors and constants in preorder. Leaf number `n` is the variable at address `n`.
    pub key: Vec<Cell>,
    pub leaves: Vec<Cell>,
    numbers: FxHashMap<Cell, usize>,
    pending: Vec<Cell>,
}

/// Which parts of a term become leaves.
#[derive(Clone, Copy)]
pub enum Leaves<'a> {
    /// Each different variable.
    Variables,
    /// Each occurrence of a variable or of one of these constants.
    Occurrences(&'a [Cell]),
    /// The term is a value of a domain: equal ones must have equal keys.
    Value,
}

impl Pattern {
    pub fn clear(&mut self) {
        self.key.clear();
        self.leaves.clear();
        if !self.numbers.is_empty() {
            self.numbers.clear();
        }
    }

    #[inline]
    pub fn append(&mut self, store: &Store, term: Cell, leaves: Leaves) -> Result<(), Error> {
        self.pending.push(term);
        while let Some(term) = self.pending.pop() {
            let term = store.deref(term);
            let cell = match leaves {
                Leaves::Occurrences(values) if term.is_variable() || values.contains(&term) => self.leaf(term),
                _ if term.is_variable() => self.variable(term),
                _ if !term.is_structure() => term,
                Leaves::Variables | Leaves::Occurrences(_)
                    if self.key.len() > SPELT_OUT && store.is_flagged(term, flag::GROUND) =>
                {
                    term
                }
                _ if self.key.len() > MAX_LENGTH => {
                    self.pending.clear();
                    return Err(Error::new(ErrorKind::Limit, "a delayed goal has more than a million parts"));
                }
                _ => {
                    self.pending.extend(store.arguments(term).iter().rev());
                    store.key(term)
                }
            };
            self.key.push(cell);
        }
        Ok(())
    }

    fn leaf(&mut self, term: Cell) -> Cell {
        self.leaves.push(term);
        Cell::variable(self.leaves.len() - 1)
    }

    #[inline]
    fn variable(&mut self, variable: Cell) -> Cell {
        let early = self.leaves.iter().take(FEW).position(|&leaf| leaf == variable);
        let late = || (self.leaves.len() >= FEW).then(|| *self.numbers.entry(variable).or_insert(self.leaves.len()));
        match early.or_else(late) {
            Some(number) if number < self.leaves.len() => Cell::variable(number),
            _ => self.leaf(variable),
        }
    }
}

/// The first term that a key describes, with these leaves.
pub fn instance(store: &mut Store, key: &[Cell], leaves: &[Cell]) -> Cell {
    let mut built: Vec<Cell> = Vec::new();
    for &cell in key.iter().rev() {
        let arity = if cell.is_atom() { store.symbols.arity(cell) } else { 0 };
        let arguments: Vec<Cell> = built.drain(built.len() - arity..).rev().collect();
        built.push(if cell.is_variable() { leaves[cell.address()] } else { store.build(cell, &arguments) });
    }
    built[built.len() - 1]
}

/// Variables that no test may look at.
pub fn unknowns(store: &mut Store, count: usize) -> Vec<Cell> {
    let mut unknown = |_| {
        let variable = store.fresh();
        store.heap[variable.address()] = variable.held();
        variable.held()
    };
    (0..count).map(&mut unknown).collect()
}
