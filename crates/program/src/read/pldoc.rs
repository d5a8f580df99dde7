//! Reads the mode lines of PlDoc comments: `%! size(+Items:list, -Size:integer) is det`.
//!
//! A line that does not parse is prose, and no fault.

use std::sync::LazyLock;

use horntype_syntax::{Atom, OpType, Operators, Span, Term, TermKind, atom, deep, parse_term_with};

use crate::DocArgument;
use crate::unit::{Header, Key, Place, strip_module};

const MODES: [&str; 8] = ["+", "-", "++", "--", "?", ":", "@", "!"];
/// A header may be broken over this many lines.
const MOST_LINES: usize = 12;

static OPERATORS: LazyLock<Operators> = LazyLock::new(|| {
    let mut operators = Operators::default();
    MODES.iter().for_each(|mode| operators.add(650, OpType::Fx, Atom::new(mode)));
    operators.add(750, OpType::Xf, atom!("..."));
    operators.add(200, OpType::Xf, atom!("//"));
    operators
});

pub fn headers(text: &str, comments: &[Span], part: u32, module: Atom) -> Vec<(Key, Header)> {
    let lines = mode_lines(text, comments);
    let mut found = vec![];
    let mut rest = &lines[..];
    while let [first, ..] = rest {
        let mut joined = text[first.range()].to_owned();
        let mut taken = 1;
        while let Some(next) = rest.get(taken).filter(|_| taken < MOST_LINES) {
            let gap = &text[rest[taken - 1].end as usize..next.start as usize];
            let is_open = joined.matches('(').count() > joined.matches(')').count() || joined.ends_with(" is");
            if gap.matches('\n').count() != 1 || !(is_open || text[next.range()].starts_with("is ")) {
                break;
            }
            // Blanks of the same length keep every offset true.
            joined.extend(std::iter::repeat_n(' ', gap.len()));
            joined.push_str(&text[next.range()]);
            taken += 1;
        }
        found.extend(header(&joined, first.start, part, module));
        rest = &rest[taken..];
    }
    found
}

/// The text of each line that may hold a mode, without the comment's marks.
fn mode_lines(text: &str, comments: &[Span]) -> Vec<Span> {
    let span_of = |piece: &str| {
        let start = piece.as_ptr() as usize - text.as_ptr() as usize;
        Span::new(start, start + piece.len())
    };
    let mut lines = vec![];
    for comment in comments.iter().map(|span| &text[span.range()]) {
        if let Some(block) = comment.strip_prefix("/**") {
            let bare = block.trim_end_matches("*/").lines().map(|line| line.trim().trim_start_matches('*').trim());
            lines.extend(bare.skip_while(|line| line.is_empty()).take_while(|line| !line.is_empty()).map(span_of));
        } else if comment.starts_with('%') {
            let marked = comment.lines().filter_map(|line| line.strip_prefix("%!").or_else(|| line.strip_prefix("%%")));
            let spaced = marked.filter(|line| line.starts_with(char::is_whitespace) && !line.trim().is_empty());
            lines.extend(spaced.map(|line| span_of(line.trim())));
        }
    }
    lines
}

fn header(line: &str, offset: u32, part: u32, module: Atom) -> Option<(Key, Header)> {
    let read = parse_term_with(line, &OPERATORS).ok()?;
    let whole = shifted(&read.term, offset);
    let (head, determinism) = match whole.view()? {
        ("is", [head, word]) => (head, Some(word.as_atom()?)),
        _ => (&whole, None),
    };
    let (module, head) = strip_module(module, head);
    let (head, extra) = if let Some(("//", [head])) = head.view() { (head, 2) } else { (head, 0) };
    let (name, args) = strip_module(module, head).1.as_callable()?;
    let arguments = args.iter().map(|arg| argument(arg, &read.variables)).collect::<Option<_>>()?;
    let header = Header { place: Place { part, span: whole.span }, arguments, determinism };
    Some((Key { module, name, arity: args.len() + extra }, header))
}

fn argument(term: &Term, names: &[Atom]) -> Option<DocArgument> {
    let (mode, rest) = match term.as_callable() {
        Some((mode, [rest])) if MODES.contains(&mode.as_str()) => (Some(mode), rest),
        _ => (None, term),
    };
    let (name, ty) = if let Some((":", [name, ty])) = rest.view() { (name, Some(ty.clone())) } else { (rest, None) };
    // Without a mode or a variable it is a line of code that was commented out.
    if mode.is_none() && name.as_var().is_none() {
        return None;
    }
    Some(DocArgument { span: term.span, mode, name: name.as_var().map(|var| names[var.0 as usize]), ty })
}

/// The term as if it had been read `offset` bytes further on.
pub fn shifted(term: &Term, offset: u32) -> Term {
    let span = Span { start: term.span.start + offset, end: term.span.end + offset };
    match &term.kind {
        TermKind::Compound(name, args) => {
            deep(|| Term::compound(span, *name, args.iter().map(|it| shifted(it, offset))))
        }
        kind => Term::new(span, kind.clone()),
    }
}
