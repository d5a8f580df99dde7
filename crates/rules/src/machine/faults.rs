//! Exceptions, limits, and goals that cannot be decided before the delayed ones are.

use super::cell::Cell;
use super::code::header;
use super::convert::Exporter;
use super::{Alternative, Machine, log, mode};
use crate::print::Printer;
use crate::program::show;
use crate::{Error, ErrorKind, Location};

/// How many steps pass between two looks at the limits.
const CHECK_INTERVAL: u64 = 1024;
/// Addresses and counts must fit a cell, with room for one large allocation.
const MAX_HEAP: usize = 1 << 28;
/// What a structure takes as a term outside the machine.
const EXPORTED_BYTES: usize = 400;

pub type Step<T = bool> = Result<T, Box<Fault>>;

pub enum Fault {
    Ball(Cell),
    /// The first argument of `error/2`, and the built-in that raised it.
    Error(Cell, Option<Cell>),
    /// A choice is dropped after a constraint was `emitted`, or else after a held variable was bound.
    Commits {
        emitted: bool,
    },
    /// This built-in looks at a held variable.
    Inspects(Option<Cell>),
    Steps,
    Memory,
}

impl Fault {
    pub fn in_builtin(mut self: Box<Self>, functor: Cell) -> Box<Self> {
        if let Self::Error(_, builtin) | Self::Inspects(builtin) = &mut *self {
            *builtin = Some(functor);
        }
        self
    }
}

