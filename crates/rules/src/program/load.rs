//! Reads a rule file: its clauses, directives and declarations. No goal is run, and no file is opened here.

use std::sync::{Arc, LazyLock};

use horntype_syntax::{Atom, ReadTerm, Reader, Source, Span, Term, TermKind, atom};

use super::body::{callable, is_control};
use super::{Body, Clause, Delay, Delayed, Indicator, Program, grammar, indicator, is_meta_call, show};
use crate::{Error, ErrorKind, Location};

/// Finds the file that a source includes under a name, or says why it cannot.
pub type Includes<'a> = dyn FnMut(&Source, &str) -> Result<Source, String> + 'a;

const MAX_INCLUDE_DEPTH: usize = 64;
const MAX_ERRORS: usize = 100;

static LIBRARY: LazyLock<Result<Program, Error>> = LazyLock::new(|| {
    let text = concat!(include_str!("../library/control.pl"), include_str!("../library/data.pl"));
    Loader::load(Program::default(), Source::new("library", text), &mut |_, _| Err(String::new()))
});

impl Program {
    pub fn load(source: Source, includes: &mut Includes) -> Result<Self, Error> {
        Loader::load(LIBRARY.clone()?, source, includes)
    }

    pub fn add_facts(&mut self, source: &Arc<Source>, facts: impl IntoIterator<Item = Term>) -> Result<(), Error> {
        self.sources.push(Arc::clone(source));
        let number = self.sources.len() as u32 - 1;
        for head in facts {
            let (span, variables) = (head.span, head.variables().map(|variable| variable.0 + 1).max().unwrap_or(0));
            let names = Vec::new();
            let clause = Clause { head, body: Body::TRUE, variables, names, source: number, span, is_data: true };
            self.add(clause)
                .map_err(|(span, text)| Error::new(ErrorKind::Syntax, text).at(Location::new(source, span)))?;
        }
        Ok(())
    }

    fn add(&mut self, clause: Clause) -> Result<(), Mistake> {
        let key = indicator(&clause.head).ok_or_else(|| mistake(&clause.head, "this is not the head of a clause"))?;
        if is_fixed(key) || (key.0.as_str(), key.1) == ("=", 2) {
            return Err(mistake(&clause.head, format!("`{}` is built in and cannot be redefined", show(key))));
        }
        self.define(key, clause.source == 0).clauses.push(clause);
        Ok(())
    }
}

fn is_fixed(key: Indicator) -> bool {
    is_control(key.0.as_str(), key.1) || is_meta_call(key) || key == (atom!("true"), 0)
}

type Mistake = (Span, String);

fn mistake(term: &Term, text: impl Into<String>) -> Mistake {
    (term.span, text.into())
}

struct Loader<'a, 'b> {
    program: Program,
    includes: &'a mut Includes<'b>,
    /// The sources being read, outermost first.
    open: Vec<Arc<Source>>,
    errors: Vec<Error>,
}

impl Loader<'_, '_> {
    fn load(program: Program, source: Source, includes: &mut Includes) -> Result<Program, Error> {
        let mut loader = Loader { program, includes, open: Vec::new(), errors: Vec::new() };
        loader.read(source);
        let mut errors = loader.errors.into_iter();
        errors.next().map_or(Ok(loader.program), |first| Err(Error { further: errors.collect(), ..first }))
    }

    fn read(&mut self, source: Source) {
        let (source, number) = (Arc::new(source), self.program.sources.len() as u32);
        if let Err(error) = Error::check_size(&source) {
            return self.errors.push(error);
        }
        self.program.sources.push(Arc::clone(&source));
        self.open.push(Arc::clone(&source));
        let mut reader = Reader::new(source.text());
        reader.operators = self.program.operators.clone();
        while let Some(read) = reader.next().filter(|_| self.errors.len() < MAX_ERRORS) {
            match read {
                Err(error) => self.errors.push(Error::syntax(&source, error)),
                Ok(read) if read.term.as_atom() == Some(atom!("end_of_file")) => break,
                Ok(read) => {
                    reader.obey(&read.term);
                    self.program.operators = reader.operators.clone();
                    if let Err((span, text)) = self.clause(read, number) {
                        self.errors.push(Error::new(ErrorKind::Syntax, text).at(Location::new(&source, span)));
                    }
                    reader.operators = self.program.operators.clone();
                }
            }
        }
        self.open.pop();
    }

    fn clause(&mut self, read: ReadTerm, source: u32) -> Result<(), Mistake> {
        let ReadTerm { term, span, variables: names } = read;
        if let Some(odd) = term.subterms().find(|part| matches!(part.kind, TermKind::Dict(_) | TermKind::Rational(_))) {
            return Err(mistake(odd, "rules cannot use dicts or rational numbers"));
        }
        let mut variables = names.len() as u32;
        let owned = |(span, text): (Span, &str)| (span, text.to_owned());
        let (head, body) = match term.view() {
            Some((":-" | "?-", [directive])) => return self.directive(directive, source),
            Some((":-", [head, body])) => (head.clone(), body.clone()),
            Some(("-->", [head, body])) => grammar::translate(head, body, &mut variables).map_err(owned)?,
            Some(("=>", [_, _])) => return Err(mistake(&term, "rules cannot use `=>`: write `:-` and a cut")),
            _ => (term.clone(), callable(atom!("true"), [])),
        };
        let body = Body::parse(&body).map_err(owned)?;
        let clause = Clause { head, body, variables, names, source, span, is_data: false };
        self.declaration(&clause)?;
        self.program.rule_spans.resize(self.program.sources.len(), Vec::new());
        self.program.rule_spans[source as usize].push(span);
        self.program.add(clause)
    }

