//! Conflicts, failing premises, derivations and positions.

use std::sync::Arc;

use horntype_rules::{Cause, Conflict, Rules};
use horntype_syntax::{Source, parse_term};

use crate::{OVERLOADING, SUBTYPING, ask, solve};

/// The premise and the part of the program of each constraint.
fn blamed(conflict: &Conflict) -> Vec<(&str, &str)> {
    let places = conflict.constraints.iter().map(|one| (one.premise.as_ref().unwrap(), one.at.as_ref().unwrap()));
    places.map(|(premise, at)| (premise.text(), at.text())).collect()
}

#[test]
fn a_conflict_is_small_and_names_rules_and_parts() {
    let rules = format!("{SUBTYPING} delay(below(_, _)).");
    let (outer, inner) = ("app(fun(x, base(int), var(x)), INNER)", "if(int(0), real(0.5), int(1))");
    let program = outer.replace("INNER", inner);
    let outcome = solve(&rules, &format!("type([], if(int(0), if(int(0), int(1), int(2)), {program}), T)"));
    assert_eq!(blamed(&outcome.conflicts[0]), [("sub(A, T)", inner), ("sub(T, A)", &program)]);
    assert!(outcome.conflicts[0].constraints[0].rule.as_ref().unwrap().text().starts_with("type(Env, if("));
}

#[test]
fn a_plain_failure_names_the_deepest_premise() {
    let rules = format!("{SUBTYPING} delay(below(_, _)).");
    let goal = "type([], fun(x, base(int), if(int(0), if(int(0), var(x), int(1)), app(var(y), int(2)))), T)";
    for outcome in [solve(&rules, goal), ask(&rules, goal, |query| query.run()).unwrap()] {
        assert!(matches!(outcome.conflicts[0].cause, Cause::Failed));
        assert_eq!(blamed(&outcome.conflicts[0]), [("member(X-T, Env)", "var(y)")]);
    }
}

#[test]
fn a_failure_on_the_way_to_a_success_is_not_blamed() {
    let rules = "ok(n(X)) :- deep(X). ok(n(_)). deep(X) :- deeper(X). deeper(X) :- X < 0.
                 both(p(A, B)) :- ok(A), \\+ B = n(2).";
    assert_eq!(blamed(&solve(rules, "both(p(n(1), n(2)))").conflicts[0]), [("\\+ B = n(2)", "p(n(1), n(2))")]);
}

#[test]
fn a_clash_says_where_both_types_came_from() {
    let outcome = solve("same(X, X). delay(same(_, _)).", "same(A, f(int)), same(_, z), same(B, A), same(f(bool), B)");
    let Cause::Clash(origins) = &outcome.conflicts[0].cause else { panic!("{outcome:?}") };
    let mut found =
        origins.each_ref().map(|origin| (origin.term.view().unwrap().0, origin.constraint, origin.argument));
    found.sort_unstable();
    assert_eq!((found, outcome.conflicts[0].constraints.len()), ([("bool", 2, 0), ("int", 0, 1)], 3));
}

#[test]
fn independent_conflicts_are_all_found() {
    let rules = "le(X, X). le(lo, hi). use(X, Y) :- le(X, Y). delay(le(_, _)). delay(use(_, _)). soft(use(_, _)).";
    let outcome =
        ask(rules, "use(A, lo), le(hi, A), use(B, lo), le(hi, B), use(C, lo)", |query| query.all_conflicts().solve())
            .unwrap();
    assert_eq!(outcome.answer.unwrap().to_string(), "A = hi.\nB = hi.\nC = lo.\n");
    let dropped = outcome.conflicts.iter().map(|conflict| conflict.constraints[1].goal.view().unwrap().0);
    assert_eq!(dropped.collect::<Vec<_>>(), ["use", "use"]);
}

#[test]
fn a_derivation_follows_the_branch_that_holds() {
    let outcome = ask(OVERLOADING, "type(plus(lit(_), lit(str)), T)", |query| query.derivation().solve()).unwrap();
    let expected = "T = str.
% type(plus(lit(str), lit(str)), str)    (rules.pl:6:1)
%   type(lit(str), str)    (rules.pl:4:1)
%     same(str, str)    (delayed)
%   type(lit(str), str)    (rules.pl:4:1)
%     same(str, str)    (delayed)
%   same(str, str)    (delayed)
%   same(str, str)    (delayed)
%   same(str, str)    (delayed)
";
    assert_eq!(outcome.answer.unwrap().to_string(), expected);
}

