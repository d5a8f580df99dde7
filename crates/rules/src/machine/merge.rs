//! Turns the answers of one call into a disjunction, so that independent choices do not multiply.
//!
//! When a call exits with choices left, all its answers are collected. They stay on the heap meanwhile, so a call that
//! turns out to have one answer costs no copy. Answers that differ only at leaves become one: what they share is bound,
//! and the rest becomes equations in the branches. Answers of different shapes remain alternatives to backtrack over.

use horntype_syntax::deep;
use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::code::Trace;
use super::faults::Step;
use super::{Alternative, Choice, Machine, Registers, log, mode};

/// An answer looks for its like among so many of the latest groups.
const GROUPS_SEARCHED: usize = 16;
/// Answers are alike only if they can be compared in so many steps, which also rules out cyclic terms.
const MAX_COMPARED: usize = 10_000;

pub struct Collector {
    /// How many choices are older than the call.
    pub base: usize,
    /// The heap below this holds collected answers.
    pub floor: usize,
    frame: usize,
    resume: usize,
    /// The call's first choice: all answers share what came before it.
    start: Choice,
    answers: Vec<Collected>,
}

struct Collected {
    /// The cells to overwrite to have the answer again.
    changes: Vec<(u32, Cell)>,
    registers: Registers,
}

/// An answer that shares no new variable with another.
struct Branch {
    /// The values of older variables, by address.
    values: Vec<(usize, Cell)>,
    entries: Vec<Cell>,
}

impl Branch {
    fn value(&self, address: usize) -> Cell {
        let found = self.values.binary_search_by_key(&address, |&(variable, _)| variable);
        found.map_or(Cell::variable(address), |index| self.values[index].1)
    }
}

