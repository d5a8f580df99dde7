//! Unification of finite terms in near-linear time, with the equations behind every failure.
//!
//! Classes are merged by union-find. A proof forest beside it keeps why, and the occurs check is one search for a cycle
//! at the end. Terms can be copied short of the variables of a scope, at a cost that does not depend on the scope's size.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub type Node = u32;

const NONE: u32 = u32::MAX;

/// A list of terms whose variables a copy shares. Scopes form a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope(u32);

impl Scope {
    pub const EMPTY: Self = Self(0);
}

/// Why two nodes are equal.
#[derive(Clone, Copy, Debug)]
enum Reason {
    Equation(u32),
    /// They are corresponding arguments of these two equal terms.
    Arguments(Node, Node),
}

#[derive(Clone, Copy)]
struct Entry {
    /// The constructor, or `NONE` for a variable.
    label: u32,
    first_child: u32,
    arity: u32,
    parent: Node,
    /// Of a root: the size of its class, and a member that is no variable.
    size: u32,
    term: Node,
    /// Of a root: the outermost open scope that reaches it, as an index of `openings`.
    opening: u32,
    proof_parent: Node,
    reason: Reason,
}

/// Two terms with different constructors that the equations make equal.
#[derive(Clone, Debug)]
pub struct Clash {
    pub terms: [Node; 2],
    pub equations: Vec<u32>,
}

/// A term that the equations make a part of itself.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub term: Node,
    pub equations: Vec<u32>,
}

struct ScopeEntry {
    parent: Scope,
    depth: u32,
    term: Node,
}

pub struct Unifier {
    nodes: Vec<Entry>,
    children: Vec<Node>,
    pending: Vec<(Node, Node, Reason)>,
    scopes: Vec<ScopeEntry>,
    /// The open scopes, outermost first, each with the opening that its marks carry.
    open: Vec<(Scope, u32)>,
    /// The depth of every opening there ever was.
    openings: Vec<u32>,
    /// For each copying equation, the nodes that it read, each with the node that it took them for.
    copied: FxHashMap<u32, Vec<(Node, Node)>>,
}

impl Default for Unifier {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            children: Vec::new(),
            pending: Vec::new(),
            scopes: vec![ScopeEntry { parent: Scope::EMPTY, depth: 0, term: NONE }],
            open: vec![(Scope::EMPTY, 0)],
            openings: vec![0],
            copied: FxHashMap::default(),
        }
    }
}

