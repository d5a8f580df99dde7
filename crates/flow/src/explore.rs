//! Runs a file's predicates on the calls that can reach them.

use std::rc::Rc;

use horntype_program::{Clause, FileId, Goal, GoalKind, Origin, PredId, Program};
use horntype_success::{Analysis, Answer, Driver, Exit, Failure, Place, Row, Site, State, Summary, evaluate};
use horntype_syntax::deep;
use horntype_types::Ty;
use rustc_hash::FxHashMap;

use crate::contexts::{Choice, Contexts, Outcome, is_general};
use crate::doubts::{Doubter, Prelude, is_nil};
use crate::findings::Passage;
use crate::{Blocked, Doubt, Doubted, Exploration, Groups, Reach};

/// Calls in progress, in all and in other files, past which success types answer.
const GREATEST_DEPTH: usize = 60;
const GREATEST_FOREIGN_DEPTH: usize = 2;
/// Clause runs that a file may spend on particular calls: a fixed number, and some for each of its clauses.
const BASE_BUDGET: usize = 4000;
const BUDGET_PER_CLAUSE: usize = 8;
/// A table this long is not run again for each call.
const MOST_CLAUSES: usize = 400;

type Caller<'p> = Option<(&'p Clause, &'p Goal)>;

/// One call in progress.
struct Frame<'p> {
    predicate: PredId,
    clause: &'p Clause,
    caller: Caller<'p>,
    unconditional: bool,
    foreign_depth: usize,
    stopped: bool,
    /// The failure that best explains why a way through it died.
    cause: Option<usize>,
    prelude: Prelude<'p>,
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
    /// The calls now being run are made up, so they show nothing of what the program reaches.
    probing: bool,
    found: Exploration<'p>,
    /// Why the call that was just answered fails.
    last_cause: (Option<usize>, bool),
}

/// Explores `members`: the predicates of `file`, or some of them.
pub fn explore<'p>(
    program: &'p Program,
    success: &'p Analysis,
    groups: &'p Groups,
    file: FileId,
    members: &[PredId],
) -> Exploration<'p> {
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
        probing: false,
        found: Exploration { subjects: members.to_vec(), ..Exploration::default() },
        last_cause: (None, false),
    };
    let is_root = |&&id: &&PredId| groups.is_exposed(id) || success.is_excused(id);
    members.iter().filter(is_root).for_each(|&id| explorer.start_from(id));
    // What no entry reaches may still be called from the top level. Callers go first, to give the others their calls.
    let (uncalled, called): (Vec<PredId>, _) = members.iter().partition(|&&id| !groups.is_called(id));
    for id in uncalled.into_iter().chain(called) {
        if explorer.predicates.get(&id).is_none_or(|(contexts, _)| contexts.calls().next().is_none()) {
            explorer.start_from(id);
        }
    }
    explorer.finish()
}

