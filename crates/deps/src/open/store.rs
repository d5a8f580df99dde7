//! Unifies open clauses, simplifies their bodies by the laws of `lub/3`, and removes the variables they do not show.

use super::tuple::{Bound, Tuple, entails, is_covered};
use crate::domain::{ANY, BOT, ClassId, Domain, Mask, Type};

/// Bounds beyond this many are dropped, which only admits more.
const MOST_BOUNDS: usize = 64;
const ROUNDS: usize = 24;

pub(crate) struct Store<'a> {
    domain: &'a Domain,
    values: Vec<Option<Type>>,
    masks: Vec<Mask>,
    bounds: Vec<Bound>,
    has_changed: bool,
    /// A rough count of the work done.
    pub steps: usize,
}

impl<'a> Store<'a> {
    pub fn new(domain: &'a Domain) -> Self {
        Self { domain, values: Vec::new(), masks: Vec::new(), bounds: Vec::new(), has_changed: false, steps: 1 }
    }

    /// Adds a copy of a clause with fresh variables, and returns its terms.
    pub fn add(&mut self, tuple: &Tuple) -> Vec<Type> {
        let first = self.masks.len() as u32;
        self.masks.extend(tuple.masks.iter().map(|mask| mask & self.domain.everything()));
        self.values.resize(self.masks.len(), None);
        (first as usize..self.masks.len()).for_each(|variable| self.settle(variable));
        let shift = &mut |variable| Type::Var(first + variable);
        self.bounds.extend(tuple.bounds.iter().map(|bound| bound.substitute(shift)));
        tuple.terms.iter().map(|term| term.substitute(shift)).collect()
    }

    pub fn fresh(&mut self, mask: Mask) -> Type {
        let (variable, mask) = (self.masks.len(), mask & self.domain.everything());
        self.masks.push(mask);
        self.values.push(None);
        self.settle(variable);
        Type::Var(variable as u32)
    }

    pub fn fresh_of_class(&mut self, class: ClassId) -> Type {
        Type::Class(class, (0..self.domain.arity(class)).map(|_| self.fresh(Mask::MAX)).collect())
    }

    /// Binds a variable that has one symbol left.
    fn settle(&mut self, variable: usize) {
        self.values[variable] = match self.masks[variable] {
            BOT => Some(Type::Bot),
            mask if mask.is_power_of_two() => Some(self.fresh_of_class(mask.trailing_zeros() as ClassId)),
            _ => None,
        };
    }

    fn resolve(&self, ty: &Type) -> Type {
        ty.substitute(&mut |variable| match &self.values[variable as usize] {
            Some(value) => self.resolve(value),
            None => Type::Var(variable),
        })
    }

    /// `None` if they do not unify.
    pub fn unify(&mut self, one: &Type, other: &Type) -> Option<()> {
        match (self.resolve(one), self.resolve(other)) {
            (one, other) if one == other => Some(()),
            (Type::Var(one), Type::Var(other)) => {
                let (one, other) = (one as usize, other as usize);
                self.masks[other] &= self.masks[one];
                self.values[one] = Some(Type::Var(other as u32));
                self.settle(other);
                self.has_changed = true;
                (self.masks[other] != 0).then_some(())
            }
            (Type::Var(variable), value) | (value, Type::Var(variable)) => {
                let mut occurs = false;
                value.each_variable(&mut |inner| occurs |= inner == variable);
                // `X = [X]` succeeds, with a type that no finite one equals: its inside is left unknown.
                let inside = |inner| if inner == variable { self.fresh(Mask::MAX) } else { Type::Var(inner) };
                let value = if occurs { value.substitute(&mut { inside }) } else { value };
                self.has_changed = true;
                let fits = self.masks[variable as usize] & value.mask() != 0;
                fits.then(|| self.values[variable as usize] = Some(value))
            }
            (Type::Class(one, these), Type::Class(other, those)) if one == other => {
                these.iter().zip(&those).try_for_each(|(a, b)| self.unify(a, b))
            }
            _ => None,
        }
    }

