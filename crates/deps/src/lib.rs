//! What the arguments of a predicate tell about each other, and which of them must have a value.
//!
//! [`Dependencies`] compiles a program to an abstract one over a finite domain and evaluates that bottom-up. Every
//! instance of every answer is described by the result. [`Modes`] finds instantiation errors. Nothing here prints.

mod builtins;
mod compile;
mod dependencies;
mod domain;
mod engine;
mod ground;
mod incarnations;
mod listing;
mod modes;
mod open;
mod plain;
mod query;

pub use dependencies::{AbstractProgram, Dependencies, Error, Semantics};
pub use domain::{Domain, DomainKind};
pub use modes::{Mode, Modes};
