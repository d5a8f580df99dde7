//! Reads directional types off a summary: if these arguments have these types, then those have those.

use super::store::Store;
use super::tuple::{Tuple, entails};
use crate::domain::{ANY, ClassId, Domain, Type, applied};

/// How many arguments are assumed at once.
const MOST_ASSUMED: usize = 3;
/// How many clauses are tried against assumptions, for one predicate.
const BUDGET: usize = 2_000;

/// What is known of one argument.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Knowledge {
    class: Option<ClassId>,
    /// Its parameters, or without a class the argument itself, lie below `T`.
    is_below: bool,
}

/// Those whose assumptions are minimal, as `p(list(T),_) -> p(list(T),T)`.
pub(crate) fn directional_types(domain: &Domain, name: &str, tuples: &[Tuple]) -> Vec<String> {
    let Some(arity) = tuples.first().map(|tuple| tuple.terms.len()) else { return Vec::new() };
    let mut candidates: Vec<(usize, Knowledge)> = Vec::new();
    for place in 0..arity {
        for tuple in tuples {
            let candidate = match tuple.terms[place] {
                Type::Class(class, _) if class != ANY => {
                    Knowledge { class: Some(class), is_below: domain.arity(class) > 0 }
                }
                Type::Var(_) if is_element(tuple, &tuple.terms[place]) => Knowledge { class: None, is_below: true },
                _ => continue,
            };
            candidates.extend((!candidates.contains(&(place, candidate))).then_some((place, candidate)));
        }
    }
    let (mut lines, mut found) = (Vec::new(), Vec::<(Vec<usize>, Vec<Knowledge>)>::new());
    let mut pending = std::collections::VecDeque::from([Vec::new()]);
    while let Some(chosen) = pending.pop_front().filter(|_| found.len() * tuples.len() < BUDGET) {
        let mut given = vec![Knowledge::default(); arity];
        chosen.iter().for_each(|&at: &usize| given[candidates[at].0] = candidates[at].1);
        let Some(then) = conclusions(domain, tuples, &given) else { continue };
        let weaker = || found.iter().filter(|(own, _)| own.iter().all(|at| chosen.contains(at))).map(|known| &known.1);
        let is_new = (0..arity).any(|at| {
            let mut before = weaker().chain([&given]).map(|known| known[at]);
            then[at] != Knowledge::default()
                && !before.any(|old| old.class == then[at].class && old.is_below >= then[at].is_below)
        });
        if is_new {
            let mentions = then.iter().zip(&given).any(|(then, given)| then.is_below && !given.is_below);
            lines.push(format!("{} -> {}", show(domain, name, &given, mentions), show(domain, name, &then, mentions)));
        }
        if chosen.len() < MOST_ASSUMED {
            let later = |&next: &usize| chosen.last().is_none_or(|&last| candidates[last].0 < candidates[next].0);
            pending.extend((0..candidates.len()).filter(later).map(|next| [&chosen[..], &[next]].concat()));
        }
        found.push((chosen, then));
    }
    lines
}

/// Whether a variable is also, or is bounded by, a parameter.
fn is_element(tuple: &Tuple, variable: &Type) -> bool {
    tuple
        .terms
        .iter()
        .flat_map(Type::parameters)
        .any(|own| matches!(own, Type::Var(_)) && entails(&tuple.bounds, variable, [own]))
}

/// What holds of every answer that fits `given`, if there is one.
fn conclusions(domain: &Domain, tuples: &[Tuple], given: &[Knowledge]) -> Option<Vec<Knowledge>> {
    let narrowed = |tuple: &Tuple| {
        let mut store = Store::new(domain);
        let terms = store.add(tuple);
        for (term, class) in terms.iter().zip(given).filter_map(|(term, given)| Some((term, given.class?))) {
            let wanted = store.fresh_of_class(class);
            store.unify(term, &wanted)?;
        }
        store.finish(&terms, None)
    };
    let answers: Vec<Tuple> = tuples.iter().filter_map(narrowed).collect();
    let first = answers.first()?;
    let knowledge = |at: usize| {
        let class = match first.terms[at] {
            Type::Class(class, _) if class != ANY && answers.iter().all(|it| it.terms[at].mask() == 1 << class) => {
                Some(class)
            }
            _ => None,
        };
        let is_below = |answer: &Tuple| {
            let assumed = answer.terms.iter().zip(given).filter(|(_, given)| given.is_below);
            let high: Vec<&Type> = assumed.flat_map(|(term, given)| measured(term, given.class)).collect();
            let own = measured(&answer.terms[at], class);
            !high.is_empty()
                && !own.is_empty()
                && own.iter().all(|low| entails(&answer.bounds, low, high.iter().copied()))
        };
        Knowledge { class, is_below: answers.iter().all(is_below) }
    };
    Some((0..given.len()).map(knowledge).collect())
}

fn measured(term: &Type, class: Option<ClassId>) -> &[Type] {
    if class.is_some() { term.parameters() } else { std::slice::from_ref(term) }
}

fn show(domain: &Domain, name: &str, arguments: &[Knowledge], mentions_parameter: bool) -> String {
    let argument = |known: &Knowledge| {
        let inner = if known.is_below && mentions_parameter { Type::Var(0) } else { Type::Forgotten };
        let ty = known.class.map_or(inner.clone(), |class| Type::Class(class, vec![inner; domain.arity(class)]));
        domain.show(&ty, &|_| "T".into())
    };
    applied(name, arguments.iter().map(argument))
}