    /// The clause for these terms, or `None` if the bounds cannot hold. With `depth` it is one of finitely many.
    pub fn finish(&mut self, terms: &[Type], depth: Option<usize>) -> Option<Tuple> {
        self.simplify()?;
        let terms: Vec<Type> = terms.iter().map(|term| self.resolve(term)).collect();
        let terms: Vec<Type> = terms.iter().map(|term| self.cut(term, depth.unwrap_or(usize::MAX))).collect();
        let mut is_shown = vec![false; self.masks.len()];
        terms.iter().for_each(|term| term.each_variable(&mut |variable| is_shown[variable as usize] = true));
        if depth.is_none() {
            // A later goal may yet tell more of the type that such a variable stands in.
            let inner = self.bounds.iter().flat_map(Bound::types).flat_map(Type::parameters);
            inner.for_each(|ty| ty.each_variable(&mut |variable| is_shown[variable as usize] = true));
        }
        let is_hidden = |ty: &&Type| {
            let mut is_hidden = depth.is_some_and(|depth| height(ty) > depth);
            ty.each_variable(&mut |variable| is_hidden |= !is_shown[variable as usize]);
            is_hidden
        };
        while let Some(hidden) = self.bounds.iter().flat_map(Bound::types).filter(is_hidden).min().cloned() {
            if let Type::Class(..) = hidden {
                // It still lies between the least and the greatest type of its shape.
                let [low, high] =
                    [Type::Bot, Type::ANY].map(|it| filled(&hidden, &it, &is_shown, depth.unwrap_or(usize::MAX)));
                self.bounds.extend([
                    Bound { low, high: vec![hidden.clone()] },
                    Bound { low: hidden.clone(), high: vec![high] },
                ]);
            }
            self.eliminate(&hidden);
        }
        self.drop_redundant();

        let (mut numbers, mut masks) = (vec![None; self.masks.len()], Vec::new());
        let renumber = &mut |variable: u32| {
            Type::Var(*numbers[variable as usize].get_or_insert_with(|| {
                masks.push(self.masks[variable as usize]);
                masks.len() as u32 - 1
            }))
        };
        let terms = terms.iter().map(|term| term.substitute(renumber)).collect();
        let mut bounds: Vec<Bound> = self.bounds.iter().map(|bound| bound.substitute(renumber)).collect();
        bounds.iter_mut().for_each(|bound| bound.high.sort());
        bounds.sort();
        Some(Tuple { terms, masks, bounds })
    }

    fn cut(&mut self, ty: &Type, depth: usize) -> Type {
        match ty {
            Type::Class(_, parameters) if depth == 0 && !parameters.is_empty() => self.fresh(Mask::MAX),
            Type::Class(class, parameters) => {
                Type::Class(*class, parameters.iter().map(|parameter| self.cut(parameter, depth - 1)).collect())
            }
            _ => ty.clone(),
        }
    }

    fn simplify(&mut self) -> Option<()> {
        for round in 0..=ROUNDS {
            let mut bounds = std::mem::take(&mut self.bounds);
            for bound in &mut bounds {
                *bound = bound.substitute(&mut |variable| self.resolve(&Type::Var(variable)));
            }
            let is_deep = bounds.iter().flat_map(Bound::types).any(|ty| height(ty) > self.domain.depth() + 2);
            if bounds.is_empty() || round == ROUNDS || is_deep {
                self.bounds = bounds;
                break;
            }
            self.has_changed = false;
            bounds.into_iter().try_for_each(|bound| self.simplify_bound(bound))?;
            self.bounds.sort();
            self.bounds.dedup();
            self.steps += self.bounds.len().pow(2);
            if !self.has_changed {
                self.narrow_variables()?;
            }
            if !self.has_changed {
                break;
            }
        }
        Some(())
    }

