//! Decides whether `a and not b` is empty, which is whether `a` lies within `b`.
//!
//! An unbound variable counts as one more constant, which only `any` holds. A question that comes up again while it
//! is being answered is taken to hold, because a term is finite. A check that runs out of steps answers no, and no
//! caller takes that for a proof.

use std::time::{Duration, Instant};

use horntype_syntax::deep;
use horntype_types::Kinds;
use rustc_hash::FxHashMap;

use super::{Node, Parts, Type, Types};

/// The steps of one check.
const BUDGET: u32 = 20_000;
/// The cases into which one tuple of types is split.
const MOST_CASES: u32 = 400;

type Question = (Type, Type);

#[derive(Default)]
pub(crate) struct Table {
    /// Answers are forgotten after each check.
    pub is_off: bool,
    pub checks: usize,
    pub time: Duration,
    /// The steps of all checks.
    pub steps: usize,
    asked: FxHashMap<Question, bool>,
    /// The questions that checks led to.
    answers: FxHashMap<Question, bool>,
    /// Those of `answers` that hold only if the open ones do.
    trail: Vec<Question>,
    fuel: u32,
}

impl Table {
    pub fn distinct_checks(&self) -> usize {
        self.asked.len()
    }
}

/// How one column of a tuple is compared.
type Test<'a> = fn(&mut Types<'a>, Type, Type) -> bool;

impl<'a> Types<'a> {
    pub fn is_empty(&mut self, ty: Type) -> bool {
        self.is_within(ty, Type::NONE)
    }

    pub fn is_within(&mut self, inner: Type, outer: Type) -> bool {
        if let Some(settled) = self.plainly_within(inner, outer) {
            return settled;
        }
        self.table.checks += 1;
        if let Some(&known) = self.table.asked.get(&(inner, outer)).filter(|_| !self.table.is_off) {
            return known;
        }
        let start = Instant::now();
        self.table.fuel = BUDGET;
        let holds = self.decide(inner, outer);
        let table = &mut self.table;
        table.trail.clear();
        if table.is_off {
            table.answers.clear();
        }
        // Only a new question costs steps, so that the table has no bearing on the result.
        if table.asked.insert((inner, outer), holds).is_none() {
            table.steps += (BUDGET - table.fuel) as usize;
        }
        table.time += start.elapsed();
        holds
    }

    /// Whether every tuple of terms that fits `tuple` fits one of `rows`.
    pub fn is_covered(&mut self, tuple: &[Type], rows: &[&[Type]]) -> bool {
        self.covers(tuple, rows, Self::is_within)
    }

    #[inline]
    fn plainly_within(&self, inner: Type, outer: Type) -> Option<bool> {
        if inner == outer || inner == Type::NONE || outer == Type::ANY {
            return Some(true);
        }
        match (self.node(inner), self.node(outer)) {
            (Node::Kinds(inner), Node::Kinds(outer)) => Some(outer.contains(*inner)),
            _ => None,
        }
    }

    fn decide(&mut self, inner: Type, outer: Type) -> bool {
        let known = self.plainly_within(inner, outer).or_else(|| self.table.answers.get(&(inner, outer)).copied());
        if known.is_some() || self.table.fuel == 0 {
            return known == Some(true);
        }
        self.table.fuel -= 1;
        let mark = self.table.trail.len();
        self.table.trail.push((inner, outer));
        self.table.answers.insert((inner, outer), true);
        let holds = deep(|| self.compare_roots(inner, outer));
        if !holds {
            for question in self.table.trail.drain(mark..) {
                self.table.answers.remove(&question);
            }
            self.table.answers.insert((inner, outer), false);
        }
        holds
    }

    fn compare_roots(&mut self, inner: Type, outer: Type) -> bool {
        let (inner, outer) = (self.roots(inner), self.roots(outer));
        // No kind but that of `[]` is finite, so constants and functors never add up to one.
        if !outer.kinds.contains(inner.kinds) || !inner.constants.iter().all(|&leaf| outer.admits(leaf)) {
            return false;
        }
        outer.kinds.contains(Kinds::COMPOUND)
            || inner.branches.iter().all(|branch| {
                let alike = outer.with_functor(branch.name, branch.args.len());
                self.covers(&branch.args, &Vec::from_iter(alike.iter().map(|it| &it.args[..])), Self::decide)
            })
    }

    fn covers(&mut self, tuple: &[Type], rows: &[&[Type]], test: Test<'a>) -> bool {
        if rows.iter().any(|row| tuple.iter().zip(*row).all(|(&own, &wider)| test(self, own, wider)))
            || tuple.iter().any(|&own| test(self, own, Type::NONE))
        {
            return true;
        }
        let mut overlaps = |row: &&[Type]| {
            tuple.iter().zip(*row).all(|(&own, &other)| {
                let both = self.and([own, other]);
                !test(self, both, Type::NONE)
            })
        };
        let rows: Vec<&[Type]> = rows.iter().copied().filter(|row| rows.len() > 1 && overlaps(row)).collect();
        self.leaves_nothing(tuple, &mut Parts::from_elem(Type::NONE, tuple.len()), &rows, test, &mut { MOST_CASES })
    }

    /// What a row leaves of a tuple is, for each column, the tuple less the row's type in that column.
    fn leaves_nothing(
        &mut self,
        tuple: &[Type],
        excluded: &mut [Type],
        rows: &[&[Type]],
        test: Test<'a>,
        cases: &mut u32,
    ) -> bool {
        let Some((row, rest)) = rows.split_first().filter(|_| *cases > 0) else { return false };
        *cases -= 1;
        (0..tuple.len()).all(|at| {
            let before = excluded[at];
            excluded[at] = self.or([before, row[at]]);
            let is_empty =
                test(self, tuple[at], excluded[at]) || deep(|| self.leaves_nothing(tuple, excluded, rest, test, cases));
            excluded[at] = before;
            is_empty
        })
    }
}
