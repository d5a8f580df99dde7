//! A variable that one built-in of a clause takes for a number and another for a list.

use crate::SlipKind;
use crate::file::Candidate;
use crate::fit::Fit;
use crate::sorts::{Key, Sort, Sorts};
use crate::system::System;

pub(crate) fn find<'p>(system: &System<'p>, solved: &Sorts, out: &mut Vec<Candidate<'p>>) {
    let mut rest = Sorts::default();
    for application in system.applications.iter().filter(|it| it.is_builtin && is_straight(it.home.clause)) {
        for (at, term) in application.terms.iter().enumerate().filter(|(_, term)| term.as_var().is_some()) {
            let (sort, place) = system.equations[application.first + at];
            if solved.is_generic(sort) || !solved.is_mixed(sort) || !system.may_retry() {
                continue;
            }
            system.solve(&[application.first + at], &mut rest);
            // What has a witness in the file may hold for another clause only.
            let is_only = |sort: Sort, key: Key| {
                rest.form(sort, key).is_some()
                    && rest.forms(sort).all(|form| form.key == key && form.witness.span.is_none())
            };
            let is_local = !application
                .home
                .clause
                .head
                .iter()
                .flat_map(|arg| arg.variables())
                .any(|it| Some(it) == term.as_var());
            if is_local && is_only(sort, Key::Number) && is_only(place, Key::List) {
                let slip = application.home.slip(SlipKind::NumberForList { name: application.name, term }, None);
                out.push(Candidate { slip, oddity: solved.find(sort), support: [Fit::Unknown; 2] });
            }
        }
    }
}

/// Whether the body has no alternatives, in which a variable could be one thing here and another there.
fn is_straight(clause: &horntype_program::Clause) -> bool {
    clause.body.parts().iter().all(|goal| goal.parts().is_empty())
        && matches!(clause.body.kind, horntype_program::GoalKind::And(_))
}
