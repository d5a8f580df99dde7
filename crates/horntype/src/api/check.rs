//! Types for Prolog.

use std::path::{Path, PathBuf};

use horntype_diagnostics::Diagnostic;
use horntype_project::{Project, Settings};

use crate::{Error, Finding};

/// Checks files and folders as `horntype check` does, under their `horntype.toml`, comments and baseline.
///
/// The findings come in the order of files and positions.
///
/// # Errors
/// If a file, a `horntype.toml` or a baseline cannot be read. A fault in the program is a finding, not an error.
pub fn check(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Finding>, Error> {
    let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
    findings(Settings::default().projects(&paths).map_err(Error::new)?)
}

/// Checks `text` as if it were saved at `path`, which need not exist.
///
/// # Errors
/// As for [`check`].
pub fn check_text(path: impl AsRef<Path>, text: &str) -> Result<Vec<Finding>, Error> {
    let mut project = Settings::default().single_project(&[path.as_ref().to_owned()]).map_err(Error::new)?;
    project.loader.set_overlay(path, text);
    findings(vec![project])
}

fn findings(projects: Vec<Project>) -> Result<Vec<Finding>, Error> {
    let mut found = vec![];
    for mut project in projects {
        let outcome = project.check().map_err(Error::new)?;
        if let Some(error) = outcome.program.unreadable.first() {
            return Err(Error::new(error));
        }
        found.extend(outcome.diagnostics);
    }
    found.sort_by(Diagnostic::order);
    Ok(found.into_iter().map(Finding::new).collect())
}
