//! Reads one file, and those that it includes, into a [`Unit`], obeying the directives that bear on reading.

mod clause;
mod condition;
mod declare;
mod directive;
mod library;
mod outline;
mod pldoc;
mod strays;
mod survey;
mod variables;

use std::path::Path;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_signatures::type_operators;
use horntype_syntax::{Atom, OpType, ReadTerm, Reader, Source, Span, SyntaxError, Term, atom, parse_term_with};

pub use outline::Outline;

use crate::locate::{FileSpec, Located, Locator};
use crate::texts::{Text, Texts};
use crate::unit::{Context, Declared, Dependency, Header, Key, OrderedMap, Part, Place, SyntaxChange, Unit};
use crate::{Dialect, expansion, meta, mutation, rules};

/// What reading may ask of the world outside the file.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub texts: &'a Texts,
    pub locator: &'a Locator,
    pub dialect: Dialect,
}

impl Surroundings<'_> {
    /// Whether reading the unit again would give the same.
    pub fn is_current(self, unit: &Unit) -> bool {
        let same_text = |part: &Part| self.texts.get(&part.text.path).is_ok_and(|text| Arc::ptr_eq(&text, &part.text));
        unit.parts.iter().all(same_text)
            && unit.dependencies.iter().all(|dependency| match dependency {
                Dependency::Location(spec, folder, found) => self.locator.locate(self.texts, *spec, folder) == *found,
                Dependency::Operators(path, operators) => outline::operators(self, path) == *operators,
            })
    }
}

/// Which of SWI-Prolog's `style_check/1` warnings are on.
#[derive(Clone, Copy)]
struct Style {
    singleton: bool,
    discontiguous: bool,
    no_effect: bool,
}

/// Operators that the file may have without our knowing them.
enum Unseen {
    None,
    Possible(Place),
    Reported,
}

struct Reading<'a> {
    around: Surroundings<'a>,
    unit: Unit,
    /// The parts being read, the innermost last.
    including: Vec<u32>,
    /// The module into which clauses go: the unit's, or that of a group of tests.
    module: Atom,
    order: u32,
    conditions: Vec<condition::Branch>,
    style: Style,
    /// How many of the unit's changes of syntax the reader has been told.
    applied: usize,
    declared: OrderedMap<Key, Declared>,
    headers: Vec<(Key, Header)>,
    last_defined: Option<Key>,
    /// A clause was lost since `last_defined`.
    after_damage: bool,
    libraries: library::State,
    mutates: bool,
    /// A goal sets a flag that changes what quotes mean.
    sets_quotes: bool,
    /// A goal makes dynamic a predicate that it does not name.
    declares_unknown: bool,
    lacks_library: bool,
    unseen_operators: Unseen,
    /// Set when the terms themselves are wanted: then nothing is skipped or included.
    dump: Option<Vec<Result<ReadTerm, SyntaxError>>>,
}

pub fn read_unit(around: Surroundings, text: Arc<Text>, context: Context) -> Unit {
    let mut reading = Reading::new(around, context, &text);
    reading.read_file(text);
    reading.finish()
}

/// Every term of a file, with the operators that it declares and imports.
pub fn read_terms(around: Surroundings, text: Arc<Text>) -> Vec<Result<ReadTerm, SyntaxError>> {
    let mut reading = Reading::new(around, Context::default(), &text);
    reading.dump = Some(vec![]);
    reading.read_file(text);
    reading.dump.unwrap_or_default()
}

/// Reads again a `:- type` directive that failed for want of its operators, which other clauses must not have.
fn type_declaration(text: &str, error: SyntaxError) -> Result<ReadTerm, SyntaxError> {
    let (lost, offset) = (&text[error.clause.range()], error.clause.start);
    let after_word = lost.strip_prefix(":-").and_then(|rest| rest.trim_start().strip_prefix("type"));
    if !after_word.is_some_and(|rest| rest.starts_with(char::is_whitespace)) {
        return Err(error);
    }
    let moved = |span: Span| Span { start: span.start + offset, end: span.end + offset };
    match parse_term_with(lost, &type_operators()) {
        Ok(read) => Ok(ReadTerm { term: pldoc::shifted(&read.term, offset), span: moved(read.span), ..read }),
        Err(inner) => Err(SyntaxError { span: moved(inner.span), clause: error.clause, ..inner }),
    }
}

