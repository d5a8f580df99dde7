//! `reassigned-variable`: one variable for both the old value and the new.

use horntype_program::{Call, Callee, Goal, GoalKind, PredId};
use horntype_syntax::{Term, TermKind, deep};

use crate::context::Context;

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    let program = context.program;
    for clause in &program[id].clauses {
        each_action(&clause.body, &mut |goal, call| {
            let Some((old, new)) = old_and_new(call).filter(|(old, new)| old.as_var() == new.as_var()) else { return };
            let Some(name) = new.as_var().and_then(|var| clause.variables[var.0 as usize]) else { return };
            if !context.is_reportable(id, clause) || context.finding_within(clause, goal.span).is_some() {
                return;
            }
            let message = format!("`{name}` stands for both the old value and the new one");
            let found = context.warning("reassigned-variable", clause, new.span, message).label("the new value");
            let found = found.related(context.source(clause), old.span, "the old value");
            context
                .report(found.help(format!("a variable keeps its value; give the new one a name such as `{name}1`")));
        });
    }
}

/// Visits the calls that are meant to succeed: a condition may well ask whether a step changes anything.
fn each_action<'g>(goal: &'g Goal, visit: &mut impl FnMut(&'g Goal, &'g Call)) {
    let parts = match &goal.kind {
        GoalKind::Call(call) => return visit(goal, call),
        GoalKind::Not(_) => &[],
        GoalKind::If { parts, .. } => &parts[1..],
        _ => goal.parts(),
    };
    parts.iter().for_each(|part| deep(|| each_action(part, visit)));
}

/// What a built-in changes, and where it puts the result.
fn old_and_new(call: &Call) -> Option<(&Term, &Term)> {
    let Callee::Builtin(signature) = call.callee else { return None };
    let is_written = |term: &Term| term.as_var().is_none() && !matches!(term.kind, TermKind::Nil);
    match (signature.name.as_str(), &call.args[..]) {
        ("is" | "#=", [new, step]) => match step.view()? {
            ("+" | "*", [other, old]) if old.as_var() == new.as_var() && other.as_var() != new.as_var() => {
                Some((old, new))
            }
            ("+" | "-" | "*" | "/" | "//", [old, other]) if other.variables().all(|it| Some(it) != new.as_var()) => {
                Some((old, new))
            }
            _ => None,
        },
        ("append", [old, added, new]) if is_written(added) => Some((old, new)),
        ("append", [added, old, new]) if is_written(added) => Some((old, new)),
        ("succ", [old, new])
        | ("select" | "selectchk", [_, old, new])
        | ("put_assoc", [_, old, _, new])
        | ("atom_concat" | "string_concat", [old, _, new]) => Some((old, new)),
        _ => None,
    }
}
