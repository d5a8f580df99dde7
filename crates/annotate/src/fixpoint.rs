//! The goal-dependent fixpoint.
//!
//! A *request* is a call site with one typing of its variables. It enters each clause that it unifies with. An
//! *instance* is a clause with one state on entry, so that different kinds of call do not spoil each other's answers.
//! An instance is run again whenever one that it called gets more answers.

use std::collections::BTreeSet;
use std::rc::Rc;

use horntype_program::{Clause, GoalKind, Origin, PredId, Program};
use horntype_syntax::{Atom, Term, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::body::Run;
use crate::equations::{Equations, Placed};
use crate::types::Parts;
use crate::typings::{CALLEE, Domain, Growing, State, Typing};

/// Further kinds of call share one instance of the clause.
const MOST_INSTANCES: usize = 8;
/// More ground facts than this are a table, of which only the rows' types are kept.
const MOST_FACTS: usize = 256;
/// How many instances are run inside each other. A deeper one waits in the queue.
const DEEPEST_RUN: usize = 200;
/// Past this many steps, a call enters its callee with nothing known and tells nothing.
const BUDGET: usize = 40_000_000;

pub(crate) type InstanceId = usize;
pub(crate) type RequestId = usize;
/// A predicate and the number of one of its clauses.
pub(crate) type ClauseId = (PredId, usize);

pub(crate) struct Instance {
    pub clause: ClauseId,
    entry: Growing,
    /// Of the head's variables.
    exit: Growing,
    /// The last run, and the state at its end.
    pub run: Run,
    pub end: State,
    callers: BTreeSet<InstanceId>,
    is_running: bool,
}

/// What the instances of one clause share.
#[derive(Default)]
struct Instances {
    by_entry: FxHashMap<State, InstanceId>,
    shared: Option<InstanceId>,
    /// The depth of types on entry and on exit, fixed by the first state that got there.
    depths: [Option<usize>; 2],
}

struct Site<'a> {
    /// Sorted.
    variables: Vec<u32>,
    /// The clauses whose heads unify with the call.
    clauses: Vec<(usize, Rc<Equations<'a>>)>,
}

#[derive(Default)]
pub(crate) struct Request<'a> {
    answers: State,
    pub rules: Vec<Entered<'a>>,
    /// The facts that it fits, with the states of their variables.
    pub facts: Vec<(ClauseId, State)>,
}

pub(crate) struct Entered<'a> {
    pub instance: InstanceId,
    equations: Rc<Equations<'a>>,
    /// How often the instance's exit had grown when it was last taken into the answers.
    growths: u32,
}

/// A callee, and the address of the arguments of a call.
type SiteId = (PredId, *const Term);

pub(crate) struct Analysis<'a, 'd> {
    pub program: &'a Program,
    pub domain: &'d mut Domain<'a>,
    pub instances: Vec<Instance>,
    pub requests: Vec<Request<'a>>,
    /// The instances that stand for calls of which nothing is known.
    pub blind: Vec<InstanceId>,
    /// The rows of each table that was called, and `None` for other predicates.
    pub tables: FxHashMap<PredId, Option<Rc<[Parts]>>>,
    pub calls_unknown_goals: bool,
    /// The names of the atoms that stand for closures.
    closures: &'d FxHashSet<Atom>,
    entered_blindly: FxHashSet<PredId>,
    clauses: FxHashMap<ClauseId, Instances>,
    sites: FxHashMap<SiteId, Rc<Site<'a>>>,
    asked: FxHashMap<(SiteId, Typing), RequestId>,
    queue: BTreeSet<InstanceId>,
    nesting: usize,
    /// The least depth at which types are cut, and how much deeper than the first state they may get.
    depths: (usize, usize),
}

impl<'a, 'd> Analysis<'a, 'd> {
    pub fn new(
        program: &'a Program,
        domain: &'d mut Domain<'a>,
        closures: &'d FxHashSet<Atom>,
        extra_depth: usize,
    ) -> Self {
        Self {
            program,
            domain,
            closures,
            instances: Vec::new(),
            requests: Vec::new(),
            blind: Vec::new(),
            tables: FxHashMap::default(),
            calls_unknown_goals: false,
            entered_blindly: FxHashSet::default(),
            clauses: FxHashMap::default(),
            sites: FxHashMap::default(),
            asked: FxHashMap::default(),
            queue: BTreeSet::new(),
            nesting: 0,
            depths: (0, extra_depth),
        }
    }

    /// The state after the entry goal, and the run that made the call.
    pub fn solve(&mut self, callee: PredId, args: &'a [Term], entry: &State) -> (State, Run) {
        self.depths.0 = self.domain.depth(entry);
        let mut scanned = FxHashSet::default();
        loop {
            let mut run = Run::default();
            let exit = self.call_defined(callee, args, entry.clone(), &mut run);
            if self.queue.is_empty() && self.calls_unknown_goals {
                self.enter_named(&mut scanned);
            }
            if self.queue.is_empty() {
                return (exit, run);
            }
            while let Some(&last) = self.queue.last() {
                self.settle(last);
            }
        }
    }

