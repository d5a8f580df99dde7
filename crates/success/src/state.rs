//! What is known at one point of a clause: a graph of terms whose leaves are types.
//!
//! Variables that were unified share a node. The graph has no cycles, and every walk of it has a budget, past which it
//! assumes the least.

use std::cell::Cell as Counter;

use horntype_syntax::{Atom, Span, Term, TermKind, VarId, atom};
use horntype_types::{Kinds, Ty};
use smallvec::SmallVec;

/// Nodes that one walk may visit.
const WALK_BUDGET: u32 = 400;
/// Below this depth a written term is `any`, and past this length a written list is a list of unknown length.
const TERM_DEPTH: usize = 24;
const LIST_LENGTH: usize = 24;
/// The same two limits for a term that becomes a type.
const TYPE_DEPTH: u32 = 7;
const TYPE_LIST_LENGTH: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node(u32);

impl From<VarId> for Node {
    fn from(var: VarId) -> Self {
        Self(var.0)
    }
}

#[derive(Clone, Copy)]
enum Cell {
    /// A variable that no goal has mentioned yet.
    Fresh,
    Link(Node),
    /// Some term of the type, and the place that last narrowed it.
    Leaf(Ty, Span),
    Compound {
        name: Atom,
        first: u32,
        arity: u32,
        origin: Span,
    },
}

pub enum View<'a> {
    Leaf(Ty),
    Compound(Atom, &'a [Node]),
}

/// A point to return to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    cells: usize,
    trail: usize,
}

/// What one branch did to the nodes that were there before it.
pub(crate) struct Changes(SmallVec<[(Node, Cell); 8]>);

impl Changes {
    /// Whether the branch tied a node to another, of which later goals may tell more.
    pub fn has_links(&self) -> bool {
        self.0.iter().any(|(_, cell)| matches!(cell, Cell::Link(_)))
    }
}

#[derive(Default)]
pub struct State {
    cells: Vec<Cell>,
    children: Vec<Node>,
    trail: Vec<(Node, Cell)>,
    budget: Counter<u32>,
    /// The head or goal being evaluated.
    pub(crate) here: Span,
    /// The last unification can only make a cyclic term.
    pub(crate) tied_cycle: bool,
}

impl State {
    pub(crate) fn reset(&mut self, variables: usize) {
        self.cells.clear();
        self.cells.resize(variables, Cell::Fresh);
        self.children.clear();
        self.trail.clear();
    }

    fn push(&mut self, cell: Cell) -> Node {
        self.cells.push(cell);
        Node(self.cells.len() as u32 - 1)
    }

    fn set(&mut self, node: Node, cell: Cell) {
        self.trail.push((node, std::mem::replace(&mut self.cells[node.0 as usize], cell)));
    }

    fn find(&self, mut node: Node) -> (Node, Cell) {
        loop {
            match self.cells[node.0 as usize] {
                Cell::Link(next) => node = next,
                cell => return (node, cell),
            }
        }
    }

    fn spend(&self) -> bool {
        self.budget.replace(self.budget.get().saturating_sub(1)) > 0
    }

