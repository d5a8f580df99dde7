//! Association trees, which rules use for environments: `t` or `t(Key, Value, Height, Left, Right)`, balanced by height.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Table;
use crate::machine::Machine;
use crate::machine::cell::Cell;
use crate::machine::faults::Step;
use crate::machine::store::Store;

const HEIGHT: usize = 2;
const LEFT: usize = 3;
const RIGHT: usize = 4;
/// No balanced tree that fits in memory is this high.
const MAX_HEIGHT: usize = 64;

type Node = [Cell; 5];
/// The nodes passed, each with the side taken.
type Path = SmallVec<[(Cell, usize); 32]>;

pub const TABLE: Table = &[
    ("get_assoc", 3, |machine, [key, tree, value, _]| {
        let found = machine.descend(key, tree, &mut Path::new())?;
        Ok(found.is_structure() && machine.store.unify(value, machine.store.argument(found, 1)))
    }),
    ("put_assoc", 4, |machine, [key, tree, value, result]| {
        let mut path = Path::new();
        let found = machine.descend(key, tree, &mut path)?;
        let store = &mut machine.store;
        let functor = store.symbols.functor(horntype_syntax::atom!("t"), 5);
        let [_, _, height, left, right] = node(store, found).unwrap_or([found; 5]);
        let mut tree = join(store, functor, [key, value, height, left, right]);
        for (parent, side) in path.into_iter().rev() {
            let mut parent = node(store, parent).unwrap_or([parent; 5]);
            parent[side] = tree;
            tree = balance(store, functor, parent, side);
        }
        Ok(store.unify(result, tree))
    }),
];

impl Machine<'_> {
    /// The node of `key`, or the empty tree where it belongs.
    #[inline]
    fn descend(&mut self, key: Cell, mut tree: Cell, path: &mut Path) -> Step<Cell> {
        while !tree.is_atom() {
            if self.store.arguments(tree).len() != 5 || path.len() > MAX_HEIGHT {
                return Err(self.expected("assoc", tree));
            }
            let side = match self.compare(key, self.store.argument(tree, 0))? {
                Ordering::Equal => break,
                Ordering::Less => LEFT,
                Ordering::Greater => RIGHT,
            };
            path.push((tree, side));
            tree = self.store.argument(tree, side);
        }
        Ok(tree)
    }
}

fn node(store: &Store, tree: Cell) -> Option<Node> {
    store.arguments(store.deref(tree)).try_into().ok()
}

fn height(store: &Store, tree: Cell) -> usize {
    node(store, tree).and_then(|node| node[HEIGHT].as_small()).map_or(0, |height| (height as usize).min(MAX_HEIGHT))
}

fn join(store: &mut Store, functor: Cell, mut node: Node) -> Cell {
    node[HEIGHT] = Cell::small(1 + height(store, node[LEFT]).max(height(store, node[RIGHT])));
    store.build(functor, &node)
}

/// Makes the child on `side` the root.
fn lift(store: &mut Store, functor: Cell, mut parent: Node, side: usize) -> Cell {
    let Some(mut child) = node(store, parent[side]) else { return join(store, functor, parent) };
    parent[side] = child[LEFT + RIGHT - side];
    child[LEFT + RIGHT - side] = join(store, functor, parent);
    join(store, functor, child)
}

/// Joins a node whose `side` may have grown too high.
fn balance(store: &mut Store, functor: Cell, mut parent: Node, side: usize) -> Cell {
    let other = LEFT + RIGHT - side;
    let Some(child) =
        node(store, parent[side]).filter(|_| height(store, parent[side]) > height(store, parent[other]) + 1)
    else {
        return join(store, functor, parent);
    };
    if height(store, child[other]) > height(store, child[side]) {
        parent[side] = lift(store, functor, child, other);
    }
    lift(store, functor, parent, side)
}
