//! What both jobs report.

use std::fmt;
use std::path::PathBuf;

use horntype_diagnostics::{self as diagnostics, Diagnostic};

/// How sure a finding is, unless the project has chosen a level for its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// Almost surely wrong.
    Warning,
    /// Proved wrong.
    Error,
}

/// A fault at one place. It displays as on the command line, with an excerpt of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The stable name of its rule.
    pub rule: String,
    /// Whether it is proved.
    pub severity: Severity,
    /// As the caller named it.
    pub file: PathBuf,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// The line on which the marked text ends.
    pub end_line: usize,
    /// The column after the marked text.
    pub end_column: usize,
    /// One line, whose wording may change between releases.
    pub message: String,
    rendered: String,
}

impl Finding {
    pub(crate) fn new(found: Diagnostic) -> Self {
        let (start, end) = (found.start(), found.source.position(found.span.end));
        let severity = match found.severity {
            diagnostics::Severity::Note => Severity::Note,
            diagnostics::Severity::Warning => Severity::Warning,
            diagnostics::Severity::Error => Severity::Error,
        };
        Self {
            rule: found.rule.into(),
            severity,
            file: found.source.path().into(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            message: found.headline(),
            rendered: diagnostics::human(&[found], false),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.rendered.trim_end())
    }
}

/// Why a job could not be done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(reason: impl fmt::Display) -> Self {
        Self(reason.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
