//! The Chebyshev series through a panel's samples, and its sum against moments.

use super::pole_integrals::PoleIntegrals;
use super::room::Row;
use super::{At, Complex, Fit, Method, Panel, Plan, Room, Sum, moments};
use crate::number::{Basis, HAS_LANES, LANES, Real, TAIL, Task, Vector};
use crate::program::Parts;

/// Speed: noise averages out in a coefficient, so one above this share of it still counts.
const NOISE_SHARE: f64 = 0.25;
/// Speed: this many more are kept, unless they are below the share of the tail that follows.
const SPARE_TERMS: (usize, f64) = (3, 0.6);
/// Correctness: by Parseval, errors in the samples bring √2 times their root mean square to the norm of
/// the coefficients. The error of the sum is at most that times the norm of the moments.
const NORM_RATIO: f64 = 1.5;
/// Correctness: a series that is accepted early may go on for three times its tail, which aliasing doubles,
/// while the moments double twice more.
const EARLY_TAIL: f64 = 3.0 * REST_GROWTH;
/// Correctness: the doublings of that rest.
const REST_GROWTH: f64 = 8.0;
/// Correctness: the recurrence of a pole's moments gathers up to this many roundings, times the degree
/// squared. Its homogeneous solution Uⱼ is as large as j beside an edge, and each of j steps feeds it.
const POLE_GROWTH: f64 = 0.25;
/// Correctness: the same for a weight's own moments, whose recurrence is neutral and has small sources.
pub(super) const WEIGHT_GROWTH: f64 = 1.0 / 16.0;

/// A series against some moments.
pub(super) struct Product<R> {
    pub value: Parts<R>,
    /// The sum of the terms' magnitudes, each weighted by the rounding that its recurrence gathers.
    terms: R,
    /// The Euclidean norm of the moments.
    norm: R,
}

/// A panel whose room holds its series. The rows of the samples are free for moments.
pub struct Series<'a, 'b, R> {
    pub(super) room: &'a mut Room<'b, R>,
    pub(super) fit: &'a Fit<R>,
    pub(super) parts: usize,
    /// How many coefficients there are.
    pub(super) size: usize,
    /// How many stand clear of the noise.
    pub(super) clear: usize,
    /// How many are used. Moments grow with the degree, so the rest would only add rounding.
    pub(super) count: usize,
}

impl<'a, 'b, R: Real> Series<'a, 'b, R> {
    /// Transforms the samples in the room.
    #[inline(never)]
    pub fn new(basis: &Basis<R>, room: &'a mut Room<'b, R>, fit: &'a Fit<R>, parts: usize) -> Self {
        for (samples, series) in room.samples.iter().zip(&mut room.series).take(parts) {
            R::dispatch(Transform {
                basis,
                samples,
                series: &mut series.as_flattened_mut()[..basis.size()],
            });
        }
        let mut series = Self { room, fit, parts, size: basis.size(), clear: 0, count: 0 };
        series.truncate();
        series
    }

    /// The sum of the five coefficients below a degree, from samples that have not been transformed.
    #[inline(never)]
    pub fn level(basis: &Basis<R>, room: &Room<R>, parts: usize, degree: usize) -> R {
        let of_part = |sum, samples: &&mut Row<R>| {
            (degree - TAIL..degree)
                .fold(sum, |sum: R, k| sum + coefficient(basis, samples, k).abs())
        };
        room.samples[..parts].iter().fold(R::zero(), of_part)
    }

    /// The coefficients of one part that count.
    #[inline(always)]
    pub fn part(&self, part: usize) -> &[R] {
        self.room.series[part].as_flattened().get(..self.count).unwrap_or_default()
    }

    /// The level below which a coefficient is lost.
    pub(super) fn floor(&self) -> R {
        (self.fit.noise + self.fit.doubt + self.fit.mass * R::epsilon()).times(NOISE_SHARE)
    }

    #[inline(never)]
    pub(super) fn truncate(&mut self) {
        let (floor, rows) = (self.floor(), &mut self.room.series[..self.parts]);
        let last = |row: &&mut Row<R>| {
            row.as_flattened()[..self.size].iter().rposition(|c| c.abs() > floor)
        };
        self.clear = rows.iter().filter_map(last).max().unwrap_or(0) + 1;
        self.count = (self.clear + SPARE_TERMS.0).min(self.size);
        for term in
            rows.iter_mut().flat_map(|row| &mut row.as_flattened_mut()[self.clear..self.count])
        {
            *term = term.abs().if_less(self.fit.tail.times(SPARE_TERMS.1), R::zero(), *term);
        }
    }

