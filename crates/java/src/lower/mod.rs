//! Turns the classes of one file into facts, with every name resolved. docs/java-terms.md describes them.

mod annotations;
mod calls;
mod comments;
mod expressions;
mod literals;
mod members;
mod names;
mod statements;

use horntype_diagnostics::Diagnostic;
use horntype_syntax::{Atom, Term};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::parse::Node;
use crate::terms::{Places, term};
use crate::world::{ClassId, FieldId, MethodId, Type, UniqueNames, World};
use comments::Comments;

/// An expression and its type.
#[derive(Clone)]
struct Value {
    term: Term,
    ty: Type,
}

/// A local variable or a parameter.
struct Variable<'a> {
    name: &'a str,
    /// Unique within the method.
    id: Atom,
    method: Atom,
    class: ClassId,
    ty: Type,
    modifiers: Vec<Term>,
    is_reassigned: bool,
    at: Node<'a>,
}

/// An index of [`Lowering::variables`].
type VariableId = usize;

/// A statement that `break`, `continue` or `yield` can leave.
struct Exit<'a> {
    kind: ExitKind,
    names: Vec<&'a str>,
    label: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ExitKind {
    Loop,
    Switch,
    SwitchExpression,
    Labelled,
}

/// The state of the method being lowered.
struct Frame<'a> {
    method: Atom,
    /// What this code sets up. Assigning a field of that does not count as reassigning it.
    constructs: Option<Construction>,
    names: UniqueNames,
    exits: Vec<Exit<'a>>,
    labels: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Construction {
    Object,
    Class,
}

impl Frame<'_> {
    fn new(method: Atom, constructs: Option<Construction>) -> Self {
        Self { method, constructs, names: UniqueNames::default(), exits: Vec::new(), labels: 0 }
    }
}

/// What a file's code does with members, wherever they are declared.
#[derive(Default)]
struct Uses {
    called: FxHashSet<MethodId>,
    reassigned: FxHashSet<FieldId>,
    /// The number of parameters of each lambda, and `None` for a method reference.
    functions: FxHashSet<Option<usize>>,
}

struct Lowering<'a> {
    world: &'a World<'a>,
    unit: usize,
    places: Places,
    comments: Comments<'a>,
    class: ClassId,
    frame: Frame<'a>,
    variables: Vec<Variable<'a>>,
    /// Innermost last.
    scope: Vec<VariableId>,
    fields: Vec<FieldId>,
    strings: FxHashSet<&'a str>,
    uses: Uses,
    facts: Vec<Term>,
    warnings: Vec<Diagnostic>,
}

/// The facts of the whole program, and warnings about annotations that could not be read.
pub fn lower<'a>(world: &'a World<'a>) -> (Vec<Term>, Vec<Diagnostic>) {
    let files: Vec<_> = (0..world.units.len()).into_par_iter().filter_map(|unit| lower_unit(world, unit)).collect();
    let (mut facts, mut warnings, mut uses) = (Vec::new(), Vec::new(), Uses::default());
    for file in files {
        facts.extend(file.facts);
        warnings.extend(file.warnings);
        uses.called.extend(file.uses.called);
        uses.reassigned.extend(file.uses.reassigned);
        uses.functions.extend(file.uses.functions);
    }
    for id in world.method_ids() {
        let method = &world[id];
        facts.extend(uses.called.contains(&id).then(|| term!(called(method.id))));
        facts.extend(method.overrides.iter().map(|&upper| term!(overrides(method.id, world[upper].id))));
        facts.extend(method.overrides_unknown.then(|| term!(overrides(method.id, "unknown"))));
        let has_lambda = [None, Some(method.parameters.len())].iter().any(|arity| uses.functions.contains(arity));
        if method.is_implemented_outside || method.is_functional && has_lambda {
            facts.push(term!(overrides("unknown", method.id)));
        }
    }
    let mut reassigned: Vec<FieldId> = uses.reassigned.into_iter().collect();
    reassigned.sort_unstable();
    facts.extend(reassigned.into_iter().map(|field| term!(reassigned(world[field].id))));
    (facts, warnings)
}

fn lower_unit<'a>(world: &'a World<'a>, unit: usize) -> Option<Lowering<'a>> {
    let (file, classes) = (world.units[unit].file, &world.units[unit].classes);
    let class = *classes.first()?;
    let mut lowering = Lowering {
        world,
        unit,
        places: Places::new(&file.source),
        comments: Comments::new(file),
        class,
        frame: Frame::new(world[class].id, None),
        variables: Vec::new(),
        scope: Vec::new(),
        fields: Vec::new(),
        strings: FxHashSet::default(),
        uses: Uses::default(),
        facts: Vec::new(),
        warnings: Vec::new(),
    };
    classes.iter().for_each(|&class| lowering.class(class));
    lowering.finish();
    Some(lowering)
}

impl<'a> Lowering<'a> {
    fn finish(&mut self) {
        for mut variable in std::mem::take(&mut self.variables) {
            variable.modifiers.extend(variable.is_reassigned.then(|| term!(reassigned)));
            let (ty, at) = (self.world.type_term(&variable.ty), self.at(variable.at));
            self.facts.push(term!(variable(variable.method, variable.id, ty, variable.modifiers, at)));
        }
        let quoted =
            self.fields.iter().map(|&field| &self.world[field]).filter(|field| self.strings.contains(field.name));
        self.facts.extend(quoted.map(|field| term!(quoted(field.id))));
        self.warn_of_stray_comments();
    }

    fn at(&self, node: Node) -> Term {
        self.places.term(node.span())
    }

    /// Variables that `lower` brings into scope leave it again.
    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.len();
        let result = lower(self);
        self.scope.truncate(depth);
        result
    }

    /// A variable that is not yet in scope.
    fn variable(&mut self, name: Node<'a>, ty: Type, modifiers: Vec<Term>) -> VariableId {
        let (id, method, class) = (self.frame.names.next(name.text()), self.frame.method, self.class);
        self.variables.push(Variable {
            name: name.text(),
            id,
            method,
            class,
            ty,
            modifiers,
            is_reassigned: false,
            at: name,
        });
        self.variables.len() - 1
    }

    fn declare(&mut self, name: Node<'a>, ty: Type, modifiers: Vec<Term>) -> Atom {
        let variable = self.variable(name, ty, modifiers);
        self.scope.push(variable);
        self.variables[variable].id
    }
}
