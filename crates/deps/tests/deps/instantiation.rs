//! Each line that ends in `% error` or `% warning` gets that finding, and no other line gets any.

use horntype_deps::Modes;
use horntype_diagnostics::Diagnostic;
use horntype_program::{CallGraph, Program};

use crate::{load, loader, named, reload};

fn analysed(program: &Program) -> Modes {
    let mut modes = Modes::new();
    modes.update(program, &CallGraph::new(program));
    modes
}

fn faults(modes: &Modes, program: &Program) -> Vec<Diagnostic> {
    program.predicate_ids().flat_map(|id| modes.faults(program, id)).collect()
}

#[track_caller]
fn expect(found: &[Diagnostic], text: &str) {
    let mut found: Vec<_> = found.iter().map(|it| (it.source.line(it.span.start), it.severity.name())).collect();
    found.sort_unstable();
    let marked = text.lines().zip(1..).filter_map(|(line, number)| Some((number, line.rsplit_once("% ")?.1)));
    assert_eq!(found, marked.collect::<Vec<_>>());
}

#[track_caller]
fn check(text: &str) {
    let program = load(text);
    expect(&faults(&analysed(&program), &program), text);
}

#[test]
fn built_ins_need_values() {
    check(
        "a(N) :- N is M + 1, M = 1. % error
         b(L) :- atom_length(_, L). % error
         c :- atom_codes(A, B), print(A-B). % error
         d(S) :- msort([b, a|_], S). % error
         e(A) :- atom_codes(A, B), print(B).
         f(S) :- msort([b, _], S).
         g :- must_be(integer, _). % error
         h :- must_be(var, _).",
    );
}

#[test]
fn aliases_and_nested_variables_stay_unbound() {
    check(
        "a(Y) :- X = Z, f(Z, 1) = f(W, _), Y is W + X. % error
         b(Y) :- E = 1 + X, print(X), Y is E. % error
         c(Y) :- X = Z, Z = 1, Y is X.
         d(A, Y) :- A = f(X), Y is X.
         e(Y) :- ( X = Z ; true ), Z = 1, Y is X.
         f(Y) :- X = f(X, Z), X = f(f(_, 1), _), Y is Z.",
    );
}

#[test]
fn demands_and_freeness_cross_calls() {
    check(
        "half(X, Y) :- Y is X / 2.
         twice(X, Y) :- half(X, Z), half(Z, Y).
         first([X|_], X).
         same(X, X).
         skip([], _). skip([_|T], X) :- skip(T, X).
         a(Y) :- twice(_, Y). % error
         b(Y) :- first([_, 1], X), half(X, Y). % error
         c(Y) :- first([1, _], X), half(X, Y).
         d(Y) :- same(A, B), Y is A + B. % error
         e(L, Y) :- skip(L, X), Y is X. % error
         f(Y) :- same(A, B), A = 1, Y is B.",
    );
}

#[test]
fn clauses_are_tried_in_order() {
    check(
        "sign(X, plus) :- X > 0, !.  sign(_, other).
         safe(X, none) :- var(X), !.  safe(X, S) :- sign(X, S).
         pick(in, X) :- X > 0.  pick(out, 1).
         strict(X) :- var(X), !, instantiation_error(X).  strict(_).
         a :- sign(_, _). % error
         b :- sign(_, other).
         c :- safe(_, _).
         d :- pick(in, _). % error
         e(Mode) :- pick(out, _), pick(Mode, _).
         f :- strict(_). % error",
    );
}

#[test]
fn branches_and_undone_bindings() {
    check(
        "a(C, Y) :- ( C == 1 -> print(X) ; true ), Y is X. % error
         b(C, Y) :- ( C == 1 -> X = 1 ; Y is X ). % error
         c(Y) :- \\+ \\+ X = 1, Y is X. % error
         d(L, Y) :- findall(X, member(X, L), _), Y is X. % error
         e(L, Y) :- forall(member(X, L), X > 0), Y is X. % error
         f(L, Y) :- bagof(V, member(X-V, L), _), Y is X.
         g(Y) :- ( nonvar(X) -> Y is X ; Y = 0 ).
         h(Y) :- ( integer(X) -> Y is X ; X == 1 -> Y is X ; Y = 0 ).",
    );
}

