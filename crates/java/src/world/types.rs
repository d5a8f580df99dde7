//! Java's types, as far as choosing a member needs them.

use std::sync::Arc;

use horntype_syntax::{Atom, Term};

use super::{ClassId, TypeVariableId, World};
use crate::terms::{IntoTerm, term};

/// Type arguments below this depth are forgotten, so that substitution cannot make a type grow without end.
pub(super) const MAX_ARGUMENT_DEPTH: usize = 4;
/// The Java virtual machine's own limit.
const MAX_DIMENSIONS: usize = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

/// Each with its keyword and its box.
const PRIMITIVES: [(Primitive, &str, &str); 8] = [
    (Primitive::Boolean, "boolean", "Boolean"),
    (Primitive::Byte, "byte", "Byte"),
    (Primitive::Short, "short", "Short"),
    (Primitive::Char, "char", "Character"),
    (Primitive::Int, "int", "Integer"),
    (Primitive::Long, "long", "Long"),
    (Primitive::Float, "float", "Float"),
    (Primitive::Double, "double", "Double"),
];

impl Primitive {
    pub fn named(keyword: &str) -> Option<Self> {
        PRIMITIVES.iter().find(|row| row.1 == keyword).map(|row| row.0)
    }

    fn keyword(self) -> &'static str {
        PRIMITIVES[self as usize].1
    }

    pub(super) fn box_name(self) -> &'static str {
        PRIMITIVES[self as usize].2
    }

    pub(super) fn widens_to(self, wider: Self) -> bool {
        self == wider || self != Self::Boolean && self < wider && wider != Self::Char
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Primitive(Primitive),
    Void,
    Null,
    /// A class of the sources. It has no arguments if it is raw.
    Class(ClassId, Arc<[Type]>),
    /// A class that is not in the sources, by its simple name.
    External(Atom, Arc<[Type]>),
    Array(Arc<Type>),
    Variable(TypeVariableId),
    /// A lambda or a method reference.
    Function,
    Unknown,
}

impl Type {
    pub const BOOLEAN: Self = Self::Primitive(Primitive::Boolean);
    pub const INT: Self = Self::Primitive(Primitive::Int);

    pub fn class(class: ClassId) -> Self {
        Self::Class(class, Arc::default())
    }

    pub fn external(name: &str) -> Self {
        Self::External(Atom::new(name), Arc::default())
    }

    pub fn as_class(&self) -> Option<ClassId> {
        if let Self::Class(class, _) = self { Some(*class) } else { None }
    }

    pub fn in_arrays(self, dimensions: usize) -> Self {
        (0..dimensions.min(MAX_DIMENSIONS)).fold(self, |element, _| Self::Array(Arc::new(element)))
    }

    pub fn element(&self) -> Self {
        if let Self::Array(element) = self { Self::clone(element) } else { Self::Unknown }
    }

    pub(super) fn arguments(&self) -> &[Self] {
        match self {
            Self::Class(_, arguments) | Self::External(_, arguments) => arguments,
            _ => &[],
        }
    }

    pub(super) fn with_arguments(&self, arguments: impl IntoIterator<Item = Self>) -> Self {
        match self {
            Self::Class(class, _) => Self::Class(*class, arguments.into_iter().collect()),
            Self::External(name, _) => Self::External(*name, arguments.into_iter().collect()),
            _ => self.clone(),
        }
    }

    /// The type with each variable replaced.
    pub(super) fn map_variables(&self, value: &dyn Fn(TypeVariableId) -> Self) -> Self {
        self.map_within(value, MAX_ARGUMENT_DEPTH)
    }

    fn map_within(&self, value: &dyn Fn(TypeVariableId) -> Self, depth: usize) -> Self {
        match self {
            _ if depth == 0 => Self::Unknown,
            Self::Variable(variable) => match value(*variable) {
                kept @ Self::Variable(_) => kept,
                replaced => replaced.map_within(&Self::Variable, depth),
            },
            Self::Array(element) => element.map_within(value, depth - 1).in_arrays(1),
            _ if self.arguments().is_empty() => self.clone(),
            _ => self.with_arguments(self.arguments().iter().map(|argument| argument.map_within(value, depth - 1))),
        }
    }
}

impl World<'_> {
    /// A class of `java.lang`, which may or may not be among the sources.
    pub fn language_class(&self, name: &str) -> Type {
        let found = self.qualified.get(&format!("java.lang.{name}"));
        found.map_or_else(|| Type::external(name), |classes| Type::class(classes[0]))
    }

    /// The simple name of a type that may be of `java.lang`.
    pub fn language_name(&self, ty: &Type) -> Option<&'static str> {
        match ty {
            Type::External(name, _) => Some(name.as_str()),
            Type::Class(class, _) => self[*class].id.as_str().strip_prefix("java.lang."),
            _ => None,
        }
    }

    pub fn unboxed(&self, ty: &Type) -> Option<Primitive> {
        if let Type::Primitive(primitive) = ty {
            return Some(*primitive);
        }
        let name = self.language_name(&self.bounded(ty))?;
        PRIMITIVES.iter().find(|row| row.2 == name).map(|row| row.0)
    }

    /// The type of `this`.
    pub fn own_type(&self, class: ClassId) -> Type {
        Type::Class(class, self[class].parameters.iter().copied().map(Type::Variable).collect())
    }

    /// A type variable's bound, and any other type itself.
    pub fn bounded(&self, ty: &Type) -> Type {
        let bound = |ty: &&Type| if let Type::Variable(variable) = ty { Some(&self[*variable].bound) } else { None };
        // Bounds that form a cycle do not compile, but they parse.
        let mut bounds = std::iter::successors(Some(ty), bound).take(16);
        bounds.find(|ty| !matches!(ty, Type::Variable(_))).cloned().unwrap_or(Type::Unknown)
    }

    pub(super) fn erasure(&self, ty: &Type) -> Type {
        match ty {
            Type::Array(element) => self.erasure(element).in_arrays(1),
            _ => self.bounded(ty).with_arguments([]),
        }
    }

    /// The type as a method's name shows it.
    pub(super) fn short_name(&self, ty: &Type) -> String {
        match ty {
            Type::Primitive(primitive) => primitive.keyword().to_owned(),
            Type::Class(class, _) => self[*class].name.to_owned(),
            Type::External(name, _) => name.to_string(),
            Type::Array(element) => self.short_name(element) + "[]",
            Type::Variable(variable) => self[*variable].name.to_owned(),
            Type::Void | Type::Null | Type::Function | Type::Unknown => "?".to_owned(),
        }
    }

    pub fn type_term(&self, ty: &Type) -> Term {
        let arguments = || ty.arguments().iter().map(|argument| self.type_term(argument)).collect::<Vec<_>>();
        match ty {
            Type::Primitive(primitive) => primitive.keyword().into_term(),
            Type::Void => term!(void),
            Type::Class(class, _) => term!(class(self[*class].id, arguments())),
            Type::External(name, _) => term!(external(*name, arguments())),
            Type::Array(element) => term!(array(self.type_term(element))),
            Type::Variable(variable) => term!(parameter(self[*variable].name)),
            Type::Null | Type::Function | Type::Unknown => term!(unknown),
        }
    }
}
