//! The values of literals.

use horntype_syntax::TermKind;

use super::Value;
use crate::parse::Node;
use crate::terms::term;
use crate::world::{Primitive, Type};

/// Any literal but a string. With `negated`, only numbers count: `-2147483648` has no positive half.
pub(super) fn literal(node: Node, negated: bool) -> Option<Value> {
    let text = || node.text().replace('_', "").to_ascii_lowercase();
    let (term, primitive) = match node.kind() {
        kind if kind.ends_with("integer_literal") => {
            let text = text();
            let (digits, radix) = match text.trim_end_matches('l').split_at_checked(2) {
                Some(("0x", digits)) => (digits, 16),
                Some(("0b", digits)) => (digits, 2),
                _ => (text.trim_end_matches('l'), if text.starts_with('0') { 8 } else { 10 }),
            };
            let bits = u64::from_str_radix(digits, radix).ok()? as i64;
            let bits = if negated { bits.wrapping_neg() } else { bits };
            let (value, ty) =
                if text.ends_with('l') { (bits, Primitive::Long) } else { (i64::from(bits as i32), Primitive::Int) };
            (term!(integer(value)), ty)
        }
        kind if kind.ends_with("floating_point_literal") => {
            let text = text();
            let digits = text.trim_end_matches(['f', 'd']);
            let value = digits.strip_prefix("0x").map_or_else(|| digits.parse().ok(), hexadecimal_float)?;
            let term = term!(real(TermKind::Float(
                Some(if negated { -value } else { value }).filter(|value| value.is_finite())?
            )));
            (term, if text.ends_with('f') { Primitive::Float } else { Primitive::Double })
        }
        _ if negated => return None,
        "character_literal" => (term!(integer(i64::from(character(node.text())?))), Primitive::Char),
        "true" | "false" => (term!(boolean(node.kind())), Primitive::Boolean),
        "null_literal" => return Some(Value { term: term!(null), ty: Type::Null }),
        _ => return None,
    };
    Some(Value { term, ty: Type::Primitive(primitive) })
}

fn hexadecimal_float(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let add = |sum: f64, digit: char| Some(sum * 16.0 + f64::from(digit.to_digit(16)?));
    let mantissa = whole.chars().chain(fraction.chars()).try_fold(0.0, add)?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(4 * fraction.len() as i32)?;
    // In two steps, as the least double is not the reciprocal of any double.
    Some(mantissa * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

fn character(literal: &str) -> Option<u32> {
    let inside = literal.strip_prefix('\'')?.strip_suffix('\'')?;
    let Some(escape) = inside.strip_prefix('\\') else { return inside.chars().next().map(u32::from) };
    match escape.chars().next()? {
        'u' => u32::from_str_radix(escape.trim_start_matches('u'), 16).ok(),
        '0'..='7' => u32::from_str_radix(escape, 8).ok(),
        'b' => Some(8),
        't' => Some(9),
        'n' => Some(10),
        'f' => Some(12),
        'r' => Some(13),
        's' => Some(32),
        itself => Some(itself.into()),
    }
}

/// What stands between the quotes, with escapes as written.
pub(super) fn string_contents(literal: &str) -> &str {
    let quotes = if literal.len() >= 6 && literal.starts_with("\"\"\"") { 3 } else { 1 };
    literal.get(quotes..literal.len().saturating_sub(quotes)).unwrap_or_default()
}
