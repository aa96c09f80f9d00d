//! A straight panel between two offsets, with the pole wherever it lies.

use super::attempt::{Request, Trial, attempt, black_box};
use super::substitution::Change;
use super::{Outcome, Run};
use crate::number::Real;
use crate::program::Point;
use crate::rules::panels::integrand::{Integrand, Position};
use crate::rules::panels::panel::{BlackBox, Fit, Map, Method, Panel, Plan, Room, Series, Weight};

/// Speed: a numerator this small beside its mean over a panel is overshadowed.
const SHADOW: f64 = 1.0 / 12.0;
/// Speed: the samples within this share of the width show how large the numerator is at the pole.
const SHADOW_REACH: f64 = 0.125;
/// Speed: a finite part that is uncertain by this many times ε is worth a narrower panel, if one would help.
const POOR: f64 = 512.0;
/// Correctness: over the second half of a series, the coefficients of |v − σ|ᵖ fall by 2ᵖ⁺¹. Any p that
/// a panel can tell from a smooth function is below 12.
const POWER_FALL: f64 = 16_384.0;
/// Correctness: coefficients that fall as a power add up to about n times the last at the pole, which
/// for the largest panel is this much.
const SLOW_FALL: f64 = 64.0;

/// A panel between two offsets from the frame's anchor.
#[derive(Clone, Copy)]
pub struct Span<'s, R: Real> {
    pub from: R,
    pub to: R,
    /// The integrand is like the distance from each edge to the power of this many halves.
    pub halves: [i32; 2],
    /// Where `to` is exactly, which matters to a pole beside it.
    pub edge: Option<&'s Position<R>>,
    /// Whether half of the nodes are measured from there.
    pub is_measured_from_edge: bool,
    pub sharpness: f32,
    pub taper: Option<&'s dyn Change<R>>,
}

impl<'s, R: Real> Span<'s, R> {
    #[inline(always)]
    pub fn new(from: R, to: R, sharpness: f32) -> Self {
        Self {
            from,
            to,
            halves: [0; 2],
            edge: None,
            is_measured_from_edge: false,
            sharpness,
            taper: None,
        }
    }

    #[inline(never)]
    pub fn request(&self, run: &Run<R>) -> Request<'s, R> {
        let (Integrand { problem, frame, .. }, width) = (&run.integrand, self.to - self.from);
        let (t, is_on_pole) = (Point::exact(problem.t), frame.gap.value.is_zero());
        let gap = |offset| {
            if is_on_pole { offset } else { Position { point: frame.anchor, offset }.from(t) }
        };
        let slip = if is_on_pole { R::zero() } else { frame.anchor.error / width.abs() };
        let middle = [self.from + width.times(0.5), width];
        let panel = Panel {
            map: if self.is_measured_from_edge { Map::TwoEnded } else { Map::Straight(self.from) },
            weight: Weight::Roots(self.halves),
            order: problem.order(),
            gaps: [gap(self.from), self.edge.map_or_else(|| gap(self.to), |edge| edge.from(t))],
            slips: [slip, self.edge.map_or(slip, |edge| edge.point.error / width.abs())],
            height: problem.height,
            black_box: problem.spec.opaque.then(|| black_box(&run.integrand, middle)),
            ..Panel::plain(width)
        };
        let far = self.edge.filter(|_| self.is_measured_from_edge).map(|edge| &edge.point);
        Request { change: self.taper, far, ..Request::new(run, panel, self.sharpness) }
    }
}

/// Tries a panel, and adds it if it is resolved.
#[inline(never)]
pub fn try_span<R: Real>(run: &mut Run<R>, span: &Span<R>) -> Outcome<Trial> {
    let request = &span.request(run);
    try_request(run, request, (span.to - span.from).abs())
}

/// The same for any request whose weight is roots, and which is so wide.
#[inline(always)]
pub fn try_request<R: Real>(run: &mut Run<R>, request: &Request<R>, width: R) -> Outcome<Trial> {
    let panel = &request.panel;
    let trial = attempt(run, request, &mut |run, plan, room, fit| {
        add(run, (panel, width), plan, room, fit)
    })?;
    let holds_pole = panel.order > 0 && (panel.gaps[0] < R::zero()) != (panel.gaps[1] < R::zero());
    if holds_pole && matches!(trial, Trial::Unresolved | Trial::Broken) {
        run.caution.pole_refusals = run.caution.pole_refusals.saturating_add(1);
    }
    Ok(trial)
}

#[inline(never)]
fn add<R: Real>(
    run: &mut Run<R>,
    (panel, width): (&Panel<R>, R),
    plan: &Plan<R>,
    room: &mut Room<R>,
    fit: &Fit<R>,
) -> Option<Trial> {
    let is_sharp = panel.order > 1 && plan.method != Method::Sampled;
    // A Rust function may be singular at the pole if panels have failed there, and this one converges as a power.
    let is_doubtful = is_sharp
        && panel.black_box.is_some()
        && run.caution.pole_refusals >= BlackBox::<R>::DOUBTFUL
        && plan.holds_pole()
        && Series::level(plan.basis, room, panel.parts(), plan.basis.size() / 2)
            <= (fit.tail + fit.noise + fit.doubt).times(POWER_FALL);
    let is_overshadowed = is_sharp
        && matches!(panel.weight, Weight::Roots([0, _]))
        && is_overshadowed(panel, plan, room, fit);
    let mut part = (run.steps().sum)(panel, plan, room, fit)?;
    if is_doubtful {
        part.error = part.error.times(SLOW_FALL);
    }
    let size = part.value[0].abs() + part.value[1].abs();
    if is_overshadowed
        && part.error > size * R::epsilon().times(POOR) + run.tally.negligible()
        && run.caution.refinements > 0
    {
        run.caution.refinements -= 1;
        return Some(Trial::Overshadowed);
    }
    let distance = panel.gaps[0].abs() + panel.gaps[1].abs() + run.problem.height();
    run.tally.add(
        &part,
        if panel.order == 0 { R::infinity() } else { distance / panel.width.abs() * width },
    );
    Some(Trial::Resolved)
}

/// Whether the samples around the pole are so small beside the rest that a narrower panel would round far less.
#[inline(never)]
fn is_overshadowed<R: Real>(
    panel: &Panel<R>,
    plan: &Plan<R>,
    room: &Room<R>,
    fit: &Fit<R>,
) -> bool {
    let ([near, far], n) = (plan.pole.distances(), plan.basis.size());
    let (sigma, reach) = (-plan.pole.gaps[0].0, near.min(far).min(R::of(SHADOW_REACH)));
    let below = |bound: R| (0..n).position(|j| plan.basis.node(j) >= bound).unwrap_or(n);
    let first = below(sigma - reach).min(n - 1);
    let last = below(sigma + reach).max(first + 1);
    room.rows(panel.parts(), n)
        .flat_map(|samples| &samples[first..last])
        .all(|sample| sample.abs() < fit.mass.times(SHADOW))
}
