//! Success types as `infer` writes them. The numbered examples are those of Bueno, Navas and Hermenegildo.

use horntype_infer::Inferred;
use horntype_program::{LoadOptions, Loader};
use horntype_success::{Analysis, Method};

const APPEND: &str = "app([], L, L).\napp([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).\n";
const REVERSE: &str = "nrev([], []).\nnrev([X|Xs], Ys) :- nrev(Xs, Zs), app(Zs, [X], Ys).\n";

fn written(text: &str, method: Method, format: impl Fn(&Inferred<'_>) -> String) -> String {
    let mut loader = Loader::new(LoadOptions { use_installed: false, ..LoadOptions::default() });
    loader.set_overlay("example.pl", text);
    let program = loader.load(&["example.pl".into()]).unwrap();
    let mut success = Analysis::new(method);
    success.update(&program);
    format(&Inferred::new(&program, &success, &[]))
}

#[track_caller]
fn assert_types(parts: &[&str], expected: &[&str]) {
    let text = written(&parts.concat(), Method::SetConstraints, |it| it.text());
    for line in expected {
        assert!(text.lines().any(|it| it == *line), "no `{line}` in\n{text}");
    }
}

#[test]
fn example_1_naive_reverse() {
    assert_types(&[APPEND, REVERSE], &["app(list(X), Y, list_ending(X, Y)).", "nrev(list(X), list(X))."]);
}

#[test]
fn example_2_each_call_has_its_own_copy() {
    let program = "same(A, B) :- nrev(A, L), nrev(L, B).\ntwo(A, B) :- nrev([1], A), nrev([a], B).\n";
    assert_types(&[APPEND, REVERSE, program], &["same(list(X), list(X)).", "two([1|list(1)], [a|list(a)])."]);
}

#[test]
fn example_3_recurrences_have_their_least_solutions() {
    let program = "p(X) :- p(X).\nq(a).\nq(Y) :- q(Y).\nr(b).\nr(Z) :- q(Z), r(Z).\n";
    assert_types(&[program], &["% p/1 never succeeds", "q(a).", "r(b)."]);
}

#[test]
fn example_4_failure_propagates() {
    assert_types(&["p(X) :- q(b, X).\nq(a, a).\n"], &["% p/1 never succeeds"]);
}

#[test]
fn example_5_bind_gives_a_parameter_its_value() {
    assert_types(&[APPEND, "appself(A, B) :- app(A, [], B).\n"], &["appself(list(X), list(X))."]);
}

#[test]
fn example_6_arguments_cover_a_parameter_together() {
    let program =
        "alternate(A, B, A-B).\nalternate(A, B, Pair) :- alternate(B, A, Pair).\np(P) :- alternate(a, b, P).\n";
    assert_types(&[program], &["p((a or b)-(a or b))."]);
    assert_types(&["alternate(_, _).\nalternate(A, B) :- alternate(B, A).\np :- alternate(a, b).\n"], &["p."]);
}

#[test]
fn bind_does_not_take_a_known_prefix_for_the_whole_list() {
    assert_types(&[APPEND, "p(L) :- app([a|_], [], L).\n"], &["p([any|list(any)])."]);
}

#[test]
fn sorting_keeps_the_type_of_the_items() {
    let program = "
        qsort([], []).
        qsort([P|Xs], S) :- split(Xs, P, L, G), qsort(L, SL), qsort(G, SG), app(SL, [P|SG], S).
        split([], _, [], []).
        split([X|Xs], P, [X|L], G) :- X @< P, split(Xs, P, L, G).
        split([X|Xs], P, L, [X|G]) :- X @>= P, split(Xs, P, L, G).";
    assert_types(&[APPEND, program], &["qsort(list(X), list(X))."]);
}

#[test]
fn an_accumulator_gives_its_type_to_the_result() {
    let program = "total(Xs, S) :- foldl(add, Xs, 0, S).\nadd(X, A, B) :- B is A + X.\n";
    assert_types(&[program], &["total(list(evaluable), number)."]);
}

#[test]
fn recursive_types_get_names() {
    let program = "nat(0).\nnat(s(N)) :- nat(N).\n";
    assert_types(&[program], &[":- type nat ---> 0 ; s(nat).", "nat(nat)."]);
}

#[test]
fn the_baseline_has_no_parameters() {
    let text = written(&[APPEND, REVERSE].concat(), Method::Nfta, |it| it.text());
    assert!(text.starts_with("app(list(any), any, any).\n"), "{text}");
}

#[test]
fn headers_are_pldoc() {
    let program = "sign(N, up) :- N > 0.\nsign(_, down).\nword([W]) --> [W].\n";
    let text = written(program, Method::SetConstraints, |it| it.pldoc(|_| vec!["+", "-"]));
    assert_eq!(text, "%!  sign(+N, -Arg2:(down;up)).\n%!  word(+Arg1:[X])//\n");
}

#[test]
fn names_stay_text_in_every_format() {
    let program = r#"'a"b\\c'('x''). evil(\n', [_|_])."#;
    let json: serde_json::Value = serde_json::from_str(&written(program, Method::default(), |it| it.json())).unwrap();
    assert_eq!(json["predicates"][0]["name"], r#"a"b\c"#);
    assert!(written(program, Method::default(), |it| it.dot()).contains(r#"[label="'a\"b\\\\c'/2", shape=house]"#));
    let prolog = written(program, Method::default(), |it| it.prolog());
    assert!(prolog.contains(r"constant(0, 'x\'). evil(\n')."), "{prolog}");
}
