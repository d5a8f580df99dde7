//! `horntype java`.

use std::collections::HashSet;
use std::fmt::Write;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use horntype_diagnostics::{Diagnostic, Severity, counted, harmless};
use horntype_java::{Analysis, Assumption, Error, Inferred, LIMIT, Options, Program, Report, bundled_rules};
use horntype_rules::ErrorKind;
use horntype_syntax::Source;
use serde_json::json;

use super::Verdict;
use crate::output::{self, Format};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    job: Job,
}

#[derive(clap::Subcommand)]
enum Job {
    /// Print the sources as Prolog facts, with names resolved
    Terms {
        /// Java files, or folders to search for them
        #[arg(required = true)]
        paths: Vec<PathBuf>,
    },
    /// Infer the signs of numbers; warn of division by zero and of negative sizes and indices
    Signs {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        arithmetic: Arithmetic,
    },
    /// Check and infer which lock guards each field
    Races {
        #[command(flatten)]
        run: Run,
    },
    /// Run an analysis of your own
    Run {
        /// A rule file that defines analyse/1 and report/2
        rules: PathBuf,
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        arithmetic: Arithmetic,
    },
}

#[derive(clap::Args)]
struct Arithmetic {
    /// Allow for integer arithmetic that overflows and wraps around
    #[arg(long)]
    overflow: bool,
}

#[derive(clap::Args)]
#[group(skip)]
struct Run {
    /// Java files, or folders to search for them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Assume that no other code calls, extends or writes to what is public
    #[arg(long)]
    whole_program: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Print the findings only, and not what was inferred
    #[arg(long, short)]
    quiet: bool,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Run the rules as plain Prolog, without partial evaluation (slow)
    #[arg(long)]
    direct: bool,
    /// Give up after this many steps [default: grows with the sources]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let bundled =
        |name| Analysis::load(bundled_rules(name).context("no such analysis")?, &mut |_, _| None).map_err(explain);
    let (run, analysis) = match &args.job {
        Job::Terms { paths } => {
            let Input { program, unreadable, .. } = read(paths)?;
            output::print(&program.to_prolog())?;
            output::remark(&[&program.refused[..], &program.ignored_annotations].concat())?;
            return verdict(&program, unreadable, !program.refused.is_empty());
        }
        Job::Signs { run, .. } => (run, bundled("signs")?),
        Job::Races { run } => (run, bundled("races")?),
        Job::Run { rules, run, .. } => {
            let source = Arc::into_inner(output::read_source(rules)?).context("the rule file is in use")?;
            (run, Analysis::load(source, &mut included).map_err(explain)?)
        }
    };
    let Input { mut program, files, unreadable } = read(&run.paths)?;
    if run.whole_program {
        program.assume(Assumption::WholeProgram);
    }
    if let Job::Signs { arithmetic, .. } | Job::Run { arithmetic, .. } = &args.job
        && arithmetic.overflow
    {
        program.assume(Assumption::Overflow);
    }
    let report = match analysis.run(&program, Options { direct: run.direct, max_steps: run.max_steps }) {
        // Where the bundled rules stood at that moment would tell the user nothing.
        Err(Error::Rules(error)) if error.kind == ErrorKind::Limit && !matches!(args.job, Job::Run { .. }) => {
            let advice = if run.direct { "leave out --direct" } else { "analyse fewer files at a time" };
            bail!("the analysis passed its limit on steps or memory: {advice}, or raise --max-steps")
        }
        result => result.map_err(explain)?,
    };
    let ignored = if matches!(args.job, Job::Signs { .. }) { &[] } else { &program.ignored_annotations[..] };
    let found = [&program.refused, ignored, &report.findings].concat();
    // Whoever closed the pipe has seen enough, but the exit status still counts.
    match output::print(&render(run, &report, &found, files)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => return Err(error.into()),
        _ => {}
    }
    if !run.quiet && matches!(run.format, Format::Human | Format::Concise) {
        output::say(&format!("Found {} in {}.", output::tally(&found), counted(files, "file")));
    }
    let least = if run.deny_warnings { Severity::Warning } else { Severity::Error };
    verdict(&program, unreadable, found.iter().any(|finding| finding.severity >= least))
}

