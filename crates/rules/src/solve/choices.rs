//! Disjunctions of constraints on structure. The finite solver picks branches, and each conflict rules out a combination.

use horntype_solvers::finite::{self, Domain, OnConflict, Problem, Table, Test, Value, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Refutation, Solving, Verdict};
use crate::machine::cell::Cell;
use crate::machine::log;
use crate::{Error, Solver};

/// A disjunction's variable and the number of one of its branches.
type Pick = (Variable, Value);

/// A conflict costs as many steps for each constraint that was solved to find it.
const STEPS_PER_CONSTRAINT: u64 = 10;

#[derive(Default)]
struct Picks {
    domain: Domain,
    problem: Problem,
    variables: FxHashMap<Cell, Variable>,
    /// The branch that each disjunction stands in.
    parents: Vec<Option<Pick>>,
    /// The entries behind each constraint of the problem.
    reasons: Vec<Vec<Cell>>,
}

impl Picks {
    fn add(&mut self, rows: Vec<Vec<Test>>, variables: &[Variable], reasons: Vec<Cell>) {
        let table = self.domain.add(Table { rows, home: Vec::new() });
        self.problem.add(table, variables, self.reasons.len() as u32);
        self.reasons.push(reasons);
    }
}

impl Solving<'_, '_> {
    pub(super) fn solve_with_choices(&mut self, entries: &[Cell]) -> Result<Verdict, Error> {
        let (mut picks, mut values) = (Picks::default(), Vec::new());
        loop {
            let (chosen, within) = self.follow(entries, &values, &mut picks);
            self.machine.store.steps += STEPS_PER_CONSTRAINT * chosen.len() as u64;
            let mut verdict = self.solve_conjunction(&chosen)?;
            let Some(refutation) = verdict.refutations.pop_if(|_| !verdict.is_solved) else { return Ok(verdict) };
            let mut blamed: Vec<Pick> = Vec::new();
            for entry in &refutation.entries {
                blamed.extend(std::iter::successors(within.get(entry).copied(), |pick| picks.parents[pick.0 as usize]));
            }
            blamed.sort_unstable();
            blamed.dedup();
            if blamed.is_empty() {
                return Ok(Verdict::refuted(refutation));
            }
            let rows = blamed.iter().zip(0..).map(|(&(_, branch), column)| vec![Test::Not(column, branch)]).collect();
            picks.add(rows, &blamed.iter().map(|pick| pick.0).collect::<Vec<_>>(), refutation.entries);
            picks.problem.wanted = picks.problem.variables;
            let mut report = finite::solve(&picks.domain, &picks.problem, OnConflict::Explain)?;
            self.used.insert(if report.used_sat { Solver::Sat } else { Solver::Propagation });
            values = match report.values.take() {
                Some(values) => values,
                None => {
                    let mut seen = FxHashSet::default();
                    let reasons = report.conflicts.iter().flatten().flat_map(|&tag| &picks.reasons[tag as usize]);
                    return Ok(Verdict::refuted(Refutation::of(
                        reasons.copied().filter(|&entry| seen.insert(entry)).collect(),
                    )));
                }
            };
        }
    }

    /// The entries of the picked branches, and the branch of each. A new disjunction starts with its first.
    fn follow(&mut self, entries: &[Cell], values: &[Value], picks: &mut Picks) -> (Vec<Cell>, FxHashMap<Cell, Pick>) {
        let (mut chosen, mut within) = (Vec::new(), FxHashMap::default());
        let mut pending: Vec<(Cell, Option<Pick>)> = entries.iter().rev().map(|&entry| (entry, None)).collect();
        while let Some((entry, pick)) = pending.pop() {
            let kind = self.machine.store.key(entry);
            if kind == log::EITHER && self.is_about_structure(entry) {
                let mut branches = self.machine.store.branches(entry);
                let variable = picks.variables.get(&entry).copied().unwrap_or_else(|| {
                    let (variable, count) = (picks.problem.variable(), branches.len() as Value);
                    picks.variables.insert(entry, variable);
                    picks.parents.push(pick);
                    picks.domain.values = picks.domain.values.max(count);
                    picks.add((0..count).map(|branch| vec![Test::Is(0, branch)]).collect(), &[variable], Vec::new());
                    variable
                });
                let value = values.get(variable as usize).copied().unwrap_or(0);
                pending.extend(
                    branches
                        .swap_remove(value as usize)
                        .into_iter()
                        .rev()
                        .map(|inner| (inner, Some((variable, value)))),
                );
            } else if !matches!(kind, log::ENTER | log::LEAVE) {
                chosen.push(entry);
                within.extend(pick.map(|pick| (entry, pick)));
            }
        }
        (chosen, within)
    }
}
