//! Reads a goal without operators straight into a heap, several times faster than the general reader and an import.
//!
//! That is the form in which parsers write large programs. On anything else this gives up, and says nothing.

use horntype_syntax::{Atom, MAX_DEPTH, Span};
use rustc_hash::FxHashMap;

use super::cell::{Cell, Constant, flag};
use super::store::Store;

/// A store that holds only a goal. Its places are all in source 0.
#[derive(Clone, Debug)]
pub struct Image {
    pub store: Store,
    pub goal: Cell,
    pub named: Vec<(Atom, Cell)>,
}

/// A compound term or a list whose closing bracket is yet to come.
struct Open<'a> {
    /// A list has none.
    name: Option<&'a str>,
    start: usize,
    first_item: usize,
    has_tail: bool,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    spans_are_places: bool,
    store: Store,
    functors: FxHashMap<(&'a str, usize), Cell>,
    variables: FxHashMap<&'a str, Cell>,
    named: Vec<(Atom, Cell)>,
    open: Vec<Open<'a>>,
    /// The finished arguments and elements of all open brackets.
    items: Vec<Cell>,
}

/// Without `spans_are_places`, only `'$at'/3` gives places.
pub fn read(text: &str, spans_are_places: bool) -> Option<Image> {
    let (store, functors, variables) = (Store::with_room(text.len()), FxHashMap::default(), FxHashMap::default());
    let (named, open, items) = (Vec::new(), Vec::new(), Vec::new());
    let mut scanner = Scanner { text, at: 0, spans_are_places, store, functors, variables, named, open, items };
    let goal = scanner.term().filter(|&goal| goal.is_structure() && scanner.store.key(goal) != Cell::CONS)?;
    let Scanner { mut store, named, at, .. } = scanner;
    store.permanent = store.heap.len();
    matches!(text[at..].trim_ascii_end(), "" | ".").then_some(Image { store, goal, named })
}

impl<'a> Scanner<'a> {
    #[inline]
    fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    #[inline]
    fn run(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| belongs(byte)).count();
        &self.text[start..self.at]
    }

    /// Skips layout, and gives the byte after it.
    #[inline]
    fn peek(&mut self) -> u8 {
        while self.byte(0).is_ascii_whitespace() {
            self.at += 1;
        }
        self.byte(0)
    }

    fn term(&mut self) -> Option<Cell> {
        loop {
            let Some(mut finished) = self.begin()? else { continue };
            loop {
                let next = self.peek();
                let Some(open) = self.open.last_mut() else { return Some(finished) };
                self.items.push(finished);
                self.at += 1;
                finished = match (next, open.name, open.has_tail) {
                    (b',', _, false) => break,
                    (b'|', None, false) => {
                        open.has_tail = true;
                        break;
                    }
                    (b')', Some(name), _) => self.close_compound(name)?,
                    (b']', None, _) => self.close_list()?,
                    _ => return None,
                };
            }
        }
    }

    /// Reads a term without arguments, or else opens a bracket.
    #[inline]
    fn begin(&mut self) -> Option<Option<Cell>> {
        let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        let (first, start) = (self.peek(), self.at);
        let name = match (first, self.byte(1)) {
            (b'a'..=b'z', _) => Some(self.run(is_letter)),
            (b'A'..=b'Z' | b'_', _) => {
                let name = self.run(is_letter);
                return Some(Some(self.variable(name)));
            }
            (b'0'..=b'9', _) | (b'-', b'0'..=b'9') => return self.number().map(Some),
            (b'[', b']') => {
                self.at += 2;
                return Some(Some(Cell::NIL));
            }
            (b'[', _) => None,
            (b'\'', _) => {
                self.at += 1;
                let name = self.run(|byte| !matches!(byte, b'\'' | b'\\' | ..b' '));
                (self.byte(0) == b'\'').then(|| self.at += 1)?;
                Some(name)
            }
            _ => Some(Some(self.run(|byte| b"+-*<>=^&".contains(&byte))).filter(|name| !name.is_empty())?),
        };
        if let Some(name) = name.filter(|_| self.byte(0) != b'(') {
            return Some(Some(self.functor(name, 0)));
        }
        self.at += 1;
        self.open.push(Open { name, start, first_item: self.items.len(), has_tail: false });
        (self.open.len() < MAX_DEPTH).then_some(None)
    }

    fn variable(&mut self, name: &'a str) -> Cell {
        if name == "_" {
            return self.store.fresh();
        }
        *self.variables.entry(name).or_insert_with(|| {
            let variable = self.store.fresh();
            self.named.push((Atom::new(name), variable));
            variable
        })
    }

    fn number(&mut self) -> Option<Cell> {
        let start = self.at;
        self.at += 1;
        self.run(|byte| byte.is_ascii_digit());
        if self.byte(0) != b'.' || !self.byte(1).is_ascii_digit() {
            return Some(self.store.symbols.integer(self.text[start..self.at].parse().ok()?));
        }
        self.at += 1;
        self.run(|byte| byte.is_ascii_digit());
        let value = self.text[start..self.at].parse().ok().filter(|value: &f64| value.is_finite())?;
        Some(self.store.symbols.intern(Constant::Float(value.to_bits())))
    }

    #[inline]
    fn functor(&mut self, name: &'a str, arity: usize) -> Cell {
        self.functors.get(&(name, arity)).copied().unwrap_or_else(|| {
            let functor = self.store.symbols.functor(Atom::new(name), arity);
            *self.functors.entry((name, arity)).or_insert(functor)
        })
    }

    #[inline]
    fn build(store: &mut Store, functor: Cell, arguments: &[Cell]) -> Cell {
        let is_ground =
            arguments.iter().all(|&argument| argument.is_atomic() || store.is_flagged(argument, flag::GROUND));
        store.build(if is_ground { Cell(functor.0 | flag::GROUND) } else { functor }, arguments)
    }

    fn close_compound(&mut self, name: &'a str) -> Option<Cell> {
        let Open { start, first_item, .. } = self.open.pop()?;
        let (term, span) = match (name, &self.items[first_item..]) {
            ("$at", &[start, end, inner]) => {
                let [start, end] = [start, end].map(|offset| u32::try_from(offset.as_small()?).ok());
                (!self.store.is_flagged(inner, flag::PLACED)).then_some((inner, Span { start: start?, end: end? }))?
            }
            ("$in", _) => return None,
            (_, arguments) => {
                let functor = self.functor(name, arguments.len());
                let span = if self.spans_are_places { Span::new(start, self.at) } else { Span::default() };
                (Self::build(&mut self.store, functor, &self.items[first_item..]), span)
            }
        };
        self.items.truncate(first_item);
        if term.is_structure() {
            self.store.set_place(term.address(), 0, span);
        }
        Some(term)
    }

    fn close_list(&mut self) -> Option<Cell> {
        let Open { first_item, has_tail, .. } = self.open.pop()?;
        let tail = if has_tail { self.items.pop()? } else { Cell::NIL };
        let items = self.items.drain(first_item..).rev();
        Some(items.fold(tail, |rest, item| Self::build(&mut self.store, Cell::CONS, &[item, rest])))
    }
}
