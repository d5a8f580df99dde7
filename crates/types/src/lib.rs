//! Regular tree types: sets of Prolog terms, as interned deterministic top-down automata.
//!
//! A type is closed under instantiation, so an unbound variable lies only in `any`. Membership is inductive, so a
//! cyclic term belongs to a type only where its cycle lies under `any`. Every operation is a pure function of its
//! operands, and rounds up where it is not exact. Nothing here knows a program.

mod alternatives;
mod arithmetic;
mod describe;
mod draft;
mod expression;
mod grammar;
mod lattice;
mod memo;
mod names;
mod parameters;
mod ty;
mod widen;

pub use alternatives::{Alternatives, Branch, Constant, Kinds, Parameters};
pub use expression::Definitions;
pub use grammar::{Grammar, Productions, determinise};
pub use names::Names;
pub use ty::Ty;
