//! The standard order of terms, and sorting.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Table;
use crate::machine::Machine;
use crate::machine::cell::{Cell, Constant};
use crate::machine::faults::Step;
use crate::machine::store::Visited;

pub const TABLE: Table = &[
    ("==", 2, |machine, [a, b, ..]| machine.identical(a, b)),
    ("\\==", 2, |machine, [a, b, ..]| Ok(!machine.identical(a, b)?)),
    ("@<", 2, |machine, [a, b, ..]| Ok(machine.compare(a, b)?.is_lt())),
    ("@>", 2, |machine, [a, b, ..]| Ok(machine.compare(a, b)?.is_gt())),
    ("@=<", 2, |machine, [a, b, ..]| Ok(machine.compare(a, b)?.is_le())),
    ("@>=", 2, |machine, [a, b, ..]| Ok(machine.compare(a, b)?.is_ge())),
    ("compare", 3, |machine, [order, a, b, _]| {
        let sign = ["<", "=", ">"][(machine.compare(a, b)? as i8 + 1) as usize];
        let sign = machine.store.symbols.atom(sign);
        Ok(machine.store.unify(order, sign))
    }),
    ("sort", 4, sort),
];

impl Machine<'_> {
    #[inline]
    fn identical(&mut self, a: Cell, b: Cell) -> Step {
        if a == b || a.is_atomic() && b.is_atomic() {
            return Ok(a == b);
        }
        // Terms that cannot unify differ whatever their held variables become.
        self.compare(a, b)
            .map(Ordering::is_eq)
            .or_else(|fault| if self.store.try_unify(a, b).0 { Err(fault) } else { Ok(false) })
    }

    #[inline]
    pub(super) fn compare(&mut self, a: Cell, b: Cell) -> Step<Ordering> {
        if a.is_atom() && b.is_atom() {
            let by_name = self.store.symbols.name(a).cmp(&self.store.symbols.name(b));
            return Ok(by_name.then(a.cmp(&b)));
        }
        if let (Some(a), Some(b)) = (a.as_small(), b.as_small()) {
            return Ok(a.cmp(&b));
        }
        let (mut pending, mut visited): (SmallVec<[_; 8]>, _) = (smallvec::smallvec![(a, b)], Visited::new());
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.store.deref(a), self.store.deref(b));
            if a == b {
                continue;
            }
            self.store.steps += 1;
            let order = self.compare_tops(self.known(a)?, self.known(b)?);
            if order.is_ne() {
                return Ok(order);
            }
            if visited.is_new((a, b)) {
                pending
                    .extend(self.store.arguments(a).iter().copied().zip(self.store.arguments(b).iter().copied()).rev());
            }
        }
        Ok(Ordering::Equal)
    }

    fn compare_tops(&self, a: Cell, b: Cell) -> Ordering {
        let symbols = &self.store.symbols;
        let rank = |cell: Cell| match symbols.constant(cell) {
            _ if cell.is_variable() => 0,
            Some(Constant::String(_)) => 2,
            _ if cell.is_atom() => 3,
            _ if cell.is_structure() => 4,
            _ => 1,
        };
        let name = |cell: Cell| self.store.indicator(cell).map(|(name, arity)| (arity, name, self.store.key(cell)));
        rank(a).cmp(&rank(b)).then_with(|| {
            match (self.as_number(a), self.as_number(b), symbols.constant(a), symbols.constant(b)) {
                (Some(a), Some(b), ..) => a.standard_order(&b),
                (_, _, Some(Constant::String(a)), Some(Constant::String(b))) => a.cmp(b),
                _ if a.is_variable() => a.address().cmp(&b.address()),
                _ => name(a).cmp(&name(b)),
            }
        })
    }
}

/// A merge sort of our own, since a comparison can raise a fault.
fn sort(machine: &mut Machine<'_>, [key, order, list, sorted]: [Cell; 4]) -> Step {
    let (wrong_way, keeps_equals) = match machine.store.indicator(order).map(|(name, arity)| (name.as_str(), arity)) {
        Some(("@<", 0)) => (Ordering::Greater, false),
        Some(("@=<", 0)) => (Ordering::Greater, true),
        Some(("@>", 0)) => (Ordering::Less, false),
        Some(("@>=", 0)) => (Ordering::Less, true),
        _ => return Err(machine.expected("order", order)),
    };
    let key = machine.integer(key)?;
    let mut items = Vec::new();
    for item in machine.proper_list(list)? {
        if key < 0 || key as usize > machine.store.arguments(item).len() {
            return Err(machine.expected("compound", item));
        }
        items.push((if key == 0 { item } else { machine.store.argument(item, key as usize - 1) }, item));
    }
    let mut width = 1;
    while width < items.len() {
        let mut merged = Vec::with_capacity(items.len());
        for chunk in items.chunks(2 * width) {
            let (mut left, mut right) = chunk.split_at(width.min(chunk.len()));
            while let (Some(&first), Some(&second)) = (left.first(), right.first()) {
                machine.tick()?;
                let side = if machine.compare(first.0, second.0)? == wrong_way { &mut right } else { &mut left };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        (items, width) = (merged, 2 * width);
    }
    let mut kept = Vec::new();
    for (index, &(key, item)) in items.iter().enumerate() {
        if keeps_equals || index == 0 || machine.compare(items[index - 1].0, key)?.is_ne() {
            kept.push(item);
        }
    }
    machine.unify_list(sorted, &kept)
}
