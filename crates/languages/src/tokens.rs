//! The tokens of all three languages, and what their parsers share.

use std::sync::Arc;

use horntype_rules::Location;
use horntype_syntax::{Atom, Source, Span, Term, TermKind, deep};

use crate::{Fault, error, node, unplaced};

/// How deeply expressions may nest.
const MAX_DEPTH: usize = 1_000_000;
/// How many tokens a program may have.
const MAX_TOKENS: usize = 8_000_000;

/// What the shared code must know of a language.
pub struct Syntax {
    pub keywords: &'static [&'static str],
    /// Shown with every syntax error.
    pub summary: &'static str,
}

pub type Parsed<T = Term> = Result<T, Fault>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Integer,
    Real,
    /// A keyword or a symbol.
    Fixed,
    End,
}

pub struct Tokens<'a> {
    source: &'a Arc<Source>,
    syntax: &'static Syntax,
    pub kind: Kind,
    pub span: Span,
    /// The token before the current one.
    previous: Span,
    depth: usize,
    count: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Arc<Source>, syntax: &'static Syntax) -> Parsed<Self> {
        let mut tokens = Self {
            source,
            syntax,
            kind: Kind::End,
            span: Span::default(),
            previous: Span::default(),
            depth: 0,
            count: 0,
        };
        tokens.advance()?;
        Ok(tokens)
    }

    pub fn text(&self) -> &'a str {
        self.source.slice(self.span)
    }

    pub fn is(&self, fixed: &str) -> bool {
        self.kind == Kind::Fixed && self.text() == fixed
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    /// Takes the current token, and gives its span.
    pub fn advance(&mut self) -> Parsed<Span> {
        if self.count > MAX_TOKENS {
            return Err(self.limit("the program has more than 8,000,000 tokens"));
        }
        (self.previous, self.count) = (self.span, self.count + 1);
        let start = self.skip_layout(self.span.end as usize)?;
        let rest = &self.source.text()[start..];
        let run = |from: usize, belongs: fn(char) -> bool| {
            rest[from..].find(|c| !belongs(c)).map_or(rest.len(), |at| from + at)
        };
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            Some('0'..='9') => {
                let whole = run(0, |c| c.is_ascii_digit());
                let fraction = rest[whole..]
                    .strip_prefix('.')
                    .is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()));
                if fraction { (Kind::Real, run(whole + 1, |c| c.is_ascii_digit())) } else { (Kind::Integer, whole) }
            }
            Some(first) if first != 'λ' && (unicode_ident::is_xid_start(first) || first == '_') => {
                let length = run(0, |c| unicode_ident::is_xid_continue(c) || c == '\'');
                (if self.syntax.keywords.contains(&&rest[..length]) { Kind::Fixed } else { Kind::Name }, length)
            }
            Some(first) => (Kind::Fixed, if rest.starts_with("->") { 2 } else { first.len_utf8() }),
        };
        (self.kind, self.span) = (kind, Span::new(start, start + length));
        if matches!(kind, Kind::Integer | Kind::Real)
            && rest[length..].starts_with(|c: char| c.is_alphabetic() || c == '_')
        {
            return Err(self.fault(
                Span::new(start, start + run(length, char::is_alphanumeric)),
                "this is neither a number nor a name",
            ));
        }
        Ok(self.previous)
    }

    /// Comments are `(* ... *)`, and nest.
    fn skip_layout(&self, mut at: usize) -> Parsed<usize> {
        let text = self.source.text();
        loop {
            let is_layout = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
            at = text.len() - text[at..].trim_start_matches(is_layout).len();
            let (opening, mut open) = (at, 0);
            while open > 0 || at == opening {
                match text.as_bytes()[at..] {
                    [b'(', b'*', ..] => (open, at) = (open + 1, at + 2),
                    _ if open == 0 => return Ok(at),
                    [b'*', b')', ..] => (open, at) = (open - 1, at + 2),
                    [] => return Err(self.fault(Span::new(opening, opening + 2), "this comment is never closed")),
                    _ => at += 1,
                }
            }
        }
    }

    pub fn fault(&self, span: Span, message: impl Into<String>) -> Fault {
        error("syntax-error", self.source, span, message).into()
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        let (span, found) = match self.kind {
            Kind::End => (self.previous, "but the text ends here".to_owned()),
            _ => (self.span, format!("found `{}`", self.text().chars().take(40).collect::<String>())),
        };
        error("syntax-error", self.source, span, format!("expected {wanted}, {found}")).help(self.syntax.summary).into()
    }

    pub fn accept(&mut self, fixed: &str) -> Parsed<bool> {
        self.is(fixed).then(|| self.advance()).transpose().map(|taken| taken.is_some())
    }

    /// Takes a token that belongs to the construct which `opener` began.
    pub fn expect(&mut self, fixed: &str, opener: Span) -> Parsed<()> {
        if self.accept(fixed)? {
            return Ok(());
        }
        Err(match self.unexpected(&format!("`{fixed}`")) {
            Fault::Program(diagnostic) if diagnostic.span != opener => {
                diagnostic.related(self.source, opener, format!("for this `{}`", self.source.slice(opener))).into()
            }
            fault => fault,
        })
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.kind == Kind::End { Ok(()) } else { Err(self.unexpected("the end of the program")) }
    }

    pub fn name(&mut self) -> Parsed {
        if self.kind != Kind::Name {
            return Err(self.unexpected("a name"));
        }
        let name = TermKind::Atom(Atom::new(self.text()));
        Ok(Term::new(self.advance()?, name))
    }

    /// The current token, which is an integer.
    pub fn integer(&mut self, sign: i64) -> Parsed {
        let value: i64 =
            self.text().parse().map_err(|_| self.fault(self.span, "this number does not fit in 64 bits"))?;
        Ok(Term::new(self.advance()?, TermKind::Integer(sign * value)))
    }

    /// Runs a parser one level deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.limit("expressions nest more than 1,000,000 deep"));
        }
        self.depth += 1;
        let parsed = deep(|| parse(self));
        self.depth -= 1;
        parsed
    }

    #[cold]
    fn limit(&self, message: &str) -> Fault {
        Fault::Limit(format!("{}: {message}", Location::new(self.source, self.span)))
    }

    /// What `parse` reads between parentheses, the first of which is the current token.
    pub fn parenthesised<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if !self.is("(") {
            return Err(self.unexpected("`(`"));
        }
        let open = self.advance()?;
        let inner = parse(self)?;
        self.expect(")", open).map(|()| inner)
    }

    /// `if E then E else E`, from its first keyword on.
    pub fn conditional(&mut self, expression: impl Fn(&mut Self) -> Parsed) -> Parsed {
        let start = self.advance()?;
        let test = expression(self)?;
        self.expect("then", start)?;
        let then = expression(self)?;
        self.expect("else", start)?;
        let otherwise = expression(self)?;
        Ok(node(self.since(start), "if", [test, then, otherwise]))
    }

    /// A type whose arrows become `functor`. `leaf` gives the type that the current token names.
    pub fn arrows(&mut self, functor: &str, leaf: &dyn Fn(&Self) -> Option<Term>) -> Parsed {
        self.nested(|tokens| {
            let left = match leaf(tokens) {
                Some(named) => tokens.advance().map(|_| named)?,
                None if tokens.is("(") => tokens.parenthesised(|tokens| tokens.arrows(functor, leaf))?,
                None => return Err(tokens.unexpected("a type")),
            };
            Ok(if tokens.accept("->")? || tokens.accept("→")? {
                unplaced(functor, [left, tokens.arrows(functor, leaf)?])
            } else {
                left
            })
        })
    }

    /// Sums of products, as `op(Operator, Left, Right)`.
    pub fn arithmetic(&mut self, operand: impl Fn(&mut Self) -> Parsed) -> Parsed {
        self.chain("+", &|tokens| tokens.chain("*", &operand))
    }

    fn chain(&mut self, operator: &str, operand: &dyn Fn(&mut Self) -> Parsed) -> Parsed {
        let start = self.span;
        let mut left = operand(self)?;
        while self.accept(operator)? {
            let right = operand(self)?;
            left = node(self.since(start), "op", [unplaced(operator, []), left, right]);
        }
        Ok(left)
    }
}
