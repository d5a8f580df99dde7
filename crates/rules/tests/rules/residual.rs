//! `residual` and `stage`: what is left of a goal, and the program that finds it.

use horntype_rules::{ErrorKind, Export, Formula, Rules};

use crate::{OVERLOADING, SUBTYPING, answers, ask, export, one_line, solution};

const ORDER: &str = "le(X, X). le(lo, hi). delay(le(_, _)).\n";

fn count(rules: &str, goal: &str) -> usize {
    ask(rules, goal, |query| query.count()).unwrap().constraints
}

#[test]
fn syntax_directed_rules_leave_a_conjunction() {
    let rules = format!("{SUBTYPING} delay(below(_, _)).");
    let text = export(&rules, "type([], fun(x, base(B), if(int(1), var(x), real(1.5))), T)", Export::Prolog);
    assert_eq!(
        text,
        "% residual(B, T)\nresidual(B, fun(base(B), base(A))) :-\n    below(B, A),\n    below(real, A).\n\nbelow(B, B).\nbelow(int, real).\n"
    );
}

#[test]
fn overlapping_rules_leave_a_disjunction() {
    let alternatives = ask(OVERLOADING, "type(plus(lit(A), lit(B)), T)", |query| query.residual()).unwrap();
    let [only] = &alternatives[..] else { panic!("{alternatives:?}") };
    assert!(
        matches!(&only.constraints[..], [Formula::Constraint(_), Formula::Constraint(_), Formula::Either(both)] if both.len() == 2)
    );
}

#[test]
fn independent_choices_do_not_multiply() {
    let goal = format!("all([{}])", vec!["plus(lit(_), lit(_))"; 500].join(", "));
    assert_eq!(count(OVERLOADING, &goal), 500 * 8);
}

#[test]
fn nested_choices_share_their_premises() {
    let nested = (0..200).fold("lit(str)".to_owned(), |inner, _| format!("plus({inner}, lit(_))"));
    assert_eq!(count(OVERLOADING, &format!("type({nested}, T)")), 200 * 7 + 1);
    assert_eq!(solution(OVERLOADING, &format!("type({nested}, T)")), "T = str.");
}

#[test]
fn a_choice_that_fails_at_every_level_costs_linear_time() {
    let rules = format!(
        "{ORDER} walk([]). walk([_|Xs]) :- le(_, hi), walk(Xs), true. walk([_|_]) :- 1 > 2.
                         deep([]). deep([_|Xs]) :- deep(Xs), le(_, hi). deep([_|_]) :- 1 > 2."
    );
    assert_eq!(count(&rules, "length(_L, 20000), walk(_L), deep(_L)"), 40_000);
}

#[test]
fn answers_of_different_shapes_stay_apart() {
    let rules = format!("{SUBTYPING} delay(below(_, _)).");
    let goal = "type([x-base(int), x-fun(base(real), base(int))], if(int(0), var(x), var(x)), T)";
    assert_eq!(ask(&rules, goal, |query| query.residual()).unwrap().len(), 2);
}

#[test]
fn a_merged_value_that_the_rules_go_on_to_test_is_enumerated_instead() {
    let rules = format!(
        "{ORDER} size(X, 1) :- le(X, lo). size(X, 2) :- le(hi, X). go(X, M) :- size(X, N), M is N * 10, M > 10."
    );
    assert_eq!(solution(&rules, "go(X, M)"), "X = hi. M = 20.");
}

#[test]
fn what_depends_on_a_delayed_goal_is_an_error() {
    for body in [
        "le(X, hi), !",
        "\\+ le(X, hi)",
        "( le(X, hi) -> true ; true )",
        "( le(X, hi) *-> true ; true )",
        "le(X, hi), ( X = lo -> true ; true )",
        "le(X, hi), \\+ X = lo",
        "le(X, hi), X \\= lo",
        "le(X, hi), X == lo",
        "le(X, hi), var(X)",
        "le(X, hi), pick(X)",
        "le(X, hi), sort([X, lo], _)",
        "le(X, hi), copy_term(X, _)",
        "le(X, Y), Y = f(Z), atom(Z)",
        "findall(X, le(X, hi), _)",
        "forall(true, le(X, hi))",
        "single(X)",
        "call((true, !, le(X, hi), !))",
        "once(maplist(le(lo), [X]))",
        "call((le(X, hi), !)), fail ; call(((true ; true), le(X, hi), !))",
        "catch((le(X, hi), throw(a)), a, true)",
    ] {
        let rules = format!("{ORDER}go(X) :- {body}.\ngo(_). pick(lo) :- !. pick(_). single(X) :- le(X, hi), !.");
        let error = ask(&rules, "go(X)", |query| query.solve()).expect_err(body);
        assert_eq!(error.kind, ErrorKind::DependsOnDelayed, "{body}");
        assert!(error.location.is_some(), "{body}");
    }
}

