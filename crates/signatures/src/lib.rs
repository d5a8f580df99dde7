//! What is known of built-in and library predicates, read from the files in `data/`.
//!
//! A signature holds for every answer of the predicate in SWI-Prolog. Nothing here computes with types.

mod declared;
mod entry;
mod notation;
mod signature;
mod table;

pub use declared::Declared;
pub use notation::{NotationError, type_operators};
pub use signature::{Demand, Instantiation, Primitive, Signature, TypeDefinition, TypeExpr};
pub use table::{all, definition, definitions, lookup};
