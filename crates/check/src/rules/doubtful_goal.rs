//! `only-empty-list`, `cyclic-unification`, `unlikely-argument-type`, and `doc-mismatch` for callers.

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_flow::{Doubt, Doubted, Exploration};
use horntype_program::{Call, Callee, GoalKind, Origin};
use horntype_success::specified_type;
use horntype_types::{Kinds, Ty};

use crate::context::Context;
use crate::mismatch::Mismatch;

pub(super) fn check<'p>(context: &mut Context<'p>, explored: &Exploration<'p>) {
    for doubted in &explored.doubted {
        let Doubted { predicate, clause, goal, .. } = *doubted;
        if !context.is_reportable(predicate, clause) || context.finding_within(clause, goal.span).is_some() {
            continue;
        }
        let found = match &goal.kind {
            GoalKind::Call(call) => about_call(context, doubted, call),
            _ => Some(cyclic(context, doubted)),
        };
        found.into_iter().for_each(|found| context.report(found));
    }
}

fn cyclic(context: &Context<'_>, doubted: &Doubted<'_>) -> Diagnostic {
    let message = "this unification succeeds only by making a cyclic term";
    let found = context.warning("cyclic-unification", doubted.clause, doubted.goal.span, message);
    found
        .label("a variable is unified with a term that holds it")
        .help("a variable keeps its value; give the new value a new name")
}

fn about_call<'p>(context: &Context<'p>, doubted: &Doubted<'p>, call: &'p Call) -> Option<Diagnostic> {
    let Doubted { clause, goal, .. } = *doubted;
    let callee = context.callee_name(call);
    let describe = |ty| context.names.describe(ty);
    let span_of = |at: usize| Some(call.args[at].span).filter(|&span| goal.span.contains(span)).unwrap_or(goal.span);
    Some(match doubted.doubt {
        Doubt::Cyclic => cyclic(context, doubted),
        Doubt::OnlyEmptyList { argument, found, expected } => {
            let message = format!("this call to {callee} can succeed only on the empty list");
            let items = |ty: Ty| ty.cell().map(|(item, _)| item);
            let label = match (items(found), items(expected)) {
                (Some(has), Some(wants)) if !has.overlaps(wants) => {
                    let mismatch = Mismatch::new(argument, &call.args[argument], has, wants);
                    format!("expected {} in the items, found {}", describe(mismatch.expected), describe(mismatch.found))
                }
                _ if maps_closure(context, call) => "the goal that it calls for each item cannot succeed".into(),
                _ => format!("expected {}, found {}", describe(expected), describe(found)),
            };
            context.warning("only-empty-list", clause, span_of(argument), message).label(label)
        }
        Doubt::FloatForInteger { operand, function } => {
            let (rule, severity) = match doubted.unconditional {
                true => ("wrong-argument-type", Severity::Error),
                false => ("unlikely-argument-type", Severity::Warning),
            };
            let message = format!("`{function}` takes integers, and this is a float");
            context
                .diagnostic(rule, severity, clause, operand.span, message)
                .help("`round/1` and `truncate/1` make an integer of it")
        }
        Doubt::ComparesNothing => {
            let message = format!("this call to {callee} can succeed only on lists too short to sort");
            let label = "for these items, this never gives `<`, `=` or `>` as its first argument";
            context.warning("only-empty-list", clause, span_of(0), message).label(label)
        }
        Doubt::KeepsNothing { found } => {
            let message = format!("this call to {callee} can give only the empty list");
            let label = format!("each item is {}, and none can pass this test", describe(found));
            context.warning("only-empty-list", clause, span_of(0), message).label(label)
        }
        Doubt::NoNumber { variable, found, is_item } => {
            let name = clause.variables[variable.as_var()?.0 as usize]?;
            let message = match is_item {
                true => format!("{callee} needs numbers, but each item of `{name}` is {}", describe(found)),
                false => format!("{callee} needs a number, but `{name}` is {}", describe(found)),
            };
            let warning = context.warning("unlikely-argument-type", clause, variable.span, message);
            match found.touched_kinds() {
                Kinds::STRING => warning.help("`number_string/2` turns a string into a number"),
                Kinds::ATOM => warning.help("`atom_number/2` turns an atom into a number"),
                _ => warning,
            }
        }
        Doubt::NoListToAppend { found } => {
            let warning =
                context.warning("unlikely-argument-type", clause, span_of(1), "this `append/3` makes no proper list");
            warning
                .label(format!("expected a list, found {}", describe(found)))
                .help("to add one item, put it in brackets")
        }
        Doubt::AgainstHeader { argument, found } => {
            let Callee::Defined(id) = call.callee else { return None };
            // A header speaks to callers, and a predicate may pass itself, at any arity, more than it takes from them.
            let is_outside = context.program[id].name != context.program[doubted.predicate].name;
            let header = context.program[id].docs.first().filter(|_| is_outside)?;
            let promised = header.arguments[argument].ty.as_ref()?;
            let mismatch = Mismatch::new(argument, &call.args[argument], found, specified_type(promised));
            let message = format!("this call to {callee} does not agree with its documentation");
            let warning = context.warning("doc-mismatch", clause, mismatch.span(goal.span), message);
            let source = &context.program[header.file].source;
            warning.label(mismatch.label(context, clause)).related(
                source,
                header.arguments[argument].span,
                "documented here",
            )
        }
    })
}

fn maps_closure(context: &Context<'_>, call: &Call) -> bool {
    matches!(call.callee, Callee::Defined(id) if context.program[id].origin == Origin::Specialised { of: None })
}
