//! What the rules of one file look at, and where they put their findings.

use std::collections::BTreeSet;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_flow::Groups;
use horntype_program::{Call, Callee, Clause, FileId, Origin, PredId, Program};
use horntype_signatures::Declared;
use horntype_success::Analysis;
use horntype_syntax::{Atom, Source, Span, quote_atom};
use horntype_types::Names;
use rustc_hash::FxHashSet;

/// Source text longer than this is not quoted in a message.
const LONGEST_QUOTE: usize = 40;

pub(crate) struct Context<'p> {
    pub program: &'p Program,
    pub success: &'p Analysis,
    pub groups: &'p Groups,
    pub names: &'p Names,
    pub file: FileId,
    diagnostics: Vec<Diagnostic>,
    /// The source, start and number of each diagnostic.
    places: BTreeSet<(*const Source, u32, usize)>,
    /// The predicates on which the findings rest.
    pub consulted: Vec<PredId>,
    /// In order.
    tests: Vec<(Option<FileId>, Span)>,
}

impl<'p> Context<'p> {
    pub fn new(
        program: &'p Program,
        success: &'p Analysis,
        groups: &'p Groups,
        names: &'p Names,
        file: FileId,
    ) -> Self {
        let consulted = groups.members(file).to_vec();
        let tests = consulted.iter().map(|&id| &program[id]).filter(|it| it.origin == Origin::Test);
        let mut tests: Vec<_> = tests.flat_map(|test| &test.clauses).map(|it| (it.file, it.span)).collect();
        tests.sort_unstable();
        Self {
            program,
            success,
            groups,
            names,
            file,
            diagnostics: Vec::new(),
            places: BTreeSet::new(),
            consulted,
            tests,
        }
    }

    pub fn finish(mut self) -> (Vec<Diagnostic>, Vec<PredId>) {
        self.consulted.sort_unstable();
        self.consulted.dedup();
        (self.diagnostics, self.consulted)
    }

