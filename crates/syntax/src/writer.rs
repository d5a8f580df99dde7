//! Turns terms into text that reads back as the same terms.

use std::borrow::Cow;
use std::fmt::Write;

use crate::chars::{Class, class, is_alphanumeric, is_invisible};
use crate::operators::Roles;
use crate::{Atom, Operators, Term, TermKind, deep};

/// The term quoted and without operators, so that it reads back under any operator table. Variables are `_0`, `_1`, ….
pub fn canonical(term: &Term) -> String {
    Writer { operators: None, variables: &[], spaced: false, quoted: true, priority: 1200 }.write(term)
}

/// Writes terms quoted and with operators, as `writeq/1` does.
#[derive(Clone, Copy)]
pub struct Writer<'a> {
    operators: Option<&'a Operators>,
    variables: &'a [Atom],
    spaced: bool,
    quoted: bool,
    priority: u16,
}

impl<'a> Writer<'a> {
    pub fn new(operators: &'a Operators) -> Self {
        Self { operators: Some(operators), variables: &[], spaced: false, quoted: true, priority: 1200 }
    }

    /// The name of each [`crate::VarId`]. Those without one are written `_0`, `_1`, ….
    pub fn variables(self, variables: &'a [Atom]) -> Self {
        Self { variables, ..self }
    }

    /// Puts spaces after commas and around operators of priority 700 and above, as people do.
    pub fn spaced(self, spaced: bool) -> Self {
        Self { spaced, ..self }
    }

    /// Without quotes, the text is that of `write/1` and may not read back.
    pub fn quoted(self, quoted: bool) -> Self {
        Self { quoted, ..self }
    }

    /// Terms above this priority get parentheses. An argument's is 999.
    pub fn priority(self, priority: u16) -> Self {
        Self { priority, ..self }
    }

    pub fn write(&self, term: &Term) -> String {
        let mut output = Output { style: *self, text: String::new(), after_prefix: false };
        output.term(term, self.priority);
        output.text
    }
}

struct Output<'a> {
    style: Writer<'a>,
    text: String,
    /// A bracket or a digit right after a prefix operator would change its meaning.
    after_prefix: bool,
}

