//! Panels that reach a point with a local form, term by term.

use super::attempt::Placed;
use super::edges::{Edge, short_of_pole};
use super::reason::Reason;
use super::state::{Next, Pass};
use crate::number::{Ball, Real};
use crate::program::Term;
use crate::program::tape::Slot;
use crate::range::Glance;
use crate::rules::panels::integrand::{Frame, plain_inputs};
use crate::rules::panels::panel::{Exponent, Power, Weight, half_power};
use crate::stack::IS_SMALL;

/// Speed: a lower power than this is left to the full rule, which tells whether it converges.
const LEAST_POWER: f64 = -0.9;
/// Speed: a weight's panel reaches this many times as far as a pole that is ahead, and as one behind.
const POLE_REACH: [f64; 2] = [0.6, 3.0];
type Span<R> = fn(&mut Pass<R>, &Edge<R>, &Edge<R>, f32) -> Option<Next<R>>;
type Tail<R> = fn(&mut Pass<R>, &[Term], R) -> Option<Next<R>>;

/// What the first pass calls for an integrand with local forms.
pub struct Locals<R: Real> {
    pub(super) span: Span<R>,
    pub(super) tail: Tail<R>,
}

impl<R: Real> Locals<R> {
    pub const ALL: Self = Self { span: try_span, tail: try_tail };
}

/// Tries a span with a local form at one edge or both.
#[inline(never)]
fn try_span<R: Real>(
    pass: &mut Pass<R>,
    left: &Edge<R>,
    right: &Edge<R>,
    hinted: f32,
) -> Option<Next<R>> {
    let is_mirrored = right.local.is_some();
    if is_mirrored && left.local.is_some() {
        return Some(Next::Split(R::of(0.5)));
    }
    let [near, far] = if is_mirrored { [right, left] } else { [left, right] };
    let (problem, edges, width) = (pass.problem, [&near.point, &far.point], near.to(far));
    if !IS_SMALL && let Some(share) = short_of_pole(problem, near, width, POLE_REACH) {
        return Some(Next::Split(share).mirrored(is_mirrored));
    }
    let next = try_terms(pass, near.terms(problem), |pass, term| {
        let mut glance = pass.glance(term.form, near, Glance::variable(width, width, 2));
        let power = &weight_of(pass, (term, &glance), width.abs(), R::zero())?;
        glance.nodes = pass.nodes_from(hinted, glance.nodes);
        if let Some(next) = pass.reject(&mut glance, false, edges, width) {
            return next;
        }
        let placed = &mut Placed::straight(problem, term.form, edges, width, Weight::Power(power));
        pass.try_panel(placed, glance.nodes, glance.sharpness)
    });
    Some(next?.mirrored(is_mirrored))
}

/// Tries a tail with a local form, from a border to infinity.
#[inline(never)]
fn try_tail<R: Real>(pass: &mut Pass<R>, terms: &[Term], border: R) -> Option<Next<R>> {
    // The weight also takes the powers of v in the jacobian and the pole.
    let added = R::count(pass.problem.spec.order) - R::of(2.0);
    try_terms(pass, terms, |pass, term| {
        let glance =
            pass.glance(term.form, &Edge::plain(R::zero()), Glance::variable(border, border, -2));
        let power = &weight_of(pass, (term, &glance), R::one() / border.abs(), added)?;
        if !glance.is_smooth() {
            return Some(Next::Split(R::of(0.5)));
        }
        pass.try_beyond(term.form, border, Weight::Power(power), &glance)
    })
}

/// Adds every term, or none if one of them needs a split.
#[inline(always)]
fn try_terms<R: Real>(
    pass: &mut Pass<R>,
    terms: &[Term],
    try_term: impl Fn(&mut Pass<R>, &Term) -> Option<Next<R>>,
) -> Option<Next<R>> {
    let saved = pass.total;
    for term in terms {
        if let Next::Split(share) = try_term(pass, term)? {
            pass.total = saved;
            return Some(Next::Split(share));
        }
    }
    if terms.len() > 1
        && let Some(cancellation) = pass.total.settle_terms(&saved, pass.problem.tolerance)
    {
        pass.total = saved;
        return Some(Next::Split(cancellation.share));
    }
    Some(Next::Done)
}

/// The weight of a term whose prologue has just run, out to a `reach` and with a power `added`. `None`
/// unless it is integrable, and its factor has no power of its own but a whole one.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
fn weight_of<R: Real>(
    pass: &mut Pass<R>,
    (term, glance): (&Term, &Glance<R>),
    reach: R,
    added: R,
) -> Option<Power<R>> {
    let Ball { value, error } = match term.form.power? {
        Slot::Known(index) => *pass.known.get(usize::from(index))?,
        slot => plain_inputs(pass.problem, &Frame::unset(term.form), &[]).input(slot),
    };
    pass.require(
        value + added > R::of(LEAST_POWER) && glance.halves >= 0 && glance.halves % 2 == 0,
        Reason::End,
    )?;
    let halves = crate::range::halves(value);
    let exponent = match halves {
        Some(halves) if !IS_SMALL => Exponent::in_halves(halves),
        _ => Exponent::of([value, R::zero()], error),
    }
    .plus(added);
    let unit = match halves {
        Some(halves) => half_power(reach, halves),
        None => reach.pow(value),
    };
    let doubt = if exponent.rest.is_zero() { R::zero() } else { error };
    let scale = if term.logs > 0 || !doubt.is_zero() { reach.ln() } else { R::zero() };
    Some(Power { exponent, doubt, logs: term.logs, scale, root: R::one(), unit, is_even: false })
}
