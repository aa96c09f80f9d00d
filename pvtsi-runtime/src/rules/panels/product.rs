//! One panel on a linear map: its plain sum, or its series against a pole and square roots at its ends.

use super::fit::{BEYOND_TAIL, Trial};
use super::frame::Position;
use super::moments::{self, Complex, PoleIntegrals};
use super::sample::{Fit, Kernel, Map, Panel};
use super::taper::Taper;
use super::{Outcome, Run};
use crate::number::{Ball, Real, TAIL};
use crate::program::{Parts, Point};
use crate::stack::apart;

/// A pole whose distances from the two edges add up to this many widths hardly slows a series down.
const DISTANT: f64 = 2.1;
/// From this many widths on, the largest panels can interpolate it.
pub const APART: f64 = 1.25;
/// A numerator this small beside its mean over a panel is overshadowed.
const SHADOW: f64 = 1.0 / 12.0;
/// A finite part that is uncertain by this many times ε is worth a narrower panel, if one would help.
const POOR: f64 = 512.0;
/// After this many panels around the pole have failed, a Rust function may not be analytic there.
pub const DOUBTFUL: u8 = 3;
/// Over the second half of a series, a power of the degree falls by less than this factor.
const POWER_FALL: f64 = 4096.0;
/// Coefficients that are lost in the noise count for this much more if they may be falling slowly.
const SLOW_FALL: f64 = 64.0;
/// The samples within this share of the width show how large the numerator is at the pole.
const SHADOW_REACH: f64 = 0.125;
/// Noise averages out in a coefficient, so one above this share of it still counts.
const NOISE_SHARE: f64 = 0.25;
/// Beyond those, a coefficient below this share of the tail is taken for noise too.
const TAIL_SHARE: f64 = 0.6;

/// A panel between two offsets from the frame's anchor.
#[derive(Clone, Copy)]
pub struct Span<'a, R> {
    pub from: R,
    pub to: R,
    /// The integrand is like the distance from each edge to the power of this many halves.
    pub halves: [i32; 2],
    /// Where `to` is exactly, which matters to a pole beside it.
    pub edge: Option<&'a Position<R>>,
    /// Whether half of the nodes are measured from there.
    pub is_measured_from_edge: bool,
    pub size: usize,
    pub taper: Option<&'a Taper<R>>,
}

impl<R: Real> Span<'_, R> {
    #[inline(always)]
    pub fn new(from: R, to: R, size: usize) -> Self {
        Self {
            from,
            to,
            halves: [0; 2],
            edge: None,
            is_measured_from_edge: false,
            size,
            taper: None,
        }
    }
}

/// A series against some moments.
pub struct Product<R> {
    pub value: Parts<R>,
    /// The sum of the terms' magnitudes, each weighted by the rounding that its recurrence gathers.
    pub terms: R,
    /// The Euclidean norm of the moments.
    pub norm: R,
}

impl<R: Real> Fit<R> {
    /// The error of a product, where each moment is right to `roundings`.
    #[inline(always)]
    pub fn error_of(&self, product: &Product<R>, roundings: R) -> R {
        (self.sums.noise + self.sums.mass * R::roundoff() + self.tail).times(1.5) * product.norm
            + product.terms * R::roundoff() * roundings
    }
}

