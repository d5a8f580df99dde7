//! The library's own types. None of another crate shows through, so that those crates are free to change.

pub mod check;
pub mod finding;
pub mod rules;
