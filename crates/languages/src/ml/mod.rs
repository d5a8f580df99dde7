//! The lecture's ML: its types, an account of how they are found, and its values.

mod errors;
mod evaluate;
mod explain;
mod html;
mod parser;
mod table;

use std::sync::{Arc, LazyLock};

pub use evaluate::Value;
pub use explain::Explanation;
use horntype_rules::{Answer, Goal, Query, Rules};
use horntype_syntax::{Source, Term};

use crate::types::TypePrinter;
use crate::{Fault, Limits, goal, list, unplaced};

pub const RULES: &str = include_str!("../../rules/ml.pl");

static LOADED: LazyLock<Result<Rules, horntype_rules::Error>> = LazyLock::new(|| Rules::parse("ml.pl", RULES));

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Gives `let` and `letrec` Hindley-Milner types.
    pub let_polymorphism: bool,
    /// The types of free variables.
    pub assumptions: Vec<Assumption>,
    pub limits: Limits,
}

/// A name and its type, read from text such as `f: int -> int`.
#[derive(Clone, Debug)]
pub struct Assumption(Term);

impl std::str::FromStr for Assumption {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        parser::assumption(&Arc::new(Source::new("assumption", text))).map(Self)
    }
}

/// A program that parses.
pub struct Program {
    source: Arc<Source>,
    expression: Term,
}

impl Program {
    pub fn parse(source: Arc<Source>) -> Result<Self, Fault> {
        Ok(Self { expression: parser::program(&source)?, source })
    }

    /// The principal type.
    pub fn infer(&self, options: &Options) -> Result<String, Fault> {
        let goal = self.goal(options);
        let answer = self.solve(query(&goal, options)?, options)?;
        Ok(TypePrinter::default().full(&answer.bindings[0].1))
    }

    /// The steps that find the type, or that find that there is none.
    pub fn explain(&self, options: &Options) -> Result<Explanation, Fault> {
        explain::explain(self, options)
    }

    /// Runs the program, without checking its type first.
    pub fn evaluate(&self, limits: Limits) -> Result<Value, Fault> {
        evaluate::evaluate(&self.source, &self.expression, limits)
    }

    /// The program as a goal file for [`RULES`].
    pub fn goal_text(&self, options: &Options) -> String {
        self.goal(options).to_string()
    }

    fn goal(&self, options: &Options) -> Goal {
        let mode = unplaced(if options.let_polymorphism { "polymorphic" } else { "monomorphic" }, []);
        let assumptions = list(options.assumptions.iter().map(|assumption| assumption.0.clone()).collect());
        goal(&self.source, [mode, assumptions, self.expression.clone()])
    }

    fn solve(&self, query: Query, options: &Options) -> Result<Answer, Fault> {
        let outcome = query.solve()?;
        outcome.answer.ok_or_else(|| {
            let mut diagnostic = errors::diagnose(&self.source, &outcome.conflicts[0]);
            if !options.let_polymorphism && self.is_typed_by_polymorphism(options) {
                diagnostic =
                    diagnostic.help("a name has one type here; with `--let-polymorphism` the program is well typed");
            }
            diagnostic.into()
        })
    }

    /// A quick look, for the sake of a hint.
    fn is_typed_by_polymorphism(&self, options: &Options) -> bool {
        let limits = Limits { steps: 1_000_000, bytes: 32 << 20 };
        let options = Options { let_polymorphism: true, limits, ..options.clone() };
        let goal = self.goal(&options);
        query(&goal, &options).is_ok_and(|query| query.solve().is_ok_and(|outcome| outcome.answer.is_some()))
    }
}

fn query<'a>(goal: &'a Goal, options: &Options) -> Result<Query<'a>, Fault> {
    Ok(options.limits.query(LOADED.as_ref().map_err(Clone::clone)?, goal))
}
