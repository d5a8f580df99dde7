//! What clauses become, and which predicates the analyses may trust.

use crate::project::{check, load, names};
use crate::show::listing;

#[track_caller]
fn assert_lowers(text: &str, expected: &[(&str, &str)]) {
    let program = load(text);
    for (name, clauses) in expected {
        assert_eq!(listing(&program, name), *clauses);
    }
}

#[test]
fn control_constructs() {
    assert_lowers(
        r"a. p :- (a ; a, ! ; a -> a), \+ a, once(a), ignore(a), forall(a, a), catch(a, _, fail). s(X), a => X = 1.",
        &[
            ("p", "p :- (a ; a, ! ; (a -> a ; fail)), not[a], [a], (a -> true ; true), forall[a | a], catch[a | fail]"),
            ("s", "s(X) :- a, !, X=1"),
        ],
    );
}

#[test]
fn all_solutions() {
    assert_lowers(
        "e(1, 2). p(L, M, N) :- findall(X, e(X, _), L), setof(X, Y^e(X, Y), M), aggregate_all(sum(X), e(X, 2), N).",
        &[("p", "p(L,M,N) :- L = all[X | e(X,_4)], M = all[X | e(X,Y)], N = all[X | e(X,2), system:is(_6,X)]")],
    );
}

#[test]
fn grammars() {
    assert_lowers(
        r#"n --> []. a --> "hi", n, {true}, !. b --> ([x] -> n ; \+ n). c, [x] --> n. p(L) :- phrase((n, [y]), L)."#,
        &[
            ("a", "a(_0,_1) :- _0=[104,105|_2], n(_2,_3), true, !, _3=_1"),
            ("b", "b(_0,_1) :- (_0=[x|_2] -> n(_2,_1) ; not[n(_0,_3)], _0=_1)"),
            ("c", "c(_0,_1) :- n(_0,_2), _1=[x|_2]"),
            ("p", "p(L) :- [n(L,_1), _1=[y]]"),
        ],
    );
}

#[test]
fn a_library_predicate_is_copied_for_its_closure() {
    assert_lowers(
        "add(_, _, _). p(N, Xs, Ys) :- maplist(add(N+1), Xs, Ys).",
        &[
            ("p", "p(N,Xs,Ys) :- maplist#copy(add(N),Xs,Ys)"),
            ("add#lambda", "add#lambda(N,_1,_2) :- add(N+1,_1,_2)"),
            (
                "maplist#copy",
                "maplist#copy(_0,[],[]) :- true\n\
                 maplist#copy(G,[A|As],[B|Bs]) :- G=add(_5), add#lambda(_5,A,B), maplist#copy(G,As,Bs)",
            ),
        ],
    );
}

#[test]
fn a_users_meta_predicate_is_copied_unless_it_looks_at_its_closure() {
    let program = check(
        "inc(_, _). dec(_, _).
         twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).
         traced(G, X) :- print(G), call(G, X, _).
         p(Z) :- twice(inc, 1, Z), traced(dec, Z).",
    );
    assert_eq!(listing(&program, "p"), "p(Z) :- twice#copy(inc,1,Z), traced(dec,Z)");
    assert_eq!(listing(&program, "twice#copy"), "twice#copy(G,X,Z) :- inc#lambda(X,Y), inc#lambda(Y,Z)");
    assert_eq!(names(&program, |it| it.entry), "dec");
}

#[test]
fn closures_that_grow_with_each_call_are_copied_only_so_deep() {
    let program = check("q(_). p(G) :- call(G, 1), p(q), p(q). main :- p(q).");
    assert!(program.predicates.len() < 1000);
}

#[test]
fn a_lambda_sees_the_value_of_a_global_variable_but_does_not_surely_bind_it() {
    assert_lowers(
        "p(G, F) :- call(F/[X]>>(X = f(G, F, _)), 1).",
        &[
            ("p", "p(G,F) :- >>#lambda(F,G,1)"),
            (">>#lambda", ">>#lambda(F,_4,X) :- opaque(_4,G), [G] = all[_4 | true], X=f(G,F,_3)"),
        ],
    );
}

#[test]
fn meta_arguments_arrive_qualified_and_their_calls_are_shown() {
    assert_lowers(
        ":- module(m, []). :- meta_predicate keep(1). keep(G) :- print(G). q(_). p(X) :- keep(q), keep(X).",
        &[("m.p", "m.p(X) :- later[opaque(_1), m.q(_1)], m.keep(m:q), opaque(X,_2:_3), m.keep(_2:_3)")],
    );
}

#[test]
fn computed_terms_are_unknown() {
    assert_lowers(
        "q(_). p(D) :- q(D.key). t(X) :- q({|html(X)||<b>|}).",
        &[("p", "p(D) :- opaque(D,_1), q(_1)"), ("t", "t(X) :- opaque(X,_1), q(_1)")],
    );
}

