//! `horntype explain`.

use horntype_check::{rule, rules};
use horntype_diagnostics::Severity;
use horntype_program::nearest;

use super::Verdict;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The name in brackets after `error` or `warning`
    rule: Option<String>,
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let Some(name) = &args.rule else {
        let line = |rule: &horntype_check::Rule| {
            format!(
                "{:28}{:9}{}\n",
                rule.name,
                rule.default_level.map_or("off", Severity::name),
                rule.summary.replace('\n', " ")
            )
        };
        output::print(&rules().iter().map(line).collect::<String>())?;
        return Ok(Verdict::Clean);
    };
    match (rule(name), nearest(name, rules().iter().map(|rule| rule.name))) {
        (Some(rule), _) => output::print(rule.page)?,
        (None, Some(meant)) => anyhow::bail!("there is no rule `{name}`; did you mean `{meant}`?"),
        (None, None) => anyhow::bail!("there is no rule `{name}`; `horntype explain` lists them all"),
    }
    Ok(Verdict::Clean)
}
