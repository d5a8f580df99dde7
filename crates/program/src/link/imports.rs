//! Narrows a search through a module's imports, of which a loader file may have thousands.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::World;
use crate::locate::Located;
use crate::unit::{Filter, Functor, ImportItem, LoadKind};

/// Up to this many imports are simply tried in turn.
const FEW_IMPORTS: usize = 24;

/// A member and the number of one of its loads.
type Import = (usize, usize);

#[derive(Default)]
pub struct ImportIndex {
    by_name: FxHashMap<Functor, SmallVec<[Import; 1]>>,
    /// Those whose names are not listed in one place.
    others: Vec<Import>,
}

impl World<'_> {
    pub(super) fn imports_that_may_bring(&self, scope: usize, functor: Functor) -> impl Iterator<Item = &Import> {
        let scope = &self.scopes[scope];
        if scope.imports.len() <= FEW_IMPORTS {
            return scope.imports.iter().chain(&[]);
        }
        let index = scope.index.get_or_init(|| self.index(&scope.imports));
        index.others.iter().chain(index.by_name.get(&functor).map_or(&[][..], |listed| listed))
    }

    fn index(&self, imports: &[Import]) -> ImportIndex {
        let (mut index, mut seen) = (ImportIndex::default(), FxHashSet::default());
        for &(member, number) in imports {
            let (load, target) = (&self.unit(member).loads[number], self.members[member].targets[number]);
            let library = if let Located::Library(library) = load.target { library.path } else { "" };
            if load.filter == Filter::ALL && !seen.insert((target, library, &self.members[member].roots)) {
                continue;
            }
            let lists_all = |target: usize| {
                let unit = self.unit(target);
                !unit.exports_unknown && unit.loads.iter().all(|load| load.kind != LoadKind::Reexport)
            };
            let names = match &load.filter {
                Filter::Only(items) => items.iter().map(ImportItem::local).collect(),
                Filter::Except(items) if items.is_empty() && target.is_some_and(lists_all) => {
                    self.offered(member, number)
                }
                Filter::Except(_) => {
                    index.others.push((member, number));
                    continue;
                }
            };
            names.into_iter().for_each(|name| index.by_name.entry(name).or_default().push((member, number)));
        }
        index
    }
}
