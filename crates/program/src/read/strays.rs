//! Clauses that are asserted or retracted under a name that just misses a dynamic predicate's.

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::Term;

use crate::unit::{Indicator, Key, Unit, clause_key};
use crate::{nearest, rules};

/// Each suspect costs a pass over the file.
const MOST_SUSPECTS: usize = 16;

pub fn find(unit: &Unit) -> Vec<Diagnostic> {
    let is_unknown = |key: &Key| key.module == unit.module && !unit.definitions.contains_key(key);
    let mut unknown: Vec<Key> = unit.asserted.iter().copied().filter(is_unknown).collect();
    if unknown.is_empty() {
        return Vec::new();
    }
    unknown.sort_unstable_by_key(|key| (key.name.as_str(), key.arity));
    let dynamic: Vec<Key> = unit.definitions.iter().filter(|it| it.1.declared.dynamic).map(|it| *it.0).collect();
    let meant = |key: Key| {
        let alike = || dynamic.iter().filter(|it| it.arity == key.arity);
        let respelt = nearest(key.name.as_str(), alike().map(|it| it.name.as_str()));
        let namesake = dynamic.iter().filter(|it| it.name == key.name).min_by_key(|it| it.arity.abs_diff(key.arity));
        Some((key, *namesake.or_else(|| alike().find(|it| Some(it.name.as_str()) == respelt))?))
    };
    unknown
        .into_iter()
        .filter_map(meant)
        .take(MOST_SUSPECTS)
        .filter_map(|(key, meant)| report(unit, key, meant))
        .collect()
}

/// Reports the one use of `key`. With a second use, it is a predicate in its own right.
fn report(unit: &Unit, key: Key, meant: Key) -> Option<Diagnostic> {
    let terms = || unit.rules().flat_map(|rule| rule.term.subterms().map(move |term| (rule, term)));
    let is_use = |term: &Term| term.as_callable().is_some_and(|(name, args)| (name, args.len()) == key.functor());
    let mut uses = terms().filter(|(_, term)| is_use(term));
    let (rule, term) = uses.next().filter(|_| uses.next().is_none() && !unit.exports.contains_key(&key.functor()))?;
    let is_update = |goal: &Term| match goal.view() {
        Some(("assert" | "asserta" | "assertz" | "retract" | "retractall", [clause, ..])) => {
            clause_key(rule.module, clause) == Some(key)
        }
        _ => false,
    };
    rule.term.subterms().find(|goal| is_update(goal))?;
    let (written, meant) = (Indicator(key.functor(), false), Indicator(meant.functor(), false));
    let message = format!("`{written}` is used nowhere else, but `{meant}` is declared dynamic");
    let found = Diagnostic::new(rules::STRAY_UPDATE, Severity::Warning, unit.source(rule.part), term.span, message);
    Some(found.help(format!("did you mean `{meant}`?")))
}
