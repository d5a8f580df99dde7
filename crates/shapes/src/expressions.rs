//! Arithmetic that is passed on as a term where a number is meant.

use horntype_syntax::{Span, Term, TermKind};

use crate::SlipKind;
use crate::sorts::{Form, Key, Sort, Sorts};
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
    let is_own =
        |form: &Form| !form.witness.repeated && form.witness.span.is_some_and(|it: Span| term.span.contains(it));
    let is_numeric = |form: &Form| matches!(form.key, Key::Number | Key::Evaluated);
    let holds_numbers = |sort: Sort| solved.forms(sort).any(is_numeric);
    // Other terms in the same place show that it is meant as data.
    let holds_data = |sort: Sort| solved.forms(sort).any(|form| !is_numeric(form) && !is_own(form));
    let operands = || term.variables().map(|var| Sort(expression.variables + var.0));
    if holds_data(sort) || operands().any(holds_data) {
        return false;
    }
    let has_literal = term.subterms().any(is_number);
    let meets_numbers = solved.form(sort, Key::Number).is_some() && (has_literal || operands().all(holds_numbers));
    // Pairs, indicators and paths use the other operators too.
    let only_computes = term.subterms().filter_map(Term::view).any(|(name, _)| !matches!(name, "-" | "/" | "//"));
    let accumulates = operands().any(|operand| solved.find(operand) == solved.find(sort));
    let computes = has_literal && (only_computes || accumulates || operands().all(holds_numbers));
    meets_numbers || expression.result.is_some() && computes
}