    /// The room for the first `count` moments.
    #[inline(always)]
    pub(super) fn moments(&mut self, count: usize) -> &mut [R] {
        &mut self.room.samples[0].as_flattened_mut()[..count]
    }

    /// The series against the moments in one row. Their rounding grows as `slope` times the degree
    /// squared up to the `knee`, and linearly beyond.
    #[inline(never)]
    pub(super) fn product(&self, row: usize, [slope, knee]: [R; 2]) -> Product<R> {
        R::dispatch(Multiply { series: self, moments: self.room.samples[row], slope, knee })
    }

    /// The error of a product, where each of its terms is right to `relative`.
    #[inline(never)]
    pub(super) fn error_of(&self, product: &Product<R>, relative: R) -> R {
        let Fit { noise, doubt, mass, tail, .. } = *self.fit;
        let tail = if self.fit.is_early() { tail.times(EARLY_TAIL) } else { tail };
        let tail = tail + self.fit.slow_rest.times(REST_GROWTH);
        (noise + doubt + mass * R::roundoff() + tail).times(NORM_RATIO) * product.norm
            + product.terms * relative
    }

    /// The sum against the roots, and the pole unless that is in the samples. `None` if it is too far
    /// outside for the recurrence.
    #[inline(never)]
    pub(super) fn with_pole<const PARTS: usize>(
        &mut self,
        panel: &Panel<R>,
        plan: &Plan<R>,
    ) -> Option<Sum<R>> {
        let (pole, halves, count) = (&plan.pole, panel.halves(), self.count);
        let m = if plan.method == Method::Sampled { 0 } else { panel.order };
        let (distances, centre) =
            (pole.distances(), (pole.gaps[0] + pole.gaps[1]).scaled(-R::one()));
        let (mut growth, mut law) = (R::zero(), [R::of(WEIGHT_GROWTH), R::infinity()]);
        if m > 0 {
            growth =
                moments::instability([self.part(0), self.part(1)], self.fit.mass, distances, m)?;
            // The knee is 1/sin θ, where the pole is at cos θ.
            law = [R::of(POLE_GROWTH), R::of(0.5) / (distances[0] * distances[1]).sqrt()];
        }
        moments::of_roots(self.moments(count), halves);
        let mut integrals = PoleIntegrals::<R, R>::new(pole.gaps, halves);
        let (product, magnification) = if PARTS == 2 && panel.height.is_some() && m > 0 {
            self.off_axis(panel, plan, centre, law)
        } else {
            let pairs = if HAS_LANES { m / 2 } else { 0 };
            for _ in 0..pairs {
                moments::divide_repeatedly(
                    self.moments(count),
                    centre.0,
                    [integrals.next(), integrals.next()],
                );
            }
            for _ in 2 * pairs..m {
                moments::divide(self.moments(count), centre.0, integrals.next());
            }
            (self.product(0, law), integrals.growth(m.max(1)))
        };
        // Each order rounds its first moment, its sources and its sum.
        let relative = (R::count(4 * m + 2) + growth) * magnification * R::roundoff()
            + pole.slip * R::count(m);
        Some(Sum { value: product.value, error: self.error_of(&product, relative) })
    }

    /// The product for a complex pole, and how much its first moments magnify rounding.
    #[inline(never)]
    fn off_axis(
        &mut self,
        panel: &Panel<R>,
        plan: &Plan<R>,
        centre: Complex<R>,
        law: [R; 2],
    ) -> (Product<R>, R) {
        let mut integrals = PoleIntegrals::<R, Complex<R>>::new(plan.pole.gaps, panel.halves());
        let [real, imaginary] =
            self.room.samples.each_mut().map(|row| &mut row.as_flattened_mut()[..self.count]);
        imaginary.fill(R::zero());
        for _ in 0..panel.order {
            moments::divide_complex([&mut *real, &mut *imaginary], centre, integrals.next());
        }
        let (real, imaginary) = (self.product(0, law), self.product(1, law));
        let [re, im] = imaginary.value.map(|part| if plan.pole.is_mirrored { -part } else { part });
        let (terms, norm) = (real.terms + imaginary.terms, real.norm + imaginary.norm);
        (
            Product { value: [real.value[0] - im, real.value[1] + re], terms, norm },
            integrals.growth(panel.order),
        )
    }
}

struct Multiply<'a, 'b, 'c, R> {
    series: &'a Series<'b, 'c, R>,
    moments: &'a Row<R>,
    slope: R,
    knee: R,
}

