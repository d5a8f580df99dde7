//! What a delayed goal means over a finite domain: the table of its answers, found by running its definition.

use std::rc::Rc;

use horntype_solvers::finite::{Domain, MAX_VALUES, Table, Test, Value};
use horntype_syntax::atom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Solving;
use super::kinds::Kind;
use super::pattern::{Leaves, Pattern, instance, unknowns};
use super::system::constants_of;
use crate::machine::cell::Cell;
use crate::machine::convert::Import;
use crate::machine::store::Store;
use crate::machine::{Machine, mode};
use crate::{Error, ErrorKind};

/// A goal with more answers, or one that takes more steps to list them, is not finite.
const MAX_ROWS: usize = 100_000;
const LISTING_STEPS: u64 = 5_000_000;
/// The steps for listing a whole predicate, which is only done to learn its values.
const SURVEY_STEPS: u64 = 300_000;

/// A ground term, as the key of its pattern.
type Ground = Vec<Cell>;

/// What an answer says of one variable.
enum Entry {
    Value(Ground),
    /// It is unbound, and the same as the variable in this column, which may be its own.
    Like(u32),
}

enum Listing {
    Rows(Vec<Vec<Entry>>),
    /// In some answers this column is a structure with variables, and no answer has another functor there.
    Opens {
        column: usize,
        functor: Cell,
        is_lossy: bool,
    },
    /// The definition tests its arguments, so it can only be asked about given values.
    Tests,
    Infinite,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Table { table: u32, is_trivial: bool },
    Opens { column: usize, functor: Cell, is_lossy: bool },
    Infinite,
}

#[derive(Default)]
pub struct Tables {
    pub domain: Domain,
    /// In their order.
    pub values: Vec<Ground>,
    numbers: FxHashMap<Ground, Value>,
    meanings: FxHashMap<Vec<Cell>, Meaning>,
    homes: FxHashMap<Cell, Vec<Value>>,
    /// The tables that must wait until all values are known, with their patterns and numbers of columns.
    waiting: Vec<(u32, Vec<Cell>, usize)>,
    /// The tables that are the same with a guard in a last column.
    guarded: FxHashMap<u32, (u32, u32)>,
    /// Some table was listed over the known values only, though nothing says that there are no others.
    pub unbounded: FxHashSet<u32>,
}

pub fn ground(store: &mut Store, term: Cell) -> Result<Option<Ground>, Error> {
    let mut pattern = Pattern::default();
    pattern.append(store, term, Leaves::Value)?;
    store.steps += pattern.key.len() as u64;
    Ok(pattern.leaves.is_empty().then_some(pattern.key))
}

fn list(machine: &mut Machine, goal: Cell, columns: &[Cell], steps: u64) -> Result<Listing, Error> {
    let (mut rows, mut opened, mut is_infinite) = (Vec::new(), None, false);
    // For each column, the functors that it has had, and whether it was ever unbound.
    let mut seen: Vec<(Option<Cell>, bool, bool)> = vec![(None, false, false); columns.len()];
    let limit = machine.narrow_limit(steps);
    let result = machine.each_answer(goal, mode::DIRECT, |machine| {
        let (store, mut row, mut firsts) = (&mut machine.store, Vec::new(), FxHashMap::default());
        for (column, (&cell, (functor, is_mixed, was_unbound))) in columns.iter().zip(&mut seen).enumerate() {
            let cell = store.deref(cell);
            if cell.is_variable() {
                *was_unbound = true;
                row.push(Entry::Like(*firsts.entry(cell).or_insert(column as u32)));
                continue;
            }
            *is_mixed |= *functor.get_or_insert(store.key(cell)) != store.key(cell);
            match ground(store, cell)? {
                Some(value) => row.push(Entry::Value(value)),
                None => _ = opened.get_or_insert(column),
            }
        }
        rows.push(row);
        machine.store.steps += columns.len() as u64;
        is_infinite = rows.len() > MAX_ROWS || opened.is_some_and(|column| seen[column].1);
        Ok(!is_infinite)
    });
    machine.settings.max_steps = limit;
    Ok(match (result, opened) {
        (Err(error), _) if error.kind == ErrorKind::UnknownPredicate || machine.store.steps > limit => {
            return Err(error);
        }
        (Err(error), _) if error.kind == ErrorKind::Limit => Listing::Infinite,
        (Err(_), _) => Listing::Tests,
        _ if is_infinite => Listing::Infinite,
        (_, Some(column)) => {
            Listing::Opens { column, functor: seen[column].0.unwrap_or(Cell::NIL), is_lossy: seen[column].2 }
        }
        (_, None) => Listing::Rows(rows),
    })
}

