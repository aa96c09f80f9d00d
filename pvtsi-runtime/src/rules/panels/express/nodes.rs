//! The samples of one panel of the first pass.

use core::ops::Range;

use super::super::fit::MISS;
use super::super::problem::Problem;
use super::super::source::MAX_KNOWN;
use super::room::{CAPACITY, Plan, Room, Shape, Sizes, starts, vectors};
use crate::number::{Ball, Basis, EDGE, Real, Scalar, Vector};
use crate::program::{Batch, Given};

/// Fills a room with the samples of a panel.
pub struct Sampler<'a, R: Real, const PARTS: usize> {
    pub problem: &'a Problem<'a, R>,
    pub plan: &'a Plan<'a, R>,
    pub basis: &'a Basis<'a, R>,
    pub known: &'a [[Ball<R>; MAX_KNOWN]; 2],
    pub room: &'a mut Room<R, PARTS>,
}

impl<'a, R: Real, const PARTS: usize> Sampler<'a, R, PARTS> {
    #[inline(always)]
    fn given(&self, end: usize) -> Given<'a, Ball<R>> {
        let side = if (self.plan.width < R::zero()) == (end == 0) { -1.0 } else { 1.0 };
        let (known, anchor) =
            (&self.known[(self.plan.slot ^ end) & 1], self.plan.edges[end].point.ball());
        Given { known, anchor, side: Ball::exact(side), t: Ball::given(self.problem.t) }
    }

    /// The offset at v.
    #[inline(always)]
    fn offset<V: Vector<Real = R>>(&self, v: V) -> V {
        match self.plan.shape {
            Shape::Inverse { is_squared } => {
                v.lift(self.plan.width) / if is_squared { v * v } else { v }
            }
            _ => v * v.lift(self.plan.width),
        }
    }

    /// Fills the room with the form's values and their errors.
    #[inline(always)]
    pub fn sample<V: Vector<Real = R>>(&mut self, zero: V, n: usize) {
        let (basis, width) = (self.basis, zero.lift(self.plan.width));
        let offsets = self.room.samples[0].chunks_exact_mut(V::LANES);
        let mut near = n;
        if let Shape::Inverse { is_squared } = self.plan.shape {
            for (offset, v) in offsets.zip(vectors::<V>(basis.nodes)) {
                let v = zero.load(v);
                (width / if is_squared { v * v } else { v }).store(offset);
            }
        } else {
            for (offset, v) in offsets.zip(vectors::<V>(basis.nodes)) {
                (zero.load(v) * width).store(offset);
            }
        }
        if let Shape::Roots { is_two_ended: true, .. } = self.plan.shape {
            near = (n / 2).next_multiple_of(V::LANES);
            let offsets = self.room.samples[0][near..].chunks_exact_mut(V::LANES);
            for (offset, rest) in offsets.zip(vectors::<V>(&basis.complements[near..])) {
                (-zero.load(rest) * width).store(offset);
            }
            self.evaluate(1, near..n);
        }
        self.evaluate(0, 0..near);
        if PARTS == 2 && self.problem.spec.parts == 1 {
            starts::<V>(n).for_each(
                #[inline(always)]
                |j| zero.store(&mut self.room.samples[PARTS - 1][j..]),
            );
        }
    }

    /// Replaces some of the offsets from one `end` with the form's values.
    #[inline(always)]
    fn evaluate(&mut self, end: usize, nodes: Range<usize>) {
        let given = self.given(end);
        let (real, imaginary) = self.room.samples.split_at_mut(1);
        let imaginary =
            imaginary.first_mut().map_or(&mut [][..], |imaginary| &mut imaginary[nodes.clone()]);
        let batch = Batch {
            real: &mut real[0][nodes.clone()],
            imaginary,
            errors: &mut self.room.series[0][nodes],
        };
        self.problem.source.sample(self.plan.form.compiled.unwrap_or_default(), &given, batch);
    }

    /// Multiplies one vector of samples by a factor that has a `relative` error.
    #[inline(always)]
    fn scale<V: Vector<Real = R>>(&mut self, j: usize, factor: V, relative: V) {
        let mut error = factor.load(&self.room.series[0][j..]) * factor.abs();
        for samples in &mut self.room.samples {
            let value = factor.load(&samples[j..]) * factor;
            error = value.abs().mul_add(relative, error);
            value.store(&mut samples[j..]);
        }
        error.store(&mut self.room.series[0][j..]);
    }

    /// 1/(v^a (1 − v)^b) for a and b of these many halves.
    #[inline(always)]
    fn root_factor<V: Vector<Real = R>>([v, rest]: [V; 2], halves: [i32; 2]) -> V {
        let one = v.splat(1.0);
        match halves {
            [0, _] => return one,
            [1, 0] => one / v,
            [_, 0] => v,
            [1, 1] => one / (v * rest),
            [1, _] => rest / v,
            [_, 1] => v / rest,
            _ => v * rest,
        }
        .sqrt()
    }

    #[inline(always)]
    pub fn remove_roots<V: Vector<Real = R>>(&mut self, zero: V, halves: [i32; 2]) {
        let places = vectors::<V>(self.basis.nodes).zip(vectors::<V>(self.basis.complements));
        for (j, (v, rest)) in starts::<V>(CAPACITY).zip(places) {
            let factor = Self::root_factor([zero.load(v), zero.load(rest)], halves);
            self.scale(j, factor, zero.lift(R::epsilon()));
        }
    }

    /// Multiplies the samples by the pole, and by the jacobian of a tail.
    #[inline(always)]
    pub fn apply_pole<V: Vector<Real = R>>(&mut self, zero: V, gap: R) {
        let (m, one) = (self.problem.spec.order, zero.splat(1.0));
        // The pole is at least an eighth of the width away, which bounds the rounding of each gap.
        let relative = zero.lift(R::epsilon() * R::count(2 + 3 * m));
        let depth =
            self.problem.height.map(|(height, is_above)| if is_above { height } else { -height });
        for (j, v) in starts::<V>(CAPACITY).zip(vectors::<V>(self.basis.nodes)) {
            let v = zero.load(v);
            let (offset, mut factor) = (self.offset(v), one);
            if let Shape::Inverse { is_squared } = self.plan.shape {
                factor = (if is_squared { offset + offset } else { offset }).abs() / v;
            }
            let gap = offset + zero.lift(gap);
            if let (Some(depth), 2) = (depth, PARTS) {
                let depth = zero.lift(depth);
                let inverse = one / gap.mul_add(gap, depth * depth);
                let (re, im) = (gap * inverse, depth * inverse);
                let mut value = [
                    zero.load(&self.room.samples[0][j..]),
                    zero.load(&self.room.samples[PARTS - 1][j..]),
                ];
                let mut error = zero.load(&self.room.series[0][j..]);
                for _ in 0..m {
                    value = [value[0] * re - value[1] * im, value[0].mul_add(im, value[1] * re)];
                    error = error * (re.abs() + im.abs());
                }
                value[0].store(&mut self.room.samples[0][j..]);
                value[1].store(&mut self.room.samples[PARTS - 1][j..]);
                error.store(&mut self.room.series[0][j..]);
            } else if m > 0 {
                let inverse = one / gap;
                factor = (0..m).fold(
                    factor,
                    #[inline(always)]
                    |factor, _| factor * inverse,
                );
            }
            self.scale(j, factor, relative);
        }
    }

    /// Allows for a Rust function's seeing x rounded, and samples it just inside the edges, where
    /// nothing else vouches for it. What the series misses there adds to its tail.
    ///
    /// `gap` is the first edge less the pole, if the samples were multiplied by that.
    #[inline(always)]
    pub fn check_function<V: Vector<Real = R>>(
        &mut self,
        zero: V,
        gap: Option<R>,
        sizes: &mut Sizes<R>,
    ) -> Option<()> {
        let Shape::Roots { halves, is_two_ended } = self.plan.shape else { return None };
        (gap.is_none() || self.problem.height.is_none()).then_some(())?;
        let (near, width) = (R::of(EDGE).max(R::epsilon().times(2.0)), self.plan.width);
        let (mut real, mut imaginary, mut errors) =
            ([near * width, (R::one() - near) * width], [R::zero(); 2], [R::zero(); 2]);
        let body = self.plan.form.compiled.unwrap_or_default();
        if is_two_ended {
            real[1] = -real[0];
        }
        for (end, nodes) in [0..2 - usize::from(is_two_ended), 1..2]
            .into_iter()
            .enumerate()
            .take(1 + usize::from(is_two_ended))
        {
            let batch = Batch {
                real: &mut real[nodes.clone()],
                imaginary: &mut imaginary[nodes.clone()],
                errors: &mut errors[nodes],
            };
            self.problem.source.sample_singly(body, &self.given(end), batch);
        }
        let (mut miss, mut variation, n) = (R::zero(), R::zero(), self.basis.nodes.len());
        let (first, second) = self.basis.edges.split_at(n);
        for (samples, values) in self.room.samples.iter().zip([real, imaginary]) {
            let (mut ends, mut spread, middle) =
                ([zero; 2], zero, zero.lift(samples[n / 2 % samples.len()]));
            for (sample, (first, second)) in
                vectors::<V>(samples).zip(vectors::<V>(first).zip(vectors::<V>(second)))
            {
                let sample = zero.load(sample);
                ends = [
                    sample.mul_add(zero.load(first), ends[0]),
                    sample.mul_add(zero.load(second), ends[1]),
                ];
                spread = spread + (sample - middle).abs();
            }
            variation = variation + spread.sum();
            for (end, place) in
                [[near, R::one() - near], [R::one() - near, near]].into_iter().enumerate()
            {
                let pole = gap.map_or(R::one(), |gap| {
                    (gap + place[0] * width).raised(-(self.problem.spec.order as i32))
                });
                let factor = Self::root_factor(place, halves) * pole;
                miss = miss
                    + ((values[end] * factor - ends[end].sum()).abs()
                        - errors[end] * factor.abs().times(4.0))
                    .max(R::zero());
            }
        }
        // A series that n nodes resolve varies by no more than about this much.
        let largest =
            self.plan.edges[0].point.value.abs().max(self.plan.edges[1].point.value.abs());
        let slip = variation * largest / width.abs() * R::roundoff();
        for j in starts::<V>(n) {
            (zero.load(&self.room.series[0][j..]) + zero.lift(slip))
                .store(&mut self.room.series[0][j..]);
        }
        (sizes.noise, sizes.tail) = (sizes.noise + slip, sizes.tail + miss / R::of(MISS));
        Some(())
    }
}
