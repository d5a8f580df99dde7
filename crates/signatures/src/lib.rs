//! What is known of built-in and library predicates, read from the files in `data/`.
//!
//! A signature holds for every answer of the predicate in SWI-Prolog. Nothing here computes with types.

mod signature;

pub use signature::{Primitive, Signature, TypeDefinition, TypeExpr};
