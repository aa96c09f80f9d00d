//! One panel of the full rule, with more nodes or more precision if that is what it takes.

use super::resampling::{add_node_rounding, is_worth_width};
use super::substitution::{Change, Curve, Kernel, Substitution};
use super::{Outcome, Run};
use crate::number::{Basis, LANES, Real};
use crate::program::error::Error;
use crate::program::{Batch, Point};
use crate::range::FOLLOWED;
use crate::rules::panels::integrand::{Frame, Integrand};
use crate::rules::panels::panel::{
    BlackBox, Fit, Map, Panel, Plan, Refusal, Room, Sampler, Series, Weight, nodes_to_reach,
    with_room,
};
use crate::stack::apart;

/// Speed: after a second attempt that did not help, this many panels go without one.
const WIDE_PAUSE: u8 = 32;
/// Speed: a second attempt has helped if it cut the rounding by this factor.
const WIDE_GAIN: f64 = 4.0;

/// Speed: the nodes for each bit of precision that a smooth integrand usually takes.
const SMOOTH_NODES: f32 = 0.36;
/// Speed: how many more it takes for each unit of sharpness.
const NODES_PER_SHARPNESS: f32 = 0.055;
/// Speed: enough narrowing to reach a pole from twenty decades away.
const REFINEMENTS: u8 = 32;
/// Speed: a probe keeps this many roundings of x from an edge, where a Rust function may jump, but no
/// more than the share of the width that follows.
const PROBE_MARGIN: [f64; 2] = [4.0, 1e-4];
/// Speed: a tail this many times below the coefficients at 70% of the degree is still falling, and noise is level.
const STILL_FALLING: f64 = 4.0;
/// Speed: the slivers that tell rounding from a feature start at these v.
const SLIVERS: [f64; 2] = [0.035, 0.6];
/// Speed: a sliver spans at least this many floats, and at most the share of its panel that follows.
const SLIVER_WIDTH: [f64; 2] = [128.0, 0.02];
/// Correctness: noise is this many times the tail that it causes. Each of the five coefficients has
/// √(2/n) of it, and n is at most 64.
const NOISE_PER_TAIL: f64 = 3.0;

/// What the panels so far advise.
pub struct Caution {
    /// For how many more panels a second attempt at twice the precision is not worth its cost.
    pub wide_pause: u8,
    /// How many panels around the pole have not been resolved, in the first pass too.
    pub pole_refusals: u8,
    /// How many more resolved panels around the pole may be refused for their rounding.
    pub refinements: u8,
}

impl Caution {
    pub fn new(pole_refusals: u8) -> Self {
        Self { wide_pause: 0, pole_refusals, refinements: REFINEMENTS }
    }
}

/// What became of a panel.
#[derive(Clone, Copy, PartialEq)]
pub enum Trial {
    Resolved,
    /// It is too wide.
    Unresolved,
    /// It is resolved, but its rounding comes from far larger values than those at the pole.
    Overshadowed,
    /// The expression is not finite at some node. The tally has the error, in case that is final.
    Broken,
}

/// A panel from the frame's anchor, and how to get its samples.
pub struct Request<'r, R: Real> {
    pub panel: Panel<'r, R>,

    pub change: Option<&'r dyn Change<R>>,
    /// The mark at the second edge of a two-ended panel.
    pub far: Option<&'r Point<R>>,
    /// Whether each half of the nodes is on its own side of the anchor.
    pub is_folded: bool,
    /// Whether the pole may be left out of the samples.
    pub may_divide: bool,
    /// Whether only rounding may be left of the series, whatever is negligible.
    pub is_strict: bool,
}

impl<'r, R: Real> Request<'r, R> {
    #[inline(always)]
    pub fn new(run: &Run<R>, panel: Panel<'r, R>, sharpness: f32) -> Self {
        let spec = run.problem.spec;
        let panel =
            Panel { is_complex: spec.parts == 2, is_analytic: !spec.opaque, sharpness, ..panel };
        Self {
            panel,
            change: None,
            far: None,
            is_folded: false,
            may_divide: true,
            is_strict: false,
        }
    }

