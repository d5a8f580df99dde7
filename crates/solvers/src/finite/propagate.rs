//! Arc consistency over bit sets, with a log of why each value went.
//!
//! A variable loses each value once, so propagation takes linear time for a fixed domain.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::{Domain, Problem, Table, Test, Value, Variable};

const NONE: u32 = u32::MAX;

/// A set of values below `64 * N`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Set<const N: usize>([u64; N]);

impl<const N: usize> Set<N> {
    const EMPTY: Self = Self([0; N]);

    fn below(count: u32) -> Self {
        Self(std::array::from_fn(|word| match (count as usize).saturating_sub(word * 64) {
            bits @ 0..64 => (1 << bits) - 1,
            _ => u64::MAX,
        }))
    }

    fn only(value: Value) -> Self {
        let mut set = Self::EMPTY;
        set.0[value as usize / 64] = 1 << (value % 64);
        set
    }

    fn has(&self, value: Value) -> bool {
        self.0[value as usize / 64] >> (value % 64) & 1 == 1
    }

    fn combine(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| operation(self.0[word], other.0[word])))
    }

    fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn iter(self) -> impl Iterator<Item = Value> {
        (0..N).flat_map(move |index| {
            let mut word = self.0[index];
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros())?;
                word &= word - 1;
                Some(index as u32 * 64 + bit)
            })
        })
    }
}

/// One narrowing of a variable.
struct Change<const N: usize> {
    variable: Variable,
    before: Set<N>,
    cause: u32,
    /// The variable's change before this one.
    previous: u32,
}

pub(super) struct Propagator<'a, const N: usize> {
    pub domain: &'a Domain,
    pub problem: &'a Problem,
    pub active: Vec<bool>,
    sets: Vec<Set<N>>,
    /// For each variable, the table whose home it prefers.
    homes: Vec<u32>,
    watch_starts: Vec<u32>,
    watchers: Vec<u32>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    log: Vec<Change<N>>,
    latest: Vec<u32>,
    /// For each column, its supported values and how many live rows mention it.
    support: Vec<(Set<N>, u32)>,
}

impl<'a, const N: usize> Propagator<'a, N> {
    pub fn new(domain: &'a Domain, problem: &'a Problem) -> Self {
        let (variables, constraints) = (problem.variables as usize, problem.constraints.len());
        let mut watch_starts = vec![0; variables + 1];
        let mut homes = vec![NONE; variables];
        for (index, constraint) in problem.constraints.iter().enumerate() {
            let has_home = !domain.tables[constraint.table as usize].home.is_empty();
            for &variable in problem.arguments(index as u32) {
                watch_starts[variable as usize] += 1;
                if has_home && homes[variable as usize] == NONE {
                    homes[variable as usize] = constraint.table;
                }
            }
        }
        let mut total = 0;
        for start in &mut watch_starts {
            total += *start;
            *start = total;
        }
        let mut watchers = vec![0; total as usize];
        for constraint in (0..constraints as u32).rev() {
            for &variable in problem.arguments(constraint) {
                watch_starts[variable as usize] -= 1;
                watchers[watch_starts[variable as usize] as usize] = constraint;
            }
        }
        Self {
            domain,
            problem,
            active: vec![false; constraints],
            sets: vec![Set::below(domain.values); variables],
            homes,
            watch_starts,
            watchers,
            queue: VecDeque::new(),
            queued: vec![false; constraints],
            log: Vec::new(),
            latest: vec![NONE; variables],
            support: Vec::new(),
        }
    }

