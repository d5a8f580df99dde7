//! Lowers control constructs, and the built-ins whose goals run in place.

use horntype_syntax::{Span, Term, TermKind, atom, deep};

use super::{Frame, Lowering};
use crate::{Collect, CollectKind, Goal, GoalKind};

/// The goals as one.
pub fn sequence(span: Span, mut goals: Vec<Goal>) -> Goal {
    match goals.len() {
        0 => Goal::generated(span, GoalKind::True),
        1 => goals.swap_remove(0),
        _ => {
            goals.shrink_to_fit();
            Goal::written(span, GoalKind::And(goals))
        }
    }
}

/// Lowers one side of a branch, in a clause or in a grammar rule.
pub type Side<'s, 'a> = &'s dyn Fn(&mut Lowering<'a>, &mut Frame<'a>, &Term, Part) -> Goal;

#[derive(Clone, Copy)]
pub enum Part {
    Condition,
    Then,
    Whole,
}

impl<'a> Lowering<'a> {
    pub(super) fn goal(&mut self, frame: &mut Frame<'a>, term: &Term) -> Goal {
        let mut goals = vec![];
        deep(|| self.body(frame, term, &mut goals));
        sequence(term.span, goals)
    }

    pub(super) fn body(&mut self, frame: &mut Frame<'a>, mut term: &Term, out: &mut Vec<Goal>) {
        while let Some((",", [first, rest])) = term.view() {
            deep(|| self.body(frame, first, out));
            term = rest;
        }
        let kind = match term.view() {
            Some(("true", [])) => GoalKind::True,
            Some(("fail" | "false", [])) => GoalKind::Fail,
            Some(("!" | "$", [])) => GoalKind::Cut,
            Some(("\\+", [inner])) => GoalKind::Not(Box::new(self.goal(frame, inner))),
            Some((";" | "|" | "->" | "*->", [_, _])) => {
                self.branches(frame, term, &|this, frame, side, _| this.goal(frame, side))
            }
            _ => return self.call(frame, term, &[], out),
        };
        out.push(Goal::written(term.span, kind));
    }

    /// A disjunction or an if-then-else.
    pub(super) fn branches(&mut self, frame: &mut Frame<'a>, whole: &Term, side: Side<'_, 'a>) -> GoalKind {
        let (first, rest) = match whole.view() {
            Some((";" | "|", [first, rest])) => (first, Some(rest)),
            _ => (whole, None),
        };
        if let Some((arrow @ ("->" | "*->"), [condition, then])) = first.view() {
            let (condition, then) =
                (side(self, frame, condition, Part::Condition), side(self, frame, then, Part::Then));
            let otherwise =
                rest.map_or(Goal::generated(whole.span, GoalKind::Fail), |rest| side(self, frame, rest, Part::Whole));
            return GoalKind::If { parts: Box::new([condition, then, otherwise]), soft: arrow == "*->" };
        }
        let (mut sides, mut rest) = (Vec::with_capacity(2), whole);
        while let Some((";" | "|", [first, more])) = rest.view()
            && !matches!(first.view(), Some(("->" | "*->", [_, _])))
        {
            sides.push(side(self, frame, first, Part::Whole));
            rest = more;
        }
        sides.push(side(self, frame, rest, Part::Whole));
        GoalKind::Or(sides)
    }

    /// A goal that stands as an argument.
    pub(super) fn meta_goal(&mut self, frame: &mut Frame<'a>, term: &Term) -> Goal {
        let mut goals = vec![];
        self.apply(frame, term, &[], &mut goals);
        sequence(term.span, goals)
    }

