//! One module for each family of rules. Those that prove more run first, and later ones keep off their clauses.

mod doubtful_goal;
mod failing_goal;
mod format;
mod header;
mod improper_list;
mod keyword;
mod never_succeeds;
mod reassigned;
mod slip;
mod type_name;
mod unreachable_branch;
mod unreachable_clause;
mod unwrapped_error;

use horntype_flow::Exploration;

use crate::context::Context;

pub(crate) fn run<'p>(context: &mut Context<'p>, explored: &Exploration<'p>) {
    context.consulted.extend(explored.reached.keys());
    failing_goal::check(context, explored);
    for &id in &explored.subjects {
        never_succeeds::check(context, id);
    }
    doubtful_goal::check(context, explored);
    slip::check(context, &explored.subjects);
    for &id in &explored.subjects {
        reassigned::check(context, id);
        improper_list::check(context, id);
        keyword::check(context, id);
    }
    // A fault cuts off the code behind it, which is then no news.
    let cut_off = context.behind_findings();
    unreachable_branch::check(context, explored, &cut_off);
    for &id in &explored.subjects {
        unreachable_clause::check(context, explored, id, cut_off.contains(&id));
        format::check(context, id);
        header::check(context, id);
        type_name::check(context, id);
        unwrapped_error::check(context, id);
    }
}
