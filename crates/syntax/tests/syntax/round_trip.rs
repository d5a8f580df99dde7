//! What is written reads back as the same term.

use fastrand::Rng;
use horntype_syntax::{Atom, Operators, Span, Term, TermKind, VarId, Writer, canonical, parse_term};

const NAMES: [&str; 30] = [
    "a",
    "foo_1",
    "Big",
    "two words",
    "",
    "é",
    "\n",
    "'",
    "\\",
    "{}",
    "[|]",
    "!",
    ";",
    ",",
    "|",
    ".",
    "+",
    "-",
    "*",
    "^",
    "=",
    ":-",
    "->",
    "\\+",
    "is",
    "mod",
    "dynamic",
    ":",
    "$",
    "/*",
];

fn random_term(random: &mut Rng, depth: usize, variables: &mut u32) -> Term {
    let name = Atom::new(NAMES[random.usize(..NAMES.len())]);
    let kind = match random.usize(..if depth == 0 { 6 } else { 14 }) {
        0 => {
            // The reader numbers variables in order of appearance.
            let number = random.u32(..=*variables);
            *variables = (*variables).max(number + 1);
            TermKind::Var(VarId(number))
        }
        1 => TermKind::Atom(name),
        2 => TermKind::Nil,
        3 => TermKind::Integer(random.i64(-3..=3) << (20 * random.u32(..4))),
        4 => TermKind::Float(f64::from(random.i8(..)) * 10_f64.powi(random.i32(-30..30))),
        5 => TermKind::String(name.as_str().into()),
        choice => {
            let arity = [0, 1, 1, 2, 2, 2, 2, 3][choice - 6];
            TermKind::Compound(name, (0..arity).map(|_| random_term(random, depth - 1, variables)).collect())
        }
    };
    Term::new(Span::default(), kind)
}

#[test]
fn written_terms_read_back_alike() {
    let (mut random, operators) = (Rng::with_seed(7), Operators::default());
    for _ in 0..10_000 {
        let term = random_term(&mut random, 4, &mut 0);
        let writer = Writer::new(&operators);
        for text in [canonical(&term), writer.write(&term), writer.spaced(true).write(&term)] {
            let read = parse_term(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(canonical(&read.term), canonical(&term), "{text}");
        }
    }
}
