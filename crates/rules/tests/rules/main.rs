//! A test is a rule file, a goal and what it must give.

mod explanations;
mod goals;
mod machine;
mod property;
mod residual;
mod solvers;

use std::ops::ControlFlow;

use horntype_rules::{Error, Export, Outcome, Query, Rules};

const STEPS: u64 = 2_000_000;

fn ask<T>(rules: &str, goal: &str, how: impl FnOnce(Query) -> Result<T, Error>) -> Result<T, Error> {
    let rules = Rules::parse("rules.pl", rules)?;
    how(rules.query(&rules.goal(goal)?).max_steps(STEPS))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Every answer of direct execution, each on one line.
fn answers(rules: &str, goal: &str) -> Result<Vec<String>, Error> {
    let mut all = Vec::new();
    ask(rules, goal, |query| {
        query.run_all(|answer| {
            all.push(one_line(&answer.to_string()));
            ControlFlow::Continue(())
        })
    })?;
    Ok(all)
}

fn solve(rules: &str, goal: &str) -> Outcome {
    ask(rules, goal, |query| query.solve()).unwrap()
}

/// The least solution on one line, or "no".
fn solution(rules: &str, goal: &str) -> String {
    solve(rules, goal).answer.map_or("no".to_owned(), |answer| one_line(&answer.to_string()))
}

fn export(rules: &str, goal: &str, format: Export) -> String {
    ask(rules, goal, |query| query.export(format)).unwrap().unwrap()
}

/// Numbers with subtyping and functions. A test says what to delay.
const SUBTYPING: &str = "
below(B, B).
below(int, real).
sub(base(A), base(B)) :- below(A, B).
sub(fun(A, B), fun(C, D)) :- sub(C, A), sub(B, D).
type(_, int(_), base(int)).
type(_, real(_), base(real)).
type(Env, var(X), T) :- member(X-T, Env).
type(Env, fun(X, A, E), fun(A, B)) :- type([X-A|Env], E, B).
type(Env, app(F, E), B) :- type(Env, F, fun(A, B)), type(Env, E, T), sub(T, A).
type(Env, if(C, X, Y), T) :- type(Env, C, base(int)), type(Env, X, A), type(Env, Y, B), sub(A, T), sub(B, T).
";

/// `+` on two integers or on two strings, with rules that are not syntax-directed.
const OVERLOADING: &str = "
same(T, T).
delay(same(_, _)).
type(lit(T), U) :- same(T, U).
type(plus(A, B), T) :- type(A, TA), type(B, TB), same(TA, int), same(TB, int), same(T, int).
type(plus(A, B), T) :- type(A, TA), type(B, TB), same(TA, str), same(TB, str), same(T, str).
all([]).
all([E|Es]) :- type(E, _), all(Es).
";
