//! Constraint solvers that say why when there is no solution.
//!
//! Variables, values, constructors and constraints are numbers: nothing here knows Prolog or a type system.

pub mod datalog;
pub mod finite;
mod minimise;
pub mod unify;

pub use minimise::minimise;

/// A solver spent its budget without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Exhausted(pub &'static str);
