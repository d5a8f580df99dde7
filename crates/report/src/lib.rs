//! A project's source, findings and types as one HTML page that needs no other file.
//!
//! The page holds its data as JSON, and its script builds the views from that with text nodes alone. So nothing that
//! the user wrote is ever read as markup. Nothing here opens a file or prints.

mod data;
mod marks;

use std::collections::BTreeMap;
use std::sync::Arc;

use horntype_check::{Checker, rule};
use horntype_diagnostics::Diagnostic;
use horntype_ide::{Target, View};
use horntype_program::FileId;
use horntype_project::Outcome;
use horntype_syntax::{Source, Span};
use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use data::{Data, File, Finding, Link, Predicate, Related, Tip};
use marks::Marked;

pub struct Report {
    title: String,
    files: Vec<File>,
    findings: Vec<Finding>,
    predicates: Vec<Predicate>,
    tips: IndexSet<Tip, FxBuildHasher>,
    known: usize,
}

/// The number that each source has on the page.
struct Numbers(FxHashMap<*const Source, usize>);

impl Numbers {
    fn link(&self, source: &Arc<Source>, offset: u32) -> Option<Link> {
        Some(Link { file: *self.0.get(&Arc::as_ptr(source))?, line: source.line(offset) })
    }
}

impl Report {
    pub fn new(title: impl Into<String>) -> Self {
        let (files, findings, predicates, tips) = Default::default();
        Self { title: title.into(), files, findings, predicates, tips, known: 0 }
    }

    /// Adds a project's checked files. `outcome` must be that of the last check by `checker`.
    pub fn add(&mut self, outcome: &Outcome, checker: &Checker) {
        let (program, view) = (&outcome.program, View::new(&outcome.program, checker));
        let mut ids: Vec<FileId> = view.file_ids().filter(|&id| program[id].checked).collect();
        ids.sort_by_key(|&id| program[id].source.path());
        let numbers = Numbers(ids.iter().map(|&id| Arc::as_ptr(&program[id].source)).zip(self.files.len()..).collect());
        let marked: Vec<Marked> = ids.par_iter().with_max_len(1).map(|&id| Marked::new(&view, id)).collect();
        for (id, marked) in ids.into_iter().zip(marked) {
            self.add_file(&view, &numbers, id, marked);
        }
        self.findings.extend(outcome.diagnostics.iter().map(|found| finding(found, &numbers)));
        self.known += outcome.known.len();
    }

    fn add_file(&mut self, view: &View<'_>, numbers: &Numbers, id: FileId, mut marked: Marked) {
        let (program, source) = (view.program, &view.program[id].source);
        let definition = |target: Option<Target>| {
            let Some(Target::Defined(id)) = target else { return None };
            let clause = program[id].clauses.first()?;
            numbers.link(&program[clause.file?].source, clause.span.start)
        };
        let tips = std::mem::take(&mut marked.tips).into_iter();
        let tips: Vec<usize> =
            tips.map(|(it, target)| self.tips.insert_full(Tip::new(it, definition(target))).0).collect();
        let marks = marked.encode(source.text(), &tips);
        self.predicates.extend(marked.predicates.into_iter().map(|(symbol, signature)| Predicate {
            name: symbol.name,
            module: program[program[symbol.predicate].module].name.as_str(),
            signature,
            link: Link { file: self.files.len(), line: source.line(symbol.head.start) },
        }));
        self.files.push(File { path: source.path().display().to_string(), text: source.text().into(), marks });
    }

    pub fn html(&self) -> String {
        let rules: BTreeMap<_, _> =
            self.findings.iter().filter_map(|it| rule(it.rule)).map(|rule| (rule.name, rule.summary)).collect();
        let data = Data {
            title: &self.title,
            version: env!("CARGO_PKG_VERSION"),
            known: self.known,
            rules,
            files: &self.files,
            findings: &self.findings,
            predicates: &self.predicates,
            tips: self.tips.iter().collect(),
        };
        // Without a `<`, nothing in it can end its element.
        let data = serde_json::to_string(&data).expect("it is plain data").replace('<', "\\u003c");
        let script = [include_str!("../page/source.js"), include_str!("../page/views.js")].join("\n");
        format!(
            include_str!("../page/page.html"),
            style = include_str!("../page/style.css"),
            data = data,
            script = script
        )
    }
}

fn finding(found: &Diagnostic, numbers: &Numbers) -> Finding {
    let place = |source: &Source, offset| {
        let at = source.position(offset);
        format!("{}:{}:{}", source.path().display(), at.line, at.column)
    };
    let in_units = |offset: u32| {
        let line = found.source.line(offset);
        let before = Span { start: found.source.line_starts()[line - 1], end: offset };
        (line, found.source.slice(before).encode_utf16().count())
    };
    let related = found.related.iter().map(|other| Related {
        label: other.label.clone(),
        place: place(&other.source, other.span.start),
        link: numbers.link(&other.source, other.span.start),
    });
    Finding {
        rule: found.rule,
        severity: found.severity.name(),
        message: found.message.clone(),
        label: found.label.clone(),
        notes: found.notes.clone(),
        help: found.help.clone(),
        related: related.collect(),
        place: place(&found.source, found.span.start),
        link: numbers.link(&found.source, found.span.start),
        start: in_units(found.span.start),
        end: in_units(found.span.end),
    }
}
