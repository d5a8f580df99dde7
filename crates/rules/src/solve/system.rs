//! The residual of one answer, with the residual program of its partly delayed goals.
//!
//! A partly delayed predicate is evaluated once for each pattern of call, and is known before its body is evaluated, so
//! recursion ends. The pattern keeps the removed arguments and the names in the others, and forgets the unknowns.

use horntype_syntax::{Atom, TermKind, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::{Leaves, Pattern, instance, unknowns};
use crate::Error;
use crate::machine::cell::Cell;
use crate::machine::store::{Record, Store};
use crate::machine::{Machine, mode};
use crate::program::{Delay, Indicator, Program, indicator};

#[derive(Default)]
pub struct System {
    /// The answer's log.
    pub entries: Vec<Cell>,
    /// The clauses of each relation.
    pub relations: Vec<Vec<Definition>>,
    /// What each entry for a partly delayed goal calls.
    pub calls: FxHashMap<Cell, Call>,
    /// The calls that a derivation has proved before.
    pub repeated: FxHashSet<Cell>,
}

#[derive(Clone)]
pub struct Call {
    pub relation: usize,
    /// The goal without its removed arguments.
    pub goal: Cell,
    pub leaves: Vec<Cell>,
}

pub struct Definition {
    pub head: Call,
    pub entries: Vec<Cell>,
}

/// The constants that the definition of a predicate mentions, in order, including those of the predicates that it calls.
pub fn constants_of(program: &Program, store: &mut Store, called: Indicator) -> Vec<Cell> {
    let Some(start) = program.resolve(called, false) else { return Vec::new() };
    let predicates = [start].into_iter().chain(program.reachable(start)).map(|number| &program.predicates[number]);
    let clauses = predicates.filter(|predicate| !predicate.is_library).flat_map(|predicate| &predicate.clauses);
    let goals = clauses.flat_map(|clause| [&clause.head].into_iter().chain(clause.body.goals()));
    let parts = goals.flat_map(|goal| goal.subterms().skip(1));
    let constants = parts.filter(|part| part.children().is_empty() && !matches!(part.kind, TermKind::Nil));
    let mut seen = FxHashSet::default();
    constants.filter_map(|constant| store.symbols.key_of(constant)).filter(|&constant| seen.insert(constant)).collect()
}

struct Unfolder<'a, 'b> {
    machine: &'a mut Machine<'b>,
    system: System,
    /// Constants that a solver chooses among, and so are no reason for another relation.
    values: Vec<Cell>,
    relations: FxHashMap<Vec<Cell>, usize>,
    /// The name for each predicate and its removed arguments.
    names: FxHashMap<Vec<Cell>, Atom>,
    versions: FxHashMap<Atom, usize>,
    pending: Vec<Cell>,
}

impl System {
    /// The system of the answer that the machine holds.
    pub fn of(machine: &mut Machine) -> Result<Self, Error> {
        let (program, entries) = (machine.program, machine.store.entries(machine.log()));
        let (partly, wholly): (Vec<_>, Vec<_>) =
            program.delayed.iter().partition(|one| matches!(one.delay, Delay::Partly(_)));
        if partly.is_empty() {
            return Ok(Self { entries, ..Self::default() });
        }
        let mut values: Vec<Cell> =
            wholly.iter().flat_map(|one| constants_of(program, &mut machine.store, one.indicator)).collect();
        let declared = program.declared(atom!("value_order")).flat_map(|order| order.list_prefix().0);
        values.extend(
            declared
                .filter(|value| indicator(value).is_none_or(|(_, arity)| arity == 0))
                .filter_map(|value| machine.store.symbols.key_of(value)),
        );
        let mut unfolder = Unfolder {
            pending: machine.store.constraints(&entries),
            system: Self { entries, ..Self::default() },
            relations: FxHashMap::default(),
            names: FxHashMap::default(),
            versions: FxHashMap::default(),
            machine,
            values,
        };
        let mut next = 0;
        while let Some(&entry) = unfolder.pending.get(next) {
            unfolder.unfold(entry)?;
            next += 1;
        }
        Ok(unfolder.system)
    }

    /// The goals and equations of the answer and of all clauses.
    pub fn constraints(&self, store: &Store) -> Vec<Cell> {
        let mut all = store.constraints(&self.entries);
        all.extend(self.relations.iter().flatten().flat_map(|clause| store.constraints(&clause.entries)));
        all
    }
}

impl Unfolder<'_, '_> {
    fn unfold(&mut self, entry: Cell) -> Result<(), Error> {
        let (program, store) = (self.machine.program, &mut self.machine.store);
        let goal = store.content(entry);
        let delayed =
            store.indicator(goal).and_then(|called| program.delay_of(called)).map(|index| &program.delayed[index]);
        let Some((delayed, Delay::Partly(removed))) = delayed.map(|delayed| (delayed, &delayed.delay)) else {
            return Ok(());
        };

        // The key is that of `'$call'(Removed..., Kept...)`, so the removed arguments' variables are its first leaves.
        let (arguments, mut pattern) = (store.arguments(goal).to_vec(), Pattern::default());
        let mut order: Vec<usize> = (0..arguments.len()).collect();
        order.sort_by_key(|&at| !removed[at]);
        let (dropped, kept) = order.split_at(removed.iter().filter(|&&is_removed| is_removed).count());
        pattern.key.push(store.key(goal));
        dropped.iter().try_for_each(|&at| pattern.append(store, arguments[at], Leaves::Variables))?;
        let globals = pattern.leaves.len();
        let name = *self.names.entry(pattern.key.clone()).or_insert_with(|| {
            let version = self.versions.entry(delayed.indicator.0).or_default();
            *version += 1;
            if *version == 1 { delayed.indicator.0 } else { Atom::new(&format!("{}#{version}", delayed.indicator.0)) }
        });
        kept.iter().try_for_each(|&at| pattern.append(store, arguments[at], Leaves::Occurrences(&self.values)))?;
        store.steps += pattern.key.len() as u64;

        let functor = store.symbols.functor(name, kept.len() + globals);
        let trimmed = |store: &mut Store, arguments: &[Cell], leaves: &[Cell]| {
            let shown: Vec<Cell> =
                kept.iter().map(|&at| arguments[at]).chain(leaves[..globals].iter().copied()).collect();
            store.build(functor, &shown)
        };
        let count = self.relations.len();
        let relation = *self.relations.entry(pattern.key.clone()).or_insert(count);
        let call = Call { relation, goal: trimmed(store, &arguments, &pattern.leaves), leaves: pattern.leaves.clone() };
        self.system.calls.insert(entry, call);
        if relation == count {
            let (leaves, mut general) = (unknowns(store, pattern.leaves.len()), arguments);
            let reordered = instance(store, &pattern.key, &leaves);
            order.iter().zip(store.arguments(reordered)).for_each(|(&at, &argument)| general[at] = argument);
            let (head, goal) = (trimmed(store, &general, &leaves), store.build(store.key(goal), &general));
            self.define(relation, goal, head, &leaves)?;
        }
        Ok(())
    }

    fn define(&mut self, relation: usize, goal: Cell, head: Cell, leaves: &[Cell]) -> Result<(), Error> {
        let (body, mut answers) = (self.machine.store.compound("$direct", &[goal]), Vec::<Record>::new());
        self.machine.each_answer(body, mode::DELAYING, |machine| {
            let roots: Vec<Cell> = [head, machine.log()].into_iter().chain(leaves.iter().copied()).collect();
            answers.push(machine.store.record(&roots));
            Ok(true)
        })?;
        let mut clauses = Vec::new();
        for answer in answers {
            let store = &mut self.machine.store;
            let start = store.restore(&answer);
            let head =
                Call { relation, goal: store.heap[start], leaves: store.heap[start + 2..][..leaves.len()].to_vec() };
            let entries = store.entries(store.heap[start + 1]);
            self.pending.extend(store.constraints(&entries));
            clauses.push(Definition { head, entries });
            self.machine.spend()?;
        }
        self.system.relations.push(clauses);
        Ok(())
    }
}
