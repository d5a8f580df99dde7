//! The embedded data. A library's part is parsed when first asked for.

use std::sync::{LazyLock, OnceLock};

use horntype_syntax::{Atom, OpType, Reader, Term};
use rustc_hash::FxHashMap;

use crate::notation::{NotationError, Scope, type_operators, wrong};
use crate::{Signature, TypeDefinition, entry};

const FILES: [&str; 8] = [
    include_str!("../data/terms.pl"),
    include_str!("../data/text.pl"),
    include_str!("../data/streams.pl"),
    include_str!("../data/database.pl"),
    include_str!("../data/outside.pl"),
    include_str!("../data/lists.pl"),
    include_str!("../data/containers.pl"),
    include_str!("../data/constraints.pl"),
];

struct Library {
    module: Atom,
    /// What follows each of its `:- library(File, Module).` lines.
    sections: Vec<&'static str>,
    parsed: OnceLock<Parsed>,
}

#[derive(Default)]
struct Parsed {
    signatures: Vec<Signature>,
    index: FxHashMap<(Atom, usize), usize>,
}

static LIBRARIES: LazyLock<Vec<Library>> = LazyLock::new(|| {
    let mut libraries: Vec<Library> = Vec::new();
    for section in FILES.iter().flat_map(|file| file.split("\n:- library(").skip(1)) {
        let (header, text) = section.split_once(").").expect("a library line ends");
        let module = Atom::new(header.split_once(", ").expect("a library line names a file and a module").1);
        match libraries.iter_mut().find(|library| library.module == module) {
            Some(library) => library.sections.push(text),
            None => libraries.push(Library { module, sections: vec![text], parsed: OnceLock::new() }),
        }
    }
    libraries
});

static DEFINITIONS: LazyLock<Vec<TypeDefinition>> = LazyLock::new(|| {
    let mut definitions = Vec::new();
    read(include_str!("../data/types.pl"), |clause| match clause.view() {
        Some((":-", [directive])) if matches!(directive.view(), Some(("type", [_]))) => {
            definitions.push(Scope::definition(&directive.children()[0], &|_, _| None)?);
            Ok(())
        }
        _ => wrong(clause, "expected `:- type`"),
    });
    definitions
});

impl Library {
    fn parsed(&self) -> &Parsed {
        self.parsed.get_or_init(|| {
            let mut parsed = Parsed::default();
            for section in &self.sections {
                read(section, |clause| {
                    let (row, facts) = entry::split(clause);
                    let Some((name, args)) = row.as_callable() else { return wrong(row, "expected a row") };
                    let at = *parsed.index.entry((name, args.len())).or_insert_with(|| {
                        parsed.signatures.push(Signature::blank(self.module, name, args.len()));
                        parsed.signatures.len() - 1
                    });
                    parsed.signatures[at].add(args, &facts)
                });
            }
            parsed
        })
    }
}

/// The data is part of the program and a test reads all of it, so a fault here is a bug.
fn read(text: &str, mut take: impl FnMut(&Term) -> Result<(), NotationError>) {
    let mut reader = Reader::new(text);
    reader.operators = type_operators();
    for mark in ["@", "?", "*", "++"] {
        reader.operators.add(200, OpType::Fy, Atom::new(mark));
    }
    for clause in reader {
        match clause {
            Ok(clause) => {
                take(&clause.term).unwrap_or_else(|error| panic!("{error} in {}", &text[clause.span.range()]))
            }
            Err(error) => panic!("{} in {}", error.message, &text[error.clause.range()]),
        }
    }
}

/// The signature of a predicate. `module` is `system`, or the module that defines it, such as `dcg_basics`.
pub fn lookup(module: Atom, name: Atom, arity: usize) -> Option<&'static Signature> {
    let parsed = LIBRARIES.iter().find(|library| library.module == module)?.parsed();
    parsed.index.get(&(name, arity)).map(|&at| &parsed.signatures[at])
}

/// Every signature.
pub fn all() -> impl Iterator<Item = &'static Signature> {
    LIBRARIES.iter().flat_map(|library| &library.parsed().signatures)
}

/// The named type that rows refer to.
pub fn definition(name: Atom, arity: usize) -> Option<&'static TypeDefinition> {
    definitions().iter().find(|found| (found.name, found.arity) == (name, arity))
}

/// Every named type.
pub fn definitions() -> &'static [TypeDefinition] {
    &DEFINITIONS
}
