//! Samples one piece by single integrals, and decides whether to believe the series through them.

use super::Sweep;
use super::chart::Chart;
use super::profile::degree_within;
use super::series::{self, DEGREE, ROOM};
use crate::number::Real;
use crate::program::{Integral, Parts};

/// The most factors of e in one graded piece.
const FOLDS: f64 = 24.0;
/// How many integrals are asked for at a time.
const GROUP: usize = if super::IS_ROOMY { 64 } else { 4 };
/// Two places that are nodes of no degree, where an aliased series would show.
const WITNESSES: [f64; 2] = [-0.618, 0.137];
/// How much an interpolant can magnify the errors of its samples.
const LEBESGUE: f64 = 4.0;
/// Sizes that differ by less than this factor count as alike.
const UNEVEN: f64 = 4.0;

#[derive(Clone, Copy)]
struct Measure<R> {
    size: R,
    error: R,
}

/// The integrals at the nodes of a piece.
struct Samples<R> {
    degree: usize,
    ts: [R; ROOM],
    values: Parts<[R; DEGREE + 1]>,
    /// The integral with the least error, and the one with the greatest magnitude.
    best: Measure<R>,
    largest: Measure<R>,
    /// The greatest error.
    worst: R,
    /// The evaluations of the latest integral.
    effort: usize,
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
        let mut samples = Samples {
            degree: 0,
            ts: [chart.centre; ROOM],
            values: [[R::zero(); DEGREE + 1]; 2],
            best: Measure { size: R::zero(), error: R::infinity() },
            largest: Measure { size: R::zero(), error: R::zero() },
            worst: R::zero(),
            effort: 0,
        };
        let (mut series, parts) = ([[R::zero(); DEGREE + 1]; 2], self.problem.parts);
        let mut degree = least;
        let (allowed, misfit) = loop {
            self.sample(&chart, &mut samples, degree)?;
            let mut zs = samples.ts;
            series::to_chart(&chart, &mut zs[..(degree + 1).next_multiple_of(series::PADDING)]);
            let (mut miss, mut tail, mut halfway) = (R::zero(), R::zero(), R::zero());
            for (values, series) in samples.values.iter().zip(&mut series).take(parts) {
                let series = &mut series[..=degree];
                miss = miss + series::interpolate(&zs, &values[..=degree], series);
                tail = tail + series::tail(series, degree);
                halfway = halfway + series::tail(series, degree / 2);
            }
            let (allowed, misfit) = (self.allowed(&samples), tail + miss.times(0.5));
            if misfit <= allowed {
                break (allowed, misfit);
            }
            // Series often fall faster as they go, so an early forecast is taken lightly.
            let halves = ((tail / allowed).ln() / (halfway / tail).ln()).to_f32();
            let forecast = degree as f32 * (1.0 + halves / 2.0);
            let is_hopeless = tail >= halfway || forecast > (most * (2 + most / degree) / 3) as f32;
            if degree == most || (is_hopeless && degree > 16) || !misfit.is_finite() {
                return None;
            }
            degree *= 2;
        };
        let size = |k: usize| series[0][k].abs() + series[1][k].abs();
        let (mut terms, mut dropped) = (degree + 1, size(degree));
        while terms > 1 && dropped <= allowed.times(0.125) {
            terms -= 1;
            dropped = dropped + size(terms - 1);
        }
        let series = [&series[0][..terms], &series[1][..terms]];
        self.confirm(&chart, series, allowed + allowed, samples.effort)?;
        self.resolves_functions(&chart, degree).then_some(())?;
        let least = self.least_value(&samples, misfit + allowed.times(0.125));
        self.atlas.add(chart, least, series, |atlas| self.batch.serve(atlas));
        Some(())
    }

    /// Fills in the nodes of the first degree, or of twice the last.
    #[inline(never)]
    fn sample(&mut self, chart: &Chart<R>, samples: &mut Samples<R>, degree: usize) -> Option<()> {
        let Samples { ts, values: [re, im], .. } = samples;
        for known in [&mut ts[..], re, im] {
            (1..=samples.degree).rev().for_each(|index| known[2 * index] = known[index]);
        }
        let (mut first, step) = if samples.degree == 0 { (0, 1) } else { (1, 2) };
        samples.degree = degree;
        while first <= degree {
            // The first integral goes alone, to show what the others will cost.
            let count = ((degree - first) / step + 1).min(if first == 0 { 1 } else { GROUP });
            let (mut ts, mut integrals) = ([R::zero(); GROUP], [None; GROUP]);
            for (k, t) in ts[..count].iter_mut().enumerate() {
                *t = chart.node(first + k * step, degree);
            }
            self.spent += count as f32;
            self.batch.integrate(&ts[..count], &mut integrals[..count], samples.effort);
            for (&t, integral) in ts.iter().zip(&integrals[..count]) {
                let Integral { value: [re, im], error, evaluations } = (*integral)?;
                let im = if self.problem.parts == 2 { im } else { R::zero() };
                (samples.ts[first], samples.values[0][first], samples.values[1][first]) =
                    (t, re, im);
                let measure = Measure { size: re.abs().max(im.abs()), error };
                if error < samples.best.error {
                    samples.best = measure;
                }
                if measure.size > samples.largest.size {
                    samples.largest = measure;
                }
                (samples.worst, samples.effort) = (samples.worst.max(error), evaluations);
                first += step;
            }
        }
        Some(())
    }

    /// What the series may be off by: less than the best of its integrals, or a share of the tolerance.
    fn allowed(&self, samples: &Samples<R>) -> R {
        let typical = samples.largest.size / R::of(256.0);
        let wanted = self.problem.tolerance.map_or(R::zero(), |tolerance| tolerance.at(typical));
        samples.best.error.max(wanted).times(0.5)
    }

    /// The smallest value that the piece gives as accurately as a single integral would.
    fn least_value(&self, samples: &Samples<R>, misfit: R) -> R {
        let Samples { best, largest, worst, .. } = *samples;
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
        chart: &Chart<R>,
        series: Parts<&[R]>,
        allowed: R,
        effort: usize,
    ) -> Option<()> {
        let (ts, mut integrals) = (WITNESSES.map(|z| chart.t(R::of(z))), [None; 2]);
        self.spent += 2.0;
        self.batch.integrate(&ts, &mut integrals, effort);
        let (mut zs, mut values) = ([ts[0]; 8], [R::zero(); 8]);
        zs[1] = ts[1];
        series::to_chart(chart, &mut zs);
        for (part, series) in series.iter().enumerate().take(self.problem.parts) {
            series::evaluate(series, &zs, &mut values);
            for (&value, integral) in values.iter().zip(integrals) {
                let integral = integral?;
                ((value - integral.value[part]).abs() <= allowed + integral.error).then_some(())?;
            }
        }
        Some(())
    }
}
