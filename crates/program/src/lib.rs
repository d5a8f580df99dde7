//! Turns Prolog files into modules, predicates and normal clauses, with every call resolved.
//!
//! All that makes the source differ from the program that runs (expansion, grammars, dicts, closures, mutation) is
//! settled here, so that an analysis may trust the clauses it is given. Nothing here knows a type or runs user code.

mod call_graph;
mod goal;
mod model;

pub use call_graph::CallGraph;
pub use goal::{Call, Callee, Collect, CollectKind, Goal, GoalKind};
pub use model::{
    Clause, ClauseKind, DocArgument, DocHeader, File, FileId, Module, ModuleId, Origin, PredId, Predicate, Program,
};
