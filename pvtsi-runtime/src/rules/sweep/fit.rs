//! Samples one piece by single integrals, and decides whether to believe the series through them.

use super::Sweep;
use super::atlas::Fitted;
use super::chart::{self, Chart, Weight};
use super::profile::degree_within;
use super::samples::{Extremes, Samples};
use super::series::{self, DEGREE};
use crate::number::Real;
use crate::program::Parts;

/// Speed: the most factors of e in one graded piece.
const FOLDS: f64 = 24.0;
/// Correctness: two places that are nodes of no degree, where an aliased series would show.
const WITNESSES: [f64; 2] = [-0.618, 0.137];
/// Correctness: how much an interpolant can magnify the errors of its samples. It bounds the Lebesgue
/// constant up to the highest degree.
const LEBESGUE: f64 = 4.0;
/// Correctness: an error at a single node shows in the tail at about one part in this many. Measured; a
/// larger one only refuses more.
const DILUTION: f64 = 6.0;
/// Correctness: sizes that differ by less than this factor count as alike. Beyond it, small values get
/// single integrals.
const UNEVEN: f64 = 4.0;

/// How well a series has converged.
struct Convergence<R> {
    /// The size of its last coefficients, and of as many at three quarters and at half of the degree.
    tail: R,
    late: R,
    halfway: R,
    /// The tail, and what the series misses its own samples by.
    misfit: R,
}

impl<R: Real> Convergence<R> {
    /// Whether doubling `degree` up to `most` is unlikely to bring the misfit down to `allowed`.
    fn is_hopeless(&self, allowed: R, size: R, degree: usize, most: usize) -> bool {
        let rounding = size * R::epsilon();
        let halves = ((self.tail / allowed).ln() / (self.halfway / self.tail).ln()).to_f32();
        // Series often fall faster as they go, so an early forecast is taken lightly.
        let is_slow =
            degree as f32 * (1.0 + halves / 2.0) > (most * (2 + most / degree) / 3) as f32;
        degree == most
            || !self.misfit.is_finite()
            || self.tail <= rounding
            || allowed <= rounding.times(0.125)
            || (degree > 16 && (is_slow || self.tail >= self.halfway.min(self.late.times(0.5))))
    }
}

/// Fills `series` with those through the weighted samples.
#[inline(never)]
fn interpolate<R: Real>(
    samples: &Samples<R>,
    (chart, weight): (&Chart<R>, Weight),
    series: &mut [[R; DEGREE + 1]],
) -> Convergence<R> {
    let (degree, mut zs, mut weighted) = (samples.degree, samples.ts, [R::zero(); DEGREE + 1]);
    chart::to_chart(chart, &mut zs[..(degree + 1).next_multiple_of(series::PADDING)]);
    let [mut miss, mut tail, mut late, mut halfway] = [R::zero(); 4];
    for (values, series) in samples.values.iter().zip(series) {
        for index in 0..=degree {
            weighted[index] = values[index] * chart.weight(weight, samples.ts[index]);
        }
        let series = &mut series[..=degree];
        miss = miss + series::interpolate(&zs, &weighted[..=degree], series);
        tail = tail + series::tail(series, degree);
        late = late + series::tail(series, 3 * degree / 4);
        halfway = halfway + series::tail(series, degree / 2);
    }
    Convergence { tail, late, halfway, misfit: tail + miss.times(0.25) }
}

