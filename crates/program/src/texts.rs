//! The text of files, from the disk or from an editor, each read once.

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;

use horntype_syntax::{Source, decode};
use rustc_hash::FxHashMap;

use crate::LoadError;
use crate::read::Outline;

#[derive(Debug)]
pub struct Text {
    /// Canonical, whereas the source has the path under which the user knows it.
    pub path: Arc<Path>,
    pub source: Arc<Source>,
    pub outline: OnceLock<Outline>,
}

impl Text {
    pub fn new(path: Arc<Path>, shown: PathBuf, text: String) -> Arc<Self> {
        Arc::new(Self { path, source: Arc::new(Source::new(shown, text)), outline: OnceLock::new() })
    }

    pub fn folder(&self) -> Arc<Path> {
        self.path.parent().unwrap_or(&self.path).into()
    }
}

/// The time of change and the length of a file on the disk. An overlay has none.
type Stamp = Option<(SystemTime, u64)>;

struct Cached {
    text: Arc<Text>,
    stamp: Stamp,
    trusted: bool,
}

#[derive(Default)]
pub struct Texts {
    overlays: FxHashMap<Arc<Path>, String>,
    shown: FxHashMap<Arc<Path>, PathBuf>,
    cache: Mutex<FxHashMap<Arc<Path>, Cached>>,
}

impl Texts {
    fn cache(&self) -> MutexGuard<'_, FxHashMap<Arc<Path>, Cached>> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_overlay(&mut self, path: &Path, text: Option<String>) {
        let path = canonical(path);
        if let Some(cached) = self.cache().get_mut(&path) {
            (cached.stamp, cached.trusted) = (None, false);
        }
        match text {
            Some(text) => self.overlays.insert(path, text),
            None => self.overlays.remove(&path),
        };
    }

    /// Makes each file be compared with the disk when it is next asked for.
    pub fn distrust(&mut self) {
        self.cache().values_mut().for_each(|cached| cached.trusted = false);
    }

    pub fn show_as(&mut self, path: &Arc<Path>, shown: PathBuf) {
        self.shown.insert(Arc::clone(path), shown);
    }

    pub fn shown(&self, path: &Path) -> PathBuf {
        let relative = || Some(path.strip_prefix(std::env::current_dir().ok()?).ok()?.to_owned());
        self.shown.get(path).cloned().or_else(relative).unwrap_or_else(|| path.to_owned())
    }

    /// The canonical path of a file, if it exists.
    pub fn existing(&self, path: &Path) -> Option<Arc<Path>> {
        if path.is_file() {
            return Some(canonical(path));
        }
        (!self.overlays.is_empty()).then(|| canonical(path)).filter(|path| self.overlays.contains_key(path))
    }

    /// The same `Arc` for as long as the text is the same.
    pub fn get(&self, path: &Arc<Path>) -> Result<Arc<Text>, LoadError> {
        let old = match self.cache().get(path) {
            Some(cached) if cached.trusted => return Ok(Arc::clone(&cached.text)),
            cached => cached.map(|cached| (Arc::clone(&cached.text), cached.stamp)),
        };
        let shown = self.shown(path);
        let old = old.filter(|(text, _)| text.source.path() == shown);
        let overlay = self.overlays.get(path);
        let on_disk = || fs::metadata(path).ok().and_then(|about| Some((about.modified().ok()?, about.len())));
        let stamp = if overlay.is_some() { None } else { on_disk() };
        let text = match old {
            Some((text, old_stamp)) if stamp.is_some() && stamp == old_stamp => text,
            old => {
                let content = overlay.cloned().map_or_else(|| read(path, &shown), Ok)?;
                let same = old.map(|(text, _)| text).filter(|text| text.source.text() == content);
                same.unwrap_or_else(|| Text::new(Arc::clone(path), shown, content))
            }
        };
        let mut cache = self.cache();
        // Another thread may have read it meanwhile, and all must share one text.
        if let Some(cached) = cache.get(path).filter(|cached| cached.trusted) {
            return Ok(Arc::clone(&cached.text));
        }
        cache.insert(Arc::clone(path), Cached { text: Arc::clone(&text), stamp, trusted: true });
        Ok(text)
    }
}

fn read(path: &Path, shown: &Path) -> Result<String, LoadError> {
    let bytes = fs::read(path).map_err(|error| LoadError::unreadable(shown, &error))?;
    decode(bytes).map_err(|error| LoadError::Unreadable { path: shown.to_owned(), reason: error.to_string() })
}

/// One name for each file, also for one that is not saved yet.
pub fn canonical(path: &Path) -> Arc<Path> {
    let absolute = || std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let unsaved = || Some(absolute().parent()?.canonicalize().ok()?.join(path.file_name()?));
    let lexical = || absolute().components().filter(|part| *part != Component::CurDir).collect();
    path.canonicalize().ok().or_else(unsaved).unwrap_or_else(lexical).into()
}
