//! `unknown-type-name`: `must_be/2` with a misspelt type.

use horntype_program::{Callee, GoalKind, PredId, nearest};
use horntype_syntax::Span;

use crate::context::Context;

/// The names in SWI-Prolog's library(error).
const KNOWN: &str = "acyclic any atom atomic between bool boolean callable char chars code codes compound constant \
    cyclic dict encoding float ground impossible integer list list_of list_or_partial_list \
    negative_integer nonneg nonvar number oneof pair positive_integer proper_list rational stream \
    string symbol text type var list_or_partial not_less_than_zero";

pub(super) fn is_type_name(name: &str) -> bool {
    KNOWN.split(' ').any(|known| known == name)
}

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    for clause in context.program[id].clauses.iter().filter(|clause| !clause.body.span.range().is_empty()) {
        clause.body.walk(&mut |goal| {
            let GoalKind::Call(call) = &goal.kind else { return };
            let Callee::Builtin(signature) = call.callee else { return };
            if !matches!((signature.module.as_str(), signature.name.as_str()), ("error", "must_be" | "is_of_type")) {
                return;
            }
            let name_term = match call.args[0].view() {
                Some(("list", [item])) => item,
                _ => &call.args[0],
            };
            let Some((name, _)) = name_term.view().filter(|(name, _)| !is_type_name(name)) else { return };
            let spelt_out = || KNOWN.split(' ').find(|known| name.len() > 2 && known.starts_with(name));
            if let Some(meant) = nearest(name, KNOWN.split(' '))
                .or_else(spelt_out)
                .filter(|_| context.is_reportable(id, clause) && !is_added(context, name))
            {
                let start = name_term.span.start as usize;
                let found =
                    context.warning("unknown-type-name", clause, name_term.span, format!("there is no type `{name}`"));
                context.report(
                    found.help(format!("did you mean `{meant}`?")).fix(Span::new(start, start + name.len()), meant),
                );
            }
        });
    }
}

/// Whether the program has a clause of the hook `has_type/2` for the name.
fn is_added(context: &mut Context<'_>, name: &str) -> bool {
    let program = context.program;
    let hooks: Vec<PredId> = program.predicate_ids().filter(|&id| program[id].name.as_str() == "has_type").collect();
    context.consulted.extend(&hooks);
    let mut types = hooks.iter().flat_map(|&id| &program[id].clauses).filter_map(|clause| clause.head.first()?.view());
    types.any(|(added, _)| added == name)
}
