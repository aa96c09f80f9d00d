//! The general adaptive rule, for whatever the tabulated grids cannot certify.
//!
//! The interval is cut at its marks. Each pole gets a symmetric Chebyshev panel whose finite part
//! is known exactly, and the rest is covered by legs that march away from a pole, towards a
//! singular end, or out to infinity. Marching needs no stack of pending panels, and so no heap.

mod ahead;
mod attempt;
mod chebyshev;
mod ends;
mod leg;
mod march;
mod panel;
mod pole;
mod remainder;
mod root;
mod scan;
mod tally;

use crate::number::bound::Bound;
use crate::number::{Ball, Outlined, Real, Scalar};
use crate::program::error::Error;
use crate::program::{Integral, Parts, Point, Program, Spec, Tolerance};
use crate::rules::marks::{Mark, Marks};
use leg::Leg;
use panel::Panel;
use tally::Tally;

/// The integrand as a function of the offset from some anchor.
type Local<'a, R> = &'a dyn Fn(Ball<R>) -> Parts<Ball<R>>;

/// A [`Program`] behind a vtable, so that this module is not compiled again for each kernel.
trait Sampler<R> {
    fn with_anchor(&self, anchor: Ball<R>, t: R, visit: &mut dyn FnMut(Local<R>));
    fn bound(&self, anchor: Ball<R>, t: R, offset: Bound<R>) -> Parts<Bound<R>>;
    fn mark(&self, t: R, index: usize) -> Point<R>;
}

impl<P: Program> Sampler<P::Real> for P {
    fn with_anchor(
        &self,
        anchor: Ball<P::Real>,
        t: P::Real,
        visit: &mut dyn FnMut(Local<P::Real>),
    ) {
        if const { P::SPEC.long } {
            let local = self.near(Outlined(anchor), Outlined::given(t));
            visit(&|offset| local(Outlined(offset)).map(|part| part.0));
        } else {
            visit(&self.near(anchor, Ball::given(t)));
        }
    }
    fn bound(
        &self,
        anchor: Ball<P::Real>,
        t: P::Real,
        offset: Bound<P::Real>,
    ) -> Parts<Bound<P::Real>> {
        if const { P::SPEC.long } {
            self.near(Outlined(anchor), Outlined::given(t))(Outlined(offset)).map(|part| part.0)
        } else {
            self.near(anchor, Ball::given(t))(offset)
        }
    }
    fn mark(&self, t: P::Real, index: usize) -> Point<P::Real> {
        self.point(t, index)
    }
}

/// One integral to be done.
pub struct Problem<'a, R> {
    spec: &'a Spec,
    sampler: &'a dyn Sampler<R>,
    t: R,
    limits: [Point<R>; 2],
    tolerance: Option<Tolerance<R>>,
}

impl<R: Real> Problem<'_, R> {
    /// About the least distance from a pole at which the expression is still in range.
    fn deepest(&self) -> R {
        let order = if self.spec.whole { self.spec.order } else { 0 };
        R::tiny().pow(R::of(0.9) / R::count(order + 1))
    }

    fn sample(&self, anchor: Ball<R>, offset: Ball<R>) -> Parts<Ball<R>> {
        let mut parts = [offset; 2];
        self.sampler.with_anchor(anchor, self.t, &mut |local| parts = local(offset));
        parts
    }
}

/// Integrates on the tabulated grids if they suffice, and adaptively if not.
#[inline(always)]
pub fn solve<P: Program>(program: &P, t: P::Real) -> Result<Integral<P::Real>, Error> {
    #[inline(never)]
    fn refine<P: Program>(program: &P, t: P::Real) -> Result<Integral<P::Real>, Error> {
        program.check(t)?;
        let (limits, tolerance) = (program.limits(t), program.tolerance(t));
        P::Real::refine(&Problem { spec: &P::SPEC, sampler: program, t, limits, tolerance })
    }
    program.shortcut(t).map_or_else(|| refine(program, t), Ok)
}

/// Integrates adaptively.
pub fn integrate<R: Real>(problem: &Problem<R>) -> Result<Integral<R>, Error> {
    /// Out of line, so that only a complex integrand pays the stack for a second part.
    #[inline(never)]
    fn complex<R: Real>(problem: &Problem<R>, real: &mut [R]) -> Result<Integral<R>, Error> {
        integrate_in(problem, [real, R::samples().as_mut()])
    }
    let mut real = R::samples();
    if problem.spec.parts == 1 {
        integrate_in(problem, [real.as_mut(), &mut []])
    } else {
        complex(problem, real.as_mut())
    }
}

