//! The Chebyshev series through a panel's samples, and whether to believe it.

use super::buffers::Buffers;
use super::sample::{Fit, Kernel, Map, Panel, Setting, Sums, weigh_all};
use super::{Outcome, Run};
use crate::number::{Ball, Basis, Block, LANES, Real, Scalar, TAIL, Task, Vector};
use crate::program::error::Error;
use crate::range::halves;
use crate::stack::apart;

/// In a series that is known to be analytic, all that follows the tail is less than this share of it.
pub const BEYOND_TAIL: f64 = 0.25;
/// A plain sum converges faster than its series, whose tail may therefore be this many roundings.
const SLACK: f64 = 64.0;
/// Rounding of more than this many units is cancellation, which twice the precision may cure.
const CANCELLED: f64 = 1024.0;
/// After a second attempt that did not help, this many panels go without one.
const WIDE_PAUSE: u8 = 32;
/// A miss at an edge counts as much as a tail that is this many times smaller.
pub const MISS: f64 = 32.0;
/// A tail above this share of the samples is never only their noise.
const NOISIEST: f64 = 1e-3;
/// The nodes for each bit of precision that a smooth integrand usually takes.
const SMOOTH_NODES: f32 = 0.36;
/// How many more it takes for each unit of sharpness. Too few only costs a second attempt.
const NODES_PER_SHARPNESS: f32 = 0.055;
/// A second attempt has helped if it cut the rounding by this factor.
const WIDE_GAIN: f64 = 4.0;
/// Rounding up to this many times the allowed error is not worth a second attempt, which is far slower.
const TOLERABLE_ROUNDING: f64 = 256.0;
/// A tail this many times below the coefficients at 70% of the degree is still falling, and noise is level.
const STILL_FALLING: f64 = 4.0;
/// A sliver wider than this share of its panel cannot tell rounding from a feature.
const WIDEST_SLIVER: f64 = 0.02;

/// What became of a panel.
#[derive(Clone, Copy, PartialEq)]
pub enum Trial {
    /// The panel has its [`Fit`].
    Resolved,
    /// It is too wide.
    Unresolved,
    /// It is resolved, but its rounding comes from far larger values than those at the pole.
    Overshadowed,
    /// The expression is not finite at some node. The tally has the error, in case that is final.
    Broken,
}

struct Analysis<'a, 'b, R> {
    panel: &'a Panel<'a, R>,
    setting: &'a Setting<R>,
    basis: &'a Basis<'a, R>,
    buffers: &'a mut Buffers<'b, R>,
    needs_series: bool,
}

impl<R: Real> Task<R> for Analysis<'_, '_, R> {
    type Output = Fit<R>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Fit<R> {
        let Self { panel, setting, basis, buffers, needs_series } = self;
        let (sums, n) = (weigh_all(zero, panel, setting, basis, buffers), basis.nodes.len());
        let mut tail = R::zero();
        for (samples, series) in buffers
            .samples
            .iter()
            .zip(&mut buffers.series)
            .filter(|(samples, _)| !samples.is_empty())
        {
            let (samples, series) = (&samples[..n], &mut series[..n]);
            if V::LANES == 1 {
                transform_by_cosines(
                    basis,
                    samples,
                    series,
                    if needs_series { 0 } else { n - TAIL },
                );
            } else if needs_series {
                transform_all(zero, basis, samples, series);
            } else {
                let last = last_coefficients(zero, basis.blocks, samples.as_chunks().0);
                series[n - TAIL..].copy_from_slice(&last);
            }
            tail = series[n - TAIL..].iter().fold(tail, |sum, coefficient| sum + coefficient.abs());
        }
        Fit { sums, tail, n }
    }
}

/// All the coefficients, on lanes.
#[inline(always)]
pub fn transform_all<V: Vector>(
    zero: V,
    basis: &Basis<V::Real>,
    samples: &[V::Real],
    series: &mut [V::Real],
) {
    // With a middle value taken out, the sums round at the size of the variation alone.
    let (n, middle) = (samples.len(), samples[samples.len() / 2]);
    let mut first = 0;
    while first < n {
        first += V::LANES
            * match (n - first) / V::LANES {
                2 | 5 => transform::<V, 2>(zero, basis, samples, series, first),
                3 | 6 => transform::<V, 3>(zero, basis, samples, series, first),
                _ => transform::<V, 4>(zero, basis, samples, series, first),
            };
    }
    series[0] = series[0] + middle;
}

