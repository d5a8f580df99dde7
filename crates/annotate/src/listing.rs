//! The format `text`: the source, with the typings as comments between its goals.

use std::fmt::Write;

use horntype_syntax::{Source, quote_atom};
use rustc_hash::FxHashSet;

use crate::{Annotation, Place, Point};

/// A typing goes on in a new line past this column.
const WIDTH: usize = 100;
const INDENT: &str = "    ";

impl Annotation<'_> {
    /// Predicates that the entry goal never calls stay as they are.
    pub fn text(&self) -> String {
        let mut out = format!("% entry: {}\n", self.goal(&self.entry));
        for exit in &self.exit {
            _ = writeln!(out, "% exit:  {}", self.goal(exit));
        }
        out += if self.exit.is_empty() { "% exit:  it never succeeds\n" } else { "" };
        let reached = self.points.iter().filter(|point| !point.typings.is_empty());
        let called: FxHashSet<_> = reached.map(|point| point.predicate).chain([self.predicate]).collect();
        let mut files: Vec<&[Point]> = self.points.chunk_by(|one, other| one.file == other.file).collect();
        files.retain(|points| points.iter().any(|point| called.contains(&point.predicate)));
        files.sort_by_key(|points| points.iter().all(|point| point.predicate != self.predicate));
        for points in &files {
            let source = &self.program[points[0].file].source;
            out += "\n";
            if files.len() > 1 {
                _ = writeln!(out, "% {}", source.path().display().to_string().escape_debug());
            }
            annotate_source(source, points.iter().filter(|point| called.contains(&point.predicate)), &mut out);
        }
        out
    }

    fn goal(&self, types: &[String]) -> String {
        let name = quote_atom(self.program[self.predicate].name.as_str());
        if types.is_empty() { name.into() } else { format!("{name}({})", types.join(", ")) }
    }
}

fn annotate_source<'a>(source: &Source, points: impl Iterator<Item = &'a Point>, out: &mut String) {
    let offset = |point: &Point| if point.place == Place::Exit { point.span.end } else { point.span.start } as usize;
    let mut points: Vec<&Point> = points.collect();
    points.sort_by_key(|point| offset(point));
    points.dedup_by_key(|point| offset(point));
    let (text, mut writer) = (source.text(), Interleaver { out, copied: 0 });
    if text.starts_with("#!") {
        writer.out.push('%');
    }
    let (mut was_unreachable, mut indent) = (false, None);
    for point in points {
        let at = offset(point);
        let line_start = source.line_starts()[source.line(at as u32) - 1] as usize;
        // Only a short run of layout and control may stand before a goal that counts as the first of its line.
        let lead = text.get(line_start..at).filter(|lead| lead.len() < WIDTH && line_start >= writer.copied);
        let lead = lead.filter(|lead| lead.chars().all(|it| " \t(;|->*,{".contains(it)));
        let is_repeat = was_unreachable && point.typings.is_empty();
        match (point.place, lead) {
            (Place::Exit, _) => {
                if !is_repeat {
                    writer.after_clause(text, at, &comment(point, indent.as_deref().unwrap_or(INDENT)));
                }
                (was_unreachable, indent) = (false, None);
                continue;
            }
            _ if is_repeat => {}
            (_, Some(lead)) => {
                let own = blank(lead.split('{').next().unwrap_or(lead));
                writer.copy(text, line_start);
                *writer.out += &comment(point, &own);
                indent.get_or_insert_with(|| lead[..lead.len() - lead.trim_start().len()].to_owned());
            }
            (Place::InnerGoal, None) => continue,
            (_, None) => {
                let own = writer.break_line(text, at);
                *writer.out += &comment(point, &own);
                *writer.out += &own;
            }
        }
        was_unreachable = point.typings.is_empty();
    }
    writer.copy(text, text.len());
    writer.end_line();
}

/// Layout as wide as the text.
fn blank(text: &str) -> String {
    text.chars().map(|it| if it == '\t' { it } else { ' ' }).collect()
}

/// Copies a text, and lets comments in.
struct Interleaver<'a> {
    out: &'a mut String,
    copied: usize,
}

impl Interleaver<'_> {
    fn copy(&mut self, text: &str, until: usize) {
        *self.out += text.get(self.copied..until).unwrap_or_default();
        self.copied = self.copied.max(until);
    }

    fn end_line(&mut self) {
        if !self.out.ends_with('\n') {
            self.out.push('\n');
        }
    }

    /// Ends the line before a goal, and returns the layout for the new one.
    fn break_line(&mut self, text: &str, at: usize) -> String {
        self.copy(text, at);
        // `0' ` is a character code, and its space must stay.
        let trimmed = self.out.trim_end_matches([' ', '\t']);
        if !trimmed.ends_with("0'") {
            self.out.truncate(trimmed.len());
        }
        let line = &self.out[self.out.rfind('\n').map_or(0, |it| it + 1)..];
        let code = line.trim_start_matches([' ', '\t', '(', ';', '-', '>', '*']);
        let own = blank(&line[..(line.len() - code.len()).min(WIDTH / 2)]);
        self.end_line();
        if own.is_empty() { INDENT.to_owned() } else { own }
    }

    /// Puts a comment under the clause that ends at `at`, and under a remark in its last line.
    fn after_clause(&mut self, text: &str, at: usize, comment: &str) {
        let rest = text.get(at..).unwrap_or_default();
        let next = rest.trim_start_matches([' ', '\t', '\r']);
        let ends_line = next.starts_with(['%', '\n']);
        let taken = if ends_line { rest.find('\n').map_or(rest.len(), |it| it + 1) } else { 0 };
        self.copy(text, at + taken);
        self.copied += if ends_line { 0 } else { rest.len() - next.len() };
        self.end_line();
        *self.out += comment;
    }
}

/// `% [[X/atom, Y/list(atom)], [X/float]]`, with a line for each typing.
fn comment(point: &Point, indent: &str) -> String {
    if point.typings.is_empty() {
        return format!("{indent}% unreachable\n");
    }
    let mut text = String::new();
    for (number, typing) in point.typings.iter().enumerate() {
        let mut line = format!("{indent}% {}[", if number == 0 { "[" } else { " " });
        for (at, (name, ty)) in typing.iter().enumerate() {
            let binding = if is_loose(ty) { format!("{name}/({ty})") } else { format!("{name}/{ty}") };
            if at > 0 && line.len() + binding.len() > WIDTH {
                _ = writeln!(text, "{line},");
                line = format!("{indent}%   ");
            } else if at > 0 {
                line += ", ";
            }
            line += &binding;
        }
        _ = writeln!(text, "{line}]{}", if number + 1 == point.typings.len() { "]" } else { "," });
    }
    text
}

/// Whether a type has `or` or `and` outside all brackets.
fn is_loose(ty: &str) -> bool {
    let mut depth = 0;
    ty.chars().any(|next| {
        depth += i32::from(next == '(') - i32::from(next == ')');
        next == ' ' && depth == 0
    })
}
