//! Builds terms, and turns places in a file into `at(File, Line, Column, Length)` and back.

use std::sync::Arc;

use horntype_syntax::{Atom, Source, Span, Term, TermKind};

pub(crate) trait IntoTerm {
    fn into_term(self) -> Term;
}

/// `term!(null)` is an atom, and `term!(index(array, position))` a compound of Rust values.
macro_rules! term {
    ($name:ident) => {
        $crate::terms::IntoTerm::into_term(stringify!($name))
    };
    ($name:ident($($argument:expr),+ $(,)?)) => {
        horntype_syntax::Term::compound(
            horntype_syntax::Span::default(),
            horntype_syntax::Atom::new(stringify!($name)),
            [$($crate::terms::IntoTerm::into_term($argument)),+],
        )
    };
}
pub(crate) use term;

impl IntoTerm for Term {
    fn into_term(self) -> Term {
        self
    }
}

impl IntoTerm for TermKind {
    fn into_term(self) -> Term {
        Term::new(Span::default(), self)
    }
}

impl IntoTerm for Atom {
    fn into_term(self) -> Term {
        TermKind::Atom(self).into_term()
    }
}

impl IntoTerm for &str {
    fn into_term(self) -> Term {
        Atom::new(self).into_term()
    }
}

impl IntoTerm for i64 {
    fn into_term(self) -> Term {
        TermKind::Integer(self).into_term()
    }
}

impl IntoTerm for usize {
    fn into_term(self) -> Term {
        (self as i64).into_term()
    }
}

impl<T: IntoTerm> IntoTerm for Option<T> {
    fn into_term(self) -> Term {
        self.map_or_else(|| term!(none), T::into_term)
    }
}

impl<T: IntoTerm> IntoTerm for Vec<T> {
    fn into_term(self) -> Term {
        let prepend = |tail, item: T| Term::cons(Span::default(), item.into_term(), tail);
        self.into_iter().rfold(TermKind::Nil.into_term(), prepend)
    }
}

/// The places of one file. Columns and lengths count characters, and no conversion scans a line.
pub(crate) struct Places {
    pub source: Arc<Source>,
    pub file: Atom,
    /// The offset of each byte that continues a character.
    continuations: Vec<u32>,
}

impl Places {
    pub fn new(source: &Arc<Source>) -> Self {
        let continues = |&(_, byte): &(u32, u8)| byte & 0xC0 == 0x80;
        let continuations = (0..).zip(source.text().bytes()).filter(continues).map(|(offset, _)| offset).collect();
        Self { source: Arc::clone(source), file: Atom::new(&source.path().to_string_lossy()), continuations }
    }

    fn characters_before(&self, offset: u32) -> usize {
        offset as usize - self.continuations.partition_point(|&at| at < offset)
    }

    pub fn term(&self, span: Span) -> Term {
        let (line, start) = (self.source.line(span.start), self.characters_before(span.start));
        let column = start - self.characters_before(self.source.line_starts()[line - 1]) + 1;
        term!(at(self.file, line, column, self.characters_before(span.end) - start))
    }

    /// The span of the arguments of an `at/4`, after the file's name.
    pub fn span(&self, line: usize, column: usize, length: usize) -> Option<Span> {
        let line_start = *self.source.line_starts().get(line.checked_sub(1)?)?;
        let start = self.characters_before(line_start).checked_add(column.checked_sub(1)?)?;
        Some(Span::new(self.offset_of(start), self.offset_of(start.saturating_add(length))))
    }

    fn offset_of(&self, character: usize) -> usize {
        let (mut low, mut high) = (0, self.continuations.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.continuations[middle] as usize - middle <= character { low = middle + 1 } else { high = middle }
        }
        character.saturating_add(low).min(self.source.text().len())
    }
}
