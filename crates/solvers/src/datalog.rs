//! Recursive relations over a finite domain, read as greatest fixpoints and evaluated on demand.
//!
//! A regular, infinite proof counts. Every relation starts out full. Each tuple that a solution relies on is checked
//! against the relation's clauses; one that fails yields a lemma that excludes it and all tuples that fail for the same
//! reason. When every tuple relied on has a clause that relies only on such tuples, they lie in the greatest fixpoint.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Exhausted;
use crate::finite::{self, Domain, OnConflict, Problem, Report, Table, Test, Value, Variable};

/// Tags from here on stand for lemmas.
const FIRST_LEMMA: u32 = 1 << 31;
const UNTAGGED: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Call {
    pub relation: usize,
    /// Distinct variables.
    pub arguments: Vec<Variable>,
    /// A variable whose value 0 switches the call off.
    pub guard: Option<Variable>,
    pub tag: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Clause {
    pub head: Vec<Variable>,
    pub constraints: Problem,
    pub calls: Vec<Call>,
}

/// No tuple of a relation has all of `columns` at certain values.
struct Lemma {
    columns: Vec<usize>,
    table: u32,
    guarded_table: u32,
    /// The tags of the constraints that prove it.
    proof: Vec<u32>,
}

/// A clause and its solution, or the tags of the conflicts of all clauses.
type Witness = Result<(usize, Vec<Value>), Vec<u32>>;

struct Demand {
    relation: usize,
    tuple: Vec<Value>,
    users: Vec<usize>,
    pending: bool,
    refuted: bool,
}

struct Solver<'a> {
    domain: &'a mut Domain,
    relations: &'a [Vec<Clause>],
    lemmas: Vec<Vec<Lemma>>,
    /// For each tag from [`FIRST_LEMMA`] on: the call's tag, its relation and the lemma.
    lemma_uses: Vec<(u32, usize, usize)>,
    lemma_tags: FxHashMap<(u32, usize, usize), u32>,
    demands: Vec<Demand>,
    known: FxHashMap<(usize, Vec<Value>), usize>,
    pending: Vec<usize>,
    /// Value `v` has the table `constants + v`.
    constants: u32,
    budget: u64,
    used_sat: bool,
}

/// The least solution of `goal`, whose calls go to `relations`. `budget` bounds the constraints solved in all.
pub fn solve(
    domain: &mut Domain,
    relations: &[Vec<Clause>],
    goal: &Clause,
    on_conflict: OnConflict,
    budget: u64,
) -> Result<Report, Exhausted> {
    let constants = domain.tables.len() as u32;
    domain.tables.extend((0..domain.values).map(|value| Table { rows: vec![vec![Test::Is(0, value)]], home: vec![] }));
    let mut solver = Solver {
        domain,
        relations,
        lemmas: relations.iter().map(|_| Vec::new()).collect(),
        lemma_uses: Vec::new(),
        lemma_tags: FxHashMap::default(),
        demands: Vec::new(),
        known: FxHashMap::default(),
        pending: Vec::new(),
        constants,
        budget,
        used_sat: false,
    };
    loop {
        let mut report = solver.solve_clause(goal, &[], on_conflict)?;
        let relied_on = report.values.as_ref().map(|values| solver.demand_calls(goal, values, None));
        while let Some(demand) = solver.pending.pop() {
            solver.check(demand)?;
        }
        if relied_on.iter().flatten().all(|&demand| !solver.demands[demand].refuted) {
            report.conflicts.iter_mut().for_each(|conflict| *conflict = solver.without_lemmas(conflict));
            report.used_sat = solver.used_sat;
            return Ok(report);
        }
    }
}

