//! SARIF 2.1.0, which code-scanning services import.

use std::path::Path;

use horntype_syntax::{Source, Span};
use serde_json::{Value, json};

use crate::Diagnostic;

/// What a SARIF viewer shows about a rule.
#[derive(Clone, Copy, Debug)]
pub struct RuleInfo<'a> {
    pub name: &'a str,
    pub summary: &'a str,
}

/// A rule that has findings but is not among `rules` is listed under its name alone.
pub fn sarif(diagnostics: &[Diagnostic], rules: &[RuleInfo<'_>]) -> String {
    let mut described: Vec<Value> =
        rules.iter().map(|rule| json!({"id": rule.name, "shortDescription": {"text": rule.summary}})).collect();
    let mut results = Vec::new();
    for found in diagnostics {
        let index = described.iter().position(|rule| rule["id"] == found.rule).unwrap_or_else(|| {
            described.push(json!({"id": found.rule}));
            described.len() - 1
        });
        results.push(result(found, index));
    }
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "horntype", "version": env!("CARGO_PKG_VERSION"), "rules": described}},
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    format!("{log:#}\n")
}

fn result(found: &Diagnostic, rule_index: usize) -> Value {
    let mut result = json!({
        "ruleId": found.rule,
        "ruleIndex": rule_index,
        "level": found.severity.name(),
        "message": {"text": found.full_text()},
        "locations": [{"physicalLocation": location(&found.source, found.span)}],
    });
    if !found.related.is_empty() {
        let related = found.related.iter().enumerate().map(|(id, other)| {
            json!({"id": id, "physicalLocation": location(&other.source, other.span), "message": {"text": other.label}})
        });
        result["relatedLocations"] = related.collect();
    }
    if let Some(fix) = &found.fix {
        let (deleted, inserted) = (region(&found.source, fix.span), json!({"text": fix.replacement}));
        result["fixes"] = json!([{"artifactChanges": [{
            "artifactLocation": {"uri": uri(found.source.path())},
            "replacements": [{"deletedRegion": deleted, "insertedContent": inserted}],
        }]}]);
    }
    result
}

fn location(source: &Source, span: Span) -> Value {
    json!({"artifactLocation": {"uri": uri(source.path())}, "region": region(source, span)})
}

fn region(source: &Source, span: Span) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

/// A relative path stays relative, which is what code scanning matches against a repository.
fn uri(path: &Path) -> String {
    let text = path.strip_prefix(".").unwrap_or(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let encode = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = text.bytes().map(encode).collect();
    if path.is_absolute() { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}
