//! The transformed pole τ, and the derivatives of G there.

use crate::number::{Number, Real};
use crate::program::error::Error;
use crate::program::{Point, Program, Series, Site};

/// The ξ ≤ ½ where ψ is `level`: in closed form, or by safeguarded Newton.
pub fn unwarp<P: Program>(level: P::Real) -> Result<P::Real, Error> {
    let (zero, half) = (P::Real::zero(), P::Real::of(0.5));
    let tau = P::unwarp(level).unwrap_or_else(|| {
        // ψ is nearly a power of ξ, so Newton's method works on the logarithms.
        let (warp, mut bracket, mut xi) = (P::warp::<P::Real>(half, half), [zero, half], half);
        for _ in 0..P::Real::BITS + 64 {
            let node = warp(xi, xi - half);
            bracket[usize::from(node.value >= level)] = xi;
            let change = (level / node.value).ln() * node.value / (xi * node.slope);
            let next = xi * change.exp();
            if change.abs() <= P::Real::epsilon().sqrt().times(0.01) {
                return next;
            }
            xi = if next > bracket[0] && next < bracket[1] {
                next
            } else {
                (bracket[0] + bracket[1]) * half
            };
        }
        xi
    });
    if tau > zero {
        Ok(tau.min(half))
    } else {
        Err(Error::Unsupported { reason: "t is closer to an end than ψ reaches; use `integrate`" })
    }
}

/// G⁽ⁱ⁾(τ)/i!, where x runs over `length` from the end that is nearer to t.
#[inline(always)]
pub fn transformed<P: Program>(
    program: &P,
    t: P::Real,
    tau: P::Real,
    length: P::Real,
) -> Result<Series<P::Real>, Error> {
    let [from_start, from_end] = program.limits(t).map(|limit| Point::exact(t).beyond(limit).value);
    let numerator = program.taylor(Site { x: t, from_start, from_end });
    numerator.and_then(|numerator| P::transformed(&numerator, tau, length)).ok_or(Error::Unsupported {
        reason: "this integrand has no closed-form derivatives at its pole; use the highest s, (m + 2)/2",
    })
}

/// The fraction of the interval between t and the nearer limit, whether that is the second limit,
/// and the signed length.
fn locate<P: Program>(program: &P, t: P::Real) -> Result<(P::Real, bool, P::Real), Error> {
    program.check(t)?;
    let [start, end] = program.limits(t);
    let length = end.beyond(start).value;
    if !length.is_finite() || length.is_zero() {
        return Err(Error::Unsupported {
            reason: "τ is defined only on a finite interval that is not empty",
        });
    }
    let (mut before, mut after) =
        (Point::exact(t).beyond(start).value / length, end.beyond(Point::exact(t)).value / length);
    if P::SPEC.periodic {
        before = before - before.floor();
        after = P::Real::one() - before;
    }
    if before >= P::Real::zero() && after >= P::Real::zero() {
        Ok((before.min(after), after < before, length))
    } else {
        Err(Error::invalid_input("t must lie in the interval to have a τ"))
    }
}

/// The τ that ψ takes to t.
pub fn tau<P: Program>(program: &P, t: P::Real) -> Result<P::Real, Error> {
    let (level, is_mirrored, _) = locate(program, t)?;
    let tau = if level.is_zero() { level.abs() } else { unwarp::<P>(level)? };
    Ok(if is_mirrored { P::Real::one() - tau } else { tau })
}

/// G⁽ⁱ⁾(τ) for each i up to m.
pub fn derivatives<P: Program>(program: &P, t: P::Real) -> Result<Series<P::Real>, Error> {
    let (level, is_mirrored, length) = locate(program, t)?;
    let tau = if P::SPEC.periodic { level } else { unwarp::<P>(level)? };
    let mut series = transformed(program, t, tau, if is_mirrored { -length } else { length })?;
    // Mirroring ξ changes the sign of dξ, of (ξ − τ)ᵐ, and of each differentiation.
    let mirror = P::Real::of(if is_mirrored { -1.0 } else { 1.0 });
    let mut factor = mirror.raised(P::SPEC.order as i32 + 1);
    for (i, coefficient) in series.iter_mut().enumerate().take(P::SPEC.order + 1) {
        *coefficient = coefficient.map(|part| part * factor);
        factor = factor * mirror * P::Real::count(i + 1);
        if !coefficient.iter().all(|part| part.is_finite()) {
            return Err(Error::KinkAtPole { at: t.to_f64() });
        }
    }
    Ok(series)
}
