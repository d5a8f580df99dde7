//! The open semantics: a relation is a set of clauses whose bodies call only `lub/3` and `neq/2`.

mod directional;
mod show;
mod store;
mod tuple;

pub(crate) use directional::directional_types;
pub(crate) use tuple::{Bound, Tuple};

use store::Store;

use crate::compile::{Goal, Var};
use crate::domain::{Domain, Mask, Type};
use crate::engine::{Algebra, Spent};

/// A relation with more clauses is replaced by one that knows only the possible symbols of each column.
const MOST_CLAUSES: usize = 96;
/// The work that one clause may take.
const BUDGET: usize = 400_000;
/// How often a summary may grow, per clause that it may have.
const GROWTHS: usize = 8;

pub(crate) struct Clauses {
    columns: Vec<Var>,
    tuples: Vec<Tuple>,
}

#[derive(Default)]
pub(crate) struct Summary {
    pub tuples: Vec<Tuple>,
    growths: usize,
}

pub(crate) struct Open<'a> {
    domain: &'a Domain,
    steps: usize,
    has_widened: bool,
}

impl<'a> Open<'a> {
    pub fn new(domain: &'a Domain) -> Self {
        Self { domain, steps: 0, has_widened: false }
    }

    /// Adds a clause unless one that is there subsumes it, and tells whether it did.
    fn insert(&mut self, tuples: &mut Vec<Tuple>, new: Tuple) -> bool {
        self.steps += tuples.len() / 4;
        if tuples.iter().any(|old| *old == new || old.subsumes(&new)) {
            return false;
        }
        tuples.retain(|old| !new.subsumes(old));
        tuples.push(new);
        if tuples.len() > MOST_CLAUSES {
            let column = |at: usize| tuples.iter().fold(0, |mask, tuple| mask | tuple.mask_of(&tuple.terms[at]));
            let mut store = Store::new(self.domain);
            let terms = store.add(&Tuple::of_masks((0..tuples[0].terms.len()).map(column).collect()));
            *tuples = store.finish(&terms, None).into_iter().collect();
            self.has_widened = true;
        }
        true
    }

    /// The conjunction of some clauses, each applied to its variables, as a clause over `columns`.
    fn combine(
        &mut self,
        parts: &[(&Tuple, &[Var])],
        columns: &[Var],
        depth: Option<usize>,
    ) -> Result<Option<Tuple>, Spent> {
        let mut store = Store::new(self.domain);
        let mut combined = || {
            let mut known: Vec<(Var, Type)> = Vec::new();
            for &(tuple, variables) in parts {
                for (&variable, term) in variables.iter().zip(store.add(tuple)) {
                    match known.iter().find(|own| own.0 == variable) {
                        Some((_, earlier)) => store.unify(earlier, &term)?,
                        None => known.push((variable, term)),
                    }
                }
            }
            let value = |column: &Var| match known.iter().find(|own| own.0 == *column) {
                Some((_, term)) => term.clone(),
                None => store.fresh(Mask::MAX),
            };
            let terms: Vec<Type> = columns.iter().map(value).collect();
            store.finish(&terms, depth)
        };
        let tuple = combined();
        self.steps += store.steps + columns.len();
        if self.steps > BUDGET { Err(Spent) } else { Ok(tuple) }
    }

    /// Adds the clauses of a relation, over other columns, and tells whether any was new.
    fn pour(
        &mut self,
        from: &Clauses,
        into: &mut Vec<Tuple>,
        columns: &[Var],
        depth: Option<usize>,
    ) -> Result<bool, Spent> {
        let mut has_grown = false;
        for tuple in &from.tuples {
            if let Some(new) = self.combine(&[(tuple, &from.columns)], columns, depth)? {
                has_grown |= self.insert(into, new);
            }
        }
        Ok(has_grown)
    }
}

impl Algebra for Open<'_> {
    type Relation = Clauses;
    type Summary = Summary;

    const REORDERS: bool = true;

    fn start_clause(&mut self) {
        (self.steps, self.has_widened) = (0, false);
    }

    fn truth(&mut self, holds: bool) -> Clauses {
        Clauses { columns: Vec::new(), tuples: holds.then(Tuple::default).into_iter().collect() }
    }

    fn primitive(&mut self, goal: &Goal) -> Result<Clauses, Spent> {
        let tuples = match goal {
            Goal::Compound(at, _) => self.domain.incarnations.all[*at].clauses.clone(),
            _ => vec![Tuple::of_goal(self.domain, goal)],
        };
        Ok(Clauses { columns: goal.variables(), tuples })
    }

    fn call(&mut self, summary: &Summary, args: &[Var]) -> Result<Clauses, Spent> {
        Ok(Clauses { columns: args.to_vec(), tuples: summary.tuples.clone() })
    }

    fn join(&mut self, one: Clauses, other: Clauses, keep: &[Var]) -> Result<Clauses, Spent> {
        let place = |variable| one.columns.iter().position(|column| column == variable);
        let shared: Vec<_> = other.columns.iter().enumerate().filter_map(|(at, it)| Some((place(it)?, at))).collect();
        let mut tuples = Vec::new();
        for (left, right) in one.tuples.iter().flat_map(|left| other.tuples.iter().map(move |right| (left, right))) {
            if shared.iter().all(|&(a, b)| left.mask_of(&left.terms[a]) & right.mask_of(&right.terms[b]) != 0)
                && let Some(new) = self.combine(&[(left, &one.columns), (right, &other.columns)], keep, None)?
            {
                self.insert(&mut tuples, new);
            }
        }
        Ok(Clauses { columns: keep.to_vec(), tuples })
    }

    fn union(&mut self, one: Clauses, other: Clauses) -> Result<Clauses, Spent> {
        let (mut columns, mut tuples) = (one.columns.clone(), Vec::new());
        columns.extend(other.columns.iter().filter(|column| !one.columns.contains(column)));
        self.pour(&one, &mut tuples, &columns, None)?;
        self.pour(&other, &mut tuples, &columns, None)?;
        Ok(Clauses { columns, tuples })
    }

    fn absorb(&mut self, summary: &mut Summary, body: Clauses, head: &[Var]) -> Result<bool, Spent> {
        let has_grown = self.pour(&body, &mut summary.tuples, head, Some(self.domain.depth()))?;
        summary.growths += usize::from(has_grown);
        if summary.growths > GROWTHS * MOST_CLAUSES { Err(Spent) } else { Ok(has_grown) }
    }

    fn unknown(&mut self, arity: usize) -> Option<Summary> {
        Some(Summary { tuples: vec![Tuple::of_masks(vec![self.domain.everything(); arity])], growths: 0 })
    }

    fn has_widened(&self) -> bool {
        self.has_widened
    }
}