    pub fn is_out_of_budget(&self) -> bool {
        self.domain.steps + self.domain.types.table.steps > BUDGET
    }

    pub fn clause(&self, (predicate, number): ClauseId) -> &'a Clause {
        &self.program[predicate].clauses[number]
    }

    pub fn call_defined(&mut self, callee: PredId, args: &'a [Term], state: State, run: &mut Run) -> State {
        if self.is_out_of_budget() {
            self.enter_blindly(callee);
            return state;
        }
        let mut answers = State::new();
        if let Some(rows) = self.table(callee) {
            for row in rows.iter() {
                let fitting = self.domain.down_each(row, args, state.clone());
                self.domain.add_all(&mut answers, fitting);
            }
        } else {
            let site = self.site(callee, args);
            for typing in &state {
                let own = typing.keeping(|variable| site.variables.binary_search(&variable).is_ok());
                for answer in self.ask((callee, args.as_ptr()), &site, own, run) {
                    let mut both = typing.clone();
                    if answer.entries().iter().all(|&(variable, ty)| self.domain.narrow(&mut both, variable, ty)) {
                        self.domain.add(&mut answers, both);
                    }
                }
            }
        }
        if self.program[callee].open || self.program[callee].clauses.is_empty() { state } else { answers }
    }

    fn table(&mut self, predicate: PredId) -> Option<Rc<[Parts]>> {
        let (clauses, domain) = (&self.program[predicate].clauses, &mut *self.domain);
        let rows = || {
            let is_ground = |clause: &Clause| is_fact(clause) && clause.variables.is_empty();
            if clauses.len() <= MOST_FACTS || !clauses.iter().all(is_ground) {
                return None;
            }
            let mut rows = State::new();
            for clause in clauses {
                let mut row = Typing::default();
                for (place, term) in (0..).zip(&clause.head) {
                    let ty = domain.type_of(Placed::here(term), &Typing::default());
                    domain.narrow(&mut row, place, ty);
                }
                domain.add(&mut rows, row);
            }
            let places = 0..clauses[0].head.len() as u32;
            Some(rows.iter().map(|row| places.clone().map(|place| row.get(place)).collect()).collect())
        };
        self.tables.entry(predicate).or_insert_with(rows).clone()
    }

    fn site(&mut self, callee: PredId, args: &'a [Term]) -> Rc<Site<'a>> {
        if let Some(known) = self.sites.get(&(callee, args.as_ptr())) {
            return Rc::clone(known);
        }
        let predicate = &self.program[callee];
        // A closure's stand-in must not give its variable the type `atom`.
        let is_closure = |arg: &Term| {
            matches!(predicate.origin, Origin::Specialised { .. })
                && arg.as_atom().is_some_and(|name| self.closures.contains(&name))
        };
        let unifier = |(number, clause): (usize, &'a Clause)| {
            let pairs = args.iter().zip(&clause.head).filter(|(arg, _)| !is_closure(arg));
            let equations =
                Equations::solve(pairs.map(|(arg, term)| (Placed::here(arg), Placed { term, first: CALLEE })));
            Some((number, Rc::new(equations?)))
        };
        let clauses: Vec<_> = predicate.clauses.iter().enumerate().filter_map(unifier).collect();
        self.domain.steps += predicate.clauses.len() + clauses.iter().map(|it| 20 + it.1.cost).sum::<usize>();
        let variables = BTreeSet::from_iter(args.iter().flat_map(Term::variables).map(|variable| variable.0));
        let site = Rc::new(Site { variables: variables.into_iter().collect(), clauses });
        self.sites.insert((callee, args.as_ptr()), Rc::clone(&site));
        site
    }

    /// The typings of the call's variables after each answer that is known so far.
    fn ask(&mut self, id: SiteId, site: &Site<'a>, typing: Typing, run: &mut Run) -> State {
        let at = *self.asked.entry((id, typing.clone())).or_insert(self.requests.len());
        if at == self.requests.len() {
            let request = self.request(id.0, site, &typing);
            self.requests.push(request);
        }
        run.requests.push(at);
        let count = self.requests[at].rules.len();
        self.domain.steps += count;
        for rule in (0..count).filter(|_| self.nesting < DEEPEST_RUN).collect::<Vec<_>>() {
            deep(|| self.settle(self.requests[at].rules[rule].instance));
        }
        let Request { answers, rules, .. } = &mut self.requests[at];
        for rule in rules {
            let instance = &mut self.instances[rule.instance];
            instance.callers.extend(run.instance);
            if std::mem::replace(&mut rule.growths, instance.exit.growths) != instance.exit.growths {
                for exit in &instance.exit.state {
                    let cases = self.domain.unify(&rule.equations, typing.beside(exit));
                    self.domain.add_all(answers, cases.iter().map(Typing::of_caller));
                }
            }
        }
        answers.clone()
    }

    fn request(&mut self, callee: PredId, site: &Site<'a>, typing: &Typing) -> Request<'a> {
        let mut request = Request::default();
        for (number, equations) in &site.clauses {
            let (clause, cases) = ((callee, *number), self.domain.unify(equations, typing.clone()));
            let entry = self.domain.gather(cases.iter().map(Typing::of_callee));
            if entry.is_empty() {
                continue;
            }
            self.domain.steps += 20;
            if is_fact(self.clause(clause)) {
                self.domain.add_all(&mut request.answers, cases.iter().map(Typing::of_caller));
                request.facts.push((clause, entry));
            } else {
                let instance = self.enter(clause, &entry);
                request.rules.push(Entered { instance, equations: Rc::clone(equations), growths: 0 });
            }
        }
        request
    }

    /// Depth abstraction, on entry to a clause or on exit.
    fn bounded(&mut self, clause: ClauseId, side: usize, state: &[Typing]) -> State {
        let depth = &mut self.clauses.entry(clause).or_default().depths[side];
        let depth = *depth.get_or_insert_with(|| self.domain.depth(state).max(self.depths.0) + self.depths.1);
        self.domain.cut(state, depth)
    }

    fn enter(&mut self, clause: ClauseId, entry: &[Typing]) -> InstanceId {
        let mut entry = self.bounded(clause, 0, entry);
        entry.sort_unstable();
        let (known, next) = (self.clauses.entry(clause).or_default(), self.instances.len());
        let id = match known.by_entry.get(&entry) {
            Some(&id) => return id,
            None if known.by_entry.len() < MOST_INSTANCES => *known.by_entry.entry(entry.clone()).or_insert(next),
            None => *known.shared.get_or_insert(next),
        };
        if id == next {
            let (entry, exit, run, end, callers) = Default::default();
            self.instances.push(Instance { clause, entry, exit, run, end, callers, is_running: false });
        }
        if self.domain.grow(&mut self.instances[id].entry, entry) {
            self.queue.insert(id);
        }
        id
    }

    /// Runs an instance for as long as it is in the queue.
    fn settle(&mut self, id: InstanceId) {
        while !self.instances[id].is_running && self.queue.remove(&id) {
            let (clause, entry) = (self.instances[id].clause, self.instances[id].entry.state.clone());
            let mut run = Run { instance: Some(id), ..Run::default() };
            (self.instances[id].is_running, self.nesting) = (true, self.nesting + 1);
            let end = self.goal(&self.clause(clause).body, entry, &mut run);
            (self.instances[id].is_running, self.nesting) = (false, self.nesting - 1);
            if !end.is_empty() {
                let head: FxHashSet<_> =
                    self.clause(clause).head.iter().flat_map(Term::variables).map(|it| it.0).collect();
                let exit: State =
                    end.iter().map(|typing| typing.keeping(|variable| head.contains(&variable))).collect();
                let exit = self.bounded(clause, 1, &exit);
                if self.domain.grow(&mut self.instances[id].exit, exit) {
                    self.queue.extend(&self.instances[id].callers);
                }
            }
            (self.instances[id].run, self.instances[id].end) = (run, end);
        }
    }

    fn enter_blindly(&mut self, predicate: PredId) {
        if self.entered_blindly.insert(predicate) && self.table(predicate).is_none() {
            for number in 0..self.program[predicate].clauses.len() {
                let instance = self.enter((predicate, number), &[Typing::default()]);
                self.blind.push(instance);
            }
        }
    }

    /// A goal that is only known at run time may call any predicate whose name the code that ran has as data.
    fn enter_named(&mut self, scanned: &mut FxHashSet<ClauseId>) {
        let facts = self.requests.iter().flat_map(|request| &request.facts).map(|fact| fact.0);
        let tables = self.tables.iter().filter(|table| table.1.is_some());
        let rows = tables.flat_map(|(&id, _)| (0..self.program[id].clauses.len()).map(move |number| (id, number)));
        let mut fewest_arguments: FxHashMap<Atom, usize> = FxHashMap::default();
        let mut note = |term: &Term| {
            for (name, args) in term.subterms().filter_map(Term::as_callable) {
                fewest_arguments.entry(name).and_modify(|it| *it = args.len().min(*it)).or_insert(args.len());
            }
        };
        for id in self.instances.iter().map(|it| it.clause).chain(facts).chain(rows).filter(|&id| scanned.insert(id)) {
            self.clause(id).head.iter().for_each(&mut note);
            self.clause(id).body.walk(&mut |goal| goal.own_terms(&mut note));
        }
        for id in self.program.predicate_ids() {
            let predicate = &self.program[id];
            let is_named = fewest_arguments.get(&predicate.name).is_some_and(|&count| count <= predicate.arity);
            if is_named && predicate.entry && !matches!(predicate.origin, Origin::Directive | Origin::Test) {
                self.enter_blindly(id);
            }
        }
    }
}

fn is_fact(clause: &Clause) -> bool {
    clause.body.generated && matches!(clause.body.kind, GoalKind::True)
}
