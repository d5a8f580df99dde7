//! Small terms apart from any heap: how a predicate is called, and what a call or a branch leaves behind.

use smallvec::SmallVec;

use super::heap::{Cell, Heap, Nodes};

/// A row of terms in prefix order. `Link(n)` is its `n`th unbound variable, numbered by first occurrence.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Pattern(SmallVec<[Cell; 6]>);

/// Compounds below this depth are forgotten.
const DEPTH: u32 = 3;
/// So are those that would take one term past this many cells.
const SIZE: usize = 24;

impl Pattern {
    /// Unknown terms, but for one unbound variable.
    pub fn free_at(place: usize, count: usize) -> Self {
        Self((0..count).map(|at| if at == place { Cell::Link(0) } else { Cell::Any }).collect())
    }

    pub fn cells(&self) -> &[Cell] {
        &self.0
    }

    pub fn has_variables(&self) -> bool {
        self.0.iter().any(|cell| matches!(cell, Cell::Link(_)))
    }

    /// Whether one of the terms with these bits may be more than a variable.
    pub fn binds_any(&self, mut terms: u64) -> bool {
        let (mut rest, mut partners) = (self.cells(), Partners::default());
        while let Some(first) = rest.first() {
            if terms & 1 == 1 && !matches!(first, Cell::Link(_)) {
                return true;
            }
            (rest, terms) = (&rest[partners.skip_term(rest)..], terms >> 1);
        }
        false
    }

    /// The terms at `roots`, and the nodes of their variables. A variable in a part that is left out is released.
    pub fn read(heap: &mut Heap, roots: &[u32]) -> (Self, Nodes) {
        loop {
            let mut reader = Reader { heap, pattern: Self::default(), variables: Nodes::new(), lost: Nodes::new() };
            for &root in roots {
                reader.term(root, DEPTH, &mut { SIZE });
            }
            let Reader { pattern, variables, lost, .. } = reader;
            heap.steps += pattern.0.len() as u32;
            if lost.is_empty() {
                return (pattern, variables);
            }
            lost.into_iter().for_each(|free| heap.bind(free, Cell::Any));
        }
    }

    /// Binds the unbound variables `roots` to its terms, and returns the nodes of its variables.
    pub fn write(&self, heap: &mut Heap, roots: impl IntoIterator<Item = u32>) -> Nodes {
        let (mut cells, mut variables) = (self.0.iter(), Nodes::new());
        for root in roots {
            write_term(heap, root, &mut cells, &mut variables);
        }
        variables
    }

    /// What holds of both. A variable stays one only if it stands at the very same places in each.
    pub fn join(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        let mut partners = [Partners::default(), Partners::default()];
        let (mut left, mut right, mut joined) = (self.cells(), other.cells(), Self::default());
        while let (Some(&one), Some(&two)) = (left.first(), right.first()) {
            let taken = match (one, two) {
                (Cell::Link(a), Cell::Link(b)) => {
                    partners[0].meet(a, Some(b));
                    partners[1].meet(b, Some(a));
                    joined.0.push(one);
                    (1, 1)
                }
                _ if one == two => {
                    joined.0.push(one);
                    (1, 1)
                }
                _ => {
                    let is_bound = |cell| !matches!(cell, Cell::Any | Cell::Link(_));
                    joined.0.push(if is_bound(one) && is_bound(two) { Cell::Bound } else { Cell::Any });
                    (partners[0].skip_term(left), partners[1].skip_term(right))
                }
            };
            (left, right) = (&left[taken.0..], &right[taken.1..]);
        }
        let mut numbers: SmallVec<[Option<u32>; 16]> = smallvec::smallvec![None; partners[0].0.len()];
        let mut next = 0..;
        for cell in &mut joined.0 {
            let Cell::Link(a) = *cell else { continue };
            let is_kept = partners[0].0[a as usize].is_some_and(|b| partners[1].0[b as usize] == Some(a));
            if is_kept && numbers[a as usize].is_none() {
                numbers[a as usize] = next.next();
            }
            *cell = numbers[a as usize].map_or(Cell::Any, Cell::Link);
        }
        joined
    }
}

/// Adds one more way to succeed.
pub(super) fn include(all: &mut Option<Pattern>, one: Pattern) {
    *all = Some(match all {
        Some(others) => others.join(&one),
        None => one,
    });
}

/// For each variable of one pattern, the variable of the other that stands at all its places, if there is one.
#[derive(Default)]
struct Partners(SmallVec<[Option<u32>; 16]>);

impl Partners {
    fn meet(&mut self, variable: u32, partner: Option<u32>) {
        match self.0.get_mut(variable as usize) {
            Some(known) if *known != partner => *known = None,
            Some(_) => {}
            None => self.0.push(partner),
        }
    }

    /// Returns the length of the first term.
    fn skip_term(&mut self, cells: &[Cell]) -> usize {
        let (mut length, mut missing) = (0, 1);
        while missing > 0 {
            if let Cell::Link(variable) = cells[length] {
                self.meet(variable, None);
            }
            missing = missing + cells[length].arguments().len() - 1;
            length += 1;
        }
        length
    }
}

struct Reader<'a> {
    heap: &'a mut Heap,
    pattern: Pattern,
    variables: Nodes,
    lost: Nodes,
}

impl Reader<'_> {
    fn term(&mut self, node: u32, depth: u32, room: &mut usize) {
        let (node, cell) = self.heap.resolve(node);
        match cell {
            _ if self.heap.is_exhausted() => self.pattern.0.push(Cell::Any),
            Cell::Free => {
                self.heap.steps += self.variables.len() as u32 / 32;
                let number = self.variables.iter().position(|&known| known == node).unwrap_or_else(|| {
                    self.variables.push(node);
                    self.variables.len() - 1
                });
                self.pattern.0.push(Cell::Link(number as u32));
            }
            Cell::Compound(..) if depth == 0 || cell.arguments().len() > *room => {
                self.heap.free_in(node, &mut self.lost);
                self.pattern.0.push(Cell::Bound);
            }
            _ => {
                self.pattern.0.push(cell.symbol());
                *room -= cell.arguments().len();
                cell.arguments().for_each(|arg| self.term(arg, depth - 1, room));
            }
        }
    }
}

fn write_term(heap: &mut Heap, free: u32, cells: &mut std::slice::Iter<Cell>, variables: &mut Nodes) {
    match *cells.next().expect("a pattern has a term for each root") {
        Cell::Link(number) => match variables.get(number as usize) {
            Some(&first) => heap.bind(free, Cell::Link(first)),
            None => variables.push(free),
        },
        Cell::Compound(name, arity, _) => {
            let compound = Cell::Compound(name, arity, heap.variables(arity.into()));
            heap.bind(free, compound);
            compound.arguments().for_each(|arg| write_term(heap, arg, cells, variables));
        }
        leaf => heap.bind(free, leaf),
    }
}
