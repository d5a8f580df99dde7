//! Splits text into tokens. Every call moves forward, also one that fails, so recovery always ends.

mod number;
mod quoted;

use crate::chars::{Class, class, is_alphanumeric};
use crate::error::Parsed;
use crate::{Atom, Flags, Span, SyntaxError, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(Atom),
    QuotedName(Atom),
    Variable,
    /// Its value is in [`Lexer::number`].
    Number,
    /// Between `"` or `` ` ``; its content is in [`Lexer::content`].
    Text,
    /// One of `( [ {`.
    Open(u8),
    /// One of `) ] }`.
    Close(u8),
    Comma,
    Bar,
    /// `{|`
    QuasiOpen,
    /// `||text|}`
    QuasiText,
    FullStop,
    EndOfText,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

pub struct Lexer<'a> {
    pub text: &'a str,
    pub at: usize,
    pub flags: Flags,
    pub comments: Vec<Span>,
    pub number: TermKind,
    pub content: String,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, at: usize, flags: Flags) -> Self {
        Self { text, at, flags, comments: Vec::new(), number: TermKind::Nil, content: String::new() }
    }

    /// The byte that far ahead, or 0 past the end.
    #[inline]
    pub fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    #[inline]
    fn peek(&self) -> Option<char> {
        match *self.text.as_bytes().get(self.at)? {
            byte @ ..0x80 => Some(byte.into()),
            _ => self.rest().chars().next(),
        }
    }

    #[inline]
    fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        while let Some(c) = self.peek().filter(|&c| wanted(c)) {
            self.at += c.len_utf8();
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// Where an operand is expected, `-1` is one token; after an operand it is two.
    pub fn token(&mut self, operand_expected: bool) -> Parsed<Token> {
        self.skip_layout()?;
        let start = self.at;
        let Some(first) = self.bump() else { return Ok(Token { kind: Kind::EndOfText, span: self.since(start) }) };
        let kind = match class(first) {
            Class::Punctuation => self.punctuation(first, start)?,
            Class::Upper if first == '_' || !self.flags.var_prefix => {
                self.skip_while(is_alphanumeric);
                let is_functor = self.flags.allow_variable_name_as_functor && self.byte(0) == b'(';
                if is_functor { self.name(start) } else { Kind::Variable }
            }
            Class::Lower | Class::Upper => {
                self.skip_while(is_alphanumeric);
                self.name(start)
            }
            Class::Digit => {
                self.at = start;
                self.read_number(start)?
            }
            Class::Symbol if first == '-' && operand_expected && self.byte(0).is_ascii_digit() => {
                self.read_number(start)?
            }
            Class::Symbol if first == '.' && self.peek().is_none_or(|c| c == '%' || class(c) == Class::Layout) => {
                Kind::FullStop
            }
            Class::Symbol => {
                self.skip_while(|c| class(c) == Class::Symbol);
                self.name(start)
            }
            Class::Solo => self.name(start),
            Class::Illegal | Class::Layout => {
                let message = format!("the invisible character U+{:04X} cannot stand outside quotes", first as u32);
                return Err(SyntaxError::at(self.since(start), message).with_help("delete it"));
            }
        };
        Ok(Token { kind, span: self.since(start) })
    }

    #[inline]
    fn name(&self, start: usize) -> Kind {
        Kind::Name(Atom::new(&self.text[start..self.at]))
    }

    fn punctuation(&mut self, first: char, start: usize) -> Parsed<Kind> {
        Ok(match first {
            ',' => Kind::Comma,
            '{' if self.byte(0) == b'|' => {
                self.at += 1;
                Kind::QuasiOpen
            }
            '(' | '[' | '{' => Kind::Open(first as u8),
            ')' | ']' | '}' => Kind::Close(first as u8),
            '|' if self.byte(0) == b'|' => self.quasi_text(start)?,
            '|' => Kind::Bar,
            _ => {
                self.read_quoted(first, start)?;
                if first == '\'' { Kind::QuotedName(Atom::new(&self.content)) } else { Kind::Text }
            }
        })
    }

    fn quasi_text(&mut self, start: usize) -> Parsed<Kind> {
        self.at += 1;
        let Some(length) = self.rest().find("|}") else {
            let error = SyntaxError::at(self.since(start), "`||` is not an operator");
            return Err(error.with_help("\"or\" is written `;`, and a quasi-quotation ends with `|}`"));
        };
        self.at += length + 2;
        Ok(Kind::QuasiText)
    }

    #[inline]
    fn skip_layout(&mut self) -> Parsed<()> {
        loop {
            self.skip_while(|c| class(c) == Class::Layout);
            match self.byte(0) {
                b'%' => self.line_comment(),
                b'/' if self.byte(1) == b'*' => self.block_comment()?,
                _ => return Ok(()),
            }
        }
    }

    fn line_comment(&mut self) {
        let rest = self.rest();
        let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
        self.comments.push(Span::new(self.at, self.at + line.trim_end_matches('\r').len()));
        self.at += line.len();
    }

    /// Block comments nest, as in SWI-Prolog.
    fn block_comment(&mut self) -> Parsed<()> {
        let (start, bytes) = (self.at, self.text.as_bytes());
        let (mut open, mut nested) = (1, false);
        for (offset, _) in self.text[start + 2..].match_indices('/') {
            let slash = start + 2 + offset;
            if offset > 0 && bytes[slash - 1] == b'*' {
                open -= 1;
            }
            if open == 0 {
                self.at = slash + 1;
                self.comments.push(self.since(start));
                return Ok(());
            }
            if bytes.get(slash + 1) == Some(&b'*') {
                (open, nested) = (open + 1, true);
            }
        }
        self.at = bytes.len();
        let help = if nested { "comments nest: each `/*` inside needs a `*/` too" } else { "end it with `*/`" };
        Err(SyntaxError::at(Span::new(start, start + 2), "this comment is never closed").with_help(help))
    }
}
