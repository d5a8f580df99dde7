//! Writes success types: as text, JSON, a run-time check, PlDoc headers or a graph.
//!
//! Only the run-time check is exact. The other formats may round a type up to make it readable. Nothing here prints.

mod dot;
mod listing;
mod pldoc;
mod runtime;
mod signature;

use horntype_program::{Origin, PredId, Program};
use horntype_signatures::TypeDefinition;
use horntype_success::Analysis;

pub use signature::Signature;

/// Some predicates of a program, with their success types.
pub struct Inferred<'p> {
    program: &'p Program,
    success: &'p Analysis,
    declared: &'p [TypeDefinition],
    predicates: Vec<PredId>,
}

impl<'p> Inferred<'p> {
    /// Takes the predicates that the checked files define, in the order of the source.
    pub fn new(program: &'p Program, success: &'p Analysis, declared: &'p [TypeDefinition]) -> Self {
        let place = |id: PredId| {
            let clause = program[id].clauses.first().filter(|_| program[id].origin == Origin::Source)?;
            let file = &program[clause.file?];
            file.checked.then(|| (file.source.path(), clause.span, program[id].name, program[id].arity, id))
        };
        let mut places: Vec<_> = program.predicate_ids().filter_map(place).collect();
        places.sort_unstable();
        // A file that several others include defines its predicates once for each.
        let twin = |id: PredId| (program[program[id].module].name, success.summary(id));
        places.dedup_by(|one, other| (one.0, one.1, one.2, twin(one.4)) == (other.0, other.1, other.2, twin(other.4)));
        Self { program, success, declared, predicates: places.into_iter().map(|(.., id)| id).collect() }
    }

    pub fn predicates(&self) -> &[PredId] {
        &self.predicates
    }

    pub fn retain(&mut self, keep: impl FnMut(&PredId) -> bool) {
        self.predicates.retain(keep);
    }
}