    /// For the integrand as a function of v.
    #[inline(never)]
    pub fn substituted(
        run: &Run<R>,
        substitution: &'r Substitution<R>,
        weight: Weight<'r, R>,
        sharpness: f32,
    ) -> Self {
        let is_complex = run.problem.parts() == 2;
        let mut panel =
            Panel { weight, is_complex, is_analytic: false, sharpness, ..Panel::plain(R::one()) };
        if run.problem.spec.opaque {
            let mut function = black_box(&run.integrand, substitution.locate(R::of(0.5)));
            if let Curve::Power { exponent: 2 | -2, .. } = substitution.curve {
                function.margin = function.margin.sqrt().min(R::of(PROBE_MARGIN[1]));
            }
            panel.black_box = Some(function);
        }
        let is_folded = matches!(substitution.kernel, Kernel::Folded { .. });
        Self {
            panel,
            change: Some(substitution),
            is_folded,
            is_strict: is_folded,
            ..Self::new(run, panel, sharpness)
        }
    }

    /// The offset at v, and the magnitude of its slope.
    #[inline(never)]
    pub fn locate(&self, v: R) -> [R; 2] {
        let (u, width) = (self.panel.start() + self.panel.width * v, self.panel.width.abs());
        let [offset, slope] = self.change.map_or([u, R::one()], |change| change.locate(u));
        [offset, slope * width]
    }
}

/// What to know of a Rust function on a panel with this offset and slope in its middle.
#[inline(never)]
pub fn black_box<R: Real>(integrand: &Integrand<R>, [offset, slope]: [R; 2]) -> BlackBox<R> {
    let function =
        BlackBox::new(integrand.frame.anchor.value.abs() + offset.abs().times(2.0), slope);
    let margin = function.blur.times(PROBE_MARGIN[0]).min(R::of(PROBE_MARGIN[1]));
    BlackBox { margin: function.margin.max(margin), ..function }
}

/// Gets a request's samples from the integrand.
struct Sampling<'s, 'a, R: Real> {
    integrand: &'s mut Integrand<'a, R>,
    request: &'s Request<'s, R>,
    basis: &'s Basis<'s, R>,
    is_wide: bool,
    /// The sum of the expression's own magnitudes.
    peak: &'s mut R,
}

impl<R: Real> Sampler<R> for Sampling<'_, '_, R> {
    fn sample(&mut self, end: usize, batch: &mut Batch<R>) {
        let (Request { panel, change, far, is_folded, .. }, integrand) =
            (self.request, &mut *self.integrand);
        if let Some(change) = change {
            change.apply((integrand.frame.anchor.value, panel, self.basis), batch, false);
        }
        batch.imaginary.fill(R::zero());
        match far.filter(|_| end == 1) {
            Some(far) => apart!(|| {
                let Frame { form, anchor, side, is_mark, .. } = integrand.frame;
                integrand.enter(form, *far, -side, true);
                integrand.sample(batch, self.is_wide);
                integrand.enter(form, anchor, side, is_mark);
            }),
            None if *is_folded => apart!(|| {
                let half = batch.real.len() / 2;
                for (side, nodes) in [(-R::one(), 0..half), (R::one(), half..2 * half)] {
                    integrand.enter(integrand.frame.form, integrand.frame.anchor, side, true);
                    let imaginary = batch.imaginary.get_mut(nodes.clone()).unwrap_or_default();
                    let batch = &mut Batch::new(
                        &mut batch.real[nodes.clone()],
                        imaginary,
                        &mut batch.errors[nodes],
                    );
                    integrand.sample(batch, self.is_wide);
                }
            }),
            None => integrand.sample(batch, self.is_wide),
        }
        *self.peak = *self.peak + magnitude(batch.real) + magnitude(batch.imaginary);
        if let Some(change) = change {
            change.apply((integrand.frame.anchor.value, panel, self.basis), batch, true);
        }
    }
}