#[test]
fn wrappers_give_positions_in_the_users_own_sources() {
    let rules = Rules::parse("rules.pl", SUBTYPING).unwrap();
    let sources = ["first", "1 + oops"].map(|text| Arc::new(Source::new("program.txt", text))).to_vec();
    let failing_part = |goal: &str| {
        let goal = rules.goal(goal).unwrap().with_sources(sources.clone());
        rules.query(&goal).solve().unwrap().conflicts[0].constraints[0].at.as_ref().map(|at| at.text().to_owned())
    };
    assert_eq!(
        failing_part("type([], '$in'(1, '$at'(0, 8, app('$at'(4, 8, var(oops)), int(1)))), _)").unwrap(),
        "oops"
    );
    assert_eq!(failing_part("type([], '$at'(0, 999, app(var(oops), int(1))), _)").unwrap(), "first");
    assert_eq!(failing_part("type([], '$in'(7, '$at'(0, 1, var(oops))), _)"), None);
}

#[test]
fn facts_keep_their_positions() {
    let mut rules =
        Rules::parse("rules.pl", &format!("{SUBTYPING} :- dynamic body/2. go(F) :- body(F, E), type([], E, _)."))
            .unwrap();
    let source = Arc::new(Source::new("facts.pl", "body(main, app(var(nobody), int(1)))"));
    rules.add_facts(&source, [parse_term(source.text()).unwrap().term]).unwrap();
    let outcome = rules.query(&rules.goal("go(main)").unwrap()).solve().unwrap();
    assert_eq!(outcome.conflicts[0].constraints[0].at.as_ref().unwrap().to_string(), "facts.pl:1:16");
}

#[test]
fn a_test_that_only_selects_a_clause_is_not_blamed() {
    let rules = "type(N, int) :- integer(N). type(neg(E), int) :- type(E, int).";
    assert_eq!(blamed(&solve(rules, "type(neg(oops(1)), _)").conflicts[0]), [("type(E, int)", "oops(1)")]);
}

#[test]
fn a_conflict_uses_the_names_of_the_goal() {
    let conflict = &solve("le(X, X). le(lo, hi). delay(le(_, _)).", "le(hi, Level), le(Level, lo)").conflicts[0];
    assert_eq!(conflict.to_string(), "these 2 constraints cannot all hold\n  le(hi, Level)\n  le(Level, lo)\n");
}

#[test]
fn blaming_moves_the_position_whether_or_not_its_goal_is_known() {
    for premise in ["blaming(E, le(hi, lo))", "G = le(hi, lo), blaming(E, G)"] {
        let rules = format!("le(X, X). delay(le(_, _)). ok(wrap(E)) :- {premise}.");
        assert_eq!(blamed(&solve(&rules, "ok(wrap(n(1)))").conflicts[0])[0].1, "n(1)");
    }
}

#[test]
fn a_regular_proof_refers_back_to_itself() {
    let rules = "imply(0, _). imply(1, 1). delay(imply(_, _)). partdelay(echo(_, _), [n, n]).
echo(0, 0).
echo(In, Out) :- imply(In, Out), echo(Out, In).";
    let outcome = ask(rules, "echo(1, A), echo(0, B)", |query| query.derivation().solve()).unwrap();
    let expected = "A = 1.
B = 0.
% echo(1, 1)    (rules.pl:3:1)
%   imply(1, 1)    (delayed)
%   echo(1, 1)    (as above)
% echo(0, 0)    (rules.pl:2:1)
";
    assert_eq!(outcome.answer.unwrap().to_string(), expected);
}

#[test]
fn a_misspelt_delay_draws_a_warning_and_stops_nothing() {
    let text = "imply(0, _). imply(1, 1). delay(imply(_, _)). delay(implies(_, _)). delay(_ < _).";
    let warnings = Rules::parse("rules.pl", text).unwrap().warnings();
    let [only] = &warnings[..] else { panic!("{warnings:?}") };
    assert_eq!(
        (only.source.slice(only.span), only.help.as_deref()),
        ("implies(_, _)", Some("did you mean `imply/2`?"))
    );
    assert!(solve(text, "imply(1, _)").answer.is_some());
}

#[test]
fn the_rule_for_a_constant_is_blamed_at_the_enclosing_part() {
    let rules = "le(X, X). delay(le(_, _)). effect(print, E) :- le(io, E). effect(twice(A), E) :- effect(A, E).";
    assert_eq!(blamed(&solve(rules, "effect(twice(print), none)").conflicts[0]), [("le(io, E)", "twice(print)")]);
}
