//! One clause of the open semantics: types with variables, and what `lub/3` and `neq/2` say of those.

use crate::compile::Goal;
use crate::domain::{ANY, BOT, Domain, Mask, Type};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tuple {
    pub terms: Vec<Type>,
    /// For each variable, the outermost symbols that `neq/2` leaves it.
    pub masks: Vec<Mask>,
    pub bounds: Vec<Bound>,
}

/// `low` lies below the least upper bound of `high`. Three of these are one `lub/3`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bound {
    pub low: Type,
    pub high: Vec<Type>,
}

impl Bound {
    pub fn lub(parts: Vec<Type>, result: &Type) -> Vec<Self> {
        let mut bounds: Vec<Self> =
            parts.iter().map(|it| Self { low: it.clone(), high: vec![result.clone()] }).collect();
        bounds.push(Self { low: result.clone(), high: parts });
        bounds
    }

    pub fn types(&self) -> impl Iterator<Item = &Type> {
        std::iter::once(&self.low).chain(&self.high)
    }

    pub fn substitute(&self, value: &mut impl FnMut(u32) -> Type) -> Self {
        Self { low: self.low.substitute(value), high: self.high.iter().map(|ty| ty.substitute(value)).collect() }
    }
}

/// Whether `bounds` force `low` below the least upper bound of `high`, in every lattice.
///
/// That holds exactly if it holds over {0, 1}. There each bound is a Horn clause, "if these are 0, so is that", and
/// forward chaining from "`high` is 0" finds all that must be.
pub(crate) fn entails<'a>(bounds: &'a [Bound], low: &Type, high: impl IntoIterator<Item = &'a Type>) -> bool {
    follows(bounds, low, high.into_iter().collect())
}

fn follows<'a>(bounds: &'a [Bound], low: &Type, mut zero: Vec<&'a Type>) -> bool {
    loop {
        if is_covered(low, &zero) {
            return true;
        }
        let before = zero.len();
        for bound in bounds {
            if !zero.contains(&&bound.low) && bound.high.iter().all(|part| is_covered(part, &zero)) {
                zero.push(&bound.low);
            }
        }
        if zero.len() == before {
            let Type::Class(class, parameters) = low else { return false };
            zero.retain(|ty| ty.mask() == 1 << class);
            let is_below =
                |(at, own)| follows(bounds, own, zero.iter().map(|ty| &ty.parameters()[at] as &Type).collect());
            return !zero.is_empty() && parameters.iter().enumerate().all(is_below);
        }
    }
}

/// The same by the shape of the types alone.
pub(crate) fn is_covered(low: &Type, high: &[&Type]) -> bool {
    let classes = high.iter().filter(|ty| matches!(ty, Type::Class(..))).fold(0, |mask, ty| mask | ty.mask());
    *low == Type::Bot || classes & 1 << ANY != 0 || classes.count_ones() > 1 || high.contains(&low)
}

impl Tuple {
    /// The clause of a goal that is no call and no incarnation.
    pub fn of_goal(domain: &Domain, goal: &Goal) -> Self {
        let (terms, masks) = match goal {
            Goal::Constant(_, class) => (vec![Type::Class(*class, vec![Type::Bot; domain.arity(*class)])], vec![]),
            Goal::Among(_, mask) => (vec![Type::Var(0)], vec![mask & domain.everything() & !BOT]),
            _ => (vec![Type::Var(0), Type::Var(0)], vec![domain.everything()]),
        };
        Self { terms, masks, bounds: Vec::new() }
    }

    /// Distinct variables.
    pub fn of_masks(masks: Vec<Mask>) -> Self {
        Self { terms: (0..masks.len() as u32).map(Type::Var).collect(), masks, bounds: Vec::new() }
    }

    /// The outermost symbols that one of its types can have.
    pub fn mask_of(&self, ty: &Type) -> Mask {
        if let Type::Var(variable) = ty { self.masks[*variable as usize] } else { ty.mask() }
    }

    /// Whether each instance of `other` is one of this.
    pub fn subsumes(&self, other: &Self) -> bool {
        if self.terms.iter().zip(&other.terms).any(|(own, term)| other.mask_of(term) & !self.mask_of(own) != 0) {
            return false;
        }
        let mut values = vec![None; self.masks.len()];
        if !self.terms.iter().zip(&other.terms).all(|(own, term)| self.matches(own, other, term, &mut values)) {
            return false;
        }
        if values.contains(&None) {
            return self == other;
        }
        self.bounds.iter().all(|bound| {
            let bound = bound.substitute(&mut |variable| values[variable as usize].cloned().unwrap_or(Type::Forgotten));
            entails(&other.bounds, &bound.low, &bound.high)
        })
    }

    fn matches<'a>(&self, own: &Type, other: &Self, term: &'a Type, values: &mut [Option<&'a Type>]) -> bool {
        match (own, term) {
            (Type::Var(variable), _) => {
                other.mask_of(term) & !self.mask_of(own) == 0 && *values[*variable as usize].get_or_insert(term) == term
            }
            (Type::Class(one, these), Type::Class(two, those)) => {
                one == two && these.iter().zip(those).all(|(a, b)| self.matches(a, other, b, values))
            }
            _ => own == term,
        }
    }

    /// Gives `visit` each instance, as numbers of `values`, as far as `visit` accepts its beginnings.
    pub fn each_instance<E>(
        &self,
        values: &[Type],
        visit: &mut impl FnMut(&[u16]) -> Result<bool, E>,
    ) -> Result<(), E> {
        let mut pending = vec![(Vec::new(), vec![Type::Forgotten; self.masks.len()])];
        while let Some((row, known)) = pending.pop() {
            let (true, Some(term)) = (visit(&row)?, self.terms.get(row.len())) else { continue };
            for (number, value) in values.iter().enumerate().filter(|(_, value)| value.mask() & self.mask_of(term) != 0)
            {
                let mut known = known.clone();
                if self.assign(term, value, &mut known) && self.bounds.iter().all(|bound| may_hold(bound, &known)) {
                    pending.push(([&row[..], &[number as u16]].concat(), known));
                }
            }
        }
        Ok(())
    }

    fn assign(&self, term: &Type, value: &Type, known: &mut [Type]) -> bool {
        match term {
            _ if value.mask() & self.mask_of(term) == 0 => false,
            Type::Var(variable) => {
                let slot = &mut known[*variable as usize];
                slot.combine(value).map(|both| *slot = both).is_some()
            }
            _ => term.parameters().iter().zip(value.parameters()).all(|(part, own)| self.assign(part, own, known)),
        }
    }
}

fn may_hold(bound: &Bound, known: &[Type]) -> bool {
    let Bound { low, high } = bound.substitute(&mut |variable| known[variable as usize].clone());
    low.may_be_below(&high.iter().fold(Type::Bot, |all, part| all.lub(part)))
}
