//! The files that are open in an editor, and the projects that they belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use horntype_diagnostics::Diagnostic;
use horntype_program::canonical;
use horntype_project::Settings;
use rustc_hash::FxHashMap;

use crate::View;
use crate::member::{Document, Documents, Home, Member, Stale};

/// All paths are canonical. Changes cost nothing until [`Workspace::refresh`].
#[derive(Default)]
pub struct Workspace {
    settings: Settings,
    folders: Vec<PathBuf>,
    documents: Documents,
    members: BTreeMap<Home, Member>,
    /// The findings as the editor last heard of them.
    shown: BTreeMap<Arc<Path>, Vec<Diagnostic>>,
    troubles: BTreeSet<String>,
    edited: BTreeSet<Arc<Path>>,
    has_disk_changed: bool,
}

#[derive(Default)]
pub struct News {
    /// The files that were edited, then those whose findings are no longer the same.
    pub files: Vec<Arc<Path>>,
    /// New faults in settings, and checks that failed.
    pub troubles: Vec<String>,
    /// Types may have changed in an open file that was not edited.
    pub may_affect_others: bool,
}

impl Workspace {
    pub fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Each folder is one project, but for the parts of it that have a `horntype.toml`.
    pub fn set_folders(&mut self, folders: impl IntoIterator<Item = PathBuf>) {
        // An editor that finds no project names the folder in which it was started.
        let home = std::env::home_dir().map(|home| canonical(&home));
        let is_too_wide = |folder: &Path| folder.parent().is_none() || home.as_deref() == Some(folder);
        self.folders = folders.into_iter().filter(|folder| !is_too_wide(folder)).collect();
        self.folders.sort();
        self.disk_changed();
    }

    /// Opens the file, or changes it.
    pub fn set_text(&mut self, path: &Arc<Path>, text: String) {
        self.members.values_mut().for_each(|member| member.set_text(path, &text));
        self.edited.insert(Arc::clone(path));
        match self.documents.get_mut(path) {
            Some(document) => document.text = text,
            None => {
                self.documents.insert(Arc::clone(path), Document { text, home: self.home_of(path) });
                self.disk_changed();
            }
        }
    }

    pub fn text(&self, path: &Path) -> Option<&str> {
        self.documents.get(path).map(|document| &*document.text)
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.edited.remove(path);
        self.members.values_mut().for_each(|member| member.project.loader.remove_overlay(path));
        self.disk_changed();
    }

    /// Files or settings may have been saved, added or removed.
    pub fn disk_changed(&mut self) {
        self.has_disk_changed = true;
    }

    /// Checks what the changes affect.
    pub fn refresh(&mut self) -> News {
        if std::mem::take(&mut self.has_disk_changed) {
            self.find_projects();
        } else if self.edited.is_empty() {
            return News::default();
        }
        for member in self.members.values_mut() {
            member.update(&self.settings, &self.documents);
        }
        let (now, edited) = (self.all_findings(), std::mem::take(&mut self.edited));
        let before = std::mem::replace(&mut self.shown, now);
        let cleared = before.keys().filter(|path| !self.shown.contains_key(*path));
        let changed = self.shown.iter().filter(|(path, now)| before.get(*path).is_none_or(|old| !are_same(old, now)));
        let others = cleared.chain(changed.map(|(path, _)| path)).filter(|path| !edited.contains(*path));
        let files = edited.iter().chain(others).cloned().collect();
        let told = std::mem::replace(&mut self.troubles, self.members.values().flat_map(Member::troubles).collect());
        let may_affect_others = self.documents.len() > edited.len();
        News { files, troubles: self.troubles.difference(&told).cloned().collect(), may_affect_others }
    }

    /// As of the last refresh, like the views.
    pub fn findings(&self, path: &Path) -> &[Diagnostic] {
        self.shown.get(path).map_or(&[], Vec::as_slice)
    }

    pub fn views(&self) -> impl Iterator<Item = View<'_>> {
        self.members.values().filter_map(view)
    }

    /// That of the file's own project, or else of one that has read it.
    pub fn view_of(&self, path: &Path) -> Option<View<'_>> {
        match self.documents.get(path) {
            Some(document) => view(self.members.get(&document.home)?),
            None => self.views().find(|view| view.find(path).is_some()),
        }
    }

    fn home_of(&self, path: &Path) -> Home {
        let config = self.settings.config_file(path).map(|file| canonical(&file).to_path_buf());
        let configured = config.as_deref().and_then(Path::parent);
        let around =
            configured.into_iter().chain(self.folders.iter().map(PathBuf::as_path).find(|it| path.starts_with(it)));
        let root = around.filter(|folder| path.starts_with(folder)).max_by_key(|folder| folder.as_os_str().len());
        Home { root: root.unwrap_or(path).to_owned(), config }
    }

    /// A project starts with its first open file. One inside the editor's folders stays after the last is closed.
    fn find_projects(&mut self) {
        let homes: Vec<Home> = self.documents.keys().map(|path| self.home_of(path)).collect();
        self.documents.values_mut().zip(&homes).for_each(|(document, home)| document.home = home.clone());
        let stays =
            |home: &Home| self.folders.iter().any(|it| home.root.starts_with(it)) && self.home_of(&home.root) == *home;
        let gone: Vec<Home> =
            self.members.keys().filter(|home| !homes.contains(home) && !stays(home)).cloned().collect();
        self.members.retain(|home, _| !gone.contains(home));
        for member in self.members.values_mut() {
            member.follow_settings(&self.settings, &self.documents);
            member.stale = Some(Stale::Disk);
        }
        for home in homes {
            self.members.entry(home).or_insert_with_key(|home| Member::new(home, &self.settings, &self.documents));
        }
    }

    fn all_findings(&self) -> BTreeMap<Arc<Path>, Vec<Diagnostic>> {
        let mut all = BTreeMap::new();
        for (home, member) in &self.members {
            let Some(outcome) = &member.outcome else { continue };
            let paths: FxHashMap<_, _> =
                outcome.program.files.iter().map(|it| (Arc::as_ptr(&it.source), &it.path)).collect();
            let is_excluded = member.project.config().load.exclusion();
            for run in outcome.diagnostics.chunk_by(|one, other| Arc::ptr_eq(&one.source, &other.source)) {
                // The others are notes on files that were skipped, which matter only once they are open.
                let path = paths.get(&Arc::as_ptr(&run[0].source)).copied();
                let Some(path) = path.or_else(|| Some(self.documents.get_key_value(run[0].source.path())?.0)) else {
                    continue;
                };
                if self.documents.get(path).is_none_or(|document| document.home == *home && !is_excluded(path)) {
                    all.entry(Arc::clone(path)).or_insert_with(|| run.to_vec());
                }
            }
        }
        all
    }
}

fn view(member: &Member) -> Option<View<'_>> {
    Some(View::new(&member.outcome.as_ref()?.program, &member.project.checker))
}

fn are_same(old: &[Diagnostic], new: &[Diagnostic]) -> bool {
    let is_same = |(old, new): (&Diagnostic, &Diagnostic)| {
        let places =
            |found: &Diagnostic| found.related.iter().map(|it| (Arc::as_ptr(&it.source), it.span)).collect::<Vec<_>>();
        Arc::ptr_eq(&old.source, &new.source)
            && (old.span, old.rule, old.severity, &old.message) == (new.span, new.rule, new.severity, &new.message)
            && (&old.label, &old.notes, &old.help) == (&new.label, &new.notes, &new.help)
            && places(old) == places(new)
    };
    old.len() == new.len() && old.iter().zip(new).all(is_same)
}
