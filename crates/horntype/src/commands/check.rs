//! `horntype check`.

use std::path::PathBuf;

use horntype_check::{Checker, rule, rules};
use horntype_diagnostics::{RuleInfo, Severity};
use horntype_program::{LoadOptions, Loader};

use super::Verdict;
use crate::output::{self, Format};

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders
    #[arg(default_value = ".")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also run the rules that are off by default
    #[arg(long)]
    all_rules: bool,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let mut loader = Loader::new(LoadOptions::default());
    let program = loader.load(&args.paths)?;
    let mut checker = Checker::default();
    let mut report = checker.check(&program);
    report
        .diagnostics
        .retain(|found| args.all_rules || rule(found.rule).is_none_or(|rule| rule.default_level.is_some()));
    let rules: Vec<_> = rules().iter().map(|rule| RuleInfo { name: rule.name, summary: rule.summary }).collect();
    output::print(&args.format.render(&report.diagnostics, &report.totals, &rules))?;
    if let Some(error) = program.unreadable.first() {
        anyhow::bail!("{error}");
    }
    let is_faulty = report.diagnostics.iter().any(|found| found.severity == Severity::Error);
    // Freeing a large program takes time that the exit saves.
    std::mem::forget((loader, program, checker));
    Ok(if is_faulty { Verdict::Faulty } else { Verdict::Clean })
}
