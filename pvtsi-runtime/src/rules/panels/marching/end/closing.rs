//! The panel that reaches a mark or infinity, with the singularity there as its weight.

use super::dropped::Dropped;
use super::{End, diverge};
use crate::number::{Ball, Real};
use crate::program::error::Error;
use crate::program::{MAX_POLE_ORDER, Regularity, Term};
use crate::range::{Range, fact, halves};
use crate::rules::panels::integrand::{Cell, with_copies};
use crate::rules::panels::marching::attempt::{Request, Trial, attempt};
use crate::rules::panels::marching::bounds::Factor;
use crate::rules::panels::marching::span::{Span, try_span};
use crate::rules::panels::marching::substitution::{Curve, Kernel, Substitution};
use crate::rules::panels::marching::survey::Survey;
use crate::rules::panels::marching::{Outcome, Run};
use crate::rules::panels::panel::{
    APART, BEYOND_POLE, Complex, Exponent, Part, Power, Report, Weight,
};
use crate::stack::apart;

/// Speed: the most terms that a finite part may drop.
const MAX_DROPPED: usize = 4 * MAX_POLE_ORDER;
/// Speed: an end that vanishes to a higher order than this needs no weight.
const FLAT: f64 = 40.0;
/// Speed: a pole on the other half of the axis is farther from the panel at infinity, which may start at this multiple.
const BEHIND_POLE: f64 = 0.5;

/// What came of trying to reach an end.
#[derive(Clone, Copy)]
pub enum Closing<R> {
    Done,
    /// The pole is too near. It is this far from the mark, or from zero.
    Pole(R),
    /// Something could hide.
    Hidden(Unseen<R>),
    /// The remainder of a local series still matters.
    Large,
    /// One term of the local form diverges, though another may cancel it.
    DivergentTerm,
    /// The series did not converge.
    Unresolved,
    /// The integrand is not one power times a series. Says whether its ∫|f| has a bound.
    Irregular(bool),
}

/// What the next ring needs of a [`Survey`] that was not clear, and of its range.
#[derive(Clone, Copy)]
pub struct Unseen<R> {
    pub mass: R,
    pub hidden: R,
    pub power: R,
    pub hidden_power: f32,
    /// The power of the distance that `mass` falls with at least, or zero if none is known.
    pub decay: R,
}

/// The closing panel to try, or else the [`Closing`] that rules one out.
enum Choice<R> {
    /// The weight is the distance to the power of this many halves.
    Plain(i32),
    Weighted(Power<R>),
    Settled(Closing<R>),
}

/// A closing panel for one term on one side.
struct Attempt<R> {
    choice: Choice<R>,
    sharpness: f32,
    hidden: R,
}

/// Whether a local form is better left out, since a power in it might leave the range of the floats.
/// A finite part needs its other terms, so there all of them have to vanish that fast.
#[inline(never)]
pub fn is_flat<'a, R: Real>(run: &mut Run<'a, R>, end: &End<'a, R>) -> bool {
    let mut exponents = end.terms.into_iter().flatten().map(|term| {
        run.integrand.enter(term.form, end.point, end.side, true);
        run.integrand.exponent().value
    });
    if end.is_declared || end.is_two_sided {
        exponents.all(|exponent| exponent > R::of(FLAT))
    } else {
        exponents.any(|exponent| exponent > R::of(FLAT))
    }
}

