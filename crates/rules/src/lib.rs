//! Typing rules in, type inference out.
//!
//! The rules are Prolog clauses, and `delay/1` says which premises depend on the types to infer. Running the rest leaves
//! constraints, and their definitions decide which solver gets them. Nothing here knows a type system or opens a file.
//!
//! ```
//! use horntype_rules::Rules;
//!
//! let rules = Rules::parse("numbers.pl", "
//!     fits(T, T).
//!     fits(int, real).
//!     delay(fits(_, _)).
//!
//!     type(int(_), int).
//!     type(real(_), real).
//!     type(add(A, B), T) :- type(A, TA), type(B, TB), fits(TA, T), fits(TB, T).
//! ")?;
//!
//! let goal = rules.goal("type(add(int(1), real(0.5)), T)")?;
//! let outcome = rules.query(&goal).solve()?;
//! assert_eq!(outcome.answer.unwrap().to_string(), "T = real.\n");
//!
//! let goal = rules.goal("type(add(int(1), real(0.5)), int)")?;
//! let outcome = rules.query(&goal).solve()?;
//! let culprit = &outcome.conflicts[0].constraints[0];
//! assert_eq!(culprit.premise.as_ref().unwrap().text(), "fits(TB, T)");
//! assert_eq!(culprit.at.as_ref().unwrap().text(), "add(int(1), real(0.5))");
//! # Ok::<(), horntype_rules::Error>(())
//! ```

mod error;
mod export;
mod goal;
mod machine;
mod outcome;
mod print;
mod program;
mod query;
mod report;
mod solve;
mod stage;

use std::path::PathBuf;
use std::sync::Arc;

pub use error::{Error, ErrorKind, Location};
pub use export::Export;
pub use goal::Goal;
use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Source, Term};
pub use outcome::{
    Alternative, Answer, Cause, Conflict, Constraint, Formula, Origin, Outcome, Solver, Statistics, Step,
};
pub use print::{Shared, share};
use program::Program;
pub use query::{DEFAULT_MAX_MEMORY, DEFAULT_MAX_STEPS, Query};

/// A loaded rule file. It can serve many queries, also from several threads.
#[derive(Clone, Debug)]
pub struct Rules {
    program: Program,
}

impl Rules {
    /// Reads rules that include no other file. `path` is the name that messages use.
    pub fn parse(path: impl Into<PathBuf>, text: &str) -> Result<Self, Error> {
        Self::load(Source::new(path, text), &mut |_, name| Err(format!("there is no file `{name}` to include")))
    }

    /// Reads rules. `includes` is given the including source and the name that it asks for.
    pub fn load(source: Source, includes: &mut program::Includes) -> Result<Self, Error> {
        Ok(Self { program: Program::load(source, includes)? })
    }

    /// Adds facts about the program under analysis. The spans of their ground parts are positions in `source`.
    pub fn add_facts(&mut self, source: &Arc<Source>, facts: impl IntoIterator<Item = Term>) -> Result<(), Error> {
        self.program.add_facts(source, facts)
    }

    /// Reads a goal, with the rule file's operators.
    pub fn goal(&self, text: &str) -> Result<Goal, Error> {
        self.read_goal(Arc::new(Source::new("goal", text)))
    }

    /// Reads a goal. Its parts have their positions in `source`, unless it has `'$at'/3` wrappers.
    pub fn read_goal(&self, source: Arc<Source>) -> Result<Goal, Error> {
        Goal::read(source, &self.program.operators)
    }

    /// What is probably a slip in the rules, though they can run.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let idle = self.program.idle_delays().filter(|delayed| !machine::is_builtin(delayed.indicator));
        let warning = |delayed: &program::Delayed| {
            let (name, Location { source, span }) = (program::show(delayed.indicator), &delayed.declared_at);
            let message = format!("`{name}` is delayed, but the rules neither define nor call it");
            let mut warning = Diagnostic::new("unknown-predicate", Severity::Warning, source, *span, message);
            warning.help = self.program.suggestion(&name);
            warning
        };
        idle.map(warning).collect()
    }

    pub fn query<'a>(&'a self, goal: &'a Goal) -> Query<'a> {
        Query::new(&self.program, goal)
    }

    /// The constraint generator for these rules, as a Prolog program: the second Futamura projection.
    pub fn stage(&self) -> String {
        stage::stage(&self.program)
    }
}
