//! `horntype rules`: typing rules in, type inference out.

use std::cell::Cell;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use horntype_rules::{
    Conflict, DEFAULT_MAX_MEMORY, DEFAULT_MAX_STEPS, Error, ErrorKind, Export, Goal, Outcome, Query, Rules,
};
use horntype_syntax::{Source, decode};

use super::Verdict;
use crate::output;

/// The endings of the files that rules may include.
const EXTENSIONS: [&str; 3] = ["pl", "pro", "prolog"];

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Run the rules as plain Prolog, which checks types
    Run {
        #[command(flatten)]
        question: Question,
        /// Print every answer, not only the first
        #[arg(long)]
        all: bool,
        /// Refuse to build cyclic terms
        #[arg(long)]
        occurs_check: bool,
        /// Print the proof tree
        #[arg(long)]
        derivation: bool,
    },
    /// Run all but the delayed goals, and print those
    Residual {
        #[command(flatten)]
        question: Question,
        #[arg(long, value_enum, default_value = "prolog")]
        format: Format,
    },
    /// Solve the delayed goals, and print the least solution
    Solve {
        #[command(flatten)]
        question: Question,
        /// Print the proof tree
        #[arg(long)]
        derivation: bool,
        /// Over a finite domain, go on after a conflict and report the others too
        #[arg(long)]
        all_conflicts: bool,
    },
    /// Print a Prolog program that generates the constraints
    Stage {
        /// The rule file
        rules: PathBuf,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A program that any Prolog loads
    Prolog,
    /// Clauses for a SAT solver
    Dimacs,
    /// A program without compound arguments
    Datalog,
    /// Only the number of constraints
    Count,
}

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("judgement").required(true)))]
struct Question {
    /// The rule file
    rules: PathBuf,
    /// The judgement to prove, such as "type([], int(1), T)"
    #[arg(long, group = "judgement", allow_hyphen_values = true)]
    goal: Option<String>,
    /// A file that holds the judgement, or `-` for standard input
    #[arg(long, value_name = "FILE", group = "judgement")]
    goal_file: Option<PathBuf>,
    /// The text that the goal's '$at'(Start, End, Term) positions refer to; repeat it for '$in'(N, Term)
    #[arg(long, value_name = "FILE")]
    source: Vec<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

#[derive(clap::Args)]
pub struct Limits {
    /// Give up after so many steps
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_MAX_STEPS)]
    pub max_steps: u64,
    /// Give up when terms and stacks take so many megabytes
    #[arg(long, value_name = "MB", default_value_t = DEFAULT_MAX_MEMORY >> 20)]
    max_memory: usize,
}

impl Limits {
    pub fn max_bytes(&self) -> usize {
        self.max_memory.saturating_mul(1 << 20)
    }
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    answer(&args.command).or_else(|error| error.downcast::<Error>().map_or_else(Err, |error| judge(&error)))
}

/// Shows an error of the rules. One that leaves open whether there is a solution is no verdict.
fn judge(error: &Error) -> anyhow::Result<Verdict> {
    let is_verdict = matches!(error.kind, ErrorKind::Syntax | ErrorKind::UnknownPredicate | ErrorKind::Exception);
    let found: Vec<_> = [error].into_iter().chain(&error.further).filter_map(Error::diagnostic).collect();
    let help = error.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    output::remark(&found)?;
    match (is_verdict, found.is_empty()) {
        (true, true) => eprintln!("error: {}{help}", horntype_diagnostics::harmless(&error.message)),
        (true, false) => {}
        (false, true) => bail!("{}{help}", horntype_diagnostics::harmless(&error.message)),
        (false, false) => bail!("stopped without an answer"),
    }
    Ok(Verdict::Faulty)
}

fn answer(command: &Command) -> anyhow::Result<Verdict> {
    let question = match command {
        Command::Run { question, .. } | Command::Residual { question, .. } | Command::Solve { question, .. } => {
            question
        }
        Command::Stage { rules } => {
            output::print(&load(rules)?.stage())?;
            return Ok(Verdict::Clean);
        }
    };
    let rules = load(&question.rules)?;
    // Freeing a large goal would take a tenth of the run.
    let goal = std::mem::ManuallyDrop::new(question.goal(&rules)?);
    let query = rules.query(&goal).max_steps(question.limits.max_steps).max_memory(question.limits.max_bytes());
    let to_standard_error = |text: &str| eprint!("{text}");
    match *command {
        Command::Run { all, occurs_check, derivation, .. } => {
            let query = if occurs_check { query.occurs_check() } else { query };
            run_directly(if derivation { query.derivation() } else { query }, all)
        }
        Command::Residual { format, .. } => residual(query.output(&to_standard_error), format),
        Command::Solve { derivation, all_conflicts, .. } => {
            let query = if all_conflicts { query.all_conflicts() } else { query };
            solution(&if derivation { query.derivation() } else { query }.output(&to_standard_error).solve()?)
        }
        Command::Stage { .. } => Ok(Verdict::Clean),
    }
}

