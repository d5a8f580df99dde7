//! Turns Prolog files into modules, predicates and normal clauses, with every call resolved.
//!
//! All that makes the source differ from the program that runs (expansion, grammars, dicts, closures, mutation) is
//! settled here, so that an analysis may trust the clauses it is given. Nothing here knows a type or runs user code.
//!
//! A load has four steps: `gather` reads each file into a unit, `link` works out which names each unit sees, `lower`
//! turns its rules into normal clauses, and `assemble` numbers them. Each step reuses what an edit left alone.

mod adopt;
mod assemble;
mod call_graph;
mod catalogue;
mod discover;
mod expansion;
mod gather;
mod goal;
mod link;
mod loader;
mod locate;
mod lower;
mod meta;
mod model;
mod mutation;
mod options;
mod read;
mod rules;
mod suggest;
mod texts;
mod unit;

pub use call_graph::CallGraph;
pub use discover::has_prolog_extension;
pub use goal::{Call, Callee, Collect, CollectKind, Goal, GoalKind};
pub use loader::{Loader, Terms};
pub use model::{
    Clause, ClauseKind, DocArgument, DocHeader, File, FileId, Module, ModuleId, Origin, PredId, Predicate, Program,
};
pub use options::{Dialect, LoadError, LoadOptions};
pub use suggest::nearest;
pub use texts::canonical;
