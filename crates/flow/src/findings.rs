//! What the exploration of one file found.

use horntype_program::{Clause, Goal, PredId};
use horntype_success::{Failure, Row};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Doubt;

/// A goal that failed under some call of its predicate.
pub struct Blocked<'p> {
    pub predicate: PredId,
    pub clause: &'p Clause,
    pub failure: Failure<'p>,
    /// Nothing was assumed of that call, so the goal fails under every call.
    pub unconditional: bool,
    /// That call came from trying a predicate on any arguments, though the program does not.
    pub made_up: bool,
    /// The goal that made that call, and its clause.
    pub caller: Option<(&'p Clause, &'p Goal)>,
    /// The failure inside the callee that explains this one, as an index of [`Exploration::blocked`].
    pub cause: Option<usize>,
    /// The callee recurses for ever on these arguments, or until it fails.
    pub loops: bool,
}

/// A goal that is doubtful under every call.
pub struct Doubted<'p> {
    pub predicate: PredId,
    pub clause: &'p Clause,
    pub goal: &'p Goal,
    pub doubt: Doubt<'p>,
    /// Nothing was assumed of the call.
    pub unconditional: bool,
}

/// The calls that reach one predicate.
#[derive(Default)]
pub struct Reach {
    pub calls: Vec<Row>,
    /// For each clause, whether some call matches its head.
    pub matched: Vec<bool>,
}

/// The best that a goal did under any call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Passage {
    Doubtful,
    Clean,
}

#[derive(Default)]
pub struct Exploration<'p> {
    /// The predicates that were to be explored.
    pub subjects: Vec<PredId>,
    pub blocked: Vec<Blocked<'p>>,
    pub doubted: Vec<Doubted<'p>>,
    /// Every predicate whose clauses or summary were used.
    pub reached: FxHashMap<PredId, Reach>,
    pub(crate) passed: FxHashMap<*const Goal, Passage>,
    pub(crate) always_failing: FxHashSet<*const Goal>,
}

impl<'p> Exploration<'p> {
    /// Whether the goal may succeed, or stop on purpose, under some call that the program makes.
    pub fn ever_passes(&self, goal: &Goal) -> bool {
        self.passed.contains_key(&std::ptr::from_ref(goal))
    }

    /// Whether the goal was seen to fail whatever the call.
    pub fn always_fails(&self, goal: &Goal) -> bool {
        self.always_failing.contains(&std::ptr::from_ref(goal))
    }

    /// Whether the goal can succeed only on the empty list, whatever the call.
    pub fn takes_only_empty_list(&self, goal: &Goal) -> bool {
        let is_about = |it: &&Doubted<'_>| it.unconditional && std::ptr::eq(it.goal, goal);
        self.doubted.iter().find(is_about).is_some_and(|it| matches!(it.doubt, Doubt::OnlyEmptyList { .. }))
    }

    /// The failures that explain this one, from its callee inwards.
    pub fn causes<'a>(&'a self, blocked: &Blocked<'p>) -> impl Iterator<Item = &'a Blocked<'p>> + use<'a, 'p> {
        let cause_of = |cause: Option<usize>| cause.map(|at| &self.blocked[at]);
        std::iter::successors(cause_of(blocked.cause), move |inner| cause_of(inner.cause))
    }

    pub(crate) fn pass(&mut self, goal: &Goal, passage: Passage) {
        let best = self.passed.entry(goal).or_insert(passage);
        *best = passage.max(*best);
    }

    /// Keeps one doubt for each goal, and none that some call dispels.
    pub(crate) fn settle_doubts(&mut self) {
        let is_clean = |goal: &Goal| self.passed.get(&std::ptr::from_ref(goal)) == Some(&Passage::Clean);
        let mut seen = FxHashSet::default();
        self.doubted.retain(|it| (it.unconditional || !is_clean(it.goal)) && seen.insert(std::ptr::from_ref(it.goal)));
    }
}
