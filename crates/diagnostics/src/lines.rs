//! The formats with one line for each finding.

use crate::terminal::one_line;
use crate::{Diagnostic, Severity, harmless};

/// `file:line:column: severity[rule]: message`, which editors and `grep` understand.
pub fn concise(diagnostics: &[Diagnostic]) -> String {
    let line = |found: &Diagnostic| {
        let (path, at, severity) = (found.source.path().display(), found.start(), found.severity.name());
        one_line(&format!("{path}:{}:{}: {severity}[{}]: {}", at.line, at.column, found.rule, found.headline())) + "\n"
    };
    diagnostics.iter().map(line).collect()
}

/// Workflow commands, which GitHub Actions shows as annotations on the changed lines.
pub fn github(diagnostics: &[Diagnostic]) -> String {
    let data = |text: &str| harmless(text).replace('%', "%25").replace('\n', "%0A");
    let line = |found: &Diagnostic| {
        let level = if found.severity == Severity::Note { "notice" } else { found.severity.name() };
        let file = data(&found.source.path().to_string_lossy()).replace(':', "%3A").replace(',', "%2C");
        let (start, end) = (found.start(), found.source.position(found.span.end));
        // GitHub takes columns only within one line.
        let columns = if start.line == end.line {
            format!(",col={},endColumn={}", start.column, end.column)
        } else {
            String::new()
        };
        let (rule, text) = (found.rule, data(&found.full_text()));
        format!(
            "::{level} file={file},line={},endLine={}{columns},title=horntype ({rule})::{text}\n",
            start.line, end.line
        )
    };
    diagnostics.iter().map(line).collect()
}
