//! The lambda calculus with `int` as a subtype of `real`.

use std::cell::Cell;
use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_rules::{Cause, Conflict, Constraint, Goal, Rules};
use horntype_syntax::{Source, Term, TermKind};

use crate::tokens::{Kind, Parsed, Syntax, Tokens};
use crate::types::TypePrinter;
use crate::{Fault, Limits, error, goal, node, span_of, unbound_variable, unplaced, variable};

const SYNTAX: &Syntax = &Syntax {
    keywords: &["if", "then", "else", "_"],
    summary: "the forms are `1`, `0.5`, `x`, `E + E`, `E * E`, `if E then E else E`, `\\x. E`, `\\x: int -> real. E` and `E E`",
};

/// How many constraints at each end of a conflict are marked in the source.
const MARKED: usize = 3;

/// What a type that is left out may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    /// `int` or `real`.
    Base,
    /// Any type.
    Full,
}

/// The rule file, with what it includes written out.
pub fn rules(inference: Inference) -> String {
    let own = match inference {
        Inference::Base => include_str!("../rules/lambda_sub_base.pl"),
        Inference::Full => include_str!("../rules/lambda_sub_full.pl"),
    };
    own.replace(":- include(lambda_sub).", include_str!("../rules/lambda_sub.pl").trim_end())
}

/// The program as a goal file for [`rules`].
pub fn goal_text(source: &Arc<Source>, inference: Inference) -> Result<String, Fault> {
    Ok(parse(source, inference)?.to_string())
}

fn parse(source: &Arc<Source>, inference: Inference) -> Parsed<Goal> {
    let (parser, mut tokens) = (Parser { inference, variables: Cell::new(0) }, Tokens::new(source, SYNTAX)?);
    let expression = parser.expression(&mut tokens)?;
    tokens.finish().map(|()| goal(source, [expression]))
}

/// The program's type with the least base types, and the constraints on its variables.
pub fn infer(source: &Arc<Source>, inference: Inference, limits: Limits) -> Result<String, Fault> {
    let (rules, goal) = (Rules::parse("lambda_sub.pl", &rules(inference))?, parse(source, inference)?);
    let outcome = limits.query(&rules, &goal).solve()?;
    let Some(answer) = outcome.answer else { return Err(explain(source, &outcome.conflicts[0], inference).into()) };
    let mut printer = TypePrinter::default();
    let mut text = printer.full(&answer.bindings[0].1);
    for (index, constraint) in answer.remaining.iter().enumerate() {
        let [lower, upper] = [0, 1].map(|side| printer.brief(&constraint.children()[side]));
        text += &format!("{} {lower} <= {upper}", if index == 0 { " with" } else { "," });
    }
    Ok(text)
}

fn explain(source: &Arc<Source>, conflict: &Conflict, inference: Inference) -> Diagnostic {
    let (constraints, mut printer) = (&conflict.constraints, TypePrinter::default());
    let last = &constraints[constraints.len() - 1];
    if let Some(unbound) = unbound_variable(source, last) {
        return unbound;
    }
    let mut label = |constraint: &Constraint| {
        let [found, expected] = constraint.goal.children() else { return String::new() };
        if [found, expected].iter().all(|side| matches!(side.view(), Some(("func", _)))) {
            return "the value passes through this function".to_owned();
        }
        let mut describe = |side: &Term| match side.view() {
            Some(("func", _)) => Some(format!("a function `{}`", printer.brief(side))),
            Some(("base", [inner])) if inner.as_var().is_some() => Some("a number".to_owned()),
            Some(_) => Some(format!("`{}`", printer.brief(side))),
            None => None,
        };
        match (describe(found), describe(expected)) {
            (Some(found), Some(expected)) => format!("this is {found}, used as {expected}"),
            (Some(found), None) => format!("this is {found}"),
            (None, Some(expected)) => format!("this is used as {expected}"),
            (None, None) => "the value passes through here".to_owned(),
        }
    };
    let (rule, message) = match conflict.cause {
        Cause::Unsatisfiable => ("type-mismatch", "a `real` is used where only an `int` will do"),
        Cause::InfiniteShape => ("infinite-type", "this needs a type that contains itself"),
        _ => ("type-mismatch", "a function and a number are used for each other"),
    };
    let mut diagnostic = error(rule, source, span_of(last), message).label(label(last));
    let others = &constraints[..constraints.len() - 1];
    for (index, constraint) in others.iter().enumerate() {
        if (index < MARKED || index + MARKED >= others.len()) && span_of(constraint) != span_of(last) {
            diagnostic = diagnostic.related(source, span_of(constraint), label(constraint));
        }
    }
    if inference == Inference::Base && matches!(conflict.cause, Cause::Failed) {
        diagnostic = diagnostic
            .help("under base inference a parameter is a number, unless its type is given, as in `f: _ -> _`");
    }
    diagnostic
}

struct Parser {
    inference: Inference,
    /// How many types were left out. Variable 0 is the result.
    variables: Cell<u32>,
}

impl Parser {
    fn expression(&self, tokens: &mut Tokens) -> Parsed {
        tokens.nested(|tokens| tokens.arithmetic(|tokens| self.application(tokens)))
    }

    fn application(&self, tokens: &mut Tokens) -> Parsed {
        let start = tokens.span;
        let mut function = self.operand(tokens)?.ok_or_else(|| tokens.unexpected("an expression"))?;
        while let Some(argument) = self.operand(tokens)? {
            function = node(tokens.since(start), "apply", [function, argument]);
        }
        Ok(function)
    }

    fn operand(&self, tokens: &mut Tokens) -> Parsed<Option<Term>> {
        let start = tokens.span;
        Ok(Some(match (tokens.kind, tokens.text()) {
            (Kind::Integer, _) => node(start, "int", [tokens.integer(1)?]),
            (Kind::Real, text) => {
                node(tokens.advance()?, "real", [Term::new(start, TermKind::Float(text.parse().unwrap_or(0.0)))])
            }
            (Kind::Name, _) => node(start, "var", [tokens.name()?]),
            (Kind::Fixed, "(") => tokens.parenthesised(|tokens| self.expression(tokens))?,
            (Kind::Fixed, "if") => tokens.conditional(|tokens| self.expression(tokens))?,
            (Kind::Fixed, "\\" | "λ") => {
                tokens.advance()?;
                let name = tokens.name()?;
                let annotation = if tokens.accept(":")? { self.annotation(tokens)? } else { self.unknown() };
                tokens.expect(".", start)?;
                let body = self.expression(tokens)?;
                node(tokens.since(start), "lambda", [name, annotation, body])
            }
            _ => return Ok(None),
        }))
    }

    fn unknown(&self) -> Term {
        self.variables.set(self.variables.get() + 1);
        let unknown = variable(self.variables.get());
        if self.inference == Inference::Base { unplaced("base", [unknown]) } else { unknown }
    }

    fn annotation(&self, tokens: &mut Tokens) -> Parsed {
        tokens.arrows("func", &|tokens| match tokens.text() {
            "_" => Some(self.unknown()),
            name @ ("int" | "real") => Some(unplaced("base", [unplaced(name, [])])),
            _ => None,
        })
    }
}
