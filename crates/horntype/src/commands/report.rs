//! `horntype report`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use horntype_diagnostics::counted;
use horntype_program::{canonical, has_prolog_extension};
use horntype_report::Report;

use super::Verdict;
use crate::output;
use crate::progress::Progress;
use crate::settings::Selection;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders
    #[arg(default_value = ".")]
    paths: Vec<PathBuf>,
    /// The page to write, or `-` for standard output
    #[arg(long, short, value_name = "FILE", default_value = "horntype-report.html")]
    output: PathBuf,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let page = args.output.display();
    anyhow::ensure!(!has_prolog_extension(&args.output), "{page} would be overwritten; `--output` names the HTML page");
    let title = canonical(if let [only] = &args.paths[..] { only } else { Path::new(".") });
    let mut report = Report::new(title.file_name().unwrap_or(title.as_os_str()).to_string_lossy());
    let (progress, mut outcomes) = (Progress::start(), vec![]);
    for mut project in args.selection.chosen().projects(&args.paths)? {
        let program = progress.load(&mut project)?;
        let outcome = project.check_loaded(program)?;
        progress.stage("Writing the report");
        report.add(&outcome, &project.checker);
        outcomes.push(outcome);
    }
    let html = report.html();
    drop(progress);
    if args.output == Path::new("-") {
        output::print(&html)?;
    } else {
        std::fs::write(&args.output, html).with_context(|| format!("cannot write {page}"))?;
        let files = outcomes.iter().map(|outcome| outcome.totals.files).sum();
        let findings = outcomes.iter().map(|outcome| outcome.diagnostics.len()).sum();
        output::say(&format!("Wrote {page}, with {} in {}.", counted(findings, "finding"), counted(files, "file")));
    }
    let unreadable: Vec<_> = outcomes.iter().flat_map(|it| &it.program.unreadable).map(ToString::to_string).collect();
    anyhow::ensure!(unreadable.is_empty(), unreadable.join("\nhorntype: "));
    Ok(if outcomes.iter().any(|outcome| outcome.is_faulty) { Verdict::Faulty } else { Verdict::Clean })
}
