//! Reading a parameter's value off a type, and putting values in for parameters.

use rustc_hash::FxHashSet;

use crate::memo::remember;
use crate::{Grammar, Kinds, Productions, Ty, determinise};

impl Ty {
    /// All that terms of this type have at the places where `pattern` marks `parameter`.
    pub fn project(self, pattern: Self, parameter: usize) -> Self {
        if !pattern.all_parameters().has(parameter) {
            return Self::NONE;
        }
        if self == Self::ANY {
            return self;
        }
        remember(
            |memo| &mut memo.projections,
            (self, pattern, parameter),
            || {
                let (mut found, mut pending) = (Self::NONE, vec![(self, pattern)]);
                let mut seen = FxHashSet::default();
                while let Some((ty, pattern)) = pending.pop() {
                    if pattern.parameters.has(parameter) {
                        found = found.union(ty);
                    }
                    for marked in &pattern.branches {
                        let places =
                            marked.args.iter().enumerate().filter(|(_, arg)| arg.all_parameters().has(parameter));
                        for (at, &below) in places {
                            if ty.kinds.contains(Kinds::COMPOUND) {
                                return Self::ANY;
                            }
                            if let Some(branch) = ty.branch(marked.name, marked.args.len())
                                && seen.insert((branch.args[at], below))
                            {
                                pending.push((branch.args[at], below));
                            }
                        }
                    }
                }
                found
            },
        )
    }

    /// Puts `value_of` each parameter in its places. A result with too many states is `any`.
    pub fn substitute(self, value_of: impl Fn(usize) -> Self) -> Self {
        self.try_substitute(value_of).unwrap_or(Self::ANY)
    }

    /// The same, but `None` for a result with too many states.
    pub fn try_substitute(self, value_of: impl Fn(usize) -> Self) -> Option<Self> {
        if !self.is_parametric() {
            return Some(self);
        }
        let values: smallvec::SmallVec<[Self; 4]> = self.all_parameters().iter().map(value_of).collect();
        if self.branches.is_empty() && self.kinds == Kinds::NONE && self.constants.is_empty() {
            return values.into_iter().try_fold(Self::NONE, Self::try_union);
        }
        let compute = || {
            let values = self.all_parameters().iter().zip(values.iter().copied()).collect();
            determinise(&Substitution { values }, &[Part::Pattern(self)])
        };
        remember(|memo| &mut memo.substitutions, (self, values.clone()), compute)
    }

    /// The union, unless it has too many states to keep the places of its parameters.
    pub fn try_union(self, other: Self) -> Option<Self> {
        let union = self.union(other);
        [self, other].iter().all(|part| !part.is_parametric() || part.is_within(union)).then_some(union)
    }

    /// The type with `any` for each parameter.
    pub fn erased(self) -> Self {
        self.substitute(|_| Self::ANY)
    }
}

struct Substitution {
    values: Vec<(usize, Ty)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Part {
    Pattern(Ty),
    Plain(Ty),
}

impl Grammar for Substitution {
    type Symbol = Part;

    fn produce(&self, part: Part, out: &mut Productions<Part>) {
        match part {
            Part::Plain(ty) => out.whole(ty, Part::Plain),
            Part::Pattern(ty) => {
                out.structure(
                    ty,
                    |child| if child.is_parametric() { Part::Pattern(child) } else { Part::Plain(child) },
                );
                for &(_, value) in self.values.iter().filter(|(parameter, _)| ty.parameters.has(*parameter)) {
                    out.symbol(Part::Plain(value));
                }
            }
        }
    }

    fn finished(&self, part: Part) -> Option<Ty> {
        match part {
            Part::Plain(ty) => Some(ty),
            Part::Pattern(ty) if ty.branches.is_empty() && ty.kinds == Kinds::NONE && ty.constants.is_empty() => {
                let mut values = self.values.iter().filter(|(parameter, _)| ty.parameters.has(*parameter));
                values.next().filter(|_| values.next().is_none()).map(|&(_, value)| value)
            }
            Part::Pattern(_) => None,
        }
    }
}
