//! `comma-for-bar`, `extra-brackets`, `swapped-arguments`, `misspelt-functor`, `wrong-functor-arity` and
//! `unevaluated-expression`: what the shapes of terms give away.

use horntype_diagnostics::{Diagnostic, counted};
use horntype_program::{Clause, PredId};
use horntype_shapes::{Slip, SlipKind, slips};
use horntype_syntax::{Atom, Span, Term, quote_atom};

use crate::context::Context;

pub(super) fn check(context: &mut Context<'_>, members: &[PredId]) {
    let errors = context.findings().len();
    for slip in slips(context.program, context.success, context.file, members) {
        if !context.is_reportable(slip.predicate, slip.clause) {
            continue;
        }
        let Some(found) = word(context, &slip) else { continue };
        match context.finding_within(slip.clause, slip.clause.span).filter(|&at| at < errors) {
            None => context.report(found),
            // The slip is the likely cause of an error in its clause, so it becomes that error's help.
            Some(at) => {
                let error = &mut context.findings()[at];
                if error.help.is_none() && !matches!(slip.kind, SlipKind::NumberForList { .. }) {
                    (error.help, error.fix) = (found.help, found.fix);
                }
            }
        }
    }
}

/// The warning for two arguments of `name`, with the fix that exchanges them.
pub(super) fn swapped_arguments(
    context: &Context<'_>,
    clause: &Clause,
    name: Atom,
    [first, second]: [&Term; 2],
) -> Diagnostic {
    let (source, span) = (context.source(clause), first.span.to(second.span));
    let message = format!("these arguments of `{}` seem to be in each other's places", quote_atom(name.as_str()));
    let swapped = format!("{}, {}", source.slice(second.span), source.slice(first.span));
    context.warning("swapped-arguments", clause, span, message).fix(span, swapped)
}

fn word(context: &Context<'_>, slip: &Slip<'_>) -> Option<Diagnostic> {
    let source = context.source(slip.clause);
    let text = |term: &Term| source.slice(term.span);
    let quote = |term: &Term| context.quote(slip.clause, term.span);
    let warning = |rule, span, message: String| context.warning(rule, slip.clause, span, message);
    let (found, evidence) = match slip.kind {
        SlipKind::CommaForBar { list } => {
            let items = list.list_prefix().0;
            let [.., before, last] = items[..] else { return None };
            let between = Span { start: before.span.end, end: last.span.start };
            let found = warning(
                "comma-for-bar",
                list.span,
                format!("`{}` is a list, but stands here as an item of one", text(last)),
            );
            let found =
                found.help(format!("to make it the rest of the list, write `|` for the comma before `{}`", text(last)));
            (
                if source.slice(between).trim() == "," { found.fix(between, "|") } else { found },
                "compare with this list".into(),
            )
        }
        SlipKind::ExtraBrackets { list } => {
            let item = text(list.as_cons()?.0);
            let found = warning(
                "extra-brackets",
                list.span,
                format!("`{item}` seems to be meant here, not a list that holds it"),
            );
            (
                found.help(format!("did you mean `{item}`, without brackets?")).fix(list.span, item),
                "compare with this".into(),
            )
        }
        SlipKind::Swapped { name, first, second } => {
            let help = quote(first)
                .zip(quote(second))
                .map_or("change their order".into(), |_| format!("did you mean `{}, {}`?", text(second), text(first)));
            (swapped_arguments(context, slip.clause, name, [first, second]).help(help), "compare with this".into())
        }
        SlipKind::Misspelt { term, meant } => {
            let name = term.as_callable()?.0.as_str();
            let span = Span::new(term.span.start as usize, term.span.start as usize + name.len());
            let found =
                warning("misspelt-functor", term.span, format!("`{name}` occurs nowhere else, but `{meant}` does"));
            let found = found.help(format!("did you mean `{meant}`?"));
            (
                if source.slice(span) == name { found.fix(span, meant.as_str()) } else { found },
                format!("`{meant}` is used here"),
            )
        }
        SlipKind::WrongArity { term, meant } => {
            let (name, args) = term.as_callable()?;
            let message = format!("`{name}` has {} here, and {meant} everywhere else", counted(args.len(), "argument"));
            let found = warning("wrong-functor-arity", term.span, message);
            (found.help(format!("did you mean `{name}/{meant}`?")), format!("with {}", counted(meant, "argument")))
        }
        SlipKind::NumberForList { name, term } => {
            let message = format!("`{name}` needs a list, but `{}` is a number", text(term));
            (
                warning("unlikely-argument-type", term.span, message).help("to make a list of it, put it in brackets"),
                String::new(),
            )
        }
        SlipKind::Unevaluated { expression, result } => {
            let shown = quote(expression).unwrap_or_else(|| "this expression".into());
            let found = warning(
                "unevaluated-expression",
                expression.span,
                format!("{shown} stays a term here, where a number seems to be meant"),
            );
            let between = result.map(|it| Span { start: it.span.end, end: expression.span.start });
            let found = match between.filter(|&span| source.slice(span).trim() == "=") {
                Some(span) => found.help("write `is` for `=` to compute it").fix(span, " is "),
                None => found.help("compute it first with `is`, and pass the result"),
            };
            (found, "compare with this number".into())
        }
    };
    Some(match slip.evidence.filter(|&span| slip.clause.file == Some(context.file) && !found.span.contains(span)) {
        Some(span) => found.related(source, span, evidence),
        None => found,
    })
}
