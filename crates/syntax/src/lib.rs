//! Turns Prolog text into terms, each subterm with its span, and terms back into text.
//!
//! A damaged clause costs one error, and reading resumes after its full stop.
//! The caller supplies text and operators: nothing here opens a file or knows a type.

mod atom;
mod chars;
mod decode;
mod error;
mod flags;
mod lexer;
mod operators;
mod parser;
mod reader;
mod recovery;
mod source;
mod term;
mod tokens;
mod writer;

pub use atom::Atom;
pub use decode::{DecodeError, decode};
pub use error::SyntaxError;
pub use flags::{Flags, Quotes};
pub use operators::{OpType, Operator, Operators};
pub use parser::MAX_DEPTH;
pub use reader::{ReadTerm, Reader, parse_term, parse_term_with};
pub use source::{Position, Source, Span};
pub use term::{Args, Term, TermKind, VarId};
pub use tokens::{Token, TokenKind, tokens};
pub use writer::{Writer, canonical, format_float, quote_atom, quote_string};

/// Runs `step` with room on the stack. Every recursion whose depth follows the input goes through this.
#[inline]
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, step)
}
