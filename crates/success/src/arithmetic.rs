//! What kind of number an expression gives.

use horntype_types::{Constant, Kinds};

use crate::{Node, State, View};

const GREATEST_DEPTH: u32 = 10;

pub(crate) fn result(state: &State, expression: Node) -> Kinds {
    result_within(state, expression, GREATEST_DEPTH)
}

fn result_within(state: &State, expression: Node, depth: u32) -> Kinds {
    match state.view(expression) {
        View::Compound(name, args) if depth > 0 => {
            Kinds::of_operation(name.as_str(), args.len(), |at| result_within(state, args[at], depth - 1))
        }
        View::Leaf(ty) if Kinds::NUMBER.contains(ty.touched_kinds()) => ty.touched_kinds(),
        View::Leaf(ty) => match ty.as_constant() {
            Some(Constant::Atom(name)) => Kinds::of_operation(name.as_str(), 0, |_| Kinds::NUMBER),
            _ => Kinds::NUMBER,
        },
        View::Compound(..) => Kinds::NUMBER,
    }
}
