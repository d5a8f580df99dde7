//! Structural subtyping. Related types have one shape, which unification finds; the constraints then fall to the leaves.

use super::equality::Graph;
use super::kinds::Structural;
use super::{Derived, Refutation, Solving};
use crate::machine::cell::Cell;
use crate::machine::store::{Store, Visited};
use crate::{Cause, Error, Solver};

/// The shape of all atomic types.
const ATOMIC: u32 = Cell::NIL.0;

#[derive(Default)]
pub struct Leaves {
    /// Goals on base types.
    pub finite: Vec<Derived>,
    /// Goals between two variables that may be any type.
    pub open: Vec<Derived>,
}

impl Structural {
    /// The arguments of a constructor that are types themselves. One without a clause is related only to itself.
    fn nested(&self, store: &Store, functor: Cell) -> Vec<usize> {
        let is_nested = |at: &usize| {
            self.constructors.get(&functor).is_none_or(|own| {
                own.invariant.contains(at)
                    || own.premises.iter().any(|premise| premise.argument == *at && premise.functor == self.functor)
            })
        };
        (0..store.symbols.arity(functor)).filter(is_nested).collect()
    }
}

impl Solving<'_, '_> {
    /// Gives each variable its shape, and takes the constraints apart.
    pub(super) fn decompose(
        &mut self,
        relation: &Structural,
        entries: &[Cell],
    ) -> Result<Result<Leaves, Refutation>, Error> {
        self.used.insert(Solver::Subtyping);
        let blame = |numbers: Vec<u32>, cause| {
            let entries = numbers.into_iter().map(|number| entries[number as usize]).collect();
            Ok(Err(Refutation { cause, ..Refutation::of(entries) }))
        };
        let shape = |store: &Store, term: Cell| match term.is_structure() {
            true => (
                store.key(term).0,
                relation.nested(store, store.key(term)).into_iter().map(|at| store.argument(term, at)).collect(),
            ),
            false => (ATOMIC, Default::default()),
        };
        let (mut graph, mut pending) = (Graph::new(&self.machine.store), Vec::new());
        for (&entry, number) in entries.iter().zip(0..) {
            let store = &self.machine.store;
            let sides = [0, 1].map(|side| store.argument(store.content(entry), side));
            let [left, right] = sides.map(|side| graph.node(store, side, &shape));
            if let Err(clash) = graph.unifier.unify(left, right, number) {
                return blame(clash.equations, Cause::Shapes);
            }
            pending.push((sides, left, number));
        }
        if let Some(cycle) = graph.unifier.cycle() {
            return blame(cycle.equations, Cause::InfiniteShape);
        }
        // Each variable gets a copy of its shape, which can be exponential in the program.
        entries.last().map_or(Ok(()), |&last| self.afford_types(graph.written_out(), last))?;

        let (mut leaves, mut visited) = (Leaves::default(), Visited::new());
        pending.reverse();
        while let Some((sides, node, number)) = pending.pop() {
            self.machine.spend()?;
            let (store, entry) = (&mut self.machine.store, entries[number as usize]);
            let Some((label, parts)) = graph.unifier.view(node).filter(|&(label, _)| label != ATOMIC) else {
                let list = if graph.unifier.view(node).is_some() { &mut leaves.finite } else { &mut leaves.open };
                list.push(Derived { goal: store.build(relation.functor, &sides), entry });
                continue;
            };
            let sides = sides.map(|side| {
                if store.deref(side).is_variable() {
                    let skeleton = store.skeleton(Cell(label));
                    store.overwrite(store.deref(side).address(), skeleton);
                }
                store.deref(side)
            });
            let Some(constructor) = relation.constructors.get(&Cell(label)) else {
                if relation.base.is_reflexive && store.unify(sides[0], sides[1]) {
                    continue;
                }
                return blame(vec![number], Cause::Unsatisfiable);
            };
            if !constructor
                .invariant
                .iter()
                .all(|&at| store.unify(store.argument(sides[0], at), store.argument(sides[1], at)))
            {
                return blame(vec![number], Cause::Unsatisfiable);
            }
            if !parts.is_empty() && !visited.is_new(sides) {
                continue;
            }
            for premise in &constructor.premises {
                let mut pair = sides.map(|side| store.argument(side, premise.argument));
                pair.rotate_left(usize::from(premise.is_reversed));
                if premise.functor == relation.functor {
                    let nested = relation.nested(store, Cell(label));
                    pending.push((pair, parts[nested.partition_point(|&at| at < premise.argument)], number));
                } else {
                    leaves.finite.push(Derived { goal: store.build(premise.functor, &pair), entry });
                }
            }
        }
        Ok(Ok(leaves))
    }
}
