//! What control may do at a goal. Each flag is a "may": a cleared one is a proof.

use super::heap::Match;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Flow {
    pub succeeds: bool,
    /// It may end without an answer and without an exception.
    pub fails: bool,
    /// Backtracking may get past it, to an alternative.
    pub passes: bool,
    pub cuts: bool,
}

impl Flow {
    pub const UNKNOWN: Self = Self::simple(true, true);
    pub const TRUE: Self = Self::simple(true, false);
    pub const FAIL: Self = Self::simple(false, true);
    pub const RAISE: Self = Self::simple(false, false);
    pub const CUT: Self = Self { succeeds: true, fails: false, passes: false, cuts: true };

    pub const fn simple(succeeds: bool, fails: bool) -> Self {
        Self { succeeds, fails, passes: succeeds || fails, cuts: false }
    }

    /// As a goal whose cuts are local.
    pub fn scoped(self) -> Self {
        Self::simple(self.succeeds, self.fails)
    }

    pub fn negated(self) -> Self {
        Self::simple(self.fails, self.succeeds)
    }

    /// A conjunction, whose first part may succeed.
    pub fn and(self, next: Self) -> Self {
        Self {
            succeeds: next.succeeds,
            fails: self.fails || next.fails,
            passes: self.passes && (self.fails || next.passes),
            cuts: self.cuts || next.cuts,
        }
    }

    /// A disjunction, whose first part may be passed.
    pub fn or(self, next: Self) -> Self {
        Self {
            succeeds: self.succeeds || next.succeeds,
            fails: self.fails && (self.cuts || next.fails),
            passes: next.passes,
            cuts: self.cuts || next.cuts,
        }
    }

    /// One of the two is run.
    pub fn either(self, other: Self) -> Self {
        Self {
            succeeds: self.succeeds || other.succeeds,
            fails: self.fails || other.fails,
            passes: self.passes || other.passes,
            cuts: self.cuts || other.cuts,
        }
    }
}

impl From<Match> for Flow {
    fn from(matched: Match) -> Self {
        Self::simple(matched != Match::Never, matched != Match::Always)
    }
}
