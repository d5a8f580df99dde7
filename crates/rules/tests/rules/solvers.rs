//! `solve`: which solver a definition gets, and what it finds.

use horntype_rules::Solver::{Datalog, Propagation, Sat, Search, Subtyping, Unification};
use horntype_rules::{ErrorKind, Solver};

use crate::{OVERLOADING, SUBTYPING, ask, solution, solve};

#[track_caller]
fn check(rules: &str, goal: &str, expected: &str, solvers: &[Solver]) {
    assert_eq!(solution(rules, goal), expected);
    assert_eq!(solve(rules, goal).solvers, solvers);
}

#[test]
fn base_types_are_found_by_propagation() {
    let rules = format!("{SUBTYPING} delay(below(_, _)).");
    let goal = "type([], fun(z, base(B1), app(fun(x, base(B2), if(var(x), real(3.14), int(0))), app(fun(y, base(B3), var(y)), var(z)))), T)";
    check(&rules, goal, "B1 = int. B2 = int. B3 = int. T = fun(base(int), base(real)).", &[Propagation]);
    check(&rules, "type([], fun(x, base(B), var(x)), T)", "B = _A. T = fun(base(_A), base(_A)).", &[]);
}

const LEVELS: &str =
    "flows(X, X). flows(public, staff). flows(public, secret). flows(staff, secret). delay(flows(_, _)).";

#[test]
fn a_domain_is_ordered_by_first_appearance_unless_declared() {
    check(LEVELS, "flows(staff, A), flows(B, A)", "A = staff. B = public.", &[Propagation]);
    let reversed = format!("{LEVELS} value_order([secret, staff, public]).");
    check(&reversed, "flows(A, staff), flows(A, B)", "A = staff. B = secret.", &[Propagation]);
}

#[test]
fn each_predicate_prefers_its_own_values() {
    let rules = format!("{LEVELS} le(X, X). le(int, real). delay(le(_, _)).");
    check(&rules, "le(A, B), flows(C, D)", "A = int. B = int. C = public. D = public.", &[Propagation]);
}

#[test]
fn what_propagation_cannot_settle_goes_to_sat() {
    let rules = "colour(r). colour(g). colour(b). apart(X, Y) :- colour(X), colour(Y), X \\== Y. delay(apart(_, _)).";
    let clique = "apart(A, B), apart(A, C), apart(B, C), apart(A, D), apart(B, D)";
    check(rules, clique, "A = r. B = g. C = b. D = b.", &[Propagation]);
    check(rules, &format!("{clique}, apart(C, D)"), "no", &[Propagation, Sat]);
}

#[test]
fn a_goal_may_hold_lists_and_compound_values() {
    let rules = "one_of(X, Xs) :- member(X, Xs). delay(one_of(_, _)).";
    assert_eq!(solution(rules, "one_of(X, [lock(a), lock(b)]), one_of(X, [none, lock(b)])"), "X = lock(b).");
    assert_eq!(solution(rules, "one_of(A, [0, 1]), one_of(B, [0, 1]), one_of(1, [A, B])"), "A = 0. B = 1.");
}

#[test]
fn a_definition_that_tests_is_asked_about_each_value() {
    let rules = "size(1). size(2). size(3). delay(size(_)). delay(_ < _). delay(dif(_, _)).";
    assert_eq!(solution(rules, "A < B, dif(B, 2), size(A), size(B)"), "A = 1. B = 3.");
    assert_eq!(solution(rules, "size(A), size(B), A < B, B < A"), "no");
    assert_eq!(ask(rules, "3 < A", |query| query.solve()).unwrap_err().kind, ErrorKind::Unsupported);
    assert_eq!(solution("le(X, X) :- !. le(lo, hi). delay(le(_, _)).", "le(lo, A), le(hi, A)"), "A = hi.");
}

