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
            let own_name = (predicate.arity == 1).then(|| predicate.name.as_str().trim_start_matches("is_"));
            let hints = (0..row.len()).map(|at| own_name.or_else(|| argument_name(predicate, at)));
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
    let tail = || predicate.clauses.iter().find_map(|clause| variable(clause, clause.head[at].as_cons()?.1));
    documented
        .or_else(written)
        .or_else(tail)
        .map(|name| name.as_str().trim_start_matches('_'))
        .filter(|name| !name.is_empty())
}

/// More parameters than this are harder to follow than the plain types.
const MOST_PARAMETERS: usize = 4;

/// The relation's patterns, with parameters only where they say more than a plain type, numbered as they appear.
pub(crate) fn readable(summary: &Summary) -> Option<Row> {
    let plain = summary.arguments.clone()?;
    let Some(relation) = &summary.relation else { return Some(plain) };
    let bounds = summary.parameter_bounds();
    let shown: Vec<Vec<usize>> = relation.patterns.iter().map(|&pattern| visible_parameters(pattern)).collect();
    let states: Vec<Ty> = relation.patterns.iter().filter(|it| it.is_parametric()).flat_map(|it| it.states()).collect();
    let is_plain_to_see =
        |parameter| states.iter().all(|&state| !state.parameters.has(parameter) || is_simple_place(state));
    // Parameters that stand together anywhere are written as one.
    let mut leader: Vec<usize> = (0..bounds.len()).collect();
    for state in &states {
        let together: Vec<usize> = state.parameters.iter().map(|parameter| leader[parameter]).collect();
        leader.iter_mut().filter(|it| together.contains(it)).for_each(|it| *it = together[0]);
    }
    let mut kept: Vec<usize> = Vec::new();
    for group in shown.iter().flatten().map(|&parameter| leader[parameter]) {
        let mut members = (0..bounds.len()).filter(|&parameter| leader[parameter] == group);
        let relates = shown.iter().filter(|own| own.iter().any(|&it| leader[it] == group)).count() > 1;
        let is_open = members.clone().any(|it| bounds[it] == Ty::ANY);
        if relates && is_open && members.all(is_plain_to_see) && !kept.contains(&group) {
            kept.push(group);
        }
    }
    if kept.len() > MOST_PARAMETERS {
        return Some(plain);
    }
    loop {
        let number = |parameter: usize| kept.iter().position(|&it| it == leader[parameter]);
        let choose = |(pattern, &plain): (&Ty, &Ty)| {
            let written = pattern.substitute(|parameter| number(parameter).map_or(bounds[parameter], Ty::parameter));
            if visible_parameters(written).is_empty() { plain } else { written }
        };
        let row: Row = relation.patterns.iter().zip(&plain).map(choose).collect();
        // A parameter that became `any` may hide one that was kept.
        let is_hidden =
            |&number: &usize| row.iter().filter(|&&ty| visible_parameters(ty).contains(&number)).count() < 2;
        match (0..kept.len()).find(is_hidden) {
            Some(number) => _ = kept.remove(number),
            None => return Some(row),
        }
    }
}

/// Whether the parameters of a state stand alone, among constants, or where a recursive type ends.
fn is_simple_place(state: Ty) -> bool {
    let is_end = state.branches.iter().all(|branch| branch.args.contains(&state));
    !state.kinds.contains(Kinds::COMPOUND) && is_end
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
