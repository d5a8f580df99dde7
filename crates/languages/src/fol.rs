//! FOL, a first-order language of one-argument functions, and the signs that its programs can give.

use std::fmt;
use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_rules::{Constraint, Goal, Rules};
use horntype_syntax::{Source, Term};

use crate::tokens::{Kind, Parsed, Syntax, Tokens};
use crate::{Fault, Limits, error, goal, list, node, span_of, unbound_variable, unplaced};

pub const RULES: &str = include_str!("../rules/fol_signs.pl");

const SYNTAX: &Syntax = &Syntax {
    keywords: &["if", "then", "else"],
    summary: "a program is definitions `f(x) = E;` and then one expression: `1`, `-1`, `x`, `E + E`, `E * E`, \
        `if E then E else E` or `f(E)`",
};

/// A set of signs. It is empty for a program that never ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

/// Such as `{-, 0}`.
impl fmt::Display for Signs {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = [(self.negative, "-"), (self.zero, "0"), (self.positive, "+")];
        let names: Vec<&str> = members.into_iter().filter_map(|(is_member, name)| is_member.then_some(name)).collect();
        write!(out, "{{{}}}", names.join(", "))
    }
}

/// The signs that the program's last expression can have.
pub fn signs(source: &Arc<Source>, limits: Limits) -> Result<Signs, Fault> {
    let (functions, main) = parse(source)?;
    let goal = goal_of(source, functions.clone(), main);
    let outcome = limits.query(&Rules::parse("fol_signs.pl", RULES)?, &goal).solve()?;
    let Some(answer) = outcome.answer else {
        return Err(explain(source, &functions, &outcome.conflicts[0].constraints[0]).into());
    };
    let has = |index: usize| answer.bindings[0].1.children().get(index).and_then(Term::as_integer) == Some(1);
    Ok(Signs { negative: has(0), zero: has(1), positive: has(2) })
}

/// The program as a goal file for [`RULES`].
pub fn goal_text(source: &Arc<Source>) -> Result<String, Fault> {
    parse(source).map(|(functions, main)| goal_of(source, functions, main).to_string())
}

fn goal_of(source: &Arc<Source>, functions: Vec<Term>, main: Term) -> Goal {
    goal(source, [unplaced("p", [list(functions), main])])
}

/// The rules fail only on a name that is missing or defined twice.
fn explain(source: &Arc<Source>, functions: &[Term], failed: &Constraint) -> Diagnostic {
    let subject = failed.subject.as_ref().and_then(Term::view);
    let name = subject.and_then(|(_, parts)| parts.first()?.as_atom());
    let shown = name.map_or("", |name| name.as_str());
    unbound_variable(source, failed).unwrap_or_else(|| match subject {
        Some(("func", _)) => {
            let first = functions.iter().find(|function| function.children()[0].as_atom() == name);
            let twice = error("duplicate-function", source, span_of(failed), format!("`{shown}` is defined twice"));
            first.into_iter().fold(twice, |twice, first| twice.related(source, first.span, "first defined here"))
        }
        _ => error("unknown-function", source, span_of(failed), format!("there is no function `{shown}`")),
    })
}

/// The definitions and the last expression.
fn parse(source: &Arc<Source>) -> Parsed<(Vec<Term>, Term)> {
    let (mut tokens, mut functions) = (Tokens::new(source, SYNTAX)?, Vec::new());
    loop {
        let head = expression(&mut tokens)?;
        if !tokens.is("=") {
            tokens.accept(";")?;
            return tokens.finish().map(|()| (functions, head));
        }
        let parameter = head.children().get(1).and_then(Term::view);
        let (Some(("call", [name, _])), Some(("var", [parameter]))) = (head.view(), parameter) else {
            return Err(tokens.fault(head.span, "a definition begins like `f(x) =`"));
        };
        let equals = tokens.advance()?;
        functions.push(node(head.span, "func", [name.clone(), parameter.clone(), expression(&mut tokens)?]));
        tokens.expect(";", equals)?;
    }
}

fn expression(tokens: &mut Tokens) -> Parsed {
    tokens.nested(|tokens| tokens.arithmetic(operand))
}

fn operand(tokens: &mut Tokens) -> Parsed {
    let start = tokens.span;
    let sign = if tokens.accept("-")? { -1 } else { 1 };
    match (tokens.kind, tokens.text()) {
        (Kind::Integer, _) => tokens.integer(sign).map(|number| node(tokens.since(start), "num", [number])),
        _ if sign < 0 => Err(tokens.unexpected("an integer")),
        (Kind::Fixed, "if") => tokens.conditional(expression),
        (Kind::Fixed, "(") => tokens.parenthesised(expression),
        (Kind::Name, _) => match (tokens.name()?, tokens.is("(")) {
            (name, true) => {
                tokens.parenthesised(expression).map(|argument| node(tokens.since(start), "call", [name, argument]))
            }
            (name, false) => Ok(node(start, "var", [name])),
        },
        _ => Err(tokens.unexpected("an expression")),
    }
}