fn integrate_in<'a, R: Real>(
    problem: &'a Problem<R>,
    series: Parts<&'a mut [R]>,
) -> Result<Integral<R>, Error> {
    let is_valid = |tolerance: Tolerance<R>| {
        tolerance.relative >= R::zero() && tolerance.absolute >= R::zero()
    };
    if !problem.tolerance.is_none_or(is_valid) {
        return Err(Error::InvalidInput {
            reason: "`rtol` and `atol` must not be negative or NaN",
        });
    }
    let point = |index| problem.sampler.mark(problem.t, index);
    let marks = Marks::new(problem.spec, problem.t, problem.limits, point)?;
    if problem.spec.periodic {
        marks.check_period(problem.t, |x| problem.sample(Ball::exact(0.0), x))?;
    }
    let mut run = Run {
        problem,
        cosines: R::cosines(),
        panel: Panel::new(series),
        tally: Tally::new(marks.length(), problem.tolerance),
    };
    loop {
        if !marks.is_empty() {
            run.cover(&marks)?;
        }
        // The first pass takes `rtol` relative to ∫|f|, which is too loose if the value cancels.
        match run.tally.verdict(problem, marks.is_reversed) {
            Err(Error::ToleranceNotMet { .. }) if run.tally.restart_strictly() => {}
            verdict => return verdict,
        }
    }
}

/// The state of one integration.
struct Run<'a, R: Real> {
    problem: &'a Problem<'a, R>,
    cosines: R::Cosines,
    /// The latest panel.
    panel: Panel<'a, R>,
    tally: Tally<R>,
}

/// One end of a stretch of the interval that holds no mark.
#[derive(Clone, Copy)]
struct Post<R> {
    point: Point<R>,
    /// Where legs from here measure the integrand from.
    anchor: Point<R>,
    /// Whether this is the pole that the integrand is divided by, or one of those of `f`.
    is_pole: bool,
    /// How far a panel from here already reaches.
    covered: R,
}

impl<R: Real> Post<R> {
    fn plain(point: Point<R>) -> Self {
        Self { point, anchor: point, is_pole: false, covered: R::zero() }
    }
}

impl<R: Real> Run<'_, R> {
    fn cover(&mut self, marks: &Marks<R, impl Fn(usize) -> Point<R>>) -> Result<(), Error> {
        let mut mark = marks.first();
        let mut left = Post::plain(mark.point);
        while let Some(mut next) = marks.after(&mark) {
            let mut right = Post::plain(next.point);
            if let Some(beyond) = marks.after(&next).filter(|_| next.is_pole) {
                if self.pass_pole(&next, [&mut left, &mut right], beyond.point, marks.limits)? {
                    next = beyond;
                } else {
                    right = self.pole(&next, [&mark.point, &beyond.point])?;
                }
            }
            // Floats are densest at zero, so a long interval is also measured from there.
            if left.point.value < -left.covered && right.point.value > right.covered {
                let origin = Post::plain(Point::exact(R::zero()));
                let (first, second) =
                    if right.covered > left.covered { (&right, &left) } else { (&left, &right) };
                self.stretch(first, &origin)?;
                self.stretch(second, &origin)?;
            } else {
                self.stretch(&left, &right)?;
            }
            (mark, left) = (next, right);
        }
        Ok(())
    }

    /// Covers a pole together with a square-root limit beside it, if that is where it lies.
    /// The second post then becomes the mark `beyond` the pole.
    fn pass_pole(
        &mut self,
        pole: &Mark<R>,
        [left, right]: [&mut Post<R>; 2],
        beyond: Point<R>,
        limits: [Point<R>; 2],
    ) -> Result<bool, Error> {
        if pole.is_break || self.problem.spec.whole || self.problem.spec.periodic {
            return Ok(false);
        }
        *right = Post::plain(beyond);
        let (t, ends) = (pole.point.value, [left.point, beyond]);
        let side = usize::from(beyond.value - t < t - left.point.value);
        if ends[side].value != limits[side].value || !ends[side].value.is_finite() {
            return Ok(false);
        }
        let covered = self.root_end(ends[side], ends[1 - side])?;
        [left, right][side].covered = covered.unwrap_or(R::zero());
        Ok(covered.is_some())
    }

    /// Integrates between two neighbouring posts, in either order. Each takes the half nearer to it.
    fn stretch(&mut self, a: &Post<R>, b: &Post<R>) -> Result<(), Error> {
        // A pole goes first. Its share sets the scale below which the rest is negligible.
        let (a, b) =
            if b.covered > a.covered || !a.point.value.is_finite() { (b, a) } else { (a, b) };
        let leg = Leg::new(self.problem, a, b.point.value > a.point.value);
        if !b.point.value.is_finite() {
            let scales = [a.covered, leg.gap.value.abs(), a.point.value.abs()];
            let scale = scales.into_iter().find(|scale| !scale.is_zero()).unwrap_or(R::one());
            self.reach(&leg, a.covered, scale)?;
            return self.march(&leg, scale, R::infinity());
        }
        let length = b.point.beyond(a.point).value.abs();
        let share = length.times(0.5).max(a.covered).min(length - b.covered);
        self.reach(&leg, a.covered, share)?;
        self.reach(
            &Leg::new(self.problem, b, a.point.value > b.point.value),
            b.covered,
            length - share,
        )
    }

    /// Extends what a post has `covered` out to `distance`.
    fn reach(&mut self, leg: &Leg<R>, covered: R, distance: R) -> Result<(), Error> {
        if distance <= covered {
            Ok(())
        } else if covered.is_zero() {
            self.march(leg, distance, covered)
        } else {
            self.march(leg, covered, distance)
        }
    }
}
