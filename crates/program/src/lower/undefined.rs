//! Reports calls of predicates that do not exist, with what was probably meant, and changes to static ones.

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Atom, Span, Term, quote_atom};

use super::{Frame, Lowering};
use crate::link::Resolved;
use crate::unit::{Functor, Indicator, Key, Neck, Place, Rule, clause_key, conjuncts};
use crate::{Callee, catalogue, nearest, rules};

/// A file gets suggestions for this many different predicates.
const MOST_SUGGESTIONS: usize = 100;

pub struct Use {
    key: Key,
    place: Place,
    /// How many arguments were added to those written.
    added: usize,
    in_grammar: bool,
    may_be_asserted: bool,
    optional: bool,
}

#[derive(Clone)]
pub enum Advice {
    Arities(Vec<usize>),
    Spelling(Atom),
    Other(String),
    None,
}

impl Lowering<'_> {
    pub(super) fn undefined(&mut self, frame: &Frame, goal: &Term, arity: usize, may_be_asserted: bool) -> Callee {
        let Some((name, written)) = goal.as_callable().filter(|_| !frame.guarded) else { return Callee::Unknown };
        if frame.depth == 0 {
            let (key, place) =
                (Key { module: frame.module, name, arity }, Place { part: frame.rule.part, span: goal.span });
            let added = arity - written.len();
            let in_grammar = frame.rule.neck == Neck::Grammar && added == 2;
            self.undefined.push(Use { key, place, added, in_grammar, may_be_asserted, optional: frame.optional });
        }
        Callee::Undefined
    }

    /// Warns if the goal asserts or retracts clauses of a predicate that is not dynamic.
    pub(super) fn check_modification(&mut self, frame: &Frame, goal: &Term) {
        let Some(("assert" | "asserta" | "assertz" | "retract" | "retractall", [clause, ..])) = goal.view() else {
            return;
        };
        let Some(key) = clause_key(frame.module, clause).filter(|key| key.module == frame.module) else { return };
        let is_plain =
            frame.depth == 0 && !frame.guarded && !frame.transparent && !matches!(clause.view(), Some((":", _)));
        if is_plain
            && !matches!(frame.rule.neck, Neck::Directive | Neck::Test)
            && matches!(self.resolve(frame, key.name, key.arity), Resolved::Defined(callee) if callee.is_static)
        {
            let (source, shown) =
                (self.world.unit(self.member).source(frame.rule.part), Indicator(key.functor(), false));
            let message = format!("`{shown}` is not dynamic, so changing its clauses raises a permission error");
            let found = Diagnostic::new(rules::STATIC_MODIFIED, Severity::Warning, source, goal.span, message);
            self.lowered.diagnostics.push(found.help(format!("declare `:- dynamic {shown}.` above its clauses")));
        }
    }

    /// Reports a directive that calls a predicate whose clauses are all below it.
    pub(super) fn check_order(&mut self, directive: &Rule) {
        let (unit, scope) = (self.world.unit(self.member), self.world.members[self.member].scope);
        let is_sure = !directive.uncertain && !unit.incomplete && self.world.scopes[scope].members.len() == 1;
        let Some(body) = directive.body.as_ref().filter(|_| is_sure && directive.neck == Neck::Directive) else {
            return;
        };
        for goal in conjuncts(body) {
            let Some((name, args)) = goal.as_callable() else { continue };
            let key = Key { module: directive.module, name, arity: args.len() };
            let Some((index, _, definition)) = unit.definitions.get_full(&key) else { continue };
            let is_ambient =
                catalogue::system(name, key.arity).is_some() || catalogue::autoloaded(name, key.arity).is_some();
            let is_declared = definition.declared.open || !definition.declared.places.is_empty();
            let Some(first) = definition.rules.first().filter(|first| first.order > directive.order) else { continue };
            if !is_ambient && !is_declared && !self.world.members[self.member].setting.is_opened(unit, index) {
                let message =
                    format!("`{}` is not defined yet when this directive runs", Indicator(key.functor(), false));
                // An import may bring the name too, until the definition overrides it.
                let severity = if unit.loads.is_empty() { Severity::Error } else { Severity::Warning };
                let found = Diagnostic::new(
                    rules::UNDEFINED_PREDICATE,
                    severity,
                    unit.source(directive.part),
                    goal.span,
                    message,
                );
                let found = found.related(unit.source(first.part), first.head.span, "its first clause");
                self.lowered
                    .diagnostics
                    .push(found.help("move the directive down, or wrap its goal in `initialization/1`"));
            }
        }
    }

    pub(super) fn report_undefined(&mut self) {
        for Use { key, place, added, in_grammar, may_be_asserted, optional } in std::mem::take(&mut self.undefined) {
            // The head of an asserted clause has to be built somewhere.
            if may_be_asserted && self.lowered.data.contains_key(&key.name) {
                continue;
            }
            let in_other_systems = catalogue::in_other_systems(key.name, key.arity);
            let severity =
                if may_be_asserted || optional || in_other_systems { Severity::Warning } else { Severity::Error };
            let source = self.world.unit(self.member).source(place.part);
            let shown = |arity| format!("`{}`", Indicator((key.name, arity), in_grammar));
            let message = format!("{} is not defined", shown(key.arity));
            let mut found = Diagnostic::new(rules::UNDEFINED_PREDICATE, severity, source, place.span, message);
            if added > 0 && !in_grammar {
                found = found.label(format!("called with {added} more argument{}", if added == 1 { "" } else { "s" }));
            }
            let advice = self.advice(key);
            self.lowered.diagnostics.push(match advice {
                _ if in_other_systems => {
                    found.help("other Prolog systems have it: for them, set `dialect = \"iso\"` in horntype.toml")
                }
                Advice::Arities(arities) if in_grammar && arities.contains(&(key.arity - 2)) => {
                    let goal = format!("{{ {} }}", source.slice(place.span));
                    found.help("an ordinary goal in a grammar rule stands in braces").fix(place.span, goal)
                }
                Advice::Arities(_) if added == 0 && self.is_grammar_rule(key, key.arity + 1) => {
                    let rule = Indicator((key.name, key.arity + 1), true);
                    found.help(format!("`{rule}` is a grammar rule: call it with `phrase/2`"))
                }
                Advice::Arities(arities) => {
                    let existing: Vec<String> = arities.into_iter().map(shown).collect();
                    found.help(format!("there is {}", existing.join(" and ")))
                }
                Advice::Spelling(meant) => {
                    let found = found.help(format!("did you mean `{}`?", Indicator((meant, key.arity), in_grammar)));
                    let (written, start) = (quote_atom(key.name.as_str()), place.span.start as usize);
                    match source.slice(place.span).starts_with(&*written) {
                        true => found.fix(Span::new(start, start + written.len()), quote_atom(meant.as_str())),
                        false => found,
                    }
                }
                Advice::Other(help) => found.help(help),
                Advice::None => found,
            });
        }
    }

    fn is_grammar_rule(&self, key: Key, arity: usize) -> bool {
        self.world.unit(self.member).definitions.get(&Key { arity, ..key }).is_some_and(|it| it.is_grammar())
    }

    fn advice(&mut self, key: Key) -> Advice {
        let question = (key.module, key.functor());
        if !self.suggestions.contains_key(&question) && self.suggestions.len() < MOST_SUGGESTIONS {
            self.suggestions.insert(question, self.find_advice(key));
        }
        self.suggestions.get(&question).cloned().unwrap_or(Advice::None)
    }

    fn find_advice(&self, key: Key) -> Advice {
        let in_sight = self.world.names_in_sight(self.member, key.module);
        let own = || in_sight.iter().copied();
        let elsewhere = || {
            let (module, is_exported) = self.world.defined_out_of_sight(self.member, key.functor())?;
            let problem = if is_exported {
                "exports it, but it is not imported here"
            } else {
                "defines it, but does not export it"
            };
            Some(Advice::Other(format!("the module `{module}` {problem}")))
        };
        let in_library = || {
            let exporting = catalogue::libraries()
                .iter()
                .filter(|it| !it.path.starts_with("dialect") && it.offers(key.name, key.arity));
            let path = exporting.min_by_key(|library| (library.module != "clpfd", library.path.len()))?.path;
            Some(Advice::Other(format!("add `:- use_module(library({})).`", path.trim_start_matches("clp/"))))
        };
        let advice = elsewhere().or_else(|| similar(key, own)).or_else(in_library);
        advice.or_else(|| similar(key, catalogue::ambient_names)).unwrap_or(Advice::None)
    }
}

fn similar<I: Iterator<Item = Functor>>(key: Key, names: impl Fn() -> I) -> Option<Advice> {
    let mut arities: Vec<usize> =
        names().filter(|&(name, arity)| name == key.name && arity != key.arity).map(|it| it.1).collect();
    arities.sort_unstable();
    arities.dedup();
    if !arities.is_empty() {
        return Some(Advice::Arities(arities));
    }
    let same_arity = names()
        .filter(|&(name, arity)| arity == key.arity && !name.as_str().starts_with('$'))
        .map(|(name, _)| name.as_str());
    nearest(key.name.as_str(), same_arity).map(|meant| Advice::Spelling(Atom::new(meant)))
}
