//! Sorts the paths that the user gave into projects, each under the `horntype.toml` that governs it.

use std::path::{Path, PathBuf};

use horntype_program::{Dialect, canonical};
use ignore::WalkBuilder;

use crate::paths::portable;
use crate::{Config, Error, Levels, Project};

/// Which file to use.
#[derive(Clone, Debug, Default)]
pub enum Choice {
    /// The nearest with the usual name, if there is one.
    #[default]
    Nearest,
    File(PathBuf),
    None,
}

/// What the caller chooses. It overrides `horntype.toml`.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub config: Choice,
    pub baseline: Choice,
    pub dialect: Option<Dialect>,
    pub levels: Levels,
    pub deny_warnings: bool,
}

impl Settings {
    /// The projects that hold the paths, and those in folders below that have a `horntype.toml` of their own.
    pub fn projects(&self, paths: &[PathBuf]) -> Result<Vec<Project>, Error> {
        let mut groups: Vec<(Option<PathBuf>, Vec<PathBuf>)> = vec![];
        for path in paths {
            let file = self.config_file(path);
            match groups.iter_mut().find(|(other, _)| *other == file) {
                Some((_, members)) => members.push(path.clone()),
                None => groups.push((file, vec![path.clone()])),
            }
        }
        let mut projects = vec![];
        // The outermost first, since it may add to the paths of those inside it.
        let depth = |file: &Option<PathBuf>| file.as_ref().map(|file| file.components().count());
        while let Some(at) = (0..groups.len()).min_by_key(|&at| depth(&groups[at].0)) {
            let (file, members) = groups.remove(at);
            let (project, inner) = self.project(file.as_deref(), &members)?;
            projects.push(project);
            for folder in inner {
                let file = Some(canonical(&folder).join(Config::FILE_NAME));
                match groups.iter_mut().find(|(other, _)| *other == file) {
                    Some((_, members)) => members.push(folder),
                    None => groups.push((file, vec![folder])),
                }
            }
        }
        Ok(projects)
    }

    /// All the paths as one program, under the `horntype.toml` that governs the first.
    pub fn single_project(&self, paths: &[PathBuf]) -> Result<Project, Error> {
        let config = self.read(paths.first().and_then(|path| self.config_file(path)).as_deref())?;
        let paths = paths.iter().flat_map(|path| narrow(path, &config)).collect();
        Ok(Project::new(config, paths))
    }

    /// The project of these paths under this file, and the folders inside them that are projects of their own.
    pub fn project(&self, file: Option<&Path>, paths: &[PathBuf]) -> Result<(Project, Vec<PathBuf>), Error> {
        let mut config = self.read(file)?;
        let paths: Vec<PathBuf> = paths.iter().flat_map(|path| narrow(path, &config)).collect();
        let folders = paths.iter().filter(|path| matches!(self.config, Choice::Nearest) && path.is_dir());
        let inner: Vec<PathBuf> = folders.flat_map(|folder| inner_projects(folder, &config)).collect();
        inner.iter().for_each(|folder| exclude(&mut config, &canonical(folder)));
        Ok((Project::new(config, paths), inner))
    }

    /// The `horntype.toml` that governs `path`.
    pub fn config_file(&self, path: &Path) -> Option<PathBuf> {
        match &self.config {
            Choice::Nearest => Config::locate(path),
            Choice::File(file) => Some(file.clone()),
            Choice::None => None,
        }
    }

    fn read(&self, file: Option<&Path>) -> Result<Config, Error> {
        let mut config = file.map(Config::read).transpose()?.unwrap_or_default();
        config.load.dialect = self.dialect.unwrap_or(config.load.dialect);
        config.levels.chosen.extend(&self.levels.chosen);
        config.levels.all_rules = self.levels.all_rules;
        config.deny_warnings |= self.deny_warnings;
        if !matches!(self.baseline, Choice::Nearest) {
            config.baseline = self.baseline.clone();
        }
        Ok(config)
    }
}

/// A folder stands for the project's own paths inside it, if there are any.
fn narrow(path: &Path, config: &Config) -> Vec<PathBuf> {
    let folder = canonical(path);
    let is_whole = config.root().is_some_and(|root| root.starts_with(&folder));
    let spell = |own: &PathBuf| {
        let joined = path.join(crate::relative(own, &folder)).components().collect::<PathBuf>();
        joined.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(&joined).to_owned()
    };
    let inside: Vec<_> = config.paths.iter().filter(|own| is_whole || own.starts_with(&folder)).map(spell).collect();
    let is_covered = !is_whole && config.paths.iter().any(|own| folder.starts_with(own));
    if inside.is_empty() || is_covered { vec![path.to_owned()] } else { inside }
}

/// The outermost folders below `folder` that hold a `horntype.toml`.
fn inner_projects(folder: &Path, config: &Config) -> Vec<PathBuf> {
    let (is_excluded, has_excludes) = (config.load.exclusion(), !config.load.excludes.is_empty());
    let mut walk = WalkBuilder::new(folder);
    walk.require_git(false).filter_entry(move |entry| match entry.file_type().is_some_and(|kind| kind.is_dir()) {
        true => !(has_excludes && is_excluded(&canonical(entry.path()))),
        false => entry.depth() > 1 && entry.file_name() == Config::FILE_NAME,
    });
    let files = walk.build().flatten().filter(|entry| entry.depth() > 1 && entry.file_name() == Config::FILE_NAME);
    let files = files.filter(|entry| entry.path().is_file());
    let mut folders: Vec<PathBuf> = files.filter_map(|entry| entry.path().parent().map(Path::to_owned)).collect();
    folders.retain(|inner| Some(&*canonical(inner)) != config.root());
    folders.sort();
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    folders
}

fn exclude(config: &mut Config, folder: &Path) {
    let root = config.load.root.get_or_insert_with(|| folder.ancestors().last().unwrap_or(folder).to_owned());
    let escape = |c: char| if "\\*?[]{} ".contains(c) { format!("\\{c}") } else { c.into() };
    let pattern: String = portable(folder.strip_prefix(root).unwrap_or(folder)).chars().map(escape).collect();
    config.load.excludes.push(format!("/{}/", pattern.trim_start_matches('/')));
}
