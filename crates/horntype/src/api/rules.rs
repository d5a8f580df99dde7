//! Types from Prolog.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Source, Span};

use crate::{Error, Finding};

/// Typing rules, written as Prolog clauses. They can serve many goals, also from several threads.
#[derive(Clone, Debug)]
pub struct Rules(horntype_rules::Rules);

/// What the rules say of a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inference {
    /// The goal holds.
    Solved(Solution),
    /// It cannot hold. The finding marks the part of the goal that is to blame, or else the rule.
    Refuted(Finding),
}

/// The least values of a goal's variables. It displays as `horntype rules solve` prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution(String);

impl Rules {
    /// Reads rules that include no other file. `path` is only the name that messages use.
    ///
    /// # Errors
    /// If the text is not a valid rule file.
    pub fn parse(path: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        horntype_rules::Rules::parse(path.as_ref(), text).map(Self).map_err(Error::new)
    }

    /// Solves a goal as `horntype rules solve` does, within the same limits.
    ///
    /// # Errors
    /// If the goal is malformed, the rules raise an exception, or a limit is passed.
    pub fn solve(&self, goal: &str) -> Result<Inference, Error> {
        let source = Arc::new(Source::new("goal", goal));
        let read = self.0.read_goal(Arc::clone(&source)).map_err(Error::new)?;
        let outcome = self.0.query(&read).solve().map_err(Error::new)?;
        if let Some(answer) = outcome.answer {
            return Ok(Inference::Solved(Solution(answer.to_string())));
        }
        let whole = Span::new(0, goal.len());
        let unplaced = || Diagnostic::new("no-solution", Severity::Error, &source, whole, "this goal cannot hold");
        let found = outcome.conflicts.first().and_then(|conflict| conflict.diagnostic()).unwrap_or_else(unplaced);
        Ok(Inference::Refuted(Finding::new(found)))
    }
}

impl Solution {
    /// The value of a variable, as Prolog text. A large part that stands in it several times is a variable too.
    pub fn get(&self, variable: &str) -> Option<&str> {
        self.0.lines().find_map(|line| line.strip_prefix(variable)?.strip_prefix(" = ")?.strip_suffix('.'))
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.0.trim_end())
    }
}
