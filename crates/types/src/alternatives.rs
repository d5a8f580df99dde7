//! One state of an automaton: what a term may be at its root.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, BitOrAssign};

use horntype_signatures::Primitive;
use horntype_syntax::{Atom, Term, TermKind};
use smallvec::SmallVec;

/// Past these many, single atoms, integers and functors give way to their whole kind.
const MOST_ATOMS: usize = 64;
const MOST_INTEGERS: usize = 12;
const MOST_FUNCTORS: usize = 160;

/// A set of whole kinds of term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kinds(u16);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const NIL: Self = Self(1);
    pub const INTEGER: Self = Self(2);
    /// Rational numbers that are no integers.
    pub const FRACTION: Self = Self(4);
    pub const FLOAT: Self = Self(8);
    pub const ATOM: Self = Self(16);
    pub const STRING: Self = Self(32);
    pub const BLOB: Self = Self(64);
    pub const DICT: Self = Self(128);
    pub const COMPOUND: Self = Self(256);
    pub const NUMBER: Self = Self(2 | 4 | 8);
    pub const ATOMIC: Self = Self(127);
    pub const NONVAR: Self = Self(511);
    /// Every term, unbound variables included.
    pub const ANY: Self = Self(1023);
    /// Each single kind, as it is written.
    pub const NAMED: [(Self, &'static str); 9] = [
        (Self::NIL, "[]"),
        (Self::INTEGER, "integer"),
        (Self::FRACTION, "fraction"),
        (Self::FLOAT, "float"),
        (Self::ATOM, "atom"),
        (Self::STRING, "string"),
        (Self::BLOB, "blob"),
        (Self::DICT, "dict"),
        (Self::COMPOUND, "compound"),
    ];

    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The kind of a term; `ANY` for a variable.
    pub fn of(term: &Term) -> Self {
        match term.kind {
            TermKind::Var(_) => Self::ANY,
            TermKind::Atom(_) => Self::ATOM,
            TermKind::Nil => Self::NIL,
            TermKind::Integer(_) | TermKind::BigInteger(_) => Self::INTEGER,
            TermKind::Rational(_) => Self::FRACTION,
            TermKind::Float(_) => Self::FLOAT,
            TermKind::String(_) => Self::STRING,
            TermKind::Compound(..) => Self::COMPOUND,
            TermKind::Dict(_) => Self::DICT,
        }
    }
}

impl From<Primitive> for Kinds {
    fn from(primitive: Primitive) -> Self {
        match primitive {
            Primitive::Integer => Self::INTEGER,
            Primitive::Fraction => Self::FRACTION,
            Primitive::Float => Self::FLOAT,
            Primitive::Atom => Self::ATOM,
            Primitive::String => Self::STRING,
            Primitive::Blob => Self::BLOB,
            Primitive::Dict => Self::DICT,
            Primitive::Compound => Self::COMPOUND,
        }
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Kinds {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// A set of type parameters, which are numbered from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Parameters(u32);

impl Parameters {
    pub const NONE: Self = Self(0);
    /// How many there can be.
    pub const LIMIT: usize = 32;

    pub fn single(parameter: usize) -> Self {
        Self(1 << parameter)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn has(self, parameter: usize) -> bool {
        self.0 >> parameter & 1 == 1
    }

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
            self.0 &= self.0 - 1;
            Some(lowest)
        })
    }
}

impl BitOrAssign for Parameters {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// A single term that a type can name. Other atomic terms are known by their kind alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    Integer(i64),
    Atom(Atom),
}

impl Constant {
    pub fn of(term: &Term) -> Option<Self> {
        term.as_atom().map(Self::Atom).or_else(|| term.as_integer().map(Self::Integer))
    }

    pub fn kind(self) -> Kinds {
        match self {
            Self::Integer(_) => Kinds::INTEGER,
            Self::Atom(_) => Kinds::ATOM,
        }
    }
}

/// The compounds of one functor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch<C> {
    pub name: Atom,
    pub args: SmallVec<[C; 2]>,
}

impl<C> Branch<C> {
    #[inline]
    pub fn is(&self, name: Atom, arity: usize) -> bool {
        self.name == name && self.args.len() == arity
    }

    pub(crate) fn order(&self, name: Atom, arity: usize) -> Ordering {
        self.name.cmp(&name).then(self.args.len().cmp(&arity))
    }

    pub fn map<D>(&self, change: impl FnMut(&C) -> D) -> Branch<D> {
        Branch { name: self.name, args: self.args.iter().map(change).collect() }
    }
}

/// A union, whose compounds have arguments of type `C`.
///
/// Parameters also mark places. So a branch with a parameter below it stays, even beside a kind that holds it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alternatives<C> {
    pub kinds: Kinds,
    pub parameters: Parameters,
    /// Sorted, and none of them in `kinds`.
    pub constants: Vec<Constant>,
    /// Sorted, one for each functor.
    pub branches: Vec<Branch<C>>,
}

impl<C> Default for Alternatives<C> {
    fn default() -> Self {
        Kinds::NONE.into()
    }
}

impl<C> From<Kinds> for Alternatives<C> {
    fn from(kinds: Kinds) -> Self {
        Self { kinds, parameters: Parameters::NONE, constants: Vec::new(), branches: Vec::new() }
    }
}

impl<C> Alternatives<C> {
    #[inline]
    pub fn branch(&self, name: Atom, arity: usize) -> Option<&Branch<C>> {
        if self.branches.len() <= 16 {
            return self.branches.iter().find(|branch| branch.is(name, arity));
        }
        self.branches.binary_search_by(|branch| branch.order(name, arity)).ok().map(|at| &self.branches[at])
    }

    #[inline]
    pub fn admits(&self, constant: Constant) -> bool {
        self.kinds.contains(constant.kind()) || self.constants.binary_search(&constant).is_ok()
    }

    /// Whether it has anything but compounds.
    pub fn has_leaves(&self) -> bool {
        self.kinds != Kinds::NONE || !self.parameters.is_empty() || !self.constants.is_empty()
    }

    /// Every kind of which it has some term.
    pub fn touched_kinds(&self) -> Kinds {
        let ends = self.constants.first().into_iter().chain(self.constants.last());
        let compounds = if self.branches.is_empty() { Kinds::NONE } else { Kinds::COMPOUND };
        ends.fold(self.kinds | compounds, |kinds, constant| kinds | constant.kind())
    }

    pub fn children(&self) -> impl Iterator<Item = &C> {
        self.branches.iter().flat_map(|branch| &branch.args)
    }

    pub fn map<D>(&self, mut change: impl FnMut(&C) -> D) -> Alternatives<D> {
        self.with_branches(self.branches.iter().map(|branch| branch.map(&mut change)).collect())
    }

    pub fn with_branches<D>(&self, branches: Vec<Branch<D>>) -> Alternatives<D> {
        Alternatives { kinds: self.kinds, parameters: self.parameters, constants: self.constants.clone(), branches }
    }

    /// Sorts the constants and applies the caps.
    pub(crate) fn tidy(&mut self) {
        self.constants.sort_unstable();
        self.constants.dedup();
        let integers = self.constants.partition_point(|constant| matches!(constant, Constant::Integer(_)));
        for (kind, too_many) in [
            (Kinds::INTEGER, integers > MOST_INTEGERS),
            (Kinds::ATOM, self.constants.len() - integers > MOST_ATOMS),
            (Kinds::COMPOUND, self.branches.len() > MOST_FUNCTORS),
        ] {
            if too_many {
                self.kinds |= kind;
            }
        }
        let kinds = self.kinds;
        self.constants.retain(|constant| !kinds.contains(constant.kind()));
    }
}
