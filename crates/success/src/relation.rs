//! The parameterized types of one component: its equations are solved until its recurrences stop growing.

use horntype_program::{Call, Callee, Clause, Goal, GoalKind, PredId, Predicate, Program};
use horntype_syntax::deep;
use horntype_types::Ty;
use smallvec::SmallVec;

use crate::equations::{Equations, Identity, Item};
use crate::fixpoint::{Numbering, Solved};
use crate::linkage::links_arguments;
use crate::{Analysis, Builtin, Relation, Row, Summary};

/// Budgets. Past any of them a predicate, or a part of a clause, keeps its plain types only.
const MOST_MEMBERS: usize = 24;
const MOST_CLAUSES: usize = 200;
const MOST_PATHS: usize = 12;
const MOST_GOALS: usize = 64;
const MOST_SUBTERMS: usize = 400;
const FREE_ROUNDS: u32 = 4;
const MOST_ROUNDS: u32 = 9;
const RESTRICTION_DEPTH: u32 = 4;

/// The unifications and calls on one way through a body.
type Path<'p> = SmallVec<[&'p Goal; 8]>;

type Arguments = SmallVec<[Item; 6]>;

/// Where the relation of a callee is to be had.
#[derive(Clone, Copy)]
enum Source<'p> {
    Assumed(usize),
    Solved(Option<&'p Relation>),
}

#[derive(Default)]
struct Member {
    /// What recursive calls are taken to give.
    assumed: Option<Relation>,
    identities: Vec<Identity>,
    abandoned: bool,
}

struct Solver<'p> {
    below: &'p Analysis,
    numbering: &'p Numbering,
    solved: &'p [Solved],
    members: Vec<Member>,
    equations: Equations,
}

/// The relation of each predicate of a component whose plain types are `solved`.
pub(crate) fn solve(
    program: &Program,
    below: &Analysis,
    component: &[PredId],
    numbering: &Numbering,
    solved: &[Solved],
) -> Vec<Option<Relation>> {
    let hopeless = |predicate: &Predicate| {
        let too_large = predicate.clauses.len() > MOST_CLAUSES || component.len() > MOST_MEMBERS;
        predicate.open || !(2..=u64::BITS as usize).contains(&predicate.arity) || too_large
    };
    let members = component.iter().map(|&id| Member { abandoned: hopeless(&program[id]), ..Member::default() });
    let mut solver = Solver { below, numbering, solved, members: members.collect(), equations: Equations::default() };
    for round in 0.. {
        let mut grew = false;
        for (at, &id) in component.iter().enumerate().rev() {
            grew |= solver.run(at, &program[id], round);
        }
        let relates = solver.members.iter().any(|member| !member.abandoned && !member.identities.is_empty());
        if !relates && (round > 0 || numbering.is_empty()) {
            return vec![None; component.len()];
        }
        if !grew || numbering.is_empty() {
            break;
        }
    }
    solver.members.into_iter().map(|member| member.assumed.filter(|_| !member.abandoned)?.useful()).collect()
}

impl<'p> Solver<'p> {
    /// Solves the base clauses in round 0 and the recursive ones after it. Tells whether anything grew.
    fn run(&mut self, at: usize, predicate: &'p Predicate, round: u32) -> bool {
        if self.members[at].abandoned {
            return false;
        }
        let mut rows = Vec::new();
        let results = predicate.clauses.iter().zip(&self.solved[at].clauses);
        for (clause, result) in results.filter(|(_, result)| result.recursive == (round > 0)) {
            let Some(plain) = &result.row else { continue };
            if !(result.recursive || links_arguments(clause, |call| self.has_relation(call)))
                || !is_worth_solving(clause)
            {
                rows.push(plain.clone());
                continue;
            }
            for path in paths(&clause.body) {
                rows.extend(self.solve_path(at, clause, &path, plain, result.recursive));
            }
        }
        let member = &mut self.members[at];
        let nothing_to_relate = self.numbering.is_empty() && member.identities.is_empty();
        let grew = !nothing_to_relate && member.grow(&rows, round);
        member.abandoned |= grew && round >= MOST_ROUNDS;
        grew || round == 0
    }

    fn has_relation(&self, call: &Call) -> bool {
        match call.callee {
            Callee::Builtin(signature) => Builtin::of(signature).summary.relation.is_some(),
            Callee::Defined(callee) => self.below.summary(callee).relation.is_some(),
            Callee::Unknown | Callee::Undefined => false,
        }
    }

    /// The patterns of the head, unless the path cannot succeed.
    fn solve_path(&mut self, at: usize, clause: &Clause, path: &[&Goal], plain: &Row, recursive: bool) -> Option<Row> {
        let equations = &mut self.equations;
        equations.reset(clause.variables.len());
        for goal in path {
            if let GoalKind::Unify(left, right) = &goal.kind {
                let (left, right) = (equations.item(left), equations.item(right));
                equations.unify(left, right).then_some(())?;
            }
        }
        let head: Arguments = clause.head.iter().map(|arg| equations.item(arg)).collect();
        equations.set_head(&head);
        // Plain types come first: where they leave a list empty, they empty the parameters that it covers.
        let calls: SmallVec<[_; 8]> = path.iter().map(|goal| self.restrict_call(goal)).collect::<Option<_>>()?;
        for (args, callee) in calls.into_iter().flatten() {
            let relation = match callee {
                Source::Assumed(member) => self.members[member].assumed.as_ref(),
                Source::Solved(relation) => relation,
            };
            if let Some(relation) = relation.filter(|relation| !relation.covers.is_empty()) {
                self.equations.bind(&args, relation);
            }
        }
        let parametric = self.equations.choose_parameters(&head, &mut self.members[at].identities);
        let pattern = |(number, &arg): (usize, &Item)| match parametric >> number & 1 == 1 || recursive {
            true => self.equations.solution(arg),
            false => Some(plain[number]),
        };
        let row: Option<Row> = head.iter().enumerate().map(pattern).collect();
        self.members[at].abandoned |= row.is_none();
        row.filter(|row| !row.contains(&Ty::NONE))
    }

