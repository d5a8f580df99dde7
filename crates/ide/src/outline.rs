//! The shape of a text as its tokens show it, which is all that a half-written clause has.

use horntype_syntax::{Atom, Source, Span, Token, TokenKind, tokens};

/// A token that is no comment.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub kind: TokenKind,
    pub span: Span,
    /// For a name, how many arguments follow it in brackets.
    pub arguments: usize,
    /// The closing bracket is missing, so there may be more.
    pub is_unclosed: bool,
}

impl Word {
    pub fn name(&self) -> Option<Atom> {
        if let TokenKind::Name(name) = self.kind { Some(name) } else { None }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name().is_some_and(|own| own.as_str() == name)
    }
}

pub(crate) struct Outline {
    pub words: Vec<Word>,
}

impl Outline {
    pub fn new(source: &Source) -> Self {
        let mut words: Vec<Word> = vec![];
        // For each open bracket, the name that it belongs to.
        let mut open: Vec<Option<usize>> = vec![];
        for Token { kind, span } in tokens(source.text()) {
            match (kind, source.slice(span)) {
                (TokenKind::Comment, _) => continue,
                (TokenKind::FullStop, _) => open.clear(),
                (TokenKind::Punctuation, "(") => {
                    let functor = words.last_mut().filter(|last| last.name().is_some() && last.span.end == span.start);
                    let is_compound = functor.map(|it| (it.arguments, it.is_unclosed) = (1, true)).is_some();
                    open.push(is_compound.then(|| words.len() - 1));
                }
                (TokenKind::Punctuation, "[" | "{") => open.push(None),
                (TokenKind::Punctuation, ")" | "]" | "}") => {
                    open.pop().flatten().into_iter().for_each(|functor| words[functor].is_unclosed = false);
                }
                (TokenKind::Punctuation, ",") => {
                    open.last().into_iter().flatten().for_each(|&functor| words[functor].arguments += 1);
                }
                _ => {}
            }
            words.push(Word { kind, span, arguments: 0, is_unclosed: false });
        }
        Self { words }
    }

    /// The words of each clause or directive.
    pub fn sentences(&self) -> impl Iterator<Item = &[Word]> {
        self.words.split_inclusive(|word| word.kind == TokenKind::FullStop)
    }

    pub fn sentence_at(&self, offset: u32) -> Option<&[Word]> {
        self.sentences().find(|words| extent(words).end > offset)
    }

    pub fn within(&self, span: Span) -> &[Word] {
        let rest = &self.words[self.words.partition_point(|word| word.span.start < span.start)..];
        &rest[..rest.partition_point(|word| word.span.end <= span.end)]
    }

    /// The name or variable under the cursor, or else the one just before it.
    pub fn word_at(&self, offset: u32) -> Option<&Word> {
        let before = &self.words[..self.words.partition_point(|word| word.span.start <= offset)];
        let mut touching = before.iter().rev().take_while(|word| word.span.end >= offset);
        touching.find(|word| word.kind == TokenKind::Variable || word.name().is_some())
    }
}

/// `words` must not be empty.
pub(crate) fn extent(words: &[Word]) -> Span {
    words[0].span.to(words[words.len() - 1].span)
}

/// The first name of a directive, such as `dynamic`.
pub(crate) fn directive(words: &[Word]) -> Option<&'static str> {
    match words {
        [neck, first, ..] if neck.is(":-") || neck.is("?-") => Some(first.name().map_or("", Atom::as_str)),
        _ => None,
    }
}
