//! `horntype infer`.

use std::path::PathBuf;

use horntype_check::declared_types;
use horntype_deps::Modes;
use horntype_infer::Inferred;
use horntype_program::{PredId, Predicate, Program, nearest};
use horntype_success::Analysis;

use super::Verdict;
use crate::output;
use crate::settings::Settings;
use crate::typed::conclude;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Only this predicate: `name/2`, `name//0` or `module:name/2`. May be repeated
    #[arg(long = "pred", value_name = "NAME/ARITY", value_parser = Indicator::parse)]
    predicates: Vec<Indicator>,
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Method {
    /// Types with parameters, which relate the arguments
    #[default]
    SetConstraints,
    /// Types without parameters
    Nfta,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    /// A module with the run-time check may_succeed/1
    Prolog,
    /// Mode lines to paste above the predicates
    Pldoc,
    /// The automata, for Graphviz
    Dot,
}

#[derive(Clone)]
pub(super) struct Indicator {
    written: String,
    name: String,
    arity: usize,
}

impl Indicator {
    pub fn parse(written: &str) -> Result<Self, &'static str> {
        let split = written.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.parse::<u16>().ok()?)));
        let (name, arity) = split.ok_or("expected a name and an arity, such as append/3")?;
        let grammar = name
            .strip_suffix('/')
            .filter(|name| name.ends_with(|last: char| last.is_alphanumeric() || "_')".contains(last)));
        let arity = usize::from(arity) + if grammar.is_some() { 2 } else { 0 };
        Ok(Self { written: written.into(), name: grammar.unwrap_or(name).into(), arity })
    }

    /// Those of `defined` that are wanted, or all if none is named.
    pub fn select(wanted: &[Self], program: &Program, defined: &[PredId]) -> anyhow::Result<Vec<PredId>> {
        if let Some(lost) = wanted.iter().find(|it| !defined.iter().any(|&id| it.matches(program, &program[id]))) {
            return Err(lost.missing(program, defined));
        }
        let is_wanted = |&id: &PredId| wanted.is_empty() || wanted.iter().any(|it| it.matches(program, &program[id]));
        Ok(defined.iter().copied().filter(is_wanted).collect())
    }

    fn matches(&self, program: &Program, predicate: &Predicate) -> bool {
        let module = program[predicate.module].name.as_str();
        let bare = self.name.strip_prefix(module).and_then(|rest| rest.strip_prefix(':')).unwrap_or(&self.name);
        predicate.arity == self.arity && [bare, bare.trim_matches(['\'', '(', ')'])].contains(&predicate.name.as_str())
    }

    fn missing(&self, program: &Program, defined: &[PredId]) -> anyhow::Error {
        let all = || defined.iter().map(|&id| &program[id]);
        let near = nearest(&self.name, all().map(|it| it.name.as_str()));
        let like =
            all().find(|it| it.name.as_str() == self.name).or_else(|| all().find(|it| Some(it.name.as_str()) == near));
        let hint = like.map_or_else(String::new, |it| format!("; did you mean `{}/{}`?", it.name, it.arity));
        anyhow::anyhow!("these files do not define `{}`{hint}", self.written)
    }
}

pub fn run(args: &Args) -> anyhow::Result<Verdict> {
    let program = args.settings.load(&args.paths)?;
    let mut success = Analysis::new(match args.method {
        Method::SetConstraints => horntype_success::Method::SetConstraints,
        Method::Nfta => horntype_success::Method::Nfta,
    });
    success.update(&program);
    let (declared, mut remarks) = declared_types(&program);
    let mut inferred = Inferred::new(&program, &success, declared.own());
    let wanted = Indicator::select(&args.predicates, &program, inferred.predicates())?;
    inferred.retain(|id| args.predicates.is_empty() || wanted.contains(id));
    output::print(&match args.format {
        Format::Text => inferred.text(),
        Format::Json => inferred.json(),
        Format::Prolog => inferred.prolog(),
        Format::Pldoc => {
            let mut modes = Modes::new();
            modes.update(&program, success.graph());
            inferred.pldoc(|id| modes.modes(id))
        }
        Format::Dot => inferred.dot(),
    })?;
    // A clause that could not be read is missing from the types.
    remarks.extend(program.diagnostics.iter().filter(|found| found.rule == "syntax-error").cloned());
    conclude(&program, &remarks, true)
}
