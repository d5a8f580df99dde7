//! The least solution of constraints over a finite domain, or a small conflict.
//!
//! Propagation comes first. Where giving each variable its least remaining value is no solution, variables are
//! fixed one by one; only a group of variables where that meets a dead end goes to the SAT solver.

mod cnf;
mod problem;
mod propagate;
mod sat;

use rustc_hash::FxHashSet;

pub use cnf::{Cnf, Literal};
pub use problem::{Domain, MAX_VALUES, Problem, Table, Test, Value, Variable};
use propagate::Propagator;
use sat::Sat;

use crate::{Exhausted, minimise};

/// How many constraints may be solved again, beyond a multiple of a conflict's size, to shrink that conflict.
const MINIMISING_BUDGET: usize = 100_000;

/// What to do on meeting a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnConflict {
    /// Stop, and spend no time on making the conflict small.
    Stop,
    Explain,
    /// Explain it, drop its last constraint, and go on.
    Continue,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// A value for each variable, unless solving stopped at a conflict.
    pub values: Option<Vec<Value>>,
    /// The tags of each conflicting set.
    pub conflicts: Vec<Vec<u32>>,
    pub used_sat: bool,
}

pub fn solve(domain: &Domain, problem: &Problem, on_conflict: OnConflict) -> Result<Report, Exhausted> {
    match domain.values as usize {
        0..=64 => Search::<1>::run(domain, problem, on_conflict),
        65..=512 => Search::<8>::run(domain, problem, on_conflict),
        513..=MAX_VALUES => Search::<{ MAX_VALUES / 64 }>::run(domain, problem, on_conflict),
        _ => Err(Exhausted("the constraints have more than 8,192 different values")),
    }
}

struct Search<'a, const N: usize> {
    state: Propagator<'a, N>,
    on_conflict: OnConflict,
    report: Report,
}

/// Open variables that constraints connect, and those constraints, both ascending.
struct Group {
    variables: Vec<Variable>,
    constraints: Vec<u32>,
}

impl<'a, const N: usize> Search<'a, N> {
    fn run(domain: &'a Domain, problem: &'a Problem, on_conflict: OnConflict) -> Result<Report, Exhausted> {
        let mut search = Self { state: Propagator::new(domain, problem), on_conflict, report: Report::default() };
        if search.propagate() {
            search.report.values = search.choose_values()?;
        }
        Ok(search.report)
    }

    fn is_soft(&self, constraint: u32) -> bool {
        self.on_conflict == OnConflict::Continue && self.state.problem.is_soft(constraint)
    }

    /// Switches the constraints on, soft ones last, and tells whether to go on.
    fn propagate(&mut self) -> bool {
        let problem = self.state.problem;
        (0..problem.constraints.len() as u32).all(|constraint| self.is_soft(constraint) || self.add(constraint))
            && problem.soft.iter().all(|&constraint| !self.is_soft(constraint) || self.add(constraint))
    }

    fn add(&mut self, constraint: u32) -> bool {
        let mark = self.state.mark();
        let Err(broken) = self.state.activate(constraint) else { return true };
        self.record(self.state.with_causes(&[broken]), constraint);
        self.state.undo(mark);
        self.state.active[constraint as usize] = false;
        self.on_conflict == OnConflict::Continue
    }

    /// A conflicting subset of `constraints`, if they conflict.
    fn refute(&self, constraints: &[u32]) -> Option<Vec<u32>> {
        solve(self.state.domain, &self.state.problem.subset(constraints), OnConflict::Stop).ok()?.conflicts.pop()
    }

    fn record(&mut self, mut conflict: Vec<u32>, last: u32) {
        if self.on_conflict != OnConflict::Stop {
            let budget = MINIMISING_BUDGET + 8 * conflict.len();
            conflict = minimise(conflict, budget, |subset| self.refute(subset).is_some());
        }
        conflict.sort_unstable();
        if self.on_conflict == OnConflict::Continue {
            conflict.retain(|&constraint| constraint != last);
            conflict.push(last);
        }
        let tag = |&constraint: &u32| self.state.problem.constraints[constraint as usize].tag;
        self.report.conflicts.push(conflict.iter().map(tag).collect());
    }

