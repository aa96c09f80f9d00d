//! Splits that close in on a trouble faster than halving does.

use crate::number::Real;

/// Speed: once this many splits in a row have found the trouble on one side, the next are graded towards it.
const GRADED_FROM: i8 = 2;
/// Speed: the share that they leave on that side.
pub const GRADED_SHARE: f64 = 0.25;

/// On which side the last splits have left the trouble.
#[derive(Default)]
pub struct Trend {
    /// How many in a row on the right, or if negative, on the left.
    streak: i8,
    /// How many spans were accepted since the last split, if there was one.
    accepted: Option<u8>,
}

impl Trend {
    #[inline(always)]
    pub fn accept(&mut self) {
        self.accepted = self.accepted.map(|count| count.saturating_add(1));
    }

    /// Where to split a span that asks for this `share`. A half only means that it does not know.
    #[inline(always)]
    pub fn split<R: Real>(&mut self, share: R, may_grade: bool) -> R {
        self.streak = match self.accepted.replace(0) {
            Some(0) => self.streak.min(0) - 1,
            Some(1) => self.streak.max(0) + 1,
            _ => 0,
        };
        if share != R::of(0.5) || !may_grade || self.streak.abs() < GRADED_FROM {
            return share;
        }
        R::of(if self.streak < 0 { GRADED_SHARE } else { 1.0 - GRADED_SHARE })
    }
}
