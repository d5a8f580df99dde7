//! Comments of the form `% horntype: ignore[rule]`. Where one stands decides what it covers.

use std::ops::Range;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Fix, Severity};
use horntype_program::{File, Program, nearest};
use horntype_syntax::{Source, Span, Token, TokenKind, tokens};
use rustc_hash::FxHashMap;

use crate::known_rule;
use crate::levels::nearest_rule;

const MARK: &str = "horntype:";
const UNUSED: &str = "unused-suppression";
const INVALID: &str = "invalid-suppression";
const USAGE: &str = "write `% horntype: ignore[rule]`, or `% horntype: ignore-file[rule]`";

struct Suppression {
    comment: Span,
    /// Where a finding must start. For a line, it may instead end there.
    covers: Range<u32>,
    /// `None` for every rule.
    rule: Option<&'static str>,
    /// The rule's name, or the whole comment if it has no other purpose.
    written: Span,
    is_used: bool,
}

impl Suppression {
    fn takes(&mut self, found: &Diagnostic) -> bool {
        let is_inside = self.covers.contains(&found.span.start) || self.covers.contains(&found.span.end);
        let takes = is_inside && self.rule.map_or(found.rule != UNUSED, |rule| rule == found.rule);
        self.is_used |= takes;
        takes
    }
}

/// The comments of each file, which are read again only when it changes.
#[derive(Default)]
pub(crate) struct Suppressions(Vec<Option<Commented>>);

struct Commented {
    file: Arc<File>,
    suppressions: Vec<Suppression>,
    faults: Vec<Diagnostic>,
}

impl Suppressions {
    /// Drops the findings that comments cover, and adds one for each comment that is faulty or covers none.
    pub(crate) fn apply(&mut self, program: &Program, found: &mut Vec<Diagnostic>) {
        self.0.resize_with(program.files.len(), || None);
        let mut by_source = FxHashMap::default();
        for (file, known) in program.files.iter().zip(&mut self.0).filter(|(file, _)| file.checked) {
            known.take_if(|known| !Arc::ptr_eq(&known.file, file));
            let known = known.get_or_insert_with(|| Commented::new(file));
            if !known.suppressions.is_empty() || !known.faults.is_empty() {
                known.suppressions.iter_mut().for_each(|it| it.is_used = false);
                found.extend(known.faults.iter().cloned());
                by_source.insert(Arc::as_ptr(&file.source), (file, &mut known.suppressions));
            }
        }
        if by_source.is_empty() {
            return;
        }
        found
            .retain(|found| by_source.get_mut(&Arc::as_ptr(&found.source)).is_none_or(|(_, all)| survives(found, all)));
        for (file, all) in by_source.values_mut() {
            let idle = all.iter().filter(|it| !it.is_used && it.rule != Some(UNUSED));
            let idle: Vec<Diagnostic> = idle.map(|it| unused(&file.source, it)).collect();
            found.extend(idle.into_iter().filter(|found| survives(found, all)));
        }
        found.sort_by(Diagnostic::order);
    }
}

impl Commented {
    fn new(file: &Arc<File>) -> Self {
        let mut faults = vec![];
        let suppressions = if file.source.text().contains(MARK) { read(file, &mut faults) } else { vec![] };
        Self { file: Arc::clone(file), suppressions, faults }
    }
}

fn survives(found: &Diagnostic, suppressions: &mut [Suppression]) -> bool {
    suppressions.iter_mut().map(|it| it.takes(found)).filter(|&takes| takes).count() == 0
}

/// The edit that makes a comment cover this finding. There is none where the line has no room for a comment.
pub fn suppress(found: &Diagnostic) -> Option<Fix> {
    let (source, all) = (&found.source, tokens(found.source.text()));
    let line = line_around(source, found.span.start);
    let last = all[..all.partition_point(|token| token.span.start < line.end)].last()?;
    let insert = |at: u32, replacement: String| Some(Fix { span: Span { start: at, end: at }, replacement });
    if last.span.start < line.start || last.span.end > line.end {
        return None;
    }
    let list = instruction(source, last.span).filter(|it| last.kind == TokenKind::Comment && it.starts_with("ignore["));
    match list.and_then(|text| Some(span_of(source, text).start + text.find(']')? as u32)) {
        Some(closing) => insert(closing, format!(", {}", found.rule)),
        None => insert(last.span.end, format!("  % {MARK} ignore[{}]", found.rule)),
    }
}

/// What follows `horntype:` at the start of the comment, or of a second comment on its line.
fn instruction(source: &Source, comment: Span) -> Option<&str> {
    let text = source.slice(comment);
    if let Some(block) = text.strip_prefix("/*") {
        return Some(block.strip_suffix("*/")?.trim_start().strip_prefix(MARK)?.trim());
    }
    let first = text.trim_start_matches('%').trim_start().strip_prefix(MARK);
    let second = || {
        let last = text.ends_with(']').then(|| text.rsplit('%').next())??.trim_start().strip_prefix(MARK)?;
        // On a line of its own it belongs to code that was commented out.
        let before = source.slice(Span { start: line_around(source, comment.start).start, end: comment.start });
        (!before.trim().is_empty()).then_some(last)
    };
    first.or_else(second).map(str::trim)
}