impl Tables {
    pub fn value(&mut self, value: &Ground) -> Result<Value, Error> {
        if let Some(&number) = self.numbers.get(value) {
            return Ok(number);
        }
        if self.values.len() == MAX_VALUES {
            return Err(Error::new(ErrorKind::Unsupported, "the constraints have more than 8,192 different values"));
        }
        self.values.push(value.clone());
        Ok(*self.numbers.entry(value.clone()).or_insert(self.values.len() as Value - 1))
    }

    /// The table that holds when `table` does, or when a further column after its `columns` is 0.
    pub fn guarded(&mut self, table: u32, columns: usize) -> u32 {
        self.guarded.entry(table).or_insert_with(|| (self.domain.add(Table::default()), columns as u32)).0
    }

    fn rows(&mut self, rows: Vec<Vec<Entry>>) -> Result<Vec<Vec<Test>>, Error> {
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        for row in rows {
            let (mut tests, mut groups) = (Vec::new(), vec![Vec::new(); row.len()]);
            for (entry, column) in row.iter().zip(0..) {
                match entry {
                    Entry::Value(value) => tests.push(Test::Is(column, self.value(value)?)),
                    Entry::Like(first) => groups[*first as usize].push(column),
                }
            }
            tests.extend(groups.into_iter().filter(|group| group.len() > 1).map(Test::Same));
            if tests.is_empty() {
                return Ok(vec![tests]);
            }
            all.extend(seen.insert(tests.clone()).then_some(tests));
        }
        Ok(all)
    }
}

impl Solving<'_, '_> {
    /// Tables whose first values are those of `value_order/1`.
    pub(super) fn tables(&mut self) -> Result<Tables, Error> {
        let (mut tables, store) = (Tables::default(), &mut self.machine.store);
        for value in self.machine.program.declared(atom!("value_order")).flat_map(|order| order.list_prefix().0) {
            let value = store.import(value, &mut Vec::new(), Import::Temporary);
            ground(store, value)?.map(|value| tables.value(&value)).transpose()?;
        }
        Ok(tables)
    }

    /// The answers of a goal. A subtyping relation is asked only about atomic types.
    fn listing(&mut self, key: &[Cell], columns: usize, steps: u64) -> Result<Listing, Error> {
        let (kind, store) = (self.kind_of(key[0]), &mut self.machine.store);
        let columns = unknowns(store, columns);
        let mut goal = instance(store, key, &columns);
        if let Kind::Subtyping(relation) = kind
            && self.system.relations.is_empty()
        {
            let same = store.fresh();
            let pairs = relation.base.pairs.iter().copied().chain(relation.base.is_reflexive.then_some((same, same)));
            let facts: Vec<Cell> = pairs.map(|(a, b)| store.build(relation.functor, &[a, b])).collect();
            let facts = store.list(&facts);
            goal = store.compound("$element", &[goal, facts]);
        }
        list(self.machine, goal, &columns, steps)
    }

    /// The values that a predicate is about, in the order of their first appearance in its definition.
    fn home(&mut self, functor: Cell) -> Result<Rc<Vec<Ground>>, Error> {
        if let Some(home) = self.homes.get(&functor) {
            return Ok(Rc::clone(home));
        }
        let store = &mut self.machine.store;
        let called = (store.symbols.name(functor), store.symbols.arity(functor));
        let constants = constants_of(self.machine.program, store, called);
        let general: Vec<Cell> = [functor].into_iter().chain((0..called.1).map(Cell::variable)).collect();
        let home = match self.listing(&general, called.1, SURVEY_STEPS)? {
            Listing::Rows(rows) => {
                let (ranks, mut seen): (FxHashMap<Cell, usize>, _) =
                    (constants.into_iter().zip(0..).collect(), FxHashSet::default());
                let values = rows
                    .into_iter()
                    .flatten()
                    .filter_map(|entry| if let Entry::Value(value) = entry { Some(value) } else { None });
                let mut values: Vec<Ground> = values.filter(|value| seen.insert(value.clone())).collect();
                // Values that are computed or compound keep the order of the answers.
                if values.iter().all(|value| value.len() == 1 && ranks.contains_key(&value[0])) {
                    values.sort_by_key(|value| ranks[&value[0]]);
                }
                values
            }
            _ => constants.into_iter().map(|constant| vec![constant]).collect(),
        };
        Ok(Rc::clone(self.homes.entry(functor).or_insert(Rc::new(home))))
    }

