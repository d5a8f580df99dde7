//! Runs a clause's body on a state, and notes the state before each goal.

use horntype_program::{Call, Callee, Collect, CollectKind, Goal, GoalKind};
use horntype_syntax::{Span, atom, deep};
use horntype_types::Kinds;

use crate::equations::Placed;
use crate::fixpoint::{Analysis, InstanceId, RequestId};
use crate::types::{Scope, Type};
use crate::typings::State;

/// How many variables a typing tells of.
const MOST_VARIABLES: usize = 200;
/// Past this many goals of one body, or past the budget, it tells of few.
const LONG_BODY: usize = 500;
const FEW_VARIABLES: usize = 16;

/// What one run of a body met.
#[derive(Default)]
pub(crate) struct Run {
    /// The instance that is run. The entry goal has none.
    pub instance: Option<InstanceId>,
    /// The state before each goal that was reached.
    pub states: Vec<(Span, State)>,
    pub requests: Vec<RequestId>,
}

/// Whether a program point stands before the goal. Before a conjunction or a branching stands that of its first part.
pub(crate) fn has_point(goal: &Goal) -> bool {
    !matches!(goal.kind, GoalKind::And(_) | GoalKind::Or(_) | GoalKind::If { .. })
}

impl<'a> Analysis<'a, '_> {
    pub fn goal(&mut self, goal: &'a Goal, mut state: State, run: &mut Run) -> State {
        if state.is_empty() {
            return state;
        }
        if has_point(goal) {
            if self.is_out_of_budget() {
                self.domain.most_typings = 1;
            }
            let is_brief = self.is_out_of_budget() || run.states.len() > LONG_BODY;
            let most = if is_brief { FEW_VARIABLES } else { MOST_VARIABLES };
            state.iter_mut().for_each(|typing| typing.shorten(most));
            self.domain.steps += state.iter().map(|typing| typing.entries().len() + 1).sum::<usize>();
            run.states.push((goal.span, state.clone()));
        }
        match &goal.kind {
            GoalKind::True | GoalKind::Cut | GoalKind::Opaque(_) => state,
            GoalKind::Fail => State::new(),
            GoalKind::Unify(left, right) => self.domain.equate(left, right, state),
            GoalKind::Call(call) => self.call(call, state, run),
            GoalKind::Collect(collect) => deep(|| self.collect(collect, state, run)),
            _ => deep(|| self.control(goal, state, run)),
        }
    }

    fn control(&mut self, goal: &'a Goal, state: State, run: &mut Run) -> State {
        let parts = goal.parts();
        let mut in_turn = |parts: &'a [Goal], state| parts.iter().fold(state, |state, it| self.goal(it, state, run));
        let goals_per_branch = match goal.kind {
            GoalKind::Or(_) | GoalKind::Catch { .. } => 1,
            GoalKind::If { .. } => 2,
            // No binding lasts, or none has been made yet.
            GoalKind::Not(_) | GoalKind::Forall(_) | GoalKind::Detached(_) => {
                in_turn(parts, state.clone());
                return state;
            }
            _ => return in_turn(parts, state),
        };
        let ends: State = parts.chunks(goals_per_branch).flat_map(|branch| in_turn(branch, state.clone())).collect();
        self.domain.gather(ends)
    }

    fn call(&mut self, call: &'a Call, state: State, run: &mut Run) -> State {
        self.calls_unknown_goals |= call.name == atom!("call") && !matches!(call.callee, Callee::Defined(_));
        match call.callee {
            Callee::Defined(callee) => self.call_defined(callee, &call.args, state, run),
            Callee::Builtin(signature) => self.domain.builtin(signature, &call.args, state),
            Callee::Unknown | Callee::Undefined => state,
        }
    }

    fn collect(&mut self, collect: &'a Collect, state: State, run: &mut Run) -> State {
        let answers = self.goal(&collect.goal, state.clone(), run);
        let domain = &mut self.domain;
        let items: Vec<Type> = answers.iter().map(|it| domain.type_of(Placed::here(&collect.template), it)).collect();
        let item = domain.types.or(items);
        domain.each(state, |domain, typing| {
            let ty = match &collect.kind {
                CollectKind::Bagof if answers.is_empty() => Type::NONE,
                CollectKind::Findall | CollectKind::Bagof => domain.types.list(item),
                CollectKind::FindallOnto(tail) => {
                    let end = domain.type_of(Placed::here(tail), &typing);
                    domain.types.named(Scope::Signatures, atom!("ending"), [item, end][..].into())
                }
                CollectKind::Count => {
                    let counts = collect.template.as_atom() == Some(atom!("count"));
                    domain.types.kinds(if counts { Kinds::INTEGER } else { Kinds::NUMBER })
                }
            };
            domain.down(ty, Placed::here(&collect.result), vec![typing])
        })
    }
}
