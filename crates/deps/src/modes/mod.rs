//! Finds variables that are certainly unbound where a value is certainly needed.
//!
//! Each clause is run on terms that are unknown but for their unbound variables, and a call with such a variable is
//! followed into its callee. A variable that unknown code, a coroutine or a constraint may reach is unknown for good.

mod call;
mod flow;
mod heap;
mod pattern;
mod report;
mod solver;
mod walk;

use std::fmt;
use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use horntype_diagnostics::Diagnostic;
use horntype_program::{CallGraph, PredId, Program};
use rustc_hash::FxBuildHasher;

use heap::{Cell, Heap};
use pattern::Pattern;
use report::Finding;
use solver::{FUEL, Query, Solver, Subject, Table};

/// Each argument's mode takes a run over all arguments, so a wider predicate gets none.
const GREATEST_ARITY: usize = 255;

/// How a predicate treats an argument. It displays as PlDoc's sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// `+`: with a variable there, the call cannot succeed, or some clause lacks its value.
    Input,
    /// `-`: it is computed from the inputs, and bound in every answer.
    Output,
    /// `@`: a variable there stays one.
    Untouched,
    /// `?`
    Either,
}

impl fmt::Display for Mode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Input => "+",
            Self::Output => "-",
            Self::Untouched => "@",
            Self::Either => "?",
        })
    }
}

/// The instantiation faults and argument modes of a whole program, kept up to date through edits.
#[derive(Default)]
pub struct Modes {
    subjects: Vec<Subject>,
    findings: Vec<Vec<Finding>>,
    examined: Vec<bool>,
    /// Behind a lock because `modes` adds to them.
    tables: Mutex<Vec<Table>>,
}

impl Modes {
    pub fn new() -> Self {
        Self::default()
    }

    /// Examines each predicate that is new, was edited, or calls one whose answers changed.
    pub fn update(&mut self, program: &Program, graph: &CallGraph) {
        let count = program.predicates.len();
        let tables = self.tables.get_mut().unwrap_or_else(PoisonError::into_inner);
        tables.resize_with(count, Table::default);
        self.findings.resize_with(count, Vec::new);
        self.examined = vec![false; count];
        self.subjects.truncate(count);
        let added = program.predicates[self.subjects.len()..].iter();
        self.subjects.extend(added.map(|new| Subject::new(new, 0)));
        let (mut heap, mut differs) = (Heap::default(), vec![false; count]);
        for component in graph.levels().flatten() {
            let company = FxBuildHasher.hash_one(component) | 1 << 63;
            let is_stale = component.iter().any(|&id| {
                let subject = &self.subjects[id.0 as usize];
                subject.company != company
                    || !Arc::ptr_eq(&subject.predicate, &program.predicates[id.0 as usize])
                    || graph.callees(id).iter().any(|callee| differs[callee.0 as usize])
            });
            if !is_stale {
                continue;
            }
            let mut old = Vec::with_capacity(component.len());
            for at in component.iter().map(|id| id.0 as usize) {
                let subject = &mut self.subjects[at];
                differs[at] = subject.company != company;
                differs[at] |= subject.has_crashed;
                *subject = Subject { returns: subject.returns, ..Subject::new(&program.predicates[at], company) };
                old.push(std::mem::take(&mut tables[at]));
            }
            for (&id, old) in component.iter().zip(old) {
                let at = id.0 as usize;
                let mut solver = Solver { subjects: &self.subjects, tables, heap: &mut heap };
                let attempt = catch_unwind(AssertUnwindSafe(|| {
                    let (findings, returns) = solver.examine(id);
                    differs[at] = differs[at]
                        || returns != self.subjects[at].returns
                        || old.into_iter().any(|(query, outcome)| solver.ask(id, query) != outcome);
                    (findings, returns)
                }));
                // After a bug of ours the predicate is unknown code, so that its callers are still examined.
                let (findings, returns) = attempt.unwrap_or_else(|_| {
                    (heap, differs[at], self.subjects[at].has_crashed) = (Heap::default(), true, true);
                    (Vec::new(), true)
                });
                (self.findings[at], self.subjects[at].returns, self.examined[at]) = (findings, returns, true);
            }
        }
    }

    /// Whether the last update may have changed the predicate's faults.
    pub fn has_changed(&self, predicate: PredId) -> bool {
        self.examined[predicate.0 as usize]
    }

    /// Whether a bug of ours kept the predicate from being examined.
    pub fn has_crashed(&self, predicate: PredId) -> bool {
        self.subjects[predicate.0 as usize].has_crashed
    }

    /// The errors `instantiation-error`, and the warnings `unbound-argument`, in the predicate's clauses.
    pub fn faults(&self, program: &Program, predicate: PredId) -> Vec<Diagnostic> {
        let findings = self.findings[predicate.0 as usize].iter();
        findings.filter_map(|finding| finding.diagnostic(program, &program[predicate])).collect()
    }

    /// The mode of each argument, a grammar's two lists included.
    pub fn modes(&self, predicate: PredId) -> Vec<Mode> {
        let Subject { predicate: definition, returns, .. } = &self.subjects[predicate.0 as usize];
        if definition.arity > GREATEST_ARITY {
            return vec![Mode::Either; definition.arity];
        }
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let mut solver = Solver { subjects: &self.subjects, tables: &mut tables, heap: &mut Heap::default() };
        let mode = |place| {
            let query = Query { arguments: Pattern::free_at(place, definition.arity), fuel: FUEL };
            let Some(outcome) = solver.ask(predicate, query) else { return Mode::Either };
            match outcome.exit.as_ref().map(Pattern::cells) {
                _ if !outcome.faults.is_empty() => Mode::Input,
                None if *returns => Mode::Input,
                None | Some([Cell::Any]) => Mode::Either,
                Some([Cell::Link(_)]) => Mode::Untouched,
                Some(_) => Mode::Output,
            }
        };
        let mut modes: Vec<Mode> = (0..definition.arity).map(mode).collect();
        if !modes.contains(&Mode::Input) {
            modes.iter_mut().filter(|mode| **mode == Mode::Output).for_each(|mode| *mode = Mode::Either);
        }
        modes
    }
}
