//! The names that SWI-Prolog and its libraries define, embedded so that no Prolog needs to be installed.
//!
//! `scripts/catalogue.pl` writes the data. A library's section is parsed only when something asks for it.

use std::sync::{LazyLock, OnceLock};

use horntype_syntax::{Atom, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::meta::MetaSpec;
use crate::unit::{Functor, OrderedMap, SyntaxChange};

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    meta: Option<MetaSpec>,
    /// The mark of a built-in, or the module that defines an export.
    detail: Atom,
}

impl Entry {
    pub fn meta(self) -> Option<MetaSpec> {
        self.meta
    }

    /// A built-in that no program may redefine.
    pub fn is_core(self) -> bool {
        self.detail == atom!("iso")
    }

    pub fn module(self) -> Atom {
        self.detail
    }
}

#[derive(Debug)]
pub struct Library {
    /// Below the library's folder, without extension.
    pub path: &'static str,
    pub module: &'static str,
    rows: &'static str,
    exports: OnceLock<OrderedMap<Functor, Entry>>,
}

impl PartialEq for Library {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Library {
    pub fn export(&self, name: Atom, arity: usize) -> Option<Entry> {
        self.exports.get_or_init(|| entries(self.rows)).get(&(name, arity)).copied()
    }

    /// Like [`Library::export`], for a question that is asked of every library once.
    pub fn offers(&self, name: Atom, arity: usize) -> bool {
        self.rows.contains(name.as_str()) && self.export(name, arity).is_some()
    }

    pub fn export_names(&self) -> impl Iterator<Item = Functor> {
        self.exports.get_or_init(|| entries(self.rows)).keys().copied()
    }

    /// They stand first or among the exports, as in the module's header.
    pub fn operators(&self) -> impl Iterator<Item = SyntaxChange> + use<> {
        let rows = if self.rows.starts_with("op\t") || self.rows.contains("\nop\t") { self.rows } else { "" };
        rows.lines().filter_map(|row| {
            let mut fields = row.strip_prefix("op\t")?.split('\t');
            let (kind, priority, name) = (fields.next()?, fields.next()?.parse().ok()?, fields.next()?);
            Some(SyntaxChange::Operator { priority, kind: Atom::new(kind), name: Atom::new(name) })
        })
    }
}

#[derive(Default)]
struct Catalogue {
    system: FxHashMap<Functor, Entry>,
    user: FxHashMap<Functor, Entry>,
    autoload: FxHashMap<Functor, Entry>,
    libraries: Vec<Library>,
    by_path: FxHashMap<&'static str, usize>,
    by_module: FxHashMap<&'static str, usize>,
}

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
    let mut catalogue = Catalogue::default();
    let data = include_str!("../data/swi.tsv");
    let opens = |&(at, _): &(usize, &str)| !data[at + 3..].starts_with(|next: char| next.is_ascii_digit());
    let starts: Vec<usize> = data.match_indices("\n@\t").filter(opens).map(|(at, _)| at).chain([data.len()]).collect();
    for bounds in starts.windows(2) {
        let section = &data[bounds[0] + 3..bounds[1]];
        let (title, rows) = section.split_once('\n').unwrap_or((section, ""));
        match title.split('\t').collect::<Vec<_>>()[..] {
            ["system"] => catalogue.system = entries(rows),
            ["user"] => catalogue.user = entries(rows),
            ["autoload"] => catalogue.autoload = entries(rows),
            ["library", path, module] => {
                catalogue.by_path.insert(path, catalogue.libraries.len());
                catalogue.by_module.entry(module).or_insert(catalogue.libraries.len());
                catalogue.libraries.push(Library { path, module, rows, exports: OnceLock::new() });
            }
            _ => {}
        }
    }
    catalogue
});

fn entry(row: &'static str) -> Option<(Functor, Entry)> {
    let mut fields = row.split('\t');
    let (name, arity, third) = (fields.next()?, fields.next()?.parse().ok()?, fields.next()?);
    let (meta, detail) = fields.next().map_or(("", third), |detail| (third, detail));
    Some((
        (Atom::new(name), arity),
        Entry { meta: (!meta.is_empty()).then(|| MetaSpec::new(meta)), detail: Atom::new(detail) },
    ))
}

fn entries<Table: FromIterator<(Functor, Entry)>>(rows: &'static str) -> Table {
    rows.lines().filter_map(entry).collect()
}

pub fn system(name: Atom, arity: usize) -> Option<Entry> {
    CATALOGUE.system.get(&(name, arity)).copied()
}

/// A dynamic predicate that `user` has from the start, such as `file_search_path/2`.
pub fn is_user_hook(name: Atom, arity: usize) -> bool {
    CATALOGUE.user.contains_key(&(name, arity))
}

pub fn autoloaded(name: Atom, arity: usize) -> Option<&'static Library> {
    library(CATALOGUE.autoload.get(&(name, arity))?.detail.as_str())
}

pub fn library(path: &str) -> Option<&'static Library> {
    CATALOGUE.by_path.get(path).map(|&index| &CATALOGUE.libraries[index])
}

pub fn library_of_module(module: Atom) -> Option<&'static Library> {
    CATALOGUE.by_module.get(module.as_str()).map(|&index| &CATALOGUE.libraries[index])
}

pub fn libraries() -> &'static [Library] {
    &CATALOGUE.libraries
}

/// Every predicate that a program may call without importing it.
pub fn ambient_names() -> impl Iterator<Item = Functor> {
    CATALOGUE.system.keys().chain(CATALOGUE.autoload.keys()).copied()
}

/// Whether GNU Prolog, Scryer or Trealla has this predicate.
pub fn in_other_systems(name: Atom, arity: usize) -> bool {
    static NAMES: LazyLock<FxHashSet<Functor>> = LazyLock::new(|| {
        let words = include_str!("../data/iso.txt").lines().filter(|line| !line.starts_with('%'));
        let indicators = words.flat_map(str::split_whitespace).filter_map(|word| word.rsplit_once('/'));
        indicators.filter_map(|(name, arity)| Some((Atom::new(name), arity.parse().ok()?))).collect()
    });
    NAMES.contains(&(name, arity))
}

/// Whether XPCE, SWI-Prolog's optional graphics, lets a program call this without importing it.
pub fn in_graphics(name: Atom, arity: usize) -> bool {
    matches!(
        (name.as_str(), arity),
        ("gtrace" | "gdebug" | "gxref" | "guitracer" | "noguitracer", 0)
            | ("emacs" | "manpce" | "prolog_ide", 0 | 1)
            | ("gspy" | "pce_dispatch" | "pce_call" | "in_pce_thread" | "in_pce_thread_sync" | "free", 1)
            | ("new" | "pce_global", 2)
            | ("send", 2..=12)
            | ("get", 3..=13)
    )
}
