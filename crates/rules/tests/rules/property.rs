//! Property 1: the solutions of the residual are those of direct execution, for random rules and random programs.

use std::collections::BTreeSet;

use fastrand::Rng;
use horntype_rules::{Error, ErrorKind, Export, Rules};

use crate::{SUBTYPING, answers, ask, one_line};

/// Gives every variable of the goal each value, least first.
const GROUNDING: &str = "value(X), value(Y), value(T)";
const DOMAIN: &str = "value(a). value(b). value(c). value_order([a, b, c]).\n";

fn pick<'a>(dice: &mut Rng, items: &[&'a str]) -> &'a str {
    items[dice.usize(..items.len())]
}

fn random_rule(dice: &mut Rng, construct: &str, parts: &[&str], is_pure: bool) -> String {
    let operand = |dice: &mut Rng| pick(dice, &["T", "T", "U", "V", "W", "T", "U", "V", "a", "b", "c"]);
    let relation =
        |dice: &mut Rng| format!("{}({}, {})", pick(dice, &["r", "s", "both"]), operand(dice), operand(dice));
    let mut goals: Vec<String> = parts
        .iter()
        .zip(["U", "V"])
        .map(|(part, own)| format!("type({part}, {})", if dice.u32(..5) == 0 { operand(dice) } else { own }))
        .collect();
    for _ in 0..dice.u32(..3) {
        let goal = match dice.u32(..if is_pure { 8 } else { 13 }) {
            0 => format!("( {} ; {} )", relation(dice), relation(dice)),
            1 => format!("{} = {}", operand(dice), operand(dice)),
            2 => format!("member({}, [a, {}])", operand(dice), operand(dice)),
            3 => format!("maplist(r({}), [{}])", operand(dice), operand(dice)),
            4..8 => relation(dice),
            8 => "!".to_owned(),
            9 => format!("\\+ {}", relation(dice)),
            10 => format!("( {} == a -> {} ; true )", operand(dice), relation(dice)),
            11 => format!("( {} = b -> true ; {} )", operand(dice), relation(dice)),
            _ => format!("nonvar({})", operand(dice)),
        };
        goals.insert(if dice.bool() { goals.len() } else { dice.usize(..=goals.len()) }, goal);
    }
    goals.push("true".to_owned());
    format!("type({construct}, {}) :- {}.\n", pick(dice, &["T", "T", "T", "U", "a", "b"]), goals.join(", "))
}

fn random_rules(dice: &mut Rng, is_pure: bool) -> String {
    let mut text =
        format!("{DOMAIN}delay(r(_, _)). delay(s(_, _)). both(X, Y) :- r(X, Z), s(Z, Y). type(leaf(T), T).\n");
    for name in ["r", "s"] {
        for _ in 0..dice.u32(2..4) {
            text += &format!(
                "{name}({}, {}).\n",
                pick(dice, &["a", "b", "c", "X"]),
                pick(dice, &["a", "b", "c", "X", "X"])
            );
        }
    }
    for (construct, parts) in [("one(A)", &["A"][..]), ("two(A, B)", &["A", "B"])] {
        (0..dice.u32(1..3)).for_each(|_| text += &random_rule(dice, construct, parts, is_pure));
    }
    text
}

fn random_program(dice: &mut Rng, depth: u32) -> String {
    match dice.u32(..5) {
        0..2 if depth > 0 => format!("one({})", random_program(dice, depth - 1)),
        2..4 if depth > 0 => format!("two({}, {})", random_program(dice, depth - 1), random_program(dice, depth - 1)),
        _ => format!("leaf({})", pick(dice, &["X", "Y", "X", "Y", "_", "a", "b"])),
    }
}

/// Sorted, so the first is the least.
fn solutions(rules: &str, goal: &str) -> Result<BTreeSet<String>, Error> {
    Ok(answers(rules, &format!("[X, Y, T] = _, {goal}, {GROUNDING}"))?.into_iter().collect())
}

