//! Signatures as data.

use horntype_syntax::{Atom, Term};

/// Disjoint kinds of term, which together with lists' `[]` are all there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Primitive {
    Integer,
    /// A rational number that is no integer.
    Fraction,
    Float,
    /// A text atom: not `[]`, not a blob.
    Atom,
    String,
    /// A stream, clause reference, thread handle or other opaque constant.
    Blob,
    Dict,
    /// Any compound that is no dict, list cells included.
    Compound,
}

/// A set of terms, closed under instantiation.
#[derive(Clone, Debug)]
pub enum TypeExpr {
    Any,
    Primitive(Primitive),
    /// One atomic term, `[]` included.
    Constant(Term),
    Compound(Atom, Vec<TypeExpr>),
    /// In a row, a set of values all of which stand in every argument that mentions it, at places where it does:
    /// `last(list(X or any), X)`. In a definition, the parameter of that number.
    Parameter(u32),
    /// A [`TypeDefinition`], applied.
    Named(Atom, Vec<TypeExpr>),
    Or(Vec<TypeExpr>),
    /// `X and integer`: the parameter, whose values all have the type.
    Bounded(u32, Box<TypeExpr>),
}

/// A named type. Its recursive uses pass the parameters on unchanged.
#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub name: Atom,
    pub arity: usize,
    pub body: TypeExpr,
}

#[derive(Debug)]
pub struct Signature {
    /// `system`, or the library's module.
    pub module: Atom,
    pub name: Atom,
    pub arity: usize,
    /// Every answer fits one row. A predicate that never returns has none.
    pub rows: Vec<Vec<TypeExpr>>,
    /// It exists to answer yes or no, so failing on a type is its job: `atom/1`, `is_list/1`.
    pub is_test: bool,
    /// For each argument, whether a term outside its types raises an exception, where others merely fail.
    pub raises: Vec<bool>,
    /// For each argument, the narrower type that it gets if it was an unbound variable at the call.
    pub produces: Vec<Option<TypeExpr>>,
    /// No call succeeds unless it meets one demand of each of these sets.
    pub needs: Vec<Vec<Demand>>,
    /// For each argument, whether it is only looked at: its variables are not bound, aliased, constrained or kept.
    pub inspects: Vec<bool>,
    /// What the rows do not tell of groundness: in every answer, if these arguments are ground, so is that one.
    pub grounds: Vec<(Vec<usize>, usize)>,
    /// It may leave variables constrained. The rows then tell what these can become, not what they are.
    pub constrains: bool,
}

/// How much of a term must be there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Instantiation {
    /// It is no variable.
    Bound,
    /// It is no variable, and no list that ends in one.
    Spine,
    /// It holds no variable.
    Ground,
}

/// What a predicate asks of an argument at the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Demand {
    /// Counted from 0.
    pub argument: usize,
    pub level: Instantiation,
}

impl Signature {
    /// Whether a call that meets none of this set of `needs` raises an exception, where others may merely fail.
    pub fn raises_without(&self, demands: &[Demand]) -> bool {
        self.module.as_str() == "system" && matches!(demands, [only] if self.raises[only.argument])
    }
}

impl TypeExpr {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> &[TypeExpr] {
        match self {
            Self::Compound(_, parts) | Self::Named(_, parts) | Self::Or(parts) => parts,
            Self::Bounded(_, bound) => std::slice::from_ref(bound),
            Self::Any | Self::Primitive(_) | Self::Constant(_) | Self::Parameter(_) => &[],
        }
    }
}

impl Primitive {
    pub const ALL: [Self; 8] =
        [Self::Integer, Self::Fraction, Self::Float, Self::Atom, Self::String, Self::Blob, Self::Dict, Self::Compound];

    pub fn name(self) -> &'static str {
        match self {
            Self::Integer => "integer",
            Self::Fraction => "fraction",
            Self::Float => "float",
            Self::Atom => "atom",
            Self::String => "string",
            Self::Blob => "blob",
            Self::Dict => "dict",
            Self::Compound => "compound",
        }
    }
}
