//! Losing precision on purpose, so that fixpoints end and types stay small.

use horntype_syntax::atom;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::memo::remember;
use crate::{Branch, Grammar, Productions, Ty, determinise};

/// The most states with compounds, and the greatest depth, that [`Ty::limited`] lets through.
const MOST_STATES: usize = 60;
const GREATEST_DEPTH: u16 = 14;
/// How far below a new functor widening looks for the type that it was built from.
const GROWTH_DEPTH: usize = 4;

impl Ty {
    /// A type that holds `self` and `next`, with a cycle wherever `next` seems to have grown out of `self`.
    ///
    /// It guesses well but promises no end: fixpoints turn to [`Ty::folded`] and [`Ty::cut`] after a few rounds.
    pub fn widen(self, next: Self) -> Self {
        if self == Self::NONE {
            return next;
        }
        if next.is_within(self) {
            return self;
        }
        remember(
            |memo| &mut memo.widenings,
            (self, next),
            || {
                let grown = self.union(next);
                let mut folding = Folding::default();
                folding.compare(self, grown, &mut Vec::new(), &mut FxHashSet::default());
                folding.apply(grown)
            },
        )
    }

    /// A wider type in which a state that repeats a functor of one above it is merged with that one.
    pub fn folded(self) -> Self {
        remember(
            |memo| &mut memo.folds,
            self,
            || {
                let mut folding = Folding::default();
                folding.merge_repeats(self, &mut Vec::new(), &mut FxHashSet::default());
                folding.apply(self)
            },
        )
    }

    /// A wider type without cycles or places, with `any` below `depth` levels.
    pub fn cut(self, depth: u16) -> Self {
        if depth == 0 {
            return Self::ANY;
        }
        if self.measures().depth < depth && !self.is_recursive() {
            return self;
        }
        remember(|memo| &mut memo.truncations, (self, depth), || Self::new(self.map(|child| child.cut(depth - 1))))
    }

    pub fn is_small(self) -> bool {
        let measures = self.measures();
        let count = || self.states().iter().filter(|state| !state.branches.is_empty()).count();
        measures.depth <= GREATEST_DEPTH && (measures.weight as usize <= MOST_STATES || count() <= MOST_STATES)
    }

    /// This type without parameters if it is small, else a wider one that is.
    pub fn limited(self) -> Self {
        let measures = self.measures();
        if measures.depth <= GREATEST_DEPTH && measures.weight as usize <= MOST_STATES {
            return self;
        }
        remember(
            |memo| &mut memo.limits,
            self,
            || {
                let cuts = [6, 4, 3, 2].into_iter().map(|depth| self.cut(depth));
                let mut candidates = std::iter::once(self).chain(std::iter::once_with(|| self.folded())).chain(cuts);
                candidates.find(|ty| ty.is_small()).unwrap_or_else(|| self.cut(1))
            },
        )
    }
}

/// A state, one of its branches and one of that branch's arguments.
type Edge = (Ty, usize, usize);

/// A state on the way down, and the edge taken from it.
struct Ancestor {
    old: Ty,
    new: Ty,
    branch: usize,
    arg: usize,
}

impl Ancestor {
    fn enters_list_item(&self) -> bool {
        self.arg == 0 && self.new.branches[self.branch].is(atom!("[|]"), 2)
    }
}

/// Edges turned back to a state above them, which takes in what they led to.
#[derive(Default)]
struct Folding {
    turned: FxHashMap<Edge, Ty>,
    absorbed: FxHashMap<Ty, Vec<Ty>>,
}

impl Folding {
    fn turn(&mut self, edge: Edge, target: Ty) {
        let (state, branch, arg) = edge;
        let below = state.branches[branch].args[arg];
        if below != target && !self.turned.contains_key(&edge) {
            self.turned.insert(edge, target);
            if !below.is_within(target) {
                self.absorbed.entry(target).or_default().push(below);
            }
        }
    }

    fn apply(&self, root: Ty) -> Ty {
        if self.turned.is_empty() { root } else { determinise(self, &[root]).unwrap_or(root) }
    }

