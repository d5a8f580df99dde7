//! The user's `:- type` declarations, checked.
//!
//! What comes out is always well formed: every name is defined, and every type is regular.

use horntype_syntax::{Atom, Span, Term, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::notation::{NotationError, Scope, definition_head};
use crate::{Primitive, TypeDefinition, TypeExpr, definition, definitions};

type Name = (Atom, usize);

/// The built-in types that a declaration may mention, besides the primitive ones.
const PUBLIC: [&str; 11] =
    ["list", "pair", "boolean", "rational", "number", "atomic", "callable", "nonvar", "text", "stream", "evaluable"];

/// Declared types, and the built-in ones beside them.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    definitions: Vec<TypeDefinition>,
    own: usize,
}

impl Declared {
    /// Reads the arguments of `:- type` directives. Each error comes with the number of its declaration, and a type
    /// that has one stands for `any`.
    pub fn new<'a>(declarations: impl IntoIterator<Item = &'a Term>) -> (Self, Vec<(usize, NotationError)>) {
        let mut errors = Vec::new();
        let mut heads: Vec<(usize, &Term, Name)> = Vec::new();
        let mut names = FxHashMap::default();
        for (number, declaration) in declarations.into_iter().enumerate() {
            let name = match definition_head(declaration) {
                Ok((name, parameters)) => (name, parameters.len()),
                Err(error) => {
                    errors.push((number, error));
                    continue;
                }
            };
            let message = match names.get(&name) {
                _ if is_reserved(name) => format!("`{}` is built in and cannot be declared", name.0),
                Some(&earlier) if same_text(earlier, declaration) => continue,
                Some(_) => format!("type `{}` is declared twice", shown(name)),
                None => {
                    names.insert(name, declaration);
                    heads.push((number, declaration, name));
                    continue;
                }
            };
            errors.push((number, NotationError { span: head_span(declaration), message }));
        }

        let public = definitions().iter().filter(|builtin| PUBLIC.contains(&builtin.name.as_str()));
        let known: Vec<Name> =
            heads.iter().map(|head| head.2).chain(public.map(|builtin| (builtin.name, builtin.arity))).collect();
        let known_set: FxHashSet<Name> = known.iter().copied().collect();
        let unknown = |name, arity| (!known_set.contains(&(name, arity))).then(|| undefined(name, arity, &known));
        let mut own = Vec::new();
        for &(number, declaration, (name, arity)) in &heads {
            own.push(Scope::definition(declaration, &unknown).unwrap_or_else(|error| {
                errors.push((number, error));
                TypeDefinition { name, arity, body: TypeExpr::Any }
            }));
        }
        let index: FxHashMap<Name, usize> = heads.iter().enumerate().map(|(at, head)| (head.2, at)).collect();
        for (at, &(number, declaration, _)) in heads.iter().enumerate() {
            if let Some(message) = irregularity(&own, &index, at) {
                errors.push((number, NotationError { span: head_span(declaration), message }));
                own[at].body = TypeExpr::Any;
            }
        }
        errors.sort_by_key(|(number, _)| *number);

        let count = own.len();
        own.extend(definitions().iter().map(|builtin| TypeDefinition {
            name: step_aside((builtin.name, builtin.arity), &index),
            arity: builtin.arity,
            body: renamed(&builtin.body, &index),
        }));
        (Self { definitions: own, own: count }, errors)
    }

    /// The user's types, in the order of their declarations.
    pub fn own(&self) -> &[TypeDefinition] {
        &self.definitions[..self.own]
    }

    /// The user's types, then the built-in ones. A built-in whose name the user took has `$` before it.
    pub fn all(&self) -> &[TypeDefinition] {
        &self.definitions
    }

    /// The type that the user means by this name.
    pub fn get(&self, name: Atom, arity: usize) -> Option<&TypeDefinition> {
        let own = self.own().iter().find(|found| (found.name, found.arity) == (name, arity));
        own.or_else(|| definition(name, arity).filter(|_| PUBLIC.contains(&name.as_str())))
    }

    /// The message for a name that is no type.
    pub fn undefined(&self, name: Atom, arity: usize) -> String {
        let usable = self.all().iter().filter(|found| self.get(found.name, found.arity).is_some());
        undefined(name, arity, &usable.map(|found| (found.name, found.arity)).collect::<Vec<_>>())
    }
}

