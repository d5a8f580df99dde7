//! The kinds of call that one predicate has had, and how they are kept few.

use std::rc::Rc;

use horntype_success::{Row, Summary};
use horntype_types::Ty;
use smallvec::SmallVec;

/// Calls of one predicate that are told apart. Later ones share a context that grows.
const MOST_CONTEXTS: usize = 16;
/// Recursive calls that are taken as they are, before widening sets in.
const UNROLLED: usize = 2;

/// What came of one kind of call.
pub(crate) enum Outcome {
    Answers(Summary),
    /// No answer, and no sign that this is meant. The cause, if any, is an index of the exploration's failures.
    Fails {
        cause: Option<usize>,
        loops: bool,
    },
    Diverges,
}

#[derive(Default)]
pub(crate) struct Contexts {
    done: Vec<(Row, Rc<Outcome>)>,
    /// The calls in progress, outermost first.
    open: SmallVec<[Row; 2]>,
    shared: Option<Row>,
    shared_growths: usize,
}

pub(crate) enum Choice {
    Known(Rc<Outcome>),
    /// A call in progress covers this one. `same`: the innermost does.
    InProgress {
        same: bool,
    },
    Explore(Row),
}

pub(crate) fn is_general(call: &[Ty]) -> bool {
    call.iter().all(|&ty| ty == Ty::ANY)
}

fn is_within(call: &Row, wider: &Row) -> bool {
    call.iter().zip(wider).all(|(ty, wider)| ty.is_within(*wider))
}

/// Coarser with each step, and `any` in the end.
fn widened(old: &Row, call: &Row, step: usize) -> Row {
    let widen = |(old, &new): (&Ty, &Ty)| match step {
        _ if new.is_within(*old) => *old,
        0..2 => old.widen(new).limited(),
        2..5 => old.widen(new).folded().limited(),
        5..7 => old.union(new).cut(1),
        _ => Ty::ANY,
    };
    old.iter().zip(call).map(widen).collect()
}

impl Contexts {
    pub fn choose(&mut self, mut call: Row) -> Choice {
        if let Some(choice) = self.find(&call) {
            return choice;
        }
        if let Some(innermost) = self.open.last().filter(|_| self.open.len() >= UNROLLED) {
            if let Some(at) = self.open.iter().rposition(|open| is_within(&call, open)) {
                return Choice::InProgress { same: at + 1 == self.open.len() };
            }
            call = widened(innermost, &call, self.open.len() - UNROLLED);
        }
        if self.done.len() >= MOST_CONTEXTS && !is_general(&call) {
            let shared = self.shared.get_or_insert_with(|| call.clone());
            if !is_within(&call, shared) {
                *shared = widened(shared, &call, self.shared_growths);
                self.shared_growths += 1;
            }
            call = shared.clone();
        }
        self.find(&call).unwrap_or(Choice::Explore(call))
    }

    fn find(&self, call: &Row) -> Option<Choice> {
        if let Some(at) = self.open.iter().rposition(|open| open == call) {
            return Some(Choice::InProgress { same: at + 1 == self.open.len() });
        }
        self.done.iter().find(|(known, _)| known == call).map(|(_, outcome)| Choice::Known(Rc::clone(outcome)))
    }

    pub fn begin(&mut self, call: Row) {
        self.open.push(call);
    }

    pub fn end(&mut self, outcome: Rc<Outcome>) {
        self.done.extend(self.open.pop().map(|call| (call, outcome)));
    }

    pub fn calls(&self) -> impl Iterator<Item = &Row> {
        self.done.iter().map(|(call, _)| call)
    }
}
