//! Whether an integral exists at a pole that is not declared in `hadamard`.
//!
//! The finite part drops every term dᵖ lnᵏ d with p ≤ −1, on each side of the pole. That is the
//! principal value or the finite part of order m only if each kind of term does one of these:
//!
//! | term | must |
//! | --- | --- |
//! | a whole power down to d⁻ᵐ | be the same Taylor coefficient of the numerator on both sides |
//! | any other above d⁻², if the pole is real | cancel between the two sides |
//! | any other | vanish on each side |

use crate::number::Real;
use crate::program::Parts;
use crate::program::error::Error;
use crate::range::halves;

/// Correctness: a sum that should vanish does not if it is this many times its own error. The error is
/// a bound, so any factor above one refuses nothing that exists. What is below it is lost in the rounding.
const SIGNIFICANT: f64 = 4.0;

/// The sum of all the terms of one kind.
#[derive(Clone, Copy)]
pub struct Kind<R> {
    /// p + 1.
    order: R,
    logs: u8,
    /// Whether it is the left side, if each has to vanish on its own. If not, the two are added.
    is_left: Option<bool>,
    value: Parts<R>,
    error: R,
}

impl<R: Real> Kind<R> {
    fn is_significant(&self) -> bool {
        self.value[0].abs() + self.value[1].abs() > self.error.times(SIGNIFICANT)
    }

    /// How many orders of a pole beyond the first it is, if it is one.
    fn whole(&self) -> Option<i32> {
        halves(self.order)
            .filter(|halves| halves % 2 == 0 && self.logs == 0)
            .map(|halves| -halves / 2)
    }
}

/// The terms that have been dropped at one pole, by kind.
pub struct Dropped<'k, R> {
    kinds: &'k mut [Option<Kind<R>>],
    /// The order m.
    order: usize,
    /// Whether the pole is the limit of one off the axis, which no symmetry helps.
    is_complex: bool,
    /// A kind that did not fit.
    surplus: Option<bool>,
}

impl<'k, R: Real> Dropped<'k, R> {
    /// How many kinds one term of a local form may leave, with a pole of order m: the whole powers
    /// and the halves between them.
    pub fn kinds_per_term(m: usize) -> usize {
        2 * m
    }

    pub fn new(kinds: &'k mut [Option<Kind<R>>], order: usize, is_complex: bool) -> Self {
        Self { kinds, order, is_complex, surplus: None }
    }

    /// Records a term in d^(`order` − 1) lnᵏ d on one side.
    #[inline(never)]
    pub fn record(&mut self, (order, logs): (R, u8), is_left: bool, value: Parts<R>, error: R) {
        let mut term = Kind { order, logs, is_left: None, value, error };
        match term.whole() {
            _ if self.is_excess(&term) => term.is_left = Some(is_left),
            Some(n) if is_left && n % 2 == 1 => term.value = [-value[0], -value[1]],
            Some(_) => {}
            None if order > -R::one() && !self.is_complex => {}
            None => term.is_left = Some(is_left),
        }
        let is_same = |kind: &&mut Kind<R>| {
            (kind.logs, kind.is_left) == (logs, term.is_left)
                && halves(kind.order - order) == Some(0)
        };
        if let Some(kind) = self.kinds.iter_mut().flatten().find(is_same) {
            kind.value = [kind.value[0] + term.value[0], kind.value[1] + term.value[1]];
            kind.error = kind.error + error;
        } else if term.is_left.is_some() && !term.is_significant() {
            // It has vanished already.
        } else if let Some(kind) = self.kinds.iter_mut().find(|kind| kind.is_none()) {
            *kind = Some(term);
        } else if term.is_significant() {
            self.surplus = self.surplus.max(Some(self.is_higher_pole(&term)));
        }
    }

    fn is_excess(&self, kind: &Kind<R>) -> bool {
        kind.order < R::of(0.5) - R::count(self.order)
    }

    fn is_higher_pole(&self, kind: &Kind<R>) -> bool {
        self.is_excess(kind) && kind.whole().is_some()
    }

    /// Why the integral does not exist with its pole `at` a point, if it does not.
    #[inline(never)]
    pub fn fault(&self, at: f64) -> Option<Error> {
        let left = self.kinds.iter().flatten().filter(|kind| kind.is_significant());
        let is_higher_pole =
            left.map(|kind| self.is_higher_pole(kind)).chain(self.surplus).max()?;
        Some(if is_higher_pole { Error::PoleOrder { at } } else { Error::KinkAtPole { at } })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fault of some terms, each with its order, its logarithms, and its value on the left and the right.
    fn fault(m: usize, terms: &[(f64, u8, [Parts<f64>; 2])]) -> Option<Error> {
        let mut kinds = [None; 8];
        let mut dropped = Dropped::new(&mut kinds, m, false);
        for &(order, logs, [left, right]) in terms {
            dropped.record((order, logs), true, left, 1e-15);
            dropped.record((order, logs), false, right, 1e-15);
        }
        dropped.fault(0.0)
    }

    const ODD: [Parts<f64>; 2] = [[-1.0, 0.0], [1.0, 0.0]];
    const EVEN: [Parts<f64>; 2] = [[1.0, 0.0], [1.0, 0.0]];

    #[test]
    fn a_smooth_numerator_and_an_odd_singularity_exist() {
        assert_eq!(
            fault(2, &[(0.0, 0, ODD), (-1.0, 0, EVEN), (-0.5, 0, ODD), (0.0, 1, ODD)]),
            None
        );
    }

    #[test]
    fn a_kink_and_a_higher_pole_are_told_apart() {
        assert!(matches!(fault(2, &[(0.0, 0, EVEN)]), Some(Error::KinkAtPole { .. })));
        assert!(matches!(fault(2, &[(-1.0, 1, EVEN)]), Some(Error::KinkAtPole { .. })));
        assert!(matches!(
            fault(1, &[(0.0, 0, EVEN), (-1.0, 0, EVEN)]),
            Some(Error::PoleOrder { .. })
        ));
    }

    #[test]
    fn no_coefficients_make_different_kinds_cancel() {
        for ratio in (-40..40).map(|k| f64::from(k) / 8.0) {
            assert!(fault(2, &[(0.0, 0, EVEN), (-0.5, 0, [[ratio, 0.0]; 2])]).is_some());
            assert!(fault(2, &[(0.0, 0, [[1.0, ratio]; 2])]).is_some());
        }
    }

    #[test]
    fn terms_of_one_kind_may_cancel() {
        assert_eq!(fault(2, &[(-1.0, 1, EVEN), (-1.0, 1, [[-1.0, 0.0]; 2])]), None);
    }
}
