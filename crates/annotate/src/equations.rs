//! The most general unifier of some terms, as equations in solved form.

use horntype_syntax::{Term, TermKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// A term of a clause, and the number that the clause's first variable has.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub term: &'a Term,
    pub first: u32,
}

pub(crate) struct Equations<'a> {
    /// No variable stands in a term after its own equation. An equation that would make a term cyclic is left out.
    pub solved: Vec<(u32, Placed<'a>)>,
    /// The unbound variables that stand in those terms.
    pub free: Vec<u32>,
    /// The steps that it took.
    pub cost: usize,
}

impl<'a> Placed<'a> {
    /// A term of the clause that is being run.
    pub fn here(term: &'a Term) -> Self {
        Self { term, first: 0 }
    }

    pub fn variable(self) -> Option<u32> {
        self.term.as_var().map(|variable| self.first + variable.0)
    }

    pub fn arguments(self) -> impl DoubleEndedIterator<Item = Self> {
        self.term.children().iter().map(move |term| Self { term, ..self })
    }

    fn variables(self) -> impl Iterator<Item = u32> {
        self.term.variables().map(move |variable| self.first + variable.0)
    }

    fn identity(self) -> (*const Term, u32) {
        (self.term, self.first)
    }
}

#[derive(Default)]
struct Bindings<'a> {
    values: FxHashMap<u32, Placed<'a>>,
    bound: Vec<u32>,
    steps: usize,
}

impl<'a> Equations<'a> {
    /// `None` if the pairs do not unify.
    pub fn solve(pairs: impl DoubleEndedIterator<Item = (Placed<'a>, Placed<'a>)>) -> Option<Self> {
        let (mut bindings, mut pending, mut met) =
            (Bindings::default(), Vec::from_iter(pairs.rev()), FxHashSet::default());
        while let Some((one, other)) = pending.pop() {
            let (left, right) = (bindings.resolve(one), bindings.resolve(other));
            match (left.variable(), right.variable(), &left.term.kind, &right.term.kind) {
                (Some(a), Some(b), ..) if a == b => {}
                (_, Some(variable), ..) => bindings.bind(variable, left),
                (Some(variable), ..) => bindings.bind(variable, right),
                (.., TermKind::Compound(a, these), TermKind::Compound(b, those)) => {
                    if (a, these.len()) != (b, those.len()) {
                        return None;
                    }
                    // Through variables, two terms can meet again and again.
                    if one.variable().or(other.variable()).is_none() || met.insert((left.identity(), right.identity()))
                    {
                        pending.extend(left.arguments().rev().zip(right.arguments().rev()));
                    }
                }
                (.., TermKind::Dict(_), TermKind::Dict(_)) => {}
                (.., TermKind::Float(a), TermKind::Float(b)) if a.is_nan() && b.is_nan() => {}
                (.., a, b) if a == b => {}
                _ => return None,
            }
        }
        Some(bindings.in_order())
    }
}

impl<'a> Bindings<'a> {
    fn bind(&mut self, variable: u32, value: Placed<'a>) {
        self.values.insert(variable, value);
        self.bound.push(variable);
    }

    fn resolve(&mut self, start: Placed<'a>) -> Placed<'a> {
        let mut end = start;
        while let Some(&next) = end.variable().and_then(|variable| self.values.get(&variable)) {
            end = next;
        }
        let mut link = start;
        while let Some(value) = link.variable().and_then(|variable| self.values.get_mut(&variable)) {
            link = std::mem::replace(value, end);
        }
        self.steps += 1;
        end
    }

    fn in_order(mut self) -> Equations<'a> {
        let (mut solved, mut free) = (Vec::new(), Vec::new());
        // Whether each variable that was entered has been left too.
        let mut is_done: FxHashMap<u32, bool> = FxHashMap::default();
        let mut pending: Vec<(u32, bool)> = self.bound.iter().map(|&variable| (variable, false)).collect();
        while let Some((variable, is_leaving)) = pending.pop() {
            let Some(&value) = self.values.get(&variable) else {
                free.push(variable);
                continue;
            };
            if is_leaving {
                let is_finite = value.variables().all(|inner| is_done.get(&inner) != Some(&false));
                solved.extend(is_finite.then_some((variable, value)));
                is_done.insert(variable, true);
            } else if let std::collections::hash_map::Entry::Vacant(place) = is_done.entry(variable) {
                place.insert(false);
                pending.push((variable, true));
                pending.extend(value.variables().map(|inner| (inner, false)));
                self.steps += value.term.subterms().count();
            }
        }
        solved.reverse();
        free.sort_unstable();
        free.dedup();
        Equations { solved, free, cost: self.steps }
    }
}
