//! Findings that a project accepts for now, so that only new ones are shown.
//!
//! An entry names no line and no message, since the first moves with every edit and the second with releases.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_program::{Origin, Predicate, Program, canonical};
use horntype_syntax::{Source, Span, decode};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::paths::portable;
use crate::{Error, Outcome, relative, shown};

/// The usual name of the file.
pub const BASELINE: &str = "horntype-baseline.json";
const VERSION: u64 = 1;
/// The characters of a finding's text that are kept. Changing this needs a new version.
const LONGEST_CODE: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Entry {
    /// Relative to the baseline's folder.
    file: String,
    /// Empty outside a clause.
    predicate: String,
    rule: String,
    /// The marked text without its white space.
    code: String,
}

#[derive(Deserialize)]
struct Stored {
    findings: Vec<Entry>,
}

pub struct Baseline {
    file: PathBuf,
    /// An entry stands here as often as it was found.
    entries: Vec<Entry>,
}

impl Baseline {
    pub fn empty(file: &Path) -> Self {
        Self { file: canonical(file).to_path_buf(), entries: vec![] }
    }

    pub fn read(file: &Path) -> Result<Self, Error> {
        let empty = Self::empty(file);
        let bytes = std::fs::read(file).map_err(|error| match error.kind() {
            std::io::ErrorKind::NotFound => empty.error("it does not exist; `--write-baseline` makes it"),
            _ => empty.error(error),
        })?;
        let text = decode(bytes).map_err(|error| empty.error(error))?;
        let damaged = |error| empty.error(format!("{error}; mend it, or delete it and run `--write-baseline`"));
        let value: serde_json::Value = serde_json::from_str(&text).map_err(damaged)?;
        match value["version"].as_u64() {
            Some(1..=VERSION) => {}
            Some(later @ 2..) => return Err(empty.error(format!("version {later} needs a newer release of horntype"))),
            _ => return Err(empty.error("it has no `version`, so it is no baseline")),
        }
        let entries = Stored::deserialize(value).map_err(damaged)?.findings;
        Ok(Self { entries, ..empty })
    }

    /// Moves the findings that it holds to `known`. Of several that are alike, the first are the known ones.
    pub fn hold_back(&self, outcome: &mut Outcome) {
        let mut left: BTreeMap<&Entry, usize> = BTreeMap::new();
        self.entries.iter().for_each(|entry| *left.entry(entry).or_default() += 1);
        let entries = self.entries_of(outcome);
        for (found, entry) in std::mem::take(&mut outcome.diagnostics).into_iter().zip(entries) {
            match left.get_mut(&entry).filter(|count| **count > 0) {
                Some(count) => {
                    *count -= 1;
                    outcome.known.push(found);
                }
                None => outcome.diagnostics.push(found),
            }
        }
        left.retain(|_, count| *count > 0);
        if !left.is_empty() {
            let checked = self.checked_files(&outcome.program);
            outcome.mended = left.iter().filter(|(entry, _)| checked.contains(&entry.file)).map(|it| it.1).sum();
        }
    }

    /// Replaces the entries of the checked files, drops those of deleted files, and saves.
    pub fn record(&mut self, outcome: &Outcome) -> Result<(), Error> {
        let (fresh, mut replaced) = (self.entries_of(outcome), self.checked_files(&outcome.program));
        replaced.extend(fresh.iter().map(|entry| entry.file.clone()));
        let folder = self.folder().to_owned();
        self.entries.retain(|entry| !replaced.contains(&entry.file) && folder.join(&entry.file).exists());
        self.entries.extend(fresh);
        self.entries.sort();
        // One finding a line, so that diffs and merges are small.
        let lines = self.entries.iter().map(|entry| Ok(format!("\n    {}", serde_json::to_string(entry)?)));
        let lines = lines.collect::<Result<Vec<_>, serde_json::Error>>().map_err(|error| self.error(error))?;
        let text = format!("{{\n  \"version\": {VERSION},\n  \"findings\": [{}\n  ]\n}}\n", lines.join(","));
        std::fs::write(&self.file, text).map_err(|error| self.error(error))
    }

    fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(&self.file)
    }

    fn name_of(&self, file: &Path) -> String {
        portable(&relative(file, self.folder()))
    }

    fn checked_files(&self, program: &Program) -> FxHashSet<String> {
        program.files.iter().filter(|file| file.checked).map(|file| self.name_of(&file.path)).collect()
    }

    fn entries_of(&self, outcome: &Outcome) -> Vec<Entry> {
        let clauses = clauses_by_source(outcome);
        let mut entries = vec![];
        for run in outcome.diagnostics.chunk_by(|one, other| Arc::ptr_eq(&one.source, &other.source)) {
            let file = self.name_of(&canonical(run[0].source.path()));
            entries.extend(run.iter().map(|found| entry(found, &file, &clauses[&Arc::as_ptr(&found.source)])));
        }
        entries
    }

    fn error(&self, reason: impl ToString) -> Error {
        Error::Baseline { path: shown(&self.file), reason: reason.to_string() }
    }
}

type Clauses<'p> = Vec<(Span, &'p Predicate)>;

/// For each source with findings, its clauses in order.
fn clauses_by_source(outcome: &Outcome) -> FxHashMap<*const Source, Clauses<'_>> {
    let program = &outcome.program;
    let mut all: FxHashMap<_, Clauses<'_>> =
        outcome.diagnostics.iter().map(|found| (Arc::as_ptr(&found.source), vec![])).collect();
    for predicate in program.predicates.iter().filter(|it| it.origin == Origin::Source) {
        for clause in &predicate.clauses {
            if let Some(clauses) = clause.file.and_then(|file| all.get_mut(&Arc::as_ptr(&program[file].source))) {
                clauses.push((clause.span, predicate));
            }
        }
    }
    all.values_mut().for_each(|clauses| clauses.sort_by_key(|(span, it)| (*span, it.name.as_str(), it.arity)));
    all
}

fn entry(found: &Diagnostic, file: &str, clauses: &Clauses<'_>) -> Entry {
    let before = &clauses[..clauses.partition_point(|(span, _)| span.start <= found.span.start)];
    let predicate = before.last().filter(|(span, _)| found.span.start < span.end);
    Entry {
        file: file.to_owned(),
        predicate: predicate.map_or_else(String::new, |(_, it)| format!("{}/{}", it.name, it.arity)),
        rule: found.rule.to_owned(),
        code: found.source.slice(found.span).chars().filter(|c| !c.is_whitespace()).take(LONGEST_CODE).collect(),
    }
}
