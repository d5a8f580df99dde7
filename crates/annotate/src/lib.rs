//! The types of a clause's variables at every program point, for one kind of call (Lu).
//!
//! Whenever a run of the entry goal gets to a point, the values there satisfy one of the point's typings. Types are
//! written with the user's declared names. Nothing here prints.

mod body;
mod builtins;
mod equations;
mod fixpoint;
mod json;
mod listing;
mod points;
mod propagate;
mod types;
mod typings;

use std::time::{Duration, Instant};

use horntype_program::{FileId, Origin, PredId, Program};
use horntype_signatures::{Declared, NotationError};
use horntype_syntax::{Atom, Span, Term, TermKind, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use fixpoint::Analysis;
use points::Gathered;
use types::{Type, Types};
use typings::{Domain, State, Typing};

/// A union is shown as separate typings while a point gets no more than this many.
const MOST_SHOWN_APART: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// One typing a point, and no `or` or `and`.
    pub simple: bool,
    /// Past this many at a point, the closest typings are merged.
    pub most_typings: usize,
    /// How much deeper than at first the types of a clause may get.
    pub extra_depth: usize,
    /// Remember the answers of emptiness checks.
    pub tabling: bool,
    /// Also run the simple analysis, for [`Statistics::sharper_points`].
    pub compare: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { simple: false, most_typings: 8, extra_depth: 2, tabling: true, compare: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Before a goal.
    Goal,
    /// Before a goal that is an argument of another, as in `findall/3`.
    InnerGoal,
    /// After a clause.
    Exit,
}

#[derive(Clone, Debug)]
pub struct Point {
    pub file: FileId,
    pub predicate: PredId,
    pub place: Place,
    /// Of the goal or the clause.
    pub span: Span,
    /// Each has the variables whose type is not `any`. There is none if no run gets here.
    pub typings: Vec<Vec<(Atom, String)>>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    pub checks: usize,
    pub distinct_checks: usize,
    pub time: Duration,
    /// The part of `time` that emptiness checks took.
    pub check_time: Duration,
    /// The points at which the simple analysis says less.
    pub sharper_points: Option<usize>,
}

#[non_exhaustive]
pub struct Annotation<'a> {
    program: &'a Program,
    predicate: PredId,
    /// The type of each argument of the entry goal.
    pub entry: Vec<String>,
    /// When the entry goal succeeds, its arguments have the types of one of these.
    pub exit: Vec<Vec<String>>,
    /// File by file and clause by clause.
    pub points: Vec<Point>,
    /// Some calls were not followed with their types.
    pub is_out_of_budget: bool,
    /// Some goal is only known at run time.
    pub calls_unknown_goals: bool,
    pub statistics: Statistics,
}

/// The result of one analysis, before it is put into words.
struct Solution {
    entry: Vec<Type>,
    exit: State,
    points: Vec<Gathered>,
    is_out_of_budget: bool,
    calls_unknown_goals: bool,
}

/// Analyses the calls of `predicate` whose arguments have the types that `entry` names.
pub fn annotate<'a>(
    program: &'a Program,
    declared: &Declared,
    predicate: PredId,
    entry: &[Term],
    options: Options,
) -> Result<Annotation<'a>, NotationError> {
    let start = Instant::now();
    let is_closure = |origin| matches!(origin, Origin::Lambda | Origin::Specialised { of: None });
    let closures: FxHashSet<Atom> =
        program.predicates.iter().filter(|it| is_closure(it.origin)).map(|it| it.name).collect();
    let variables: Vec<Term> = (0..).zip(entry).map(|(at, it)| Term::new(it.span, TermKind::Var(VarId(at)))).collect();
    let mut domain = Domain { types: Types::new(declared, entry, closures.clone()), most_typings: 1, steps: 0 };
    domain.types.table.is_off = !options.tabling;
    let task = Task { program, predicate, entry, variables: &variables, closures };
    let solution = task.solve(&mut domain, options)?;
    let mut annotation = task.word(&mut domain, &solution, program, options);
    let table = &domain.types.table;
    annotation.statistics = Statistics {
        checks: table.checks,
        distinct_checks: table.distinct_checks(),
        time: start.elapsed(),
        check_time: table.time,
        sharper_points: None,
    };
    if options.compare {
        let simple = task.solve(&mut domain, Options { simple: true, ..options })?;
        annotation.statistics.sharper_points = Some(sharper_points(&mut domain, &solution.points, &simple.points));
    }
    Ok(annotation)
}

