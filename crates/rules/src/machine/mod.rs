//! A Prolog machine that can log a goal instead of running it.
//!
//! Frames, choices and terms live in vectors, so no program deepens the native stack. Rules can reach no file and no
//! process. There is no garbage collector: only backtracking frees the heap.

mod builtins;
pub mod cell;
mod code;
mod compile;
pub mod convert;
mod execute;
mod faults;
mod link;
pub mod log;
mod merge;
pub mod plain;
pub mod store;
mod trace;

use std::rc::Rc;
use std::sync::Arc;

use horntype_syntax::{Atom, Source, Span};

use crate::goal::Form;
use crate::program::{Indicator, Program};
use crate::{Error, Goal, Location};
use builtins::{Bag, Database};
use cell::Cell;
pub use code::Trace;
use code::{Code, Run, header};
use convert::Import;
use merge::Collector;
use store::{Record, Store};
use trace::Attempts;

pub fn is_builtin(indicator: Indicator) -> bool {
    builtins::find(indicator).is_some()
}

/// How a goal is run.
pub mod mode {
    pub const DELAYING: u8 = 0;
    /// Nothing is delayed.
    pub const DIRECT: u8 = 1;
    /// Only the first answer counts, or each must be seen, so answers are not merged.
    pub(super) const GUARDED: u8 = 2;
    /// Tests see held variables as the unbound variables that they are for now.
    pub const UNCHECKED: u8 = 4;
}

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub max_steps: u64,
    pub max_memory: usize,
    pub occurs_check: bool,
    pub trace: Trace,
    /// Answers may be merged even if they differ in a variable that no delayed goal had mentioned.
    pub speculate: bool,
    pub output: Option<&'a dyn Fn(&str)>,
}

/// What backtracking restores, beside the store.
#[derive(Clone, Copy)]
struct Registers {
    /// The newest entry of the log.
    log: Cell,
    /// Changes whenever the log gains a constraint.
    emitted: u32,
    attempt: u32,
    mode: u8,
}

#[derive(Clone, Copy)]
enum Alternative {
    Clauses {
        procedure: u32,
        candidates: Run,
    },
    Branch(u32),
    /// Merged answers that are yet to be given, and where to go on.
    Groups(Cell, u32),
    /// A watched premise has no more answers.
    Failed(u32),
    /// A soft cut removed it.
    Spent,
    /// The search has no more answers.
    End,
}

#[derive(Clone, Copy)]
struct Choice {
    alternative: Alternative,
    frame: u32,
    /// Frames below this must stay as they are.
    top: u32,
    heap: u32,
    trail: u32,
    registers: Registers,
}

pub struct Machine<'a> {
    pub program: &'a Program,
    pub store: Store,
    pub settings: Settings<'a>,
    /// The goal's sources, numbered after the program's.
    sources: &'a [Arc<Source>],
    code: Rc<Code>,
    stack: Vec<Cell>,
    choices: Vec<Choice>,
    /// No cut reaches the choices below this, which are those of enclosing searches.
    search_floor: usize,
    collectors: Vec<Collector>,
    collected_bytes: usize,
    registers: Registers,
    frame: usize,
    pc: usize,
    /// The arguments of a last call, on their way.
    passing: Vec<Cell>,
    /// The frame of the newest call.
    callee: usize,
    /// The number of steps at which the limits are next checked.
    checkpoint: u64,
    /// How often each procedure was called.
    calls: Vec<u64>,
    bags: Vec<Bag>,
    database: Database,
    /// The exception on its way to a handler.
    ball: Option<Record>,
    attempts: Attempts,
    /// Some answers were merged on speculation.
    pub speculated: bool,
    pub has_merged: bool,
}

/// A goal whose answers are being asked for. Searches nest.
pub struct Search {
    base: usize,
    bags: usize,
    started: bool,
}

