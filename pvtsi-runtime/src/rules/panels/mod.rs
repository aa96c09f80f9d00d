//! The general rule: adaptive Chebyshev quadrature with product integration at singularities.
//!
//! ```text
//! integrate ─┬─ splitting   the first pass: a few well-placed panels, or nothing ─┐
//!            └─ marching    the full rule: any integral, or why there is none ────┤
//!                 ├─ stretch    cuts the interval at its marks                    │
//!                 ├─ march      covers a span with step control                   ├─► panel ─► acceptance
//!                 ├─ end        reaches a singular point or infinity              │
//!                 ├─ survey     bounds a span before it is sampled                │
//!                 └─ tables     lets a panel span many knots ─────────────────────┘
//! ```
//!
//! A `panel` interpolates the integrand at Chebyshev points, and is *resolved* when its last coefficients
//! have fallen to rounding. Singular factors are integrated exactly, through modified moments as in
//! QUADPACK's QAWC and QAWS: the pole (x − t)⁻ᵐ wherever it lies, and a weight dᵖ lnᵏ d in the distance d
//! from a mark or, with d = 1/|x|, from infinity. The two passes differ only in where they put panels.
//! Both see the expression through a `problem`, the full rule by way of `integrand`. `linked` says which
//! parts of all this a program needs.
//!
//! Each threshold says what it guards. One for *speed* may cost work, digits or a refusal if it is badly
//! chosen, but the estimate still holds. One for *correctness* says why it is enough.
//!
//! | term | meaning |
//! | --- | --- |
//! | mark, stretch | a limit, break or pole, and what lies between two |
//! | anchor, offset | x is held as anchor + offset, so that a small distance from a mark keeps its digits |
//! | form, frame | the integrand as the compiler rewrote it in the offset, and a form with its anchor |
//! | local form | the compiler's expansion at an end: a sum of dᵖ lnᵏ d, each times a smooth factor |
//! | tape, prologue | a form's straight-line program, and the part of it that no offset enters |
//! | mass, tail, gap | ∫\|f\|, the size of a series' last coefficients, and a distance from the pole |
//! | cell, sharpness, hidden | a surveyed span, its width over that of its finest feature, and what nodes could miss in it |
//! | wide | at twice the precision and with a far larger exponent, for a second attempt |
//! | opaque | calling a Rust function, which can be sampled but not bounded |

mod integrand;
mod linked;
mod marching;
mod panel;
mod problem;
#[cfg(any(pvtsi_small, all(target_os = "none", target_pointer_width = "32")))]
mod repacked;
mod source;
mod splitting;

pub(crate) use integrand::with_scratch;
pub(crate) use linked::Linked;
#[cfg(feature = "std")]
pub(super) use marching::tables::{Chunk, Line, PIECES, Section};
pub(crate) use problem::Problem;
pub use source::MAX_KNOWN;
#[cfg(feature = "formula")]
pub(crate) use source::{Known, Source};
#[cfg(feature = "formula")]
pub use splitting::Reason;

use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Program};

/// The integral with the pole at t, or off the axis by `height`, which only `OFF_AXIS` allows.
#[inline(never)]
pub fn integrate<P: Program, const OFF_AXIS: bool>(
    program: &P,
    t: P::Real,
    height: Option<(P::Real, bool)>,
) -> Result<Integral<P::Real>, Error> {
    program.check(t)?;
    #[cfg(any(pvtsi_small, all(target_os = "none", target_pointer_width = "32")))]
    if const { P::Real::BITS == f64::MANTISSA_DIGITS && P::LAYOUT.lookups.is_none() } {
        return repacked::integrate::<P, OFF_AXIS>(program, t, height);
    }
    solve(&problem::<P, OFF_AXIS>(program, t, height))
}

/// That integral, as the rule sees it.
#[inline(always)]
pub(crate) fn problem<P: Program, const OFF_AXIS: bool>(
    program: &P,
    t: P::Real,
    height: Option<(P::Real, bool)>,
) -> Problem<'_, P::Real> {
    Problem {
        spec: &P::SPEC,
        layout: P::LAYOUT,
        source: program,
        linked: Linked::for_program::<P, OFF_AXIS>(),
        t,
        height,
        limits: program.limits(t),
        tolerance: program.tolerance(t),
        windows: &[],
    }
}

/// The first pass, and the full rule if that gives up.
#[inline(never)]
pub(crate) fn solve<R: Real>(problem: &Problem<R>) -> Result<Integral<R>, Error> {
    both_passes(problem)
}

#[inline(always)]
fn both_passes<R: Real>(problem: &Problem<R>) -> Result<Integral<R>, Error> {
    splitting::attempt(problem, |_, pole_refusals| {
        (problem.linked.full_rule)(problem, pole_refusals)
    })
}

/// Why the first pass leaves an integral to the full rule, if it does.
#[cfg(feature = "formula")]
#[inline(never)]
pub(crate) fn reason_for_full_rule(problem: &Problem<f64>) -> Option<Reason> {
    let mut found = None;
    let _ = splitting::attempt(problem, |reason, _| {
        found = Some(reason);
        Err(Error::Unsupported { reason: "only the first pass was asked for" })
    });
    found
}

/// Never called. rustc lets a later crate reuse an instance of a function that is `#[inline(never)]`,
/// so this public use compiles the rule for `f64` here, once, and not in every user's build.
#[cfg(feature = "std")]
#[inline(never)]
pub fn instantiate() -> [usize; 2] {
    let solve: fn(&Problem<f64>) -> _ = solve;
    [solve as usize, Linked::<f64>::for_any_expression as fn() -> _ as usize]
}
