//! Runs a rule file on a program's facts.
//!
//! `analyse(Solution)` is solved, and `report(Solution, Items)` is then run on its answer.

use std::sync::Arc;

use horntype_rules::{DEFAULT_MAX_MEMORY, DEFAULT_MAX_STEPS, Goal, Outcome, Query, Rules};
use horntype_syntax::{Atom, Source, Term, TermKind, VarId, atom};

use crate::program::{PREDICATES, Program};
use crate::report::{Report, Statistics};
use crate::terms::{IntoTerm, term};

/// What each byte of Java adds to the engine's limits.
const STEPS_PER_BYTE: u64 = 200;
const MEMORY_PER_BYTE: usize = 300;

macro_rules! bundled {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("../rules/", $name, ".pl")))),+] };
}

const BUNDLED: &[(&str, &str)] = bundled!(
    "java",
    "signs",
    "signs_tables",
    "signs_fields",
    "signs_report",
    "races",
    "races_code",
    "races_library",
    "races_locks",
    "races_sharing",
    "races_report"
);

/// One of the rule files that come with horntype, such as `signs` or `races`.
pub fn bundled_rules(name: &str) -> Option<Source> {
    let (name, text) = BUNDLED.iter().find(|(known, _)| *known == name.trim_end_matches(".pl"))?;
    Some(Source::new(format!("{name}.pl"), *text))
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Rules(#[from] Box<horntype_rules::Error>),
    /// Why the goal fails comes with it.
    #[error("`{0}` has no solution")]
    NoSolution(&'static str, Vec<horntype_diagnostics::Diagnostic>),
    #[error("`report/2` gave `{0}`, which is no list of `inferred/4` and `finding/5` with places in the sources")]
    BadItem(String),
}

impl From<horntype_rules::Error> for Error {
    fn from(error: horntype_rules::Error) -> Self {
        Self::Rules(Box::new(error))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Runs the rules as plain Prolog, which searches where a solver would not.
    pub direct: bool,
    /// By default the limit grows with the sources.
    pub max_steps: Option<u64>,
}

/// Rules that define `analyse/1` and `report/2`.
pub struct Analysis {
    rules: Rules,
}

impl Analysis {
    /// `includes` finds the file that a source includes. Where it does not, a bundled file of that name is taken.
    pub fn load(rules: Source, includes: &mut dyn FnMut(&Source, &str) -> Option<Source>) -> Result<Self, Error> {
        let declare = |(name, arity): &(&str, usize)| format!(":- dynamic {name}/{arity}.\n");
        let preamble: String = PREDICATES.iter().chain(&[("rule_summary", 2)]).map(declare).collect();
        let mut main = Some(rules);
        let mut find = |includer: &Source, name: &str| {
            let found = main.take().or_else(|| includes(includer, name)).or_else(|| bundled_rules(name));
            found.ok_or_else(|| format!("cannot read `{name}`"))
        };
        Ok(Self { rules: Rules::load(Source::new("facts", preamble + ":- include(rules).\n"), &mut find)? })
    }

    pub fn run(mut self, program: &Program, options: Options) -> Result<Report, Error> {
        self.rules.add_facts(&Arc::new(Source::new("facts", "")), program.facts.iter().cloned())?;
        let bytes: usize = program.sources.iter().map(|source| source.text().len()).sum();
        let max_steps = options.max_steps.unwrap_or(DEFAULT_MAX_STEPS + STEPS_PER_BYTE * bytes as u64);
        let limited =
            |goal| self.rules.query(goal).max_steps(max_steps).max_memory(DEFAULT_MAX_MEMORY + MEMORY_PER_BYTE * bytes);

        let goal = self.rules.goal("analyse(Solution)")?;
        let query: Query = limited(&goal);
        let outcome = if options.direct { query.run() } else { query.solve() }?;
        let statistics = Statistics {
            steps: outcome.statistics.steps,
            constraints: outcome.statistics.constraints,
            solvers: outcome.solvers.iter().map(ToString::to_string).collect(),
        };
        let goal = reporting(answer(outcome, "analyse/1")?);
        let output = answer(limited(&goal).run()?, "report/2")?;
        Report::read(&output, &program.sources, statistics)
    }
}

/// The value of the goal's one named variable.
fn answer(outcome: Outcome, predicate: &'static str) -> Result<Term, Error> {
    match outcome.answer.and_then(|mut answer| answer.bindings.pop()) {
        Some((_, value)) => Ok(value),
        None => Err(Error::NoSolution(
            predicate,
            outcome.conflicts.iter().filter_map(|conflict| conflict.diagnostic()).collect(),
        )),
    }
}

/// A goal whose variable is `output(Items, RuleSummaries)`.
fn reporting(solution: Term) -> Goal {
    let first = solution.variables().map(|variable| variable.0 + 1).max().unwrap_or(0);
    let [output, items, summaries, name, summary] =
        [0, 1, 2, 3, 4].map(|number| move || TermKind::Var(VarId(first + number)));
    let rule = || term!(rule_summary(name(), summary()));
    let equal = Term::compound(solution.span, atom!("="), [output().into_term(), term!(output(items(), summaries()))]);
    let goals = [term!(report(solution, items())), term!(findall(rule(), rule(), summaries()))];
    let goal = goals.into_iter().rfold(equal, |rest, goal| Term::compound(goal.span, atom!(","), [goal, rest]));
    let names: Vec<Atom> = std::iter::repeat_n(atom!("_"), first as usize).chain([atom!("Output")]).collect();
    Goal::new(goal, names)
}
