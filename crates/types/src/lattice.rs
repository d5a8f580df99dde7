//! Inclusion, union and intersection.

use horntype_syntax::atom;
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use crate::draft::{Link, build};
use crate::memo::remember;
use crate::{Alternatives, Branch, Grammar, Kinds, Productions, Ty, determinise};

impl Ty {
    /// Whether `other` has all its terms, and marks all the places that it marks. Exact.
    pub fn is_within(self, other: Self) -> bool {
        if let Some(settled) = self.plainly_within(other) {
            return settled;
        }
        remember(
            |memo| &mut memo.inclusions,
            (self, other),
            || {
                let (mut pending, mut assumed) = (vec![(self, other)], FxHashSet::default());
                while let Some((inner, outer)) = pending.pop() {
                    for branch in &inner.branches {
                        let absorbed = outer.kinds.contains(Kinds::COMPOUND);
                        let Some(wider) = outer.branch(branch.name, branch.args.len()) else {
                            if absorbed && !branch.args.iter().any(|arg| arg.is_parametric()) {
                                continue;
                            }
                            return false;
                        };
                        for (&inner, &outer) in branch.args.iter().zip(&wider.args) {
                            match inner.plainly_within(outer) {
                                _ if absorbed && !inner.is_parametric() => {}
                                Some(false) => return false,
                                None if assumed.insert((inner, outer)) => pending.push((inner, outer)),
                                _ => {}
                            }
                        }
                    }
                }
                true
            },
        )
    }

    /// Inclusion, where the roots alone settle it.
    #[inline]
    fn plainly_within(self, other: Self) -> Option<bool> {
        if self == other || self == Self::NONE {
            return Some(true);
        }
        let leaves_fit = other.kinds.contains(self.kinds)
            && other.parameters.contains(self.parameters)
            && self.constants.iter().all(|&constant| other.admits(constant));
        let settled = self.branches.is_empty() || other.kinds.contains(Kinds::COMPOUND) && !self.is_parametric();
        (!leaves_fit || settled).then_some(leaves_fit)
    }

    /// The least type that holds both: `f(a,b)` with `f(c,d)` gives `f(a or c, b or d)`.
    pub fn union(self, other: Self) -> Self {
        if self.plainly_within(other) == Some(true) {
            return other;
        }
        if other.plainly_within(self) == Some(true) {
            return self;
        }
        remember(
            |memo| &mut memo.unions,
            (self, other),
            || {
                if self.is_recursive() && other.is_recursive() {
                    self.recursive_union(other)
                } else {
                    Self::union_of_roots(&[self, other])
                }
            },
        )
    }

    fn recursive_union(self, other: Self) -> Self {
        if other.is_within(self) {
            self
        } else if self.is_within(other) {
            other
        } else {
            determinise(&Finished, &[self, other]).unwrap_or_else(|| self.union_cut_short(other))
        }
    }

    /// Cutting would lose places, so parametric types give `any`: callers check that the result holds both.
    fn union_cut_short(self, other: Self) -> Self {
        if self.is_parametric() || other.is_parametric() { Self::ANY } else { self.cut(3).union(other.cut(3)) }
    }

    /// The union of many, without interning the steps between.
    pub fn union_all(types: impl IntoIterator<Item = Self>) -> Self {
        let mut types: smallvec::SmallVec<[Self; 8]> = types.into_iter().collect();
        types.dedup();
        if types.len() <= 2 || types.iter().any(|ty| ty.is_recursive()) {
            return types.into_iter().fold(Self::NONE, Self::union);
        }
        horntype_syntax::deep(|| Self::union_of_roots(&types))
    }

    fn union_of_roots(types: &[Self]) -> Self {
        let mut all = Alternatives::<Self>::default();
        let mut branches: Vec<&Branch<Self>> = Vec::new();
        for ty in types {
            all.kinds |= ty.kinds;
            all.parameters |= ty.parameters;
            all.constants.extend(&ty.constants);
            branches.extend(&ty.alternatives().branches);
        }
        if all.kinds.contains(Kinds::COMPOUND) {
            branches.retain(|branch| branch.args.iter().any(|arg| arg.is_parametric()));
        }
        branches.sort_by(|left, right| left.order(right.name, right.args.len()));
        for alike in branches.chunk_by(|left, right| left.is(right.name, right.args.len())) {
            let column = |at: usize| Self::union_all(alike.iter().map(|branch| branch.args[at]));
            all.branches.push(Branch { name: alike[0].name, args: (0..alike[0].args.len()).map(column).collect() });
        }
        Self::new(all)
    }

