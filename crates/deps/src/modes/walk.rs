//! Runs a predicate's clauses on the heap, left to right.
//!
//! Without a query the arguments are unknown, and what goes wrong is the clause's own fault. With one, only what
//! goes wrong through the query's variables counts, so that no caller is blamed for a broken callee.

use horntype_program::{Clause, ClauseKind, Collect, CollectKind, Goal, GoalKind, PredId, Predicate};
use horntype_syntax::{Term, deep};

use super::flow::Flow;
use super::heap::{Cell, Mark, Match, Node, Nodes};
use super::pattern::{Pattern, include};
use super::report::Finding;
use super::solver::{Fault, Outcome, Query, Solver};

/// A query follows no further calls once it has cost this much.
pub(super) const CALL_BUDGET: u32 = 2_000;

/// What a call does that repeats the query being answered.
pub(super) enum Recursion {
    Unknown,
    Assumed(Option<Pattern>),
}

pub(super) struct Walk<'w, 'a> {
    pub solver: &'w mut Solver<'a>,
    pub id: PredId,
    pub query: Option<&'w Query>,
    pub recursion: Recursion,
    pub has_recursed: bool,
    /// The first cell of this walk, and of its clause's variables.
    start: Node,
    pub base: Node,
    pub clause: usize,
    /// The query's variables.
    pub inputs: Nodes,
    /// An instantiation error raised here may be caught.
    pub is_caught: bool,
    /// The cost of the queries that it made.
    pub spent: u32,
    pub faults: Vec<Fault>,
    pub findings: Vec<Finding>,
}

