//! Numbers in all their forms.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};
use smallvec::SmallVec;

use super::{Kind, Lexer};
use crate::chars::{Class, class, decimal_digit};
use crate::error::Parsed;
use crate::{SyntaxError, TermKind};

/// The values of digits, the most significant first.
type Digits = SmallVec<[u8; 24]>;

impl Lexer<'_> {
    /// The lexer stands at the first digit; `start` is before it if there is a minus sign.
    pub(super) fn read_number(&mut self, start: usize) -> Parsed<Kind> {
        let negative = start < self.at;
        self.number = match (self.byte(0), self.byte(1)) {
            (b'0', b'\'') => {
                let code = i64::from(self.character_code(start)? as u32);
                TermKind::Integer(if negative { -code } else { code })
            }
            (b'0', letter @ (b'x' | b'o' | b'b')) => {
                self.at += 2;
                let (radix, name) = match letter {
                    b'x' => (16, "hexadecimal"),
                    b'o' => (8, "octal"),
                    _ => (2, "binary"),
                };
                let digits = self.digits(radix);
                if digits.is_empty() {
                    return Err(SyntaxError::at(self.since(start), format!("expected {name} digits after this")));
                }
                integer(&digits, radix, negative)
            }
            _ => self.decimal(start, negative)?,
        };
        Ok(Kind::Number)
    }

    fn character_code(&mut self, start: usize) -> Parsed<char> {
        self.at += 2;
        let character = match self.bump() {
            Some('\\') if self.flags.character_escapes => self.escape()?,
            Some('\'') if self.byte(0) == b'\'' => self.bump(),
            other => other,
        };
        character.ok_or_else(|| SyntaxError::at(self.since(start), "expected a character after `0'`"))
    }

    fn decimal(&mut self, start: usize, negative: bool) -> Parsed<TermKind> {
        let first = self.at;
        let digits = self.digits(10);
        let plain = self.at - first == digits.len();
        let digit_at = |ahead| self.byte(ahead).is_ascii_digit();
        match self.byte(0) {
            b'.' if plain && digit_at(1) => return self.float(start),
            b'e' | b'E' if plain && self.exponent_length() > 0 => return self.float(start),
            b'r' if self.rest()[1..].starts_with(|c: char| c.is_ascii_digit() || decimal_digit(c).is_some()) => {
                return self.rational(start, &digits, negative);
            }
            b'/' if self.flags.natural_rationals && digit_at(1) => return self.rational(start, &digits, negative),
            b'\'' => {
                if let TermKind::Integer(radix @ 2..=36) = integer(&digits, 10, false)
                    && char::from(self.byte(1)).is_digit(radix as u32)
                {
                    self.at += 1;
                    return Ok(integer(&self.digits(radix as u32), radix as u32, negative));
                }
            }
            _ => {}
        }
        Ok(integer(&digits, 10, negative))
    }

    /// Digits, which may be grouped as in `1_000_000` and `1 000 000`.
    fn digits(&mut self, radix: u32) -> Digits {
        let value = |c: char| if c.is_ascii() || radix != 10 { c.to_digit(radix) } else { decimal_digit(c) };
        let mut digits = Digits::new();
        loop {
            while let Some(digit) = self.peek().and_then(value) {
                digits.push(digit as u8);
                self.bump();
            }
            let end = self.at;
            match self.bump() {
                Some('_') => self.skip_while(|c| class(c) == Class::Layout),
                Some(' ') if radix <= 10 => {}
                _ => self.at = end,
            }
            if digits.is_empty() || self.peek().and_then(value).is_none() {
                self.at = end;
                return digits;
            }
        }
    }

    /// The length of the `e`, `e+` or `e-` that starts an exponent here, or 0.
    fn exponent_length(&self) -> usize {
        let length = if matches!(self.byte(1), b'+' | b'-') { 2 } else { 1 };
        if matches!(self.byte(0), b'e' | b'E') && self.byte(length).is_ascii_digit() { length } else { 0 }
    }

    fn float(&mut self, start: usize) -> Parsed<TermKind> {
        if self.byte(0) == b'.' {
            self.at += 1;
            self.skip_while(|c| c.is_ascii_digit());
        }
        let special = match self.rest().get(..3) {
            Some("Inf") if self.text.as_bytes()[start] == b'-' => Some(f64::NEG_INFINITY),
            Some("Inf") => Some(f64::INFINITY),
            Some("NaN") => Some(f64::NAN),
            _ => None,
        };
        if let Some(value) = special {
            self.at += 3;
            return Ok(TermKind::Float(value));
        }
        self.at += self.exponent_length();
        self.skip_while(|c| c.is_ascii_digit());
        match self.text[start..self.at].parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(TermKind::Float(value)),
            _ => Err(SyntaxError::at(self.since(start), "this number is too large for a float")),
        }
    }

    fn rational(&mut self, start: usize, numerator: &[u8], negative: bool) -> Parsed<TermKind> {
        self.at += 1;
        let (numerator, denominator) = (big(numerator, 10, negative), big(&self.digits(10), 10, false));
        if denominator.is_zero() {
            return Err(SyntaxError::at(self.since(start), "the denominator of this rational number is zero"));
        }
        let common = numerator.gcd(&denominator);
        let (numerator, denominator) = (numerator / &common, denominator / &common);
        Ok(if denominator.is_one() {
            narrow(numerator)
        } else {
            TermKind::Rational(Arc::new((numerator, denominator)))
        })
    }
}

fn integer(digits: &[u8], radix: u32, negative: bool) -> TermKind {
    let small = digits.iter().try_fold(0_i64, |sum, &digit| sum.checked_mul(radix.into())?.checked_add(digit.into()));
    match small {
        Some(value) => TermKind::Integer(if negative { -value } else { value }),
        None => narrow(big(digits, radix, negative)),
    }
}

/// Long numbers are split in halves, since converting digit by digit takes quadratic time.
fn big(digits: &[u8], radix: u32, negative: bool) -> BigInt {
    let magnitude = if digits.len() <= 2000 {
        BigUint::from_radix_be(digits, radix).unwrap_or_default().into()
    } else {
        let (high, low) = digits.split_at(digits.len() / 2);
        big(high, radix, false) * BigInt::from(radix).pow(low.len() as u32) + big(low, radix, false)
    };
    if negative { -magnitude } else { magnitude }
}

fn narrow(value: BigInt) -> TermKind {
    value.to_i64().map_or_else(|| TermKind::BigInteger(Arc::new(value)), TermKind::Integer)
}
