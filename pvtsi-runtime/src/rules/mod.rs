//! The ways to sum an integrand.

mod acceptance;
pub mod grid;
mod marks;
pub mod panels;
pub mod paper;
pub mod sweep;

use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Parts, Program, Spec};
use crate::stack::IS_SMALL;

/// Integrates on the tabulated grids if they suffice, and on panels if not.
#[inline(always)]
pub fn integrate<P: Program>(program: &P, t: P::Real) -> Result<Integral<P::Real>, Error> {
    // The grids only pay on vector lanes, and their tables take 30 KiB.
    let shortcut = if const { IS_SMALL || P::SPEC.compact } { None } else { program.shortcut(t) };
    shortcut.map_or_else(|| panels::integrate::<P, false>(program, t, None), Ok)
}

/// The value of `integrate`, or NaN.
#[inline(always)]
pub fn adaptive_eval<P: Program>(program: &P, t: P::Real) -> Parts<P::Real> {
    integrate(program, t).map_or([P::Real::nan(); 2], |integral| integral.value)
}

/// Fails unless the integral is an analytic function of its pole.
#[inline(always)]
pub fn check_cauchy(spec: &Spec) -> Result<(), Error> {
    let reason = if spec.whole {
        "`cauchy` needs the numerator `g`, since it cannot move the pole of `f`"
    } else if spec.uses_t {
        "`cauchy` needs a kernel that does not mention `t`; capture that value under another name"
    } else if spec.periodic {
        "`cauchy` has no periodic form; remove `psi = periodic`"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { reason })
}

/// How far a pole is from the axis, and whether it is above, if the kernel can have it there.
#[inline(always)]
pub fn height<R: Real>(spec: &Spec, [re, im]: Parts<R>) -> Result<(R, bool), Error> {
    check_cauchy(spec)?;
    if !(re.is_finite() && im.is_finite()) {
        return Err(Error::invalid_input(
            "the pole z is NaN or infinite; it must be a finite number",
        ));
    }
    // The reciprocal keeps the sign of a zero.
    Ok((im.abs(), if im.is_zero() { R::one() / im } else { im } > R::zero()))
}

/// The integral with its pole anywhere in the plane.
#[inline(always)]
pub fn cauchy<P: Program>(program: &P, pole: Parts<P::Real>) -> Result<Integral<P::Real>, Error> {
    panels::integrate::<P, true>(program, pole[0], Some(height(&P::SPEC, pole)?))
}
