//! Chooses the parameters of a clause, and reads the patterns of its head off the equations.

use horntype_syntax::deep;
use horntype_types::{Parameters, Ty};
use smallvec::{SmallVec, smallvec};

use super::{Equations, Item, Slot, VariableId};
use crate::summary::{Covers, members};

/// The most groups that a variable's cover lists.
const MOST_GROUPS: usize = 3;

/// What tells one parameter of a predicate from another.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Identity {
    pub covers: Covers,
    slot: Slot,
}

impl Equations {
    /// The groups of head arguments that cover a variable. An empty group means that it has no values.
    fn covers(&self, id: VariableId, known: &mut Vec<Option<Covers>>) -> Covers {
        if let Some(covers) = &known[id as usize] {
            return covers.clone();
        }
        let variable = self.variable(id);
        let mut covers: Covers = members(variable.head).map(|at| 1 << at).collect();
        known[id as usize] = Some(covers.clone());
        for group in &variable.holders {
            let mut joint: Covers = smallvec![0];
            for &holder in group {
                let own = deep(|| self.covers(holder, known));
                joint = minimal(joint.iter().flat_map(|so_far| own.iter().map(move |it| so_far | it)).collect());
            }
            covers.extend(joint);
        }
        known[id as usize].insert(minimal(covers)).clone()
    }

    /// Makes a parameter of each covered variable that stands in two arguments, numbering them by `identities`.
    /// Returns the arguments that have one, as a bit set.
    pub fn choose_parameters(&mut self, head: &[Item], identities: &mut Vec<Identity>) -> u64 {
        let mut standing: Vec<(u64, Slot)> = vec![(0, None); self.variables.len()];
        for (at, &arg) in head.iter().enumerate().rev() {
            self.reach(arg, true, &mut |id, slot| standing[id as usize] = (standing[id as usize].0 | 1 << at, slot));
        }
        let (mut known, mut parametric) = (vec![None; self.variables.len()], 0);
        self.parameters.clear();
        self.parameters.resize(self.variables.len(), None);
        self.solutions.clear();
        self.solutions.resize(self.variables.len(), None);
        for (id, &(arguments, slot)) in standing.iter().enumerate() {
            if arguments.count_ones() < 2 || self.variables[id].value.is_some() {
                continue;
            }
            let identity = Identity { covers: self.covers(id as VariableId, &mut known), slot };
            let number = identities.iter().position(|known| *known == identity).unwrap_or(identities.len());
            if identity.covers.is_empty() || number >= Parameters::LIMIT / 2 {
                continue;
            }
            if number == identities.len() {
                identities.push(identity);
            }
            self.parameters[id] = Some(number);
            parametric |= arguments;
        }
        parametric
    }

    /// The solution for an item, unless it is too large to keep its places. The parameters must have been chosen.
    pub fn solution(&mut self, item: Item) -> Option<Ty> {
        match self.resolve(item) {
            Item::Variable(id) => {
                let solution = self.solutions[id as usize].or_else(|| deep(|| self.solve_variable(id)))?;
                Some(*self.solutions[id as usize].insert(solution))
            }
            Item::Term(term) => {
                let (name, args) = self.terms[term as usize].clone();
                let args: Option<SmallVec<[Ty; 4]>> = deep(|| args.into_iter().map(|arg| self.solution(arg)).collect());
                Some(Ty::compound(name, args?))
            }
            Item::Copy(ty, base) => {
                let mut values = [Ty::ANY; Parameters::LIMIT];
                for parameter in ty.all_parameters().iter() {
                    values[parameter] = self.solution(Item::Variable(base + parameter as VariableId))?;
                }
                ty.try_substitute(|parameter| values[parameter])
            }
        }
    }

    fn solve_variable(&mut self, id: VariableId) -> Option<Ty> {
        let Some(value) = self.variable(id).value.clone() else {
            return Some(self.parameters[id as usize].map_or(self.variable(id).bound, Ty::parameter));
        };
        value.into_iter().try_fold(Ty::NONE, |so_far, part| so_far.try_union(self.solution(part)?))
    }
}

/// The smallest few groups, without one that holds another.
fn minimal(mut groups: Covers) -> Covers {
    groups.sort_unstable_by_key(|group| (group.count_ones(), *group));
    let mut kept = Covers::new();
    for group in groups {
        if kept.len() < MOST_GROUPS && !kept.iter().any(|smaller| smaller & group == *smaller) {
            kept.push(group);
        }
    }
    kept
}
