//! Java sources as facts.

use std::path::Path;
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Operators, Source, Term, Writer};
use rayon::prelude::*;

use crate::lower::lower;
use crate::parse::{File, LIMIT};
use crate::terms::term;
use crate::world::{MAX_SUPERTYPES, TooManySupertypes, World};

/// The predicates that describe a program, in the order in which they are printed.
pub(crate) const PREDICATES: &[(&str, usize)] = &[
    ("assume", 1),
    ("unreadable", 1),
    ("class", 5),
    ("superclass", 2),
    ("ancestor", 2),
    ("nested", 3),
    ("field", 5),
    ("method", 6),
    ("simple_name", 2),
    ("overrides", 2),
    ("called", 1),
    ("reassigned", 1),
    ("quoted", 1),
    ("variable", 5),
    ("body", 2),
];

/// What an analysis is told to take for granted. Each is a fact `assume/1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    /// No code but the sources calls public methods, writes public fields or extends public classes.
    WholeProgram,
    /// Integer arithmetic may overflow and wrap around.
    Overflow,
}

pub struct Program {
    /// The files that parsed.
    pub(crate) sources: Vec<Arc<Source>>,
    pub(crate) facts: Vec<Term>,
    /// An error for each file that was left out.
    pub refused: Vec<Diagnostic>,
    /// Warnings about lock annotations that could not be read.
    pub ignored_annotations: Vec<Diagnostic>,
}

impl Program {
    /// Reads the files together, so that each sees the classes of the others.
    pub fn read(sources: &[Arc<Source>]) -> Self {
        let (mut files, mut refused) = (Vec::new(), Vec::new());
        for parsed in sources.par_iter().map(File::parse).collect::<Vec<_>>() {
            match parsed {
                Ok(file) => files.push(file),
                Err(error) => refused.push(*error),
            }
        }
        let (mut facts, ignored_annotations) = loop {
            match World::new(&files).map(|world| lower(&world)) {
                Ok(lowered) => break lowered,
                Err(TooManySupertypes(classes)) => refused.extend(classes.into_iter().rev().map(|(file, span)| {
                    let message = format!("this class has more than {MAX_SUPERTYPES} supertypes");
                    Diagnostic::new(LIMIT, Severity::Error, &files.remove(file).source, span, message)
                })),
            }
        };
        refused.sort_by(Diagnostic::order);
        facts.extend(refused.iter().map(|error| unreadable(error.source.path())));
        let sources = files.into_iter().map(|file| file.source).collect();
        Self { sources, facts, refused, ignored_annotations }
    }

    /// Says that the program has a further file, whose code may use whatever is not private.
    pub fn note_unreadable(&mut self, path: &Path) {
        self.facts.push(unreadable(path));
    }

    pub fn assume(&mut self, assumption: Assumption) {
        self.facts.push(match assumption {
            Assumption::WholeProgram => term!(assume("whole_program")),
            Assumption::Overflow => term!(assume("overflow")),
        });
    }

    /// The facts as a Prolog file, one a line. Each predicate is declared, so that one without facts just fails.
    pub fn to_prolog(&self) -> String {
        let operators = Operators::default();
        let write = |fact: &Term| Writer::new(&operators).spaced(true).write(fact) + ".\n";
        let mut text = String::from(":- encoding(utf8).\n");
        for &(name, arity) in PREDICATES {
            let facts = self.facts.par_iter().filter(|fact| fact.view().is_some_and(|(functor, _)| functor == name));
            text += &format!("\n:- dynamic {name}/{arity}.\n");
            text.extend(facts.map(write).collect::<Vec<_>>());
        }
        text
    }
}

fn unreadable(path: &Path) -> Term {
    term!(unreadable(&*path.to_string_lossy()))
}