    pub fn source(&self, clause: &Clause) -> &'p Arc<Source> {
        &self.program[clause.file.unwrap_or(self.file)].source
    }

    /// Whether findings in the clause are of use: the user asked about it, and it is not meant to go wrong.
    pub fn is_reportable(&self, predicate: PredId, clause: &Clause) -> bool {
        let is_in_test = || {
            let earlier =
                self.tests.partition_point(|&(file, span)| (file, span.start) <= (clause.file, clause.span.start));
            self.tests[..earlier].last().is_some_and(|&(file, span)| file == clause.file && span.contains(clause.span))
        };
        let is_meant_to_work = match self.program[predicate].origin {
            Origin::Source | Origin::Directive => true,
            Origin::Lambda => !is_in_test(),
            Origin::Test | Origin::Specialised { .. } => false,
        };
        is_meant_to_work
            && self.groups.file_of(predicate) == Some(self.file)
            && clause.file.is_some_and(|file| self.program[file].checked)
    }

    pub fn diagnostic(
        &self,
        rule: &'static str,
        severity: Severity,
        clause: &Clause,
        span: Span,
        message: impl Into<String>,
    ) -> Diagnostic {
        let new = |severity| Diagnostic::new(rule, severity, self.source(clause), span, message);
        match severity == Severity::Error && self.program[clause.file.unwrap_or(self.file)].doubtful {
            true => new(Severity::Warning).note("unless a library that was not found rewrites this clause"),
            false => new(severity),
        }
    }

    pub fn warning(&self, rule: &'static str, clause: &Clause, span: Span, message: impl Into<String>) -> Diagnostic {
        self.diagnostic(rule, Severity::Warning, clause, span, message)
    }

    pub fn report(&mut self, found: Diagnostic) {
        self.places.insert((Arc::as_ptr(&found.source), found.span.start, self.diagnostics.len()));
        self.diagnostics.push(found);
    }

    /// The findings so far, for a later rule to add its help to.
    pub fn findings(&mut self) -> &mut [Diagnostic] {
        &mut self.diagnostics
    }

    /// The first finding so far inside a part of the clause.
    pub fn finding_within(&self, clause: &Clause, span: Span) -> Option<usize> {
        let source = Arc::as_ptr(self.source(clause));
        let near = self.places.range((source, span.start, 0)..).take_while(|it| it.0 == source && it.1 <= span.end);
        near.map(|it| it.2).filter(|&at| span.contains(self.diagnostics[at].span)).min()
    }

    /// The file's predicates that have a finding so far, those that call them, and all that either call.
    pub fn behind_findings(&self) -> FxHashSet<PredId> {
        let (graph, members) = (self.success.graph(), self.groups.members(self.file));
        let has_finding =
            |&id: &PredId| self.program[id].clauses.iter().any(|it| self.finding_within(it, it.span).is_some());
        let faulty: FxHashSet<PredId> =
            members.iter().copied().filter(|id| !self.diagnostics.is_empty() && has_finding(id)).collect();
        let is_touched = |&id: &PredId| faulty.contains(&id) || graph.callees(id).iter().any(|it| faulty.contains(it));
        let mut pending: Vec<PredId> =
            members.iter().copied().filter(|id| !faulty.is_empty() && is_touched(id)).collect();
        let mut behind: FxHashSet<PredId> = pending.iter().copied().collect();
        while let Some(caller) = pending.pop() {
            let is_local = |&&id: &&PredId| self.groups.file_of(id).is_none_or(|file| file == self.file);
            pending.extend(graph.callees(caller).iter().filter(is_local).filter(|&&id| behind.insert(id)));
        }
        behind
    }

    /// The text in backquotes, if it is short and on one line.
    pub fn quote(&self, clause: &Clause, span: Span) -> Option<String> {
        let text = self.source(clause).slice(span);
        let is_short = (1..=LONGEST_QUOTE).contains(&text.len()) && !text.contains(['\n', '`']);
        is_short.then(|| format!("`{text}`"))
    }

    pub fn name_of(&self, id: PredId) -> String {
        let predicate = &self.program[id];
        match predicate.origin {
            Origin::Directive => "this directive".into(),
            Origin::Lambda => "the lambda".into(),
            Origin::Specialised { of: Some(original) } => self.name_of(original),
            Origin::Specialised { of: None } => format!("`{}`", quote_atom(predicate.name.as_str())),
            Origin::Source | Origin::Test => indicator(predicate.name, predicate.arity, predicate.grammar),
        }
    }

    pub fn callee_name(&self, call: &Call) -> String {
        match call.callee {
            Callee::Defined(id) => self.name_of(id),
            _ => indicator(call.name, call.args.len(), false),
        }
    }

    /// Where a predicate is defined, as seen from `here`: "on lines 3 and 4", "in shapes.pl, from line 3".
    pub fn whereabouts(&self, id: PredId, here: &Clause) -> Option<String> {
        let clauses = &self.program[id].clauses;
        let source = &self.program[clauses.first()?.file?].source;
        let line = |clause: &Clause| source.line(clause.span.start);
        let (first, last) = (line(&clauses[0]), line(clauses.iter().rfind(|it| it.file == clauses[0].file)?));
        let lines = match clauses.len() {
            _ if first == last => format!("on line {first}"),
            2 => format!("on lines {first} and {last}"),
            _ => format!("on lines {first} to {last}"),
        };
        Some(if clauses[0].file == here.file { lines } else { format!("{lines} of {}", source.path().display()) })
    }
}

fn indicator(name: Atom, arity: usize, grammar: bool) -> String {
    let name = quote_atom(name.as_str());
    let name = if name.starts_with(|first: char| first.is_alphabetic() || first == '\'') {
        name
    } else {
        format!("({name})").into()
    };
    if grammar && arity >= 2 { format!("`{name}//{}`", arity - 2) } else { format!("`{name}/{arity}`") }
}

/// The program's `:- type` declarations, and what is wrong with them.
pub fn declared_types(program: &Program) -> (Declared, Vec<Diagnostic>) {
    let mut files: Vec<_> = program.files.iter().filter(|file| !file.type_declarations.is_empty()).collect();
    files.sort_by_key(|file| file.source.path());
    let all: Vec<_> =
        files.iter().flat_map(|&file| file.type_declarations.iter().map(move |term| (file, term))).collect();
    let (declared, errors) = Declared::new(all.iter().map(|&(_, term)| term));
    let errors = errors.into_iter().filter(|&(at, _)| all[at].0.checked).map(|(at, error)| {
        Diagnostic::new("invalid-type-declaration", Severity::Warning, &all[at].0.source, error.span, error.message)
    });
    (declared, errors.collect())
}
