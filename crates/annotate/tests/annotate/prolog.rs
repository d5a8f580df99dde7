//! What real Prolog adds to the paper's language.

use horntype_syntax::{Reader, canonical};

use crate::Subject;

#[test]
fn each_kind_of_call_has_its_own_answers() {
    let subject = Subject::new(
        "app([], L, L).
         app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
         p(A, B, C) :- app(_, _, _), app([1], [2], A), app([a], [b], B), app([1], [a], C).",
    );
    assert_eq!(subject.exit("p(any, any, any)"), "list(integer), list(atom), list(atom or integer)");
}

#[test]
fn signatures_pass_element_types_on() {
    let subject = Subject::new(
        "joined(A, B, C) :- append(A, B, C).
         keys(Pairs, Keys) :- keysort(Pairs, Sorted), pairs_keys(Sorted, Keys).
         sums(X, Y, Z) :- Y is X + 1, Z is X / 2.0 * 1.0.
         checked(X) :- must_be(list(integer), X).
         inside(T, A) :- arg(_, T, A).",
    );
    assert_eq!(subject.exit("joined(list(atom), list(float), any)"), "list(atom), list(float), list(atom or float)");
    assert_eq!(subject.exit("joined(any, any, list(atom))"), "list(atom), list(atom), list(atom)");
    assert_eq!(subject.exit("keys(list(pair(atom, any)), any)"), "list(pair(atom, any)), list(atom)");
    assert_eq!(subject.exit("sums(integer, any, any)"), "integer, integer, float");
    assert_eq!(subject.exit("checked(any)"), "list(integer)");
    assert_eq!(subject.exit("inside(pair(atom, atom), any)"), "pair(atom, atom), atom");
}

#[test]
fn control_constructs() {
    let subject = Subject::new(
        "all(L, Ns) :- findall(N-X, nth1(N, L, X), Ns).
         caught(X) :- catch(X = 1, _, X = a).
         branch(X, Y) :- ( atom(X) -> Y = 1 ; string(X) -> print(X), Y = b ; Y = 2.5 ).
         each(L) :- forall(member(X, L), write(X)).
         digits([D|Ds]) --> [D], { integer(D) }, digits(Ds).
         digits([]) --> [].
         sign(0, S) => S = zero.",
    );
    assert_eq!(subject.exit("all(list(atom), any)"), "list(atom), list(pair(integer, atom))");
    assert_eq!(subject.exit("caught(any)"), "atom; integer");
    assert_eq!(subject.exit("branch(integer, any)"), "integer, float");
    assert!(subject.before("branch(integer, any)", "print(X)").is_empty());
    assert_eq!(subject.before("each(list(float))", "write(X)"), ["L/list(float), X/float"]);
    assert_eq!(subject.exit("digits(any, list(any), any)"), "list(integer), list(any), list(any)");
    assert_eq!(subject.exit("sign(any, any)"), "integer, atom");
}

#[test]
fn closures_are_followed_with_what_they_hold() {
    let subject = Subject::new(
        "add(N, X, Y) :- Y is X + N.
         p(L, M) :- maplist(add(1), L, M).
         q(L, M) :- maplist([X, Y]>>atom_length(X, Y), L, M).
         twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).
         r(Z) :- twice(succ, 1, Z).",
    );
    assert_eq!(subject.exit("p(list(integer), any)"), "list(integer), list(integer)");
    assert_eq!(subject.before("q(list(atom), any)", "atom_length"), ["X/atom"]);
    assert_eq!(subject.before("r(any)", "call(G, Y"), ["X/integer, Y/integer"]);
}

#[test]
fn unknown_code_claims_nothing() {
    let subject = Subject::new(
        ":- dynamic stored/1.
         stored(1).
         fetch(X) :- stored(X).
         later(X) :- dif(X, a), freeze(X, integer(X)).
         run :- shown(1), table_of(G), call(G, a).
         table_of(shown).
         shown(X) :- print(X).
         cyclic(X) :- X = [1|X].",
    );
    for entry in ["fetch(any)", "later(any)", "cyclic(any)"] {
        assert_eq!(subject.exit(entry), "any");
    }
    assert!(subject.annotate("run").calls_unknown_goals);
    assert_eq!(subject.before("run", "print(X)"), [""]);
}

#[test]
fn declared_names_are_preferred() {
    let subject = Subject::new(
        ":- type colour ---> red ; green.
         :- type point = pair(integer, integer).
         :- type option ---> size({small, large}) ; loud(boolean).
         :- type list(T) ---> [] ; [T|list(T)].
         p(red, 1-2, [size(small), loud(true)], L) :- msort([green], L).",
    );
    assert_eq!(subject.exit("p(any, any, any, any)"), "colour, point, list(option), list(colour)");
}

#[test]
fn an_entry_takes_types_values_and_variables() {
    let subject = Subject::new(":- type tree ---> leaf.\np(_, _, _).");
    assert_eq!(subject.annotate("p(10, [atom, float], X)").entry, ["integer", "list(atom or float)", "any"]);
    let error = subject.try_annotate("p(any, list(tre), any)").err().unwrap();
    assert_eq!((error.span.range(), &error.message[..]), (12..15, "undefined type `tre`; did you mean `tree`?"));
}

#[test]
fn sixty_disjunctions_keep_every_type() {
    let variables: Vec<String> = (0..60).map(|at| format!("A{at}, B{at}")).collect();
    let goals: Vec<String> = (0..60).map(|at| format!("( A{at} = 1, B{at} = 1 ; A{at} = a, B{at} = a )")).collect();
    let subject = Subject::new(&format!("p({}) :- {}.", variables.join(", "), goals.join(", ")));
    let found = subject.annotate(&format!("p({})", ["any"; 120].join(", ")));
    assert!(!found.is_out_of_budget && found.points.iter().all(|point| point.typings.len() <= 8));
    assert!(found.exit.iter().flatten().all(|ty| ["atom", "integer", "atom or integer"].contains(&ty.as_str())));
}

#[test]
fn long_lists_chains_and_tables_need_no_stack() {
    let chain: String = (0..3_000).map(|at| format!("c{at}(X) :- c{}(X).\n", at + 1)).collect();
    let table: String = (0..1_000).map(|at| format!("row(k{at}, {at}).\n")).collect();
    let subject = Subject::new(&format!("{chain}c3000([{}a]).\n{table}", "1, ".repeat(10_000)));
    assert_eq!(subject.exit("c0(any)"), "list(atom or integer)");
    assert_eq!(subject.exit("row(any, any)"), "atom, integer");
}

#[test]
fn the_annotated_source_has_the_same_clauses() {
    let text = "p(X) :- X = 0' , (q(X)->true;fail),\\+(q(X)). q(_). % remark\n\
                q('é\\n') :- /* a */ findall(Y,\n  q(Y), _), ignore(q(1)). /* b\n */\r\nq(\"s\") :- !,fail,q(a).";
    let clauses = |text: &str| Reader::new(text).map(|clause| canonical(&clause.unwrap().term)).collect::<Vec<_>>();
    let annotated = Subject::new(text).annotate("p(any)").text();
    assert_eq!(clauses(&annotated), clauses(text), "{annotated}");
    assert!(annotated.contains("% [[X/integer]]") && annotated.contains("% unreachable"), "{annotated}");
}