fn head_span(declaration: &Term) -> Span {
    declaration.children()[0].span
}

fn same_text(one: &Term, other: &Term) -> bool {
    horntype_syntax::canonical(one) == horntype_syntax::canonical(other)
}

fn is_reserved((name, arity): Name) -> bool {
    matches!((name.as_str(), arity), ("any" | "none", 0) | ("or" | "and" | "-" | "[|]", 2) | ("{}", 1))
        || arity == 0 && Primitive::ALL.iter().any(|kind| kind.name() == name.as_str())
}

fn shown((name, arity): Name) -> String {
    if arity == 0 { name.to_string() } else { format!("{name}/{arity}") }
}

fn undefined(name: Atom, arity: usize, known: &[Name]) -> String {
    let primitives = Primitive::ALL.iter().map(|kind| kind.name()).chain(["any"]).map(|name| (Atom::new(name), 0));
    let distance = |other: &Name| strsim::damerau_levenshtein(name.as_str(), other.0.as_str());
    let near = known.iter().copied().chain(primitives).filter(|other| {
        distance(other) <= name.as_str().len() / 3
            || name.as_str().len() > 2 && other.0.as_str().starts_with(name.as_str())
    });
    match near.min_by_key(distance) {
        Some(other) => format!("undefined type `{}`; did you mean `{}`?", shown((name, arity)), shown(other)),
        None => format!("undefined type `{}`", shown((name, arity))),
    }
}

/// Each use of a named type in `expression`, and whether a constructor stands above it.
fn uses<'a>(expression: &'a TypeExpr, guarded: bool, found: &mut Vec<(Name, &'a [TypeExpr], bool)>) {
    if let TypeExpr::Named(name, args) = expression {
        found.push(((*name, args.len()), args, guarded));
    }
    let guarded = guarded || matches!(expression, TypeExpr::Compound(..) | TypeExpr::Named(..));
    deep(|| expression.parts().iter().for_each(|part| uses(part, guarded, found)));
}

/// Why the definition `at` has no finite automaton, if it has none.
fn irregularity(own: &[TypeDefinition], index: &FxHashMap<Name, usize>, at: usize) -> Option<String> {
    let uses_of = |from: usize| {
        let mut found = Vec::new();
        uses(&own[from].body, false, &mut found);
        found.into_iter().filter_map(|(name, args, guarded)| Some((*index.get(&name)?, args, guarded)))
    };
    let returns = |from: usize, through_constructors: bool| {
        let (mut seen, mut pending) = (FxHashSet::from_iter([from]), vec![from]);
        while let Some(next) = pending.pop().filter(|_| !seen.contains(&at)) {
            let followed = uses_of(next).filter(|&(_, _, guarded)| through_constructors || !guarded);
            pending.extend(followed.map(|(used, ..)| used).filter(|&used| seen.insert(used)));
        }
        seen.contains(&at)
    };
    let name = shown((own[at].name, own[at].arity));
    uses_of(at).find_map(|(used, args, guarded)| {
        let unchanged = args.len() == own[at].arity
            && args.iter().zip(0..).all(|(arg, place)| matches!(arg, TypeExpr::Parameter(number) if *number == place));
        if !guarded && returns(used, false) {
            Some(format!("type `{name}` is defined as itself, with no constructor between"))
        } else if !unchanged && returns(used, true) {
            Some(format!("type `{name}` is not regular: its recursion must pass the parameters on unchanged"))
        } else {
            None
        }
    })
}

fn step_aside(name: Name, taken: &FxHashMap<Name, usize>) -> Atom {
    if taken.contains_key(&name) { Atom::new(&format!("${}", name.0)) } else { name.0 }
}

fn renamed(expression: &TypeExpr, taken: &FxHashMap<Name, usize>) -> TypeExpr {
    let parts = expression.parts().iter().map(|part| renamed(part, taken)).collect();
    match expression {
        TypeExpr::Named(name, args) => TypeExpr::Named(step_aside((*name, args.len()), taken), parts),
        TypeExpr::Compound(name, _) => TypeExpr::Compound(*name, parts),
        TypeExpr::Or(_) => TypeExpr::Or(parts),
        leaf => leaf.clone(),
    }
}
