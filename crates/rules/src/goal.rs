//! A judgement to prove, in the form in which it was given.

use std::fmt;
use std::sync::Arc;

use horntype_syntax::{Atom, Operators, Source, Term, VarId, parse_term_with};

use crate::machine::plain::{self, Image};
use crate::print::{Printer, with_positions};
use crate::program::is_database_change;
use crate::{Error, ErrorKind, Location};

/// A judgement to prove, holding the program under analysis.
#[derive(Clone, Debug)]
pub struct Goal {
    pub(crate) form: Form,
    pub(crate) sources: Vec<Arc<Source>>,
    /// The text that it was read from.
    text: Option<Arc<Source>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Term { term: Term, names: Vec<Atom>, spans_are_places: bool },
    Image(Box<Image>),
}

impl Goal {
    /// `names` are those of the variables, by number. Answers leave out the nameless, and names that start with `_`.
    pub fn new(term: Term, names: Vec<Atom>) -> Self {
        Self { form: Form::Term { term, names, spans_are_places: true }, sources: Vec::new(), text: None }
    }

    pub(crate) fn read(source: Arc<Source>, operators: &Operators) -> Result<Self, Error> {
        Error::check_size(&source)?;
        // A goal with wrappers is about to be given its sources.
        let has_wrappers = source.text().contains("'$at'");
        let form = match plain::read(source.text(), !has_wrappers) {
            Some(image) => Form::Image(Box::new(image)),
            None => {
                let read = parse_term_with(source.text(), operators).map_err(|error| Error::syntax(&source, error))?;
                let term = if let Some(("?-" | ":-", [goal])) = read.term.view() { goal.clone() } else { read.term };
                if term.as_callable().is_none() {
                    return Err(
                        Error::new(ErrorKind::Syntax, "this is not a goal").at(Location::new(&source, term.span))
                    );
                }
                Form::Term { term, names: read.variables, spans_are_places: !has_wrappers }
            }
        };
        let sources = if has_wrappers { Vec::new() } else { vec![Arc::clone(&source)] };
        Ok(Self { form, sources, text: Some(source) })
    }

    /// Names the texts that positions refer to.
    ///
    /// A compound term has a position if it is wrapped as `'$at'(Start, End, Term)` or, in a goal that was not read
    /// from text, has a span. The position is in the first source, or in source `N` inside `'$in'(N, Term)`.
    pub fn with_sources(self, sources: Vec<Arc<Source>>) -> Self {
        // Text without wrappers has positions only in itself.
        if self.sources.first().zip(self.text.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b)) {
            return self;
        }
        Self { sources, ..self }
    }

    pub(crate) fn changes_database(&self) -> bool {
        match &self.form {
            Form::Term { term, .. } => term.subterms().any(is_database_change),
            Form::Image(_) => {
                self.text.iter().any(|own| own.text().contains("assert") || own.text().contains("retract"))
            }
        }
    }
}

/// The text of a goal file, with each span as a `'$at'/3` wrapper.
impl fmt::Display for Goal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Form::Term { term, names, .. }, None) = (&self.form, &self.text) else {
            return out.write_str(self.text.as_ref().map_or("", |source| source.text()));
        };
        let operators = Operators::default();
        let mut printer = Printer::new(&operators);
        names.iter().zip(0..).for_each(|(&name, number)| printer.name(VarId(number), name));
        writeln!(out, "{}.", printer.term(&with_positions(term)))
    }
}
