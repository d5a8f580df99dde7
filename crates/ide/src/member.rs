//! One project of a workspace. It outlives faulty settings and bugs in the analysis.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use horntype_project::{Error, Outcome, Project, Settings};

/// What tells projects apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Home {
    /// A folder, or a file that stands alone.
    pub root: PathBuf,
    pub config: Option<PathBuf>,
}

pub(crate) struct Document {
    pub text: String,
    pub home: Home,
}

pub(crate) type Documents = BTreeMap<Arc<Path>, Document>;

pub(crate) struct Member {
    home: Home,
    pub project: Project,
    /// Its paths without the open files.
    paths: Vec<PathBuf>,
    /// What the project was set up from.
    layout: Layout,
    /// `None` if the last check failed.
    pub outcome: Option<Outcome>,
    pub stale: Option<Stale>,
    faulty_settings: Option<Error>,
    failure: Option<String>,
}

/// What may have changed since the last check.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stale {
    Texts,
    Disk,
}

/// The text of `horntype.toml`, and the folders that are projects of their own.
type Layout = (Option<Vec<u8>>, Vec<PathBuf>);

impl Member {
    /// Under faulty settings it uses none.
    pub fn new(home: &Home, settings: &Settings, documents: &Documents) -> Self {
        let ((mut project, layout), faulty_settings) = match set_up(home, settings) {
            Ok(done) => (done, None),
            Err(error) => ((Project::unconfigured(vec![home.root.clone()]), Layout::default()), Some(error)),
        };
        documents.iter().for_each(|(path, document)| project.loader.set_overlay(path, &document.text));
        let (home, paths) = (home.clone(), project.paths.clone());
        Self { home, project, paths, layout, outcome: None, stale: Some(Stale::Disk), faulty_settings, failure: None }
    }

    /// Starts afresh if the settings have changed. Under faulty ones it keeps the last that were good.
    pub fn follow_settings(&mut self, settings: &Settings, documents: &Documents) {
        match set_up(&self.home, settings) {
            Ok((_, layout)) if layout == self.layout => self.faulty_settings = None,
            Ok(_) => *self = Self::new(&self.home, settings, documents),
            Err(error) => self.faulty_settings = Some(error),
        }
    }

    pub fn set_text(&mut self, path: &Path, text: &str) {
        self.project.loader.set_overlay(path, text);
        let has_read = |outcome: &Outcome| outcome.program.files.iter().any(|file| file.path.as_os_str() == path);
        if self.outcome.as_ref().is_none_or(has_read) || self.project.paths.iter().any(|own| own == path) {
            self.stale = self.stale.max(Some(Stale::Texts));
        }
    }

    pub fn update(&mut self, settings: &Settings, documents: &Documents) {
        self.update_by(check, settings, documents);
    }

    fn update_by(&mut self, check: Check, settings: &Settings, documents: &Documents) {
        // A panic leaves the loader and the checker half updated. Fresh ones may not meet the same bug.
        for _ in 0..2 {
            let Some(stale) = self.stale.take() else { return };
            let own = documents.iter().filter(|(_, document)| document.home == self.home);
            self.project.paths = self.paths.iter().cloned().chain(own.map(|(path, _)| path.to_path_buf())).collect();
            if let Ok((outcome, error)) = catch_unwind(AssertUnwindSafe(|| check(&mut self.project, stale))) {
                (self.outcome, self.failure) = (outcome, error.map(|it| it.to_string()));
                return;
            }
            *self = Self::new(&self.home, settings, documents);
        }
        let root = self.home.root.display();
        self.failure = Some(format!("the check of {root} met a bug in horntype; the next edit starts it again"));
    }

    /// What the user should know, but has no place in a Prolog file.
    pub fn troubles(&self) -> impl Iterator<Item = String> {
        self.faulty_settings.iter().map(Error::to_string).chain(self.failure.clone())
    }
}

fn set_up(home: &Home, settings: &Settings) -> Result<(Project, Layout), Error> {
    let (project, inner) = settings.project(home.config.as_deref(), std::slice::from_ref(&home.root))?;
    Ok((project, (home.config.as_ref().and_then(|file| std::fs::read(file).ok()), inner)))
}

type Check = fn(&mut Project, Stale) -> (Option<Outcome>, Option<Error>);

/// A damaged baseline hides nothing.
fn check(project: &mut Project, stale: Stale) -> (Option<Outcome>, Option<Error>) {
    let loaded = match stale {
        Stale::Texts => project.loader.reload().map_err(Error::from),
        Stale::Disk => project.load(),
    };
    let mut outcome = match loaded {
        Ok(program) => project.findings(program),
        Err(error) => return (None, Some(error)),
    };
    let error = project.apply_baseline(&mut outcome).err();
    (Some(outcome), error)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faulty_file() -> (Member, Documents) {
        let path = horntype_program::canonical(Path::new("unsaved.pl"));
        let home = Home { root: path.to_path_buf(), config: None };
        let documents = [(path, Document { text: "main :- succ(a, _).\n".into(), home: home.clone() })].into();
        (Member::new(&home, &Settings::default(), &documents), documents)
    }

    fn findings(member: &Member) -> Option<usize> {
        member.outcome.as_ref().map(|outcome| outcome.diagnostics.len())
    }

    #[test]
    fn a_panic_that_a_fresh_checker_does_not_meet_goes_unnoticed() {
        let (mut member, documents) = faulty_file();
        member.project.checker.on_file_checked = Box::new(|_| panic!("a bug"));
        member.update(&Settings::default(), &documents);
        assert_eq!((findings(&member), member.troubles().count()), (Some(1), 0));
    }

    #[test]
    fn a_lasting_panic_is_reported_and_the_next_check_works() {
        let (mut member, documents) = faulty_file();
        member.update_by(|_, _| panic!("a bug"), &Settings::default(), &documents);
        assert_eq!((findings(&member), member.troubles().count()), (None, 1));
        member.update(&Settings::default(), &documents);
        assert_eq!((findings(&member), member.troubles().count()), (Some(1), 0));
    }
}
