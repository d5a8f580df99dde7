//! The tokens of a text without parsing it, for editors and highlighting.

use crate::lexer::{Kind, Lexer};
use crate::{Atom, Flags, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// Quoted or not.
    Name(Atom),
    Variable,
    Number,
    /// A string, a list of codes, or the text of a quasi-quotation.
    Text,
    Comment,
    Punctuation,
    FullStop,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// In order. Text that makes no token is left out.
pub fn tokens(text: &str) -> Vec<Token> {
    let (mut lexer, mut found) = (Lexer::new(text, 0, Flags::default()), vec![]);
    loop {
        let next = lexer.token(false);
        found.extend(lexer.comments.drain(..).map(|span| Token { kind: TokenKind::Comment, span }));
        let Ok(token) = next else { continue };
        let kind = match token.kind {
            Kind::EndOfText => return found,
            Kind::Name(name) | Kind::QuotedName(name) => TokenKind::Name(name),
            Kind::Variable => TokenKind::Variable,
            Kind::Number => TokenKind::Number,
            Kind::Text | Kind::QuasiText => TokenKind::Text,
            Kind::FullStop => TokenKind::FullStop,
            Kind::Open(_) | Kind::Close(_) | Kind::Comma | Kind::Bar | Kind::QuasiOpen => TokenKind::Punctuation,
        };
        found.push(Token { kind, span: token.span });
    }
}
