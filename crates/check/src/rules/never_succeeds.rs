//! `predicate-never-succeeds`: a recursion that nothing ends, and that is no loop run for its effects.

use horntype_diagnostics::Severity;
use horntype_program::{Call, Callee, Clause, Goal, GoalKind, Origin, PredId};
use horntype_success::{Analysis, Answer, Driver, Site, State, evaluate};

use crate::context::Context;

/// Collects the goals at which the ways through a clause end.
struct Ends<'p> {
    success: &'p Analysis,
    goals: Vec<&'p Goal>,
}

impl<'p> Driver<'p> for Ends<'p> {
    fn call(&mut self, state: &mut State, site: Site<'p, '_>, callee: PredId) -> Answer {
        self.success.answer_strictly(state, site.args, callee)
    }

    fn stopped(&mut self, goal: &'p Goal) {
        self.goals.push(goal);
    }
}

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    let (program, success) = (context.program, context.success);
    let component = success.graph().component_of(id);
    let is_endless = |member: &PredId| success.summary(*member).arguments.is_none() && !success.summary(*member).broken;
    if component[0] != id || !success.graph().is_recursive(id) || !component.iter().all(is_endless) {
        return;
    }
    let mut culprit = None;
    for (member, clause) in component.iter().flat_map(|&it| program[it].clauses.iter().map(move |clause| (it, clause)))
    {
        let mut ends = Ends { success, goals: Vec::new() };
        evaluate(clause, &[], &mut ends);
        for goal in ends.goals {
            match &goal.kind {
                GoalKind::Call(call @ Call { callee: Callee::Defined(callee), .. }) if component.contains(callee) => {
                    let expects_end = !is_last(&clause.body, goal) || takes_apart(clause, call);
                    culprit = culprit.or(expects_end.then_some((member, clause, goal)));
                }
                _ => return,
            }
        }
    }
    let Some((member, clause, goal)) = culprit else { return };
    if context.is_reportable(member, clause) && program[member].origin == Origin::Source {
        let message = format!("{} can never succeed", context.name_of(member));
        let found = context.diagnostic("predicate-never-succeeds", Severity::Error, clause, clause.head_span, message);
        let found = found.related(
            context.source(clause),
            goal.span,
            "every way through it leads to a recursive call, such as this",
        );
        context.report(found.help("add a clause that ends the recursion"));
    }
}

fn is_last(body: &Goal, goal: &Goal) -> bool {
    let is_inside = |part: &&Goal| part.span.contains(goal.span);
    match &body.kind {
        GoalKind::And(goals) => {
            let last = goals.iter().rfind(|it| !matches!(it.kind, GoalKind::Cut | GoalKind::True | GoalKind::Fail));
            last.is_some_and(|last| horntype_syntax::deep(|| is_last(last, goal)))
        }
        _ => {
            std::ptr::eq(body, goal)
                || body.parts().iter().filter(is_inside).any(|part| horntype_syntax::deep(|| is_last(part, goal)))
        }
    }
}

/// Whether the call goes on with a part of what the head took.
fn takes_apart(clause: &Clause, call: &Call) -> bool {
    let is_part = |var| clause.head.iter().any(|arg| arg.as_var().is_none() && arg.variables().any(|it| it == var));
    call.args.iter().filter_map(|arg| arg.as_var()).any(is_part)
}
