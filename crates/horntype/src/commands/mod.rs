//! One module a subcommand, each with its `Args` and `run`.

mod annotate;
mod check;
mod completions;
mod deps;
mod dump;
mod explain;
mod infer;
mod java;
mod languages;
mod lsp;
mod report;
mod rules;

/// How a command that ran to its end judges the user's program. Any `Err` is exit status 2.
pub enum Verdict {
    Clean,
    Faulty,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Report the goals of a Prolog program that cannot work
    Check(check::Args),
    /// Print the types that each predicate's arguments have when it succeeds
    Infer(infer::Args),
    /// Print the types of the variables at every program point, for one kind of call
    Annotate(annotate::Args),
    /// Print how the groundness or the types of each predicate's arguments depend on each other
    Deps(deps::Args),
    /// Derive type inference from typing rules that are written as clauses
    Rules(rules::Args),
    /// Infer the type of a program in a small ML, and show how
    Ml(languages::MlArgs),
    /// Infer the type of a lambda term with `int` below `real`
    LambdaSub(languages::LambdaSubArgs),
    /// Find the signs that a program in a first-order language can give
    Fol(languages::Input),
    /// Write an HTML page with a project's source, findings and types
    Report(report::Args),
    /// Serve an editor over the Language Server Protocol
    Lsp(lsp::Args),
    /// Analyse Java sources with rule files: signs of numbers, and data races
    Java(java::Args),
    /// Print the page of a rule, or list all rules
    Explain(explain::Args),
    /// Print the terms of a file as they were read, without operators
    Dump(dump::Args),
    /// Print a script that completes horntype's commands in a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Verdict> {
        match self {
            Self::Check(args) => check::run(&args),
            Self::Infer(args) => infer::run(&args),
            Self::Annotate(args) => annotate::run(&args),
            Self::Deps(args) => deps::run(&args),
            Self::Rules(args) => rules::run(&args),
            Self::Ml(args) => languages::ml(&args),
            Self::LambdaSub(args) => languages::lambda_sub(&args),
            Self::Fol(args) => languages::fol(&args),
            Self::Report(args) => report::run(&args),
            Self::Lsp(args) => lsp::run(&args),
            Self::Java(args) => java::run(&args),
            Self::Explain(args) => explain::run(&args),
            Self::Dump(args) => dump::run(&args),
            Self::Completions(args) => completions::run(&args),
        }
    }
}
