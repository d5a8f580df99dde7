//! Runs a goal: directly, to its residual constraint, or on to the least solution.

use std::ops::ControlFlow;

use horntype_solvers::finite::OnConflict;
use horntype_syntax::Atom;

use crate::machine::cell::Cell;
use crate::machine::convert::Exporter;
use crate::machine::{Machine, Settings, Trace, mode};
use crate::program::Program;
use crate::program::factor::factor;
use crate::report::Reporter;
use crate::solve::{Solving, System, prove};
use crate::{Alternative, Answer, Cause, Conflict, Error, ErrorKind, Export, Goal, Outcome, Statistics, export};

pub const DEFAULT_MAX_STEPS: u64 = 200_000_000;
/// In bytes.
pub const DEFAULT_MAX_MEMORY: usize = 1 << 30;

/// Of so many alternatives without a solution, the conflicts are kept.
const MAX_EXPLAINED: usize = 4;

/// A goal under some rules, with options.
#[derive(Clone, Copy)]
#[must_use]
pub struct Query<'a> {
    program: &'a Program,
    goal: &'a Goal,
    settings: Settings<'a>,
    on_conflict: OnConflict,
}

/// A machine that holds an answer, and the goal's named variables.
pub(crate) struct Found<'a, 'b> {
    pub machine: &'a mut Machine<'b>,
    pub named: &'a [(Atom, Cell)],
}

/// How a pass over the answers ended.
enum Ending {
    Done(u64),
    /// Some term contains itself, so the pass must be repeated with the occurs check.
    Cyclic,
}

impl<'a> Query<'a> {
    pub(crate) fn new(program: &'a Program, goal: &'a Goal) -> Self {
        let settings = Settings {
            max_steps: DEFAULT_MAX_STEPS,
            max_memory: DEFAULT_MAX_MEMORY,
            occurs_check: program.occurs_check,
            trace: Trace::Nothing,
            speculate: true,
            output: None,
        };
        Self { program, goal, settings, on_conflict: OnConflict::Explain }
    }

