//! One finding.

use std::sync::Arc;

use horntype_syntax::{Position, Source, Span, SyntaxError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Note,
    /// Almost surely wrong.
    Warning,
    /// Proved wrong.
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// Another place that bears on a finding.
#[derive(Clone, Debug)]
pub struct Related {
    pub source: Arc<Source>,
    pub span: Span,
    pub label: String,
}

/// A replacement, in the finding's own source, that would mend it.
#[derive(Clone, Debug)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The rule's stable name.
    pub rule: &'static str,
    pub severity: Severity,
    pub source: Arc<Source>,
    pub span: Span,
    /// What is wrong, in one line.
    pub message: String,
    /// Stands under the span, often as "expected …, found …".
    pub label: Option<String>,
    pub related: Vec<Related>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub fix: Option<Fix>,
}

impl Diagnostic {
    pub fn new(
        rule: &'static str,
        severity: Severity,
        source: &Arc<Source>,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        let (source, message) = (Arc::clone(source), message.into());
        Self {
            rule,
            severity,
            source,
            span,
            message,
            label: None,
            related: vec![],
            notes: vec![],
            help: None,
            fix: None,
        }
    }

    /// The rule `syntax-error`.
    pub fn syntax(source: &Arc<Source>, error: &SyntaxError) -> Self {
        let plain = Self::new("syntax-error", Severity::Error, source, error.span, &error.message);
        Self { help: error.help.clone(), ..plain }
    }

    pub fn start(&self) -> Position {
        self.source.position(self.span.start)
    }

    /// Sorts by file and position.
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        let same_file = Arc::ptr_eq(&self.source, &other.source);
        let by_file = if same_file { std::cmp::Ordering::Equal } else { self.source.path().cmp(other.source.path()) };
        by_file.then_with(|| (self.span, self.rule).cmp(&(other.span, other.rule)))
    }

    /// The message with its label, for formats that have no excerpt to put the label in.
    pub fn headline(&self) -> String {
        match &self.label {
            Some(label) if !self.message.contains(label) => format!("{}: {label}", self.message),
            _ => self.message.clone(),
        }
    }

    /// The headline, then each note and the help on a line of its own.
    pub fn full_text(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("\nnote: {note}"));
        let help = self.help.iter().map(|help| format!("\nhelp: {help}"));
        std::iter::once(self.headline()).chain(notes).chain(help).collect()
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub fn related(mut self, source: &Arc<Source>, span: Span, label: impl Into<String>) -> Self {
        self.related.push(Related { source: Arc::clone(source), span, label: label.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.fix = Some(Fix { span, replacement: replacement.into() });
        self
    }
}
