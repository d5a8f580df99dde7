//! A functor that stands once in a file, in the same place as one that differs by a letter or an argument.

use horntype_program::Program;
use horntype_syntax::{Atom, Span, Term};

use crate::census::{Census, Tally};
use crate::fit::Fit;
use crate::sorts::{Form, Key, Sorts};
use crate::{Slip, SlipKind};

/// Whether one slip of the keyboard turns one word into the other. A digit tells names apart on purpose.
pub fn is_near(one: &str, other: &str) -> bool {
    let (short, long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let (short, long) = (short.as_bytes(), long.as_bytes());
    if long.len() - short.len() > 1
        || short.first() != long.first()
        || !short.first().is_some_and(u8::is_ascii_lowercase)
    {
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

/// Among more names than this, two that are alike are no surprise.
const MOST_NAMES: usize = 10;

pub(crate) fn find<'p>(program: &Program, solved: &Sorts, census: &Census<'p>, out: &mut Vec<Slip<'p>>) {
    for sort in solved.unions() {
        for rare in solved.forms(sort).filter(|form| !form.witness.repeated && form.witness.span.is_some()) {
            let Key::Name(name, _) = rare.key else { continue };
            let is_word = name.as_str().starts_with(char::is_lowercase);
            let Some(tally) = census.tally(rare.key).filter(|tally| is_word && tally.count == 1) else { continue };
            if !census.text(tally.term.span).trim_start_matches('\'').starts_with(name.as_str()) {
                continue;
            }
            let suspect = Suspect {
                program,
                solved,
                census,
                rare,
                tally,
                names: solved.forms(sort).filter(|form| matches!(form.key, Key::Name(..))).count(),
            };
            out.extend(
                solved.forms(sort).find_map(|usual| Some(tally.home.slip(suspect.slip(usual)?, usual.witness.span))),
            );
        }
    }
}

/// A compound that stands once, and is one letter from one that the file uses throughout, wherever that is.
pub(crate) fn find_in_file<'p>(census: &Census<'p>, out: &mut Vec<Slip<'p>>) {
    let usual = census.compounds(|arity, count| count >= if arity > 1 { 4 } else { 6 });
    for (name, arity, tally) in census.compounds(|_, count| count == 1) {
        let is_meant = |&&(meant, meant_arity, _): &&(Atom, u32, _)| {
            meant_arity == arity && is_near(name.as_str(), meant.as_str())
        };
        if let Some(&(meant, _, model)) = usual.iter().find(is_meant)
            && census.text(tally.term.span).starts_with(name.as_str())
            && census.mentions(name.as_str()) == 1
            && tally.home.clause.head.iter().all(|arg| !arg.span.contains(tally.term.span) || arity > 2)
        {
            out.push(tally.home.slip(SlipKind::Misspelt { term: tally.term, meant }, Some(model.term.span)));
        }
    }
}

/// A functor that stands once in the file.
struct Suspect<'p, 'a> {
    program: &'a Program,
    solved: &'a Sorts,
    census: &'a Census<'p>,
    rare: &'a Form,
    tally: &'a Tally<'p>,
    /// How many atoms and functors its sort has.
    names: usize,
}

fn count<'t>(terms: impl IntoIterator<Item = &'t Term>, key: Key) -> usize {
    let functors = terms.into_iter().flat_map(Term::subterms).filter_map(Term::as_callable);
    functors.filter(|(name, args)| Key::Name(*name, args.len() as u32) == key).count()
}

impl<'p> Suspect<'p, '_> {
    fn slip(&self, usual: &Form) -> Option<SlipKind<'p>> {
        let (Key::Name(name, arity), Key::Name(meant, meant_arity)) = (self.rare.key, usual.key) else { return None };
        let (term, uses) = (self.tally.term, || self.census.tally(usual.key).map_or(0, |tally| tally.count));
        if name == meant {
            let is_record = arity.abs_diff(meant_arity) == 1 && arity.min(meant_arity) > 0 && self.names <= 3;
            let is_slip = is_record && uses() >= if meant_arity > 2 { 3 } else { 5 } && !self.is_set_beside(usual.key);
            return is_slip.then_some(SlipKind::WrongArity { term, meant: meant_arity as usize });
        }
        let (name, meant_text) = (name.as_str(), meant.as_str());
        let mut arguments = self.solved.children(self.rare).iter().zip(self.solved.children(usual));
        let is_slip = arity == meant_arity
            && is_near(name, meant_text)
            && (arity > 1 || name.len().min(meant_text.len()) > 2 || uses() >= 8)
            && (self.names <= MOST_NAMES || arity > 1 && uses() >= 3 || self.is_among_patterns(usual))
            && arguments.all(|(&one, &other)| self.solved.fit(one, other) != Fit::Clash)
            && self.census.mentions(name) == 1
            && self.is_better_attested(usual, meant_text, uses())
            && (arity > 1 || !self.is_set_beside(usual.key));
        is_slip.then_some(SlipKind::Misspelt { term, meant })
    }

    /// Of two long names that each stand once, the later is taken for the slip.
    fn is_better_attested(&self, usual: &Form, meant: &str, uses: u32) -> bool {
        let is_earlier = |span: Span| meant.len() > 5 && span < self.tally.term.span;
        uses > 1 || usual.witness.span.is_none_or(is_earlier) || self.census.mentions(meant) > 1
    }

    /// Whether the suspect stands in a head, and the other name, which the code builds, has no clause of its own there.
    fn is_among_patterns(&self, usual: &Form) -> bool {
        let home = self.tally.home;
        let heads = self.program[home.predicate].clauses.iter().flat_map(|clause| &clause.head);
        home.clause.head.iter().any(|arg| arg.span == self.tally.term.span)
            && usual.witness.repeated
            && count(heads, usual.key) == 0
    }

    /// Whether the author wrote the other functor next to the suspect, and so knew of both: as another row of a table,
    /// as another item of a list, or to convert one into the other.
    fn is_set_beside(&self, usual: Key) -> bool {
        let (clause, span) = (self.tally.home.clause, self.tally.term.span);
        let mut nearby = count(&clause.head, usual);
        clause.body.walk(&mut |goal| goal.own_terms(&mut |term| nearby += count([term], usual)));
        let is_converted = self.rare.key.arity() != usual.arity() && nearby == 1 && count(&clause.head, usual) == 0;
        let siblings = &self.program[self.tally.home.predicate].clauses;
        let in_column = |at: usize| count(siblings.iter().map(|sibling| &sibling.head[at]), usual);
        match clause.head.iter().position(|arg| arg.span.contains(span)) {
            Some(at) => {
                is_converted || in_column(at) == 1 || nearby == 1 && in_column(at) == 0 && self.rare.key.arity() > 0
            }
            None => nearby == 1 && self.is_listed_with(usual),
        }
    }

    fn is_listed_with(&self, usual: Key) -> bool {
        let mut is_listed = false;
        self.tally.home.clause.body.walk(&mut |goal| {
            let mut alternatives = 0;
            goal.own_terms(&mut |term| alternatives += count([term], usual));
            is_listed |= alternatives > 0 && goal.span.contains(self.tally.term.span);
        });
        is_listed
    }
}
