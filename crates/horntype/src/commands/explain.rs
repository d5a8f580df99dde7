//! `horntype explain`.

use horntype_check::rules;
use horntype_diagnostics::Severity;
use horntype_project::known_rule;

use super::Verdict;
use crate::output;
use crate::settings::RuleName;

#[derive(clap::Args)]
pub struct Args {
    /// The name in brackets after `error` or `warning`
    #[arg(value_parser = RuleName, hide_possible_values = true)]
    rule: Option<&'static str>,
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
    output::print(known_rule(name).map_err(anyhow::Error::msg)?.page)?;
    Ok(Verdict::Clean)
}
