//! `unwrapped-error`: a `catch/3` that waits for the inside of an ISO error.

use horntype_program::{GoalKind, PredId};
use horntype_syntax::{Atom, Term};

use crate::context::Context;

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    let program = context.program;
    for clause in &program[id].clauses {
        clause.body.walk(&mut |goal| {
            let GoalKind::Catch { catcher, .. } = &goal.kind else { return };
            let Some(name) = formal_error(catcher) else { return };
            if !context.is_reportable(id, clause) || is_thrown_bare(context, name) {
                return;
            }
            let wrapped = format!("error({}, _)", context.source(clause).slice(catcher.span));
            let message = format!("this catches no `{name}` of a built-in, since those come inside `error/2`");
            let found = context.warning("unwrapped-error", clause, catcher.span, message);
            context.report(found.help(format!("did you mean `{wrapped}`?")).fix(catcher.span, wrapped));
        });
    }
}

fn formal_error(term: &Term) -> Option<Atom> {
    let (name, args) = term.as_callable()?;
    let is_formal = matches!(
        (name.as_str(), args.len()),
        ("instantiation_error", 0)
            | ("evaluation_error" | "representation_error" | "resource_error" | "syntax_error", 1)
            | ("type_error" | "domain_error" | "existence_error", 2)
            | ("permission_error", 3)
    );
    is_formal.then_some(name)
}

/// Whether the file throws such a term of its own.
fn is_thrown_bare(context: &Context<'_>, name: Atom) -> bool {
    let mut is_thrown = false;
    for clause in context.groups.members(context.file).iter().flat_map(|&id| &context.program[id].clauses) {
        clause.body.walk(&mut |goal| {
            if let GoalKind::Call(call) = &goal.kind {
                is_thrown |= call.name.as_str() == "throw" && call.args.iter().any(|it| formal_error(it) == Some(name));
            }
        });
    }
    is_thrown
}
