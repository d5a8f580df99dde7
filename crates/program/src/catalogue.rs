//! The names that SWI-Prolog and its libraries define, embedded so that no Prolog needs to be installed.
//!
//! `scripts/catalogue.pl` writes the data. A library's section is parsed only when something asks for it.

use std::sync::{LazyLock, OnceLock};

use horntype_syntax::Atom;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::meta::MetaSpec;
use crate::unit::SyntaxChange;

type Name = (&'static str, usize);

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    meta: &'static str,
    /// The mark of a built-in, or the module that defines an export.
    detail: &'static str,
}

impl Entry {
    pub fn meta(self) -> Option<MetaSpec> {
        (!self.meta.is_empty()).then(|| MetaSpec::new(self.meta))
    }

    /// A built-in that no program may redefine.
    pub fn is_core(self) -> bool {
        self.detail == "iso"
    }

    pub fn module(self) -> &'static str {
        self.detail
    }
}

#[derive(Debug)]
pub struct Library {
    /// Below the library's folder, without extension.
    pub path: &'static str,
    pub module: &'static str,
    rows: &'static str,
    exports: OnceLock<FxHashMap<Name, Entry>>,
}

impl PartialEq for Library {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Library {
    pub fn export(&self, name: Atom, arity: usize) -> Option<Entry> {
        self.exports.get_or_init(|| entries(self.rows)).get(&(name.as_str(), arity)).copied()
    }

    /// Like [`Library::export`], for a question that is asked of every library once.
    pub fn offers(&self, name: Atom, arity: usize) -> bool {
        self.rows.contains(name.as_str()) && self.export(name, arity).is_some()
    }

    pub fn export_names(&self) -> impl Iterator<Item = Name> + use<> {
        self.rows.lines().filter_map(entry).map(|(name, _)| name)
    }

    /// They stand first or among the exports, as in the module's header.
    pub fn operators(&self) -> impl Iterator<Item = SyntaxChange> + use<> {
        self.rows.lines().filter_map(|row| {
            let mut fields = row.strip_prefix("op\t")?.split('\t');
            let (kind, priority, name) = (fields.next()?, fields.next()?.parse().ok()?, fields.next()?);
            Some(SyntaxChange::Operator { priority, kind: Atom::new(kind), name: Atom::new(name) })
        })
    }
}

#[derive(Default)]
struct Catalogue {
    system: FxHashMap<Name, Entry>,
    user: FxHashMap<Name, Entry>,
    autoload: FxHashMap<Name, Entry>,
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

fn entry(row: &'static str) -> Option<(Name, Entry)> {
    let mut fields = row.split('\t');
    let (name, arity, third) = (fields.next()?, fields.next()?.parse().ok()?, fields.next()?);
    let entry = fields.next().map_or(Entry { meta: "", detail: third }, |detail| Entry { meta: third, detail });
    Some(((name, arity), entry))
}

fn entries(rows: &'static str) -> FxHashMap<Name, Entry> {
    rows.lines().filter_map(entry).collect()
}

pub fn system(name: Atom, arity: usize) -> Option<Entry> {
    CATALOGUE.system.get(&(name.as_str(), arity)).copied()
}

/// A dynamic predicate that `user` has from the start, such as `file_search_path/2`.
pub fn is_user_hook(name: Atom, arity: usize) -> bool {
    CATALOGUE.user.contains_key(&(name.as_str(), arity))
}

pub fn autoloaded(name: Atom, arity: usize) -> Option<&'static Library> {
    library(CATALOGUE.autoload.get(&(name.as_str(), arity))?.detail)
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
pub fn ambient_names() -> impl Iterator<Item = Name> {
    CATALOGUE.system.keys().chain(CATALOGUE.autoload.keys()).copied()
}

/// Whether GNU Prolog, Scryer or Trealla has this predicate.
pub fn in_other_systems(name: Atom, arity: usize) -> bool {
    static NAMES: LazyLock<FxHashSet<Name>> = LazyLock::new(|| {
        let words = include_str!("../data/iso.txt").lines().filter(|line| !line.starts_with('%'));
        let indicators = words.flat_map(str::split_whitespace).filter_map(|word| word.rsplit_once('/'));
        indicators.filter_map(|(name, arity)| Some((name, arity.parse().ok()?))).collect()
    });
    NAMES.contains(&(name.as_str(), arity))
}