impl<R: Real> Sweep<'_, R> {
    /// Adds the span of a chart to the atlas as one piece, if about `budget` integrals are enough.
    #[inline(never)]
    pub(super) fn fit(&mut self, graded: &Chart<R>, budget: f32) -> bool {
        let most = DEGREE.min(1 << (budget as usize).max(1).ilog2());
        let chosen = self.choose_chart(graded, most);
        chosen.and_then(|(chart, least)| self.refine(chart, least, most)).is_some()
    }

    /// The chart that is likely to need the fewest nodes, and the least degree that sees everything.
    fn choose_chart(&mut self, graded: &Chart<R>, most: usize) -> Option<(Chart<R>, usize)> {
        let Chart { span, marks: [a, b], .. } = *graded;
        let width = span[1] - span[0];
        let clearance = (span[0] - a).min(b - span[1]) / width;
        let linear_degree = degree_within(R::one() + clearance.times(2.0));
        if linear_degree > 24.0 {
            let least =
                (graded.folds() <= R::of(FOLDS)).then(|| self.vouch(graded, most)).flatten();
            // Grading thins the nodes in the middle, which costs more than it gains for a wave.
            if linear_degree > most as f32 || least.is_some_and(|least| least < most) {
                return Some((*graded, least?));
            }
        }
        let chart = Chart::linear(span);
        Some((chart, self.vouch(&chart, most)?))
    }

    #[inline(never)]
    fn refine(&mut self, chart: Chart<R>, least: usize, most: usize) -> Option<()> {
        let (mut samples, mut series) = (Samples::new(&chart), [[R::zero(); DEGREE + 1]; 2]);
        // A tolerance is measured against the values as they are.
        let highest = self.problem.tolerance.map_or(self.problem.spec.order as u8 + 1, |_| 0);
        let mut degree = least;
        let (weight, extremes, misfit) = loop {
            samples.fill(self.batch, &chart, degree, &mut self.spent)?;
            let weight = samples.levelling_weight(&chart, highest);
            let extremes = samples.extremes(&chart, weight);
            let found = interpolate(&samples, (&chart, weight), &mut series[..self.problem.parts]);
            let allowed = self.allowed(&extremes);

            self.is_promising = found.tail <= extremes.largest.size * R::epsilon().sqrt().sqrt();
            if found.misfit <= allowed {
                break (weight, extremes, found.misfit);
            }
            if found.is_hopeless(allowed, extremes.largest.size, degree, most) {
                return None;
            }
            degree *= 2;
        };
        let allowed = self.allowed(&extremes);
        (self.unwatched <= allowed).then_some(())?;
        let size = |k: usize| series[0][k].abs() + series[1][k].abs();
        let (mut terms, mut dropped) = (degree + 1, size(degree));
        while terms > 1 && dropped <= allowed.times(0.5) {
            terms -= 1;
            dropped = dropped + size(terms - 1);
        }
        let series = [&series[0][..terms], &series[1][..terms]];
        let least = self.least_value(&extremes, misfit + allowed.times(0.5));
        let fitted = Fitted { chart, weight, least };
        self.confirm(&fitted, series, allowed.times(DILUTION / 2.0), samples.effort)?;
        self.resolves_functions(&chart, degree).then_some(())?;
        self.atlas.add(fitted, series, |atlas| self.batch.serve(atlas));
        Some(())
    }

    /// What the series may be off by: less than the best of its integrals, or a share of the tolerance.
    fn allowed(&self, extremes: &Extremes<R>) -> R {
        let typical = extremes.largest.size / R::of(256.0);
        let wanted = self.problem.tolerance.map_or(R::zero(), |tolerance| tolerance.at(typical));
        extremes.best.error.max(wanted) / R::of(DILUTION)
    }

    /// The smallest value that the piece gives as accurately as a single integral would.
    fn least_value(&self, extremes: &Extremes<R>, misfit: R) -> R {
        let Extremes { best, largest, worst } = *extremes;
        if let Some(tolerance) = self.problem.tolerance {
            let error = worst.times(LEBESGUE) + misfit + misfit;
            return if error <= tolerance.absolute {
                R::zero()
            } else {
                error / tolerance.relative
            };
        }
        // Errors that shrink with the values may come from a factor in t that vanishes between nodes.
        let share = best.size / largest.size;
        let may_vanish = self.problem.spec.uses_t
            && share.times(UNEVEN) <= R::one()
            && best.error <= largest.error * share.times(UNEVEN);
        if may_vanish { best.size.times(0.5) } else { R::zero() }
    }

    /// Compares the series with integrals between its nodes.
    #[inline(never)]
    fn confirm(
        &mut self,
        Fitted { chart, weight, .. }: &Fitted<R>,
        series: Parts<&[R]>,
        allowed: R,
        effort: usize,
    ) -> Option<()> {
        let (ts, mut integrals) = (WITNESSES.map(|z| chart.t(R::of(z))), [None; 2]);
        self.spent += 2.0;
        self.batch.integrate(&ts, &mut integrals, effort);
        let (mut zs, mut values) = ([ts[0]; 8], [R::zero(); 8]);
        zs[1] = ts[1];
        chart::to_chart(chart, &mut zs);
        for (part, series) in series.iter().enumerate().take(self.problem.parts) {
            series::evaluate(series, &zs, &mut values);
            for ((&value, integral), t) in values.iter().zip(integrals).zip(ts) {
                let (integral, factor) = (integral?, chart.weight(*weight, t));
                let miss = (value - integral.value[part] * factor).abs();
                (miss <= allowed + integral.error * factor).then_some(())?;
            }
        }
        Some(())
    }
}