/// `COUNT` vectors of coefficients from `first` on, less the middle sample. Gives `COUNT`.
#[inline(always)]
fn transform<V: Vector, const COUNT: usize>(
    zero: V,
    basis: &Basis<V::Real>,
    samples: &[V::Real],
    series: &mut [V::Real],
    first: usize,
) -> usize {
    let (n, middle) = (samples.len(), zero.lift(samples[samples.len() / 2]));
    let signs = zero.generate(|lane| Real::of(if lane % 2 == 0 { 1.0 } else { -1.0 }));
    let (mut sums, offset) = ([zero; COUNT], signs.mul_add(middle, middle));
    assert!(first + COUNT * V::LANES <= n);
    for ((row, &sample), &mirror) in
        basis.transform.chunks_exact(n).zip(samples).zip(samples.iter().rev())
    {
        let folded = signs.mul_add(zero.lift(mirror), zero.lift(sample) - offset);
        for (vector, sum) in sums.iter_mut().enumerate() {
            *sum = folded.mul_add(zero.load(&row[first + vector * V::LANES..]), *sum);
        }
    }
    for (vector, sum) in sums.into_iter().enumerate() {
        sum.store(&mut series[first + vector * V::LANES..]);
    }
    COUNT
}

/// The last [`TAIL`] coefficients, on lanes.
#[inline(always)]
pub fn last_coefficients<V: Vector>(
    zero: V,
    blocks: &[Block<V::Real>],
    samples: &[[V::Real; LANES]],
) -> [V::Real; TAIL] {
    let (mut sums, mut last) = ([zero; TAIL], [Real::zero(); TAIL]);
    for (samples, block) in samples.iter().zip(blocks) {
        let samples = zero.load(samples);
        for (sum, row) in sums.iter_mut().zip(&block.tail) {
            *sum = samples.mul_add(zero.load(row), *sum);
        }
    }
    for (coefficient, sum) in last.iter_mut().zip(sums) {
        *coefficient = sum.sum();
    }
    last
}

/// The coefficients from `first` on, with no table but the cosines.
#[inline(never)]
fn transform_by_cosines<R: Real>(basis: &Basis<R>, samples: &[R], series: &mut [R], first: usize) {
    let (n, middle) = (samples.len(), samples[samples.len() / 2]);
    for (k, coefficient) in series.iter_mut().enumerate().skip(first) {
        let (mut sum, mut angle) = (R::zero(), k);
        for (&sample, &mirror) in samples.iter().rev().zip(&samples[..n / 2]) {
            let folded =
                if k % 2 == 0 { (sample - middle) + (mirror - middle) } else { sample - mirror };
            sum = sum + folded * basis.cosines[angle];
            angle += 2 * k;
            angle -= if angle < 4 * n { 0 } else { 4 * n };
        }
        *coefficient = if k == 0 { middle + sum / R::count(n) } else { sum / R::count(n / 2) };
    }
}

/// The series at z, by Clenshaw's recurrence.
fn clenshaw<R: Real>(series: &[R], z: R) -> R {
    let step =
        |(next, after): (R, R), &coefficient: &R| (coefficient - after + (z + z) * next, next);
    let (first, second) = series.iter().rev().fold((R::zero(), R::zero()), step);
    first - z * second
}

impl<'a, R: Real> Run<'a, R> {
    /// The index of the smallest basis that is likely to resolve an integrand of this sharpness.
    #[inline(always)]
    pub(super) fn size_for(&self, sharpness: f32) -> usize {
        let wanted = R::BITS as f32 * (SMOOTH_NODES + NODES_PER_SHARPNESS * sharpness);
        let is_too_small = |basis: &&Basis<R>| (basis.nodes.len() as f32) < wanted;
        self.bases.iter().take_while(is_too_small).count().min(self.bases.len() - 1)
    }

    #[inline(never)]
    fn analyse(&mut self, panel: &mut Panel<R>, needs_series: bool, is_wide: bool) {
        self.evaluate(panel, is_wide);
        apart!(|| {
            let setting = &self.setting(panel);
            let (basis, buffers) = (&self.bases[panel.size], &mut self.buffers);
            panel.fit = R::dispatch(Analysis { panel, setting, basis, buffers, needs_series });
        });
    }

