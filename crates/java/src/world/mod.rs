//! All that the sources declare: classes, their members and their types. Bodies are not looked at here.
//!
//! What is not in the sources stays unknown. A question about it gets every answer that may be right.

mod declare;
mod hierarchy;
mod overloads;
mod type_names;
mod types;

use std::ops::{Index, IndexMut};

pub use declare::UniqueNames;
pub use hierarchy::MAX_SUPERTYPES;
use horntype_syntax::{Atom, Span};
pub use overloads::Targets;
use rustc_hash::FxHashMap;
pub use type_names::dimensions;
pub use types::{Primitive, Type};

use crate::parse::{File, Node};

macro_rules! ids {
    ($($id:ident indexes $table:ident of $item:ident;)+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(usize);

        impl<'a> Index<$id> for World<'a> {
            type Output = $item<'a>;

            fn index(&self, id: $id) -> &$item<'a> {
                &self.$table[id.0]
            }
        }

        impl<'a> IndexMut<$id> for World<'a> {
            fn index_mut(&mut self, id: $id) -> &mut $item<'a> {
                &mut self.$table[id.0]
            }
        }
    )+};
}

ids! {
    ClassId indexes classes of Class;
    FieldId indexes fields of Field;
    MethodId indexes methods of Method;
    TypeVariableId indexes type_variables of TypeVariable;
}

pub const CONSTRUCTOR: &str = "<init>";
/// The method that stands for the initialisers of instance fields, with the initialiser blocks.
pub const INITIALISER: &str = "<fields>";
pub const STATIC_INITIALISER: &str = "<clinit>";

#[derive(Default)]
pub struct World<'a> {
    pub units: Vec<Unit<'a>>,
    classes: Vec<Class<'a>>,
    fields: Vec<Field<'a>>,
    methods: Vec<Method<'a>>,
    type_variables: Vec<TypeVariable<'a>>,
    /// Top-level classes by qualified name. Separate programs in one tree may use a name twice.
    qualified: FxHashMap<String, Vec<ClassId>>,
    /// By file and by the offset of the body.
    by_body: FxHashMap<(usize, u32), ClassId>,
    fields_named: FxHashMap<&'a str, Vec<FieldId>>,
    methods_named: FxHashMap<&'a str, Vec<MethodId>>,
}

/// A file's package, imports and top-level classes.
pub struct Unit<'a> {
    pub file: &'a File,
    pub package: String,
    pub imports: Vec<Import<'a>>,
    pub classes: Vec<ClassId>,
}

pub struct Import<'a> {
    pub path: Vec<&'a str>,
    pub is_static: bool,
    /// It ends in `.*`.
    pub on_demand: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClassKind {
    Class,
    Interface,
    Annotation,
    Enum,
    Record,
    Anonymous,
}

/// Keywords, written or implied.
#[derive(Clone, Default)]
pub struct Modifiers<'a>(pub Vec<&'a str>);

impl<'a> Modifiers<'a> {
    pub fn of(declaration: Node<'a>) -> Self {
        let written = declaration.child("modifiers").into_iter().flat_map(Node::tokens);
        Self(written.filter(|word| !word.kind().ends_with("annotation")).map(Node::text).collect())
    }

    pub fn has(&self, keyword: &str) -> bool {
        self.0.contains(&keyword)
    }

    fn with(mut self, implied: &[&'a str]) -> Self {
        for keyword in implied {
            if !self.has(keyword) {
                self.0.push(keyword);
            }
        }
        self
    }
}

pub struct Class<'a> {
    pub id: Atom,
    pub name: &'a str,
    pub kind: ClassKind,
    pub modifiers: Modifiers<'a>,
    pub unit: usize,
    /// The declaration; for an anonymous class, the `new` or the enum constant.
    pub node: Node<'a>,
    pub body: Node<'a>,
    pub span: Span,
    pub outer: Option<ClassId>,
    /// Its objects have an enclosing instance.
    pub is_inner: bool,
    /// The superclass, if any, comes first.
    pub supertypes: Vec<Type>,
    /// The class itself, its superclasses, then its interfaces.
    pub ancestors: Vec<ClassId>,
    pub members: Vec<Member<'a>>,
    pub parameters: Vec<TypeVariableId>,
    top: ClassId,
    member_classes: FxHashMap<&'a str, ClassId>,
    /// Type parameters and local classes, each with the stretch of text that sees it.
    scoped_types: FxHashMap<&'a str, Vec<(Span, Type)>>,
    fields: FxHashMap<&'a str, FieldId>,
    methods: FxHashMap<&'a str, Vec<MethodId>>,
    /// The simple names of the supertypes, near and far, that are not in the sources.
    foreign_ancestors: Vec<Atom>,
}

