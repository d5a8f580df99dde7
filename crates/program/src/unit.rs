//! What one file says, with the files that it includes, before any name is resolved.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_syntax::{Atom, Source, Span, Term, atom};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::DocArgument;
use crate::expansion::Hook;
use crate::locate::{FileSpec, Located};
use crate::meta::{Called, MetaSpec};
use crate::mutation::Mutations;
use crate::texts::Text;

pub type OrderedMap<K, V> = IndexMap<K, V, FxBuildHasher>;
pub type Definitions = OrderedMap<Key, Definition>;
/// A predicate's name and arity.
pub type Functor = (Atom, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub module: Atom,
    pub name: Atom,
    pub arity: usize,
}

impl Key {
    pub fn functor(self) -> Functor {
        (self.name, self.arity)
    }
}

/// `name/arity`, or `name//arity` for a grammar rule.
pub struct Indicator(pub Functor, pub bool);

impl fmt::Display for Indicator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self((name, arity), true) if arity >= 2 && name.as_str().ends_with(['<', '>', '=']) => {
                write!(out, "({name})//{}", arity - 2)
            }
            Self((name, arity), true) if arity >= 2 => write!(out, "{name}//{}", arity - 2),
            Self((name, arity), _) => write!(out, "{name}/{arity}"),
        }
    }
}

/// A span in one of [`Unit::parts`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub part: u32,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SyntaxChange {
    Operator { priority: u16, kind: Atom, name: Atom },
    Flag { name: Atom, value: Atom },
}

/// What a file inherits from the one that loads it.
#[derive(Clone, Debug, PartialEq)]
pub struct Context {
    pub module: Atom,
    pub syntax: Vec<SyntaxChange>,
}

impl Default for Context {
    fn default() -> Self {
        Self { module: atom!("user"), syntax: vec![] }
    }
}

#[derive(Debug)]
pub struct Part {
    pub text: Arc<Text>,
    pub comments: Vec<Span>,
    pub type_declarations: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Neck {
    Plain,
    Grammar,
    SingleSided,
    Directive,
    Test,
}

/// A clause or directive as written.
#[derive(Clone, Debug)]
pub struct Rule {
    pub part: u32,
    /// Its position among the unit's terms.
    pub order: u32,
    pub term: Term,
    pub neck: Neck,
    pub head: Term,
    /// The guard before `=>`, or the pushback before `-->`.
    pub guard: Option<Term>,
    pub body: Option<Term>,
    /// The module in which the body runs.
    pub module: Atom,
    pub variables: Vec<Option<Atom>>,
    /// It stands under an `:- if` that we cannot decide.
    pub uncertain: bool,
    /// Some of its terms are computed: see [`is_computed`].
    pub has_dots: bool,
    /// It makes a name or a goal out of text, so that what it calls may stand nowhere in the source.
    pub builds_names: bool,
}

impl Rule {
    pub fn head_place(&self) -> Place {
        Place { part: self.part, span: self.head.span }
    }
}

/// What directives say of a predicate.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// It exists even without clauses, and may have answers that no clause shows.
    pub open: bool,
    /// `dynamic` or `multifile`: other files may add to it.
    pub extensible: bool,
    pub dynamic: bool,
    pub entry: bool,
    pub discontiguous: bool,
    pub tabled: bool,
    pub transparent: bool,
    pub replaces_builtin: bool,
    pub meta: Option<MetaSpec>,
    pub places: Vec<Place>,
}

#[derive(Clone, Debug)]
pub struct Header {
    pub place: Place,
    pub arguments: Vec<DocArgument>,
    pub determinism: Option<Atom>,
}

#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub rules: Vec<Rule>,
    pub declared: Declared,
    pub called: Option<Called>,
    pub headers: Vec<Header>,
}

