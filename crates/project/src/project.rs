//! One project, checked again and again at the cost of what changed.

use std::path::{Path, PathBuf};

use horntype_check::{Checker, Totals};
use horntype_diagnostics::{Diagnostic, Severity};
use horntype_program::{LoadOptions, Loader, Program, canonical};

use crate::baseline::{BASELINE, Baseline};
use crate::paths::find_upward;
use crate::suppression::Suppressions;
use crate::{Choice, Config, Error, shown};

pub struct Project {
    config: Config,
    /// The files and folders to check. They may change between checks.
    pub paths: Vec<PathBuf>,
    pub loader: Loader,
    pub checker: Checker,
    suppressions: Suppressions,
}

/// What one check found.
#[derive(Default)]
pub struct Outcome {
    pub program: Program,
    /// What the user is to see, in the order of files and positions.
    pub diagnostics: Vec<Diagnostic>,
    /// What the baseline holds back.
    pub known: Vec<Diagnostic>,
    /// How many of the baseline's findings in the checked files are gone.
    pub mended: usize,
    pub totals: Totals,
    /// There is an error, or a warning where those are denied.
    pub is_faulty: bool,
}

impl Project {
    pub(crate) fn new(config: Config, paths: Vec<PathBuf>) -> Self {
        let asked: Vec<_> = paths.iter().filter(|_| !config.paths.is_empty()).map(|path| canonical(path)).collect();
        let is_own = |path: &Path| config.root().is_some_and(|root| path.starts_with(root));
        let is_missing = |own: &&PathBuf| !asked.iter().any(|path| own.starts_with(path));
        let companions = match asked.iter().any(|path| is_own(path)) {
            true => config.paths.iter().filter(is_missing).map(|own| shown(own)).collect(),
            false => vec![],
        };
        let loader = Loader::new(LoadOptions { companions, ..config.load.clone() });
        Self { config, paths, loader, checker: Checker::default(), suppressions: Suppressions::default() }
    }

    /// A project under no `horntype.toml`.
    pub fn unconfigured(paths: Vec<PathBuf>) -> Self {
        Self::new(Config::default(), paths)
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn load(&mut self) -> Result<Program, Error> {
        Ok(self.loader.load(&self.paths)?)
    }

    pub fn check(&mut self) -> Result<Outcome, Error> {
        let program = self.load()?;
        self.check_loaded(program)
    }

    /// `program` must be the last that was loaded.
    pub fn check_loaded(&mut self, program: Program) -> Result<Outcome, Error> {
        let mut outcome = self.findings(program);
        self.apply_baseline(&mut outcome)?;
        let least = if self.config.deny_warnings { Severity::Warning } else { Severity::Error };
        outcome.is_faulty = outcome.diagnostics.iter().any(|found| found.severity >= least);
        Ok(outcome)
    }

    /// Moves the findings that the baseline holds to `known`.
    pub fn apply_baseline(&self, outcome: &mut Outcome) -> Result<(), Error> {
        self.baseline_file().map_or(Ok(()), |file| Baseline::read(&file).map(|baseline| baseline.hold_back(outcome)))
    }

    /// Makes the baseline hold the checked files' findings, which become `known`. It keeps those of other files.
    pub fn write_baseline(&mut self, program: Program) -> Result<(PathBuf, Outcome), Error> {
        let usual = || self.config.root().unwrap_or(Path::new(".")).join(BASELINE);
        let file = canonical(&self.baseline_file().unwrap_or_else(usual));
        let mut baseline = if file.exists() { Baseline::read(&file)? } else { Baseline::empty(&file) };
        let mut outcome = self.findings(program);
        baseline.record(&outcome)?;
        outcome.known = std::mem::take(&mut outcome.diagnostics);
        Ok((shown(&file), outcome))
    }

    /// The baseline in force. One that was asked for by name may not exist.
    pub fn baseline_file(&self) -> Option<PathBuf> {
        let near = |path: &Path| find_upward(path, BASELINE);
        match (&self.config.baseline, self.config.root()) {
            (Choice::None, _) => None,
            (Choice::File(file), _) => Some(file.clone()),
            (Choice::Nearest, Some(root)) => Some(root.join(BASELINE)).filter(|file| file.is_file()),
            (Choice::Nearest, None) => near(self.paths.first()?).or_else(|| near(Path::new("."))),
        }
    }

    /// What comments and levels let through, before the baseline. `program` must be the last that was loaded.
    pub fn findings(&mut self, program: Program) -> Outcome {
        let report = self.checker.check(&program);
        let mut diagnostics = report.diagnostics;
        // Before the levels, so that a comment for a rule that is off does not count as unused.
        self.suppressions.apply(&program, &mut diagnostics);
        diagnostics.retain_mut(|found| self.config.levels.apply(found));
        Outcome { program, diagnostics, totals: report.totals, ..Outcome::default() }
    }
}
