//! Arithmetic on unbounded integers and floats, as SWI-Prolog does it by default.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use smallvec::SmallVec;

use super::Table;
use crate::machine::Machine;
use crate::machine::cell::{Cell, Constant};
use crate::machine::faults::Step;

/// The size of the largest integer.
const MAX_BITS: u64 = 1 << 20;

pub const TABLE: Table = &[
    ("is", 2, |machine, [result, expression, ..]| {
        let value = match machine.evaluate(expression)? {
            Number::Small(value) => return machine.unify_integer(result, value),
            Number::Big(value) => Constant::Big(value.into()),
            Number::Float(value) => Constant::Float(value.to_bits()),
        };
        let value = machine.store.symbols.intern(value);
        Ok(machine.store.unify(result, value))
    }),
    ("=:=", 2, |machine, [a, b, ..]| Ok(machine.compare_values(a, b)?.is_some_and(Ordering::is_eq))),
    ("=\\=", 2, |machine, [a, b, ..]| Ok(machine.compare_values(a, b)?.is_none_or(Ordering::is_ne))),
    ("<", 2, |machine, [a, b, ..]| Ok(machine.compare_values(a, b)?.is_some_and(Ordering::is_lt))),
    (">", 2, |machine, [a, b, ..]| Ok(machine.compare_values(a, b)?.is_some_and(Ordering::is_gt))),
    ("=<", 2, |machine, [a, b, ..]| Ok(machine.compare_values(a, b)?.is_some_and(Ordering::is_le))),
    (">=", 2, |machine, [a, b, ..]| Ok(machine.compare_values(a, b)?.is_some_and(Ordering::is_ge))),
];

#[derive(Clone)]
pub enum Number {
    Small(i64),
    /// It does not fit [`Number::Small`].
    Big(BigInt),
    Float(f64),
}

enum Trouble {
    NoFunction,
    NotInteger,
    Evaluation(&'static str),
    TooLarge,
}

type Value = Result<Number, Trouble>;

impl Number {
    fn integer(value: BigInt) -> Value {
        if value.bits() > MAX_BITS {
            return Err(Trouble::TooLarge);
        }
        Ok(value.to_i64().map_or(Self::Big(value), Self::Small))
    }

    fn finite(value: f64) -> Value {
        match value {
            _ if value.is_nan() => Err(Trouble::Evaluation("undefined")),
            _ if value.is_infinite() => Err(Trouble::Evaluation("float_overflow")),
            _ => Ok(Self::Float(value)),
        }
    }

    fn float(&self) -> f64 {
        match self {
            Self::Small(value) => *value as f64,
            Self::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
            Self::Float(value) => *value,
        }
    }

    fn big(&self) -> Option<BigInt> {
        match self {
            Self::Small(value) => Some((*value).into()),
            Self::Big(value) => Some(value.clone()),
            Self::Float(_) => None,
        }
    }

