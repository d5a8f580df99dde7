//! The least fixpoint of an abstract program, in any representation of relations.

use std::collections::BTreeSet;

use horntype_program::{CallGraph, PredId};
use horntype_syntax::deep;
use rustc_hash::FxHashMap;

use crate::compile::{Clause, Goal, Var};

/// An operation ran out of budget.
pub(crate) struct Spent;

/// Relations between a clause's variables. A `keep` is sorted, and all other variables are quantified away.
pub(crate) trait Algebra {
    type Relation;
    /// A relation between a predicate's arguments. The default is empty.
    type Summary: Default;

    /// Whether it pays to reorder the goals of a conjunction.
    const REORDERS: bool;

    /// Renews the budget. No relation from before is used again.
    fn start_clause(&mut self);
    fn truth(&mut self, holds: bool) -> Self::Relation;
    /// A goal that has no parts and is no call.
    fn primitive(&mut self, goal: &Goal) -> Result<Self::Relation, Spent>;
    fn call(&mut self, summary: &Self::Summary, args: &[Var]) -> Result<Self::Relation, Spent>;
    fn join(&mut self, one: Self::Relation, other: Self::Relation, keep: &[Var]) -> Result<Self::Relation, Spent>;
    fn union(&mut self, one: Self::Relation, other: Self::Relation) -> Result<Self::Relation, Spent>;
    /// Tells whether the summary grew.
    fn absorb(&mut self, summary: &mut Self::Summary, body: Self::Relation, head: &[Var]) -> Result<bool, Spent>;
    /// The summary that says nothing, if this representation may fall back on it.
    fn unknown(&mut self, arity: usize) -> Option<Self::Summary>;
    /// Whether a relation of this clause was made coarser to keep it small.
    fn has_widened(&self) -> bool {
        false
    }
}

