//! The samples of a panel: the integrand at its nodes, less its weight.

use core::ops::Range;

use super::map::between;
use super::{At, Fit, Map, Method, Panel, Plan, Room, Weight};
use crate::number::{Real, Vector};
use crate::program::{Batch, Parts};
use crate::range::FOLLOWED;
use crate::stack::apart;

/// Correctness: the relative error of an offset on a bent panel, in roundings: one each for the top,
/// the bottom and their quotient.
const BENT_ROUNDINGS: f64 = 3.0;
/// Correctness: the roundings of a panel's factor. A root halves the three of its argument and adds
/// its own, and a bend's bottom brings two more.
const FACTOR_ROUNDINGS: [f64; 2] = [2.0, 5.0];
/// Correctness: the roundings for each order of a pole in the samples: three in its gap, one in the
/// reciprocal and one in the product.
const POLE_ROUNDINGS: usize = 5;

/// The integrand, as a panel sees it.
pub trait Sampler<R> {
    /// Replaces offsets from one `end` of the panel with values and their errors.
    fn sample(&mut self, end: usize, batch: &mut Batch<R>);
}

/// v to the power of a whole number of halves.
#[inline(always)]
pub fn half_power<V: Vector>(v: V, halves: i32) -> V {
    let count = halves.unsigned_abs();
    let whole = if count < 2 { v.splat(1.0) } else { v.powi(count / 2) };
    let power = if count % 2 == 1 { whole * v.sqrt() } else { whole };
    if halves < 0 { v.splat(1.0) / power } else { power }
}

/// Multiplies a sample by `factor`/(`gap` + i `depth`)^`order`, and adds a `relative` error.
///
/// The powers go in one at a time, since together they may leave the range where the result does not.
#[inline(always)]
pub fn divide_by_pole<V: Vector, const PARTS: usize>(
    (values, error): (&mut Parts<V>, &mut V),
    [factor, relative]: [V; 2],
    (gap, depth): (V, Option<V>),
    order: usize,
) {
    let one = gap.splat(1.0);
    if let Some(depth) = depth.filter(|_| PARTS == 2 && order > 0) {
        let size = one / (gap.abs() + depth.abs());
        let (re, im) = (gap * size, -depth * size);
        let inverse = size / re.mul_add(re, im * im);
        let mut step = inverse * factor;
        for _ in 0..order {
            let [a, b] = *values;
            *values = [(a * re - b * im) * step, a.mul_add(im, b * re) * step];
            (*error, step) = (*error * step.abs(), inverse);
        }
        *error = (values[0].abs() + values[1].abs()).mul_add(relative + relative, *error);
        return;
    }
    let inverse = if order == 0 { one } else { one / gap };
    let mut step = inverse * factor;
    for _ in 0..order.max(1) {
        values[0] = values[0] * step;
        if PARTS == 2 {
            values[1] = values[1] * step;
        }
        (*error, step) = (*error * step.abs(), inverse);
    }
    let size = if PARTS == 2 { values[0].abs() + values[1].abs() } else { values[0].abs() };
    *error = size.mul_add(relative, *error);
}

