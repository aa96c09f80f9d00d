//! One panel of the first pass, from its nodes to its integral, in one function on vector lanes.

use super::super::fit::{BEYOND_TAIL, transform_all, transform_tail};
use super::super::moments::Complex;
use super::super::problem::Problem;
use super::super::source::MAX_KNOWN;
use super::nodes::Sampler;
use super::room::{CAPACITY, Plan, Room, Shape, Sizes, nodes_for, starts, vectors};
use super::series::Series;
use crate::number::{Ball, Basis, Real, TAIL, Task, Vector};
use crate::program::Parts;

/// A pole can be interpolated by `NODES_APART[k]` nodes once its distances from the two edges add up to `APART[k]` widths.
const APART: [f64; 4] = [3.3, 2.15, 1.5, 1.25];
const NODES_APART: [f32; 4] = [24.0, 32.0, 48.0, 64.0];
/// The tail of an accepted series may be this many roundings, since what follows it is far smaller.
const SLACK: f64 = 128.0;

pub enum Outcome<R> {
    Resolved {
        value: Parts<R>,
        error: R,
        mass: R,
        pole_size: R,
    },
    /// About this many nodes should resolve it.
    Needs(f32),
    /// The pole is too far outside for the moments.
    Unstable,
    /// The trouble is near the first edge (0), near the second (2), or elsewhere (1).
    TooWide(usize),
}

/// The work on one panel.
pub(super) struct Work<'a, R: Real, const PARTS: usize> {
    pub problem: &'a Problem<'a, R>,
    pub bases: &'a [Basis<'a, R>],
    pub room: &'a mut Room<R, PARTS>,
    /// The prologue's results at each end.
    pub known: &'a [[Ball<R>; MAX_KNOWN]; 2],
    pub plan: &'a Plan<'a, R>,
    /// The fewest nodes to take.
    pub nodes: f32,
    /// Whether the moments may take a pole outside.
    pub may_divide: bool,
    /// An error that does not matter.
    pub allowed: R,
    pub evaluations: usize,
}

/// How the pole enters a panel.
#[derive(Clone, Copy, PartialEq)]
enum Pole {
    /// There is none, or the samples are multiplied by it.
    Sampled,
    /// A simple pole modifies the weights of real samples.
    Weights,
    /// Any other modifies the moments.
    Moments,
}

