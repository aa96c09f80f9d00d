//! What the integrand's own values along x = t say about a piece. They cost far less than integrals.

use super::Sweep;
use super::chart::{self, Chart};
use super::series::{self, DEGREE, PADDING, ROOM};
use super::survey::run;
use crate::number::{Number, Real};
use crate::program::tape::{self, Form, Slot};
use crate::rules::panels::with_scratch;

/// Correctness: how many roundings the values of a Rust function may be off by. A coefficient above
/// that is a feature.
const NOISE: f64 = 64.0;
/// Speed: the degree at which a resonance is sought.
const PROBE: usize = 32;
/// Speed: a pair of poles has to explain all but this share of the last coefficients.
const UNEXPLAINED: f64 = 1e-3;

/// A pair of poles of the integrand at `centre` ± i `width`.
#[derive(Clone, Copy)]
pub struct Resonance<R> {
    pub centre: R,
    pub width: R,
}

impl<R: Real> Sweep<'_, R> {
    /// Fills `series` with that of one part of a form, and gives its greatest magnitude.
    #[inline(never)]
    fn profile(&self, chart: &Chart<R>, form: &Form, part: Slot, series: &mut [R]) -> R {
        let degree = series.len() - 1;
        let (mut places, mut values) = ([chart.centre; ROOM], [R::zero(); DEGREE + 1]);
        let values = &mut values[..=degree];
        self.with_constants(form, &mut |mut inputs| {
            with_scratch(form.body.temps.into(), R::zero(), &mut |temps| {
                for (index, (value, t)) in values.iter_mut().zip(&mut places).enumerate() {
                    *t = chart.node(index, degree);
                    (inputs.x, inputs.t) = (*t, *t);
                    run(&mut inputs, form.body.steps, temps);
                    *value = tape::read(&inputs, temps, part);
                }
            });
        });
        chart::to_chart(chart, &mut places[..(degree + 1).next_multiple_of(PADDING)]);
        series::interpolate(&places, values, series);
        values.iter().fold(R::zero(), |size, value| size.max(value.abs()))
    }

    /// Ranges cannot see into a Rust function, so `degree` has to resolve it at the finest nodes too.
    #[inline(never)]
    pub(super) fn resolves_functions(&self, chart: &Chart<R>, degree: usize) -> bool {
        if !(self.problem.spec.opaque && self.is_inside(chart.span)) {
            return true;
        }
        let loose = self.problem.tolerance.map_or(R::zero(), |tolerance| tolerance.relative);
        let (noise, mut series) = (R::epsilon().times(NOISE).max(loose), [R::zero(); DEGREE + 1]);
        [self.problem.watch.fixed, self.problem.watch.mixed].into_iter().flatten().all(|form| {
            form.parts.iter().all(|&part| {
                let allowed = self.profile(chart, form, part, &mut series) * noise;
                let beyond = &series[degree.min(DEGREE - DEGREE / 16)..];
                beyond.iter().all(|coefficient| coefficient.abs() <= allowed)
            })
        })
    }

    /// A resonance that is too narrow for one series on this chart. It only guides the cuts.
    #[inline(never)]
    pub(super) fn resonance(&mut self, chart: &Chart<R>) -> Option<Resonance<R>> {
        let form = self.problem.watch.fixed.filter(|_| self.is_inside(chart.span))?;
        let mut series = [R::zero(); PROBE + 1];
        self.spent += form.parts.len() as f32;
        form.parts.iter().find_map(|&part| {
            let size = self.profile(chart, form, part, &mut series);
            let [z, height] = pair_of_poles(&series.map(|coefficient| coefficient / size))?;
            // The half axis of the ellipse through the poles, which sets how fast the series falls.
            let focal = |focus: f64| ((z - R::of(focus)).powi(2) + height.powi(2)).sqrt();
            let degree = degree_within((focal(-1.0) + focal(1.0)).times(0.5));
            let width = (chart.t(z + height) - chart.t(z - height)).times(0.5);
            let resonance = Resonance { centre: chart.t(z), width: width + self.problem.height };
            (degree > 0.8 * DEGREE as f32 && height < R::of(0.5)).then_some(resonance)
        })
    }
}

/// The degree that a function needs if it is analytic inside the ellipse with this half axis.
pub fn degree_within<R: Real>(half_axis: R) -> f32 {
    let half_axis = half_axis.to_f32().max(1.0);
    0.6 * R::BITS as f32 / Number::ln(half_axis + Number::sqrt(half_axis * half_axis - 1.0))
}

/// The roots z ± i·height of the quadratic whose product with the series has no tail, if one has none.
///
/// The product is exact at the nodes, so this finds poles that are far narrower than their spacing.
fn pair_of_poles<R: Real>(series: &[R; PROBE + 1]) -> Option<[R; 2]> {
    // Coefficient k of the series times 1, z and z².
    let products = |k: usize| {
        let [once, twice] = [1, 2].map(|step| (series[k - step] + series[k + step]).times(0.5));
        [series[k], once, (series[k] + twice).times(0.5)]
    };
    let tail = PROBE / 2 + 2..PROBE - 2;
    let dot = |i: usize, j: usize| {
        tail.clone().map(products).fold(R::zero(), |sum, row| sum + row[i] * row[j])
    };
    let [aa, ab, bb, ac, bc] = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2)].map(|(i, j)| dot(i, j));
    let determinant = aa * bb - ab * ab;
    let (constant, linear) = ((ab * bc - bb * ac) / determinant, (ab * ac - aa * bc) / determinant);
    let left = tail.clone().map(products).map(|[a, b, c]| (constant * a + linear * b + c).powi(2));
    let is_explained =
        left.fold(R::zero(), |sum, square| sum + square) <= aa.times(UNEXPLAINED * UNEXPLAINED);
    let z = linear.times(-0.5);
    is_explained.then(|| [z, (constant - z * z).abs().sqrt()])
}