impl Output<'_> {
    /// Appends a token, with a space if it would otherwise fuse with the one before.
    fn token(&mut self, token: &str) {
        if let (Some(last), Some(first)) = (self.text.chars().next_back(), token.chars().next()) {
            let fuses = match (class(last), class(first)) {
                (Class::Symbol, Class::Symbol) => true,
                (_, Class::Digit) if self.after_prefix => true,
                _ if matches!(first, '(' | '{') => self.after_prefix || is_alphanumeric(last) || last == '\'',
                _ if first == '\'' => last == '\'' || class(last) == Class::Digit,
                _ => is_alphanumeric(last) && is_alphanumeric(first),
            };
            if fuses && last != ' ' {
                self.text.push(' ');
            }
        }
        self.after_prefix = false;
        self.text.push_str(token);
    }

    fn name<'n>(&self, name: &'n str) -> Cow<'n, str> {
        if self.style.quoted { quote_atom(name) } else { name.into() }
    }

    fn comma(&mut self) {
        self.text.push_str(if self.style.spaced { ", " } else { "," });
    }

    fn term(&mut self, term: &Term, limit: u16) {
        match &term.kind {
            TermKind::Var(var) => match self.style.variables.get(var.0 as usize) {
                Some(name) => self.token(name.as_str()),
                None => self.token(&format!("_{}", var.0)),
            },
            TermKind::Atom(name) => self.token(&self.name(name.as_str())),
            TermKind::Nil => self.token("[]"),
            TermKind::Integer(value) => self.token(&value.to_string()),
            TermKind::BigInteger(value) => self.token(&value.to_string()),
            TermKind::Rational(parts) => self.token(&format!("{}r{}", parts.0, parts.1)),
            TermKind::Float(value) => self.token(&format_float(*value)),
            TermKind::String(text) if !self.style.quoted => self.token(text),
            TermKind::String(text) => self.token(&quote_string(text)),
            TermKind::Compound(..) if term.as_cons().is_some() => deep(|| self.list(term)),
            TermKind::Compound(name, args) => deep(|| self.compound(*name, args, limit)),
            TermKind::Dict(parts) => deep(|| self.dict(parts)),
        }
    }

    fn operand(&mut self, term: &Term, limit: u16) {
        let is_operator = term.as_atom().zip(self.style.operators).is_some_and(|(name, table)| table.is_operator(name));
        self.parenthesised(is_operator, |output| output.term(term, limit));
    }

    fn parenthesised(&mut self, needed: bool, content: impl FnOnce(&mut Self)) {
        if needed {
            self.token("(");
        }
        content(self);
        if needed {
            self.text.push(')');
        }
    }

    fn compound(&mut self, name: Atom, args: &[Term], limit: u16) {
        if let ("{}", [content]) = (name.as_str(), args) {
            self.token("{");
            self.term(content, 1200);
            return self.text.push('}');
        }
        // Next to digits, layout or symbols, the dot of a dict call would be read as something else.
        let table = self.style.operators.filter(|_| name.as_str() != "." || is_dict_call(args));
        let table = table.filter(|_| !matches!(name.as_str(), "[]" | "{}"));
        match (args, table.and_then(|table| table.roles(name)).unwrap_or_default()) {
            ([left, right], Roles { infix: Some(infix), .. }) => {
                self.parenthesised(infix.priority > limit, |output| {
                    output.operand(left, infix.left());
                    output.infix(name.as_str(), infix.priority);
                    output.operand(right, infix.right());
                });
            }
            ([only], Roles { prefix: Some(prefix), .. }) => {
                self.parenthesised(prefix.priority > limit, |output| {
                    output.token(&output.name(name.as_str()));
                    if output.style.spaced && prefix.priority >= 700 {
                        output.text.push(' ');
                    }
                    output.after_prefix = true;
                    output.operand(only, prefix.right());
                });
            }
            ([only], Roles { postfix: Some(postfix), infix: None, .. }) => {
                self.parenthesised(postfix.priority > limit, |output| {
                    output.operand(only, postfix.left());
                    output.token(&output.name(name.as_str()));
                });
            }
            _ => {
                self.token(&if name.as_str() == "[]" { "[]".into() } else { self.name(name.as_str()) });
                self.text.push('(');
                self.arguments(args);
                self.text.push(')');
            }
        }
    }

    fn infix(&mut self, name: &str, priority: u16) {
        let text = if matches!(name, "|" | ".") { name.into() } else { self.name(name) };
        if name == "," {
            self.comma();
        } else if text.starts_with(|c| is_alphanumeric(c) || c == '\'') || self.style.spaced && priority >= 700 {
            self.text.extend([" ", &text, " "]);
        } else {
            self.token(&text);
        }
    }

    fn arguments<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        for (index, term) in terms.into_iter().enumerate() {
            if index > 0 {
                self.comma();
            }
            self.term(term, 999);
        }
    }

    fn list(&mut self, list: &Term) {
        let (items, tail) = list.list_prefix();
        self.token("[");
        self.arguments(items);
        if !matches!(tail.kind, TermKind::Nil) {
            self.text.push('|');
            self.term(tail, 999);
        }
        self.text.push(']');
    }

    fn dict(&mut self, parts: &[Term]) {
        let Some((tag, pairs)) = parts.split_first() else { return };
        match tag.as_atom() {
            Some(name) if !name.as_str().starts_with(is_alphanumeric) => self.token(&quoted(name.as_str(), '\'')),
            _ => self.term(tag, 0),
        }
        self.text.push('{');
        for (index, pair) in pairs.chunks_exact(2).enumerate() {
            if index > 0 {
                self.comma();
            }
            match pair[0].as_atom() {
                Some(key) if key.as_str() == "{}" => self.token("'{}'"),
                _ => self.term(&pair[0], 0),
            }
            self.token(":");
            self.term(&pair[1], 599);
        }
        self.text.push('}');
    }
}

fn is_dict_call(args: &[Term]) -> bool {
    let [receiver, member] = args else { return false };
    let is_word = |name: &str| name.starts_with(|c: char| c.is_ascii_lowercase());
    let is_member = match member.view() {
        Some((name, _)) => is_word(name),
        _ => member.as_var().is_some(),
    };
    is_member && matches!(receiver.kind, TermKind::Var(_) | TermKind::Dict(_))
}

pub(crate) fn needs_quotes(name: &str) -> bool {
    match name.chars().next().map(class) {
        Some(Class::Lower) => !name.chars().all(is_alphanumeric),
        Some(Class::Symbol) => {
            name == "." || name.starts_with("/*") || !name.chars().all(|c| c.is_ascii() && class(c) == Class::Symbol)
        }
        _ => !matches!(name, "!" | ";" | "{}"),
    }
}

/// The atom as it must be written: in quotes if it needs them.
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    if needs_quotes(name) { quoted(name, '\'').into() } else { name.into() }
}

pub fn quote_string(text: &str) -> String {
    quoted(text, '"')
}

fn quoted(text: &str, quote: char) -> String {
    let mut result = String::with_capacity(text.len() + 2);
    result.push(quote);
    for c in text.chars() {
        match c {
            '\n' => result.push_str("\\n"),
            '\t' => result.push_str("\\t"),
            '\r' => result.push_str("\\r"),
            _ if c == quote || c == '\\' => result.extend(['\\', c]),
            _ if c.is_control() || is_invisible(c) => _ = write!(result, "\\x{:X}\\", c as u32),
            _ => result.push(c),
        }
    }
    result.push(quote);
    result
}

/// The shortest text that Prolog reads back as this float.
pub fn format_float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    if value.is_infinite() {
        return format!("{:?}Inf", value.signum());
    }
    let text = format!("{value:?}");
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}