impl<R: Real, const PARTS: usize> Task<R> for &mut Work<'_, R, PARTS> {
    /// `None` if this is no case for the first pass.
    type Output = Option<Outcome<R>>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Self::Output {
        let (problem, plan) = (self.problem, self.plan);
        let (m, inverse) = (problem.spec.order, R::one() / plan.width);
        let gap = plan.edges.map(|edge| (edge.point.value - problem.t) + edge.point.rest);
        let depth = if PARTS == 1 {
            R::zero()
        } else {
            problem.height.map_or(R::zero(), |(height, _)| -height * inverse.abs())
        };
        let gaps = gap.map(|gap| Complex(gap * inverse, depth));
        let is_inverse = matches!(plan.shape, Shape::Inverse { .. });
        (m == 0
            || is_inverse
            || !depth.is_zero()
            || plan.edges.iter().all(|edge| edge.point.value != problem.t))
        .then_some(())?;
        let (pole, nodes) = match self.choose(gaps, depth) {
            Ok(choice) => choice,
            Err(trouble) => return Some(Outcome::TooWide(trouble)),
        };
        let basis = self
            .bases
            .iter()
            .find(|basis| basis.nodes.len() >= nodes)
            .unwrap_or(&self.bases[self.bases.len() - 1]);
        let n = basis.nodes.len().min(CAPACITY);

        self.evaluations += n;
        let mut sampler = Sampler { problem, plan, basis, known: self.known, room: self.room };
        sampler.sample(zero, n);
        if let Shape::Roots { halves: halves @ [-1 | 1, _], .. } = plan.shape {
            sampler.remove_roots(zero, halves);
        }
        if is_inverse || (m > 0 && pole == Pole::Sampled) {
            sampler.apply_pole(zero, gap[0]);
        }
        let (mut sizes, last) = sampler.room.sizes(zero, basis);
        sizes.slip = (plan.edges[0].point.error + plan.edges[1].point.error) * inverse.abs();
        let (unit, share) = match plan.shape {
            Shape::Inverse { .. } => (R::one(), 0.5),
            Shape::Weighted { power, .. } => {
                (plan.width.abs() * raised(plan.width.abs(), power.value), 0.125)
            }
            _ if pole == Pole::Sampled => (plan.width.abs(), 0.5),
            _ => (
                (1..m).fold(plan.width.abs() * inverse, |unit, _| unit * inverse),
                if m == 1 { 0.125 } else { 1e-3 },
            ),
        };
        // Squares of the rounding must stay in range.
        let is_in_range = sizes.mass * R::epsilon() > R::tiny().sqrt()
            || sizes.mass * unit.abs() <= self.allowed
            || sizes.mass.is_zero();
        (is_in_range && (sizes.noise + sizes.tail).is_finite()).then_some(())?;
        let slack =
            if m > 1 && pole == Pole::Moments { R::epsilon() } else { R::roundoff().times(SLACK) };
        let target = self.allowed.times(share) / unit.abs() + sizes.noise + sizes.mass * slack;
        if problem.spec.opaque && sizes.tail <= target.times(4.0) {
            self.evaluations += 2;
            sampler.check_function(
                zero,
                (pole == Pole::Sampled && m > 0).then_some(gap[0]),
                &mut sizes,
            )?;
        }
        if sizes.tail > target {
            return Some(self.refusal(n, last, sizes.tail / sizes.mass, target / sizes.mass));
        }
        let halves = if let Shape::Roots { halves, .. } = plan.shape { halves } else { [0; 2] };
        let (mut pole_size, room, mut spare) = (R::zero(), &mut *self.room, None);
        let weights = match pole {
            Pole::Moments => None,
            _ => plan.weights(zero, basis, &mut spare),
        };
        if weights.is_some() && !problem.spec.opaque {
            sizes.tail = sizes.tail.times(BEYOND_TAIL);
        }
        let sum = match (pole, weights) {
            (Pole::Sampled, Some(weights)) => room.weighted_sum(zero, weights, &sizes),
            (_, Some(weights)) if PARTS == 2 => {
                let mut sum = room.cauchy(zero, basis, (weights, halves), gaps, &sizes);
                if problem.height.is_some_and(|(_, is_above)| is_above != (plan.width > R::zero()))
                {
                    sum.value[1] = -sum.value[1];
                }
                sum
            }
            (_, Some(weights)) => {
                room.principal_value(zero, basis, (weights, halves), [gaps[0].0, gaps[1].0], &sizes)
            }
            _ => {
                let sigma = -gaps[0].0;
                if pole == Pole::Moments && m > 1 {
                    pole_size = room.samples[0]
                        [basis.nodes.partition_point(|&v| v < sigma).min(n - 1)]
                    .abs();
                }
                for (samples, series) in room.samples.iter().zip(&mut room.series) {
                    transform_all(zero, basis, &samples[..n], &mut series[..n]);
                }
                let mut series = Series { problem, plan, room, sizes, n };
                let sum = if pole == Pole::Sampled {
                    Some(series.with_weight(zero))
                } else {
                    series.with_pole(zero, gaps, halves)
                };
                let Some(sum) = sum else { return Some(Outcome::Unstable) };
                sum
            }
        };
        // The pole counts as no nearer than the panel is wide.
        let distance = if pole == Pole::Sampled {
            R::one()
        } else {
            gaps[0].0.abs().max(gaps[1].0.abs()).max(R::one())
        };
        let mass = match plan.shape {
            // The samples may be largest where the weight is small.
            Shape::Weighted { power, .. } if power.value > R::zero() => {
                sum.value[0].abs() + sum.value[1].abs()
            }
            _ => sizes.mass / distance,
        };
        let [error, mass, pole_size] =
            [sum.error * unit.abs(), mass * unit.abs(), pole_size * unit.abs()];
        Some(Outcome::Resolved { value: sum.value.map(|part| part * unit), error, mass, pole_size })
    }
}

