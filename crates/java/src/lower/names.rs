//! What a name in an expression means: a variable, a field, a type or a package.

use horntype_syntax::{Span, Term, deep};

use super::{Construction, Lowering, Value, VariableId};
use crate::parse::Node;
use crate::terms::{IntoTerm, term};
use crate::world::{ClassId, FieldId, Type};

pub(super) enum Meaning<'a> {
    Variable(VariableId),
    Field(Access<'a>),
    Value(Value),
    Type(Type),
    /// A package, or else fields that are not in the sources.
    Unresolved(Vec<&'a str>),
}

pub(super) struct Access<'a> {
    receiver: Term,
    name: &'a str,
    /// The field, or those that it may be.
    field: Result<FieldId, Vec<FieldId>>,
    ty: Type,
}

/// For a name that the sources do not declare, convention is all there is to go by.
fn looks_like_class(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}

impl<'a> Lowering<'a> {
    pub(super) fn meaning(&mut self, node: Node<'a>) -> Meaning<'a> {
        match node.kind() {
            "identifier" | "type_identifier" => self.simple_name(node.text(), node.span()),
            "this" => Meaning::Value(self.instance(self.class)),
            "super" => Meaning::Value(Value { term: term!(this), ty: self.world.superclass(self.class) }),
            "field_access" => {
                let (object, name) = (node.part("object"), node.part("field"));
                let mut left = deep(|| self.meaning(object));
                if object.kind() != "super" && node.child("super").is_some() {
                    left = Meaning::Value(self.qualified_super(left));
                }
                self.select(left, name.text(), object)
            }
            // The grammar cannot tell `a.b::m` from `A.B::m`.
            "scoped_type_identifier" => {
                let left = deep(|| self.meaning(node.inner()));
                self.select(left, node.children().pop().unwrap_or(node).text(), node.inner())
            }
            kind if kind.ends_with("_type") => Meaning::Type(self.world.resolve(node, self.class)),
            _ => Meaning::Value(self.expression(node)),
        }
    }

    pub(super) fn as_value(&self, meaning: Meaning, node: Node) -> Value {
        match meaning {
            Meaning::Variable(variable) => {
                let variable = &self.variables[variable];
                let is_own = variable.method == self.frame.method;
                let term =
                    if is_own { term!(local(variable.id)) } else { term!(captured(variable.method, variable.id)) };
                Value { term, ty: variable.ty.clone() }
            }
            Meaning::Field(Access { receiver, name, field, ty }) => {
                let id = |field: FieldId| self.world[field].id;
                let field = match field {
                    Ok(field) => id(field).into_term(),
                    Err(candidates) => term!(unknown(name, candidates.into_iter().map(id).collect::<Vec<_>>())),
                };
                Value { term: term!(field(receiver, field, self.at(node))), ty }
            }
            Meaning::Value(value) => value,
            Meaning::Type(_) | Meaning::Unresolved(_) => Value { term: term!(unknown), ty: Type::Unknown },
        }
    }

    /// `this`, or the instance of an enclosing class.
    pub(super) fn instance(&self, class: ClassId) -> Value {
        let between = self.world.enclosing(self.class).take_while(|&inner| inner != class);
        let term = between.fold(term!(this), |object, inner| term!(outer(object, self.world[inner].id)));
        Value { term, ty: self.world.own_type(class) }
    }

    /// `Name.super`, where the name is of an enclosing class or of an interface.
    pub(super) fn qualified_super(&self, name: Meaning) -> Value {
        let Meaning::Type(ty) = name else { return Value { term: term!(this), ty: Type::Unknown } };
        match self
            .world
            .enclosing(self.class)
            .find(|&class| ty.as_class() == Some(class) && !self.world[class].is_interface())
        {
            Some(class) => Value { ty: self.world.superclass(class), ..self.instance(class) },
            None => Value { term: term!(this), ty },
        }
    }

    pub(super) fn simple_name(&self, name: &'a str, at: Span) -> Meaning<'a> {
        let world = self.world;
        let variable = self.scope.iter().copied().rfind(|&variable| self.variables[variable].name == name);
        for class in world.enclosing(self.class) {
            if let Some(variable) = variable.filter(|&variable| self.variables[variable].class == class) {
                return Meaning::Variable(variable);
            }
            if let Some(field) = world.field_of(class, name) {
                return self.known_field((!world[field].modifiers.has("static")).then(|| self.instance(class)), field);
            }
        }
        let imported =
            world.static_imports(name, self.unit).into_iter().flatten().find_map(|class| world.field_of(class, name));
        match (imported, world.type_named(name, self.class, at)) {
            (Some(field), _) => self.known_field(None, field),
            (None, Some(ty)) => Meaning::Type(ty),
            (None, None) if looks_like_class(name) => Meaning::Type(Type::external(name)),
            (None, None) => Meaning::Unresolved(vec![name]),
        }
    }

    pub(super) fn known_field(&self, receiver: Option<Value>, id: FieldId) -> Meaning<'a> {
        let field = &self.world[id];
        let (receiver, ty) = match receiver {
            Some(object) => {
                (object.term, self.world.seen_through(&self.world.bounded(&object.ty), field.class, &field.ty))
            }
            None => (term!(static), field.ty.clone()),
        };
        Meaning::Field(Access { receiver, name: field.name, field: Ok(id), ty })
    }

    /// `left.name`, where `left` was written at `node`.
    pub(super) fn select(&self, left: Meaning<'a>, name: &'a str, node: Node) -> Meaning<'a> {
        let world = self.world;
        let unknown =
            |receiver, candidates| Meaning::Field(Access { receiver, name, field: Err(candidates), ty: Type::Unknown });
        match left {
            Meaning::Type(ty) if name == "this" => {
                let class = world.enclosing(self.class).find(|&class| ty.as_class() == Some(class));
                Meaning::Value(class.map_or(Value { term: term!(unknown), ty }, |class| self.instance(class)))
            }
            Meaning::Type(ty) => {
                let field = ty
                    .as_class()
                    .and_then(|class| world.field_of(class, name))
                    .map(|field| self.known_field(None, field));
                let nested = || {
                    ty.as_class()
                        .and_then(|class| world.member_class(class, name))
                        .map(|class| Meaning::Type(Type::class(class)))
                };
                field.or_else(nested).unwrap_or_else(|| unknown(term!(static), Vec::new()))
            }
            Meaning::Unresolved(mut path) => {
                path.push(name);
                match world.qualified_class(&path, self.unit) {
                    Some(class) => Meaning::Type(Type::class(class)),
                    None if !world.fields_that_may_be(name, self.class).is_empty() => {
                        unknown(term!(unknown), world.fields_that_may_be(name, self.class))
                    }
                    None if looks_like_class(name) => Meaning::Type(Type::external(name)),
                    None => Meaning::Unresolved(path),
                }
            }
            value => {
                let object = self.as_value(value, node);
                match world.bounded(&object.ty) {
                    Type::Array(_) => Meaning::Value(Value { term: term!(length(object.term)), ty: Type::INT }),
                    Type::Unknown => unknown(object.term, world.fields_that_may_be(name, self.class)),
                    ty => match ty.as_class().and_then(|class| world.field_of(class, name)) {
                        Some(field) => self.known_field(Some(object), field),
                        None => unknown(object.term, Vec::new()),
                    },
                }
            }
        }
    }

    /// A field counts as reassigned unless this code is setting up the very object or class that it belongs to.
    pub(super) fn note_assignment(&mut self, access: &Access) {
        match &access.field {
            Ok(id) => {
                let field = &self.world[*id];
                let sets_it_up = match self.frame.constructs {
                    Some(Construction::Class) => field.modifiers.has("static") && field.class == self.class,
                    Some(Construction::Object) => {
                        matches!(access.receiver.view(), Some(("this", []))) && !field.modifiers.has("static")
                    }
                    None => false,
                };
                self.uses.reassigned.extend((!sets_it_up).then_some(id));
            }
            Err(candidates) => self.uses.reassigned.extend(candidates),
        }
    }
}
