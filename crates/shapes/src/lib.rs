//! Slips that no proof can show: terms whose shape is at odds with the rest of the program.
//!
//! Each argument gets a *sort*, by unification as in ML, except that sorts with different functors merge into a union
//! where ML would stop. Many working programs have such unions, so one is never reported by itself. A term is a slip
//! only if, with that term left out, the rest of the code both clashes with it and agrees with a small change to it.
//! Nothing here is a proof, and nothing here words a message.

mod brackets;
mod census;
mod clashes;
mod expressions;
mod file;
mod fit;
mod names;
mod namesakes;
mod sorts;
mod swaps;
mod system;
mod template;

use horntype_program::{Clause, PredId};
use horntype_syntax::{Atom, Span, Term};

pub use file::slips;
pub use names::is_near;

pub struct Slip<'p> {
    pub predicate: PredId,
    pub clause: &'p Clause,
    pub kind: SlipKind<'p>,
    /// A place in the same file that shows what the rest of the code expects.
    pub evidence: Option<Span>,
}

pub enum SlipKind<'p> {
    /// `[H,T]`, where `T` is the rest of the list.
    CommaForBar { list: &'p Term },
    /// `[X]`, where `X` itself fits.
    ExtraBrackets { list: &'p Term },
    /// Each of two arguments fits in the other's place.
    Swapped { name: Atom, first: &'p Term, second: &'p Term },
    /// A name that occurs once, where a similar one is in use.
    Misspelt { term: &'p Term, meant: Atom },
    /// A functor that has this many arguments once, and another number elsewhere.
    WrongArity { term: &'p Term, meant: usize },
    /// What is nearly always a number, where a built-in takes a list.
    NumberForList { name: Atom, term: &'p Term },
    /// Arithmetic that nothing evaluates. `result` is the variable that it is unified with.
    Unevaluated { expression: &'p Term, result: Option<&'p Term> },
}