    /// The terms that two types without parameters share.
    pub fn meet(self, other: Self) -> Self {
        if other == Self::ANY || self == other {
            return self;
        }
        if self == Self::ANY {
            return other;
        }
        if let Some(constant) = self.as_constant() {
            return if other.admits(constant) { self } else { Self::NONE };
        }
        remember(
            |memo| &mut memo.meets,
            (self, other),
            || {
                if self.is_within(other) {
                    self
                } else if other.is_within(self) {
                    other
                } else if self.is_recursive() && other.is_recursive() {
                    build((self, other), |&(left, right)| meet_roots(left, right, Link::Done, meet_link))
                        .unwrap_or(self)
                } else {
                    Self::new(meet_roots(self, other, |ty| ty, Self::meet))
                }
            },
        )
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.meet(other) != Self::NONE
    }

    /// Proper lists of `self`.
    pub fn list(self) -> Self {
        self.list_ending(Self::nil())
    }

    /// Any number of list cells that hold `self`, and then `end`.
    pub fn list_ending(self, end: Self) -> Self {
        let compute = || determinise(&ListEnding { item: self, end }, &[None]).unwrap_or(Self::ANY);
        remember(|memo| &mut memo.lists, (self, end), compute)
    }

    /// What may stand in the leading list cells, and what may follow the last of them.
    pub fn items_and_end(self) -> (Self, Self) {
        let (mut items, mut end, mut seen) = (Self::NONE, Self::NONE, Vec::new());
        let mut rest = Some(self);
        while let Some(ty) = rest.filter(|ty| !seen.contains(ty)) {
            seen.push(ty);
            end = end.union(ty.without_cells());
            if ty.kinds.contains(Kinds::COMPOUND) {
                items = items.union(Self::ANY);
            }
            rest = ty.cell().map(|(head, tail)| {
                items = items.union(head);
                tail
            });
        }
        (items, end)
    }

    /// Whether it is what arithmetic takes: numbers, and expressions over them.
    pub fn is_arithmetic(self) -> bool {
        self.kinds.contains(Kinds::INTEGER)
            && self.branch(atom!("+"), 2).is_some()
            && self.branch(atom!("msb"), 1).is_some()
    }

    /// Its kinds, constants and parameters alone.
    pub fn without_branches(self) -> Self {
        Self::new(self.with_branches(Vec::new()))
    }

    /// The type less its branch for list cells.
    pub fn without_cells(self) -> Self {
        let mut rest = self.alternatives().clone();
        rest.branches.retain(|branch| !branch.is(atom!("[|]"), 2));
        Self::new(rest)
    }
}

fn meet_link(left: Ty, right: Ty) -> Link<(Ty, Ty)> {
    if left != right && left.is_recursive() && right.is_recursive() {
        Link::Open((left, right))
    } else {
        Link::Done(left.meet(right))
    }
}

fn meet_roots<C>(left: Ty, right: Ty, keep: impl Fn(Ty) -> C, both: impl Fn(Ty, Ty) -> C) -> Alternatives<C> {
    let mut shared = Alternatives::from(left.kinds & right.kinds);
    shared.constants.extend(left.constants.iter().filter(|&&constant| right.admits(constant)));
    shared.constants.extend(right.constants.iter().filter(|constant| left.kinds.contains(constant.kind())));
    if left.kinds.contains(Kinds::COMPOUND) {
        shared.branches.extend(right.branches.iter().map(|branch| branch.map(|&arg| keep(arg))));
    } else if right.kinds.contains(Kinds::COMPOUND) {
        shared.branches.extend(left.branches.iter().map(|branch| branch.map(|&arg| keep(arg))));
    } else {
        for branch in &left.branches {
            if let Some(twin) = right.branch(branch.name, branch.args.len()) {
                let mut args = smallvec![];
                args.extend(branch.args.iter().zip(&twin.args).map(|(&left, &right)| both(left, right)));
                shared.branches.push(Branch { name: branch.name, args });
            }
        }
    }
    shared
}

/// Each type is its own equation.
struct Finished;

impl Grammar for Finished {
    type Symbol = Ty;

    fn produce(&self, ty: Ty, out: &mut Productions<Ty>) {
        out.whole(ty, |child| child);
    }

    fn finished(&self, ty: Ty) -> Option<Ty> {
        Some(ty)
    }
}

/// `None = end ∪ [item|None]`.
struct ListEnding {
    item: Ty,
    end: Ty,
}

impl Grammar for ListEnding {
    type Symbol = Option<Ty>;

    fn produce(&self, symbol: Option<Ty>, out: &mut Productions<Option<Ty>>) {
        out.whole(symbol.unwrap_or(self.end), Some);
        if symbol.is_none() {
            out.compound(atom!("[|]"), [Some(self.item), None].into_iter());
        }
    }

    fn finished(&self, symbol: Option<Ty>) -> Option<Ty> {
        symbol
    }
}
