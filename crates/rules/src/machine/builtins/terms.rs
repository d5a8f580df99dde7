//! Type tests, and taking terms apart.

use super::Table;
use crate::machine::Machine;
use crate::machine::cell::{Cell, Constant};
use crate::machine::faults::Step;

/// How far `member/2` looks ahead to see whether another element could match.
const LOOK_AHEAD: usize = 64;
const MAX_ARITY: i64 = 1 << 20;

pub const TABLE: Table = &[
    ("var", 1, |machine, [term, ..]| Ok(machine.known(term)?.is_variable())),
    // For a predicate that has the same answers whether its argument is bound before the call or after.
    ("$unbound", 1, |_, [term, ..]| Ok(term.is_variable())),
    ("nonvar", 1, |machine, [term, ..]| Ok(!machine.known(term)?.is_variable())),
    ("atom", 1, |machine, [term, ..]| Ok(machine.known(term)?.is_atom() && term != Cell::NIL)),
    ("atomic", 1, |machine, [term, ..]| Ok(machine.known(term)?.is_atomic())),
    ("compound", 1, |machine, [term, ..]| Ok(machine.known(term)?.is_structure())),
    ("callable", 1, |machine, [term, ..]| {
        Ok(machine.known(term)?.is_structure() || term.is_atom() && term != Cell::NIL)
    }),
    ("number", 1, |machine, [term, ..]| Ok(machine.as_number(machine.known(term)?).is_some())),
    ("integer", 1, |machine, [term, ..]| {
        let constant = machine.store.symbols.constant(machine.known(term)?);
        Ok(term.as_small().is_some() || matches!(constant, Some(Constant::Integer(_) | Constant::Big(_))))
    }),
    ("float", 1, |machine, [term, ..]| {
        Ok(matches!(machine.store.symbols.constant(machine.known(term)?), Some(Constant::Float(_))))
    }),
    ("string", 1, |machine, [term, ..]| {
        Ok(matches!(machine.store.symbols.constant(machine.known(term)?), Some(Constant::String(_))))
    }),
    ("is_list", 1, |machine, [term, ..]| Ok(machine.skip_list(term)?.1 == Cell::NIL)),
    ("$skip_list", 3, |machine, [list, length, tail, _]| {
        let (count, rest) = machine.skip_list(list)?;
        Ok(machine.store.unify(length, Cell::small(count)) && machine.store.unify(tail, rest))
    }),
    ("ground", 1, |machine, [term, ..]| {
        let mut held = None;
        let has_free = machine.store.any_variable(term, |variable| {
            held = Some(variable);
            !variable.is_held()
        });
        held.filter(|_| !has_free).map_or(Ok(!has_free), |held| machine.known(held).map(|_| false))
    }),
    ("term_variables", 2, |machine, [term, list, ..]| {
        let variables = machine.store.variables(&[term]);
        variables.iter().try_for_each(|&variable| machine.known(variable).map(drop))?;
        machine.unify_list(list, &variables)
    }),
    ("\\=", 2, |machine, [a, b, ..]| {
        let (unifies, binds_held) = machine.store.try_unify(a, b);
        if binds_held {
            machine.known(Cell::variable(0).held())?;
        }
        Ok(!unifies)
    }),
    ("unify_with_occurs_check", 2, |machine, [a, b, ..]| {
        let before = std::mem::replace(&mut machine.store.occurs_check, true);
        let unifies = machine.store.unify(a, b);
        machine.store.occurs_check = before;
        Ok(unifies)
    }),
    ("acyclic_term", 1, |machine, [term, ..]| {
        machine.store.steps += machine.store.heap.len() as u64 / 256;
        Ok(!machine.store.is_cyclic([term].into_iter()))
    }),
    ("copy_term", 2, |machine, [term, copy, ..]| {
        let record = machine.snapshot(&[term])?;
        machine.afford(record.bytes())?;
        let made = machine.store.recall(&record);
        Ok(machine.store.unify(copy, made))
    }),
    ("functor", 3, functor),
    ("$arg", 3, |machine, [index, term, argument, _]| {
        if !term.is_structure() {
            return Err(machine.expected("compound", term));
        }
        let index = usize::try_from(machine.integer(index)?).ok().and_then(|index| index.checked_sub(1));
        let found = index.and_then(|index| machine.store.arguments(term).get(index).copied());
        Ok(found.is_some_and(|found| machine.store.unify(argument, found)))
    }),
    ("=..", 2, univ),
    // The first element of a list that may match, and the tail from the next such one on, as far as a quick look tells.
    ("$seek", 4, |machine, [item, list, first, rest]| {
        let mut found = machine.seek(item, list, usize::MAX)?;
        if found.is_variable() {
            let (open, longer) = (found, machine.store.skeleton(Cell::CONS));
            machine.store.bind(open, longer);
            found = longer;
        }
        if machine.store.key(found) != Cell::CONS {
            return Ok(false);
        }
        let next = machine.seek(item, machine.store.argument(found, 1), LOOK_AHEAD)?;
        Ok(machine.store.unify(first, machine.store.argument(found, 0)) && machine.store.unify(rest, next))
    }),
];