#[test]
fn a_mutated_argument_is_forgotten_wherever_its_functor_stands() {
    assert_lowers(
        ":- module(m, []). new(cell(a, b), other(a, b)). set(C) :- setarg(1, C, z). p :- new(C, _), set(C).",
        &[("m.new", "m.new(cell(_0,b),other(a,b)) :- opaque(_0)")],
    );
}

#[test]
fn a_variable_that_lives_in_a_mutated_argument_keeps_no_value() {
    let program = check("set(T) :- setarg(1, T, b). p :- T = f(X), X = a, set(T), X = b.");
    assert!(listing(&program, "p").ends_with("T=f(_2), _4=a, set(T), _5=b"));
}

#[test]
fn predicates_with_other_answers_are_open() {
    let program = check(
        ":- dynamic d/1. :- multifile m/1. :- thread_local l/1. :- table best(_, max), plain/1.
         :- use_module(library(record)). :- record r(f).
         best(a, 1). plain(1). day(sun). closed(1).
         term_expansion(weekday(D), day(D)).
         weekday(mon).
         :- if(current_op(_, _, odd)). maybe(1). :- endif.
         :- if(fail). closed(2). :- endif.
         main :- assertz(made(1)), made(_), r_f(_, _).",
    );
    let open = names(&program, |it| it.open && !it.name.as_str().contains("r_") && !it.name.as_str().ends_with("_r"));
    assert_eq!(open, "best d day l m maybe term_expansion weekday");
    assert_eq!(listing(&program, "closed"), "closed(1) :- true");
}

#[test]
fn a_goal_that_an_expansion_may_rewrite_is_opaque() {
    assert_lowers("goal_expansion(twice(X, Y), Y is 2 * X). p(Y) :- twice(1, Y).", &[("p", "p(Y) :- opaque(1,Y)")]);
}

#[test]
fn predicates_with_unseen_callers_are_entries() {
    let program = check(
        ":- module(m, [exported/0]). :- public declared/0.
         exported :- private, G = data(1), call(G, 2), thread_create(shown, _).
         declared. private. data(_, _). shown. remote.
         attr_unify_hook(_, _).
         % file: other.pl
         :- module(other, []).
         handler(m:remote).",
    );
    assert_eq!(names(&program, |it| it.entry), "attr_unify_hook data declared exported remote");
    let program = check(":- module(m, []). run(X) :- atom_concat(do_, X, G), call(G). do_it.");
    assert_eq!(names(&program, |it| it.entry), "do_it run");
}

#[test]
fn headers_are_kept_with_their_predicate() {
    let program = check("%!  size(+Items:list,\n%!       -Size) is det.\nsize(_, 0).");
    let header = &program.predicates[0].docs[0];
    let written: Vec<&str> = header.arguments.iter().map(|it| program[header.file].source.slice(it.span)).collect();
    assert_eq!(written, ["+Items:list", "-Size"]);
    assert_eq!(header.determinism.map(|it| it.as_str()), Some("det"));
}

#[test]
fn deep_and_long_clauses_do_not_overflow_the_stack() {
    let count = 30_000;
    let nested = format!("p :- {}a{}.", r"\+ (".repeat(count), ")".repeat(count));
    let branches = format!("q(X) :- {}a.", "X = 1 -> a ; ".repeat(count));
    let grammar = format!("r --> {}[].", "[a], ".repeat(count));
    assert_eq!(names(&check(&["a.", &nested, &branches, &grammar].join("\n")), |_| true), "a p q r");
}

#[test]
fn a_goal_for_a_home_made_negation_is_not_blamed_by_itself() {
    let program = check("no(G) :- G, !, fail. no(_). q(a). p :- no(q(b)).");
    assert_eq!(listing(&program, "q#copy"), "q#copy :- q(b)");
}

#[test]
fn a_signature_is_not_used_for_terms_that_may_be_mutated() {
    let program = check("p(Ps, Vs) :- P = _-_, member(P, Ps), setarg(2, P, x), pairs_values(Ps, Vs).");
    assert!(listing(&program, "p").ends_with("?pairs_values(Ps,Vs)"));
}

#[test]
fn a_predicate_that_a_goal_may_declare_dynamic_is_open() {
    let program = check("declare(P) :- dynamic(P). :- declare(p/1). p(1). q(1).");
    assert_eq!(names(&program, |it| it.open), "p");
}

#[test]
fn quotes_that_a_goal_may_change_make_the_file_doubtful() {
    assert!(check("set :- set_prolog_flag(double_quotes, codes). :- set.").files[0].doubtful);
    assert!(!check("set :- set_prolog_flag(double_quotes, codes). :- initialization(set).").files[0].doubtful);
}

#[test]
fn type_declarations_need_no_operators_and_lend_none() {
    let program = check(":- type t(T) ---> a ; b(T or atom).\np(a or b). % error: [syntax-error]");
    let file = &program.files[0];
    assert_eq!(file.source.slice(file.type_declarations[0].span), "t(T) ---> a ; b(T or atom)");
}
