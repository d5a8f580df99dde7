//! Finds the file that `library(lists)` or `'../util'` names.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use horntype_syntax::{Atom, Term, TermKind, atom};
use rustc_hash::FxHashMap;

use crate::LoadOptions;
use crate::catalogue::{self, Library};
use crate::texts::Texts;
use crate::unit::Functor;

/// How long a chain of aliases may be.
const ALIAS_DEPTH: usize = 6;
const EXTENSIONS: [&str; 4] = [".pl", ".prolog", "", ".pro"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileSpec {
    pub alias: Option<Atom>,
    pub path: Atom,
}

impl FileSpec {
    /// `None` for a name that is computed.
    pub fn parse(term: &Term) -> Option<Self> {
        match term.as_callable() {
            Some((alias, [path])) => Some(Self { alias: Some(alias), path: Atom::new(&segments(path)?) }),
            _ => Some(Self { alias: None, path: Atom::new(&segments(term)?) }),
        }
    }
}

fn segments(mut term: &Term) -> Option<String> {
    let text = |term: &Term| match &term.kind {
        TermKind::Atom(name) => Some(name.to_string()),
        TermKind::String(text) => Some(text.to_string()),
        _ => None,
    };
    let mut parts = vec![];
    while let Some(("/", [folder, name])) = term.view() {
        parts.push(text(name)?);
        term = folder;
    }
    parts.push(text(term)?);
    parts.reverse();
    Some(parts.join("/"))
}

#[derive(Clone, Debug, PartialEq)]
pub enum Located {
    File(Arc<Path>),
    Library(&'static Library),
    Missing,
    /// The name is computed, or uses an alias that is.
    Unknown,
}

/// A `file_search_path/2` fact, and the folder of the file that has it.
pub type Alias = (Atom, FileSpec, Arc<Path>);

pub struct Locator {
    configured: Vec<(Atom, PathBuf)>,
    declared: Vec<Alias>,
    use_installed: bool,
    home: OnceLock<Option<PathBuf>>,
    installed: OnceLock<Vec<PathBuf>>,
    index: OnceLock<String>,
    answers: Mutex<FxHashMap<(FileSpec, Arc<Path>), Located>>,
}

impl Locator {
    pub fn new(options: &LoadOptions) -> Self {
        let libraries = options.library_folders.iter().map(|folder| (atom!("library"), folder.clone()));
        let aliases = options.aliases.iter().map(|(name, folder)| (Atom::new(name), folder.clone()));
        Self {
            configured: libraries.chain(aliases).collect(),
            declared: vec![],
            use_installed: options.use_installed,
            home: OnceLock::new(),
            installed: OnceLock::new(),
            index: OnceLock::new(),
            answers: Mutex::default(),
        }
    }

    /// Files may have come or gone.
    pub fn forget(&mut self) {
        self.answers = Mutex::default();
    }

    /// Whether these differ from the aliases known so far.
    pub fn declare(&mut self, aliases: Vec<Alias>) -> bool {
        let changed = self.declared != aliases;
        if changed {
            self.declared = aliases;
            self.forget();
        }
        changed
    }

    /// The answer for a library of the catalogue, if no file could change it.
    pub fn settled(&self, spec: FileSpec) -> Option<Located> {
        let is_configured = self.configured.iter().any(|(name, _)| *name == atom!("library"));
        (spec.alias == Some(atom!("library")) && !is_configured).then(|| catalogued(spec.path.as_str()))?
    }

    pub fn locate(&self, texts: &Texts, spec: FileSpec, folder: &Arc<Path>) -> Located {
        let answers = || self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let question = (spec, Arc::clone(folder));
        if let Some(answer) = answers().get(&question) {
            return answer.clone();
        }
        let found = self.search(texts, spec.alias, spec.path.as_str(), folder, ALIAS_DEPTH);
        let is_plain = spec.alias.is_none_or(|alias| alias == atom!("library"));
        let answer = found.unwrap_or(if is_plain { Located::Missing } else { Located::Unknown });
        answers().insert(question, answer.clone());
        answer
    }

    fn search(&self, texts: &Texts, alias: Option<Atom>, path: &str, folder: &Path, depth: usize) -> Option<Located> {
        let within = |folder: &Path| {
            let mut names = EXTENSIONS.iter().map(|extension| folder.join(format!("{path}{extension}")));
            names.find_map(|name| texts.existing(&name)).map(Located::File)
        };
        let Some(alias) = alias else { return within(folder).or_else(|| within(Path::new("."))) };
        let mut configured = self.configured.iter().filter(|(name, _)| *name == alias);
        let declared = || {
            let mut facts = self.declared.iter().filter(|(name, ..)| *name == alias && depth > 0);
            facts.find_map(|(_, base, folder)| {
                let depth = if base.alias == Some(alias) { 0 } else { depth - 1 };
                self.search(texts, base.alias, &format!("{}/{path}", base.path), folder, depth)
            })
        };
        configured.find_map(|(_, folder)| within(folder)).or_else(|| match alias.as_str() {
            "library" => catalogued(path).or_else(declared).or_else(|| {
                let own_pack = folder.ancestors().find(|above| above.join("pack.pl").is_file());
                let own_pack = own_pack.and_then(|pack| within(&pack.join("prolog")));
                own_pack.or_else(|| self.installed().iter().find_map(|folder| within(folder)))
            }),
            "swi" => path.strip_prefix("library/").and_then(catalogued).or_else(|| within(self.home()?)),
            // The library declares these aliases for its own folders.
            "pldoc" | "chr" => declared().or_else(|| catalogued(&format!("{alias}/{path}"))),
            _ => declared(),
        })
    }

    fn home(&self) -> Option<&Path> {
        self.home.get_or_init(|| self.use_installed.then(find_home).flatten()).as_deref()
    }

    /// The library folders of the installed SWI-Prolog, then those of its packs.
    fn installed(&self) -> &[PathBuf] {
        self.installed.get_or_init(|| {
            let own = self.home().into_iter().flat_map(|home| {
                let extensions = home.join("library/ext").read_dir().into_iter().flatten().flatten();
                let mut extensions: Vec<PathBuf> = extensions.map(|entry| entry.path()).collect();
                extensions.sort();
                [home.join("library"), home.join("xpce/prolog/lib")].into_iter().chain(extensions)
            });
            own.chain(self.find_packs()).collect()
        })
    }

    fn find_packs(&self) -> Vec<PathBuf> {
        let user = env::var_os("XDG_DATA_HOME").map(PathBuf::from);
        let user = user.or_else(|| Some(env::home_dir()?.join(".local/share")));
        let roots = user.into_iter().chain(["/usr/local/share", "/usr/share"].map(PathBuf::from));
        let folders = roots.filter(|_| self.use_installed).flat_map(|root| root.join("swi-prolog/pack").read_dir());
        let mut packs: Vec<PathBuf> = folders.flatten().flatten().map(|pack| pack.path().join("prolog")).collect();
        packs.sort();
        packs
    }

    /// Whether the installed SWI-Prolog, which may be newer than the catalogue, autoloads this predicate.
    pub fn installed_autoloads(&self, functor: Functor) -> bool {
        let read =
            || self.installed().iter().flat_map(|folder| std::fs::read_to_string(folder.join("INDEX.pl"))).collect();
        let index: &String = self.index.get_or_init(read);
        let rows = index
            .match_indices(functor.0.as_str())
            .filter_map(|(at, _)| index[index[..at].rfind('\n').map_or(0, |end| end + 1)..].lines().next());
        rows.filter_map(index_row).any(|row| row == functor)
    }
}

fn index_row(line: &str) -> Option<Functor> {
    let (name, rest) = line.strip_prefix("index((")?.split_once("), ")?;
    Some((Atom::new(name.trim_matches('\'')), rest.split(',').next()?.parse().ok()?))
}

fn catalogued(path: &str) -> Option<Located> {
    let path = path.strip_suffix(".pl").unwrap_or(path);
    catalogue::library(path).or_else(|| catalogue::library(&format!("clp/{path}"))).map(Located::Library)
}

/// SWI-Prolog's home, found from the place of its command, which is not run.
fn find_home() -> Option<PathBuf> {
    let is_home = |folder: &PathBuf| folder.join("library/lists.pl").is_file();
    env::var_os("SWI_HOME_DIR").map(PathBuf::from).filter(is_home).or_else(|| {
        let name = format!("swipl{}", env::consts::EXE_SUFFIX);
        let command = env::split_paths(&env::var_os("PATH")?).find_map(|bin| bin.join(&name).canonicalize().ok())?;
        let homes = command.ancestors().skip(1).take(3);
        homes.flat_map(|above| ["", "lib/swipl", "lib/swi-prolog", "swipl"].map(|home| above.join(home))).find(is_home)
    })
}
