//! The open semantics against the plain one, on random programs.

use horntype_deps::{DomainKind, Semantics};

use crate::{POLY, Subject};

const TYPES: &str = ":- type tree(T) ---> empty ; tree(T, tree(T), tree(T)).\n";

fn term(random: &mut fastrand::Rng, depth: u32) -> String {
    let inner = |random: &mut fastrand::Rng| term(random, depth - 1);
    match random.u32(0..if depth == 0 { 9 } else { 14 }) {
        choice @ 0..9 => ["A", "B", "C", "A", "B", "[]", "empty", "1", "a"][choice as usize].into(),
        9..12 => format!("[{}|{}]", inner(random), inner(random)),
        12 => format!("tree({}, {}, {})", inner(random), inner(random), inner(random)),
        _ => format!("f({})", inner(random)),
    }
}

fn program(seed: u64) -> String {
    let (random, mut text) = (&mut fastrand::Rng::with_seed(seed), TYPES.to_owned());
    for name in ["p", "p", "p", "q", "q"] {
        text += &format!("{name}({}, {}) :- true", term(random, 1), term(random, 1));
        for _ in 0..random.u32(0..3) {
            let (left, right) = (term(random, 0), term(random, 1));
            text += &match random.u32(0..6) {
                0 | 1 => format!(", p({left}, {right})"),
                2 | 3 => format!(", q({right}, {left})"),
                4 => format!(", A = {right}"),
                _ => format!(", ( B = {left} ; integer(C) )"),
            };
        }
        text += ".\n";
    }
    text
}

#[test]
fn both_semantics_give_the_same_facts() {
    for (seed, kind) in (0..80).flat_map(|seed| [(seed, DomainKind::Ground), (seed, DomainKind::Mono)]) {
        let subject = Subject::new(&program(seed), kind);
        let [open, plain] = [Semantics::Open, Semantics::Plain].map(|it| subject.answers(it, "p(X, Y)"));
        assert_eq!(open, plain, "{kind:?}\n{}", program(seed));
    }
}

/// A clause forgets a `neq/2` on a variable that only its `lub/3` goals mention, and then admits more.
#[test]
fn polymorphic_facts_agree_but_for_forgotten_inequalities() {
    let differs = |text: &str| {
        let subject = Subject::new(text, POLY);
        let [open, plain] = [Semantics::Open, Semantics::Plain].map(|it| subject.answers(it, "p(X, Y)"));
        assert!(plain.iter().all(|fact| open.contains(fact)), "{text}");
        open != plain
    };
    assert!(differs("p([_|Tail], [Tail|_])."));
    assert!(!differs("p([A|A], _)."));
    assert!(!differs("p(A, [empty, A|A])."));
    assert!((0..150).filter(|&seed| differs(&program(seed))).count() <= 2);
}