fn apply(reader: &mut Reader, change: SyntaxChange) {
    match change {
        SyntaxChange::Operator { priority, kind, name } => {
            OpType::from_name(kind.as_str()).into_iter().for_each(|kind| reader.operators.add(priority, kind, name));
        }
        SyntaxChange::Flag { name, value } => _ = reader.flags.set(name.as_str(), value.as_str()),
    }
}

impl<'a> Reading<'a> {
    fn new(around: Surroundings<'a>, context: Context, text: &Text) -> Self {
        let mut unit = Unit::new(context);
        if around.dialect == Dialect::Iso {
            unit.syntax.extend(library::iso_syntax(text.source.text()).map(|change| (change, false)));
        }
        unit.syntax.extend(unit.context.syntax.iter().map(|&change| (change, false)));
        Self {
            around,
            module: unit.module,
            unit,
            including: vec![],
            order: 0,
            conditions: vec![],
            style: Style { singleton: true, discontiguous: true, no_effect: true },
            applied: 0,
            declared: OrderedMap::default(),
            headers: vec![],
            last_defined: None,
            after_damage: false,
            libraries: library::State::default(),
            mutates: false,
            sets_quotes: false,
            declares_unknown: false,
            lacks_library: false,
            unseen_operators: Unseen::None,
            dump: None,
        }
    }

    fn read_file(&mut self, text: Arc<Text>) {
        let part = self.unit.parts.len();
        self.unit.parts.push(Part { text: Arc::clone(&text), comments: vec![], type_declarations: vec![] });
        self.including.push(part as u32);
        let outer_conditions = self.conditions.len();
        let applied_outside = std::mem::take(&mut self.applied);
        let mut reader = Reader::new(text.source.text());
        loop {
            self.unit.syntax[self.applied..].iter().for_each(|&(change, _)| apply(&mut reader, change));
            self.applied = self.unit.syntax.len();
            let Some(read) = reader.next() else { break };
            let read = read.or_else(|error| type_declaration(text.source.text(), error));
            if read.as_ref().is_ok_and(|read| read.term.as_atom() == Some(atom!("end_of_file"))) {
                break;
            }
            if let Some(terms) = &mut self.dump {
                terms.push(read.clone());
            }
            match read {
                Ok(read) => self.term(read, outer_conditions),
                Err(error) => self.syntax_error(error),
            }
            self.order += 1;
        }
        self.close_conditions(outer_conditions);
        if self.dump.is_none() {
            let headers = pldoc::headers(text.source.text(), reader.comments(), part as u32, self.unit.module);
            self.headers.extend(headers);
        }
        self.unit.parts[part].comments = reader.comments().to_vec();
        self.applied = applied_outside;
        self.including.pop();
    }

    fn term(&mut self, read: ReadTerm, outer_conditions: usize) {
        let directive = match read.term.view() {
            Some((":-" | "?-", [goal])) => Some(goal.clone()),
            _ => None,
        };
        let is_conditional =
            |reading: &mut Self, goal| reading.dump.is_none() && reading.conditional(goal, outer_conditions);
        if directive.as_ref().is_some_and(|goal| is_conditional(self, goal)) || self.is_skipping() {
            return;
        }
        match directive {
            Some(goal) => self.directive(read, goal),
            None if self.dump.is_none() => self.clause(read),
            None => {}
        }
    }

