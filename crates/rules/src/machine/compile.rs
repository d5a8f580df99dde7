//! Compiles one clause. Delayed goals become code that logs them, so the result is the staged program.

use std::collections::VecDeque;

use horntype_syntax::{Span, Term, atom, deep};
use rustc_hash::FxHashMap;

use super::cell::{Cell, flag};
use super::code::{Candidate, Op, Operand, Run, Slot, Target, Trace, header};
use super::convert::Import;
use super::link::Linker;
use crate::program::body::{Conditional, callable};
use crate::program::{Body, Clause, indicator};

struct Compiler<'a, 'b> {
    linker: &'a mut Linker<'b>,
    clause: &'a Clause,
    in_library: bool,
    trace: Trace,
    /// The clause's variables, which lie side by side on the heap.
    cells: Vec<Option<Cell>>,
    first_variable: usize,
    occurrences: Vec<u32>,
    /// The slot of each variable that has a value by now.
    slots: Vec<Option<Slot>>,
    size: Slot,
    span: Span,
}

/// Where a goal stands.
#[derive(Clone, Copy)]
struct Context {
    is_last: bool,
    is_guarded: bool,
    /// The slot that says where a cut goes.
    barrier: Slot,
    /// The slot that counts the constraints from before the clause, if a cut could follow new ones.
    count: Option<Slot>,
}

/// The clause's entry in its predicate, and the size of its frame.
pub fn compile_clause(linker: &mut Linker, clause: &Clause, in_library: bool) -> (Candidate, usize) {
    let (start, first_variable) = (linker.code.ops.len(), linker.store.heap.len());
    let mut occurrences = vec![0; clause.variables as usize];
    let used = clause.body.goals().into_iter().chain([&clause.head]).flat_map(Term::variables);
    used.for_each(|variable| occurrences[variable.0 as usize] += 1);
    let mut compiler = Compiler {
        cells: (0..clause.variables).map(|_| Some(linker.store.fresh())).collect(),
        trace: if in_library { Trace::Nothing } else { linker.trace },
        slots: vec![None; occurrences.len()],
        size: (header::SIZE + clause.head.children().len()) as Slot,
        span: clause.span,
        linker,
        clause,
        in_library,
        first_variable,
        occurrences,
    };
    let keys = compiler.head();
    let is_last = compiler.trace == Trace::Nothing;
    let count = (clause.body.cuts() && compiler.can_emit(&clause.body)).then(|| compiler.with_slot(Op::Count));
    compiler.body(&clause.body, Context { is_last, is_guarded: false, barrier: header::BARRIER as Slot, count });
    if compiler.trace == Trace::Derivation {
        compiler.emit(Op::Leave);
    }
    compiler.emit(Op::Proceed);
    let frame = compiler.size;
    for op in &mut linker.code.ops[start..] {
        if let Op::Call { size, .. } | Op::Blaming { size, .. } | Op::Try { size, .. } | Op::Attempt { size, .. } = op {
            *size = frame;
        }
    }
    (Candidate { start: start as u32, keys }, frame as usize)
}

/// Whether a goal only says which terms a clause is for, as in `type(N, int) :- integer(N)`. Its failure blames the caller.
fn selects(clause: &Clause, goal: &Term) -> bool {
    let tested = match goal.view() {
        Some(("integer" | "float" | "number" | "atom" | "atomic" | "string" | "is_list" | "compound", [tested]))
        | Some(("var" | "nonvar", [tested]) | ("==", [tested, _])) => tested.as_var(),
        _ => None,
    };
    let is_first = matches!(clause.body.conjuncts(), [Body::Goal(first), ..] if std::ptr::eq(first, goal));
    is_first && tested.is_some() && clause.head.children().iter().any(|argument| argument.as_var() == tested)
}

impl Compiler<'_, '_> {
    fn emit(&mut self, op: Op) -> usize {
        self.linker.code.ops.push(op);
        self.linker.code.sites.push((self.clause.source, self.span));
        self.linker.code.ops.len() - 1
    }

