//! The plain semantics: a relation is the set of its facts.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::compile::{Goal, Var};
use crate::domain::{Domain, Type};
use crate::engine::{Algebra, Spent};
use crate::open::Tuple;

/// The numbers of some values.
pub(crate) type Row = SmallVec<[u16; 8]>;
pub(crate) type Facts = FxHashSet<Row>;

const MOST_ROWS: usize = 2_000_000;
/// The rows that one clause may look at.
const BUDGET: usize = 100_000_000;

pub(crate) struct Table {
    columns: Vec<Var>,
    rows: Facts,
}

pub(crate) struct Plain<'a> {
    domain: &'a Domain,
    values: &'a [Type],
    incarnations: FxHashMap<usize, Facts>,
    steps: usize,
}

impl<'a> Plain<'a> {
    pub fn new(domain: &'a Domain, values: &'a [Type]) -> Self {
        Self { domain, values, incarnations: FxHashMap::default(), steps: 0 }
    }

    fn unfold(&self, clauses: &[Tuple]) -> Result<Facts, Spent> {
        let (mut facts, mut steps) = (Facts::default(), 0);
        for clause in clauses {
            clause.each_instance(self.values, &mut |row| {
                steps += 1;
                if row.len() == clause.terms.len() {
                    facts.insert(row.into());
                }
                if facts.len() > MOST_ROWS || steps > BUDGET / 10 { Err(Spent) } else { Ok(true) }
            })?;
        }
        Ok(facts)
    }

    /// The same relation over these columns, which include its own.
    fn pad(&self, table: Table, columns: &[Var]) -> Result<Facts, Spent> {
        let Table { columns: mut own, mut rows } = table;
        for &column in columns {
            if !own.contains(&column) {
                if rows.len() * self.values.len() > MOST_ROWS {
                    return Err(Spent);
                }
                let longer = |row: Row| (0..self.values.len() as u16).map(move |it| [&row[..], &[it]].concat().into());
                rows = rows.into_iter().flat_map(longer).collect();
                own.push(column);
            }
        }
        let places = places(&own, columns);
        Ok(if own == columns { rows } else { rows.iter().map(|row| pick(row, &places)).collect() })
    }
}

impl Algebra for Plain<'_> {
    type Relation = Table;
    type Summary = Facts;

    const REORDERS: bool = true;

    fn start_clause(&mut self) {
        self.steps = 0;
    }

    fn truth(&mut self, holds: bool) -> Table {
        Table { columns: Vec::new(), rows: holds.then(Row::new).into_iter().collect() }
    }

    fn primitive(&mut self, goal: &Goal) -> Result<Table, Spent> {
        let variables = goal.variables();
        match goal {
            Goal::Compound(at, _) => {
                if !self.incarnations.contains_key(at) {
                    self.incarnations.insert(*at, self.unfold(&self.domain.incarnations.all[*at].clauses)?);
                }
                Ok(select(&self.incarnations[at], &variables))
            }
            Goal::Iff(..) | Goal::If(..) => {
                let (all, columns) = (self.truth(true), Vec::from_iter(0..variables.len() as Var));
                let mut rows = self.pad(all, &columns)?;
                rows.retain(|row| {
                    let (first, others) = (row[0] == 1, !row[1..].contains(&0));
                    first == others || first && matches!(goal, Goal::If(..))
                });
                Ok(select(&rows, &variables))
            }
            _ => Ok(select(&self.unfold(&[Tuple::of_goal(self.domain, goal)])?, &variables)),
        }
    }

    fn call(&mut self, summary: &Facts, args: &[Var]) -> Result<Table, Spent> {
        Ok(select(summary, args))
    }

    fn join(&mut self, one: Table, other: Table, keep: &[Var]) -> Result<Table, Spent> {
        let those =
            |columns: &[Var], wanted: &dyn Fn(&Var) -> bool| Vec::from_iter(columns.iter().copied().filter(wanted));
        let shared = those(&other.columns, &|column| one.columns.contains(column));
        let old = those(&one.columns, &|column| keep.contains(column));
        let new = those(&other.columns, &|column| keep.contains(column) && !shared.contains(column));
        let mut index: FxHashMap<Row, Facts> = FxHashMap::default();
        let (key, rest) = (places(&other.columns, &shared), places(&other.columns, &new));
        for row in &other.rows {
            index.entry(pick(row, &key)).or_default().insert(pick(row, &rest));
        }
        let (key, kept, mut rows) = (places(&one.columns, &shared), places(&one.columns, &old), Facts::default());
        for row in &one.rows {
            let Some(matching) = index.get(&pick(row, &key)) else { continue };
            rows.extend(matching.iter().map(|rest| pick(row, &kept).into_iter().chain(rest.iter().copied()).collect()));
            self.steps += matching.len();
            if rows.len() > MOST_ROWS || self.steps > BUDGET {
                return Err(Spent);
            }
        }
        Ok(Table { columns: [old, new].concat(), rows })
    }

    fn union(&mut self, one: Table, other: Table) -> Result<Table, Spent> {
        let mut columns = one.columns.clone();
        columns.extend(other.columns.iter().filter(|column| !one.columns.contains(column)));
        let mut rows = self.pad(one, &columns)?;
        rows.extend(self.pad(other, &columns)?);
        Ok(Table { columns, rows })
    }

    fn absorb(&mut self, summary: &mut Facts, body: Table, head: &[Var]) -> Result<bool, Spent> {
        let before = summary.len();
        summary.extend(self.pad(body, head)?);
        if summary.len() > MOST_ROWS { Err(Spent) } else { Ok(summary.len() > before) }
    }

    fn unknown(&mut self, _: usize) -> Option<Facts> {
        None
    }
}

/// The facts that fit arguments among which a variable may repeat.
fn select(facts: &Facts, args: &[Var]) -> Table {
    let firsts = places(args, args);
    let distinct: Vec<usize> = (0..args.len()).filter(|&at| firsts[at] == at).collect();
    let rows = facts.iter().filter(|row| pick(row, &firsts) == **row).map(|row| pick(row, &distinct)).collect();
    Table { columns: distinct.iter().map(|&at| args[at]).collect(), rows }
}

fn places(columns: &[Var], wanted: &[Var]) -> Vec<usize> {
    wanted.iter().filter_map(|variable| columns.iter().position(|column| column == variable)).collect()
}

fn pick(row: &Row, places: &[usize]) -> Row {
    places.iter().map(|&place| row[place]).collect()
}
