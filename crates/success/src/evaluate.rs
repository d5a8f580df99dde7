//! Runs one clause over types, left to right.

use std::cell::RefCell;

use horntype_program::{Call, Callee, Clause, Collect, CollectKind, Goal, GoalKind, PredId};
use horntype_syntax::{Term, deep};
use horntype_types::{Kinds, Ty};
use smallvec::SmallVec;

use crate::builtin::Freshness;
use crate::state::Changes;
use crate::{Builtin, Node, Row, State};

/// What the code around a goal expects of it, from the most demanding to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// If it fails, its clause or branch was written in vain.
    Required,
    /// It decides something: it is a condition, or stands before a cut.
    Guard,
    /// It is under a negation.
    Negated,
}

/// A goal, as the evaluator meets it.
#[derive(Clone, Copy)]
pub struct Site<'p, 'a> {
    pub goal: &'p Goal,
    /// The arguments of a call, the sides of a unification, or the result of a collection and what it must be.
    pub args: &'a [Node],
    pub place: Place,
    /// An exception from here may be caught within the clause.
    pub caught: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Succeeds,
    /// It succeeds if the evaluation in progress does.
    Recurses,
    /// These arguments have no answer.
    Fails,
    /// It never returns an answer, through no fault of the call.
    Diverges,
}

/// The analysis that runs a clause: it answers calls of the user's predicates, and may watch each goal.
pub trait Driver<'p> {
    fn call(&mut self, state: &mut State, site: Site<'p, '_>, callee: PredId) -> Answer;

    fn before(&mut self, _state: &State, _site: Site<'p, '_>) {}

    fn succeeded(&mut self, _state: &State, _site: Site<'p, '_>) {}

    /// The goal cannot succeed. The state is as it was before it.
    fn failed(&mut self, _state: &State, _site: Site<'p, '_>) {}

    /// The way through the clause ends on purpose: in `fail`, or in a call that never returns.
    fn stopped(&mut self, _goal: &'p Goal) {}

    /// The unification succeeded, by making a cyclic term.
    fn tied_cycle(&mut self, _state: &State, _site: Site<'p, '_>) {}

    /// The head matched, and its arguments are these.
    fn entered(&mut self, _state: &State, _head: &[Node]) {}

    /// The end of the clause was reached.
    fn finished(&mut self, _state: &State) {}

    /// Whether the caller of [`evaluate`] will look at the types of the head.
    fn wants_exit(&self) -> bool {
        true
    }
}

pub enum Exit {
    /// The head does not match the call.
    Unmatched,
    Dead,
    /// `recursed`: every way through has a call that was answered with [`Answer::Recurses`].
    Lives {
        head: Row,
        recursed: bool,
    },
}

thread_local! {
    static SPARE_STATES: RefCell<Vec<State>> = const { RefCell::new(Vec::new()) };
}

/// Runs `clause` on a call with arguments of the types `call`. Where these end, the rest are `any`.
pub fn evaluate<'p>(clause: &'p Clause, call: &[Ty], driver: &mut impl Driver<'p>) -> Exit {
    let state = SPARE_STATES.with_borrow_mut(Vec::pop).unwrap_or_default();
    let mut evaluator = Evaluator { state, driver, recursed: false, caught: false, last_fork: SmallVec::new() };
    let exit = evaluator.clause(clause, call);
    SPARE_STATES.with_borrow_mut(|spare| spare.push(evaluator.state));
    exit
}

struct Evaluator<'d, D> {
    state: State,
    driver: &'d mut D,
    recursed: bool,
    caught: bool,
    /// What the branches of the last disjunction did.
    last_fork: SmallVec<[Changes; 2]>,
}

/// The branches that came through.
struct Survivors {
    changes: SmallVec<[Changes; 2]>,
    all_recursed: bool,
}

