//! Arithmetic that is passed on as a term where a number is meant.

use horntype_syntax::{Term, TermKind};

use crate::SlipKind;
use crate::sorts::{Key, Sort, Sorts};
use crate::system::{Expression, System};

const GREATEST_DEPTH: u32 = 8;

fn is_number(term: &Term) -> bool {
    matches!(term.kind, TermKind::Integer(_) | TermKind::Float(_))
}

/// Whether it is made of arithmetic functions, numbers and at least one variable.
pub(crate) fn is_arithmetic(term: &Term) -> bool {
    term.as_var().is_none() && is_arithmetic_within(term, GREATEST_DEPTH) && term.variables().next().is_some()
}

fn is_arithmetic_within(term: &Term, depth: u32) -> bool {
    match term.view() {
        Some((
            "+" | "-" | "*" | "/" | "//" | "mod" | "rem" | "**" | "min" | "max" | "<<" | ">>" | "/\\" | "\\/" | "xor",
            args @ [_, _],
        ))
        | Some(("abs" | "sqrt" | "truncate" | "round" | "floor" | "ceiling", args @ [_])) => {
            depth > 0 && args.iter().all(|arg| is_arithmetic_within(arg, depth - 1))
        }
        _ => term.as_var().is_some() || is_number(term),
    }
}

pub(crate) fn find<'p>(system: &System<'p>, solved: &Sorts, out: &mut Vec<crate::Slip<'p>>) {
    for expression in system.expressions.iter().filter(|it| is_unevaluated(it, solved)) {
        let evidence = solved.form(expression.sort, Key::Number).and_then(|number| number.witness.span);
        let kind = SlipKind::Unevaluated { expression: expression.term, result: expression.result };
        out.push(expression.home.slip(kind, evidence.filter(|&span| !expression.term.span.contains(span))));
    }
}

fn is_unevaluated(expression: &Expression<'_>, solved: &Sorts) -> bool {
    let Expression { term, sort, .. } = *expression;
    let has = |sort: Sort, key: Key| solved.form(sort, key).is_some();
    let is_numeric = |sort: Sort| has(sort, Key::Number) || has(sort, Key::Evaluated);
    let is_own = |span: Option<horntype_syntax::Span>| span.is_some_and(|span| term.span.contains(span));
    // Other terms in the same place show that it is meant as data.
    let is_data = solved.forms(sort).any(|form| match form.key {
        Key::Number | Key::Evaluated => false,
        _ => form.witness.repeated || !is_own(form.witness.span),
    });
    let operands = || term.variables().map(|var| Sort(expression.variables + var.0));
    let has_literal = term.subterms().any(is_number);
    let only_computes = !matches!(term.view(), Some(("-" | "/" | "//" | "+", _))) && has_literal;
    let meets_numbers = has(sort, Key::Number) && (has_literal || operands().all(is_numeric));
    let counts = expression.result.is_some() && !has(sort, Key::Evaluated) && has_literal && operands().all(is_numeric);
    let is_open = |sort: Sort| solved.forms(sort).next().is_none() || is_numeric(sort);
    !is_data
        && operands().all(is_open)
        && (meets_numbers || counts || only_computes && expression.result.is_some() && !has(sort, Key::Evaluated))
}
