//! Java 17 sources as Prolog facts, and analyses of them that are written as rules.
//!
//! Rust parses and resolves names. What signs and locks mean is said in `rules/*.pl` alone. Nothing here opens a file.

mod analysis;
mod lower;
mod parse;
mod program;
mod report;
mod terms;
mod world;

pub use analysis::{Analysis, Error, Options, bundled_rules};
pub use parse::LIMIT;
pub use program::{Assumption, Program};
pub use report::{Inferred, Report, Statistics};
