//! Turns the analyses' results into diagnostics.
//!
//! An error is a proof, and a fault is reported once, at the place to mend it. Nothing here opens a file or prints.

mod catalogue;
mod checker;
mod context;
mod mismatch;
mod probe;
mod rules;

pub use catalogue::{Rule, rule, rules};
pub use checker::{Checker, Report, Totals};
pub use context::declared_types;
