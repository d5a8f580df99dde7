//! Visible types in their simplest form: a union of intersections, with no part that the others make needless.

use horntype_signatures::TypeExpr;
use horntype_syntax::deep;
use horntype_types::Kinds;

use super::text::words_of;
use super::{Node, Parts, Type, Types};

/// Past this many alternatives, those of one name are merged even if that admits more terms.
const MOST_ALTERNATIVES: usize = 6;
/// The operands of an intersection beyond these are dropped.
const MOST_OPERANDS: usize = 4;
/// The most alternatives that distributing `and` over `or` may give.
const MOST_PRODUCTS: usize = 64;

impl Types<'_> {
    pub fn join(&mut self, one: Type, other: Type) -> Type {
        let union = self.or([one, other]);
        self.normal(union)
    }

    pub fn meet(&mut self, one: Type, other: Type) -> Type {
        let intersection = self.and([one, other]);
        self.normal(intersection)
    }

    /// The alternatives of a union, with kinds apart as they are written.
    pub fn alternatives(&mut self, ty: Type) -> Parts {
        match self.node(ty).clone() {
            Node::Or(parts) => parts.into_iter().flat_map(|part| self.alternatives(part)).collect(),
            Node::Kinds(kinds) => words_of(kinds).into_iter().map(|(kinds, _)| self.kinds(kinds)).collect(),
            _ => [ty][..].into(),
        }
    }

    /// The type with `any` for the arguments of the types at this depth.
    pub fn cut(&mut self, ty: Type, depth: usize) -> Type {
        if self.depth(ty) <= depth {
            return ty;
        }
        if let Some(&known) = self.memo.cut.get(&(ty, depth)) {
            return known;
        }
        let below =
            if matches!(self.node(ty), Node::And(_) | Node::Or(_)) { Some(depth) } else { depth.checked_sub(1) };
        let cut = self.map_parts(ty, |types, part| below.map_or(Type::ANY, |depth| types.cut(part, depth)));
        let cut = self.normal(cut);
        self.memo.cut.insert((ty, depth), cut);
        cut
    }

    pub(super) fn normal(&mut self, ty: Type) -> Type {
        if let Some(&known) = self.memo.normal.get(&ty) {
            return known;
        }
        // Two recursive aliases lead back to their own intersection.
        self.memo.normal.insert(ty, ty);
        let inside = self.map_parts(ty, Self::normal);
        let normal = deep(|| match self.node(inside).clone() {
            Node::Kinds(kinds) if self.is_simple => self.kinds(rounded(kinds)),
            Node::Or(parts) => self.union(parts),
            Node::And(parts) => self.distribute(&parts),
            _ if self.is_empty(inside) => Type::NONE,
            _ if self.is_within(Type::ANY, inside) => Type::ANY,
            _ => inside,
        });
        self.memo.normal.extend([(ty, normal), (normal, normal)]);
        normal
    }

    fn union(&mut self, mut parts: Parts) -> Type {
        self.drop_needless(&mut parts, |types, part, others| {
            let others = types.or(others);
            types.is_within(part, others)
        });
        let (whole, is_crowded) = (self.or(parts.clone()), parts.len() > MOST_ALTERNATIVES);
        if let Some(merged) = self.merge(&parts, Self::join, |types, it| is_crowded || types.is_within(it, whole)) {
            let union = self.or(merged);
            return self.normal(union);
        }
        if self.is_simple && parts.len() > 1 { self.fit(whole) } else { whole }
    }

    fn distribute(&mut self, parts: &[Type]) -> Type {
        let mut products = vec![Type::ANY];
        for &part in parts {
            let choices = if let Node::Or(choices) = self.node(part) { choices.clone() } else { [part][..].into() };
            if products.len() == 1 || products.len() * choices.len() <= MOST_PRODUCTS {
                let pairs = products.iter().flat_map(|&product| choices.iter().map(move |&choice| [product, choice]));
                products = pairs.map(|pair| self.and(pair)).collect();
            }
        }
        match products[..] {
            [only] => self.intersection(only),
            _ => {
                let union = self.or(products);
                self.normal(union)
            }
        }
    }

    fn intersection(&mut self, whole: Type) -> Type {
        let Node::And(mut parts) = self.node(whole).clone() else { return whole };
        if self.is_empty(whole) {
            return Type::NONE;
        }
        self.drop_needless(&mut parts, |types, part, others| {
            let others = types.and(others);
            types.is_within(others, part)
        });
        if let [only] = parts[..] {
            return only;
        }
        let roots = self.roots(whole);
        if roots.constants.is_empty() && roots.branches.is_empty() && roots.kinds != Kinds::NIL {
            return self.kinds(roots.kinds);
        }
        let merged = self.merge(&parts, Self::meet, |types, it| types.is_within(whole, it));
        let opened: Parts = merged.unwrap_or_else(|| parts.iter().map(|&part| self.without_alias(part)).collect());
        if opened != parts {
            let intersection = self.and(opened);
            return self.normal(intersection);
        }
        let kept = if self.is_simple { 1 } else { MOST_OPERANDS };
        self.and(parts.into_iter().rev().take(kept))
    }

    /// Of two equivalent parts, the one with the user's name stays. It also ends up last.
    fn drop_needless(&mut self, parts: &mut Parts, is_needless: impl Fn(&mut Self, Type, Parts) -> bool) {
        parts.sort_by_key(|&part| match *self.node(part) {
            Node::Kinds(_) => 0,
            Node::Named(number, _) if self.is_declared(number) => 2,
            _ => 1,
        });
        let mut at = 0;
        while at < parts.len() && parts.len() > 1 {
            let part = parts.remove(at);
            if !is_needless(self, part, parts.clone()) {
                parts.insert(at, part);
                at += 1;
            }
        }
    }

    /// The parts with two of one name made one, argument by argument, if such a pair `fits`.
    fn merge(
        &mut self,
        parts: &[Type],
        combine: fn(&mut Self, Type, Type) -> Type,
        fits: impl Fn(&mut Self, Type) -> bool,
    ) -> Option<Parts> {
        for (first, second) in (0..parts.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
            let mut args = match (self.node(parts[first]), self.node(parts[second])) {
                (Node::Named(one, _), Node::Named(other, args)) if one == other => args.clone().into_iter(),
                (Node::Compound(one, own), Node::Compound(other, args)) if (one, own.len()) == (other, args.len()) => {
                    args.clone().into_iter()
                }
                _ => continue,
            };
            let merged = self.map_parts(parts[first], |types, own| combine(types, own, args.next().unwrap_or(own)));
            if fits(self, merged) {
                let mut parts = Parts::from(parts);
                parts.remove(second);
                parts[first] = merged;
                return Some(parts);
            }
        }
        None
    }

    /// `text and list(any)` says more as `list(atom) or list(integer)`.
    fn without_alias(&mut self, ty: Type) -> Type {
        let &Node::Named(number, _) = self.node(ty) else { return ty };
        if matches!(self.definition(number).body, TypeExpr::Compound(..)) {
            return ty;
        }
        let body = self.body(ty);
        if self.entry(body).is_visible { body } else { ty }
    }
}

/// The least set of kinds that has a name of its own.
pub(super) fn rounded(kinds: Kinds) -> Kinds {
    let is_one_word = words_of(kinds).len() == 1;
    let mut wider = [Kinds::NUMBER, Kinds::ATOMIC, Kinds::NONVAR].into_iter();
    if is_one_word { kinds } else { wider.find(|wide| wide.contains(kinds)).unwrap_or(Kinds::ANY) }
}
