//! What the arguments of a predicate tell about each other, and which of them must have a value.

mod modes;

pub use modes::{Mode, Modes};
