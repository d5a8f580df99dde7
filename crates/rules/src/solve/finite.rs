//! Constraints over a finite domain, with their disjunctions and partly delayed goals, for the solvers' crate.
//!
//! A variable that stands for a structure of unknowns, such as a sign `s(M, Z, P)`, is first given that structure.

use horntype_solvers::datalog::{self, Clause};
use horntype_solvers::finite::{self, Report, Table, Test, Value, Variable};
use horntype_syntax::{atom, deep};
use rustc_hash::FxHashSet;

use super::kinds::Kind;
use super::pattern::{Leaves, Pattern, instance};
use super::system::Call;
use super::tables::{Meaning, Tables, ground};
use super::{Derived, Refutation, Solving, Verdict};
use crate::machine::cell::Cell;
use crate::machine::log;
use crate::machine::store::Store;
use crate::program::{Delay, indicator};
use crate::{Error, ErrorKind, Solver};

/// How deep the structure of an unknown may be, and how often the constraints are read again after finding more of it.
const MAX_DEPTH: usize = 16;
const MAX_PASSES: usize = 64;
/// The tag of constraints that are no part of a conflict worth showing.
const AUXILIARY: u32 = 0;

/// The structure that all calls of a relation have in one of its arguments.
#[derive(Clone, Default)]
struct Shape(Option<(Cell, Vec<Shape>)>);

/// The solver's form of a system.
pub struct Lowered {
    pub tables: Tables,
    pub goal: Clause,
    pub relations: Vec<Vec<Clause>>,
    /// The goal's variables that some constraint mentions.
    pub variables: Vec<(Cell, Variable)>,
    /// Why "no solution" could be wrong: an entry and what was assumed of it.
    doubt: Option<(Cell, &'static str)>,
}

impl Lowered {
    pub fn values(&self, store: &mut Store) -> Vec<Cell> {
        self.tables.values.iter().map(|value| instance(store, value, &[])).collect()
    }
}

struct Lowering<'a, 'b, 'c> {
    solving: &'a mut Solving<'b, 'c>,
    tables: Tables,
    shapes: Vec<Vec<Shape>>,
    pattern: Pattern,
    arguments: Vec<Variable>,
    soft: Vec<Cell>,
    /// The clause under way, one more than the number of each of its variables by address, and those that are mentioned.
    clause: Clause,
    numbers: Vec<u32>,
    is_mentioned: Vec<bool>,
    mentioned: Vec<(Cell, Variable)>,
    /// Uses of tables over the known values only, and the variables that some table limits to those.
    unbounded: Vec<(Cell, Variable)>,
    bounding: Vec<(u32, usize, Variable)>,
    switch: Option<u32>,
    changed: Option<Cell>,
    doubt: Option<(Cell, &'static str)>,
}

fn tag(entry: Cell) -> u32 {
    entry.address() as u32
}

impl Solving<'_, '_> {
    pub(super) fn solve_finite(&mut self, entries: &[Cell], derived: &[Derived]) -> Result<Verdict, Error> {
        if entries.is_empty() && derived.is_empty() {
            return Ok(Verdict::solved());
        }
        let Lowered { mut tables, goal, relations, variables, doubt } = self.lower(entries, derived)?;
        let Report { values, conflicts, used_sat } = if relations.is_empty() {
            finite::solve(&tables.domain, &goal.constraints, self.on_conflict)?
        } else {
            self.used.insert(Solver::Datalog);
            let budget = self.machine.settings.max_steps.saturating_sub(self.machine.store.steps);
            datalog::solve(&mut tables.domain, &relations, &goal, self.on_conflict, budget)?
        };
        self.used.extend([Solver::Propagation].into_iter().chain(used_sat.then_some(Solver::Sat)));
        if let Some((entry, reason)) = doubt.filter(|_| values.is_none()) {
            return Err(self.unsupported(entry, reason));
        }
        let (store, mut cells) = (&mut self.machine.store, vec![None; tables.domain.values as usize]);
        for ((variable, number), values) in variables.into_iter().zip(values.iter().cycle()) {
            let value = values[number as usize] as usize;
            // A value that has no name stands for anything.
            let make =
                || tables.values.get(value).map(|key| instance(store, key, &[])).unwrap_or_else(|| store.fresh());
            let cell = *cells[value].get_or_insert_with(make);
            store.overwrite(variable.address(), cell);
        }
        let refutation = |tags: Vec<u32>| {
            let mut seen = FxHashSet::from_iter([AUXILIARY]);
            let mut entries: Vec<Cell> = tags
                .into_iter()
                .rev()
                .filter(|&tag| seen.insert(tag))
                .map(|tag| Cell::structure(tag as usize))
                .collect();
            entries.reverse();
            Refutation::of(entries)
        };
        Ok(Verdict {
            is_solved: values.is_some(),
            refutations: conflicts.into_iter().map(refutation).collect(),
            remaining: Vec::new(),
        })
    }

