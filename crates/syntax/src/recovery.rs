//! Finds where a damaged clause ends, so that one slip costs one error.

use crate::lexer::{Kind, Lexer};
use crate::{Flags, Span, SyntaxError};

impl SyntaxError {
    pub(crate) fn unclosed_quote(text: &str, start: usize) -> Box<Self> {
        let quote = &text[start..=start];
        Self::at(Span::new(start, start + 1), "this quote is never closed")
            .with_help(format!("add the closing {quote}; one inside the text is written \\{quote}"))
    }
}

/// Completes `error`, of the clause after offset `from`. Reading goes on at the end of the result's `clause`.
///
/// `stuck` is how far the parser had read, and `resume_at` where it believes the next clause to start.
pub fn recover(
    text: &str,
    flags: Flags,
    from: usize,
    stuck: usize,
    resume_at: Option<usize>,
    mut error: SyntaxError,
) -> SyntaxError {
    let mut lexer = Lexer::new(text, from, flags);
    let mut start = None;
    let end = loop {
        let token = lexer.token(true);
        let span = token.as_ref().map_or_else(|error| error.span, |token| token.span);
        let at = span.start as usize;
        start.get_or_insert(at);
        if resume_at == Some(at) {
            break at;
        }
        let is_unclosed = token.is_err() && matches!(&text[span.range()], "'" | "\"" | "`");
        match token.map(|token| token.kind) {
            Ok(Kind::FullStop | Kind::EndOfText) => break lexer.at,
            // A quote that runs over the end of a clause has most likely lost its partner.
            Ok(Kind::QuotedName(_) | Kind::Text) if at <= stuck => {
                if let Some(length) = clause_end(&text[span.range()]).filter(|_| stuck <= next_token_end(&lexer)) {
                    error = *SyntaxError::unclosed_quote(text, at);
                    break at + length;
                }
            }
            Err(_) if is_unclosed => break clause_end(&text[at..]).map_or(text.len(), |length| at + length),
            _ => {}
        }
    };
    SyntaxError { clause: Span::new(start.unwrap_or(from), end), ..error }
}

/// The end of the second token from here: a parser gets no further after a quote that closed in the wrong place.
fn next_token_end(lexer: &Lexer<'_>) -> usize {
    let mut ahead = Lexer::new(lexer.text, lexer.at, lexer.flags);
    let _ = (ahead.token(false), ahead.token(false));
    ahead.at
}

/// The offset after the first full stop that ends a line.
fn clause_end(text: &str) -> Option<usize> {
    let ends_line = |&end: &usize| text[end..].trim_start_matches([' ', '\t', '\r']).starts_with(['\n', '%']);
    text.match_indices('.').map(|(at, _)| at + 1).find(ends_line)
}
