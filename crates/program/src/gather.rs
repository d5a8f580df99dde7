//! Reads the requested files and all that they load, each in the module and with the operators that its loader gives.

use std::ffi::OsStr;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::locate::{Alias, Located, Locator};
use crate::read::{Surroundings, read_unit};
use crate::texts::Texts;
use crate::unit::{Context, Load, OrderedMap, SyntaxChange, Unit};
use crate::{Dialect, adopt};

/// An alias may lead to a file that declares another, and a loader may have a loader. So many steps are followed.
const ROUNDS: usize = 10;
/// How many files that mention a file are read to see whether they load it.
const LOADERS_TRIED: usize = 8;

type Units = OrderedMap<Arc<Path>, Arc<Unit>>;
type Spare = FxHashMap<Arc<Path>, Arc<Unit>>;

pub struct Gathered {
    pub unit: Arc<Unit>,
    /// The unit that first loads it, which comes earlier.
    pub loader: Option<usize>,
}

/// The units of the last load: each file by itself, and under its loader where that differs.
#[derive(Default)]
pub struct Shelf {
    alone: Units,
    hosted: Spare,
    /// Files that were tried as loaders.
    spare: Spare,
}

struct Visit {
    path: Arc<Path>,
    loader: Option<usize>,
    /// What the file inherits if it is no module.
    context: Context,
    /// The operators that even a module inherits.
    global: Vec<SyntaxChange>,
}

impl Shelf {
    /// All Prolog files in the `walked` folders are among the `roots`.
    pub fn gather(
        &mut self,
        mut roots: Vec<Arc<Path>>,
        walked: &[Arc<Path>],
        texts: &Texts,
        locator: &mut Locator,
        dialect: Dialect,
    ) -> Vec<Gathered> {
        let mut spare = std::mem::take(&mut self.spare);
        spare.extend(self.alone.drain(..));
        let mut unexamined = 0;
        for round in 1..=ROUNDS {
            self.read_alone(&roots, &spare, Surroundings { texts, locator, dialect });
            if locator.declare(self.aliases()) && round < ROUNDS {
                spare.extend(self.alone.drain(..));
                continue;
            }
            let loaders =
                self.find_loaders(&roots[unexamined..], walked, &spare, Surroundings { texts, locator, dialect });
            if loaders.is_empty() {
                break;
            }
            unexamined = roots.len();
            roots.extend(loaders);
        }
        self.read_under_loaders(&roots, Surroundings { texts, locator, dialect })
    }

    /// Files around those roots that nothing here loads, which do load them.
    fn find_loaders(
        &mut self,
        roots: &[Arc<Path>],
        walked: &[Arc<Path>],
        spare: &Spare,
        around: Surroundings,
    ) -> Vec<Arc<Path>> {
        let mut by_folder: OrderedMap<&OsStr, Vec<&Arc<Path>>> = OrderedMap::default();
        roots
            .iter()
            .for_each(|root| by_folder.entry(root.parent().unwrap_or(root).as_os_str()).or_default().push(root));
        let (mut loaders, mut listed, mut taken) = (vec![], FxHashMap::default(), None);
        for (folder, roots) in by_folder {
            let outside = adopt::folders_around(Path::new(folder))
                .filter(|it| !walked.iter().any(|walked| it.starts_with(walked)));
            let candidates = outside.flat_map(|it| listed.entry(it).or_insert_with(|| adopt::candidates(it)).clone());
            let unread = candidates.filter(|path| !self.alone.contains_key(path));
            let candidates: Vec<_> = unread.filter_map(|path| around.texts.get(&path).ok()).collect();
            for root in roots.into_iter().filter(|_| !candidates.is_empty()) {
                let taken: &FxHashSet<_> =
                    taken.get_or_insert_with(|| self.alone.values().flat_map(|unit| used_files(unit)).collect());
                let Some(orphan) = self.alone.get(root).filter(|_| !taken.contains(root)) else { continue };
                let likely = candidates.iter().filter(|text| adopt::may_load(&text.path, text.source.text(), orphan));
                let mut units = likely.take(LOADERS_TRIED).filter_map(|text| {
                    let old = self.spare.get(&text.path).or_else(|| spare.get(&text.path));
                    let unit = reuse_or_read(old, &text.path, Context::default(), around)?;
                    self.spare.insert(Arc::clone(&text.path), Arc::clone(&unit));
                    Some(unit)
                });
                let loader = units.find(|unit| adopt::is_loader(unit, orphan)).map(|unit| Arc::clone(unit.path()));
                loaders.extend(loader.filter(|loader| !loaders.contains(loader)));
            }
        }
        loaders
    }

    /// Reads the roots and all that they load, unless they are read already.
    fn read_alone(&mut self, roots: &[Arc<Path>], spare: &Spare, around: Surroundings) {
        let mut seen: FxHashSet<Arc<Path>> = self.alone.keys().cloned().collect();
        let mut wave: Vec<Arc<Path>> = roots.iter().filter(|&root| seen.insert(Arc::clone(root))).cloned().collect();
        while !wave.is_empty() {
            let old = |path| self.spare.get(path).or_else(|| spare.get(path));
            let read = |path| reuse_or_read(old(path), path, Context::default(), around);
            let units: Vec<Arc<Unit>> = wave.par_iter().with_max_len(4).filter_map(read).collect();
            let loaded = units.iter().flat_map(|unit| loaded_files(unit)).map(|(_, path)| path);
            wave = loaded.filter(|&path| seen.insert(Arc::clone(path))).cloned().collect();
            self.alone.extend(units.into_iter().map(|unit| (Arc::clone(unit.path()), unit)));
        }
    }