#[derive(Clone, Copy)]
pub enum Member<'a> {
    Field(FieldId),
    Method(MethodId),
    Class(ClassId),
    Block { body: Node<'a>, is_static: bool },
}

pub struct Field<'a> {
    pub id: Atom,
    pub name: &'a str,
    pub class: ClassId,
    pub modifiers: Modifiers<'a>,
    pub ty: Type,
    /// What holds the modifiers and the type; for an enum constant or a record component, the declarator again.
    pub declaration: Node<'a>,
    pub declarator: Node<'a>,
}

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Written(Node<'a>),
    /// The constructor of a class that declares none, or a record's canonical one.
    ImplicitConstructor,
    Accessor(FieldId),
    Initialiser,
}

pub struct Method<'a> {
    pub id: Atom,
    pub name: &'a str,
    pub class: ClassId,
    pub modifiers: Modifiers<'a>,
    pub origin: Origin<'a>,
    pub parameters: Vec<Parameter<'a>>,
    pub is_variadic: bool,
    pub result: Type,
    /// The methods, near and far, that a call of this one may stand in for.
    pub overrides: Vec<MethodId>,
    /// It may override a method that is not in the sources.
    pub overrides_unknown: bool,
    /// A class may inherit its implementation from outside the sources.
    pub is_implemented_outside: bool,
    /// It is the one abstract method of some interface, so a lambda may implement it.
    pub is_functional: bool,
}

#[derive(Clone)]
pub struct Parameter<'a> {
    pub node: Node<'a>,
    pub name: Node<'a>,
    pub ty: Type,
}

pub struct TypeVariable<'a> {
    node: Node<'a>,
    name: &'a str,
    class: ClassId,
    bound: Type,
}

/// The index of each file that has such a class, ascending, and the place of the first.
pub struct TooManySupertypes(pub Vec<(usize, Span)>);

impl<'a> World<'a> {
    pub fn new(files: &'a [File]) -> Result<Self, TooManySupertypes> {
        let mut world = Self::default();
        world.declare_classes(files);
        world.link_supertypes()?;
        world.declare_members();
        world.link_overrides();
        Ok(world)
    }

    fn class_ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len()).map(ClassId)
    }

    pub fn method_ids(&self) -> impl Iterator<Item = MethodId> + use<> {
        (0..self.methods.len()).map(MethodId)
    }

    pub fn class_with_body(&self, unit: usize, body: Node) -> ClassId {
        self.by_body[&(unit, body.start())]
    }

    /// The class, then those around it.
    pub fn enclosing(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&inner| self[inner].outer)
    }

    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        self[class].ancestors.contains(&ancestor)
    }

    /// The methods of this name that the class itself declares.
    pub fn declared(&self, class: ClassId, name: &str) -> &[MethodId] {
        self[class].methods.get(name).map_or(&[], Vec::as_slice)
    }

    /// A field that the class declares or inherits.
    pub fn field_of(&self, class: ClassId, name: &str) -> Option<FieldId> {
        let mut found = self[class].ancestors.iter().filter_map(|&ancestor| self[ancestor].fields.get(name).copied());
        found.find(|&field| self.has_member(class, &self[field].modifiers, self[field].class))
    }

    /// Whether a member of `owner`, which is the class or one above it, is a member of the class.
    fn has_member(&self, class: ClassId, modifiers: &Modifiers, owner: ClassId) -> bool {
        owner == class || !modifiers.has("private") && self.is_accessible(modifiers, owner, class)
    }

    /// The fields that `object.name` may mean in `from`, when the object's type is unknown.
    pub fn fields_that_may_be(&self, name: &str, from: ClassId) -> Vec<FieldId> {
        let all = self.fields_named.get(name).into_iter().flatten().copied();
        all.filter(|&field| self.is_accessible(&self[field].modifiers, self[field].class, from)).collect()
    }

    fn is_accessible(&self, modifiers: &Modifiers, owner: ClassId, from: ClassId) -> bool {
        let package = |class: ClassId| &self.units[self[class].unit].package;
        match () {
            () if modifiers.has("private") => self[owner].top == self[from].top,
            () if modifiers.has("public") || package(owner) == package(from) => true,
            () => modifiers.has("protected") && self.enclosing(from).any(|class| self.is_subclass(class, owner)),
        }
    }
}
