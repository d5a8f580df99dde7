//! Files each clause under its predicate, and reports those that SWI-Prolog would refuse or warn of.

use horntype_diagnostics::Severity;
use horntype_syntax::{Atom, ReadTerm, Term, TermKind, atom};

use super::{Reading, Unseen};
use crate::locate::FileSpec;
use crate::unit::{Indicator, Key, Neck, Rule, strip_module};
use crate::{Dialect, catalogue, rules};

impl Reading<'_> {
    /// A rule with nothing but its head filled in.
    pub(super) fn rule(&self, read: ReadTerm, neck: Neck) -> Rule {
        Rule {
            part: self.part(),
            order: self.order,
            head: read.term.clone(),
            term: Term { span: read.span, ..read.term },
            neck,
            guard: None,
            body: None,
            module: self.module,
            variables: read.variables.into_iter().map(|name| (name != atom!("_")).then_some(name)).collect(),
            uncertain: self.is_uncertain(),
            has_dots: false,
            builds_names: false,
        }
    }

    pub(super) fn clause(&mut self, read: ReadTerm) {
        if self.library_clause(&read.term) {
            return;
        }
        if let Some(clauses) = read.term.as_list() {
            for clause in clauses {
                let inner = ReadTerm { term: clause.clone(), span: clause.span, variables: read.variables.clone() };
                horntype_syntax::deep(|| self.clause(inner));
            }
            return;
        }
        let whole = read.term.clone();
        let mut rule = self.rule(read, Neck::Plain);
        let (module, clause) = strip_module(self.module, &whole);
        rule.module = module;
        let mut head = clause;
        if let Some((neck @ (":-" | "-->" | "=>"), [left, body])) = clause.view() {
            (head, rule.body) = (left, Some(body.clone()));
            if neck != ":-" {
                rule.neck = if neck == "=>" { Neck::SingleSided } else { Neck::Grammar };
                if let Some((",", [first, guard])) = left.view() {
                    (head, rule.guard) = (first, Some(guard.clone()));
                }
            }
        }
        let (module, head) = strip_module(module, head);
        rule.head = dict_function(head).unwrap_or_else(|| head.clone());
        self.survey(&mut rule);
        self.check_variables(&rule);
        let Some((name, args)) = self.valid_head(&rule) else { return self.unit.refused.push(rule) };
        let key = Key { module, name, arity: args + if rule.neck == Neck::Grammar { 2 } else { 0 } };
        if head.view().is_some_and(|(name, _)| name == ":=") && name != atom!(":=") {
            self.declared.entry(key).or_default().entry = true;
        }
        if name == atom!("file_search_path") && module == atom!("user") {
            self.note_alias(&rule.head);
        }
        if self.module != self.unit.module && name == atom!("test") && matches!(key.arity, 1 | 2) {
            rule.neck = Neck::Test;
            self.unit.goals.push(rule);
        } else {
            self.define(key, rule);
        }
    }

    pub(super) fn note_alias(&mut self, fact: &Term) {
        if let [alias, folder] = fact.children() {
            self.unit.aliases.extend(alias.as_atom().zip(FileSpec::parse(folder)));
        }
    }

    fn valid_head(&mut self, rule: &Rule) -> Option<(Atom, usize)> {
        let (fault, help) = match rule.head.view() {
            Some((",", [_, _])) => (
                "a conjunction cannot be the head of a clause",
                Some("is a full stop above meant to be a comma, or is `:-` missing?"),
            ),
            Some((";" | "|" | "->" | "*->", [_, _]) | ("\\+", [_])) => {
                ("a control construct cannot be the head of a clause", Some("does the clause above end too early?"))
            }
            Some(("[|]", [_, _]) | ("{}", [_])) if rule.neck == Neck::Grammar => {
                ("the head of a grammar rule must be a nonterminal", None)
            }
            Some((":", [_, _])) => ("the module of this head is not an atom", None),
            Some(_) => return rule.head.as_callable().map(|(name, args)| (name, args.len())),
            None if rule.head.as_var().is_some() => {
                ("a variable cannot be the head of a clause", Some("a predicate's name starts with a small letter"))
            }
            None => ("the head of a clause must be an atom or a compound term", None),
        };
        let mut found = self.error(rules::INVALID_CLAUSE, rule.head.span, fault);
        found.help = help.map(str::to_owned);
        self.report(found);
        // The goals were probably meant for the clause above, whose answers they would only have narrowed.
        self.unit.hidden_callers = true;
        self.after_damage = true;
        None
    }

    fn define(&mut self, key: Key, rule: Rule) {
        let follows_its_own = self.last_defined == Some(key);
        let previous = self.last_defined.replace(key);
        let after_damage = std::mem::take(&mut self.after_damage);
        if after_damage && !key.name.as_str().starts_with(char::is_alphabetic) {
            self.unit.doubtful.insert(key.name);
        }
        let shown = Indicator(key.functor(), rule.neck == Neck::Grammar);
        let earlier = self.unit.definitions.get(&key).and_then(|definition| definition.rules.last());
        match earlier.map(|last| (last.head_place(), last.neck, last.uncertain)) {
            None => self.check_builtin(key, &rule, previous.is_some() && rule.body.is_none()),
            Some((_, neck, false)) if (neck == Neck::SingleSided) != (rule.neck == Neck::SingleSided) => {
                let message = format!("`{shown}` has both `=>` rules and ordinary clauses");
                self.report(self.error(rules::INVALID_CLAUSE, rule.head.span, message));
            }
            Some((last, _, false)) if !follows_its_own && !after_damage && !rule.uncertain => {
                let allowed = self.declared.get(&key).is_some_and(|it| it.discontiguous || it.extensible);
                // What we cannot see may have declared it.
                let allowed = allowed || !matches!(self.unseen_operators, Unseen::None);
                if self.style.discontiguous && !allowed && key.module == self.module && !is_hook(key) {
                    let message = format!("the clauses of `{shown}` are not together");
                    let help = match previous {
                        Some(other) if other.name == key.name => {
                            format!("the clause above has {} arguments: is that meant?", other.arity)
                        }
                        _ => format!("move this clause, or declare `:- discontiguous {shown}.`"),
                    };
                    let found = self.warning(rules::DISCONTIGUOUS_CLAUSES, rule.head.span, message).help(help);
                    self.report(found.related(self.unit.source(last.part), last.span, "the previous clause"));
                }
            }
            Some(_) => {}
        }
        let rules = &mut self.unit.definitions.entry(key).or_default().rules;
        // Most predicates have one or two clauses, and a rule is large.
        rules.reserve_exact(usize::from(rules.len() < 3));
        rules.push(rule);
    }

    /// `lone_goal`: it is a fact below another clause, whose last goal it may have been.
    fn check_builtin(&mut self, key: Key, rule: &Rule, lone_goal: bool) {
        let Some(builtin) = catalogue::system(key.name, key.arity) else { return };
        let allowed = self.declared.get(&key).is_some_and(|it| it.replaces_builtin);
        if allowed
            || rule.uncertain
            || key.module == atom!("system")
            || key.module.as_str().starts_with('$')
            || is_hook(key)
        {
            return;
        }
        let shown = Indicator(key.functor(), false);
        let before = &self.source().text()[..rule.head.span.start as usize];
        let is_indented = before.ends_with([' ', '\t']) && before.trim_end_matches([' ', '\t']).ends_with('\n');
        if !builtin.is_core() && is_indented && lone_goal {
            let message = format!("this goal stands alone, so it defines a fact that hides the built-in `{shown}`");
            let found = self.warning(rules::REDEFINED_BUILTIN, rule.head.span, message);
            self.report(found.help("is a full stop above meant to be a comma?"));
        } else if builtin.is_core() {
            let message = format!("`{shown}` is built in and cannot be redefined");
            let mut found = self.error(rules::REDEFINED_BUILTIN, rule.head.span, message);
            if self.around.dialect == Dialect::Iso {
                found.severity = Severity::Warning;
            }
            let help = if lone_goal { "is a full stop above meant to be a comma?" } else { "give it another name" };
            self.report(found.help(help));
        } else if self.around.dialect == Dialect::Swi && key.module == self.module {
            let message = format!("this definition hides the built-in `{shown}`");
            self.report(self.warning(rules::SHADOWED_BUILTIN, rule.head.span, message));
        }
    }
}

fn is_hook(key: Key) -> bool {
    catalogue::is_user_hook(key.name, key.arity)
        && (key.module == atom!("user") || key.name.as_str().ends_with("_expansion"))
}

/// `Dict.name(Args) := Value` defines `name(Args, Dict, Value)`.
fn dict_function(head: &Term) -> Option<Term> {
    let (":=", [call, value]) = head.view()? else { return None };
    let (".", [dict, function]) = call.view()? else { return None };
    let TermKind::Compound(name, args) = &function.kind else { return None };
    Some(Term::compound(head.span, *name, args.iter().chain([dict, value]).cloned()))
}
