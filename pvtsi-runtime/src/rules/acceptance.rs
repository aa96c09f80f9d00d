//! The sum of an integral's parts, and whether it is good enough to return.

use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Parts, Tolerance};

/// Speed: the rounding that is usual for m ≤ 1, in ε of the result or of the pole's own part. A quick
/// rule with more than that leaves the integral to a slower one.
const USUAL: f64 = 3e3;
/// Speed: each further order of the pole multiplies that by this.
const USUAL_PER_ORDER: f64 = 25.0;
/// Speed: no error above this share is usual, even in `f32`.
const WORST_USUAL: f64 = 1e-3;
/// Correctness: with no tolerance, an answer is refused unless it keeps two digits. The manual promises that.
const WORST_ERROR: f64 = 0.01;
/// Correctness: if a part was given up, the relative error has to be this share of √ε: more than half
/// the digits. The manual promises that a result with no tolerance has converged.
const WORST_ABANDONED: f64 = 0.05;

/// Speed: terms whose ∫|f| is this many times what is left of them have cancelled, as those of K₀ do far out.
const CANCELLED: f64 = 48.0;
/// Speed: they grow exponentially, and are tried again as far as this many factors of e.
const KEPT_FOLDS: f64 = 2.0;
/// Speed: their rounding may use this share of a tolerance.
const CANCELLED_SHARE: f64 = 1.0 / 32.0;

/// The terms of a local form have lost digits that a narrower panel would keep.
#[derive(Clone, Copy)]
pub struct Cancellation<R> {
    /// The share of the width to try next.
    pub share: R,
    /// The ∫|f| of the terms.
    pub mass: R,
}

/// What has been added up.
#[derive(Clone, Copy)]
pub struct Total<R> {
    value: Parts<R>,
    /// What rounding took from `value`.
    lost: Parts<R>,
    pub error: R,
    /// ∫|f| so far.
    pub mass: R,
}

impl<R: Real> Total<R> {
    #[inline(always)]
    pub fn new() -> Self {
        let zero = R::zero();
        Self { value: [zero; 2], lost: [zero; 2], error: zero, mass: zero }
    }

    #[inline(always)]
    pub fn add(&mut self, value: Parts<R>, error: R, mass: R) {
        for ((sum, lost), term) in self.value.iter_mut().zip(&mut self.lost).zip(value) {
            crate::stack::apart!(|| {
                let next = *sum + term;
                let taken = next - *sum;
                (*lost, *sum) = (*lost + ((*sum - (next - taken)) + (term - taken)), next);
            });
        }
        (self.error, self.mass) = (self.error + error, self.mass + mass);
    }

    /// Leaves out a part of the integral that is at most `bound`.
    #[inline(always)]
    pub fn skip(&mut self, bound: R) {
        self.error = self.error + bound;
    }

    /// The magnitude of what was added since `before`.
    #[inline(always)]
    pub fn change_since(&self, before: &Self) -> R {
        let [re, im] = self.value();
        let [re_before, im_before] = before.value();
        (re - re_before).abs() + (im - im_before).abs()
    }

    /// Takes what was added since `before` as the terms of one local form on one panel. If they have
    /// cancelled, their ∫|f| says nothing of the integrand's, and is cut down to their sum.
    #[inline(never)]
    pub fn settle_terms(
        &mut self,
        before: &Self,
        tolerance: Option<Tolerance<R>>,
    ) -> Option<Cancellation<R>> {
        let kept = self.change_since(before) + before.mass;
        let mass = self.mass - before.mass;
        (mass > kept.times(CANCELLED)).then_some(())?;
        self.mass = kept;
        let allowed =
            tolerance.map_or(R::zero(), |tolerance| tolerance.at(kept).times(CANCELLED_SHARE));
        let loss = (mass / kept).min(R::one() / R::epsilon());
        (self.error - before.error > allowed)
            .then(|| Cancellation { share: R::of(KEPT_FOLDS) / loss.ln(), mass })
    }

    #[inline(always)]
    pub fn value(&self) -> Parts<R> {
        [self.value[0] + self.lost[0], self.value[1] + self.lost[1]]
    }

    /// The result, with its last rounding.
    #[inline(always)]
    pub fn integral(&self, is_reversed: bool, evaluations: usize) -> Integral<R> {
        let ([re, im], sign) = (self.value(), R::of(if is_reversed { -1.0 } else { 1.0 }));
        let error = self.error + (re.abs() + im.abs()) * R::epsilon();
        Integral { value: [sign * re + R::zero(), sign * im + R::zero()], error, evaluations }
    }
}

