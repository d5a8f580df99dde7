//! Runs a file's predicates on the calls that can reach them.

use std::rc::Rc;

use horntype_program::{Clause, FileId, Goal, PredId, Program};
use horntype_success::{Analysis, Answer, Driver, Exit, Failure, Place, Row, Site, State, Summary, evaluate};
use horntype_syntax::deep;
use horntype_types::Ty;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Groups;
use crate::contexts::{Choice, Contexts, Outcome, is_general};

/// Calls in progress, in all and in other files, past which success types answer.
const GREATEST_DEPTH: usize = 60;
const GREATEST_FOREIGN_DEPTH: usize = 2;
/// Clause runs that a file may spend on particular calls: a fixed number, and some for each of its clauses.
const BASE_BUDGET: usize = 4000;
const BUDGET_PER_CLAUSE: usize = 8;
/// A table this long is not run again for each call.
const MOST_CLAUSES: usize = 400;

/// A goal that failed under some call of its predicate.
pub struct Blocked<'p> {
    pub predicate: PredId,
    pub clause: &'p Clause,
    pub failure: Failure<'p>,
    /// Nothing was assumed of that call, so the goal fails under every call.
    pub unconditional: bool,
    /// The goal that made that call, and its clause.
    pub caller: Option<(&'p Clause, &'p Goal)>,
    /// The failure inside the callee that explains this one, as an index of [`Exploration::blocked`].
    pub cause: Option<usize>,
    /// The callee recurses for ever on these arguments, or until it fails.
    pub loops: bool,
}

/// The calls that reach one predicate.
pub struct Reach {
    pub calls: Vec<Row>,
    /// For each clause, whether some call matches its head.
    pub matched: Vec<bool>,
}

pub struct Exploration<'p> {
    pub blocked: Vec<Blocked<'p>>,
    /// Every predicate whose clauses or summary were used.
    pub reached: FxHashMap<PredId, Reach>,
    passed: FxHashSet<*const Goal>,
}

impl Exploration<'_> {
    /// Whether the goal may succeed under some call that was explored.
    pub fn ever_passes(&self, goal: &Goal) -> bool {
        self.passed.contains(&std::ptr::from_ref(goal))
    }
}

/// One call in progress.
struct Frame<'p> {
    predicate: PredId,
    clause: Option<&'p Clause>,
    caller: Option<(&'p Clause, &'p Goal)>,
    unconditional: bool,
    foreign_depth: usize,
    stopped: bool,
    /// The failures that killed a way through it.
    causes: Vec<usize>,
}

struct Explorer<'p> {
    program: &'p Program,
    success: &'p Analysis,
    groups: &'p Groups,
    file: FileId,
    predicates: FxHashMap<PredId, (Contexts, Vec<bool>)>,
    frames: Vec<Frame<'p>>,
    /// Predicates with a call that was not followed, and that must therefore be run on any call.
    postponed: Vec<PredId>,
    budget: usize,
    blocked: Vec<Blocked<'p>>,
    passed: FxHashSet<*const Goal>,
    /// Why the call that was just answered fails.
    last_cause: (Option<usize>, bool),
}

pub fn explore<'p>(program: &'p Program, success: &'p Analysis, groups: &'p Groups, file: FileId) -> Exploration<'p> {
    let members = groups.members(file);
    let clauses: usize = members.iter().map(|&id| program[id].clauses.len()).sum();
    let mut explorer = Explorer {
        program,
        success,
        groups,
        file,
        predicates: FxHashMap::default(),
        frames: Vec::new(),
        postponed: Vec::new(),
        budget: BASE_BUDGET + BUDGET_PER_CLAUSE * clauses,
        blocked: Vec::new(),
        passed: FxHashSet::default(),
        last_cause: (None, false),
    };
    members.iter().filter(|&&id| groups.is_exposed(id)).for_each(|&id| explorer.start_from(id));
    // What no entry reaches may still be called from the top level.
    for &id in members {
        if explorer.predicates.get(&id).is_none_or(|(contexts, _)| contexts.calls().next().is_none()) {
            explorer.start_from(id);
        }
    }
    let reach = |(id, (contexts, matched)): (_, (Contexts, _))| {
        (id, Reach { calls: contexts.calls().cloned().collect(), matched })
    };
    let reached = explorer.predicates.into_iter().map(reach).collect();
    Exploration { blocked: explorer.blocked, reached, passed: explorer.passed }
}

impl<'p> Explorer<'p> {
    fn contexts(&mut self, predicate: PredId) -> &mut (Contexts, Vec<bool>) {
        self.predicates.entry(predicate).or_default()
    }

    fn start_from(&mut self, predicate: PredId) {
        self.postponed.push(predicate);
        while let Some(id) = self.postponed.pop() {
            let any_call = Row::from_elem(Ty::ANY, self.program[id].arity);
            if let Choice::Explore(call) = self.contexts(id).0.choose(any_call) {
                self.run(id, call, None, 0);
            }
        }
    }