#[test]
fn cuts_and_tests_that_do_not_depend_on_one_work() {
    for body in [
        "member(Y, [hi, lo]), !, le(Y, X)",
        "le(hi, X), ( member(Y, [a, b]) -> Y == a ; fail )",
        "le(hi, X), f(X, a) \\= f(_, b), f(X, a) \\== f(lo, b), X == X",
        "\\+ le(hi, lo), le(hi, X)",
        "findall(Y, member(Y, [lo, hi]), Ys), maplist([Z]>>true, Ys), maplist(le, Ys, [X, X]), Z = Z",
    ] {
        assert_eq!(solution(&format!("{ORDER}go(X) :- {body}."), "go(X)"), "X = hi.", "{body}");
    }
}

#[test]
fn delay_can_have_a_condition() {
    let rules = "le(X, X). le(lo, hi). delay(le(X, Y)) :- \\+ ground(X-Y).";
    assert_eq!(count(rules, "le(lo, hi), le(lo, X), le(X, hi), le(hi, hi)"), 2);
}

const RECURSIVE: &str = "
imply(0, _). imply(1, 1). delay(imply(_, _)).
partdelay(calls(_, _, _, _), [y, n, n, n]).
calls(P, F, In, Out) :- member(F-E, P), flows(P, E, In, Out).
flows(_, arg, p(A, B), p(C, D)) :- imply(A, C), imply(B, D).
flows(P, swap(E), In, p(A, B)) :- flows(P, E, In, p(B, A)).
flows(P, both(E, F), In, Out) :- flows(P, E, In, Out), flows(P, F, In, Out).
flows(P, call(F), In, Out) :- calls(P, F, In, Out).
";

#[test]
fn partly_delayed_recursion_ends_and_flattens() {
    let goal = "calls([f-both(arg, swap(call(f))), unused-arg], f, p(1, 0), p(A, B))";
    assert_eq!(
        one_line(&export(RECURSIVE, goal, Export::Datalog)),
        "% The arguments of `residual` are the leaves of A, B. residual(A, B) :- calls(f, 1, 0, A, B). \
         calls(f, A, B, C, D) :- imply(A, C), imply(B, D), calls(f, A, B, D, C). imply(0, _). imply(1, 1)."
    );
    assert_eq!(solution(RECURSIVE, goal), "A = 1. B = 1.");
}

#[test]
fn different_removed_arguments_are_different_relations() {
    let goal = "calls([f-arg], f, p(1, 0), X), calls([f-swap(arg)], f, p(1, 0), Y)";
    assert_eq!(solution(RECURSIVE, goal), "X = p(1, 0). Y = p(0, 1).");
}

#[test]
fn unknowns_in_a_removed_argument_are_kept() {
    let rules = format!("{RECURSIVE} flows(_, global(G), p(A, _), _) :- imply(A, G).");
    assert_eq!(solution(&rules, "calls([f-global(G)], f, p(1, 0), _)"), "G = 1.");
}

#[test]
fn dimacs_says_what_its_literals_mean() {
    let text = export(ORDER, "le(hi, X), le(Y, X)", Export::Dimacs);
    assert!(text.contains("c literal 2: X = hi\n") && text.contains("p cnf 3 3\n"), "{text}");
    let error =
        ask(&format!("{SUBTYPING} delay(sub(_, _))."), "sub(A, B)", |query| query.export(Export::Dimacs)).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Unsupported);
}

#[test]
fn the_staged_program_is_a_plain_constraint_generator() {
    let staged = Rules::parse("rules.pl", &format!("{SUBTYPING} delay(below(_, _)).")).unwrap().stage();
    assert!(staged.contains("type_F2(_, int(_), base(int), true).\n"), "{staged}");
    assert!(staged.contains("sub_F2(base(A), base(B), below(A, B)).\n"), "{staged}");
    assert!(!staged.contains("call_F2"), "{staged}");
    let goal = "type_F2([], if(int(0), int(1), real(2.0)), T, _C), once(_C)";
    assert_eq!(answers(&staged, goal).unwrap(), ["T = base(real)."]);
}

#[test]
fn the_staged_program_handles_control_and_closures() {
    let rules = format!(
        "{ORDER} up(X, Y) :- ( X == none -> true ; le(X, Y) ).
         all(Xs, Y) :- maplist(flip(Y), Xs). flip(Y, X) :- blaming(X, up(X, Y)).
         first(X) :- le(X, hi), !."
    );
    let staged = Rules::parse("rules.pl", &rules).unwrap().stage();
    assert_eq!(answers(&staged, "all_F2([lo, none, hi], Y, _C), _C").unwrap(), ["Y = hi."]);
    assert!(answers(&staged, "first_F2(_, _)").unwrap_err().message.contains("depends_on_delayed"));
}
