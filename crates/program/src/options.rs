//! What the caller chooses, and why a load may be refused.

use std::io;
use std::path::{Path, PathBuf};

use crate::discover::excludes;
use crate::loader::entry_point;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Swi,
    /// GNU Prolog, Scryer and Trealla: `"text"` is a list of codes, and their built-ins exist.
    Iso,
}

#[derive(Clone, Debug)]
pub struct LoadOptions {
    /// Searched for `library(Name)`, before SWI-Prolog's own library.
    pub library_folders: Vec<PathBuf>,
    /// Each is a `file_search_path/2` fact.
    pub aliases: Vec<(String, PathBuf)>,
    /// Predicates that are called from outside, as `name/arity`, `name//arity` or `module:name/arity`.
    pub entry_points: Vec<String>,
    /// Patterns in the manner of `.gitignore`, for files not to check when a folder is given.
    pub excludes: Vec<String>,
    /// The folder to which `excludes` are relative. By default, the current one.
    pub root: Option<PathBuf>,
    /// The rest of the project: files and folders that are read with those asked for, but not checked.
    pub companions: Vec<PathBuf>,
    pub dialect: Dialect,
    /// Read an installed SWI-Prolog's library and packs for what the embedded catalogue lacks.
    pub use_installed: bool,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            library_folders: vec![],
            aliases: vec![],
            entry_points: vec![],
            excludes: vec![],
            root: None,
            companions: vec![],
            dialect: Dialect::Swi,
            use_installed: true,
        }
    }
}

impl LoadOptions {
    /// What every load would refuse.
    pub fn validate(&self) -> Result<(), LoadError> {
        self.entry_points.iter().try_for_each(|text| entry_point(text).map(drop))?;
        excludes(self).map(drop)
    }

    /// A test of whether a canonical path, or a folder above it, is among `excludes`.
    pub fn exclusion(&self) -> impl Fn(&Path) -> bool + use<> {
        let patterns = excludes(self).ok();
        move |path| {
            let patterns = patterns.as_ref().filter(|patterns| path.starts_with(patterns.path()));
            patterns.is_some_and(|patterns| patterns.matched_path_or_any_parents(path, path.is_dir()).is_ignore())
        }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum LoadError {
    #[error("cannot read {}: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },
    #[error("a term in {} passes the limit on nesting", .0.display())]
    TooDeep(PathBuf),
    #[error("the exclude pattern `{pattern}` is malformed: {reason}")]
    BadExclude { pattern: String, reason: String },
    #[error("the entry point `{0}` is not of the form `name/arity` or `module:name/arity`")]
    BadEntryPoint(String),
}

impl LoadError {
    pub(crate) fn unreadable(path: impl Into<PathBuf>, error: &io::Error) -> Self {
        Self::Unreadable { path: path.into(), reason: error.to_string() }
    }
}