impl Machine<'_> {
    fn skip_list(&mut self, mut list: Cell) -> Step<(usize, Cell)> {
        let mut length = 0;
        while self.store.key(list) == Cell::CONS && length < self.store.heap.len() {
            (list, length) = (self.store.argument(list, 1), length + 1);
        }
        self.store.steps += length as u64 / 4;
        Ok((length, self.known(list)?))
    }

    #[inline]
    fn seek(&mut self, item: Cell, mut list: Cell, limit: usize) -> Step<Cell> {
        for skipped in 0..limit {
            if self.store.key(list) != Cell::CONS || !self.store.clash(item, self.store.argument(list, 0), 1) {
                break;
            }
            if skipped % 8 == 7 {
                self.tick()?;
            }
            list = self.store.argument(list, 1);
        }
        Ok(list)
    }

    fn name_of(&mut self, term: Cell) -> Cell {
        let name = self.store.indicator(term).filter(|_| term.is_structure());
        name.map_or(term, |(name, _)| self.store.symbols.functor(name, 0))
    }

    fn functor_of(&mut self, name: Cell, arity: usize) -> Step<Cell> {
        match arity {
            0 if name.is_atomic() => Ok(name),
            1.. if name.is_atom() => Ok(self.store.symbols.functor(self.store.symbols.name(name), arity)),
            _ => Err(self.expected(if name.is_atomic() { "callable" } else { "atomic" }, name)),
        }
    }
}

fn functor(machine: &mut Machine<'_>, [term, name, arity, _]: [Cell; 4]) -> Step {
    if !term.is_variable() {
        let (own, count) = (machine.name_of(term), machine.store.arguments(term).len());
        return Ok(machine.store.unify(name, own) && machine.store.unify(arity, Cell::small(count)));
    }
    if name.is_variable() || arity.is_variable() {
        machine.known(term)?;
    }
    let count @ 0..=MAX_ARITY = machine.integer(arity)? else {
        return Err(machine.raise("domain_error", "arity", Some(arity)));
    };
    machine.store.steps += count as u64;
    let functor = machine.functor_of(name, count as usize)?;
    let made = if count == 0 { functor } else { machine.store.skeleton(functor) };
    Ok(machine.store.unify(term, made))
}

fn univ(machine: &mut Machine<'_>, [term, list, ..]: [Cell; 4]) -> Step {
    if !term.is_variable() {
        let items: Vec<Cell> = [machine.name_of(term)].iter().chain(machine.store.arguments(term)).copied().collect();
        return machine.unify_list(list, &items);
    }
    let items = machine.proper_list(list).or_else(|fault| machine.known(term).and(Err(fault)))?;
    let Some((&name, arguments)) = items.split_first() else {
        return Err(machine.raise("domain_error", "non_empty_list", Some(list)));
    };
    let functor = machine.functor_of(name, arguments.len())?;
    let made = machine.store.build(functor, arguments);
    Ok(machine.store.unify(term, made))
}