    /// Lowers a call of a predicate of the system or its library, if that is better than its signature.
    pub(super) fn inline(
        &mut self,
        frame: &mut Frame<'a>,
        span: Span,
        module: &str,
        name: &str,
        args: &[Term],
        out: &mut Vec<Goal>,
    ) -> bool {
        let written = |kind| Goal::written(span, kind);
        let generated = |kind| Goal::generated(span, kind);
        let kind = match (module, name, args) {
            ("system", "=", [left, right]) => {
                GoalKind::Unify(self.data(frame, left, out), self.data(frame, right, out))
            }
            ("system", "arg", [_, _, value]) if self.setting(frame).is_some_and(|it| !it.cells.is_empty()) => {
                frame.volatile.extend(value.as_var());
                return false;
            }
            ("system", "otherwise", []) => GoalKind::True,
            ("system", "call", [closure, extra @ ..])
                if closure.as_var().is_none() || frame.closure(closure).is_some() =>
            {
                let mut goals = vec![];
                self.apply(frame, closure, extra, &mut goals);
                match &mut goals[..] {
                    [.., Goal { kind: GoalKind::Call(_), span: own, .. }] if !extra.is_empty() => {
                        *own = span;
                        out.extend(goals);
                        return true;
                    }
                    _ => GoalKind::Scoped(Box::new(sequence(span, goals))),
                }
            }
            ("system", "once" | "$" | "notrace", [goal]) | (_, "^", [_, goal]) => {
                GoalKind::Scoped(Box::new(self.meta_goal(frame, goal)))
            }
            ("system", "not", [goal]) => GoalKind::Not(Box::new(self.meta_goal(frame, goal))),
            ("system", "ignore", [goal]) => {
                let parts = [self.meta_goal(frame, goal), generated(GoalKind::True), generated(GoalKind::True)];
                GoalKind::If { parts: Box::new(parts), soft: false }
            }
            ("system", "forall", [each, action]) => {
                GoalKind::Forall(Box::new([self.meta_goal(frame, each), self.meta_goal(frame, action)]))
            }
            ("system", "findall", [template, goal, result]) => {
                self.collect(frame, CollectKind::Findall, [template, goal, result], out)
            }
            ("system", "findall", [template, goal, result, tail]) => {
                let tail = self.data(frame, tail, out);
                self.collect(frame, CollectKind::FindallOnto(tail), [template, goal, result], out)
            }
            ("system", "bagof" | "setof", [template, goal, result]) => {
                self.collect(frame, CollectKind::Bagof, [template, goal, result], out)
            }
            ("aggregate", "aggregate_all", [what, goal, result]) => match what.view() {
                Some(("count", [])) => self.collect(frame, CollectKind::Count, [what, goal, result], out),
                Some(("bag" | "set", [template])) => {
                    self.collect(frame, CollectKind::Findall, [template, goal, result], out)
                }
                Some(("sum", [amount])) => {
                    let adds = Term::compound(what.span, atom!("is"), [frame.fresh(what.span), amount.clone()]);
                    let goal = Term::compound(goal.span, atom!(","), [without_carets(goal).clone(), adds]);
                    self.collect(frame, CollectKind::Count, [amount, &goal, result], out)
                }
                _ => return false,
            },
            ("system", "catch" | "catch_with_backtrace", [goal, catcher, recovery]) => {
                let outer = frame.guarded;
                frame.guarded |= may_catch_existence(catcher);
                let goal = self.meta_goal(frame, goal);
                frame.guarded = outer;
                let catcher = self.data(frame, catcher, out);
                GoalKind::Catch { parts: Box::new([goal, self.meta_goal(frame, recovery)]), catcher }
            }
            ("system", "setup_call_cleanup", [_, goal, cleanup]) | ("system", "call_cleanup", [goal, cleanup]) => {
                if let [setup, _, _] = args {
                    let setup = self.meta_goal(frame, setup);
                    out.push(Goal::written(setup.span, GoalKind::Scoped(Box::new(setup))));
                }
                let cleanup = self.meta_goal(frame, cleanup);
                out.push(Goal::written(cleanup.span, GoalKind::Detached(Box::new(cleanup))));
                GoalKind::Scoped(Box::new(self.meta_goal(frame, goal)))
            }
            ("system", "phrase" | "call_dcg", [body, list, rest @ ..])
                if rest.len() < 2 && self.is_known(frame, body) =>
            {
                let list = self.data(frame, list, out);
                let rest = rest.first().map_or(Term::new(span, TermKind::Nil), |rest| self.data(frame, rest, out));
                let mut goals = vec![];
                self.grammar(frame, body, list, Some(rest), &mut goals);
                if let [Goal { kind: GoalKind::Call(_), span: own, .. }] = &mut goals[..] {
                    *own = span;
                }
                GoalKind::Scoped(Box::new(sequence(span, goals)))
            }
            _ => return false,
        };
        out.push(written(kind));
        true
    }

    fn collect(
        &mut self,
        frame: &mut Frame<'a>,
        kind: CollectKind,
        [template, goal, result]: [&Term; 3],
        out: &mut Vec<Goal>,
    ) -> GoalKind {
        let mut goals = vec![];
        self.apply(frame, without_carets(goal), &[], &mut goals);
        let template = self.data(frame, template, &mut goals);
        let result = self.data(frame, result, out);
        GoalKind::Collect(Box::new(Collect { kind, template, goal: sequence(goal.span, goals), result }))
    }
}

pub fn without_carets(mut goal: &Term) -> &Term {
    while let Some(("^", [_, inner])) = goal.view() {
        goal = inner;
    }
    goal
}

fn may_catch_existence(catcher: &Term) -> bool {
    match catcher.view() {
        Some(("error", [formal, _])) => formal.view().is_none_or(|(name, _)| name == "existence_error"),
        _ => catcher.as_var().is_some(),
    }
}