impl Definition {
    pub fn is_grammar(&self) -> bool {
        self.rules.iter().any(|rule| rule.neck == Neck::Grammar)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ImportItem {
    pub functor: Functor,
    pub alias: Option<Atom>,
    pub span: Span,
}

impl ImportItem {
    /// The name under which it comes in.
    pub fn local(&self) -> Functor {
        (self.alias.unwrap_or(self.functor.0), self.functor.1)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Filter {
    /// All exports but these, of which those with an alias come under it.
    Except(Vec<ImportItem>),
    Only(Vec<ImportItem>),
}

impl Filter {
    pub const ALL: Self = Self::Except(vec![]);

    pub fn items(&self) -> &[ImportItem] {
        let (Self::Except(items) | Self::Only(items)) = self;
        items
    }

    /// The exported name that this filter would let in as `functor`.
    pub fn origin(&self, (name, arity): Functor) -> Option<Atom> {
        let mut same_arity = self.items().iter().filter(|item| item.functor.1 == arity);
        if let Some(item) = same_arity.clone().find(|item| item.alias == Some(name)) {
            return Some(item.functor.0);
        }
        let passes = match self {
            Self::Only(_) => same_arity.any(|item| item.functor.0 == name && item.alias.is_none()),
            Self::Except(_) => !same_arity.any(|item| item.functor.0 == name),
        };
        passes.then_some(name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadKind {
    Import,
    Reexport,
    /// On first use, so that a missing file is no fault until then.
    Autoload,
}

#[derive(Clone, Debug)]
pub struct Load {
    pub place: Place,
    pub target: Located,
    pub kind: LoadKind,
    pub filter: Filter,
    pub into: Atom,
    /// How many of [`Unit::syntax`] are in force.
    pub syntax_length: usize,
    /// It may not happen: it stands in a clause, inside another goal, or under an undecided `:- if`.
    pub uncertain: bool,
}

/// Something outside the unit's own text on which its reading depended.
#[derive(Debug)]
pub enum Dependency {
    Location(FileSpec, Arc<Path>, Located),
    Operators(Arc<Path>, Vec<SyntaxChange>),
}

#[derive(Debug)]
pub struct Unit {
    /// The file itself, then those included.
    pub parts: Vec<Part>,
    pub context: Context,
    pub dependencies: Vec<Dependency>,
    pub module: Atom,
    pub is_module: bool,
    pub exports: OrderedMap<Functor, Place>,
    pub loads: Vec<Load>,
    /// Every change of syntax in order, with whether it was made for all modules.
    pub syntax: Vec<(SyntaxChange, bool)>,
    pub definitions: Definitions,
    /// Declarations of predicates that have no clause here.
    pub void_declarations: Vec<(Key, Place)>,
    /// Directives and tests.
    pub goals: Vec<Rule>,
    /// Terms that are no clauses, unless an expansion takes them.
    pub refused: Vec<Rule>,
    /// A module that falls back on another: a unit of tests on its host, or through `add_import_module/3`.
    pub parents: FxHashMap<Atom, Atom>,
    pub aliases: Vec<(Atom, FileSpec)>,
    pub hooks: Vec<Arc<Hook>>,
    pub mutations: Mutations,
    /// Predicates that a goal asserts, retracts or declares.
    pub asserted: FxHashSet<Key>,
    /// Names that a goal declares dynamic or abolishes, or that a directive asserts.
    pub made_dynamic: FxHashSet<Atom>,
    /// Names that may be defined by what we could not read.
    pub doubtful: FxHashSet<Atom>,
    /// Names whose existence the program tests.
    pub tested: FxHashSet<Atom>,
    /// It may define or import predicates that we cannot name.
    pub incomplete: bool,
    /// A clause was lost because it is nested too deep.
    pub is_past_limit: bool,
    /// Its list of exports was lost to a syntax error.
    pub exports_unknown: bool,
    /// It loads a library that we do not have, or we cannot tell what its quotes mean.
    pub may_be_expanded: bool,
    /// It asserts a clause that we cannot see.
    pub asserts_unknown: bool,
    /// Code that we cannot see may call any of its predicates.
    pub hidden_callers: bool,
    pub syntax_errors: usize,
    pub diagnostics: Vec<Diagnostic>,
}

impl Unit {
    pub fn new(context: Context) -> Self {
        Self {
            parts: vec![],
            module: context.module,
            context,
            dependencies: vec![],
            is_module: false,
            exports: Default::default(),
            loads: vec![],
            syntax: vec![],
            definitions: Default::default(),
            goals: vec![],
            refused: vec![],
            void_declarations: vec![],
            parents: Default::default(),
            aliases: vec![],
            hooks: vec![],
            mutations: Default::default(),
            asserted: Default::default(),
            made_dynamic: Default::default(),
            doubtful: Default::default(),
            tested: Default::default(),
            incomplete: false,
            may_be_expanded: false,
            is_past_limit: false,
            exports_unknown: false,
            asserts_unknown: false,
            hidden_callers: false,
            syntax_errors: 0,
            diagnostics: vec![],
        }
    }

    pub fn path(&self) -> &Arc<Path> {
        &self.parts[0].text.path
    }

    pub fn source(&self, part: u32) -> &Arc<Source> {
        &self.parts[part as usize].text.source
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.definitions.values().flat_map(|definition| &definition.rules).chain(&self.goals)
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.parts.iter().any(|part| part.text.source.text().contains(word))
    }
}

/// A term without its `Module:` prefixes, and the innermost of them. A variable module stays on.
pub fn strip_module(mut module: Atom, mut term: &Term) -> (Atom, &Term) {
    while let Some((":", [prefix, inner])) = term.view()
        && let Some(name) = prefix.as_atom()
    {
        (module, term) = (name, inner);
    }
    (module, term)
}

/// The items of nested lists and conjunctions, each with the module that qualifies it.
pub fn items(module: Atom, term: &Term) -> Vec<(Atom, &Term)> {
    let (mut pending, mut found) = (vec![(module, term)], vec![]);
    while let Some((module, term)) = pending.pop() {
        let (module, term) = strip_module(module, term);
        match term.view() {
            Some(("," | "[|]", [first, rest])) => pending.extend([(module, rest), (module, first)]),
            _ if matches!(term.kind, horntype_syntax::TermKind::Nil) => {}
            _ => found.push((module, term)),
        }
    }
    found
}

/// `name/arity` or `name//arity`, perhaps qualified.
pub fn indicator(module: Atom, term: &Term) -> Option<Key> {
    let (module, term) = strip_module(module, term);
    let (slashes @ ("/" | "//"), [name, arity]) = term.view()? else { return None };
    let (module, name) = strip_module(module, name);
    let arity = usize::from(u16::try_from(arity.as_integer()?).ok()?) + if slashes == "//" { 2 } else { 0 };
    Some(Key { module, name: name.as_atom()?, arity })
}

/// The predicate to which a clause, given as a term, belongs.
pub fn clause_key(module: Atom, clause: &Term) -> Option<Key> {
    let (module, clause) = strip_module(module, clause);
    let (head, extra) = match clause.view()? {
        (":-", [head, _]) => (head, 0),
        (neck @ ("-->" | "=>"), [head, _]) => {
            let head = if let Some((",", [head, _])) = head.view() { head } else { head };
            (head, if neck == "-->" { 2 } else { 0 })
        }
        _ => (clause, 0),
    };
    let (module, mut head) = strip_module(module, head);
    if let Some((":", [_, plain])) = head.view() {
        head = plain;
    }
    let (name, args) = head.as_callable()?;
    Some(Key { module, name, arity: args.len() + extra })
}

pub fn conjuncts(mut term: &Term) -> Vec<&Term> {
    let mut goals = vec![];
    while let Some((",", [first, rest])) = term.view() {
        goals.push(first);
        term = rest;
    }
    goals.push(term);
    goals
}

/// Whether the term stands for a value that is computed: by the dot of dicts, or from a quasi-quotation.
pub fn is_computed(term: &Term) -> bool {
    matches!(term.view(), Some((".", [_, _]) | ("$quasi_quotation", [_, ..])))
}
