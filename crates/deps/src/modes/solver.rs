//! Answers "what does this predicate do when called like this?", and remembers the answers.
//!
//! An answer depends on its query alone, never on what was asked before, so an edit may forget some and keep the rest.

use std::sync::Arc;

use horntype_program::{FileId, Origin, PredId, Predicate};
use horntype_syntax::{Atom, Span, deep};
use rustc_hash::FxHashMap;

use super::heap::Heap;
use super::pattern::{Pattern, include};
use super::report::Finding;
use super::walk::{Recursion, Walk};

/// How many calls within one component of the call graph are followed.
pub(super) const FUEL: u8 = 1;
/// A predicate with more clauses is a table, and is not looked into.
const MOST_CLAUSES: usize = 200;
const ROUNDS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Query {
    pub arguments: Pattern,
    pub fuel: u8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Outcome {
    /// What the query's variables are after any answer. `None` if there is no answer.
    pub exit: Option<Pattern>,
    pub fails: bool,
    pub faults: Vec<Fault>,
    /// The steps that it took, with those of the calls it made.
    pub cost: u32,
}

/// A goal that cannot succeed when it is reached, because of variables that the caller left unbound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fault {
    /// A bit for each of the query's first 64 variables.
    pub variables: u64,
    pub site: Site,
}

/// The call of a built-in that lacks a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Site {
    pub file: Option<FileId>,
    pub span: Span,
    pub name: Atom,
    pub arity: usize,
}

pub(super) struct Subject {
    pub predicate: Arc<Predicate>,
    /// Tells its component of the call graph from all others, past ones too.
    pub company: u64,
    /// Some call of it may succeed.
    pub returns: bool,
    pub has_crashed: bool,
}

impl Subject {
    pub fn new(predicate: &Arc<Predicate>, company: u64) -> Self {
        Self { predicate: Arc::clone(predicate), company, returns: true, has_crashed: false }
    }
}

/// `None` stands for a query that was given up.
pub(super) type Table = FxHashMap<Query, Option<Arc<Outcome>>>;

pub(super) struct Solver<'a> {
    pub subjects: &'a [Subject],
    pub tables: &'a mut [Table],
    pub heap: &'a mut Heap,
}

impl Solver<'_> {
    /// The faults of a predicate however it is called, and whether it may succeed.
    pub fn examine(&mut self, id: PredId) -> (Vec<Finding>, bool) {
        let subjects = self.subjects;
        let predicate = &subjects[id.0 as usize].predicate;
        if matches!(predicate.origin, Origin::Test | Origin::Specialised { .. }) {
            return (Vec::new(), true);
        }
        let mut walk = Walk::new(self, id, None);
        let returns = walk.each_clause(predicate);
        (walk.findings, returns || predicate.open || predicate.clauses.is_empty())
    }

    pub fn ask(&mut self, id: PredId, query: Query) -> Option<Arc<Outcome>> {
        let subjects = self.subjects;
        let predicate = &subjects[id.0 as usize].predicate;
        if let Some(known) = self.tables[id.0 as usize].get(&query) {
            return known.clone();
        }
        let steps = self.heap.steps;
        let outcome = deep(|| self.solve(id, predicate, &query)).map(Arc::new);
        self.heap.steps = steps;
        self.tables[id.0 as usize].insert(query, outcome.clone());
        outcome
    }

    /// First takes a repeat of the query for an unknown call. Only where the other clauses leave a variable unbound,
    /// or never succeed, is the least fixpoint worth its rounds.
    fn solve(&mut self, id: PredId, predicate: &Predicate, query: &Query) -> Option<Outcome> {
        let is_unknown = predicate.open || self.subjects[id.0 as usize].has_crashed;
        if is_unknown || !(1..=MOST_CLAUSES).contains(&predicate.clauses.len()) {
            return None;
        }
        let mut walk = Walk::new(self, id, Some(query));
        let (cautious, mut assumed) = walk.answer(predicate)?;
        if !walk.has_recursed {
            return Some(cautious);
        }
        for _ in 0..ROUNDS {
            if assumed.as_ref().is_some_and(|exit| !exit.has_variables()) {
                break;
            }
            let mut walk = Walk::new(self, id, Some(query));
            walk.recursion = Recursion::Assumed(assumed.clone());
            let Some((outcome, _)) = walk.answer(predicate) else { break };
            let before = assumed.clone();
            outcome.exit.iter().for_each(|exit| include(&mut assumed, exit.clone()));
            if assumed == before {
                return Some(outcome);
            }
        }
        Some(cautious)
    }
}
