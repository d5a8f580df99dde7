//! Terms of which only the unbound variables are known for sure.
//!
//! A `Free` cell is a variable that is unbound and unconstrained on every run, and that no unknown term contains.
//! Whatever might break that promise first *releases* the variable, which makes it unknown.

use horntype_syntax::{Atom, Term, TermKind, deep};
use smallvec::SmallVec;

pub(super) type Node = u32;
pub(super) type Nodes = SmallVec<[Node; 16]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Free,
    Link(Node),
    /// Any term, perhaps a variable.
    Any,
    /// Any term but a variable.
    Bound,
    Nil,
    Atom(Atom),
    Integer(i64),
    /// The name, the arity, and the first of the arguments, which lie side by side.
    Compound(Atom, u16, Node),
}

/// Whether two terms unify, or are identical.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    Never,
    Maybe,
    Always,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    trail: usize,
}

/// How many pairs of cells one unification or comparison looks at.
const PAIRS: u32 = 200;
/// The steps that one clause, or one query, may take.
const BUDGET: u32 = 100_000;

#[derive(Default)]
pub(super) struct Heap {
    cells: Vec<Cell>,
    /// The cells that were `Free`.
    trail: Vec<Node>,
    /// For each cell, the last search that met it.
    met: Vec<u64>,
    searches: u64,
    pub steps: u32,
}

impl Cell {
    /// The outermost symbol of a term that is no variable.
    fn of(term: &Term) -> Self {
        match &term.kind {
            TermKind::Nil => Self::Nil,
            TermKind::Atom(name) => Self::Atom(*name),
            TermKind::Integer(value) => Self::Integer(*value),
            TermKind::Compound(name, args) => {
                u16::try_from(args.len()).map_or(Self::Bound, |arity| Self::Compound(*name, arity, 0))
            }
            _ => Self::Bound,
        }
    }

    /// The same without the place of its arguments.
    pub fn symbol(self) -> Self {
        if let Self::Compound(name, arity, _) = self { Self::Compound(name, arity, 0) } else { self }
    }

    pub fn arguments(self) -> std::ops::Range<Node> {
        if let Self::Compound(_, arity, first) = self { first..first + Node::from(arity) } else { 0..0 }
    }

    fn is_unknown(self) -> bool {
        matches!(self, Self::Any | Self::Bound)
    }
}

impl Heap {
    /// From then on, operations stop short and no cell is to be trusted.
    pub fn is_exhausted(&self) -> bool {
        self.steps > BUDGET
    }

    pub fn end(&self) -> Node {
        self.cells.len() as Node
    }