/// Σ|value|, in chains that do not wait for each other where there are lanes.
#[inline(never)]
fn magnitude<R: Real>(values: &[R]) -> R {
    const CHAINS: usize = if crate::number::HAS_LANES { LANES } else { 1 };
    let mut sums = [R::zero(); CHAINS];
    for values in values.as_chunks::<CHAINS>().0 {
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum = *sum + value.abs());
    }
    sums.into_iter().fold(R::zero(), |total, sum| total + sum)
}

/// The fit of a request. The expression's own magnitudes are added to `peak`.
#[inline(always)]
fn fit<R: Real>(
    run: &mut Run<R>,
    request: &Request<R>,
    plan: &Plan<R>,
    room: &mut Room<R>,
    (is_wide, peak): (bool, &mut R),
) -> Fit<R> {
    let steps = run.steps();
    let mut sampling =
        Sampling { integrand: &mut run.integrand, request, basis: plan.basis, is_wide, peak };
    (steps.fit)(&request.panel, plan, room, &mut sampling)
}

/// What to do with a resolved panel. `None` asks for the same with the pole in its samples.
pub type Finish<'f, R> =
    dyn FnMut(&mut Run<R>, &Plan<R>, &mut Room<R>, &Fit<R>) -> Option<Trial> + 'f;

/// Samples a panel until it is resolved, and then leaves it to `finish`.
#[inline(always)]
pub fn attempt<R: Real>(
    run: &mut Run<R>,
    request: &Request<R>,
    finish: &mut Finish<R>,
) -> Outcome<Trial> {
    let largest = &run.bases[run.bases.len() - 1];
    with_room(largest, run.problem.parts(), &mut |room| resolve(run, request, room, finish))
}

#[inline(never)]
fn resolve<R: Real>(
    run: &mut Run<R>,
    request: &Request<R>,
    room: &mut Room<R>,
    finish: &mut Finish<R>,
) -> Outcome<Trial> {
    let (panel, mut may_divide) = (&request.panel, request.may_divide);
    let all_nodes = R::BITS as f32 * (SMOOTH_NODES + NODES_PER_SHARPNESS * panel.sharpness);
    let mut nodes = all_nodes;
    if panel.black_box.is_none() && !request.is_strict {
        let sharpness = if panel.sharpness.is_finite() { panel.sharpness } else { FOLLOWED };
        nodes = nodes_to_reach(run.tally.allowance().relative, nodes, sharpness);
    }
    let (mut is_wide, mut first_noise) = (false, R::infinity());
    loop {
        apart!(|| run.check_work(request.locate(R::of(0.5))[0]))?;
        let Ok(plan) = &panel.planned(run.bases, nodes, may_divide) else {
            return Ok(Trial::Unresolved);
        };
        let peak = &mut R::zero();
        let fit = &mut fit(run, request, plan, room, (is_wide, peak));
        if is_wide {
            add_node_rounding(request, plan.basis, room, fit);
        }
        match judge(run, request, plan, room, (fit, *peak)) {
            Err(Refusal::Broken) if is_wide => {
                record_fault(run, request, plan.basis, room);
                return Ok(Trial::Broken);
            }
            Err(Refusal::Broken) => is_wide = true,
            Err(Refusal::Needs(more)) => nodes = more,
            Err(_) => return Ok(Trial::Unresolved),
            Ok(()) if !is_wide && is_worth_width(run, request, plan, fit) => {
                // Rounding has hidden whether the nodes were enough, and a third attempt would be dear.
                (is_wide, first_noise, nodes) = (true, fit.noise, nodes.max(all_nodes))
            }
            Ok(()) => {
                apart!(|| {
                    if (fit.noise + fit.doubt).times(WIDE_GAIN) > first_noise {
                        run.caution.wide_pause = WIDE_PAUSE;
                    }
                    run.tally.peak = run.tally.peak.max(*peak);
                });
                match finish(run, plan, room, fit) {
                    Some(trial) => return Ok(trial),
                    None if may_divide => may_divide = false,
                    None => return Ok(Trial::Unresolved),
                }
            }
        }
    }
}

