//! Shortens the subtyping constraints that a polymorphic answer keeps, without changing what they say of the answer.

use std::collections::{BTreeMap, BTreeSet};

use super::kinds::Structural;
use super::{Derived, Solving};
use crate::machine::cell::Cell;
use crate::machine::store::Store;

/// Cycles and implied constraints are looked for only among so many, since that takes quadratic time.
const MAX_REDUCED: usize = 2000;

const BELOW: usize = 0;
const ABOVE: usize = 1;

/// The bounds of each variable, below and above.
#[derive(Default)]
struct Bounds(BTreeMap<Cell, [BTreeSet<Cell>; 2]>);

impl Bounds {
    fn add(&mut self, lower: Cell, upper: Cell) {
        if lower != upper {
            self.0.entry(lower).or_default()[ABOVE].insert(upper);
            self.0.entry(upper).or_default()[BELOW].insert(lower);
        }
    }

    fn remove(&mut self, lower: Cell, upper: Cell) {
        self.0.entry(lower).or_default()[ABOVE].remove(&upper);
        self.0.entry(upper).or_default()[BELOW].remove(&lower);
    }

    fn edges(&self) -> Vec<(Cell, Cell)> {
        self.0.iter().flat_map(|(&lower, bounds)| bounds[ABOVE].iter().map(move |&upper| (lower, upper))).collect()
    }

    /// Binds `variable` to `other`, which takes over its bounds. Gives the variables whose bounds changed.
    fn merge(&mut self, store: &mut Store, variable: Cell, other: Cell) -> Vec<Cell> {
        let [lowers, uppers] = self.0.get(&variable).cloned().unwrap_or_default();
        for &lower in &lowers {
            self.remove(lower, variable);
            self.add(lower, other);
        }
        for &upper in &uppers {
            self.remove(variable, upper);
            self.add(other, upper);
        }
        self.0.remove(&variable);
        store.overwrite(variable.address(), other);
        lowers.into_iter().chain(uppers).collect()
    }

    /// A hidden variable with one bound on a side may as well be that bound.
    fn eliminate(&mut self, store: &mut Store, visible: &BTreeSet<Cell>) {
        let mut pending: Vec<Cell> = self.0.keys().copied().collect();
        while let Some(variable) = pending.pop() {
            let bounds = self.0.get(&variable).filter(|_| !visible.contains(&variable));
            if let Some(&only) = bounds.and_then(|sides| sides.iter().find(|side| side.len() == 1)?.first()) {
                pending.extend(self.merge(store, variable, only));
            }
        }
    }

    fn reaches(&self, from: Cell, to: Cell) -> bool {
        let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
        while let Some(next) = pending.pop() {
            pending.extend(
                self.0.get(&next).into_iter().flat_map(|bounds| &bounds[ABOVE]).filter(|&&upper| seen.insert(upper)),
            );
        }
        seen.contains(&to)
    }

    /// Makes each cycle one variable, and then drops the constraints that follow from others.
    fn reduce(&mut self, store: &mut Store, visible: &BTreeSet<Cell>) {
        for (lower, upper) in self.edges() {
            let (lower, upper) = (store.deref(lower), store.deref(upper));
            if lower != upper && self.reaches(upper, lower) {
                let (gone, kept) = if visible.contains(&lower) { (upper, lower) } else { (lower, upper) };
                self.merge(store, gone, kept);
            }
        }
        for (lower, upper) in self.edges() {
            self.remove(lower, upper);
            if !self.reaches(lower, upper) {
                self.add(lower, upper);
            }
        }
    }
}

impl Solving<'_, '_> {
    pub(super) fn simplify(&mut self, relation: &Structural, open: &[Derived]) -> Vec<Cell> {
        let store = &mut self.machine.store;
        if !relation.is_order {
            return open.iter().map(|derived| derived.goal).collect();
        }
        let (visible, mut bounds) = (store.variables(&self.wanted).into_iter().collect(), Bounds::default());
        open.iter().for_each(|derived| bounds.add(store.argument(derived.goal, 0), store.argument(derived.goal, 1)));
        bounds.eliminate(store, &visible);
        if bounds.edges().len() <= MAX_REDUCED {
            bounds.reduce(store, &visible);
            bounds.eliminate(store, &visible);
        }
        // Variables that no path links to the answer can all be one type.
        let mut linked: BTreeSet<Cell> = visible.iter().map(|&variable| store.deref(variable)).collect();
        let mut pending: Vec<Cell> = linked.iter().copied().collect();
        while let Some(next) = pending.pop() {
            pending.extend(bounds.0.get(&next).into_iter().flatten().flatten().filter(|&&other| linked.insert(other)));
        }
        let edges = bounds.edges().into_iter().filter(|(lower, _)| linked.contains(lower));
        edges.map(|(lower, upper)| store.build(relation.functor, &[lower, upper])).collect()
    }
}
