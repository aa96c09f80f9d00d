//! The fast path of `integrate`: a tabulated grid that checks its own result.
//!
//! The even and the odd nodes are two rules of their own. The result stands only if they agree to
//! rounding, the outermost terms are negligible, and the rounding is no worse than the general rule's.
//! Otherwise the general rule takes over. The compiler has made sure that nothing in the columns can hide
//! between the nodes, and a glance does the same for the rest.

use super::fixed::lanes;
use super::pole::{Frame, Pole, in_units, reciprocals};
use super::{BLOCK, Grid, Tabulated};
use crate::number::{Ball, Number, Real, Scalar, Task, Vector};
use crate::program::{Integral, Parts, Series, Site};
use crate::range::Glance;
use crate::rules::acceptance;

/// Correctness: a rest that would take more Chebyshev nodes than this is too much for the grids. The even
/// and the odd rule of the coarsest have 48 nodes each, so both see every feature of it.
const MOST_NODES: f32 = 40.0;

/// Speed: a grid may have this share of the rounding that is usual for a panel.
const LEEWAY: f64 = 0.05;
/// Speed: it keeps at least this share of the result and its ∫|f|.
const WORST: f64 = 1e-3;
/// Speed: within this share of an end, the pole's own part counts as at most the next number times the result.
const BESIDE_END: [f64; 2] = [1e-2, 10.0];
/// Speed: the even and the odd rule may differ by this many times the rounding. Their difference is counted in the error.
const DISCORD: f64 = 8.0;

/// A kernel with tables for `integrate`.
pub trait CheckedGrids<const COLUMNS: usize>: Tabulated<COLUMNS> {
    /// Speed: ever finer grids. Each has whole blocks only.
    const LEVELS: &'static [Grid<Self::Real, COLUMNS, COLUMNS>];
    /// Whether the rest is more than a polynomial.
    const NEEDS_GLANCE: bool;
}

/// The integral, if the grids can vouch for it.
#[inline(always)]
pub fn checked_integral<P: CheckedGrids<K>, const K: usize>(
    program: &P,
    t: P::Real,
) -> Option<Integral<P::Real>> {
    P::Real::dispatch(Checked(program, t))
}

struct Checked<'a, P: CheckedGrids<K>, const K: usize>(&'a P, P::Real);

/// What one pass over a grid measures, in units of the interval.
struct Pass<R> {
    sum: Parts<R>,
    /// The difference between the even and the odd rule.
    discord: R,
    /// The outermost terms.
    edge: R,
    /// Whether g itself has died out at the outermost nodes, which a large pole term could mask.
    is_integrable: bool,
    /// Σ|term|.
    mass: R,
    rounding: R,
}

