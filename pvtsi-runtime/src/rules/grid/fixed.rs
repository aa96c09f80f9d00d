//! `eval` with the option `n`: one grid, no error control, and no branch that can panic.

use super::pole::{Frame, Pole, in_units, reciprocals};
use super::{BLOCK, Grid, Nodes, Tabulated};
use crate::number::{Real, Task, Vector};
use crate::program::{Parts, Program, Series};
use crate::rules::paper::converges_on_end;

/// How many poles of a batch go through each step together.
const TILE: usize = 16;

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
        let (pole, g) = (Pole::new(program, t), numerator(program, t, zero));
        if P::SPEC.order > 0 && !pole.is_inside() {
            return ordinary(program, t);
        }
        let (series, shift) = (expansion(program, &pole), P::GRID.shift_for(&pole));
        let sums = sums::<P, V, K>(
            zero,
            &pole,
            &series,
            shift,
            #[inline(always)]
            |nodes, [_, side, lane]| g(nodes, side, lane),
        );
        corrected::<P, V, K>(sums, &pole, &series, zero.lift(pole.odds()).ln().lane(0))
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
        if SHARED == 0 {
            for (t, value) in poles.iter().zip(values) {
                *value = P::value(One(program, P::Real::import(t)).run(zero));
            }
            return;
        }
        let none = P::Real::zero();
        let (g, mut shared) =
            (numerator(program, none, zero), [[[[[none; BLOCK]; 2]; 2]; 2]; SHARED]);
        for (block, stored) in P::GRID.blocks.as_flattened().iter().zip(shared.as_flattened_mut()) {
            for side in 0..2 {
                for lane in lanes::<V>() {
                    let parts = g(&block[side], side, lane);
                    for part in 0..P::SPEC.parts {
                        parts[part].store(&mut stored[side][part][lane..]);
                    }
                }
            }
        }
        // One pole is a long chain of dependent steps. Taking each step for a tile of poles
        // lets the processor overlap them, and puts the logarithms in one vector.
        let (mut located, mut series) = ([Pole::new(program, none); TILE], [[[none; 2]; _]; TILE]);
        let (mut shifts, mut logarithms, mut totals) =
            ([0; TILE], [P::Real::one(); TILE], [[zero; 2]; TILE]);
        for (poles, values) in poles.chunks(TILE).zip(values.chunks_mut(TILE)) {
            let count = poles.len().min(TILE);
            for (j, t) in poles.iter().enumerate().take(TILE) {
                located[j] = Pole::new(program, P::Real::import(t));
                logarithms[j] = located[j].odds();
                shifts[j] = P::GRID.shift_for(&located[j]);
            }
            for (pole, series) in located.iter().zip(&mut series).take(count) {
                let series: &mut Series<P::Real> = series;
                series[..P::SPEC.order].copy_from_slice(&expansion(program, pole)[..P::SPEC.order]);
            }
            for odds in logarithms.chunks_exact_mut(V::LANES).take(count.div_ceil(V::LANES)) {
                zero.load(odds).ln().store(odds);
            }
            for j in 0..count {
                let shift = shifts[j] & 1;
                totals[j] = sums::<P, V, K>(
                    zero,
                    &located[j],
                    &series[j],
                    shift,
                    #[inline(always)]
                    |_, [block, side, lane]| {
                        let stored = &shared[block.min(SHARED - 1)][shift][side];
                        [zero.load(&stored[0][lane..]), zero.load(&stored[1][lane..])]
                    },
                );
            }
            for (j, value) in values.iter_mut().enumerate().take(TILE) {
                *value = P::value(if P::SPEC.order == 0 || located[j].is_inside() {
                    corrected::<P, V, K>(totals[j], &located[j], &series[j], logarithms[j])
                } else {
                    ordinary(program, located[j].site.x)
                });
            }
            logarithms = [P::Real::one(); TILE];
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

/// The Taylor coefficients at the pole, in units of the interval.
#[inline(always)]
fn expansion<P: Program>(program: &P, pole: &Pole<P::Real>) -> Series<P::Real> {
    in_units(
        program.taylor(pole.site).unwrap_or([[P::Real::nan(); 2]; _]),
        P::SPEC.order,
        pole.length,
    )
}

/// The sum over the nodes, given g at those of `[block, side, lane]`.
#[inline(always)]
fn sums<P: FixedGrid<K>, V: Vector<Real = P::Real>, const K: usize>(
    zero: V,
    pole: &Pole<P::Real>,
    series: &Series<P::Real>,
    shift: usize,
    g: impl Fn(&Nodes<P::Real, K, 0>, [usize; 3]) -> Parts<V>,
) -> Parts<V> {
    let (m, mut sums) = (P::SPEC.order, [[zero; 2]; 2]);
    for (index, block) in P::GRID.blocks.iter().enumerate() {
        let block = &block[shift & 1];
        for lane in lanes::<V>() {
            let values = [g(&block[0], [index, 0, lane]), g(&block[1], [index, 1, lane])];
            let inverses = reciprocals([
                pole.gap(0, zero.load(&block[0].offsets[lane..])),
                pole.gap(1, zero.load(&block[1].offsets[lane..])),
            ]);
            for side in 0..2 {
                let (inverse, weight) = (inverses[side], zero.load(&block[side].weights[lane..]));
                let weight = if m == 0 { weight } else { weight * inverse };
                for part in 0..P::SPEC.parts {
                    let mut rest = values[side][part];
                    for (k, coefficient) in series[..m].iter().enumerate() {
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
    [sums[0][0] + sums[0][1], sums[1][0] + sums[1][1]]
}

/// The sum with the finite part of the Taylor polynomial added back.
#[inline(always)]
fn corrected<P: FixedGrid<K>, V: Vector<Real = P::Real>, const K: usize>(
    sums: Parts<V>,
    pole: &Pole<P::Real>,
    series: &Series<P::Real>,
    logarithm: P::Real,
) -> Parts<P::Real> {
    let mut value = [sums[0].sum(), sums[1].sum()];
    pole.for_each_moment(
        P::SPEC.order,
        logarithm,
        #[inline(always)]
        |k, moment| {
            value = [value[0] + series[k][0] * moment, value[1] + series[k][1] * moment];
        },
    );
    finished::<P, K>(pole, value)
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
    for (side, nodes) in P::GRID.blocks.iter().flat_map(|block| block[0].iter().enumerate()) {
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
