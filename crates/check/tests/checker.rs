//! The checker through edits, and through bugs of its own.

use std::path::PathBuf;
use std::sync::Arc;

use horntype_check::Checker;
use horntype_diagnostics::human;
use horntype_program::{LoadOptions, Loader};

const FILES: [&str; 3] = ["base.pl", "middle.pl", "top.pl"];

/// Each file's fixed start, and clauses that edits add and remove.
const TEXTS: [(&str, &[&str]); 3] = [
    (
        ":- module(base, [shape/1, size/2, log/2]).",
        &[
            "shape(square(_)).",
            "shape(circle(R)) :- R > 0.",
            "shape(group(Shapes)) :- maplist(shape, Shapes).",
            "size(square(S), A) :- A is S * S.",
            "size(Shape, none) :- hidden(Shape).",
            "hidden(point).",
            "hidden(X) :- atom_length(X, N), N = long.",
            "log(Template, Arguments) :- format(Template, Arguments).",
            "log(_, _).",
            ":- dynamic shape/1.",
        ],
    ),
    (
        ":- module(middle, [total/2, each/2]).\n:- use_module(base).",
        &[
            "total([], 0).",
            "total([S|Ss], T) :- size(S, A), total(Ss, U), T is A + U.",
            "total([S,Ss], T) :- shape(S), total(Ss, T).",
            "each(_, []).",
            "each(G, [X|Xs]) :- call(G, X), each(G, Xs).",
            "unused :- base:hidden(line).",
        ],
    ),
    (
        ":- use_module(base).\n:- use_module(middle).",
        &[
            "a :- total([circle(1)], T), print(T).",
            "b :- each(shape, [squere(1)]).",
            "c :- size(point, A), succ(A, _).",
            "d :- log(\"~w ~w\", [one]).",
            "e(T) :- total([square(_)], T).",
            "% a comment",
        ],
    ),
];

fn loader(texts: &[String]) -> Loader {
    let mut loader = Loader::new(LoadOptions { use_installed: false, ..LoadOptions::default() });
    FILES.iter().zip(texts).for_each(|(name, text)| loader.set_overlay(name, text));
    loader
}

#[test]
fn a_check_after_edits_equals_a_fresh_one() {
    let (mut dice, paths) = (fastrand::Rng::with_seed(7), FILES.map(PathBuf::from));
    let mut kept = TEXTS.map(|(_, clauses)| vec![true; clauses.len()]);
    let text = |file: usize, kept: &[bool]| {
        let clauses = TEXTS[file].1.iter().zip(kept).filter(|(_, kept)| **kept).map(|(clause, _)| *clause);
        [TEXTS[file].0].into_iter().chain(clauses).collect::<Vec<_>>().join("\n") + "\n"
    };
    let mut texts: Vec<String> = (0..FILES.len()).map(|file| text(file, &kept[file])).collect();
    let (mut editing, mut checker, mut outcomes) = (loader(&texts), Checker::default(), Vec::new());
    for _ in 0..150 {
        let file = dice.usize(..FILES.len());
        let clause = dice.usize(..kept[file].len());
        kept[file][clause] ^= true;
        texts[file] = text(file, &kept[file]);
        editing.set_overlay(FILES[file], &texts[file]);
        let edited = human(&checker.check(&editing.load(&paths).unwrap()).diagnostics, false);
        let fresh = human(&Checker::default().check(&loader(&texts).load(&paths).unwrap()).diagnostics, false);
        assert_eq!(edited, fresh, "{}", texts.concat());
        outcomes.push(fresh);
    }
    outcomes.dedup();
    assert!(outcomes.len() > 50, "the edits hardly changed the findings");
}

#[test]
fn a_bug_in_the_analysis_costs_one_predicate() {
    let text = "spoilt(X) :- succ(X, Y), print(Y).\ncaller :- spoilt(1).\nfaulty :- succ(a, _).\n";
    let mut program = loader(&[text.into()]).load(&[FILES[0].into()]).unwrap();
    let spoilt = program.predicates.iter_mut().find(|it| it.name.as_str() == "spoilt").unwrap();
    // Every analysis indexes this table, so each of them panics.
    Arc::make_mut(spoilt).clauses[0].variables.clear();
    let report = Checker::default().check(&program);
    let found: Vec<_> = report.diagnostics.iter().map(|it| (it.source.line(it.span.start), it.rule)).collect();
    assert_eq!(found, [(1, "internal-error"), (3, "wrong-argument-type")]);
}
