//! Finite-domain constraints as propositional clauses.

use rustc_hash::FxHashMap;

use super::problem::{Domain, Problem, Table, Test, Value, Variable};

/// Up to this many tuples, a constraint becomes one clause for each tuple that it forbids.
const MAX_ENUMERATED: usize = 32;
const MAX_PAIRWISE: usize = 6;

/// A literal as DIMACS writes it.
pub type Literal = i32;

/// Literal 1 is true in every model.
const TRUE: Literal = 1;

#[derive(Debug)]
pub struct Cnf {
    pub variables: i32,
    pub clauses: Vec<Vec<Literal>>,
    /// For each variable its values, best first, each with the literal that says the variable has it.
    pub(super) meanings: FxHashMap<Variable, Vec<(Value, Literal)>>,
}

impl Cnf {
    pub(super) fn new() -> Self {
        Self { variables: 1, clauses: vec![vec![TRUE]], meanings: FxHashMap::default() }
    }

    /// The whole problem, with nothing propagated.
    pub fn of(domain: &Domain, problem: &Problem) -> Self {
        let mut cnf = Self::new();
        let values: Vec<Value> = (0..domain.values).collect();
        (0..problem.variables).for_each(|variable| cnf.declare(variable, &values));
        for (index, constraint) in problem.constraints.iter().enumerate() {
            cnf.add(&domain.tables[constraint.table as usize], problem.arguments(index as u32), None);
        }
        cnf
    }

    /// The literal that holds when `variable` has `value`.
    pub fn literal(&self, variable: Variable, value: Value) -> Literal {
        let found = self.meanings.get(&variable).and_then(|all| all.iter().find(|(known, _)| *known == value));
        found.map_or(-TRUE, |&(_, literal)| literal)
    }

    pub(super) fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let clause: Vec<Literal> = literals.into_iter().filter(|&literal| literal != -TRUE).collect();
        if !clause.contains(&TRUE) {
            self.clauses.push(clause);
        }
    }

    /// The best value always gets a negative literal, so that a solver which tries false first tries it first.
    pub(super) fn declare(&mut self, variable: Variable, values: &[Value]) {
        let literals = match values.len() {
            1 => vec![TRUE],
            2 => {
                let literal = self.fresh();
                vec![-literal, literal]
            }
            count => {
                let literals: Vec<Literal> =
                    (0..count).map(|index| if index == 0 { -self.fresh() } else { self.fresh() }).collect();
                self.exactly_one(&literals);
                literals
            }
        };
        self.meanings.insert(variable, values.iter().copied().zip(literals).collect());
    }

    fn exactly_one(&mut self, literals: &[Literal]) {
        self.clause(literals.iter().copied());
        if literals.len() <= MAX_PAIRWISE {
            for (index, &first) in literals.iter().enumerate() {
                literals[..index].iter().for_each(|&second| self.clause([-first, -second]));
            }
            return;
        }
        let mut some_before = -TRUE;
        for &literal in literals {
            let some = self.fresh();
            self.clause([-some_before, -literal]);
            self.clause([-some_before, some]);
            self.clause([-literal, some]);
            some_before = some;
        }
    }

    /// Adds a constraint on declared variables, which need hold only when `switch` does.
    pub(super) fn add(&mut self, table: &Table, arguments: &[Variable], switch: Option<Literal>) {
        let off = -switch.unwrap_or(TRUE);
        let tuples = arguments.iter().fold(1, |count: usize, var| count.saturating_mul(self.meanings[var].len()));
        if tuples <= MAX_ENUMERATED {
            for mut number in 0..tuples {
                let choose = |variable| {
                    let all: &Vec<_> = &self.meanings[variable];
                    let chosen = all[number % all.len()];
                    number /= all.len();
                    chosen
                };
                let tuple: Vec<(Value, Literal)> = arguments.iter().map(choose).collect();
                if !table.holds(|column| tuple[column as usize].0) {
                    self.clause(tuple.iter().map(|(_, literal)| -literal).chain([off]));
                }
            }
        } else {
            let rows: Vec<Literal> = table.rows.iter().map(|row| self.row(row, arguments)).collect();
            self.clause(rows.into_iter().chain([off]));
        }
    }

    /// A literal that implies the row.
    fn row(&mut self, row: &[Test], arguments: &[Variable]) -> Literal {
        let tests: Vec<Literal> = row.iter().map(|test| self.test(test, arguments)).collect();
        match tests[..] {
            [] => TRUE,
            [only] => only,
            _ => {
                let chosen = self.fresh();
                tests.into_iter().for_each(|test| self.clause([-chosen, test]));
                chosen
            }
        }
    }

    fn test(&mut self, test: &Test, arguments: &[Variable]) -> Literal {
        match test {
            Test::Is(column, value) => self.literal(arguments[*column as usize], *value),
            Test::Not(column, value) => -self.literal(arguments[*column as usize], *value),
            Test::Same(columns) => {
                let same = self.fresh();
                for (value, literal) in self.meanings[&arguments[columns[0] as usize]].clone() {
                    for &column in &columns[1..] {
                        self.clause([-same, -literal, self.literal(arguments[column as usize], value)]);
                    }
                }
                same
            }
        }
    }
}