#[test]
fn the_constants_of_a_test_are_not_all_its_values() {
    let rules = "small(X) :- X < 10. delay(small(_)).";
    assert_eq!(ask(rules, "small(A)", |query| query.solve()).unwrap_err().kind, ErrorKind::Unsupported);
    assert_eq!(solution(&format!("{rules} value_order([12, 3])."), "small(A)"), "A = 3.");
    assert_eq!(solution(&format!("{rules} value_order([12])."), "small(A)"), "no");
}

#[test]
fn library_relations_list_their_values() {
    let rules = "sum(A, B, C) :- between(-3, 3, A), between(-3, 3, B), C is A + B. delay(sum(_, _, _)).
                 rank(N, L) :- nth1(N, [low, high], L). delay(rank(_, _)).";
    check(rules, "sum(X, X, 2), rank(X, L)", "X = 1. L = low.", &[Propagation]);
    check(rules, "sum(X, Y, 1)", "X = -2. Y = 3.", &[Propagation]);
    check(rules, "sum(X, X, 1)", "no", &[Propagation]);
}

#[test]
fn a_search_through_a_cut_counts_only_if_its_answer_holds() {
    let rules = "has(Row, Field) :- memberchk(Field, Row). delay(has(_, _)).
                 nat(z). nat(s(N)) :- nat(N). delay(nat(_)). delay(_ \\== _). delay(_ = _).";
    check(rules, "nat(N), has([a-int], a-T)", "N = z. T = int.", &[Search]);
    assert!(ask(rules, "nat(N), M \\== N, M = N", |query| query.solve()).is_err());
}

#[test]
fn a_variable_gets_the_structure_that_a_definition_gives_it() {
    let rules = "le(X, X). le(0, 1). up(p(A, B), p(C, D)) :- le(A, C), le(B, D). delay(up(_, _)).";
    check(rules, "up(X, Y), up(p(0, 1), X), up(p(1, 0), Y)", "X = p(0, 1). Y = p(1, 1).", &[Propagation]);
}

#[test]
fn equations_are_solved_with_the_occurs_check() {
    let rules = "same(A, B) :- A = B. delay(same(_, _)).";
    check(rules, "same(F, fun(X, Y)), same(fun(int, X), F)", "F = fun(int, int). X = int. Y = int.", &[Unification]);
    check(rules, "same(F, fun(F, int))", "no", &[Unification]);
    check("delay(_ = _). go(X) :- X = f(Y), Y = a.", "go(X)", "X = f(a).", &[Unification]);
    check(&format!("{rules} wrap(X, f(X))."), "wrap(A, A)", "no", &[]);
}

#[test]
fn an_instance_keeps_only_the_shared_variables() {
    let rules = "same(X, X). delay(same(_, _)). delay(fresh_instance(_, _, _)).";
    let goal = "same(_S, fun(A, _B)), fresh_instance([A], _S, fun(int, X)), fresh_instance([A], _S, fun(Y, bool))";
    check(rules, goal, "A = int. X = _A. Y = int.", &[Unification]);
}

#[test]
fn an_exponential_answer_is_written_shared() {
    let chain: Vec<String> = (0..40).map(|n| format!("same(_T{}, p(_T{n}, _T{n}))", n + 1)).collect();
    let text = solution("same(X, X). delay(same(_, _)).", &format!("{}, T = _T40", chain.join(", ")));
    assert!(text.starts_with("T = p(_A, _A). _A = p(_B, _B).") && text.len() < 1000, "{text}");
}

#[test]
fn equations_and_a_finite_domain_mix() {
    let rules = format!("{LEVELS} same(X, X). delay(same(_, _)).");
    let goal = "flows(staff, A), same(ref(A), ref(B)), flows(B, C), flows(public, _)";
    check(&rules, goal, "A = staff. B = staff. C = staff.", &[Unification, Propagation]);
    assert_eq!(solve(&rules, &format!("{goal}, flows(C, public)")).conflicts[0].constraints.len(), 4);
}

