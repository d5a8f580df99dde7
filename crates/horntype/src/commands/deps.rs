//! `horntype deps`.

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Instant;

use horntype_deps::{AbstractProgram, Dependencies, Domain, DomainKind, Error};
use horntype_program::{PredId, Program};

use super::Verdict;
use super::infer::Indicator;
use crate::output;
use crate::settings::Settings;
use crate::typed::TypedProgram;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// What is tracked of each argument
    #[arg(long, value_enum, default_value_t)]
    domain: Tracked,
    /// A file of `:- type` declarations, beside those in the program. May be repeated
    #[arg(long, value_name = "FILE")]
    types: Vec<PathBuf>,
    /// List the answers of a goal whose arguments are abstract values or variables
    #[arg(long, value_name = "GOAL")]
    query: Option<String>,
    /// Only this predicate: `name/2`, `name//0` or `module:name/2`. May be repeated
    #[arg(long = "pred", value_name = "NAME/ARITY", value_parser = Indicator::parse, conflicts_with = "query")]
    predicates: Vec<Indicator>,
    /// How many levels of a polymorphic type are told apart
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=8))]
    depth: u8,
    #[arg(long, value_enum, default_value_t)]
    semantics: Semantics,
    /// Print the abstract program instead of its meaning
    #[arg(long)]
    abstract_program: bool,
    /// Print the size of the result and the time it took, on standard error
    #[arg(long, conflicts_with = "abstract_program")]
    stats: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Tracked {
    /// Whether it is ground
    #[default]
    Ground,
    /// Its type, such as `list`
    Mono,
    /// Its type with parameters, such as `list(integer)`
    Poly,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Semantics {
    /// A few clauses that call lub/3 and neq/2; for groundness, a formula
    #[default]
    Open,
    /// Every fact of the minimal model
    Plain,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let typed = TypedProgram::load(&args.settings, &args.paths, &args.types)?;
    let program = &typed.program;
    let query = args.query.as_ref().map(|text| typed.goal("--query", text)).transpose()?;
    let wanted = match &query {
        Some(goal) => vec![goal.predicate],
        None => Indicator::select(&args.predicates, program, &typed.predicates())?,
    };
    let start = Instant::now();
    let kind = match args.domain {
        Tracked::Ground => DomainKind::Ground,
        Tracked::Mono => DomainKind::Mono,
        Tracked::Poly => DomainKind::Poly { depth: args.depth.into() },
    };
    let domain = Domain::new(kind, &typed.declared)?;
    let compiled = AbstractProgram::new(program, &domain, &wanted);
    if args.abstract_program {
        output::print(&compiled.listing())?;
        return typed.finish(true);
    }
    let found = compiled.evaluate(match args.semantics {
        Semantics::Open => horntype_deps::Semantics::Open,
        Semantics::Plain => horntype_deps::Semantics::Plain,
    })?;
    let milliseconds = start.elapsed().as_secs_f64() * 1000.0;
    let text = match &query {
        Some(goal) => match found.query(goal.predicate, &goal.args) {
            Err(error @ Error::UnknownType { span, .. }) => return Err(goal.refuse(span, &error.to_string())),
            answers => answers?.into_iter().map(|fact| fact + "\n").collect(),
        },
        None => described(program, &found, &wanted, kind != DomainKind::Ground),
    };
    output::print(&text)?;
    let has_solution = query.is_none() || !text.is_empty();
    if !has_solution {
        eprintln!("no answer: such a call cannot succeed");
    }
    if args.stats {
        let size: usize = wanted.iter().map(|&id| found.size(id)).sum();
        let given_up = wanted.iter().filter(|&&id| found.is_given_up(id)).count();
        eprintln!("predicates: {}\nout of budget: {given_up}\nsize: {size}", wanted.len());
        eprintln!("time: {milliseconds:.3} ms");
    }
    typed.finish(has_solution)
}

/// With a heading for each file, if there are several.
fn described(program: &Program, found: &Dependencies, wanted: &[PredId], is_spaced: bool) -> String {
    let files: Vec<_> = wanted.chunk_by(|&a, &b| program[a].clauses[0].file == program[b].clauses[0].file).collect();
    let mut text = String::new();
    for predicates in &files {
        if let Some(file) = program[predicates[0]].clauses[0].file.filter(|_| files.len() > 1) {
            let path = program[file].source.path().display().to_string();
            _ = writeln!(text, "{}% {}", if text.is_empty() { "" } else { "\n" }, path.escape_debug());
        }
        let each: Vec<String> = predicates.iter().map(|&id| found.describe(id)).collect();
        text += &each.join(if is_spaced { "\n" } else { "" });
    }
    text
}
