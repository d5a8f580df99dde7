//! Abstract compilation: a clause becomes one whose variables range over the domain.
//!
//! Cuts, negations and unknown code become `true`, so the abstract program has an answer for every real one.

use horntype_program::{self as program, Callee, CollectKind, GoalKind, PredId, Program};
use horntype_syntax::{Term, TermKind, VarId, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::domain::{ANY, ClassId, Domain, DomainKind, Mask};

/// Numbered in order of appearance, which is a good order for a decision diagram.
pub(crate) type Var = u32;

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    And(Vec<Goal>),
    Or(Vec<Goal>),
    Call(PredId, Vec<Var>),
    Same(Var, Var),
    /// The first is ground exactly if all the others are.
    Iff(Var, Vec<Var>),
    /// The first is ground if all the others are.
    If(Var, Vec<Var>),
    /// The incarnation of this number.
    Compound(usize, Vec<Var>),
    /// The parameters of its class are `bot`.
    Constant(Var, ClassId),
    Among(Var, Mask),
}

pub(crate) struct Clause {
    /// Distinct variables.
    pub head: Vec<Var>,
    pub body: Goal,
}

pub(crate) struct Compiler<'a> {
    program: &'a Program,
    pub domain: &'a Domain,
    numbers: FxHashMap<VarId, Var>,
    count: Var,
}

impl Goal {
    pub const TRUE: Self = Self::And(Vec::new());

    pub fn parts(&self) -> &[Self] {
        if let Self::And(parts) | Self::Or(parts) = self { parts } else { &[] }
    }

    /// The variables of a goal without parts.
    pub fn variables(&self) -> Vec<Var> {
        match self {
            Self::And(_) | Self::Or(_) => Vec::new(),
            Self::Call(_, args) | Self::Compound(_, args) => args.clone(),
            Self::Same(one, other) => vec![*one, *other],
            Self::Iff(first, others) | Self::If(first, others) => [&[*first], &others[..]].concat(),
            Self::Constant(only, _) | Self::Among(only, _) => vec![*only],
        }
    }
}

impl Drop for Goal {
    fn drop(&mut self) {
        if let Self::And(parts) | Self::Or(parts) = self {
            deep(|| parts.clear());
        }
    }
}

/// The clauses of a predicate. One whose answers may come from elsewhere has a single clause that says nothing.
pub(crate) fn compile(program: &Program, domain: &Domain, id: PredId) -> Vec<Clause> {
    if is_unknown(program, id) {
        return vec![Clause { head: (0..program[id].arity as Var).collect(), body: Goal::TRUE }];
    }
    let clause = |clause: &program::Clause| {
        let mut compiler = Compiler { program, domain, numbers: FxHashMap::default(), count: 0 };
        let (mut head, mut body, mut taken) = (Vec::new(), Vec::new(), FxHashSet::default());
        for term in &clause.head {
            let mut variable = compiler.term(term, &mut body);
            if !taken.insert(variable) {
                let first = std::mem::replace(&mut variable, compiler.fresh());
                body.push(Goal::Same(first, variable));
            }
            head.push(variable);
        }
        compiler.goal(&clause.body, &mut body);
        Clause { head, body: Goal::And(body) }
    };
    program[id].clauses.iter().map(clause).collect()
}

fn is_unknown(program: &Program, id: PredId) -> bool {
    program[id].open || program[id].clauses.is_empty()
}