struct Task<'a> {
    program: &'a Program,
    predicate: PredId,
    entry: &'a [Term],
    /// One for each argument.
    variables: &'a [Term],
    closures: FxHashSet<Atom>,
}

impl<'a> Task<'a> {
    fn solve(&self, domain: &mut Domain<'a>, options: Options) -> Result<Solution, NotationError> {
        domain.types.set_simple(options.simple);
        (domain.most_typings, domain.steps) = (if options.simple { 1 } else { options.most_typings.max(1) }, 0);
        let entry: Vec<Type> = self.entry.iter().map(|term| domain.types.read(term)).collect::<Result<_, _>>()?;
        let state = domain.down_each(&entry, self.variables, vec![Typing::default()]);
        let mut analysis = Analysis::new(self.program, domain, &self.closures, options.extra_depth);
        let (exit, run) = analysis.solve(self.predicate, self.variables, &state);
        let (is_out_of_budget, calls_unknown_goals) = (analysis.is_out_of_budget(), analysis.calls_unknown_goals);
        Ok(Solution { entry, exit, points: analysis.points(&run), is_out_of_budget, calls_unknown_goals })
    }

    fn word<'p>(
        &self,
        domain: &mut Domain,
        found: &Solution,
        program: &'p Program,
        options: Options,
    ) -> Annotation<'p> {
        let mut texts: FxHashMap<Type, String> = FxHashMap::default();
        let mut show = |domain: &mut Domain, ty| {
            let text = || {
                let shown = domain.types.without_carriers(ty);
                domain.types.show(shown)
            };
            texts.entry(ty).or_insert_with(text).clone()
        };
        let mut points = Vec::with_capacity(found.points.len());
        for &Gathered { clause: (predicate, number), place, span, ref state } in &found.points {
            let clause = &program[predicate].clauses[number];
            let mut typings: Vec<Vec<_>> = Vec::new();
            for typing in apart(domain, state, MOST_SHOWN_APART) {
                let named = typing.entries().iter().filter_map(|&(at, ty)| Some((clause.variables[at as usize]?, ty)));
                typings.push(named.map(|(name, ty)| (name, show(domain, ty))).collect());
            }
            typings.sort();
            points.extend(clause.file.map(|file| Point { file, predicate, place, span, typings }));
        }
        let places = 0..self.variables.len() as u32;
        let exit = apart(domain, &found.exit, options.most_typings);
        let mut exit: Vec<Vec<_>> =
            exit.iter().map(|it| places.clone().map(|at| show(domain, it.get(at))).collect()).collect();
        exit.sort();
        Annotation {
            program,
            predicate: self.predicate,
            entry: found.entry.iter().map(|&ty| show(domain, ty)).collect(),
            exit,
            points,
            is_out_of_budget: found.is_out_of_budget,
            calls_unknown_goals: found.calls_unknown_goals,
            statistics: Statistics::default(),
        }
    }
}

/// The state with a typing for each alternative of each variable, if those are few.
fn apart(domain: &mut Domain, state: &[Typing], most: usize) -> State {
    let mut cases = State::new();
    for typing in state {
        cases.extend(domain.split(typing.clone(), typing.entries().iter().map(|entry| entry.0), most * most));
    }
    if cases.len() > most {
        cases = state.to_vec();
    }
    domain.drop_redundant(&mut cases);
    cases
}

/// How many points allow fewer substitutions in `full` than in `simple`.
fn sharper_points(domain: &mut Domain, full: &[Gathered], simple: &[Gathered]) -> usize {
    let simple: FxHashMap<_, _> = simple.iter().map(|point| ((point.clause, point.span), &point.state)).collect();
    let is_sharper = |point: &&Gathered| {
        simple.get(&(point.clause, point.span)).is_some_and(|wide| {
            point.state.iter().all(|it| domain.covers(wide, it))
                && !wide.iter().all(|it| domain.covers(&point.state, it))
        })
    };
    full.iter().filter(is_sharper).count()
}
