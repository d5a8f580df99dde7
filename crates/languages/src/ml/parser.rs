//! Source text to the terms of `ml.pl`. Application binds tighter than `+` and `-`; a keyword's form extends as far as it can.

use std::sync::Arc;

use horntype_syntax::{Source, Term};

use crate::tokens::{Kind, Parsed, Syntax, Tokens};
use crate::{node, unplaced};

const SYNTAX: &Syntax = &Syntax {
    keywords: &["if", "then", "else", "let", "letrec", "in", "proc", "iszero"],
    summary: "the forms are `1`, `x`, `E + E`, `E - E`, `iszero E`, `if E then E else E`, `let x = E in E`, \
        `letrec f(x) = E in E`, `proc (x) E` and `E E`",
};

pub fn program(source: &Arc<Source>) -> Parsed {
    let mut tokens = Tokens::new(source, SYNTAX)?;
    let program = expression(&mut tokens)?;
    tokens.finish().map(|()| program)
}

/// `Name-Type`.
pub fn assumption(source: &Arc<Source>) -> Parsed {
    let mut tokens = Tokens::new(source, SYNTAX)?;
    let name = tokens.name()?;
    tokens.expect(":", name.span)?;
    let assumed =
        tokens.arrows("->", &|tokens| matches!(tokens.text(), "int" | "bool").then(|| unplaced(tokens.text(), [])))?;
    tokens.finish().map(|()| unplaced("-", [name, assumed]))
}

fn expression(tokens: &mut Tokens) -> Parsed {
    tokens.nested(|tokens| {
        let start = tokens.span;
        let mut left = application(tokens)?;
        while let (Kind::Fixed, operator @ ("+" | "-")) = (tokens.kind, tokens.text()) {
            tokens.advance()?;
            let right = application(tokens)?;
            left = node(tokens.since(start), if operator == "+" { "add" } else { "sub" }, [left, right]);
        }
        Ok(left)
    })
}

fn application(tokens: &mut Tokens) -> Parsed {
    let start = tokens.span;
    let mut function = operand(tokens)?.ok_or_else(|| tokens.unexpected("an expression"))?;
    while let Some(argument) = operand(tokens)? {
        function = node(tokens.since(start), "app", [function, argument]);
    }
    Ok(function)
}

/// Each form has a function of its own, so that a deep program pays for only that form's stack frame.
fn operand(tokens: &mut Tokens) -> Parsed<Option<Term>> {
    let form: fn(&mut Tokens) -> Parsed = match (tokens.kind, tokens.text()) {
        (Kind::Integer, _) => |tokens| Ok(node(tokens.span, "num", [tokens.integer(1)?])),
        (Kind::Name, _) => |tokens| Ok(node(tokens.span, "var", [tokens.name()?])),
        (Kind::Real, _) => |tokens| Err(tokens.fault(tokens.span, "this language has only integers")),
        (Kind::Fixed, "(") => |tokens| tokens.parenthesised(expression),
        (Kind::Fixed, "if") => |tokens| tokens.conditional(expression),
        (Kind::Fixed, "iszero") => iszero,
        (Kind::Fixed, "proc") => procedure,
        (Kind::Fixed, "let" | "letrec") => definition,
        _ => return Ok(None),
    };
    form(tokens).map(Some)
}

fn iszero(tokens: &mut Tokens) -> Parsed {
    let start = tokens.advance()?;
    expression(tokens).map(|operand| node(tokens.since(start), "iszero", [operand]))
}

fn procedure(tokens: &mut Tokens) -> Parsed {
    let start = tokens.advance()?;
    let parameter = tokens.parenthesised(Tokens::name)?;
    expression(tokens).map(|body| node(tokens.since(start), "proc", [parameter, body]))
}

fn definition(tokens: &mut Tokens) -> Parsed {
    let (is_recursive, start) = (tokens.is("letrec"), tokens.advance()?);
    let name = tokens.name()?;
    let parameter = is_recursive.then(|| tokens.parenthesised(Tokens::name)).transpose()?;
    tokens.expect("=", start)?;
    let value = expression(tokens)?;
    tokens.expect("in", start)?;
    let body = expression(tokens)?;
    Ok(match parameter {
        Some(parameter) => node(tokens.since(start), "letrec", [name, parameter, value, body]),
        None => node(tokens.since(start), "let", [name, value, body]),
    })
}
