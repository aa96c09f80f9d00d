//! Sampling one panel, and deciding whether to believe it.

use super::leg::{Leg, Span};
use super::{Run, chebyshev};
use crate::number::Real;
use crate::program::Parts;
use crate::program::error::Error;

/// How many of the last coefficients measure convergence.
const TAIL: usize = 6;
/// A sample with more relative error than this says nothing.
pub const DROWNED: f64 = 1e-3;

/// The Chebyshev series of the integrand times the Jacobian, over one span.
pub struct Panel<'a, R> {
    /// The second is empty for a real integrand.
    pub series: Parts<&'a mut [R]>,
    /// ∫|f|.
    pub mass: R,
    /// The integral of the rounding errors.
    pub rounding: R,
    /// A bound on the root mean square of the samples' rounding errors.
    pub noise: R,
    /// The sum of the last coefficients.
    pub tail: R,
    /// The first node whose value is not finite.
    pub broken: Option<usize>,
    /// The node from which on rounding drowns the values and does not abate.
    pub drowned: Option<usize>,
    /// Whether `noise` was found by experiment.
    pub is_noisy: bool,
}

impl<'a, R: Real> Panel<'a, R> {
    pub fn new(series: Parts<&'a mut [R]>) -> Self {
        let zero = R::zero();
        Self {
            series,
            mass: zero,
            rounding: zero,
            noise: zero,
            tail: zero,
            broken: None,
            drowned: None,
            is_noisy: false,
        }
    }

    pub fn len(&self) -> usize {
        self.series[0].len()
    }

    /// The sum of [`TAIL`] coefficients that end at this fraction of the series.
    pub fn level(&self, fraction: f64) -> R {
        let end = (self.len() as f64 * fraction) as usize;
        let window = self
            .series
            .iter()
            .filter_map(|series| series.get(end.saturating_sub(TAIL)..end))
            .flatten();
        window.fold(R::zero(), |sum, coefficient| sum + coefficient.abs())
    }
}

impl<R: Real> Run<'_, R> {
    /// Fills the panel from the samples over `span`.
    pub(super) fn sample(&mut self, leg: &Leg<R>, span: &Span<R>) -> Result<(), Error> {
        let (problem, cosines, n) = (self.problem, &*self.cosines, self.panel.len());
        let (mut errors, mut worst, mut last_clear) = (R::zero(), R::zero(), R::zero());
        (
            self.panel.mass,
            self.panel.rounding,
            self.panel.broken,
            self.panel.drowned,
            self.panel.is_noisy,
        ) = (R::zero(), R::zero(), None, None, false);
        problem.sampler.with_anchor(leg.anchor, problem.t, &mut |local| {
            for j in 0..n {
                let (distance, jacobian) = span.at(chebyshev::node(cosines, j));
                let parts = leg.weighted(problem, local, distance, jacobian);
                let (mut size, mut error) = (R::zero(), R::zero());
                for (series, part) in self.panel.series.iter_mut().zip(&parts[..problem.spec.parts])
                {
                    series[j] = part.value;
                    (size, error) = (size + part.value.abs(), error + part.error);
                }
                if !(size + error).is_finite() {
                    self.panel.broken = Some(j);
                    return;
                }
                if error <= size.times(DROWNED) || error + error < last_clear {
                    (self.panel.drowned, last_clear) = (None, error);
                } else {
                    self.panel.drowned.get_or_insert(j);
                }
                let sine = cosines[(2 * j + 1).abs_diff(n)];
                (self.panel.mass, self.panel.rounding) =
                    (self.panel.mass + sine * size, self.panel.rounding + sine * error);
                (errors, worst) = (errors + error, worst.max(error));
            }
        });
        self.tally.evaluations +=
            self.panel.broken.map_or(n, |j| j + 1) * (1 + usize::from(leg.is_folded));
        if let Some(j) = self.panel.broken {
            return self.check_real(leg, span.at(chebyshev::node(cosines, j)).0.value);
        }
        for series in &mut self.panel.series[..problem.spec.parts] {
            chebyshev::fit(cosines, series);
        }
        let weight = R::of(core::f64::consts::PI / n as f64);
        (self.panel.mass, self.panel.rounding) =
            (self.panel.mass * weight, self.panel.rounding * weight);
        self.panel.noise = (errors / R::count(n)).sqrt() * worst.sqrt();
        self.panel.tail = self.panel.level(1.0);
        Ok(())
    }

    /// Whether the series is the integrand, up to rounding and an error of `allowed`.
    ///
    /// `hidden` bounds the integral of what might lie between the nodes.
    pub(super) fn is_resolved(
        &mut self,
        leg: &Leg<R>,
        span: &Span<R>,
        hidden: R,
        allowed: R,
    ) -> bool {
        if self.panel.broken.is_some() {
            return false;
        }
        let is_opaque = self.problem.spec.opaque;
        if self.panel.tail > self.panel.noise + allowed && !(is_opaque && self.is_noise(leg, span))
        {
            return false;
        }
        // Nothing vouches for a Rust function between the outermost nodes and the edges.
        let edge = R::one() - R::epsilon().sqrt();
        if is_opaque && ![edge, -edge].into_iter().all(|z| self.agrees(leg, span, z, allowed)) {
            return false;
        }
        let allowed = allowed + self.panel.mass * R::roundoff();
        if hidden <= allowed {
            return true;
        }
        if hidden.is_finite() {
            return false;
        }
        // An infinite bound may be a removable 0/0, or only the slack of range arithmetic.
        let is_clear = self.panel.rounding <= self.panel.mass.times(DROWNED) + allowed;
        let has_underflowed = self.panel.mass.is_zero() && self.panel.rounding < R::tiny();
        self.tally.has_blind_leg |= has_underflowed;
        !span.is_graded()
            && is_clear
            && [1.0, -1.0]
                .into_iter()
                .all(|side| self.hides_nothing(leg, span, R::of(side), allowed))
    }

    /// Whether a Rust function's own rounding explains the tail. If so, that becomes the noise.
    ///
    /// Rounding is as large on a sliver of the panel as on all of it. A real feature is not.
    #[inline(never)]
    fn is_noise(&mut self, leg: &Leg<R>, span: &Span<R>) -> bool {
        if self.panel.tail > self.panel.mass.times(DROWNED)
            || self.panel.tail.times(8.0) < self.panel.level(0.7)
        {
            return false;
        }
        let ((start, jacobian), tail) = (span.at(R::of(-0.93)), self.panel.tail);
        let half = (jacobian * R::epsilon().sqrt().sqrt())
            .max(leg.resolution(self.problem, start.value).times(64.0));
        let sliver = Span::linear(start.value - half, start.value + half);
        // The panel is borrowed for the sliver and then filled again, to save stack.
        let is_rough = half < jacobian.times(0.02)
            && self.sample(leg, &sliver).is_ok()
            && self.panel.broken.is_none()
            && self.panel.tail / half * jacobian.times(16.0) >= tail
            && self.sample(leg, span).is_ok();
        if is_rough {
            (self.panel.noise, self.panel.rounding, self.panel.is_noisy) =
                (self.panel.tail.times(3.0), self.panel.tail.times(6.0), true);
        }
        is_rough
    }
}