impl Machine<'_> {
    pub(super) fn raise(&mut self, name: &str, kind: &str, culprit: Option<Cell>) -> Box<Fault> {
        let arguments: Vec<Cell> = [self.store.symbols.atom(kind)].into_iter().chain(culprit).collect();
        Box::new(Fault::Error(self.store.compound(name, &arguments), None))
    }

    /// The fault of finding `found` where a `kind` belongs.
    pub(super) fn expected(&mut self, kind: &str, found: Cell) -> Box<Fault> {
        match self.known(found) {
            Err(fault) => fault,
            Ok(found) if found.is_variable() => {
                Box::new(Fault::Error(self.store.symbols.atom("instantiation_error"), None))
            }
            Ok(found) => self.raise("type_error", kind, Some(found)),
        }
    }

    /// The term, unless it is a held variable.
    #[inline]
    pub(super) fn known(&self, term: Cell) -> Step<Cell> {
        if term.is_held() && self.registers.mode & mode::UNCHECKED == 0 {
            Err(Box::new(Fault::Inspects(None)))
        } else {
            Ok(term)
        }
    }

    fn memory(&self) -> usize {
        size_of_val(&self.store.heap[..])
            + size_of_val(&self.store.trail[..])
            + size_of_val(&self.stack[..])
            + size_of_val(&self.choices[..])
            + self.store.symbols.bytes
            + self.collected_bytes
            + self.attempts.bytes()
            + self.database.bytes
            + self.bags.last().map_or(0, |bag| bag.bytes)
    }

    /// Fails unless there is room for so many more bytes.
    pub(super) fn afford(&self, bytes: usize) -> Step<()> {
        let cells = self.store.heap.len().max(self.stack.len()).saturating_add(bytes / size_of::<Cell>());
        if self.memory().saturating_add(bytes) > self.settings.max_memory || cells > MAX_HEAP {
            Err(Box::new(Fault::Memory))
        } else {
            Ok(())
        }
    }

    /// Refuses an answer that would not fit the limit on memory once it is taken out of the machine.
    pub fn afford_answer(&mut self, values: impl Iterator<Item = Cell>) -> Result<(), Error> {
        let (allowed, steps) = (self.settings.max_memory / EXPORTED_BYTES, self.store.steps);
        if self.store.heap.len() > allowed {
            let all = self.store.list(&values.collect::<Vec<_>>());
            self.store.any_variable(all, |_| false);
        }
        let parts = std::mem::replace(&mut self.store.steps, steps) - steps;
        if parts > allowed as u64 {
            Err(self.limit(&Fault::Memory, ", since the answer is too large to write"))
        } else {
            Ok(())
        }
    }

    #[cold]
    pub(super) fn check_limits(&mut self) -> Step<()> {
        self.checkpoint = self.store.steps + CHECK_INTERVAL;
        if self.store.steps > self.settings.max_steps { Err(Box::new(Fault::Steps)) } else { self.afford(0) }
    }

    #[inline]
    pub(super) fn tick(&mut self) -> Step<()> {
        self.store.steps += 1;
        if self.store.steps >= self.checkpoint { self.check_limits() } else { Ok(()) }
    }

    /// Counts a step of a solver against the limits.
    #[inline]
    pub fn spend(&mut self) -> Result<(), Error> {
        self.tick().map_err(|fault| self.limit(&fault, " while solving the constraints"))
    }

    /// Hands an exception to the newest `catch/3` of this search that is still running, or else gives up.
    pub(super) fn recover(&mut self, fault: Fault, base: usize) -> Result<(), Error> {
        let ball = match fault {
            Fault::Ball(ball) => ball,
            Fault::Error(formal, builtin) => {
                let unknown = self.store.fresh();
                let place = builtin.map_or(unknown, |functor| self.indicator_term(functor));
                let message = self.store.fresh();
                let context = self.store.compound("context", &[place, message]);
                self.store.compound("error", &[formal, context])
            }
            Fault::Steps | Fault::Memory => return Err(self.diverged(&fault)),
            Fault::Commits { .. } | Fault::Inspects(_) => return Err(self.depends(&fault)),
        };
        let handler = (base..self.choices.len()).rfind(|&index| {
            let choice = &self.choices[index];
            matches!(choice.alternative, Alternative::Clauses { procedure, .. } if procedure == self.code.hooks.catch)
                && self.store.deref(self.stack[choice.frame as usize + header::SIZE + 3]).is_variable()
        });
        let Some(handler) = handler else { return Err(self.uncaught(ball)) };
        let choice = self.choices[handler];
        self.check_settled(choice.registers.emitted, choice.trail).map_err(|fault| self.depends(&fault))?;
        self.ball = Some(self.store.record(&[ball]));
        self.unwind(handler);
        self.bags.retain(|bag| bag.choices <= handler);
        Ok(())
    }

    pub(super) fn indicator_term(&mut self, functor: Cell) -> Cell {
        let (name, arity) = (self.store.symbols.name(functor), self.store.symbols.arity(functor));
        let name = self.store.symbols.functor(name, 0);
        self.store.compound("/", &[name, Cell::small(arity)])
    }

    /// The goal of a rule file that is running.
    fn culprit(&self) -> Option<Location> {
        let blamed = self.stack.get(self.callee + header::SITE).and_then(|site| self.site(site.0));
        let (source, span) = self.site(self.pc.saturating_sub(1) as u32).or(blamed)?;
        Some(self.program.location(source, span))
    }

    pub fn sketch(&self, term: Cell) -> String {
        Printer::new(&self.program.operators).term(&Exporter::default().sketch(&self.store, term))
    }

    fn uncaught(&self, ball: Cell) -> Error {
        let term = Exporter::default().sketch(&self.store, ball);
        let (mut printer, mut help) = (Printer::new(&self.program.operators), None);
        let message = match term.view() {
            Some(("error", [formal, context])) => {
                let builtin = context.children().first().filter(|place| place.as_var().is_none());
                let builtin = builtin.map(|place| printer.term(place)).filter(|name| !name.contains('$'));
                let of = builtin.map(|name| format!(" of `{name}`")).unwrap_or_default();
                match formal.view() {
                    Some(("existence_error", [kind, name])) if printer.term(kind) == "procedure" => {
                        let name = printer.term(name);
                        let is_empty = self.program.predicates.iter().all(|predicate| predicate.is_library);
                        let sandbox =
                            "rules can call their own predicates and the library; they cannot reach files or processes";
                        help = Some(self.program.suggestion(&name).unwrap_or_else(|| {
                            if is_empty { "the rule file has no clauses" } else { sandbox }.to_owned()
                        }));
                        format!("there is no predicate `{name}`")
                    }
                    Some(("instantiation_error", [])) => format!("an argument{of} is not bound enough"),
                    Some(("type_error" | "domain_error", [kind, found])) => {
                        format!("expected `{}` in an argument{of}, found `{}`", printer.term(kind), printer.term(found))
                    }
                    _ => format!("the rules raised `{}`", printer.term(formal)),
                }
            }
            _ => format!("the rules threw `{}`", printer.term(&term)),
        };
        let kind = if help.is_some() { ErrorKind::UnknownPredicate } else { ErrorKind::Exception };
        Error { help, ..Error::new(kind, message).at(self.culprit()) }
    }

    fn depends(&self, fault: &Fault) -> Error {
        let (message, help) = match *fault {
            Fault::Commits { emitted: true } => {
                let newest =
                    self.store.entries(self.log()).into_iter().rfind(|&entry| self.store.key(entry) == log::GOAL);
                let goal =
                    newest.map(|entry| format!(" `{}`", self.sketch(self.store.content(entry)))).unwrap_or_default();
                let message = format!("this cut, condition or negation depends on the delayed goal{goal}");
                (message, "move the delayed goal after the cut, or delay a predicate that holds the whole test")
            }
            Fault::Inspects(Some(functor)) if !self.store.symbols.name(functor).as_str().starts_with('$') => {
                let name = show((self.store.symbols.name(functor), self.store.symbols.arity(functor)));
                (
                    format!("`{name}` looks at a variable that a delayed goal has yet to decide"),
                    "delay a predicate that holds this test",
                )
            }
            _ => (
                "this cut, condition or negation depends on a variable that a delayed goal has yet to decide"
                    .to_owned(),
                "match with a new variable and unify after the cut, or delay a predicate that holds the whole test",
            ),
        };
        Error::new(ErrorKind::DependsOnDelayed, message).at(self.culprit()).help(help)
    }

    fn limit(&self, fault: &Fault, activity: &str) -> Error {
        let limit = match fault {
            Fault::Steps => format!("{} steps", self.settings.max_steps),
            _ => format!("{} MB of memory", self.settings.max_memory >> 20),
        };
        Error::new(ErrorKind::Limit, format!("gave up after {limit}{activity}"))
    }

    /// Names the recursive predicate that was called most, preferring the rule file's own to the library's.
    fn diverged(&self, fault: &Fault) -> Error {
        let predicates = &self.program.predicates;
        let mut busiest: Vec<usize> = (0..predicates.len()).filter(|&number| self.calls[number] > 0).collect();
        let weight = |number: usize| self.calls[number] * if predicates[number].is_library { 1 } else { 1000 };
        busiest.retain(|&number| !predicates[number].indicator.0.as_str().starts_with("$c"));
        busiest.sort_by_key(|&number| std::cmp::Reverse(weight(number)));
        let is_busy = |&&number: &&usize| weight(number) * 1000 >= weight(busiest[0]);
        let recursive =
            busiest.iter().take(64).filter(is_busy).find(|&&number| self.program.reachable(number).contains(&number));
        let Some(predicate) = recursive.or(busiest.first()).map(|&number| &predicates[number]) else {
            return self.limit(fault, "");
        };
        let own = predicate.clauses.iter().find(|clause| !predicate.is_library && !clause.body.goals().is_empty());
        let location =
            own.map(|clause| self.program.location(clause.source, clause.head.span)).or_else(|| self.culprit());
        let name = match predicate.indicator.0.as_str().strip_prefix('$') {
            Some(public) => public.to_owned(),
            None => show(predicate.indicator),
        };
        let help = "if it searches for unknown types, delay it; if it follows a recursive program, use `partdelay/2`; if the input is just large, raise the limit";
        self.limit(fault, &format!(", looping in `{name}`")).at(location).help(help)
    }
}