/// Tries to integrate from an end out to `reach`. Without `may_sample`, it can only be negligible.
#[inline(never)]
pub fn close<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    reach: R,
    may_sample: bool,
) -> Outcome<Closing<R>> {
    let (saved, whole) =
        (run.tally.sum, [Term { form: end.form, logs: 0, regularity: Regularity::Checked }]);
    let (terms, m) = (end.terms.filter(|_| may_sample).unwrap_or(&whole), run.problem.spec.order);
    let is_checked = end.is_two_sided && !end.is_declared;
    let kinds = if is_checked { terms.len() * Dropped::<R>::kinds_per_term(m) } else { 0 };
    let next =
        &mut Attempt { choice: Choice::Settled(Closing::Done), sharpness: 0.0, hidden: R::zero() };
    let is_closed = with_copies(kinds, const { &None }, &mut |kinds| {
        let dropped = &mut Dropped::new(kinds, m, run.problem.height.is_some());
        for index in 0..terms.len() << u8::from(end.is_two_sided) {
            let (term, is_mirrored) = (&terms[index % terms.len()], index >= terms.len());
            let reach = if is_mirrored == (end.side > R::zero()) { -reach } else { reach };
            prepare(run, end, term, (reach, may_sample), next)?;
            try_choice(run, end, reach, next, Some(&mut *dropped).filter(|_| is_checked))?;
            if !matches!(next.choice, Choice::Settled(Closing::Done)) {
                return Ok(false);
            }
        }
        apart!(|| match dropped.fault(end.point.value.to_f64()) {
            Some(why) => Err(run.tally.fail(why)),
            None => Ok(true),
        })
    })?;
    match next.choice {
        Choice::Settled(closing) if !is_closed => {
            run.tally.restore(&saved);
            Ok(closing)
        }
        _ => Ok(Closing::Done),
    }
}

/// Tries the panel that was chosen, if one was, and settles the choice.
#[inline(always)]
fn try_choice<R: Real>(
    run: &mut Run<R>,
    end: &End<R>,
    reach: R,
    next: &mut Attempt<R>,
    dropped: Option<&mut Dropped<R>>,
) -> Outcome<()> {
    let trial = match &next.choice {
        Choice::Settled(_) => return Ok(()),
        &Choice::Plain(halves) => apart!(|| {
            let edge = Some(&end.outer).filter(|_| !end.is_two_sided);
            try_span(
                run,
                &Span { halves: [halves, 0], edge, ..Span::new(R::zero(), reach, next.sharpness) },
            )
        })?,
        Choice::Weighted(power) => try_weighted(run, end, (reach, next.sharpness), power, dropped)?,
    };
    apart!(|| next.choice = Choice::Settled(match trial {
        Trial::Resolved => {
            run.tally.skip(next.hidden);
            Closing::Done
        }
        Trial::Overshadowed => Closing::Pole(run.integrand.frame.gap.value.abs()),
        _ => Closing::Unresolved,
    }));
    Ok(())
}

/// Surveys a term, and chooses its closing panel unless it is negligible.
#[inline(never)]
fn prepare<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<R>,
    term: &Term<'a>,
    place: (R, bool),
    next: &mut Attempt<R>,
) -> Outcome<()> {
    run.integrand.enter(
        term.form,
        end.point,
        R::of(if place.0 < R::zero() { -1.0 } else { 1.0 }),
        true,
    );
    next.choice = Choice::Settled(Closing::Done);
    let exponent = run.integrand.exponent();
    let is_remainder = term.regularity == Regularity::Bound;
    let factor = Factor { power: exponent.value, logs: term.logs, is_remainder };
    let survey = &Survey::of(run, end.cell(place.0), factor, end.is_stubborn)?;
    if survey.mass <= run.tally.negligible() {
        if end.is_infinite && survey.range.has(fact::CROSSING) {
            check_real_at_infinity(run, place.0)?;
        }
        run.tally.skip(survey.mass);
        return Ok(());
    }
    (next.sharpness, next.hidden) = (survey.range.sharpness, survey.hidden);
    choose(run, end, (term, exponent), place, survey, next)
}

/// Refuses a tail from `reach` on that stops being real, however small it is by then.
#[inline(never)]
fn check_real_at_infinity<R: Real>(run: &mut Run<R>, reach: R) -> Outcome<()> {
    match run.integrand.leading_range(Cell::Far(reach)).has(fact::UNREAL) {
        true => Err(run.tally.fail(Error::NotReal { at: (reach * R::infinity()).to_f64() })),
        false => Ok(()),
    }
}