    #[inline]
    fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => Some(a.cmp(b)),
            (Self::Float(_), _) | (_, Self::Float(_)) => self.float().partial_cmp(&other.float()),
            _ => Some(self.big().cmp(&other.big())),
        }
    }

    /// Of an integer and a float that are equal, the float comes first.
    pub fn standard_order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Float(a), Self::Float(b)) => a.total_cmp(b),
            _ => self.compare(other).unwrap_or(Ordering::Equal).then(self.big().is_some().cmp(&other.big().is_some())),
        }
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn as_number(&self, cell: Cell) -> Option<Number> {
        cell.as_small().map(Number::Small).or_else(|| match self.store.symbols.constant(cell)? {
            Constant::Integer(value) => Some(Number::Small(*value)),
            Constant::Big(value) => Some(Number::Big((**value).clone())),
            Constant::Float(bits) => Some(Number::Float(f64::from_bits(*bits))),
            Constant::String(_) => None,
        })
    }

    #[inline]
    fn compare_values(&mut self, a: Cell, b: Cell) -> Step<Option<Ordering>> {
        Ok(self.evaluate(a)?.compare(&self.evaluate(b)?))
    }

    #[inline]
    fn evaluate(&mut self, expression: Cell) -> Step<Number> {
        let quick = expression.as_small().or_else(|| {
            let &[a, b] = self.store.arguments(expression) else { return None };
            let name = self.store.symbols.name(self.store.key(expression)).as_str();
            small(name, self.store.deref(a).as_small()?, self.store.deref(b).as_small()?)
        });
        quick.map_or_else(|| self.evaluate_fully(expression), |value| Ok(Number::Small(value)))
    }

    fn evaluate_fully(&mut self, expression: Cell) -> Step<Number> {
        // Each term, and whether its arguments have been evaluated.
        let mut pending: SmallVec<[(Cell, bool); 8]> = smallvec::smallvec![(expression, false)];
        let mut values: SmallVec<[Number; 4]> = SmallVec::new();
        while let Some((term, is_ready)) = pending.pop() {
            self.tick()?;
            let term = self.store.deref(term);
            if let Some(number) = self.as_number(term) {
                values.push(number);
                continue;
            }
            if let Some(Constant::String(text)) = self.store.symbols.constant(term)
                && let [Some(only), None] = [0, 1].map(|at| text.chars().nth(at))
            {
                values.push(Number::Small(only as i64));
                continue;
            }
            // More terms under way than there are on the heap: the expression is cyclic.
            let Some((name, arity)) = self.store.indicator(term).filter(|_| pending.len() < self.store.heap.len())
            else {
                return Err(self.expected("evaluable", term));
            };
            if self.store.key(term) == Cell::CONS && self.store.argument(term, 1) == Cell::NIL {
                pending.push((self.store.argument(term, 0), false));
            } else if !is_ready && matches!(arity, 1 | 2) {
                pending.push((term, true));
                pending.extend(self.store.arguments(term).iter().rev().map(|&argument| (argument, false)));
            } else {
                let first = values.len() - if is_ready { arity } else { 0 };
                let result = match &values[first..] {
                    [] if arity == 0 => constant(name.as_str()),
                    [only] => unary(name.as_str(), only),
                    [a, b] => binary(name.as_str(), a, b),
                    _ => Err(Trouble::NoFunction),
                };
                let result = result.map_err(|trouble| match trouble {
                    Trouble::NoFunction => {
                        let indicator = self.indicator_term(self.store.key(term));
                        self.raise("type_error", "evaluable", Some(indicator))
                    }
                    Trouble::NotInteger => {
                        let float = values[first..]
                            .iter()
                            .find(|value| value.big().is_none())
                            .unwrap_or(&values[first])
                            .float();
                        let culprit = self.store.symbols.intern(Constant::Float(float.to_bits()));
                        self.raise("type_error", "integer", Some(culprit))
                    }
                    Trouble::Evaluation(kind) => self.raise("evaluation_error", kind, None),
                    Trouble::TooLarge => self.raise("resource_error", "integer_size", None),
                })?;
                if let Number::Big(value) = &result {
                    self.store.steps += value.bits() / 16;
                }
                values.truncate(first);
                values.push(result);
            }
        }
        Ok(values.swap_remove(0))
    }
}

fn constant(name: &str) -> Value {
    Ok(match name {
        "pi" => Number::Float(std::f64::consts::PI),
        "e" => Number::Float(std::f64::consts::E),
        "inf" | "infinite" => Number::Float(f64::INFINITY),
        "nan" => Number::Float(f64::NAN),
        "epsilon" => Number::Float(f64::EPSILON),
        "max_integer" => Number::Small(i64::MAX),
        "min_integer" => Number::Small(i64::MIN),
        _ => return Err(Trouble::NoFunction),
    })
}