/// `part` must be a slice of the source's text.
fn span_of(source: &Source, part: &str) -> Span {
    let start = part.as_ptr().addr() - source.text().as_ptr().addr();
    Span::new(start, start + part.len())
}

/// With its line end.
fn line_around(source: &Source, offset: u32) -> Range<u32> {
    let (starts, line) = (source.line_starts(), source.line(offset));
    starts[line - 1]..starts.get(line).copied().unwrap_or(u32::MAX)
}

fn read(file: &File, faults: &mut Vec<Diagnostic>) -> Vec<Suppression> {
    let (source, mut suppressions) = (&file.source, vec![]);
    let mut code = tokens(source.text());
    code.retain(|token| token.kind != TokenKind::Comment);
    for &comment in &file.comments {
        let Some(text) = instruction(source, comment) else { continue };
        let invalid = |span, message: &str| Diagnostic::new(INVALID, Severity::Warning, source, span, message);
        let (word, rest) = text.split_at(text.find(|c: char| c == '[' || c.is_whitespace()).unwrap_or(text.len()));
        let list = rest.trim_start().strip_prefix('[');
        let covers = match word {
            "ignore" => coverage(source, &code, comment),
            "ignore-file" => 0..u32::MAX,
            // Prose that only starts with our name.
            _ if list.is_none() && !word.starts_with("ignore") && nearest(word, ["ignore"]).is_none() => continue,
            _ => {
                faults.push(invalid(span_of(source, word), &format!("unknown instruction `{word}`")).help(USAGE));
                continue;
            }
        };
        let new = |rule, written| Suppression { comment, covers: covers.clone(), rule, written, is_used: false };
        let names: Vec<&str> = match list.map(|list| list.split_once(']')) {
            None if rest.is_empty() => {
                suppressions.push(new(None, comment));
                continue;
            }
            Some(Some((names, _))) => names.split(',').map(str::trim).filter(|name| !name.is_empty()).collect(),
            _ => vec![],
        };
        if names.is_empty() {
            faults.push(invalid(span_of(source, text), "expected the names of rules in brackets").help(USAGE));
        }
        for name in &names {
            let span = span_of(source, name);
            match (known_rule(name), nearest_rule(name)) {
                (Ok(rule), _) => suppressions.push(new(Some(rule.name), if names.len() == 1 { comment } else { span })),
                (Err(message), Some(meant)) => faults.push(invalid(span, &message).fix(span, meant)),
                (Err(message), None) => faults.push(invalid(span, &message)),
            }
        }
    }
    suppressions
}

/// Beside code, its line. Between clauses, the next clause. Inside a clause, the next line with code.
fn coverage(source: &Source, code: &[Token], comment: Span) -> Range<u32> {
    let (before, after) = code.split_at(code.partition_point(|token| token.span.start < comment.start));
    let line = line_around(source, comment.start);
    let is_beside_code = before.last().is_some_and(|token| token.span.end > line.start)
        || after.first().is_some_and(|token| token.span.start < line.end);
    if is_beside_code {
        return line;
    }
    let Some(next) = after.first() else { return comment.start..u32::MAX };
    let end = match before.last().is_none_or(|token| token.kind == TokenKind::FullStop) {
        true => after.iter().find(|token| token.kind == TokenKind::FullStop).map_or(u32::MAX, |stop| stop.span.end),
        false => line_around(source, next.span.start).end,
    };
    // From the comment on, so that a PlDoc header between it and the clause is covered too.
    comment.start..end
}

fn unused(source: &Arc<Source>, idle: &Suppression) -> Diagnostic {
    let message = match idle.rule {
        Some(rule) => format!("there is no `{rule}` finding here to ignore"),
        None => "there is no finding here to ignore".into(),
    };
    let found = Diagnostic::new(UNUSED, Severity::Warning, source, idle.written, message);
    let (before, after) = (&source.text()[..idle.written.start as usize], &source.text()[idle.written.end as usize..]);
    if idle.written != idle.comment {
        let removed = match after.trim_start().strip_prefix(',') {
            Some(rest) => Span::new(before.len(), span_of(source, rest.trim_start()).start as usize),
            None => Span::new(before.trim_end().trim_end_matches(',').len(), idle.written.end as usize),
        };
        return found.help("remove this name").fix(removed, "");
    }
    // Only our part of a comment that also says something else.
    let text = source.slice(idle.comment);
    let ours = text
        .rfind(MARK)
        .filter(|_| text.starts_with('%'))
        .map_or(0, |mark| text[..mark].trim_end().trim_end_matches('%').len());
    let kept = source.text()[..before.len() + ours].trim_end_matches([' ', '\t']);
    let line_end = ["\n", "\r\n"].into_iter().find(|end| after.starts_with(end));
    let line_end = line_end.filter(|_| kept.is_empty() || kept.ends_with('\n')).map_or(0, str::len);
    found.help("remove the comment").fix(Span::new(kept.len(), idle.comment.end as usize + line_end), "")
}