#[inline(never)]
fn choose<R: Real>(
    run: &mut Run<R>,
    end: &End<R>,
    (term, exponent): (&Term, Ball<R>),
    (reach, may_sample): (R, bool),
    survey: &Survey<R>,
    next: &mut Attempt<R>,
) -> Outcome<()> {
    let (range, cell) = (&survey.range, end.cell(reach));
    let added = run.integrand.added_order(cell);
    let order_of =
        |range: &Range<R>| Exponent::of([exponent.value, range.power], exponent.error).plus(added);
    let exact_order = order_of(range);
    let (order, may_diverge) = (exact_order.value(), end.is_declared || end.is_two_sided);
    if order <= R::zero() && !may_diverge {
        let diverges = |range: &Range<R>| {
            apart!(|| {
                let order = order_of(range).value();
                let is_definite = range.smallest() > R::zero() && !range.has(fact::OPAQUE);
                is_definite
                    && (order < R::zero()
                        || (order.is_zero() && range.logs + f32::from(term.logs) >= -1.0))
            })
        };
        if diverges(range) || apart!(|| diverges(&run.integrand.leading_range(cell))) {
            if may_sample && end.terms.is_some_and(|terms| terms.len() > 1) {
                next.choice = Choice::Settled(Closing::DivergentTerm);
                return Ok(());
            }
            return Err(diverge(run, end, order));
        }
    }
    let is_smooth = is_smooth(term, range);
    if !is_smooth && end.has_series_in_use() && may_sample {
        // Only rings as narrow as these keep the digits of a finite part.
        let is_bounded = survey.mass.is_finite();
        next.choice =
            Choice::Settled(if is_bounded { Closing::Large } else { Closing::Unresolved });
        return Ok(());
    }
    if !survey.is_clear {
        let (&Survey { mass, hidden, .. }, &Range { power, hidden_power, .. }) = (survey, range);
        let is_whole = term.form.power.is_none() && !may_diverge;
        let decay = match is_whole && pole_in_the_way(run, end, reach).is_none() {
            // The bound of the mass has given half of the power to the logarithms.
            true => order.max(R::zero()).times(if range.logs > 0.0 { 0.5 } else { 1.0 }),
            false => R::zero(),
        };
        next.choice =
            Choice::Settled(Closing::Hidden(Unseen { mass, hidden, power, hidden_power, decay }));
        return Ok(());
    }
    let (is_local, is_regular) = (term.form.power.is_some(), may_sample && is_smooth);
    let root = R::of(if range.has(fact::HALVES) || end.may_have_root { 2.0 } else { 1.0 });
    let mut power = exact_order.mapped(root, -R::one());
    if power.value() > R::of(FLAT) && !is_local {
        power = Exponent::of([R::zero(); 2], R::zero());
    } else if power.value() > R::of(0.5) || (order <= R::zero() && !may_diverge) {
        // Whole powers can be left to the series, and so can leading terms that cancel.
        power =
            power.plus((R::of(if order > R::zero() { 0.5 } else { 0.0 }) - power.value()).floor());
    }
    let is_plain = is_regular
        && root == R::one()
        && !is_local
        && !end.is_infinite
        && run.integrand.order_at_anchor() == 0;
    next.sharpness *= root.to_f32();
    next.choice = if let Some(halves @ -1..=1) =
        halves(power.value()).filter(|_| is_plain && power.rest.is_zero())
    {
        Choice::Plain(halves)
    } else if let Some(distance) = pole_in_the_way(run, end, reach) {
        Choice::Settled(Closing::Pole(distance))
    } else if is_regular {
        let rounding = if halves(range.power).is_some() {
            R::zero()
        } else {
            range.power.abs() * R::epsilon()
        };
        let doubt =
            if power.rest.is_zero() { R::zero() } else { (exponent.error + rounding) * root };
        let distance = end.distance(reach);
        let scale = if is_local || order <= R::zero() { distance.ln() } else { R::zero() };
        let unit = if exponent.value.is_zero() { R::one() } else { distance.pow(exponent.value) };
        Choice::Weighted(Power {
            exponent: power,
            doubt,
            logs: term.logs,
            scale,
            root,
            unit,
            is_even: false,
        })
    } else {
        // The other terms of a finite part have no bound.
        Choice::Settled(Closing::Irregular(survey.mass.is_finite() && !(is_local && may_diverge)))
    };
    Ok(())
}

