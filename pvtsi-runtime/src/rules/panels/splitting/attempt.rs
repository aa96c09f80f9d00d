//! One panel of the first pass: tried again with more nodes, or split, until it is resolved.

use super::edges::NEAR_FOR_A_ROUNDING;
use super::precise::Prologues;
use super::reason::Reason;
use super::squared::Squared;
use super::state::{Next, Pass};
use crate::number::{
    Ball, FEWEST_NODES, HAS_LANES, LANES, MOST_NODES, Quad, Real, Scalar, Task, Vector,
};
use crate::program::tape::Form;
use crate::program::{Batch, Given, Point};
use crate::rules::panels::Problem;
use crate::rules::panels::integrand::{Frame, interpret};
use crate::rules::panels::panel::{
    BlackBox, Fit, Map, Method, Panel, Part, Plan, Prepared, Refusal, Room, Sampler, Weight,
    nodes_for, with_room,
};
use crate::rules::panels::source::Known;
use crate::stack::{IS_SMALL, apart};

/// Speed: the share of a span that is split off beside a singularity.
const NEAR_SHARE: f64 = 1.0 / 7.0;
/// Speed: each part of a span that was too wide is expected to need this share of its nodes.
const PART_OF_NODES: f32 = 0.4;
/// Correctness: a Rust function that has often failed around a simple pole may be singular there. Its
/// coefficients then fall as a power, so the rest of them add up to about a quarter of n times the tail.
const SLOW_DECAY: f64 = 16.0;

/// Speed: samples whose rounding is more than this many ε may owe it to their prologue.
const NOISY: f64 = 1024.0;
/// A panel, and where it is.
#[derive(Clone, Copy)]
pub struct Placed<'p, R> {
    pub panel: Panel<'p, R>,
    pub form: &'p Form<'p>,
    /// The anchor, and the other edge.
    pub edges: [&'p Point<R>; 2],
    /// The sign of the offsets from the anchor.
    pub side: R,
    /// For a two-ended panel, the prologue's results at the other edge.
    pub far: Option<&'p Known<R>>,
    /// Set if the offsets go as the squares of the nodes. There is none on a microcontroller.
    pub squared: [Option<Squared<R>>; !IS_SMALL as usize],
}

impl<'p, R: Real> Placed<'p, R> {
    /// A straight panel from the first edge to the second, which is `width` away.
    #[inline(always)]
    pub fn straight(
        problem: &Problem<R>,
        form: &'p Form<'p>,
        edges: [&'p Point<R>; 2],
        width: R,
        weight: Weight<'p, R>,
    ) -> Self {
        apart!(|| {
            let ([a, b], spec) = (edges, problem.spec);
            let has_slips = a.error + b.error > R::zero();
            let panel = Panel {
                weight,
                order: spec.order,
                gaps: [(a.value - problem.t) + a.rest, (b.value - problem.t) + b.rest],
                slips: if has_slips {
                    [a.error / width.abs(), b.error / width.abs()]
                } else {
                    [R::zero(); 2]
                },
                height: problem.height,
                is_complex: spec.parts == 2,
                is_analytic: !spec.opaque,
                black_box: spec
                    .opaque
                    .then(|| BlackBox::new(a.value.abs().max(b.value.abs()), width)),
                ..Panel::plain(width)
            };
            Self {
                panel,
                form,
                edges,
                side: R::of(if width < R::zero() { -1.0 } else { 1.0 }),
                far: None,
                squared: [None; _],
            }
        })
    }
}

/// Gets a panel's samples from compiled code.
struct Compiled<'c, R: Real> {
    problem: &'c Problem<'c, R>,
    placed: &'c Placed<'c, R>,
    known: &'c Known<R>,
}

impl<R: Real> Sampler<R> for Compiled<'_, R> {
    #[inline(always)]
    fn sample(&mut self, end: usize, batch: &mut Batch<R>) {
        if let [Some(squared)] = self.placed.squared[..] {
            squared.sample(self.placed.panel.width, batch, &mut |batch| self.plainly(0, batch));
        } else {
            self.plainly(end, batch);
        }
    }
}

