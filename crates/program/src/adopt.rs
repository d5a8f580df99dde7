//! Looks, around a requested file, for the file that loads it and without which it may make no sense.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use crate::discover::has_prolog_extension;
use crate::gather::loaded_files;
use crate::locate::Located;
use crate::texts::canonical;
use crate::unit::Unit;

/// How many folders above a file's own are searched, unless a project's root comes first.
const FOLDERS_UP: usize = 3;
/// Only this many files of a folder are looked at, and only up to this size. Loader files are few and short.
const MOST_FILES: usize = 256;
const MOST_BYTES: u64 = 64 << 10;

/// The folders in which the loader of a file in `folder` may stand, the nearest first.
pub fn folders_around(folder: &Path) -> impl Iterator<Item = &Path> {
    let is_root = |folder: &Path| [".git", "pack.pl", "horntype.toml"].iter().any(|mark| folder.join(mark).exists());
    let above = folder.ancestors().take(FOLDERS_UP + 1).position(is_root).unwrap_or(1);
    folder.ancestors().take(above + 1)
}

/// The files of a folder that might be loaders, those with a usual name first.
pub fn candidates(folder: &Path) -> Vec<Arc<Path>> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).filter(|path| has_prolog_extension(path)).collect();
    paths.sort_by_cached_key(|path| (!has_usual_name(path), path.clone()));
    let short = |path: std::path::PathBuf| {
        let about = fs::symlink_metadata(&path).ok()?;
        let path = if about.is_symlink() { canonical(&path) } else { path.into() };
        let about = if about.is_symlink() { path.metadata().ok()? } else { about };
        (about.is_file() && about.len() <= MOST_BYTES).then_some(path)
    };
    paths.into_iter().take(MOST_FILES).filter_map(short).collect()
}

fn has_usual_name(path: &Path) -> bool {
    path.file_stem()
        .is_some_and(|stem| ["load", "loader", "load_all", "init", "run", "start"].iter().any(|name| stem == *name))
}

/// Whether something is missing from the unit as it reads alone.
fn is_troubled(unit: &Unit) -> bool {
    unit.syntax_errors > 0
        || unit.loads.iter().any(|load| !load.uncertain && matches!(load.target, Located::Missing | Located::Unknown))
}

/// A quick test on a candidate's text, before it is read.
pub fn may_load(path: &Path, text: &str, orphan: &Unit) -> bool {
    let Some(stem) = orphan.path().file_stem().and_then(|stem| stem.to_str()) else { return false };
    let is_file_name = |(at, _): (usize, &str)| {
        let (before, after) = (&text[..at], &text[at + stem.len()..]);
        before.trim_end().ends_with(['(', '[', ',', '/', '\'', '"'])
            && (after.starts_with(".p") || after.trim_start().starts_with([')', ']', ',', '\'', '"']))
    };
    let changes_modules =
        || ["_expansion", "op("].iter().any(|word| text.contains(word)) && !text.contains(":- module(");
    has_usual_name(path) && is_troubled(orphan)
        || text.match_indices(stem).any(is_file_name) && (!orphan.is_module || is_troubled(orphan) || changes_modules())
}

/// Whether reading `loader` first may change what `orphan` means.
pub fn is_loader(loader: &Unit, orphan: &Unit) -> bool {
    let includes = loader.parts[1..].iter().any(|part| part.text.path == *orphan.path());
    let loads = loaded_files(loader).any(|(load, path)| !load.uncertain && path == orphan.path());
    includes
        || loads
        || has_usual_name(loader.path())
            && is_troubled(orphan)
            && (!loader.aliases.is_empty() || !loader.loads.is_empty())
}
