//! `eval` with the option `n`: one grid, no error control, and no branch that can panic.

use super::{BLOCK, Frame, Grid, Nodes, Pole, Tabulated, in_units, reciprocals};
use crate::number::{Real, Task, Vector};
use crate::paper::converges_on_end;
use crate::program::Parts;

/// A kernel with a table for `eval`.
pub trait FixedGrid<const COLUMNS: usize>: Tabulated<COLUMNS> {
    /// The table.
    const GRID: Grid<Self::Real, COLUMNS, 0>;
}

/// The fixed rule at one pole.
#[inline(always)]
pub fn grid_eval<P: FixedGrid<K>, const K: usize>(program: &P, t: P::Real) -> Parts<P::Real> {
    P::Real::dispatch(One(program, t))
}

/// [`grid_eval`] without vector instructions, for tests.
pub fn single_lane_grid_eval<P: FixedGrid<K>, const K: usize>(
    program: &P,
    t: P::Real,
) -> Parts<P::Real> {
    One(program, t).run(P::Real::zero())
}

/// The fixed rule at many poles. g is evaluated once if `SHARED` is the number of blocks, and
/// again for each pole if it is zero.
#[inline(always)]
pub fn grid_eval_many<P: FixedGrid<K>, const K: usize, const SHARED: usize>(
    program: &P,
    poles: &[P::Float],
    values: &mut [P::Value],
) {
    P::Real::dispatch(Many::<P, K, SHARED> { program, poles, values });
}

struct One<'a, P: FixedGrid<K>, const K: usize>(&'a P, P::Real);

impl<P: FixedGrid<K>, const K: usize> Task<P::Real> for One<'_, P, K> {
    type Output = Parts<P::Real>;

    #[inline(always)]
    fn run<V: Vector<Real = P::Real>>(self, zero: V) -> Self::Output {
        let Self(program, t) = self;
        let g = numerator(program, t, zero);
        finite_part(
            program,
            t,
            zero,
            #[inline(always)]
            |nodes, [_, _, side, lane]| g(nodes, side, lane),
        )
    }
}

struct Many<'a, P: FixedGrid<K>, const K: usize, const SHARED: usize> {
    program: &'a P,
    poles: &'a [P::Float],
    values: &'a mut [P::Value],
}

impl<P: FixedGrid<K>, const K: usize, const SHARED: usize> Task<P::Real>
    for Many<'_, P, K, SHARED>
{
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = P::Real>>(self, zero: V) {
        let Self { program, poles, values } = self;
        let mut shared = [[[[[P::Real::zero(); BLOCK]; 2]; 2]; SHARED]; 2];
        let g = numerator(program, P::Real::zero(), zero);
        for (blocks, stored) in P::GRID.shifts.into_iter().zip(&mut shared) {
            for (block, stored) in blocks.iter().zip(stored) {
                for side in 0..2 {
                    for lane in lanes::<V>() {
                        let parts = g(&block[side], side, lane);
                        for part in 0..P::SPEC.parts {
                            parts[part].store(&mut stored[side][part][lane..]);
                        }
                    }
                }
            }
        }
        for (t, value) in poles.iter().zip(values) {
            let t = P::Real::import(t);
            *value = P::value(if SHARED == 0 {
                One(program, t).run(zero)
            } else {
                finite_part(
                    program,
                    t,
                    zero,
                    #[inline(always)]
                    |_, [shift, block, side, lane]| {
                        let stored = &shared[shift][block.min(SHARED - 1)][side];
                        [zero.load(&stored[0][lane..]), zero.load(&stored[1][lane..])]
                    },
                )
            });
        }
    }
}

/// Where each vector starts in a block.
#[inline(always)]
pub(super) fn lanes<V: Vector>() -> impl Iterator<Item = usize> {
    (0..BLOCK / V::LANES).map(|vector| vector * V::LANES)
}

/// g at the nodes of a block, given the side and the first lane.
#[inline(always)]
fn numerator<P: FixedGrid<K>, V: Vector<Real = P::Real>, const K: usize>(
    program: &P,
    t: P::Real,
    zero: V,
) -> impl Fn(&Nodes<P::Real, K, 0>, usize, usize) -> Parts<V> {
    let (frame, g) = (Frame::<P::Real>::new(program, t), program.tabulated::<V>(t));
    crate::program::closure(
        #[inline(always)]
        move |nodes: &Nodes<P::Real, K, 0>, side, lane| {
            let mut columns = [zero; K];
            for (column, stored) in columns.iter_mut().zip(&nodes.columns) {
                *column = zero.load(&stored[lane..]);
            }
            g(frame.site(side, zero.load(&nodes.offsets[lane..])), columns)
        },
    )
}

