//! What the analyses' commands share: a program with its declared types, a goal from the command line, and the verdict.

use std::path::PathBuf;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_program::{Origin, PredId, Program, nearest};
use horntype_signatures::{Declared, type_operators};
use horntype_syntax::{Reader, Source, Span, Term, parse_term_with};

use crate::commands::Verdict;
use crate::output;
use crate::settings::Settings;

pub struct TypedProgram {
    pub program: Program,
    pub declared: Declared,
    /// Clauses and declarations that the results had to do without.
    faults: Vec<Diagnostic>,
}

/// The value of an option such as `--query`.
pub struct GivenGoal {
    source: Arc<Source>,
    pub predicate: PredId,
    pub args: Vec<Term>,
}

impl TypedProgram {
    pub fn load(settings: &Settings, paths: &[PathBuf], type_files: &[PathBuf]) -> anyhow::Result<Self> {
        let program = settings.load(paths)?;
        let mut faults: Vec<_> = program.diagnostics.iter().filter(|it| it.rule == "syntax-error").cloned().collect();
        let mut declarations: Vec<(Arc<Source>, Term)> = Vec::new();
        for path in type_files {
            read_declarations(&output::read_source(path)?, &mut declarations, &mut faults);
        }
        let mut files: Vec<_> = program.files.iter().collect();
        files.sort_by_key(|file| file.source.path());
        for file in files {
            declarations.extend(file.type_declarations.iter().map(|term| (Arc::clone(&file.source), term.clone())));
        }
        let (declared, errors) = Declared::new(declarations.iter().map(|(_, term)| term));
        faults.extend(errors.into_iter().map(|(at, error)| {
            Diagnostic::new("invalid-type-declaration", Severity::Error, &declarations[at].0, error.span, error.message)
        }));
        Ok(Self { program, declared, faults })
    }

    /// The predicates that the given files define, in the order of the source.
    pub fn predicates(&self) -> Vec<PredId> {
        let program = &self.program;
        let place = |id: PredId| {
            let clause = program[id].clauses.first().filter(|_| program[id].origin == Origin::Source)?;
            let file = &program[clause.file?];
            file.checked.then(|| ((file.source.path(), clause.span, program[id].name, program[id].arity), id))
        };
        let mut places: Vec<_> = program.predicate_ids().filter_map(place).collect();
        places.sort_unstable();
        places.dedup_by_key(|(place, _)| *place);
        places.into_iter().map(|(_, id)| id).collect()
    }

    pub fn goal(&self, option: &str, text: &str) -> anyhow::Result<GivenGoal> {
        let source = Arc::new(Source::new(option, text));
        let read = parse_term_with(text, &type_operators());
        let term = read.map_err(|error| refusal(&source, error.span, &error.message))?.term;
        let (module, goal) = match term.view() {
            Some((":", [module, goal])) if module.as_atom().is_some() => (module.as_atom(), goal),
            _ => (None, &term),
        };
        let Some((name, args)) = goal.as_callable().filter(|_| !matches!(goal.view(), Some(("," | ";", [_, _]))))
        else {
            return Err(refusal(&source, goal.span, "expected one goal, with a type for each argument"));
        };
        let program = &self.program;
        let mut candidates = self.predicates();
        candidates.extend(program.predicate_ids().filter(|&id| program[id].origin == Origin::Source));
        candidates.retain(|&id| module.is_none_or(|module| program[program[id].module].name == module));
        let named = |name: &str| {
            let all = candidates.iter().copied().filter(|&id| program[id].name.as_str() == name);
            all.min_by_key(|&id| program[id].arity != args.len())
        };
        if let Some(predicate) = named(name.as_str()).filter(|&id| program[id].arity == args.len()) {
            return Ok(GivenGoal { source, predicate, args: args.to_vec() });
        }
        let names = candidates.iter().map(|&id| program[id].name.as_str());
        let like = named(name.as_str()).or_else(|| named(nearest(name.as_str(), names)?)).map(|id| &program[id]);
        let hint = like.map_or_else(String::new, |like| {
            let lists = if like.grammar { ", with the grammar's two lists" } else { "" };
            format!("; did you mean `{}/{}`{lists}?", like.name, like.arity)
        });
        Err(refusal(&source, goal.span, &format!("the program does not define `{name}/{}`{hint}", args.len())))
    }

    pub fn finish(&self, has_solution: bool) -> anyhow::Result<Verdict> {
        conclude(&self.program, &self.faults, has_solution)
    }
}

/// Shows what was wrong with the input, after the results.
pub fn conclude(program: &Program, faults: &[Diagnostic], has_solution: bool) -> anyhow::Result<Verdict> {
    output::remark(faults)?;
    if let Some(error) = program.unreadable.first() {
        anyhow::bail!("{error}");
    }
    let is_faulty = faults.iter().any(|found| found.severity == Severity::Error);
    Ok(if is_faulty || !has_solution { Verdict::Faulty } else { Verdict::Clean })
}

impl GivenGoal {
    pub fn refuse(&self, span: Span, message: &str) -> anyhow::Error {
        refusal(&self.source, span, message)
    }
}

fn refusal(source: &Source, span: Span, message: &str) -> anyhow::Error {
    let (option, start) = (source.path().display(), source.position(span.start));
    anyhow::anyhow!("{option}:{}:{}: {message}", start.line, start.column)
}

/// Takes the `:- type` directives of a file, and passes over its other clauses.
fn read_declarations(source: &Arc<Source>, found: &mut Vec<(Arc<Source>, Term)>, faults: &mut Vec<Diagnostic>) {
    let mut reader = Reader::new(source.text());
    reader.operators = type_operators();
    while let Some(clause) = reader.next() {
        match clause {
            Ok(clause) => match clause.term.view() {
                Some((":-", [directive])) if matches!(directive.view(), Some(("type", [_]))) => {
                    found.push((Arc::clone(source), directive.children()[0].clone()));
                }
                _ => reader.obey(&clause.term),
            },
            Err(error) => faults.push(Diagnostic::syntax(source, &error)),
        }
    }
}
