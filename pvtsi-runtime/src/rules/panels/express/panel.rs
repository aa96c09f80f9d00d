//! One panel of the first pass, from its nodes to its integral, in one function on vector lanes.

use super::super::Problem;
use super::super::fit::{transform_all, transform_tail};
use super::super::moments::Complex;
use super::MAX_KNOWN;
use super::edges::Edge;
use super::weights::Weights;
use crate::number::{Ball, Basis, Real, TAIL, Task, Vector};
use crate::program::Parts;
use crate::program::tape::Form;

/// The most nodes.
pub const CAPACITY: usize = 64;
/// A pole can be interpolated by `NODES_APART[k]` nodes once its distances from the two edges add up to `APART[k]` widths.
const APART: [f64; 4] = [3.3, 2.15, 1.5, 1.25];
const NODES_APART: [f32; 4] = [24.0, 32.0, 48.0, 64.0];
/// The tail of an accepted series may be this many roundings, since what follows it is far smaller.
const SLACK: f64 = 128.0;

/// What a panel leaves to its weight.
#[derive(Clone, Copy)]
pub enum Shape<R> {
    /// The distance from each edge to the power of this many halves. With `is_two_ended`, half of the
    /// nodes are measured from the second.
    Roots { halves: [i32; 2], is_two_ended: bool },
    /// The samples are the factor of dᵖ lnᵏ d.
    Weighted { power: Ball<R>, logs: u8 },
    /// Nothing. The offset is the width over v, or over v².
    Inverse { is_squared: bool },
}

/// A panel.
pub struct Plan<R> {
    pub form: &'static Form,
    /// Which of the prologue's results belong to the first edge.
    pub slot: usize,
    /// The anchor, and the other edge.
    pub edges: [Edge<R>; 2],
    /// Signed.
    pub width: R,
    pub shape: Shape<R>,
}

/// For each part, the samples and their series.
#[repr(align(64))]
pub struct Room<R, const PARTS: usize> {
    pub samples: [[R; CAPACITY]; PARTS],
    /// Until the transform, the first holds the samples' rounding errors.
    pub series: [[R; CAPACITY]; PARTS],
}

impl<R: Real, const PARTS: usize> Room<R, PARTS> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { samples: [[R::zero(); CAPACITY]; PARTS], series: [[R::zero(); CAPACITY]; PARTS] }
    }
}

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

/// Integrates with at least `nodes`, and says how many it took. `may_divide` allows the moments to
/// take a pole outside. `None` if this is no case for the first pass.
#[inline(always)]
pub fn integrate<R: Real, const PARTS: usize>(
    problem: &Problem<R>,
    bases: &[Basis<R>],
    room: &mut Room<R, PARTS>,
    known: &[[Ball<R>; MAX_KNOWN]; 2],
    plan: &Plan<R>,
    (nodes, may_divide): (f32, bool),
    allowed: R,
) -> Option<(Outcome<R>, usize)> {
    R::on_lanes(Work {
        problem,
        bases,
        room,
        known,
        plan,
        nodes,
        may_divide,
        allowed,
        last: [R::zero(); TAIL],
    })?
}

pub struct Work<'a, R: Real, const PARTS: usize> {
    pub problem: &'a Problem<'a, R>,
    bases: &'a [Basis<'a, R>],
    pub room: &'a mut Room<R, PARTS>,
    pub known: &'a [[Ball<R>; MAX_KNOWN]; 2],
    pub plan: &'a Plan<R>,
    nodes: f32,
    may_divide: bool,
    allowed: R,
    /// The last coefficients of the real part.
    last: [R; TAIL],
}

/// Where each vector of a panel's nodes starts.
#[inline(always)]
pub fn vectors<V: Vector>(n: usize) -> impl Iterator<Item = usize> {
    (0..n.min(CAPACITY) / V::LANES).map(|vector| vector * V::LANES)
}

/// How the pole enters a panel.
#[derive(Clone, Copy, PartialEq)]
enum Pole {
    /// There is none, or the samples are multiplied by it.
    Sampled,
    /// A simple real pole modifies the weights.
    Weights,
    /// Any other modifies the moments.
    Moments,
}

/// An integral over v, and what is known of its accuracy.
pub struct Sum<R> {
    pub value: Parts<R>,
    pub error: R,
}

/// The size of a panel's samples and of their errors.
#[derive(Clone, Copy)]
pub struct Sizes<R> {
    /// The mean magnitude.
    pub mass: R,
    /// The root mean square of the rounding errors.
    pub noise: R,
    /// The sum of the last coefficients.
    pub tail: R,
    /// The uncertainty of the edges, in units of the width.
    pub slip: R,
}