    fn aliases(&self) -> Vec<Alias> {
        let of_unit = |unit: &Arc<Unit>| {
            let text = Arc::clone(&unit.parts[0].text);
            unit.aliases.clone().into_iter().map(move |(name, spec)| (name, spec, text.folder()))
        };
        self.alone.values().flat_map(of_unit).collect()
    }

    /// The roots that are no part of another file, those that nothing loads first.
    fn starts(&self, roots: &[Arc<Path>]) -> [Vec<Arc<Path>>; 2] {
        let mut included = FxHashSet::default();
        for (path, unit) in self.alone.iter().filter(|(_, unit)| unit.parts.len() > 1) {
            if !included.contains(path) {
                included.extend(unit.parts[1..].iter().map(|part| &part.text.path));
            }
        }
        let loaded: FxHashSet<_> =
            self.alone.values().flat_map(|unit| loaded_files(unit)).map(|(_, path)| path).collect();
        let whole = roots.iter().filter(|path| !included.contains(path)).cloned();
        <[_; 2]>::from(whole.partition::<Vec<_>, _>(|path| !loaded.contains(path)))
    }

    fn read_under_loaders(&mut self, roots: &[Arc<Path>], around: Surroundings) -> Vec<Gathered> {
        let old = std::mem::take(&mut self.hosted);
        let [free, mut loaded] = self.starts(roots);
        // In a ring of loads, a module is the likelier start.
        loaded.sort_by_key(|path| self.alone.get(path).is_none_or(|unit| !unit.is_module));
        let (mut gathered, mut seen) = (Vec::<Gathered>::new(), FxHashSet::default());
        for start in std::iter::once(&free[..]).chain(loaded.chunks(1)) {
            let fresh = start.iter().filter(|&path| seen.insert(Arc::clone(path))).cloned();
            let mut wave: Vec<Visit> =
                fresh.map(|path| Visit { path, loader: None, context: Context::default(), global: vec![] }).collect();
            while !wave.is_empty() {
                let read = |visit: &Visit| self.read_visit(visit, old.get(&visit.path), around);
                let units: Vec<_> = wave.par_iter().with_min_len(8).map(read).collect();
                for (visit, read) in std::mem::take(&mut wave).into_iter().zip(units) {
                    let Some((unit, hosted)) = read else { continue };
                    let new = loaded_files(&unit).filter(|(_, path)| seen.insert(Arc::clone(path)));
                    wave.extend(new.map(|(load, path)| visit.next(&unit, gathered.len(), load, path)));
                    self.hosted.extend(hosted.map(|hosted| (visit.path, hosted)));
                    gathered.push(Gathered { unit, loader: visit.loader });
                }
            }
        }
        gathered
    }

    /// The unit to use, and its reading under the loader if one was needed.
    fn read_visit(
        &self,
        visit: &Visit,
        old: Option<&Arc<Unit>>,
        around: Surroundings,
    ) -> Option<(Arc<Unit>, Option<Arc<Unit>>)> {
        let alone = self.alone.get(&visit.path).cloned();
        let alone = alone.or_else(|| reuse_or_read(None, &visit.path, Context::default(), around))?;
        let context = match alone.is_module {
            true => Context { syntax: visit.global.clone(), ..Context::default() },
            false => visit.context.clone(),
        };
        let matters = |change: &SyntaxChange| match change {
            SyntaxChange::Flag { .. } => true,
            SyntaxChange::Operator { name, .. } => alone.syntax_errors > 0 && alone.mentions(name.as_str()),
        };
        if context.module == alone.context.module && !context.syntax.iter().any(matters) {
            return Some((alone, None));
        }
        let hosted = reuse_or_read(old, &visit.path, context, around)?;
        Some((Arc::clone(&hosted), Some(hosted)))
    }
}

impl Visit {
    fn next(&self, unit: &Unit, index: usize, load: &Load, path: &Arc<Path>) -> Self {
        let in_force = &unit.syntax[..load.syntax_length];
        let inherited = if unit.is_module { &self.global } else { &self.context.syntax };
        let syntax = inherited.iter().copied().chain(in_force.iter().map(|&(change, _)| change));
        let for_all = in_force.iter().filter(|(_, for_all)| *for_all).map(|&(change, _)| change);
        Self {
            path: Arc::clone(path),
            loader: Some(index),
            context: Context { module: load.into, syntax: last_of_each(syntax) },
            global: last_of_each(self.global.iter().copied().chain(for_all)),
        }
    }
}

fn last_of_each(changes: impl DoubleEndedIterator<Item = SyntaxChange>) -> Vec<SyntaxChange> {
    let mut seen = FxHashSet::default();
    let mut kept: Vec<_> = changes.rev().filter(|&change| seen.insert(change)).collect();
    kept.reverse();
    kept
}

fn reuse_or_read(
    old: Option<&Arc<Unit>>,
    path: &Arc<Path>,
    context: Context,
    around: Surroundings,
) -> Option<Arc<Unit>> {
    match old.filter(|old| old.context == context && around.is_current(old)) {
        Some(old) => Some(Arc::clone(old)),
        None => Some(Arc::new(read_unit(around, around.texts.get(path).ok()?, context))),
    }
}

pub fn loaded_files(unit: &Unit) -> impl Iterator<Item = (&Load, &Arc<Path>)> {
    unit.loads.iter().filter_map(|load| if let Located::File(path) = &load.target { Some((load, path)) } else { None })
}

/// The files that a unit loads or includes.
fn used_files(unit: &Unit) -> impl Iterator<Item = &Arc<Path>> {
    loaded_files(unit).map(|(_, path)| path).chain(unit.parts[1..].iter().map(|part| &part.text.path))
}
