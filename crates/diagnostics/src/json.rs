//! horntype's own JSON format, version 1.

use std::borrow::Cow;

use horntype_syntax::{Source, Span};
use serde::Serialize;

use crate::Diagnostic;

#[derive(Serialize)]
struct Report<'a, S> {
    version: u32,
    summary: &'a S,
    diagnostics: Vec<Finding<'a>>,
}

#[derive(Serialize)]
struct Finding<'a> {
    rule: &'static str,
    severity: &'static str,
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Related<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<Fix<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    replacement: &'a str,
}

/// The end is the first character after the span.
#[derive(Serialize)]
struct Place<'a> {
    file: Cow<'a, str>,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

fn place(source: &Source, span: Span) -> Place<'_> {
    let (start, end) = (source.position(span.start), source.position(span.end));
    let file = source.path().to_string_lossy();
    Place { file, line: start.line, column: start.column, end_line: end.line, end_column: end.column }
}

fn finding(found: &Diagnostic) -> Finding<'_> {
    let related = found.related.iter();
    Finding {
        rule: found.rule,
        severity: found.severity.name(),
        place: place(&found.source, found.span),
        message: &found.message,
        label: found.label.as_deref(),
        related: related
            .map(|other| Related { place: place(&other.source, other.span), message: &other.label })
            .collect(),
        notes: &found.notes,
        help: found.help.as_deref(),
        fix: found.fix.as_ref().map(|fix| Fix { place: place(&found.source, fix.span), replacement: &fix.replacement }),
    }
}

/// # Panics
/// If `summary` cannot be JSON, such as a map whose keys are not text.
pub fn json(diagnostics: &[Diagnostic], summary: &impl Serialize) -> String {
    let report = Report { version: 1, summary, diagnostics: diagnostics.iter().map(finding).collect() };
    serde_json::to_string_pretty(&report).expect("the summary is plain data") + "\n"
}
