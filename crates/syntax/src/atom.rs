//! Interned names.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// An interned name. Its hash and order depend on the text alone, so no result depends on which thread met it first.
#[derive(Clone, Copy)]
pub struct Atom(&'static Entry);

struct Entry {
    hash: u64,
    /// The first eight bytes, big-endian, which settle most comparisons.
    prefix: u64,
    text: Box<str>,
}

const SHARDS: usize = 32;
const RECENT: usize = 2048;

static TABLE: LazyLock<[Mutex<FxHashMap<&'static str, Atom>>; SHARDS]> = LazyLock::new(Default::default);

thread_local! {
    static RECENTLY_SEEN: RefCell<[Option<Atom>; RECENT]> = const { RefCell::new([None; RECENT]) };
}

impl Atom {
    pub fn new(text: &str) -> Self {
        let hash = FxBuildHasher.hash_one(text);
        RECENTLY_SEEN.with_borrow_mut(|recent| match &mut recent[hash as usize % RECENT] {
            Some(atom) if atom.0.hash == hash && atom.as_str() == text => *atom,
            slot => *slot.insert(Self::intern(text, hash)),
        })
    }

    fn intern(text: &str, hash: u64) -> Self {
        let mut shard = TABLE[(hash >> 32) as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&atom) = shard.get(text) {
            return atom;
        }
        let mut start = [0; 8];
        start.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = byte);
        let atom = Self(Box::leak(Box::new(Entry { hash, prefix: u64::from_be_bytes(start), text: text.into() })));
        shard.insert(atom.as_str(), atom);
        atom
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        &self.0.text
    }
}

/// The atom of a string literal, looked up once.
#[macro_export]
macro_rules! atom {
    ($text:literal) => {{
        static ATOM: ::std::sync::LazyLock<$crate::Atom> = ::std::sync::LazyLock::new(|| $crate::Atom::new($text));
        *ATOM
    }};
}

impl PartialEq for Atom {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Atom {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        self.0.prefix.cmp(&other.0.prefix).then_with(|| self.as_str().cmp(other.as_str()))
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The bare text, without quotes.
impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.as_str())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}
