//! Call types: what each predicate is called with, and what becomes of those calls.
//!
//! One file's predicates are explored at a time, from those that anything outside the file may call. Each kind of call
//! gets a run of its own through the callee's clauses. Success types answer wherever the exploration stops, so it
//! needs no fixpoint and may stop anywhere. Nothing here words a message.

mod contexts;
mod doubts;
mod explore;
mod findings;
mod groups;

pub use doubts::Doubt;
pub use explore::explore;
pub use findings::{Blocked, Doubted, Exploration, Reach};
pub use groups::Groups;
