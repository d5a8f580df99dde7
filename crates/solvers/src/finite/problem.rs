//! Constraints over a finite, ordered domain, each given by a table.

/// A member of the domain. Smaller is better.
pub type Value = u32;
pub type Variable = u32;

/// The largest domain.
pub const MAX_VALUES: usize = 8192;

/// What a row asks of some columns. No two tests of a row share a column.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Is(u32, Value),
    Not(u32, Value),
    Same(Vec<u32>),
}

/// A relation: the tuples that pass every test of some row.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub rows: Vec<Vec<Test>>,
    /// The values, ascending, that this relation is about. A variable takes others only when it must.
    pub home: Vec<Value>,
}

impl Table {
    pub fn holds(&self, value: impl Fn(u32) -> Value) -> bool {
        self.rows.iter().any(|row| {
            row.iter().all(|test| match test {
                Test::Is(column, wanted) => value(*column) == *wanted,
                Test::Not(column, unwanted) => value(*column) != *unwanted,
                Test::Same(columns) => columns.iter().all(|&column| value(column) == value(columns[0])),
            })
        })
    }

    /// This relation with a further `column`, whose value 0 switches it off.
    pub fn guarded(&self, column: u32) -> Self {
        let mut table = self.clone();
        table.rows.push(vec![Test::Is(column, 0)]);
        table
    }
}

/// The tables that problems refer to, and the size of their domain.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    pub values: u32,
    pub tables: Vec<Table>,
}

impl Domain {
    pub fn add(&mut self, table: Table) -> u32 {
        self.tables.push(table);
        self.tables.len() as u32 - 1
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint {
    pub table: u32,
    pub tag: u32,
    start: u32,
    end: u32,
}

/// A conjunction of constraints. Of two solutions the lesser is the one that is smaller at the first variable.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub variables: u32,
    /// How many of the first variables must be least. Any solution will do for the others.
    pub wanted: u32,
    pub(crate) constraints: Vec<Constraint>,
    /// Ascending indices of the constraints to give up first.
    pub(crate) soft: Vec<u32>,
    arguments: Vec<Variable>,
}

impl Problem {
    pub fn variable(&mut self) -> Variable {
        self.variables += 1;
        self.variables - 1
    }

    /// Adds a constraint, which conflicts will name by `tag`.
    #[inline]
    pub fn add(&mut self, table: u32, arguments: &[Variable], tag: u32) {
        let start = self.arguments.len() as u32;
        self.arguments.extend(arguments.iter().copied());
        self.constraints.push(Constraint { table, tag, start, end: self.arguments.len() as u32 });
    }

    /// Marks the newest constraint as one to give up first when solving goes on past a conflict.
    pub fn soften_last(&mut self) {
        self.soft.extend(self.constraints.len().checked_sub(1).map(|last| last as u32));
    }

    #[inline]
    pub(crate) fn arguments(&self, constraint: u32) -> &[Variable] {
        let Constraint { start, end, .. } = self.constraints[constraint as usize];
        &self.arguments[start as usize..end as usize]
    }

    pub(crate) fn is_soft(&self, constraint: u32) -> bool {
        self.soft.binary_search(&constraint).is_ok()
    }

    /// The problem of just these constraints, each tagged with its index here.
    pub(crate) fn subset(&self, constraints: &[u32]) -> Self {
        let mut renamed = rustc_hash::FxHashMap::default();
        let (mut subset, mut arguments) = (Self::default(), Vec::new());
        for &constraint in constraints {
            arguments.clear();
            for &variable in self.arguments(constraint) {
                arguments.push(*renamed.entry(variable).or_insert_with(|| subset.variable()));
            }
            subset.add(self.constraints[constraint as usize].table, &arguments, constraint);
        }
        subset
    }
}
