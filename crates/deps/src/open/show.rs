//! Writes an open clause as Prolog.

use super::store::Store;
use super::tuple::{Bound, Tuple, entails};
use crate::domain::{BOT, Domain, Type, applied, letter, members};

impl Tuple {
    pub fn show(&self, domain: &Domain, name: &str) -> String {
        let mut store = Store::new(domain);
        let terms = store.add(self);
        let tuple = store.finish(&terms, None).unwrap_or_else(|| self.clone());
        let (lubs, count) = tuple.lubs();
        let mut goals: Vec<(&str, Vec<Type>)> = lubs.into_iter().map(|lub| ("lub", lub.into())).collect();
        for (variable, &mask) in (0..).map(Type::Var).zip(&tuple.masks) {
            let excluded = domain.everything() & !mask;
            let classes = members(excluded).map(|it| Type::Class(it, vec![Type::Forgotten; domain.arity(it)]));
            let others = classes.chain((excluded == BOT).then_some(Type::Bot));
            goals.extend(others.map(|other| ("neq", vec![variable.clone(), other])));
        }

        let (mut uses, mut order) = (vec![0; count as usize], Vec::new());
        for ty in tuple.terms.iter().chain(goals.iter().flat_map(|goal| &goal.1)) {
            ty.each_variable(&mut |variable| {
                order.extend((uses[variable as usize] == 0).then_some(variable));
                uses[variable as usize] += 1;
            });
        }
        order.retain(|&variable| uses[variable as usize] > 1);
        let variable = |variable| order.iter().position(|&own| own == variable).map_or("_".into(), letter);
        let atom = |name, args: &[Type]| applied(name, args.iter().map(|arg| domain.show(arg, &variable)));
        let body: Vec<String> = goals.iter().map(|(name, args)| atom(name, args)).collect();
        let neck = if body.is_empty() { "" } else { " :- " };
        format!("{}{neck}{}.", atom(name, &tuple.terms), body.join(", "))
    }

    /// The bounds as calls of `lub/3`, and the number of variables that these need.
    fn lubs(&self) -> (Vec<[Type; 3]>, u32) {
        let (mut lubs, mut said, mut count) = (Vec::new(), Vec::new(), self.masks.len() as u32);
        let mut bounds: Vec<&Bound> = self.bounds.iter().collect();
        bounds.sort_by_key(|bound| std::cmp::Reverse(bound.high.len()));
        for Bound { low, high } in bounds {
            if entails(&said, low, high) {
                continue;
            }
            let is_exact = high.len() > 1 && high.iter().all(|part| entails(&self.bounds, part, [low]));
            let mut joined = high.first().cloned().unwrap_or(Type::Bot);
            for (at, part) in high.iter().enumerate().skip(1) {
                let next = if is_exact && at + 1 == high.len() { low.clone() } else { Type::Var(count) };
                count += 1;
                lubs.push([std::mem::replace(&mut joined, next.clone()), part.clone(), next]);
            }
            if is_exact {
                said.extend(Bound::lub(high.clone(), low));
            } else {
                said.push(Bound { low: low.clone(), high: high.clone() });
                lubs.push([low.clone(), joined.clone(), joined]);
            }
        }
        (lubs, count)
    }
}
