//! The format `prolog`: a module that tests goals against the types while a program runs.

use std::fmt::Write;

use horntype_program::PredId;
use horntype_success::Relation;
use horntype_syntax::{Atom, quote_atom};
use horntype_types::{Constant, Kinds, Parameters, Ty};
use indexmap::IndexSet;

use crate::Inferred;

const CHECKER: &str = include_str!("runtime.pl");

/// Numbers the states in the order in which they are met.
#[derive(Default)]
struct States(IndexSet<Ty>);

impl States {
    fn list<'t>(&mut self, types: impl IntoIterator<Item = &'t Ty>) -> String {
        let name = |&ty: &Ty| if ty == Ty::ANY { "any".into() } else { self.0.insert_full(ty).0.to_string() };
        types.into_iter().map(name).collect::<Vec<String>>().join(",")
    }
}

fn atom(name: Atom) -> String {
    let quoted = quote_atom(name.as_str());
    if quoted.starts_with(|first: char| first.is_alphabetic() || first == '\'') {
        quoted.into()
    } else {
        format!("({quoted})")
    }
}

/// The groups of arguments that cover each parameter, as lists of argument numbers.
fn covers(relation: &Relation) -> String {
    let group = |&group: &u64| {
        let members: Vec<String> =
            (0..u64::BITS).filter(|at| group >> at & 1 == 1).map(|at| (at + 1).to_string()).collect();
        format!("[{}]", members.join(","))
    };
    let parameters = relation.covers.iter().enumerate();
    let all =
        parameters.flat_map(|(parameter, groups)| groups.iter().map(move |it| format!("{parameter}-{}", group(it))));
    all.collect::<Vec<String>>().join(",")
}

impl Inferred<'_> {
    fn success_fact(&self, id: PredId, states: &mut States) -> String {
        let (predicate, summary) = (&self.program[id], self.success.summary(id));
        let mut ways = Vec::new();
        if let Some(mut row) = summary.arguments.clone() {
            // Callers write these without the module that the predicate receives.
            predicate.qualified.iter().for_each(|&at| row[at] = Ty::ANY);
            ways.push(format!("types([{}], [])", states.list(&row)));
            let relation = summary.relation.as_ref().filter(|_| predicate.qualified.is_empty());
            ways.extend(relation.map(|it| format!("types([{}], [{}])", states.list(&it.patterns), covers(it))));
        }
        let (name, module) = (atom(predicate.name), atom(self.program[predicate.module].name));
        let types = if ways.is_empty() { "never".into() } else { format!("[{}]", ways.join(", ")) };
        format!("success({name}, {}, {module}, {types}).\n", predicate.arity)
    }

    pub fn prolog(&self) -> String {
        let mut states = States::default();
        let facts: String = self.predicates.iter().map(|&id| self.success_fact(id, &mut states)).collect();
        let mut parameters = String::new();
        let (mut kinds, mut constants, mut branches) = (String::new(), String::new(), String::new());
        let mut number = 0;
        while let Some(&state) = states.0.get_index(number) {
            for (_, kind) in Kinds::NAMED.iter().filter(|(kind, _)| state.kinds.contains(*kind)) {
                _ = writeln!(kinds, "kind({number}, {kind}).");
            }
            if state.is_parametric() {
                let numbers = |set: Parameters| set.iter().map(|it| it.to_string()).collect::<Vec<String>>().join(",");
                let (here, all) = (numbers(state.parameters), numbers(state.all_parameters()));
                _ = writeln!(parameters, "parameters({number}, [{here}], [{all}]).");
            }
            for constant in &state.constants {
                _ = match *constant {
                    Constant::Integer(value) => writeln!(constants, "constant({number}, {value})."),
                    Constant::Atom(name) => writeln!(constants, "constant({number}, {}).", atom(name)),
                };
            }
            for branch in &state.branches {
                let (name, arity) = (atom(branch.name), branch.args.len());
                _ = writeln!(branches, "branch({number}, {name}, {arity}, [{}]).", states.list(&branch.args));
            }
            number += 1;
        }
        [CHECKER, &facts, &kinds, &constants, &branches, &parameters].join("\n")
    }
}
