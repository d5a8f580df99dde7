//! One predicate's types in the form that reads best.

use horntype_program::{Clause, Predicate};
use horntype_success::{Row, Summary};
use horntype_syntax::{Atom, Term, quote_atom};
use horntype_types::{Kinds, Names, Ty};

/// A predicate's success types, as text.
pub struct Signature {
    pub name: Atom,
    /// `None` if it never succeeds.
    pub arguments: Option<Vec<String>>,
    /// The types that had to be named for it, each as a `:- type` declaration.
    pub definitions: Vec<String>,
}

impl Signature {
    pub fn new(predicate: &Predicate, summary: &Summary, names: &mut Names) -> Self {
        let show = |row: Row| {
            let hints = (0..row.len()).map(|at| argument_name(predicate, at));
            row.iter().zip(hints).map(|(&ty, hint)| names.show(ty, hint)).collect()
        };
        let arguments = readable(summary).map(show);
        Self { name: predicate.name, arguments, definitions: names.take_definitions() }
    }

    /// As in `append(list(X), Y, list_ending(X, Y))`, unless it never succeeds.
    pub fn head(&self) -> Option<String> {
        let (name, arguments) = (quote_atom(self.name.as_str()), self.arguments.as_ref()?);
        Some(if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) })
    }
}

/// What the documentation or the clauses call an argument.
pub(crate) fn argument_name(predicate: &Predicate, at: usize) -> Option<&'static str> {
    let documented = predicate.docs.iter().find_map(|header| header.arguments.get(at)?.name);
    let variable = |clause: &Clause, term: &Term| clause.variables[term.as_var()?.0 as usize];
    let written = || predicate.clauses.iter().find_map(|clause| variable(clause, &clause.head[at]));
    documented.or_else(written).map(|name| name.as_str().trim_start_matches('_')).filter(|name| !name.is_empty())
}

/// The relation's patterns, with parameters only where they say more than a plain type, numbered as they appear.
pub(crate) fn readable(summary: &Summary) -> Option<Row> {
    let plain = summary.arguments.clone()?;
    let Some(relation) = &summary.relation else { return Some(plain) };
    let bounds = summary.parameter_bounds();
    let shown: Vec<Vec<usize>> = relation.patterns.iter().map(|&pattern| visible_parameters(pattern)).collect();
    let mut kept: Vec<usize> = Vec::new();
    for &parameter in shown.iter().flatten() {
        let relates = shown.iter().filter(|own| own.contains(&parameter)).count() > 1;
        if relates && bounds[parameter] == Ty::ANY && !kept.contains(&parameter) {
            kept.push(parameter);
        }
    }
    let value = |parameter: usize| kept.iter().position(|&it| it == parameter).map_or(bounds[parameter], Ty::parameter);
    let choose = |((pattern, plain), own): ((&Ty, Ty), &Vec<usize>)| match own.iter().any(|it| kept.contains(it)) {
        true => pattern.substitute(value),
        false => plain,
    };
    Some(relation.patterns.iter().zip(plain).zip(&shown).map(choose).collect())
}

/// Its parameters, but for those that stand beside or under `any`, which hides them.
fn visible_parameters(pattern: Ty) -> Vec<usize> {
    let (mut pending, mut seen, mut found) = (vec![pattern], Vec::new(), Vec::new());
    while let Some(state) = pending.pop() {
        if state.is_parametric() && !state.kinds.contains(Kinds::ANY) && !seen.contains(&state) {
            seen.push(state);
            found.extend(state.parameters.iter());
            pending.extend(state.children().collect::<Vec<_>>().into_iter().rev());
        }
    }
    found
}
