//! Times four ways to run the lambda-sub rules on the goal file given, for `bench/rules.py`. Prints seconds as JSON.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use horntype_languages::lambda_sub::{self, Inference};
use horntype_rules::Rules;
use horntype_syntax::{Atom, Span, Term, deep, parse_term};
use rustc_hash::FxHashMap;

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Direct execution backtracks exponentially, so it gets only so many steps.
const DIRECT_STEPS: u64 = 10_000_000;

/// Partial evaluation without staging: an interpreter that looks each goal up.
const INTERPRETER: &str = "
residual(Goal) :- residual(Goal, _, []).
residual(true, Rest, Rest) :- !.
residual((A, B), All, Rest) :- !, residual(A, All, Middle), residual(B, Middle, Rest).
residual(blaming(_, Goal), All, Rest) :- !, residual(Goal, All, Rest).
residual(Goal, [Goal|Rest], Rest) :- delay(Goal), !.
residual(Goal, Rest, Rest) :- native(Goal), !, call(Goal).
residual(Goal, All, Rest) :- clause(Goal, Body), residual(Body, All, Rest).
native(empty_assoc(_)). native(get_assoc(_, _, _)). native(put_assoc(_, _, _, _)).
";

#[derive(Clone, Copy)]
enum Base {
    Int,
    Real,
    Unknown(#[expect(dead_code, reason = "a solver would read it")] u32),
}

#[derive(Clone)]
enum Type {
    Base(Base),
    Function(Box<[Type; 2]>),
}

/// The constraint generator that one would write by hand. It too keeps the position of each constraint.
#[derive(Default)]
struct Generator {
    scope: FxHashMap<Atom, Type>,
    unknowns: u32,
    constraints: Vec<(Base, Base, Span)>,
}

impl Generator {
    fn unknown(&mut self) -> Type {
        self.unknowns += 1;
        Type::Base(Base::Unknown(self.unknowns))
    }

    fn annotation(&mut self, term: &Term) -> Option<Type> {
        Some(match term.view()? {
            ("func", [from, to]) => Type::Function(Box::new([self.annotation(from)?, self.annotation(to)?])),
            (_, parts) => match parts.first()?.view() {
                Some(("int", [])) => Type::Base(Base::Int),
                Some(_) => Type::Base(Base::Real),
                None => self.unknown(),
            },
        })
    }

    fn subtype(&mut self, lower: &Type, upper: &Type, span: Span) -> Option<()> {
        match (lower, upper) {
            (Type::Base(lower), Type::Base(upper)) => self.constraints.push((*lower, *upper, span)),
            (Type::Function(lower), Type::Function(upper)) => {
                self.subtype(&upper[0], &lower[0], span)?;
                self.subtype(&lower[1], &upper[1], span)?;
            }
            _ => return None,
        }
        Some(())
    }

    /// A new type of the same shape.
    fn like(&mut self, model: &Type) -> Type {
        match model {
            Type::Base(_) => self.unknown(),
            Type::Function(parts) => Type::Function(Box::new([self.like(&parts[0]), self.like(&parts[1])])),
        }
    }

    fn check(&mut self, term: &Term, expected: &Type) -> Option<()> {
        let found = self.infer(term)?;
        self.subtype(&found, expected, term.span)
    }

    fn widened(&mut self, term: &Term) -> Option<Type> {
        let found = self.infer(term)?;
        let wider = self.like(&found);
        self.subtype(&found, &wider, term.span).map(|()| wider)
    }

    fn infer(&mut self, term: &Term) -> Option<Type> {
        deep(|| match term.view()? {
            ("int", _) => Some(Type::Base(Base::Int)),
            ("real", _) => Some(Type::Base(Base::Real)),
            ("var", [name]) => self.scope.get(&name.as_atom()?).cloned(),
            ("lambda", [name, annotation, body]) => {
                let (name, parameter) = (name.as_atom()?, self.annotation(annotation)?);
                let shadowed = self.scope.insert(name, parameter);
                let result = self.infer(body)?;
                let parameter = match shadowed {
                    Some(shadowed) => self.scope.insert(name, shadowed),
                    None => self.scope.remove(&name),
                };
                Some(Type::Function(Box::new([parameter?, result])))
            }
            ("apply", [function, argument]) => {
                let Type::Function(parts) = self.widened(function)? else { return None };
                let [parameter, result] = *parts;
                self.check(argument, &parameter).map(|()| result)
            }
            ("if", [test, then, otherwise]) => {
                self.check(test, &Type::Base(Base::Int))?;
                let result = self.widened(then)?;
                self.check(otherwise, &result).map(|()| result)
            }
            ("op", [_, left, right]) => {
                let result = self.unknown();
                self.check(left, &result)?;
                self.check(right, &result).map(|()| result)
            }
            _ => None,
        })
    }
}

/// The result of `job`, and its least time in so many runs.
fn timed<T>(runs: usize, job: impl Fn() -> T) -> (T, f64) {
    let once = || {
        let start = Instant::now();
        (black_box(job()), start.elapsed().as_secs_f64())
    };
    (1..runs).fold(once(), |best, _| Some(once()).filter(|next| next.1 < best.1).unwrap_or(best))
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(std::env::args().nth(1).ok_or("name a goal file")?)?;
    let rules = Rules::parse("rules.pl", &(lambda_sub::rules(Inference::Base) + INTERPRETER))?;
    let (goal, reading) = timed(3, || rules.goal(&text));
    let (term, goal) = (parse_term(&text)?.term, goal?);
    let interpreted_goal = rules.goal(&format!("residual({text})"))?;

    let (expected, by_hand) = timed(5, || {
        let mut generator = Generator::default();
        generator.infer(&term.children()[0]).map(|_| black_box(generator.constraints).len())
    });
    let (found, staged) = timed(5, || rules.query(&goal).count());
    assert_eq!(Some(found?.constraints), expected);
    let (outcome, solving) = timed(3, || rules.query(&goal).solve());
    assert!(outcome?.answer.is_some());
    let (outcome, interpreted) = timed(1, || rules.query(&interpreted_goal).run());
    assert!(outcome?.answer.is_some());
    let (outcome, direct) = timed(1, || rules.query(&goal).max_steps(DIRECT_STEPS).run());

    let times = serde_json::json!({
        "reading": reading, "by_hand": by_hand, "staged": staged, "solving": solving, "interpreted": interpreted,
        "direct": outcome.is_ok().then_some(direct),
    });
    println!("{times}");
    Ok(())
}
