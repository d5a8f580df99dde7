//! Findings with excerpts of the source. An excerpt has a bounded size, however long the file or its lines.

use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use horntype_syntax::{Source, Span};

use crate::terminal::{one_line, visible};
use crate::{Diagnostic, Severity, harmless};

/// A line of more bytes is cut around the marked place.
const LONG_LINE: usize = 200;
/// The bytes of a long line that are kept before and after the marked place.
const CONTEXT: usize = 40;
/// Of a span over more lines, only the first is marked.
const TALL_SPAN: usize = 8;
/// Places further apart than this many lines get excerpts of their own.
const NEARBY: usize = 300;

/// Each finding is followed by an empty line.
pub fn human(diagnostics: &[Diagnostic], colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(2 * LONG_LINE);
    diagnostics.iter().map(|found| renderer.render(&[group(found)]) + "\n\n").collect()
}

fn group(found: &Diagnostic) -> Group<'_> {
    let level = match found.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(harmless(&found.message)).id(found.rule));
    let mut excerpts = vec![Excerpt::new(&found.source, found.span, AnnotationKind::Primary, found.label.as_deref())];
    for other in &found.related {
        let excerpt = Excerpt::new(&other.source, other.span, AnnotationKind::Context, Some(&other.label));
        match excerpts.iter_mut().find(|earlier| earlier.can_absorb(&excerpt)) {
            Some(earlier) => earlier.absorb(excerpt),
            None => excerpts.push(excerpt),
        }
    }
    group = excerpts.iter().fold(group, |group, excerpt| excerpt.add_to(group));
    let notes = found.notes.iter().map(|note| Level::NOTE.message(harmless(note)));
    group.elements(notes.chain(found.help.iter().map(|help| Level::HELP.message(harmless(help)))))
}

struct Mark<'a> {
    range: Range<usize>,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

struct Excerpt<'a> {
    source: &'a Arc<Source>,
    /// The whole lines that hold the marks.
    lines: Range<usize>,
    /// The part of them that is shown.
    shown: Range<usize>,
    marks: Vec<Mark<'a>>,
}

/// The whole lines that hold `range`, without the last line end.
fn lines_of(source: &Source, range: &Range<usize>) -> Range<usize> {
    let (starts, text) = (source.line_starts(), source.text());
    let end = starts.get(source.line(range.end as u32)).map_or(text.len(), |&next| next as usize - 1);
    let end = if can_cut(text, end) { end } else { end - 1 };
    starts[source.line(range.start as u32) - 1] as usize..end.max(range.end)
}

/// Not inside a character, nor inside a line end.
fn can_cut(text: &str, at: usize) -> bool {
    text.split_at_checked(at).is_some_and(|(before, after)| !(before.ends_with('\r') && after.starts_with('\n')))
}

fn has_long_line(text: &str) -> bool {
    text.len() > NEARBY * LONG_LINE || text.lines().any(|line| line.len() > LONG_LINE)
}

impl<'a> Excerpt<'a> {
    fn new(source: &'a Arc<Source>, span: Span, kind: AnnotationKind, label: Option<&'a str>) -> Self {
        let text = source.text();
        let boundary = |at: usize| (0..=at.min(text.len())).rev().find(|&at| can_cut(text, at)).unwrap_or(0);
        let start = boundary(span.start as usize);
        let mut range = start..boundary(span.end as usize).max(start);
        let height = source.line(range.end as u32) - source.line(start as u32);
        if height >= TALL_SPAN || has_long_line(&text[lines_of(source, &range)]) {
            range.end = range.end.min(lines_of(source, &(start..start)).end);
        }
        let lines = lines_of(source, &range);
        let mut shown = lines.clone();
        if has_long_line(&text[lines.clone()]) {
            range.end = range.end.min(boundary(start + 2 * CONTEXT));
            shown =
                boundary(start.saturating_sub(CONTEXT)).max(lines.start)..boundary(range.end + CONTEXT).min(lines.end);
        }
        Self { source, lines, shown, marks: vec![Mark { range, kind, label }] }
    }

    fn hull(&self, other: &Self) -> Range<usize> {
        self.shown.start.min(other.shown.start)..self.shown.end.max(other.shown.end)
    }

    fn can_absorb(&self, other: &Self) -> bool {
        let hull = self.hull(other);
        Arc::ptr_eq(self.source, other.source)
            && self.shown == self.lines
            && other.shown == other.lines
            && self.source.line(hull.end as u32) - self.source.line(hull.start as u32) <= NEARBY
            && !has_long_line(&self.source.text()[hull])
    }

    fn absorb(&mut self, other: Self) {
        self.shown = self.hull(&other);
        self.lines = self.shown.clone();
        self.marks.extend(other.marks);
    }

    fn add_to(&self, group: Group<'a>) -> Group<'a> {
        let before = if self.shown.start > self.lines.start { "..." } else { "" };
        let after = if self.shown.end < self.lines.end { "..." } else { "" };
        let cleaned = |end: usize| -> String {
            let text = self.source.text()[self.shown.start..end].replace("\r\n", "\n");
            before.chars().chain(text.chars().map(visible)).collect()
        };
        let annotations = self.marks.iter().map(|mark| {
            mark.kind
                .span(cleaned(mark.range.start).len()..cleaned(mark.range.end).len())
                .label(mark.label.map(one_line))
        });
        let snippet = Snippet::source(cleaned(self.shown.end) + after + "\n")
            .line_start(self.source.line(self.shown.start as u32))
            .annotations(annotations);
        let path = one_line(&self.source.path().to_string_lossy());
        if before.is_empty() {
            return group.element(snippet.path(path));
        }
        // The renderer would count the column from the cut.
        let at = self.source.position(self.marks[0].range.start as u32);
        group.element(Origin::path(path).line(at.line).char_column(at.column)).element(snippet)
    }
}