impl<'p> Explorer<'p> {
    fn finish(mut self) -> Exploration<'p> {
        for (&id, (contexts, matched)) in &self.predicates {
            let calls = contexts.calls().cloned().collect();
            self.found.reached.insert(id, Reach { calls, matched: matched.clone() });
        }
        // A goal that failed for every caller may fail whatever the call, and then no caller is to blame.
        let suspect = |it: &&Blocked<'_>| {
            !it.unconditional && !self.found.ever_passes(it.failure.goal) && self.is_ours(it.predicate)
        };
        let suspects: Vec<PredId> = self.found.blocked.iter().filter(suspect).map(|it| it.predicate).collect();
        self.probing = true;
        suspects.into_iter().for_each(|id| self.start_from(id));
        for &id in self.predicates.keys() {
            self.found.reached.entry(id).or_default();
        }
        self.found.settle_doubts();
        self.found
    }

    fn is_ours(&self, predicate: PredId) -> bool {
        self.groups.file_of(predicate) == Some(self.file)
    }

    fn is_copy(&self, predicate: PredId) -> bool {
        matches!(self.program[predicate].origin, Origin::Specialised { .. })
    }

    /// Whether callers will look at the answers of a run, where they could take the summary.
    fn is_reused(&self, predicate: PredId, unconditional: bool) -> bool {
        !unconditional || !self.groups.is_exposed(predicate)
    }

    fn contexts(&mut self, predicate: PredId) -> &mut (Contexts, Vec<bool>) {
        self.predicates.entry(predicate).or_default()
    }

    fn start_from(&mut self, predicate: PredId) {
        self.postponed.push(predicate);
        while let Some(id) = self.postponed.pop() {
            if self.success.has_crashed(id) {
                continue;
            }
            let any_call = Row::from_elem(Ty::ANY, self.program[id].arity);
            if let Choice::Explore(call) = self.contexts(id).0.choose(any_call) {
                self.run(id, call, None, 0);
            }
        }
    }

    fn run(&mut self, id: PredId, call: Row, caller: Caller<'p>, foreign_depth: usize) -> Rc<Outcome> {
        let predicate = &self.program[id];
        let (contexts, matched) = self.contexts(id);
        contexts.begin(call.clone());
        let mut matched = std::mem::take(matched);
        matched.resize(predicate.clauses.len(), false);
        let unconditional = is_general(&call);
        let (mut rows, mut grounded, mut stopped, mut cause) = (Vec::new(), false, false, None);
        for (clause, matched) in predicate.clauses.iter().zip(&mut matched) {
            let (predicate, prelude) = (id, Prelude::default());
            self.frames.push(Frame {
                predicate,
                clause,
                caller,
                unconditional,
                foreign_depth,
                stopped,
                cause,
                prelude,
            });
            let exit = evaluate(clause, &call, self);
            (stopped, cause) = self.frames.pop().map_or((true, None), |frame| (frame.stopped, frame.cause));
            if !matches!(exit, Exit::Unmatched) {
                *matched = true;
                self.budget = self.budget.saturating_sub(usize::from(!unconditional));
            }
            if let Exit::Lives { head, recursed } = exit {
                grounded |= !recursed;
                rows.push(head);
            }
        }
        let outcome = Rc::new(match grounded {
            true if self.is_reused(id, unconditional) => Outcome::Answers(Summary::from_rows(rows)),
            true => Outcome::Answers(Summary::unknown(predicate.arity)),
            false if stopped => Outcome::Diverges,
            false => Outcome::Fails { cause, loops: !rows.is_empty() },
        });
        let (contexts, in_recursion) = self.contexts(id);
        contexts.end(Rc::clone(&outcome));
        matched.iter_mut().zip(&*in_recursion).for_each(|(matched, inner)| *matched |= inner);
        *in_recursion = matched;
        outcome
    }

    fn frame(&mut self) -> &mut Frame<'p> {
        self.frames.last_mut().expect("clauses run only inside a frame")
    }

    fn doubter(&self) -> Doubter<'p> {
        Doubter { program: self.program, success: self.success }
    }

    fn doubt(&mut self, goal: &'p Goal, doubt: Doubt<'p>) {
        let Frame { predicate, clause, unconditional, .. } = *self.frame();
        if self.is_ours(predicate) && (unconditional || !self.probing) {
            self.found.doubted.push(Doubted { predicate, clause, goal, doubt, unconditional });
        }
    }

    fn pass(&mut self, goal: &Goal, passage: Passage) {
        let predicate = self.frame().predicate;
        if !self.probing && self.is_ours(predicate) {
            self.found.pass(goal, passage);
        }
    }

    /// How many files away the callee is, if its clauses are to be run on this call.
    fn may_follow(&mut self, callee: PredId, call: &Row, by_summary: Answer) -> Option<usize> {
        let predicate = &self.program[callee];
        let is_foreign = self.groups.file_of(callee).is_some_and(|file| file != self.file);
        let foreign_depth = self.frame().foreign_depth + usize::from(is_foreign);
        let affordable = self.budget > 0 && predicate.clauses.len() <= MOST_CLAUSES;
        let worthwhile = match is_foreign {
            true => !is_general(call) && foreign_depth <= GREATEST_FOREIGN_DEPTH,
            false => !is_general(call) || !self.groups.is_exposed(callee),
        };
        // Only the clauses tell why a call fails, and whether it is meant to.
        let needs_reason = by_summary == Answer::Fails && (self.frame().unconditional || self.budget > 0);
        let wanted = worthwhile && affordable && !self.success.is_excused(callee) || needs_reason;
        (wanted && self.frames.len() < GREATEST_DEPTH && !predicate.open && !self.success.has_crashed(callee))
            .then_some(foreign_depth)
    }
}

