//! Abstract unification: types go down from a term to its variables, and then up from the variables to the term.

use horntype_syntax::{Term, TermKind, deep};
use horntype_types::Kinds;

use crate::equations::{Equations, Placed};
use crate::types::Type;
use crate::typings::{Domain, State, Typing};

/// How often, within one term, several rules of a functor are all followed.
const MOST_CHOICES: u32 = 256;

impl Domain<'_> {
    /// Typings that together hold of each substitution that satisfies `typing` and the equations.
    pub fn unify(&mut self, equations: &Equations, typing: Typing) -> State {
        let mut lowered = vec![typing];
        for &(variable, term) in &equations.solved {
            if lowered.iter().any(|typing| typing.get(variable) != Type::ANY) {
                lowered = self.each(lowered, |domain, it| domain.down(it.get(variable), term, vec![it]));
            }
        }
        // A union that goes up into several variables is taken apart, so that they stay in step.
        let room = self.most_typings / lowered.len().max(1);
        let mut state = State::new();
        for typing in lowered {
            for mut case in self.split(typing, equations.free.iter().copied(), room) {
                let mut raise = |&(variable, term): &(u32, Placed)| {
                    let ty = self.type_of(term, &case);
                    self.narrow(&mut case, variable, ty)
                };
                if equations.solved.iter().rev().all(&mut raise) {
                    state.push(case);
                }
            }
        }
        state
    }

    /// Maps each typing to a state, and gathers those.
    pub fn each(&mut self, mut state: State, mut step: impl FnMut(&mut Self, Typing) -> State) -> State {
        if state.len() == 1 {
            return step(self, state.remove(0));
        }
        let results: State = state.into_iter().flat_map(|typing| step(self, typing)).collect();
        self.gather(results)
    }

    /// The part of a state in which the term has the type.
    pub fn down(&mut self, ty: Type, term: Placed, state: State) -> State {
        self.down_within(ty, term, state, &mut { MOST_CHOICES })
    }

    fn down_within(&mut self, ty: Type, term: Placed, mut state: State, choices: &mut u32) -> State {
        self.steps += 1;
        if ty == Type::ANY || state.is_empty() {
            return state;
        }
        if let Some(variable) = term.variable() {
            state.retain_mut(|typing| self.narrow(typing, variable, ty));
            return state;
        }
        let roots = self.types.roots(ty);
        let TermKind::Compound(name, args) = &term.term.kind else {
            return if roots.holds(term.term) { state } else { State::new() };
        };
        let branches = roots.with_functor(*name, args.len());
        if roots.kinds.contains(Kinds::COMPOUND) || branches.len() > 1 && *choices == 0 {
            return state;
        }
        *choices -= u32::from(branches.len() > 1);
        let mut follow = |types: &[Type], state| {
            let pairs = types.iter().zip(term.arguments());
            deep(|| pairs.fold(state, |state, (&ty, arg)| self.down_within(ty, arg, state, choices)))
        };
        if let [only] = branches {
            return follow(&only.args, state);
        }
        let results: State = branches.iter().flat_map(|branch| follow(&branch.args, state.clone())).collect();
        self.gather(results)
    }

    /// A type that holds the term whenever its variables satisfy the typing. It may not be visible.
    pub fn type_of(&mut self, term: Placed, typing: &Typing) -> Type {
        self.steps += 1;
        match &term.term.kind {
            TermKind::Var(variable) => typing.get(term.first + variable.0),
            TermKind::Compound(name, args) if self.types.has_functor(*name, args.len()) => {
                let args = deep(|| term.arguments().map(|arg| self.type_of(arg, typing)).collect());
                self.types.construct(*name, args)
            }
            TermKind::Compound(..) => Type::ANY,
            _ => self.types.of_leaf(term.term),
        }
    }

    /// The part of a state in which each term has its type.
    pub fn down_each(&mut self, types: &[Type], terms: &[Term], state: State) -> State {
        types.iter().zip(terms).fold(state, |state, (&ty, term)| self.down(ty, Placed::here(term), state))
    }
}
