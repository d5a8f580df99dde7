//! Success types: what each predicate's arguments can be when it succeeds, whatever the call.
//!
//! Components of the call graph are solved bottom-up. Each predicate gets a [`Summary`]: plain types from a fixpoint
//! over its clauses, and a parameterized relation from set equations (Bueno, Navas and Hermenegildo). The clause
//! evaluator is public, so that other analyses can run it with their own idea of a call. Nothing here words a message.

mod analysis;
mod arithmetic;
mod builtin;
mod equations;
mod evaluate;
mod failure;
mod fixpoint;
mod format;
mod linkage;
mod relation;
mod specified;
mod state;
mod summary;

pub use analysis::{Analysis, Method};
pub use arithmetic::float_for_integer;
pub use builtin::Builtin;
pub use evaluate::{Answer, Driver, Exit, Place, Site, evaluate};
pub use failure::Failure;
pub use format::{Slot, TemplateError, literal_text, template_slots};
pub use specified::specified_type;
pub use state::{Node, State, View};
pub use summary::{Relation, Row, Summary};
