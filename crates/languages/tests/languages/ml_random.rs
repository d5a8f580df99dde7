//! The lecture's two theorems, on random programs.

use fastrand::Rng;
use horntype_languages::Fault;
use horntype_languages::ml::{Options, Program, Value};

use crate::{small_limits, source};

/// It has no free variables, and is often ill typed.
fn expression(dice: &mut Rng, depth: u32, scope: &[&str]) -> String {
    let (name, other) = (["x", "y", "f"][dice.usize(..3)], ["x", "g"][dice.usize(..2)]);
    let form = if depth == 0 { dice.u32(..3) } else { dice.u32(..16) };
    let (number, variable) = (dice.u32(..3), dice.choice(scope));
    let mut part = |bound: &[&str]| expression(dice, depth - 1, &[scope, bound].concat());
    match form {
        0 => number.to_string(),
        1..3 => variable.map_or(number.to_string(), |name| (*name).to_owned()),
        3 => format!("({} + {})", part(&[]), part(&[])),
        4 => format!("(iszero {})", part(&[])),
        5 => format!("(if {} then {} else {})", part(&[]), part(&[]), part(&[])),
        6 => format!("(if iszero {} - 1 then {} else {})", part(&[]), part(&[]), part(&[])),
        7..9 => format!("(proc ({name}) {})", part(&[name])),
        9 => format!("({} {})", part(&[]), part(&[])),
        10 => format!("((proc ({name}) {}) {})", part(&[name]), part(&[])),
        11 => format!("(let {name} = {} in {})", part(&[]), part(&[name])),
        12..14 => format!(
            "(let p = proc ({name}) {} in let {other} = p {} in p {})",
            part(&[name]),
            part(&[]),
            part(&[other])
        ),
        _ => format!("(letrec r({other}) = {} in r {})", part(&["r", other]), part(&["r"])),
    }
}

fn cases(count: u64) -> impl Iterator<Item = (String, Program, Options)> {
    (0..count).map(|seed| {
        let mut dice = Rng::with_seed(seed);
        let (depth, options) = (dice.u32(2..5), Options { let_polymorphism: dice.bool(), ..Options::default() });
        let text = expression(&mut dice, depth, &[]);
        let program = Program::parse(source(&text)).unwrap();
        (text, program, options)
    })
}

#[test]
fn a_well_typed_program_never_gets_stuck_and_its_value_has_its_type() {
    let (mut finished, mut stuck) = (0, 0);
    for (text, program, options) in cases(600) {
        match (program.infer(&options), program.evaluate(small_limits())) {
            (Ok(found), Ok(value)) => {
                let fits = match value {
                    Value::Integer(_) => found == "int",
                    Value::Boolean(_) => found == "bool",
                    Value::Function => found.contains("->"),
                };
                assert!(fits, "{text} has type {found} and value {value}");
                finished += 1;
            }
            (Ok(found), Err(Fault::Program(_))) => panic!("{text} has type {found} and gets stuck"),
            (Err(_), Err(Fault::Program(_))) => stuck += 1,
            _ => {}
        }
    }
    assert!(finished > 150 && stuck > 60, "{finished} finished, {stuck} stuck");
}

/// With each variable renamed to its rank.
fn shape(written: &str) -> String {
    let (spaced, mut seen) = (written.replace('(', "( ").replace(')', " )"), Vec::new());
    let word = |word: &str| {
        if !word.starts_with(['t', '\'']) {
            return word.to_owned();
        }
        seen.extend((!seen.iter().any(|known| known == word)).then(|| word.to_owned()));
        format!("{:?}", seen.iter().position(|known| known == word))
    };
    spaced.split_whitespace().map(word).collect()
}

#[test]
fn the_slides_algorithm_agrees_with_the_solver() {
    let mut compared = 0;
    for (text, program, options) in cases(200) {
        let explanation = program.explain(&options).unwrap();
        let shown = explanation.to_string();
        let fails = shown.contains("is a contradiction") || shown.contains("fails the occurrence check");
        assert_eq!(fails, explanation.verdict.is_err(), "{text}");
        let root = shown.lines().nth(1).unwrap().split("   ").next().unwrap().trim();
        let solved = shown.lines().rev().find_map(|line| {
            let (name, value) = line.split_once("  |  ")?.1.split_once(" = ")?;
            (name.trim() == root).then_some(value)
        });
        if let Ok(found) = &explanation.verdict {
            assert_eq!(shape(solved.unwrap_or(root)), shape(found), "{text}");
            compared += 1;
        }
    }
    assert!(compared > 50, "{compared}");
}
