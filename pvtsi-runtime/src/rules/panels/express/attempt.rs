//! One panel of the first pass, from its nodes to its integral, in one function on vector lanes.

use super::super::fit::BEYOND_TAIL;
use super::super::moments::Complex;
use super::super::product::DOUBTFUL;
use super::division::Division;
use super::nodes::Sampler;
use super::plan::{Map, Plan, Pole, Shape};
use super::room::{self, Room, Sum};
use super::series::Series;
use super::state::Express;
use crate::number::{Basis, LANES, Real, TAIL, Vector};
use crate::program::Point;

/// The tail of an accepted series may be this many roundings, since what follows it is far smaller.
const SLACK: f64 = 128.0;
/// What the rounding of x does to a Rust function is usually this share of its bound.
const USUAL_DOUBT: f64 = 1.0 / 3.0;
/// A Rust function that has often failed around the pole may be singular there. Its coefficients then fall so
/// slowly that the error is up to this many times what their tail suggests.
const SLOW_DECAY: f64 = 16.0;

/// Why a panel was not added.
pub enum Refusal {
    /// About this many nodes should resolve it.
    Needs(f32),
    /// The pole is too far outside for the moments.
    Unstable,
    /// The trouble is near the first edge (0), near the second (2), or elsewhere (1). It would take about this many nodes.
    TooWide(u8, f32),
    /// This is no case for the first pass.
    Unusual,
}

/// How the pole enters a panel.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// There is none, or the samples are multiplied by it.
    Sampled,
    /// A simple pole, or a double one inside, modifies the weights of real samples.
    Weights,
    /// Any other modifies the moments.
    Moments,
}

