//! What all commands share: reading a file, choosing a format, and printing.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use anstream::{AutoStream, ColorChoice};
use anyhow::Context;
use horntype_diagnostics::{self as diagnostics, Diagnostic, RuleInfo, Severity, counted};
use horntype_syntax::{Source, decode};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// With excerpts of the source
    #[default]
    Human,
    /// One line for each finding
    Concise,
    /// For scripts
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

impl Format {
    /// The text for standard output. Only JSON uses `summary`, and only SARIF `rules`.
    pub fn render(self, found: &[Diagnostic], summary: &impl serde::Serialize, rules: &[RuleInfo<'_>]) -> String {
        match self {
            Self::Human => diagnostics::human(found, use_colour()),
            Self::Concise => diagnostics::concise(found),
            Self::Json => diagnostics::json(found, summary),
            Self::Sarif => diagnostics::sarif(found, rules),
            Self::Github => diagnostics::github(found),
        }
    }
}

/// Whether standard output is a terminal that wants colour. `NO_COLOR` and `CLICOLOR_FORCE` override that.
pub fn use_colour() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

/// Writes to standard output.
pub fn print(text: &str) -> io::Result<()> {
    let choice = if use_colour() { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
    let mut out = AutoStream::new(io::stdout().lock(), choice);
    out.write_all(text.as_bytes())?;
    out.flush()
}

/// Wipes the terminal and what has scrolled out of it.
pub fn clear_screen() -> io::Result<()> {
    let mut out = AutoStream::always(io::stdout().lock());
    out.write_all(b"\x1b[2J\x1b[3J\x1b[H")?;
    out.flush()
}

/// Shows findings that are the command's result, on standard output.
pub fn report(found: &[Diagnostic]) -> io::Result<()> {
    print(&diagnostics::human(found, use_colour()))
}

/// Shows findings that are beside the command's result, on standard error.
pub fn remark(found: &[Diagnostic]) -> io::Result<()> {
    anstream::stderr().lock().write_all(diagnostics::human(found, true).as_bytes())
}

/// Writes a line to standard error. If nobody reads that, there is nobody to tell.
pub fn say(line: &str) {
    _ = writeln!(io::stderr(), "{}", diagnostics::harmless(line));
}

/// As in "1 error and 2 warnings" and "no faults".
pub fn tally(found: &[Diagnostic]) -> String {
    let count = |severity| found.iter().filter(|found| found.severity == severity).count();
    let counts = [Severity::Error, Severity::Warning].into_iter().filter(|&severity| count(severity) > 0);
    let counts: Vec<String> = counts.map(|severity| counted(count(severity), severity.name())).collect();
    if counts.is_empty() { "no faults".into() } else { counts.join(" and ") }
}

/// Reads a file in whichever encoding it was saved.
pub fn read_source(path: &Path) -> anyhow::Result<Arc<Source>> {
    let read = || anyhow::Ok(decode(std::fs::read(path)?)?);
    let text = read().with_context(|| format!("cannot read {}", path.display()))?;
    Ok(Arc::new(Source::new(path, text)))
}
