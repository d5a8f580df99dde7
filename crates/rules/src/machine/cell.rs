//! The machine's word, and the table of the names and constants that words refer to.

use std::sync::Arc;

use horntype_syntax::{Atom, atom};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

/// A term or a structure's header, in 32 bits. The low three say which.
///
/// An unbound variable is a heap cell that points at itself. It is *held* if a delayed goal mentions it, so that its
/// value is not known yet. A name and an arity share one number, whose cell is the atom when the arity is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(pub u32);

const HELD: u32 = 1;
const STRUCTURE: u32 = 2;
const INTEGER: u32 = 3;
const FUNCTOR: u32 = 4;
const CONSTANT: u32 = 5;

/// Flags of a structure's header.
pub mod flag {
    /// It has no variables, and lives as long as the machine.
    pub const GROUND: u32 = 1;
    /// All its variables are held.
    pub const HELD: u32 = 2;
    /// It has a place in the program under analysis.
    pub const PLACED: u32 = 8;
}

impl Cell {
    pub const NIL: Self = Self::functor(0);
    pub const CONS: Self = Self::functor(1);

    /// Numbers from 2 to 6 are the kinds of entries of the log.
    pub(super) const fn functor(number: u32) -> Self {
        Self(number << 4 | FUNCTOR)
    }

    #[inline]
    pub fn variable(address: usize) -> Self {
        Self((address as u32) << 3)
    }

    #[inline]
    pub fn held(self) -> Self {
        Self(self.0 | HELD)
    }

    #[inline]
    pub fn structure(address: usize) -> Self {
        Self((address as u32) << 3 | STRUCTURE)
    }

    /// A count or an index, which the limit on memory keeps small enough.
    #[inline]
    pub fn small(value: usize) -> Self {
        Self((value as u32) << 3 | INTEGER)
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        self.0 & 6 == 0
    }

    #[inline]
    pub fn is_held(self) -> bool {
        self.0 & 7 == HELD
    }

    #[inline]
    pub fn is_structure(self) -> bool {
        self.0 & 7 == STRUCTURE
    }

    #[inline]
    pub fn is_atomic(self) -> bool {
        self.0 & 7 > STRUCTURE
    }

    /// True of `[]` too.
    pub fn is_atom(self) -> bool {
        self.0 & 7 == FUNCTOR
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 7 == INTEGER).then_some(i64::from(self.0 as i32 >> 3))
    }

    #[inline]
    pub fn address(self) -> usize {
        (self.0 >> 3) as usize
    }

    /// The functor of a header.
    #[inline]
    pub fn unflagged(self) -> Self {
        Self(self.0 & !(flag::GROUND | flag::HELD | flag::PLACED))
    }

    #[inline]
    pub fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    /// The same kind of pointer, to another address.
    pub fn moved_to(self, address: usize) -> Self {
        Self((address as u32) << 3 | self.0 & 7)
    }
}

/// An atomic term too large for a cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Integer(i64),
    Big(Arc<BigInt>),
    /// The bits of a float.
    Float(u64),
    String(Arc<str>),
}

/// Interned functors and constants: equal ones have equal cells.
#[derive(Clone, Debug)]
pub struct Symbols {
    functors: Vec<(Atom, u32)>,
    functor_cells: FxHashMap<(Atom, u32), Cell>,
    constants: Vec<Constant>,
    constant_cells: FxHashMap<Constant, Cell>,
    pub bytes: usize,
}

impl Default for Symbols {
    fn default() -> Self {
        Self {
            functors: [(atom!("[]"), 0), (atom!("[|]"), 2)].into_iter().chain([(atom!("$entry"), 4); 5]).collect(),
            functor_cells: [((atom!("[|]"), 2), Cell::CONS)].into_iter().collect(),
            constants: Vec::new(),
            constant_cells: FxHashMap::default(),
            bytes: 0,
        }
    }
}

/// What a table entry costs beside its text.
const ENTRY_BYTES: usize = 96;

impl Symbols {
    #[inline]
    pub fn functor(&mut self, name: Atom, arity: usize) -> Cell {
        self.functor_cells.get(&(name, arity as u32)).copied().unwrap_or_else(|| self.add_functor(name, arity as u32))
    }

    #[cold]
    fn add_functor(&mut self, name: Atom, arity: u32) -> Cell {
        let cell = Cell::functor(self.functors.len() as u32);
        self.functors.push((name, arity));
        self.functor_cells.insert((name, arity), cell);
        self.bytes += ENTRY_BYTES + name.as_str().len();
        cell
    }

    pub fn atom(&mut self, text: &str) -> Cell {
        self.functor(Atom::new(text), 0)
    }

    /// The name of an atom, a functor or a header.
    pub fn name(&self, functor: Cell) -> Atom {
        self.functors[functor.0 as usize >> 4].0
    }

    #[inline]
    pub fn arity(&self, functor: Cell) -> usize {
        self.functors[functor.0 as usize >> 4].1 as usize
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Cell {
        if (-(1 << 28)..1 << 28).contains(&value) {
            Cell((value as u32) << 3 | INTEGER)
        } else {
            self.intern(Constant::Integer(value))
        }
    }

    pub fn intern(&mut self, constant: Constant) -> Cell {
        *self.constant_cells.entry(constant).or_insert_with_key(|constant| {
            self.bytes += ENTRY_BYTES;
            self.bytes += match constant {
                Constant::Big(value) => value.bits() as usize / 8,
                Constant::String(text) => text.len(),
                Constant::Integer(_) | Constant::Float(_) => 0,
            };
            self.constants.push(constant.clone());
            Cell((self.constants.len() as u32 - 1) << 3 | CONSTANT)
        })
    }

    pub fn constant(&self, cell: Cell) -> Option<&Constant> {
        (cell.0 & 7 == CONSTANT).then(|| &self.constants[cell.address()])
    }
}
