//! Every example of Lee's lecture.

use horntype_languages::ml::Options;

use crate::{explanation, type_of, type_under};

const RUNNING: &str = "proc (f) proc (x) ((f 3) - (f x))";

fn assuming(assumption: &str) -> Options {
    Options { assumptions: vec![assumption.parse().unwrap()], ..Options::default() }
}

/// The equations and the substitution after each step, each as one line.
fn tables(program: &str) -> Vec<[String; 2]> {
    let table = |step: &str| {
        let rows = || step.lines().skip(2).filter_map(|row| row.split_once('|'));
        let join = |cells: Vec<&str>| {
            let cells = cells.iter().map(|cell| cell.split_whitespace().collect::<Vec<_>>().join(" "));
            cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(", ")
        };
        [join(rows().map(|row| row.0).collect()), join(rows().map(|row| row.1).collect())]
    };
    explanation(&Options::default(), program).split("\n\n").filter(|part| part.starts_with("Step")).map(table).collect()
}

#[test]
fn types_are_read_and_written() {
    for (written, printed) in [
        ("int", "int"),
        ("bool", "bool"),
        ("int -> int", "int -> int"),
        ("bool -> int", "bool -> int"),
        ("int -> (int -> bool)", "int -> int -> bool"),
        ("(int -> int) -> (bool -> bool)", "(int -> int) -> bool -> bool"),
        ("(int -> int) -> (bool -> (bool -> int))", "(int -> int) -> bool -> bool -> int"),
    ] {
        assert_eq!(type_under(&assuming(&format!("x: {written}")), "x"), printed);
    }
}

#[test]
fn closed_expressions_have_their_types() {
    for (program, expected) in [
        ("3", "int"),
        ("4 - 3", "int"),
        ("iszero 11", "bool"),
        ("proc (x) (x - 11)", "int -> int"),
        ("proc (x) (let y = x - 11 in (x - y))", "int -> int"),
        ("proc (x) (if x then 11 else 22)", "bool -> int"),
        ("proc (x) (proc (y) if y then x else 11)", "int -> bool -> int"),
        ("proc (f) (if (f 3) then 11 else 22)", "(int -> bool) -> int"),
        ("(proc (x) x) 1", "int"),
        ("(proc (x) (x)) 1", "int"),
        ("proc (x) (if x then 1 else 2)", "bool -> int"),
        (RUNNING, "(int -> int) -> int -> int"),
    ] {
        assert_eq!(type_of(program), expected, "{program}");
    }
}

#[test]
fn open_expressions_have_their_types() {
    for (assumption, program) in
        [("x: int", "x"), ("x: int", "x - 3"), ("x: int", "x + 1"), ("f: int -> int", "(f (f 1))")]
    {
        assert_eq!(type_under(&assuming(assumption), program), "int", "{program}");
    }
    assert_eq!(tables("proc (x) x + 1").last().unwrap()[1], "t0 = int -> int, t_x = int, t1 = int");
}

#[test]
fn the_derivation_is_the_slides() {
    let expected = "Derivation
  [] |- proc (x) (x - 11) : int -> int   (proc)
    [x: int] |- x - 11 : int   (sub)
      [x: int] |- x : int   (var)
      [x: int] |- 11 : int   (num)
";
    assert!(explanation(&Options::default(), "proc (x) (x - 11)").contains(expected));
}

#[test]
fn the_running_example_goes_through_the_slides_tables() {
    let solved = "t3 = int, t4 = int, t2 = int";
    let before_f = format!("t0 = t_f -> t_x -> int, t1 = t_x -> int, {solved}");
    let before_x = format!("t0 = (int -> int) -> t_x -> int, t1 = t_x -> int, {solved}, t_f = int -> int");
    let last = format!("t0 = (int -> int) -> int -> int, t1 = int -> int, {solved}, t_f = int -> int, t_x = int");
    let expected = [
        ["t1 = t_x -> t2, t3 = int, t4 = int, t2 = int, t_f = int -> t3, t_f = t_x -> t4", "t0 = t_f -> t1"],
        ["t3 = int, t4 = int, t2 = int, t_f = int -> t3, t_f = t_x -> t4", "t0 = t_f -> t_x -> t2, t1 = t_x -> t2"],
        ["t4 = int, t2 = int, t_f = int -> t3, t_f = t_x -> t4", "t0 = t_f -> t_x -> t2, t1 = t_x -> t2, t3 = int"],
        ["t2 = int, t_f = int -> t3, t_f = t_x -> t4", "t0 = t_f -> t_x -> t2, t1 = t_x -> t2, t3 = int, t4 = int"],
        ["t_f = int -> t3, t_f = t_x -> t4", &before_f],
        ["t_f = int -> int, t_f = t_x -> t4", &before_f],
        ["t_f = t_x -> t4", &before_x],
        ["int -> int = t_x -> int", &before_x],
        ["int = t_x, int = int", &before_x],
        ["int = int", &last],
        ["", &last],
    ];
    assert_eq!(tables(RUNNING), expected);
}

#[test]
fn self_application_fails_the_occurrence_check() {
    let program = "proc (f) (iszero (f f))";
    assert_eq!(tables(program).last().unwrap(), &["t_f = t_f -> int", "t0 = t_f -> bool, t1 = bool, t2 = int"]);
    assert!(explanation(&Options::default(), program).contains("fails the occurrence check"));
    assert_eq!(type_of(program), "infinite-type: [f] expected `'a -> int`, found `'a`");
}

#[test]
fn a_contradiction_ends_the_table() {
    assert!(explanation(&Options::default(), "1 + iszero 0").contains("int = bool is a contradiction"));
}