/// A call that exists to turn away a wrong argument, so that reaching it is the caller's fault.
fn is_refusal(goal: &Goal) -> bool {
    matches!(&goal.kind, GoalKind::Call(call) if matches!(call.name.as_str(), "type_error" | "domain_error"))
}

impl<'p> Driver<'p> for Explorer<'p> {
    fn call(&mut self, state: &mut State, site: Site<'p, '_>, callee: PredId) -> Answer {
        let call: Row = site.args.iter().map(|&arg| state.type_of(arg)).collect();
        let here = self.frame().predicate;
        let by_summary = match self.success.graph().in_one_component(here, callee) {
            true => self.success.answer_strictly(state, site.args, callee),
            false => self.success.answer(state, site.args, callee),
        };
        self.last_cause = (None, false);
        let Some(foreign_depth) = self.may_follow(callee, &call, by_summary) else {
            let ours = self.groups.file_of(callee).is_none_or(|file| file == self.file);
            self.contexts(callee);
            self.postponed.extend(Some(callee).filter(|_| ours && !self.groups.is_exposed(callee)));
            return by_summary;
        };
        let caller = Some((self.frame().clause, site.goal));
        let outcome = match self.contexts(callee).0.choose(call) {
            Choice::Known(outcome) => outcome,
            Choice::Explore(call) => deep(|| self.run(callee, call, caller, foreign_depth)),
            Choice::InProgress { same } => {
                let recurses = same && by_summary == Answer::Succeeds && here == callee;
                return if recurses { Answer::Recurses } else { by_summary };
            }
        };
        self.last_cause = (None, false);
        match &*outcome {
            Outcome::Answers(summary) if by_summary == Answer::Succeeds => summary.apply(state, site.args).into(),
            Outcome::Answers(_) => by_summary,
            Outcome::Fails { .. } if by_summary == Answer::Diverges && !self.is_copy(callee) => by_summary,
            Outcome::Fails { cause, loops } => {
                self.last_cause = (*cause, *loops);
                Answer::Fails
            }
            Outcome::Diverges => Answer::Diverges,
        }
    }

    fn before(&mut self, state: &State, site: Site<'p, '_>) {
        let predicate = self.frame().predicate;
        if self.is_ours(predicate) && site.place != Place::Negated {
            self.frame().prelude = self.doubter().before(state, site);
        }
    }

    fn succeeded(&mut self, state: &State, site: Site<'p, '_>) {
        let prelude = std::mem::take(&mut self.frame().prelude);
        let doubt = self.doubter().after(state, site, &prelude);
        // A call with an empty list does nothing to dispel a doubt about longer ones.
        let tells_nothing = doubt.is_some() || site.args.iter().any(|&arg| is_nil(state, arg));
        self.pass(site.goal, if tells_nothing { Passage::Doubtful } else { Passage::Clean });
        doubt.into_iter().for_each(|doubt| self.doubt(site.goal, doubt));
    }

    fn tied_cycle(&mut self, _: &State, site: Site<'p, '_>) {
        if site.place != Place::Negated {
            self.doubt(site.goal, Doubt::Cyclic);
        }
    }

    fn failed(&mut self, state: &State, site: Site<'p, '_>) {
        let (cause, loops) = std::mem::take(&mut self.last_cause);
        self.frame().prelude = Prelude::default();
        if site.place == Place::Negated {
            return;
        }
        let failure = Failure::new(state, site);
        let Frame { predicate, clause, unconditional, caller, cause: best, .. } = *self.frame();
        // A failure that the clause did not ask for explains more than a guard that said no.
        if best.is_none_or(|best| failure.is_fault() && !self.found.blocked[best].failure.is_fault()) {
            self.frame().cause = Some(self.found.blocked.len());
        }
        let (unconditional, made_up) = (unconditional && !self.is_copy(predicate), self.probing);
        if unconditional {
            self.found.always_failing.insert(site.goal);
        }
        self.found.blocked.push(Blocked { predicate, clause, failure, unconditional, made_up, caller, cause, loops });
    }

    fn stopped(&mut self, goal: &'p Goal) {
        self.pass(goal, Passage::Doubtful);
        self.frame().prelude = Prelude::default();
        self.frame().stopped |= !is_refusal(goal);
    }

    fn wants_exit(&self) -> bool {
        self.frames.last().is_some_and(|frame| self.is_reused(frame.predicate, frame.unconditional))
    }
}
