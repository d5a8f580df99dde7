//! `horntype check`.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::Context;
use horntype_check::{Totals, rules};
use horntype_diagnostics::{Diagnostic, RuleInfo, counted};
use horntype_project::{Config, Error, Outcome, Project, Settings};

use super::Verdict;
use crate::output::{self, Format};
use crate::progress::Progress;
use crate::settings::Selection;
use crate::watch::{Change, Watch};

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders, or `-` for standard input [default: the current folder]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Exit with status 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Check again whenever a file changes
    #[arg(long, short, conflicts_with_all = ["write_baseline", "stdin_filename"])]
    watch: bool,
    /// The file that standard input stands for
    #[arg(long, value_name = "FILE")]
    stdin_filename: Option<PathBuf>,
    /// Put all findings in the baseline, so that later checks show only new ones
    #[arg(long, conflicts_with = "no_baseline")]
    write_baseline: bool,
    /// Print no summary
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let settings = Settings { deny_warnings: args.deny_warnings, ..args.selection.chosen() };
    let (paths, piped) = inputs(args)?;
    if args.watch {
        anyhow::ensure!(piped.is_none(), "standard input cannot be watched");
        return watch(args, &settings, &paths);
    }
    let mut projects = settings.projects(&paths)?;
    if let Some((name, text)) = &piped {
        projects.iter_mut().for_each(|project| project.loader.set_overlay(name, text));
    }
    let mut run = Run::of(&mut projects, args.write_baseline)?;
    // Whoever closed the pipe has seen enough, but the exit status still counts.
    run.show(args).or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    let is_faulty = run.outcomes.iter().any(|outcome| outcome.is_faulty);
    let unreadable = run.unreadable.pop();
    run.unreadable.iter().for_each(|error| output::say(&format!("horntype: {error}")));
    // Freeing a large program takes time that the exit saves.
    std::mem::forget((projects, run));
    unreadable.map_or(Ok(if is_faulty { Verdict::Faulty } else { Verdict::Clean }), |error| Err(error.into()))
}

/// The name and the text of standard input.
type Piped = (PathBuf, String);

fn inputs(args: &Args) -> anyhow::Result<(Vec<PathBuf>, Option<Piped>)> {
    let mut paths: Vec<PathBuf> = args.paths.iter().filter(|path| *path != Path::new("-")).cloned().collect();
    if paths.len() == args.paths.len() && args.stdin_filename.is_none() {
        return Ok((if paths.is_empty() { vec![".".into()] } else { paths }, None));
    }
    let name = args.stdin_filename.clone().unwrap_or_else(|| "<stdin>".into());
    let read = || {
        let mut bytes = vec![];
        io::stdin().read_to_end(&mut bytes)?;
        anyhow::Ok(horntype_syntax::decode(bytes)?)
    };
    let text = read().context("cannot read standard input")?;
    paths.push(name.clone());
    Ok((paths, Some((name, text))))
}

fn watch(args: &Args, settings: &Settings, paths: &[PathBuf]) -> anyhow::Result<Verdict> {
    let (mut watch, mut projects) = (Watch::new()?, vec![]);
    if let Some(missing) = paths.iter().find(|path| !path.exists()) {
        anyhow::bail!("cannot watch {}: there is no such file or folder", missing.display());
    }
    loop {
        let configs = paths.iter().filter_map(|path| settings.config_file(path));
        paths.iter().cloned().chain(configs).try_for_each(|path| watch.add(&path))?;
        let mut check = || {
            if projects.is_empty() {
                projects = settings.projects(paths)?;
            }
            Run::of(&mut projects, false)
        };
        let run = check();
        if io::stdout().is_terminal() {
            output::clear_screen()?;
        }
        match run {
            Ok(mut run) => {
                for file in run.outcomes.iter().flat_map(|outcome| &outcome.program.files) {
                    watch.add(&file.path)?;
                }
                projects.iter().filter_map(Project::baseline_file).try_for_each(|file| watch.add(&file))?;
                run.show(args)?;
                run.unreadable.iter().for_each(|error| output::say(&format!("horntype: {error}")));
            }
            Err(error) => output::say(&format!("horntype: {error}")),
        }
        output::say("Watching for changes. Press Ctrl-C to stop.");
        if watch.wait()? == Change::Layout {
            projects.clear();
        }
    }
}

/// The results of all projects.
#[derive(Default)]
struct Run {
    outcomes: Vec<Outcome>,
    unreadable: Vec<Error>,
    written: Vec<PathBuf>,
}

impl Run {
    fn of(projects: &mut [Project], write_baseline: bool) -> Result<Self, Error> {
        let (mut run, progress) = (Self::default(), Progress::start());
        for project in projects {
            let Ok(program) = progress.load(project).map_err(|error| run.unreadable.push(error)) else { continue };
            run.unreadable.extend(program.unreadable.iter().cloned().map(Error::from));
            if write_baseline {
                let (file, outcome) = project.write_baseline(program)?;
                run.written.push(file);
                run.outcomes.push(outcome);
            } else {
                run.outcomes.push(project.check_loaded(program)?);
            }
        }
        Ok(run)
    }

    fn show(&mut self, args: &Args) -> io::Result<()> {
        if self.outcomes.is_empty() {
            return Ok(());
        }
        let (mut found, mut totals) = (vec![], Totals::default());
        for outcome in &mut self.outcomes {
            found.append(&mut outcome.diagnostics);
            totals.files += outcome.totals.files;
            totals.predicates += outcome.totals.predicates;
            totals.given_up += outcome.totals.given_up;
        }
        if self.outcomes.len() > 1 {
            found.sort_by(Diagnostic::order);
        }
        let rules: Vec<_> = rules().iter().map(|rule| RuleInfo { name: rule.name, summary: rule.summary }).collect();
        output::print(&args.format.render(&found, &totals, &rules))?;
        if !args.quiet && matches!(args.format, Format::Human | Format::Concise) {
            output::say(&self.summary(&found, totals.files));
        }
        Ok(())
    }

    fn summary(&self, found: &[Diagnostic], files: usize) -> String {
        let known: usize = self.outcomes.iter().map(|outcome| outcome.known.len()).sum();
        let mended: usize = self.outcomes.iter().map(|outcome| outcome.mended).sum();
        if !self.written.is_empty() {
            let mut names: Vec<String> = self.written.iter().map(|file| file.display().to_string()).collect();
            names.dedup();
            return format!("Wrote {} to {}.", counted(known, "finding"), names.join(", "));
        }
        if files == 0 {
            return format!(
                "Found no Prolog files. Hidden ones and those that .gitignore or {} excludes do not count.",
                Config::FILE_NAME
            );
        }
        let mut summary = format!("Found {} in {}.", output::tally(found), counted(files, "file"));
        if known > 0 {
            summary += &format!(" The baseline hides {}.", counted(known, "finding"));
        }
        if mended > 0 {
            summary += &format!(" `--write-baseline` would drop {} from it.", counted(mended, "mended finding"));
        }
        summary
    }
}
