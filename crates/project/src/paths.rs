//! Arithmetic on canonical paths.

use std::path::{Component, Path, PathBuf};

use horntype_program::canonical;

/// The way from `folder` to `path`, or `path` itself if they are on different drives.
pub fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(one, other)| one == other).count();
    if shared == 0 {
        return path.to_owned();
    }
    folder.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared)).collect()
}

/// As the user would type it: relative if it lies below the current folder.
pub fn shown(path: &Path) -> PathBuf {
    match path.strip_prefix(canonical(Path::new("."))) {
        Ok(below) if below.as_os_str().is_empty() => ".".into(),
        Ok(below) => below.to_owned(),
        Err(_) => path.to_owned(),
    }
}

/// With `/` on every system, for files that are shared.
pub(crate) fn portable(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The nearest file of that name in `path` or a folder above it.
pub(crate) fn find_upward(path: &Path, name: &str) -> Option<PathBuf> {
    canonical(path).ancestors().map(|folder| folder.join(name)).find(|file| file.is_file())
}
