//! The amplitude of a wave, where a Rust function hides it from ranges.
//!
//! Samples have to show what ranges otherwise do: that it is smooth out to infinity, and dies away.
//! So graded panels follow it without its wave. Each is hundreds of radians long, and what it resolves
//! has nothing left at the wave's frequency. As always, a bump between the nodes is missed.

use super::End;
use super::remainder::is_past_floor;
use crate::number::Real;
use crate::program::tape::Form;
use crate::rules::panels::marching::attempt::{Request, Trial, attempt};
use crate::rules::panels::marching::substitution::{Curve, Kernel, Substitution};
use crate::rules::panels::marching::{Outcome, Run};
use crate::rules::panels::panel::{Part, Weight};

/// Correctness: the least phase, in radians for each bit. A panel then has several radians for each of
/// its nodes, so it cannot resolve anything as short as the wave.
const LEAST_PHASE: f64 = 4.0;
/// Correctness: the least logarithm of the ratio across a panel, which makes it longer than that phase.
const LEAST_GROWTH: f64 = 1.0;
/// Speed: the greatest.
const MOST_GROWTH: f64 = 4.0;
/// Correctness: the wave must stay negligible over this many factors of e, as a lull is shorter.
const QUIET: f64 = 8.0;
/// Speed: the amplitude is followed over at most this many factors of e. That is enough for x^−0.2.
const MOST_FOLDS: f64 = 220.0;

/// What fading a wave out from `reach` may miss, or `None` if its amplitude does not allow that.
/// Its phase is at least `phase` there, and grows like |x| to the `power`.
#[inline(never)]
pub fn doubt_of_fade<'a, R: Real>(
    run: &mut Run<'a, R>,
    (end, amplitude): (&End<'a, R>, &'a Form<'a>),
    mut reach: R,
    [mut phase, power]: [R; 2],
) -> Outcome<Option<R>> {
    let (bits, least) = (R::count(R::BITS as usize), R::of(LEAST_GROWTH));
    // Zeros from a Rust function prove nothing until it has shown itself somewhere.
    if phase * power.min(R::one()) < bits.times(LEAST_PHASE) || run.tally.mass().is_zero() {
        return Ok(None);
    }
    let (mut growth, mut folds, mut quiet, mut doubt) = (least, R::zero(), R::zero(), R::zero());
    while quiet < R::of(QUIET) {
        let next = end.nearer(reach, growth.exp());
        if folds > R::of(MOST_FOLDS) || is_past_floor(run, end, next, false) {
            return Ok(None);
        }
        run.integrand.enter(amplitude, end.point, end.side, true);
        match resolved(run, Curve::Graded { from: end.side * reach, growth })? {
            Some(part) => {
                // A wave cancels all but about a radian of a smooth amplitude, and of each node's miss.
                let radians = phase * power;
                let is_quiet = part.mass / radians <= run.tally.negligible();
                doubt = doubt + part.error * bits / radians;
                quiet = if is_quiet { quiet + growth } else { R::zero() };
                (reach, folds, phase) = (next, folds + growth, phase * (growth * power).exp());
                growth = growth.times(2.0).min(R::of(MOST_GROWTH));
            }
            None if growth > least => growth = growth.times(0.5),
            None => return Ok(None),
        }
    }
    Ok(Some(doubt))
}

/// The integral of the current form along a curve, if one panel resolves it. It is not tallied.
#[inline(never)]
fn resolved<R: Real>(run: &mut Run<R>, curve: Curve<R>) -> Outcome<Option<Part<R>>> {
    let graded = &Substitution::new(&run.integrand, curve, Kernel::Whole(R::zero()));
    let request = &Request::substituted(run, graded, Weight::Roots([0; 2]), f32::INFINITY);
    let (mut part, peak) = (None, run.tally.peak);
    attempt(run, request, &mut |run, plan, room, fit| {
        part = (run.steps().sum)(&request.panel, plan, room, fit);
        part.map(|_| Trial::Resolved)
    })?;
    run.tally.peak = peak;
    Ok(part)
}
