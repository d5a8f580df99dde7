//! Equations, and instances of type schemes, by unification with the occurs check.

use horntype_solvers::unify::{Clash, Node, Scope, Unifier};
use horntype_syntax::deep;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::kinds::Kind;
use super::{Refutation, Solving};
use crate::machine::cell::Cell;
use crate::machine::convert::Exporter;
use crate::machine::store::Store;
use crate::{Cause, Error, Origin, Solver};

/// Terms of the store as nodes of a unifier.
#[derive(Default)]
pub struct Graph {
    pub unifier: Unifier,
    /// One more than the node of each variable and each structure, by address. They never share one.
    nodes: Vec<u32>,
    variables: Vec<(Node, Cell)>,
    scopes: FxHashMap<Cell, Scope>,
    /// The first node made for each side of each equation.
    starts: Vec<Node>,
}

/// The label and the arguments that stand for a term, which is no variable.
pub type Shape<'a> = dyn Fn(&Store, Cell) -> (u32, SmallVec<[Cell; 4]>) + 'a;

fn whole(store: &Store, term: Cell) -> (u32, SmallVec<[Cell; 4]>) {
    (store.key(term).0, store.arguments(term).into())
}

impl Graph {
    pub fn new(store: &Store) -> Self {
        Self { nodes: vec![0; store.heap.len()], ..Self::default() }
    }

    pub fn node(&mut self, store: &Store, term: Cell, shape: &Shape) -> Node {
        let term = store.deref(term);
        if term.is_atomic() {
            return self.unifier.term(shape(store, term).0, &[]);
        }
        if let Some(known) = self.nodes[term.address()].checked_sub(1) {
            return known;
        }
        let node = if term.is_variable() {
            self.variables.push((self.unifier.nodes(), term));
            self.unifier.variable()
        } else {
            let (label, arguments) = shape(store, term);
            let is_flat = arguments.iter().all(|&argument| !store.deref(argument).is_structure());
            let mut convert = || arguments.iter().map(|&argument| self.node(store, argument, shape)).collect();
            let arguments: SmallVec<[Node; 4]> = if is_flat { convert() } else { deep(convert) };
            self.unifier.term(label, &arguments)
        };
        self.nodes[term.address()] = node + 1;
        node
    }

    /// Lists that share a tail share its scope, so this takes constant time for each new element.
    fn scope(&mut self, store: &Store, mut list: Cell) -> Scope {
        let mut new = Vec::new();
        while store.key(list) == Cell::CONS && !self.scopes.contains_key(&list) {
            new.push(list);
            list = store.argument(list, 1);
        }
        let mut scope = self.scopes.get(&list).copied().unwrap_or_else(|| {
            let rest = self.node(store, list, &whole);
            if list == Cell::NIL { Scope::EMPTY } else { self.unifier.scope(Scope::EMPTY, rest) }
        });
        for list in new.into_iter().rev() {
            let item = self.node(store, store.argument(list, 0), &whole);
            scope = self.unifier.scope(scope, item);
            self.scopes.insert(list, scope);
        }
        scope
    }

    fn add(&mut self, store: &Store, goal: Cell, is_instance: bool, number: u32) -> Result<(), Clash> {
        self.starts.push(self.unifier.nodes());
        let first = usize::from(is_instance);
        let mut left = self.node(store, store.argument(goal, first), &whole);
        if is_instance {
            let scope = self.scope(store, store.argument(goal, 0));
            left = self.unifier.copy(scope, left, number);
        }
        self.starts.push(self.unifier.nodes());
        let right = self.node(store, store.argument(goal, first + 1), &whole);
        self.unifier.unify(left, right, number)
    }

    /// How many parts the values of the variables have in all, written out. There must be no cycle.
    pub fn written_out(&self) -> u64 {
        let (unifier, mut sizes) = (&self.unifier, vec![0_u64; self.unifier.nodes() as usize]);
        let class = |node: Node| unifier.class(node) as usize;
        let mut pending: Vec<(Node, bool)> = self.variables.iter().map(|&(node, _)| (node, false)).collect();
        while let Some((node, is_ready)) = pending.pop() {
            let parts = unifier.view(node).map_or(&[][..], |(_, parts)| parts);
            if is_ready {
                sizes[class(node)] = parts.iter().fold(1, |sum: u64, &part| sum.saturating_add(sizes[class(part)]));
            } else if sizes[class(node)] == 0 {
                pending.push((node, true));
                pending.extend(parts.iter().map(|&part| (part, false)));
            }
        }
        self.variables.iter().fold(0, |sum, &(node, _)| sum.saturating_add(sizes[class(node)]))
    }

    /// Each class without a term stands as its first variable.
    fn solution(&self) -> Solution {
        let mut cells = vec![None; self.unifier.nodes() as usize];
        for &(node, variable) in self.variables.iter().filter(|(node, _)| self.unifier.view(*node).is_none()) {
            cells[self.unifier.class(node) as usize].get_or_insert(variable);
        }
        Solution { cells }
    }

    /// Binds the store's variables to the solution.
    fn apply(&self, store: &mut Store) {
        let mut solution = self.solution();
        for &(node, variable) in &self.variables {
            let value = solution.cell(store, &self.unifier, node);
            if value != variable {
                store.overwrite(variable.address(), value);
            }
        }
    }
}

struct Solution {
    cells: Vec<Option<Cell>>,
}

impl Solution {
    fn cell(&mut self, store: &mut Store, unifier: &Unifier, node: Node) -> Cell {
        let mut pending = Vec::new();
        let cell = self.top(store, unifier, node, &mut pending);
        while let Some((address, node)) = pending.pop() {
            store.heap[address] = self.top(store, unifier, node, &mut pending);
        }
        cell
    }

