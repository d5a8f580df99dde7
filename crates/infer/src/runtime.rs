//! The format `prolog`: a module that tests goals against the types while a program runs.

use std::fmt::Write;

use horntype_success::Row;
use horntype_syntax::{Atom, quote_atom};
use horntype_types::{Constant, Kinds, Ty};
use indexmap::{IndexMap, IndexSet};

use crate::Inferred;

const CHECKER: &str = include_str!("runtime.pl");

const KINDS: [(Kinds, &str); 9] = [
    (Kinds::NIL, "nil"),
    (Kinds::INTEGER, "integer"),
    (Kinds::FRACTION, "fraction"),
    (Kinds::FLOAT, "float"),
    (Kinds::ATOM, "atom"),
    (Kinds::STRING, "string"),
    (Kinds::BLOB, "blob"),
    (Kinds::DICT, "dict"),
    (Kinds::COMPOUND, "compound"),
];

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

impl Inferred<'_> {
    /// Files that define the same predicate of a module count as one.
    fn merged_rows(&self) -> IndexMap<(Atom, Atom, usize), Option<Row>> {
        let mut rows: IndexMap<_, Option<Row>> = IndexMap::new();
        for &id in &self.predicates {
            let predicate = &self.program[id];
            let merged =
                rows.entry((self.program[predicate.module].name, predicate.name, predicate.arity)).or_default();
            let Some(mut row) = self.success.summary(id).arguments.clone() else { continue };
            // Callers write these without the module that the predicate receives.
            predicate.qualified.iter().for_each(|&at| row[at] = Ty::ANY);
            row.iter_mut().zip(merged.iter().flatten()).for_each(|(ty, &earlier)| *ty = ty.union(earlier));
            *merged = Some(row);
        }
        rows
    }

    pub fn prolog(&self) -> String {
        let (mut text, mut states) = (format!("{CHECKER}\n"), States::default());
        for ((module, name, arity), row) in self.merged_rows() {
            let types = row.map_or("never".into(), |row| format!("[{}]", states.list(&row)));
            _ = writeln!(text, "success({}, {arity}, {}, {types}).", atom(name), atom(module));
        }
        let (mut kinds, mut constants, mut branches) = (String::new(), String::new(), String::new());
        let mut number = 0;
        while let Some(&state) = states.0.get_index(number) {
            for (_, kind) in KINDS.iter().filter(|(kind, _)| state.kinds.contains(*kind)) {
                _ = writeln!(kinds, "kind({number}, {kind}).");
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
        [text, kinds, constants, branches].join("\n")
    }
}