/// Whether the case had solutions, unless it was refused or too large.
fn check(seed: u64, is_pure: bool) -> Result<bool, Error> {
    let mut dice = Rng::with_seed(seed);
    let (rules, program) = (random_rules(&mut dice, is_pure), random_program(&mut dice, 2));
    let (goal, case) = (format!("go([X, Y, T], {program})"), format!("seed {seed}: {program}\n{rules}"));
    let rules = rules + "go([_, _, T], Program) :- type(Program, T).\n";
    let direct = solutions(&rules, &goal)?;

    let residual = match ask(&rules, &goal, |query| query.export(Export::Prolog))? {
        Ok(text) => solutions(&format!("{DOMAIN}{text}"), "residual(X, Y, T)")?,
        Err(_) => BTreeSet::new(),
    };
    assert_eq!(residual, direct, "{case}");

    let (grounded, delaying) = (format!("{goal}, {GROUNDING}"), format!("{rules}delay(value(_))."));
    let least = ask(&delaying, &grounded, |query| query.solve())?.answer.map(|answer| one_line(&answer.to_string()));
    let alternatives = ask(&delaying, &grounded, |query| query.residual())?.len();
    assert_eq!(least.is_some(), !direct.is_empty(), "{case}");
    assert!(least.as_ref().is_none_or(|least| direct.contains(least)), "{case}");
    assert!(alternatives > 1 || least.as_ref() == direct.first(), "{case}");

    if is_pure {
        let staged = Rules::parse("rules.pl", &rules)?.stage();
        let goal = if staged.contains("go_F2") { format!("go_F2([X, Y, T], {program}, _C), _C") } else { goal };
        assert_eq!(solutions(&staged, &goal)?, direct, "{case}");
    }
    Ok(!direct.is_empty())
}

fn tally(is_pure: bool, excused: &[ErrorKind]) -> [usize; 3] {
    let mut counts = [0; 3];
    // `SEEDS=10000` gives a longer search.
    for seed in 0..std::env::var("SEEDS").map_or(150, |seeds| seeds.parse().unwrap()) {
        match check(seed, is_pure) {
            Ok(has_solutions) => counts[usize::from(has_solutions)] += 1,
            Err(error) if excused.contains(&error.kind) => counts[2] += 1,
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    counts
}

#[test]
fn pure_rules_keep_their_solutions() {
    let [without, with, too_large] = tally(true, &[ErrorKind::Limit]);
    assert!(without >= 10 && with > 50 && too_large * 20 < with, "{without}, {with}, {too_large}");
}

#[test]
fn rules_with_cuts_and_tests_keep_their_solutions_or_are_refused() {
    let [without, with, refused] = tally(false, &[ErrorKind::Limit, ErrorKind::DependsOnDelayed]);
    assert!(without >= 10 && with > refused && refused > 5, "{without}, {with}, {refused}");
}

/// A term for [`SUBTYPING`]. Names shadow each other, so its `member/2` gives disjunctions too.
fn lambda_term(dice: &mut Rng, depth: u32, scope: &[&str]) -> String {
    let (name, own) = (pick(dice, &["x", "y"]), pick(dice, &["X", "Y", "X", "Y", "int", "real"]));
    let (form, leaf) = (dice.u32(..4), dice.choice(scope).filter(|_| dice.bool()).map(|name| format!("var({name})")));
    if depth == 0 || form == 0 {
        return leaf.unwrap_or_else(|| pick(dice, &["int(1)", "int(1)", "real(0.5)"]).to_owned());
    }
    let mut part = |bound: &[&str]| lambda_term(dice, depth - 1, &[scope, bound].concat());
    match form {
        1 => format!("if({}, {}, {})", part(&[]), part(&[]), part(&[])),
        _ => format!("app(fun({name}, base({own}), {}), {})", part(&[name]), part(&[])),
    }
}

#[test]
fn subtyping_keeps_its_solutions_whichever_relation_is_delayed() {
    let (domain, mut counts) = ("value(int). value(real).\n", [0; 2]);
    for seed in 0..100 {
        let goal = format!("[X, Y, T] = _, type([], {}, base(T))", lambda_term(&mut Rng::with_seed(seed), 3, &[]));
        let direct = solutions(&format!("{domain}{SUBTYPING}"), &goal).unwrap();
        counts[usize::from(direct.is_empty())] += 1;
        for delayed in ["below", "sub"] {
            let rules = format!("{domain}{SUBTYPING} delay({delayed}(_, _)). delay(value(_)).");
            let residual = ask(&rules, &goal, |query| query.export(Export::Prolog)).unwrap();
            let found = residual.map(|text| solutions(&text, "residual(X, Y, T)").unwrap()).unwrap_or_default();
            assert_eq!(found, direct, "{goal}");
            let least = ask(&rules, &format!("{goal}, {GROUNDING}"), |query| query.solve()).unwrap().answer;
            assert_eq!(least.map(|answer| one_line(&answer.to_string())).as_ref(), direct.first(), "{goal}");
        }
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}