impl Solver<'_> {
    /// Solves a clause's body under the lemmas so far, with some columns of its head fixed.
    fn solve_clause(
        &mut self,
        clause: &Clause,
        fixed: &[(usize, Value)],
        on_conflict: OnConflict,
    ) -> Result<Report, Exhausted> {
        let mut problem = clause.constraints.clone();
        for &(column, value) in fixed {
            problem.add(self.constants + value, &[clause.head[column]], UNTAGGED);
        }
        for call in &clause.calls {
            for (index, lemma) in self.lemmas[call.relation].iter().enumerate() {
                let used = (call.tag, call.relation, index);
                let tag = *self.lemma_tags.entry(used).or_insert_with(|| {
                    self.lemma_uses.push(used);
                    FIRST_LEMMA + self.lemma_uses.len() as u32 - 1
                });
                let arguments: Vec<Variable> =
                    lemma.columns.iter().map(|&column| call.arguments[column]).chain(call.guard).collect();
                problem.add(if call.guard.is_some() { lemma.guarded_table } else { lemma.table }, &arguments, tag);
            }
        }
        let cost = problem.constraints.len() as u64 + 10;
        self.budget = self.budget.checked_sub(cost).ok_or(Exhausted("the Datalog solver passed the step limit"))?;
        let report = finite::solve(self.domain, &problem, on_conflict)?;
        self.used_sat |= report.used_sat;
        Ok(report)
    }

    /// The tuples that this solution of a clause relies on.
    fn demand_calls(&mut self, clause: &Clause, values: &[Value], user: Option<usize>) -> Vec<usize> {
        let mut demanded = Vec::new();
        for call in clause.calls.iter().filter(|call| call.guard.is_none_or(|guard| values[guard as usize] != 0)) {
            let tuple: Vec<Value> = call.arguments.iter().map(|&variable| values[variable as usize]).collect();
            let demand = *self.known.entry((call.relation, tuple)).or_insert_with_key(|(relation, tuple)| {
                let (relation, tuple) = (*relation, tuple.clone());
                self.demands.push(Demand { relation, tuple, users: Vec::new(), pending: true, refuted: false });
                self.pending.push(self.demands.len() - 1);
                self.demands.len() - 1
            });
            self.demands[demand].users.extend(user);
            demanded.push(demand);
        }
        // A lemma was dropped to go on past a conflict, so its tuple stays excused.
        demanded.retain(|&demand| !self.demands[demand].refuted);
        demanded
    }

    /// The first clause that allows these columns and its solution, or else the conflicts of all clauses.
    fn witness(
        &mut self,
        relation: usize,
        fixed: &[(usize, Value)],
        on_conflict: OnConflict,
    ) -> Result<Witness, Exhausted> {
        let mut proof = Vec::new();
        for (index, clause) in self.relations[relation].iter().enumerate() {
            let report = self.solve_clause(clause, fixed, on_conflict)?;
            match report.values {
                Some(values) => return Ok(Ok((index, values))),
                None => proof.extend(report.conflicts.into_iter().flatten()),
            }
        }
        Ok(Err(proof))
    }

    fn check(&mut self, demand: usize) -> Result<(), Exhausted> {
        self.demands[demand].pending = false;
        let relation = self.demands[demand].relation;
        let mut fixed: Vec<(usize, Value)> = self.demands[demand].tuple.iter().copied().enumerate().collect();
        if let Ok((clause, values)) = self.witness(relation, &fixed, OnConflict::Stop)? {
            self.demand_calls(&self.relations[relation][clause], &values, Some(demand));
            return Ok(());
        }
        for index in (0..fixed.len()).rev() {
            let removed = fixed.remove(index);
            if self.witness(relation, &fixed, OnConflict::Stop)?.is_ok() {
                fixed.insert(index, removed);
            }
        }
        let proof = self.witness(relation, &fixed, OnConflict::Explain)?.err().unwrap_or_default();
        let rows = fixed.iter().enumerate().map(|(at, &(_, value))| vec![Test::Not(at as u32, value)]).collect();
        let table = Table { rows, home: Vec::new() };
        let guarded_table = self.domain.add(table.guarded(fixed.len() as u32));
        let columns = fixed.iter().map(|&(column, _)| column).collect();
        self.lemmas[relation].push(Lemma { columns, table: self.domain.add(table), guarded_table, proof });
        self.demands[demand].refuted = true;
        for user in std::mem::take(&mut self.demands[demand].users) {
            if !self.demands[user].refuted && !std::mem::replace(&mut self.demands[user].pending, true) {
                self.pending.push(user);
            }
        }
        Ok(())
    }

    /// The conflict with each lemma replaced by its proof and its call.
    fn without_lemmas(&self, conflict: &[u32]) -> Vec<u32> {
        let (mut tags, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), conflict.to_vec());
        while let Some(tag) = pending.pop() {
            if tag == UNTAGGED || !seen.insert(tag) {
                continue;
            }
            match tag.checked_sub(FIRST_LEMMA).map(|index| self.lemma_uses[index as usize]) {
                Some((call, relation, lemma)) => {
                    pending.extend(self.lemmas[relation][lemma].proof.iter().chain([&call]))
                }
                None => tags.push(tag),
            }
        }
        tags.reverse();
        tags
    }
}
