//! Finds the arguments of functors that `setarg/3` and its kin may overwrite.
//!
//! The mutated term is traced through its clause and up through the file's callers. Where the trace is lost, that
//! argument of every functor but the list cell counts as mutated.

use horntype_syntax::{Atom, Term, VarId, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::meta::leaf_goals;
use crate::unit::{Functor, Key, Rule, Unit, conjuncts};

/// Arguments that may be overwritten. What is `None` may be anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    pub name: Option<Atom>,
    pub arity: Option<usize>,
    pub index: Option<usize>,
}

impl Cell {
    pub fn anywhere(index: Option<usize>) -> Self {
        Self { name: None, arity: None, index }
    }

    pub fn covers(self, name: Atom, arity: usize, argument: usize) -> bool {
        let named = self.name.map_or_else(|| name != atom!("[|]") && name != atom!(":"), |own| own == name);
        named && self.arity.is_none_or(|own| own == arity) && self.index.is_none_or(|index| index == argument)
    }
}

#[derive(Debug, Default)]
pub struct Mutations {
    /// Of terms that stay within the file's module.
    pub private: Vec<Cell>,
    /// Of terms that pass through a clause's head, so that other modules may hold them.
    pub shared: Vec<Cell>,
    /// Predicates that overwrite this argument of a term that the caller supplies.
    pub mutators: Vec<(Functor, Option<usize>)>,
}

impl Mutations {
    pub fn is_empty(&self) -> bool {
        self.private.is_empty() && self.shared.is_empty() && self.mutators.is_empty()
    }
}

pub fn is_mutator(name: &str) -> bool {
    matches!(name, "setarg" | "nb_setarg" | "nb_linkarg")
}

struct Tracer<'a> {
    unit: &'a Unit,
    found: Mutations,
    /// A predicate, its parameter, and the argument of that which it overwrites.
    seen: FxHashSet<(Key, usize, Option<usize>)>,
    pending: Vec<(Key, usize, Option<usize>)>,
}

type Caller<'a> = (Option<Key>, &'a Rule, &'a Term);

pub fn trace(unit: &Unit) -> Mutations {
    let mut tracer = Tracer { unit, found: Mutations::default(), seen: FxHashSet::default(), pending: vec![] };
    let defined = unit.definitions.iter().flat_map(|(key, it)| it.rules.iter().map(|rule| (Some(*key), rule)));
    // Any subterm may be a call, since goals stand inside the arguments of meta-predicates.
    let mut mentions: FxHashMap<Atom, Vec<Caller>> = FxHashMap::default();
    for (key, rule) in defined.chain(unit.goals.iter().map(|rule| (None, rule))) {
        for term in rule.body.iter().chain(&rule.guard).flat_map(Term::subterms) {
            let Some((name, args)) = term.as_callable() else { continue };
            mentions.entry(name).or_default().push((key, rule, term));
            match args {
                _ if !is_mutator(name.as_str()) => {}
                [index, target, ..] => tracer.follow(key, rule, target, position(index)),
                _ => tracer.found.private.push(Cell::anywhere(args.first().and_then(position))),
            }
        }
    }
    while let Some((mutator, parameter, index)) = tracer.pending.pop() {
        tracer.found.mutators.push((mutator.functor(), index));
        // A term from outside the file may have any functor.
        let mut callers = mentions.get(&mutator.name).into_iter().flatten();
        if unit.exports.contains_key(&mutator.functor()) || callers.all(|(key, ..)| *key == Some(mutator)) {
            tracer.found.private.push(Cell::anywhere(index));
        }
        for &(key, rule, call) in mentions.get(&mutator.name).into_iter().flatten() {
            match call.children().get(parameter) {
                _ if call.children().len() > mutator.arity => {}
                Some(target) => tracer.follow(key, rule, target, index),
                None => tracer.found.private.push(Cell::anywhere(index)),
            }
        }
    }
    tracer.found
}

fn position(index: &Term) -> Option<usize> {
    usize::try_from(index.as_integer()?).ok()?.checked_sub(1)
}

impl Tracer<'_> {
    fn follow(&mut self, key: Option<Key>, rule: &Rule, target: &Term, index: Option<usize>) {
        let cell = |(name, arity): (Atom, Option<usize>)| Cell { name: Some(name), arity, index };
        let Some(var) = target.as_var() else {
            self.found.private.extend(shape(target).map(cell));
            return;
        };
        // A goal of the outermost conjunction settles the functor; so does one in a branch that has all the uses.
        let uses = |term: &Term| term.variables().filter(|&other| other == var).count();
        let body = rule.body.as_ref().unwrap_or(&rule.head);
        let mut region = body;
        while let Some(("," | ";" | "->" | "*->" | "\\+" | "{}", parts)) = region.view()
            && let [only] = parts.iter().filter(|part| uses(part) > 0).collect::<Vec<_>>()[..]
        {
            region = only;
        }
        let goals = conjuncts(region).into_iter().chain(&rule.guard).flat_map(|goal| match goal.view() {
            Some(("{}" | "->", [first, ..])) => conjuncts(first),
            _ => vec![goal],
        });
        if let Some(shapes) = goals.into_iter().find_map(|goal| self.shapes(rule, goal, var, 2)) {
            let built_here = uses(&rule.head) == 0 && {
                let first = leaf_goals(rule).into_iter().find(|(goal, _)| uses(goal) > 0);
                first.is_some_and(|(goal, _)| self.shapes(rule, goal, var, 0).is_some())
            };
            let cells = if built_here { &mut self.found.private } else { &mut self.found.shared };
            cells.extend(shapes.into_iter().map(cell));
            return;
        }
        match (key, rule.head.children().iter().position(|parameter| parameter.as_var() == Some(var))) {
            (Some(key), Some(parameter)) => {
                if self.seen.insert((key, parameter, index)) {
                    self.pending.push((key, parameter, index));
                }
            }
            _ => self.found.private.push(Cell::anywhere(index)),
        }
    }

    /// The functors that `var` may have once `goal` has succeeded, if that tells.
    fn shapes(&self, rule: &Rule, goal: &Term, var: VarId, depth: usize) -> Option<Vec<(Atom, Option<usize>)>> {
        let is_var = |term: &Term| term.as_var() == Some(var);
        let one = match goal.view()? {
            ("=", [left, right]) if is_var(left) => shape(right),
            ("=", [left, right]) if is_var(right) => shape(left),
            ("functor" | "compound_name_arity" | "compound_name_arguments", [term, name, _]) if is_var(term) => {
                Some((name.as_atom()?, None))
            }
            ("=..", [term, list]) if is_var(term) => Some((list.as_cons()?.0.as_atom()?, None)),
            _ => {
                let (name, args) = goal.as_callable().filter(|_| depth > 0)?;
                let at = args.iter().position(is_var)?;
                let callee = self.unit.definitions.get(&Key { module: rule.module, name, arity: args.len() })?;
                let each = callee.rules.iter().map(|rule| {
                    let parameter = rule.head.children().get(at)?;
                    let Some(inner) = parameter.as_var() else { return Some(shape(parameter).into_iter().collect()) };
                    conjuncts(rule.body.as_ref()?)
                        .into_iter()
                        .find_map(|goal| self.shapes(rule, goal, inner, depth - 1))
                });
                return each.collect::<Option<Vec<_>>>().filter(|_| !callee.declared.open).map(|all| all.concat());
            }
        };
        one.map(|shape| vec![shape])
    }
}

fn shape(term: &Term) -> Option<(Atom, Option<usize>)> {
    term.as_callable().map(|(name, args)| (name, Some(args.len())))
}
