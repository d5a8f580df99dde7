//! Lowers grammar rules and bodies, threading the list through them.

use horntype_syntax::{Span, Term, TermKind, deep};

use super::body::{Part, sequence};
use super::{Frame, Lowering};
use crate::{Goal, GoalKind, rules};

impl<'a> Lowering<'a> {
    pub(super) fn grammar_rule(&mut self, frame: &mut Frame<'a>, head: &mut Vec<Term>, out: &mut Vec<Goal>) {
        let rule = frame.rule;
        let (from, to) = (frame.fresh(rule.head.span), frame.fresh(rule.head.span));
        head.extend([from.clone(), to.clone()]);
        let Some(body) = &rule.body else { return };
        match &rule.guard {
            None => _ = self.grammar(frame, body, from, Some(to), out),
            Some(pushback) => {
                let rest = self.grammar(frame, body, from, None, out);
                self.grammar(frame, pushback, to, Some(rest), out);
            }
        }
    }

    /// Lowers a body that starts at `from`, and returns where it ends, which is `to` if that is given.
    pub(super) fn grammar(
        &mut self,
        frame: &mut Frame<'a>,
        mut body: &Term,
        mut from: Term,
        to: Option<Term>,
        out: &mut Vec<Goal>,
    ) -> Term {
        while let Some((",", [first, rest])) = body.view() {
            from = deep(|| self.grammar(frame, first, from, None, out));
            body = rest;
        }
        let span = body.span;
        // The lists that the translation adds have no text of their own, and are shown as the nonterminal.
        let from = if from.as_var().is_some() && frame.is_generated(&from) { Term { span, ..from } } else { from };
        match (body.view(), &body.kind) {
            (_, TermKind::Nil) | (Some(("{}", [])), _) => {}
            (Some(("!", [])), _) => out.push(Goal::written(span, GoalKind::Cut)),
            (Some(("{}", [goal])), _) => deep(|| self.body(frame, goal, out)),
            (Some(("\\+", [inner])), _) => {
                let mut goals = vec![];
                deep(|| self.grammar(frame, inner, from.clone(), None, &mut goals));
                out.push(Goal::written(span, GoalKind::Not(Box::new(sequence(inner.span, goals)))));
            }
            (Some((":", [module, inner])), _) if module.as_atom().is_some() && inner.as_var().is_none() => {
                return self.in_module(frame, module, |this, frame| this.grammar(frame, inner, from, to, out));
            }
            _ => {
                let to = to.unwrap_or_else(|| frame.fresh(span));
                self.consume(frame, body, from, to.clone(), out);
                return to;
            }
        }
        let Some(to) = to else { return from };
        out.push(Goal::generated(span, GoalKind::Unify(from, to.clone())));
        to
    }

    /// A body that may take something from the list.
    fn consume(&mut self, frame: &mut Frame<'a>, body: &Term, from: Term, to: Term, out: &mut Vec<Goal>) {
        let span = body.span;
        let kind = match (body.view(), &body.kind) {
            (_, TermKind::String(text)) => {
                let codes = text.chars().map(|code| Term::new(span, TermKind::Integer(code as i64)));
                GoalKind::Unify(from, onto(span, codes, to))
            }
            (Some(("[|]", [_, _])), _) => match body.as_list() {
                Some(items) => {
                    let items: Vec<Term> = items.into_iter().map(|item| self.data(frame, item, out)).collect();
                    GoalKind::Unify(from, onto(span, items.into_iter(), to))
                }
                None => {
                    let terminals = self.data(frame, body, out);
                    GoalKind::Opaque(vec![terminals, from, to])
                }
            },
            (Some((";" | "|" | "->" | "*->", [_, _])), _) => {
                let middle = frame.fresh(span);
                self.branches(frame, body, &|this, frame, side, part| {
                    let (from, to) = match part {
                        Part::Condition => (&from, &middle),
                        Part::Then => (&middle, &to),
                        Part::Whole => (&from, &to),
                    };
                    let mut goals = vec![];
                    deep(|| this.grammar(frame, side, from.clone(), Some(to.clone()), &mut goals));
                    sequence(side.span, goals)
                })
            }
            (Some(_), _) | (_, TermKind::Var(_)) => return self.call(frame, body, &[from, to], out),
            _ => {
                self.report(
                    frame,
                    rules::INVALID_CLAUSE,
                    span,
                    "a grammar body cannot hold this; terminals stand in a list",
                );
                GoalKind::Opaque(vec![from, to])
            }
        };
        out.push(Goal::written(span, kind));
    }
}

impl Frame<'_> {
    fn is_generated(&self, term: &Term) -> bool {
        term.as_var().is_some_and(|var| self.variables[var.0 as usize].is_none())
    }
}

fn onto(span: Span, items: impl DoubleEndedIterator<Item = Term>, tail: Term) -> Term {
    items.rev().fold(tail, |rest, item| Term::cons(span, item, rest))
}
