//! The format `dot`: the types as the automata that they are, for Graphviz.

use std::fmt::Write;

use horntype_syntax::quote_atom;
use horntype_types::{Kinds, Names, Ty};
use indexmap::IndexSet;

use crate::Inferred;
use crate::signature::readable;

fn label(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

struct Graph {
    text: String,
    names: Names,
    /// The states with compounds that the predicate in hand reaches.
    states: IndexSet<Ty>,
    nodes: usize,
}

impl Graph {
    fn node(&mut self, text: &str, shape: &str) -> String {
        self.nodes += 1;
        _ = writeln!(self.text, "  n{} [label={}, shape={shape}];", self.nodes, label(text));
        format!("n{}", self.nodes)
    }

    /// Edges from a predicate or functor to the types of its arguments.
    fn arguments(&mut self, from: &str, predicate: usize, types: &[Ty]) {
        for (at, &ty) in types.iter().enumerate() {
            let target = if ty.branches.is_empty() || ty.is_arithmetic() || ty.kinds.contains(Kinds::ANY) {
                let shown = self.names.show(ty, None);
                self.node(&shown, "plaintext")
            } else {
                format!("s{predicate}_{}", self.states.insert_full(ty).0)
            };
            _ = writeln!(self.text, "  {from} -> {target} [label=\"{}\"];", at + 1);
        }
    }

    fn state(&mut self, predicate: usize, number: usize, state: Ty) {
        let leaves = Some(state.without_branches()).filter(|&leaves| leaves != Ty::NONE);
        let shown = leaves.map_or_else(String::new, |leaves| self.names.show(leaves, None));
        _ = writeln!(self.text, "  s{predicate}_{number} [label={}, shape=ellipse];", label(&shown));
        for branch in &state.branches {
            let functor = self.node(&format!("{}/{}", quote_atom(branch.name.as_str()), branch.args.len()), "box");
            _ = writeln!(self.text, "  s{predicate}_{number} -> {functor} [style=dashed, arrowhead=none];");
            self.arguments(&functor, predicate, &branch.args);
        }
    }
}

impl Inferred<'_> {
    pub fn dot(&self) -> String {
        let mut graph = Graph { text: String::new(), names: Names::inline(), states: IndexSet::new(), nodes: 0 };
        for (number, &id) in self.predicates.iter().enumerate() {
            let (predicate, row) = (&self.program[id], readable(self.success.summary(id)));
            let remark = if row.is_none() { "\nnever succeeds" } else { "" };
            let node =
                graph.node(&format!("{}/{}{remark}", quote_atom(predicate.name.as_str()), predicate.arity), "house");
            graph.states.clear();
            graph.arguments(&node, number, &row.unwrap_or_default());
            let mut next = 0;
            while let Some(&state) = graph.states.get_index(next) {
                graph.state(number, next, state);
                next += 1;
            }
        }
        format!("digraph types {{\n  rankdir=LR;\n{}}}\n", graph.text)
    }
}
