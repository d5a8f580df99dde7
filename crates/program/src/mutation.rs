//! Finds the arguments of functors that `setarg/3` and its kin may overwrite.
//!
//! The mutated term is traced through its clause and up through the file's callers. Where the trace is lost, that
//! argument of every functor but the list cell counts as mutated.

use std::sync::Arc;

use horntype_signatures::{Signature, TypeExpr, definition};
use horntype_syntax::{Atom, Term, VarId, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::meta::leaf_goals;
use crate::unit::{Functor, Key, Rule, Unit, conjuncts};

/// How many callers up a term is traced.
const CALLERS_UP: usize = 5;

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
    /// The names of all predicates whose calls may overwrite anything.
    pub mutating: Arc<FxHashSet<Atom>>,
}

impl Mutations {
    pub fn is_empty(&self) -> bool {
        self.private.is_empty() && self.shared.is_empty() && self.mutators.is_empty()
    }
}

/// Whether the signature tells the type of an argument that may be overwritten later.
pub fn describes_cell(signature: &Signature, cells: &[Cell]) -> bool {
    if cells.is_empty() {
        return false;
    }
    let (mut pending, mut seen): (Vec<&TypeExpr>, _) = (signature.rows.iter().flatten().collect(), vec![]);
    while let Some(ty) = pending.pop() {
        match ty {
            TypeExpr::Compound(name, args) => {
                let mut typed = (0..args.len()).filter(|&at| !matches!(args[at], TypeExpr::Any));
                if typed.any(|at| cells.iter().any(|cell| cell.covers(*name, args.len(), at))) {
                    return true;
                }
            }
            TypeExpr::Named(name, args) if !seen.contains(&(name, args.len())) => {
                seen.push((name, args.len()));
                pending.extend(definition(*name, args.len()).map(|named| &named.body));
            }
            _ => {}
        }
        pending.extend(ty.parts());
    }
    false
}

const MUTATORS: [&str; 3] = ["setarg", "nb_setarg", "nb_linkarg"];

pub fn is_mutator(name: &str) -> bool {
    MUTATORS.contains(&name)
}

struct Tracer<'a> {
    unit: &'a Unit,
    found: Mutations,
    /// A predicate, its parameter, and the argument of that which it overwrites.
    seen: FxHashSet<(Key, usize, Option<usize>)>,
    pending: Vec<(Key, usize, Option<usize>)>,
}

pub fn trace(unit: &Unit) -> Mutations {
    let mentions = mentions(unit);
    let mut tracer = Tracer { unit, found: Mutations::default(), seen: FxHashSet::default(), pending: vec![] };
    for &Mention { caller, rule, args } in MUTATORS.iter().flat_map(|name| &mentions[&Atom::new(name)]) {
        match args {
            [index, target, ..] => tracer.follow(caller, rule, target, position(index)),
            _ => tracer.found.private.push(Cell::anywhere(args.first().and_then(position))),
        }
    }
    for _ in 0..CALLERS_UP {
        tracer.follow_callers(&mentions);
    }
    let Tracer { mut found, pending, .. } = tracer;
    found.private.extend(pending.iter().map(|&(.., index)| Cell::anywhere(index)));
    found.mutators.extend(pending.iter().map(|&(key, _, index)| (key.functor(), index)));
    for cells in [&mut found.private, &mut found.shared] {
        cells.sort_unstable();
        cells.dedup();
    }
    Mutations { mutating: Arc::new(mutating(&mentions)), ..found }
}

/// The names of the predicates that lead to a mutator.
fn mutating(mentions: &Mentions<'_>) -> FxHashSet<Atom> {
    let (mut found, mut pending) = (FxHashSet::default(), MUTATORS.map(Atom::new).to_vec());
    while let Some(name) = pending.pop() {
        let callers = mentions[&name].iter().filter_map(|mention| Some(mention.caller?.name));
        pending.extend(callers.filter(|&caller| found.insert(caller)));
    }
    found
}

/// A subterm of a body that may be a call, since goals stand inside the arguments of meta-predicates.
struct Mention<'a> {
    caller: Option<Key>,
    rule: &'a Rule,
    args: &'a [Term],
}

type Mentions<'a> = FxHashMap<Atom, Vec<Mention<'a>>>;