    /// The finite form of a log, which must say all that the log does.
    pub fn lower_for_export(&mut self, entries: &[Cell]) -> Result<Lowered, Error> {
        for entry in self.machine.store.constraints(entries) {
            if matches!(self.kind(entry), Kind::Instance | Kind::Subtyping(_)) {
                return Err(self.unsupported(entry, "is not over a finite domain"));
            }
        }
        let lowered = self.lower(entries, &[])?;
        lowered.doubt.map_or(Ok(()), |(entry, reason)| Err(self.unsupported(entry, reason)))?;
        Ok(lowered)
    }

    fn lower(&mut self, entries: &[Cell], derived: &[Derived]) -> Result<Lowered, Error> {
        let (system, program) = (self.system, self.machine.program);
        let soft = program.declared(atom!("soft")).filter_map(indicator);
        let mut lowering = Lowering {
            soft: soft.map(|(name, arity)| self.machine.store.symbols.functor(name, arity)).collect(),
            tables: self.tables()?,
            shapes: vec![Vec::new(); system.relations.len()],
            solving: self,
            pattern: Pattern::default(),
            arguments: Vec::new(),
            clause: Clause::default(),
            numbers: Vec::new(),
            is_mentioned: Vec::new(),
            mentioned: Vec::new(),
            unbounded: Vec::new(),
            bounding: Vec::new(),
            switch: None,
            changed: None,
            doubt: None,
        };
        lowering.order_values()?;
        let mut passes = 0;
        loop {
            lowering.settle_shapes()?;
            lowering.numbers = vec![0; lowering.solving.machine.store.heap.len()];
            let mut relations = Vec::new();
            for definitions in &system.relations {
                let clauses = definitions.iter().map(|one| lowering.clause(Some(&one.head), &one.entries, &[]));
                relations.push(clauses.collect::<Result<Vec<_>, _>>()?);
            }
            let goal = lowering.clause(None, entries, derived)?;
            match lowering.changed {
                Some(entry) if passes >= MAX_PASSES => {
                    return Err(lowering.solving.unsupported(entry, "has answers of unbounded size"));
                }
                Some(_) => passes += 1,
                None => {
                    let Lowering { solving, mut tables, mentioned, doubt, .. } = lowering;
                    solving.complete(&mut tables)?;
                    return Ok(Lowered { tables, goal, relations, variables: mentioned, doubt });
                }
            }
        }
    }
}

impl Lowering<'_, '_, '_> {
    fn store(&mut self) -> &mut Store {
        &mut self.solving.machine.store
    }

    /// Constants in equations and calls must not come before the values of the delayed predicates.
    fn order_values(&mut self) -> Result<(), Error> {
        let program = self.solving.machine.program;
        for delayed in program.delayed.iter().filter(|delayed| !matches!(delayed.delay, Delay::Partly(_))) {
            let functor = self.store().symbols.functor(delayed.indicator.0, delayed.indicator.1);
            // A missing definition matters only once a constraint needs it.
            if let Err(error) = self.solving.introduce(&mut self.tables, functor)
                && error.kind != ErrorKind::UnknownPredicate
            {
                return Err(error);
            }
        }
        Ok(())
    }

    /// Passes structure between the calls of each relation and its heads, until all agree.
    fn settle_shapes(&mut self) -> Result<(), Error> {
        let system = self.solving.system;
        let mut calls: Vec<(Cell, &Call)> = system.calls.iter().map(|(&entry, call)| (entry, call)).collect();
        calls.sort_unstable_by_key(|&(entry, _)| entry);
        loop {
            self.changed = None;
            for &(entry, call) in &calls {
                self.flatten(entry, call)?;
                system.relations[call.relation].iter().try_for_each(|one| self.flatten(entry, &one.head).map(drop))?;
                self.solving.machine.spend()?;
            }
            if self.changed.is_none() {
                return Ok(());
            }
            calls.reverse();
        }
    }

