//! What `term_expansion/2` and `goal_expansion/2` may touch, told from their clauses without running them.

use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_syntax::{Atom, Span, Term, TermKind, VarId, atom, deep};
use rustc_hash::FxHashSet;

use crate::unit::{Functor, Key, Rule, Unit, clause_key, conjuncts, indicator, items};

/// How many calls deep we look for the terms that a hook accepts or makes.
const DEPTH: usize = 3;
/// A helper with more clauses is not looked into.
const MOST_CLAUSES: usize = 64;

#[derive(Debug)]
pub struct Hook {
    pub on_goals: bool,
    /// It is in `user` or `system`, and so applies to other modules.
    pub global: bool,
    pub order: u32,
    /// What it may rewrite. `None` is anything.
    pub patterns: Option<Vec<Term>>,
    /// The predicates that its results define. `None` if we cannot tell.
    pub defines: Option<Vec<Functor>>,
    /// The names in its clause, of which it may build heads.
    pub names: Vec<Atom>,
}

impl Hook {
    pub fn may_rewrite(&self, term: &Term) -> bool {
        self.patterns.as_ref().is_none_or(|patterns| patterns.iter().any(|pattern| may_unify(pattern, term)))
    }

    pub fn may_rewrite_goal(&self, name: Atom, args: &[Term]) -> bool {
        let matches = |pattern: &Term| {
            let plain = if let Some((":", [_, plain])) = pattern.view() { plain } else { pattern };
            plain.as_callable().is_none_or(|(own, own_args)| own == name && all_may_unify(own_args, args))
        };
        self.patterns.as_ref().is_none_or(|patterns| patterns.iter().any(matches))
    }
}

fn all_may_unify(left: &[Term], right: &[Term]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| may_unify(left, right))
}

fn may_unify(left: &Term, right: &Term) -> bool {
    match (left.as_callable(), right.as_callable()) {
        _ if left.as_var().is_some() || right.as_var().is_some() => true,
        (Some((name, args)), Some((other, other_args))) => name == other && deep(|| all_may_unify(args, other_args)),
        (None, None) => true,
        _ => false,
    }
}

pub fn find_hooks(unit: &Unit) -> Vec<Arc<Hook>> {
    let mut hooks = vec![];
    for (key, definition) in &unit.definitions {
        let on_goals = key.name == atom!("goal_expansion");
        if !(on_goals || key.name == atom!("term_expansion")) || !matches!(key.arity, 2 | 4) {
            continue;
        }
        for rule in definition.rules.iter().filter(|rule| !never_succeeds(rule)) {
            let (Some(input), Some(output)) = (rule.head.children().first(), rule.head.children().get(key.arity / 2))
            else {
                continue;
            };
            let results = values(unit, rule, output, DEPTH);
            hooks.push(Arc::new(Hook {
                on_goals,
                global: matches!(key.module.as_str(), "user" | "system"),
                order: rule.order,
                patterns: values(unit, rule, input, DEPTH),
                defines: results.and_then(|results| defined_by(key.module, &results)),
                names: names_in(&rule.term).collect(),
            }));
        }
    }
    hooks
}

fn names_in(term: &Term) -> impl Iterator<Item = Atom> {
    term.subterms().filter_map(|term| Some(term.as_callable()?.0))
}

fn never_succeeds(rule: &Rule) -> bool {
    let last = rule.body.as_ref().and_then(|body| conjuncts(body).pop()?.view());
    matches!(last, Some(("fail" | "false", []) | ("throw" | "instantiation_error", [_]) | ("type_error", [_, _])))
}

/// Patterns of which `term` is an instance whenever the clause succeeds.
fn values(unit: &Unit, rule: &Rule, term: &Term, depth: usize) -> Option<Vec<Term>> {
    let Some(var) = term.as_var() else { return Some(vec![term.clone()]) };
    rule.body.iter().chain(&rule.guard).find_map(|body| values_after(unit, rule, body, var, depth))
}