#[test]
fn coroutines_constraints_and_unknown_code_may_bind() {
    check(
        ":- use_module(library(clpfd)).
         :- dynamic fact/1.
         a(Y) :- freeze(V, X = V), V = 1, Y is X.
         b(Y) :- X #> 2, X #< 4, Y is X.
         c(Y) :- when(ground(P), Y is P), P = 1.
         d(Y) :- b_setval(k, X), b_getval(k, 1), Y is X.
         e(Y) :- fact(X), Y is X.
         f(G, Y) :- call(G, X), Y is X.
         g :- catch(atom_length(_, _), error(instantiation_error, _), true).
         h(Y) :- catch(throw(1), X, Y is X).
         i(Y) :- T = c(_), nb_setarg(1, T, 1), T = c(X), Y is X.
         try(X) :- freeze(V, fail), V = 1, !, X > 0.  try(_).
         j :- try(_). % warning",
    );
}

#[test]
fn closures_are_followed() {
    check(
        "add(X, S0, S) :- S is S0 + X.
         a(S) :- foldl(add, [1, 2], _, S). % error
         b(S) :- foldl(add, [1, 2], 0, S).",
    );
}

#[test]
fn one_fault_is_one_error() {
    check(
        "count([], 0).
         count([_|T], N) :- N is M + 1, count(T, M), M > 0. % error
         main :- count([a], N), N > 0.
         both(C) :- ( C == 1 -> X > 0 ; X < 0 ). % error",
    );
}

#[test]
fn a_value_that_only_some_clauses_need_is_a_warning() {
    check(
        "len([], N, N).  len([_|T], N0, N) :- N1 is N0 + 1, len(T, N1, N).
         a(L, N) :- len(L, _, M), N = M. % warning
         b(N) :- len([x], _, N). % error",
    );
}

#[test]
fn the_message_points_at_both_ends() {
    let program = load("half(X, Y) :- Y is X / 2.\nmean(L, M) :- half(Sum, M), sum_list(L, Sum).");
    let [found] = &faults(&analysed(&program), &program)[..] else { panic!("expected one finding") };
    assert_eq!(found.message, "`half/2` needs a value, but `Sum` is unbound");
    let related: Vec<_> = found.related.iter().map(|it| it.source.slice(it.span)).collect();
    assert_eq!(related, ["Y is X / 2", "sum_list(L, Sum)"]);
}

#[test]
fn an_edit_redoes_only_what_it_affects() {
    let (mut loader, mut graph, mut modes) = (loader(), CallGraph::default(), Modes::new());
    let fixed = "top :- middle(_).\nother :- top.\nmiddle(X) :- low(X).\n";
    let broken = fixed.replace("(_).", "(_). % error");
    for (text, is_other_redone) in [
        (format!("{fixed}low(X) :- X = 1."), true),
        (format!("{fixed}low(X) :- X = 2."), false),
        (format!("{broken}low(X) :- X > 1."), true),
        (format!("{fixed}low(_)."), true),
    ] {
        let program = reload(&mut loader, &text);
        graph.update(&program);
        modes.update(&program, &graph);
        expect(&faults(&modes, &program), &text);
        assert_eq!(modes.has_changed(named(&program, "other")), is_other_redone);
    }
}

#[test]
fn modes_are_pldocs() {
    let program = load(
        "app([], L, L).  app([X|A], B, [X|C]) :- app(A, B, C).
         scale(X, Note, Y) :- print(Note), Y is X * 2.",
    );
    let signs = |name| analysed(&program).modes(named(&program, name)).iter().map(ToString::to_string).collect();
    assert_eq!([signs("app"), signs("scale")] as [String; 2], ["???", "+@-"]);
}

#[test]
fn exponential_programs_end() {
    let row = |at: usize, value: &str| {
        (0..30).map(|n| if n == at { value.to_owned() } else { format!("A{n}") }).collect::<Vec<_>>().join(",")
    };
    let level = |n| format!("p{n}({}) :- p{1}({2}) ; p{1}({3}).\n", row(99, ""), n + 1, row(n, "a"), row(n, "b"));
    let doubling: String = (0..60).map(|n| format!("X{} = f(X{n}, X{n}), ", n + 1)).collect();
    let levels: String = (0..30).map(level).collect();
    check(&format!("{levels}p30({0}).\nmain :- p0({0}).\nd :- {doubling} X60 = X59, d.", row(99, "")));
}

#[test]
fn a_bug_in_the_analysis_costs_one_predicate() {
    let text = "spoilt(X) :- succ(X, Y), print(Y).
                caller(N) :- spoilt(_), N is _ + 1. % error";
    let mut program = load(text);
    let spoilt = named(&program, "spoilt");
    // Its variables then have no cells.
    std::sync::Arc::make_mut(&mut program.predicates[spoilt.0 as usize]).clauses[0].variables.clear();
    let modes = analysed(&program);
    assert!(modes.has_crashed(spoilt) && !modes.has_crashed(named(&program, "caller")));
    expect(&faults(&modes, &program), text);
}