impl Unifier {
    /// How many nodes there are. They are numbered in order of creation.
    pub fn nodes(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn variable(&mut self) -> Node {
        self.term(NONE, &[])
    }

    /// A term. Terms with one label must have one number of arguments.
    pub fn term(&mut self, label: u32, arguments: &[Node]) -> Node {
        let node = self.nodes();
        self.nodes.push(Entry {
            label,
            first_child: self.children.len() as u32,
            arity: arguments.len() as u32,
            parent: node,
            size: 1,
            term: if label == NONE { NONE } else { node },
            opening: NONE,
            proof_parent: NONE,
            reason: Reason::Equation(NONE),
        });
        self.children.extend(arguments.iter().copied());
        node
    }

    fn at(&self, node: Node) -> &Entry {
        &self.nodes[node as usize]
    }

    fn arguments(&self, term: Node) -> &[Node] {
        let Entry { first_child, arity, .. } = *self.at(term);
        &self.children[first_child as usize..][..arity as usize]
    }

    /// The one node that stands for all that equal `node`.
    pub fn class(&self, mut node: Node) -> Node {
        while self.at(node).parent != node {
            node = self.at(node).parent;
        }
        node
    }

    /// The label and arguments of what `node` equals, unless that is a variable.
    pub fn view(&self, node: Node) -> Option<(u32, &[Node])> {
        let term = self.at(self.class(node)).term;
        (term != NONE).then(|| (self.at(term).label, self.arguments(term)))
    }

    /// Makes two nodes equal. [`Unifier::cycle`] is the occurs check.
    pub fn unify(&mut self, left: Node, right: Node, equation: u32) -> Result<(), Clash> {
        self.pending.clear();
        self.pending.push((left, right, Reason::Equation(equation)));
        while let Some((left, right, reason)) = self.pending.pop() {
            let (left_class, right_class) = (self.class(left), self.class(right));
            if left_class == right_class {
                continue;
            }
            let (a, b) = (self.at(left_class).term, self.at(right_class).term);
            if a != NONE && b != NONE {
                if self.at(a).label != self.at(b).label {
                    let reasons = vec![Reason::Arguments(a, left), reason, Reason::Arguments(right, b)];
                    return Err(Clash { terms: [a, b], equations: self.explain(reasons) });
                }
                for index in (0..self.at(a).arity as usize).rev() {
                    self.pending.push((self.arguments(a)[index], self.arguments(b)[index], Reason::Arguments(a, b)));
                }
            }
            if self.at(left_class).size < self.at(right_class).size {
                self.merge((left, left_class), (right, right_class), reason);
            } else {
                self.merge((right, right_class), (left, left_class), reason);
            }
        }
        Ok(())
    }

    fn merge(&mut self, (small, small_class): (Node, Node), (large, large_class): (Node, Node), reason: Reason) {
        for (from, to) in [(small_class, large_class), (large_class, small_class)] {
            if self.open_depth(from) < self.open_depth(to) {
                self.mark(to, self.at(from).opening);
            }
        }
        let (mut node, mut parent, mut reason) = (small, large, reason);
        while node != NONE {
            let entry = &mut self.nodes[node as usize];
            let next = std::mem::replace(&mut entry.proof_parent, parent);
            reason = std::mem::replace(&mut entry.reason, reason);
            (parent, node) = (node, next);
        }
        let Entry { size, term, .. } = *self.at(small_class);
        self.nodes[small_class as usize].parent = large_class;
        let root = &mut self.nodes[large_class as usize];
        root.size += size;
        root.term = root.term.min(term);
    }

    /// The scope of `parent`'s terms and one more.
    pub fn scope(&mut self, parent: Scope, term: Node) -> Scope {
        self.scopes.push(ScopeEntry { parent, depth: self.scopes[parent.0 as usize].depth + 1, term });
        Scope(self.scopes.len() as u32 - 1)
    }

    /// The depth of the outermost open scope that reaches a class, or `NONE`.
    fn open_depth(&self, class: Node) -> u32 {
        let opening = self.at(class).opening;
        let is_open = |depth: &&u32| self.open.get(**depth as usize).is_some_and(|&(_, current)| current == opening);
        self.openings.get(opening as usize).filter(is_open).copied().unwrap_or(NONE)
    }

    fn mark(&mut self, node: Node, opening: u32) {
        let depth = self.openings[opening as usize];
        let mut pending: SmallVec<[Node; 16]> = smallvec::smallvec![node];
        while let Some(node) = pending.pop() {
            let class = self.class(node);
            if depth < self.open_depth(class) {
                self.nodes[class as usize].opening = opening;
                pending.extend(self.view(class).into_iter().flat_map(|(_, arguments)| arguments.iter().copied()));
            }
        }
    }

    fn open_scope(&mut self, mut scope: Scope) {
        let mut closed = Vec::new();
        while self.open.get(self.scopes[scope.0 as usize].depth as usize).is_none_or(|&(open, _)| open != scope) {
            closed.push(scope);
            scope = self.scopes[scope.0 as usize].parent;
        }
        for scope in closed.into_iter().rev() {
            let ScopeEntry { depth, term, .. } = self.scopes[scope.0 as usize];
            let opening = self.openings.len() as u32;
            self.openings.push(depth);
            self.open.truncate(depth as usize);
            self.open.push((scope, opening));
            self.mark(term, opening);
        }
    }

    /// A copy of `original` as it is now, with new variables for those that do not occur in `scope`.
    pub fn copy(&mut self, scope: Scope, original: Node, equation: u32) -> Node {
        self.open_scope(scope);
        let depth = self.scopes[scope.0 as usize].depth;
        let (mut copies, mut read) = (FxHashMap::default(), Vec::new());
        let mut result = original;
        let mut pending = vec![(original, NONE)];
        while let Some((node, place)) = pending.pop() {
            let class = self.class(node);
            let term = self.at(class).term;
            let copy = if self.open_depth(class) <= depth {
                node
            } else {
                let (copy, first) = *copies.entry(class).or_insert_with(|| {
                    if term == NONE {
                        return (self.variable(), node);
                    }
                    let arguments: SmallVec<[Node; 4]> = self.arguments(term).into();
                    pending.extend(arguments.iter().copied().zip(self.children.len() as u32..));
                    (self.term(self.at(term).label, &arguments), term)
                });
                read.extend((node != first).then_some((node, first)));
                copy
            };
            *self.children.get_mut(place as usize).unwrap_or(&mut result) = copy;
        }
        if !read.is_empty() {
            self.copied.insert(equation, read);
        }
        result
    }

    /// A term that contains itself, if there is one.
    pub fn cycle(&self) -> Option<Cycle> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let mut states = vec![State::New; self.nodes.len()];
        // Terms under way, each with the number of its arguments already taken.
        let mut path: Vec<(Node, usize)> = Vec::new();
        for start in 0..self.nodes() {
            let mut next = Some(start);
            loop {
                if let Some(node) = next.take() {
                    let class = self.class(node);
                    match (states[class as usize], self.at(class).term) {
                        (State::Done, _) | (_, NONE) => {}
                        (State::New, term) => {
                            states[class as usize] = State::Open;
                            path.push((term, 0));
                        }
                        (State::Open, term) => return Some(self.explain_cycle(term, &path)),
                    }
                }
                let Some((term, taken)) = path.last_mut() else { break };
                next = self.arguments(*term).get(*taken).copied();
                *taken += 1;
                if next.is_none() {
                    states[self.class(*term) as usize] = State::Done;
                    path.pop();
                }
            }
        }
        None
    }