impl Compiler<'_> {
    pub fn fresh(&mut self) -> Var {
        self.count += 1;
        self.count - 1
    }

    /// A variable that stands for the term.
    pub fn term(&mut self, term: &Term, goals: &mut Vec<Goal>) -> Var {
        let Some(own) = term.as_var() else {
            let variable = self.fresh();
            self.equate(variable, term, goals);
            return variable;
        };
        let variable = self.numbers.get(&own).copied().unwrap_or_else(|| self.fresh());
        *self.numbers.entry(own).or_insert(variable)
    }

    fn equate(&mut self, variable: Var, term: &Term, goals: &mut Vec<Goal>) {
        let incarnations = &self.domain.incarnations;
        let goal = match &term.kind {
            TermKind::Var(_) => Goal::Same(variable, self.term(term, goals)),
            _ if self.domain.kind == DomainKind::Ground => {
                let inside = term.subterms().filter(|part| part.as_var().is_some());
                let mut inside: Vec<Var> = inside.map(|part| self.term(part, goals)).collect();
                inside.sort_unstable();
                inside.dedup();
                Goal::Iff(variable, inside)
            }
            TermKind::Compound(name, args) => match incarnations.of_functor(*name, args.len()) {
                Some(at) => {
                    // From the last argument, so that the elements of a list do not all wait for its end.
                    let used = incarnations.all[at].arguments.iter().rev();
                    let mut variables: Vec<Var> = deep(|| used.map(|&it| self.term(&args[it], goals)).collect());
                    variables.push(variable);
                    variables.reverse();
                    Goal::Compound(at, variables)
                }
                None => Goal::Constant(variable, ANY),
            },
            TermKind::Dict(_) => Goal::Constant(variable, ANY),
            _ => Goal::Constant(variable, incarnations.class_of_constant(term)),
        };
        goals.push(goal);
    }

    fn unify(&mut self, left: &Term, right: &Term, goals: &mut Vec<Goal>) {
        match (&left.kind, &right.kind) {
            (TermKind::Compound(one, these), TermKind::Compound(other, those)) => {
                if (one, these.len()) != (other, those.len()) {
                    return goals.push(Goal::Or(Vec::new()));
                }
                deep(|| these.iter().zip(those.iter()).for_each(|(a, b)| self.unify(a, b, goals)));
            }
            _ => {
                let (first, second) = if right.as_var().is_some() { (right, left) } else { (left, right) };
                let variable = self.term(first, goals);
                self.equate(variable, second, goals);
            }
        }
    }

    fn branch(&mut self, parts: &[program::Goal]) -> Goal {
        let mut goals = Vec::new();
        deep(|| parts.iter().for_each(|part| self.goal(part, &mut goals)));
        Goal::And(goals)
    }

    /// A chain of `;` and `->` is one disjunction.
    fn disjunction(&mut self, goal: &program::Goal) -> Goal {
        let (mut branches, mut pending) = (Vec::new(), vec![std::slice::from_ref(goal)]);
        while let Some(parts) = pending.pop() {
            match parts {
                [only] if matches!(only.kind, GoalKind::If { .. }) => pending.extend(only.parts().chunks(2).rev()),
                [only] if matches!(only.kind, GoalKind::Or(_) | GoalKind::Catch { .. }) => {
                    pending.extend(only.parts().chunks(1).rev());
                }
                _ => branches.push(self.branch(parts)),
            }
        }
        Goal::Or(branches)
    }

    fn goal(&mut self, goal: &program::Goal, goals: &mut Vec<Goal>) {
        let parts = goal.parts();
        match &goal.kind {
            GoalKind::Fail => goals.push(Goal::Or(Vec::new())),
            GoalKind::Unify(left, right) => self.unify(left, right, goals),
            GoalKind::And(_) | GoalKind::Scoped(_) => deep(|| parts.iter().for_each(|part| self.goal(part, goals))),
            GoalKind::Or(_) | GoalKind::Catch { .. } | GoalKind::If { .. } => goals.push(self.disjunction(goal)),
            GoalKind::Call(call) => match call.callee {
                Callee::Defined(callee) if !is_unknown(self.program, callee) => {
                    let args = call.args.iter().map(|arg| self.term(arg, goals)).collect();
                    goals.push(Goal::Call(callee, args));
                }
                Callee::Builtin(signature) => self.builtin(signature, &call.args, goals),
                _ => {}
            },
            GoalKind::Collect(collect) => self.collect(collect, goals),
            _ => {}
        }
    }

    fn collect(&mut self, collect: &program::Collect, goals: &mut Vec<Goal>) {
        match collect.kind {
            CollectKind::FindallOnto(_) => {}
            CollectKind::Count => self.number(&collect.result, goals),
            _ if self.domain.kind != DomainKind::Ground => self.list(&collect.result, goals),
            // A result that is not ground has an element that is not: a copy of the template, in an answer of the goal.
            _ => {
                let result = self.term(&collect.result, goals);
                let outside = std::mem::take(&mut self.numbers);
                let mut answer = vec![self.branch(std::slice::from_ref(&collect.goal))];
                self.equate(result, &collect.template, &mut answer);
                self.numbers = outside;
                goals.push(Goal::Or(vec![Goal::Iff(result, Vec::new()), Goal::And(answer)]));
            }
        }
    }
}