    /// Walks a type and its grown successor side by side.
    fn compare(&mut self, old: Ty, new: Ty, path: &mut Vec<Ancestor>, seen: &mut FxHashSet<(Ty, Ty)>) {
        if old == new || !seen.insert((old, new)) {
            return;
        }
        for (at, branch) in new.branches.iter().enumerate() {
            let Some(before) = old.branch(branch.name, branch.args.len()) else {
                self.find_origin(old, new, (new, at), GROWTH_DEPTH);
                continue;
            };
            for (arg, (&old_child, &new_child)) in before.args.iter().zip(&branch.args).enumerate() {
                path.push(Ancestor { old, new, branch: at, arg });
                let old_cycle = path.iter().rev().find(|above| above.old == old_child).map(|above| above.new);
                let grown = has_new_functor(old_child, new_child);
                match old_cycle.or_else(|| grown.then(|| similar_ancestor(new_child, path)).flatten()) {
                    Some(target) => self.turn((new, at, arg), target),
                    None => horntype_syntax::deep(|| self.compare(old_child, new_child, path, seen)),
                }
                path.pop();
            }
        }
    }

    /// Under a functor that `old` lacks, an occurrence of `old` is where the recursion built on it.
    fn find_origin(&mut self, old: Ty, new: Ty, (state, at): (Ty, usize), depth: usize) {
        let branch = &state.branches[at];
        for (arg, &child) in branch.args.iter().enumerate() {
            let list_item = arg == 0 && branch.is(atom!("[|]"), 2) && old.branches.is_empty() && state == new;
            if child == old && !list_item {
                self.turn((state, at, arg), new);
            } else if depth > 1 && !child.is_recursive() && !list_item && child.branches.len() <= 2 {
                let other_list = old == Ty::nil() && !branch.is(atom!("[|]"), 2);
                for below in (0..child.branches.len()).filter(|_| !other_list) {
                    self.find_origin(old, new, (child, below), depth - 1);
                }
            }
        }
    }

    fn merge_repeats(&mut self, state: Ty, path: &mut Vec<Ancestor>, seen: &mut FxHashSet<Ty>) {
        if !seen.insert(state) {
            return;
        }
        for (at, branch) in state.branches.iter().enumerate() {
            for (arg, &child) in branch.args.iter().enumerate() {
                path.push(Ancestor { old: state, new: state, branch: at, arg });
                match similar_ancestor(child, path) {
                    Some(target) => self.turn((state, at, arg), target),
                    None => horntype_syntax::deep(|| self.merge_repeats(child, path, seen)),
                }
                path.pop();
            }
        }
    }
}

fn has_new_functor(old: Ty, new: Ty) -> bool {
    new.branches.len() > old.branches.len()
}

/// The nearest state above with which `state` shares a functor. A list is not taken for the list that holds it.
fn similar_ancestor(state: Ty, path: &[Ancestor]) -> Option<Ty> {
    let mut same_list = true;
    for above in path.iter().rev() {
        let on_spine = above.new.branches[above.branch].is(atom!("[|]"), 2) && !above.enters_list_item();
        same_list &= on_spine;
        let shared = |branch: &Branch<Ty>| {
            above.new.branch(branch.name, branch.args.len()).is_some() && (same_list || !branch.is(atom!("[|]"), 2))
        };
        if state.branches.iter().any(shared) {
            return Some(above.new);
        }
    }
    let lists_above = path.iter().filter(|above| above.enters_list_item());
    lists_above.rev().nth(2).filter(|_| state.cell().is_some()).map(|above| above.new)
}

impl Grammar for Folding {
    type Symbol = Ty;

    fn produce(&self, state: Ty, out: &mut Productions<Ty>) {
        out.leaves(state);
        out.parameters(state.parameters);
        for (at, branch) in state.branches.iter().enumerate() {
            let target = |(arg, child): (usize, &Ty)| *self.turned.get(&(state, at, arg)).unwrap_or(child);
            out.compound(branch.name, branch.args.iter().enumerate().map(target));
        }
        self.absorbed.get(&state).into_iter().flatten().for_each(|&below| out.symbol(below));
    }

    fn finished(&self, state: Ty) -> Option<Ty> {
        state.branches.is_empty().then_some(state)
    }
}
