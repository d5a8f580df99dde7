//! The SAT solver, behind DIMACS literals and a budget.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::cnf::{Cnf, Literal};
use crate::Exhausted;

const MAX_LEARNT_CLAUSES: u64 = 1_000_000;

#[derive(Default)]
struct Budget {
    learnt: u64,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.learnt += u64::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.learnt > MAX_LEARNT_CLAUSES
    }
}

pub(super) struct Sat {
    solver: Solver<Budget>,
    variables: Vec<batsat::Var>,
    model: Vec<lbool>,
}

impl Sat {
    pub fn new(cnf: &Cnf) -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Budget::default());
        let variables = (0..cnf.variables).map(|_| solver.new_var(lbool::FALSE, true)).collect();
        let mut sat = Self { solver, variables, model: Vec::new() };
        cnf.clauses.iter().for_each(|clause| sat.add(clause));
        sat
    }

    fn lit(&self, literal: Literal) -> Lit {
        Lit::new(self.variables[literal.unsigned_abs() as usize - 1], literal > 0)
    }

    pub fn add(&mut self, clause: &[Literal]) {
        let mut clause = clause.iter().map(|&literal| self.lit(literal)).collect();
        self.solver.add_clause_reuse(&mut clause);
    }

    pub fn solve(&mut self, assumptions: &[Literal]) -> Result<bool, Exhausted> {
        let assumptions: Vec<Lit> = assumptions.iter().map(|&literal| self.lit(literal)).collect();
        let result = self.solver.solve_limited(&assumptions);
        if result == lbool::TRUE {
            self.model = self.solver.get_model().to_vec();
        } else if result != lbool::FALSE {
            return Err(Exhausted("the SAT solver met a million conflicts without an answer"));
        }
        Ok(result == lbool::TRUE)
    }

    /// Whether `literal` holds in the last model found.
    pub fn holds(&self, literal: Literal) -> bool {
        (self.model[literal.unsigned_abs() as usize - 1] == lbool::TRUE) == (literal > 0)
    }

    /// Whether the last refutation needed this assumption.
    pub fn needed(&self, assumption: Literal) -> bool {
        self.solver.unsat_core_contains_var(self.lit(assumption).var())
    }
}
