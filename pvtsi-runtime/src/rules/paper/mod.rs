//! Sidi's rules T⁽ˢ⁾ on nodes that move with the pole.

mod coefficients;
mod pieces;
mod sum;
mod tau;

pub use tau::{derivatives, tau};

use crate::number::{Ball, Number, Real, Scalar, Task};
use crate::program::error::Error;
use crate::program::{Parts, Point, Program};
use crate::rules::marks::Marks;
use pieces::{Piece, for_each_piece};
use sum::Half;

/// The largest `n`.
pub const MAX_NODES: usize = 65_536;

/// T⁽ˢ⁾ with step 1/`n`.
#[inline]
pub fn rule<P: Program>(
    program: &P,
    t: P::Real,
    s: usize,
    n: usize,
) -> Result<Parts<P::Real>, Error> {
    rule_by(program, t, s, n, P::Real::dispatch)
}

/// The paper's rule without vector instructions, for tests.
pub fn single_lane_rule<P: Program>(
    program: &P,
    t: P::Real,
    s: usize,
    n: usize,
) -> Result<Parts<P::Real>, Error> {
    rule_by(program, t, s, n, |half| half.run(P::Real::zero()))
}

/// T⁽ˢ⁾ with its coefficients fixed at compile time, or NaN.
#[inline]
pub fn paper_eval<P: Program, const S: usize, const N: usize>(
    program: &P,
    t: P::Real,
) -> Parts<P::Real> {
    rule_by(program, t, S, N, P::Real::dispatch).unwrap_or([P::Real::nan(); 2])
}

#[inline(always)]
fn rule_by<'a, P: Program>(
    program: &'a P,
    t: P::Real,
    s: usize,
    n: usize,
    sum: impl Fn(Half<'a, P>) -> Parts<P::Real>,
) -> Result<Parts<P::Real>, Error> {
    if s > P::SPEC.order / 2 + 1 {
        return Err(Error::invalid_input("s must be at most (m + 2)/2"));
    }
    if !(1..=MAX_NODES).contains(&n) {
        return Err(Error::invalid_input("n must be at least 1, and its limit is 65,536"));
    }
    if P::SPEC.hadamard {
        return Err(Error::Unsupported {
            reason: "the paper's rules take no `hadamard`; use `integrate`",
        });
    }
    program.check(t)?;
    let marks = Marks::new(&P::SPEC, t, program.limits(t), |index| program.point(t, index))?;
    if P::SPEC.periodic {
        if P::SPEC.poles > 1 || P::SPEC.breaks > 0 {
            return Err(Error::Unsupported {
                reason: "the periodic rule allows one pole and no breaks; use `integrate`",
            });
        }
        marks.check_period(
            t,
            if P::SPEC.whole { 0 } else { P::SPEC.order },
            program.near(Ball::exact(0.0), Ball::given(t)),
        )?;
    }
    let mut total = [P::Real::zero(); 2];
    let mut add = |parts: Parts<P::Real>, weight: P::Real| {
        total = [0, 1].map(|part| total[part] + parts[part] * weight)
    };
    let converges = |point, inward| converges_on_end(program, t, point, inward);
    for_each_piece(&marks, t, converges, |piece: Piece<P::Real>| {
        let [near, far] = Half::of_piece(program, t, &piece)?;
        for (level, weight) in coefficients::levels::<P::Real>(s) {
            let halves = Half::with_nodes([near, far], n << level, s > 0);
            halves.into_iter().for_each(|half| add(sum(half), weight));
        }
        if piece.pole.is_some() && s <= P::SPEC.order / 2 {
            let series = tau::transformed(program, t, near.tau, near.scale)?;
            let correction = coefficients::correction(P::SPEC.order, s, n, &series);
            add(correction, P::Real::of(if near.scale > P::Real::zero() { -1.0 } else { 1.0 }));
        }
        Ok(())
    })?;
    if !total.iter().take(P::SPEC.parts).all(|part| part.is_finite()) {
        return Err(Error::Unsupported {
            reason: "the integrand or a derivative is not finite at a node; `integrate` says where and why",
        });
    }
    Ok(if marks.is_reversed { total.map(|part| -part) } else { total })
}

/// Whether the integral converges at an end that is also a pole. `inward` spans the interval.
pub fn converges_on_end<P: Program>(
    program: &P,
    t: P::Real,
    end: Point<P::Real>,
    inward: P::Real,
) -> bool {
    let (expression, ratio) = (program.near::<P::Real>(end.value, t), P::Real::epsilon().sqrt());
    let size =
        |offset| expression(offset).iter().fold(P::Real::zero(), |sum, part| sum + part.abs());
    let critical = if P::SPEC.whole { -1 } else { P::SPEC.order as i32 - 1 };
    size(inward * ratio * ratio) <= size(inward * ratio) * ratio.raised(critical).times(0.75)
}
