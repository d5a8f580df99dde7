//! The examples of Codish and Demoen, and what real programs add to them.

use horntype_deps::DomainKind::{Ground, Mono, Poly};
use horntype_deps::{Error, Semantics};

use crate::{POLY, Subject, named};

const TREES: &str = include_str!("../../../../examples/trees.pl");

#[test]
fn example_1_groundness_and_lists_in_append() {
    let ground = Subject::new(TREES, Ground);
    assert_eq!(ground.describe("append"), "append(X,Y,Z): Z is ground iff X and Y are\n");
    let model = ["any,any,any", "any,ground,any", "ground,any,any", "ground,ground,ground"];
    assert_eq!(ground.ask("append(X, Y, Z)"), model.map(|row| format!("append({row}).")));
    let mono = Subject::new(TREES, Mono);
    assert_eq!(mono.ask("append(X, list, Z)"), ["append(list,list,list)."]);
    assert_eq!(mono.ask("append(X, any, Z)"), ["append(list,any,any)."]);
}

#[test]
fn example_4_rotate() {
    let mono = Subject::new(TREES, Mono);
    assert_eq!(mono.ask("rotate(X, Y)"), ["rotate(list,list)."]);
    assert_eq!(mono.clauses("append"), ["append(list,A,A).", "append(list,A,any) :- neq(A,list)."]);
    // The second is the answer of `append([], 4, Z)`.
    assert_eq!(mono.ask("append(list, integer, Z)"), ["append(list,integer,any).", "append(list,integer,integer)."]);
}

#[test]
fn example_5_inorder() {
    assert_eq!(Subject::new(TREES, Mono).ask("inorder(X, Y)"), ["inorder(tree,list)."]);
}

#[test]
fn example_6_balance() {
    let mono = Subject::new(TREES, Mono);
    assert_eq!(mono.ask("balance(X, Y)"), ["balance(tree,tree)."]);
    assert_eq!(mono.ask("grow(X, Y)"), ["grow(list,dlist)."]);
    assert_eq!(mono.ask("close_holes(X)"), ["close_holes(list)."]);
    assert_eq!(mono.ask("skeleton(X, Y)").len(), 5, "any second argument");
}

#[test]
fn example_7_the_facts_of_polymorphic_append() {
    let poly = Subject::new(TREES, POLY);
    assert_eq!(poly.ask("append(list(integer), list(tree(_)), Z)"), ["append(list(integer),list(tree(_)),list(any))."]);
    assert_eq!(poly.ask("append(list(integer), list(bot), Z)"), ["append(list(integer),list(bot),list(integer))."]);
    assert_eq!(poly.ask("append(list(integer), integer, Z)"), ["append(list(integer),integer,any)."]);
    assert_eq!(poly.ask("append(X, Y, list(bot))"), ["append(list(bot),list(bot),list(bot))."]);
    assert!(poly.ask("append(X, Y, Z)").len() > 100);
}

#[test]
fn example_8_three_clauses_and_their_directional_types() {
    let poly = Subject::new(TREES, POLY);
    let clauses = [
        "append(list(bot),A,A).",
        "append(list(A),list(B),list(C)) :- lub(A,B,C).",
        "append(list(_),A,any) :- neq(A,list(_)).",
    ];
    assert_eq!(poly.clauses("append"), clauses);
    for given in ["list(T),list(T),_", "_,_,list(T)"] {
        assert!(poly.describe("append").contains(&format!("% append({given}) -> append(list(T),list(T),list(T))\n")));
    }
}

#[test]
fn example_9_open_meanings() {
    let poly = Subject::new(TREES, POLY);
    assert_eq!(poly.clauses("rotate"), ["rotate(list(A),list(A))."]);
    assert_eq!(poly.clauses("inorder"), ["inorder(tree(A),list(A))."]);
    assert_eq!(poly.clauses("balance"), ["balance(tree(A),tree(A))."]);
    assert_eq!(poly.clauses("close_holes"), ["close_holes(list(bot)).", "close_holes(list(tree(bot)))."]);
    assert_eq!(poly.ask("balance(tree(integer), Y)"), ["balance(tree(integer),tree(integer))."]);
}

