//! Builds one term from tokens, and accepts what SWI-Prolog accepts.
//!
//! Operators are resolved on explicit stacks, so only brackets cost native stack.

mod expression;
mod mistakes;

use rustc_hash::FxHashMap;

use crate::error::Parsed;
use crate::lexer::{Kind, Lexer, Token};
use crate::{Atom, Operators, Quotes, Span, SyntaxError, Term, TermKind, VarId, atom, deep};
use expression::{Operand, Waiting};

/// The deepest nesting of brackets that is read. Long lists and chains of operators do not count.
pub const MAX_DEPTH: usize = 100_000;

/// Where a term stands, which decides whether `,` and `|` end it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Whole,
    Argument,
    Element,
}

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub operators: Operators,
    /// The last token read.
    pub token: Token,
    /// The one before it.
    pub previous: Token,
    /// The brackets that are open.
    brackets: Vec<Span>,
    operands: Vec<Operand>,
    waiting: Vec<Waiting>,
    /// The finished arguments and elements of all open brackets.
    items: Vec<Term>,
    pub variables: Vec<Atom>,
    variable_ids: FxHashMap<Atom, VarId>,
    /// Set by an error that is best explained by a new clause starting here.
    pub resume_at: Option<usize>,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: Lexer<'a>) -> Self {
        let token = Token { kind: Kind::FullStop, span: Span::default() };
        Self {
            lexer,
            operators: Operators::default(),
            token,
            previous: token,
            brackets: Vec::new(),
            operands: Vec::new(),
            waiting: Vec::new(),
            items: Vec::new(),
            variables: Vec::new(),
            variable_ids: FxHashMap::default(),
            resume_at: None,
        }
    }

    /// Forgets the last clause and reads the first token of the next.
    pub fn start_clause(&mut self) -> Parsed<()> {
        self.brackets.clear();
        self.operands.clear();
        self.waiting.clear();
        self.items.clear();
        self.variables.clear();
        self.variable_ids.clear();
        self.variable_ids.shrink_to(64);
        self.resume_at = None;
        self.advance(true)
    }

    /// Reads from the current token to the full stop or the end of the text.
    pub fn clause(&mut self) -> Parsed<Term> {
        let term = self.expression(Place::Whole)?;
        match self.token.kind {
            Kind::FullStop | Kind::EndOfText => Ok(term),
            _ => Err(self.unbalanced()),
        }
    }

    #[inline]
    fn advance(&mut self, operand_expected: bool) -> Parsed<()> {
        self.previous = std::mem::replace(&mut self.token, self.lexer.token(operand_expected)?);
        Ok(())
    }

    fn slice(&self, span: Span) -> &'a str {
        &self.lexer.text[span.range()]
    }

    /// Whether the current name is the functor of a compound or the tag of a dict.
    fn bracket_follows(&self) -> bool {
        self.lexer.byte(0) == b'(' || self.dict_follows()
    }

    fn dict_follows(&self) -> bool {
        self.lexer.byte(0) == b'{' && self.lexer.byte(1) != b'|' && !matches!(self.slice(self.token.span), "!" | ";")
    }

    /// A term without operators at its top. It starts at the current token, and ends at the then current one.
    fn primary(&mut self) -> Parsed<Term> {
        let span = self.token.span;
        let kind = match self.token.kind {
            Kind::Name(name) | Kind::QuotedName(name) if self.lexer.byte(0) == b'(' => {
                return self.compound(name, span);
            }
            Kind::Name(name) | Kind::QuotedName(name) => TermKind::Atom(name),
            Kind::Variable => TermKind::Var(self.variable(span)),
            Kind::Number => return Ok(Term::new(span, std::mem::replace(&mut self.lexer.number, TermKind::Nil))),
            Kind::Text => return Ok(self.text(span)),
            Kind::Open(b'(') => return self.bracketed(b')', |parser| parser.expression(Place::Whole)),
            Kind::Open(b'[') => return self.list(),
            Kind::Open(_) => return self.braces(),
            Kind::QuasiOpen => return self.quasi_quotation(),
            _ => return Err(self.missing_operand()),
        };
        let term = Term::new(span, kind);
        if self.dict_follows() { self.dict(term) } else { Ok(term) }
    }

    fn variable(&mut self, span: Span) -> VarId {
        let (name, fresh) = (Atom::new(self.slice(span)), VarId(self.variables.len() as u32));
        let id = if name.as_str() == "_" { fresh } else { *self.variable_ids.entry(name).or_insert(fresh) };
        if id == fresh {
            self.variables.push(name);
        }
        id
    }

    fn text(&self, span: Span) -> Term {
        let (flags, content) = (self.lexer.flags, self.lexer.content.as_str());
        let list = |element: fn(char) -> TermKind| {
            let nil = Term::new(span, TermKind::Nil);
            content.chars().rev().fold(nil, |tail, c| Term::cons(span, Term::new(span, element(c)), tail))
        };
        match if self.slice(span).starts_with('"') { flags.double_quotes } else { flags.back_quotes } {
            Quotes::String => Term::new(span, TermKind::String(content.into())),
            Quotes::Atom => Term::new(span, TermKind::Atom(Atom::new(content))),
            Quotes::Codes => list(|c| TermKind::Integer((c as u32).into())),
            Quotes::Chars => list(|c| TermKind::Atom(Atom::new(c.encode_utf8(&mut [0; 4])))),
        }
    }

    /// Runs `content` after the current token, an opening bracket, and expects it to stop at `close`.
    #[inline]
    fn bracketed<T>(&mut self, close: u8, content: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.enter()?;
        let result = deep(|| content(self))?;
        if self.token.kind != Kind::Close(close) {
            return Err(self.unbalanced());
        }
        self.brackets.pop();
        Ok(result)
    }

    fn enter(&mut self) -> Parsed<()> {
        if self.brackets.len() >= MAX_DEPTH {
            return Err(SyntaxError::too_deep(self.token.span));
        }
        self.brackets.push(self.token.span);
        self.advance(true)
    }

    /// Calls `item` for each of the comma-separated items, of which there are none if a bracket closes at once.
    #[inline]
    fn separated(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        if matches!(self.token.kind, Kind::Close(_)) {
            return Ok(());
        }
        item(self)?;
        while self.token.kind == Kind::Comma {
            self.advance(true)?;
            item(self)?;
        }
        Ok(())
    }

    fn item(&mut self, place: Place) -> Parsed<()> {
        let term = self.expression(place)?;
        self.items.push(term);
        Ok(())
    }

    fn compound(&mut self, name: Atom, start: Span) -> Parsed<Term> {
        let base = self.items.len();
        self.advance(true)?;
        self.bracketed(b')', |parser| parser.separated(|parser| parser.item(Place::Argument)))?;
        Ok(Term::compound(start.to(self.token.span), name, self.items.drain(base..)))
    }

    fn list(&mut self) -> Parsed<Term> {
        let (open, base) = (self.token.span, self.items.len());
        let tail = self.bracketed(b']', |parser| {
            parser.separated(|parser| parser.item(Place::Element))?;
            if parser.token.kind != Kind::Bar {
                return Ok(Term::new(parser.token.span, TermKind::Nil));
            }
            parser.advance(true)?;
            parser.expression(Place::Element)
        })?;
        let close = self.token.span;
        if self.items.len() == base && self.lexer.byte(0) == b'(' {
            return self.compound(atom!("[]"), open);
        }
        let mut list =
            self.items.drain(base..).rev().fold(tail, |tail, head| Term::cons(head.span.to(close), head, tail));
        list.span = open.to(close);
        Ok(list)
    }

    fn braces(&mut self) -> Parsed<Term> {
        let open = self.token.span;
        let content = self.bracketed(b'}', |parser| match parser.token.kind {
            Kind::Close(_) => Ok(None),
            _ => parser.expression(Place::Whole).map(Some),
        })?;
        let span = open.to(self.token.span);
        match content {
            Some(term) => Ok(Term::compound(span, atom!("{}"), [term])),
            None if self.lexer.byte(0) == b'(' => self.compound(atom!("{}"), open),
            None => Ok(Term::new(span, TermKind::Atom(atom!("{}")))),
        }
    }

    fn dict(&mut self, tag: Term) -> Parsed<Term> {
        let (start, base) = (tag.span, self.items.len());
        self.items.push(tag);
        self.advance(true)?;
        self.bracketed(b'}', |parser| parser.separated(|parser| parser.dict_pair(start)))?;
        let mut keys = rustc_hash::FxHashSet::default();
        if let Some(key) =
            self.items[base + 1..].iter().step_by(2).find(|key| !keys.insert((key.as_atom(), key.as_integer())))
        {
            return Err(SyntaxError::at(key.span, "this key occurs twice in the dict"));
        }
        Ok(Term::new(start.to(self.token.span), TermKind::Dict(self.items.drain(base..).collect())))
    }

    fn dict_pair(&mut self, tag: Span) -> Parsed<()> {
        let key = match self.token.kind {
            Kind::Name(name) | Kind::QuotedName(name) => Term::new(self.token.span, TermKind::Atom(name)),
            Kind::Number | Kind::Open(b'[' | b'{') => self.primary()?,
            _ => return Err(self.not_a_pair(tag)),
        };
        if !matches!(key.kind, TermKind::Atom(_) | TermKind::Integer(_) | TermKind::Nil) {
            return Err(self.not_a_pair(tag));
        }
        self.advance(false)?;
        if self.token.kind != Kind::Name(atom!(":")) {
            return Err(self.not_a_pair(tag));
        }
        self.items.push(key);
        self.advance(true)?;
        self.item(Place::Argument)
    }

    /// Only the quotation's own parser knows what term it stands for, so the text is kept as it is.
    fn quasi_quotation(&mut self) -> Parsed<Term> {
        let open = self.token.span;
        self.enter()?;
        let syntax = deep(|| self.expression(Place::Whole))?;
        if self.token.kind != Kind::QuasiText {
            return Err(SyntaxError::at(open, "a quasi-quotation is written `{|Syntax||Text|}`"));
        }
        self.brackets.pop();
        let inner = Span { start: self.token.span.start + 2, end: self.token.span.end - 2 };
        let text = Term::new(inner, TermKind::String(self.slice(inner).into()));
        Ok(Term::compound(open.to(self.token.span), atom!("$quasi_quotation"), [syntax, text]))
    }
}
