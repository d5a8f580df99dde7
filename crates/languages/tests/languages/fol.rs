//! Section 3 of Tomb and Flanagan's paper, from source text.

use fastrand::Rng;
use horntype_languages::Limits;
use horntype_languages::fol::{Signs, signs};

use crate::{shown, source};

fn signs_of(text: &str) -> String {
    shown(signs(&source(text), Limits::default()).map(|found| found.to_string()))
}

#[test]
fn each_call_is_analysed_for_its_own_argument() {
    assert_eq!(signs_of("f(x) = g(x) + g(-2); g(x) = x + 0; f(0);"), "{-}");
}

#[test]
fn recursion_gives_the_signs_of_the_runs_that_end() {
    assert_eq!(signs_of("f(x) = if x then f(x + -1) else 1; f(3)"), "{+}");
    assert_eq!(signs_of("f(x) = f(x); f(1)"), "{}");
}

#[test]
fn names_are_checked_even_where_nothing_calls() {
    assert_eq!(signs_of("f(x) = y; 1"), "unbound-variable: [y] not in scope");
    assert_eq!(signs_of("f(x) = g(x); 1"), "unknown-function: [g(x)] there is no function `g`");
    assert_eq!(
        signs_of("f(x) = x; f(y) = y; 1"),
        "duplicate-function: [f(y)] `f` is defined twice [f(x)] first defined here"
    );
    assert_eq!(signs_of("f(1) = 1; 1"), "syntax-error: [f(1)] a definition begins like `f(x) =`");
}

const FUNCTIONS: usize = 3;

/// Bit 0 is for negative, 1 for zero and 2 for positive.
type Set = usize;
/// The signs of each function's result, by those of its argument.
type Results = [[Set; 8]; FUNCTIONS];
type Meaning = Box<dyn Fn(&Results, Set) -> Set>;

fn sign(number: i32) -> Set {
    1 << (number.signum() + 1)
}

/// Small numbers show every sign that a sum or a product can have.
fn lifted(a: Set, b: Set, operation: fn(i32, i32) -> i32) -> Set {
    let members = |set: Set| (-2..=2).filter(move |&number| set & sign(number) != 0);
    members(a).flat_map(|a| members(b).map(move |b| sign(operation(a, b)))).fold(0, |all, one| all | one)
}

/// An expression, and its abstract interpretation.
fn expression(dice: &mut Rng, depth: u32) -> (String, Meaning) {
    let (number, callee) = (dice.i32(-1..=1), dice.usize(..FUNCTIONS));
    if depth == 0 {
        return if dice.bool() {
            ("x".to_owned(), Box::new(|_, x| x))
        } else {
            (number.to_string(), Box::new(move |_, _| sign(number)))
        };
    }
    let [(a, first), (b, second), (c, third)] = [(); 3].map(|()| {
        let below = dice.u32(..depth);
        expression(dice, below)
    });
    match dice.u32(..5) {
        0 => (format!("({a} + {b})"), Box::new(move |all, x| lifted(first(all, x), second(all, x), |a, b| a + b))),
        1 => (format!("({a} * {b})"), Box::new(move |all, x| lifted(first(all, x), second(all, x), |a, b| a * b))),
        2 => (format!("f{callee}({a})"), Box::new(move |all, x| all[callee][first(all, x)])),
        _ => (
            format!("(if {a} then {b} else {c})"),
            Box::new(move |all, x| {
                let taken = |when: Set, branch: &Meaning| if first(all, x) & when == 0 { 0 } else { branch(all, x) };
                taken(0b101, &second) | taken(0b010, &third)
            }),
        ),
    }
}

#[test]
fn random_recursive_programs_get_the_least_fixpoint() {
    let mut seen = [0; 8];
    for seed in 0..150 {
        let mut dice = Rng::with_seed(seed);
        let bodies = [(); FUNCTIONS].map(|()| expression(&mut dice, 3));
        let mut results: Results = [[0; 8]; FUNCTIONS];
        // Each round but the last adds a sign somewhere.
        for _ in 0..=FUNCTIONS * 8 * 3 {
            results = bodies.each_ref().map(|(_, meaning)| std::array::from_fn(|x| meaning(&results, x)));
        }
        let definitions: String =
            bodies.iter().enumerate().map(|(at, (body, _))| format!("f{at}(x) = {body};\n")).collect();
        let (text, set) = (definitions + "f0(1)", results[0][sign(1)]);
        let expected = Signs { negative: set & 1 != 0, zero: set & 2 != 0, positive: set & 4 != 0 };
        assert_eq!(signs_of(&text), expected.to_string(), "{text}");
        seen[set] += 1;
    }
    assert!(seen.iter().filter(|&&count| count > 0).count() >= 6, "{seen:?}");
}
