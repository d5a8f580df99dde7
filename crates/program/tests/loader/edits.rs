//! Loading again after an edit gives what a fresh load gives, and keeps what did not change.

use std::sync::Arc;

use horntype_program::{Loader, Program};

use crate::project::{Project, options};
use crate::show::clauses;

/// All that an analysis or a user can tell of a program, without its ids.
fn description(program: &Program) -> Vec<String> {
    let present = program.predicates.iter().filter(|it| !it.name.as_str().is_empty());
    let predicates = present.map(|it| {
        let spans: Vec<_> = it.clauses.iter().map(|clause| clause.span).collect();
        format!("{}/{} open {} entry {} {:?} {spans:?}", it.name, it.arity, it.open, it.entry, clauses(program, it))
    });
    let findings = program
        .diagnostics
        .iter()
        .map(|it| format!("{:?} {:?} {:?} {} {:?}", it.source.path(), it.span, it.severity, it.message, it.help));
    let mut lines: Vec<String> = predicates.chain(findings).collect();
    lines.sort();
    lines
}

#[test]
fn unchanged_predicates_stay_the_same_allocation() {
    let project =
        Project::new(":- use_module(m). p :- maplist(q, []).\n% file: m.pl\n:- module(m, [q/1]). q(1). r(1). s.");
    let (mut loader, paths) = (Loader::new(options()), [project.path("")]);
    let before = loader.load(&paths).unwrap();
    loader.set_overlay(project.path("m.pl"), ":- module(m, [q/1]). q(1). r(2).");
    let after = loader.load(&paths).unwrap();
    let pairs = before.predicates.iter().zip(&after.predicates);
    let changed: Vec<_> =
        pairs.filter(|(old, new)| !Arc::ptr_eq(old, new)).map(|(old, new)| (old.name.as_str(), new.open)).collect();
    assert_eq!(changed, [("r", false), ("s", true)]);
    loader.remove_overlay(project.path("m.pl"));
    assert_eq!(description(&loader.load(&paths).unwrap()), description(&before));
}

#[test]
fn a_change_on_the_disk_is_noticed() {
    let project = Project::new("p :- q.");
    let (mut loader, paths) = (Loader::new(options()), [project.path("")]);
    assert_eq!(loader.load(&paths).unwrap().diagnostics.len(), 1);
    project.write("new.pl", "q.");
    assert_eq!(loader.load(&paths).unwrap().diagnostics.len(), 0);
    project.write("new.pl", "other.");
    assert_eq!(loader.load(&paths).unwrap().diagnostics.len(), 1);
}

const FILES: [&str; 4] = ["a", "b", "c", "d"];

/// In these, `FILE` stands for any file's name, and `NAME` for any of a few predicates.
const LINES: [&str; 30] = [
    ":- use_module(FILE).",
    ":- use_module(FILE, [NAME/1]).",
    ":- use_module(FILE, [NAME/1 as NAME]).",
    ":- reexport(FILE).",
    ":- ensure_loaded(FILE).",
    ":- include(FILE).",
    ":- use_module(library(lists)).",
    ":- dynamic NAME/1.",
    ":- multifile NAME/1.",
    ":- table NAME/1.",
    ":- meta_predicate NAME(1).",
    ":- op(700, xfx, ~>).",
    ":- NAME(1).",
    "NAME(1).",
    "NAME(2).",
    "NAME(a ~> b).",
    "NAME(cell(NAME)).",
    "NAME(X) :- NAME(X).",
    "NAME(X) :- NAME(X), NAME(X).",
    "NAME(X) :- FILE:NAME(X).",
    "NAME(X) :- maplist(NAME, X).",
    "NAME(G) :- call(G, 1).",
    "NAME(_) :- NAME(NAME).",
    "NAME(X) :- assertz(NAME(X)).",
    "NAME(X) :- setarg(1, X, z).",
    "NAME(X) :- current_predicate(NAME/X).",
    "FILE:NAME(3).",
    "user:term_expansion(NAME(2), NAME(4)).",
    "goal_expansion(NAME(_), true).",
    "NAME(broken.",
];

fn filled(line: &str, random: &mut fastrand::Rng) -> String {
    let mut line = line.to_owned();
    for (mark, words) in [("FILE", FILES), ("NAME", ["first", "firsts", "other", "is_set"])] {
        while line.contains(mark) {
            line = line.replacen(mark, words[random.usize(..words.len())], 1);
        }
    }
    line
}

#[test]
fn random_edits_give_what_a_fresh_load_gives() {
    let project = Project::new("");
    let path = |file: usize| project.path(&format!("{}.pl", FILES[file]));
    (0..FILES.len()).for_each(|file| project.write(&format!("{}.pl", FILES[file]), ""));
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let paths = if seed % 4 == 0 { [path(0)] } else { [project.path("")] };
        let (mut files, mut loader) = (vec![Vec::<String>::new(); FILES.len()], Loader::new(options()));
        for _ in 0..40 {
            let file = random.usize(..FILES.len());
            let lines = &mut files[file];
            match random.usize(..8) {
                0 | 1 if !lines.is_empty() => _ = lines.remove(random.usize(..lines.len())),
                2 => lines.insert(0, filled(&format!(":- module({}, [NAME/1, NAME/1]).", FILES[file]), &mut random)),
                _ => lines.push(filled(LINES[random.usize(..LINES.len())], &mut random)),
            }
            loader.set_overlay(path(file), lines.join("\n"));
            let mut fresh = Loader::new(options());
            files.iter().enumerate().for_each(|(file, lines)| fresh.set_overlay(path(file), lines.join("\n")));
            let (again, anew) = (loader.load(&paths).unwrap(), fresh.load(&paths).unwrap());
            assert_eq!(description(&again), description(&anew), "seed {seed}: {files:#?}");
        }
    }
}