impl<R: Real> Compiled<'_, R> {
    #[inline(always)]
    fn plainly(&self, end: usize, batch: &mut Batch<R>) {
        let Self { problem, placed: &Placed { form, edges, side, far, .. }, known } = *self;
        let (known, side) = if end == 0 { (known, side) } else { (far.unwrap_or(known), -side) };
        let given = Given {
            known,
            anchor: edges[end].ball(),
            side: Ball::given(side),
            t: Ball::given(problem.t),
            is_mark: false,
        };
        // Only a build for lanes has no compiled code for a processor without them.
        if !problem.source.sample(form.compiled.unwrap_or_default(), &given, batch) && HAS_LANES {
            interpret(
                problem,
                &Frame { anchor: *edges[end], side, ..Frame::unset(form) },
                known,
                batch,
            );
        }
    }
}

/// How the two steps that run on lanes are reached.
trait Lanes<R: Real> {
    fn fit(
        &self,
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        sampler: &mut Compiled<R>,
    ) -> Fit<R>;
    fn sum(
        &self,
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        fit: &Fit<R>,
    ) -> Option<Part<R>>;
}

/// Through the steps that serve any panel.
impl<R: Real> Lanes<R> for &Problem<'_, R> {
    #[inline(always)]
    fn fit(
        &self,
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        sampler: &mut Compiled<R>,
    ) -> Fit<R> {
        (self.steps().fit)(panel, plan, room, sampler)
    }
    #[inline(always)]
    fn sum(
        &self,
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        fit: &Fit<R>,
    ) -> Option<Part<R>> {
        let sum = if panel.needs_power_sum(plan) {
            self.linked.locals.as_ref()?.1
        } else {
            self.steps().sum
        };
        sum(panel, plan, room, fit)
    }
}

/// In line, for a real panel.
struct Inline<V: Vector>(V, Option<Prepared<V::Real>>);

impl<R: Real, V: Vector<Real = R>> Lanes<R> for Inline<V> {
    #[inline(always)]
    fn fit(
        &self,
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        sampler: &mut Compiled<R>,
    ) -> Fit<R> {
        panel.fit_on::<V, 1>(self.0, plan, room, sampler)
    }
    #[inline(always)]
    fn sum(
        &self,
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        fit: &Fit<R>,
    ) -> Option<Part<R>> {
        panel.sum_on::<V, 1>(self.0, plan, room, fit, self.1)
    }
}

/// Vectors load fastest from whole cache lines.
#[repr(align(32))]
struct Aligned<T>(T);

/// The first attempt at a real, straight panel with no weight, a pole of order `M`, and at most `BLOCKS`
/// vectors of nodes. With these known, the optimiser drops most of the code.
struct Plain<'p, 'a, R: Real, const M: usize, const BLOCKS: usize> {
    pass: &'p mut Pass<'a, R>,
    placed: &'p Placed<'p, R>,
    nodes: f32,
}

impl<R: Real, const M: usize, const BLOCKS: usize> Task<R> for &mut Plain<'_, '_, R, M, BLOCKS> {
    type Output = Result<(), Refusal>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Self::Output {
        let Panel { width, gaps, slips, is_analytic, sharpness, black_box, .. } = self.placed.panel;
        let panel = &Panel {
            order: M,
            gaps,
            slips,
            is_analytic,
            sharpness,
            black_box,
            ..Panel::plain(width)
        };
        let (mut plan, bases) =
            (panel.plan(R::static_bases(), self.nodes, true)?, R::static_bases());
        if LANES * BLOCKS == FEWEST_NODES {
            if plan.basis.size() > FEWEST_NODES {
                return Err(Refusal::Needs(self.nodes));
            }
            plan.basis = &bases[0];
        }
        let rows = &mut Aligned([[[R::zero(); LANES]; BLOCKS]; 3]);
        let room = &mut Room::new(rows.0.as_flattened_mut(), 1);
        let lanes = Inline(zero, panel.prepare(zero, &plan, room));
        self.pass.try_plan(lanes, (self.placed, panel), &plan, room)
    }
}

