//! What horntype tells the user about a program, whatever the language, and its output formats.
//!
//! Everything here returns text: nothing prints. Findings appear in the order in which they are given.

mod diagnostic;
mod human;
mod json;
mod lines;
mod sarif;
mod terminal;

pub use diagnostic::{Diagnostic, Fix, Related, Severity};
pub use human::human;
pub use json::json;
pub use lines::{concise, github};
pub use sarif::{RuleInfo, sarif};
pub use terminal::harmless;

/// As in "1 file" and "2 files".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
