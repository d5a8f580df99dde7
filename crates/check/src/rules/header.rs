//! `doc-mismatch`: a PlDoc header that gives an argument a type that it never has.

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_program::PredId;
use horntype_success::specified_type;
use horntype_types::Ty;

use crate::context::Context;

pub(super) fn check(context: &mut Context<'_>, id: PredId) {
    let (predicate, summary) = (&context.program[id], context.success.summary(id));
    let Some(inferred) = summary.arguments.as_ref().filter(|_| !summary.broken) else { return };
    for header in predicate.docs.iter().filter(|header| context.program[header.file].checked) {
        for (at, (argument, &has)) in header.arguments.iter().zip(inferred).enumerate() {
            let Some(promised) = argument.ty.as_ref().map(specified_type) else { continue };
            let shared = has.meet(promised);
            let share_only_nil = shared == Ty::nil() && has.cell().is_some() && promised.cell().is_some();
            if predicate.qualified.contains(&at) || shared != Ty::NONE && !share_only_nil {
                continue;
            }
            let message = format!("the documentation of {} does not agree with its code", context.name_of(id));
            let source = &context.program[header.file].source;
            let found = Diagnostic::new("doc-mismatch", Severity::Warning, source, argument.span, message);
            context
                .report(found.label(format!("whenever it succeeds, this argument is {}", context.names.describe(has))));
        }
    }
}
