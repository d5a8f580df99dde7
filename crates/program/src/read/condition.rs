//! `:- if`. A condition that is the same on every installation is decided; of any other, both sides are kept.

use horntype_syntax::{Span, Term, atom, deep};

use super::Reading;
use crate::locate::Located;
use crate::unit::indicator;
use crate::{Dialect, catalogue, rules};

/// `None` is undecided.
type Truth = Option<bool>;

pub struct Branch {
    opened_at: Span,
    /// This branch is compiled, given that the enclosing ones are.
    taken: Truth,
    /// This or an earlier branch is.
    any_taken: Truth,
    after_else: bool,
}

fn and(left: Truth, right: Truth) -> Truth {
    if left == Some(false) || right == Some(false) { Some(false) } else { left.and(right) }
}

fn not(truth: Truth) -> Truth {
    truth.map(|truth| !truth)
}

fn or(left: Truth, right: Truth) -> Truth {
    not(and(not(left), not(right)))
}

impl Reading<'_> {
    pub(super) fn is_skipping(&self) -> bool {
        self.conditions.iter().any(|branch| branch.taken == Some(false))
    }

    pub(super) fn is_uncertain(&self) -> bool {
        self.conditions.iter().any(|branch| branch.taken.is_none())
    }

    /// Obeys the directive if it is a conditional one. `outer` conditions were opened by an including file.
    pub(super) fn conditional(&mut self, goal: &Term, outer: usize) -> bool {
        let Some((word @ ("if" | "elif"), args @ [_]) | (word @ ("else" | "endif"), args @ [])) = goal.view() else {
            return false;
        };
        let holds = args.first().map_or(Some(true), |condition| self.decide(condition));
        // The condition runs while loading, and may call the file's predicates.
        let called = args.iter().flat_map(Term::subterms).filter_map(Term::as_callable);
        self.libraries.called_while_loading.extend(called.map(|(name, _)| name));
        match (word, self.conditions[outer..].last_mut()) {
            ("if", _) => {
                self.conditions.push(Branch {
                    opened_at: goal.span,
                    taken: holds,
                    any_taken: holds,
                    after_else: false,
                });
            }
            ("endif", Some(_)) => _ = self.conditions.pop(),
            (_, Some(branch)) if !branch.after_else => {
                branch.taken = and(not(branch.any_taken), holds);
                branch.any_taken = or(branch.any_taken, holds);
                branch.after_else = word == "else";
            }
            (_, branch) => {
                let fault = if branch.is_some() { "follows `:- else`" } else { "has no `:- if`" };
                self.report(self.error(rules::UNBALANCED_CONDITIONAL, goal.span, format!("this `:- {word}` {fault}")));
            }
        }
        true
    }

    pub(super) fn close_conditions(&mut self, outer: usize) {
        for branch in self.conditions.split_off(outer) {
            self.report(self.error(rules::UNBALANCED_CONDITIONAL, branch.opened_at, "this `:- if` has no `:- endif`"));
        }
    }

    fn decide(&mut self, condition: &Term) -> Truth {
        let is_swi = self.around.dialect == Dialect::Swi;
        deep(|| match condition.view()? {
            ("true", []) => Some(true),
            ("fail" | "false", []) => Some(false),
            ("\\+", [inner]) => not(self.decide(inner)),
            (",", [left, right]) => and(self.decide(left), self.decide(right)),
            (";", [left, right]) => or(self.decide(left), self.decide(right)),
            ("current_prolog_flag", [flag, value]) if is_swi => match flag.as_atom()?.as_str() {
                "dialect" => Some(value.as_atom()? == atom!("swi")),
                "bounded" => Some(value.as_atom()? == atom!("false")),
                _ => None,
            },
            ("exists_source", [spec]) => {
                matches!(self.locate(spec), Located::File(_) | Located::Library(_)).then_some(true)
            }
            ("current_predicate", [predicate]) if is_swi => {
                let key = indicator(self.module, predicate)?;
                let own =
                    self.unit.definitions.get(&key).is_some_and(|own| own.rules.iter().any(|rule| !rule.uncertain));
                (own || catalogue::system(key.name, key.arity).is_some()).then_some(true)
            }
            _ => None,
        })
    }
}