fn unary(name: &str, value: &Number) -> Value {
    let x = value.float();
    let rounded =
        |round: fn(f64) -> f64| Number::integer(BigInt::from_f64(round(x)).ok_or(Trouble::Evaluation("undefined"))?);
    match (name, value.big()) {
        ("+", _) | ("integer" | "round" | "truncate" | "floor" | "ceiling", Some(_)) => Ok(value.clone()),
        ("-", Some(n)) => Number::integer(-n),
        ("abs", Some(n)) => Number::integer(n.abs()),
        ("sign", Some(n)) => Number::integer(n.signum()),
        ("\\", Some(n)) => Number::integer(!n),
        ("succ", Some(n)) => Number::integer(n + 1),
        ("msb", Some(n)) if n.is_positive() => Ok(Number::Small(n.bits() as i64 - 1)),
        ("\\" | "succ" | "msb", _) => Err(Trouble::NotInteger),
        ("-", None) => Ok(Number::Float(-x)),
        ("abs", None) => Ok(Number::Float(x.abs())),
        ("sign", None) => Ok(Number::Float(if x == 0.0 { x } else { x.signum() })),
        ("integer" | "round", None) => rounded(f64::round),
        ("truncate", None) => rounded(f64::trunc),
        ("floor", None) => rounded(f64::floor),
        ("ceiling", None) => rounded(f64::ceil),
        ("log" | "log2", _) if x <= 0.0 => Err(Trouble::Evaluation("undefined")),
        _ => Number::finite(match name {
            "float" => x,
            "float_integer_part" => x.trunc(),
            "float_fractional_part" => x.fract(),
            "sqrt" => x.sqrt(),
            "exp" => x.exp(),
            "log" => x.ln(),
            "log2" => x.log2(),
            "sin" => x.sin(),
            "cos" => x.cos(),
            "tan" => x.tan(),
            "asin" => x.asin(),
            "acos" => x.acos(),
            "atan" => x.atan(),
            _ => return Err(Trouble::NoFunction),
        }),
    }
}

/// The common cases that need no big integer.
#[inline]
fn small(name: &str, a: i64, b: i64) -> Option<i64> {
    match name {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "//" => a.checked_div(b),
        "mod" if b > 0 => Some(a.rem_euclid(b)),
        ">>" if (0..64).contains(&b) => Some(a >> b),
        "/\\" => Some(a & b),
        "\\/" => Some(a | b),
        _ => None,
    }
}

fn binary(name: &str, a: &Number, b: &Number) -> Value {
    if let (Number::Small(a), Number::Small(b)) = (a, b)
        && let Some(value) = small(name, *a, *b)
    {
        return Ok(Number::Small(value));
    }
    let (x, y) = (a.float(), b.float());
    let (m, n) = match (name, a.big().zip(b.big())) {
        ("min", _) => return Ok(if a.standard_order(b).is_le() { a } else { b }.clone()),
        ("max", _) => return Ok(if a.standard_order(b).is_lt() { b } else { a }.clone()),
        ("atan" | "atan2", _) => return Number::finite(x.atan2(y)),
        ("log", _) => return Number::finite(y.ln() / x.ln()),
        ("/" | "//" | "mod" | "rem" | "div", _) if y == 0.0 => return Err(Trouble::Evaluation("zero_divisor")),
        (_, Some(both)) => both,
        ("+", _) => return Number::finite(x + y),
        ("-", _) => return Number::finite(x - y),
        ("*", _) => return Number::finite(x * y),
        ("/", _) => return Number::finite(x / y),
        ("**" | "^", _) => return Number::finite(x.powf(y)),
        ("//" | "mod" | "rem" | "div" | "gcd" | ">>" | "<<" | "/\\" | "\\/" | "xor", _) => {
            return Err(Trouble::NotInteger);
        }
        _ => return Err(Trouble::NoFunction),
    };
    let count = n.abs().to_u64().unwrap_or(u64::MAX);
    Number::integer(match name {
        "+" => m + n,
        "-" => m - n,
        "*" => m * n,
        "/" if !(&m % &n).is_zero() => return Number::finite(x / y),
        "/" | "//" => m / n,
        "mod" => m.mod_floor(&n),
        "rem" => m % n,
        "div" => m.div_floor(&n),
        "gcd" => m.gcd(&n),
        "/\\" => m & n,
        "\\/" => m | n,
        "xor" => m ^ n,
        ">>" | "<<" if (name == ">>") != n.is_negative() => m >> count.min(MAX_BITS + 1),
        ">>" | "<<" => m << count.min(MAX_BITS + 1),
        "**" | "^" if m.bits() <= 1 && !(m.is_zero() && n.is_negative()) => {
            m.pow(if n.is_zero() { 0 } else { 2 - u32::from(n.is_odd()) })
        }
        "**" if n.is_negative() => return Number::finite(x.powf(y)),
        "^" if n.is_negative() => return Err(Trouble::Evaluation("undefined")),
        "**" | "^" if (m.bits() - 1).saturating_mul(count) > MAX_BITS => return Err(Trouble::TooLarge),
        "**" | "^" => m.pow(count as u32),
        _ => return Err(Trouble::NoFunction),
    })
}
