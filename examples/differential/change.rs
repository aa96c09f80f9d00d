//! What the difference between two outcomes of one integral means.

use crate::corpus::Truth;
use crate::outcome::{Answer, Outcome};

/// An integral is listed if it takes this many times as long.
const SLOWDOWN: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Moved,
    BecameWrong,
    BecameRefusal,
    Failed,
    Slower,
    Mended,
    BecameValue,
}

impl Change {
    pub const ALL: [Self; 7] = [
        Self::Mended,
        Self::BecameValue,
        Self::Moved,
        Self::BecameWrong,
        Self::BecameRefusal,
        Self::Failed,
        Self::Slower,
    ];

    pub fn description(self) -> &'static str {
        match self {
            Self::Moved => "values that moved by more than the two estimates",
            Self::BecameWrong => "other results that the true value now shows to be wrong",
            Self::BecameRefusal => "values that became refusals",
            Self::Failed => "integrals that panic, crash or do not end",
            Self::Slower => "integrals that became three times slower",
            Self::Mended => "wrong values that were mended",
            Self::BecameValue => "refusals that became values",
        }
    }

    pub fn is_regression(self) -> bool {
        !matches!(self, Self::Mended | Self::BecameValue)
    }

    /// The change in the answer, if any.
    pub fn of(old: &Answer, new: &Answer, truth: Truth) -> Option<Self> {
        let was_wrong = is_wrong(old, truth);
        let is_wrong = is_wrong(new, truth);
        match (old, new) {
            (_, Answer::Failure(_)) => Some(Self::Failed),
            _ if was_wrong && !is_wrong => Some(Self::Mended),
            (
                Answer::Value { value: before, error: old_error },
                Answer::Value { value: after, error: new_error },
            ) if !is_within((before - after).norm(), old_error + new_error) => Some(Self::Moved),
            _ if is_wrong && !was_wrong => Some(Self::BecameWrong),
            (Answer::Value { .. }, Answer::Refusal(_)) => Some(Self::BecameRefusal),
            (Answer::Refusal(_) | Answer::Failure(_), Answer::Value { .. }) => {
                Some(Self::BecameValue)
            }
            _ => None,
        }
    }
}

/// A NaN is within nothing.
fn is_within(distance: f64, bound: f64) -> bool {
    distance <= bound
}

/// Whether the truth contradicts an answer. A refusal is never wrong.
fn is_wrong(answer: &Answer, truth: Truth) -> bool {
    match (answer, truth) {
        (Answer::Value { .. }, Truth::NoIntegral) => true,
        // The true value was rounded too.
        (Answer::Value { value, error }, Truth::Value(exact)) => {
            !is_within((value - exact).norm(), error + exact.norm() * f64::EPSILON / 2.0)
        }
        _ => false,
    }
}

/// Whether the integral became slow enough to list. One that never ran has no time to compare.
pub fn is_slower(old: &Outcome, new: &Outcome) -> bool {
    old.seconds > 0.0 && new.seconds > SLOWDOWN * old.seconds
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(value: f64, error: f64) -> Answer {
        Answer::Value { value: value.into(), error }
    }

    #[test]
    fn the_truth_tells_a_mend_from_a_regression() {
        let one = Truth::Value(1.0.into());
        let right = value(1.0, 0.1);
        let wrong = value(2.0, 0.1);
        let refusal = Answer::Refusal(String::new());
        for (old, new, truth, change) in [
            (&right, &value(1.05, 0.1), one, None),
            (&refusal, &refusal, one, None),
            (&right, &wrong, one, Some(Change::Moved)),
            (&wrong, &right, one, Some(Change::Mended)),
            (&wrong, &right, Truth::Unknown, Some(Change::Moved)),
            (&wrong, &value(3.0, 0.1), one, Some(Change::Moved)),
            (&right, &value(f64::NAN, 0.1), Truth::Unknown, Some(Change::Moved)),
            (&right, &value(1.05, 0.01), one, Some(Change::BecameWrong)),
            (&right, &refusal, one, Some(Change::BecameRefusal)),
            (&right, &refusal, Truth::NoIntegral, Some(Change::Mended)),
            (&refusal, &right, one, Some(Change::BecameValue)),
            (&refusal, &wrong, one, Some(Change::BecameWrong)),
            (&refusal, &right, Truth::NoIntegral, Some(Change::BecameWrong)),
            (&wrong, &Answer::Failure(String::new()), one, Some(Change::Failed)),
        ] {
            assert_eq!(Change::of(old, new, truth), change);
        }
    }
}
