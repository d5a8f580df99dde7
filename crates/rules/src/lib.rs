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
use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Atom, Operators, Source, Term, VarId, parse_term_with};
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

    /// Reads a goal whose parts have their positions in `source`.
    pub fn read_goal(&self, source: Arc<Source>) -> Result<Goal, Error> {
        Error::check_size(&source)?;
        let read =
            parse_term_with(source.text(), &self.program.operators).map_err(|error| Error::syntax(&source, error))?;
        if read.term.as_callable().is_none() {
            return Err(Error::new(ErrorKind::Syntax, "this is not a goal").at(Location::new(&source, read.term.span)));
        }
        Ok(Goal { sources: vec![source], is_text: true, ..Goal::new(read.term, read.variables) })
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

/// A judgement to prove, holding the program under analysis.
#[derive(Clone, Debug)]
pub struct Goal {
    term: Term,
    names: Vec<Atom>,
    sources: Vec<Arc<Source>>,
    is_text: bool,
    spans_are_places: bool,
}

impl Goal {
    /// `names` are those of the variables, by number. Answers leave out the nameless, and names that start with `_`.
    pub fn new(term: Term, names: Vec<Atom>) -> Self {
        Self { term, names, sources: Vec::new(), is_text: false, spans_are_places: true }
    }

    /// Names the texts that positions refer to.
    ///
    /// A compound term has a position if it is wrapped as `'$at'(Start, End, Term)` or, in a goal that was not read
    /// from text, has a span. The position is in the first source, or in source `N` inside `'$in'(N, Term)`.
    pub fn with_sources(self, sources: Vec<Arc<Source>>) -> Self {
        Self { sources, spans_are_places: !self.is_text, ..self }
    }
}

/// The text of a goal file, with each span as a `'$at'/3` wrapper.
impl std::fmt::Display for Goal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let operators = Operators::default();
        let mut printer = print::Printer::new(&operators);
        self.names.iter().zip(0..).for_each(|(&name, number)| printer.name(VarId(number), name));
        let term = if self.is_text { self.term.clone() } else { print::with_positions(&self.term) };
        writeln!(out, "{}.", printer.term(&term))
    }
}