impl<R: Real> Panel<'_, R> {
    /// Fills the room with the samples and their errors, and measures them.
    #[inline(always)]
    pub fn fit_on<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        zero: V,
        plan: &Plan<R>,
        room: &mut Room<R>,
        sampler: &mut (impl Sampler<R> + ?Sized),
    ) -> Fit<R> {
        let (count, mut probes) = (plan.basis.blocks.len(), [[R::zero(); 3]; 2]);
        let (ends, middle) =
            if let Map::TwoEnded = self.map { (2, count.div_ceil(2)) } else { (1, count) };
        for end in 0..ends {
            let blocks = if end == 0 { 0..middle } else { middle..count };
            let edges = if self.black_box.is_some() { end..end + 3 - ends } else { 0..0 };
            apart!(|| {
                for edge in edges.clone() {
                    probes[edge][0] = apart!(|| self.offset(end, self.inside(edge)));
                }
                for at in At::each::<V>(blocks.clone()) {
                    let offset = apart!(|| self.offset(end, at.place(zero, plan.basis)));
                    at.set(room.samples[0], offset);
                }
            });
            self.evaluate::<PARTS>(end, blocks, room, &mut probes[edges], sampler);
        }
        apart!(|| self.measure::<V, PARTS>(zero, plan, room, &probes))
    }

    /// Turns the integrand's values into samples, and measures those.
    #[inline(always)]
    fn measure<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        zero: V,
        plan: &Plan<R>,
        room: &mut Room<R>,
        probes: &[[R; 3]; 2],
    ) -> Fit<R> {
        let count = plan.basis.blocks.len();
        if PARTS == 2 && !self.is_complex {
            room.samples[1][..count].as_flattened_mut().fill(R::zero());
        }
        if self.needs_weighing(plan) {
            for at in At::each::<V>(0..count) {
                let imaginary = if PARTS == 2 { at.get(zero, room.samples[1]) } else { zero };
                let mut values = [at.get(zero, room.samples[0]), imaginary];
                let mut error = at.get(zero, room.errors());
                self.weigh::<V, PARTS>(plan, at.place(zero, plan.basis), &mut values, &mut error);
                at.set(room.samples[0], values[0]);
                if PARTS == 2 {
                    at.set(room.samples[1], values[1]);
                }
                at.set(room.series[0], error);
            }
        }
        // A plain sum feels little of the coefficients just beyond the series, whose integrals are small.
        let is_plain = plan.method == Method::Sampled && matches!(self.weight, Weight::Roots(_));
        let sharpness = if is_plain { 1.0 } else { self.sharpness.min(FOLLOWED) };
        let mut fit = apart!(|| Fit::measure::<V, PARTS>(zero, plan.basis, room, sharpness));
        if self.black_box.is_some() {
            apart!(|| self.check_function::<V, PARTS>(zero, plan, room, probes, &mut fit));
        }
        fit
    }

    #[inline(always)]
    fn evaluate<const PARTS: usize>(
        &self,
        end: usize,
        blocks: Range<usize>,
        room: &mut Room<R>,
        probes: &mut [[R; 3]],
        sampler: &mut (impl Sampler<R> + ?Sized),
    ) {
        let [real, imaginary] = &mut room.samples;
        let imaginary =
            if PARTS == 2 { imaginary[blocks.clone()].as_flattened_mut() } else { &mut [] };
        let errors = room.series[0][blocks.clone()].as_flattened_mut();
        let mut batch =
            Batch { probes, ..Batch::new(real[blocks].as_flattened_mut(), imaginary, errors) };
        if let Map::Bent(_) = self.map {
            batch.roundings = BENT_ROUNDINGS;
        }
        sampler.sample(end, &mut batch);
    }

    /// Whether the samples are anything but the integrand's values.
    #[inline(always)]
    pub(super) fn needs_weighing(&self, plan: &Plan<R>) -> bool {
        self.has_factor() || (plan.method == Method::Sampled && self.order > 0)
    }

    /// Turns the integrand's value and error at one place into the sample's.
    #[inline(always)]
    pub(super) fn weigh<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        plan: &Plan<R>,
        place: [V; 2],
        values: &mut Parts<V>,
        error: &mut V,
    ) {
        apart!(|| {
            let (v, is_bent) = (place[0], matches!(self.map, Map::Bent(_)));
            let order = if plan.method == Method::Sampled { self.order } else { 0 };
            let mut factor = self.factor(place);
            let mut relative = R::roundoff().times(FACTOR_ROUNDINGS[usize::from(is_bent)]);
            let (mut gap, mut depth) = (v, None);
            if order > 0 {
                let each = R::roundoff() * R::count(POLE_ROUNDINGS) + plan.pole.slip;
                (factor, relative) =
                    (factor * v.lift(self.width.abs()), relative + each * R::count(order));
                gap = between(self.gaps, place);
                if let Some((height, is_above)) = self.height.filter(|_| PARTS == 2) {
                    let bottoms =
                        if let Map::Bent(bend) = self.map { bend.bottoms } else { [R::one(); 2] };
                    depth = Some(
                        between(bottoms, place) * v.lift(if is_above { -height } else { height }),
                    );
                }
            }
            let mut relative = v.lift(relative);
            if let Some(function) = self.black_box.filter(|function| function.has_guessed_root) {
                relative = relative + v.lift(function.root_blur) / v;
            }
            divide_by_pole::<V, PARTS>((values, error), [factor, relative], (gap, depth), order);
        });
    }
}