impl<P: CheckedGrids<K>, const K: usize> Task<P::Real> for Checked<'_, P, K> {
    type Output = Option<Integral<P::Real>>;

    #[inline(always)]
    fn run<V: Vector<Real = P::Real>>(self, zero: V) -> Self::Output {
        let Self(program, t) = self;
        let (m, pole, frame) = (P::SPEC.order, Pole::new(program, t), Frame::new(program, t));
        let (none, u) = (P::Real::zero(), P::Real::roundoff());
        let nearness = if m == 0 { P::Real::one() } else { pole.before.min(pole.after).abs() };
        // The search is a long chain, which can run beside the work at the pole.
        let first_shift = P::LEVELS.first()?.shift_for(&pole);
        if !(nearness > u.sqrt() && t.is_finite()) || (P::NEEDS_GLANCE && !self.is_smooth(&frame)) {
            return None;
        }
        let (taylor, series) = if m > 0 && pole.is_inside() {
            let series = expansion(program, &pole, &frame)?;
            (exact_part::<P, K>(&pole, &series), series)
        } else {
            ([Ball::exact(0.0); 2], [[Ball::exact(0.0); 2]; _])
        };
        // The size of the pole's own contribution, which no rule can round less than.
        let mut peak = none;
        for coefficient in &series[..m] {
            peak = peak / nearness + coefficient[0].value.abs();
            if P::SPEC.parts == 2 {
                peak = peak + coefficient[1].value.abs();
            }
        }
        let [start, end] = program.limits(t);
        let misplacement =
            (start.error + end.error) / (pole.length.abs() * nearness.min(P::Real::one()));
        let (tolerance, mut evaluations) = (program.tolerance(t), 0);
        for grid in P::LEVELS {
            let shift = if evaluations == 0 { first_shift } else { grid.shift_for(&pole) };
            let pass = self.pass(zero, (grid, shift), &pole, &frame, &series);
            evaluations += 2 * BLOCK * grid.blocks.len();
            let size = peak + pass.mass;
            let rounding = pass.rounding + taylor[0].error + taylor[1].error;
            let error =
                rounding + pass.discord + pass.edge + size * misplacement.times((m + 1) as f64);
            let value = [pass.sum[0] + taylor[0].value, pass.sum[1] + taylor[1].value];
            let unscaled = value[0].abs() + value[1].abs();
            let value = [pole.rescaled(m, value[0]), pole.rescaled(m, value[1])];
            let integral = Integral { value, error: pole.rescaled(m, error).abs(), evaluations };
            // Beside an end the peak may dwarf the value, and the general rule can do better.
            let scale = if nearness < P::Real::of(BESIDE_END[0]) {
                size.min(unscaled.times(BESIDE_END[1]))
            } else {
                size
            };
            let usual =
                (scale * acceptance::usual(m, LEEWAY)).min((unscaled + pass.mass).times(WORST));
            let is_good = match tolerance {
                // Two coarse rules can agree by chance, so even a loose tolerance wants half the digits.
                Some(tolerance) => {
                    acceptance::meets(&integral, tolerance)
                        && pass.discord + pass.edge <= size * u.sqrt()
                }
                None => {
                    pass.discord <= rounding.times(DISCORD)
                        && pass.edge <= rounding
                        && rounding <= usual
                }
            };
            let is_in_range = size * u * u > P::Real::tiny()
                && (integral.error + value[0].abs() + value[1].abs()).is_finite();
            if is_good && is_in_range && pass.is_integrable {
                return Some(integral);
            }
        }
        None
    }
}

