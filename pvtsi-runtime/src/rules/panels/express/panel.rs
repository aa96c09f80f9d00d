//! One panel of the first pass, from its nodes to its integral, in one function on vector lanes.

use super::super::fit::BEYOND_TAIL;
use super::super::moments::Complex;
use super::super::product::DOUBTFUL;
use super::division::Division;
use super::nodes::Sampler;
use super::plan::{Map, Plan, Pole, Shape, nodes_for};
use super::room::{self, FEWEST, MOST, Room, Sum};
use super::series::Series;
use super::state::{Express, Next};
use crate::number::{Basis, LANES, Real, TAIL, Task, Vector};
use crate::program::Point;

/// A pole can be interpolated by `NODES_APART[k]` nodes once its distances from the two edges add up to `APART[k]` widths.
const APART: [f64; 4] = [3.3, 2.15, 1.5, 1.25];
const NODES_APART: [f32; 4] = [24.0, 32.0, 48.0, 64.0];
/// The tail of an accepted series may be this many roundings, since what follows it is far smaller.
const SLACK: f64 = 128.0;
/// What the rounding of x does to a Rust function is usually this share of its bound.
const USUAL_DOUBT: f64 = 1.0 / 8.0;
/// The share of a span that is split off beside a singularity.
const NEAR_SHARE: f64 = 1.0 / 7.0;
/// Each part of a span that was too wide is expected to need this share of its nodes.
const PART_OF_NODES: f32 = 0.4;
/// A Rust function that has often failed around the pole may be singular there. Its coefficients then fall so
/// slowly that the error is up to this many times what their tail suggests.
const SLOW_DECAY: f64 = 16.0;