    /// The cell of a class, whose arguments may still be `pending`.
    fn top(&mut self, store: &mut Store, unifier: &Unifier, node: Node, pending: &mut Vec<(usize, Node)>) -> Cell {
        *self.cells[unifier.class(node) as usize].get_or_insert_with(|| match unifier.view(node) {
            None => store.fresh(),
            Some((label, [])) => Cell(label),
            Some((label, arguments)) => {
                let structure = store.skeleton(Cell(label));
                pending.extend((structure.address() + 1..).zip(arguments.iter().copied()));
                structure
            }
        })
    }
}

impl Solving<'_, '_> {
    /// The graph of these equations, up to the first clash.
    fn graph(&mut self, equations: &[Cell]) -> Result<(Graph, Option<Clash>), Error> {
        let mut graph = Graph::new(&self.machine.store);
        for (&entry, number) in equations.iter().zip(0..) {
            let is_instance = matches!(self.kind(entry), Kind::Instance);
            if let Err(clash) = graph.add(&self.machine.store, self.machine.store.content(entry), is_instance, number) {
                return Ok((graph, Some(clash)));
            }
            self.afford_types(graph.unifier.nodes().into(), entry)?;
            self.machine.spend()?;
        }
        Ok((graph, None))
    }

    /// Leaves the most general solution in the store, or explains the first equation that has none.
    pub(super) fn unify_all(&mut self, equations: &[Cell]) -> Result<Option<Refutation>, Error> {
        if equations.is_empty() {
            return Ok(None);
        }
        self.used.insert(Solver::Unification);
        let (graph, clash) = self.graph(equations)?;
        if clash.is_none() && graph.unifier.cycle().is_none() {
            graph.apply(&mut self.machine.store);
            return Ok(None);
        }
        // The occurs check comes last, so the first equation at fault may be an earlier one.
        let (mut solvable, mut failing, mut before) = (0, graph.starts.len() / 2, None);
        for round in 0.. {
            if solvable + 1 >= failing {
                break;
            }
            // Mostly all before the suspect are fine. Every other probe bisects, in case they are not.
            let probe = if round % 2 == 0 { failing - 1 } else { solvable.midpoint(failing) };
            let (prefix, _) = self.graph(&equations[..probe])?;
            match prefix.unifier.cycle() {
                Some(cycle) => failing = cycle.equations.last().map_or(probe, |&last| last as usize + 1),
                None => (solvable, before) = (probe, Some(prefix)),
            }
        }
        let failed =
            if failing == graph.starts.len() / 2 { (graph, clash) } else { self.graph(&equations[..failing])? };
        Ok(Some(self.explain(&equations[..failing], &before.unwrap_or_default(), failed)))
    }

    /// All equations but the last have a solution, whose graph is `before`.
    fn explain(&mut self, equations: &[Cell], before: &Graph, (graph, clash): (Graph, Option<Clash>)) -> Refutation {
        let cycle = graph.unifier.cycle().filter(|_| clash.is_none());
        let numbers = clash.as_ref().map(|clash| &clash.equations).or(cycle.as_ref().map(|cycle| &cycle.equations));
        let mut numbers: Vec<usize> = numbers.into_iter().flatten().map(|&number| number as usize).collect();
        let sides = clash
            .as_ref()
            .map(|clash| clash.terms.map(|node| graph.starts.partition_point(|&start| start <= node) - 1));
        numbers.extend(sides.into_iter().flatten().map(|side| side / 2).chain([equations.len() - 1]));
        numbers.sort_unstable();
        numbers.dedup();
        let entries: Vec<Cell> = numbers.iter().map(|&number| equations[number]).collect();

        // The goals are exported first and in order, as the report will do, so that variables get the same numbers.
        let (store, mut exporter) = (&mut self.machine.store, Exporter::default());
        entries.iter().for_each(|&entry| drop(exporter.export(store, store.content(entry))));
        let length = store.trail.len();
        before.apply(store);
        exporter.forget_structures();
        let solved = entries.iter().map(|&entry| exporter.export(store, store.content(entry))).collect();
        store.undo(length);

        let mut solution = graph.solution();
        let cause = match (clash.zip(sides), cycle) {
            (Some((clash, sides)), _) => Cause::Clash([0, 1].map(|index| {
                let (cell, side) = (solution.cell(store, &graph.unifier, clash.terms[index]), sides[index]);
                let constraint = numbers.partition_point(|&number| number < side / 2);
                let argument = side % 2 + store.arguments(store.content(entries[constraint])).len() - 2;
                Origin { term: exporter.export(store, cell), constraint, argument }
            })),
            (_, Some(cycle)) => {
                // Cutting the cycle at its start shows it as an equation.
                let class = graph.unifier.class(cycle.term);
                let was_open = |node: Node| node >= before.unifier.nodes() || before.unifier.view(node).is_none();
                let own =
                    graph.variables.iter().find(|&&(node, _)| graph.unifier.class(node) == class && was_open(node));
                let variable = own.map_or_else(|| store.fresh(), |&(_, variable)| variable);
                solution.cells[class as usize] = Some(variable);
                let (label, arguments) = graph.unifier.view(cycle.term).unwrap_or((Cell::NIL.0, &[]));
                let arguments: Vec<Cell> =
                    arguments.iter().map(|&node| solution.cell(store, &graph.unifier, node)).collect();
                let term = store.build(Cell(label), &arguments);
                Cause::Infinite { variable: exporter.export(store, variable), term: exporter.export(store, term) }
            }
            _ => Cause::Unsatisfiable,
        };
        Refutation { entries, cause, solved }
    }
}
