//! `call-never-succeeds`, `unification-never-succeeds` and `wrong-argument-type`: goals that fail whatever the call.

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_flow::{Blocked, Exploration};
use horntype_program::{Call, Callee, Clause, ClauseKind, GoalKind, Origin};
use horntype_success::{Builtin, Place};
use horntype_types::{Kinds, Ty};

use crate::context::Context;
use crate::mismatch::Mismatch;

pub(super) fn check<'p>(context: &mut Context<'p>, explored: &Exploration<'p>) {
    for blocked in explored.blocked.iter().filter(|it| it.unconditional && it.failure.is_fault()) {
        let failure = &blocked.failure;
        let is_handled = failure.caught && may_raise(context, explored, blocked);
        let only_asks = failure.is_test || asks_for_setting(context, blocked) || lacks_row(context, blocked);
        if is_handled || only_asks || !is_first_fault(context, explored, blocked) {
            continue;
        }
        let (rule, message) = match &failure.goal.kind {
            GoalKind::Call(call) if failure.raises => {
                ("wrong-argument-type", format!("this call to {} raises an error", context.callee_name(call)))
            }
            GoalKind::Call(call) => {
                ("call-never-succeeds", format!("this call to {} cannot succeed", context.callee_name(call)))
            }
            GoalKind::Collect(_) => {
                ("call-never-succeeds", "the solutions collected here cannot match the result".into())
            }
            _ if failure.goal.generated && context.program[blocked.predicate].grammar => {
                ("unification-never-succeeds", "the input cannot match here".into())
            }
            _ => ("unification-never-succeeds", "this unification cannot succeed".into()),
        };
        let found = context.diagnostic(rule, Severity::Error, blocked.clause, failure.goal.span, message);
        context.report(explain(context, explored, blocked, found));
    }
}

/// Whether the call may end in an exception: a built-in's, or that of a call which no `=>` rule matches.
pub(super) fn may_raise(context: &Context<'_>, explored: &Exploration<'_>, blocked: &Blocked<'_>) -> bool {
    let raises = |it: &Blocked<'_>| match it.failure.goal.kind {
        GoalKind::Call(Call { callee: Callee::Defined(callee), .. }) => {
            context.program[callee].clauses.first().is_some_and(|clause| clause.kind == ClauseKind::SingleSided)
        }
        _ => it.failure.raises,
    };
    raises(blocked) || explored.causes(blocked).any(raises)
}

/// Whether the failure is the user's to mend here, and does not follow from one further in.
pub(super) fn is_first_fault(context: &Context<'_>, explored: &Exploration<'_>, blocked: &Blocked<'_>) -> bool {
    let is_reported = |cause: &Blocked<'_>| {
        let is_broken_copy = matches!(context.program[cause.predicate].origin,
            Origin::Specialised { of: Some(original) } if context.success.summary(original).broken);
        is_broken_copy
            || explored.always_fails(cause.failure.goal)
            || explored.takes_only_empty_list(cause.failure.goal)
    };
    context.is_reportable(blocked.predicate, blocked.clause) && !explored.causes(blocked).any(is_reported)
}

/// A call such as `debugging(on)` of one ground fact is a switch, which its author turns by editing the fact.
pub(super) fn asks_for_setting(context: &Context<'_>, blocked: &Blocked<'_>) -> bool {
    let GoalKind::Call(Call { callee: Callee::Defined(callee), args, .. }) = &blocked.failure.goal.kind else {
        return false;
    };
    let [fact] = &context.program[*callee].clauses[..] else { return false };
    let is_switch = |term: &horntype_syntax::Term| term.as_atom().is_some() || term.as_integer().is_some();
    matches!(fact.body.kind, GoalKind::True)
        && args.len() == 1
        && fact.head.iter().chain(args).all(is_switch)
        && Mismatch::of(context, &blocked.failure)
            .is_some_and(|it| it.near_name().is_none() && it.found.touched_kinds() == it.expected.touched_kinds())
}

/// Whether a table of facts just has no row for the constants that a variable holds. The code may be right, and the data
/// short, so that is left to a warning.
fn lacks_row(context: &Context<'_>, blocked: &Blocked<'_>) -> bool {
    let GoalKind::Call(Call { callee: Callee::Defined(callee), .. }) = blocked.failure.goal.kind else { return false };
    Mismatch::of(context, &blocked.failure).is_some_and(|it| {
        let is_listed = it.found.kinds == Kinds::NONE && it.found.branches.is_empty();
        is_listed && it.term.as_var().is_some() && it.expected.touched_kinds().contains(it.found.touched_kinds())
    }) && context.program[callee].clauses.iter().all(Clause::is_ground_fact)
}

