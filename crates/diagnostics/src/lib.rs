//! What horntype tells the user about a program, whatever the language, and its output formats.
//!
//! Everything here returns text: nothing prints.

mod diagnostic;

pub use diagnostic::{Diagnostic, Fix, Related, Severity};