    fn choose_values(&mut self) -> Result<Option<Vec<Value>>, Exhausted> {
        let problem = self.state.problem;
        let mut values: Vec<Value> = (0..problem.variables).map(|variable| self.state.best(variable)).collect();
        let mut grouped = vec![false; problem.constraints.len()];
        for constraint in 0..problem.constraints.len() as u32 {
            let arguments = problem.arguments(constraint);
            if grouped[constraint as usize]
                || !self.state.active[constraint as usize]
                || self.state.table(constraint).holds(|column| values[arguments[column as usize] as usize])
            {
                continue;
            }
            let group = self.group(constraint, &mut grouped);
            let is_stuck = self.fix_in_order(&group.variables, &mut values) < group.variables.len();
            if is_stuck && !self.ask_sat(group, &mut values)? {
                return Ok(None);
            }
        }
        Ok(Some(values))
    }

    fn group(&self, seed: u32, grouped: &mut [bool]) -> Group {
        let (mut variables, mut constraints, mut next) = (FxHashSet::default(), vec![seed], 0);
        grouped[seed as usize] = true;
        while let Some(&constraint) = constraints.get(next) {
            next += 1;
            for &variable in self.state.problem.arguments(constraint) {
                if self.state.is_fixed(variable) || !variables.insert(variable) {
                    continue;
                }
                for &other in self.state.watchers(variable) {
                    if !std::mem::replace(&mut grouped[other as usize], true)
                        && self.state.active[other as usize]
                        && !self.state.is_entailed(other)
                    {
                        constraints.push(other);
                    }
                }
            }
        }
        let mut variables: Vec<Variable> = variables.into_iter().collect();
        variables.sort_unstable();
        constraints.sort_unstable();
        Group { variables, constraints }
    }

    /// Gives each variable in turn the least value that propagation allows, and tells how many came before a dead end.
    /// Without one, that is the least solution.
    fn fix_in_order(&mut self, variables: &[Variable], values: &mut [Value]) -> usize {
        let mark = self.state.mark();
        let dead_end = variables.iter().position(|&variable| {
            values[variable as usize] = self.state.best(variable);
            !self.state.is_fixed(variable)
                && !self.state.candidates(variable).into_iter().any(|value| {
                    let before = self.state.mark();
                    values[variable as usize] = value;
                    self.state.assign(variable, value).inspect_err(|_| self.state.undo(before)).is_ok()
                })
        });
        self.state.undo(mark);
        dead_end.unwrap_or(variables.len())
    }

    /// The group's clauses, and a switch for each constraint that is `switched`.
    fn encode(&self, group: &Group, switched: impl Fn(u32) -> bool) -> (Cnf, Vec<(u32, Literal)>) {
        let (mut cnf, mut switches) = (Cnf::new(), Vec::new());
        let arguments = group.constraints.iter().flat_map(|&constraint| self.state.problem.arguments(constraint));
        for &variable in group.variables.iter().chain(arguments) {
            if !cnf.meanings.contains_key(&variable) {
                cnf.declare(variable, &self.state.candidates(variable));
            }
        }
        for &constraint in &group.constraints {
            let switch = switched(constraint).then(|| cnf.fresh());
            cnf.add(self.state.table(constraint), self.state.problem.arguments(constraint), switch);
            switches.extend(switch.map(|switch| (constraint, switch)));
        }
        (cnf, switches)
    }

