//! The plain types of one component: its clauses are run until the types of its predicates stop growing.

use horntype_program::{Callee, GoalKind, Origin, PredId, Predicate, Program};
use horntype_types::Ty;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Analysis, Answer, Driver, Exit, Node, Place, Row, Site, State, Summary, evaluate};

/// How often an argument's type may grow before each coarser way of widening it takes over.
const FREE_GROWTHS: u32 = 6;
const FOLDED_GROWTHS: u32 = 24;
const CUT_GROWTHS: u32 = 48;
const LAST_GROWTH: u32 = 96;

/// One predicate of the component.
struct Member<'p> {
    predicate: &'p Predicate,
    clauses: Vec<ClauseResult>,
    /// What recursive calls are taken to give.
    assumed: Option<Row>,
    growths: SmallVec<[u32; 4]>,
    /// The clauses that call it, as member and clause.
    callers: Vec<(usize, usize)>,
}

/// The last run of a clause.
#[derive(Clone, Default)]
pub(crate) struct ClauseResult {
    pub row: Option<Row>,
    /// It calls its own component.
    pub recursive: bool,
    broken: bool,
    stale: bool,
}

pub(crate) struct Solved {
    pub summary: Summary,
    pub clauses: Vec<ClauseResult>,
}

/// The place of each predicate in its component.
pub(crate) type Numbering = FxHashMap<PredId, usize>;

struct Solver<'p> {
    below: &'p Analysis,
    numbering: &'p Numbering,
    members: Vec<Member<'p>>,
    broken: bool,
}

pub(crate) fn solve(program: &Program, below: &Analysis, component: &[PredId], numbering: &Numbering) -> Vec<Solved> {
    let members = component.iter().map(|&id| Member::new(&program[id])).collect();
    let mut solver = Solver { below, numbering, members, broken: false };
    if !numbering.is_empty() {
        solver.link_callers();
    }
    let mut pending: std::collections::BTreeSet<usize> = (0..component.len()).collect();
    let mut cursor = 0;
    while let Some(&at) = pending.range(..=cursor).next_back().or(pending.last()) {
        pending.remove(&at);
        cursor = at;
        // Base clauses first, so that the recursive ones have something to build on.
        for recursive in [false, true] {
            if solver.run_stale_clauses(at, recursive) {
                for (member, clause) in solver.members[at].callers.clone() {
                    solver.members[member].clauses[clause].stale = true;
                    pending.insert(member);
                }
            }
        }
    }
    solver.members.into_iter().map(Member::finish).collect()
}

impl<'p> Member<'p> {
    fn new(predicate: &'p Predicate) -> Self {
        let clauses = vec![ClauseResult { stale: true, ..ClauseResult::default() }; predicate.clauses.len()];
        let assumed = predicate.open.then(|| Row::from_elem(Ty::ANY, predicate.arity));
        Self { predicate, clauses, assumed, growths: SmallVec::from_elem(0, predicate.arity), callers: Vec::new() }
    }

    /// Takes in new answers, and tells whether what is assumed grew.
    fn grow(&mut self, rows: &[Row]) -> bool {
        let column = |at: usize| Ty::union_all(rows.iter().map(|row| row[at])).limited();
        let Some(assumed) = &mut self.assumed else {
            self.assumed = Some((0..self.predicate.arity).map(column).collect());
            return true;
        };
        let mut grew = false;
        for (at, (ty, growths)) in assumed.iter_mut().zip(&mut self.growths).enumerate() {
            if rows.iter().all(|row| row[at].is_within(*ty)) {
                continue;
            }
            *growths += 1;
            grew = true;
            *ty = match *growths {
                ..FREE_GROWTHS => ty.widen(column(at)).limited(),
                FREE_GROWTHS..FOLDED_GROWTHS => ty.widen(column(at)).folded().limited(),
                FOLDED_GROWTHS..CUT_GROWTHS => ty.union(column(at)).cut(2),
                CUT_GROWTHS..LAST_GROWTH => ty.union(column(at)).cut(1),
                LAST_GROWTH.. => Ty::ANY,
            };
        }
        grew
    }

    fn finish(self) -> Solved {
        let rows = self.clauses.iter().filter_map(|clause| clause.row.clone());
        let mut summary = match self.predicate.open {
            true => Summary::unknown(self.predicate.arity),
            false => Summary::from_rows(rows.collect()),
        };
        // What fails in a copy for one closure is the fault of its caller, who must see it.
        let is_copy = matches!(self.predicate.origin, Origin::Specialised { .. });
        summary.broken = !is_copy && self.clauses.iter().any(|clause| clause.broken);
        summary.given_up = self.growths.iter().any(|&growths| growths >= LAST_GROWTH);
        Solved { summary, clauses: self.clauses }
    }
}

impl Solver<'_> {
    fn link_callers(&mut self) {
        for member in 0..self.members.len() {
            for (at, clause) in self.members[member].predicate.clauses.iter().enumerate() {
                clause.body.walk(&mut |goal| {
                    if let GoalKind::Call(call) = &goal.kind
                        && let Callee::Defined(callee) = call.callee
                        && let Some(&callee) = self.numbering.get(&callee)
                    {
                        self.members[member].clauses[at].recursive = true;
                        self.members[callee].callers.push((member, at));
                    }
                });
            }
        }
    }

    /// Tells whether the member's callers must run again.
    fn run_stale_clauses(&mut self, at: usize, recursive: bool) -> bool {
        let predicate = self.members[at].predicate;
        if predicate.open {
            return false;
        }
        let mut rows = Vec::new();
        for (number, clause) in predicate.clauses.iter().enumerate() {
            let last = &self.members[at].clauses[number];
            if !last.stale || last.recursive != recursive {
                continue;
            }
            self.broken = false;
            let row = if let Exit::Lives { head, .. } = evaluate(clause, &[], self) { Some(head) } else { None };
            rows.extend(row.clone().filter(|_| !self.numbering.is_empty()));
            self.members[at].clauses[number] = ClauseResult { row, recursive, broken: self.broken, stale: false };
        }
        !rows.is_empty() && self.members[at].grow(&rows)
    }
}

impl<'p> Driver<'p> for Solver<'p> {
    fn call(&mut self, state: &mut State, site: Site<'p, '_>, callee: PredId) -> Answer {
        let Some(&member) = self.numbering.get(&callee) else { return self.below.answer(state, site.args, callee) };
        let constrain = |(&arg, &ty): (&Node, &Ty)| state.constrain(arg, ty);
        match &self.members[member].assumed {
            Some(assumed) => site.args.iter().zip(assumed).all(constrain).into(),
            None => Answer::Diverges,
        }
    }

    fn failed(&mut self, _: &State, site: Site<'p, '_>) {
        self.broken |= site.place < Place::Negated && !site.is_test();
    }
}