/// The relative error that is usual for a pole of this order, where a rule may have `leeway` times that.
#[inline(always)]
pub fn usual<R: Real>(order: usize, leeway: f64) -> R {
    let error = (1..order)
        .fold(R::epsilon().times(USUAL * leeway), |error, _| error.times(USUAL_PER_ORDER));
    error.min(R::of(WORST_USUAL))
}

/// Fails unless a tolerance is valid.
#[inline(always)]
pub fn check<R: Real>(tolerance: Option<Tolerance<R>>) -> Result<(), Error> {
    let reason = "`rtol` and `atol` must not be negative or NaN";
    if tolerance.is_none_or(Tolerance::is_valid) {
        Ok(())
    } else {
        Err(Error::invalid_input(reason))
    }
}

/// Whether a result meets a tolerance that is valid.
#[inline(always)]
pub fn meets<R: Real>(integral: &Integral<R>, tolerance: Tolerance<R>) -> bool {
    tolerance.is_valid() && integral.error <= tolerance.at(integral.magnitude())
}

/// Whether a result keeps two digits of itself, or of the size that is `natural` to it.
#[inline(always)]
pub fn keeps_digits<R: Real>(integral: &Integral<R>, natural: R) -> bool {
    integral.error
        <= integral.magnitude().max(natural).times(WORST_ERROR) + R::tiny() / R::epsilon()
}

/// The last word on a result with its pole at `t`. Part of it may have been `abandoned` somewhere.
#[inline(never)]
pub fn verdict<R: Real>(
    integral: &Integral<R>,
    (t, tolerance): (R, Option<Tolerance<R>>),
    keeps_digits: bool,
    abandoned: Option<f64>,
) -> Result<Integral<R>, Error> {
    let (magnitude, at, best) = (integral.magnitude(), t.to_f64(), integral.rounded());
    if !(integral.value[0].is_finite() && integral.value[1].is_finite()) {
        return Err(Error::Overflow { at });
    }
    let has_converged = integral.error <= magnitude * R::epsilon().sqrt().times(WORST_ABANDONED);
    match (tolerance, abandoned) {
        (Some(tolerance), _) if meets(integral, tolerance) => Ok(*integral),
        (None, None) if keeps_digits && integral.error.is_finite() => Ok(*integral),
        (None, Some(_)) if has_converged => Ok(*integral),
        (_, Some(at)) => Err(Error::NotConverged { at, best }),
        (Some(tolerance), None) => {
            Err(Error::ToleranceNotMet { wanted: tolerance.at(magnitude).to_f64(), best })
        }
        (None, None) => Err(Error::PrecisionLost { at, best }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judged(error: f64, rtol: Option<f64>, abandoned: Option<f64>) -> Result<f64, Error> {
        let integral = Integral { value: [1.0, 0.0], error, evaluations: 0 };
        let tolerance = rtol.map(|relative| Tolerance { relative, absolute: 0.0 });
        verdict(&integral, (0.0, tolerance), keeps_digits(&integral, 0.0), abandoned)
            .map(|it| it.error)
    }

    #[test]
    fn a_result_keeps_two_digits_or_meets_its_tolerance() {
        assert!(judged(0.009, None, None).is_ok());
        assert!(matches!(judged(0.011, None, None), Err(Error::PrecisionLost { .. })));
        assert!(judged(0.3, Some(0.5), None).is_ok());
        assert!(matches!(judged(1e-9, Some(1e-10), None), Err(Error::ToleranceNotMet { .. })));
    }

    #[test]
    fn a_result_with_a_part_given_up_keeps_half_its_digits() {
        assert!(judged(1e-10, None, Some(7.0)).is_ok());
        assert!(matches!(judged(1e-8, None, Some(7.0)), Err(Error::NotConverged { at: 7.0, .. })));
    }

    #[test]
    fn terms_that_cancel_do_not_count_as_the_size_of_the_integrand() {
        let settled = |size: f64, rtol: Option<f64>| {
            let mut total = Total::new();
            total.add([size + 1.0, 0.0], 1e-16 * size, size);
            total.add([-size, 0.0], 1e-16 * size, size);
            let tolerance = rtol.map(|relative| Tolerance { relative, absolute: 0.0 });
            (total.settle_terms(&Total::new(), tolerance).is_some(), total.mass)
        };
        assert_eq!(settled(4.0, None), (false, 8.0));
        assert_eq!(settled(1e6, None), (true, 1.0));
        assert_eq!(settled(1e6, Some(1e-12)), (true, 1.0));
        assert_eq!(settled(1e6, Some(1e-3)), (false, 1.0));
    }

    #[test]
    fn the_total_keeps_what_rounding_takes() {
        let mut total = Total::new();
        for term in [1e20, 1.0, -1e20] {
            total.add([term, 0.0], 0.0, 0.0);
        }
        assert_eq!(total.integral(true, 0).value, [-1.0, 0.0]);
    }
}
