//! Types made of declared names, `or` and `and`.
//!
//! Unlike the type core's automata these may be non-deterministic, and they keep the names they were written with.
//! A *visible* type is one that a user may be shown. Others describe single terms and the rows of signatures.

mod emptiness;
mod naming;
mod normal;
mod roots;
mod text;

use std::rc::Rc;

use horntype_signatures::{Declared, TypeDefinition, TypeExpr, definitions};
use horntype_syntax::{Atom, Term, deep};
use horntype_types::{Kinds, Parameters};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use emptiness::Table;
use naming::Vocabulary;
use roots::{Leaf, Roots};

/// The built-in names that are shown as they are. Those of kinds, such as `number`, are shown too.
const VISIBLE: [&str; 5] = ["list", "pair", "boolean", "evaluable", "text"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Type(u32);

pub(crate) type Parts = SmallVec<[Type; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Kinds(Kinds),
    Constant(Leaf),
    Compound(Atom, Parts),
    /// The definition of this number, applied.
    Named(usize, Parts),
    /// Marks places in a pattern.
    Parameter(usize),
    /// Two or more, sorted, none of them an `And`.
    And(Parts),
    /// Two or more, sorted, none of them an `Or`.
    Or(Parts),
}

struct Entry {
    node: Node,
    parameters: Parameters,
    depth: usize,
    is_visible: bool,
    roots: Option<Rc<Roots>>,
}

/// The results that depend on whether unions are allowed.
#[derive(Default)]
struct Memo {
    normal: FxHashMap<Type, Type>,
    approximate: FxHashMap<Type, Type>,
    construct: FxHashMap<Type, Type>,
    restrict: FxHashMap<(Type, Type), Type>,
    cut: FxHashMap<(Type, usize), Type>,
}

/// Where the names in an expression are looked up.
#[derive(Clone, Copy)]
pub(crate) enum Scope {
    Declarations,
    Signatures,
}

pub(crate) struct Types<'a> {
    declared: &'a Declared,
    /// The number of each definition, for each [`Scope`].
    numbers: [FxHashMap<(Atom, usize), usize>; 2],
    entries: Vec<Entry>,
    interned: FxHashMap<Node, Type>,
    vocabulary: Vocabulary,
    /// The names of the terms that stand for closures. Their arguments keep their types.
    carriers: FxHashSet<Atom>,
    /// No type has `or` or `and`.
    is_simple: bool,
    memo: Memo,
    projections: FxHashMap<(Type, Type, usize), Type>,
    pub table: Table,
}

impl Type {
    pub const ANY: Self = Self(0);
    pub const NONE: Self = Self(1);
}

impl Node {
    fn parts(&self) -> &[Type] {
        match self {
            Self::Compound(_, parts) | Self::Named(_, parts) | Self::And(parts) | Self::Or(parts) => parts,
            Self::Kinds(_) | Self::Constant(_) | Self::Parameter(_) => &[],
        }
    }
}

impl<'a> Types<'a> {
    /// `entry` has the types of the first call, as they were written.
    pub fn new(declared: &'a Declared, entry: &[Term], carriers: FxHashSet<Atom>) -> Self {
        let numbered = |all: &[TypeDefinition], first| all.iter().map(|it| (it.name, it.arity)).zip(first..).collect();
        let mut types = Self {
            declared,
            numbers: [numbered(declared.all(), 0), numbered(definitions(), declared.own().len())],
            entries: Vec::new(),
            interned: FxHashMap::default(),
            vocabulary: Vocabulary::default(),
            carriers,
            is_simple: false,
            memo: Memo::default(),
            projections: FxHashMap::default(),
            table: Table::default(),
        };
        for kinds in [Kinds::ANY, Kinds::NONE] {
            types.kinds(kinds);
        }
        types.vocabulary = types.learn_vocabulary(entry);
        types
    }

    pub fn set_simple(&mut self, is_simple: bool) {
        (self.is_simple, self.memo) = (is_simple, Memo::default());
    }

    fn entry(&self, ty: Type) -> &Entry {
        &self.entries[ty.0 as usize]
    }

    fn node(&self, ty: Type) -> &Node {
        &self.entry(ty).node
    }

