//! Compiled clauses, and the indexes that choose among them.

use std::collections::BTreeMap;
use std::ops::Range;

use horntype_syntax::Span;
use rustc_hash::FxHashMap;

use super::builtins::Builtin;
use super::cell::Cell;

/// The words with which a frame begins. Its slots follow: the arguments, then the clause's own variables.
pub mod header {
    pub const CALLER: usize = 0;
    pub const RETURN: usize = 1;
    /// How many choices there were at the call: where a cut goes.
    pub const BARRIER: usize = 2;
    /// The address of the placed term that constraints are blamed on, or 0.
    pub const SUBJECT: usize = 3;
    /// The instruction that constraints are blamed on, or [`OWN`].
    pub const SITE: usize = 4;
    pub const SIZE: usize = 5;

    /// This clause is the rule for its subject, so its own premises take the blame.
    pub const OWN: u32 = u32::MAX;
}

/// An offset in the current frame.
pub type Slot = u32;

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    /// The first occurrence of a variable.
    New(Slot),
    Known(Slot),
    /// An atomic or ground term.
    Constant(Cell),
    /// A variable that occurs once.
    Void,
}

/// A stretch of one of the tables of [`Code`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Run {
    pub start: u32,
    pub end: u32,
}

impl Run {
    pub fn appended<T>(table: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Self {
        let start = table.len() as u32;
        table.extend(items);
        Self { start, end: table.len() as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// `size` is that of the current frame.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    /// Unifies a slot with a structure.
    Match {
        slot: Slot,
        functor: Cell,
        operands: Run,
    },
    Build {
        slot: Slot,
        functor: Cell,
        operands: Run,
    },
    Unify(Slot, Operand),
    Load(Slot, Operand),
    Call {
        procedure: u32,
        operands: Run,
        size: u32,
    },
    /// A call inside `blaming/2`. The first operand is the term to blame.
    Blaming {
        procedure: u32,
        operands: Run,
        size: u32,
    },
    /// A last call, which gives up the frame.
    Execute {
        procedure: u32,
        operands: Run,
    },
    Proceed,
    Fail,
    Jump(u32),
    Try {
        otherwise: u32,
        size: u32,
    },
    /// Notes how many choices there are.
    Mark(Slot),
    /// Drops the choices made since a mark, or since the call if the slot is [`header::BARRIER`].
    Cut(Slot),
    /// Notes how many constraints there are, for [`Op::Settled`].
    Count(Slot),
    /// Refuses the cut that follows if there are new constraints: it would commit to their first answer.
    Settled(Slot),
    /// Drops only the first choice made since a mark.
    SoftCut(Slot),
    /// Turns the choices made since a mark into a disjunction.
    Merge(Slot),
    /// What follows is committed to its first answer, until [`Op::Unguard`].
    Guard(Slot),
    Unguard(Slot),
    /// Logs the start and the end of a rule's part in a derivation.
    Enter(Cell),
    Leave,
    /// Watches the premise in `slot` for failure, until [`Op::Attained`].
    Attempt {
        slot: Slot,
        procedure: u32,
        size: u32,
    },
    Attained,
    Answer,
}

/// What the compiled code records as it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trace {
    Nothing,
    Derivation,
    Failure,
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub start: u32,
    /// The head's arguments that are no variables, in [`Code::keys`].
    pub keys: Run,
}

#[derive(Debug)]
pub struct Index {
    pub slot: Slot,
    /// Sorted.
    keys: Vec<Cell>,
    buckets: Vec<Run>,
    /// The clauses with a variable there.
    others: Run,
}

impl Index {
    /// The clauses that may match an argument with this functor or constant.
    #[inline(always)]
    pub fn find(&self, key: Cell) -> Run {
        let is_short = self.keys.len() <= 16;
        let found =
            if is_short { self.keys.iter().position(|&own| own == key) } else { self.keys.binary_search(&key).ok() };
        found.map_or(self.others, |at| self.buckets[at])
    }
}

#[derive(Debug, Default)]
pub struct Clauses {
    pub all: Run,
    /// The most selective first.
    pub indexes: Vec<Index>,
    pub is_rule: bool,
}

pub enum Target {
    Clauses(Clauses),
    Builtin(Builtin),
    /// `call/N`.
    Call,
    /// An index of the program's delayed predicates, and the procedure that runs the goal after all.
    Delayed {
        index: usize,
        direct: u32,
    },
    /// It is in the database, or nowhere.
    Dynamic,
}

pub struct Procedure {
    pub functor: Cell,
    pub arity: usize,
    pub target: Target,
    /// The largest frame that it needs.
    pub size: usize,
    /// The slot of the argument that its clauses go by.
    pub principal: Option<Slot>,
}

/// Procedures of the library that the machine itself calls.
#[derive(Default)]
pub struct Hooks {
    pub control: u32,
    pub dynamic: u32,
    pub sometimes: u32,
    pub catch: u32,
}

#[derive(Default)]
pub struct Code {
    /// A query starts at 0.
    pub ops: Vec<Op>,
    /// The source and span of each instruction. The library's source is 0.
    pub sites: Vec<(u32, Span)>,
    pub operands: Vec<Operand>,
    pub candidates: Vec<Candidate>,
    pub keys: Vec<(Slot, Cell)>,
    /// The program's predicates come first, in its order.
    pub procedures: Vec<Procedure>,
    /// What each functor means in a rule file.
    pub visible: FxHashMap<Cell, u32>,
    pub hooks: Hooks,
}

/// An index may list each clause this often, on average. Clauses with a variable there are in every bucket.
const MAX_COPIES: usize = 16;

impl Code {
    pub fn index(&mut self, clauses: &[Candidate], arity: usize) -> Vec<Index> {
        let mut indexes = Vec::new();
        for slot in (header::SIZE as Slot..).take(if clauses.len() > 1 { arity } else { 0 }) {
            let key = |clause: &Candidate| self.keys[clause.keys.range()].iter().find(|(at, _)| *at == slot);
            let (mut buckets, mut others) = (BTreeMap::<Cell, Vec<Candidate>>::new(), Vec::new());
            for clause in clauses {
                match key(clause) {
                    Some(&(_, key)) => buckets.entry(key).or_default().push(*clause),
                    None => others.push(*clause),
                }
            }
            if buckets.is_empty() || buckets.len() * others.len() > MAX_COPIES * clauses.len() {
                continue;
            }
            let buckets = buckets.into_iter().map(|(key, mut bucket)| {
                bucket.extend(&others);
                bucket.sort_unstable_by_key(|clause| clause.start);
                (key, Run::appended(&mut self.candidates, bucket))
            });
            let (keys, buckets) = buckets.unzip();
            indexes.push(Index { slot, keys, buckets, others: Run::appended(&mut self.candidates, others) });
        }
        indexes.sort_by_key(|index| std::cmp::Reverse(index.buckets.len()));
        indexes
    }
}