    /// Adds unbound variables, and returns the first.
    pub fn variables(&mut self, count: usize) -> Node {
        let first = self.end();
        self.cells.resize(self.cells.len() + count, Cell::Free);
        first
    }

    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        for node in self.trail.drain(mark.trail..) {
            self.cells[node as usize] = Cell::Free;
        }
        self.cells.truncate(mark.cells);
    }

    pub fn resolve(&self, mut node: Node) -> (Node, Cell) {
        loop {
            match self.cells[node as usize] {
                Cell::Link(next) => node = next,
                cell => return (node, cell),
            }
        }
    }

    /// The outermost symbol of a clause's term, whose variables start at `base`.
    pub fn symbol(&self, term: &Term, base: Node) -> Cell {
        term.as_var().map_or_else(|| Cell::of(term), |variable| self.resolve(base + variable.0).1.symbol())
    }

    pub fn is_free(&self, node: Node) -> bool {
        self.cells[node as usize] == Cell::Free
    }

    pub fn bind(&mut self, free: Node, cell: Cell) {
        self.trail.push(free);
        self.cells[free as usize] = cell;
    }

    pub fn build(&mut self, term: &Term, base: Node) -> Node {
        if let Some(variable) = term.as_var() {
            return base + variable.0;
        }
        let cell = self.cell_for(term, base);
        self.cells.push(cell);
        self.end() - 1
    }

    fn cell_for(&mut self, term: &Term, base: Node) -> Cell {
        self.steps += 1;
        if let Some(variable) = term.as_var() {
            return Cell::Link(base + variable.0);
        }
        let Cell::Compound(name, arity, _) = Cell::of(term) else {
            self.release_term(term, base);
            return Cell::of(term);
        };
        let first = self.variables(arity.into());
        deep(|| {
            for (place, arg) in (first as usize..).zip(term.children()) {
                self.cells[place] = self.cell_for(arg, base);
            }
        });
        Cell::Compound(name, arity, first)
    }

    /// The unbound variables in a term, perhaps with repeats.
    pub fn free_in(&mut self, node: Node, found: &mut Nodes) {
        let (node, cell) = self.resolve(node);
        match cell {
            Cell::Free => return found.push(node),
            Cell::Compound(..) if !self.is_exhausted() => self.searches += 1,
            _ => return,
        }
        self.met.resize(self.met.len().max(self.cells.len()), 0);
        let mut pending: Nodes = cell.arguments().rev().collect();
        while let Some(next) = pending.pop().filter(|_| !self.is_exhausted()) {
            self.steps += 1;
            let (next, cell) = self.resolve(next);
            if std::mem::replace(&mut self.met[next as usize], self.searches) != self.searches {
                pending.extend(cell.arguments().rev());
                found.extend((cell == Cell::Free).then_some(next));
            }
        }
    }

    pub fn free_in_term(&mut self, term: &Term, base: Node, found: &mut Nodes) {
        match term.as_var() {
            Some(variable) => self.free_in(base + variable.0, found),
            None if term.children().is_empty() => {}
            None => term.variables().for_each(|variable| self.free_in(base + variable.0, found)),
        }
    }

    pub fn release(&mut self, node: Node) {
        let mut found = Nodes::new();
        self.free_in(node, &mut found);
        found.into_iter().for_each(|free| self.bind(free, Cell::Any));
    }

    pub fn release_term(&mut self, term: &Term, base: Node) {
        let mut found = Nodes::new();
        self.free_in_term(term, base, &mut found);
        found.into_iter().for_each(|free| self.bind(free, Cell::Any));
    }

    /// Unifies a clause's term with a node, building no more of the term than it must.
    pub fn unify_term(&mut self, term: &Term, base: Node, node: Node) -> Match {
        self.steps += 1;
        let (node, cell) = self.resolve(node);
        if term.as_var().is_some() || cell == Cell::Free {
            let built = self.build(term, base);
            return self.unify(built, node);
        }
        let own = Cell::of(term);
        if cell.is_unknown() || own.is_unknown() {
            self.release_term(term, base);
            self.release(node);
            return Match::Maybe;
        }
        if own != cell.symbol() {
            return Match::Never;
        }
        let pairs = term.children().iter().zip(cell.arguments());
        deep(|| Match::all(pairs.map(|(arg, part)| self.unify_term(arg, base, part))))
    }

    fn unify(&mut self, one: Node, other: Node) -> Match {
        self.unify_within(one, other, &mut { PAIRS })
    }

    fn unify_within(&mut self, one: Node, other: Node, pairs: &mut u32) -> Match {
        let ((one, left), (other, right)) = (self.resolve(one), self.resolve(other));
        *pairs = pairs.saturating_sub(1);
        match (left, right) {
            _ if one == other => Match::Always,
            (Cell::Free, Cell::Free) => self.assign(one.max(other), one.min(other)),
            (Cell::Free, _) => self.assign(one, other),
            (_, Cell::Free) => self.assign(other, one),
            _ if left.is_unknown() || right.is_unknown() || *pairs == 0 => {
                self.release(one);
                self.release(other);
                Match::Maybe
            }
            _ if left.symbol() != right.symbol() => Match::Never,
            _ => Match::all(left.arguments().zip(right.arguments()).map(|(a, b)| self.unify_within(a, b, pairs))),
        }
    }

    /// The heap holds no cycle: a variable that is bound to a term with itself inside becomes unknown.
    fn assign(&mut self, free: Node, value: Node) -> Match {
        if let Cell::Compound(..) = self.cells[value as usize] {
            let mut inside = Nodes::new();
            self.free_in(value, &mut inside);
            if inside.contains(&free) || self.is_exhausted() {
                self.release(value);
                return Match::Maybe;
            }
        }
        self.bind(free, Cell::Link(value));
        Match::Always
    }

    /// `==/2`.
    pub fn identical(&self, one: Node, other: Node) -> Match {
        self.identical_within(one, other, &mut { PAIRS })
    }

    fn identical_within(&self, one: Node, other: Node, pairs: &mut u32) -> Match {
        let ((one, left), (other, right)) = (self.resolve(one), self.resolve(other));
        *pairs = pairs.saturating_sub(1);
        match (left, right) {
            _ if one == other => Match::Always,
            (Cell::Free, _) | (_, Cell::Free) => Match::Never,
            _ if left.is_unknown() || right.is_unknown() || *pairs == 0 => Match::Maybe,
            _ if left.symbol() != right.symbol() => Match::Never,
            _ => Match::all(left.arguments().zip(right.arguments()).map(|(a, b)| self.identical_within(a, b, pairs))),
        }
    }
}

impl Match {
    /// Stops at the first `Never`.
    pub fn all(mut matches: impl Iterator<Item = Self>) -> Self {
        let least = matches.try_fold(Self::Always, |least, next| (next != Self::Never).then(|| least.min(next)));
        least.unwrap_or(Self::Never)
    }
}