impl<'a, R: Real> Run<'a, R> {
    /// How many coefficients stand clear of the noise, and a few more. Moments grow with the degree,
    /// so the rest would only add rounding, and so would those of the few that are no larger than the tail.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn degree(&mut self, fit: &Fit<R>) -> usize {
        let noise = (fit.sums.noise + fit.sums.mass * R::epsilon()).times(NOISE_SHARE);
        let last = |series: &&mut [R]| {
            series.get(..fit.n)?.iter().rposition(|coefficient| coefficient.abs() > noise)
        };
        let clear =
            last(&self.buffers.series[0]).max(last(&self.buffers.series[1])).unwrap_or(0) + 1;
        let count = (clear + 3).min(fit.n);
        for series in &mut self.buffers.series {
            for coefficient in series.get_mut(clear..count).unwrap_or_default() {
                *coefficient =
                    coefficient.abs().if_less(fit.tail.times(TAIL_SHARE), R::zero(), *coefficient);
            }
        }
        count
    }

    /// The first `count` coefficients against the moments in one of the sample buffers.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn product(&self, count: usize, moments: usize) -> Product<R> {
        let moments = &self.buffers.samples[moments][..count];
        let (mut value, mut terms) = ([R::zero(); 2], R::zero());
        for (value, series) in value.iter_mut().zip(&self.buffers.series) {
            for (j, (&coefficient, &moment)) in series.iter().zip(moments).enumerate().rev() {
                let term = coefficient * moment;
                (*value, terms) = (*value + term, terms + term.abs() * R::count(1 + j * j / 16));
            }
        }
        let (squares, sum) =
            moments.iter().fold((R::zero(), R::zero()), |(squares, sum), &moment| {
                (squares + moment * moment, sum + moment.abs())
            });
        Product { value, terms, norm: squares.sqrt().min(sum) }
    }

    /// The two edges less the pole, in units of the width, as if the pole were above the axis.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn pole_gaps(&self, span: &Span<R>) -> [Complex<R>; 2] {
        let inverse = R::one() / (span.to - span.from);
        let depth = self.problem.height.map_or(R::zero(), |(height, _)| -height * inverse.abs());
        let end = span
            .edge
            .map_or(self.frame.gap.value + span.to, |edge| edge.from(Point::exact(self.problem.t)));
        [
            Complex((self.frame.gap.value + span.from) * inverse, depth),
            Complex(end * inverse, depth),
        ]
    }

    /// Tries a panel, and adds it if it is resolved.
    #[inline(never)]
    pub(super) fn try_span(&mut self, span: &Span<R>) -> Outcome<Trial> {
        let (width, m) = (span.to - span.from, self.problem.order());
        let mut panel = Panel {
            tilt: R::of(-0.5 * f64::from(span.halves[0])),
            far: span
                .edge
                .filter(|_| span.is_measured_from_edge)
                .map(|edge| (&edge.point, -span.halves[1])),
            taper: span.taper,
            ..Panel::new(Map::Linear { from: span.from, width }, span.size)
        };
        let (mut gap, mut is_near) = (R::infinity(), false);
        if m > 0 {
            let reach =
                apart!(|| self.pole_gaps(span).iter().fold(R::zero(), |sum, gap| sum + gap.size()));
            let is_large = span.size + 1 == self.bases.len() && self.bases.len() > 2;
            (gap, is_near) = (reach * width.abs(), reach < R::of(DISTANT));
            if is_near && !(is_large && reach >= R::of(APART)) {
                panel.kernel = Kernel::Left;
                if let Some(trial) = self.try_with_pole(&mut panel, span)? {
                    return Ok(trial);
                }
                panel.kernel = Kernel::Applied;
            }
        }
        if is_near {
            panel.size = self.bases.len() - 1;
        } else if m > 0 && gap < width.abs().times(2.0 * DISTANT) {
            panel.size = panel.size.max(self.size_for(4.0));
        }
        let has_roots = span.halves[0] != 0;
        let trial = self.fit(&mut panel, self.tally.negligible().times(0.25), has_roots)?;
        if trial == Trial::Resolved {
            apart!(|| {
                let fit = &panel.fit;
                let share = if self.problem.spec.opaque { 1.0 } else { BEYOND_TAIL };
                let (mut value, mut error) =
                    (fit.sums.value, Fit { tail: fit.tail.times(share), ..*fit }.error());
                if has_roots {
                    let count = self.degree(fit);
                    self.root_moments(span, count);
                    let product = self.product(count, 0);
                    (value, error) = (product.value, fit.error_of(&product, R::of(4.0)));
                }
                self.tally.add(value, error, fit.sums.mass, gap);
            });
        }
        Ok(trial)
    }

    #[inline(always)]
    fn root_moments(&mut self, span: &Span<R>, count: usize) {
        let moments = &mut self.buffers.samples[0][..count];
        match span.halves {
            [near, 0] => moments::of_weight(moments, R::of(0.5 * f64::from(near)), 0),
            both => moments::of_two_roots(moments, both),
        }
    }

    /// The gaps of the pole that a panel leaves to its moments, and the unit of its integral over v.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn pole_in(&self, panel: &Panel<R>, span: &Span<R>) -> ([Complex<R>; 2], R) {
        let width = span.to - span.from;
        if panel.kernel == Kernel::Removed {
            return ([-0.5, 0.5].map(|gap| Complex::real(R::of(gap))), width.abs());
        }
        let sign = R::of(if width < R::zero() { -1.0 } else { 1.0 });
        (self.pole_gaps(span), (1..self.problem.spec.order).fold(sign, |unit, _| unit / width))
    }

    /// Whether a Rust function may be singular at the pole: panels around that have failed, and this
    /// one's coefficients fall no faster than a power.
    #[inline(never)]
    fn is_doubtful(&self, panel: &Panel<R>, span: &Span<R>) -> bool {
        let Fit { sums, tail, n } = &panel.fit;
        let middle =
            self.buffers.series.iter().filter_map(|series| series.get(n / 2 - TAIL..n / 2));
        self.problem.spec.opaque
            && self.pole_refusals >= DOUBTFUL
            && self.holds_pole(panel, span)
            && middle
                .flatten()
                .all(|coefficient| coefficient.abs() <= (*tail + sums.noise).times(POWER_FALL))
    }

    #[inline(never)]
    fn holds_pole(&self, panel: &Panel<R>, span: &Span<R>) -> bool {
        let ([start, end], _) = self.pole_in(panel, span);
        start.0 < R::zero() && end.0 > R::zero()
    }

    /// Interpolates the numerator alone, and leaves the pole to the moments. `None` if the pole is
    /// too far outside for their recurrence.
    #[inline(always)]
    pub(super) fn try_with_pole(
        &mut self,
        panel: &mut Panel<R>,
        span: &Span<R>,
    ) -> Outcome<Option<Trial>> {
        let allowed = apart!(|| {
            let (m, (gaps, unit)) = (self.problem.spec.order as i32, self.pole_in(panel, span));
            let nearest = gaps[0].size().min(gaps[1].size());
            let magnification = R::of(32.0).raised(m - 1).max(nearest.raised(1 - m)).times(32.0);
            (self.tally.negligible() / (unit.abs() * magnification)).max(R::tiny())
        });
        let trial = self.fit(panel, allowed, true)?;
        if trial != Trial::Resolved {
            self.pole_refusals =
                self.pole_refusals.saturating_add(self.holds_pole(panel, span).into());
            return Ok(Some(trial));
        }
        Ok(apart!(|| {
            let (width, m, fit) = (span.to - span.from, self.problem.spec.order, &panel.fit);
            let (gaps, unit) = self.pole_in(panel, span);
            let is_doubtful = m > 1 && self.is_doubtful(panel, span);
            let (count, nearest) = (self.degree(fit), gaps[0].size().min(gaps[1].size()));
            let series =
                [0, 1].map(|part| self.buffers.series[part].get(..count).unwrap_or_default());
            let instability =
                moments::instability(series, fit.sums.mass, gaps.map(Complex::size), m)?
                    .max(R::one());
            let is_overshadowed = m > 1
                && span.halves[0] == 0
                && self.is_overshadowed(panel, fit, -gaps[0].0, nearest);
            self.root_moments(span, count);
            let mut integrals =
                PoleIntegrals::new(gaps, span.halves, self.problem.height.is_none());
            let centre = (gaps[0] + gaps[1]).scaled(-R::one());
            let product = match self.problem.height {
                None => {
                    (0..m).for_each(|_| {
                        moments::divide(
                            &mut self.buffers.samples[0][..count],
                            centre.0,
                            integrals.next().0,
                        )
                    });
                    self.product(count, 0)
                }
                Some((_, is_above)) => self.complex_product(
                    count,
                    centre,
                    &mut integrals,
                    is_above == (width > R::zero()),
                ),
            };
            // The pole is as uncertain as the marks, and a square-root end inside feels that least.
            let is_sheltered = span.halves[0] != 0 && gaps[0].0 < R::zero() && gaps[0].1.is_zero();
            let slip = match span.edge {
                // The far gap is then measured from the edge, and the anchor's rounding is not in it.
                Some(edge) => self.frame.gap.error * (nearest / gaps[0].size()) + edge.point.error,
                None => self.frame.gap.error,
            };
            let slip = slip / width.abs() / if is_sheltered { R::of(1.0 / 16.0) } else { nearest }
                * R::count(m);
            let roundings =
                (R::count(4 * m + 2) + instability) * integrals.growth(m) + slip / R::roundoff();

            let doubt = if is_doubtful { R::of(SLOW_FALL) } else { R::one() };
            let error = fit.error_of(&product, roundings) * doubt * unit.abs();
            let value = product.value.map(|part| part * unit);
            let is_poor = error
                > (value[0].abs() + value[1].abs()) * R::epsilon().times(POOR)
                    + self.tally.negligible();
            if is_overshadowed && is_poor && self.refinements > 0 {
                self.refinements -= 1;
                return Some(Trial::Overshadowed);
            }
            self.tally.add(value, error, fit.sums.mass * unit.abs(), width.abs());
            Some(Trial::Resolved)
        }))
    }

    /// Whether the samples around a pole at σ are so small beside the rest that a narrower panel
    /// would round far less. `nearest` is its distance from the nearer edge.
    #[inline(never)]
    fn is_overshadowed(&self, panel: &Panel<R>, fit: &Fit<R>, sigma: R, nearest: R) -> bool {
        let (nodes, reach) = (self.bases[panel.size].nodes, nearest.min(R::of(SHADOW_REACH)));
        let first = nodes.partition_point(|&v| v < sigma - reach).min(fit.n - 1);
        let last = nodes.partition_point(|&v| v < sigma + reach).clamp(first + 1, fit.n);
        let samples = self.buffers.samples.iter().filter_map(|samples| samples.get(first..last));
        samples.flatten().all(|sample| sample.abs() < fit.sums.mass.times(SHADOW))
    }

    #[inline(never)]
    fn complex_product(
        &mut self,
        count: usize,
        centre: Complex<R>,
        integrals: &mut PoleIntegrals<R>,
        is_above: bool,
    ) -> Product<R> {
        let [real, imaginary] = &mut self.buffers.samples;
        imaginary[..count].fill(R::zero());
        for _ in 0..self.problem.spec.order {
            moments::divide_complex(
                [&mut real[..count], &mut imaginary[..count]],
                centre,
                integrals.next(),
            );
        }
        let (real, imaginary) = (self.product(count, 0), self.product(count, 1));
        let [re, im] = imaginary.value.map(|part| if is_above { part } else { -part });
        Product {
            value: [real.value[0] - im, real.value[1] + re],
            terms: real.terms + imaginary.terms,
            norm: real.norm + imaginary.norm,
        }
    }

    /// The whole integrand times `length`, at an offset.
    pub(super) fn integrand_at(&mut self, offset: R, length: R) -> Parts<Ball<R>> {
        let [re, im] = self.probe_value(offset);
        let (mut values, mut error) = ([re.value, im.value], re.error + im.error);
        let panel = Panel::new(Map::Linear { from: offset, width: length }, 0);
        self.setting(&panel).weigh(&panel, Some(0), [R::zero(), R::one()], &mut values, &mut error);
        values.map(|value| Ball { value, error })
    }
}
