//! `horntype dump`.

use std::path::PathBuf;

use horntype_diagnostics::Diagnostic;
use horntype_program::{LoadError, Terms};
use horntype_syntax::{SyntaxError, canonical};

use super::Verdict;
use crate::output;
use crate::settings::Settings;

#[derive(clap::Args)]
pub struct Args {
    /// A Prolog file
    file: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let Terms { source, terms } =
        args.settings.project(std::slice::from_ref(&args.file))?.loader.read_terms(&args.file)?;
    let is_past_limit = terms.iter().any(|term| term.as_ref().is_err_and(SyntaxError::is_limit));
    let (mut text, mut errors) = (String::new(), vec![]);
    for term in terms {
        match term {
            Ok(read) => {
                text += &canonical(&read.term);
                // A full stop straight after a symbol would be part of its name.
                text += if text.ends_with(|last: char| last.is_alphanumeric() || ")]}'\"_".contains(last)) {
                    ".\n"
                } else {
                    " .\n"
                };
            }
            Err(error) => errors.push(Diagnostic::syntax(&source, &error)),
        }
    }
    output::print(&text)?;
    output::remark(&errors)?;
    anyhow::ensure!(!is_past_limit, LoadError::TooDeep(args.file.clone()));
    Ok(if errors.is_empty() { Verdict::Clean } else { Verdict::Faulty })
}
