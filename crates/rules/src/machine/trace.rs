//! Finds the deepest premise to blame when a goal has no answer.
//!
//! A premise that succeeded once is not blamed, and neither is anything that failed on its way there.

use horntype_syntax::Term;

use super::cell::{Cell, flag};
use super::code::{Procedure, header};
use super::convert::Exporter;
use super::{Alternative, Machine, mode};

/// A premise that had no answer.
pub struct Failure {
    pub goal: Term,
    pub site: u32,
    pub subject: Option<Cell>,
    depth: u32,
}

#[derive(Default)]
struct Attempt {
    goal: Option<Cell>,
    site: u32,
    subject: Option<Cell>,
    parent: u32,
    depth: u32,
    /// Where its choice is, if it has one.
    choice: Option<usize>,
    deepest: Option<Box<Failure>>,
}

/// The first stands for the whole goal.
pub struct Attempts(Vec<Attempt>);

impl Default for Attempts {
    fn default() -> Self {
        Self(vec![Attempt::default()])
    }
}

impl Attempts {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

impl Machine<'_> {
    pub(super) fn attempt(&mut self, goal: Cell, procedure: &Procedure, size: u32) {
        let principal = procedure.principal.map(|slot| self.store.argument(goal, slot as usize - header::SIZE));
        let inherited = self.stack[self.frame + header::SUBJECT].0 as usize;
        let subject = principal.filter(|&term| self.store.is_flagged(term, flag::PLACED));
        let subject = subject.or((inherited != 0).then(|| Cell::structure(inherited)));
        let is_wrapped =
            self.store.indicator(goal).is_some_and(|(name, arity)| (name.as_str(), arity) == ("blaming", 2));
        let goal = if is_wrapped { self.store.argument(goal, 1) } else { goal };
        let (parent, number) = (self.registers.attempt, self.attempts.0.len() as u32);
        let choice = (self.registers.mode & mode::GUARDED == 0).then(|| {
            self.push_choice(Alternative::Failed(number), self.frame, size as usize);
            self.choices.len() - 1
        });
        let (site, depth) = (self.pc as u32 - 1, self.attempts.0[parent as usize].depth + 1);
        self.attempts.0.push(Attempt { goal: Some(goal), site, subject, parent, depth, choice, deepest: None });
        self.registers.attempt = number;
    }

    pub(super) fn attained(&mut self) {
        let attempt = &mut self.attempts.0[self.registers.attempt as usize];
        (attempt.goal, attempt.deepest, self.registers.attempt) = (None, None, attempt.parent);
        let is_collecting = self.collectors.last().is_some_and(|collector| collector.base >= self.choices.len());
        if attempt.choice.is_some_and(|choice| choice + 1 == self.choices.len()) && !is_collecting {
            self.choices.pop();
            attempt.choice = None;
        }
    }

    /// The store is as it was when the premise was called.
    pub(super) fn failed(&mut self, number: u32) {
        let attempt = &mut self.attempts.0[number as usize];
        let Attempt { goal: Some(goal), site, subject, parent, depth, .. } = *attempt else { return };
        let (inner, known) = (attempt.deepest.take(), &mut self.attempts.0[parent as usize].deepest);
        if known.as_ref().is_none_or(|known| known.depth <= inner.as_ref().map_or(depth, |inner| inner.depth)) {
            let own =
                || Box::new(Failure { goal: Exporter::default().sketch(&self.store, goal), site, subject, depth });
            *known = Some(inner.unwrap_or_else(own));
        }
        self.attempts.0.truncate(number as usize);
    }

    /// The premise to blame, after a search under `Trace::Failure` that found nothing.
    pub fn deepest_failure(&mut self) -> Option<Failure> {
        self.attempts.0[0].deepest.take().map(|failure| *failure)
    }
}
