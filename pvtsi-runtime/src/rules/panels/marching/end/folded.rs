//! A local form over both sides of its point at once.
//!
//! Only the part that is even in the distance contributes, and that is a series in its square. So the
//! moments grow with half the power of the degree that one-sided ones do, and keep more digits.

use super::End;
use super::closing::{check_order, is_smooth};
use super::crossing::Bridge;
use crate::number::{Ball, Real, Scalar};
use crate::program::{Regularity, Term};
use crate::range::{fact, halves};
use crate::rules::panels::integrand::Cell;
use crate::rules::panels::marching::attempt::{Request, Trial, attempt};
use crate::rules::panels::marching::bounds::Factor;
use crate::rules::panels::marching::substitution::{Curve, Kernel, Substitution};
use crate::rules::panels::marching::survey::Survey;
use crate::rules::panels::marching::{Outcome, Run};
use crate::rules::panels::panel::{Exponent, Part, Power, Weight};

/// Correctness: the even terms are half of the series, and each has the noise of all the samples, so
/// their error is √2 times what a one-sided series would have. The rest is for the tail, which is of both kinds.
const DOUBT: f64 = 3.0;
/// Speed: a declared point is folded if a term's integral grows faster than the distance to this power.
const STRONG: f64 = -0.25;
/// Speed: a folded panel starts with the nodes for this sharpness, since it uses only half of its series.
const LEAST_SHARPNESS: f32 = 3.0;

pub type Fold<R> = for<'a> fn(&mut Run<'a, R>, &End<'a, R>, &[Term<'a>], R) -> Outcome<Bridge>;

/// Whether a divergence is declared at this end, and is strong enough to be worth folding.
#[inline(never)]
pub fn is_strong<'a, R: Real>(run: &mut Run<'a, R>, end: &End<'a, R>) -> bool {
    end.terms.filter(|_| end.is_declared).into_iter().flatten().any(|term| {
        run.integrand.enter(term.form, end.point, end.side, true);
        run.integrand.exponent().value + R::one() < R::of(STRONG)
    })
}

/// Tries one panel for each term, centred on the end's point.
#[inline(never)]
pub fn fold<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    terms: &[Term<'a>],
    radius: R,
) -> Outcome<Bridge> {
    let saved = run.tally.sum;
    for term in terms {
        let outcome = fold_term(run, end, term, radius)?;
        if !matches!(outcome, Bridge::Done) {
            run.tally.restore(&saved);
            return Ok(outcome);
        }
    }
    Ok(Bridge::Done)
}

#[inline(always)]
fn fold_term<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    term: &Term<'a>,
    radius: R,
) -> Outcome<Bridge> {
    let (mut hidden, mut sharpness) = (R::zero(), LEAST_SHARPNESS);
    for side in end.sides() {
        run.integrand.enter(term.form, end.point, side, true);
        let factor =
            Factor { power: run.integrand.exponent().value, logs: term.logs, ..Factor::none() };
        let survey = Survey::of(run, Cell::Near(side * radius), factor, end.is_stubborn)?;
        if !survey.is_clear {
            return Ok(Bridge::Hidden);
        } else if halves(survey.range.power).is_none_or(|halves| halves < 0 || halves % 2 != 0)
            || !is_smooth(term, &survey.range)
            || survey.range.has(fact::HALVES)
            || (term.regularity == Regularity::Checked && survey.range.has(fact::KINKED))
        {
            return Ok(Bridge::Impossible);
        }
        (hidden, sharpness) = (hidden + survey.hidden, sharpness.max(2.0 * survey.range.sharpness));
    }
    let m = run.integrand.order_at_anchor();
    if (run.problem.height.is_some() && m > 0) || has_two_parities(run, end, term, radius) {
        return Ok(Bridge::Impossible);
    }
    for is_odd in [!m.is_multiple_of(2), m.is_multiple_of(2)] {
        match try_parity(run, end, (term.logs, is_odd), (radius, sharpness))? {
            Bridge::Unresolved => {}
            Bridge::Done => {
                run.tally.skip(hidden);
                return Ok(Bridge::Done);
            }
            other => return Ok(other),
        }
    }
    Ok(Bridge::Unresolved)
}

/// Whether a term's factor is neither one function on both sides, nor one times the sign. A faint share of the
/// other kind would pass for rounding in the series, and the moments would magnify it.
#[inline(never)]
fn has_two_parities<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    term: &Term<'a>,
    radius: R,
) -> bool {
    let [own, continued] = [R::one(), -R::one()].map(|side| {
        run.integrand.enter(term.form, end.point, side, true);
        run.integrand.value_at(Ball::given(radius))
    });
    let differs = |sign: f64| {
        own.into_iter().zip(continued).any(|(own, continued)| {
            (own.value - continued.value.times(sign)).abs() > own.error + continued.error
        })
    };
    differs(1.0) && differs(-1.0)
}

/// Tries the frame's term as a smooth function, or with `is_odd` as one times the sign.
#[inline(never)]
fn try_parity<R: Real>(
    run: &mut Run<R>,
    end: &End<R>,
    (logs, is_odd): (u8, bool),
    (radius, sharpness): (R, f32),
) -> Outcome<Bridge> {
    let (exponent, m) = (run.integrand.exponent(), run.integrand.order_at_anchor());
    // The integrand is d to this power, times a series in d².
    let exact = Exponent::of([exponent.value, R::zero()], exponent.error)
        .plus(-R::count(m + usize::from(is_odd)));
    let is_own_pole = logs == 0
        && halves(exact.value()).is_some_and(|halves| {
            halves % 4 == 0 && -halves <= 2 * (run.problem.spec.order as i32 + i32::from(is_odd))
        });
    // An odd term vanishes with d², having been multiplied by d.
    let exists = end.is_declared
        || is_own_pole
        || exact.value() + R::count(2 * usize::from(is_odd)) > -R::one();
    let power = &Power {
        exponent: exact.mapped(R::of(0.5), R::of(-0.5)),
        doubt: if exact.rest.is_zero() { R::zero() } else { exponent.error },
        logs,
        scale: radius.ln(),
        root: R::of(0.5),
        unit: radius.pow(exponent.value) * radius.raised(1 - m as i32),
        is_even: true,
    };
    check_order(run, power)?;
    let curve = Curve::Linear { from: -radius, width: radius + radius };
    let substitution = &Substitution::new(&run.integrand, curve, Kernel::Folded { is_odd });
    let request = &Request::substituted(run, substitution, Weight::Power(power), sharpness);
    let trial = attempt(run, request, &mut |run, plan, room, fit| {
        let part = Power::sum(&request.panel, plan, room, fit)?;
        run.tally.add(&Part { error: part.error.times(DOUBT), ..part }, radius);
        Some(Trial::Resolved)
    })?;
    Ok(match trial {
        Trial::Resolved if exists => Bridge::Done,
        Trial::Resolved => Bridge::Impossible,
        _ => Bridge::Unresolved,
    })
}
