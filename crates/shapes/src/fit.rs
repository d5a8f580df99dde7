//! How well two sorts go together, and whether one is odd in itself.

use horntype_syntax::Span;

use crate::sorts::{Form, Key, Sort, Sorts};

const GREATEST_DEPTH: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Clash,
    /// Each has other atoms or functors.
    Differ,
    /// Too little is known of one of them.
    Unknown,
    /// Both are lists, or both atoms, and no more is known.
    Similar,
    /// They share a form.
    Agree,
    /// The same terms flow through both.
    Same,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    List,
    Number,
    Other,
}

fn family(form: &Form) -> Family {
    match form.key {
        Key::List => Family::List,
        Key::Number | Key::Evaluated => Family::Number,
        _ => Family::Other,
    }
}

impl Sorts {
    pub fn fit(&self, one: Sort, other: Sort) -> Fit {
        self.fit_within(self.find(one), self.find(other), GREATEST_DEPTH)
    }

    fn fit_within(&self, one: Sort, other: Sort, depth: u32) -> Fit {
        if one == other {
            return Fit::Same;
        }
        if self.items(one) == Some(other) || self.items(other) == Some(one) {
            return Fit::Clash;
        }
        let pairs = self.forms(one).flat_map(|left| self.forms(other).map(move |right| (left, right)));
        let best = pairs.map(|(left, right)| self.fit_of_forms(left, right, depth)).max().unwrap_or(Fit::Unknown);
        if self.is_generic(one) || self.is_generic(other) { best.max(Fit::Unknown) } else { best }
    }

    fn fit_of_forms(&self, left: &Form, right: &Form, depth: u32) -> Fit {
        match (left.key, right.key) {
            (Key::List, Key::List) if depth > 0 => {
                let item = |form| self.find(self.children(form)[0]);
                Some(self.fit_within(item(left), item(right), depth - 1))
                    .filter(|&fit| !matches!(fit, Fit::Differ | Fit::Unknown))
                    .unwrap_or(Fit::Similar)
            }
            (Key::Number | Key::Evaluated, Key::Number | Key::Evaluated) => Fit::Agree,
            (left, right) if left == right => Fit::Agree,
            (Key::AnyAtom, Key::Name(_, 0)) | (Key::Name(_, 0), Key::AnyAtom) => Fit::Similar,
            // Constructors of one type are often spread over several places.
            (Key::Name(..) | Key::AnyAtom | Key::String, Key::Name(..) | Key::AnyAtom | Key::String) => Fit::Differ,
            (Key::Evaluated, Key::Name(_, 1..)) | (Key::Name(_, 1..), Key::Evaluated) => Fit::Unknown,
            _ => Fit::Clash,
        }
    }

    /// Whether it mixes lists, numbers and other terms.
    pub fn is_mixed(&self, sort: Sort) -> bool {
        let mut families = self.forms(sort).map(family);
        families.next().is_some_and(|first| families.any(|other| other != first))
    }

    /// It, the sort of its items, the sort of theirs, and so on.
    fn nesting(&self, sort: Sort) -> impl Iterator<Item = Sort> {
        std::iter::successors(Some(self.find(sort)), |&outer| self.items(outer)).take(GREATEST_DEPTH as usize + 1)
    }

    /// Whether it has lists that are items of themselves.
    pub fn is_self_nested(&self, sort: Sort) -> bool {
        self.nesting(sort).enumerate().any(|(at, outer)| self.nesting(sort).skip(at + 1).any(|inner| inner == outer))
    }

    pub fn is_odd(&self, sort: Sort) -> bool {
        self.nesting(sort).any(|level| self.is_mixed(level)) || self.is_self_nested(sort)
    }

    /// Whether both have one same atom or functor, though they are different sorts.
    pub fn share_name(&self, one: Sort, other: Sort) -> bool {
        let is_shared = |form: &Form| matches!(form.key, Key::Name(..)) && self.form(other, form.key).is_some();
        self.find(one) != self.find(other) && self.forms(one).any(is_shared)
    }

    /// A term that gives the sort a form.
    pub fn evidence(&self, sort: Sort) -> Option<Span> {
        self.forms(sort).filter_map(|form| form.witness.span).min()
    }
}
