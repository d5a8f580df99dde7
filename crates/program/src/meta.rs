//! Which arguments a predicate calls: as declared, or as its clauses show.

use horntype_syntax::{Atom, Term, TermKind, VarId, atom};
use rustc_hash::FxHashMap;

use crate::catalogue;
use crate::unit::{Definition, Definitions, Key, Neck, Rule};

/// A `meta_predicate` declaration, with one letter for each argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MetaSpec(Atom);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Data,
    /// Qualified with its module, for a purpose that we cannot tell.
    Qualified,
    /// Called with this many more arguments.
    Closure(usize),
    /// A goal that may stand under `Var^`.
    Existential,
    GrammarBody,
}

impl Role {
    /// How many arguments the callee adds, if it calls the argument.
    pub fn extra(self) -> Option<usize> {
        match self {
            Self::Data | Self::Qualified => None,
            Self::Closure(extra) => Some(extra),
            Self::Existential => Some(0),
            Self::GrammarBody => Some(2),
        }
    }

    fn letter(self) -> char {
        match self {
            Self::Data => '?',
            Self::Qualified => ':',
            Self::Closure(extra) => char::from_digit(extra as u32, 10).unwrap_or(':'),
            Self::Existential => '^',
            Self::GrammarBody => '/',
        }
    }

    /// The role that an argument of a declaration names. `html_meta` adds `html`.
    pub fn declared(term: &Term) -> Option<Self> {
        match (term.as_integer(), term.view()) {
            (Some(extra @ 0..=9), _) => Some(Self::Closure(extra as usize)),
            (_, Some((":" | "html", []))) => Some(Self::Qualified),
            (_, Some(("^", []))) => Some(Self::Existential),
            (_, Some(("//", []))) => Some(Self::GrammarBody),
            (_, Some(("?" | "+" | "-" | "*" | "++" | "--" | "@", []))) => Some(Self::Data),
            _ => None,
        }
    }
}

impl MetaSpec {
    pub fn new(letters: &str) -> Self {
        Self(Atom::new(letters))
    }

    pub fn of(roles: impl IntoIterator<Item = Role>) -> Self {
        Self::new(&roles.into_iter().map(Role::letter).collect::<String>())
    }

    pub fn role(self, index: usize) -> Role {
        match self.0.as_str().as_bytes().get(index) {
            Some(digit @ b'0'..=b'9') => Role::Closure(usize::from(digit - b'0')),
            Some(b':') => Role::Qualified,
            Some(b'^') => Role::Existential,
            Some(b'/') => Role::GrammarBody,
            _ => Role::Data,
        }
    }
}

/// The arguments that a predicate's clauses call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Called {
    pub roles: MetaSpec,
    /// Its clauses do nothing with those arguments but call them and pass them on to be called.
    pub only_called: bool,
}

/// The goals of a clause's body, without control constructs, each with the arguments that a grammar would add.
pub fn leaf_goals(rule: &Rule) -> Vec<(&Term, usize)> {
    let extra = if rule.neck == Neck::Grammar { 2 } else { 0 };
    let mut pending: Vec<(&Term, usize)> = rule.body.iter().chain(&rule.guard).map(|goal| (goal, extra)).collect();
    let mut leaves = vec![];
    while let Some((goal, extra)) = pending.pop() {
        match (goal.view(), extra) {
            (Some(("," | ";" | "|" | "->" | "*->", [left, right])), _) | (Some(("forall", [left, right])), 0) => {
                pending.extend([(right, extra), (left, extra)]);
            }
            (Some(("\\+", [inner])), _) | (Some(("once" | "ignore" | "not", [inner])), 0) => {
                pending.push((inner, extra));
            }
            (Some(("{}", [inner])), 2) => pending.push((inner, 0)),
            (Some(("findall" | "bagof" | "setof" | "aggregate_all", [_, inner, _]) | ("^", [_, inner])), 0) => {
                leaves.push((goal, extra));
                if inner.as_var().is_none() {
                    pending.push((inner, 0));
                }
            }
            (Some(("catch", [first, _, last])), 0) => pending.extend([(last, 0), (first, 0)]),
            (Some(("setup_call_cleanup", parts @ [_, _, _])), 0) => pending.extend(parts.iter().rev().map(|g| (g, 0))),
            _ => leaves.push((goal, extra)),
        }
    }
    leaves
}

/// A head argument that a clause hands to a predicate of the same file.
struct Passing {
    caller: usize,
    parameter: usize,
    callee: usize,
    argument: usize,
}