impl<P: CheckedGrids<K>, const K: usize> Checked<'_, P, K> {
    /// Whether the rest has no singularity or narrow feature. It is a polynomial in the columns, so their values do not matter.
    #[inline(always)]
    fn is_smooth(&self, frame: &Frame<Ball<P::Real>>) -> bool {
        let (zero, one, length) = (P::Real::zero(), P::Real::one(), frame.length.value);
        let site = Site {
            x: Glance::variable(frame.limits[0].value, frame.limits[1].value, 0),
            from_start: Glance::variable(zero, length, 0),
            from_end: Glance::variable(-length, zero, 0),
        };
        let [re, im] =
            self.0.tabulated(Ball::given(self.1))(site, [Glance::variable(one, one, 0); K]);
        let rest = if P::SPEC.parts == 2 { re.beside(im) } else { re };
        rest.is_smooth() && rest.nodes <= MOST_NODES
    }

    #[inline(always)]
    fn pass<V: Vector<Real = P::Real>>(
        &self,
        zero: V,
        (grid, shift): (&Grid<P::Real, K, K>, usize),
        pole: &Pole<P::Real>,
        frame: &Frame<Ball<P::Real>>,
        series: &Series<Ball<P::Real>>,
    ) -> Pass<P::Real> {
        let (m, g) = (P::SPEC.order, self.0.tabulated::<Ball<V>>(Ball::given(self.1)));
        let signs: [P::Real; BLOCK] =
            core::array::from_fn(|lane| P::Real::of(if lane % 2 == 0 { 1.0 } else { -1.0 }));
        let (mut sums, mut alternating) = ([zero; 2], [zero; 2]);
        let (mut mass, mut rounding, mut edge) = (zero, zero, zero);
        let (mut plain_mass, mut plain_edge) = (zero, zero);
        for block in grid.blocks.iter().map(|block| &block[shift & 1]) {
            for lane in lanes::<V>() {
                let offsets =
                    [zero.load(&block[0].offsets[lane..]), zero.load(&block[1].offsets[lane..])];
                let inverses = reciprocals([pole.gap(0, offsets[0]), pole.gap(1, offsets[1])]);
                let mut terms = [[zero; 2]; 2];
                plain_edge = zero;
                for side in 0..2 {
                    let (nodes, inverse) = (&block[side], inverses[side]);
                    let mut columns = [Ball { value: zero, error: zero }; K];
                    for (k, column) in columns.iter_mut().enumerate() {
                        *column = Ball {
                            value: zero.load(&nodes.columns[k][lane..]),
                            error: zero.load(&nodes.errors[k][lane..]),
                        };
                    }
                    let values = g(frame.node(side, offsets[side]), columns);
                    let plain = zero.load(&nodes.weights[lane..]);
                    let weight = if m == 0 { plain } else { plain * inverse };
                    for part in 0..P::SPEC.parts {
                        let Ball { value: mut rest, mut error } = values[part];
                        plain_edge = rest.abs().mul_add(plain, plain_edge);
                        for (k, coefficient) in series[..m].iter().enumerate() {
                            let coefficient = values[part].lift(coefficient[part]);
                            if k == 0 {
                                (rest, error) =
                                    (rest - coefficient.value, error + coefficient.error);
                            } else {
                                rest = rest.mul_add(inverse, -coefficient.value);
                                error = error.mul_add(inverse.abs(), coefficient.error);
                            }
                        }
                        terms[part][side] = rest * weight;
                        rounding = error.mul_add(weight.abs(), rounding);
                    }
                }
                edge = zero;
                for part in 0..P::SPEC.parts {
                    let [left, right] = terms[part];
                    sums[part] = sums[part] + (left + right);
                    alternating[part] =
                        (left - right).mul_add(zero.load(&signs[lane..]), alternating[part]);
                    edge = edge + left.abs() + right.abs();
                }
                (mass, plain_mass) = (mass + edge, plain_mass + plain_edge);
            }
        }
        // Reading one lane would make the optimiser split it off throughout the loop.
        let outermost = zero.generate(|lane| P::Real::count(usize::from(lane + 1 == V::LANES)));
        let mass = mass.sum();
        Pass {
            sum: [sums[0].sum(), sums[1].sum()],
            discord: alternating[0].sum().abs() + alternating[1].sum().abs(),
            edge: (edge * outermost).sum(),
            is_integrable: (plain_edge * outermost).sum()
                <= plain_mass.sum() * P::Real::roundoff().sqrt(),
            mass,
            rounding: rounding.sum() + mass * P::Real::roundoff().times(4.0),
        }
    }
}

/// The Taylor coefficients at the pole, with every error that acts like an error in them.
#[inline(always)]
fn expansion<P: Tabulated<K>, const K: usize>(
    program: &P,
    pole: &Pole<P::Real>,
    frame: &Frame<Ball<P::Real>>,
) -> Option<Series<Ball<P::Real>>> {
    let (m, Site { x, from_start, from_end }) = (P::SPEC.order, pole.site);
    let site = Site {
        x: Ball::given(x),
        from_start: Ball::nearest(from_start),
        from_end: Ball::nearest(from_end),
    };
    let mut series = in_units(program.taylor(site)?, m + 1, frame.length);
    let shift = pole.before.min(pole.after) * P::Real::epsilon();
    for part in 0..P::SPEC.parts {
        series[0][part].error = series[0][part].error + series[1][part].value.abs() * shift;
        for coefficient in &mut series[1..m.max(1)] {
            coefficient[part] = Ball::after(coefficient[part].value, coefficient[part].error, 3.0);
        }
    }
    Some(series)
}

/// The exact finite part of the Taylor polynomial.
///
/// An error in a coefficient cancels between this and the sum, so only its own rounding counts.
#[inline(always)]
fn exact_part<P: Tabulated<K>, const K: usize>(
    pole: &Pole<P::Real>,
    series: &Series<Ball<P::Real>>,
) -> Parts<Ball<P::Real>> {
    let mut parts = [Ball::<P::Real>::exact(0.0); 2];
    pole.for_each_moment(
        P::SPEC.order,
        pole.odds().ln(),
        #[inline(always)]
        |k, moment| {
            for (part, coefficient) in parts[..P::SPEC.parts].iter_mut().zip(&series[k]) {
                let term = coefficient.value * moment;
                *part = Ball::after(
                    part.value + term,
                    part.error + (term.abs() + coefficient.value.abs()) * P::Real::epsilon(),
                    1.0,
                );
            }
        },
    );
    parts
}
