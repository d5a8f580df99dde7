//! What kind of number an expression gives, under any setting of SWI-Prolog's arithmetic flags.

use horntype_types::{Constant, Kinds};

use crate::{Node, State, View};

const GREATEST_DEPTH: u32 = 10;

pub(crate) fn result(state: &State, expression: Node) -> Kinds {
    result_within(state, expression, GREATEST_DEPTH)
}

fn result_within(state: &State, expression: Node, depth: u32) -> Kinds {
    let (name, args) = match state.view(expression) {
        View::Compound(name, args) if depth > 0 => (name, args),
        View::Leaf(ty) if Kinds::NUMBER.contains(ty.touched_kinds()) => return ty.touched_kinds(),
        View::Leaf(ty) => {
            let float =
                |name: &str| matches!(name, "pi" | "e" | "inf" | "nan" | "epsilon" | "cputime" | "random_float");
            let is_float = matches!(ty.as_constant(), Some(Constant::Atom(name)) if float(name.as_str()));
            return if is_float { Kinds::FLOAT } else { Kinds::NUMBER };
        }
        View::Compound(..) => return Kinds::NUMBER,
    };
    let of = |arg: &Node| result_within(state, *arg, depth - 1);
    match (name.as_str(), args) {
        ("//" | "mod" | "rem" | "div" | "gcd" | ">>" | "<<" | "/\\" | "\\/" | "xor", [_, _])
        | ("\\" | "msb" | "random", [_]) => Kinds::INTEGER,
        // Infinity and NaN round to themselves, but only a float can be either.
        ("truncate" | "integer" | "round" | "ceiling" | "floor", [arg]) => Kinds::INTEGER | (of(arg) & Kinds::FLOAT),
        ("float" | "sqrt" | "sin" | "cos" | "tan" | "atan" | "exp" | "log", [_]) => Kinds::FLOAT,
        ("-" | "+" | "abs", [arg]) => of(arg),
        ("min" | "max", [left, right]) => of(left) | of(right),
        ("+" | "-" | "*", [left, right]) => match (of(left), of(right)) {
            (Kinds::INTEGER, Kinds::INTEGER) => Kinds::INTEGER,
            (Kinds::FLOAT, _) | (_, Kinds::FLOAT) => Kinds::FLOAT,
            (left, right) => left | right | Kinds::INTEGER,
        },
        _ => Kinds::NUMBER,
    }
}