    fn syntax_error(&mut self, error: SyntaxError) {
        if self.is_skipping() {
            return;
        }
        let source = Arc::clone(self.source());
        let lost = source.slice(error.clause);
        let is_directive = lost.trim_start().starts_with(":-");
        // A missing full stop joins clauses, so each line may start one. A directive may declare any name in it.
        for line in lost.lines() {
            let words = line.split(|next: char| !next.is_alphanumeric() && next != '_').filter(|word| !word.is_empty());
            let may_be_head = !line.starts_with(char::is_whitespace) || lost.starts_with(line);
            let quoted = line.strip_prefix('\'').and_then(|rest| rest.split('\'').next());
            let count = if is_directive { usize::MAX } else { usize::from(may_be_head) };
            let qualified = line.split(['(', ' ']).next().and_then(|head| head.rsplit(':').next());
            self.unit.doubtful.extend(words.take(count).chain(quoted).chain(qualified).map(Atom::new));
        }
        // A head that is an operator has no such word, but its other clauses stand beside it.
        self.unit.doubtful.extend(self.last_defined.map(|key| key.name).filter(|name| lost.contains(name.as_str())));
        self.after_damage = true;
        self.unit.incomplete |= is_directive;
        self.unit.exports_unknown |= is_directive && lost.contains("export");
        self.unit.hidden_callers = true;
        self.unit.syntax_errors += 1;
        self.unit.is_past_limit |= error.is_limit();
        if self.is_uncertain() {
            return;
        }
        let mut found = self.error(rules::SYNTAX_ERROR, error.span, error.message);
        found.help = error.help;
        match self.unseen_operators {
            Unseen::None => self.report(found),
            Unseen::Possible(place) => {
                found.severity = Severity::Note;
                let found = found.related(
                    self.unit.source(place.part),
                    place.span,
                    "this may declare the operators that are needed",
                );
                self.report(found.note("later syntax errors in this file are not shown"));
                self.unseen_operators = Unseen::Reported;
            }
            Unseen::Reported => {}
        }
    }

    /// What stands at `span` may declare operators that we cannot see.
    fn doubt_operators(&mut self, span: Span) {
        if matches!(self.unseen_operators, Unseen::None) {
            self.unseen_operators = Unseen::Possible(self.place(span));
        }
    }

    fn finish(mut self) -> Unit {
        self.doubt_indicators();
        self.merge_declarations();
        let mut unit = self.unit;
        for (key, header) in self.headers {
            if let Some(definition) = unit.definitions.get_mut(&key) {
                definition.headers.push(header);
            }
        }
        let strays = strays::find(&unit);
        unit.diagnostics.extend(strays);
        meta::find_called_arguments(&mut unit.definitions);
        let hooks = expansion::find_hooks(&unit);
        unit.hooks.extend(hooks);
        if self.mutates {
            let records = std::mem::take(&mut unit.mutations.shared);
            unit.mutations = mutation::trace(&unit);
            unit.mutations.shared.extend(records);
        }
        unit
    }

    fn part(&self) -> u32 {
        self.including.last().copied().unwrap_or_default()
    }

    fn source(&self) -> &Arc<Source> {
        self.unit.source(self.part())
    }

    fn place(&self, span: Span) -> Place {
        Place { part: self.part(), span }
    }

    fn locate(&mut self, term: &Term) -> Located {
        let Some(spec) = FileSpec::parse(term) else { return Located::Unknown };
        if let Some(library) = self.around.locator.settled(spec) {
            return library;
        }
        let folder: Arc<Path> = self.unit.parts[self.part() as usize].text.folder();
        let found = self.around.locator.locate(self.around.texts, spec, &folder);
        self.unit.dependencies.push(Dependency::Location(spec, folder, found.clone()));
        found
    }

    fn error(&self, rule: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        let severity = if self.is_uncertain() { Severity::Warning } else { Severity::Error };
        Diagnostic::new(rule, severity, self.source(), span, message)
    }

    fn warning(&self, rule: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(rule, Severity::Warning, self.source(), span, message)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.unit.diagnostics.push(diagnostic);
    }
}
