//! A kernel of `f64` as a problem in [`Packed`] numbers. Its compiled code stays as it is.

use core::any::TypeId;

use super::source::{Known, MAX_KNOWN, Source};
use super::{Linked, Problem, both_passes};
use crate::number::{Ball, Packed, Real, Scalar};
use crate::program::error::Error;
use crate::program::table::Table;
use crate::program::{Batch, Given, Integral, MAX_SINGULARITIES, Point, Program, Tolerance};
use crate::range::Glance;
use crate::stack::outlined;

#[inline(always)]
fn cast<A: Real, B: Real>(value: A) -> B {
    B::of(value.to_f64())
}

#[inline(always)]
fn ball<A: Real, B: Real>(Ball { value, error }: Ball<A>) -> Ball<B> {
    Ball { value: cast(value), error: cast(error) }
}

#[inline(always)]
fn point<R: Real>(Point { value, rest, error }: Point<R>) -> Point<Packed> {
    Point { value: cast(value), rest: cast(rest), error: cast(error) }
}

/// The same balls in `f64`, which `R` has to be. A copy would take stack at its deepest point.
#[inline(always)]
#[expect(unsafe_code, reason = "safe Rust cannot view a slice as another type")]
fn unpacked<R: Real>(balls: &[Ball<Packed>]) -> &[Ball<R>] {
    assert!(TypeId::of::<R>() == TypeId::of::<f64>());
    // SAFETY: `Ball` is `repr(C)`, `Packed` is a transparent `u64`, and any `u64` is a valid `f64`.
    unsafe { core::slice::from_raw_parts(balls.as_ptr().cast(), balls.len()) }
}

/// The integral of a kernel that reads no table.
#[inline(always)]
pub fn integrate<P: Program, const OFF_AXIS: bool>(
    program: &P,
    t: P::Real,
    height: Option<(P::Real, bool)>,
) -> Result<Integral<P::Real>, Error> {
    let tolerance = |Tolerance { relative, absolute }: Tolerance<P::Real>| Tolerance {
        relative: cast(relative),
        absolute: cast(absolute),
    };
    let source = &Repacked(program);
    let result = &both_passes(&outlined(|| Problem {
        spec: &P::SPEC,
        layout: P::LAYOUT,
        source,
        linked: Linked::for_program::<P, OFF_AXIS>(),
        t: cast(t),
        height: height.map(|(height, is_above)| (cast(height), is_above)),
        limits: program.limits(t).map(point),
        tolerance: program.tolerance(t).map(tolerance),
        windows: &[],
    }));
    outlined(|| {
        let Integral { value, error, evaluations } = (*result)?;
        Ok(Integral { value: value.map(cast), error: cast(error), evaluations })
    })
}

struct Repacked<'a, P>(&'a P);

impl<P: Program> Source<Packed> for Repacked<'_, P> {
    fn sample(&self, body: u16, given: &Given<Ball<Packed>>, batch: &mut Batch<Packed>) -> bool {
        batch.map_singly(P::SPEC.parts, |offset| {
            outlined(|| {
                let Given { known, anchor, side, t, is_mark } = *given;
                let given = &Given {
                    known: unpacked(known),
                    anchor: ball(anchor),
                    side: ball(side),
                    t: ball(t),
                    is_mark,
                };
                self.0.body(body, given, ball::<_, P::Real>(offset)).map(ball)
            })
        });
        true
    }

    fn glance(
        &self,
        body: u16,
        (anchor, is_mark): (Ball<Packed>, bool),
        t: Packed,
        known: &mut Known<Packed>,
        cells: &mut [Glance<Packed>],
    ) {
        let mut own = [Ball::exact(0.0); MAX_KNOWN];
        for cell in cells {
            let cells = &mut [cell.cast(cast)];
            Source::glance(self.0, body, (ball(anchor), is_mark), cast(t), &mut own, cells);
            *cell = cells[0].cast(cast);
        }
        known
            .iter_mut()
            .zip(own)
            .take(P::LAYOUT.known.into())
            .for_each(|(known, value)| *known = ball(value));
    }

    fn singularities(&self, t: Packed, points: &mut [[Packed; 2]; MAX_SINGULARITIES]) {
        let mut own = [[P::Real::zero(); 2]; MAX_SINGULARITIES];
        Program::singularities(self.0, cast::<_, P::Real>(t), &mut own);
        points
            .iter_mut()
            .zip(own)
            .take(P::LAYOUT.singularities.into())
            .for_each(|(point, own)| *point = own.map(cast));
    }

    fn capture(&self, index: u16) -> Packed {
        cast(Source::capture(self.0, index))
    }

    fn point(&self, t: Packed, index: usize) -> Point<Packed> {
        point(Program::point(self.0, cast(t), index))
    }

    fn call(&self, function: u16, x: Packed) -> Packed {
        cast(Program::call(self.0, function, cast(x)))
    }

    fn table(&self, _: u16) -> Option<&dyn Table<Packed>> {
        None
    }
}
