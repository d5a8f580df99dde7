//! `swapped-arguments` and `suspicious-format`, where a word that a built-in knows stands in the wrong argument.

use horntype_diagnostics::Diagnostic;
use horntype_program::{Call, Callee, Clause, GoalKind, PredId};
use horntype_success::{Builtin, literal_text, template_slots};
use horntype_syntax::Term;
use horntype_types::Ty;

use super::slip::swapped_arguments;
use super::type_name::is_type_name;
use crate::context::Context;

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    let program = context.program;
    for clause in &program[id].clauses {
        clause.body.walk(&mut |goal| {
            let GoalKind::Call(call) = &goal.kind else { return };
            if let Some(found) = misplaced(context, clause, call)
                && !goal.generated
                && context.is_reportable(id, clause)
                && context.finding_within(clause, goal.span).is_none()
            {
                context.report(found);
            }
        });
    }
}

fn misplaced(context: &Context<'_>, clause: &Clause, call: &Call) -> Option<Diagnostic> {
    let [first, second] = &call.args[..] else { return None };
    let word = |term: &Term| term.as_atom().map(|name| name.as_str());
    let what = match (call.callee, call.name.as_str()) {
        (Callee::Builtin(_), "format") => return template_after_stream(context, clause, first, second),
        (Callee::Builtin(_), "must_be" | "is_of_type")
            if first.as_var().is_some() && word(second).is_some_and(is_type_name) =>
        {
            "the type comes first"
        }
        (Callee::Builtin(signature), "char_type" | "code_type")
            if second.as_var().is_some() && word(first).is_some() =>
        {
            let classes = Builtin::of(signature).summary.arguments.as_ref()?[1];
            classes.overlaps(Ty::of_leaf(first)).then_some("the character comes first")?
        }
        (Callee::Builtin(_) | Callee::Unknown, "print_message") if word(first).is_none() => {
            let is_kind = matches!(word(second)?, "error" | "warning" | "informational" | "silent");
            is_kind.then_some("the kind of message comes first")?
        }
        _ => return None,
    };
    Some(swapped_arguments(context, clause, call.name, [first, second]).help(what))
}

/// `format(Stream, Template)`, which takes the stream for the template.
fn template_after_stream(context: &Context<'_>, clause: &Clause, first: &Term, second: &Term) -> Option<Diagnostic> {
    let text = literal_text(second).filter(|text| first.as_var().is_some() && text.contains('~'))?;
    template_slots(&text).ok()?;
    let message = "this looks like a template, but `format/2` takes its template first";
    let found = context.warning("suspicious-format", clause, second.span, message);
    Some(found.help("to write to a stream, add the list of arguments, even if it is `[]`"))
}