    fn ask_sat(&mut self, group: Group, values: &mut [Value]) -> Result<bool, Exhausted> {
        self.report.used_sat = true;
        let mut switch_all = false;
        let (cnf, mut sat) = 'encode: loop {
            let (cnf, mut switches) = self.encode(&group, |constraint| switch_all || self.is_soft(constraint));
            let mut sat = Sat::new(&cnf);
            switches.retain(|&(constraint, _)| self.state.active[constraint as usize]);
            while !sat.solve(&switches.iter().map(|&(_, switch)| switch).collect::<Vec<_>>())? {
                let core: Vec<u32> = switches.iter().filter(|(_, on)| sat.needed(*on)).map(|&(c, _)| c).collect();
                let Some(&last) = core.iter().max_by_key(|&&constraint| (self.is_soft(constraint), constraint)) else {
                    // The constraints without a switch conflict; switches will tell which.
                    switch_all = true;
                    continue 'encode;
                };
                let conflict = if switch_all { self.state.with_causes(&core) } else { self.surround(&core) };
                self.record(conflict, last);
                if self.on_conflict != OnConflict::Continue {
                    return Ok(false);
                }
                self.state.active[last as usize] = false;
                switches.retain(|&(constraint, _)| constraint != last);
            }
            switches.iter().for_each(|&(_, switch)| sat.add(&[switch]));
            break (cnf, sat);
        };
        self.choose_least(&group.variables, &cnf, &mut sat, values).map(|()| true)
    }

    /// Propagation proposes values up to its next dead end, and the solver accepts as many as can be extended to a
    /// model. Asking it for one variable at a time would take quadratic time.
    fn choose_least(
        &mut self,
        all: &[Variable],
        cnf: &Cnf,
        sat: &mut Sat,
        values: &mut [Value],
    ) -> Result<(), Exhausted> {
        let mark = self.state.mark();
        let (mut open, unwanted) = all.split_at(all.partition_point(|&variable| variable < self.state.problem.wanted));
        while !open.is_empty() {
            let proposed = &open[..self.fix_in_order(open, values)];
            let mut literals: Vec<Literal> = proposed.iter().map(|&at| cnf.literal(at, values[at as usize])).collect();
            while !sat.solve(&literals)? {
                literals.truncate(literals.iter().rposition(|&literal| sat.needed(literal)).unwrap_or(0));
            }
            literals.iter().for_each(|&literal| sat.add(&[literal]));
            let (settled, rest) = open.split_at(open.len().min(literals.len() + 1));
            for &variable in &settled[literals.len()..] {
                for &(value, literal) in &cnf.meanings[&variable] {
                    if sat.holds(literal) || sat.solve(&[literal])? {
                        values[variable as usize] = value;
                        sat.add(&[literal]);
                        break;
                    }
                }
            }
            // These values are part of a model, so propagation cannot refuse them.
            settled.iter().for_each(|&variable| _ = self.state.assign(variable, values[variable as usize]));
            open = rest;
        }
        for &variable in unwanted {
            let held = cnf.meanings[&variable].iter().find(|&&(_, literal)| sat.holds(literal));
            values[variable as usize] = held.map_or(0, |&(value, _)| value);
        }
        self.state.undo(mark);
        Ok(())
    }

    /// Completes a core of soft constraints to a conflict, from ever more of the hard constraints near them.
    fn surround(&self, core: &[u32]) -> Vec<u32> {
        let (mut near, mut next, mut enough) = (core.to_vec(), 0, 32);
        let mut seen: FxHashSet<u32> = core.iter().copied().collect();
        loop {
            while next < near.len() && near.len() < enough {
                for &variable in self.state.problem.arguments(near[next]) {
                    let is_usable = |&&other: &&u32| self.state.active[other as usize] && !self.is_soft(other);
                    if !self.state.is_fixed(variable) {
                        near.extend(
                            self.state.watchers(variable).iter().filter(is_usable).filter(|c| seen.insert(**c)),
                        );
                    }
                }
                next += 1;
            }
            let candidate = self.state.with_causes(&near);
            match self.refute(&candidate) {
                Some(conflict) => return conflict,
                None if next == near.len() => return candidate,
                None => enough = near.len() * 4,
            }
        }
    }
}
