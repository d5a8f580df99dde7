//! An explanation as one page. The user's text reaches it only as JSON, and the script shows it only as text.

use horntype_syntax::Span;
use serde_json::{Value, json};

use super::Explanation;

const TEMPLATE: &str = include_str!("page.html");

pub fn page(explanation: &Explanation) -> String {
    let Explanation { source, variables, steps, derivation, verdict } = explanation;
    // JavaScript counts in UTF-16.
    let range =
        |span: Span| [span.start, span.end].map(|end| source.slice(Span { start: 0, end }).encode_utf16().count());
    let steps = steps.iter().map(|step| {
        let equations: Vec<Value> =
            step.equations.iter().map(|(sides, span)| json!({"sides": sides, "range": range(*span)})).collect();
        json!({
            "action": step.action, "range": step.span.map(range), "failed": step.is_failure,
            "equations": equations, "substitution": step.substitution,
        })
    });
    let variables = variables
        .iter()
        .map(|(span, name)| json!({"name": name, "text": explanation.excerpt(*span), "range": range(*span)}));
    let derivation = derivation.iter().map(|one| {
        json!({
            "depth": one.depth, "environment": one.environment, "text": explanation.excerpt(one.span),
            "type": one.shown_type, "rule": one.rule, "range": range(one.span),
        })
    });
    let data = json!({
        "file": source.path().display().to_string(),
        "source": source.text(),
        "variables": variables.collect::<Vec<_>>(),
        "steps": steps.collect::<Vec<_>>(),
        "derivation": derivation.collect::<Vec<_>>(),
        "type": verdict.as_ref().ok(),
        "error": verdict.as_ref().err().map(|error| horntype_diagnostics::human(std::slice::from_ref(error), false)),
    });
    TEMPLATE.replace("/*DATA*/", &data.to_string().replace('<', "\\u003c"))
}