/// Reads a file, or standard input for `-`.
pub fn read_input(path: &Path) -> anyhow::Result<Arc<Source>> {
    if path != Path::new("-") {
        return output::read_source(path);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(Arc::new(Source::new("<stdin>", decode(bytes).context("cannot read standard input")?)))
}

fn load(path: &Path) -> anyhow::Result<Rules> {
    let owned = |source: Arc<Source>| Source::new(source.path(), source.text());
    let mut include = |includer: &Source, name: &str| {
        let named = includer.path().with_file_name(name);
        let is_prolog = named.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known));
        let path = if is_prolog { named } else { includer.path().with_file_name(format!("{name}.pl")) };
        if !path.is_file() {
            return Err(format!("there is no file {}", path.display()));
        }
        output::read_source(&path).map(owned).map_err(|error| format!("{error:#}"))
    };
    let rules = Rules::load(owned(output::read_source(path)?), &mut include)?;
    output::remark(&rules.warnings())?;
    Ok(rules)
}

impl Question {
    fn goal(&self, rules: &Rules) -> anyhow::Result<Goal> {
        let goal = match &self.goal_file {
            Some(path) => rules.read_goal(read_input(path)?)?,
            None => rules.goal(self.goal.as_deref().context("no goal was given")?)?,
        };
        let sources: Vec<_> = self.source.iter().map(|path| output::read_source(path)).collect::<Result<_, _>>()?;
        Ok(if sources.is_empty() { goal } else { goal.with_sources(sources) })
    }
}

fn run_directly(query: Query, all: bool) -> anyhow::Result<Verdict> {
    let (is_mid_line, mut printed, mut count) = (Cell::new(false), Ok(()), 0);
    let write = |text: &str| {
        is_mid_line.set(text.chars().next_back().map_or(is_mid_line.get(), |last| last != '\n'));
        // A closed pipe shows when the answer is printed.
        _ = output::print(text);
    };
    let outcome = query.output(&write).run_all(|answer| {
        let gap = if is_mid_line.take() || count > 0 { "\n" } else { "" };
        (printed, count) = (output::print(&format!("{gap}{answer}")), count + 1);
        if all && printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    printed?;
    refusal(&outcome.conflicts)
}

fn residual(query: Query, format: Format) -> anyhow::Result<Verdict> {
    let text = match format {
        Format::Prolog => query.export(Export::Prolog)?,
        Format::Dimacs => query.export(Export::Dimacs)?,
        Format::Datalog => query.export(Export::Datalog)?,
        Format::Count => Ok(format!("{}\n", query.count()?.constraints)),
    };
    match text {
        Ok(text) => Ok(output::print(&text).map(|()| Verdict::Clean)?),
        Err(conflict) => refusal(&[conflict]),
    }
}

fn solution(outcome: &Outcome) -> anyhow::Result<Verdict> {
    let solvers: Vec<String> = outcome.solvers.iter().map(ToString::to_string).collect();
    match outcome.statistics.constraints {
        0 if outcome.answer.is_some() => eprintln!("no constraints: nothing was delayed"),
        0 => {}
        1 => eprintln!("1 constraint, solver: {}", solvers.join(", ")),
        count => eprintln!("{count} constraints, solver: {}", solvers.join(", ")),
    }
    if let Some(answer) = outcome.answer.as_ref().filter(|_| outcome.conflicts.is_empty()) {
        output::print(&answer.to_string())?;
    }
    refusal(&outcome.conflicts)
}

fn refusal(conflicts: &[Conflict]) -> anyhow::Result<Verdict> {
    for conflict in conflicts {
        match conflict.diagnostic() {
            Some(diagnostic) => output::report(&[diagnostic])?,
            None => output::print(&format!("error: {conflict}"))?,
        }
    }
    Ok(if conflicts.is_empty() { Verdict::Clean } else { Verdict::Faulty })
}