    /// Makes an earlier jump or choice lead here.
    fn land(&mut self, from: usize) {
        let here = self.linker.code.ops.len() as u32;
        if let Op::Jump(target) | Op::Try { otherwise: target, .. } = &mut self.linker.code.ops[from] {
            *target = here;
        }
    }

    fn slot(&mut self) -> Slot {
        self.size += 1;
        self.size - 1
    }

    fn with_slot(&mut self, op: impl FnOnce(Slot) -> Op) -> Slot {
        let slot = self.slot();
        self.emit(op(slot));
        slot
    }

    fn import(&mut self, term: &Term) -> Cell {
        let placed = Import::Placed { first: self.clause.source, spans: true };
        self.linker.store.import(term, &mut self.cells, if self.clause.is_data { placed } else { Import::Permanent })
    }

    /// The operand for a term, unless that is a structure with variables.
    fn simple(&mut self, term: Cell) -> Option<Operand> {
        if !term.is_variable() {
            return (term.is_atomic() || self.linker.store.is_flagged(term, flag::GROUND))
                .then_some(Operand::Constant(term));
        }
        let number = term.address() - self.first_variable;
        Some(match self.slots[number] {
            Some(slot) => Operand::Known(slot),
            None if self.occurrences[number] == 1 && self.trace != Trace::Failure => Operand::Void,
            None => {
                let slot = self.slot();
                Operand::New(*self.slots[number].insert(slot))
            }
        })
    }

    fn head(&mut self) -> Run {
        let head = self.import(&self.clause.head);
        let arguments: Vec<(Slot, Cell)> =
            (header::SIZE as Slot..).zip(self.linker.store.arguments(head).to_vec()).collect();
        // Variables go first: they cost nothing, and structures can then refer to them.
        let (variables, patterns): (Vec<_>, Vec<_>) = arguments.into_iter().partition(|(_, term)| term.is_variable());
        variables.iter().chain(&patterns).for_each(|&(slot, pattern)| self.unify(slot, pattern));
        if self.trace == Trace::Derivation {
            self.emit(Op::Enter(self.linker.store.key(head)));
        }
        let keys = patterns.into_iter().map(|(slot, pattern)| (slot, self.linker.store.key(pattern)));
        Run::appended(&mut self.linker.code.keys, keys)
    }

    fn unify(&mut self, slot: Slot, pattern: Cell) {
        if pattern.is_variable() && self.slots[pattern.address() - self.first_variable].is_none() {
            self.slots[pattern.address() - self.first_variable] = Some(slot);
        } else if let Some(operand) = self.simple(pattern) {
            self.emit(Op::Unify(slot, operand));
        } else {
            let mut pending = VecDeque::from([(slot, pattern)]);
            while let Some((slot, pattern)) = pending.pop_front() {
                let mut operands = Vec::new();
                for argument in self.linker.store.arguments(pattern).to_vec() {
                    operands.push(self.simple(argument).unwrap_or_else(|| {
                        pending.push_back((self.slot(), argument));
                        Operand::New(self.size - 1)
                    }));
                }
                let operands = Run::appended(&mut self.linker.code.operands, operands);
                self.emit(Op::Match { slot, functor: self.linker.store.key(pattern), operands });
            }
        }
    }

    /// Builds the structures among the arguments of `term` first, since they are made first.
    fn operands(&mut self, term: Cell) -> Run {
        let arguments = self.linker.store.arguments(term).to_vec();
        let is_built =
            |argument: Cell| argument.is_structure() && !self.linker.store.is_flagged(argument, flag::GROUND);
        let built: Vec<bool> = arguments.iter().map(|&argument| is_built(argument)).collect();
        let mut operands = vec![Operand::Void; arguments.len()];
        for index in (0..arguments.len()).filter(|&index| built[index]) {
            operands[index] = Operand::Known(deep(|| self.load(arguments[index])));
        }
        for index in (0..arguments.len()).filter(|&index| !built[index]) {
            operands[index] = self.simple(arguments[index]).unwrap_or(Operand::Void);
        }
        Run::appended(&mut self.linker.code.operands, operands)
    }

