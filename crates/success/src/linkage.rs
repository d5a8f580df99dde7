//! A quick test that spares most clauses their set equations.

use horntype_program::{Call, Clause, GoalKind};
use horntype_syntax::Term;
use smallvec::SmallVec;

/// Whether values may flow between two arguments of the head, through unifications and the calls that `relates`.
pub(crate) fn links_arguments(clause: &Clause, relates: impl Fn(&Call) -> bool) -> bool {
    if clause.head.iter().filter(|arg| arg.variables().next().is_some()).count() < 2 {
        return false;
    }
    let mut classes = Classes((0..clause.variables.len() as u32).collect());
    clause.body.walk(&mut |goal| match &goal.kind {
        GoalKind::Unify(left, right) => classes.merge([left, right]),
        GoalKind::Call(call) if relates(call) => classes.merge(&call.args),
        _ => {}
    });
    let mut argument_of: SmallVec<[Option<usize>; 32]> = SmallVec::from_elem(None, clause.variables.len());
    clause
        .head
        .iter()
        .enumerate()
        .any(|(at, arg)| arg.variables().any(|var| *argument_of[classes.find(var.0) as usize].get_or_insert(at) != at))
}

/// A union-find structure over the clause's variables.
struct Classes(SmallVec<[u32; 32]>);

impl Classes {
    fn find(&mut self, mut var: u32) -> u32 {
        while self.0[var as usize] != var {
            let above = self.0[self.0[var as usize] as usize];
            (self.0[var as usize], var) = (above, above);
        }
        var
    }

    fn merge<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        let mut first = None;
        for var in terms.into_iter().flat_map(Term::variables) {
            let root = self.find(var.0);
            self.0[root as usize] = *first.get_or_insert(root);
        }
    }
}
