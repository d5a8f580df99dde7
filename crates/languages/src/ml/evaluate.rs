//! A call-by-value evaluator with an explicit stack. It knows nothing of types, so it can get stuck.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use horntype_syntax::{Atom, Source, Term, deep};

use crate::{Fault, Limits, error};

/// What a waiting computation costs, with the environment that it keeps alive.
const FRAME_BYTES: usize = 128;

/// The result of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Integer(i64),
    Boolean(bool),
    Function,
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(out),
            Self::Boolean(value) => value.fmt(out),
            Self::Function => out.write_str("<fun>"),
        }
    }
}

#[derive(Clone)]
enum Live<'a> {
    Plain(Value),
    /// A `proc` or a `letrec`, and where it was met.
    Closure(&'a Term, Environment<'a>),
}

type Environment<'a> = Option<Rc<Binding<'a>>>;

struct Binding<'a> {
    name: Option<Atom>,
    value: Live<'a>,
    outer: Environment<'a>,
    /// Every binding holds a clone, which makes its count theirs.
    _census: Rc<()>,
}

impl Drop for Binding<'_> {
    fn drop(&mut self) {
        let parts = (self.outer.take(), std::mem::replace(&mut self.value, Live::Plain(Value::Function)));
        deep(|| drop(parts));
    }
}

/// An expression that waits for the value of a part.
enum Waiting<'a> {
    First(&'a Term, Environment<'a>),
    Second(&'a Term, Live<'a>),
}

enum State<'a> {
    Evaluating(&'a Term, Environment<'a>),
    Returning(Live<'a>),
}

struct Evaluator<'a> {
    stack: Vec<Waiting<'a>>,
    steps: u64,
    census: Rc<()>,
}

pub fn evaluate(source: &Arc<Source>, program: &Term, limits: Limits) -> Result<Value, Fault> {
    let (mut evaluator, mut state) =
        (Evaluator { stack: Vec::new(), steps: 0, census: Rc::new(()) }, State::Evaluating(program, None));
    loop {
        evaluator.steps += 1;
        if evaluator.steps > limits.steps {
            return Err(Fault::Limit(format!("the program was still running after {} steps", limits.steps)));
        }
        if (evaluator.stack.len() + Rc::strong_count(&evaluator.census)) * FRAME_BYTES > limits.bytes {
            return Err(Fault::Limit(format!(
                "the running program needs more than {} MB of memory",
                limits.bytes >> 20
            )));
        }
        let next = match state {
            State::Evaluating(term, environment) => evaluator.begin(term, environment).ok_or(term),
            State::Returning(value) => match (evaluator.stack.pop(), value) {
                (None, Live::Plain(value)) => return Ok(value),
                (None, Live::Closure(..)) => return Ok(Value::Function),
                (Some(Waiting::First(term, environment)), value) => {
                    evaluator.resume(term, environment, value).ok_or(term)
                }
                (Some(Waiting::Second(term, first)), value) => evaluator.finish(term, first, value).ok_or(term),
            },
        };
        state = next.map_err(|stuck| error("stuck", source, stuck.span, "the program gets stuck here"))?;
    }
}

impl<'a> Evaluator<'a> {
    fn bind(&self, name: &Term, value: Live<'a>, outer: Environment<'a>) -> Environment<'a> {
        Some(Rc::new(Binding { name: name.as_atom(), value, outer, _census: Rc::clone(&self.census) }))
    }

    fn begin(&mut self, term: &'a Term, environment: Environment<'a>) -> Option<State<'a>> {
        Some(match term.view()? {
            ("num", [number]) => State::Returning(Live::Plain(Value::Integer(number.as_integer()?))),
            ("var", [name]) => {
                let bindings = std::iter::successors(environment.as_deref(), |binding| binding.outer.as_deref());
                let (distance, binding) = bindings.enumerate().find(|(_, binding)| binding.name == name.as_atom())?;
                self.steps += distance as u64 / 8;
                State::Returning(binding.value.clone())
            }
            ("proc", _) => State::Returning(Live::Closure(term, environment)),
            ("letrec", [name, _, _, body]) => {
                State::Evaluating(body, self.bind(name, Live::Closure(term, environment.clone()), environment))
            }
            ("let", [_, first, _]) | (_, [first, ..]) => {
                self.stack.push(Waiting::First(term, environment.clone()));
                State::Evaluating(first, environment)
            }
            _ => return None,
        })
    }

    /// Goes on with the value of the first part.
    fn resume(&mut self, term: &'a Term, environment: Environment<'a>, value: Live<'a>) -> Option<State<'a>> {
        Some(match (term.view()?, value) {
            (("iszero", _), Live::Plain(Value::Integer(number))) => {
                State::Returning(Live::Plain(Value::Boolean(number == 0)))
            }
            (("if", [_, then, otherwise]), Live::Plain(Value::Boolean(test))) => {
                State::Evaluating(if test { then } else { otherwise }, environment)
            }
            (("let", [name, _, body]), value) => State::Evaluating(body, self.bind(name, value, environment)),
            (("add" | "sub" | "app", [_, second]), value) => {
                self.stack.push(Waiting::Second(term, value));
                State::Evaluating(second, environment)
            }
            _ => return None,
        })
    }

    fn finish(&self, term: &'a Term, first: Live<'a>, second: Live<'a>) -> Option<State<'a>> {
        Some(match (term.view()?.0, first, second) {
            (operator @ ("add" | "sub"), Live::Plain(Value::Integer(a)), Live::Plain(Value::Integer(b))) => {
                State::Returning(Live::Plain(Value::Integer(if operator == "add" {
                    a.wrapping_add(b)
                } else {
                    a.wrapping_sub(b)
                })))
            }
            ("app", Live::Closure(function, environment), argument) => match function.children() {
                [parameter, body] => State::Evaluating(body, self.bind(parameter, argument, environment)),
                [name, parameter, body, _] => {
                    let environment = self.bind(name, Live::Closure(function, environment.clone()), environment);
                    State::Evaluating(body, self.bind(parameter, argument, environment))
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}