/// The first attempt at any other real panel, in one function.
struct Weighted<'p, 'a, R: Real> {
    pass: &'p mut Pass<'a, R>,
    placed: &'p Placed<'p, R>,
    nodes: f32,
}

impl<R: Real> Task<R> for &mut Weighted<'_, '_, R> {
    /// Nothing if the weight needs a sum of its own.
    type Output = Option<Result<(), Refusal>>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Self::Output {
        let Panel { map, width, weight, order, gaps, slips, sharpness, .. } = self.placed.panel;
        let panel = &Panel { map, weight, order, gaps, slips, sharpness, ..Panel::plain(width) };
        let plan = &panel.plan(R::static_bases(), self.nodes, true).ok()?;
        (!panel.needs_power_sum(plan)).then_some(())?;
        let rows = &mut Aligned([[[R::zero(); LANES]; MOST_NODES / LANES]; 3]);
        let room = &mut Room::new(rows.0.as_flattened_mut(), 1);
        let lanes = Inline(zero, panel.prepare(zero, plan, room));
        Some(self.pass.try_plan(lanes, (self.placed, panel), plan, room))
    }
}

impl<R: Real> Pass<'_, R> {
    /// Samples a panel, with more nodes if that should do, and adds it if it is resolved.
    #[inline(always)]
    pub fn try_panel(
        &mut self,
        placed: &mut Placed<R>,
        nodes: f32,
        sharpness: f32,
    ) -> Option<Next<R>> {
        placed.panel.sharpness = sharpness;
        // A decimal mark and a capture that equals it differ by a rounding, which no panel counts.
        let anchor = placed.edges[0];
        let is_narrow = placed.panel.width.abs().times(NEAR_FOR_A_ROUNDING) < anchor.value.abs();
        if is_narrow
            && self.is_at_mark
            && (!anchor.rest.is_zero() || self.problem.layout.has_features)
        {
            self.check_marks()?;
        }
        if self.prologues == Prologues::Precise {
            self.sharpen(placed.form, placed.edges[0], placed.side);
        }
        let nodes = nodes_for::<R>(nodes);
        let nodes = if self.problem.spec.opaque && self.hunch > nodes { self.hunch } else { nodes };
        match self.try_nodes(placed, nodes) {
            Ok(()) => Some(Next::Done),
            Err(refusal) => self.retry(placed, nodes, refusal),
        }
    }

    #[inline(never)]
    fn retry(
        &mut self,
        placed: &Placed<R>,
        mut nodes: f32,
        mut refusal: Refusal,
    ) -> Option<Next<R>> {
        // Too few nodes at first say nothing of the integrand.
        let (mut may_divide, mut counts) = (true, matches!(refusal, Refusal::TooWide(..)));
        loop {
            if counts && self.problem.spec.opaque && is_near_pole(&placed.panel) {
                self.pole_refusals = self.pole_refusals.saturating_add(1);
                // A pole of higher order then needs the full rule's doubt.
                self.require(
                    placed.panel.order < 2 || self.pole_refusals < BlackBox::<R>::DOUBTFUL,
                    Reason::Samples,
                )?;
            }
            match refusal {
                Refusal::Unstable if may_divide => may_divide = false,
                Refusal::Needs(more) => nodes = more,
                Refusal::Unstable | Refusal::Broken => self.require(false, Reason::Samples)?,
                Refusal::TooWide(trouble, needed) => {
                    self.hunch = needed * PART_OF_NODES;
                    let share = [NEAR_SHARE, 0.5, 1.0 - NEAR_SHARE][usize::from(trouble)];
                    return Some(Next::Split(R::of(share)));
                }
            }
            let Err(next) = self.try_any(placed, nodes, may_divide) else {
                return Some(Next::Done);
            };
            (refusal, counts) = (next, true);
        }
    }

    #[inline(always)]
    fn try_nodes(&mut self, placed: &Placed<R>, nodes: f32) -> Result<(), Refusal> {
        // Only panels of `f64` on a host are worth the time to compile their plain forms.
        if const { !IS_SMALL && R::BITS == f64::MANTISSA_DIGITS } {
            const FEWEST: usize = FEWEST_NODES / LANES;
            const MOST: usize = MOST_NODES / LANES;
            let panel = &placed.panel;
            let is_plain = panel.parts() == 1
                && matches!((panel.map, panel.weight), (Map::Straight(_), Weight::Roots([0, _])));
            let outcome = match (is_plain, panel.order, nodes < (FEWEST_NODES + 1) as f32) {
                (true, 1, true) => {
                    Quad::or_lanes(&mut Plain::<R, 1, FEWEST> { pass: self, placed, nodes })
                }
                (true, 2, true) => {
                    Quad::or_lanes(&mut Plain::<R, 2, FEWEST> { pass: self, placed, nodes })
                }
                (true, 1, false) => {
                    Quad::or_lanes(&mut Plain::<R, 1, MOST> { pass: self, placed, nodes })
                }
                _ if panel.parts() == 1 && panel.black_box.is_none() => {
                    Quad::or_lanes(&mut Weighted { pass: self, placed, nodes }).flatten()
                }
                _ => None,
            };
            if let Some(outcome) = outcome {
                return outcome;
            }
        }
        self.try_any(placed, nodes, true)
    }

    #[inline(never)]
    fn try_any(&mut self, placed: &Placed<R>, nodes: f32, may_divide: bool) -> Result<(), Refusal> {
        let (problem, panel, bases) = (self.problem, &placed.panel, R::static_bases());
        let plan = panel.planned(bases, nodes, may_divide);
        let plan = plan.as_ref().map_err(|refusal| *refusal)?;
        with_room(plan.basis, problem.parts(), &mut |room| {
            self.try_plan(problem, (placed, panel), plan, room)
        })
    }

    #[inline(always)]
    fn try_plan(
        &mut self,
        lanes: impl Lanes<R>,
        (placed, panel): (&Placed<R>, &Panel<R>),
        plan: &Plan<R>,
        room: &mut Room<R>,
    ) -> Result<(), Refusal> {
        let (problem, n) = (self.problem, plan.basis.size());
        let fit =
            lanes.fit(panel, plan, room, &mut Compiled { problem, placed, known: &self.known });
        self.evaluations += n + 2 * usize::from(problem.spec.opaque);
        (plan.scale() >= R::tiny()).then_some(()).ok_or(Refusal::Broken)?;
        panel.judge(plan, &fit, self.allowance())?;
        if fit.noise > fit.mass * R::epsilon().times(NOISY) {
            self.check_prologue(placed.form, fit.noise * plan.scale()).ok_or(Refusal::Broken)?;
        }
        if panel.order > 1 && plan.method != Method::Sampled {
            self.pole_size =
                self.pole_size.max(room.sample(plan.pole.nearest_node(n)).abs() * plan.scale());
        }
        let Part { value, mut error, mass } =
            lanes.sum(panel, plan, room, &fit).ok_or(Refusal::Unstable)?;
        apart!(|| {
            if self.pole_refusals >= BlackBox::<R>::DOUBTFUL && is_near_pole(panel) {
                error = error.times(SLOW_DECAY);
            }
            // An edge that is uncertain moves a sliver in or out.
            let slivers = (panel.slips[0] + panel.slips[1]).times(2.0)
                * (mass + value[0].abs() + value[1].abs());
            // Sweeps take the error for the noise between poles, which each new panel adds to.
            let [re, im] = self.total.value();
            let noise = ((re + value[0]).abs() + (im + value[1]).abs()) * R::roundoff();
            self.total.add(value, error + slivers + noise, mass);
        });
        Ok(())
    }
}

#[inline(always)]
fn is_near_pole<R: Real>(panel: &Panel<R>) -> bool {
    apart!(|| panel.order > 0 && panel.gaps[0].abs().min(panel.gaps[1].abs()) < panel.width.abs())
}
