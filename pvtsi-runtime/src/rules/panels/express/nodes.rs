//! The samples of one panel of the first pass.

use core::ops::Range;

use super::super::moments::Complex;
use super::super::problem::Problem;
use super::super::source::Known;
use super::function::inside;
use super::plan::{Map, Plan, Shape};
use super::room::Room;
use crate::number::{Ball, Block, Real, Scalar, Vector};
use crate::program::{Batch, Given};

/// The relative error of an offset on a bent panel, in roundings.
const BENT_ROUNDINGS: f64 = 3.0;

/// Fills a room with the samples of a panel.
pub struct Sampler<'a, R: Real, const PARTS: usize, const VECTORS: usize> {
    pub problem: &'a Problem<'a, R>,
    pub plan: &'a Plan<'a, R>,
    pub blocks: &'a [Block<R>],
    /// The prologue's results at the anchor.
    pub known: &'a Known<R>,
    pub room: &'a mut Room<R, PARTS, VECTORS>,
    /// −σ and 1 − σ, if the samples are to be multiplied by the pole.
    pub gaps: Option<[Complex<R>; 2]>,
    /// For a Rust function, the two parts and their error just inside each edge.
    pub probes: &'a mut [[R; 3]; 2],
}

/// The linear function with these `ends`, at v and 1 − v. It does not cancel if they have one sign.
#[inline(always)]
pub fn between<V: Vector>(ends: [V::Real; 2], [v, rest]: [V; 2]) -> V {
    v.mul_add(v.lift(ends[1]), rest * v.lift(ends[0]))
}

#[inline(always)]
fn places<V: Vector>(zero: V, block: &Block<V::Real>) -> [V; 2] {
    [zero.load(&block.places[0]), zero.load(&block.places[1])]
}

impl<R: Real> Plan<'_, R> {
    /// The offset from one `end`.
    #[inline(always)]
    fn offset<V: Vector<Real = R>>(&self, end: usize, place: [V; 2]) -> V {
        match self.map {
            Map::Bent(bend) => between(bend.tops, place) / between(bend.bottoms, place),
            _ if end == 0 => place[0] * place[0].lift(self.width),
            _ => place[1] * place[1].lift(-self.width),
        }
    }

    /// What takes the weight out of a sample, and puts in what the bend adds to the jacobian and the pole.
    #[inline(always)]
    pub fn factor<V: Vector<Real = R>>(&self, [v, rest]: [V; 2]) -> V {
        let one = v.splat(1.0);
        let Shape::Roots(halves) = self.shape else { return one };
        let roots = match halves {
            [0, _] => one,
            [1, 0] => (one / v).sqrt(),
            [_, 0] => v.sqrt(),
            [1, 1] => (one / (v * rest)).sqrt(),
            [1, _] => (rest / v).sqrt(),
            [_, 1] => (v / rest).sqrt(),
            _ => (v * rest).sqrt(),
        };
        let Map::Bent(bend) = self.map else { return roots };
        let bottom = between(bend.bottoms, [v, rest]);
        match self.order {
            0 => roots / (bottom * bottom),
            1 => roots / bottom,
            2 => roots,
            m => roots * bottom.powi(m as u32 - 2),
        }
    }
}

