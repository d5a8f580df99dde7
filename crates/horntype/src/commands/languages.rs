//! `horntype ml`, `horntype lambda-sub` and `horntype fol`: the languages whose checkers are rule files.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::bail;
use horntype_languages::lambda_sub::Inference;
use horntype_languages::{self as languages, Fault, fol, lambda_sub, ml};
use horntype_syntax::Source;

use super::Verdict;
use super::rules::{Limits, read_input};
use crate::output;

#[derive(clap::Args)]
pub struct Input {
    /// The program, or `-` for standard input
    #[arg(required_unless_present = "print_rules")]
    file: Option<PathBuf>,
    /// Print the language's rule file, to change or to run with `horntype rules`
    #[arg(long, conflicts_with = "print_goal")]
    print_rules: bool,
    /// Print the program as a goal for that rule file
    #[arg(long)]
    print_goal: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(clap::Args)]
pub struct MlArgs {
    #[command(flatten)]
    input: Input,
    /// Show the type variables, the equations, each step of unification and the derivation
    #[arg(long)]
    explain: bool,
    /// Give `let` and `letrec` polymorphic types
    #[arg(long)]
    let_polymorphism: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Give a free variable a type, such as "f: int -> int"
    #[arg(long, value_name = "NAME:TYPE")]
    assume: Vec<ml::Assumption>,
    /// Run the program if it has a type, and print its value too
    #[arg(long, conflicts_with_all = ["assume", "explain", "format"])]
    run: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    /// The explanation as one page that steps forward and back
    Html,
}

#[derive(clap::Args)]
pub struct LambdaSubArgs {
    #[command(flatten)]
    input: Input,
    /// Infer only `int` or `real` for each type that is left out
    #[arg(long)]
    base: bool,
}

impl Input {
    /// Prints the rules or the goal if one was asked for, and otherwise gives the program to `check`.
    fn answer(
        &self,
        rules: &str,
        goal: impl FnOnce(&Arc<Source>) -> Result<String, Fault>,
        check: impl FnOnce(&Arc<Source>) -> anyhow::Result<Verdict>,
    ) -> anyhow::Result<Verdict> {
        match self.file.as_deref().filter(|_| !self.print_rules).map(read_input).transpose()? {
            None => conclude(Ok(rules.to_owned())),
            Some(source) if self.print_goal => conclude(goal(&source)),
            Some(source) => check(&source),
        }
    }

    fn limits(&self) -> languages::Limits {
        languages::Limits { steps: self.limits.max_steps, bytes: self.limits.max_bytes() }
    }
}

/// Prints a result on a line, or the program's fault.
fn conclude(result: Result<String, Fault>) -> anyhow::Result<Verdict> {
    Ok(match result {
        Ok(text) => output::print(&format!("{}\n", text.trim_end())).map(|()| Verdict::Clean)?,
        Err(Fault::Program(diagnostic)) => output::report(&[*diagnostic]).map(|()| Verdict::Faulty)?,
        Err(Fault::Limit(message)) => bail!(message),
    })
}

pub fn ml(args: &MlArgs) -> anyhow::Result<Verdict> {
    let limits = args.input.limits();
    let options = ml::Options { let_polymorphism: args.let_polymorphism, assumptions: args.assume.clone(), limits };
    let goal = |source: &Arc<Source>| Ok(ml::Program::parse(Arc::clone(source))?.goal_text(&options));
    args.input.answer(ml::RULES, goal, |source| check_ml(args, source, &options))
}

fn check_ml(args: &MlArgs, source: &Arc<Source>, options: &ml::Options) -> anyhow::Result<Verdict> {
    let program = match ml::Program::parse(Arc::clone(source)) {
        // Freeing a large program takes long, and the process is about to end.
        Ok(program) => std::mem::ManuallyDrop::new(program),
        Err(fault) => return conclude(Err(fault)),
    };
    if !args.explain && args.format == Format::Text {
        let with_value = |found: String| {
            if args.run { Ok(format!("{} : {found}", program.evaluate(options.limits)?)) } else { Ok(found) }
        };
        return conclude(program.infer(options).and_then(with_value));
    }
    let explanation = match program.explain(options) {
        Ok(explanation) => explanation,
        Err(Fault::Program(diagnostic)) if args.format == Format::Html => {
            return Ok(output::remark(&[*diagnostic]).map(|()| Verdict::Faulty)?);
        }
        Err(fault) => return conclude(Err(fault)),
    };
    output::print(&if args.format == Format::Html { explanation.html() } else { explanation.to_string() })?;
    let Err(diagnostic) = explanation.verdict else { return Ok(Verdict::Clean) };
    if args.format == Format::Html { output::remark(&[*diagnostic]) } else { output::report(&[*diagnostic]) }?;
    Ok(Verdict::Faulty)
}

pub fn lambda_sub(args: &LambdaSubArgs) -> anyhow::Result<Verdict> {
    let inference = if args.base { Inference::Base } else { Inference::Full };
    let check = |source: &Arc<Source>| conclude(lambda_sub::infer(source, inference, args.input.limits()));
    args.input.answer(&lambda_sub::rules(inference), |source| lambda_sub::goal_text(source, inference), check)
}

pub fn fol(args: &Input) -> anyhow::Result<Verdict> {
    let check = |source: &Arc<Source>| conclude(fol::signs(source, args.limits()).map(|signs| signs.to_string()));
    args.answer(fol::RULES, fol::goal_text, check)
}