/// The panel's own judgement, unless a Rust function's rounding explains its tail.
#[inline(never)]
fn judge<R: Real>(
    run: &mut Run<R>,
    request: &Request<R>,
    plan: &Plan<R>,
    room: &mut Room<R>,
    (fit, peak): (&mut Fit<R>, R),
) -> Result<(), Refusal> {
    let mut allowed = run.tally.allowance();
    if request.is_strict {
        allowed.absolute = R::zero();
    }
    let verdict = request.panel.judged(plan, fit, allowed);
    match run.problem.linked.extras.noise.filter(|_| run.problem.spec.opaque) {
        Some(is_noise)
            if verdict.is_err()
                && fit.is_finite()
                && is_noise(run, request, plan, room, (fit, peak)) =>
        {
            Ok(())
        }
        _ => verdict,
    }
}

/// Tells the tally why the samples are not finite.
#[cold]
#[inline(never)]
fn record_fault<R: Real>(run: &mut Run<R>, request: &Request<R>, basis: &Basis<R>, room: &Room<R>) {
    let mut samples = room
        .rows(request.panel.parts(), basis.size())
        .flat_map(|samples| samples.iter().enumerate());
    let (node, is_nan) = samples
        .find(|(_, sample)| !sample.is_finite())
        .map_or((0, false), |(j, sample)| (j, sample.is_nan()));
    let at = run.integrand.frame.x(request.locate(basis.node(node))[0]).to_f64();
    run.tally.fail(if is_nan { Error::NotReal { at } } else { Error::Overflow { at } });
}

pub type NoiseTest<R> =
    fn(&mut Run<R>, &Request<R>, &Plan<R>, &mut Room<R>, (&mut Fit<R>, R)) -> bool;

/// Whether a Rust function's own rounding explains the tail. If so, that becomes the fit's doubt.
///
/// Rounding is as large on a sliver of the panel as on all of it. A real feature is not.
#[inline(never)]
pub fn is_noise<R: Real>(
    run: &mut Run<R>,
    request: &Request<R>,
    plan: &Plan<R>,
    room: &mut Room<R>,
    (whole, peak): (&mut Fit<R>, R),
) -> bool {
    let n = plan.basis.size();
    let earlier = Series::level(plan.basis, room, 1, n * 7 / 10);
    if whole.tail > whole.mass.times(Fit::<R>::NOISIEST)
        || whole.tail.times(STILL_FALLING) < earlier
    {
        return false;
    }
    let is_rough = SLIVERS.into_iter().any(|v| {
        let [centre, slope] = request.locate(R::of(v));
        let floats = run.integrand.frame.x(centre).abs() * R::epsilon().times(SLIVER_WIDTH[0]);
        let width = (slope * R::epsilon().sqrt().sqrt()).max(floats);
        let sliver =
            Panel { map: Map::Straight(centre), height: run.problem.height, ..Panel::plain(width) };
        let sliver = Request::new(run, sliver, 0.0);
        let Ok(plan) = sliver.panel.planned(run.bases, 0.0, false) else { return false };
        // A kink inside the sliver has a tail too, but one far below that of the whole panel.
        width < slope.times(SLIVER_WIDTH[1])
            && fit(run, &sliver, &plan, room, (false, &mut R::zero())).tail / peak
                * R::count(16 * n)
                >= whole.tail / whole.mass
    });
    if is_rough {
        // The sliver has overwritten the samples.
        *whole = fit(run, request, plan, room, (false, &mut R::zero()));
        whole.doubt = whole.doubt.max(whole.tail.times(NOISE_PER_TAIL));
    }
    is_rough
}