impl<'a, R: Real, const PARTS: usize, const VECTORS: usize> Sampler<'a, R, PARTS, VECTORS> {
    #[inline(always)]
    fn given(&self, end: usize) -> Given<'a, Ball<R>> {
        let reach = if let Map::Bent(bend) = self.plan.map {
            bend.tops[0] + bend.tops[1]
        } else {
            self.plan.width
        };
        let side = if (reach < R::zero()) == (end == 0) { -1.0 } else { 1.0 };
        let known = match self.plan.map {
            Map::TwoEnded(known) if end == 1 => known,
            _ => self.known,
        };
        let anchor = self.plan.edges[end].ball();
        Given { known, anchor, side: Ball::exact(side), t: Ball::given(self.problem.t) }
    }

    /// Fills the room with the samples and their errors.
    #[inline(always)]
    pub fn sample<V: Vector<Real = R>>(&mut self, zero: V) {
        let (count, plan) = (self.blocks.len(), self.plan);
        let (near, edges) = if let Map::TwoEnded(_) = plan.map {
            let near = count.div_ceil(2);
            self.evaluate(zero, 1, near..count, 1..2);
            (near, 1)
        } else {
            (count, 2)
        };
        self.evaluate(zero, 0, 0..near, 0..edges);
        if PARTS == 2 && self.problem.spec.parts == 1 {
            for imaginary in &mut self.room.samples[PARTS - 1][..count] {
                zero.store(imaginary);
            }
        }
        let is_bent = matches!(plan.map, Map::Bent(_));
        if matches!(plan.shape, Shape::Roots(halves) if halves[0] != 0 || (is_bent && plan.order != 2))
        {
            let relative = zero.lift(R::epsilon().times(if is_bent { 2.5 } else { 1.0 }));
            for (j, block) in self.blocks.iter().enumerate() {
                self.scale(j, plan.factor(places(zero, block)), relative);
            }
        }
        if let Map::Guessed = plan.map {
            self.allow_for_root(zero);
        }
        if let Some(gaps) = self.gaps {
            self.apply_pole(zero, gaps);
        }
    }

    /// Evaluates the form at some vectors of nodes, and a Rust function inside some edges, all measured from one `end`.
    #[inline(always)]
    fn evaluate<V: Vector<Real = R>>(
        &mut self,
        zero: V,
        end: usize,
        vectors: Range<usize>,
        edges: Range<usize>,
    ) {
        for (offsets, block) in
            self.room.samples[0][vectors.clone()].iter_mut().zip(&self.blocks[vectors.clone()])
        {
            self.plan.offset(end, places(zero, block)).store(offsets);
        }
        for edge in edges.clone() {
            self.probes[edge][0] = self.plan.offset(end, inside::<R>(edge));
        }
        let given = self.given(end);
        let (real, imaginary) = self.room.samples.split_at_mut(1);
        let imaginary = imaginary
            .first_mut()
            .map_or(&mut [][..], |row| row[vectors.clone()].as_flattened_mut());
        let errors = self.room.series[0][vectors.clone()].as_flattened_mut();
        let mut batch = Batch::new(real[0][vectors].as_flattened_mut(), imaginary, errors);
        batch.probes = &mut self.probes[edges];
        if let Map::Bent(_) = self.plan.map {
            batch.roundings = BENT_ROUNDINGS;
        }
        self.problem.source.sample(self.plan.form.compiled.unwrap_or_default(), &given, &mut batch);
    }

    /// Multiplies one vector of samples by a factor that has a `relative` error.
    #[inline(always)]
    pub fn scale<V: Vector<Real = R>>(&mut self, j: usize, factor: V, relative: V) {
        let mut error = factor.load(&self.room.series[0][j]) * factor.abs();
        for samples in &mut self.room.samples {
            let value = factor.load(&samples[j]) * factor;
            error = value.abs().mul_add(relative, error);
            value.store(&mut samples[j]);
        }
        error.store(&mut self.room.series[0][j]);
    }

    /// Multiplies the samples by (v − σ)⁻ᵐ.
    #[inline(always)]
    fn apply_pole<V: Vector<Real = R>>(&mut self, zero: V, [start, end]: [Complex<R>; 2]) {
        let (m, one) = (self.plan.order, zero.splat(1.0));
        // The pole is at least an eighth of the width away, which bounds the rounding of each gap.
        let relative = zero.lift(R::epsilon() * R::count(2 + 3 * m));
        for (j, block) in self.blocks.iter().enumerate() {
            let gap = between([start.0, end.0], places(zero, block));
            if PARTS == 1 || self.problem.height.is_none() {
                self.scale(j, (one / gap).powi(m as u32), relative);
                continue;
            }
            let depth = between([start.1, end.1], places(zero, block));
            let inverse = one / gap.mul_add(gap, depth * depth);
            let (re, im) = (gap * inverse, -depth * inverse);
            let mut value =
                [zero.load(&self.room.samples[0][j]), zero.load(&self.room.samples[PARTS - 1][j])];
            let mut error = zero.load(&self.room.series[0][j]);
            for _ in 0..m {
                value = [value[0] * re - value[1] * im, value[0].mul_add(im, value[1] * re)];
                error = error * (re.abs() + im.abs());
            }
            value[0].store(&mut self.room.samples[0][j]);
            value[1].store(&mut self.room.samples[PARTS - 1][j]);
            (value[0].abs() + value[1].abs())
                .mul_add(relative, error)
                .store(&mut self.room.series[0][j]);
        }
    }
}
