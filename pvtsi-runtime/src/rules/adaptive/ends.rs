//! Where marching stops: at the end of the floats' range, or at a singularity in its way.

use super::Run;
use super::leg::{Leg, Span};
use crate::number::{Ball, Number, Real, Scalar};
use crate::program::error::Error;

/// ∫ f is divergent unless f · distance falls at least this fast per factor of e.
const LEAST_DECAY: f64 = 1e-4;

impl<R: Real> Run<'_, R> {
    /// |f| · `jacobian` at one distance.
    pub(super) fn size_at(&mut self, leg: &Leg<R>, distance: R, jacobian: R) -> Ball<R> {
        self.tally.evaluations += 1;
        let parts = leg.probe(self.problem, Ball::nearest(distance), jacobian);
        parts[..self.problem.spec.parts].iter().fold(Ball::exact(0.0), |sum, part| sum + part.abs())
    }

    /// Fails if some function's argument is outside its real domain at this distance.
    pub(super) fn check_real(&self, leg: &Leg<R>, distance: R) -> Result<(), Error> {
        if leg.outlook(self.problem, &Span::linear(distance, distance)).is_unreal {
            return Err(Error::NotReal { at: leg.x(distance).to_f64() });
        }
        Ok(())
    }

    fn not_finite(&self, leg: &Leg<R>, distance: R) -> Error {
        let at = leg.x(distance).to_f64();
        if self.problem.spec.opaque { Error::NotReal { at } } else { Error::Overflow { at } }
    }

    /// Adds what lies beyond `at` on an open leg that began at `from`, taking it for a power law.
    #[inline(never)]
    pub(super) fn extrapolate(
        &mut self,
        leg: &Leg<R>,
        from: R,
        at: R,
        is_outward: bool,
    ) -> Result<(), Error> {
        let travelled = (at.ln() - from.ln()).abs();
        let last = self.size_at(leg, at, at);
        let is_short = travelled < R::of(4.0);
        if self.has_faded(leg, [from, at], last, is_outward, is_short) {
            return Ok(());
        }
        if is_short && !is_outward || !last.value.is_finite() {
            return Err(self.not_finite(leg, at));
        }
        let stride = travelled.times(0.125).max(R::of(0.01));
        let back = (if is_outward { -stride } else { stride }).exp();
        let (before, earlier) = (
            self.size_at(leg, at * back, at * back),
            self.size_at(leg, at * back * back, at * back * back),
        );
        let [decay, older_decay] = [before.value / last.value, earlier.value / before.value]
            .map(|ratio| ratio.ln() / stride);
        if decay.is_nan() || decay < R::of(LEAST_DECAY) {
            return Err(self.divergence(leg, is_outward));
        }
        let rounding = last.error / last.value
            + if self.problem.spec.opaque {
                leg.resolution(self.problem, at) / at
            } else {
                R::zero()
            };
        let drift = (decay - older_decay).abs().times(4.0)
            * (R::one() + R::one() / (stride * decay))
            / decay;
        let parts = leg.probe(self.problem, Ball::nearest(at), at);
        let mut value = parts.map(|part| part.value / decay);
        value[1] = value[1] * R::count(self.problem.spec.parts - 1);
        // A phase that keeps turning, as in x^i, makes the power law wrong in sign or angle.
        let turning = (0..self.problem.spec.parts).fold(R::zero(), |sum, part| {
            let earlier = leg.probe(self.problem, Ball::nearest(at * back), at * back)[part];
            sum + (earlier.value / before.value - parts[part].value / last.value).abs()
        });
        let doubt =
            drift + turning.times(4.0) + rounding * (R::of(2.0) + R::of(4.0) / (stride * decay));
        let error = last.value / decay * doubt;
        self.tally.add(value, error);
        if error > self.tally.mass * R::epsilon().sqrt().times(16.0) {
            self.abandon(leg, at, R::zero());
        }
        Ok(())
    }

    fn divergence(&self, leg: &Leg<R>, is_outward: bool) -> Error {
        let post = leg.x(R::zero());
        if is_outward {
            Error::Divergent { at: (leg.direction * R::infinity()).to_f64() }
        } else if self.problem.limits.iter().any(|limit| limit.value == post) {
            Error::Divergent { at: post.to_f64() }
        } else {
            Error::UndeclaredPole { at: post.to_f64() }
        }
    }

    /// Steps over a point just ahead that panels of width `finest` cannot pass, if it is harmless.
    ///
    /// A jump or a logarithm is. How fast the integrand grows towards it tells them from a pole.
    #[inline(never)]
    pub(super) fn cross(&mut self, leg: &Leg<R>, at: R, limit: R, finest: R) -> Result<R, Error> {
        let ahead = if limit > at { finest } else { -finest };
        let ratio = (R::one() / R::epsilon()).sqrt().sqrt().sqrt().min(R::of(90.0));
        let [here, near, far] = [R::zero(), ratio, ratio * ratio].map(|steps| {
            let distance = at - ahead * steps;
            self.size_at(leg, if distance > R::zero() { distance } else { at }, R::one()).value
        });
        let width = finest.times(2.0).min((limit - at).abs());
        let to = if width < finest.times(2.0) { limit } else { at + ahead.times(2.0) };
        let there = self.size_at(leg, to, R::one()).value;
        let exponent = (near / far).ln() / ratio.ln();
        let place = leg.x(at + ahead.times(0.5)).to_f64();
        if exponent > R::of(0.92) && at <= leg.grain(at).times(1e3) {
            return Err(self.divergence(leg, false));
        }
        if exponent > R::of(0.92) {
            return Err(Error::UndeclaredPole { at: place });
        }
        if exponent > R::of(0.15) {
            return Err(Error::UndeclaredBreak { at: place });
        }
        if !(here + there).is_finite() {
            return Err(self.not_finite(leg, to));
        }
        // The point may be one-sided, and show only from beyond.
        let beyond = self.size_at(leg, (to + ahead * ratio).abs(), R::one()).value;
        if there > (here + beyond).times(2.0) {
            return Err(Error::UndeclaredBreak { at: place });
        }
        // A peak may also be narrower than the floats are dense.
        let hidden = leg.outlook(self.problem, &Span::linear(at, to)).hidden;
        let hidden = if hidden.is_finite() { hidden } else { R::zero() };
        self.tally.error = self.tally.error + (here + there) * width + hidden;
        Ok(to)
    }
}