impl<'p, D: Driver<'p>> Evaluator<'_, D> {
    fn clause(&mut self, clause: &'p Clause, call: &[Ty]) -> Exit {
        self.state.reset(clause.variables.len());
        self.state.here = clause.head_span;
        let head = self.build(&clause.head);
        if !head.iter().zip(call).all(|(&arg, &ty)| self.state.constrain(arg, ty)) {
            return Exit::Unmatched;
        }
        self.driver.entered(&self.state, &head);
        if !self.goal(&clause.body, Place::Required) {
            return Exit::Dead;
        }
        self.driver.finished(&self.state);
        let wanted = if self.driver.wants_exit() { &head[..] } else { &[] };
        Exit::Lives { head: wanted.iter().map(|&arg| self.state.type_of(arg)).collect(), recursed: self.recursed }
    }

    fn build<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> SmallVec<[Node; 8]> {
        terms.into_iter().map(|term| self.state.build(term)).collect()
    }

    /// Whether the goal may succeed. If not, the state is left for the caller to undo.
    fn goal(&mut self, goal: &'p Goal, place: Place) -> bool {
        self.state.here = goal.span;
        match &goal.kind {
            GoalKind::True | GoalKind::Cut => true,
            GoalKind::Fail => {
                if !goal.generated && place != Place::Negated {
                    self.driver.stopped(goal);
                }
                false
            }
            GoalKind::Unify(left, right) => {
                let args = self.build([left, right]);
                self.unify(Site { goal, args: &args, place, caught: self.caught })
            }
            GoalKind::Call(call) => self.call(goal, call, place),
            GoalKind::Opaque(terms) => {
                terms.iter().for_each(|term| self.state.mention(term));
                true
            }
            _ => deep(|| self.control(goal, place)),
        }
    }

    fn control(&mut self, goal: &'p Goal, place: Place) -> bool {
        let guard = place.max(Place::Guard);
        match &goal.kind {
            GoalKind::And(goals) => self.sequence(goals, 0, place),
            GoalKind::Or(goals) => self.branches(goal, goals.len(), |this, at| {
                // The first goal of an alternative chooses it.
                match &goals[at].kind {
                    GoalKind::And(parts) => this.sequence(parts, 1, place),
                    GoalKind::If { .. } | GoalKind::Or(_) => this.goal(&goals[at], place),
                    _ => this.goal(&goals[at], guard),
                }
            }),
            GoalKind::If { .. } => {
                // A chain of else-ifs is joined once, or each link would carry the variables of all below it.
                let (mut cases, mut otherwise) = (SmallVec::<[_; 4]>::new(), goal);
                while let GoalKind::If { parts, .. } = &otherwise.kind {
                    cases.push(&**parts);
                    otherwise = &parts[2];
                }
                self.branches(goal, cases.len() + 1, |this, at| match cases.get(at) {
                    Some([condition, then, _]) => this.goal(condition, guard) && this.goal(then, place),
                    None => this.goal(otherwise, place),
                })
            }
            GoalKind::Not(inner) => self.aside(|this| this.goal(inner, Place::Negated)),
            GoalKind::Forall(parts) => self.aside(|this| this.goal(&parts[0], guard) && this.goal(&parts[1], place)),
            GoalKind::Scoped(inner) => self.goal(inner, place),
            GoalKind::Collect(collect) => self.collect(goal, collect, place),
            GoalKind::Catch { parts, catcher } => self.branches(goal, 2, |this, at| {
                let outer = this.caught;
                this.caught |= at == 0;
                if at == 1 {
                    this.state.mention(catcher);
                }
                let lives = this.goal(&parts[at], place);
                this.caught = outer;
                lives
            }),
            GoalKind::Detached(inner) => {
                self.mention_all(inner);
                self.aside(|this| this.goal(inner, guard))
            }
            _ => self.goal(goal, place),
        }
    }

    /// The first `guards` goals are guards, and so are those before a cut.
    fn sequence(&mut self, goals: &'p [Goal], guards: usize, place: Place) -> bool {
        let guards = goals.iter().rposition(|goal| matches!(goal.kind, GoalKind::Cut)).unwrap_or(0).max(guards);
        let place_of = |at| if at < guards { place.max(Place::Guard) } else { place };
        let mut forks = Vec::new();
        for (at, goal) in goals.iter().enumerate() {
            if !self.goal(goal, place_of(at)) {
                return false;
            }
            let is_followed = at + 1 < goals.len() && matches!(goal.kind, GoalKind::Or(_) | GoalKind::If { .. });
            if is_followed && self.last_fork.len() > 1 && self.last_fork.iter().any(Changes::has_links) {
                forks.push((goal.span, std::mem::take(&mut self.last_fork)));
            }
        }
        // In `( Test -> Out = [X|Rest] ; Out = Rest ), keep(Xs, Rest)`, only now is it known what `Out` gets.
        for (span, branches) in forks.iter().rev().filter(|_| self.driver.wants_exit()) {
            self.state.here = *span;
            self.state.join_again(branches);
        }
        true
    }

    fn mention_all(&mut self, goal: &Goal) {
        goal.walk(&mut |goal| goal.own_terms(&mut |term| self.state.mention(term)));
    }

    /// Runs goals whose bindings do not last, and whose failure is not ours.
    fn aside(&mut self, run: impl FnOnce(&mut Self) -> bool) -> bool {
        let (mark, recursed) = (self.state.mark(), self.recursed);
        run(self);
        self.state.undo(mark);
        self.recursed = recursed;
        true
    }

    fn branches(&mut self, goal: &Goal, count: usize, mut run: impl FnMut(&mut Self, usize) -> bool) -> bool {
        let mut survivors = Survivors { changes: SmallVec::new(), all_recursed: true };
        for at in 0..count {
            self.aside(|this| {
                let mark = this.state.mark();
                if run(this, at) {
                    survivors.changes.push(this.state.changes_since(mark));
                    survivors.all_recursed &= this.recursed;
                }
                true
            });
        }
        self.state.here = goal.span;
        self.state.join(&survivors.changes);
        self.recursed = survivors.all_recursed;
        self.last_fork = survivors.changes;
        !self.last_fork.is_empty()
    }

    /// Shows the driver one step, and undoes it if it fails.
    fn step(&mut self, site: Site<'p, '_>, run: impl FnOnce(&mut Self) -> Answer) -> bool {
        self.driver.before(&self.state, site);
        let mark = self.state.mark();
        let answer = run(self);
        match answer {
            Answer::Succeeds | Answer::Recurses => self.driver.succeeded(&self.state, site),
            Answer::Fails => {
                self.state.undo(mark);
                self.driver.failed(&self.state, site);
            }
            Answer::Diverges => self.driver.stopped(site.goal),
        }
        self.recursed |= answer == Answer::Recurses;
        matches!(answer, Answer::Succeeds | Answer::Recurses)
    }

    fn unify(&mut self, site: Site<'p, '_>) -> bool {
        self.state.tied_cycle = false;
        let unified = self.step(site, |this| this.state.unify(site.args[0], site.args[1]).into());
        if unified && self.state.tied_cycle {
            self.driver.tied_cycle(&self.state, site);
        }
        unified
    }

    fn call(&mut self, goal: &'p Goal, call: &'p Call, place: Place) -> bool {
        let is_builtin = matches!(call.callee, Callee::Builtin(_));
        let of_builtin = call.args.iter().filter(|_| is_builtin);
        let fresh: SmallVec<[Freshness; 16]> = of_builtin.map(|arg| Freshness::of(arg, &self.state)).collect();
        let args = self.build(&call.args);
        let site = Site { goal, args: &args, place, caught: self.caught };
        self.step(site, |this| match call.callee {
            Callee::Defined(callee) => this.driver.call(&mut this.state, site, callee),
            Callee::Builtin(signature) => Builtin::of(signature).call(&mut this.state, &call.args, &args, &fresh),
            Callee::Unknown | Callee::Undefined => Answer::Succeeds,
        })
    }

    fn collect(&mut self, goal: &'p Goal, collect: &'p Collect, place: Place) -> bool {
        let mut item = Ty::NONE;
        self.aside(|this| {
            if this.goal(&collect.goal, place.max(Place::Guard)) {
                let template = this.state.build(&collect.template);
                item = this.state.type_of(template);
            }
            true
        });
        self.state.here = goal.span;
        let result = match &collect.kind {
            CollectKind::Findall => item.list(),
            CollectKind::FindallOnto(tail) => {
                let tail = self.state.build(tail);
                item.list_ending(self.state.type_of(tail))
            }
            CollectKind::Bagof if item == Ty::NONE => return false,
            CollectKind::Bagof => {
                self.mention_all(&collect.goal);
                Ty::cons(item, item.list())
            }
            CollectKind::Count => Ty::of_kinds(Kinds::NUMBER),
        };
        let args = [self.state.build(&collect.result), self.state.leaf(result.limited())];
        self.unify(Site { goal, args: &args, place, caught: self.caught })
    }
}

impl From<bool> for Answer {
    fn from(succeeds: bool) -> Self {
        if succeeds { Self::Succeeds } else { Self::Fails }
    }
}

impl<'p> Site<'p, '_> {
    pub fn call(&self) -> Option<&'p Call> {
        if let GoalKind::Call(call) = &self.goal.kind { Some(call) } else { None }
    }

    /// The term that the user wrote for one of [`Site::args`].
    pub fn term(&self, argument: usize) -> Option<&'p Term> {
        match &self.goal.kind {
            GoalKind::Call(call) => call.args.get(argument),
            GoalKind::Unify(left, right) => [left, right].get(argument).copied(),
            GoalKind::Collect(collect) => (argument == 0).then_some(&collect.result),
            _ => None,
        }
    }

    /// Whether it is a built-in whose job is to say yes or no.
    pub fn is_test(&self) -> bool {
        self.call().is_some_and(|call| matches!(call.callee, Callee::Builtin(signature) if signature.is_test))
    }
}
