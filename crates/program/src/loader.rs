//! The way in: paths to a [`Program`], again and again as the files change.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use horntype_diagnostics::{Diagnostic, Severity};
use horntype_syntax::{Atom, ReadTerm, Source, Span, SyntaxError, atom, parse_term};
use rayon::prelude::*;

use crate::assemble::Store;
use crate::discover::{Requested, discover, other_language, readable_path};
use crate::gather::Shelf;
use crate::locate::Locator;
use crate::read::{self, Surroundings};
use crate::texts::{Texts, canonical};
use crate::unit::{Key, indicator};
use crate::{LoadError, LoadOptions, Program, rules};

/// Loads a program, and loads it again after edits at the cost of what they changed.
pub struct Loader {
    options: LoadOptions,
    texts: Texts,
    locator: Locator,
    shelf: Shelf,
    store: Store,
    found: Found,
}

/// What the last look at the disk gave.
#[derive(Clone, Default)]
struct Found {
    companions: Requested,
    requested: Requested,
    unreadable: Vec<LoadError>,
    walked: Vec<Arc<Path>>,
}

/// All that a file holds, before any expansion.
pub struct Terms {
    pub source: Arc<Source>,
    pub terms: Vec<Result<ReadTerm, SyntaxError>>,
}

impl Loader {
    pub fn new(options: LoadOptions) -> Self {
        let locator = Locator::new(&options);
        let (texts, shelf, store, found) = Default::default();
        Self { options, locator, texts, shelf, store, found }
    }

    /// From the next load on, `text` stands for the file, which need not exist.
    pub fn set_overlay(&mut self, path: impl AsRef<Path>, text: impl Into<String>) {
        self.texts.set_overlay(path.as_ref(), Some(text.into()));
    }

    pub fn remove_overlay(&mut self, path: impl AsRef<Path>) {
        self.texts.set_overlay(path.as_ref(), None);
    }

    /// Loads these files, the Prolog files in these folders, and all that they load.
    ///
    /// A file that cannot be read is listed in [`Program::unreadable`]. It is an `Err` only if no other can be.
    pub fn load(&mut self, paths: &[PathBuf]) -> Result<Program, LoadError> {
        self.texts.distrust();
        self.locator.forget();
        let (companions, _) = discover(&self.options.companions, &self.options, &mut self.texts)?;
        let (requested, unreadable) = discover(paths, &self.options, &mut self.texts)?;
        let walked = paths.iter().filter(|path| path.is_dir()).map(|path| canonical(path)).collect();
        self.found = Found { companions, requested, unreadable, walked };
        self.reload()
    }

    /// Repeats the last load without a look at the disk, for when only the texts of overlays have changed.
    pub fn reload(&mut self) -> Result<Program, LoadError> {
        let entry_points = self.options.entry_points.iter().map(|text| entry_point(text));
        let entry_points = entry_points.collect::<Result<Vec<_>, _>>()?;
        let Found { companions: mut roots, mut requested, mut unreadable, walked } = self.found.clone();
        self.keep_prolog(&mut roots, &mut vec![]);
        let skipped = self.keep_prolog(&mut requested, &mut unreadable);
        if requested.is_empty() && skipped.is_empty() && !unreadable.is_empty() {
            return Err(unreadable.swap_remove(0));
        }
        roots.extend(requested.iter().cloned());
        let roots: Vec<Arc<Path>> = roots.into_iter().collect();
        let gathered = self.shelf.gather(roots, &walked, &self.texts, &mut self.locator, self.options.dialect);
        let around = Surroundings { texts: &self.texts, locator: &self.locator, dialect: self.options.dialect };
        let refused = gathered.iter().filter(|it| it.unit.is_past_limit);
        unreadable.extend(refused.map(|it| LoadError::TooDeep(it.unit.source(0).path().into())));
        let mut program = self.store.assemble(gathered, &requested, &entry_points, around);
        program.unreadable = unreadable;
        program.diagnostics.extend(skipped);
        program.diagnostics.sort_by(|one, other| order(one).cmp(&order(other)));
        program.diagnostics.dedup_by(|one, other| order(one) == order(other));
        Ok(program)
    }

    /// Every term of one file, on both sides of `:- if`, read with the operators that it declares and imports.
    pub fn read_terms(&mut self, path: impl AsRef<Path>) -> Result<Terms, LoadError> {
        self.texts.distrust();
        let file = readable_path(path.as_ref(), &mut self.texts)?;
        let text = self.texts.get(&file)?;
        let around = Surroundings { texts: &self.texts, locator: &self.locator, dialect: self.options.dialect };
        Ok(Terms { source: Arc::clone(&text.source), terms: read::read_terms(around, text) })
    }

    /// Drops the files that cannot be read or are in another language, and returns a note on each of the latter.
    fn keep_prolog(&self, requested: &mut Requested, unreadable: &mut Vec<LoadError>) -> Vec<Diagnostic> {
        let paths: Vec<&Arc<Path>> = requested.iter().collect();
        let texts: Vec<_> = paths.par_iter().with_min_len(16).map(|path| self.texts.get(path)).collect();
        let (mut texts, mut skipped) = (texts.into_iter(), vec![]);
        requested.retain(|path| {
            let Some(text) = texts.next().and_then(|text| text.map_err(|error| unreadable.push(error)).ok()) else {
                return false;
            };
            let Some(language) = other_language(path, text.source.text()) else { return true };
            let message = format!("skipped: this looks like {language}, not Prolog");
            skipped.push(Diagnostic::new(rules::SKIPPED_FILE, Severity::Note, &text.source, Span::default(), message));
            false
        });
        skipped
    }
}

fn order(found: &Diagnostic) -> (&std::ffi::OsStr, Span, &str, &str) {
    (found.source.path().as_os_str(), found.span, found.rule, &found.message)
}

/// The module of an entry point that names none.
pub fn any_module() -> Atom {
    atom!("")
}

pub fn entry_point(text: &str) -> Result<Key, LoadError> {
    let key = parse_term(text).ok().and_then(|read| indicator(any_module(), &read.term));
    key.ok_or_else(|| LoadError::BadEntryPoint(text.to_owned()))
}
