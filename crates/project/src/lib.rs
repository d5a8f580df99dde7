//! A project's settings, and the findings that they let through.
//!
//! The checker reports every rule. `horntype.toml`, comments in the source and a baseline decide what the user sees,
//! in the same way on the command line, in an editor and through the Rust API. Nothing here prints.

mod baseline;
mod config;
mod error;
mod levels;
mod paths;
mod project;
mod settings;
mod suppression;

pub use baseline::BASELINE;
pub use config::Config;
pub use error::{ConfigError, Error};
pub use levels::{Levels, known_rule};
pub use paths::{relative, shown};
pub use project::{Outcome, Project};
pub use settings::{Choice, Settings};
pub use suppression::suppress;
