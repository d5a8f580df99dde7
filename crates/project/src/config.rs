//! Reads `horntype.toml`. Whatever it does not understand is an error with a position, never passed over.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use horntype_diagnostics::Severity;
use horntype_program::{Dialect, LoadError, LoadOptions, canonical, nearest};
use horntype_syntax::{Source, Span, decode};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::paths::find_upward;
use crate::{Choice, ConfigError, Error, Levels, known_rule, shown};

/// The format that a file without `version` has. A key may be added to a format, but never changed or removed.
const VERSION: u32 = 1;
const KEYS: [&str; 11] = [
    "version",
    "paths",
    "exclude",
    "library",
    "aliases",
    "installed-library",
    "entry-points",
    "dialect",
    "rules",
    "baseline",
    "deny-warnings",
];
/// What other tools call the same things.
const SYNONYMS: [(&str, &str); 10] = [
    ("include", "paths"),
    ("files", "paths"),
    ("src", "paths"),
    ("ignore", "exclude"),
    ("libraries", "library"),
    ("alias", "aliases"),
    ("entries", "entry-points"),
    ("lint", "rules"),
    ("warn", "warning"),
    ("allow", "off"),
];

#[derive(Clone, Debug, Default)]
pub struct Config {
    /// The canonical path of the file that it was read from.
    pub file: Option<PathBuf>,
    /// The files and folders that make up the project, canonical. If there is none, all below the file.
    pub paths: Vec<PathBuf>,
    pub load: LoadOptions,
    pub levels: Levels,
    pub baseline: Choice,
    pub deny_warnings: bool,
}

impl Config {
    pub const FILE_NAME: &str = "horntype.toml";

    /// The file that governs `path`, which need not exist.
    pub fn locate(path: &Path) -> Option<PathBuf> {
        find_upward(path, Self::FILE_NAME)
    }

    pub fn read(file: &Path) -> Result<Self, Error> {
        let unreadable = |reason: String| LoadError::Unreadable { path: shown(file), reason };
        let bytes = std::fs::read(file).map_err(|error| unreadable(error.to_string()))?;
        let text = decode(bytes).map_err(|error| unreadable(error.to_string()))?;
        // TOML knows no line that ends in a lone carriage return.
        let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
        let root = canonical(file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")));
        let reader = Reader { source: Arc::new(Source::new(shown(file), text)), root: &root };
        Ok(Self { file: Some(root.join(file.file_name().unwrap_or_default())), ..reader.config()? })
    }

    /// The folder of its file.
    pub fn root(&self) -> Option<&Path> {
        self.file.as_deref()?.parent()
    }
}

type Value<'t> = Spanned<DeValue<'t>>;
type Read<T> = Result<T, ConfigError>;

struct Reader<'a> {
    source: Arc<Source>,
    root: &'a Path,
}