    fn run(
        &mut self,
        id: PredId,
        call: Row,
        caller: Option<(&'p Clause, &'p Goal)>,
        foreign_depth: usize,
    ) -> Rc<Outcome> {
        let predicate = &self.program[id];
        let (contexts, matched) = self.contexts(id);
        contexts.begin(call.clone());
        matched.resize(predicate.clauses.len(), false);
        let unconditional = is_general(&call);
        let frame =
            Frame { predicate: id, clause: None, caller, unconditional, foreign_depth, stopped: false, causes: vec![] };
        self.frames.push(frame);
        let (mut rows, mut grounded) = (Vec::new(), false);
        for (at, clause) in predicate.clauses.iter().enumerate() {
            self.frame().clause = Some(clause);
            let exit = evaluate(clause, &call, self);
            if !matches!(exit, Exit::Unmatched) {
                self.contexts(id).1[at] = true;
                self.budget = self.budget.saturating_sub(usize::from(!unconditional));
            }
            if let Exit::Lives { head, recursed } = exit {
                grounded |= !recursed;
                rows.push(head);
            }
        }
        let (stopped, cause) = self.frames.pop().map_or((true, None), |frame| (frame.stopped, self.best_cause(&frame)));
        let outcome = Rc::new(match grounded {
            true => Outcome::Answers(Summary::from_rows(rows)),
            false if stopped => Outcome::Diverges,
            false => Outcome::Fails { cause, loops: !rows.is_empty() },
        });
        self.contexts(id).0.end(Rc::clone(&outcome));
        outcome
    }

    /// A failure that the callee did not ask for explains more than a guard that said no.
    fn best_cause(&self, frame: &Frame<'_>) -> Option<usize> {
        frame.causes.iter().copied().min_by_key(|&cause| !self.blocked[cause].failure.is_fault())
    }

    fn frame(&mut self) -> &mut Frame<'p> {
        self.frames.last_mut().expect("clauses run only inside a frame")
    }

    /// How many files away the callee is, if its clauses are to be run on this call.
    fn may_follow(&mut self, callee: PredId, call: &Row) -> Option<usize> {
        let predicate = &self.program[callee];
        let home = self.groups.file_of(callee);
        let foreign_depth = match home {
            Some(file) if file != self.file => self.frame().foreign_depth + 1,
            _ => self.frame().foreign_depth,
        };
        let summary_will_do = is_general(call) && self.groups.is_exposed(callee);
        let affordable =
            self.budget > 0 && self.frames.len() < GREATEST_DEPTH && predicate.clauses.len() <= MOST_CLAUSES;
        let worthwhile = match home {
            Some(file) if file != self.file => !is_general(call) && foreign_depth <= GREATEST_FOREIGN_DEPTH,
            _ => !summary_will_do,
        };
        (worthwhile && affordable && !predicate.open && !self.success.is_excused(callee)).then_some(foreign_depth)
    }
}

impl<'p> Driver<'p> for Explorer<'p> {
    fn call(&mut self, state: &mut State, site: Site<'p, '_>, callee: PredId) -> Answer {
        let call: Row = site.args.iter().map(|&arg| state.type_of(arg)).collect();
        let followed = self.may_follow(callee, &call);
        self.last_cause = (None, false);
        let by_summary = self.success.answer(state, site.args, callee);
        let Some(foreign_depth) = followed else {
            let ours = self.groups.file_of(callee).is_none_or(|file| file == self.file);
            if !self.predicates.contains_key(&callee) || ours && !self.groups.is_exposed(callee) {
                self.contexts(callee);
                self.postponed.extend(Some(callee).filter(|_| ours));
            }
            return by_summary;
        };
        let caller = self.frame().clause.map(|clause| (clause, site.goal));
        let outcome = match self.contexts(callee).0.choose(call) {
            Choice::Known(outcome) => outcome,
            Choice::Explore(call) => deep(|| self.run(callee, call, caller, foreign_depth)),
            Choice::InProgress { same } => {
                let recurses = same && by_summary == Answer::Succeeds && self.frame().predicate == callee;
                return if recurses { Answer::Recurses } else { by_summary };
            }
        };
        self.last_cause = (None, false);
        match &*outcome {
            Outcome::Answers(summary) if by_summary == Answer::Succeeds => summary.apply(state, site.args).into(),
            Outcome::Answers(_) => by_summary,
            Outcome::Fails { .. } if by_summary == Answer::Diverges => by_summary,
            Outcome::Fails { cause, loops } => {
                self.last_cause = (*cause, *loops);
                Answer::Fails
            }
            Outcome::Diverges => Answer::Diverges,
        }
    }

    fn succeeded(&mut self, _: &State, site: Site<'p, '_>) {
        self.passed.insert(site.goal);
    }

    fn failed(&mut self, state: &State, site: Site<'p, '_>) {
        let (cause, loops) = std::mem::take(&mut self.last_cause);
        let index = self.blocked.len();
        let frame = self.frame();
        let Some(clause) = frame.clause else { return };
        if site.place != Place::Negated {
            frame.causes.push(index);
        }
        let (predicate, unconditional, caller) = (frame.predicate, frame.unconditional, frame.caller);
        let failure = Failure::new(state, site);
        self.blocked.push(Blocked { predicate, clause, failure, unconditional, caller, cause, loops });
    }

    fn stopped(&mut self, _: &'p Goal) {
        self.frame().stopped = true;
    }

    fn wants_exit(&self) -> bool {
        self.frames.last().is_some_and(|frame| !self.groups.is_exposed(frame.predicate) || !frame.unconditional)
    }
}
