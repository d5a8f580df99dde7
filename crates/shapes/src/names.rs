//! A functor that stands once in a file, in the same place as one that differs by a letter or an argument.

use crate::census::Census;
use crate::fit::Fit;
use crate::sorts::{Form, Key, Sorts};
use crate::{Slip, SlipKind};

/// Whether one slip of the keyboard turns one word into the other. A digit tells names apart on purpose.
pub fn is_near(one: &str, other: &str) -> bool {
    let (short, long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let (short, long) = (short.as_bytes(), long.as_bytes());
    if long.len() - short.len() > 1 || !short.first().is_some_and(u8::is_ascii_lowercase) {
        return false;
    }
    let start = short.iter().zip(long).take_while(|(left, right)| left == right).count();
    match (&short[start..], &long[start..]) {
        (_, []) => false,
        (left, right) if left.first().is_some_and(u8::is_ascii_digit) || right[0].is_ascii_digit() => false,
        (left, right) if left.len() < right.len() => left == &right[1..],
        ([a, b, left @ ..], [c, d, right @ ..]) if (a, b) == (d, c) && left == right => long.len() > 3,
        (left, right) => left[1..] == right[1..] && long.len() > 4,
    }
}

pub(crate) fn find<'p>(solved: &Sorts, census: &Census<'p>, out: &mut Vec<Slip<'p>>) {
    for sort in solved.unions() {
        for rare in solved.forms(sort).filter(|form| !form.witness.repeated && form.witness.span.is_some()) {
            let Key::Name(name, _) = rare.key else { continue };
            if !name.as_str().starts_with(char::is_lowercase) {
                continue;
            }
            let Some(tally) = census.tally(rare.key).filter(|tally| tally.count == 1) else { continue };
            if !census.text(tally.term.span).trim_start_matches('\'').starts_with(name.as_str()) {
                continue;
            }
            out.extend(solved.forms(sort).find_map(|usual| {
                let kind = slip(solved, census, rare, usual, tally.term)?;
                Some(tally.home.slip(kind, usual.witness.span))
            }));
        }
    }
}

fn slip<'p>(
    solved: &Sorts,
    census: &Census<'p>,
    rare: &Form,
    usual: &Form,
    term: &'p horntype_syntax::Term,
) -> Option<SlipKind<'p>> {
    let (Key::Name(name, arity), Key::Name(meant, meant_arity)) = (rare.key, usual.key) else { return None };
    let uses = || census.tally(usual.key).map_or(0, |tally| tally.count);
    if name == meant {
        let is_slip = arity.abs_diff(meant_arity) == 1 && arity.min(meant_arity) > 0 && uses() >= 3;
        return is_slip.then_some(SlipKind::WrongArity { term, meant: meant_arity as usize });
    }
    let mut arguments = solved.children(rare).iter().zip(solved.children(usual));
    let is_slip = arity == meant_arity
        && is_near(name.as_str(), meant.as_str())
        && (arity > 1 || name.as_str().len().min(meant.as_str().len()) > 2 || uses() >= 8)
        && arguments.all(|(&one, &other)| solved.fit(one, other) != Fit::Clash)
        && census.mentions(name.as_str()) == 1
        && (uses() >= 2 || usual.witness.span.is_none() || census.mentions(meant.as_str()) >= 2);
    is_slip.then_some(SlipKind::Misspelt { term, meant })
}