    /// A step is a call, or about as much other work.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { settings: Settings { max_steps, ..self.settings }, ..self }
    }

    /// Limits the machine's terms, frames and choices, in bytes.
    pub fn max_memory(self, max_memory: usize) -> Self {
        Self { settings: Settings { max_memory, ..self.settings }, ..self }
    }

    /// Makes [`Query::run`] refuse cyclic terms, as the other ways to run always do.
    pub fn occurs_check(self) -> Self {
        Self { settings: Settings { occurs_check: true, ..self.settings }, ..self }
    }

    /// Records the proof tree in [`Answer::derivation`].
    pub fn derivation(self) -> Self {
        Self { settings: Settings { trace: Trace::Derivation, ..self.settings }, ..self }
    }

    /// Receives what the rules write.
    pub fn output(self, output: &'a dyn Fn(&str)) -> Self {
        Self { settings: Settings { output: Some(output), ..self.settings }, ..self }
    }

    /// Over a finite domain, drops the last constraint of each conflict and goes on. `soft/1` says which to drop first.
    pub fn all_conflicts(self) -> Self {
        Self { on_conflict: OnConflict::Continue, ..self }
    }

    /// Runs the rules as plain Prolog, up to their first answer.
    pub fn run(self) -> Result<Outcome, Error> {
        self.run_all(|_| ControlFlow::Break(()))
    }

    /// Shows each answer to `visit`, until that breaks off. The outcome holds the last one.
    pub fn run_all(self, mut visit: impl FnMut(&Answer) -> ControlFlow<()>) -> Result<Outcome, Error> {
        let (mut outcome, system) = (Outcome::default(), System::default());
        let ending = self.pass(mode::DIRECT, &mut false, |Found { machine, named }| {
            let answer = Reporter::new(machine, &system).answer(named, &[], &machine.store.entries(machine.log()));
            Ok(visit(outcome.answer.insert(answer)).is_continue())
        })?;
        if let Ending::Done(steps) = ending {
            outcome.statistics.steps = steps;
        }
        if outcome.answer.is_none() {
            outcome.conflicts.push(self.failure(mode::DIRECT));
        }
        Ok(outcome)
    }

    /// Partly evaluates the goal. It holds exactly when one of the alternatives does.
    pub fn residual(self) -> Result<Vec<Alternative>, Error> {
        let gather = |all: &mut Vec<Alternative>, Found { machine, named }: Found| {
            let system = System::of(machine)?;
            let proof = if self.settings.trace == Trace::Derivation { &system.entries[..] } else { &[] };
            let mut reporter = Reporter::new(machine, &system);
            all.push(Alternative {
                answer: reporter.answer(named, &[], proof),
                constraints: reporter.formulas(&system.entries),
            });
            Ok(true)
        };
        Ok(self.evaluate(gather)?.0)
    }

    /// Generates the constraints and only counts them.
    pub fn count(self) -> Result<Statistics, Error> {
        let (constraints, steps) = self.evaluate(|count: &mut usize, Found { machine, .. }| {
            let system = System::of(machine)?;
            *count += system.constraints(&machine.store).len();
            Ok(true)
        })?;
        Ok(Statistics { steps, constraints })
    }

    /// The residual as text for another tool, or why the rules fail whatever the delayed goals say.
    pub fn export(self, format: Export) -> Result<Result<String, Conflict>, Error> {
        let (document, _) =
            self.evaluate(|document: &mut export::Document, found| document.add(format, found).map(|()| true))?;
        Ok(document.finish(format, self.program).ok_or_else(|| self.failure(mode::DELAYING)))
    }

    /// Finds the least solution of the first alternative that has one.
    pub fn solve(self) -> Result<Outcome, Error> {
        let (mut outcome, steps) = self.evaluate(|outcome: &mut Outcome, Found { machine, named }| {
            let mut system = System::of(machine)?;
            let mut solving = Solving::new(machine, &system, named, self.on_conflict);
            let verdict = solving.solve(&system.entries)?;
            outcome.solvers = solving.used.into_iter().collect();
            outcome.statistics.constraints += system.constraints(&machine.store).len();
            if verdict.is_solved {
                let wants_proof = self.settings.trace == Trace::Derivation && verdict.refutations.is_empty();
                let proof = if wants_proof { prove(machine, &mut system)? } else { Vec::new() };
                outcome.conflicts.clear();
                outcome.answer = Some(Reporter::new(machine, &system).answer(named, &verdict.remaining, &proof));
            }
            if outcome.conflicts.len() < MAX_EXPLAINED {
                let conflicts =
                    verdict.refutations.into_iter().map(|one| Reporter::new(machine, &system).conflict(one, named));
                outcome.conflicts.extend(conflicts);
            }
            Ok(!verdict.is_solved)
        })?;
        outcome.statistics.steps = steps;
        if outcome.answer.is_none() && outcome.conflicts.is_empty() {
            outcome.conflicts.push(self.failure(mode::DELAYING));
        }
        Ok(outcome)
    }

    /// Folds the alternatives of the residual into a `T`, and counts the steps.
    ///
    /// Sharing premises and merging answers make variables unknown that plain Prolog would know. Where the rules then
    /// cannot go on, they are run again without either.
    fn evaluate<T: Default>(
        self,
        mut gather: impl FnMut(&mut T, Found) -> Result<bool, Error>,
    ) -> Result<(T, u64), Error> {
        let factored = (self.settings.trace == Trace::Nothing).then(|| factor(self.program)).flatten();
        let mut query = Query { program: factored.as_ref().unwrap_or(self.program), ..self };
        let mut first_error: Option<Error> = None;
        loop {
            let (mut gathered, mut took_liberties) = (T::default(), factored.is_some());
            match query.pass(mode::DELAYING, &mut took_liberties, |found| gather(&mut gathered, found)) {
                Ok(Ending::Done(steps)) => return Ok((gathered, steps)),
                Ok(Ending::Cyclic) => query.settings.occurs_check = true,
                Err(error) if took_liberties && query.settings.speculate => {
                    (query.program, query.settings.speculate, first_error) = (self.program, false, Some(error));
                }
                Err(error) => return Err(first_error.filter(|_| error.kind == ErrorKind::Limit).unwrap_or(error)),
            }
            query.settings.output = None;
        }
    }

    fn pass(
        self,
        mode: u8,
        speculated: &mut bool,
        mut visit: impl FnMut(Found) -> Result<bool, Error>,
    ) -> Result<Ending, Error> {
        let (mut machine, loaded) = Machine::new(self.program, self.goal, self.settings);
        let named = loaded.named;
        let mut search = machine.start(loaded.goal, mode);
        let mut all = || {
            while machine.next(&mut search)? {
                if mode == mode::DELAYING && !self.settings.occurs_check && has_cycle(&machine) {
                    return Ok(Ending::Cyclic);
                }
                machine.afford_answer(named.iter().map(|&(_, cell)| cell))?;
                if !visit(Found { machine: &mut machine, named: &named })? {
                    break;
                }
            }
            Ok(Ending::Done(machine.store.steps))
        };
        let ending = all();
        *speculated |= machine.speculated;
        ending
    }

    /// Runs a goal that has no answer again, to find the premise to blame. Failing that, the goal itself is blamed.
    fn failure(self, mode: u8) -> Conflict {
        let occurs_check = self.settings.occurs_check || mode == mode::DELAYING;
        let watch = |occurs_check| {
            let settings = Settings { trace: Trace::Failure, output: None, occurs_check, ..self.settings };
            let (mut machine, loaded) = Machine::new(self.program, self.goal, settings);
            let (goal, mut search) =
                (Exporter::default().sketch(&machine.store, loaded.goal), machine.start(loaded.goal, mode));
            let found = machine.next(&mut search);
            let (failure, system) =
                (machine.deepest_failure().filter(|_| matches!(found, Ok(false))), System::default());
            let mut reporter = Reporter::new(&machine, &system);
            let constraint = match failure {
                Some(failure) => reporter.blamed(failure.goal, failure.site, failure.subject),
                None => reporter.blamed(goal, 0, Some(loaded.goal).filter(|goal| goal.is_structure())),
            };
            (matches!(found, Ok(true)), reporter.conflict_of(vec![constraint], Cause::Failed))
        };
        // The occurs check can take quadratic time, so it is used only if it is what made the goal fail.
        match watch(self.settings.occurs_check) {
            (true, _) => watch(occurs_check).1,
            (false, conflict) => conflict,
        }
    }
}

/// Every cycle passes through a variable that was bound.
fn has_cycle(machine: &Machine) -> bool {
    let store = &machine.store;
    let bound =
        store.trail.iter().filter(|(_, before)| before.is_variable()).map(|&(address, _)| store.heap[address as usize]);
    // Merging answers copies bindings and takes them off the trail.
    let log = machine.has_merged.then(|| machine.log());
    store.is_cyclic(bound.filter(|value| value.is_structure()).chain(log))
}