    fn simplify_bound(&mut self, Bound { low, mut high }: Bound) -> Option<()> {
        high.retain(|part| *part != Type::Bot);
        high.sort();
        high.dedup();
        if is_covered(&low, &Vec::from_iter(&high)) {
            return Some(());
        }
        let classes = high.split_off(high.partition_point(|part| matches!(part, Type::Var(_))));
        let column = |at: usize| classes.iter().map(|ty| ty.parameters()[at].clone()).collect::<Vec<_>>();
        match (&low, &high[..], &classes[..]) {
            (_, [], []) => return self.unify(&low, &Type::Bot),
            (Type::Class(ANY, _), [only], []) => return self.unify(only, &Type::ANY),
            (Type::Class(class, parameters), [], [first, ..]) => {
                if first.mask() != 1 << class {
                    return None;
                }
                self.has_changed = true;
                let each = parameters.iter().enumerate().map(|(at, low)| Bound { low: low.clone(), high: column(at) });
                self.bounds.extend(each);
                return Some(());
            }
            (_, _, [Type::Class(class, _), _, ..]) => {
                let joined = self.fresh_of_class(*class);
                for (at, parameter) in joined.parameters().iter().enumerate() {
                    self.bounds.extend(Bound::lub(column(at), parameter));
                }
                self.has_changed = true;
                high.push(joined);
            }
            _ => high.extend(classes),
        }
        self.bounds.push(Bound { low, high });
        Some(())
    }

    /// Binds one variable whose bounds leave it no choice of symbol, or make it equal to another.
    fn narrow_variables(&mut self) -> Option<()> {
        let mut types: Vec<Type> = self.bounds.iter().flat_map(Bound::types).cloned().collect();
        types.sort();
        types.dedup();
        let (variables, classes) = types.split_at(types.partition_point(|ty| matches!(ty, Type::Var(_))));
        for (at, variable) in variables.iter().enumerate() {
            let is_below = |low, high| entails(&self.bounds, low, [high]);
            let equal = variables[..at].iter().find(|other| is_below(variable, other) && is_below(other, variable));
            let value = match (equal, classes.iter().find(|low| is_below(low, variable))) {
                (Some(other), _) => other.clone(),
                (_, Some(_)) if entails(&self.bounds, &Type::ANY, [variable]) => Type::ANY,
                (_, Some(Type::Class(class, _)))
                    if classes.iter().any(|it| *it != Type::ANY && is_below(variable, it)) =>
                {
                    self.fresh_of_class(*class)
                }
                _ => continue,
            };
            return self.unify(variable, &value);
        }
        Some(())
    }

    /// Replaces the bounds that mention a type by all their consequences that do not.
    fn eliminate(&mut self, hidden: &Type) {
        let (above, mut rest): (Vec<_>, Vec<_>) = self.bounds.drain(..).partition(|bound| bound.low == *hidden);
        let below: Vec<Bound> = rest.extract_if(.., |bound| bound.high.contains(hidden)).collect();
        for (lower, upper) in below.iter().flat_map(|lower| above.iter().map(move |upper| (lower, upper))) {
            let mut high: Vec<Type> =
                lower.high.iter().filter(|it| *it != hidden).chain(&upper.high).cloned().collect();
            high.sort();
            high.dedup();
            self.steps += rest.len();
            if rest.len() < MOST_BOUNDS && !high.contains(hidden) && !entails(&rest, &lower.low, &high) {
                rest.push(Bound { low: lower.low.clone(), high });
            }
        }
        self.bounds = rest;
    }

    fn drop_redundant(&mut self) {
        self.bounds.sort_by_key(|bound| bound.high.len());
        self.bounds.truncate(MOST_BOUNDS);
        self.steps += self.bounds.len().pow(2);
        for at in (0..self.bounds.len()).rev() {
            let bound = self.bounds.remove(at);
            if !entails(&self.bounds, &bound.low, &bound.high) {
                self.bounds.insert(at, bound);
            }
        }
    }
}

/// The type with `filler` for each variable that is not shown, and for what would make it higher than `depth`.
fn filled(ty: &Type, filler: &Type, is_shown: &[bool], depth: usize) -> Type {
    match ty {
        Type::Var(variable) if !is_shown[*variable as usize] => filler.clone(),
        Type::Class(_, parameters) if depth == 0 && !parameters.is_empty() => filler.clone(),
        Type::Class(class, parameters) => {
            Type::Class(*class, parameters.iter().map(|it| filled(it, filler, is_shown, depth - 1)).collect())
        }
        _ => ty.clone(),
    }
}

fn height(ty: &Type) -> usize {
    ty.parameters().iter().map(|parameter| height(parameter) + 1).max().unwrap_or(0)
}
