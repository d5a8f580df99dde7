//! A goal whose arguments are abstract values with variables.

use horntype_syntax::{Atom, Term, deep};

use crate::Error;
use crate::domain::{ANY, Domain, Type, applied};

pub(crate) struct Query<'a> {
    domain: &'a Domain,
    args: &'a [Term],
    variables: usize,
}

impl<'a> Query<'a> {
    pub fn new(domain: &'a Domain, args: &'a [Term]) -> Result<Self, Error> {
        let mut known: Vec<(Atom, usize)> = domain.classes.iter().flat_map(|class| class.types.clone()).collect();
        known.push((Atom::new("any"), 0));
        known.extend(domain.is_polymorphic().then(|| (Atom::new("bot"), 0)));
        known.sort_unstable();
        known.dedup();
        for term in args.iter().flat_map(Term::subterms).filter(|term| term.as_var().is_none()) {
            let name = term.as_callable().map(|(name, args)| (name, args.len()));
            if !name.is_some_and(|name| known.contains(&name) || (name.0.as_str(), name.1) == ("and", 2)) {
                let shown = known.iter().map(|&(name, arity)| applied(name.as_str(), vec!["_".to_owned(); arity]));
                return Err(Error::UnknownType { span: term.span, known: shown.collect::<Vec<_>>().join(", ") });
            }
        }
        let variables = args.iter().flat_map(Term::variables).map(|it| it.0 as usize + 1).max().unwrap_or(0);
        Ok(Self { domain, args, variables })
    }

    /// Whether the first arguments may have these values. No term has the type `bot`.
    pub fn admits<'v>(&self, values: impl Iterator<Item = &'v Type>) -> bool {
        let mut known = vec![Type::Forgotten; self.variables];
        self.args.iter().zip(values).all(|(arg, value)| *value != Type::Bot && self.matches(arg, value, &mut known))
    }

    fn matches(&self, term: &Term, value: &Type, known: &mut [Type]) -> bool {
        let Some((name, args)) = term.as_callable() else {
            let Some(slot) = term.as_var().map(|variable| &mut known[variable.0 as usize]) else { return false };
            return slot.combine(value).map(|both| *slot = both).is_some();
        };
        match (name.as_str(), value) {
            ("and", _) => deep(|| args.iter().all(|arg| self.matches(arg, value, known))),
            (_, Type::Forgotten) | ("bot", Type::Bot) | ("any", Type::Class(ANY, _)) => true,
            (_, Type::Class(class, parameters)) => {
                self.domain.classes[*class as usize].parameters_of((name, args.len())).is_some_and(|places| {
                    args.iter().zip(&parameters[places]).all(|(arg, parameter)| self.matches(arg, parameter, known))
                })
            }
            _ => false,
        }
    }
}
