//! Turns Prolog text into terms, each subterm with its span, and terms back into text.
//!
//! A damaged clause costs one error, and reading resumes after its full stop.
//! The caller supplies text and operators: nothing here opens a file or knows a type.

mod atom;
mod source;
mod term;

pub use atom::Atom;
pub use source::{Position, Source, Span};
pub use term::{Args, Term, TermKind, VarId};

/// Runs `step` with room on the stack. Every recursion whose depth follows the input goes through this.
#[inline]
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, step)
}
