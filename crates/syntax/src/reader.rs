//! Reads a text clause by clause.

use crate::error::Parsed;
use crate::lexer::{Kind, Lexer};
use crate::parser::Parser;
use crate::recovery::recover;
use crate::{Atom, Flags, Operators, Span, SyntaxError, Term};

/// A clause as it was read.
#[derive(Clone, Debug)]
pub struct ReadTerm {
    pub term: Term,
    /// From the first token to the full stop, both included.
    pub span: Span,
    /// The name of each [`crate::VarId`], which is `_` for the anonymous ones.
    pub variables: Vec<Atom>,
}

/// The clauses of a text. Changes to `operators` and `flags` hold from the next clause on.
///
/// A first line that starts with `#!` is skipped. The clause `end_of_file` is returned like any other.
pub struct Reader<'a> {
    pub operators: Operators,
    pub flags: Flags,
    parser: Parser<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        let unmarked = text.trim_start_matches('\u{feff}');
        let script_line = if unmarked.starts_with("#!") { unmarked.find('\n').unwrap_or(unmarked.len()) } else { 0 };
        let flags = Flags::default();
        let lexer = Lexer::new(text, text.len() - unmarked.len() + script_line, flags);
        Self { operators: Operators::default(), flags, parser: Parser::new(lexer) }
    }

    /// The comments before and inside the clauses read so far, in order, with their `%` or `/* */`.
    pub fn comments(&self) -> &[Span] {
        &self.parser.lexer.comments
    }

    /// Applies what a directive says about syntax without naming another file: `op/3`, the operators that a module
    /// exports, and `set_prolog_flag/2`. Anything else, including a faulty declaration, changes nothing.
    pub fn obey(&mut self, clause: &Term) {
        let Some((":-" | "?-", [directive])) = clause.view() else { return };
        let mut pending = vec![directive];
        while let Some(goal) = pending.pop() {
            match goal.view() {
                Some(("," | "[|]", [first, rest])) => pending.extend([rest, first]),
                Some(("module", [_, inner, ..]) | (":", [_, inner])) => pending.push(inner),
                Some(("op", [priority, kind, names])) => drop(self.operators.declare(priority, kind, names)),
                Some(("set_prolog_flag", [flag, value])) => {
                    if let (Some(flag), Some(value)) = (flag.as_atom(), value.as_atom()) {
                        self.flags.set(flag.as_str(), value.as_str());
                    }
                }
                _ => {}
            }
        }
    }

    fn read(&mut self, needs_full_stop: bool) -> Option<Result<ReadTerm, SyntaxError>> {
        self.parser.operators = self.operators.clone();
        self.parser.lexer.flags = self.flags;
        let from = self.parser.lexer.at;
        self.clause(needs_full_stop).map_err(|error| self.skip_clause(from, *error)).transpose()
    }

    fn clause(&mut self, needs_full_stop: bool) -> Parsed<Option<ReadTerm>> {
        let parser = &mut self.parser;
        parser.start_clause()?;
        let first = parser.token;
        if first.kind == Kind::EndOfText {
            return Ok(None);
        }
        let term = parser.clause()?;
        let last = match parser.token.kind {
            Kind::FullStop => parser.token,
            _ if needs_full_stop => return Err(parser.missing_full_stop()),
            _ => parser.previous,
        };
        Ok(Some(ReadTerm { term, span: first.span.to(last.span), variables: parser.variables.clone() }))
    }

    fn skip_clause(&mut self, from: usize, error: SyntaxError) -> SyntaxError {
        let Parser { lexer, token, resume_at, .. } = &mut self.parser;
        let error = recover(lexer.text, lexer.flags, from, lexer.at, *resume_at, error);
        lexer.at = error.clause.end as usize;
        lexer.comments.truncate(lexer.comments.partition_point(|comment| comment.end <= error.clause.end));
        token.kind = Kind::FullStop;
        error
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<ReadTerm, SyntaxError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read(true)
    }
}

/// Reads a text that holds one term, with or without a full stop.
pub fn parse_term(text: &str) -> Result<ReadTerm, SyntaxError> {
    parse_term_with(text, &Operators::default())
}

pub fn parse_term_with(text: &str, operators: &Operators) -> Result<ReadTerm, SyntaxError> {
    let mut reader = Reader { operators: operators.clone(), ..Reader::new(text) };
    let empty = || Err(*SyntaxError::at(Span::new(0, text.len()), "expected a term, found nothing"));
    let term = reader.read(false).unwrap_or_else(empty)?;
    match reader.read(false) {
        None => Ok(term),
        Some(more) => {
            let span = more.map_or_else(|error| error.clause, |more| more.span);
            Err(*SyntaxError::at(span, "expected one term, but more text follows its full stop"))
        }
    }
}
