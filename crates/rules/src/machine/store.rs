//! The heap and the trail: building, binding, unifying and copying terms.
//!
//! No operation here recurses, and each ends on cyclic terms and takes polynomial time on shared ones.

use horntype_syntax::Atom;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::cell::{Cell, Symbols, flag};
use super::convert::Place;

/// A walk this short does not bother to remember where it has been.
const SHORT_WALK: usize = 200;
const MAX_ROOM: usize = 8 << 20;

#[derive(Clone, Debug, Default)]
pub struct Store {
    pub heap: Vec<Cell>,
    /// Every overwritten cell: its address and what it held.
    pub trail: Vec<(u32, Cell)>,
    pub symbols: Symbols,
    /// Places of the structures flagged [`flag::PLACED`], by ascending address.
    pub places: Vec<Place>,
    /// Backtracking never frees the heap below this.
    pub permanent: usize,
    pub occurs_check: bool,
    /// No held variable was bound at or after this position of the trail.
    pub doubt: usize,
    pub steps: u64,
}

/// Terms copied out of the heap, safe from backtracking. The roots come first.
#[derive(Clone, Debug)]
pub struct Record {
    cells: Vec<Cell>,
    pub has_held: bool,
}

impl Record {
    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + size_of::<Self>()
    }
}

/// Remembers what a walk has seen, once the walk is long.
pub struct Visited<T> {
    pub count: usize,
    seen: FxHashSet<T>,
}

impl<T: std::hash::Hash + Eq> Visited<T> {
    pub fn new() -> Self {
        Self { count: 0, seen: FxHashSet::default() }
    }

    #[inline]
    pub fn is_new(&mut self, item: T) -> bool {
        self.count += 1;
        self.count < SHORT_WALK || self.seen.insert(item)
    }
}

impl Store {
    /// A store for a program of so many bytes. Room that is never touched costs nothing, while growing copies everything.
    pub fn with_room(bytes: usize) -> Self {
        let bytes = bytes.min(MAX_ROOM);
        let (heap, trail, places) =
            (Vec::with_capacity(4 * bytes), Vec::with_capacity(bytes), Vec::with_capacity(bytes / 4));
        let mut store = Self { heap, trail, places, ..Self::default() };
        // Address 0 stands for no subject.
        store.fresh();
        store
    }

    #[inline]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        while cell.is_variable() {
            let next = self.heap[cell.address()];
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    #[inline]
    pub fn fresh(&mut self) -> Cell {
        let variable = Cell::variable(self.heap.len());
        self.heap.push(variable);
        variable
    }

    /// The functor of a structure, or else the cell itself.
    #[inline]
    pub fn key(&self, cell: Cell) -> Cell {
        if cell.is_structure() { self.heap[cell.address()].unflagged() } else { cell }
    }

    #[inline]
    pub fn is_flagged(&self, cell: Cell, flags: u32) -> bool {
        cell.is_structure() && self.heap[cell.address()].has(flags)
    }

    /// The arguments of a structure, not dereferenced. Other terms have none.
    #[inline]
    pub fn arguments(&self, cell: Cell) -> &[Cell] {
        if !cell.is_structure() {
            return &[];
        }
        let address = cell.address();
        &self.heap[address + 1..address + 1 + self.symbols.arity(self.heap[address])]
    }

    /// The argument at `index`, from 0, of a structure.
    #[inline]
    pub fn argument(&self, structure: Cell, index: usize) -> Cell {
        self.deref(self.heap[structure.address() + 1 + index])
    }

    /// The name and arity of an atom or a structure.
    pub fn indicator(&self, cell: Cell) -> Option<(Atom, usize)> {
        let key = self.key(cell);
        key.is_atom().then(|| (self.symbols.name(key), self.symbols.arity(key)))
    }

    /// A structure, or the atom `functor` if there are no arguments.
    pub fn build(&mut self, functor: Cell, arguments: &[Cell]) -> Cell {
        if arguments.is_empty() {
            return functor;
        }
        let structure = Cell::structure(self.heap.len());
        self.heap.push(functor);
        // For so few cells, a loop beats a call of `memcpy`.
        arguments.iter().for_each(|&argument| self.heap.push(argument));
        structure
    }

    pub fn compound(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        let functor = self.symbols.functor(Atom::new(name), arguments.len());
        self.build(functor, arguments)
    }

    /// A structure with new variables for arguments.
    pub fn skeleton(&mut self, functor: Cell) -> Cell {
        let structure = Cell::structure(self.heap.len());
        self.heap.push(functor);
        (0..self.symbols.arity(functor)).for_each(|_| _ = self.fresh());
        structure
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        self.steps += items.len() as u64;
        items.iter().rev().fold(Cell::NIL, |tail, &item| self.build(Cell::CONS, &[item, tail]))
    }

