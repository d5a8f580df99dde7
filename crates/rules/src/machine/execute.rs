//! The instruction loop: calls, clause selection and backtracking.

use std::rc::Rc;

use smallvec::SmallVec;

use super::cell::{Cell, flag};
use super::code::{Clauses, Code, Op, Operand, Procedure, Run, Slot, Target, header};
use super::faults::{Fault, Step};
use super::{Alternative, Machine, log, mode};
use crate::program::Delay;
use crate::program::body::is_control;

impl Machine<'_> {
    /// Runs until there is an answer or none is left. With `resume`, it backtracks first.
    pub(super) fn execute(&mut self, resume: bool) -> Step {
        let code = &*Rc::clone(&self.code);
        let mut going = !resume;
        loop {
            if !going && !self.backtrack(code)? {
                return Ok(false);
            }
            let op = code.ops[self.pc];
            self.pc += 1;
            going = true;
            match op {
                Op::Match { slot, functor, operands } => {
                    going = self.match_structure(slot, functor, &code.operands[operands.range()])
                }
                Op::Build { slot, functor, operands } => {
                    let structure = self.build(functor, &code.operands[operands.range()]);
                    self.set(slot, structure);
                }
                Op::Unify(slot, operand) => {
                    let value = self.value(operand);
                    going = self.store.unify(self.get(slot), value);
                }
                Op::Load(slot, operand) => {
                    let value = self.value(operand);
                    self.set(slot, value);
                }
                Op::Call { procedure, operands, size } => {
                    let callee = self.protected().max(self.frame + size as usize);
                    self.pass(
                        &code.operands[operands.range()],
                        callee,
                        [Cell(self.frame as u32), Cell(self.pc as u32)],
                    );
                    going = self.enter(code, procedure, callee)?;
                }
                Op::Blaming { procedure, operands, size } => {
                    let (callee, operands) =
                        (self.protected().max(self.frame + size as usize), &code.operands[operands.range()]);
                    let subject = self.value(operands[0]);
                    self.pass(&operands[1..], callee, [Cell(self.frame as u32), Cell(self.pc as u32)]);
                    self.blame_if_placed(self.store.deref(subject), callee);
                    going = self.enter(code, procedure, callee)?;
                }
                Op::Execute { procedure, operands } => {
                    let callee = self.protected().max(self.frame);
                    self.pass_last(&code.operands[operands.range()], callee);
                    going = self.enter(code, procedure, callee)?;
                }
                Op::Proceed => self.proceed(self.frame),
                Op::Fail => going = false,
                Op::Jump(target) => self.pc = target as usize,
                Op::Try { otherwise, size } => {
                    self.push_choice(Alternative::Branch(otherwise), self.frame, size as usize)
                }
                Op::Mark(slot) => self.set(slot, Cell(self.choices.len() as u32)),
                Op::Cut(slot) => self.cut(self.get(slot).0 as usize)?,
                Op::Count(slot) => self.set(slot, Cell(self.registers.emitted)),
                Op::Settled(slot) => {
                    self.callee = self.frame;
                    self.check_settled(self.get(slot).0, self.store.trail.len() as u32)?;
                }
                Op::SoftCut(slot) => self.soft_cut(self.get(slot).0 as usize)?,
                Op::Merge(slot) => {
                    let base = self.get(slot).0 as usize;
                    if self.choices.len() > base || !self.collectors.is_empty() {
                        going = !self.collect(base);
                    }
                }
                Op::Guard(slot) => {
                    self.set(slot, Cell(self.registers.mode.into()));
                    self.registers.mode |= mode::GUARDED;
                }
                Op::Unguard(slot) => self.registers.mode = self.get(slot).0 as u8,
                Op::Enter(functor) => {
                    let goal = self.goal_of(functor, self.frame);
                    self.append(log::ENTER, goal, self.pc as u32 - 1, 0);
                }
                Op::Leave => self.append(log::LEAVE, Cell::NIL, 0, 0),
                Op::Attempt { slot, procedure, size } => {
                    self.attempt(self.get(slot), &code.procedures[procedure as usize], size)
                }
                Op::Attained => self.attained(),
                Op::Answer => return Ok(true),
            }
        }
    }

    #[inline(always)]
    fn get(&self, slot: Slot) -> Cell {
        self.stack[self.frame + slot as usize]
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, value: Cell) {
        self.stack[self.frame + slot as usize] = value;
    }

    #[inline(always)]
    fn value(&mut self, operand: Operand) -> Cell {
        match operand {
            Operand::Known(slot) => self.get(slot),
            Operand::Constant(cell) => cell,
            Operand::Void => self.store.fresh(),
            Operand::New(slot) => {
                let variable = self.store.fresh();
                self.set(slot, variable);
                variable
            }
        }
    }

    #[inline(always)]
    fn build(&mut self, functor: Cell, operands: &[Operand]) -> Cell {
        let structure = Cell::structure(self.store.heap.len());
        self.store.heap.push(functor);
        for &operand in operands {
            match operand {
                Operand::Known(slot) => self.store.heap.push(self.get(slot)),
                Operand::Constant(cell) => self.store.heap.push(cell),
                // A new variable is the argument itself.
                Operand::New(_) | Operand::Void => _ = self.value(operand),
            }
        }
        structure
    }

    #[inline(always)]
    fn match_structure(&mut self, slot: Slot, functor: Cell, operands: &[Operand]) -> bool {
        let term = self.store.deref(self.get(slot));
        if term.is_variable() {
            let structure = self.build(functor, operands);
            return self.store.bind_structure(term, structure);
        }
        if self.store.key(term) != functor {
            return false;
        }
        for (&operand, address) in operands.iter().zip(term.address() + 1..) {
            let argument = self.store.heap[address];
            let other = match operand {
                Operand::Void => continue,
                Operand::New(slot) => {
                    self.set(slot, argument);
                    continue;
                }
                Operand::Known(slot) => self.get(slot),
                Operand::Constant(cell) => cell,
            };
            if !self.store.unify(argument, other) {
                return false;
            }
        }
        true
    }

    /// The subject and the site that the current instruction's constraints are blamed on.
    #[inline(always)]
    pub(super) fn blame(&self) -> [Cell; 2] {
        let site = self.stack[self.frame + header::SITE];
        [self.stack[self.frame + header::SUBJECT], if site.0 == header::OWN { Cell(self.pc as u32 - 1) } else { site }]
    }

    /// Makes `term` the subject of a frame if it has a position, and tells whether it has.
    #[inline(always)]
    fn blame_if_placed(&mut self, term: Cell, frame: usize) -> bool {
        let is_placed = self.store.is_flagged(term, flag::PLACED);
        if is_placed {
            self.stack[frame + header::SUBJECT] = Cell(term.address() as u32);
        }
        is_placed
    }

    #[inline(always)]
    fn open_frame(&mut self, callee: usize, arity: usize, [caller, resume]: [Cell; 2]) {
        let [subject, site] = self.blame();
        self.reserve(callee + header::SIZE + arity);
        let words = [caller, resume, Cell(self.choices.len() as u32), subject, site];
        self.stack[callee..callee + header::SIZE].copy_from_slice(&words);
    }

    #[inline(always)]
    fn pass(&mut self, operands: &[Operand], callee: usize, continuation: [Cell; 2]) {
        self.open_frame(callee, operands.len(), continuation);
        for (&operand, index) in operands.iter().zip(callee + header::SIZE..) {
            self.stack[index] = self.value(operand);
        }
    }

    /// The new frame may overlap the current one, so all is read before anything is written.
    #[inline(always)]
    fn pass_last(&mut self, operands: &[Operand], callee: usize) {
        let continuation = [self.get(header::CALLER as Slot), self.get(header::RETURN as Slot)];
        self.passing.clear();
        for &operand in operands {
            let value = self.value(operand);
            self.passing.push(value);
        }
        self.open_frame(callee, operands.len(), continuation);
        for (slot, &value) in self.stack[callee + header::SIZE..].iter_mut().zip(&self.passing) {
            *slot = value;
        }
    }

    #[inline(always)]
    fn proceed(&mut self, frame: usize) {
        self.pc = self.stack[frame + header::RETURN].0 as usize;
        self.frame = self.stack[frame + header::CALLER].0 as usize;
    }

    /// The goal that a frame's arguments make.
    #[inline(always)]
    fn goal_of(&mut self, functor: Cell, frame: usize) -> Cell {
        let arity = self.store.symbols.arity(functor);
        self.store.build(functor, &self.stack[frame + header::SIZE..][..arity])
    }

    /// Starts a call whose frame is filled in, and tells whether to go on.
    #[inline(always)]
    fn enter(&mut self, code: &Code, mut number: u32, frame: usize) -> Step {
        self.callee = frame;
        loop {
            self.store.steps += 1;
            self.calls[number as usize] += 1;
            if self.store.steps >= self.checkpoint {
                self.check_limits()?;
            }
            let procedure = &code.procedures[number as usize];
            number = match &procedure.target {
                Target::Clauses(clauses) => return Ok(self.select(code, number, procedure, clauses, frame)),
                Target::Builtin(builtin) => {
                    let mut arguments = [Cell::NIL; 4];
                    for (argument, &cell) in
                        arguments.iter_mut().zip(&self.stack[frame + header::SIZE..][..procedure.arity])
                    {
                        *argument = self.store.deref(cell);
                    }
                    let succeeded = builtin(self, arguments).map_err(|fault| fault.in_builtin(procedure.functor))?;
                    self.proceed(frame);
                    return Ok(succeeded);
                }
                Target::Delayed { direct, .. } if self.registers.mode & mode::DIRECT != 0 => *direct,
                Target::Delayed { index, direct } => {
                    let goal = self.goal_of(procedure.functor, frame);
                    let delay = &self.program.delayed[*index].delay;
                    let is_guarded = self.registers.mode & mode::GUARDED != 0;
                    if is_guarded && !matches!(delay, Delay::Partly(_)) && self.store.is_ground(goal) {
                        *direct
                    } else if matches!(delay, Delay::Sometimes) {
                        self.redirect(frame, goal, code.hooks.sometimes)
                    } else {
                        self.emit(goal);
                        self.proceed(frame);
                        return Ok(true);
                    }
                }
                Target::Call => self.meta_call(code, procedure.arity, frame)?,
                Target::Dynamic => {
                    let goal = self.goal_of(procedure.functor, frame);
                    self.redirect(frame, goal, code.hooks.dynamic)
                }
            };
        }
    }

    /// Makes `goal` the only argument of the call.
    fn redirect(&mut self, frame: usize, goal: Cell, procedure: u32) -> u32 {
        self.reserve(frame + header::SIZE + 1);
        self.stack[frame + header::SIZE] = goal;
        procedure
    }

    /// Replaces the arguments of `call/N` by those of the goal that it stands for.
    fn meta_call(&mut self, code: &Code, arity: usize, frame: usize) -> Step<u32> {
        let first = frame + header::SIZE;
        let (mut closure, mut is_direct) = (self.store.deref(self.stack[first]), false);
        let (name, given) = loop {
            self.tick()?;
            match self.store.indicator(closure) {
                Some((name, 2)) if name.as_str() == ":" => closure = self.store.argument(closure, 1),
                Some((name, 1)) if name.as_str() == "$direct" => {
                    (closure, is_direct) = (self.store.argument(closure, 0), true)
                }
                Some(indicator) => break indicator,
                None => return Err(self.expected("callable", closure)),
            }
        };
        let mut arguments: SmallVec<[Cell; 8]> = self.store.arguments(closure).into();
        arguments.extend_from_slice(&self.stack[first + 1..first + arity]);
        let functor =
            if arity == 1 { self.store.key(closure) } else { self.store.symbols.functor(name, given + arity - 1) };
        match code.visible.get(&functor).filter(|_| !is_control(name.as_str(), arguments.len())) {
            Some(&number) => {
                self.reserve(first + arguments.len());
                self.stack[first..first + arguments.len()].copy_from_slice(&arguments);
                Ok(match code.procedures[number as usize].target {
                    Target::Delayed { direct, .. } if is_direct => direct,
                    _ => number,
                })
            }
            None => {
                let hook =
                    if is_control(name.as_str(), arguments.len()) { code.hooks.control } else { code.hooks.dynamic };
                let goal = self.store.build(functor, &arguments);
                Ok(self.redirect(frame, goal, hook))
            }
        }
    }

    #[inline(always)]
    fn select(&mut self, code: &Code, number: u32, procedure: &Procedure, clauses: &Clauses, frame: usize) -> bool {
        self.reserve(frame + procedure.size);
        self.frame = frame;
        // A constant has no position, but the clause for it is still the rule to blame.
        let subject = procedure.principal.map(|slot| self.store.deref(self.get(slot)));
        let has_subject =
            subject.is_some_and(|term| self.blame_if_placed(term, frame) || term.is_atomic() && term != Cell::NIL);
        if clauses.is_rule && (has_subject || self.stack[frame + header::SUBJECT].0 == 0) {
            self.stack[frame + header::SITE] = Cell(header::OWN);
        }
        let mut candidates = clauses.all;
        for index in &clauses.indexes {
            let argument = self.store.deref(self.get(index.slot));
            if !argument.is_variable() {
                candidates = index.find(self.store.key(argument));
                break;
            }
        }
        if candidates.start + 1 == candidates.end {
            self.pc = code.candidates[candidates.start as usize].start as usize;
            return true;
        }
        let candidates = self.skip_misfits(code, candidates);
        candidates.start < candidates.end && self.try_first(code, number, candidates)
    }

    /// Skips the leading clauses whose heads plainly do not match the current frame's arguments.
    #[inline]
    fn skip_misfits(&mut self, code: &Code, mut candidates: Run) -> Run {
        let fits = |&(slot, key): &(Slot, Cell)| {
            let argument = self.store.deref(self.get(slot));
            argument.is_variable() || self.store.key(argument) == key
        };
        let misfits = code.candidates[candidates.range()]
            .iter()
            .take_while(|clause| !code.keys[clause.keys.range()].iter().all(fits));
        let count = misfits.count() as u32;
        candidates.start += count;
        self.store.steps += u64::from(count / 8);
        candidates
    }

    #[inline]
    fn try_first(&mut self, code: &Code, procedure: u32, candidates: Run) -> bool {
        self.pc = code.candidates[candidates.start as usize].start as usize;
        let candidates = self.skip_misfits(code, Run { start: candidates.start + 1, ..candidates });
        if candidates.start < candidates.end {
            let size = code.procedures[procedure as usize].size;
            self.push_choice(Alternative::Clauses { procedure, candidates }, self.frame, size);
        }
        true
    }

    /// Takes up the newest choice, and tells whether there was one.
    fn backtrack(&mut self, code: &Code) -> Step {
        loop {
            self.store.steps += 1;
            if self.collectors.last().is_some_and(|collector| collector.base == self.choices.len()) {
                if self.finish_collecting()? {
                    return Ok(true);
                }
                continue;
            }
            let Some(choice) = self.choices.pop() else { return Ok(false) };
            self.restore(choice);
            match choice.alternative {
                Alternative::Clauses { procedure, candidates } => {
                    return Ok(self.try_first(code, procedure, candidates));
                }
                Alternative::Branch(target) => {
                    self.pc = target as usize;
                    return Ok(true);
                }
                Alternative::Groups(groups, resume) => {
                    self.pc = resume as usize;
                    self.take_group(groups, choice.top as usize);
                    return Ok(true);
                }
                Alternative::Failed(attempt) => self.failed(attempt),
                Alternative::Spent => {}
                Alternative::End => {
                    self.choices.push(choice);
                    return Ok(false);
                }
            }
        }
    }

    /// Fails unless what happened since a choice is sure to hold, whatever becomes of the delayed goals.
    #[inline]
    pub(super) fn check_settled(&mut self, emitted: u32, trail: u32) -> Step<()> {
        let is_checked = self.registers.mode & mode::UNCHECKED == 0;
        if is_checked && (self.registers.emitted != emitted || self.store.bound_held_since(trail as usize)) {
            return Err(Box::new(Fault::Commits { emitted: self.registers.emitted != emitted }));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn cut(&mut self, height: usize) -> Step<()> {
        if let Some(choice) = self.choices.get(height) {
            self.callee = self.frame;
            self.check_settled(choice.registers.emitted, choice.trail)?;
            self.choices.truncate(height);
        }
        Ok(())
    }

    pub(super) fn soft_cut(&mut self, height: usize) -> Step<()> {
        if height + 1 >= self.choices.len() {
            return self.cut(height);
        }
        self.choices[height].alternative = Alternative::Spent;
        self.callee = self.frame;
        self.check_settled(self.choices[height].registers.emitted, self.choices[height].trail)
    }
}
