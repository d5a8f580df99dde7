//! What is wrong with a text.

use crate::Span;
use crate::parser::MAX_DEPTH;

const TOO_DEEP: &str = "this term is nested more than";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    /// The place to mend.
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// All the text that was skipped because of this error.
    pub clause: Span,
}

/// Boxed, so that the results on the reader's hot paths stay small.
pub type Parsed<T> = Result<T, Box<SyntaxError>>;

impl SyntaxError {
    #[cold]
    pub(crate) fn at(span: Span, message: impl Into<String>) -> Box<Self> {
        Box::new(Self { span, message: message.into(), help: None, clause: span })
    }

    #[cold]
    pub(crate) fn too_deep(span: Span) -> Box<Self> {
        Self::at(span, format!("{TOO_DEEP} {MAX_DEPTH} deep"))
    }

    /// Whether the text may be right, but passes a limit of ours.
    pub fn is_limit(&self) -> bool {
        self.message.starts_with(TOO_DEEP)
    }

    pub(crate) fn with_help(mut self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.help = Some(help.into());
        self
    }
}

/// The start of `text`, short enough to stand in a message.
pub fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take_while(|&c| c != '\n' && c != '\r').take(30).collect();
    if shown.len() < text.len() { shown + "…" } else { shown }
}