    fn explain_cycle(&self, term: Node, path: &[(Node, usize)]) -> Cycle {
        let (mut reasons, mut inner) = (Vec::new(), term);
        for &(outer, taken) in path.iter().rev() {
            reasons.push(Reason::Arguments(self.arguments(outer)[taken - 1], inner));
            inner = outer;
            if outer == term {
                break;
            }
        }
        Cycle { term, equations: self.explain(reasons) }
    }

    /// The equations behind `reasons`, ascending.
    fn explain(&self, mut reasons: Vec<Reason>) -> Vec<u32> {
        let (mut equations, mut explained) = (BTreeSet::new(), FxHashSet::default());
        while let Some(reason) = reasons.pop() {
            match reason {
                Reason::Equation(equation) if equations.insert(equation) => {
                    reasons.extend(
                        self.copied.get(&equation).into_iter().flatten().map(|&(a, b)| Reason::Arguments(a, b)),
                    );
                }
                Reason::Equation(_) => {}
                Reason::Arguments(a, b) => {
                    let ancestor = self.common_ancestor(a, b);
                    for mut node in [a, b] {
                        while node != ancestor {
                            reasons.extend(explained.insert(node).then_some(self.at(node).reason));
                            node = self.at(node).proof_parent;
                        }
                    }
                }
            }
        }
        equations.into_iter().collect()
    }

    /// Climbs from both nodes in turn, so the cost follows the path between them and not the height of their tree.
    fn common_ancestor(&self, mut a: Node, mut b: Node) -> Node {
        let mut seen = FxHashSet::default();
        while a != NONE || b != NONE {
            if a != NONE {
                if !seen.insert(a) {
                    return a;
                }
                a = self.at(a).proof_parent;
            }
            std::mem::swap(&mut a, &mut b);
        }
        NONE
    }
}
