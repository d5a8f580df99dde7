//! The operators that a file gives to the one that loads it, found without reading that file in full.

use std::path::Path;
use std::sync::Arc;

use horntype_syntax::{Atom, OpType, Reader, Term, TermKind, atom};
use rustc_hash::FxHashSet;

use super::Surroundings;
use crate::locate::{FileSpec, Located};
use crate::unit::{SyntaxChange, conjuncts, items, strip_module};

/// What follows from a file's text alone.
#[derive(Debug, Default)]
pub struct Outline {
    operators: Vec<SyntaxChange>,
    /// Files whose operators it hands on.
    passes_on: Vec<FileSpec>,
}

/// The changes that `op(Priority, Kind, Names)` makes, each with whether it is for all modules.
pub fn declared_operators(args: &[Term]) -> Vec<(SyntaxChange, bool)> {
    let [priority, kind, names] = args else { return vec![] };
    let priority = priority.as_integer().and_then(|priority| u16::try_from(priority).ok()).filter(|&it| it <= 1200);
    let kind = kind.as_atom().filter(|kind| OpType::from_name(kind.as_str()).is_some());
    let (Some(priority), Some(kind)) = (priority, kind) else { return vec![] };
    let change = |(module, name): (Atom, &Term)| {
        let for_all = matches!(module.as_str(), "user" | "system");
        Some((SyntaxChange::Operator { priority, kind, name: name.as_atom()? }, for_all))
    };
    if matches!(names.kind, TermKind::Nil) {
        return vec![(SyntaxChange::Operator { priority, kind, name: atom!("[]") }, false)];
    }
    items(atom!(""), names).into_iter().filter_map(change).collect()
}

impl Outline {
    fn new(text: &str) -> Self {
        let mut outline = Self::default();
        let mut reader = Reader::new(text);
        let mut is_module = false;
        while let Some(read) = reader.next() {
            let Ok(read) = read else { continue };
            let Some((":-" | "?-", [directive])) = read.term.view() else { continue };
            reader.obey(&read.term);
            for goal in conjuncts(directive) {
                outline.note(strip_module(atom!(""), goal).1, &mut is_module);
            }
            if is_module && !["reexport", ", user:", ",user:"].iter().any(|word| text.contains(word)) {
                break;
            }
        }
        outline
    }

    fn note(&mut self, goal: &Term, is_module: &mut bool) {
        let mut files = |specs| {
            self.passes_on.extend(items(atom!(""), specs).into_iter().filter_map(|(_, spec)| FileSpec::parse(spec)));
        };
        match goal.view() {
            Some(("module", [_, exports, ..])) => {
                *is_module = true;
                for (_, export) in items(atom!(""), exports) {
                    self.operators.extend(declared_operators(export.children()).into_iter().map(|(change, _)| change));
                }
            }
            Some(("op", args)) => {
                let visible = declared_operators(args).into_iter().filter(|&(_, for_all)| for_all || !*is_module);
                self.operators.extend(visible.map(|(change, _)| change));
            }
            Some(("reexport", [specs, ..])) => files(specs),
            _ if *is_module => {}
            Some(("use_module" | "ensure_loaded" | "consult" | "include" | "load_files", [specs, ..])) => files(specs),
            Some(("[|]", _)) => files(goal),
            _ => {}
        }
    }
}

/// The operators that loading `path` brings.
pub fn operators(around: Surroundings, path: &Arc<Path>) -> Vec<SyntaxChange> {
    let (mut found, mut seen, mut pending) = (vec![], FxHashSet::default(), vec![Arc::clone(path)]);
    while let Some(path) = pending.pop() {
        let Some(text) = around.texts.get(&path).ok().filter(|_| seen.insert(path)) else { continue };
        let outline = text.outline.get_or_init(|| Outline::new(text.source.text()));
        found.extend(outline.operators.iter().rev());
        for &spec in &outline.passes_on {
            match around.locator.locate(around.texts, spec, &text.folder()) {
                Located::File(path) => pending.push(path),
                Located::Library(library) => found.extend(library.operators()),
                Located::Missing | Located::Unknown => {}
            }
        }
    }
    // A file's own operators come last, so that they win.
    found.reverse();
    found
}
