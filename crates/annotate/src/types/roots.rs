//! What the terms of a type can be at their root.

use std::rc::Rc;

use horntype_signatures::Primitive;
use horntype_syntax::{Atom, Term, canonical, deep};
use horntype_types::{Branch, Constant, Kinds, Parameters};

use super::{Node, Type, Types};

/// An intersection with more branches than this has every compound.
const MOST_BRANCHES: usize = 4_000;

/// One atomic term other than `[]`, which is a kind of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Leaf {
    Plain(Constant),
    /// A float, a string or a large number, by its text.
    Written(Primitive, Atom),
}

/// A union in which a functor may have several branches.
#[derive(Clone, Default)]
pub(crate) struct Roots {
    pub kinds: Kinds,
    pub parameters: Parameters,
    /// Sorted.
    pub constants: Vec<Leaf>,
    /// Sorted by functor.
    pub branches: Vec<Branch<Type>>,
}

impl Leaf {
    pub fn of(term: &Term) -> Option<Self> {
        let written = || {
            let kinds = [Primitive::Integer, Primitive::Fraction, Primitive::Float, Primitive::String];
            let kind = kinds.into_iter().find(|&kind| Kinds::from(kind) == Kinds::of(term))?;
            Some(Self::Written(kind, Atom::new(&canonical(term))))
        };
        Constant::of(term).map(Self::Plain).or_else(written)
    }

    pub fn kind(self) -> Kinds {
        match self {
            Self::Plain(constant) => constant.kind(),
            Self::Written(kind, _) => kind.into(),
        }
    }
}

impl Roots {
    pub fn admits(&self, leaf: Leaf) -> bool {
        self.kinds.contains(leaf.kind()) || self.constants.binary_search(&leaf).is_ok()
    }

    /// Whether an atomic term belongs.
    pub fn holds(&self, term: &Term) -> bool {
        self.kinds.contains(Kinds::of(term)) || Leaf::of(term).is_some_and(|leaf| self.admits(leaf))
    }

    pub fn with_functor(&self, name: Atom, arity: usize) -> &[Branch<Type>] {
        let rest = &self.branches[self.branches.partition_point(|it| (it.name, it.args.len()) < (name, arity))..];
        &rest[..rest.partition_point(|it| it.is(name, arity))]
    }

    /// Every kind of which it may have some term.
    pub fn touched_kinds(&self) -> Kinds {
        let compounds = if self.branches.is_empty() { Kinds::NONE } else { Kinds::COMPOUND };
        self.constants.iter().fold(self.kinds | compounds, |kinds, leaf| kinds | leaf.kind())
    }

    fn sorted(mut self) -> Self {
        self.constants.sort_unstable();
        self.constants.dedup();
        self.branches.sort_by(|a, b| (a.name, a.args.len(), &a.args).cmp(&(b.name, b.args.len(), &b.args)));
        self.branches.dedup();
        self
    }
}

impl Types<'_> {
    pub fn roots(&mut self, ty: Type) -> Rc<Roots> {
        if let Some(known) = &self.entry(ty).roots {
            return Rc::clone(known);
        }
        // An alias that comes back to itself through another's parameter means `any`.
        self.entries[ty.0 as usize].roots = Some(Rc::new(Roots { kinds: Kinds::ANY, ..Roots::default() }));
        let roots = deep(|| self.unfold(ty));
        Rc::clone(self.entries[ty.0 as usize].roots.insert(roots))
    }

    fn unfold(&mut self, ty: Type) -> Rc<Roots> {
        let mut roots = Roots::default();
        match self.node(ty).clone() {
            Node::Kinds(kinds) => roots.kinds = kinds,
            Node::Constant(leaf) => roots.constants.push(leaf),
            Node::Compound(name, args) => roots.branches.push(Branch { name, args: args[..].into() }),
            Node::Parameter(number) => roots.parameters = Parameters::single(number),
            Node::Named(..) => {
                let body = self.body(ty);
                return self.roots(body);
            }
            Node::Or(parts) => {
                for part in parts.into_iter().map(|part| self.roots(part)) {
                    roots.kinds |= part.kinds;
                    roots.parameters |= part.parameters;
                    roots.constants.extend(&part.constants);
                    roots.branches.extend_from_slice(&part.branches);
                }
            }
            Node::And(parts) => {
                roots.kinds = Kinds::ANY;
                for part in parts {
                    let next = self.roots(part);
                    roots = self.shared_roots(&roots, &next);
                }
            }
        }
        Rc::new(roots.sorted())
    }

    fn shared_roots(&mut self, one: &Roots, other: &Roots) -> Roots {
        let mut shared = Roots { kinds: one.kinds & other.kinds, ..Roots::default() };
        for (own, opposite) in [(one, other), (other, one)] {
            shared.constants.extend(own.constants.iter().filter(|&&leaf| opposite.admits(leaf)));
            if opposite.kinds.contains(Kinds::COMPOUND) {
                shared.branches.extend_from_slice(&own.branches);
            }
        }
        for left in &one.branches {
            for right in other.with_functor(left.name, left.args.len()) {
                let args = left.args.iter().zip(&right.args).map(|(&a, &b)| self.and([a, b])).collect();
                shared.branches.push(Branch { name: left.name, args });
            }
        }
        if shared.branches.len() > MOST_BRANCHES + one.branches.len() + other.branches.len() {
            (shared.kinds, shared.branches) = (shared.kinds | Kinds::COMPOUND, Vec::new());
        }
        shared.sorted()
    }

    /// All that terms of a type have at the places where `pattern` marks `parameter`.
    pub fn project(&mut self, ty: Type, pattern: Type, parameter: usize) -> Type {
        if let Some(&known) = self.projections.get(&(ty, pattern, parameter)) {
            return known;
        }
        let (mut found, mut pairs, mut next) = (Vec::new(), vec![(ty, pattern)], 0);
        while let Some(&(part, place)) = pairs.get(next) {
            let (roots, marks) = (self.roots(part), self.roots(place));
            found.extend(marks.parameters.has(parameter).then_some(part));
            for marked in &marks.branches {
                for (at, &below) in marked.args.iter().enumerate() {
                    if !self.parameters(below).has(parameter) {
                        continue;
                    }
                    if roots.kinds.contains(Kinds::COMPOUND) || pairs.len() > MOST_BRANCHES {
                        found.push(Type::ANY);
                        continue;
                    }
                    for branch in roots.with_functor(marked.name, marked.args.len()) {
                        let pair = (branch.args[at], below);
                        if !pairs.contains(&pair) && !branch.args.iter().any(|&arg| self.is_empty(arg)) {
                            pairs.push(pair);
                        }
                    }
                }
            }
            next += 1;
        }
        let union = self.or(found);
        self.projections.insert((ty, pattern, parameter), union);
        union
    }
}
