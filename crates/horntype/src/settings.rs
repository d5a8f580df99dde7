//! The options that override `horntype.toml`.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, TypedValueParser};
use horntype_diagnostics::Severity;
use horntype_program::Program;
use horntype_project::{Choice, Project, known_rule};

/// How a program is read. Every command that reads Prolog programs has these.
#[derive(clap::Args)]
#[command(next_help_heading = "Project")]
pub struct Settings {
    /// Use this file instead of the nearest horntype.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Use no horntype.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
    /// Which Prolog the program is written for [default: swi]
    #[arg(long, value_enum)]
    dialect: Option<Dialect>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Dialect {
    Swi,
    Iso,
}

impl Settings {
    /// Loads the paths as one program, under the `horntype.toml` in force.
    pub fn load(&self, paths: &[PathBuf]) -> anyhow::Result<Program> {
        Ok(self.project(paths)?.load()?)
    }

    pub fn project(&self, paths: &[PathBuf]) -> anyhow::Result<Project> {
        Ok(self.chosen().single_project(paths)?)
    }

    fn chosen(&self) -> horntype_project::Settings {
        let dialect = self.dialect.map(|dialect| match dialect {
            Dialect::Swi => horntype_program::Dialect::Swi,
            Dialect::Iso => horntype_program::Dialect::Iso,
        });
        horntype_project::Settings { config: choice(&self.config, self.no_config), dialect, ..Default::default() }
    }
}

/// Which findings are shown.
#[derive(clap::Args)]
#[command(next_help_heading = "Findings")]
pub struct Selection {
    /// Report these rules as errors
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName, hide_possible_values = true)]
    error: Vec<&'static str>,
    /// Report these rules as warnings
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName, hide_possible_values = true)]
    warn: Vec<&'static str>,
    /// Switch these rules off
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName, hide_possible_values = true)]
    ignore: Vec<&'static str>,
    /// Also run the rules that are off by default
    #[arg(long)]
    all_rules: bool,
    /// Hide the findings in this file [default: horntype-baseline.json, if it exists]
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Show the findings in the baseline too
    #[arg(long, conflicts_with = "baseline")]
    no_baseline: bool,
    #[command(flatten)]
    settings: Settings,
}

impl Selection {
    pub fn chosen(&self) -> horntype_project::Settings {
        let mut chosen = self.settings.chosen();
        let levels =
            [(&self.error, Some(Severity::Error)), (&self.warn, Some(Severity::Warning)), (&self.ignore, None)];
        for (rules, level) in levels {
            chosen.levels.chosen.extend(rules.iter().map(|&rule| (rule, level)));
        }
        chosen.levels.all_rules = self.all_rules;
        chosen.baseline = choice(&self.baseline, self.no_baseline);
        chosen
    }
}

fn choice(file: &Option<PathBuf>, is_refused: bool) -> Choice {
    file.clone().map_or(if is_refused { Choice::None } else { Choice::Nearest }, Choice::File)
}

/// Shells can complete its values, and a misspelt one gets one suggestion instead of the whole list.
#[derive(Clone)]
pub struct RuleName;

impl TypedValueParser for RuleName {
    type Value = &'static str;

    fn parse_ref(
        &self,
        command: &clap::Command,
        _: Option<&clap::Arg>,
        name: &OsStr,
    ) -> clap::error::Result<Self::Value> {
        let refuse = |message| clap::Error::raw(clap::error::ErrorKind::InvalidValue, message + "\n").with_cmd(command);
        known_rule(&name.to_string_lossy()).map(|rule| rule.name).map_err(refuse)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(horntype_check::rules().iter().map(|rule| PossibleValue::new(rule.name))))
    }
}
