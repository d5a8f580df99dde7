//! Why rules could not be loaded or run. A program that is merely ill typed is no error: see `Outcome`.

use std::fmt;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Source, Span};

/// A term takes some twenty times the room of its text.
const MAX_SOURCE_MB: usize = 64;

/// A stretch of a rule file, a goal or the program under analysis.
#[derive(Clone)]
pub struct Location {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Location {
    /// The span is cut to fit the source.
    pub fn new(source: &Arc<Source>, span: Span) -> Self {
        let text = source.text();
        let fit =
            |offset: u32| (0..=text.len().min(offset as usize)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        Self { source: Arc::clone(source), span: Span::new(fit(span.start), fit(span.end.max(span.start))) }
    }

    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source) && self.span == other.span
    }
}

/// `file:line:column`.
impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = self.source.position(self.span.start);
        write!(out, "{}:{}:{}", self.source.path().display(), position.line, position.column)
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text of the rules or of the goal is no Prolog, or a declaration is malformed.
    Syntax,
    /// The rules called a predicate that does not exist.
    UnknownPredicate,
    /// The rules raised an exception that they did not catch.
    Exception,
    /// A cut, a negation or a test needs the outcome of a delayed goal.
    DependsOnDelayed,
    /// A limit on steps, memory, size or nesting was passed.
    Limit,
    /// No solver or export format fits the constraints.
    Unsupported,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{message}", location.as_ref().map(|location| format!("{location}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
    pub location: Option<Location>,
    pub help: Option<String>,
    /// Later errors in the same rule file.
    pub further: Vec<Error>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), location: None, help: None, further: Vec::new() }
    }

    pub(crate) fn at(mut self, location: impl Into<Option<Location>>) -> Self {
        self.location = self.location.or(location.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn syntax(source: &Arc<Source>, error: horntype_syntax::SyntaxError) -> Self {
        let kind = if error.is_limit() { ErrorKind::Limit } else { ErrorKind::Syntax };
        Self { help: error.help, ..Self::new(kind, error.message).at(Location::new(source, error.span)) }
    }

    pub(crate) fn check_size(source: &Source) -> Result<(), Self> {
        if source.text().len() <= MAX_SOURCE_MB << 20 {
            return Ok(());
        }
        let path = source.path().display();
        Err(Self::new(
            ErrorKind::Limit,
            format!("{path} is larger than {MAX_SOURCE_MB} MB, the limit for rules and goals"),
        ))
    }

    /// The error as a diagnostic, if it has a location.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let rule = match self.kind {
            ErrorKind::Syntax => "syntax-error",
            ErrorKind::UnknownPredicate => "unknown-predicate",
            ErrorKind::Exception => "exception",
            ErrorKind::DependsOnDelayed => "depends-on-delayed",
            ErrorKind::Limit => "limit",
            ErrorKind::Unsupported => "unsupported",
        };
        let Location { source, span } = self.location.as_ref()?;
        let mut diagnostic = Diagnostic::new(rule, Severity::Error, source, *span, &self.message);
        diagnostic.help = self.help.clone();
        Some(diagnostic)
    }
}

impl From<horntype_solvers::Exhausted> for Error {
    fn from(exhausted: horntype_solvers::Exhausted) -> Self {
        Self::new(ErrorKind::Limit, exhausted.0)
    }
}