    /// A slot that holds `term`.
    fn load(&mut self, term: Cell) -> Slot {
        match self.simple(term) {
            Some(Operand::Known(slot)) => slot,
            Some(operand) => self.with_slot(|slot| Op::Load(slot, operand)),
            None => {
                let (functor, operands) = (self.linker.store.key(term), self.operands(term));
                self.with_slot(|slot| Op::Build { slot, functor, operands })
            }
        }
    }

    fn body(&mut self, body: &Body, context: Context) {
        deep(|| match body {
            Body::Goal(goal) => self.goal(goal, context),
            Body::Cut(span) => {
                self.span = *span;
                context.count.map(|count| self.emit(Op::Settled(count)));
                self.emit(Op::Cut(context.barrier));
            }
            Body::And(goals) => {
                for (index, (goal, is_guarded)) in body.guarded_conjuncts(context.is_guarded).enumerate() {
                    self.body(
                        goal,
                        Context { is_last: context.is_last && index + 1 == goals.len(), is_guarded, ..context },
                    );
                }
            }
            Body::Or(branches) => self.disjunction(body, branches, context),
            Body::If(parts) => self.conditional(body, parts, context),
        });
    }

    /// Gives a value now to each variable of a branching body that is also used outside it.
    fn initialise(&mut self, body: &Body) {
        let used = || body.goals().into_iter().flat_map(Term::variables).map(|variable| variable.0 as usize);
        let mut inside = FxHashMap::default();
        used().for_each(|number| *inside.entry(number).or_insert(0) += 1);
        for number in used() {
            if self.slots[number].is_none() && inside[&number] < self.occurrences[number] {
                self.slots[number] = Some(self.with_slot(|slot| Op::Load(slot, Operand::Void)));
            }
        }
    }

    fn can_emit(&mut self, body: &Body) -> bool {
        body.goals().into_iter().filter_map(indicator).any(|called| {
            let procedure = self.linker.procedure(called, self.in_library);
            self.linker.emits[procedure as usize]
        })
    }

