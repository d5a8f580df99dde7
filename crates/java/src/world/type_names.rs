//! What the name of a type means where it stands.

use horntype_syntax::{Span, deep};

use super::declare::qualify;
use super::types::MAX_ARGUMENT_DEPTH;
use super::{ClassId, Primitive, Type, World};
use crate::parse::Node;

/// The number of `[]` in a node's dimensions.
pub fn dimensions(node: Node) -> usize {
    let brackets = node.fields("dimensions").into_iter().flat_map(Node::tokens);
    brackets.filter(|token| token.kind() == "[").count()
}

impl World<'_> {
    /// The type that `node` writes, within `class`.
    pub fn resolve(&self, node: Node, class: ClassId) -> Type {
        self.resolve_within(node, class, MAX_ARGUMENT_DEPTH)
    }

    /// The declaration's type, with the brackets that follow the declarator's name.
    pub fn declared_type(&self, declaration: Node, declarator: Node, class: ClassId) -> Type {
        self.resolve(declaration.part("type"), class).in_arrays(dimensions(declarator))
    }

    fn resolve_within(&self, node: Node, class: ClassId, depth: usize) -> Type {
        let inner = |part: Node| deep(|| self.resolve_within(part, class, depth));
        match node.kind() {
            _ if depth == 0 => Type::Unknown,
            "void_type" => Type::Void,
            "integral_type" | "floating_point_type" | "boolean_type" => {
                Primitive::named(node.text()).map_or(Type::Unknown, Type::Primitive)
            }
            "array_type" => inner(node.part("element")).in_arrays(dimensions(node)),
            "annotated_type" => node.children().pop().map_or(Type::Unknown, inner),
            "wildcard" if node.child("extends").is_some() => node.children().pop().map_or(Type::Unknown, inner),
            "generic_type" => {
                let arguments = node.child("type_arguments").into_iter().flat_map(Node::children);
                inner(node.inner()).with_arguments(arguments.map(|part| self.resolve_within(part, class, depth - 1)))
            }
            "type_identifier" | "identifier" if node.text() == "var" => Type::Unknown,
            "type_identifier" | "identifier" | "scoped_type_identifier" => {
                self.type_at_path(&path(node), class, node.span())
            }
            _ => Type::Unknown,
        }
    }

    fn type_at_path(&self, path: &[&str], class: ClassId, at: Span) -> Type {
        let found = match self.type_named(path[0], class, at) {
            Some(ty) if path.len() == 1 => return ty,
            Some(ty) => ty.as_class().and_then(|outer| self.nested_at(outer, &path[1..])),
            None => self.qualified_class(path, self[class].unit),
        };
        found.map_or_else(|| Type::external(path[path.len() - 1]), Type::class)
    }

    /// The type with this simple name, if the sources declare or import one.
    pub fn type_named(&self, name: &str, class: ClassId, at: Span) -> Option<Type> {
        let in_class = |class: ClassId| {
            let scoped = self[class].scoped_types.get(name).map_or(&[][..], Vec::as_slice);
            let begun = &scoped[..scoped.partition_point(|(scope, _)| scope.start <= at.start)];
            let innermost = begun.iter().rfind(|(scope, _)| scope.contains(at)).map(|(_, ty)| ty.clone());
            // Members are not in scope in the class's own `extends` clause.
            let member = || {
                self.member_class(class, name)
                    .filter(|_| self[class].body.start() <= at.start || self.is_component(class, at))
            };
            innermost.or_else(|| member().map(Type::class))
        };
        self.enclosing(class).find_map(in_class).or_else(|| self.top_level_type(name, self[class].unit))
    }

    fn is_component(&self, class: ClassId, at: Span) -> bool {
        self[class].node.field("parameters").is_some_and(|components| components.span().contains(at))
    }

    fn top_level_type(&self, name: &str, unit: usize) -> Option<Type> {
        let imports = &self.units[unit].imports;
        if let Some(import) = imports.iter().find(|import| !import.on_demand && import.path.last() == Some(&name)) {
            let found = self.qualified_class(&import.path, unit).map(Type::class);
            return found.or_else(|| (!import.is_static).then(|| Type::external(name)));
        }
        let on_demand = |path: &[&str]| self.qualified_class(&[path, &[name]].concat(), unit);
        self.top_level_class(&qualify(&self.units[unit].package, name), unit)
            .or_else(|| imports.iter().filter(|import| import.on_demand).find_map(|import| on_demand(&import.path)))
            .or_else(|| on_demand(&["java", "lang"]))
            .map(Type::class)
    }

    /// Of several classes with one name, that whose file is nearest to the unit's.
    fn top_level_class(&self, qualified: &str, unit: usize) -> Option<ClassId> {
        let folders = |unit: usize| self.units[unit].file.source.path().components();
        let nearness =
            |&class: &ClassId| folders(self[class].unit).zip(folders(unit)).take_while(|(a, b)| a == b).count();
        match self.qualified.get(qualified)?.as_slice() {
            [only] => Some(*only),
            several => several.iter().copied().rev().max_by_key(nearness),
        }
    }

    /// The class that a package's name and then classes' names lead to.
    pub fn qualified_class(&self, path: &[&str], unit: usize) -> Option<ClassId> {
        const MAX_SEGMENTS: usize = 32;
        (2..=path.len().min(MAX_SEGMENTS))
            .chain([1])
            .find_map(|length| self.nested_at(self.top_level_class(&path[..length].join("."), unit)?, &path[length..]))
    }

    fn nested_at(&self, outer: ClassId, path: &[&str]) -> Option<ClassId> {
        path.iter().try_fold(outer, |outer, name| self.member_class(outer, name))
    }

    /// A class that this one declares or inherits.
    pub fn member_class(&self, class: ClassId, name: &str) -> Option<ClassId> {
        self[class].ancestors.iter().find_map(|&ancestor| {
            let member = *self[ancestor].member_classes.get(name)?;
            self.has_member(class, &self[member].modifiers, ancestor).then_some(member)
        })
    }

    /// The types whose static member `name` the unit may import.
    pub fn static_imports(&self, name: &str, unit: usize) -> Vec<Option<ClassId>> {
        let imports = || self.units[unit].imports.iter().filter(|import| import.is_static);
        let single = imports().filter(|import| !import.on_demand).filter_map(|import| import.path.split_last());
        let single = single.filter(|(member, owner)| **member == name && !owner.is_empty()).map(|(_, owner)| owner);
        let on_demand = imports().filter(|import| import.on_demand).map(|import| import.path.as_slice());
        single.chain(on_demand).map(|owner| self.qualified_class(owner, unit)).collect()
    }
}

/// The identifiers of a type's name, without annotations and type arguments.
fn path(mut node: Node<'_>) -> Vec<&str> {
    let mut path = Vec::new();
    while matches!(node.kind(), "scoped_type_identifier" | "generic_type") {
        path.extend(node.children().pop().filter(|last| last.kind() == "type_identifier").map(Node::text));
        node = node.inner();
    }
    path.push(node.text());
    path.reverse();
    path
}