    /// The leaves of a call's arguments, under its relation's shapes.
    fn flatten(&mut self, entry: Cell, call: &Call) -> Result<Vec<Cell>, Error> {
        let (store, shapes, mut leaves) =
            (&mut self.solving.machine.store, &mut self.shapes[call.relation], Vec::new());
        shapes.resize(call.leaves.len(), Shape::default());
        let mut pending: Vec<_> =
            call.leaves.iter().copied().zip(shapes).map(|(term, shape)| (term, shape, 0)).rev().collect();
        while let Some((term, shape, depth)) = pending.pop() {
            let term = store.deref(term);
            if shape.0.is_none() && term.is_structure() && !store.is_ground(term) {
                shape.0 = Some((store.key(term), vec![Shape::default(); store.arguments(term).len()]));
                self.changed = Some(entry);
            }
            let Some((functor, parts)) = &mut shape.0 else {
                leaves.push(term);
                continue;
            };
            if term.is_variable() {
                let skeleton = store.skeleton(*functor);
                store.overwrite(term.address(), skeleton);
                self.changed = Some(entry);
            }
            let term = store.deref(term);
            if store.key(term) != *functor || depth > MAX_DEPTH {
                let error = self.solving.unsupported(
                    entry,
                    "has an argument whose values differ in structure, which Datalog cannot express",
                );
                return Err(error.help("mark the argument `y` in `partdelay/2` if it is part of the program"));
            }
            pending
                .extend(store.arguments(term).iter().zip(parts).map(|(&part, shape)| (part, shape, depth + 1)).rev());
        }
        Ok(leaves)
    }

    fn clause(&mut self, head: Option<&Call>, entries: &[Cell], derived: &[Derived]) -> Result<Clause, Error> {
        (self.is_mentioned, self.mentioned) = (Vec::new(), Vec::new());
        match head {
            Some(head) => self.clause.head = self.columns(Cell::NIL, head)?,
            None => {
                let wanted = self.solving.machine.store.variables(&self.solving.wanted);
                wanted.into_iter().for_each(|variable| _ = self.number(variable));
                self.clause.constraints.wanted = self.clause.constraints.variables;
            }
        }
        self.entries(entries, None)?;
        derived.iter().try_for_each(|derived| self.constraint(derived.goal, derived.entry, None))?;
        self.check_bounds();
        Ok(std::mem::take(&mut self.clause))
    }

    fn check_bounds(&mut self) {
        let is_listed = |&(table, column, _): &(u32, usize, Variable)| {
            let lists =
                |row: &Vec<Test>| row.iter().any(|test| matches!(test, Test::Is(at, _) if *at as usize == column));
            !self.tables.unbounded.contains(&table) && self.tables.domain.tables[table as usize].rows.iter().all(lists)
        };
        let bounding = std::mem::take(&mut self.bounding);
        let bounded: FxHashSet<Variable> =
            bounding.into_iter().filter(|_| !self.unbounded.is_empty()).filter(is_listed).map(|one| one.2).collect();
        let open = self.unbounded.drain(..).find(|(_, variable)| !bounded.contains(variable));
        let open = open.filter(|_| self.changed.is_none());
        self.doubt = self.doubt.or(open
            .map(|(entry, _)| (entry, "tests a variable whose values nothing lists; `value_order/1` can list them")));
    }

    #[inline]
    fn number(&mut self, variable: Cell) -> Variable {
        if self.numbers.len() <= variable.address() {
            self.numbers.resize(self.solving.machine.store.heap.len(), 0);
        }
        let number = &mut self.numbers[variable.address()];
        if *number == 0 {
            *number = self.clause.constraints.variable() + 1;
        }
        *number - 1
    }

    /// The variable's number. It now gets a value.
    #[inline]
    fn mention(&mut self, variable: Cell) -> Variable {
        let number = self.number(variable);
        if self.is_mentioned.len() <= number as usize {
            self.is_mentioned.resize(2 * number as usize + 8, false);
        }
        if !std::mem::replace(&mut self.is_mentioned[number as usize], true) {
            self.mentioned.push((variable, number));
        }
        number
    }

    fn auxiliary(&mut self, rows: Vec<Vec<Test>>, variables: &[Variable]) {
        let table = self.tables.domain.add(Table { rows, home: Vec::new() });
        self.clause.constraints.add(table, variables, AUXILIARY);
    }

    /// A different variable for each leaf of a call.
    fn columns(&mut self, entry: Cell, call: &Call) -> Result<Vec<Variable>, Error> {
        let mut columns = Vec::new();
        for leaf in self.flatten(entry, call)? {
            let own = leaf.is_variable().then(|| self.mention(leaf));
            let column = own.filter(|own| !columns.contains(own)).unwrap_or_else(|| self.clause.constraints.variable());
            match (own, ground(self.store(), leaf)?) {
                (Some(own), _) if own != column => self.auxiliary(vec![vec![Test::Same(vec![0, 1])]], &[own, column]),
                (_, Some(value)) => {
                    let value = self.tables.value(&value)?;
                    self.auxiliary(vec![vec![Test::Is(0, value)]], &[column]);
                }
                _ => {}
            }
            columns.push(column);
        }
        Ok(columns)
    }

