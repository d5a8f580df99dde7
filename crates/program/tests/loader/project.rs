//! A project written as one text, in which a line `% file: NAME` starts each file.

use std::fs;
use std::path::PathBuf;

use horntype_program::{LoadOptions, Loader, Origin, Predicate, Program};
use tempfile::TempDir;

pub struct Project {
    folder: TempDir,
}

impl Project {
    /// Text before the first `% file:` is `main.pl`.
    pub fn new(text: &str) -> Self {
        let project = Self { folder: TempDir::new().unwrap() };
        // A root of its own keeps the search for loader files inside it.
        project.write("horntype.toml", "");
        let mut files = text.split("% file: ");
        files.next().filter(|main| !main.trim().is_empty()).into_iter().for_each(|main| project.write("main.pl", main));
        files.map(|file| file.split_once('\n').unwrap()).for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// The empty name is the whole folder.
    pub fn load(&self, name: &str) -> Program {
        self.load_with(name, options())
    }

    pub fn load_with(&self, name: &str, options: LoadOptions) -> Program {
        Loader::new(options).load(&[self.path(name)]).unwrap()
    }
}

/// Results must not depend on whether SWI-Prolog is installed.
pub fn options() -> LoadOptions {
    LoadOptions { use_installed: false, ..LoadOptions::default() }
}

pub fn load(text: &str) -> Program {
    Project::new(text).load("")
}

/// Holds if the findings are exactly those that comments such as `% error: [rule]` ask for on their lines.
#[track_caller]
pub fn assert_marked(program: &Program) {
    let mut expected = vec![];
    for file in program.files.iter().filter(|file| file.checked) {
        for line in file.source.text().lines() {
            let marks = line.split("% ").skip(1).filter(|mark| mark.contains(": ["));
            expected.extend(marks.map(|mark| (line.trim(), mark.trim().to_owned())));
        }
    }
    let found = program.diagnostics.iter().map(|found| {
        let line = found.source.text().lines().nth(found.source.line(found.span.start) - 1).unwrap_or_default();
        (line.trim(), format!("{}: [{}]", found.severity.name(), found.rule))
    });
    let mut found: Vec<_> = found.collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

#[track_caller]
pub fn check(text: &str) -> Program {
    let program = load(text);
    assert_marked(&program);
    program
}

/// The names of the source predicates that pass the test, in the order of the alphabet.
pub fn names(program: &Program, test: impl Fn(&Predicate) -> bool) -> String {
    let passing = program.predicates.iter().filter(|it| it.origin == Origin::Source && test(it));
    let mut names: Vec<&str> = passing.map(|it| it.name.as_str()).collect();
    names.sort_unstable();
    names.join(" ")
}
