//! The examples of Lu's paper.

use horntype_annotate::Options;

use crate::Subject;

/// Example 4.1.
const NUMBERS: &str = "
    :- type nat ---> 0 ; s(nat).
    :- type even ---> 0 ; s(odd).
    :- type odd ---> s(even).
    :- type tree(T) ---> void ; tr(T, tree(T), tree(T)).
    same(_).
    next(X, s(X)).
    either(X, Y) :- ( X = 0, Y = 0 ; next(Z, X), next(Z, Y) ).
";

const INTERSECT: &str = "\
intersect([], L, []).
intersect([X|Xs], Ys, [X|Zs]) :- member(X, Ys), intersect(Xs, Ys, Zs).
intersect([X|Xs], Ys, Zs) :-
    \\+ member(X, Ys),
    intersect(Xs, Ys, Zs).
";

const MIXED: &str = "p([]).\np([X|Y]) :- integer(X), p(Y).\np([X|Y]) :- atom(X), p(Y).";

#[test]
fn example_2_1_a_union_inside_a_list() {
    let text = "p(Z) :- X = a, Y = 2.5, Z = [X, Y].";
    assert_eq!(Subject::new(text).exit("p(any)"), "list(atom or float)");
    assert_eq!(Subject::simple(text).exit("p(any)"), "list(atomic)");
}

#[test]
fn example_2_2_an_overloaded_functor_needs_and() {
    let subject = Subject::new(
        ":- type seq(T) ---> nil ; cons(T, seq(T)).
         :- type tree(T) ---> nil ; node(T, tree(T), tree(T)).
         p(X, cons(X, nil)).
         q(nil).",
    );
    assert_eq!(subject.exit("q(seq(atom) and tree(float))"), "tree(none)");
    assert_eq!(subject.exit("p(integer, any)"), "integer, seq(integer)");
    let subject = Subject::new(":- type a ---> x ; y.\n:- type b ---> x ; z.\np(x).");
    assert_eq!(subject.exit("p(any)"), "a and b");
}

#[test]
fn example_2_3_typings_keep_arguments_in_step() {
    let text = "p(1, 2).\np(a, b).";
    assert_eq!(Subject::new(text).exit("p(any, any)"), "atom, atom; integer, integer");
    assert_eq!(Subject::simple(text).exit("p(any, any)"), "atomic, atomic");
    assert_eq!(Subject::new("p(X, X).").exit("p(atom or float, any)"), "atom, atom; float, float");
}

#[test]
fn example_4_1_types_go_up_and_down() {
    let subject = Subject::new(NUMBERS);
    assert_eq!(subject.exit("next(even, any)"), "even, odd");
    assert_eq!(subject.exit("next(any, even)"), "odd, even");
    assert_eq!(subject.exit("next(even, even)"), "");
    assert_eq!(subject.exit("either(odd, any)"), "odd, odd");
}

#[test]
fn section_6_1_two_lists_narrow_each_other() {
    let subject = Subject::new(&format!("{NUMBERS} p(X, Y) :- X = [W], Y = [W]."));
    assert_eq!(subject.exit("p(list(nat or tree(nat)), list(nat or float))"), "list(nat), list(nat)");
}

#[test]
fn section_6_5_built_ins_and_negation() {
    let subject = Subject::new(
        "less(X, Y) :- X < Y.
         unbound(X) :- var(X).
         built(X) :- compound(X).
         not_atom(X) :- \\+ atom(X).
         spelt(X, Y) :- atom_length(X, Y).
         never(_) :- fail.",
    );
    assert_eq!(subject.exit("less(integer or dict, any)"), "integer, evaluable");
    assert_eq!(subject.exit("unbound(integer)"), "");
    assert_eq!(subject.exit("unbound(any)"), "any");
    assert_eq!(subject.exit("built(atom or pair(any, any))"), "pair(any, any)");
    assert_eq!(subject.exit("not_atom(any)"), "any");
    assert_eq!(subject.exit("spelt(atom, any)"), "atom, integer");
    assert_eq!(subject.exit("never(any)"), "");
}