fn values_after(unit: &Unit, rule: &Rule, goal: &Term, var: VarId, depth: usize) -> Option<Vec<Term>> {
    let is_var = |term: &Term| term.as_var() == Some(var);
    let after = |goal| deep(|| values_after(unit, rule, goal, var, depth));
    match goal.view()? {
        ("," | "->" | "*->", [first, second]) => after(first).or_else(|| after(second)),
        (";", [left, right]) => Some([after(left)?, after(right)?].concat()),
        ("fail" | "false", []) => Some(vec![]),
        ("var", [term]) if is_var(term) => Some(vec![]),
        ("=" | "==" | "subsumes_term", sides @ [_, _]) if sides.iter().any(is_var) => {
            sides.iter().find(|side| side.as_var().is_none()).map(|side| vec![side.clone()])
        }
        _ => {
            let (name, args) = goal.as_callable().filter(|_| depth > 0)?;
            let at = args.iter().position(is_var)?;
            let callee = unit.definitions.get(&Key { module: rule.module, name, arity: args.len() })?;
            if callee.declared.open || callee.rules.len() > MOST_CLAUSES {
                return None;
            }
            let rules = callee.rules.iter().filter(|rule| !never_succeeds(rule));
            let each = rules.map(|rule| values(unit, rule, rule.head.children().get(at)?, depth - 1));
            each.collect::<Option<Vec<_>>>().map(|all| all.concat())
        }
    }
}

fn defined_by(module: Atom, results: &[Term]) -> Option<Vec<Functor>> {
    let mut defined = vec![];
    for (module, clause) in results.iter().flat_map(|result| items(module, result)) {
        match clause.view() {
            Some((":-", [directive])) => match directive.view()? {
                ("dynamic" | "multifile" | "discontiguous" | "table" | "thread_local", [declared]) => {
                    for (module, item) in items(module, declared) {
                        defined.push(indicator(module, item)?.functor());
                    }
                }
                ("initialization" | "meta_predicate" | "public" | "op" | "set_prolog_flag", _) => {}
                _ => return None,
            },
            _ => defined.push(clause_key(module, clause)?.functor()),
        }
    }
    Some(defined)
}

/// A hook as it applies to one unit.
#[derive(Clone, Debug)]
pub struct Applied {
    pub hook: Arc<Hook>,
    /// The first of the unit's terms that it sees.
    pub from: u32,
}

impl PartialEq for Applied {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.hook, &other.hook) && self.from == other.from
    }
}

/// The effect of term expansion on one unit.
#[derive(Debug, Default, PartialEq)]
pub struct Touched {
    /// The order of each term that may be replaced.
    pub rules: FxHashSet<u32>,
    /// The part and span of each, by their start.
    places: Vec<(u32, Span)>,
    /// Predicates that may gain clauses.
    pub defined: FxHashSet<Functor>,
    /// Some results are unknown. They may be clauses for a predicate with one of these names, or for a new one.
    pub unknown: Option<FxHashSet<Atom>>,
}

impl Touched {
    pub fn new(unit: &Unit, hooks: &[Applied]) -> Self {
        let mut touched = Self::default();
        for Applied { hook, from, .. } in hooks.iter().filter(|applied| !applied.hook.on_goals) {
            let matched: Vec<&Rule> = unit
                .rules()
                .chain(&unit.refused)
                .filter(|rule| rule.order >= *from && hook.may_rewrite(&rule.term))
                .collect();
            let ends = [atom!("begin_of_file"), atom!("end_of_file")];
            let on_ends = ends.iter().any(|&end| hook.may_rewrite(&Term::new(Default::default(), TermKind::Atom(end))));
            if matched.is_empty() && !(on_ends && hook.patterns.is_some()) {
                continue;
            }
            touched.rules.extend(matched.iter().map(|rule| rule.order));
            touched.places.extend(matched.iter().map(|rule| (rule.part, rule.term.span)));
            match &hook.defines {
                Some(defined) => touched.defined.extend(defined),
                None => {
                    let names = touched.unknown.get_or_insert_default();
                    names.extend(&hook.names);
                    names.extend(matched.iter().flat_map(|rule| names_in(&rule.term)));
                }
            }
        }
        if let Some(names) = &mut touched.unknown {
            // A hook's helpers build heads too, and a head is data in them.
            let goals = unit.rules().flat_map(crate::meta::leaf_goals).map(|(goal, _)| goal);
            let data = goals.chain(unit.rules().map(|rule| &rule.head)).flat_map(Term::children);
            names.extend(data.flat_map(names_in));
        }
        touched.places.sort_unstable_by_key(|&(part, span)| (span, part));
        touched.places.dedup();
        touched
    }

    /// Whether the finding is on a term that may be replaced.
    pub fn covers(&self, unit: &Unit, found: &Diagnostic) -> bool {
        let at = self.places.partition_point(|&(_, span)| span.start <= found.span.start);
        let holds =
            |&(part, span): &(u32, Span)| span.contains(found.span) && Arc::ptr_eq(unit.source(part), &found.source);
        self.places[..at].iter().rev().take(unit.parts.len()).any(holds)
    }
}
