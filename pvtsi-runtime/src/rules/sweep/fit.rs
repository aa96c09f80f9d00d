//! Samples one piece by single integrals, and decides whether to believe the series through them.

use super::Sweep;
use super::chart::Chart;
use super::series::{self, DEGREE, ROOM};
use crate::number::{Number, Real};
use crate::program::{Integral, Parts};

/// The most factors of e in one graded piece.
const FOLDS: f64 = 24.0;
/// How many integrals are asked for at a time.
const GROUP: usize = if super::IS_ROOMY { 64 } else { 4 };
/// Two places that are nodes of no degree, where an aliased series would show.
const WITNESSES: [f64; 2] = [-0.618, 0.137];
/// How much an interpolant can magnify the errors of its samples.
const LEBESGUE: f64 = 4.0;
/// Errors that differ by more than this factor may come from a factor in t that vanishes.
const UNEVEN: f64 = 8.0;

/// The integrals at the nodes of a piece.
struct Samples<R> {
    degree: usize,
    ts: [R; ROOM],
    values: Parts<[R; DEGREE + 1]>,
    /// The least and the greatest error.
    errors: [R; 2],
    /// The greatest magnitude.
    size: R,
    /// The evaluations of the latest integral.
    effort: usize,
}

impl<R: Real> Sweep<'_, R> {
    /// Adds a span to the atlas as one piece, if about `budget` integrals are enough for that.
    #[inline(never)]
    pub(super) fn fit(&mut self, span: [R; 2], budget: f32) -> bool {
        let most = DEGREE.min(1 << (budget as usize).max(1).ilog2());
        self.choose_chart(span, most)
            .and_then(|(chart, least)| self.refine(chart, least, most))
            .is_some()
    }

    /// The chart that is likely to need the fewest nodes, and the least degree that sees everything.
    fn choose_chart(&mut self, span: [R; 2], most: usize) -> Option<(Chart<R>, usize)> {
        let (width, [a, b]) = (span[1] - span[0], self.marks);
        // In t itself, the series falls by this many factors of e a term, because of the nearer mark.
        let rate = (R::one() + ((span[0] - a).min(b - span[1]) / width).times(2.0)).to_f32();
        let rate = Number::ln(rate + Number::sqrt(rate * rate - 1.0));
        let linear_degree = 0.6 * R::BITS as f32 / rate;
        if linear_degree > 24.0 {
            let chart = Chart::graded(span, self.marks);
            let least = (chart.folds() <= R::of(FOLDS)).then(|| self.vouch(&chart, most)).flatten();
            // Grading thins the nodes in the middle, which costs more than it gains for a wave.
            if linear_degree > most as f32 || least.is_some_and(|least| least < most) {
                return Some((chart, least?));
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
            errors: [R::infinity(), R::zero()],
            size: R::zero(),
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
            let is_hopeless = tail >= halfway || forecast > 1.25 * (2 * most - degree) as f32;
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
        self.check_functions(&chart, degree)?;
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
                samples.errors = [samples.errors[0].min(error), samples.errors[1].max(error)];
                (samples.size, samples.effort) =
                    (samples.size.max(re.abs()).max(im.abs()), evaluations);
                first += step;
            }
        }
        Some(())
    }

    /// What the series may be off by: less than the best of its integrals, or a share of the tolerance.
    fn allowed(&self, samples: &Samples<R>) -> R {
        let wanted =
            |tolerance: crate::program::Tolerance<R>| tolerance.at(samples.size / R::of(256.0));
        samples.errors[0].max(self.problem.tolerance.map_or(R::zero(), wanted)).times(0.5)
    }

    /// The smallest value that the piece gives as accurately as a single integral would.
    fn least_value(&self, samples: &Samples<R>, misfit: R) -> R {
        let [best, worst] = samples.errors;
        match self.problem.tolerance {
            Some(tolerance) => {
                let error = worst.times(LEBESGUE) + misfit + misfit;
                if error <= tolerance.absolute { R::zero() } else { error / tolerance.relative }
            }
            None if self.problem.spec.uses_t && worst > best.times(UNEVEN) => {
                samples.size * (best / worst)
            }
            None => R::zero(),
        }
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
