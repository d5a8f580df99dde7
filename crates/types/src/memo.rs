//! Each thread's memory of operations already done.

use std::cell::RefCell;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Constant, Ty};

/// A table this full starts afresh, which bounds the memory of a long-lived process.
const MOST_ENTRIES: usize = 1 << 19;

#[derive(Default)]
pub(crate) struct Memo {
    pub builtins: FxHashMap<&'static str, Ty>,
    pub constants: FxHashMap<Constant, Ty>,
    pub unions: FxHashMap<(Ty, Ty), Ty>,
    pub meets: FxHashMap<(Ty, Ty), Ty>,
    pub inclusions: FxHashMap<(Ty, Ty), bool>,
    pub widenings: FxHashMap<(Ty, Ty), Ty>,
    pub lists: FxHashMap<(Ty, Ty), Ty>,
    pub limits: FxHashMap<Ty, Ty>,
    pub folds: FxHashMap<Ty, Ty>,
    pub truncations: FxHashMap<(Ty, u16), Ty>,
    pub projections: FxHashMap<(Ty, Ty, usize), Ty>,
    pub substitutions: FxHashMap<(Ty, SmallVec<[Ty; 4]>), Option<Ty>>,
}

thread_local! {
    static MEMO: RefCell<Memo> = RefCell::default();
}

#[inline]
pub(crate) fn remember<K: Hash + Eq, V: Copy>(
    table: impl Fn(&mut Memo) -> &mut FxHashMap<K, V>,
    key: K,
    compute: impl FnOnce() -> V,
) -> V {
    if let Some(known) = MEMO.with_borrow_mut(|memo| table(memo).get(&key).copied()) {
        return known;
    }
    let value = horntype_syntax::deep(compute);
    MEMO.with_borrow_mut(|memo| {
        let table = table(memo);
        if table.len() >= MOST_ENTRIES {
            table.clear();
        }
        table.insert(key, value);
    });
    value
}