impl Machine<'_> {
    /// Sets the current answer aside, unless it is the only one, and tells whether it did.
    pub(super) fn collect(&mut self, base: usize) -> bool {
        let (frame, resume) = (self.frame, self.pc);
        if self.collectors.last().is_none_or(|collector| (collector.frame, collector.resume) != (frame, resume)) {
            if self.choices.len() <= base || self.registers.mode != mode::DELAYING || self.program.delayed.is_empty() {
                return false;
            }
            self.collectors.push(Collector {
                base,
                floor: 0,
                frame,
                resume,
                start: self.choices[base],
                answers: Vec::new(),
            });
        }
        let Some(collector) = self.collectors.last_mut() else { return false };
        // No other answer can see the cells made since the newest choice, so their bindings may stay for good.
        let newest = self.choices[base..].last().unwrap_or(&collector.start);
        let private = collector.floor.max(newest.heap as usize) as u32;
        let recent = self.store.trail.split_off(newest.trail as usize);
        self.store.trail.extend(recent.into_iter().filter(|&(address, _)| address < private));
        let changed = self.store.trail[collector.start.trail as usize..].iter();
        let changes: Vec<_> = changed.map(|&(address, _)| (address, self.store.heap[address as usize])).collect();
        self.store.steps += changes.len() as u64;
        self.collected_bytes += size_of::<Collected>() + size_of_val(&changes[..]);
        collector.answers.push(Collected { changes, registers: self.registers });
        self.has_merged = true;
        collector.floor = self.store.heap.len();
        true
    }

    fn redo(&mut self, answer: &Collected) {
        answer.changes.iter().for_each(|&(address, value)| self.store.overwrite(address as usize, value));
        self.store.doubt = self.store.trail.len();
    }

    /// Goes on after a call whose answers are all collected.
    pub(super) fn finish_collecting(&mut self) -> Step {
        let Some(start) = self.collectors.last().map(|collector| collector.start) else { return Ok(false) };
        self.restore(start);
        let Some(Collector { frame, resume, answers, .. }) = self.collectors.pop() else { return Ok(false) };
        self.collected_bytes -=
            answers.iter().map(|one| size_of::<Collected>() + size_of_val(&one.changes[..])).sum::<usize>();
        (self.frame, self.callee, self.pc) = (frame, frame, resume);
        let last = answers[answers.len() - 1].registers;
        if let [only] = &answers[..] {
            self.redo(only);
            self.registers = last;
            return Ok(true);
        }
        let first_local = self.store.heap.len();
        let mut groups: Vec<Vec<Branch>> = Vec::new();
        for answer in &answers {
            self.tick()?;
            let branch = self.detach(answer, start);
            match groups
                .iter_mut()
                .rev()
                .take(GROUPS_SEARCHED)
                .find(|group| self.are_alike(&group[0], &branch, first_local))
            {
                Some(group) => group.push(branch),
                None => groups.push(vec![branch]),
            }
        }
        let locals = first_local..self.store.heap.len();
        let mut merged = Vec::new();
        for group in groups {
            self.tick()?;
            merged.push(self.merge(group, &locals));
        }
        self.registers = Registers { log: start.registers.log, emitted: start.registers.emitted, ..last };
        let groups = self.store.list(&merged);
        self.take_group(groups, start.top as usize);
        Ok(true)
    }

    /// Copies what is new in an answer. Older variables stay themselves, even where the answer binds them.
    fn detach(&mut self, answer: &Collected, start: Choice) -> Branch {
        let (old, length) = (start.heap as usize, self.store.trail.len());
        let is_binding = |&&(address, value): &&(u32, Cell)| {
            (address as usize) < old
                && self.store.heap[address as usize].is_variable()
                && !(value.is_variable() && value.address() == address as usize)
        };
        let mut bound: Vec<(u32, Cell)> = answer.changes.iter().filter(is_binding).copied().collect();
        bound.sort_unstable();
        bound.dedup();
        self.redo(answer);
        let first = self.store.heap.len();
        self.store.heap.extend(bound.iter().map(|&(_, value)| value).chain([answer.registers.log]));
        let (mut copies, mut next) = (FxHashMap::default(), first);
        while let Some(&(mut cell)) = self.store.heap.get(next) {
            while cell.is_variable() && cell.address() >= old && self.store.heap[cell.address()] != cell {
                cell = self.store.heap[cell.address()];
            }
            if !cell.is_atomic() && cell.address() >= old {
                cell = *copies.entry(cell).or_insert_with(|| {
                    if cell.is_variable() {
                        return Cell::variable(next);
                    }
                    let (copy, arity) = (self.store.heap.len(), self.store.arguments(cell).len());
                    self.store.heap.push(self.store.key(cell));
                    self.store.heap.extend_from_within(cell.address() + 1..cell.address() + 1 + arity);
                    Cell::structure(copy)
                });
            }
            self.store.heap[next] = cell;
            next += 1;
        }
        self.store.steps += (next - first) as u64 / 4;
        self.store.undo(length);
        let values = bound.iter().zip(first..).map(|(&(address, _), at)| (address as usize, self.store.heap[at]));
        let entries = self.store.entries_since(start.registers.log, self.store.heap[first + bound.len()]);
        Branch { values: values.collect(), entries }
    }

    /// Whether two answers differ only at leaves that a solver may decide.
    fn are_alike(&mut self, a: &Branch, b: &Branch, first_local: usize) -> bool {
        let is_local = |cell: Cell| cell.is_variable() && cell.address() >= first_local;
        let (mut speculates, mut compared) = (false, 0);
        for &(address, _) in a.values.iter().chain(&b.values) {
            let is_held = self.store.heap[address].is_held();
            let mut pending = vec![(a.value(address), b.value(address))];
            while let Some((a, b)) = pending.pop() {
                let (a, b) = (self.store.deref(a), self.store.deref(b));
                compared += 1;
                if a == b || is_local(a) && is_local(b) {
                } else if !a.is_structure() && !b.is_structure() {
                    speculates |= !is_held;
                } else if self.store.key(a) == self.store.key(b) && compared < MAX_COMPARED {
                    pending
                        .extend(self.store.arguments(a).iter().copied().zip(self.store.arguments(b).iter().copied()));
                } else {
                    return false;
                }
            }
        }
        self.store.steps += compared as u64;
        self.speculated |= speculates && self.settings.speculate;
        self.settings.speculate || !speculates
    }

    /// One answer for a group: a list of its entries' log, then each older variable and its value.
    fn merge(&mut self, mut group: Vec<Branch>, locals: &std::ops::Range<usize>) -> Cell {
        let mut variables: Vec<usize> =
            group.iter().flat_map(|branch| &branch.values).map(|&(address, _)| address).collect();
        variables.sort_unstable();
        variables.dedup();
        let (mut equations, mut parts) = (vec![Vec::new(); group.len()], vec![Cell::NIL]);
        for address in variables {
            let values: Vec<Cell> = group.iter().map(|branch| branch.value(address)).collect();
            let variable = self.store.deref(Cell::variable(address));
            let value = self.generalise(values, Some(variable), locals, &mut equations);
            parts.extend([variable, value].into_iter().filter(|_| value != variable));
        }
        let [subject, site] = self.blame().map(|word| word.0);
        let mut logs = Vec::new();
        for (branch, equations) in group.iter_mut().zip(equations) {
            let mut log = Cell::NIL;
            for sides in equations {
                // The branch's own constraints know best which rule it came from.
                let model = branch.entries.iter().copied().find(|&entry| self.store.key(entry) == log::GOAL);
                let site = model.map_or(site, |model| self.store.site_of(model));
                let subject =
                    model.and_then(|model| self.store.subject_of(model)).map_or(subject, |at| at.address() as u32);
                let equation = self.store.compound("=", &sides);
                log = self.store.entry(log::EQUATION, log, equation, site, subject);
            }
            logs.push(branch.entries.iter().fold(log, |log, &entry| self.store.relinked(entry, log)));
        }
        let is_trivial = |log: &&Cell| match self.settings.trace {
            Trace::Derivation => self.store.constraints(&self.store.entries(**log)).is_empty(),
            _ => **log == Cell::NIL,
        };
        parts[0] = match logs.iter().find(is_trivial).or(logs.first().filter(|_| logs.len() == 1)) {
            Some(&log) => log,
            None => {
                let branches = self.store.list(&logs);
                self.store.entry(log::EITHER, Cell::NIL, branches, site, subject)
            }
        };
        self.store.list(&parts)
    }

    /// What the branches' `values` share. Where they differ stands `variable` or a new one, with equations.
    fn generalise(
        &mut self,
        mut values: Vec<Cell>,
        variable: Option<Cell>,
        locals: &std::ops::Range<usize>,
        equations: &mut [Vec<[Cell; 2]>],
    ) -> Cell {
        values.iter_mut().for_each(|value| *value = self.store.deref(*value));
        self.store.steps += values.len() as u64;
        if values.iter().all(|&value| value == values[0]) {
            return values[0];
        }
        if values[0].is_structure() {
            let arguments: Vec<Cell> = (0..self.store.arguments(values[0]).len())
                .map(|index| {
                    let column = values.iter().map(|&value| self.store.argument(value, index)).collect();
                    deep(|| self.generalise(column, None, locals, equations))
                })
                .collect();
            return self.store.build(self.store.key(values[0]), &arguments);
        }
        let shared = variable.unwrap_or_else(|| self.store.fresh());
        for (value, equations) in values.into_iter().zip(equations) {
            if value.is_variable() && locals.contains(&value.address()) {
                self.store.heap[value.address()] = shared;
            } else if value != shared {
                equations.push([shared, value]);
            }
        }
        shared
    }

    /// Gives the first of these merged answers, and leaves a choice of the others. Frames below `top` are kept for that.
    pub(super) fn take_group(&mut self, groups: Cell, top: usize) {
        let (group, others) = (self.store.argument(groups, 0), self.store.argument(groups, 1));
        if others != Cell::NIL {
            self.push_choice(Alternative::Groups(others, self.pc as u32), self.frame, top.saturating_sub(self.frame));
        }
        let (parts, _) = self.store.elements(group);
        for pair in parts[1..].chunks(2) {
            self.store.unify(pair[0], pair[1]);
        }
        let entries = self.store.entries(parts[0]);
        for constraint in self.store.constraints(&entries) {
            self.store.hold(self.store.content(constraint));
            self.registers.emitted = self.registers.emitted.wrapping_add(1);
        }
        self.registers.log = entries.into_iter().fold(self.registers.log, |log, entry| self.store.relinked(entry, log));
    }
}
