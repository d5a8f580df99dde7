//! Finds the Prolog files under the paths that the user gave.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::WalkBuilder;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::texts::{Texts, canonical};
use crate::{LoadError, LoadOptions};

/// Canonical paths, in order.
pub type Requested = IndexSet<Arc<Path>, FxBuildHasher>;

pub fn has_prolog_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["pl", "pro", "prolog", "plt"].iter().any(|known| extension == *known))
}

/// The files, and why some paths gave none.
pub fn discover(
    paths: &[PathBuf],
    options: &LoadOptions,
    texts: &mut Texts,
) -> Result<(Requested, Vec<LoadError>), LoadError> {
    let excludes = excludes(options)?;
    let (mut requested, mut unreadable) = (Requested::default(), vec![]);
    for path in paths {
        if !path.is_dir() {
            match readable_path(path, texts) {
                Ok(file) => _ = requested.insert(file),
                Err(error) => unreadable.push(error),
            }
            continue;
        }
        let mut walk = WalkBuilder::new(path);
        walk.follow_links(true).require_git(false).sort_by_file_name(Ord::cmp);
        if !excludes.is_empty() {
            let excludes = excludes.clone();
            walk.filter_entry(move |entry| {
                let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
                !excludes.matched(canonical(entry.path()), is_folder).is_ignore()
            });
        }
        // The last folder, as walked and canonical: finding that is slow.
        let mut folder = (path.clone(), canonical(path));
        // A link that loops or dangles, or a folder that is closed to us, holds nothing to check.
        for entry in walk.build().flatten() {
            if entry.file_type().is_some_and(|kind| kind.is_file()) && has_prolog_extension(entry.path()) {
                let file = match entry.path().parent().filter(|_| !entry.path_is_symlink()) {
                    Some(parent) => {
                        if parent.as_os_str() != folder.0.as_os_str() {
                            folder = (parent.to_owned(), canonical(parent));
                        }
                        folder.1.join(entry.file_name()).into()
                    }
                    None => canonical(entry.path()),
                };
                if !requested.contains(&file) {
                    texts.show_as(&file, entry.path().strip_prefix(".").unwrap_or(entry.path()).to_owned());
                    requested.insert(file);
                }
            }
        }
    }
    Ok((requested, unreadable))
}

/// The canonical path of a file that the user named.
pub fn readable_path(path: &Path, texts: &mut Texts) -> Result<Arc<Path>, LoadError> {
    let file = texts.existing(path).map_or_else(|| unusual_file(path), Ok)?;
    texts.show_as(&file, path.to_owned());
    Ok(file)
}

/// A pipe, or the reason why there is no such file.
fn unusual_file(path: &Path) -> Result<Arc<Path>, LoadError> {
    path.metadata().map(|_| path.into()).map_err(|error| LoadError::unreadable(path, &error))
}

pub fn excludes(options: &LoadOptions) -> Result<Gitignore, LoadError> {
    let bad = |pattern: &str, error: ignore::Error| LoadError::BadExclude {
        pattern: pattern.to_owned(),
        reason: error.to_string(),
    };
    let mut builder = GitignoreBuilder::new(canonical(options.root.as_deref().unwrap_or(Path::new("."))));
    for pattern in &options.excludes {
        builder.add_line(None, pattern).map_err(|error| bad(pattern, error))?;
    }
    builder.build().map_err(|error| bad(&options.excludes.join(" "), error))
}

/// The language of a file that only shares an extension with Prolog.
pub fn other_language(path: &Path, text: &str) -> Option<&'static str> {
    let all = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (first, lines) = (all().next()?, || all().filter(|line| !line.starts_with('#')).take(40));
    let starts = |line: &str, starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    if first.starts_with("#!") && first.contains("perl") {
        return Some("Perl");
    }
    // Under a comment of Perl's, a `%` starts a hash.
    let has_hash_comment = first.starts_with('#') && !first.starts_with("#!");
    if lines().any(|line| line.starts_with(":-") || line.ends_with(":-") || line.starts_with('%') && !has_hash_comment)
    {
        return None;
    }
    let keywords = ["use ", "my $", "my @", "my %", "our ", "sub ", "package ", "require ", "return "];
    let is_perl = |line: &str| starts(line, &keywords) || has_hash_comment && starts(line, &["$", "@", "%"]);
    if lines().any(|line| is_perl(line) && line.ends_with([';', '{', '('])) {
        return Some("Perl");
    }
    let is_project = |line| starts(line, &["TEMPLATE ", "QT ", "SOURCES ", "CONFIG ", "-keep", "-dontwarn"]);
    (path.extension()? == "pro" && lines().any(is_project)).then_some("qmake or ProGuard")
}
