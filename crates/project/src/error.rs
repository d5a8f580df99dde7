//! Why a project cannot be checked.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use horntype_program::LoadError;
use horntype_syntax::{Source, Span};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error("cannot use the baseline {}: {reason}", path.display())]
    Baseline { path: PathBuf, reason: String },
}

/// A fault at one place of a `horntype.toml`.
#[derive(Clone, Debug, thiserror::Error)]
pub struct ConfigError {
    pub source_file: Arc<Source>,
    pub span: Span,
    pub message: String,
}

impl fmt::Display for ConfigError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = self.source_file.position(self.span.start);
        write!(out, "{}:{}:{}: {}", self.source_file.path().display(), at.line, at.column, self.message)
    }
}
