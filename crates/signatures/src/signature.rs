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
}
