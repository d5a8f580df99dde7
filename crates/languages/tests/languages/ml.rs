//! Types, errors, values and limits of the ML.

use horntype_languages::ml::{self, Options, Program};
use horntype_rules::Rules;

use crate::{explanation, polymorphic, shown, small_limits, source, type_of, type_under};

fn value(text: &str) -> String {
    shown(Program::parse(source(text)).and_then(|program| Ok(program.evaluate(small_limits())?.to_string())))
}

#[test]
fn application_binds_tightest_and_keywords_extend_to_the_right() {
    assert_eq!(type_of("proc (f) f 1 2 + 3"), "(int -> int -> int) -> int");
    assert_eq!(type_of("proc (f) f proc (x) x + 1"), "((int -> int) -> 'a) -> 'a");
    assert_eq!(value("let e\u{301}' = 1 in e\u{301}'"), "1");
    assert_eq!(value("10 - 3 - 2"), "5");
    assert_eq!(value("iszero 3 - 3 (* a (* nested *) comment *)"), "true");
}

#[test]
fn only_let_generalises_and_only_what_no_parameter_fixes() {
    for (program, expected) in [
        ("let id = proc (x) x in id id", "'a -> 'a"),
        ("proc (y) let k = proc (x) y in if k 1 then k (iszero 1) else y", "bool -> bool"),
        ("proc (f) let g = proc (x) f x in let a = g 1 in g", "(int -> 'a) -> int -> 'a"),
        ("letrec loop(x) = loop x in if loop 1 then loop (iszero 0) else 2", "int"),
        ("let id = (proc (x) x) (proc (y) y) in if id (iszero 0) then id 1 else 2", "int"),
    ] {
        assert_eq!(type_under(&polymorphic(), program), expected, "{program}");
    }
    for program in
        ["proc (f) let g = f in if g (iszero 0) then g 1 else 2", "letrec f(x) = if f (iszero 0) then f 1 else x in f"]
    {
        assert!(type_under(&polymorphic(), program).starts_with("type-mismatch"), "{program}");
    }
}

#[test]
fn an_error_marks_the_uses_that_conflict() {
    for (program, expected) in [
        (
            "proc (x) if x then x - 1 else 0",
            "type-mismatch: [x] expected `int`, found `bool` [x] this is used as `bool`",
        ),
        (
            "if iszero 0 then 1 else iszero 1",
            "type-mismatch: [iszero 1] expected `int`, found `bool` [1] this has type `int`",
        ),
        (
            "(proc (x) x + 1) (iszero 0)",
            "type-mismatch: [iszero 0] expected `int`, found `bool` [x] this is used as `int`",
        ),
        ("3 4", "type-mismatch: [3] expected `int -> 'a`, found `int`"),
        ("let x = x in 1", "unbound-variable: [x] not in scope"),
    ] {
        assert_eq!(type_of(program), expected);
    }
}

#[test]
fn a_syntax_error_has_a_position() {
    for (program, expected) in [
        ("(1 + 2", "[2] expected `)`, but the text ends here [(] for this `(`"),
        ("if 1 then 2 in 3", "[in] expected `else`, found `in` [if] for this `if`"),
        ("proc (then) 1", "[then] expected a name, found `then`"),
        ("1 (* open", "[(*] this comment is never closed"),
        ("99999999999999999999", "[99999999999999999999] this number does not fit in 64 bits"),
        ("1.5", "[1.5] this language has only integers"),
        ("", "[] expected an expression, but the text ends here"),
    ] {
        assert_eq!(type_of(program), format!("syntax-error: {expected}"));
    }
}

#[test]
fn the_evaluator_has_static_scope_and_can_get_stuck() {
    assert_eq!(value("let x = 1 in let f = proc (y) x + y in let x = 10 in f x"), "11");
    assert_eq!(value("letrec sum(n) = if iszero n then 0 else n + sum (n - 1) in sum 100"), "5050");
    assert_eq!(value("proc (x) x"), "<fun>");
    assert_eq!(value("1 + iszero 0"), "stuck: [1 + iszero 0] the program gets stuck here");
    assert_eq!(value("letrec f(x) = f x in f 1"), "limit: the program was still running after 100000 steps");
}

#[test]
fn deep_programs_need_no_deep_stack() {
    let depth = 20_000;
    assert_eq!(type_of(&format!("{}1{}", "(".repeat(depth), ")".repeat(depth))), "int");
    assert_eq!(type_of(&format!("1{}", " + 1".repeat(depth))), "int");
    assert_eq!(type_under(&polymorphic(), &format!("let x = 1 in {}x", "let x = x in ".repeat(depth))), "int");
    assert_eq!(type_of(&format!("{}1", "proc (x) ".repeat(depth))).matches("->").count(), depth);
    assert_eq!(type_of(&format!("y{}", " + 1".repeat(depth))), "unbound-variable: [y] not in scope");
    assert_eq!(value(&format!("1{}", " + 1".repeat(depth))), "20001");
}

#[test]
fn an_exponential_type_is_written_shared_or_cut_short() {
    let pairs = format!("let p = proc (x) proc (f) f x x in {}1{}", "p (".repeat(50), ")".repeat(50));
    let found = type_under(&polymorphic(), &pairs);
    assert!(
        found.starts_with("(t1 -> t1 -> 'a) -> 'a\nwhere t1 = (t2 -> t2 -> 'b) -> 'b\n") && found.len() < 3000,
        "{found}"
    );
    let error = type_under(&polymorphic(), &format!("let q = {pairs} in 1 + q"));
    assert!(error.contains("...`") && error.len() < 2000, "{error}");
    assert!(explanation(&polymorphic(), &pairs).starts_with("limit: an explanation may have"));
}

#[test]
fn a_doubly_exponential_type_is_refused() {
    let program = format!("let f = proc (x) proc (g) g x x in {}f", "let f = proc (x) f (f x) in ".repeat(30));
    let found = type_under(&Options { limits: small_limits(), ..polymorphic() }, &program);
    assert!(
        found.starts_with("limit: program:1:") && found.ends_with("the types need more than 4 MB of memory"),
        "{found}"
    );
}

#[test]
fn the_printed_goal_gives_the_same_positions_through_the_engine_alone() {
    let text = source("proc (x) if x then x - 1 else 0");
    let rules = Rules::parse("ml.pl", ml::RULES).unwrap();
    let goal = rules.goal(&Program::parse(text.clone()).unwrap().goal_text(&Options::default())).unwrap();
    let outcome = rules.query(&goal.with_sources(vec![text])).solve().unwrap();
    let places = outcome.conflicts[0].constraints.iter().map(|one| one.at.as_ref().unwrap().to_string());
    assert_eq!(places.collect::<Vec<_>>(), ["program:1:13", "program:1:20"]);
}

#[test]
fn markup_in_a_program_stays_text_in_the_page() {
    let program = Program::parse(source("(* </script><b> *) 1")).unwrap();
    let page = program.explain(&Options::default()).unwrap().html();
    assert_eq!((page.matches("</script>").count(), page.contains("<b>")), (2, false));
}
