//! `unreachable-clause`: a clause that an earlier one hides, or that misses every call by a slip.
//! `unused-clause`: any other clause that no call in the program matches.

use horntype_flow::Exploration;
use horntype_program::{Clause, ClauseKind, Goal, GoalKind, Origin, PredId};
use horntype_syntax::{Term, TermKind, VarId, deep};
use horntype_types::{Kinds, Ty};

use crate::context::Context;
use crate::mismatch::Mismatch;

/// Each clause is compared with no more than this many earlier ones that commit.
const MOST_COMMITTED: usize = 64;

pub(super) fn check<'p>(context: &mut Context<'p>, explored: &Exploration<'p>, id: PredId, is_cut_off: bool) {
    let predicate = &context.program[id];
    if predicate.origin != Origin::Source || predicate.open {
        return;
    }
    let reach = explored.reached.get(&id).filter(|reach| !is_cut_off && !reach.calls.is_empty());
    let mut committed: Vec<&Clause> = Vec::new();
    for (at, clause) in predicate.clauses.iter().enumerate() {
        let hider = committed.iter().find(|earlier| earlier.file == clause.file && subsumes(earlier, clause));
        let is_unmatched = reach.is_some_and(|reach| reach.matched.get(at) == Some(&false));
        if (hider.is_some() || is_unmatched)
            && context.is_reportable(id, clause)
            && context.finding_within(clause, clause.span).is_none()
        {
            match (hider, reach) {
                (Some(earlier), _) => report_hidden(context, id, clause, earlier),
                (None, reach) => report_unmatched(context, id, clause, reach.map_or(&[], |it| &it.calls)),
            }
        }
        if committed.len() < MOST_COMMITTED && commits_at_once(&clause.body) {
            committed.push(clause);
        }
    }
}

fn report_hidden(context: &mut Context<'_>, id: PredId, clause: &Clause, earlier: &Clause) {
    let message = format!("this clause of {} is never tried", context.name_of(id));
    let how = if earlier.kind == ClauseKind::Plain { "cuts" } else { "commits" };
    let found = context.warning("unreachable-clause", clause, clause.head_span, message);
    context.report(found.related(
        context.source(earlier),
        earlier.head_span,
        format!("this one matches the same calls first, and {how}"),
    ));
}

fn report_unmatched<'p>(context: &mut Context<'p>, id: PredId, clause: &'p Clause, calls: &[horntype_success::Row]) {
    let mismatch = clause.head.iter().enumerate().find_map(|(at, arg)| {
        let (written, passed) = (Ty::of_term(arg), Ty::union_all(calls.iter().map(|call| call[at])).limited());
        (!written.overlaps(passed)).then(|| Mismatch::new(at, arg, written, passed))
    });
    let message = format!("no call in the program matches this clause of {}", context.name_of(id));
    let mut found = context.warning("unused-clause", clause, clause.head_span, message);
    if let Some(mismatch) = mismatch {
        found.span = mismatch.span(clause.head_span);
        found = mismatch.suggest(
            context,
            clause,
            found.label(format!("the calls have {} here", context.names.describe(mismatch.expected))),
        );
        // A name that a sibling clause has already is no correction.
        let is_taken = |meant: &str| {
            let heads = context.program[id].clauses.iter().flat_map(|other| other.head[mismatch.argument].subterms());
            heads.filter_map(Term::view).any(|(name, _)| name == meant)
        };
        // A general helper that is used in one way only is no slip, but a case that its callers lack is.
        let passed = mismatch.expected;
        let is_dispatch = passed.kinds == Kinds::NONE && passed.constants.len() + passed.branches.len() > 1;
        // Outside a module, the rows of a table are there to be asked for at the top level.
        let is_dispatch = is_dispatch && !is_table_in_user(context, id);
        let is_slip = mismatch.near_name().map_or(mismatch.is_near_miss(), |meant| !is_taken(meant));
        if is_slip || is_dispatch || mismatch.sets_list_against_other() || mismatch.confuses_kinds_of_text() {
            found.rule = "unreachable-clause";
        }
    }
    context.report(found);
}

fn is_table_in_user(context: &Context<'_>, id: PredId) -> bool {
    let predicate = &context.program[id];
    context.program[predicate.module].name.as_str() == "user"
        && predicate.clauses.iter().take(MOST_COMMITTED).all(Clause::is_ground_fact)
}

fn commits_at_once(body: &Goal) -> bool {
    match &body.kind {
        GoalKind::And(goals) => {
            goals.iter().find(|goal| !matches!(goal.kind, GoalKind::True)).is_some_and(commits_at_once)
        }
        kind => matches!(kind, GoalKind::Cut),
    }
}

/// Whether every call that matches the later head also matches the earlier one.
fn subsumes(earlier: &Clause, later: &Clause) -> bool {
    let mut bound = Vec::new();
    earlier.kind == later.kind
        && earlier.head.iter().zip(&later.head).all(|(general, special)| covers(general, special, &mut bound))
}

fn covers<'t>(general: &Term, special: &'t Term, bound: &mut Vec<(VarId, &'t Term)>) -> bool {
    match (&general.kind, &special.kind) {
        (TermKind::Var(var), _) => match bound.iter().find(|(known, _)| known == var) {
            Some((_, first)) => first.as_var().is_some() && first.as_var() == special.as_var(),
            None => {
                bound.push((*var, special));
                true
            }
        },
        (TermKind::Compound(name, args), TermKind::Compound(other, twins)) => {
            name == other
                && args.len() == twins.len()
                && deep(|| args.iter().zip(twins.iter()).all(|(arg, twin)| covers(arg, twin, bound)))
        }
        (TermKind::Atom(name), TermKind::Atom(other)) => name == other,
        (TermKind::Integer(value), TermKind::Integer(other)) => value == other,
        (TermKind::String(text), TermKind::String(other)) => text == other,
        (TermKind::Nil, TermKind::Nil) => true,
        _ => false,
    }
}
