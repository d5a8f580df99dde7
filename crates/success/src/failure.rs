//! A record of a goal that cannot succeed, which outlives the evaluation that found it.

use horntype_program::{Callee, Goal};
use horntype_syntax::{Span, VarId};
use horntype_types::Ty;

use crate::{Builtin, Place, Row, Site, State};

const MOST_VARIABLES: usize = 32;

#[derive(Clone)]
pub struct Failure<'p> {
    pub goal: &'p Goal,
    pub place: Place,
    pub caught: bool,
    pub is_test: bool,
    /// It is a built-in that answers one of these arguments with an exception.
    pub raises: bool,
    /// The types of [`Site::args`] before the goal.
    pub found: Row,
    /// For the goal's variables, the head, goal or literal that gave each its type.
    pub origins: Vec<(VarId, Span)>,
}

impl<'p> Failure<'p> {
    pub fn new(state: &State, site: Site<'p, '_>) -> Self {
        let mut origins = Vec::new();
        site.goal.own_terms(&mut |term| {
            origins
                .extend(term.variables().take(MOST_VARIABLES).filter_map(|var| Some((var, state.origin(var.into())?))));
        });
        let raises = site.call().is_some_and(|call| match call.callee {
            Callee::Builtin(signature) => Builtin::of(signature).raises(signature, state, &call.args, site.args),
            _ => false,
        });
        let found = site.args.iter().map(|&arg| state.type_of(arg)).collect();
        Self {
            goal: site.goal,
            place: site.place,
            caught: site.caught,
            is_test: site.is_test(),
            raises,
            found,
            origins,
        }
    }

    /// Whether the program can have no use for the failure.
    pub fn is_fault(&self) -> bool {
        if self.raises { !self.caught } else { self.place == Place::Required }
    }

    pub fn found_anything(&self) -> bool {
        self.found.iter().any(|&ty| ty != Ty::ANY)
    }
}