impl<R: Real, const PARTS: usize> Task<R> for Work<'_, R, PARTS> {
    type Output = Option<(Outcome<R>, usize)>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(mut self, zero: V) -> Self::Output {
        let Self { problem, plan, .. } = self;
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
            Err(trouble) => return Some((Outcome::TooWide(trouble), 0)),
        };
        let basis = self
            .bases
            .iter()
            .find(|basis| basis.nodes.len() >= nodes)
            .unwrap_or(&self.bases[self.bases.len() - 1]);
        let n = basis.nodes.len().min(CAPACITY);

        self.sample(zero, basis, n);
        if let Shape::Roots { halves: halves @ [-1 | 1, _], .. } = plan.shape {
            self.remove_roots(zero, basis, n, halves);
        }
        if is_inverse || (m > 0 && pole == Pole::Sampled) {
            self.apply_pole(zero, basis, n, gap[0]);
        }
        let mut sizes = self.sizes(zero, basis, n);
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
            self.check_function(
                zero,
                basis,
                n,
                (pole == Pole::Sampled && m > 0).then_some(gap[0]),
                &mut sizes,
            )?;
        }
        if sizes.tail > target {
            return Some((self.refusal(n, sizes.tail / sizes.mass, target / sizes.mass), n));
        }
        let mut pole_size = R::zero();
        let sum = match (pole, Weights::of(basis, plan)) {
            (Pole::Sampled, Some(weights)) => self.weighted_sum(zero, n, &weights, &sizes),
            (Pole::Weights, Some(weights)) => {
                self.principal_value(zero, basis, n, &weights, [gaps[0].0, gaps[1].0], &sizes)
            }
            _ => {
                let sigma = -gaps[0].0;
                if pole == Pole::Moments && m > 1 {
                    pole_size = self.room.samples[0]
                        [basis.nodes.partition_point(|&v| v < sigma).min(n - 1)]
                    .abs();
                }
                for (samples, series) in self.room.samples.iter().zip(&mut self.room.series) {
                    transform_all(zero, basis, &samples[..n], &mut series[..n]);
                }
                let sum = if pole == Pole::Sampled {
                    Some(self.with_weight(n, &sizes))
                } else {
                    self.with_pole(n, gaps, &sizes)
                };
                let Some(sum) = sum else { return Some((Outcome::Unstable, n)) };
                sum
            }
        };
        // The pole counts as no nearer than the panel is wide.
        let distance = if pole == Pole::Sampled {
            R::one()
        } else {
            gaps[0].0.abs().max(gaps[1].0.abs()).max(R::one())
        };
        let [error, mass, pole_size] =
            [sum.error, sizes.mass / distance, pole_size].map(|size| size * unit.abs());
        Some((
            Outcome::Resolved { value: sum.value.map(|part| part * unit), error, mass, pole_size },
            n + 2 * usize::from(problem.spec.opaque),
        ))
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
        let (m, scale) = (self.problem.spec.order, if R::BITS < 53 { 0.66 } else { 1.0 });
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
                    _ if can_divide => (Pole::Moments, self.nodes),
                    _ => return Err(usize::from(sizes[0] >= sizes[1])),
                }
            }
        };
        Ok((pole, nodes as usize))
    }

    /// Measures the samples, and leaves their last coefficients in `last`.
    #[inline(always)]
    fn sizes<V: Vector<Real = R>>(&mut self, zero: V, basis: &Basis<R>, n: usize) -> Sizes<R> {
        let (mut mass, mut squares, mut tail) = (zero, zero, R::zero());
        for j in vectors::<V>(n) {
            let (weight, error) =
                (zero.load(&basis.weights[j..]), zero.load(&self.room.series[0][j..]));
            for samples in &self.room.samples {
                mass = zero.load(&samples[j..]).abs().mul_add(weight, mass);
            }
            squares = error.mul_add(error, squares);
        }
        for samples in self.room.samples.iter().rev() {
            transform_tail(zero, basis, &samples[..n], &mut self.last);
            tail = tail
                + ((self.last[0].abs() + self.last[1].abs())
                    + (self.last[2].abs() + self.last[3].abs())
                    + self.last[4].abs());
        }
        Sizes {
            mass: mass.sum(),
            noise: (squares.sum() * (R::one() / R::count(n))).sqrt(),
            tail,
            slip: R::zero(),
        }
    }

    /// What to do about a tail that has fallen to `reached` of the samples, and should be at `wanted`.
    #[inline(never)]
    fn refusal(&self, n: usize, reached: R, wanted: R) -> Outcome<R> {
        let largest = self.bases[self.bases.len() - 1].nodes.len();
        let needed = n as f32 * (wanted.ln() / reached.ln().min(-R::one())).to_f32();
        if n < largest && needed < 1.3 * largest as f32 {
            return Outcome::Needs(needed.max(n as f32 + 1.0));
        }
        // The last coefficients alternate for a singularity beyond the first edge, and agree for the second.
        let changes = self
            .last
            .windows(2)
            .filter(|pair| (pair[0] < R::zero()) != (pair[1] < R::zero()))
            .count();
        Outcome::TooWide(if changes == TAIL - 1 {
            0
        } else if changes == 0 {
            2
        } else {
            1
        })
    }
}