/// The rule, given g at the nodes of `[shift, block, side, lane]`.
#[inline(always)]
fn finite_part<P: FixedGrid<K>, V: Vector<Real = P::Real>, const K: usize>(
    program: &P,
    t: P::Real,
    zero: V,
    g: impl Fn(&Nodes<P::Real, K, 0>, [usize; 4]) -> Parts<V>,
) -> Parts<P::Real> {
    let (m, pole) = (P::SPEC.order, Pole::new(program, t));
    if m > 0 && !pole.is_inside() {
        return ordinary(program, t);
    }
    let Some(series) = program.taylor(pole.site) else { return [P::Real::nan(); 2] };
    let series = in_units(series, m, pole.length);
    let shift = if m == 0 { 0 } else { P::GRID.shift_for(&pole) };
    let mut sums = [[zero; 2]; 2];
    for (index, block) in blocks::<P, K>(shift).iter().enumerate() {
        for lane in lanes::<V>() {
            let inverses = reciprocals([
                pole.gap(0, zero.load(&block[0].offsets[lane..])),
                pole.gap(1, zero.load(&block[1].offsets[lane..])),
            ]);
            for side in 0..2 {
                let (values, inverse) =
                    (g(&block[side], [shift, index, side, lane]), inverses[side]);
                let weight = zero.load(&block[side].weights[lane..]);
                let weight = if m == 0 { weight } else { weight * inverse };
                for part in 0..P::SPEC.parts {
                    let mut rest = values[part];
                    for (k, coefficient) in series.iter().enumerate().take(m) {
                        let coefficient = zero.lift(coefficient[part]);
                        rest = if k == 0 {
                            rest - coefficient
                        } else {
                            rest.mul_add(inverse, -coefficient)
                        };
                    }
                    sums[part][side] = rest.mul_add(weight, sums[part][side]);
                }
            }
        }
    }
    let mut value = [(sums[0][0] + sums[0][1]).sum(), (sums[1][0] + sums[1][1]).sum()];
    pole.for_each_moment(
        m,
        #[inline(always)]
        |k, moment| {
            value = [value[0] + series[k][0] * moment, value[1] + series[k][1] * moment];
        },
    );
    finished::<P, K>(&pole, value)
}

/// The blocks of one shift, with a length that the optimiser can see, so that it unrolls.
#[inline(always)]
fn blocks<P: FixedGrid<K>, const K: usize>(shift: usize) -> &'static [[Nodes<P::Real, K, 0>; 2]] {
    let [first, second] = P::GRID.shifts;
    if shift == 0 { first } else { second.get(..first.len()).unwrap_or(first) }
}

/// Rescales a sum, and turns an infinity into NaN.
#[inline(always)]
fn finished<P: FixedGrid<K>, const K: usize>(
    pole: &Pole<P::Real>,
    sum: Parts<P::Real>,
) -> Parts<P::Real> {
    sum.map(|sum| pole.rescaled(P::SPEC.order, sum)).map(|value| value + value.times(0.0))
}

/// The plain sum, for a pole that is outside the interval or on an end.
#[cold]
#[inline(never)]
fn ordinary<P: FixedGrid<K>, const K: usize>(program: &P, t: P::Real) -> Parts<P::Real> {
    let (pole, zero, [start, end]) = (Pole::new(program, t), P::Real::zero(), program.limits(t));
    if pole.length.is_zero() && t.is_finite() {
        return [zero; 2];
    }
    let diverges = |fraction: P::Real, limit, inward| {
        fraction.is_zero() && !converges_on_end(program, t, limit, inward)
    };
    if !t.is_finite()
        || diverges(pole.before, start, pole.length)
        || diverges(pole.after, end, -pole.length)
    {
        return [P::Real::nan(); 2];
    }
    let (g, mut sum) = (numerator(program, t, zero), [zero; 2]);
    for (side, nodes) in P::GRID.shifts[0].iter().flat_map(|block| block.iter().enumerate()) {
        for lane in 0..BLOCK {
            let gap = pole.gap(side, nodes.offsets[lane]);
            for (sum, value) in sum.iter_mut().zip(g(nodes, side, lane)) {
                *sum = *sum
                    + (1..P::SPEC.order)
                        .fold(value * (nodes.weights[lane] / gap), |term, _| term / gap);
            }
        }
    }
    finished::<P, K>(&pole, sum)
}
