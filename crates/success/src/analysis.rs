//! The summaries of a whole program, kept up to date through edits.

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};

use horntype_program::{CallGraph, PredId, Program};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::fixpoint::Numbering;
use crate::{Answer, Node, State, Summary, fixpoint, relation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Parameterized regular types.
    #[default]
    SetConstraints,
    /// Regular types without parameters: the baseline.
    Nfta,
}

#[derive(Clone, Default)]
struct Entry {
    summary: Summary,
    /// Tells apart the components in which the predicate was solved.
    company: u64,
    changed: bool,
    crashed: bool,
}

#[derive(Default)]
pub struct Analysis {
    method: Method,
    forgiving: bool,
    graph: CallGraph,
    entries: Vec<Entry>,
}

impl Analysis {
    /// An analysis that gives the tightest types it can.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// An analysis in which callers learn nothing from a broken predicate, so that one fault is not found twice.
    pub fn forgiving(method: Method) -> Self {
        Self { forgiving: true, ..Self::new(method) }
    }

    pub fn graph(&self) -> &CallGraph {
        &self.graph
    }

    pub fn summary(&self, predicate: PredId) -> &Summary {
        &self.entries[predicate.0 as usize].summary
    }

    /// Whether the last update changed the predicate's clauses, component or summary.
    pub fn has_changed(&self, predicate: PredId) -> bool {
        self.entries[predicate.0 as usize].changed || self.graph.has_changed(predicate)
    }

    /// Whether a bug of ours ended its analysis, so that nothing is known of it.
    pub fn has_crashed(&self, predicate: PredId) -> bool {
        self.entries[predicate.0 as usize].crashed
    }

    /// Whether callers are to ignore its summary.
    pub fn is_excused(&self, predicate: PredId) -> bool {
        self.forgiving && self.summary(predicate).broken
    }

    /// Answers a call from the callee's summary.
    pub fn answer(&self, state: &mut State, args: &[Node], callee: PredId) -> Answer {
        if self.is_excused(callee) { Answer::Succeeds } else { self.answer_strictly(state, args, callee) }
    }

    /// The same, even if the callee is broken.
    pub fn answer_strictly(&self, state: &mut State, args: &[Node], callee: PredId) -> Answer {
        let summary = self.summary(callee);
        if summary.arguments.is_none() { Answer::Diverges } else { summary.apply(state, args).into() }
    }

    /// Solves every component that is new, was edited, or calls a predicate whose summary changed.
    pub fn update(&mut self, program: &Program) {
        self.update_beside(program, |_| ());
    }

    /// The same, while another analysis works on the new call graph.
    pub fn update_beside(&mut self, program: &Program, other: impl FnOnce(&CallGraph) + Send) {
        let mut graph = std::mem::take(&mut self.graph);
        graph.update(program);
        rayon::join(|| self.solve_stale(program, &graph), || other(&graph));
        self.graph = graph;
    }

    fn solve_stale(&mut self, program: &Program, graph: &CallGraph) {
        self.entries.resize(program.predicates.len(), Entry::default());
        self.entries.iter_mut().for_each(|entry| entry.changed = false);
        for mut level in graph.levels() {
            level.retain(|component| self.is_stale(graph, component));
            let solve = |component: &&[PredId]| self.solve_safely(program, graph, component);
            let solved: Vec<Vec<Entry>> = match level.len() {
                ..4 => level.iter().map(solve).collect(),
                _ => level.par_iter().with_max_len(32).map(solve).collect(),
            };
            for (id, mut new) in level.into_iter().flatten().zip(solved.into_iter().flatten()) {
                let old = &mut self.entries[id.0 as usize];
                new.changed = old.summary != new.summary || old.company != new.company;
                *old = new;
            }
        }
    }

    fn is_stale(&self, graph: &CallGraph, component: &[PredId]) -> bool {
        let company = FxBuildHasher.hash_one(component);
        component.iter().any(|&id| {
            graph.has_changed(id)
                || self.entries[id.0 as usize].company != company
                || graph.callees(id).iter().any(|callee| self.entries[callee.0 as usize].changed)
        })
    }

    fn solve_safely(&self, program: &Program, graph: &CallGraph, component: &[PredId]) -> Vec<Entry> {
        let company = FxBuildHasher.hash_one(component);
        let entry = |summary, crashed| Entry { summary, company, changed: true, crashed };
        match catch_unwind(AssertUnwindSafe(|| self.solve(program, graph, component))) {
            Ok(summaries) => summaries.into_iter().map(|summary| entry(summary, false)).collect(),
            Err(_) => {
                let unknown = |&id: &PredId| Summary { given_up: true, ..Summary::unknown(program[id].arity) };
                component.iter().map(|id| entry(unknown(id), true)).collect()
            }
        }
    }

    fn solve(&self, program: &Program, graph: &CallGraph, component: &[PredId]) -> Vec<Summary> {
        let recursive = graph.is_recursive(component[0]);
        let numbering: Numbering = component.iter().copied().zip(0..).filter(|_| recursive).collect();
        let solved = fixpoint::solve(program, self, component, &numbering);
        let relations = match self.method {
            Method::SetConstraints => relation::solve(program, self, component, &numbering, &solved),
            Method::Nfta => vec![None; component.len()],
        };
        let combine = |(solved, relation): (fixpoint::Solved, _)| {
            let mut summary = Summary { relation, ..solved.summary };
            if self.method == Method::Nfta {
                summary.rows.clear();
            }
            summary.tighten();
            summary
        };
        solved.into_iter().zip(relations).map(combine).collect()
    }
}
