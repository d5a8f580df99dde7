//! What is known of built-in and library predicates, read from the files in `data/`.
//!
//! A signature holds for every answer of the predicate in SWI-Prolog. Nothing here computes with types.

mod signature;
mod table;

pub use signature::{Demand, Instantiation, Primitive, Signature, TypeDefinition, TypeExpr};
pub use table::{all, definition, definitions, lookup};
