//! The loaded program.

use std::ops::Index;
use std::path::Path;
use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_syntax::{Atom, Source, Span, Term};

use crate::{Goal, GoalKind, LoadError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredId(pub u32);

/// Files, modules and predicates, each indexed by its id.
///
/// When a loader loads again after an edit, ids keep their meaning and a predicate that did not change is the same
/// `Arc`, which is how analyses tell what to do again.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub files: Vec<Arc<File>>,
    pub modules: Vec<Arc<Module>>,
    pub predicates: Vec<Arc<Predicate>>,
    /// What loading found wrong: syntax errors, undefined predicates, singletons and so on.
    pub diagnostics: Vec<Diagnostic>,
    /// Why some of the files that were asked for are missing from it.
    pub unreadable: Vec<LoadError>,
}

#[derive(Clone, Debug)]
pub struct File {
    /// Canonical, whereas the source has the path under which the user knows it.
    pub path: Arc<Path>,
    pub source: Arc<Source>,
    /// The user asked about it, whereas others are read only because these load them.
    pub checked: bool,
    /// Its clauses may not be as we read them: it loads a library that was not found, or sets `double_quotes` in a way
    /// that we cannot follow. What is wrong in it is then no proof.
    pub doubtful: bool,
    pub comments: Vec<Span>,
    /// The argument of each `:- type` directive.
    pub type_declarations: Vec<Term>,
}

#[derive(Debug)]
pub struct Module {
    pub name: Atom,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Predicate {
    pub module: ModuleId,
    pub name: Atom,
    pub arity: usize,
    pub origin: Origin,
    pub clauses: Vec<Clause>,
    /// Answers may come from outside `clauses`: it is dynamic, multifile, moded-tabled or touched by an expansion.
    pub open: bool,
    /// Calls may come from outside the program's bodies: it is exported, public, a hook, or its name is used as data.
    pub entry: bool,
    /// Written with `-->`.
    pub grammar: bool,
    pub tabled: bool,
    /// The arguments that a `meta_predicate` declaration qualifies with a module.
    pub qualified: Vec<usize>,
    pub docs: Vec<DocHeader>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Defined in a file.
    Source,
    /// The goal of a directive, as a predicate without arguments. Always an entry.
    Directive,
    /// The body of a unit test, which may be meant to fail or raise. Always an entry.
    Test,
    /// The body of a lambda, written at one place in the source.
    Lambda,
    /// A copy of a higher-order predicate for known closures. `of` is `None` for an embedded one, such as `maplist/3`.
    /// What goes wrong only in the copy is the caller's fault.
    Specialised { of: Option<PredId> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    /// The file of its spans. `None` for embedded library code.
    pub file: Option<FileId>,
    pub span: Span,
    pub head_span: Span,
    pub kind: ClauseKind,
    pub head: Vec<Term>,
    pub body: Goal,
    /// For each variable, its name. `_` and generated ones have none.
    pub variables: Vec<Option<Atom>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    Plain,
    /// `Head, Guard => Body`: the head only matches, and the body is the guard, a generated cut, and the rest.
    SingleSided,
}

/// One PlDoc mode line.
#[derive(Clone, Debug, PartialEq)]
pub struct DocHeader {
    pub file: FileId,
    pub span: Span,
    /// Without a grammar's two lists.
    pub arguments: Vec<DocArgument>,
    /// The word after `is`.
    pub determinism: Option<Atom>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DocArgument {
    pub span: Span,
    /// `+`, `-`, `?`, `++`, `--`, `:`, `@` or `!`.
    pub mode: Option<Atom>,
    pub name: Option<Atom>,
    pub ty: Option<Term>,
}

impl Predicate {
    /// One without clauses or properties.
    pub(crate) fn new(module: ModuleId, name: Atom, arity: usize, origin: Origin) -> Self {
        let (clauses, qualified, docs) = (vec![], vec![], vec![]);
        Self {
            module,
            name,
            arity,
            origin,
            clauses,
            open: false,
            entry: false,
            grammar: false,
            tabled: false,
            qualified,
            docs,
        }
    }
}

impl Clause {
    pub fn is_ground_fact(&self) -> bool {
        self.variables.is_empty() && matches!(self.body.kind, GoalKind::True)
    }
}

impl Program {
    pub fn predicate_ids(&self) -> impl Iterator<Item = PredId> + use<> {
        (0..self.predicates.len() as u32).map(PredId)
    }
}

impl Index<FileId> for Program {
    type Output = File;

    fn index(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }
}

impl Index<ModuleId> for Program {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id.0 as usize]
    }
}

impl Index<PredId> for Program {
    type Output = Predicate;

    fn index(&self, id: PredId) -> &Predicate {
        &self.predicates[id.0 as usize]
    }
}