impl<R: Real> Task<R> for Multiply<'_, '_, '_, R> {
    type Output = Product<R>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Product<R> {
        let Self { series: Series { room, count, parts, .. }, moments, slope, knee } = self;
        let (mut value, mut terms, mut squares, mut sum) = ([zero; 2], zero, zero, zero);
        // The sums run from the small terms to the large.
        for index in (0..count.div_ceil(V::LANES)).rev() {
            let at = At::vector::<V>(index);
            let degrees = zero.generate(R::count) + zero.lift(R::count(V::LANES * index));
            let moment = degrees.if_less(zero.lift(R::count(*count)), at.get(zero, moments), zero);
            let rate = degrees.if_less(zero.lift(knee), degrees, zero.lift(knee));
            let growth = (degrees * rate).mul_add(zero.lift(slope), zero.splat(1.0));
            (squares, sum) = (moment.mul_add(moment, squares), sum + moment.abs());
            for (value, series) in value.iter_mut().zip(&room.series[..*parts]) {
                let term = at.get(zero, series) * moment;
                (*value, terms) = (*value + term, term.abs().mul_add(growth, terms));
            }
        }
        let norm = squares.sum().sqrt().min(sum.sum());
        Product { value: [value[0].sum(), value[1].sum()], terms: terms.sum(), norm }
    }
}

/// The coefficient of degree k, with no table but the cosines.
#[inline(never)]
pub(super) fn coefficient<R: Real>(basis: &Basis<R>, samples: &Row<R>, k: usize) -> R {
    // With a middle value taken out, the sums round at the size of the variation alone.
    let (n, samples) = (basis.size(), &samples[..basis.blocks.len()].as_flattened());
    let (middle, is_even, mut sum, mut angle) = (samples[n / 2], k.is_multiple_of(2), R::zero(), k);
    for (&sample, &mirror) in samples.iter().rev().zip(&samples[..n / 2]) {
        let cosine = basis.cosines[angle.min(4 * n - angle)];
        sum = sum
            + cosine
                * if is_even { (sample - middle) + (mirror - middle) } else { sample - mirror };
        angle += 2 * k;
        angle -= if angle < 4 * n { 0 } else { 4 * n };
    }
    if k == 0 { middle + sum / R::count(n) } else { sum / R::count(n / 2) }
}

struct Transform<'a, R> {
    basis: &'a Basis<'a, R>,
    samples: &'a Row<R>,
    series: &'a mut [R],
}

impl<R: Real> Task<R> for Transform<'_, R> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = R>>(mut self, zero: V) {
        let n = self.series.len();
        if const { V::LANES == 1 } {
            for (k, term) in self.series.iter_mut().enumerate() {
                *term = coefficient(self.basis, self.samples, k);
            }
            return;
        }
        let mut first = 0;
        while first < n {
            first += LANES
                * match (n - first) / LANES {
                    2 | 5 => self.some::<V, 2>(zero, first),
                    3 | 6 => self.some::<V, 3>(zero, first),
                    _ => self.some::<V, 4>(zero, first),
                };
        }
        self.series[0] = self.series[0] + self.samples.as_flattened()[n / 2];
    }
}

impl<R: Real> Transform<'_, R> {
    /// `COUNT` vectors of coefficients from `first` on, less the middle sample. Gives `COUNT`.
    #[inline(always)]
    fn some<V: Vector<Real = R>, const COUNT: usize>(&mut self, zero: V, first: usize) -> usize {
        let n = self.series.len();
        let samples = &self.samples.as_flattened()[..n];
        let middle = zero.lift(samples[n / 2]);
        let signs = zero.generate(|lane| R::of(if lane % 2 == 0 { 1.0 } else { -1.0 }));
        let (mut sums, offset) = ([zero; COUNT], signs.mul_add(middle, middle));
        assert!(first + COUNT * V::LANES <= n);
        let rows = self.basis.transform.chunks_exact(n);
        for ((row, &sample), &mirror) in rows.zip(samples).zip(samples.iter().rev()) {
            let folded = signs.mul_add(zero.lift(mirror), zero.lift(sample) - offset);
            for (vector, sum) in sums.iter_mut().enumerate() {
                *sum = folded.mul_add(zero.load(&row[first + vector * V::LANES..]), *sum);
            }
        }
        for (vector, sum) in sums.into_iter().enumerate() {
            sum.store(&mut self.series[first + vector * V::LANES..]);
        }
        COUNT
    }
}