#[test]
fn example_10_a_longer_chain_of_lubs_is_subsumed() {
    let text = "both([A], [B], [A, B]).\nboth([D, E], [B], [D, E, B]).\nonly([A], [_], [A]).\nonly([A], [B], [A, B]).";
    let poly = Subject::new(text, POLY);
    assert_eq!(poly.clauses("both"), ["both(list(A),list(B),list(C)) :- lub(A,B,C)."]);
    assert_eq!(poly.clauses("only").len(), 2);
}

#[test]
fn the_depth_bound_is_an_option() {
    let text = "deep([[[1]]]).";
    assert_eq!(Subject::new(text, POLY).ask("deep(X)"), ["deep(list(list(_)))."]);
    assert_eq!(Subject::new(text, Poly { depth: 4 }).ask("deep(X)"), ["deep(list(list(list(integer))))."]);
}

#[test]
fn overlapping_types_share_a_functor() {
    let text = ":- type even ---> zero ; s(odd).\n:- type odd ---> s(even).\n:- type nat ---> zero ; s(nat).
                step(X, s(X)).";
    assert_eq!(Subject::new(text, Mono).ask("step(even, Y)"), ["step(even and nat,odd and nat)."]);
}

#[test]
fn built_ins_and_control_have_groundness() {
    let text = "sum(A, B, S) :- S is A + B.
                either(A, B) :- ( A = 1 -> true ; B = 2 ).
                sorted(A, B) :- msort(A, B).
                hidden(A) :- \\+ \\+ A = 1.
                all(L) :- findall(N, between(1, 3, N), L).
                :- dynamic stored/1.
                stored(1).
                two(A, B, [A, B|_]).";
    let ground = Subject::new(text, Ground);
    let lines = [
        "sum(A,B,S): A, B and S are ground",
        "either(A,B): A or B is ground",
        "sorted(A,B): B is ground iff A is",
        "hidden(A): nothing is known",
        "all(L): L is ground",
        "two(X,Y,Z): X and Y are ground if Z is",
        "stored(X): nothing is known",
    ];
    for line in lines {
        assert_eq!(ground.describe(line.split('(').next().unwrap()).trim_end(), line);
    }
}

#[test]
fn sixty_arguments_need_few_nodes() {
    let names: Vec<String> = (0..60).map(|at| format!("A{at}")).collect();
    let (all, rest) = (names.join(", "), names[1..].join(", "));
    let subject = Subject::new(&format!("wide({all}) :- A0 = f({rest}).\nouter({all}) :- wide({all})."), Ground);
    let (compiled, id) = (subject.compiled("outer"), named(&subject.program, "outer"));
    let found = compiled.evaluate(Semantics::Open).unwrap();
    assert!(found.size(id) < 200 && !found.is_given_up(id));
    assert!(found.describe(id).contains(": A0 is ground iff A1, A2, "));
    assert!(matches!(compiled.evaluate(Semantics::Plain), Err(Error::TooManyFacts(_))));
}

#[test]
fn long_lists_and_bodies_need_no_stack() {
    let text = format!("long([{}1]).\nbody(X) :- {}X = 1.", "1,".repeat(4_000), "long(_), ".repeat(1_000));
    assert_eq!(Subject::new(&text, Ground).describe("body"), "body(X): X is ground\n");
    let branches: String = (0..2_000).map(|at| format!("X = {at} -> Y{at} = a ; ")).collect();
    assert_eq!(Subject::new(&format!("p(X) :- ({branches}fail)."), Ground).describe("p"), "p(X): X is ground\n");
    assert_eq!(Subject::new(&text, POLY).clauses("long"), ["long(list(integer))."]);
}
