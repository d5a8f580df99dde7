//! `improper-list`: a recursion that builds a list on a number.

use horntype_program::{GoalKind, Origin, PredId};
use horntype_syntax::Term;
use horntype_types::{Kinds, Ty};

use crate::context::Context;

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    let predicate = &context.program[id];
    let Some(arguments) = &context.success.summary(id).arguments else { return };
    if predicate.origin != Origin::Source || !context.success.graph().is_recursive(id) {
        return;
    }
    let ends_in_number = |ty: &Ty| {
        let is_chain = ty.cell().is_some_and(|(_, tail)| tail == *ty);
        is_chain && ty.without_cells().is_within(Ty::of_kinds(Kinds::NUMBER))
    };
    for (at, _) in arguments.iter().enumerate().filter(|(_, ty)| ends_in_number(ty)) {
        let is_base = |body: &GoalKind| matches!(body, GoalKind::True | GoalKind::Cut);
        let is_number = |term: &Term| Kinds::NUMBER.contains(Kinds::of(term));
        let base = predicate.clauses.iter().find(|clause| is_base(&clause.body.kind) && is_number(&clause.head[at]));
        let Some(clause) = base.filter(|clause| context.is_reportable(id, clause)) else { continue };
        let span = clause.head[at].span;
        let message = format!("the lists that {} makes end in this number, not in `[]`", context.name_of(id));
        let found = context.warning("improper-list", clause, span, message);
        context.report(found.help("did you mean `[]`?").fix(span, "[]"));
    }
}
