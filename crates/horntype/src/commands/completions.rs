//! `horntype completions`.

use super::Verdict;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    // Into memory first, because the generator panics on a closed pipe.
    let mut script = vec![];
    clap_complete::generate(args.shell, &mut crate::interface(), "horntype", &mut script);
    output::print(&String::from_utf8(script)?)?;
    Ok(Verdict::Clean)
}
