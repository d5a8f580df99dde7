//! `run`: the machine as a plain Prolog.

use std::cell::RefCell;

use horntype_rules::{ErrorKind, Rules};
use horntype_syntax::Source;

use crate::{answers, ask};

/// `compare/rules_machine.py` has SWI-Prolog face the same cases.
#[test]
fn goals_give_their_answers() {
    let text = include_str!("goals.pl");
    let failures = answers(text, "case(Goal, X, Expected), findall(X, Goal, Found), Found \\=@= Expected").unwrap();
    assert_eq!(failures, Vec::<String>::new());
    assert!(answers(text, "case(_, _, _)").unwrap().len() > 100);
}

#[test]
fn deep_recursion_and_deep_terms_need_no_native_stack() {
    let rules = "nest(0, z) :- !. nest(N, s(T)) :- M is N - 1, nest(M, T), true.
                 depth(z, 0). depth(s(T), N) :- depth(T, M), N is M + 1.";
    let goal = "nest(100000, _A), copy_term(_A, _B), _A = _B, _A == _B, findall(_A, true, [_C]), depth(_C, N)";
    assert_eq!(answers(rules, goal).unwrap(), ["N = 100000."]);
    assert_eq!(answers(rules, "nest(100000, T)").unwrap()[0].len(), "T = z.".len() + 300_000);
}

#[test]
fn facts_are_indexed_on_any_argument() {
    let facts: String = (0..5000).map(|n| format!("edge(n{n}, n{}).\n", n + 1)).collect();
    let rules = facts + "back(n0). back(B) :- edge(A, B), back(A).";
    let outcome = ask(&rules, "back(n5000)", |query| query.run()).unwrap();
    assert!(outcome.answer.is_some() && outcome.statistics.steps < 20_000, "{outcome:?}");
}

#[test]
fn the_occurs_check_is_optional() {
    let rules = "wrap(X, f(X)).";
    assert_eq!(answers(rules, "wrap(X, X)").unwrap(), ["X = f(...)."]);
    assert!(ask(rules, "wrap(X, X)", |query| query.occurs_check().run()).unwrap().answer.is_none());
    assert!(answers(":- set_prolog_flag(occurs_check, true).", "X = f(X)").unwrap().is_empty());
}

#[test]
fn limits_name_the_looping_predicate() {
    let rules = "start :- helper(_), spin(0).\nhelper(_).\nspin(N) :- helper(N), helper(N), spin(s(N)).";
    let error = answers(rules, "start").unwrap_err();
    assert_eq!(error.to_string(), "rules.pl:3:1: gave up after 2000000 steps, looping in `spin/1`");
    let error =
        ask("grow(X) :- grow(f(X)), true, grow(X).", "grow(a)", |query| query.max_memory(1 << 20).run()).unwrap_err();
    assert_eq!(error.message, "gave up after 1 MB of memory, looping in `grow/1`");
}

#[test]
fn every_runaway_ends_at_a_limit() {
    let rules = "double(A) :- atom_concat(A, A, B), double(B). :- dynamic seen/1.";
    for goal in [
        "repeat, fail",
        "length(_, _), fail",
        "length(_, 1000000000)",
        "findall(X, between(1, inf, X), _)",
        "L = [a|L], member(b, L)",
        "G = (true, G), G",
        "G = m:G, G",
        "double(a)",
        "repeat, assertz(seen(a)), fail",
        "catch((repeat, fail), _, true)",
    ] {
        let error = ask(rules, goal, |query| query.max_steps(200_000).run()).unwrap_err();
        assert_eq!(error.kind, ErrorKind::Limit, "{goal}");
    }
    for goal in ["X = X + 1, _ is X", "_ is 7 ** (7 ** 77)", "_ is 1 << (1 << 70)", "functor(_, f, 99999999999)"] {
        assert_eq!(answers(rules, goal).unwrap_err().kind, ErrorKind::Exception, "{goal}");
    }
}

#[test]
fn rules_reach_no_file_or_process() {
    for goal in ["open(x, write, _)", "shell(ls)", "consult(x)", "see(x)", "halt", "getenv(a, _)"] {
        assert_eq!(answers("", goal).unwrap_err().kind, ErrorKind::UnknownPredicate, "{goal}");
    }
    assert_eq!(answers(":- shell(ls).", "true").unwrap_err().kind, ErrorKind::Syntax);
}

#[test]
fn errors_point_at_the_goal() {
    let error = answers("lookup(a).\ngo :- true, lokup(a).", "go").unwrap_err();
    assert_eq!(error.to_string(), "rules.pl:2:13: there is no predicate `lokup/1`");
    assert_eq!(error.help.unwrap(), "did you mean `lookup/1`?");
    let error = answers("go(X) :- X < 1.", "go(_)").unwrap_err();
    assert_eq!(error.to_string(), "rules.pl:1:10: an argument of `(<)/2` is not bound enough");
    let error = answers("a :- .\nb.\nc :- 3.\npartdelay(b(_), [x]).", "b").unwrap_err();
    assert_eq!(error.further.len(), 2);
}

#[test]
fn output_goes_to_the_caller() {
    let text = RefCell::new(String::new());
    let (rules, write) = (Rules::parse("rules.pl", "").unwrap(), |part: &str| text.borrow_mut().push_str(part));
    let goal = rules.goal("write('a b'-\"c\"), nl, format(\"~q and ~a~n\", ['a b', c])").unwrap();
    rules.query(&goal).output(&write).run().unwrap();
    assert_eq!(*text.borrow(), "a b-c\n'a b' and c\n");
}

#[test]
fn includes_come_from_the_caller_and_cannot_loop() {
    let load = |inner: &'static str| {
        Rules::load(Source::new("a.pl", ":- include(b). go(X) :- X is 1 ~> 2."), &mut |_, name| {
            Ok(Source::new(name, inner))
        })
    };
    assert!(load(":- op(200, xfy, ~>).").is_ok());
    assert!(load(":- include(b).").unwrap_err().message.contains("includes itself"));
}

#[test]
fn too_much_text_nesting_or_answer_is_a_limit() {
    let nested = format!("{}a{}", "f(".repeat(100_001), ")".repeat(100_001));
    assert_eq!(answers("", &nested).unwrap_err().kind, ErrorKind::Limit);
    assert_eq!(answers(&" ".repeat(65 << 20), "true").unwrap_err().kind, ErrorKind::Limit);
    let error = ask("", "length(L, 20000)", |query| query.max_memory(1 << 20).run()).unwrap_err();
    assert!(error.message.ends_with("the answer is too large to write"), "{error}");
}