/// Whether a term's factor is shown to be one power times a series in the distance, or in its root.
#[inline(always)]
pub fn is_smooth<R: Real>(term: &Term, range: &Range<R>) -> bool {
    match term.regularity {
        Regularity::Checked => !range.has(fact::MIXED) && range.logs == 0.0,
        regularity => regularity == Regularity::Smooth,
    }
}

/// The distance of the pole from the end's point, if a panel that interpolates it cannot converge.
#[inline(never)]
fn pole_in_the_way<R: Real>(run: &Run<R>, end: &End<R>, reach: R) -> Option<R> {
    if run.problem.order() == 0 || (run.integrand.order_at_anchor() > 0 && !end.is_infinite) {
        return None;
    }
    let (along, height) = (run.integrand.frame.gap.value / reach, run.problem.height() / reach);
    let near = Complex(along, height).size();
    let is_in_the_way = if end.is_infinite {
        near * R::of(if along < R::zero() { BEYOND_POLE } else { BEHIND_POLE }) > R::one()
    } else {
        near + Complex(along + R::one(), height).size() < R::of(APART)
    };
    is_in_the_way.then(|| near * reach.abs())
}

/// Refuses a finite part whose order is beyond the limit.
#[inline(never)]
pub fn check_order<R: Real>(run: &mut Run<R>, power: &Power<R>) -> Outcome<()> {
    let reason = "the order of this finite part is beyond the limit of 48";
    if power.divisions() > MAX_DROPPED {
        Err(run.tally.fail(Error::Unsupported { reason }))
    } else {
        Ok(())
    }
}

#[inline(never)]
fn try_weighted<R: Real>(
    run: &mut Run<R>,
    end: &End<R>,
    (reach, sharpness): (R, f32),
    power: &Power<R>,
    mut dropped: Option<&mut Dropped<R>>,
) -> Outcome<Trial> {
    check_order(run, power)?;
    let substitution = &apart!(|| {
        let curve = match (end.is_infinite, power.root.to_f32() as i32) {
            (false, 1) => Curve::Linear { from: R::zero(), width: reach },
            (is_infinite, root) => {
                Curve::Power { reach, exponent: if is_infinite { -root } else { root } }
            }
        };
        let own = run.integrand.exponent().value * power.root;
        let tilt = Exponent::of([own, -power.exponent.value()], power.doubt + R::epsilon()).value();
        Substitution::new(&run.integrand, curve, Kernel::Whole(tilt))
    });
    let request = &Request::substituted(run, substitution, Weight::Power(power), sharpness);
    attempt(run, request, &mut |run, plan, room, fit| {
        if !request.panel.needs_power_sum(plan) {
            let part = (run.steps().sum)(&request.panel, plan, room, fit);
            add(run, end, reach, part.as_ref()?);
            return Some(Trial::Resolved);
        }
        let is_checked = dropped.is_some();
        let record = &mut |order: R, value: [R; 2], error: R| {
            if let Some(dropped) = &mut dropped {
                dropped.record((order, power.logs), reach < R::zero(), value, error);
            }
            // A pole at t ± i0 adds its residue.
            if let Some((_, is_above)) = run.problem.height
                && order.is_zero()
                && power.logs == 0
                && reach > R::zero()
            {
                let turn = if is_above { R::half_turn() } else { -R::half_turn() };
                let (value, error) = ([-value[1] * turn, value[0] * turn], error * turn.abs());
                add(run, end, reach, &Part { value, error, mass: R::zero() });
            }
        };
        let record = is_checked.then_some::<&mut Report<R>>(record);
        let part = Power::sum_with(&request.panel, plan, room, fit, record);
        add(run, end, reach, part.as_ref()?);
        Some(Trial::Resolved)
    })
}

#[inline(never)]
fn add<R: Real>(run: &mut Run<R>, end: &End<R>, reach: R, part: &Part<R>) {
    let gap = run.integrand.frame.gap.value.abs().max(reach.abs());
    run.tally.add(part, if end.is_infinite { R::infinity() } else { gap });
}