fn verdict(program: &Program, unreadable: usize, is_faulty: bool) -> anyhow::Result<Verdict> {
    match unreadable + program.refused.iter().filter(|error| error.rule == LIMIT).count() {
        0 => Ok(if is_faulty { Verdict::Faulty } else { Verdict::Clean }),
        files => bail!("left out {}", counted(files, "file")),
    }
}

fn included(includer: &Source, name: &str) -> Option<Source> {
    let folder = includer.path().parent()?;
    let path = [folder.join(format!("{name}.pl")), folder.join(name)]
        .into_iter()
        .find(|path| path.is_file() && path != includer.path())?;
    Arc::into_inner(output::read_source(&path).ok()?)
}

/// Shows the places in the rules that an error has.
fn explain(error: Error) -> anyhow::Error {
    let places: Vec<Diagnostic> = match &error {
        Error::Rules(first) => {
            std::iter::once(&**first).chain(&first.further).filter_map(|error| error.diagnostic()).collect()
        }
        Error::NoSolution(_, reasons) => reasons.clone(),
        Error::BadItem(_) => Vec::new(),
    };
    match (output::remark(&places), &error) {
        (Ok(()), Error::Rules(_)) if !places.is_empty() => anyhow::anyhow!("the analysis did not run to its end"),
        _ => error.into(),
    }
}

struct Input {
    program: Program,
    files: usize,
    unreadable: usize,
}

fn read(paths: &[PathBuf]) -> anyhow::Result<Input> {
    let (mut sources, mut errors, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for path in paths.iter().flat_map(|path| java_files(path)) {
        if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            match output::read_source(&path) {
                Ok(source) => sources.push(source),
                Err(error) => errors.push((path, error)),
            }
        }
    }
    if sources.is_empty() {
        return Err(errors
            .into_iter()
            .next()
            .map_or_else(|| anyhow::anyhow!("found no Java file"), |(_, error)| error));
    }
    let mut program = Program::read(&sources);
    for (path, error) in &errors {
        output::say(&format!("horntype: {error:#}"));
        program.note_unreadable(path);
    }
    Ok(Input { program, files: sources.len(), unreadable: errors.len() })
}

/// The file itself, or those under the folder that are not hidden or ignored by Git.
fn java_files(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let walk = ignore::WalkBuilder::new(path).follow_links(true).require_git(false).sort_by_file_name(Ord::cmp).build();
    let found = walk.flatten().map(ignore::DirEntry::into_path);
    let java = found.filter(|file| file.extension().is_some_and(|extension| extension == "java") && file.is_file());
    java.map(|file| file.strip_prefix(".").map_or_else(|_| file.clone(), Path::to_owned)).collect()
}

fn render(run: &Run, report: &Report, found: &[Diagnostic], files: usize) -> String {
    let inferred = if run.quiet { &[] } else { &report.inferred[..] };
    let as_json = |Inferred { source, span, member, part, value }: &Inferred| {
        let (file, position) = (source.path().to_string_lossy(), source.position(span.start));
        json!({"member": member, "part": part, "value": value, "file": file, "line": position.line, "column": position.column})
    };
    let summary = json!({
        "files": files,
        "steps": report.statistics.steps,
        "constraints": report.statistics.constraints,
        "solvers": report.statistics.solvers,
        "inferred": inferred.iter().filter(|_| run.format == Format::Json).map(as_json).collect::<Vec<_>>(),
    });
    let mut text = String::new();
    for Inferred { member, part, value, .. } in inferred.iter().filter(|_| run.format == Format::Human) {
        let part = part.as_ref().map_or_else(String::new, |part| format!(" {part}"));
        _ = writeln!(text, "{}", harmless(&format!("{member}{part}: {value}")));
    }
    if !text.is_empty() && !found.is_empty() {
        text.push('\n');
    }
    text + &run.format.render(found, &summary, &report.rules)
}