impl Reader<'_> {
    fn config(&self) -> Read<Config> {
        let table = DeTable::parse(self.source.text()).map_err(|error| self.malformed(&error))?.into_inner();
        // First, because a later format may have keys that this one lacks.
        if let Some((_, version)) = table.iter().find(|(key, _)| key.get_ref() == "version") {
            self.version(version)?;
        }
        let mut config = Config::default();
        config.load.root = Some(self.root.to_owned());
        for (key, value) in in_order(&table) {
            self.set(&mut config, &key, value)?;
        }
        Ok(config)
    }

    fn set(&self, config: &mut Config, key: &Spanned<&str>, value: &Value<'_>) -> Read<()> {
        let load = &mut config.load;
        match *key.get_ref() {
            "version" => {}
            "paths" => config.paths = self.existing_paths(value)?,
            "exclude" => self.add_valid(load, value, |load| &mut load.excludes)?,
            "library" => load.library_folders = self.existing_paths(value)?,
            "aliases" => {
                for (alias, folders) in self.entries(value)? {
                    let folders = self.existing_paths(folders)?.into_iter();
                    load.aliases.extend(folders.map(|folder| (alias.get_ref().to_string(), folder)));
                }
            }
            "installed-library" => load.use_installed = self.boolean(value)?,
            "entry-points" => self.add_valid(load, value, |load| &mut load.entry_points)?,
            "dialect" => load.dialect = self.one_of(value, &[("swi", Dialect::Swi), ("iso", Dialect::Iso)])?,
            "rules" => {
                for (name, level) in self.entries(value)? {
                    config.levels.chosen.insert(self.rule(&name)?, self.level(level)?);
                }
            }
            "baseline" => config.baseline = Choice::File(self.path(self.text(value)?)),
            "deny-warnings" => config.deny_warnings = self.boolean(value)?,
            unknown => {
                let advice = match known_rule(unknown) {
                    Ok(_) => "a rule's level belongs under `[rules]`".into(),
                    Err(_) => advice(unknown, &KEYS),
                };
                return Err(self.error(key.span(), format!("unknown key `{unknown}`; {advice}")));
            }
        }
        Ok(())
    }

    fn version(&self, value: &Value<'_>) -> Read<()> {
        let written = value.get_ref().as_integer().and_then(|it| u32::from_str_radix(it.as_str(), it.radix()).ok());
        match written {
            Some(1..=VERSION) => Ok(()),
            Some(later @ 2..) => {
                Err(self.error(value.span(), format!("format version {later} needs a newer release of horntype")))
            }
            _ => Err(self.error(value.span(), format!("expected the number of the format, which is {VERSION}"))),
        }
    }

    fn rule(&self, name: &Spanned<&str>) -> Read<&'static str> {
        known_rule(name.get_ref()).map(|rule| rule.name).map_err(|message| match KEYS.contains(name.get_ref()) {
            true => self.error(name.span(), format!("`{}` must stand above the first table", name.get_ref())),
            false => self.error(name.span(), message),
        })
    }

    fn level(&self, value: &Value<'_>) -> Read<Option<Severity>> {
        let on = |severity: Severity| (severity.name(), Some(severity));
        self.one_of(value, &[on(Severity::Error), on(Severity::Warning), on(Severity::Note), ("off", None)])
    }

    fn one_of<T: Copy>(&self, value: &Value<'_>, choices: &[(&str, T)]) -> Read<T> {
        let written = self.text(value)?;
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(written.trim()));
        chosen.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            self.error(value.span(), format!("unknown value `{written}`; {}", advice(written, &names)))
        })
    }

    /// Adds each text to a list of the options, and blames it if they are then invalid.
    fn add_valid(
        &self,
        load: &mut LoadOptions,
        value: &Value<'_>,
        list: fn(&mut LoadOptions) -> &mut Vec<String>,
    ) -> Read<()> {
        for item in items(value) {
            let (text, mut alone) = (self.text(item)?, LoadOptions::default());
            // Editors complete a path with `./`, which in a pattern means what `/` does.
            let text = if text.starts_with("./") { &text[1..] } else { text };
            list(&mut alone).push(text.to_owned());
            alone.validate().map_err(|error| self.error(item.span(), error.to_string()))?;
            list(load).push(text.to_owned());
        }
        Ok(())
    }

    fn existing_paths(&self, value: &Value<'_>) -> Read<Vec<PathBuf>> {
        let existing = |item: &Value<'_>| {
            let written = self.text(item)?;
            let advice = if written.contains('*') { "; only `exclude` takes patterns" } else { "" };
            let missing = || self.error(item.span(), format!("there is no file or folder `{written}`{advice}"));
            Some(self.path(written)).filter(|path| path.exists()).ok_or_else(missing)
        };
        items(value).iter().map(existing).collect()
    }

    /// A file that was written on Windows works everywhere.
    fn path(&self, written: &str) -> PathBuf {
        let written = written.replace('\\', "/");
        let in_home = || Some(std::env::home_dir()?.join(written.strip_prefix("~/")?));
        canonical(&in_home().unwrap_or_else(|| self.root.join(&written))).to_path_buf()
    }

    fn entries<'v, 't>(&self, value: &'v Value<'t>) -> Read<Vec<(Spanned<&'v str>, &'v Value<'t>)>> {
        value.get_ref().as_table().map(in_order).ok_or_else(|| self.mistyped(value, "a table"))
    }

    fn text<'v>(&self, value: &'v Value<'_>) -> Read<&'v str> {
        value.get_ref().as_str().ok_or_else(|| self.mistyped(value, "a string in quotes"))
    }

    fn boolean(&self, value: &Value<'_>) -> Read<bool> {
        value.get_ref().as_bool().ok_or_else(|| self.mistyped(value, "`true` or `false`, without quotes"))
    }

    fn mistyped(&self, value: &Value<'_>, expected: &str) -> ConfigError {
        let found = value.get_ref().type_str();
        let article = if found.starts_with(['a', 'i']) { "an" } else { "a" };
        self.error(value.span(), format!("expected {expected}, found {article} {found}"))
    }

    fn malformed(&self, error: &toml::de::Error) -> ConfigError {
        let range = error.span().unwrap_or(0..0);
        let line = self.source.text().lines().nth(self.source.line(range.start as u32) - 1).unwrap_or_default();
        let advice = match () {
            () if line.contains(['“', '”', '‘', '’', '„']) => {
                "; this line has curly quotes where straight ones belong"
            }
            () if line.contains('\u{a0}') => "; this line has a no-break space",
            () if line.trim_start().starts_with('%') => "; a comment starts with `#`",
            () if line.contains('\\') => "; write paths with `/`",
            () => "",
        };
        self.error(range, format!("{}{advice}", error.message().trim_end()))
    }

    fn error(&self, range: Range<usize>, message: String) -> ConfigError {
        ConfigError { source_file: Arc::clone(&self.source), span: Span::new(range.start, range.end), message }
    }
}

/// As they stand in the file, so that the first fault is the one reported.
fn in_order<'v, 't>(table: &'v DeTable<'t>) -> Vec<(Spanned<&'v str>, &'v Value<'t>)> {
    let mut entries: Vec<_> = table.iter().map(|(key, it)| (Spanned::new(key.span(), &**key.get_ref()), it)).collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

/// A list's items. One item may stand without brackets.
fn items<'v, 't>(value: &'v Value<'t>) -> &'v [Value<'t>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array)
}

fn advice(written: &str, known: &[&str]) -> String {
    let synonym = SYNONYMS.iter().find(|(other, ours)| *other == written && known.contains(ours)).map(|it| it.1);
    match synonym.or_else(|| nearest(written, known.iter().copied())) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("expected one of `{}`", known.join("`, `")),
    }
}
