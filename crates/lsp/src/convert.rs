//! Findings, places and descriptions as the protocol writes them.

use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Related, Severity};
use horntype_ide::{Description, Place};
use horntype_program::canonical;
use serde_json::{Value, json};

use crate::lines::Lines;
use crate::uris::Uris;

/// The tag that makes an editor fade the code.
const UNNECESSARY: u8 = 1;

/// `lines` are those of the finding's source.
pub fn diagnostic(found: &Diagnostic, lines: &Lines<'_>, uris: &Uris) -> Value {
    let related = |other: &Related| {
        let range = match Arc::ptr_eq(&other.source, &found.source) {
            true => lines.range(other.span),
            false => Lines::new(other.source.text()).range(other.span),
        };
        json!({"location": {"uri": uris.uri(&canonical(other.source.path())), "range": range}, "message": other.label})
    };
    let is_dead = found.rule.starts_with("unused-") || found.rule.starts_with("unreachable-");
    json!({
        "range": lines.range(found.span),
        "severity": match found.severity {
            Severity::Error => 1,
            Severity::Warning => 2,
            Severity::Note => 3,
        },
        "code": found.rule,
        "source": "horntype",
        "message": found.full_text(),
        "tags": Vec::from_iter(is_dead.then_some(UNNECESSARY)),
        "relatedInformation": found.related.iter().map(related).collect::<Value>(),
    })
}

pub fn locations(places: &[Place], uris: &Uris) -> Vec<Value> {
    let mut all = vec![];
    for run in places.chunk_by(|one, other| Arc::ptr_eq(&one.source, &other.source)) {
        let (uri, lines) = (uris.uri(&run[0].path), Lines::new(run[0].source.text()));
        all.extend(run.iter().map(|place| json!({"uri": uri, "range": lines.range(place.span)})));
    }
    all
}

/// In Markdown, the user's text stands in code blocks or is escaped, so that it stays text.
pub fn markup(description: &Description, as_markdown: bool) -> Value {
    let Description { code, remark, comment } = description;
    let parts = [(code, fenced as fn(&str) -> String), (remark, escaped), (comment, fenced)];
    let parts = parts.into_iter().filter(|(text, _)| !text.is_empty());
    let parts: Vec<String> =
        parts.map(|(text, mark_up)| if as_markdown { mark_up(text) } else { text.clone() }).collect();
    json!({"kind": if as_markdown { "markdown" } else { "plaintext" }, "value": parts.join("\n\n")})
}

fn fenced(code: &str) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    format!("{fence}prolog\n{code}\n{fence}")
}

/// An underscore inside a word marks nothing, and some editors would show its backslash.
fn escaped(prose: &str) -> String {
    let (mut text, mut previous) = (String::new(), ' ');
    for c in prose.chars() {
        if "\\`*[]<>&#~|".contains(c) || c == '_' && !previous.is_alphanumeric() {
            text.push('\\');
        }
        text.push(c);
        previous = c;
    }
    text
}
