//! One pass over a clause for what it may do to the program while it runs: assert, load, mutate.
//!
//! Every subterm of the body counts, since a goal may stand in any meta-argument.

use horntype_syntax::{Atom, Term, atom};

use super::Reading;
use crate::mutation::is_mutator;
use crate::unit::{Neck, Rule, clause_key, conjuncts, indicator, is_computed, items, strip_module};

impl Reading<'_> {
    pub(super) fn survey(&mut self, rule: &mut Rule) {
        let (mut has_dots, asserted) = (rule.head.subterms().any(is_computed), self.unit.asserted.len());
        for term in rule.body.iter().chain(&rule.guard).flat_map(Term::subterms) {
            let Some((name, args)) = term.view() else { continue };
            match (name, args) {
                ("," | "[|]", _) => {}
                (".", [_, _]) | ("$quasi_quotation", _) => has_dots = true,
                (
                    "atom_concat" | "atomic_list_concat" | "atom_codes" | "atom_chars" | "atom_string" | "name",
                    [_, _, ..],
                )
                | ("term_to_atom" | "term_string" | "atom_to_term" | "read" | "read_term", [_, ..]) => {
                    rule.builds_names = true
                }
                _ if is_mutator(name) => self.mutates = true,
                (
                    "use_module" | "ensure_loaded" | "consult" | "reconsult" | "load_files" | "reexport",
                    [_] | [_, _],
                ) => {
                    self.load_goal(rule.module, term, true);
                }
                ("load_foreign_library" | "use_foreign_library" | "compile_aux_clauses" | "import", [_] | [_, _])
                | ("add_import_module", [_, _, _])
                | ("set_module", [_]) => self.unit.incomplete = true,
                ("set_prolog_flag", [flag, _]) => self.sets_quotes |= is_quote_flag(flag),
                // It undoes bindings, so that the clause's answers are not what its goals made them.
                ("$unbind_template", [_]) => self.unit.doubtful.extend(rule.head.as_callable().map(|(name, _)| name)),
                ("op", [_, _, _]) if rule.neck == Neck::Directive => self.operators(rule.module, args),
                ("current_predicate" | "predicate_property" | "require", [_, ..]) => {
                    self.unit
                        .tested
                        .extend(args.iter().flat_map(Term::subterms).filter_map(|it| Some(it.as_callable()?.0)));
                }
                _ => self.note_assertion(rule.module, term),
            }
        }
        rule.has_dots = has_dots;
        if rule.neck == Neck::Directive && self.unit.asserted.len() > asserted {
            let names = rule.term.subterms().filter_map(Term::as_callable);
            self.unit.made_dynamic.extend(names.map(|(name, _)| name));
        }
        if let Some(body) = rule.body.as_ref().filter(|_| rule.neck != Neck::Grammar) {
            for goal in conjuncts(body).into_iter().filter(|goal| goal.as_cons().is_some()) {
                self.load_goal(rule.module, goal, true);
            }
        }
    }

    /// Where a goal declares predicates that it is given, any `name/arity` in the file may be one of them.
    pub(super) fn doubt_indicators(&mut self) {
        if self.declares_unknown {
            let terms = self.unit.rules().flat_map(|rule| rule.term.subterms());
            let names: Vec<Atom> = terms.filter_map(|term| Some(indicator(self.module, term)?.name)).collect();
            self.unit.doubtful.extend(names);
        }
    }

    pub(super) fn note_assertion(&mut self, module: Atom, goal: &Term) {
        match goal.view() {
            Some(("assert" | "asserta" | "assertz", [])) => self.unit.asserts_unknown = true,
            Some((name @ ("assert" | "asserta" | "assertz" | "retractall" | "retract"), [clause] | [clause, _])) => {
                let key = clause_key(module, clause);
                self.unit.asserts_unknown |= key.is_none() && name.starts_with("assert");
                self.unit.asserted.extend(key);
                if key.is_some_and(|key| key.name == atom!("file_search_path")) {
                    self.note_alias(strip_module(module, clause).1);
                }
            }
            Some(("abolish", [name, arity])) => {
                self.note_assertion(
                    module,
                    &Term::compound(
                        goal.span,
                        atom!("abolish"),
                        [Term::compound(goal.span, atom!("/"), [name.clone(), arity.clone()])],
                    ),
                );
            }
            Some(
                ("dynamic" | "thread_local" | "abolish" | "multifile", [subjects, ..])
                | ("copy_predicate_clauses", [_, subjects]),
            ) => {
                for (module, subject) in items(module, subjects) {
                    let key = indicator(module, subject);
                    self.unit.asserts_unknown |= key.is_none();
                    self.declares_unknown |= key.is_none();
                    self.unit.made_dynamic.extend(subject.subterms().filter_map(Term::as_atom));
                    self.unit.asserted.extend(key);
                }
            }
            Some(("wrap_predicate", [head, _, _, _])) => self.unit.asserted.extend(clause_key(module, head)),
            _ => {}
        }
    }
}

pub fn is_quote_flag(flag: &Term) -> bool {
    matches!(flag.view(), Some(("double_quotes" | "back_quotes", [])))
}
