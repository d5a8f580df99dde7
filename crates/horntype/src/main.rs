//! The `horntype` command: the only layer that prints.

mod commands;
mod examples;
mod output;
mod progress;
mod settings;
mod typed;
mod watch;

use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, FromArgMatches};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A type checker for Prolog that needs no annotations, and type inference from typing rules.
#[derive(clap::Parser)]
#[command(name = "horntype", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// When to use colour. `auto` goes by the terminal, NO_COLOR and CLICOLOR_FORCE
    #[arg(long, alias = "colour", global = true, value_name = "WHEN", default_value_t, display_order = 1000)]
    color: ColorChoice,
}

/// The commands, with their examples.
fn interface() -> clap::Command {
    examples::add_to(Cli::command())
}

fn main() -> ExitCode {
    let cli = Cli::from_arg_matches(&interface().get_matches()).unwrap_or_else(|error| error.exit());
    match cli.color {
        ColorChoice::Auto => {}
        ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
    }
    match cli.command.run() {
        Ok(commands::Verdict::Clean) => ExitCode::SUCCESS,
        Ok(commands::Verdict::Faulty) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::say(&format!("horntype: {error:#}"));
            ExitCode::from(2)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}
