//! Inheritance: which class extends which, and which method overrides which.

use rustc_hash::FxHashSet;

use super::*;

/// A supertype's name may be that of a class which is itself inherited. This bounds how often that can be chained.
const ROUNDS: usize = 4;

/// The most supertypes, near and far, that a class may have in the sources. Each pair of them is compared.
pub const MAX_SUPERTYPES: usize = 128;

const OBJECT_METHODS: &[&str] =
    &["clone", "equals", "finalize", "getClass", "hashCode", "notify", "notifyAll", "toString", "wait"];

/// The methods of common supertypes. Any other class outside the sources may have any method.
fn known_methods(foreign: &str) -> Option<&'static [&'static str]> {
    Some(match foreign {
        "Object" | "Record" | "Serializable" | "Cloneable" | "RandomAccess" => &[],
        "Runnable" => &["run"],
        "Callable" => &["call"],
        "Comparable" => &["compareTo"],
        "AutoCloseable" | "Closeable" => &["close"],
        "Enum" => &["compareTo", "describeConstable", "getDeclaringClass", "name", "ordinal", "valueOf", "values"],
        _ => return None,
    })
}

pub(super) fn is_object_method(name: &str) -> bool {
    OBJECT_METHODS.contains(&name)
}

impl World<'_> {
    pub(super) fn link_supertypes(&mut self) -> Result<(), TooManySupertypes> {
        for _ in 0..ROUNDS {
            let mut changed = false;
            for class in self.class_ids() {
                let supertypes = self.written_supertypes(class);
                changed |= supertypes != self[class].supertypes;
                self[class].supertypes = supertypes;
            }
            if !changed {
                break;
            }
            for class in self.class_ids() {
                self[class].ancestors = self.find_ancestors(class);
            }
            let beyond = self.classes.iter().filter(|class| class.ancestors.len() > MAX_SUPERTYPES + 1);
            let mut beyond: Vec<_> = beyond.map(|class| (class.unit, class.span)).collect();
            beyond.dedup_by_key(|(unit, _)| *unit);
            if !beyond.is_empty() {
                return Err(TooManySupertypes(beyond));
            }
        }
        for class in self.class_ids() {
            // Cyclic inheritance does not compile, but it parses.
            let mut supertypes = std::mem::take(&mut self[class].supertypes);
            supertypes.retain(|ty| ty.as_class().is_none_or(|above| !self.is_subclass(above, class)));
            self[class].supertypes = supertypes;
        }
        for class in self.class_ids() {
            let supertypes = self[class].ancestors.iter().flat_map(|&ancestor| &self[ancestor].supertypes);
            let name = |ty: &Type| if let Type::External(name, _) = ty { Some(*name) } else { None };
            self[class].foreign_ancestors = supertypes.filter_map(name).collect();
        }
        Ok(())
    }

    fn written_supertypes(&self, class: ClassId) -> Vec<Type> {
        let Class { node, kind, outer, .. } = self[class];
        if let (ClassKind::Anonymous, Some(outer)) = (kind, outer) {
            return vec![node.field("type").map_or(Type::class(outer), |written| self.supertype(written, outer))];
        }
        let implied = match kind {
            ClassKind::Enum => Some(Type::external("Enum")),
            ClassKind::Record => Some(Type::external("Record")),
            _ => None,
        };
        let superclass = node.field("superclass").map(Node::inner);
        let interfaces = node.field("interfaces").or(node.child("extends_interfaces")).map(Node::inner);
        let written = superclass.into_iter().chain(interfaces.into_iter().flat_map(Node::children));
        implied.into_iter().chain(written.map(|supertype| self.supertype(supertype, class))).collect()
    }

    /// The grammar takes any type here, even `void`. What is no class is taken for one outside the sources.
    fn supertype(&self, written: Node, class: ClassId) -> Type {
        match self.resolve(written, class) {
            ty @ (Type::Class(..) | Type::External(..)) => ty,
            _ => Type::external(written.text()),
        }
    }

    fn find_ancestors(&self, class: ClassId) -> Vec<ClassId> {
        let (mut ancestors, mut seen, mut next) = (vec![class], FxHashSet::from_iter([class]), 0);
        while let Some(&ancestor) = ancestors.get(next).filter(|_| next <= MAX_SUPERTYPES) {
            ancestors
                .extend(self[ancestor].supertypes.iter().filter_map(Type::as_class).filter(|&new| seen.insert(new)));
            next += 1;
        }
        ancestors[1..].sort_by_key(|&ancestor| self[ancestor].is_interface());
        ancestors
    }

    /// What `super` means in the class.
    pub fn superclass(&self, class: ClassId) -> Type {
        let is_written = self[class].node.field("superclass").is_some() || self[class].kind == ClassKind::Anonymous;
        let written = self[class].supertypes.first().filter(|_| is_written);
        written.cloned().unwrap_or_else(|| Type::external("Object"))
    }

    /// Whether the class may inherit a method of this name from outside the sources.
    pub fn may_inherit_unknown(&self, class: ClassId, name: &str) -> bool {
        let may_have = |foreign: &Atom| known_methods(foreign.as_str()).is_none_or(|known| known.contains(&name));
        is_object_method(name) || self[class].foreign_ancestors.iter().any(may_have)
    }

    /// The type of a member of `owner`, as it appears on an object of type `receiver`.
    pub fn seen_through(&self, receiver: &Type, owner: ClassId, member: &Type) -> Type {
        self.substituted(receiver, owner, member, &|_| Type::Unknown)
    }

    /// `other` says what becomes of type variables that are not the owner's, or for which the receiver has no argument.
    fn substituted(&self, receiver: &Type, owner: ClassId, ty: &Type, other: &dyn Fn(TypeVariableId) -> Type) -> Type {
        ty.map_variables(&|variable| {
            let position = self[owner].parameters.iter().position(|&parameter| parameter == variable);
            let argument = |position| self.as_ancestor(receiver, owner)?.arguments().get(position).cloned();
            position.and_then(argument).unwrap_or_else(|| other(variable))
        })
    }

    /// The type arguments with which `ty` extends `ancestor`.
    pub(super) fn as_ancestor(&self, ty: &Type, ancestor: ClassId) -> Option<Type> {
        let mut ty = ty.clone();
        loop {
            let class = ty.as_class()?;
            if class == ancestor {
                return Some(ty);
            }
            let leads_there = |above: &&Type| above.as_class().is_some_and(|above| self.is_subclass(above, ancestor));
            ty = self[class].supertypes.iter().find(leads_there)?.map_variables(&|variable| match self[class]
                .parameters
                .iter()
                .position(|&parameter| parameter == variable)
            {
                Some(position) => ty.arguments().get(position).cloned().unwrap_or(Type::Unknown),
                None => Type::Variable(variable),
            });
        }
    }

    /// Whether two methods take the same parameters as members of `class`.
    pub(super) fn same_signature(&self, class: ClassId, first: MethodId, second: MethodId) -> bool {
        let (first, second, receiver) = (&self[first], &self[second], self.own_type(class));
        let as_member =
            |method: &Method, ty| self.erasure(&self.substituted(&receiver, method.class, ty, &Type::Variable));
        first.parameters.len() == second.parameters.len()
            && first.parameters.iter().zip(&second.parameters).all(|(one, other)| {
                self.erasure(&one.ty) == self.erasure(&other.ty)
                    || may_be_same(&as_member(first, &one.ty), &as_member(second, &other.ty))
            })
    }

    pub(super) fn link_overrides(&mut self) {
        for class in self.class_ids() {
            let (mut unimplemented, methods) = (Vec::new(), self.virtual_methods(class));
            for &method in &methods {
                let overriders = self.overriders(class, method);
                if self[method].modifiers.has("abstract") && overriders.is_empty() {
                    unimplemented.push(method);
                }
                for overrider in overriders {
                    if !self[overrider].overrides.contains(&method) {
                        self[overrider].overrides.push(method);
                    }
                }
                let Method { modifiers, name, .. } = &self[method];
                let is_visible = modifiers.has("public") || modifiers.has("protected");
                self[method].overrides_unknown |= is_visible && self.may_inherit_unknown(class, name);
            }
            self.note_unimplemented(class, unimplemented);
        }
    }

    fn note_unimplemented(&mut self, class: ClassId, mut methods: Vec<MethodId>) {
        if self[class].kind == ClassKind::Interface {
            methods.retain(|&method| !is_object_method(self[method].name));
            if methods.iter().all(|&method| self[method].name == self[methods[0]].name) {
                methods.into_iter().for_each(|method| self[method].is_functional = true);
            }
            return;
        }
        for method in methods {
            self[method].is_implemented_outside |=
                self[class].kind == ClassKind::Annotation || self.may_inherit_unknown(class, self[method].name);
        }
    }

    fn is_virtual(&self, method: MethodId) -> bool {
        let Method { modifiers, name, .. } = &self[method];
        !modifiers.has("static") && !modifiers.has("private") && *name != CONSTRUCTOR
    }

    /// Those of the class and of all its ancestors.
    fn virtual_methods(&self, class: ClassId) -> Vec<MethodId> {
        let members = self[class].ancestors.iter().flat_map(|&ancestor| &self[ancestor].members);
        let methods =
            members.filter_map(|member| if let Member::Method(method) = member { Some(*method) } else { None });
        methods.filter(|&method| self.is_virtual(method)).collect()
    }

    /// The methods that take the place of `method` in `class`. One from a superclass can implement an interface's.
    fn overriders(&self, class: ClassId, method: MethodId) -> Vec<MethodId> {
        let owner = self[method].class;
        let is_nearer = |&&other: &&ClassId| {
            other != owner
                && (self.is_subclass(other, owner) || self[owner].is_interface() && !self[other].is_interface())
        };
        let nearer = self[class].ancestors.iter().filter(|&&other| !self.declared(other, self[method].name).is_empty());
        let named = nearer.filter(is_nearer).flat_map(|&other| self.declared(other, self[method].name)).copied();
        named.filter(|&other| self.is_virtual(other) && self.same_signature(class, other, method)).collect()
    }
}

fn may_be_same(first: &Type, second: &Type) -> bool {
    match (first, second) {
        (Type::Primitive(_), _) | (_, Type::Primitive(_)) => first == second,
        (Type::Array(first), Type::Array(second)) => may_be_same(first, second),
        _ => first == second || *first == Type::Unknown || *second == Type::Unknown,
    }
}
