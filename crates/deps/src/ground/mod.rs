//! Groundness as Boolean functions of the arguments.

mod bdd;
mod words;

pub(crate) use bdd::Formula;
pub(crate) use words::describe;

use bdd::{Bdd, FALSE, Manager, TRUE};

use crate::compile::{Goal, Var};
use crate::engine::{Algebra, Spent};

#[derive(Default)]
pub(crate) struct Groundness(Manager);

impl Algebra for Groundness {
    type Relation = Bdd;
    type Summary = Formula;

    const REORDERS: bool = false;

    fn start_clause(&mut self) {
        self.0.restart();
    }

    fn truth(&mut self, holds: bool) -> Bdd {
        holds.into()
    }

    fn primitive(&mut self, goal: &Goal) -> Result<Bdd, Spent> {
        let variables = goal.variables();
        let (first, others) = (self.0.all(&variables[..1]), self.0.all(&variables[1..]));
        if let Goal::If(..) = goal { self.0.implies(others, first) } else { self.0.iff(others, first) }
    }

    fn call(&mut self, summary: &Formula, args: &[Var]) -> Result<Bdd, Spent> {
        self.0.import(summary, |place| args[place as usize])
    }

    fn join(&mut self, one: Bdd, other: Bdd, keep: &[Var]) -> Result<Bdd, Spent> {
        self.0.and_keeping(one, other, keep)
    }

    fn union(&mut self, one: Bdd, other: Bdd) -> Result<Bdd, Spent> {
        self.0.or(one, other)
    }

    fn absorb(&mut self, summary: &mut Formula, body: Bdd, head: &[Var]) -> Result<bool, Spent> {
        let place = |variable| head.iter().position(|&own| own == variable).expect("only the head is kept") as Var;
        let (old, new) = (self.0.import(summary, |same| same)?, self.0.import(&self.0.export(body), place)?);
        let both = self.0.or(old, new)?;
        if both != old {
            *summary = self.0.export(both);
        }
        Ok(both != old)
    }

    fn unknown(&mut self, _: usize) -> Option<Formula> {
        Some(Formula::TRUE)
    }
}

/// Gives `visit` each row of truth values that satisfies the formula, as far as `visit` accepts its beginnings.
pub(crate) fn each_model<E>(
    formula: &Formula,
    arity: usize,
    visit: &mut impl FnMut(&[bool]) -> Result<bool, E>,
) -> Result<(), E> {
    let mut manager = Manager::default();
    let root = manager.import(formula, |same| same).unwrap_or(TRUE);
    let (mut row, mut pending) = (Vec::new(), vec![(root, 0, None)]);
    while let Some((rest, length, last)) = pending.pop() {
        row.truncate(length);
        row.extend(last);
        if rest != FALSE && visit(&row)? && row.len() < arity {
            let (low, high) = manager.cofactors(rest, row.len() as Var);
            pending.extend([(high, row.len(), Some(true)), (low, row.len(), Some(false))]);
        }
    }
    Ok(())
}