    fn definition(&self, number: usize) -> &'a TypeDefinition {
        &self.declared.all()[number]
    }

    fn is_declared(&self, number: usize) -> bool {
        number < self.declared.own().len()
    }

    fn has_visible_name(&self, number: usize) -> bool {
        self.is_declared(number) || VISIBLE.contains(&self.definition(number).name.as_str())
    }

    /// How many named types stand inside each other, less one.
    pub fn depth(&self, ty: Type) -> usize {
        self.entry(ty).depth
    }

    pub fn parameters(&self, ty: Type) -> Parameters {
        self.entry(ty).parameters
    }

    fn intern(&mut self, node: Node) -> Type {
        if let Some(&known) = self.interned.get(&node) {
            return known;
        }
        let is_visible = match node {
            Node::Kinds(kinds) => kinds != Kinds::NIL,
            Node::Constant(_) | Node::Parameter(_) => false,
            Node::Compound(name, _) => self.carriers.contains(&name),
            Node::Named(number, _) => self.has_visible_name(number),
            Node::And(_) | Node::Or(_) => true,
        };
        let parameters = if let Node::Parameter(number) = node { Parameters::single(number) } else { Parameters::NONE };
        let mut entry = Entry { node: node.clone(), parameters, depth: 0, is_visible, roots: None };
        for part in node.parts().iter().map(|&part| self.entry(part)) {
            entry.parameters |= part.parameters;
            entry.is_visible &= part.is_visible;
            entry.depth = entry.depth.max(part.depth + usize::from(!matches!(node, Node::And(_) | Node::Or(_))));
        }
        let ty = Type(self.entries.len() as u32);
        self.entries.push(entry);
        self.interned.insert(node, ty);
        ty
    }

    pub fn kinds(&mut self, kinds: Kinds) -> Type {
        self.intern(Node::Kinds(kinds))
    }

    /// The union as written. [`Types::join`] also simplifies it.
    pub fn or(&mut self, parts: impl IntoIterator<Item = Type>) -> Type {
        let (kinds, mut others) = self.flatten(parts, true);
        // A pattern keeps its places, even beside `any`.
        others.retain(|part| kinds != Kinds::ANY || !self.parameters(*part).is_empty());
        others.extend((kinds != Kinds::NONE || others.is_empty()).then(|| self.kinds(kinds)));
        self.connect(others, Node::Or)
    }

    /// The intersection as written. [`Types::meet`] also simplifies it.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Type>) -> Type {
        let (kinds, mut others) = self.flatten(parts, false);
        others.retain(|_| kinds != Kinds::NONE);
        others.extend((kinds != Kinds::ANY || others.is_empty()).then(|| self.kinds(kinds)));
        self.connect(others, Node::And)
    }

    /// The operands of a union or an intersection: all kinds as one, and the others.
    fn flatten(&self, parts: impl IntoIterator<Item = Type>, is_union: bool) -> (Kinds, Parts) {
        let (mut kinds, mut others) = (if is_union { Kinds::NONE } else { Kinds::ANY }, Parts::new());
        let mut pending: Parts = parts.into_iter().collect();
        while let Some(part) = pending.pop() {
            match (self.node(part), is_union) {
                (Node::Or(inner), true) | (Node::And(inner), false) => pending.extend_from_slice(inner),
                (&Node::Kinds(own), _) => kinds = if is_union { kinds | own } else { kinds & own },
                _ => others.push(part),
            }
        }
        (kinds, others)
    }

    fn connect(&mut self, mut parts: Parts, connective: fn(Parts) -> Node) -> Type {
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] { only } else { self.intern(connective(parts)) }
    }

    /// The same type with other parts.
    fn map_parts(&mut self, ty: Type, mut change: impl FnMut(&mut Self, Type) -> Type) -> Type {
        let node = self.node(ty).clone();
        let parts: Parts = deep(|| node.parts().iter().map(|&part| change(self, part)).collect());
        match node {
            Node::Compound(name, _) => self.intern(Node::Compound(name, parts)),
            Node::Named(number, _) => self.intern(Node::Named(number, parts)),
            Node::And(_) => self.and(parts),
            Node::Or(_) => self.or(parts),
            _ => ty,
        }
    }

    /// A named type, or `any` if there is none of that name.
    pub fn named(&mut self, scope: Scope, name: Atom, args: Parts) -> Type {
        let Some(&number) = self.numbers[scope as usize].get(&(name, args.len())) else { return Type::ANY };
        let ty = self.intern(Node::Named(number, args));
        if !self.is_declared(number) && is_of_kinds(&self.definition(number).body) { self.body(ty) } else { ty }
    }

    /// What a named type is defined as.
    fn body(&mut self, ty: Type) -> Type {
        let Node::Named(number, args) = self.node(ty).clone() else { return ty };
        self.build(Scope::Declarations, &self.definition(number).body, &args)
    }

    /// A written type. A parameter that has none of the `values` marks its places.
    pub fn build(&mut self, scope: Scope, expression: &TypeExpr, values: &[Type]) -> Type {
        let parts: Parts = deep(|| expression.parts().iter().map(|part| self.build(scope, part, values)).collect());
        match *expression {
            TypeExpr::Any => Type::ANY,
            TypeExpr::Primitive(kind) => self.kinds(kind.into()),
            TypeExpr::Constant(ref term) => self.constant(term),
            TypeExpr::Compound(name, _) => self.intern(Node::Compound(name, parts)),
            TypeExpr::Named(name, _) => self.named(scope, name, parts),
            TypeExpr::Or(_) => self.or(parts),
            TypeExpr::Parameter(number) | TypeExpr::Bounded(number, _) => match values.get(number as usize) {
                Some(&value) => self.and(parts.into_iter().chain([value])),
                None => self.intern(Node::Parameter(number as usize)),
            },
        }
    }

    /// The least type of a term without arguments.
    fn constant(&mut self, term: &Term) -> Type {
        self.intern(Leaf::of(term).map_or(Node::Kinds(Kinds::of(term)), Node::Constant))
    }
}

/// Whether the body of a built-in type, such as that of `number`, only lists kinds of term.
fn is_of_kinds(expression: &TypeExpr) -> bool {
    match expression {
        TypeExpr::Primitive(_) => true,
        TypeExpr::Constant(term) => Kinds::of(term) == Kinds::NIL,
        TypeExpr::Or(parts) => parts.iter().all(is_of_kinds),
        TypeExpr::Named(name, _) => matches!(name.as_str().trim_start_matches('$'), "number" | "atomic"),
        _ => false,
    }
}