    #[inline]
    pub(super) fn meaning(&mut self, tables: &mut Tables, pattern: &Pattern) -> Result<Meaning, Error> {
        match tables.meanings.get(&pattern.key) {
            Some(&known) => Ok(known),
            None => {
                let meaning = self.tabulate(tables, &pattern.key, pattern.leaves.len())?;
                Ok(*tables.meanings.entry(pattern.key.clone()).or_insert(meaning))
            }
        }
    }

    /// Gives a predicate's values their numbers, which are their order.
    pub(super) fn introduce(&mut self, tables: &mut Tables, functor: Cell) -> Result<Vec<Value>, Error> {
        if !tables.homes.contains_key(&functor) {
            let mut home =
                self.home(functor)?.iter().map(|value| tables.value(value)).collect::<Result<Vec<_>, _>>()?;
            home.sort_unstable();
            tables.homes.insert(functor, home);
        }
        Ok(tables.homes[&functor].clone())
    }

    fn tabulate(&mut self, tables: &mut Tables, key: &[Cell], columns: usize) -> Result<Meaning, Error> {
        let mut home = self.introduce(tables, key[0])?;
        let has_order = self.machine.program.declared(atom!("value_order")).next().is_some();
        if has_order {
            home.clear();
        }
        Ok(match self.listing(key, columns, LISTING_STEPS)? {
            Listing::Rows(rows) => {
                let rows = tables.rows(rows)?;
                let is_trivial = rows.iter().any(Vec::is_empty);
                Meaning::Table { table: tables.domain.add(Table { rows, home }), is_trivial }
            }
            Listing::Tests => {
                let symbols = &self.machine.store.symbols;
                let constants =
                    key[1..].iter().filter(|cell| cell.is_atomic() && (!cell.is_atom() || symbols.arity(**cell) == 0));
                constants
                    .filter(|&&cell| cell != Cell::NIL)
                    .try_for_each(|&constant| tables.value(&vec![constant]).map(drop))?;
                let table = tables.domain.add(Table { rows: Vec::new(), home });
                tables.waiting.push((table, key.to_vec(), columns));
                tables.unbounded.extend((!has_order && columns > 0).then_some(table));
                Meaning::Table { table, is_trivial: false }
            }
            Listing::Opens { column, functor, is_lossy } => Meaning::Opens { column, functor, is_lossy },
            Listing::Infinite => Meaning::Infinite,
        })
    }

    /// Fills in the tables that had to wait for all values.
    pub(super) fn complete(&mut self, tables: &mut Tables) -> Result<(), Error> {
        let count = tables.values.len();
        for (table, key, columns) in std::mem::take(&mut tables.waiting) {
            let Some(tuples) = count.checked_pow(columns as u32).filter(|&tuples| tuples <= MAX_ROWS) else {
                let name = self.machine.store.symbols.name(key[0]);
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    format!("`{name}` tests its arguments, which have too many values to try"),
                ));
            };
            let values: Vec<Cell> =
                tables.values.iter().map(|value| instance(&mut self.machine.store, value, &[])).collect();
            for tuple in 0..tuples {
                let digits = (0..columns as u32).map(|column| tuple / count.pow(column) % count);
                let goal = instance(
                    &mut self.machine.store,
                    &key,
                    &digits.clone().map(|digit| values[digit]).collect::<Vec<_>>(),
                );
                let mut holds = false;
                let tried = self.machine.each_answer(goal, mode::DIRECT, |_| Ok(std::mem::replace(&mut holds, true)));
                // A value of another sort makes a test raise an error: it is no answer.
                tried.or_else(
                    |error| if error.kind == ErrorKind::Exception && columns > 0 { Ok(()) } else { Err(error) },
                )?;
                let row = || digits.zip(0..).map(|(digit, column)| Test::Is(column, digit as Value)).collect();
                tables.domain.tables[table as usize].rows.extend(holds.then(row));
            }
        }
        for (&table, &(guarded, columns)) in &tables.guarded {
            tables.domain.tables[guarded as usize] = tables.domain.tables[table as usize].guarded(columns);
        }
        // Guards need two values, even if the domain has fewer.
        tables.domain.values = count.max(2) as u32;
        Ok(())
    }
}
