//! Terms into the heap, with their places, and out of it again.

use horntype_syntax::{Atom, Span, Term, TermKind, VarId, atom, deep};
use rustc_hash::FxHashMap;

use super::cell::{Cell, Constant, Symbols, flag};
use super::store::Store;

/// Where a structure of the heap stands in a source.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    address: u32,
    pub source: u32,
    pub span: Span,
}

/// How long an imported term lives, and where its places come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Import {
    Temporary,
    Permanent,
    /// Permanent, with places in the sources numbered from `first` on. Without `spans`, only `'$at'/3` gives places.
    Placed {
        first: u32,
        spans: bool,
    },
}

impl Symbols {
    /// The cell of an atomic term, or the functor of a compound one. A variable has none.
    #[inline]
    pub fn key_of(&mut self, term: &Term) -> Option<Cell> {
        Some(match &term.kind {
            TermKind::Var(_) => return None,
            TermKind::Atom(name) => self.functor(*name, 0),
            TermKind::Nil => Cell::NIL,
            TermKind::Integer(value) => self.integer(*value),
            TermKind::BigInteger(value) => self.intern(Constant::Big(value.clone())),
            TermKind::Float(value) => self.intern(Constant::Float(value.to_bits())),
            TermKind::String(text) => self.intern(Constant::String(text.clone())),
            TermKind::Compound(name, arguments) => self.functor(*name, arguments.len()),
            TermKind::Rational(parts) => self.atom(&format!("{}r{}", parts.0, parts.1)),
            TermKind::Dict(parts) => self.functor(atom!("dict"), parts.len()),
        })
    }

    fn atomic_term(&self, cell: Cell) -> TermKind {
        match (cell.as_small(), self.constant(cell)) {
            (Some(value), _) | (_, Some(&Constant::Integer(value))) => TermKind::Integer(value),
            (_, Some(Constant::Big(value))) => TermKind::BigInteger(value.clone()),
            (_, Some(Constant::Float(bits))) => TermKind::Float(f64::from_bits(*bits)),
            (_, Some(Constant::String(text))) => TermKind::String(text.clone()),
            _ if cell == Cell::NIL => TermKind::Nil,
            _ => TermKind::Atom(self.name(cell)),
        }
    }
}

struct Importer<'a> {
    store: &'a mut Store,
    variables: &'a mut Vec<Option<Cell>>,
    mode: Import,
    wrappers: [Atom; 2],
}

/// A structure whose arguments are being written.
struct Open<'a> {
    rest: std::slice::Iter<'a, Term>,
    start: usize,
    next: usize,
    source: u32,
    is_ground: bool,
}

impl Importer<'_> {
    /// Writes `term`, which stands in `source`, at `address`.
    fn fill(&mut self, address: usize, term: &Term, source: u32) {
        let Ok(mut open) = self.begin(address, term, source) else { return };
        let mut outer: Vec<Open> = Vec::new();
        loop {
            if let Some(argument) = open.rest.next() {
                open.next += 1;
                match self.begin(open.next, argument, open.source) {
                    Ok(inner) => outer.push(std::mem::replace(&mut open, inner)),
                    Err(is_ground) => open.is_ground &= is_ground,
                }
                continue;
            }
            if open.is_ground && self.mode != Import::Temporary {
                self.store.heap[open.start].0 |= flag::GROUND;
            }
            let Some(parent) = outer.pop() else { return };
            open = Open { is_ground: parent.is_ground && open.is_ground, ..parent };
        }
    }

    /// Writes the top of a term. If it has no arguments, tells whether it is ground instead.
    #[inline(always)]
    fn begin<'t>(&mut self, address: usize, mut term: &'t Term, mut source: u32) -> Result<Open<'t>, bool> {
        let mut span = Span::default();
        if let Import::Placed { first, spans } = self.mode {
            while let TermKind::Compound(name, arguments) = &term.kind
                && self.wrappers.contains(name)
            {
                let number = |index: usize| u32::try_from(arguments.get(index)?.as_integer()?).ok();
                match (name.as_str(), arguments.len(), number(0), number(1)) {
                    ("$at", 3, Some(start), Some(end)) => span = Span { start, end },
                    ("$in", 2, Some(number), _) => source = first.saturating_add(number),
                    _ => break,
                }
                term = &arguments[arguments.len() - 1];
            }
            if spans && span == Span::default() {
                span = term.span;
            }
        }
        let Some(key) = self.store.symbols.key_of(term) else {
            let index = term.as_var().map_or(0, |variable| variable.0 as usize);
            if self.variables.len() <= index {
                self.variables.resize(index + 1, None);
            }
            self.store.heap[address] = *self.variables[index].get_or_insert(Cell::variable(address));
            return Err(false);
        };
        let (arguments, start) = (term.children(), self.store.heap.len());
        if arguments.is_empty() {
            self.store.heap[address] = key;
            return Err(true);
        }
        self.store.heap[address] = Cell::structure(start);
        self.store.heap.resize(start + 1 + arguments.len(), key);
        self.store.set_place(start, source, span);
        Ok(Open { rest: arguments.iter(), start, next: start, source, is_ground: true })
    }
}