/// Points a finding about a failed goal at the term to blame, and says why.
pub(super) fn explain<'p>(
    context: &Context<'p>,
    explored: &Exploration<'p>,
    blocked: &Blocked<'p>,
    mut found: Diagnostic,
) -> Diagnostic {
    let (clause, failure) = (blocked.clause, &blocked.failure);
    let innermost = explored.causes(blocked).filter(|cause| cause.clause.file.is_some()).last();
    if let Some(mismatch) = Mismatch::of(context, failure) {
        found.span = mismatch.span(failure.goal.span);
        found = mismatch.suggest(context, clause, found.label(mismatch.label(context, clause)));
        found = with_origin(context, blocked, &mismatch, found);
        if mismatch.given_others {
            found = found.note("that is what the other arguments call for");
        }
        if let (None, Some(other)) = (&found.help, swap_that_fits(context, blocked, mismatch.argument)) {
            found = found.help(other);
        }
    } else if let Some(innermost) = innermost {
        return with_cause(
            context,
            innermost,
            found.label("with these arguments it leads to a goal that cannot succeed"),
        );
    } else if let Some(inner) = explored.causes(blocked).find_map(|cause| embedded_cause(context, cause)) {
        found = found.label(inner);
    } else if blocked.loops {
        found = found.label("with these arguments its recursion reaches no clause that ends it");
    } else if matches!(failure.goal.kind, GoalKind::Call(Call { callee: Callee::Defined(_), .. })) {
        found = found.label("no clause answers these arguments together");
    } else {
        found = found.label("the types here cannot all hold together");
    }
    match &failure.goal.kind {
        GoalKind::Call(Call { callee: Callee::Defined(callee), .. }) if *callee != blocked.predicate => {
            let defined = |place| format!("{} is defined {place}", context.name_of(*callee));
            found.notes.extend(context.whereabouts(*callee, clause).map(defined));
            found
        }
        _ => found,
    }
}

/// Shows the goal that gave the variable its type.
fn with_origin(context: &Context<'_>, blocked: &Blocked<'_>, mismatch: &Mismatch<'_>, found: Diagnostic) -> Diagnostic {
    let (clause, failure) = (blocked.clause, &blocked.failure);
    let other_side = match &failure.goal.kind {
        GoalKind::Unify(left, right) => {
            [right, left][mismatch.argument].as_var().map(|var| (var, failure.found[1 - mismatch.argument]))
        }
        _ => None,
    };
    let typed = mismatch.term.as_var().filter(|_| mismatch.inside.is_none()).map(|var| (var, mismatch.found));
    let Some((var, ty)) = typed.or(other_side) else { return found };
    let origin = failure.origins.iter().find(|&&(it, origin)| it == var && !failure.goal.span.contains(origin));
    match (origin, clause.variables[var.0 as usize]) {
        (Some(&(_, origin)), Some(name)) if origin != clause.head_span => found.related(
            context.source(clause),
            origin,
            format!("after this, `{name}` is {}", context.names.describe(ty)),
        ),
        _ => found,
    }
}

fn with_cause<'p>(context: &Context<'p>, cause: &Blocked<'p>, found: Diagnostic) -> Diagnostic {
    let (span, reason) = match Mismatch::of(context, &cause.failure) {
        Some(mismatch) => (mismatch.span(cause.failure.goal.span), mismatch.label(context, cause.clause)),
        None if cause.failure.place == Place::Guard => (cause.failure.goal.span, "this test fails".into()),
        None => (cause.failure.goal.span, "this goal then has no answer".into()),
    };
    found.related(context.source(cause.clause), span, format!("in {}: {reason}", context.name_of(cause.predicate)))
}

/// A failure in a built-in higher-order predicate has no source to show, so it is told in words.
fn embedded_cause<'p>(context: &Context<'p>, cause: &Blocked<'p>) -> Option<String> {
    let GoalKind::Call(call) = &cause.failure.goal.kind else { return None };
    if matches!(call.callee, Callee::Defined(id) if matches!(context.program[id].origin, Origin::Specialised { .. })) {
        return None;
    }
    let mismatch = Mismatch::of(context, &cause.failure)?;
    let (expected, found) = (context.names.describe(mismatch.expected), context.names.describe(mismatch.found));
    let callee = context.callee_name(call);
    Some(format!("{callee} expects {expected} as argument {}, but gets {found}", mismatch.argument + 1))
}

fn swap_that_fits(context: &Context<'_>, blocked: &Blocked<'_>, argument: usize) -> Option<String> {
    let GoalKind::Call(call) = &blocked.failure.goal.kind else { return None };
    let summary = match call.callee {
        Callee::Defined(callee) if context.program[callee].origin == Origin::Source => context.success.summary(callee),
        Callee::Builtin(signature) if call.name.as_str() != "format" => &Builtin::of(signature).summary,
        _ => return None,
    };
    let (found, expected) = (&blocked.failure.found, summary.arguments.as_ref()?);
    let fits_swapped = |&other: &usize| {
        let mut swapped = found.clone();
        swapped.swap(argument, other);
        let is_telling = expected[other] != Ty::ANY || found[other] != Ty::ANY || found.len() == 2;
        is_telling && summary.answers(&swapped).is_some()
    };
    let other = [argument.checked_sub(1), Some(argument + 1)]
        .into_iter()
        .flatten()
        .filter(|&at| at < found.len())
        .find(fits_swapped)?;
    let (first, second) = (&call.args[argument.min(other)], &call.args[argument.max(other)]);
    let quote = |term: &horntype_syntax::Term| context.quote(blocked.clause, term.span);
    (first.span.end <= second.span.start).then_some(())?;
    Some(format!("the types would fit if {} and {} changed places", quote(first)?, quote(second)?))
}