/// Sets [`Definition::called`] for the predicates of one file.
pub fn find_called_arguments(definitions: &mut Definitions) {
    let mut roles: FxHashMap<(usize, usize), Role> = FxHashMap::default();
    let mut passings = vec![];
    for (caller, (key, definition)) in definitions.iter().enumerate() {
        if let Some(meta) = definition.declared.meta {
            let called = (0..key.arity).filter(|&index| meta.role(index).extra().is_some());
            roles.extend(called.map(|index| ((caller, index), meta.role(index))));
        }
        for rule in definition.rules.iter().filter(|rule| rule.body.is_some()) {
            uses(definitions, rule, |var, using| {
                let Some(parameter) = parameter_of(rule, var) else { return };
                match using {
                    Use::As(role) => _ = roles.entry((caller, parameter)).or_insert(role),
                    Use::Passed(callee, argument) => passings.push(Passing { caller, parameter, callee, argument }),
                }
            });
        }
    }
    if roles.is_empty() {
        return;
    }
    passings.sort_unstable_by_key(|passing| (passing.callee, passing.argument, passing.caller, passing.parameter));
    let mut pending: Vec<(usize, usize)> = roles.keys().copied().collect();
    pending.sort_unstable();
    while let Some(place) = pending.pop() {
        let first = passings.partition_point(|passing| (passing.callee, passing.argument) < place);
        for passing in passings[first..].iter().take_while(|passing| (passing.callee, passing.argument) == place) {
            if !roles.contains_key(&(passing.caller, passing.parameter)) {
                roles.insert((passing.caller, passing.parameter), roles[&place]);
                pending.push((passing.caller, passing.parameter));
            }
        }
    }
    let mut higher_order: Vec<usize> = roles.keys().map(|&(index, _)| index).collect();
    higher_order.sort_unstable();
    higher_order.dedup();
    let pure = pure_predicates(definitions, &higher_order, &roles, &passings);
    for index in higher_order {
        let arity = definitions.get_index(index).map_or(0, |(key, _)| key.arity);
        let spec = MetaSpec::of((0..arity).map(|at| roles.get(&(index, at)).copied().unwrap_or(Role::Data)));
        definitions[index].called = Some(Called { roles: spec, only_called: pure[&index] });
    }
}

type Roles = FxHashMap<(usize, usize), Role>;

fn pure_predicates(all: &Definitions, some: &[usize], roles: &Roles, passings: &[Passing]) -> FxHashMap<usize, bool> {
    let mut pure: FxHashMap<usize, bool> =
        some.iter().map(|&index| (index, only_calls(all, index, &all[index], roles))).collect();
    let mut pending: Vec<usize> = some.iter().copied().filter(|index| !pure[index]).collect();
    while let Some(callee) = pending.pop() {
        let first = passings.partition_point(|passing| passing.callee < callee);
        for passing in passings[first..].iter().take_while(|passing| passing.callee == callee) {
            if roles.contains_key(&(passing.caller, passing.parameter))
                && pure.insert(passing.caller, false) == Some(true)
            {
                pending.push(passing.caller);
            }
        }
    }
    pure
}

fn only_calls(definitions: &Definitions, index: usize, definition: &Definition, roles: &Roles) -> bool {
    definition.rules.iter().all(|rule| {
        let mut called = rule.head.children().iter().enumerate().filter(|(at, _)| roles.contains_key(&(index, *at)));
        called.all(|(_, parameter)| {
            let Some(var) = parameter.as_var() else { return false };
            let mut calls = 0;
            uses(definitions, rule, |used, using| {
                let is_call = !matches!(using, Use::Passed(callee, at) if !roles.contains_key(&(callee, at)));
                calls += usize::from(used == var && is_call);
            });
            rule.term.variables().filter(|&other| other == var).count() == calls + 1
        })
    })
}

enum Use {
    As(Role),
    Passed(usize, usize),
}

fn parameter_of(rule: &Rule, var: VarId) -> Option<usize> {
    rule.head.children().iter().position(|parameter| match parameter.view() {
        Some((":", [_, plain])) => plain.as_var() == Some(var),
        _ => parameter.as_var() == Some(var),
    })
}

/// Visits each variable that a clause calls, or passes whole to a predicate that might.
fn uses(definitions: &Definitions, rule: &Rule, mut visit: impl FnMut(VarId, Use)) {
    for (goal, extra) in leaf_goals(rule) {
        let (name, args) = match &goal.kind {
            TermKind::Var(var) => {
                visit(*var, Use::As(if extra == 0 { Role::Closure(0) } else { Role::GrammarBody }));
                continue;
            }
            TermKind::Compound(name, args) => (*name, args),
            _ => continue,
        };
        let arity = args.len() + extra;
        let variables = args.iter().enumerate().filter_map(|(index, arg)| Some((index, arg.as_var()?)));
        if name == atom!("call") {
            variables.take_while(|&(at, _)| at == 0).for_each(|(_, var)| visit(var, Use::As(Role::Closure(arity - 1))));
        } else if let Some(callee) = definitions.get_index_of(&Key { module: rule.module, name, arity }) {
            variables.for_each(|(index, var)| visit(var, Use::Passed(callee, index)));
        } else if let Some(meta) = ambient_meta(name, arity) {
            let called = variables.filter(|&(index, _)| meta.role(index).extra().is_some());
            called.for_each(|(index, var)| visit(var, Use::As(meta.role(index))));
        }
    }
}

fn ambient_meta(name: Atom, arity: usize) -> Option<MetaSpec> {
    catalogue::system(name, arity).or_else(|| catalogue::autoloaded(name, arity)?.export(name, arity))?.meta()
}