#[test]
fn example_7_1_the_annotated_source() {
    let subject = Subject::new(INTERSECT);
    let expected = "\
% entry: intersect(list(atom or float), list(atom or integer), any)
% exit:  intersect(list(atom or float), list(atom or integer), list(atom))

intersect([], L, []).
    % [[L/list(atom or integer)]]
intersect([X|Xs], Ys, [X|Zs]) :-
    % [[X/atom, Xs/list(atom or float), Ys/list(atom or integer)],
    %  [X/float, Xs/list(atom or float), Ys/list(atom or integer)]]
    member(X, Ys),
    % [[X/atom, Xs/list(atom or float), Ys/list(atom or integer)]]
    intersect(Xs, Ys, Zs).
    % [[X/atom, Xs/list(atom or float), Ys/list(atom or integer), Zs/list(atom)]]
intersect([X|Xs], Ys, Zs) :-
    % [[X/atom, Xs/list(atom or float), Ys/list(atom or integer)],
    %  [X/float, Xs/list(atom or float), Ys/list(atom or integer)]]
    \\+ member(X, Ys),
    % [[X/atom, Xs/list(atom or float), Ys/list(atom or integer)],
    %  [X/float, Xs/list(atom or float), Ys/list(atom or integer)]]
    intersect(Xs, Ys, Zs).
    % [[X/atom, Xs/list(atom or float), Ys/list(atom or integer), Zs/list(atom)],
    %  [X/float, Xs/list(atom or float), Ys/list(atom or integer), Zs/list(atom)]]
";
    assert_eq!(subject.annotate("intersect(list(atom or float), list(atom or integer), any)").text(), expected);
}

#[test]
fn example_7_2_the_success_set() {
    assert_eq!(Subject::new(MIXED).exit("p(any)"), "list(atom or integer)");
    assert_eq!(Subject::simple(MIXED).exit("p(any)"), "list(atomic)");
}

#[test]
fn examples_7_6_and_7_7_equivalence_needs_complement() {
    let subject = Subject::new(NUMBERS);
    assert_eq!(subject.exit("same(even and odd)"), "");
    assert_eq!(subject.exit("same(list(even) and list(odd))"), "list(none)");
    assert_eq!(subject.exit("same(list(nat) or list(even))"), "list(nat)");
    // Neither `even` nor `odd` holds `nat`, but together they do.
    assert_eq!(subject.exit("same(pair(nat, atom) and (pair(even, any) or pair(odd, any)))"), "pair(nat, atom)");
    let facts = Subject::new(&format!("{NUMBERS} p(X, Y, A, B) :- ( X = A, Y = 1.5 ; X = B, Y = 2.5 )."));
    assert_eq!(facts.exit("p(nat, any, even, odd)"), "even, float, even, odd; odd, float, even, odd");
}

#[test]
fn examples_7_8_and_7_10_depth_abstraction_ends_polymorphic_recursion() {
    let mut subject = Subject::new(&format!("{NUMBERS} p(X) :- p([X])."));
    assert_eq!(subject.exit("p(nat)"), "");
    assert_eq!(
        subject.before("p(nat)", "p([X])"),
        ["X/list(list(list(any)))", "X/list(list(nat))", "X/list(nat)", "X/nat"]
    );
    subject.options.extra_depth = 0;
    assert_eq!(subject.before("p(nat)", "p([X])"), ["X/list(any)", "X/nat"]);
}

#[test]
fn tabling_saves_checks_and_changes_no_result() {
    let mut subject = Subject::new(MIXED);
    subject.options.compare = true;
    let (json, statistics) = (subject.annotate("p(any)").json(), subject.annotate("p(any)").statistics);
    assert!(statistics.checks > statistics.distinct_checks && statistics.distinct_checks > 0);
    assert_eq!(statistics.sharper_points, Some(2));
    subject.options = Options { tabling: false, ..Options::default() };
    assert_eq!(subject.annotate("p(any)").json(), json);
}
