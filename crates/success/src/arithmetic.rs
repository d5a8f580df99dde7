//! What kind of number an expression gives.

use horntype_syntax::{Atom, Term};
use horntype_types::{Constant, Kinds};

use crate::{Node, State, View};

const GREATEST_DEPTH: u32 = 10;

pub(crate) fn result(state: &State, expression: Node) -> Kinds {
    result_within(state, expression, GREATEST_DEPTH)
}

/// A part of `written`, which is the node `expression`, that is a float, and the function that wants an integer there.
pub fn float_for_integer<'t>(state: &State, written: &'t Term, expression: Node) -> Option<(&'t Term, Atom)> {
    let View::Compound(name, args) = state.view(expression) else { return None };
    written.children().iter().zip(args).find_map(|(term, &arg)| {
        let is_refused = Kinds::is_integer_operation(name.as_str(), args.len()) && result(state, arg) == Kinds::FLOAT;
        if is_refused { Some((term, name)) } else { float_for_integer(state, term, arg) }
    })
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
