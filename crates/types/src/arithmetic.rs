//! What kind of number an arithmetic function gives, under any setting of SWI-Prolog's flags.

use crate::Kinds;

impl Kinds {
    /// `operand` gives the kinds of number that the argument at a place evaluates to.
    pub fn of_operation(name: &str, arity: usize, mut operand: impl FnMut(usize) -> Self) -> Self {
        match (name, arity) {
            _ if Self::is_integer_operation(name, arity) => Self::INTEGER,
            ("/", 2) if operand(0) == Self::FLOAT || operand(1) == Self::FLOAT => Self::FLOAT,
            // Infinity and NaN round to themselves, but only a float can be either.
            ("truncate" | "integer" | "round" | "ceiling" | "floor", 1) => Self::INTEGER | (operand(0) & Self::FLOAT),
            ("pi" | "e" | "inf" | "nan" | "epsilon" | "cputime" | "random_float", 0)
            | ("float" | "sqrt" | "sin" | "cos" | "tan" | "atan" | "exp" | "log", 1) => Self::FLOAT,
            ("-" | "+" | "abs", 1) => operand(0),
            ("min" | "max", 2) => operand(0) | operand(1),
            ("+" | "-" | "*", 2) => match (operand(0), operand(1)) {
                (Self::INTEGER, Self::INTEGER) => Self::INTEGER,
                (Self::FLOAT, _) | (_, Self::FLOAT) => Self::FLOAT,
                (left, right) => left | right | Self::INTEGER,
            },
            _ => Self::NUMBER,
        }
    }

    /// Whether the arithmetic function takes integers only, and gives one.
    pub fn is_integer_operation(name: &str, arity: usize) -> bool {
        matches!(
            (name, arity),
            ("//" | "mod" | "rem" | "div" | "gcd" | ">>" | "<<" | "/\\" | "\\/" | "xor", 2)
                | ("\\" | "msb" | "random", 1)
        )
    }
}