impl Store {
    /// `variables` holds the cell of each variable met so far, by its number.
    pub fn import(&mut self, term: &Term, variables: &mut Vec<Option<Cell>>, mode: Import) -> Cell {
        let address = self.fresh().address();
        let source = if let Import::Placed { first, .. } = mode { first } else { 0 };
        Importer { store: self, variables, mode, wrappers: [atom!("$at"), atom!("$in")] }.fill(address, term, source);
        if mode != Import::Temporary {
            self.permanent = self.heap.len();
        }
        self.heap[address]
    }

    /// Gives the newest structure a place, unless it is a list or the span is none.
    #[inline]
    pub fn set_place(&mut self, address: usize, source: u32, span: Span) {
        if span != Span::default() && self.heap[address].unflagged() != Cell::CONS {
            self.heap[address].0 |= flag::PLACED;
            self.places.push(Place { address: address as u32, source, span });
        }
    }

    /// Makes a new store a copy of one that holds only a goal, whose places are in `source`.
    pub fn load(&mut self, image: &Self, source: u32) {
        self.heap.clone_from(&image.heap);
        self.places.extend(image.places.iter().map(|&place| Place { source, ..place }));
        (self.symbols, self.permanent) = (image.symbols.clone(), image.permanent);
    }

    pub fn place(&self, structure: Cell) -> Option<Place> {
        let index = self.places.binary_search_by_key(&(structure.address() as u32), |place| place.address).ok()?;
        structure.is_structure().then(|| self.places[index])
    }
}

/// Takes terms out of the heap. They share variables, numbered as they are met, and subterms.
#[derive(Default)]
pub struct Exporter {
    variables: FxHashMap<usize, VarId>,
    /// `None` while a structure is under way.
    structures: FxHashMap<Cell, Option<Term>>,
}

pub fn unplaced(kind: TermKind) -> Term {
    Term::new(Span::default(), kind)
}

/// Stands for what is left out of a term.
pub fn ellipsis() -> Term {
    unplaced(TermKind::Atom(atom!("...")))
}

impl Exporter {
    pub fn leaf(&mut self, store: &Store, cell: Cell) -> Term {
        if !cell.is_variable() {
            return unplaced(store.symbols.atomic_term(cell));
        }
        let next = VarId(self.variables.len() as u32);
        unplaced(TermKind::Var(*self.variables.entry(cell.address()).or_insert(next)))
    }

    /// The number of a variable that has been met.
    pub fn number(&self, cell: Cell) -> Option<VarId> {
        self.variables.get(&cell.address()).copied().filter(|_| cell.is_variable())
    }

    /// For use after bindings have changed. Variables keep their numbers.
    pub fn forget_structures(&mut self) {
        self.structures.clear();
    }

    /// The whole term. Where a cyclic term returns to itself stands `...`.
    pub fn export(&mut self, store: &Store, cell: Cell) -> Term {
        let cell = store.deref(cell);
        if !cell.is_structure() {
            return self.leaf(store, cell);
        }
        if let Some(known) = self.structures.get(&cell) {
            return known.clone().unwrap_or_else(ellipsis);
        }
        self.structures.insert(cell, None);
        let place = store.is_flagged(cell, flag::PLACED).then(|| store.place(cell)).flatten();
        let (name, span) = (store.symbols.name(store.key(cell)), place.map_or(Span::default(), |place| place.span));
        let term = deep(|| Term::compound(span, name, store.arguments(cell).iter().map(|&a| self.export(store, a))));
        self.structures.insert(cell, Some(term.clone()));
        term
    }

    /// The top of a term, short enough for a message.
    pub fn sketch(&mut self, store: &Store, cell: Cell) -> Term {
        self.sketch_within(store, cell, 160)
    }

    fn sketch_within(&mut self, store: &Store, cell: Cell, budget: usize) -> Term {
        let cell = store.deref(cell);
        let arguments = store.arguments(cell);
        if arguments.is_empty() {
            return self.leaf(store, cell);
        }
        if budget <= arguments.len() {
            return ellipsis();
        }
        let structures = arguments.iter().filter(|&&argument| store.deref(argument).is_structure()).count();
        let share = (budget - arguments.len()) * 3 / (2 * structures.max(1) + 1);
        let name = store.symbols.name(store.key(cell));
        Term::compound(Span::default(), name, arguments.iter().map(|&a| self.sketch_within(store, a, share)))
    }
}