/// How to evaluate a goal.
enum Plan<'a> {
    Leaf(&'a Goal),
    /// Each part with the variables that are still needed after it.
    And(Vec<(Plan<'a>, Vec<Var>)>),
    Or(Vec<Plan<'a>>),
}

impl Drop for Plan<'_> {
    fn drop(&mut self) {
        match self {
            Self::Leaf(_) => {}
            Self::And(parts) => deep(|| parts.clear()),
            Self::Or(parts) => deep(|| parts.clear()),
        }
    }
}

pub(crate) struct Model<S> {
    pub summaries: Vec<S>,
    /// Predicates of which less is said than the domain could say.
    pub given_up: Vec<bool>,
}

/// Longer conjunctions keep their order.
const MOST_REORDERED: usize = 32;
/// A clause that has more variables alive at once is given up.
const MOST_ALIVE: usize = 400;
/// So is one whose branchings and conjunctions stand deeper inside each other.
const DEEPEST_NESTING: usize = 200;

/// On failure, the predicate that was too much.
pub(crate) fn solve<A: Algebra>(
    algebra: &mut A,
    graph: &CallGraph,
    clauses: &[Vec<Clause>],
) -> Result<Model<A::Summary>, PredId> {
    let summaries = clauses.iter().map(|_| A::Summary::default()).collect();
    let mut model = Model { summaries, given_up: vec![false; clauses.len()] };
    let mut is_unknown = vec![false; clauses.len()];
    for component in graph.levels().flatten() {
        let (mut jobs, mut callers) = (Vec::new(), FxHashMap::<PredId, Vec<usize>>::default());
        for &id in component {
            for clause in &clauses[id.0 as usize] {
                let (mut head, mut callees) = (clause.head.clone(), Vec::new());
                head.sort_unstable();
                let is_tractable = head.len() <= MOST_ALIVE && nesting(&clause.body) <= DEEPEST_NESTING;
                let plan = is_tractable.then(|| plan(&clause.body, &head, A::REORDERS, &mut callees)).flatten();
                callees.retain(|&callee| graph.in_one_component(id, callee));
                callees.into_iter().for_each(|callee| callers.entry(callee).or_default().push(jobs.len()));
                jobs.push((id, clause, plan));
            }
        }
        // Round after round in the order of the source, passing over the clauses whose callees did not grow.
        let (mut pending, mut next) = (BTreeSet::from_iter(0..jobs.len()), 0);
        while let Some(&job) = pending.range(next..).next().or(pending.first()) {
            pending.remove(&job);
            next = job + 1;
            let (id, clause, plan) = &jobs[job];
            let at = id.0 as usize;
            if is_unknown[at] {
                continue;
            }
            algebra.start_clause();
            let body = plan.as_ref().ok_or(Spent).and_then(|plan| evaluate(algebra, plan, &model.summaries));
            let grown = body.and_then(|body| algebra.absorb(&mut model.summaries[at], body, &clause.head));
            if grown.is_err() {
                model.summaries[at] = algebra.unknown(clause.head.len()).ok_or(*id)?;
                is_unknown[at] = true;
            }
            model.given_up[at] |= grown.is_err() || algebra.has_widened();
            if grown.unwrap_or(true) {
                pending.extend(callers.get(id).into_iter().flatten());
            }
        }
    }
    Ok(model)
}

fn evaluate<A: Algebra>(algebra: &mut A, plan: &Plan, summaries: &[A::Summary]) -> Result<A::Relation, Spent> {
    match plan {
        Plan::Leaf(Goal::Call(callee, args)) => algebra.call(&summaries[callee.0 as usize], args),
        Plan::Leaf(goal) => algebra.primitive(goal),
        Plan::And(parts) => parts.iter().try_fold(algebra.truth(true), |all, (part, keep)| {
            let next = deep(|| evaluate(algebra, part, summaries))?;
            algebra.join(all, next, keep)
        }),
        Plan::Or(parts) => parts.iter().try_fold(algebra.truth(false), |all, part| {
            let next = deep(|| evaluate(algebra, part, summaries))?;
            algebra.union(all, next)
        }),
    }
}

/// A plan whose result mentions only variables of `keep`.
fn plan<'a>(goal: &'a Goal, keep: &[Var], reorders: bool, callees: &mut Vec<PredId>) -> Option<Plan<'a>> {
    let parts = match goal {
        Goal::Or(parts) => {
            return deep(|| parts.iter().map(|it| plan(it, keep, reorders, callees)).collect::<Option<_>>())
                .map(Plan::Or);
        }
        Goal::And(parts) => parts,
        _ => std::slice::from_ref(goal),
    };
    let mut pending: Vec<(&Goal, Vec<Var>)> = parts.iter().rev().map(|part| (part, variables_of(part))).collect();
    let mut uses: FxHashMap<Var, usize> = keep.iter().map(|&variable| (variable, 1)).collect();
    pending.iter().flat_map(|part| &part.1).for_each(|&variable| *uses.entry(variable).or_default() += 1);
    let (mut alive, mut steps) = (Vec::new(), Vec::new());
    while !pending.is_empty() {
        // The goal that leaves fewest variables alive, and shares most with those that are.
        let rank = |at: &usize| {
            let (known, new): (Vec<Var>, Vec<Var>) = pending[*at].1.iter().partition(|it| alive.contains(*it));
            let is_last = |variable: &&Var| uses[*variable] == 1;
            let growth = (new.len() - new.iter().filter(is_last).count()) as isize;
            (known.is_empty(), growth - known.iter().filter(is_last).count() as isize)
        };
        let first = if reorders && parts.len() <= MOST_REORDERED { 0 } else { pending.len() - 1 };
        let chosen = if first + 1 == pending.len() { first } else { (first..pending.len()).rev().min_by_key(rank)? };
        let (part, own) = pending.remove(chosen);
        own.iter().for_each(|variable| *uses.entry(*variable).or_default() -= 1);
        let step = match part {
            Goal::And(_) | Goal::Or(_) => {
                let shared: Vec<Var> = own.iter().copied().filter(|it| uses[it] > 0 || alive.contains(it)).collect();
                deep(|| plan(part, &shared, reorders, callees))?
            }
            _ => Plan::Leaf(part),
        };
        if let Goal::Call(callee, _) = part {
            callees.push(*callee);
        }
        alive.extend(own);
        alive.retain(|variable| uses[variable] > 0);
        alive.sort_unstable();
        alive.dedup();
        steps.push((step, (alive.len() <= MOST_ALIVE).then(|| alive.clone())?));
    }
    Some(Plan::And(steps))
}

fn nesting(goal: &Goal) -> usize {
    deep(|| goal.parts().iter().map(|part| nesting(part) + 1).max().unwrap_or(0))
}

fn variables_of(goal: &Goal) -> Vec<Var> {
    let (mut found, mut pending) = (goal.variables(), Vec::from_iter(goal.parts()));
    while let Some(part) = pending.pop() {
        found.extend(part.variables());
        pending.extend(part.parts());
    }
    found.sort_unstable();
    found.dedup();
    found
}
