//! `horntype lsp`.

use std::io::{self, BufReader, BufWriter, IsTerminal};

use horntype_lsp::{Ending, serve};

use super::Verdict;
use crate::output;
use crate::settings::Selection;

#[derive(clap::Args)]
pub struct Args {
    /// Some editors pass this. There is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    if io::stdin().is_terminal() {
        output::say("This command is for an editor to start, and now waits for its messages. Press Ctrl-C to stop.");
    }
    Ok(match serve(BufReader::new(io::stdin()), BufWriter::new(io::stdout()), args.selection.chosen())? {
        Ending::Orderly => Verdict::Clean,
        // The protocol asks for status 1.
        Ending::Abrupt => Verdict::Faulty,
    })
}
