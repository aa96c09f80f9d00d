//! Chooses a panel's method and size, and tries it again or splits it until it is resolved.

use super::super::product::DOUBTFUL;
use super::attempt::{Method, Refusal};
use super::plan::{Map, Plan, Pole, Shape, nodes_for};
use super::room::{FEWEST, MOST};
use super::state::{Express, Next};
use crate::number::{LANES, Real, Task, Vector};

/// A pole can be interpolated by `NODES_APART[k]` nodes once its distances from the two edges add up to `APART[k]` widths.
const APART: [f64; 4] = [3.3, 2.15, 1.5, 1.25];
const NODES_APART: [f32; 4] = [24.0, 32.0, 48.0, 64.0];
/// The share of a span that is split off beside a singularity.
const NEAR_SHARE: f64 = 1.0 / 7.0;
/// Each part of a span that was too wide is expected to need this share of its nodes.
const PART_OF_NODES: f32 = 0.4;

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
}
