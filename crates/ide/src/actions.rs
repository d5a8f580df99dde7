//! Edits on offer: a finding's fix, a comment that ignores it, and a PlDoc header.

use horntype_diagnostics::{Diagnostic, Fix};
use horntype_infer::Signature;
use horntype_program::PredId;
use horntype_project::suppress;
use horntype_syntax::Span;

use crate::FileView;
use crate::describe::comment_above;

/// Text of more bytes is not quoted in a title.
const LONGEST_QUOTE: usize = 40;
/// Of the findings in a large selection, only the first get an offer to ignore them.
const MOST_IGNORES: usize = 8;

#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub edit: Fix,
    /// The finding that it answers.
    pub finding: Option<Diagnostic>,
    /// It mends the finding instead of hiding it.
    pub is_preferred: bool,
}

impl FileView<'_> {
    /// Those for the findings and heads that touch `range`, the fixes first. `findings` are the file's.
    pub fn actions(&self, range: Span, findings: &[Diagnostic]) -> Vec<Action> {
        let touches = |span: Span| span.start <= range.end && range.start <= span.end;
        let near =
            || findings.iter().filter(|it| touches(it.span) || it.fix.as_ref().is_some_and(|fix| touches(fix.span)));
        let answer = |found: &Diagnostic, title, edit, is_preferred| Action {
            title,
            edit,
            finding: Some(found.clone()),
            is_preferred,
        };
        let fixes = near().filter_map(|found| found.fix.clone().map(|fix| answer(found, self.title(&fix), fix, true)));
        let mut heads = self.view.written_clauses(self.id).filter(|(_, clause)| touches(clause.head_span));
        let header = heads.find_map(|(id, _)| self.header(id));
        let can_be_ignored =
            |found: &&Diagnostic| found.rule != "syntax-error" && !found.rule.ends_with("-suppression");
        let ignores = near().filter(can_be_ignored).take(MOST_IGNORES).filter_map(|found| {
            Some(answer(found, format!("Ignore {} on this line", found.rule), suppress(found)?, false))
        });
        fixes.chain(header).chain(ignores).collect()
    }

    fn title(&self, fix: &Fix) -> String {
        let quote = |text: &str| {
            (text.len() <= LONGEST_QUOTE && !text.trim().contains('\n')).then(|| format!("`{}`", text.trim()))
        };
        match (quote(self.source.slice(fix.span)), quote(&fix.replacement)) {
            (old, _) if fix.replacement.is_empty() => format!("Remove {}", old.as_deref().unwrap_or("it")),
            (_, Some(new)) if fix.span.range().is_empty() => format!("Insert {new}"),
            (Some(old), Some(new)) => format!("Change {old} to {new}"),
            (_, Some(new)) => format!("Change it to {new}"),
            (_, None) => "Make the suggested change".into(),
        }
    }

    /// It goes above the comment on the first clause, which thereby becomes the documentation.
    fn header(&self, id: PredId) -> Option<Action> {
        let (view, predicate) = (self.view, &self.view.program[id]);
        let first = predicate.clauses.first().filter(|clause| clause.file == Some(self.id))?;
        let line = self.source.line_starts()[self.source.line(first.span.start) - 1];
        let starts_line = self.source.slice(Span { start: line, end: first.span.start }).trim().is_empty();
        if !predicate.docs.is_empty() || !starts_line {
            return None;
        }
        let (summary, modes) = (view.checker.success().summary(id), view.checker.modes(id));
        let (header, signature) = Signature::header(predicate, summary, &modes, &mut view.names());
        let definitions = signature.definitions.iter().flat_map(|it| it.lines()).map(|line| format!("%   {line}"));
        let line_end = if self.source.text().contains("\r\n") { "\r\n" } else { "\n" };
        let replacement = std::iter::once(header).chain(definitions).map(|line| line + line_end).collect();
        let above = comment_above(&view.program[self.id], line).filter(|&it| self.source.slice(it).starts_with('%'));
        let at = above.map_or(line, |comment| comment.start);
        Some(Action {
            title: format!("Insert a PlDoc header for {}", view.indicator(id)),
            edit: Fix { span: Span { start: at, end: at }, replacement },
            finding: None,
            is_preferred: false,
        })
    }
}
