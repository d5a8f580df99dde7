//! Words a conflict among the equations of `ml.pl` as a type error.

use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_rules::{Cause, Conflict, Constraint};
use horntype_syntax::{Source, Term};

use crate::types::TypePrinter;
use crate::{error, span_of, unbound_variable};

/// How many uses are marked on the way round an infinite type.
const MAX_MARKED: usize = 3;

/// The type that a constraint finds for its expression, and the type that the context expects.
fn sides(constraint: &Constraint) -> Option<[&Term; 2]> {
    match constraint.solved.view()? {
        ("has_type", [expected, found]) => Some([found, expected]),
        (_, [.., found, expected]) => Some([found, expected]),
        _ => None,
    }
}

pub fn diagnose(source: &Arc<Source>, conflict: &Conflict) -> Diagnostic {
    let (constraints, mut printer) = (&conflict.constraints, TypePrinter::default());
    let last = &constraints[constraints.len() - 1];
    let (None, Some(both)) = (unbound_variable(source, last), sides(last)) else {
        let unknown = || error("type-mismatch", source, span_of(last), "this expression has no type");
        let diagnostic = unbound_variable(source, last).unwrap_or_else(unknown);
        return match source.slice(diagnostic.span) {
            "true" | "false" => diagnostic.help("this language writes `iszero 0` for true and `iszero 1` for false"),
            _ => diagnostic,
        };
    };
    // Each use to mark, and whether it is the context that speaks there.
    let is_use = |constraint: &Constraint| matches!(constraint.goal.view(), Some(("used_as", _)));
    let (rule, message, marked): (_, _, Vec<(&Constraint, bool)>) = match &conflict.cause {
        Cause::Infinite { variable, term } => {
            let message =
                format!("this needs the infinite type `{} = {}`", printer.brief(variable), printer.brief(term));
            let structural =
                constraints.iter().filter(|one| one.goal.children().iter().any(|side| !side.children().is_empty()));
            ("infinite-type", message, structural.take(MAX_MARKED).map(|one| (one, is_use(one))).collect())
        }
        Cause::Clash(origins) => {
            let [a, b] = origins.each_ref().map(|origin| printer.brief(&origin.term));
            let marked = origins.iter().map(|origin| {
                let constraint = &constraints[origin.constraint];
                (constraint, is_use(constraint) && origin.argument == 1)
            });
            ("type-mismatch", format!("`{a}` and `{b}` do not match"), marked.collect())
        }
        _ => ("type-mismatch", "these types do not match".to_owned(), Vec::new()),
    };
    let [found, expected] = both.map(|side| printer.brief(side));
    let mut diagnostic =
        error(rule, source, span_of(last), message).label(format!("expected `{expected}`, found `{found}`"));
    for (constraint, is_context) in marked {
        let span = span_of(constraint);
        if let Some(sides) = sides(constraint)
            .filter(|_| span != diagnostic.span && diagnostic.related.iter().all(|other| other.span != span))
        {
            let shown = printer.brief(sides[usize::from(is_context)]);
            diagnostic = diagnostic.related(
                source,
                span,
                format!("this {} `{shown}`", if is_context { "is used as" } else { "has type" }),
            );
        }
    }
    diagnostic
}