#[test]
fn structural_subtyping_keeps_simplified_constraints() {
    let rules = format!("{SUBTYPING} delay(sub(_, _)).");
    let identity = "type([], app(fun(z, _, app(fun(x, _, var(x)), var(z))), fun(y, _, var(y))), T)";
    check(&rules, identity, "T = fun(_A, _B). sub(_A, _B).", &[Subtyping]);
    let applied = "type([], app(fun(x, X, if(int(0), var(x), int(1))), real(1.0)), T)";
    check(&rules, applied, "X = base(real). T = base(real).", &[Subtyping, Propagation]);
    assert_eq!(solution(&rules, "sub(A, B), sub(B, _C), sub(_C, A), sub(_X, _Y)"), "A = _A. B = _A.");
    assert_eq!(
        solution(&rules, "sub(A, B), sub(B, C), sub(A, C)"),
        "A = _A. B = _B. C = _C. sub(_A, _B). sub(_B, _C)."
    );
    assert_eq!(solution(&rules, "sub(fun(A, A), A)"), "no");
    assert_eq!(solution(&rules, "sub(fun(base(int), R), fun(base(real), R))"), "no");
}

#[test]
fn subtyping_may_order_atoms_itself_and_have_invariant_constructors() {
    let rules = "sub(T, T). sub(nat, int). sub(list(A), list(B)) :- sub(A, B). delay(sub(_, _)).";
    assert_eq!(solution(rules, "sub(list(nat), X), sub(list(int), X), sub(Y, X)"), "X = list(int). Y = list(nat).");
    assert_eq!(solution(rules, "sub(ref(nat), X)"), "X = ref(nat).");
    assert_eq!(solution(rules, "sub(ref(nat), X), sub(X, ref(int))"), "no");
    assert_eq!(solution(rules, "sub(bool, X), sub(X, int)"), "no");
}

#[test]
fn disjunctions_work_with_every_solver() {
    assert_eq!(solution(OVERLOADING, "type(plus(lit(A), plus(lit(B), lit(str))), T)"), "A = str. B = str. T = str.");
    assert_eq!(solution(OVERLOADING, "type(plus(lit(int), lit(str)), T)"), "no");
    let rules = "same(X, X). delay(same(_, _)). size(T) :- same(T, list(_)). size(T) :- same(T, map(_, _)).";
    assert_eq!(
        solution(rules, "size(A), size(B), same(p(A, B), p(map(k, v), list(e)))"),
        "A = map(k, v). B = list(e)."
    );
    assert_eq!(solution(rules, "size(A), size(_), same(A, set(_))"), "no");
    let rules = format!(
        "{SUBTYPING} delay(sub(_, _)). show(T) :- sub(T, base(int)). show(T) :- sub(T, fun(base(int), base(real)))."
    );
    assert_eq!(solution(&rules, "show(T), sub(fun(base(real), base(int)), T)"), "T = fun(base(int), base(int)).");
}

#[test]
fn recursive_relations_have_regular_proofs() {
    let rules = "imply(0, _). imply(1, 1). delay(imply(_, _)). partdelay(echo(_, _), [n, n]).
                 echo(In, Out) :- imply(In, Out), echo(In, Out).";
    check(rules, "echo(1, A), echo(0, B)", "A = 1. B = 0.", &[Datalog, Propagation]);
    check(rules, "echo(1, 0)", "no", &[Datalog, Propagation]);
}

#[test]
fn what_fits_no_solver_is_searched() {
    let rules = "nat(z). nat(s(N)) :- nat(N). even(z). even(s(s(N))) :- even(N). delay(nat(_)). delay(even(_)).";
    check(rules, "nat(X), even(s(X))", "X = s(z).", &[Search]);
    check(rules, "even(s(z)), nat(X)", "no", &[Search]);
    let error = ask(rules, "even(X), even(s(X))", |query| query.max_steps(400_000).solve()).unwrap_err();
    assert!(error.kind == ErrorKind::Limit && error.help.unwrap().contains("depth-first search"));
}
