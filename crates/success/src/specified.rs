//! The type names of `must_be/2` and of PlDoc headers.

use horntype_syntax::{Term, atom};
use horntype_types::{Definitions, Kinds, Ty};

const GREATEST_DEPTH: u32 = 6;

/// A type that holds every term of which `must_be(name, _)` is true. A name that is not known gives `any`.
pub fn specified_type(name: &Term) -> Ty {
    specified_within(name, GREATEST_DEPTH)
}

fn specified_within(name: &Term, depth: u32) -> Ty {
    let Some(view) = name.view().filter(|_| depth > 0) else { return Ty::ANY };
    let kinds = Ty::of_kinds;
    match view {
        ("integer" | "nonneg" | "positive_integer" | "negative_integer" | "code", []) => kinds(Kinds::INTEGER),
        ("number", []) | ("between", [_, _]) => kinds(Kinds::NUMBER),
        ("rational", []) => kinds(Kinds::INTEGER | Kinds::FRACTION),
        ("float", []) => kinds(Kinds::FLOAT),
        ("atom" | "symbol" | "char", []) => kinds(Kinds::ATOM),
        ("string", []) => kinds(Kinds::STRING),
        ("atomic" | "constant", []) => kinds(Kinds::ATOMIC),
        ("compound", []) => kinds(Kinds::COMPOUND | Kinds::DICT),
        ("dict", []) => kinds(Kinds::DICT),
        ("nonvar" | "ground", []) => kinds(Kinds::NONVAR),
        ("boolean" | "bool", []) => Definitions::builtin("boolean"),
        ("callable" | "text" | "stream", []) => Definitions::builtin(view.0),
        ("pair", []) => Ty::compound(atom!("-"), [Ty::ANY; 2]),
        ("list" | "proper_list", []) => Ty::ANY.list(),
        ("chars", []) => kinds(Kinds::ATOM).list(),
        ("codes", []) => kinds(Kinds::INTEGER).list(),
        ("list" | "list_of", [item]) => specified_within(item, depth - 1).list(),
        ("oneof", [choices]) => {
            choices.as_list().map_or(Ty::ANY, |choices| Ty::union_all(choices.into_iter().map(Ty::of_leaf)))
        }
        _ => Ty::ANY,
    }
}