/// Why a panel was not added.
enum Refusal {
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
enum Method {
    /// There is none, or the samples are multiplied by it.
    Sampled,
    /// A simple pole, or a double one inside, modifies the weights of real samples.
    Weights,
    /// Any other modifies the moments.
    Moments,
}

/// The work on a panel of at most `VECTORS` vectors of nodes. Unless `PLAIN` is zero, it is straight,
/// has no weight, and its pole has that order. With these known, the optimiser drops most of the code.
struct Work<'a, 'b, R: Real, const PARTS: usize, const PLAIN: usize, const VECTORS: usize> {
    express: &'a mut Express<'b, R, PARTS>,
    plan: &'a Plan<'a, R>,
    nodes: f32,
    /// Whether the moments may take a pole outside.
    may_divide: bool,
}

impl<R: Real, const PARTS: usize, const PLAIN: usize, const VECTORS: usize> Task<R>
    for &mut Work<'_, '_, R, PARTS, PLAIN, VECTORS>
{
    type Output = Result<(), Refusal>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Self::Output {
        let (&Plan { form, width, .. }, [near, far]) = (self.plan, &self.plan.edges);
        let (map, shape) = (Map::Straight, Shape::Roots([0; 2]));
        let plain = Plan { form, edges: [near, far], width, map, shape, order: PLAIN };
        let (plan, problem) = (if PLAIN == 0 { self.plan } else { &plain }, self.express.problem);
        let pole = plan.pole(problem, PARTS).ok_or(Refusal::Unusual)?;
        let (method, nodes) =
            choose::<R, PARTS>(plan, &pole, problem.spec.parts, self.nodes, self.may_divide)?;
        let (bases, wanted) = (R::lane_bases().ok_or(Refusal::Unusual)?, nodes as i32 as usize);
        let basis = match VECTORS {
            FEWEST if wanted > LANES * FEWEST => return Err(Refusal::Needs(nodes)),
            FEWEST => &bases[0],
            _ => bases
                .iter()
                .find(|basis| basis.nodes.len() >= wanted)
                .unwrap_or(&bases[bases.len() - 1]),
        };
        self.express.attempt::<V, VECTORS>(zero, (plan, basis), &pole, method)
    }
}

/// How to treat the pole, and how many nodes to take. `parts` are the integrand's own.
#[inline(always)]
fn choose<R: Real, const PARTS: usize>(
    plan: &Plan<R>,
    pole: &Pole<R>,
    parts: usize,
    nodes: f32,
    may_divide: bool,
) -> Result<(Method, f32), Refusal> {
    let (m, scale, has_roots) =
        (plan.order, nodes_for::<R>(1.0), matches!(plan.shape, Shape::Roots(_)));
    if m == 0 || pole.is_far {
        return Ok((Method::Sampled, nodes));
    } else if PARTS == 1 && has_roots && (m == 1 || (m == 2 && pole.place().1 > R::zero())) {
        return Ok((Method::Weights, nodes));
    }
    let sizes = [pole.gaps[0].size(), pole.gaps[1].size()];
    let needed = APART
        .iter()
        .position(|&apart| sizes[0] + sizes[1] >= R::of(apart))
        .map(|k| scale * NODES_APART[k]);
    let can_divide = may_divide && has_roots;
    match needed {
        Some(needed) if !can_divide || needed <= nodes.max(scale * 32.0) + 16.0 => {
            Ok((Method::Sampled, nodes.max(needed)))
        }
        _ if can_divide && m == 1 && parts == 1 => Ok((Method::Weights, nodes)),
        _ if can_divide => Ok((Method::Moments, nodes)),
        _ => Err(Refusal::TooWide(u8::from(sizes[0] >= sizes[1]), 0.0)),
    }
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
    /// Samples a panel, with more nodes if that should do, and adds it if it is resolved.
    #[inline(always)]
    pub fn try_panel(&mut self, plan: &Plan<R>, nodes: f32) -> Option<Next<R>> {
        let nodes = nodes_for::<R>(nodes);
        let nodes = if self.problem.spec.opaque && self.hunch > nodes { self.hunch } else { nodes };
        match self.work(plan, nodes, true) {
            Ok(()) => Some(Next::Done),
            Err(refusal) => self.retry(plan, nodes, refusal),
        }
    }

    #[inline(never)]
    fn retry(&mut self, plan: &Plan<R>, mut nodes: f32, mut refusal: Refusal) -> Option<Next<R>> {
        // Too few nodes at first say nothing of the integrand.
        let (mut may_divide, mut counts) = (true, matches!(refusal, Refusal::TooWide(..)));
        loop {
            if counts && self.problem.spec.opaque && self.is_near_pole(plan) {
                self.pole_refusals = self.pole_refusals.saturating_add(1);
                // A pole of higher order then needs the full rule's doubt.
                (plan.order < 2 || self.pole_refusals < DOUBTFUL).then_some(())?;
            }
            match refusal {
                Refusal::Unstable => may_divide = false,
                Refusal::Needs(more) => nodes = more,
                Refusal::Unusual => return None,
                Refusal::TooWide(trouble, needed) => {
                    self.hunch = needed * PART_OF_NODES;
                    let share = [NEAR_SHARE, 0.5, 1.0 - NEAR_SHARE][usize::from(trouble)];
                    return Some(Next::Split(R::of(share)));
                }
            }
            let Err(next) = self.work(plan, nodes, may_divide) else { return Some(Next::Done) };
            (refusal, counts) = (next, true);
        }
    }

    #[inline(always)]
    fn work(&mut self, plan: &Plan<R>, nodes: f32, may_divide: bool) -> Result<(), Refusal> {
        let is_plain = const { PARTS == 1 && R::BITS == f64::MANTISSA_DIGITS }
            && matches!((plan.map, plan.shape), (Map::Straight, Shape::Roots([0, _])));
        match (is_plain, plan.order, nodes < (LANES * FEWEST + 1) as f32) {
            (true, 1, true) => self.on_lanes::<1, FEWEST>(plan, nodes, may_divide),
            (true, 2, true) => self.on_lanes::<2, FEWEST>(plan, nodes, may_divide),
            (true, 1, false) => self.on_lanes::<1, MOST>(plan, nodes, may_divide),
            _ => self.on_lanes::<0, MOST>(plan, nodes, may_divide),
        }
    }

    #[inline(always)]
    fn on_lanes<const PLAIN: usize, const VECTORS: usize>(
        &mut self,
        plan: &Plan<R>,
        nodes: f32,
        may_divide: bool,
    ) -> Result<(), Refusal> {
        // Only real panels of `f64` are worth the time to compile their plain forms.
        if const { PLAIN > 0 && (PARTS > 1 || R::BITS != f64::MANTISSA_DIGITS) } {
            Err(Refusal::Unusual)
        } else {
            let work =
                &mut Work::<R, PARTS, PLAIN, VECTORS> { express: self, plan, nodes, may_divide };
            R::on_lanes(work).unwrap_or(Err(Refusal::Unusual))
        }
    }

    /// Samples a panel, and adds it if that resolves it.
    #[inline(always)]
    fn attempt<V: Vector<Real = R>, const VECTORS: usize>(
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
    fn is_near_pole(&self, plan: &Plan<R>) -> bool {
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
