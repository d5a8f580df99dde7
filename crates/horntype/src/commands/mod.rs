//! One module a subcommand, each with its `Args` and `run`.

/// How a command that ran to its end judges the user's program. Any `Err` is exit status 2.
pub enum Verdict {
    Clean,
    Faulty,
}

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> anyhow::Result<Verdict> {
        match self {}
    }
}
