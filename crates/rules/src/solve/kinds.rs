//! Reads the definition of a delayed predicate to see what kind of constraint it is.

use std::rc::Rc;

use horntype_syntax::{Term, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Solving;
use super::pattern::unknowns;
use crate::machine::cell::Cell;
use crate::machine::convert::Import;
use crate::machine::{log, mode};
use crate::program::body::{callable, conjunction, variable};
use crate::program::{Clause, Predicate, indicator};

/// How many steps it may take to list a relation between base types.
const PAIR_STEPS: u64 = 200_000;

#[derive(Clone)]
pub enum Kind {
    /// It holds exactly of equal arguments.
    Equality,
    /// The library's `fresh_instance/3`.
    Instance,
    Subtyping(Rc<Structural>),
    Other,
}

/// A relation that holds only between terms of one shape, and compares them part by part.
pub struct Structural {
    pub functor: Cell,
    pub constructors: FxHashMap<Cell, Constructor>,
    /// The relation on atomic terms.
    pub base: Pairs,
    /// Whether it is a partial order, so that constraints can be simplified.
    pub is_order: bool,
}

#[derive(Default)]
pub struct Constructor {
    /// The arguments that must be equal.
    pub invariant: Vec<usize>,
    pub premises: Vec<Premise>,
}

/// A goal on one argument of each side.
pub struct Premise {
    pub functor: Cell,
    pub argument: usize,
    pub is_reversed: bool,
}

#[derive(Default)]
pub struct Pairs {
    /// Every term is related to itself.
    pub is_reflexive: bool,
    pub pairs: Vec<(Cell, Cell)>,
}

impl Pairs {
    fn is_order(&self) -> bool {
        let known: FxHashSet<(Cell, Cell)> = self.pairs.iter().copied().collect();
        let holds = |a, b| self.is_reflexive && a == b || known.contains(&(a, b));
        self.pairs.iter().all(|&(a, b)| {
            let is_transitive = || self.pairs.iter().all(|&(other, c)| other != b || holds(a, c));
            holds(a, a) && holds(b, b) && (a == b || !holds(b, a)) && is_transitive()
        })
    }
}

fn is_equality(predicate: &Predicate) -> bool {
    let [clause] = &predicate.clauses[..] else { return false };
    let [Some(a), Some(b)] = clause.head.children().iter().map(Term::as_var).collect::<Vec<_>>()[..] else {
        return false;
    };
    match clause.body.as_goals().as_deref() {
        Some([]) => a == b,
        Some([goal]) => match goal.view() {
            Some(("=" | "unify_with_occurs_check", [x, y])) => {
                [(x.as_var(), y.as_var()), (y.as_var(), x.as_var())].contains(&(Some(a), Some(b)))
            }
            _ => false,
        },
        _ => false,
    }
}

impl Solving<'_, '_> {
    /// The kind of an entry. A disjunction is [`Kind::Other`].
    #[inline]
    pub(super) fn kind(&mut self, entry: Cell) -> Kind {
        let store = &self.machine.store;
        match store.key(entry) {
            log::EQUATION => Kind::Equality,
            log::GOAL => self.kind_of(store.key(store.content(entry))),
            _ => Kind::Other,
        }
    }

    #[inline]
    pub(super) fn kind_of(&mut self, functor: Cell) -> Kind {
        if let Some((_, kind)) = self.kinds.iter().find(|(known, _)| *known == functor) {
            return kind.clone();
        }
        let (program, symbols) = (self.machine.program, &self.machine.store.symbols);
        let called = (symbols.name(functor), symbols.arity(functor));
        let kind = match (program.own(called), called.0.as_str(), called.1) {
            (None, "=" | "unify_with_occurs_check", 2) => Kind::Equality,
            (None, "fresh_instance", 3) => Kind::Instance,
            (Some(predicate), _, 2) if is_equality(predicate) => Kind::Equality,
            (Some(predicate), _, 2) => {
                self.structural(functor, predicate).map_or(Kind::Other, |own| Kind::Subtyping(Rc::new(own)))
            }
            _ => Kind::Other,
        };
        self.kinds.push((functor, kind.clone()));
        kind
    }

    fn structural(&mut self, functor: Cell, predicate: &Predicate) -> Option<Structural> {
        let is_constructor = |clause: &&Clause| clause.head.children().iter().any(|side| !side.children().is_empty());
        let (compound, atomic): (Vec<&Clause>, Vec<&Clause>) = predicate.clauses.iter().partition(is_constructor);
        let mut constructors = FxHashMap::default();
        for clause in compound {
            let key = self.machine.store.symbols.key_of(&clause.head.children()[0])?;
            constructors.insert(key, self.constructor(clause)?).is_none().then_some(())?;
        }
        let premises: Vec<Cell> =
            constructors.values().flat_map(|own| &own.premises).map(|premise| premise.functor).collect();
        // Without recursion the shapes are finite, and a table does as well.
        premises.contains(&functor).then_some(())?;

        let sides = unknowns(&mut self.machine.store, 2);
        let answers = atomic.iter().map(|clause| {
            let store = &mut self.machine.store;
            let side = |at: usize| variable(clause.variables + at as u32);
            let ties = clause.head.children().iter().enumerate();
            let ties = ties.map(|(at, own)| callable(atom!("unify_with_occurs_check"), [side(at), own.clone()]));
            let goal = conjunction(ties.chain([clause.body.to_term()]).collect());
            let mut variables: Vec<_> =
                (0..clause.variables).map(|_| None).chain(sides.iter().copied().map(Some)).collect();
            (!clause.body.cuts()).then(|| store.import(&goal, &mut variables, Import::Temporary))
        });
        let goals: Vec<Cell> = answers.collect::<Option<_>>()?;
        let base = self.pairs(&goals, &sides)?;
        let mut is_order = base.is_order();
        for other in premises.into_iter().filter(|&other| other != functor) {
            let goal = self.machine.store.build(other, &sides);
            is_order &= self.pairs(&[goal], &sides).is_some_and(|pairs| pairs.is_order());
        }
        Some(Structural { functor, constructors, base, is_order })
    }

    /// Reads `sub(f(A1, B1), f(A2, B2)) :- sub(A2, A1), other(B1, B2)`.
    fn constructor(&mut self, clause: &Clause) -> Option<Constructor> {
        let [left, right] = clause.head.children() else { return None };
        (indicator(left) == indicator(right)).then_some(())?;
        let pairs = left.children().iter().zip(right.children());
        let pairs: Vec<_> = pairs.map(|(a, b)| a.as_var().zip(b.as_var())).collect::<Option<_>>()?;
        let invariant: Vec<usize> = (0..pairs.len()).filter(|&at| pairs[at].0 == pairs[at].1).collect();
        let distinct: FxHashSet<_> = clause.head.variables().collect();
        (distinct.len() + invariant.len() == 2 * pairs.len()).then_some(())?;
        let premise = |goal: &Term| {
            let [a, b] = goal.children() else { return None };
            let (a, b) = a.as_var().zip(b.as_var())?;
            let argument = pairs.iter().position(|&pair| pair == (a, b) || pair == (b, a))?;
            Some(Premise {
                functor: self.machine.store.symbols.key_of(goal)?,
                argument,
                is_reversed: pairs[argument] != (a, b),
            })
        };
        Some(Constructor {
            premises: clause.body.as_goals()?.into_iter().map(premise).collect::<Option<_>>()?,
            invariant,
        })
    }

    /// The answers of these goals, if each gives two atomic `sides` or merely makes them equal.
    fn pairs(&mut self, goals: &[Cell], sides: &[Cell]) -> Option<Pairs> {
        let (mut found, mut is_flat) = (Pairs::default(), true);
        let limit = self.machine.narrow_limit(PAIR_STEPS);
        let listed = goals.iter().try_for_each(|&goal| {
            self.machine.each_answer(goal, mode::DIRECT, |machine| {
                match (machine.store.deref(sides[0]), machine.store.deref(sides[1])) {
                    (a, b) if a.is_atomic() && b.is_atomic() => found.pairs.push((a, b)),
                    (a, b) if a.is_variable() && a == b => found.is_reflexive = true,
                    _ => is_flat = false,
                }
                Ok(is_flat)
            })
        });
        self.machine.settings.max_steps = limit;
        (is_flat && listed.is_ok()).then_some(found)
    }
}
