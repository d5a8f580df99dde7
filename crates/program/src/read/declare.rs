//! The directives that declare properties of predicates.

use horntype_syntax::{Atom, Span, Term};

use super::Reading;
use super::directive::is_ground;
use crate::meta::{MetaSpec, Role};
use crate::rules;
use crate::unit::{Declared, Key, clause_key, indicator, items};

impl Reading<'_> {
    pub(super) fn declare(&mut self, key: Key, span: Span) -> &mut Declared {
        let place = self.place(span);
        let declared = self.declared.entry(key).or_default();
        declared.places.push(place);
        declared
    }

    /// Obeys the goal if it is a declaration.
    pub(super) fn declaration(&mut self, module: Atom, goal: &Term) -> bool {
        let Some((word, [subjects, options @ ..])) = goal.view() else { return false };
        let set: fn(&mut Declared) = match (word, options.len()) {
            ("dynamic", 0 | 1) | ("thread_local", 0) => |it| (it.open, it.extensible, it.dynamic) = (true, true, true),
            ("multifile", 0) => |it| (it.open, it.extensible, it.entry) = (true, true, true),
            ("discontiguous", 0) => |it| it.discontiguous = true,
            ("public", 0) => |it| it.entry = true,
            ("module_transparent", 0) => |it| it.transparent = true,
            ("det" | "volatile" | "noprofile" | "non_terminal" | "$hide" | "$clausable", 0) => |_| {},
            ("table", 0) => {
                self.tables(module, subjects, false);
                return true;
            }
            ("meta_predicate" | "html_meta", 0) => {
                items(module, subjects).into_iter().for_each(|(module, head)| self.meta_predicate(module, head));
                return true;
            }
            ("redefine_system_predicate", 0) => {
                let Some(key) = clause_key(module, subjects) else { return false };
                self.declared.entry(key).or_default().replaces_builtin = true;
                return true;
            }
            ("mode" | "predicate_options" | "license", _) => return true,
            _ => return false,
        };
        if !is_ground(subjects) {
            return false;
        }
        let mut pending = items(module, subjects);
        while let Some((module, subject)) = pending.pop() {
            match (subject.view(), indicator(module, subject)) {
                (Some(("as", [inner, _])), _) => pending.extend(items(module, inner)),
                (_, Some(key)) => set(self.declare(key, subject.span)),
                _ => self.not_an_indicator(subject),
            }
        }
        true
    }

    fn tables(&mut self, module: Atom, subjects: &Term, dynamic: bool) {
        for (module, subject) in items(module, subjects) {
            if let Some(("as", [inner, options])) = subject.view() {
                // Restraints add answers that are more general than any clause gives.
                let opens =
                    |word: &str| matches!(word, "dynamic" | "max_answers" | "answer_abstract" | "subgoal_abstract");
                let open = options.subterms().filter_map(Term::view).any(|(word, _)| opens(word));
                horntype_syntax::deep(|| self.tables(module, inner, dynamic || open));
                continue;
            }
            let plain = indicator(module, subject);
            let Some(key) = plain.or_else(|| clause_key(module, subject)) else {
                self.not_an_indicator(subject);
                continue;
            };
            let modes = subject.children().iter().filter(|mode| plain.is_none() && mode.as_var().is_none());
            let mut moded = false;
            for mode in modes.filter(|mode| !matches!(mode.view(), Some(("index" | "+", [])))) {
                moded = true;
                self.libraries.called_while_loading.extend(mode.subterms().filter_map(|it| Some(it.as_callable()?.0)));
            }
            let declared = self.declare(key, subject.span);
            declared.tabled = true;
            declared.open |= moded || dynamic;
            // A moded argument is unbound in the call that the clauses see.
            declared.entry |= moded;
        }
    }

    fn meta_predicate(&mut self, module: Atom, head: &Term) {
        let is_indicator = indicator(module, head).is_some() && Role::declared(&head.children()[0]).is_none();
        let Some((name, args)) = head.as_callable().filter(|_| !is_indicator) else {
            let message = "expected a head with a mark for each argument, as in `maplist(2, ?, ?)`";
            return self.report(self.error(rules::INVALID_DIRECTIVE, head.span, message));
        };
        for arg in args.iter().filter(|arg| Role::declared(arg).is_none()) {
            let message = "expected one of `0` to `9`, `:`, `^`, `//`, `?`, `+`, `-` and `*`";
            self.report(self.error(rules::INVALID_DIRECTIVE, arg.span, message));
        }
        let meta = MetaSpec::of(args.iter().map(|arg| Role::declared(arg).unwrap_or(Role::Data)));
        self.declare(Key { module, name, arity: args.len() }, head.span).meta = Some(meta);
    }

    /// Gives each definition its declarations. Some declarations define a predicate by themselves.
    pub(super) fn merge_declarations(&mut self) {
        for (key, mut declared) in std::mem::take(&mut self.declared) {
            let exists = self.unit.definitions.contains_key(&key);
            if exists || declared.open || declared.discontiguous {
                declared.open |= !exists;
                self.unit.definitions.entry(key).or_default().declared = declared;
            } else if let Some(&place) = declared.places.first().filter(|_| key.module == self.unit.module) {
                self.unit.void_declarations.push((key, place));
            }
        }
        for (key, definition) in &mut self.unit.definitions {
            definition.declared.entry |= self.libraries.called_while_loading.contains(&key.name);
            let is_rewritten = self.libraries.rewritten.contains(&key.name);
            definition.declared.entry |= is_rewritten;
            definition.declared.open |= is_rewritten
                || self.unit.doubtful.contains(&key.name)
                || definition.rules.iter().any(|rule| rule.uncertain);
        }
    }
}