    /// Samples a panel, with more nodes or more precision if that is what it takes.
    ///
    /// An error of `allowed` in the integral over v does not matter. With `needs_series`, all the
    /// coefficients are left in the buffers.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn fit(
        &mut self,
        panel: &mut Panel<R>,
        allowed: R,
        needs_series: bool,
    ) -> Outcome<Trial> {
        let is_opaque = self.problem.spec.opaque;
        let (mut is_wide, mut first_rounding) = (false, R::infinity());
        loop {
            self.tally.check_work(apart!(|| self.frame.x(panel.map.at(R::of(0.5))[0])))?;
            self.analyse(panel, needs_series || is_opaque, is_wide);
            if !apart!(
                || (panel.fit.sums.mass + panel.fit.sums.rounding + panel.fit.tail).is_finite()
            ) {
                if is_wide {
                    self.record_fault(panel);
                    return Ok(Trial::Broken);
                }
                is_wide = true;
                continue;
            }
            if is_opaque || is_wide {
                self.add_node_rounding(panel, is_wide);
            }
            let (rounding, target) = (panel.fit.sums.rounding, self.target(panel, allowed));
            if panel.fit.tail <= target || (is_opaque && self.is_noise(panel)) {
                if !is_wide && self.is_worth_width(panel, rounding, allowed) {
                    (is_wide, first_rounding) = (true, rounding);
                    continue;
                }
                if rounding.times(WIDE_GAIN) > first_rounding {
                    self.wide_pause = WIDE_PAUSE;
                }
                if is_opaque && !(0..2).all(|edge| self.holds_at_edge(panel, edge, target)) {
                    return Ok(Trial::Unresolved);
                }
                self.tally.peak = self.tally.peak.max(panel.fit.sums.peak);
                return Ok(Trial::Resolved);
            }
            match self.larger_size(panel, target) {
                Some(size) => panel.size = size,
                None => return Ok(Trial::Unresolved),
            }
        }
    }

    /// The largest tail that resolves a panel.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn target(&self, panel: &Panel<R>, allowed: R) -> R {
        let (Sums { mass, noise, .. }, spec) = (panel.fit.sums, self.problem.spec);
        let slack = if panel.kernel == Kernel::Applied || spec.order == 1 { SLACK } else { 0.0 };
        let target =
            allowed.max(self.tally.share_of(mass)) + noise + mass * R::roundoff().times(slack);
        // A jump as narrow as a few floats is all noise, but so is a pole.
        if spec.opaque { target.min(allowed.max(mass.times(NOISIEST))) } else { target }
    }

    /// A basis that should bring the tail down to `target`, if the coefficients go on falling as they have.
    #[inline(never)]
    fn larger_size(&self, panel: &Panel<R>, target: R) -> Option<usize> {
        let fit = &panel.fit;
        let [fallen, needed] =
            [fit.tail, target].map(|level| -(level / fit.sums.mass).max(R::tiny()).ln().to_f32());
        // Coefficients often fall faster than geometrically, and so even a poor start is worth the largest.
        let wanted = fit.n as f32 * needed / fallen.max(1.0);
        let mut sizes = panel.size + 1..self.bases.len();
        let largest =
            sizes.clone().last().filter(|&size| wanted < 2.0 * self.bases[size].nodes.len() as f32);
        let fits = |&size: &usize| self.bases[size].nodes.len() as f32 >= wanted;
        sizes.find(fits).or(largest)
    }

    /// Whether a second attempt is, where the expression's `own` rounding is this.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn is_worth_width(&mut self, panel: &Panel<R>, own: R, allowed: R) -> bool {
        let Fit { sums: Sums { mass, rounding, .. }, n, .. } = panel.fit;
        if !(own > mass * R::roundoff().times(CANCELLED)) {
            return false;
        }
        let [offset, slope] = panel.map.at(R::of(0.5));
        // A wave is as uncertain as its phase, and moving x by one float would change it as much.
        let phase = if self.problem.layout.oscillates {
            self.frame.x(offset).abs() / slope * R::count(4 * n)
        } else {
            R::zero()
        };
        let has_lost_digits = rounding > mass * R::epsilon().sqrt();
        if R::BITS > 53
            || rounding <= allowed.times(TOLERABLE_ROUNDING)
            || (rounding <= mass * phase * R::epsilon() && !has_lost_digits)
        {
            return false;
        }
        self.wide_pause = self.wide_pause.saturating_sub(1);
        self.wide_pause == 0 || has_lost_digits
    }

    /// Adds what the rounding of the nodes does to an expression that did not follow it: a Rust
    /// function sees x rounded, and the wide attempt takes each offset as exact.
    #[inline(never)]
    fn add_node_rounding(&self, panel: &mut Panel<R>, is_wide: bool) {
        let fit = &mut panel.fit;
        let samples = self.buffers.samples.iter().filter_map(|samples| samples.get(..fit.n));
        let variation = samples
            .flat_map(|samples| samples.windows(2))
            .fold(R::zero(), |sum, pair| sum + (pair[1] - pair[0]).abs());
        let [offset, slope] = panel.map.at(R::of(0.5));
        let anchor =
            if self.problem.spec.opaque { self.frame.anchor.value.abs() } else { R::zero() };
        let slip =
            (anchor + offset.abs().times(if is_wide { 3.0 } else { 2.0 })) / slope * R::roundoff();
        fit.sums.rounding = fit.sums.rounding + variation * slip;
        fit.sums.noise = fit.sums.noise + variation * slip;
    }

    /// Tells the tally why the samples are not finite.
    #[cold]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn record_fault(&mut self, panel: &Panel<R>) {
        let basis = &self.bases[panel.size];
        let size = |j: usize| {
            self.buffers
                .samples
                .iter()
                .filter_map(|samples| samples.get(j))
                .fold(R::zero(), |sum, value| sum + value.abs())
        };
        let j = (0..basis.nodes.len()).find(|&j| !size(j).is_finite()).unwrap_or(0);
        let at = self.frame.x(panel.map.at(basis.nodes[j])[0]).to_f64();
        let why = if size(j).is_nan() { Error::NotReal { at } } else { Error::Overflow { at } };
        self.tally.fail(why);
    }

    /// Whether a sample just inside an edge lies on the series. Nothing else vouches for a Rust
    /// function between the outermost nodes and the edges.
    #[inline(never)]
    fn holds_at_edge(&mut self, panel: &mut Panel<R>, edge: usize, target: R) -> bool {
        let place = apart!(|| {
            let (near, is_squared) =
                (R::epsilon().sqrt(), matches!(panel.map, Map::Power { exponent: 2 | -2, .. }));
            let near = if is_squared { near.sqrt() } else { near };
            if edge == 0 { [near, R::one() - near] } else { [R::one() - near, near] }
        });
        self.tally.spend(1, 8);
        let [re, im] = &self.value_at(apart!(|| Ball::nearest(panel.map.at(place[0])[0])));
        apart!(|| {
            let (mut values, mut error) = ([re.value, im.value], re.error + im.error);
            self.setting(panel).weigh(panel, halves(panel.tilt), place, &mut values, &mut error);
            let fit = &mut panel.fit;
            let series = self.buffers.series.iter().filter_map(|series| series.get(..fit.n));
            // A function that is not finite so near an edge says nothing either way.
            let miss = series.zip(values).fold(R::zero(), |miss, (series, value)| {
                miss.max((value - clenshaw(series, place[0] - place[1])).abs() - error.times(4.0))
            });
            let holds = miss <= (target + fit.sums.noise + fit.tail).times(MISS);
            fit.tail = fit.tail + miss / R::of(MISS);
            holds
        })
    }

    /// Whether a Rust function's own rounding explains the tail. If so, that becomes the noise.
    ///
    /// Rounding is as large on a sliver of the panel as on all of it. A real feature is not.
    #[inline(never)]
    fn is_noise(&mut self, panel: &mut Panel<R>) -> bool {
        let fit = &panel.fit;
        let earlier = &self.buffers.series[0][fit.n * 7 / 10 - TAIL..][..TAIL];
        let earlier = earlier.iter().fold(R::zero(), |sum, coefficient| sum + coefficient.abs());
        if fit.tail > fit.sums.mass.times(NOISIEST) || fit.tail.times(STILL_FALLING) < earlier {
            return false;
        }
        let is_rough = [0.035, 0.6].into_iter().any(|v| {
            let [centre, slope] = panel.map.at(R::of(v));
            let width = (slope * R::epsilon().sqrt().sqrt())
                .max(self.frame.x(centre).abs() * R::epsilon().times(128.0));
            let sliver = &mut Panel {
                kernel: Kernel::Left,
                ..Panel::new(Map::Linear { from: centre, width }, 0)
            };
            width < slope.times(WIDEST_SLIVER) && {
                self.analyse(sliver, false, false);
                // A kink inside the sliver has a tail too, but one far below that of the whole panel.
                sliver.fit.tail / fit.sums.peak * R::count(16 * fit.n) >= fit.tail / fit.sums.mass
            }
        });
        if is_rough {
            // The sliver has overwritten the series.
            self.analyse(panel, true, false);
            let Fit { sums, tail, .. } = &mut panel.fit;
            (sums.noise, sums.rounding) = (tail.times(3.0), tail.times(3.0));
        }
        is_rough
    }
}