/// A goal on the heap, and the variables that answers show.
pub struct Loaded {
    pub goal: Cell,
    pub named: Vec<(Atom, Cell)>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, goal: &'a Goal, settings: Settings<'a>) -> (Self, Loaded) {
        let mut store = Store::with_room(goal.sources.first().map_or(0, |source| source.text().len()));
        let first = program.sources.len() as u32;
        let (cell, mut named) = match &goal.form {
            Form::Image(image) => {
                store.load(&image.store, first);
                (image.goal, image.named.clone())
            }
            Form::Term { term, names, spans_are_places } => {
                let mut variables = Vec::new();
                let cell = store.import(term, &mut variables, Import::Placed { first, spans: *spans_are_places });
                (cell, names.iter().zip(variables).filter_map(|(&name, cell)| Some((name, cell?))).collect())
            }
        };
        named.retain(|(name, _): &(Atom, Cell)| !name.as_str().starts_with('_'));
        store.occurs_check = settings.occurs_check;
        let changes = program.predicates.iter().any(|predicate| predicate.is_dynamic)
            && (program.changes_database() || goal.changes_database());
        let code = link::link(program, &mut store, settings.trace, |predicate| changes && predicate.is_dynamic);
        let machine = Self {
            program,
            store,
            settings,
            sources: &goal.sources,
            calls: vec![0; code.procedures.len()],
            code: Rc::new(code),
            stack: Vec::new(),
            choices: Vec::new(),
            search_floor: 0,
            collectors: Vec::new(),
            collected_bytes: 0,
            registers: Registers { log: Cell::NIL, emitted: 0, attempt: 0, mode: 0 },
            frame: 0,
            pc: 0,
            passing: Vec::new(),
            callee: 0,
            checkpoint: 0,
            bags: Vec::new(),
            database: Database::default(),
            ball: None,
            attempts: Attempts::default(),
            speculated: false,
            has_merged: false,
        };
        (machine, Loaded { goal: cell, named })
    }

    pub fn start(&mut self, goal: Cell, mode: u8) -> Search {
        let search = Search { base: self.choices.len(), bags: self.bags.len(), started: false };
        self.frame = self.protected();
        self.push_choice(Alternative::End, self.frame, 0);
        self.registers = Registers { log: Cell::NIL, emitted: 0, attempt: 0, mode };
        self.reserve(self.frame + header::SIZE + 2);
        self.stack[self.frame..][..header::SIZE].fill(Cell(0));
        self.stack[self.frame + header::SIZE] = goal;
        self.pc = 0;
        search
    }

    /// Finds the next answer, and leaves it in the store and the log.
    pub fn next(&mut self, search: &mut Search) -> Result<bool, Error> {
        let mut resume = std::mem::replace(&mut search.started, true);
        self.search_floor = search.base + 1;
        loop {
            match self.execute(resume) {
                Ok(found) => return Ok(found),
                Err(fault) => self.recover(*fault, search.base)?,
            }
            resume = true;
        }
    }

    /// Undoes all that the search did.
    pub fn close(&mut self, search: Search) {
        self.unwind(search.base);
        self.bags.truncate(search.bags);
        self.choices.truncate(search.base);
    }

    /// Returns to the state of a choice, which stays.
    fn unwind(&mut self, choice: usize) {
        self.choices.truncate(choice + 1);
        self.collectors.retain(|collector| collector.base <= choice);
        self.restore(self.choices[choice]);
    }

    /// Shows each answer of `goal` to `visit`, as long as that returns true, and then undoes the search.
    pub fn each_answer(
        &mut self,
        goal: Cell,
        mode: u8,
        mut visit: impl FnMut(&mut Self) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut search = self.start(goal, mode);
        let mut all = || {
            while self.next(&mut search)? && visit(self)? {}
            Ok(())
        };
        let result = all();
        self.close(search);
        result
    }

    /// Allows at most so many more steps, and a quarter of those left. Gives the limit to put back afterwards.
    pub fn narrow_limit(&mut self, steps: u64) -> u64 {
        let narrower = self.store.steps + steps.min(self.settings.max_steps.saturating_sub(self.store.steps) / 4);
        std::mem::replace(&mut self.settings.max_steps, narrower)
    }

    /// The newest entry of the log.
    pub fn log(&self) -> Cell {
        self.registers.log
    }

    /// Where a structure of the goal or of a fact stands.
    pub fn location(&self, structure: Cell) -> Option<Location> {
        let place = self.store.place(structure)?;
        let source = self.program.sources.iter().chain(self.sources).nth(place.source as usize)?;
        Some(Location::new(source, place.span))
    }

    /// The source and span of an instruction of a rule file.
    pub fn site(&self, instruction: u32) -> Option<(u32, Span)> {
        self.code.sites.get(instruction as usize).copied().filter(|&(source, _)| source != 0)
    }

    #[inline]
    fn protected(&self) -> usize {
        self.choices.last().map_or(0, |choice| choice.top as usize)
    }

    #[inline]
    fn reserve(&mut self, length: usize) {
        if self.stack.len() < length {
            self.stack.resize(length + 4096, Cell(0));
        }
    }

    #[inline]
    fn push_choice(&mut self, alternative: Alternative, frame: usize, size: usize) {
        let (top, registers) = (self.protected().max(frame + size) as u32, self.registers);
        let (heap, trail) = (self.store.heap.len() as u32, self.store.trail.len() as u32);
        self.choices.push(Choice { alternative, frame: frame as u32, top, heap, trail, registers });
    }

    #[inline]
    fn restore(&mut self, choice: Choice) {
        self.store.undo(choice.trail as usize);
        let floor = self.collectors.last().map_or(0, |collector| collector.floor);
        self.store.heap.truncate(floor.max(choice.heap as usize));
        (self.registers, self.frame) = (choice.registers, choice.frame as usize);
    }
}
