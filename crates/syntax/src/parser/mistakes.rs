//! Says, when the parser is stuck, which slip most likely led there.

use super::Parser;
use super::expression::{Operand, Waiting};
use crate::error::excerpt;
use crate::lexer::{Kind, Token};
use crate::{OpType, Span, SyntaxError, quote_atom};

type Mistake = Box<SyntaxError>;

fn closer(open: &str) -> &'static str {
    match open {
        "(" => ")",
        "[" => "]",
        "{" => "}",
        _ => "|}",
    }
}

impl Parser<'_> {
    fn shown(&self, token: Token) -> String {
        match token.kind {
            Kind::FullStop => "the full stop".into(),
            Kind::EndOfText => "the end of the text".into(),
            _ => format!("`{}`", excerpt(self.slice(token.span))),
        }
    }

    fn starts_line(&self, span: Span) -> bool {
        self.lexer.text[..span.start as usize].ends_with('\n')
    }

    pub fn missing_full_stop(&self) -> Mistake {
        SyntaxError::at(self.previous.span, format!("missing full stop after {}", self.shown(self.previous)))
            .with_help("every clause ends with `.`")
    }

    /// The current token ends a term, but not in the way that the innermost bracket needs.
    pub(super) fn unbalanced(&self) -> Mistake {
        let (span, found) = (self.token.span, self.shown(self.token));
        let open = self.brackets.last().map(|&open| (open, self.slice(open)));
        match (self.token.kind, open) {
            (Kind::QuasiText, _) => SyntaxError::at(Span { end: span.start + 2, ..span }, "`||` is not an operator")
                .with_help("\"or\" is written `;`"),
            (_, None) => SyntaxError::at(span, format!("this {found} closes nothing"))
                .with_help("remove it, or add the opening bracket"),
            (Kind::Comma | Kind::Bar, _) => SyntaxError::at(span, format!("expected `]`, found {found}"))
                .with_help("only one term follows the `|` of a list, as in `[A, B|Rest]`"),
            (Kind::Close(_), Some((_, open))) => {
                SyntaxError::at(span, format!("expected `{}` to close the `{open}`, found {found}", closer(open)))
            }
            (_, Some((span, open))) => SyntaxError::at(span, format!("this `{open}` is never closed"))
                .with_help(format!("a `{}` is missing before {found}", closer(open))),
        }
    }

    /// The current token cannot start a term.
    pub(super) fn missing_operand(&self) -> Mistake {
        let (before, found) = (self.shown(self.previous), self.shown(self.token));
        match (self.previous.kind, self.token.kind) {
            (_, Kind::QuasiText) | (Kind::Open(_), Kind::FullStop | Kind::EndOfText) => self.unbalanced(),
            (Kind::FullStop, _) => SyntaxError::at(self.token.span, format!("expected a term, found {found}")),
            (Kind::Name(name), Kind::Comma | Kind::Bar) if self.operators.prefix(name).is_some() => {
                self.operator_as_atom(self.previous)
            }
            (Kind::Comma, _) => {
                SyntaxError::at(self.previous.span, format!("expected a term after `,`, found {found}"))
                    .with_help("remove the comma, or add what should follow it")
            }
            _ => SyntaxError::at(self.token.span, format!("expected a term after {before}, found {found}")),
        }
    }

    fn operator_as_atom(&self, token: Token) -> Mistake {
        let name = excerpt(self.slice(token.span));
        SyntaxError::at(token.span, format!("`{name}` is a prefix operator, so it cannot stand here as an atom"))
            .with_help(format!("write `({name})`"))
    }

    /// The current token follows a whole term, and is no infix or postfix operator.
    pub(super) fn missing_operator(&mut self) -> Mistake {
        let (previous, token) = (self.previous, self.token);
        let starts_clause = matches!(token.kind, Kind::Name(_) | Kind::QuotedName(_)) && self.starts_line(token.span);
        if starts_clause && self.brackets.is_empty() {
            self.resume_at = Some(token.span.start as usize);
            return self.missing_full_stop();
        }
        if let Some(mistake) = self.misplaced_bracket().or_else(|| self.misread_operator()) {
            return mistake;
        }
        let (before, found) = (self.shown(previous), self.shown(token));
        let between = self.slice(Span { start: previous.span.end, end: token.span.start });
        if between.contains('\n') {
            let or_stop = if self.brackets.is_empty() { "full stop" } else { "closing bracket" };
            return SyntaxError::at(previous.span, format!("missing comma or {or_stop} after {before}"));
        }
        let error = SyntaxError::at(token.span, format!("missing comma or operator between {before} and {found}"));
        match (previous.kind, token.kind) {
            (Kind::Number, Kind::Name(_) | Kind::Variable) if between.is_empty() => {
                error.with_help("a name that starts with a digit needs quotes, and a product needs `*`")
            }
            (Kind::Name(name), _) if matches!(name.as_str(), "not" | "if") => error.with_help(format!(
                "`{name}` is not an operator: write {}",
                match name.as_str() {
                    "not" => "`\\+ Goal`",
                    _ => "`( If -> Then ; Else )`",
                }
            )),
            (Kind::Name(_), Kind::Name(_) | Kind::Variable) if !between.is_empty() => {
                error.with_help("an atom with spaces needs quotes, and an operator needs `op/3` or its library")
            }
            _ => error,
        }
    }

    fn misplaced_bracket(&self) -> Option<Mistake> {
        let (previous, token) = (self.previous, self.token);
        let (name, gap) =
            (excerpt(self.slice(previous.span)), Span { start: previous.span.end, end: token.span.start });
        match (previous.kind, token.kind) {
            (Kind::Name(atom) | Kind::QuotedName(atom), Kind::Open(b'('))
                if !self.slice(gap).contains('\n') && !self.operators.is_operator(atom) =>
            {
                let message = format!("no space may stand between `{name}` and its `(`");
                Some(SyntaxError::at(previous.span.to(token.span), message).with_help(format!("write `{name}(`")))
            }
            (Kind::Variable, Kind::Open(b'(')) if gap.start == gap.end => {
                let message = format!("`{name}` is a variable, so it cannot take arguments");
                let help = format!("start the name with a lowercase letter, or write `call({name}, …)`");
                Some(SyntaxError::at(previous.span, message).with_help(help))
            }
            _ => None,
        }
    }

    fn misread_operator(&self) -> Option<Mistake> {
        for token in [self.previous, self.token] {
            if matches!(token.kind, Kind::Name(name) if name.as_str().contains(['‘', '’', '“', '”'])) {
                return Some(SyntaxError::at(token.span, "curly quotes do not quote").with_help("use `'` or `\"`"));
            }
        }
        // In `table/2`, the `/` was taken for the operand of `table`.
        if let (Kind::Name(name), Some(last)) = (self.previous.kind, self.waiting.last())
            && self.operators.infix(name).is_some()
            && matches!(last.operator.kind, OpType::Fx | OpType::Fy)
            && self.slice(Span { start: last.span.end, end: self.previous.span.start }).trim().is_empty()
        {
            return Some(self.operator_as_atom(Token { kind: Kind::Name(last.name), span: last.span }));
        }
        let Kind::Name(name) = self.token.kind else { return None };
        let name = name.as_str();
        let help = match name {
            "<=" => "\"at most\" is written `=<`".into(),
            "!" if self.lexer.byte(0) == b'=' => "\"not equal\" is written `\\=`, or `=\\=` for numbers".into(),
            "<>" | "/=" | "=/=" => "\"not equal\" is written `\\=`, or `=\\=` for numbers".into(),
            "&" | "&&" | "and" => "\"and\" is written `,`".into(),
            "or" => "\"or\" is written `;`".into(),
            "<-" => "\"if\" is written `:-`".into(),
            "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "#<==>" | "#==>" | "in" | "ins" | ".." => {
                "it comes with `:- use_module(library(clpfd)).`".into()
            }
            _ if name.contains("/*") => "put a space before the comment".into(),
            _ if name.starts_with(|c: char| c.is_alphabetic() || c == '!') => return None,
            _ => match self.two_operators(name) {
                Some((first, second)) => format!("put a space between `{first}` and `{second}`"),
                None => "declare it with `op/3`, or load the library that does".into(),
            },
        };
        let message = format!("`{}` is not an infix operator", excerpt(&quote_atom(name)));
        Some(SyntaxError::at(self.token.span, message).with_help(help))
    }

    /// Splits a name like `=-` into an infix and a prefix operator.
    fn two_operators(&self, name: &'static str) -> Option<(&'static str, &'static str)> {
        (1..name.len().min(5)).filter_map(|at| name.split_at_checked(at)).find(|(first, second)| {
            self.operators.infix(crate::Atom::new(first)).is_some()
                && self.operators.prefix(crate::Atom::new(second)).is_some()
        })
    }

    pub(super) fn priority_clash(&self, outer: &Waiting, operand: &Operand) -> Mistake {
        let (name, inner) = (excerpt(self.slice(outer.span)), excerpt(self.slice(operand.operator)));
        let (first, second) = (outer.span.min(operand.operator), outer.span.max(operand.operator));
        let is_neck = |span| matches!(self.slice(span), ":-" | "-->" | "=>");
        if self.brackets.is_empty() && is_neck(first) && is_neck(second) {
            return SyntaxError::at(second, format!("a second `{}` in one clause", self.slice(second)))
                .with_help("the clause before this one must end with a full stop");
        }
        let message = format!("operator priority clash: `{inner}` needs parentheses to be an operand of `{name}`");
        SyntaxError::at(operand.operator, message)
            .with_help(format!("write `({})`", excerpt(self.slice(operand.outer))))
    }

    pub(super) fn not_a_pair(&self, tag: Span) -> Mistake {
        let help = format!("if this is no dict, put a space between `{}` and `{{`", excerpt(self.slice(tag)));
        SyntaxError::at(self.token.span, "a dict holds `Key: Value` pairs, each key an atom or a small integer")
            .with_help(help)
    }
}