    fn declaration(&mut self, clause: &Clause) -> Result<(), Mistake> {
        let is_fact = clause.body.conjuncts().is_empty();
        let (pattern, delay) = match clause.head.view() {
            Some(("delay", [pattern])) => {
                let mut variables: Vec<_> = pattern.children().iter().filter_map(Term::as_var).collect();
                variables.sort_unstable();
                variables.dedup();
                let always = is_fact && variables.len() == pattern.children().len();
                (pattern, if always { Delay::Always } else { Delay::Sometimes })
            }
            Some(("partdelay", [pattern, flags])) => {
                let is_removed = |flag: &Term| match flag.view()? {
                    (letter @ ("y" | "n"), []) => Some(letter == "y"),
                    _ => None,
                };
                let removed: Option<Vec<bool>> =
                    flags.as_list().and_then(|all| all.into_iter().map(is_removed).collect());
                let removed = removed.filter(|removed| is_fact && removed.len() == pattern.children().len());
                let text = "`partdelay/2` must be a fact with a list of one `y` or `n` for each argument";
                (pattern, Delay::Partly(removed.ok_or_else(|| mistake(flags, text))?))
            }
            _ => return Ok(()),
        };
        let key = indicator(pattern).filter(|&key| !is_fixed(key) && (key.0.as_str(), key.1) != ("/", 2));
        let key = key.ok_or_else(|| mistake(pattern, "expected the goal to delay, such as `subtype(_, _)`"))?;
        let Some(index) = self.program.delay_of(key) else {
            let declared_at = self.program.location(clause.source, pattern.span);
            self.program.delayed.push(Delayed { indicator: key, delay, declared_at });
            return Ok(());
        };
        match (&mut self.program.delayed[index].delay, delay) {
            (known @ Delay::Sometimes, Delay::Always) => *known = Delay::Always,
            (Delay::Always, Delay::Sometimes) => {}
            (known, delay) if *known == delay => {}
            _ => return Err(mistake(pattern, format!("`{}` is already delayed in another way", show(key)))),
        }
        Ok(())
    }

    fn directive(&mut self, directive: &Term, source: u32) -> Result<(), Mistake> {
        match directive.view() {
            Some(("dynamic", [specification])) => self.dynamic(specification)?,
            Some(("op", [priority, kind, names])) => {
                self.program.operators.declare(priority, kind, names).map_err(|error| (error.span, error.message))?;
                self.program.operator_directives.push(directive.clone());
            }
            Some(("set_prolog_flag", [flag, value])) if flag.as_atom() == Some(atom!("occurs_check")) => {
                self.program.occurs_check = value.as_atom() != Some(atom!("false"));
            }
            Some(("use_module" | "ensure_loaded", [file, ..])) if matches!(file.view(), Some(("library", [_]))) => {}
            Some((how @ ("include" | "ensure_loaded" | "use_module" | "consult"), [file, ..])) => {
                self.include(file, how != "include")?;
            }
            Some(("delay", [_]) | ("partdelay", [_, _])) => {
                let (term, names) = (directive.clone(), directive.variables().map(|_| atom!("_")).collect());
                self.clause(ReadTerm { term, span: directive.span, variables: names }, source)?;
            }
            Some((
                "discontiguous" | "multifile" | "module" | "set_prolog_flag" | "initialization" | "style_check"
                | "meta_predicate" | "encoding" | "public" | "mode",
                [_, ..],
            )) => {}
            Some(("table", [_])) => return Err(mistake(directive, "rules cannot be tabled: use `partdelay/2`")),
            _ => return Err(mistake(directive, "a rule file may hold declarations, but no goals to run")),
        }
        Ok(())
    }

    fn dynamic(&mut self, specification: &Term) -> Result<(), Mistake> {
        let mut pending = vec![specification];
        while let Some(next) = pending.pop() {
            match next.view() {
                Some(("," | "[|]", [first, rest])) => pending.extend([rest, first]),
                Some(("/", [name, arity])) => {
                    let arity = arity.as_integer().and_then(|arity| usize::try_from(arity).ok());
                    let key = name.as_atom().zip(arity.filter(|&arity| arity <= 1024));
                    self.program.define(key.ok_or_else(|| mistake(next, "expected `Name/Arity`"))?, false).is_dynamic =
                        true;
                }
                _ if matches!(next.kind, TermKind::Nil) => {}
                _ => return Err(mistake(next, "expected `Name/Arity`")),
            }
        }
        Ok(())
    }

    fn include(&mut self, file: &Term, only_once: bool) -> Result<(), Mistake> {
        let name = file_name(file).ok_or_else(|| mistake(file, "expected the name of a file"))?;
        let Some(includer) = self.open.last() else { return Ok(()) };
        let source = (self.includes)(includer, &name).map_err(|reason| mistake(file, reason))?;
        let is_same = |other: &Arc<Source>| other.text() == source.text();
        if only_once && self.program.sources.iter().any(is_same) {
            return Ok(());
        }
        if self.open.len() >= MAX_INCLUDE_DEPTH || self.open.iter().any(is_same) {
            return Err(mistake(file, format!("`{name}` includes itself, or includes nest more than 64 deep")));
        }
        self.read(source);
        Ok(())
    }
}

fn file_name(file: &Term) -> Option<String> {
    match (&file.kind, file.view()) {
        (TermKind::String(text), _) => Some(text.to_string()),
        (_, Some(("/", [folder, name]))) => {
            Some(format!("{}/{}", horntype_syntax::deep(|| file_name(folder))?, name.as_atom()?))
        }
        _ => file.as_atom().map(Atom::as_str).map(str::to_owned),
    }
}
