//! `unreachable-branch`: a test that no call passes, so that the code behind it never runs.
//! `unused-branch`: the same, but only for the calls that the program makes.

use horntype_diagnostics::Diagnostic;
use horntype_flow::{Blocked, Exploration};
use horntype_program::{Call, Callee, GoalKind, PredId};
use rustc_hash::FxHashSet;

use super::failing_goal::{asks_for_setting, explain, is_first_fault, may_raise};
use crate::context::Context;
use crate::mismatch::Mismatch;

pub(super) fn check<'p>(context: &mut Context<'p>, explored: &Exploration<'p>, cut_off: &FxHashSet<PredId>) {
    let mut seen = FxHashSet::default();
    let (always, sometimes): (Vec<_>, Vec<_>) = explored.blocked.iter().partition(|it| it.unconditional);
    let for_all_callers =
        |it: &&Blocked<'_>| !cut_off.contains(&it.predicate) && !it.made_up && !explored.ever_passes(it.failure.goal);
    for blocked in always.into_iter().chain(sometimes.into_iter().filter(for_all_callers)) {
        let (clause, goal) = (blocked.clause, blocked.failure.goal);
        if !seen.insert(std::ptr::from_ref(goal))
            || !is_first_fault(context, explored, blocked)
            || blocked.failure.caught && (blocked.cause.is_some() || may_raise(context, explored, blocked))
            || is_deliberate(context, blocked)
            || context.finding_within(clause, clause.span).is_some()
        {
            continue;
        }
        if let Some(found) = blame_caller(context, blocked) {
            context.report(found);
            continue;
        }
        let is_misspelt = Mismatch::of(context, &blocked.failure).is_some_and(|it| it.is_near_miss());
        let kills_clause = blocked.failure.is_fault()
            && clause.body.parts().iter().any(|part| std::ptr::eq(part, goal))
            && matches!(clause.body.kind, GoalKind::And(_));
        let what = if blocked.failure.is_fault() && !blocked.failure.is_test { "goal" } else { "test" };
        let (rule, message) = match blocked.unconditional {
            true => {
                ("unreachable-branch", format!("this {what} never succeeds, so the code that depends on it never runs"))
            }
            false => (
                if is_misspelt || blocked.failure.raises || kills_clause {
                    "unreachable-branch"
                } else {
                    "unused-branch"
                },
                format!("this {what} fails for every call of {} in the program", context.name_of(blocked.predicate)),
            ),
        };
        let found = explain(context, explored, blocked, context.warning(rule, clause, goal.span, message));
        context.report(found);
    }
}

/// Where a built-in raises on a parameter that the caller wrote out, the place to mend is the caller's.
fn blame_caller<'p>(context: &Context<'p>, blocked: &Blocked<'p>) -> Option<Diagnostic> {
    let (clause, goal) = blocked.caller.filter(|_| blocked.failure.raises && !blocked.unconditional)?;
    let GoalKind::Call(call) = &goal.kind else { return None };
    let mismatch = Mismatch::of(context, &blocked.failure).filter(|it| it.inside.is_none())?;
    let var = mismatch.term.as_var()?;
    let written = &call.args[blocked.clause.head.iter().position(|arg| arg.as_var() == Some(var))?];
    if written.as_var().is_some() || clause.file != blocked.clause.file || !goal.span.contains(written.span) {
        return None;
    }
    let message = format!("with this argument, a goal of {} raises an error", context.name_of(blocked.predicate));
    let found = context.warning("unlikely-argument-type", clause, written.span, message);
    Some(found.related(context.source(blocked.clause), mismatch.term.span, mismatch.label(context, blocked.clause)))
}

/// Tests of a term's kind guard against what should not happen, a comparison of two constants asks about the Prolog
/// system, and a switch is off for now.
fn is_deliberate(context: &Context<'_>, blocked: &Blocked<'_>) -> bool {
    match &blocked.failure.goal.kind {
        GoalKind::Call(call @ Call { callee: Callee::Builtin(signature), .. }) if signature.is_test => {
            match call.name.as_str() {
                "==" => call.args.iter().all(|side| side.as_var().is_none()),
                _ => !blocked.failure.is_fault(),
            }
        }
        _ => asks_for_setting(context, blocked),
    }
}