    /// The leading elements of a list, and what follows them. A cyclic list is followed by one of its own cells.
    pub fn elements(&self, list: Cell) -> (Vec<Cell>, Cell) {
        let (mut items, mut rest) = (Vec::new(), self.deref(list));
        while self.key(rest) == Cell::CONS && items.len() < self.heap.len() {
            items.push(self.argument(rest, 0));
            rest = self.argument(rest, 1);
        }
        (items, rest)
    }

    #[inline]
    pub fn overwrite(&mut self, address: usize, value: Cell) {
        let before = std::mem::replace(&mut self.heap[address], value);
        self.trail.push((address as u32, before));
    }

    /// Binds an unbound variable, without the occurs check.
    #[inline]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        self.overwrite(variable.address(), value);
        if variable.is_held() {
            self.doubt = self.trail.len();
            self.hold(value);
        }
    }

    #[inline]
    pub fn undo(&mut self, length: usize) {
        if self.trail.len() > length {
            self.trail.drain(length..).rev().for_each(|(address, before)| self.heap[address as usize] = before);
            self.doubt = self.doubt.min(length);
        }
    }

    /// Whether a held variable was bound since the trail had this length.
    #[inline]
    pub fn bound_held_since(&mut self, length: usize) -> bool {
        if self.doubt <= length {
            return false;
        }
        let found = self.trail.get(length..).unwrap_or_default().iter().any(|(_, before)| before.is_held());
        self.doubt = if found { self.doubt } else { length };
        found
    }

    /// Marks the variables of `term` as held.
    #[inline]
    pub fn hold(&mut self, term: Cell) {
        let term = self.deref(term);
        if term.is_structure() {
            self.hold_structure(term);
        } else if term.is_variable() && !term.is_held() {
            self.overwrite(term.address(), term.held());
        }
    }

    fn hold_structure(&mut self, structure: Cell) {
        let mut pending: SmallVec<[Cell; 16]> = smallvec::smallvec![structure];
        while let Some(term) = pending.pop() {
            let term = self.deref(term);
            if !term.is_structure() {
                self.hold(term);
            } else if !self.is_flagged(term, flag::GROUND | flag::HELD) {
                self.overwrite(term.address(), Cell(self.heap[term.address()].0 | flag::HELD));
                pending.extend_from_slice(self.arguments(term));
            }
        }
    }

    /// Whether `test` is true of a variable of `term`. It meets them from left to right, perhaps more than once.
    pub fn any_variable(&mut self, term: Cell, mut test: impl FnMut(Cell) -> bool) -> bool {
        let (mut pending, mut visited): (SmallVec<[Cell; 16]>, _) = (smallvec::smallvec![term], Visited::new());
        let mut found = false;
        while let Some(term) = pending.pop().filter(|_| !found) {
            let term = self.deref(term);
            found = term.is_variable() && test(term);
            if term.is_structure() && !self.is_flagged(term, flag::GROUND) && visited.is_new(term) {
                pending.extend(self.arguments(term).iter().rev().copied());
            }
        }
        self.steps += visited.count as u64;
        found
    }

    pub fn is_ground(&mut self, term: Cell) -> bool {
        !self.any_variable(term, |_| true)
    }

    /// The distinct variables of `terms`, from left to right.
    pub fn variables(&mut self, terms: &[Cell]) -> Vec<Cell> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for &term in terms {
            self.any_variable(term, |variable| {
                found.extend(seen.insert(variable).then_some(variable));
                false
            });
        }
        found
    }

    /// Binds an unbound variable to a structure, unless the occurs check forbids it.
    #[inline]
    pub fn bind_structure(&mut self, variable: Cell, structure: Cell) -> bool {
        if self.occurs_check && self.any_variable(structure, |other| other == variable) {
            return false;
        }
        self.bind(variable, structure);
        true
    }

    /// Whether some term reachable from `roots` contains itself.
    pub fn is_cyclic(&self, roots: impl Iterator<Item = Cell>) -> bool {
        const ENTERED: u8 = 1;
        const LEFT: u8 = 2;
        // A structure takes two cells at least, so halved addresses still differ.
        let mut states = vec![0; self.heap.len() / 2 + 1];
        let mut pending = Vec::new();
        for root in roots {
            pending.push((root, false));
            while let Some((term, is_leaving)) = pending.pop() {
                let term = self.deref(term);
                if !term.is_structure() || self.is_flagged(term, flag::GROUND) {
                    continue;
                }
                match &mut states[term.address() / 2] {
                    state if is_leaving => *state = LEFT,
                    &mut LEFT => {}
                    &mut ENTERED => return true,
                    state => {
                        *state = ENTERED;
                        pending.push((term, true));
                        let inner =
                            self.arguments(term).iter().filter(|&&argument| self.deref(argument).is_structure());
                        pending.extend(inner.map(|&argument| (argument, false)));
                    }
                }
            }
        }
        false
    }

    #[inline]
    pub fn unify(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        a == b || if a.is_structure() && b.is_structure() { self.unify_structures(a, b) } else { self.unify_leaf(a, b) }
    }

    #[inline]
    fn unify_leaf(&mut self, a: Cell, b: Cell) -> bool {
        // A free variable gives way to a held one, which then is not bound; otherwise the younger gives way.
        let a_gives_way =
            a.is_variable() && (!b.is_variable() || (b.is_held(), a.address()) > (a.is_held(), b.address()));
        let (variable, value) = if a_gives_way { (a, b) } else { (b, a) };
        if !variable.is_variable() {
            return false;
        }
        if value.is_structure() {
            return self.bind_structure(variable, value);
        }
        self.bind(variable, value);
        true
    }

    fn unify_structures(&mut self, a: Cell, b: Cell) -> bool {
        let (mut pending, mut visited): (SmallVec<[_; 8]>, _) = (smallvec::smallvec![(a, b)], Visited::new());
        while let Some((a, b)) = pending.pop() {
            if self.key(a) != self.key(b) {
                return false;
            }
            self.steps += 1;
            for index in 0..self.arguments(a).len() {
                let (a, b) = (self.argument(a, index), self.argument(b, index));
                if a == b {
                } else if a.is_structure() && b.is_structure() {
                    pending.extend(visited.is_new((a, b)).then_some((a, b)));
                } else if !self.unify_leaf(a, b) {
                    return false;
                }
            }
        }
        true
    }

    /// Whether the terms unify, and whether that would bind a held variable. Nothing stays bound.
    pub fn try_unify(&mut self, a: Cell, b: Cell) -> (bool, bool) {
        let length = self.trail.len();
        let unifies = self.unify(a, b);
        let binds_held = unifies && self.bound_held_since(length);
        self.undo(length);
        (unifies, binds_held)
    }

    /// A quick look, `depth` levels down, for a reason why two terms cannot unify.
    #[inline]
    pub fn clash(&self, a: Cell, b: Cell, depth: u32) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        if a == b || a.is_variable() || b.is_variable() {
            return false;
        }
        self.key(a) != self.key(b) || depth > 0 && self.arguments_clash(a, b, depth - 1)
    }

    fn arguments_clash(&self, a: Cell, b: Cell, depth: u32) -> bool {
        self.arguments(a).iter().zip(self.arguments(b)).any(|(&a, &b)| self.clash(a, b, depth))
    }

    pub fn record(&mut self, roots: &[Cell]) -> Record {
        let mut record = Record { cells: roots.to_vec(), has_held: false };
        let mut copies: FxHashMap<Cell, Cell> = FxHashMap::default();
        let mut next = 0;
        while next < record.cells.len() {
            // Breadth first: each cell still holds the original until its turn comes.
            let original = self.deref(record.cells[next]);
            if original.is_variable() {
                record.has_held |= original.is_held();
                record.cells[next] = *copies.entry(original).or_insert(Cell::variable(self.permanent + next));
            } else if original.is_structure() && !self.is_flagged(original, flag::GROUND) {
                let copy = Cell::structure(self.permanent + record.cells.len());
                record.cells[next] = if next < SHORT_WALK { copy } else { *copies.entry(original).or_insert(copy) };
                if record.cells[next] == copy {
                    record.cells.push(self.key(original));
                    record.cells.extend_from_slice(self.arguments(original));
                }
            } else {
                record.cells[next] = original;
            }
            next += 1;
        }
        self.steps += next as u64 / 4;
        record
    }

    /// Copies a record to the heap, and gives the address of its roots.
    pub fn restore(&mut self, record: &Record) -> usize {
        let (start, permanent) = (self.heap.len(), self.permanent);
        self.steps += record.cells.len() as u64 / 4;
        self.heap.extend(record.cells.iter().map(|&cell| {
            if cell.is_atomic() || cell.address() < permanent {
                cell
            } else {
                cell.moved_to(cell.address() - permanent + start)
            }
        }));
        start
    }

    /// The first root of a record, copied to the heap.
    pub fn recall(&mut self, record: &Record) -> Cell {
        let start = self.restore(record);
        self.heap[start]
    }
}