/// The state where control divides, and what the branches so far leave of it.
struct Fork {
    mark: Mark,
    free: Nodes,
    exit: Option<Pattern>,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(solver: &'w mut Solver<'a>, id: PredId, query: Option<&'w Query>) -> Self {
        let start = solver.heap.end();
        solver.heap.steps = 0;
        Self {
            solver,
            id,
            query,
            recursion: Recursion::Unknown,
            has_recursed: false,
            start,
            base: start,
            clause: 0,
            inputs: Nodes::new(),
            is_caught: false,
            spent: 0,
            faults: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// Runs each clause on unknown arguments, and tells whether one may succeed.
    pub fn each_clause(&mut self, predicate: &Predicate) -> bool {
        let mut returns = false;
        for (number, clause) in predicate.clauses.iter().enumerate() {
            if matches!(clause.body.kind, GoalKind::True) {
                returns = true;
                continue;
            }
            let mark = self.solver.heap.mark();
            self.solver.heap.steps = 0;
            (self.clause, self.base) = (number, self.solver.heap.variables(clause.variables.len()));
            clause.head.iter().for_each(|term| self.release(term));
            returns |= self.goal(&clause.body).succeeds || self.is_exhausted();
            self.solver.heap.undo(mark);
        }
        returns
    }

    /// The outcome of the query, and the exit of those clauses alone that do not repeat it.
    pub fn answer(&mut self, predicate: &Predicate) -> Option<(Outcome, Option<Pattern>)> {
        let outside = self.solver.heap.mark();
        let first = self.solver.heap.variables(predicate.arity);
        self.inputs = self.query?.arguments.write(self.solver.heap, first..first + predicate.arity as Node);
        let (mut flow, mut exit, mut base_exit, mut has_recursed) = (Flow::FAIL, None, None, false);
        for (number, clause) in predicate.clauses.iter().enumerate() {
            let mark = self.solver.heap.mark();
            (self.clause, self.has_recursed) = (number, false);
            let own = self.clause(clause, first);
            if own.succeeds {
                let left = Pattern::read(self.solver.heap, &self.inputs).0;
                include(if self.has_recursed { &mut exit } else { &mut base_exit }, left);
            }
            self.solver.heap.undo(mark);
            has_recursed |= self.has_recursed;
            flow = flow.or(own);
            if !flow.passes {
                break;
            }
        }
        self.solver.heap.undo(outside);
        self.has_recursed = has_recursed;
        base_exit.iter().for_each(|base| include(&mut exit, base.clone()));
        let (faults, cost) = (std::mem::take(&mut self.faults), self.cost().min(CALL_BUDGET));
        let outcome = Outcome { exit, fails: flow.fails || predicate.tabled, faults, cost };
        (!self.is_exhausted()).then_some((outcome, base_exit))
    }

    fn clause(&mut self, clause: &Clause, arguments: Node) -> Flow {
        let heap = &mut *self.solver.heap;
        self.base = heap.variables(clause.variables.len());
        let pairs = clause.head.iter().zip(arguments..);
        let head = Match::all(pairs.map(|(term, argument)| heap.unify_term(term, self.base, argument)));
        match clause.kind {
            _ if head == Match::Never => Flow::FAIL,
            ClauseKind::Plain => Flow::from(head).and(self.goal(&clause.body)),
            ClauseKind::SingleSided if !self.inputs.iter().all(|&input| heap.is_free(input)) => Flow::FAIL,
            // A unification in the guard may be a part of the head, and then does not bind.
            ClauseKind::SingleSided => Flow::UNKNOWN.and(self.goal(&clause.body)),
        }
    }

    pub fn cost(&self) -> u32 {
        self.solver.heap.steps.saturating_add(self.spent)
    }

    pub fn is_exhausted(&self) -> bool {
        self.solver.heap.is_exhausted()
    }

    pub fn release(&mut self, term: &Term) {
        self.solver.heap.release_term(term, self.base);
    }

    pub fn unify(&mut self, left: &Term, right: &Term) -> Flow {
        let (term, other) = if left.as_var().is_some() { (right, left) } else { (left, right) };
        let node = self.solver.heap.build(other, self.base);
        self.solver.heap.unify_term(term, self.base, node).into()
    }

    /// If the goal cannot succeed, the heap is left in no particular state.
    fn goal(&mut self, goal: &Goal) -> Flow {
        self.solver.heap.steps += 1;
        match &goal.kind {
            _ if self.is_exhausted() => Flow::UNKNOWN,
            GoalKind::True => Flow::TRUE,
            GoalKind::Fail => Flow::FAIL,
            GoalKind::Cut => Flow::CUT,
            GoalKind::Unify(left, right) => self.unify(left, right),
            GoalKind::Call(call) => self.call(goal.span, call),
            GoalKind::Opaque(_) | GoalKind::Detached(_) => {
                goal.walk(&mut |part| part.own_terms(&mut |term| self.release(term)));
                Flow::UNKNOWN
            }
            _ => deep(|| self.control(goal)),
        }
    }

    fn control(&mut self, goal: &Goal) -> Flow {
        match (&goal.kind, goal.parts()) {
            (GoalKind::Or(_), parts) => {
                let (mut fork, mut flow) = (self.fork(), Flow::FAIL);
                for part in parts {
                    if flow.passes {
                        let own = self.goal(part);
                        flow = flow.or(self.end_branch(&mut fork, own));
                    }
                }
                self.merge(fork, flow)
            }
            (GoalKind::If { .. }, [condition, then, otherwise]) => {
                let mut fork = self.fork();
                let test = self.goal(condition);
                let then = if test.succeeds { self.goal(then) } else { Flow::RAISE };
                self.end_branch(&mut fork, then);
                let otherwise = if test.fails { self.goal(otherwise) } else { Flow::RAISE };
                self.end_branch(&mut fork, otherwise);
                self.merge(fork, then.either(otherwise))
            }
            (GoalKind::Not(_), [inner]) => self.undone(|walk| walk.goal(inner).negated()),
            (GoalKind::Forall(_), [generator, action]) => self.undone(|walk| match walk.goal(generator).scoped() {
                flow if flow.succeeds => flow.and(walk.goal(action).negated()).negated(),
                flow => flow.negated(),
            }),
            (GoalKind::Scoped(_), [inner]) => self.goal(inner).scoped(),
            (GoalKind::Collect(collect), _) => self.collect(collect),
            (GoalKind::Catch { catcher, .. }, [inner, recovery]) => {
                let (mut fork, was_caught) = (self.fork(), self.is_caught);
                self.is_caught |= may_catch_errors(catcher);
                let first = self.goal(inner).scoped();
                self.is_caught = was_caught;
                self.end_branch(&mut fork, first);
                self.release(catcher);
                let second = self.goal(recovery).scoped();
                self.end_branch(&mut fork, second);
                self.merge(fork, first.either(second))
            }
            (_, conjuncts) => conjuncts
                .iter()
                .fold(Flow::TRUE, |flow, part| if flow.succeeds { flow.and(self.goal(part)) } else { flow }),
        }
    }

    fn collect(&mut self, collect: &Collect) -> Flow {
        let flow = self.undone(|walk| walk.goal(&collect.goal));
        match &collect.kind {
            CollectKind::FindallOnto(tail) => self.release(tail),
            CollectKind::Bagof => {
                let (heap, base) = (&mut *self.solver.heap, self.base);
                let (mut inside, mut local) = (Nodes::new(), Nodes::new());
                collect.goal.walk(&mut |part| part.own_terms(&mut |term| heap.free_in_term(term, base, &mut inside)));
                heap.free_in_term(&collect.template, base, &mut local);
                inside.into_iter().filter(|free| !local.contains(free)).for_each(|free| heap.bind(free, Cell::Any));
            }
            CollectKind::Findall | CollectKind::Count => {}
        }
        self.release(&collect.result);
        if flow.succeeds || flow.fails { Flow::UNKNOWN } else { Flow::RAISE }
    }

    pub fn undone(&mut self, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let mark = self.solver.heap.mark();
        let flow = run(self);
        self.solver.heap.undo(mark);
        flow
    }

    fn fork(&mut self) -> Fork {
        let heap = &mut *self.solver.heap;
        heap.steps += (heap.end() - self.start) / 8;
        Fork {
            mark: heap.mark(),
            free: (self.start..heap.end()).filter(|&node| heap.is_free(node)).collect(),
            exit: None,
        }
    }

    fn end_branch(&mut self, fork: &mut Fork, flow: Flow) -> Flow {
        if flow.succeeds && !self.is_exhausted() {
            include(&mut fork.exit, Pattern::read(self.solver.heap, &fork.free).0);
        }
        self.solver.heap.undo(fork.mark);
        flow
    }

    fn merge(&mut self, fork: Fork, flow: Flow) -> Flow {
        if let Some(exit) = fork.exit {
            exit.write(self.solver.heap, fork.free);
        }
        flow
    }
}

fn may_catch_errors(catcher: &Term) -> bool {
    catcher.as_var().is_some() || matches!(catcher.view(), Some(("error", [_, _])))
}