/// A positive number to a power that is usually a half or none.
#[inline(always)]
fn raised<R: Real>(base: R, power: R) -> R {
    if power.is_zero() {
        R::one()
    } else if power.abs() == R::of(0.5) {
        if power < R::zero() { R::one() / base.sqrt() } else { base.sqrt() }
    } else {
        base.pow(power)
    }
}

impl<R: Real, const PARTS: usize> Work<'_, R, PARTS> {
    /// How to treat the pole, and how many nodes to take. Or else where the pole is, if it is in the way.
    #[inline(always)]
    fn choose(&self, gaps: [Complex<R>; 2], depth: R) -> Result<(Pole, usize), usize> {
        let (m, scale) = (self.problem.spec.order, nodes_for::<R>(1.0));
        let (pole, nodes) = match self.plan.shape {
            _ if m == 0 => (Pole::Sampled, self.nodes),
            Shape::Roots { .. } if m == 1 && PARTS == 1 => (Pole::Weights, self.nodes),
            Shape::Inverse { .. } => {
                let share = Complex(self.problem.t / self.plan.width, depth).size().to_f32();
                (Pole::Sampled, self.nodes.max(scale * (14.0 + 30.0 * share)))
            }
            shape => {
                let sizes = gaps.map(Complex::size);
                let needed = APART
                    .iter()
                    .position(|&apart| sizes[0] + sizes[1] >= R::of(apart))
                    .map(|k| scale * NODES_APART[k]);
                let can_divide = self.may_divide && matches!(shape, Shape::Roots { .. });
                match needed {
                    Some(needed)
                        if !can_divide || needed <= self.nodes.max(scale * 32.0) + 16.0 =>
                    {
                        (Pole::Sampled, self.nodes.max(needed))
                    }
                    _ if can_divide && m == 1 && self.problem.spec.parts == 1 => {
                        (Pole::Weights, self.nodes)
                    }
                    _ if can_divide => (Pole::Moments, self.nodes),
                    _ => return Err(usize::from(sizes[0] >= sizes[1])),
                }
            }
        };
        Ok((pole, nodes as usize))
    }

    /// What to do about a tail that has fallen to `reached` of the samples, and should be at `wanted`.
    #[inline(never)]
    fn refusal(&self, n: usize, last: [R; TAIL], reached: R, wanted: R) -> Outcome<R> {
        let largest = self.bases[self.bases.len() - 1].nodes.len();
        let needed = n as f32 * (wanted.ln() / reached.ln().min(-R::one())).to_f32();
        if n < largest && needed < 1.3 * largest as f32 {
            return Outcome::Needs(needed.max(n as f32 + 1.0));
        }
        // The last coefficients alternate for a singularity beyond the first edge, and agree for the second.
        let changes =
            last.windows(2).filter(|pair| (pair[0] < R::zero()) != (pair[1] < R::zero())).count();
        Outcome::TooWide(if changes == TAIL - 1 {
            0
        } else if changes == 0 {
            2
        } else {
            1
        })
    }
}

impl<R: Real, const PARTS: usize> Room<R, PARTS> {
    /// Measures the samples, and gives the last coefficients of their real part.
    #[inline(always)]
    fn sizes<V: Vector<Real = R>>(&self, zero: V, basis: &Basis<R>) -> (Sizes<R>, [R; TAIL]) {
        let (mut mass, mut squares, mut tail, mut last) =
            (zero, zero, R::zero(), [R::zero(); TAIL]);
        for (j, weight) in starts::<V>(CAPACITY).zip(vectors::<V>(basis.weights)) {
            let (weight, error) = (zero.load(weight), zero.load(&self.series[0][j..]));
            for samples in &self.samples {
                mass = zero.load(&samples[j..]).abs().mul_add(weight, mass);
            }
            squares = error.mul_add(error, squares);
        }
        for samples in self.samples.iter().rev() {
            transform_tail(zero, basis, samples, &mut last);
            tail = tail
                + ((last[0].abs() + last[1].abs())
                    + (last[2].abs() + last[3].abs())
                    + last[4].abs());
        }
        let noise = (squares.sum() * (R::one() / R::count(basis.nodes.len()))).sqrt();
        (Sizes { mass: mass.sum(), noise, tail, slip: R::zero() }, last)
    }
}
