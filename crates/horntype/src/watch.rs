//! Waits until a file that a check depends on is saved.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::Context;
use horntype_program::{canonical, has_prolog_extension};
use horntype_project::Config;
use notify::event::{CreateKind, ModifyKind, RemoveKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// Editors save in several steps, and `git checkout` writes many files.
const QUIET: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Source,
    /// Of a `horntype.toml`, or of folders that may hold one.
    Layout,
}

pub struct Watch {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    /// Each with whether all below it is watched too.
    folders: BTreeMap<PathBuf, bool>,
    /// What matters whatever its name.
    files: BTreeSet<PathBuf>,
}

impl Watch {
    pub fn new() -> anyhow::Result<Self> {
        let (sender, events) = mpsc::channel();
        let watcher = notify::recommended_watcher(sender).context("cannot watch files")?;
        Ok(Self { watcher, events, folders: BTreeMap::new(), files: BTreeSet::new() })
    }

    /// A file is watched through its folder, since editors save by replacing it.
    pub fn add(&mut self, path: &Path) -> anyhow::Result<()> {
        let path = canonical(path);
        let is_deep = path.is_dir();
        let folder = if is_deep { &*path } else { path.parent().unwrap_or(&path) };
        self.files.insert(path.to_path_buf());
        let is_covered = folder.ancestors().any(|above| self.folders.get(above) == Some(&true))
            || !is_deep && self.folders.contains_key(folder);
        if !is_covered && folder.exists() {
            let mode = if is_deep { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
            self.watcher.watch(folder, mode).with_context(|| format!("cannot watch {}", folder.display()))?;
            self.folders.insert(folder.to_owned(), is_deep);
        }
        Ok(())
    }

    pub fn wait(&self) -> anyhow::Result<Change> {
        let mut change = loop {
            if let Some(change) = self.judge(self.events.recv()?) {
                break change;
            }
        };
        std::thread::sleep(QUIET);
        while let Some(more) = self.events.try_iter().filter_map(|event| self.judge(event)).max() {
            change = change.max(more);
            std::thread::sleep(QUIET);
        }
        Ok(change)
    }

    fn judge(&self, event: notify::Result<Event>) -> Option<Change> {
        // Events were lost, so anything may have changed.
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else { return Some(Change::Layout) };
        let judge = |path: &PathBuf| {
            let is_hidden = |part: &Path| part.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
            let mut below = path.ancestors().take_while(|above| !self.folders.contains_key(*above));
            let holds_file = || self.files.range(path.clone()..).next().is_some_and(|file| file.starts_with(path));
            match event.kind {
                EventKind::Access(_) => None,
                _ if path.ends_with(Config::FILE_NAME) => Some(Change::Layout),
                _ if self.files.contains(path) || path.ends_with(".gitignore") => Some(Change::Source),
                _ if below.any(is_hidden) => None,
                EventKind::Create(CreateKind::Folder) | EventKind::Modify(ModifyKind::Name(_)) if path.is_dir() => {
                    Some(Change::Layout)
                }
                EventKind::Remove(RemoveKind::Folder) | EventKind::Modify(ModifyKind::Name(_)) if holds_file() => {
                    Some(Change::Layout)
                }
                _ => {
                    (has_prolog_extension(path) || path.ends_with(horntype_project::BASELINE)).then_some(Change::Source)
                }
            }
        };
        event.paths.iter().filter_map(judge).max()
    }
}