    pub fn table(&self, constraint: u32) -> &'a Table {
        &self.domain.tables[self.problem.constraints[constraint as usize].table as usize]
    }

    pub fn watchers(&self, variable: Variable) -> &[u32] {
        let variable = variable as usize;
        &self.watchers[self.watch_starts[variable] as usize..self.watch_starts[variable + 1] as usize]
    }

    pub fn is_fixed(&self, variable: Variable) -> bool {
        self.sets[variable as usize].len() == 1
    }

    fn home(&self, variable: Variable) -> &'a [Value] {
        self.domain.tables.get(self.homes[variable as usize] as usize).map_or(&[], |table| &table.home)
    }

    /// The values still open to `variable`, best first.
    pub fn candidates(&self, variable: Variable) -> Vec<Value> {
        let mut values: Vec<Value> = self.sets[variable as usize].iter().collect();
        values.sort_by_key(|value| self.home(variable).binary_search(value).is_err());
        values
    }

    pub fn best(&self, variable: Variable) -> Value {
        let set = &self.sets[variable as usize];
        let at_home = self.home(variable).iter().copied().find(|&value| set.has(value));
        at_home.or_else(|| set.iter().next()).unwrap_or(0)
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for change in self.log.drain(mark..).rev() {
            self.sets[change.variable as usize] = change.before;
            self.latest[change.variable as usize] = change.previous;
        }
    }

    /// Switches a constraint on. The error is a constraint that can no longer hold.
    pub fn activate(&mut self, constraint: u32) -> Result<(), u32> {
        self.active[constraint as usize] = true;
        if self.revise(constraint) { self.settle() } else { Err(constraint) }
    }

    pub fn assign(&mut self, variable: Variable, value: Value) -> Result<(), u32> {
        self.narrow(variable, Set::only(value), NONE);
        self.settle()
    }

    fn settle(&mut self) -> Result<(), u32> {
        while let Some(constraint) = self.queue.pop_front() {
            self.queued[constraint as usize] = false;
            if !self.revise(constraint) {
                self.queue.drain(..).for_each(|waiting| self.queued[waiting as usize] = false);
                return Err(constraint);
            }
        }
        Ok(())
    }

    fn narrow(&mut self, variable: Variable, set: Set<N>, cause: u32) {
        let index = variable as usize;
        let before = std::mem::replace(&mut self.sets[index], set);
        let previous = std::mem::replace(&mut self.latest[index], self.log.len() as u32);
        self.log.push(Change { variable, before, cause, previous });
        for &watcher in &self.watchers[self.watch_starts[index] as usize..self.watch_starts[index + 1] as usize] {
            if watcher != cause && self.active[watcher as usize] && !self.queued[watcher as usize] {
                self.queued[watcher as usize] = true;
                self.queue.push_back(watcher);
            }
        }
    }

    /// The values with which the columns of `test` can pass it.
    #[inline]
    fn passing(&self, test: &Test, arguments: &[Variable]) -> Set<N> {
        let set = |column: u32| self.sets[arguments[column as usize] as usize];
        match test {
            Test::Is(column, value) => set(*column).combine(Set::only(*value), |a, b| a & b),
            Test::Not(column, value) => set(*column).combine(Set::only(*value), |a, b| a & !b),
            Test::Same(columns) => columns.iter().fold(set(columns[0]), |all, &c| all.combine(set(c), |a, b| a & b)),
        }
    }

    /// Removes the values that no row supports, and tells whether a row is left.
    fn revise(&mut self, constraint: u32) -> bool {
        let arguments = self.problem.arguments(constraint);
        self.support.clear();
        self.support.resize(arguments.len(), (Set::EMPTY, 0));
        let mut live = 0;
        for row in &self.table(constraint).rows {
            if row.iter().any(|test| self.passing(test, arguments) == Set::EMPTY) {
                continue;
            }
            live += 1;
            for test in row {
                let passing = self.passing(test, arguments);
                let columns = match test {
                    Test::Is(column, _) | Test::Not(column, _) => std::slice::from_ref(column),
                    Test::Same(columns) => columns,
                };
                for &column in columns {
                    let (set, mentions) = &mut self.support[column as usize];
                    (*set, *mentions) = (set.combine(passing, |a, b| a | b), *mentions + 1);
                }
            }
        }
        if live == 0 {
            return false;
        }
        for (column, &variable) in arguments.iter().enumerate() {
            let (set, mentions) = self.support[column];
            if mentions == live && set != self.sets[variable as usize] {
                self.narrow(variable, set, constraint);
            }
        }
        true
    }

    /// Whether the constraint holds whatever values its variables take.
    pub fn is_entailed(&self, constraint: u32) -> bool {
        let arguments = self.problem.arguments(constraint);
        let set = |column: &u32| self.sets[arguments[*column as usize] as usize];
        self.table(constraint).rows.iter().any(|row| {
            row.iter().all(|test| match test {
                Test::Is(column, value) => set(column) == Set::only(*value),
                Test::Not(column, value) => !set(column).has(*value),
                Test::Same(columns) => columns.iter().all(|c| set(c).len() == 1 && set(c) == set(&columns[0])),
            })
        })
    }

    /// `constraints` and all that narrowed their variables, ascending.
    pub fn with_causes(&self, constraints: &[u32]) -> Vec<u32> {
        let mut seen_until: FxHashMap<u32, u32> = FxHashMap::default();
        let mut seen_changes = FxHashSet::default();
        let mut pending: Vec<(u32, u32)> = constraints.iter().map(|&constraint| (constraint, NONE)).collect();
        while let Some((constraint, time)) = pending.pop() {
            if seen_until.get(&constraint).is_some_and(|&until| until >= time) {
                continue;
            }
            seen_until.insert(constraint, time);
            for &variable in self.problem.arguments(constraint) {
                let mut at = self.latest[variable as usize];
                while let Some(change) = self.log.get(at as usize) {
                    if at < time && change.cause != NONE && seen_changes.insert(at) {
                        pending.push((change.cause, at));
                    }
                    at = change.previous;
                }
            }
        }
        let mut found: Vec<u32> = seen_until.into_keys().collect();
        found.sort_unstable();
        found
    }
}