/// What to do about a tail that has fallen to `reached` of the n samples, and should be at `wanted`.
#[inline(never)]
fn unresolved<R: Real>(n: usize, last: [R; TAIL], reached: R, wanted: R) -> Refusal {
    let largest = R::lane_bases().and_then(<[_]>::last).map_or(n, |basis| basis.nodes.len());
    let needed = n as f32 * (wanted.ln() / reached.ln().min(-R::one())).to_f32();
    if n < largest && needed < 1.3 * largest as f32 {
        return Refusal::Needs(needed.max(n as f32 + 1.0));
    }
    // The last coefficients alternate for a singularity beyond the first edge, and agree for the second.
    let changes =
        last.windows(2).filter(|pair| (pair[0] < R::zero()) != (pair[1] < R::zero())).count();
    Refusal::TooWide(if changes == 0 { 2 } else { u8::from(changes != TAIL - 1) }, needed)
}

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    /// Samples a panel, and adds it if that resolves it.
    #[inline(always)]
    pub fn attempt<V: Vector<Real = R>, const VECTORS: usize>(
        &mut self,
        zero: V,
        (plan, basis): (&Plan<R>, &Basis<R>),
        pole: &Pole<R>,
        method: Method,
    ) -> Result<(), Refusal> {
        let (problem, m, room) = (self.problem, plan.order, &mut Room::<R, PARTS, VECTORS>::new());
        let (blocks, allowed) = (room::blocks::<R, VECTORS>(basis), self.negligible());
        let (halves, mut spare) =
            (if let Shape::Roots(halves) = plan.shape { halves } else { [0; 2] }, None);
        let gaps = (method == Method::Sampled && m > 0)
            .then(|| [pole.unmirrored(pole.gaps[0]), pole.unmirrored(pole.gaps[1])]);
        if PARTS == 2 && problem.spec.opaque && gaps.is_some() && problem.height.is_some() {
            return Err(Refusal::Unusual);
        }
        let weights = if method == Method::Moments {
            None
        } else {
            plan.weights::<V, VECTORS>(zero, basis, &mut spare)
        };
        let weights = weights.and_then(|weights| weights.get(..blocks.len()));
        let reciprocals = &mut [[R::zero(); LANES]; VECTORS];
        let division = match weights {
            Some(weights) if method == Method::Weights && PARTS == 1 => {
                Some(Division::<R, VECTORS>::new(
                    zero,
                    blocks,
                    (weights, halves),
                    (pole, m),
                    reciprocals,
                ))
            }
            _ => None,
        };

        let probes = &mut [[R::zero(); 3]; 2];
        let mut sampler = Sampler { problem, plan, blocks, known: &self.known, room, gaps, probes };
        sampler.sample(zero);
        let (mut sizes, last) = sampler.room.sizes(zero, blocks);
        sizes.slip = pole.slip;
        if problem.spec.opaque {
            sampler.check_function(zero, &mut sizes);
        }
        self.evaluations += LANES * blocks.len() + 2 * usize::from(problem.spec.opaque);

        let (unit, share) = match plan.shape {
            Shape::Weighted { factor, .. } => (pole.unit.scaled(factor), 0.125),
            _ if method == Method::Sampled => (pole.unit, 0.5),
            _ => (pole.unit, if m == 1 { 0.125 } else { 1e-3 }),
        };
        let scale = if PARTS == 1 { unit.0.abs() } else { unit.0.abs() + unit.1.abs() };
        // Squares of the rounding must stay in range.
        let is_in_range =
            sizes.mass * R::epsilon() > R::tiny().sqrt() || sizes.mass * scale <= allowed;
        if !(is_in_range && (sizes.squares + sizes.tail).is_finite() && scale >= R::tiny()) {
            return Err(Refusal::Unusual);
        }
        let slack = if m > 1 && method != Method::Sampled {
            R::epsilon()
        } else {
            R::roundoff().times(if problem.spec.opaque { SLACK / 4.0 } else { SLACK })
        };
        let target =
            allowed.times(share) / scale + sizes.mass * slack + sizes.doubt.times(USUAL_DOUBT);
        let excess = sizes.tail - target;
        if excess > R::zero() && excess * excess > sizes.squares {
            let wanted = target + sizes.squares.sqrt();
            return Err(unresolved(
                basis.nodes.len(),
                last,
                sizes.tail / sizes.mass,
                wanted / sizes.mass,
            ));
        }

        if m > 1 && method != Method::Sampled {
            let nearest = room.sample(pole.nearest_node(blocks.len()));
            self.pole_size = self.pole_size.max(nearest.abs() * scale);
        }
        if weights.is_some() && !problem.spec.opaque {
            sizes.tail = sizes.tail.times(BEYOND_TAIL);
        } else if division.is_some() && pole.place().1 > R::zero() {
            // If the function is singular at the pole, about a quarter of n further coefficients add up there.
            let visible = (sizes.tail - sizes.mass * R::epsilon().times(2.0)).max(R::zero());
            sizes.tail = sizes.tail + visible * R::count(LANES / 4 * blocks.len());
        }
        let sum = match (&division, weights) {
            (Some(division), _) if m == 1 => Some(division.principal_value(zero, room, &sizes)),
            (Some(division), _) => division.finite_part(zero, room, &sizes),
            (_, Some(weights)) if method == Method::Sampled || PARTS == 1 => {
                Some(room.weighted_sum(zero, weights, &sizes))
            }
            (_, Some(weights)) => Some(room.cauchy(zero, blocks, (weights, halves), pole, &sizes)),
            (_, None) => {
                let mut series = Series::new(zero, problem, plan, (basis, room), sizes);
                if method == Method::Sampled {
                    Some(series.with_weight(zero))
                } else {
                    series.with_pole(zero, pole, halves)
                }
            }
        };
        let sum = sum.ok_or(Refusal::Unstable)?;
        let mass = match plan.shape {
            // The samples may be largest where the weight is small.
            Shape::Weighted { power, .. } if power.value > R::zero() => {
                sum.value[0].abs() + sum.value[1].abs()
            }
            _ if method == Method::Sampled => sizes.mass,
            // The pole counts as no nearer than the panel is wide.
            _ => sizes.mass / pole.gaps[0].0.abs().max(pole.gaps[1].0.abs()).max(R::one()),
        };
        self.add(plan, sum, pole.unmirrored(unit), scale);
        self.mass = self.mass + mass * scale;
        Ok(())
    }

    #[inline(always)]
    pub fn is_near_pole(&self, plan: &Plan<R>) -> bool {
        let is_near = |edge: &&Point<R>| (edge.value - self.problem.t).abs() < plan.width.abs();
        plan.order > 0 && plan.edges.iter().any(is_near)
    }

    /// Adds a sum over v, times a `unit` of this `scale`.
    #[inline(always)]
    fn add(
        &mut self,
        plan: &Plan<R>,
        Sum { value: [re, im], mut error }: Sum<R>,
        unit: Complex<R>,
        scale: R,
    ) {
        if self.pole_refusals >= DOUBTFUL && self.is_near_pole(plan) {
            error = error.times(SLOW_DECAY);
        }
        if let Map::Bent(_) = plan.map {
            error = error + (re.abs() + im.abs()) * R::epsilon() * R::count(1 + plan.order);
        }
        if PARTS == 1 {
            self.value[0] = self.value[0] + re * unit.0;
        } else {
            let Complex(re, im) = Complex(re, im) * unit;
            self.value = [self.value[0] + re, self.value[1] + im];
        }
        self.error = self.error + error * scale + self.size() * R::roundoff();
    }
}