    fn disjunction(&mut self, body: &Body, branches: &[Body], context: Context) {
        self.initialise(body);
        let merges = !context.is_last && !context.is_guarded && !body.cuts() && self.can_emit(body);
        let (mark, known) = (merges.then(|| self.with_slot(Op::Mark)), self.slots.clone());
        let mut jumps = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let choice = (index + 1 < branches.len()).then(|| self.emit(Op::Try { otherwise: 0, size: 0 }));
            self.body(branch, context);
            self.slots.clone_from(&known);
            if let Some(choice) = choice {
                jumps.push(self.emit(Op::Jump(0)));
                self.land(choice);
            }
        }
        if branches.is_empty() {
            self.emit(Op::Fail);
        }
        jumps.into_iter().for_each(|jump| self.land(jump));
        mark.map(|mark| self.emit(Op::Merge(mark)));
    }

    fn conditional(&mut self, body: &Body, parts: &Conditional, context: Context) {
        self.initialise(body);
        let attempt = parts.negation.as_ref().filter(|_| self.trace == Trace::Failure && !context.is_guarded);
        if let Some(negation) = attempt {
            self.span = negation.span;
            let (goal, procedure) = (self.import(negation), self.linker.procedure((atom!("\\+"), 1), true));
            let slot = self.load(goal);
            self.emit(Op::Attempt { slot, procedure, size: 0 });
        }
        let (mark, known) = (self.with_slot(Op::Mark), self.slots.clone());
        let choice = self.emit(Op::Try { otherwise: 0, size: 0 });
        let barrier = if parts.condition.cuts() { self.with_slot(Op::Mark) } else { mark };
        self.body(&parts.condition, Context { is_last: false, is_guarded: true, barrier, count: None });
        self.span = parts.span;
        self.emit(if parts.soft { Op::SoftCut(mark) } else { Op::Cut(mark) });
        self.body(&parts.then, context);
        let jump = self.emit(Op::Jump(0));
        self.land(choice);
        self.slots.clone_from(&known);
        self.body(&parts.otherwise, context);
        self.slots = known;
        self.land(jump);
        attempt.map(|_| self.emit(Op::Attained));
    }

    fn goal(&mut self, term: &Term, context: Context) {
        let Some(called) = indicator(term) else { return };
        if let Some(("$guarded", [inner])) = term.view() {
            return self.goal(inner, Context { is_last: false, is_guarded: true, ..context });
        }
        self.span = term.span;
        if let Some((subject, inner)) = self.blamed_call(term).filter(|_| !context.is_guarded) {
            return self.blaming(subject, inner);
        }
        let (goal, procedure) = (self.import(term), self.linker.procedure(called, self.in_library));
        let is_delayed = matches!(self.linker.code.procedures[procedure as usize].target, Target::Delayed { .. });
        let is_watched = self.trace == Trace::Failure && !context.is_guarded && !selects(self.clause, term);
        if is_watched {
            let slot = self.load(goal);
            self.emit(Op::Attempt { slot, procedure, size: 0 });
        }
        match (term.view(), self.linker.store.arguments(goal)) {
            (Some(("=" | "$unify", _)), &[left, right]) if !is_delayed => {
                let is_new = left.is_variable() && self.slots[left.address() - self.first_variable].is_none();
                let (known, pattern) = if is_new || left.is_structure() { (right, left) } else { (left, right) };
                let slot = self.load(known);
                self.unify(slot, pattern);
            }
            _ => self.call(goal, procedure, is_delayed, context),
        }
        if is_watched {
            self.emit(Op::Attained);
        }
    }

    /// The parts of the library's `blaming/2` round a goal of the rule file, which needs no call of its own.
    fn blamed_call<'t>(&self, term: &'t Term) -> Option<(&'t Term, &'t Term)> {
        let (("blaming", [subject, inner]), program) = (term.view()?, self.linker.program) else { return None };
        let is_plain = program.own(indicator(term)?).is_none() && program.delay_of(indicator(term)?).is_none();
        (is_plain && self.trace == Trace::Nothing && program.own(indicator(inner)?).is_some())
            .then_some((subject, inner))
    }

    fn blaming(&mut self, subject: &Term, inner: &Term) {
        let Some(called) = indicator(inner) else { return };
        let all = self.import(&callable(called.0, [subject].into_iter().chain(inner.children()).cloned()));
        let (procedure, operands) = (self.linker.procedure(called, self.in_library), self.operands(all));
        let mark = self.with_slot(Op::Mark);
        self.emit(Op::Blaming { procedure, operands, size: 0 });
        self.emit(Op::Merge(mark));
    }

    fn call(&mut self, goal: Cell, procedure: u32, is_delayed: bool, context: Context) {
        let operands = self.operands(goal);
        if context.is_last {
            self.emit(Op::Execute { procedure, operands });
            return;
        }
        let is_builtin = matches!(self.linker.code.procedures[procedure as usize].target, Target::Builtin(_));
        let emits = self.linker.emits[procedure as usize];
        let guards = context.is_guarded && !is_builtin && (emits || self.linker.trace == Trace::Failure);
        let guard = guards.then(|| self.with_slot(Op::Guard));
        let mark = (emits && !is_delayed && !context.is_guarded).then(|| self.with_slot(Op::Mark));
        self.emit(Op::Call { procedure, operands, size: 0 });
        guard.map(Op::Unguard).or(mark.map(Op::Merge)).map(|op| self.emit(op));
    }
}
