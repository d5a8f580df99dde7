//! One module for each family of rules. Those that prove more run first, and later ones keep off their clauses.

mod doubtful_goal;
mod failing_goal;
mod format;
mod header;
mod never_succeeds;
mod slip;
mod type_name;
mod unreachable_branch;
mod unreachable_clause;

use horntype_flow::Exploration;

use crate::context::Context;

pub(crate) fn run<'p>(context: &mut Context<'p>, explored: &Exploration<'p>) {
    context.consulted.extend(explored.reached.keys());
    failing_goal::check(context, explored);
    for &id in &explored.subjects {
        never_succeeds::check(context, id);
    }
    let has_faults = !context.diagnostics.is_empty();
    slip::check(context, &explored.subjects);
    doubtful_goal::check(context, explored);
    // A fault cuts off the code behind it, which is then no news.
    unreachable_branch::check(context, explored, has_faults);
    for &id in &explored.subjects {
        unreachable_clause::check(context, explored, id, has_faults);
        format::check(context, id);
        header::check(context, id);
        type_name::check(context, id);
    }
}
