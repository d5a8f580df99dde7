//! `horntype annotate`.

use std::path::PathBuf;

use horntype_annotate::{Annotation, Options, annotate};

use super::Verdict;
use crate::output;
use crate::settings::Settings;
use crate::typed::TypedProgram;

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
    /// The kind of call: a goal with a type for each argument, such as `reverse(list(atom), any)`
    #[arg(long, value_name = "GOAL")]
    entry: String,
    /// A file of `:- type` declarations, beside those in the program. May be repeated
    #[arg(long, value_name = "FILE")]
    types: Vec<PathBuf>,
    /// One typing at each point, and no `or` or `and`
    #[arg(long)]
    simple: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Past this many typings at a point, the closest are merged
    #[arg(long, value_name = "N", default_value_t = Options::default().most_typings as u8,
          value_parser = clap::value_parser!(u8).range(1..=64), conflicts_with = "simple")]
    max_typings: u8,
    /// How much deeper than at first the types in a clause may get
    #[arg(long, value_name = "N", default_value_t = Options::default().extra_depth as u8,
          value_parser = clap::value_parser!(u8).range(0..=8))]
    extra_depth: u8,
    /// Print the numbers of program points and emptiness checks, and the time, on standard error
    #[arg(long)]
    stats: bool,
    /// Repeat each emptiness check instead of remembering its answer, to measure what that saves
    #[arg(long, requires = "stats")]
    no_tabling: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// The source, with the typings as comments
    #[default]
    Text,
    Json,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let typed = TypedProgram::load(&args.settings, std::slice::from_ref(&args.file), &args.types)?;
    let entry = typed.goal("--entry", &args.entry)?;
    let options = Options {
        simple: args.simple,
        most_typings: args.max_typings.into(),
        extra_depth: args.extra_depth.into(),
        tabling: !args.no_tabling,
        compare: args.stats && !args.simple,
    };
    let found = annotate(&typed.program, &typed.declared, entry.predicate, &entry.args, options)
        .map_err(|error| entry.refuse(error.span, &error.message))?;
    output::print(&match args.format {
        Format::Text => found.text(),
        Format::Json => found.json(),
    })?;
    if found.calls_unknown_goals {
        eprintln!("note: a goal is only known at run time; it is taken to call the predicates that are named as data");
    }
    if found.is_out_of_budget {
        eprintln!("note: the analysis ran out of budget, so some types are wider than they need be");
    }
    if args.stats {
        print_statistics(&found);
    }
    typed.finish(!found.exit.is_empty())
}

fn print_statistics(found: &Annotation) {
    let statistics = &found.statistics;
    eprintln!("program points: {}", found.points.len());
    eprintln!("reached: {}", found.points.iter().filter(|point| !point.typings.is_empty()).count());
    if let Some(count) = statistics.sharper_points {
        eprintln!("sharper than --simple: {count}");
    }
    eprintln!("emptiness checks: {}\ndistinct checks: {}", statistics.checks, statistics.distinct_checks);
    eprintln!("time in checks: {:.3} ms", statistics.check_time.as_secs_f64() * 1000.0);
    eprintln!("time: {:.3} ms", statistics.time.as_secs_f64() * 1000.0);
}