    #[inline]
    pub fn view(&self, node: Node) -> View<'_> {
        match self.find(node).1 {
            Cell::Compound { name, first, arity, .. } => {
                View::Compound(name, &self.children[first as usize..(first + arity) as usize])
            }
            Cell::Leaf(ty, _) => View::Leaf(ty),
            Cell::Fresh | Cell::Link(_) => View::Leaf(Ty::ANY),
        }
    }

    /// Whether the two are certainly the same term.
    pub fn are_aliased(&self, one: Node, other: Node) -> bool {
        self.find(one).0 == self.find(other).0
    }

    /// Whether nothing has mentioned the variable yet, so that it is unbound.
    pub fn is_fresh(&self, var: VarId) -> bool {
        matches!(self.cells[var.0 as usize], Cell::Fresh)
    }

    /// The head, goal or literal that gave the node its type.
    pub fn origin(&self, node: Node) -> Option<Span> {
        match self.find(node).1 {
            Cell::Leaf(ty, origin) if ty != Ty::ANY => Some(origin),
            Cell::Compound { origin, .. } => Some(origin),
            _ => None,
        }
    }

    pub(crate) fn leaf(&mut self, ty: Ty) -> Node {
        self.push(Cell::Leaf(ty, self.here))
    }

    fn compound(&mut self, name: Atom, args: &[Node], origin: Span) -> Node {
        let first = self.children.len() as u32;
        self.children.extend(args);
        self.push(Cell::Compound { name, first, arity: args.len() as u32, origin })
    }

    /// Notes that the variables of `term` may be bound from now on.
    pub(crate) fn mention(&mut self, term: &Term) {
        term.variables().for_each(|var| self.mention_variable(var));
    }

    fn mention_variable(&mut self, var: VarId) {
        if self.is_fresh(var) {
            self.set(var.into(), Cell::Leaf(Ty::ANY, self.here));
        }
    }

    pub(crate) fn build(&mut self, term: &Term) -> Node {
        self.build_within(term, TERM_DEPTH)
    }

    fn build_within(&mut self, term: &Term, depth: usize) -> Node {
        match &term.kind {
            TermKind::Var(var) => {
                self.mention_variable(*var);
                (*var).into()
            }
            TermKind::Compound(..) if depth > 0 && term.as_cons().is_some() => self.build_list(term, depth - 1),
            TermKind::Compound(name, args) if depth > 0 => {
                let args: SmallVec<[Node; 8]> = args.iter().map(|arg| self.build_within(arg, depth - 1)).collect();
                self.compound(*name, &args, term.span)
            }
            TermKind::Compound(..) | TermKind::Dict(_) => {
                self.mention(term);
                self.push(Cell::Leaf(Ty::of_leaf(term), term.span))
            }
            _ => self.push(Cell::Leaf(Ty::of_leaf(term), term.span)),
        }
    }

    fn build_list(&mut self, mut term: &Term, depth: usize) -> Node {
        let (mut items, origin) = (SmallVec::<[Node; 8]>::new(), term.span);
        while let Some((head, tail)) = term.as_cons() {
            items.push(self.build_within(head, depth));
            term = tail;
        }
        let mut rest = self.build_within(term, depth);
        if items.len() > LIST_LENGTH {
            let item = Ty::union_all(items.drain(LIST_LENGTH..).map(|item| self.type_of(item))).limited();
            let end = self.type_of(rest);
            rest = self.leaf(Ty::cons(item, item.list_ending(end)));
        }
        items.iter().rev().fold(rest, |tail, &head| self.compound(atom!("[|]"), &[head, tail], origin))
    }

    #[inline]
    pub fn type_of(&self, node: Node) -> Ty {
        if let View::Leaf(ty) = self.view(node) {
            return ty;
        }
        let outer = self.budget.replace(WALK_BUDGET);
        let ty = self.type_within(node, TYPE_DEPTH).limited();
        self.budget.set(outer);
        ty
    }

    fn type_within(&self, node: Node, depth: u32) -> Ty {
        match self.view(node) {
            View::Leaf(ty) => ty,
            View::Compound(..) if depth == 0 || !self.spend() => Ty::of_kinds(Kinds::COMPOUND),
            View::Compound(name, [_, _]) if name == atom!("[|]") => {
                let (items, end) = self.list_prefix(node);
                let end = self.type_within(end, depth - 1);
                let items = items.iter().map(|&item| self.type_within(item, depth - 1));
                if items.len() <= TYPE_LIST_LENGTH {
                    return items.rev().fold(end, |tail, head| Ty::cons(head, tail));
                }
                let item = Ty::union_all(items);
                Ty::cons(item, item.list_ending(end))
            }
            View::Compound(name, args) => Ty::compound(name, args.iter().map(|&arg| self.type_within(arg, depth - 1))),
        }
    }

    /// The items of the leading list cells, and what follows them.
    pub fn list_prefix(&self, mut node: Node) -> (SmallVec<[Node; 8]>, Node) {
        let mut items = SmallVec::new();
        while let View::Compound(name, &[head, tail]) = self.view(node)
            && name == atom!("[|]")
            && items.len() < 4 * LIST_LENGTH
        {
            items.push(head);
            node = tail;
        }
        (items, node)
    }

    /// Whether the node may have the type. Unlike [`State::constrain`] it looks at each leaf on its own.
    #[inline]
    pub fn fits(&self, node: Node, ty: Ty) -> bool {
        self.budget.set(WALK_BUDGET);
        ty == Ty::ANY || self.fits_within(node, ty)
    }

    fn fits_within(&self, node: Node, ty: Ty) -> bool {
        match self.view(node) {
            View::Leaf(known) => known.overlaps(ty),
            View::Compound(..) if ty.kinds.contains(Kinds::COMPOUND) || !self.spend() => true,
            View::Compound(name, args) => ty
                .branch(name, args.len())
                .is_some_and(|branch| args.iter().zip(&branch.args).all(|(&arg, &ty)| self.fits_within(arg, ty))),
        }
    }

    /// Narrows the node to the type, and tells whether anything is left.
    #[inline]
    pub fn constrain(&mut self, node: Node, ty: Ty) -> bool {
        self.budget.set(WALK_BUDGET);
        self.constrain_within(node, ty, self.here)
    }

    fn constrain_within(&mut self, node: Node, ty: Ty, origin: Span) -> bool {
        if ty == Ty::ANY {
            return true;
        }
        match self.find(node) {
            (_, Cell::Compound { .. }) if ty.kinds.contains(Kinds::COMPOUND) || !self.spend() => true,
            (_, Cell::Compound { name, first, arity, .. }) => ty.branch(name, arity as usize).is_some_and(|branch| {
                let mut args = branch.args.iter().zip(first as usize..);
                args.all(|(&ty, child)| self.constrain_within(self.children[child], ty, origin))
            }),
            (node, cell) => {
                let known = if let Cell::Leaf(known, _) = cell { known } else { Ty::ANY };
                let narrowed = known.meet(ty);
                if narrowed != known && narrowed != Ty::NONE {
                    self.set(node, Cell::Leaf(narrowed.limited(), origin));
                }
                narrowed != Ty::NONE
            }
        }
    }

    pub(crate) fn unify(&mut self, left: Node, right: Node) -> bool {
        self.budget.set(WALK_BUDGET);
        self.unify_within(left, right)
    }

    fn unify_within(&mut self, left: Node, right: Node) -> bool {
        match (self.find(left), self.find(right)) {
            ((left, _), (right, _)) if left == right => true,
            (
                (_, Cell::Compound { name, first, arity, .. }),
                (_, Cell::Compound { name: other, first: twin, arity: count, .. }),
            ) => {
                let mut pairs = (first as usize..).zip(twin as usize..).take(arity as usize);
                name == other
                    && arity == count
                    && (!self.spend() || pairs.all(|(l, r)| self.unify_within(self.children[l], self.children[r])))
            }
            ((term, Cell::Compound { .. }), (leaf, cell)) | ((leaf, cell), (term, _)) => {
                let (ty, origin) = if let Cell::Leaf(ty, origin) = cell { (ty, origin) } else { (Ty::ANY, self.here) };
                if !self.constrain_within(term, ty, origin) {
                    return false;
                }
                if self.occurs(leaf, term) {
                    self.tied_cycle |= self.budget.get() > 0;
                    return self.constrain(leaf, self.type_of(term));
                }
                self.set(leaf, Cell::Link(term));
                true
            }
        }
    }

    fn occurs(&self, leaf: Node, term: Node) -> bool {
        match self.view(term) {
            View::Leaf(_) => self.find(term).0 == leaf,
            View::Compound(_, args) => !self.spend() || args.iter().any(|&arg| self.occurs(leaf, arg)),
        }
    }

    /// All that the node may have at the places where `pattern` marks `parameter`.
    pub(crate) fn project(&self, node: Node, pattern: Ty, parameter: usize) -> Ty {
        self.budget.set(WALK_BUDGET);
        let mut found = SmallVec::new();
        self.project_into(node, pattern, parameter, &mut found);
        Ty::union_all(found)
    }

    fn project_into(&self, node: Node, pattern: Ty, parameter: usize, found: &mut SmallVec<[Ty; 8]>) {
        match self.view(node) {
            _ if !pattern.all_parameters().has(parameter) => {}
            View::Leaf(ty) => found.push(ty.project(pattern, parameter)),
            View::Compound(..) if !self.spend() => found.push(Ty::ANY),
            View::Compound(name, args) => {
                if pattern.parameters.has(parameter) {
                    found.push(self.type_of(node));
                }
                for (&arg, &below) in args.iter().zip(pattern.branch(name, args.len()).map_or(&[][..], |it| &it.args)) {
                    self.project_into(arg, below, parameter, found);
                }
            }
        }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), trail: self.trail.len() }
    }

    /// Restores the nodes that are older than the mark. Younger ones stay as they are, for [`State::redo`].
    pub(crate) fn undo(&mut self, mark: Mark) {
        for (node, cell) in self.trail.drain(mark.trail..).rev().filter(|(node, _)| (node.0 as usize) < mark.cells) {
            self.cells[node.0 as usize] = cell;
        }
    }

    pub(crate) fn changes_since(&self, mark: Mark) -> Changes {
        let old = self.trail[mark.trail..].iter().filter(|(node, _)| (node.0 as usize) < mark.cells);
        let mut changes: SmallVec<[_; 8]> = old.map(|&(node, _)| (node, self.cells[node.0 as usize])).collect();
        changes.sort_unstable_by_key(|(node, _)| node.0);
        changes.dedup_by_key(|(node, _)| node.0);
        Changes(changes)
    }

    fn redo(&mut self, changes: &Changes) {
        changes.0.iter().for_each(|&(node, cell)| self.set(node, cell));
    }

    /// Joins the branches once more, after later goals. What one of them found still holds, as types outlast bindings.
    pub(crate) fn join_again(&mut self, branches: &[Changes]) {
        let mut survivors = SmallVec::<[Changes; 2]>::new();
        for branch in branches {
            let mark = self.mark();
            let holds = branch.0.iter().all(|&(node, cell)| match cell {
                Cell::Link(other) => self.unify(node, other),
                Cell::Leaf(ty, _) => self.constrain(node, ty),
                Cell::Fresh | Cell::Compound { .. } => true,
            });
            survivors.extend(holds.then(|| self.changes_since(mark)));
            self.undo(mark);
        }
        self.join(&survivors);
    }

    /// Keeps what holds after any one of the branches.
    pub(crate) fn join(&mut self, branches: &[Changes]) {
        let [first, others @ ..] = branches else { return };
        if others.is_empty() {
            return self.redo(first);
        }
        let changed = |branch: &Changes, node: Node| branch.0.binary_search_by_key(&node.0, |it| it.0.0).is_ok();
        let everywhere = first.0.iter().filter(|(node, _)| others.iter().all(|branch| changed(branch, *node)));
        let mut joined: SmallVec<[(Node, Ty); 8]> = everywhere.map(|&(node, _)| (node, Ty::NONE)).collect();
        for branch in branches {
            let mark = self.mark();
            self.redo(branch);
            for (node, ty) in joined.iter_mut().filter(|(_, ty)| *ty != Ty::ANY) {
                *ty = ty.union(self.type_of(*node)).limited();
            }
            self.undo(mark);
        }
        for &(node, _) in branches.iter().flat_map(|branch| &branch.0) {
            self.mention_variable(VarId(node.0));
        }
        for (node, ty) in joined {
            self.constrain(node, ty);
        }
    }
}