/// Those of the mutators and of the unit's own predicates.
fn mentions(unit: &Unit) -> Mentions<'_> {
    let names = unit.definitions.keys().map(|key| key.name).chain(MUTATORS.map(Atom::new));
    let mut all: Mentions<'_> = names.map(|name| (name, vec![])).collect();
    let defined = unit.definitions.iter().flat_map(|(key, it)| it.rules.iter().map(|rule| (Some(*key), rule)));
    for (caller, rule) in defined.chain(unit.goals.iter().map(|rule| (None, rule))) {
        for body in rule.body.iter().chain(&rule.guard) {
            for (name, args) in body.subterms().filter_map(Term::as_callable) {
                if let Some(known) = all.get_mut(&name) {
                    known.push(Mention { caller, rule, args });
                }
            }
        }
    }
    all
}

fn position(index: &Term) -> Option<usize> {
    usize::try_from(index.as_integer()?).ok()?.checked_sub(1)
}

impl Tracer<'_> {
    /// Takes the trace one call up from each pending predicate.
    fn follow_callers(&mut self, mentions: &Mentions<'_>) {
        for (mutator, parameter, index) in std::mem::take(&mut self.pending) {
            let calls = &mentions[&mutator.name];
            for call in calls.iter().filter(|call| call.args.len() <= mutator.arity) {
                match call.args.get(parameter) {
                    Some(target) => self.follow(call.caller, call.rule, target, index),
                    None => self.found.private.push(Cell::anywhere(index)),
                }
            }
            let is_called = calls.iter().any(|call| call.caller != Some(mutator));
            self.found.mutators.push((mutator.functor(), index));
            // A term from outside the file may have any functor.
            if !is_called || self.unit.exports.contains_key(&mutator.functor()) {
                self.found.private.push(Cell::anywhere(index));
            }
        }
    }

    fn follow(&mut self, key: Option<Key>, rule: &Rule, target: &Term, index: Option<usize>) {
        let cell = |(name, arity): (Atom, Option<usize>)| Cell { name: Some(name), arity, index };
        let Some(var) = target.as_var() else {
            self.found.private.extend(shape(target).map(cell));
            return;
        };
        // A goal of the outermost conjunction settles the functor; so does one in a branch that has all the uses.
        let uses = |term: &Term| term.variables().filter(|&other| other == var).count();
        let body = rule.body.as_ref().unwrap_or(&rule.head);
        let (mut region, all) = (body, uses(body));
        while let Some(("," | ";" | "->" | "*->" | "\\+" | "{}", [first, rest @ ..])) = region.view() {
            region = match (uses(first), rest) {
                (0, [rest]) => rest,
                (some, _) if some == all => first,
                _ => break,
            };
        }
        let goals = conjuncts(region).into_iter().chain(&rule.guard).flat_map(|goal| match goal.view() {
            Some(("{}" | "->", [first, ..])) => conjuncts(first),
            _ => vec![goal],
        });
        if let Some(shapes) = goals.into_iter().find_map(|goal| self.shapes(rule, goal, var, &[], 2)) {
            let built_here = uses(&rule.head) == 0 && {
                let first = leaf_goals(rule).into_iter().find(|(goal, _)| uses(goal) > 0);
                first.is_some_and(|(goal, _)| self.shapes(rule, goal, var, &[], 0).is_some())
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
    /// `within` has the arguments whose functors are being asked for, to which a recursive call adds none.
    fn shapes(
        &self,
        rule: &Rule,
        goal: &Term,
        var: VarId,
        within: &[(Key, usize)],
        depth: usize,
    ) -> Option<Vec<(Atom, Option<usize>)>> {
        let is_var = |term: &Term| term.as_var() == Some(var);
        let one = match goal.view()? {
            ("=", [left, right]) if is_var(left) => shape(right),
            ("=", [left, right]) if is_var(right) => shape(left),
            ("functor" | "compound_name_arity" | "compound_name_arguments", [term, name, _]) if is_var(term) => {
                Some((name.as_atom()?, None))
            }
            ("=..", [term, list]) if is_var(term) => Some((list.as_cons()?.0.as_atom()?, None)),
            _ => {
                let (name, args) = goal.as_callable()?;
                let (key, at) = (Key { module: rule.module, name, arity: args.len() }, args.iter().position(is_var)?);
                if within.contains(&(key, at)) {
                    return Some(vec![]);
                }
                let callee = self.unit.definitions.get(&key).filter(|_| depth > 0)?;
                let within = [within, &[(key, at)]].concat();
                let each = callee.rules.iter().map(|rule| {
                    let parameter = rule.head.children().get(at)?;
                    let Some(inner) = parameter.as_var() else { return Some(shape(parameter).into_iter().collect()) };
                    conjuncts(rule.body.as_ref()?)
                        .into_iter()
                        .find_map(|goal| self.shapes(rule, goal, inner, &within, depth - 1))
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