    /// Narrows the arguments of a call to its plain types. `None` if it cannot succeed.
    fn restrict_call(&mut self, goal: &Goal) -> Option<Option<(Arguments, Source<'p>)>> {
        let GoalKind::Call(call) = &goal.kind else { return Some(None) };
        let solved = |summary: &'p Summary| (summary, Source::Solved(summary.relation.as_ref()));
        let (summary, source) = match call.callee {
            Callee::Builtin(signature) => solved(&Builtin::of(signature).summary),
            Callee::Defined(callee) => match self.numbering.get(&callee) {
                Some(&at) if self.members[at].abandoned => solved(&self.solved[at].summary),
                Some(&at) => (&self.solved[at].summary, Source::Assumed(at)),
                None if self.below.is_excused(callee) => return Some(None),
                None => solved(self.below.summary(callee)),
            },
            Callee::Unknown | Callee::Undefined => return Some(None),
        };
        let assumed =
            if let Source::Assumed(at) = source { &self.members[at].assumed.as_ref()?.patterns[..] } else { &[] };
        let equations = &mut self.equations;
        let args: Arguments = call.args.iter().map(|arg| equations.item(arg)).collect();
        for (&arg, ty) in args.iter().zip(summary.arguments.as_ref()?).chain(args.iter().zip(assumed)) {
            (ty.is_parametric() || equations.restrict(arg, *ty, RESTRICTION_DEPTH)).then_some(())?;
        }
        Some(Some((args, source)))
    }
}

impl Member {
    fn grow(&mut self, rows: &[Row], round: u32) -> bool {
        let Some(arity) = rows.first().map(Row::len) else { return false };
        let mut grew = self.assumed.is_none();
        let bottom = || Relation { patterns: Row::from_elem(Ty::NONE, arity), covers: Vec::new() };
        let assumed = self.assumed.get_or_insert_with(bottom);
        assumed.covers = self.identities.iter().map(|identity| identity.covers.clone()).collect();
        for (at, pattern) in assumed.patterns.iter_mut().enumerate() {
            if rows.iter().all(|row| row[at].is_within(*pattern)) {
                continue;
            }
            grew = true;
            let (old, widened) = (*pattern, pattern.widen(Ty::union_all(rows.iter().map(|row| row[at]))));
            *pattern = if round > FREE_ROUNDS { widened.folded() } else { widened };
            if !pattern.is_parametric() {
                *pattern = pattern.limited();
            }
            let keeps_places = old.is_within(*pattern) && rows.iter().all(|row| row[at].is_within(*pattern));
            self.abandoned |= !keeps_places || !pattern.is_small();
        }
        grew
    }
}

/// Whether the clause has variables, and is small enough for its equations to be set up.
fn is_worth_solving(clause: &Clause) -> bool {
    let mut size = 0;
    let mut count = |term: &horntype_syntax::Term| size += term.subterms().take(MOST_SUBTERMS).count();
    if !clause.variables.is_empty() {
        clause.head.iter().for_each(&mut count);
        clause.body.walk(&mut |goal| goal.own_terms(&mut count));
    }
    (1..MOST_SUBTERMS).contains(&size)
}

/// The body in disjunctive normal form. Where that would be too large, a disjunction is left out, which only loses
/// precision.
fn paths(goal: &Goal) -> Vec<Path<'_>> {
    match &goal.kind {
        GoalKind::Fail => Vec::new(),
        GoalKind::Unify(..) | GoalKind::Call(_) => vec![Path::from_slice(&[goal])],
        GoalKind::And(_) | GoalKind::Scoped(_) => conjoin(goal.parts()),
        GoalKind::Or(parts) => deep(|| parts.iter().flat_map(paths).collect()),
        GoalKind::If { parts, .. } => deep(|| [conjoin(&parts[..2]), paths(&parts[2])].concat()),
        GoalKind::Catch { parts, .. } => deep(|| parts.iter().flat_map(paths).collect()),
        _ => vec![Path::new()],
    }
}

fn conjoin(goals: &[Goal]) -> Vec<Path<'_>> {
    let mut all = vec![Path::new()];
    for goal in goals.iter().take(MOST_GOALS) {
        match goal.kind {
            GoalKind::Unify(..) | GoalKind::Call(_) => all.iter_mut().for_each(|path| path.push(goal)),
            GoalKind::True | GoalKind::Cut | GoalKind::Opaque(_) | GoalKind::Not(_) | GoalKind::Detached(_) => {}
            _ => all = extended(all, &deep(|| paths(goal))),
        }
    }
    all
}

/// Each start followed by each way, unless that makes too many.
fn extended<'p>(starts: Vec<Path<'p>>, ways: &[Path<'p>]) -> Vec<Path<'p>> {
    if starts.len() * ways.len() > MOST_PATHS {
        return starts;
    }
    let joined = |start: &Path<'p>, way: &Path<'p>| {
        let mut path = start.clone();
        path.extend_from_slice(way);
        path
    };
    starts.iter().flat_map(|start| ways.iter().map(|way| joined(start, way))).collect()
}