    /// Adds entries that need hold only if `guard` is not 0.
    fn entries(&mut self, entries: &[Cell], guard: Option<Variable>) -> Result<(), Error> {
        let system = self.solving.system;
        for &entry in entries {
            let store = &self.solving.machine.store;
            match (store.key(entry), (!system.calls.is_empty()).then(|| system.calls.get(&entry)).flatten()) {
                (_, Some(call)) => {
                    let arguments = self.columns(entry, call)?;
                    self.clause.calls.push(datalog::Call {
                        relation: call.relation,
                        arguments,
                        guard,
                        tag: tag(entry),
                    });
                }
                (log::GOAL | log::EQUATION, _) => self.constraint(store.content(entry), entry, guard)?,
                (log::EITHER, _) => deep(|| self.disjunction(entry, guard))?,
                _ => {}
            }
        }
        Ok(())
    }

    fn disjunction(&mut self, entry: Cell, guard: Option<Variable>) -> Result<(), Error> {
        let boolean = || Table { rows: vec![vec![Test::Is(0, 0)], vec![Test::Is(0, 1)]], home: vec![0, 1] };
        let switch = *self.switch.get_or_insert_with(|| self.tables.domain.add(boolean()));
        let mut guards = Vec::new();
        for branch in self.store().branches(entry) {
            let own = self.clause.constraints.variable();
            self.clause.constraints.add(switch, &[own], AUXILIARY);
            self.entries(&branch, Some(own))?;
            guards.push(own);
        }
        let count = guards.len() as Value;
        let some = (0..count).map(|column| vec![Test::Not(column, 0)]).chain(guard.map(|_| vec![Test::Is(count, 0)]));
        guards.extend(guard);
        self.auxiliary(some.collect(), &guards);
        Ok(())
    }

    #[inline]
    fn constraint(&mut self, goal: Cell, entry: Cell, guard: Option<Variable>) -> Result<(), Error> {
        let was_bounded = self.tables.unbounded.is_empty();
        let (table, is_trivial) = self.table(goal, entry, guard.is_some())?;
        if was_bounded && !self.tables.unbounded.is_empty() {
            // Only now does it matter which variables the earlier constraints limit.
            self.changed = Some(entry);
        }
        let mentioned = self.mentioned.len();
        self.arguments.clear();
        for column in 0..self.pattern.leaves.len() {
            let variable = self.mention(self.pattern.leaves[column]);
            self.arguments.push(variable);
        }
        if !self.tables.unbounded.is_empty() {
            self.note_bounds(table, entry, guard.is_some());
        }
        // Even a constraint that always holds says which values its variables prefer.
        if is_trivial && self.mentioned.len() == mentioned {
            return Ok(());
        }
        let table = if guard.is_some() { self.tables.guarded(table, self.arguments.len()) } else { table };
        self.arguments.extend(guard);
        self.clause.constraints.add(table, &self.arguments, tag(entry));
        if self.soft.contains(&self.pattern.key[0]) {
            self.clause.constraints.soften_last();
        }
        Ok(())
    }

    fn note_bounds(&mut self, table: u32, entry: Cell, is_guarded: bool) {
        if self.tables.unbounded.contains(&table) {
            self.unbounded.extend(self.arguments.iter().map(|&variable| (entry, variable)));
        } else if !is_guarded {
            self.bounding
                .extend(self.arguments.iter().enumerate().map(|(column, &variable)| (table, column, variable)));
        }
    }

    /// The table of a goal, whose variables are left in `pattern`, and whether it always holds.
    #[inline]
    fn table(&mut self, goal: Cell, entry: Cell, is_guarded: bool) -> Result<(u32, bool), Error> {
        for _ in 0..MAX_PASSES * MAX_DEPTH {
            self.solving.machine.spend()?;
            self.pattern.clear();
            self.pattern.append(&self.solving.machine.store, goal, Leaves::Variables)?;
            let meaning = self.solving.meaning(&mut self.tables, &self.pattern);
            match meaning.map_err(|error| error.at(self.solving.premise(entry)))? {
                Meaning::Table { table, is_trivial } => return Ok((table, is_trivial)),
                Meaning::Opens { column, functor, is_lossy } => {
                    let (variable, skeleton) = (self.pattern.leaves[column], self.store().skeleton(functor));
                    self.store().overwrite(variable.address(), skeleton);
                    self.changed = Some(entry);
                    if (is_lossy || is_guarded) && self.solving.system.relations.is_empty() {
                        self.doubt = Some((entry, "has answers that differ in structure"));
                    }
                }
                Meaning::Infinite => break,
            }
        }
        Err(self
            .solving
            .unsupported(entry, "has infinitely many answers, and is neither an equation nor structural subtyping"))
    }
}
