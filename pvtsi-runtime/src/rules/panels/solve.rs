//! From a problem to its verdict.

use super::buffers::Buffers;
use super::frame::{Frame, with_scratch};
use super::run::Tables;
use super::tally::Tally;
use super::{Problem, Run, express};
use crate::number::{Ball, Real, Scalar};
use crate::program::error::Error;
use crate::program::{Integral, Point, Tolerance};
use crate::rules::marks::Marks;
use crate::stack::apart;

/// Enough narrowing to reach a pole from twenty decades away.
const REFINEMENTS: u8 = 32;

/// The integral of an expression that reads no tables.
#[inline(never)]
pub(super) fn solve<R: Real>(problem: &Problem<R>) -> Result<Integral<R>, Error> {
    solve_with(problem, None)
}

/// The first pass, and the full rule if that gives up.
#[inline(always)]
pub(super) fn solve_with<R: Real>(
    problem: &Problem<R>,
    tables: Option<&dyn Tables<R>>,
) -> Result<Integral<R>, Error> {
    express::attempt(problem, || solve_fully(problem, tables))
}

#[inline(never)]
fn solve_fully<R: Real>(
    problem: &Problem<R>,
    tables: Option<&dyn Tables<R>>,
) -> Result<Integral<R>, Error> {
    if !problem.tolerance.is_none_or(Tolerance::is_valid) {
        return Err(Error::InvalidInput {
            reason: "`rtol` and `atol` must not be negative or NaN",
        });
    }
    let point = |index| problem.source.point(problem.t, index);
    let marks = apart!(|| {
        Marks::new(problem.spec, problem.t, problem.limits, point)
            .map(|marks| marks.for_panels(!problem.layout.is_numerator))
    });
    let marks = marks.as_ref().map_err(|why| *why)?;
    let mut result = Err(Error::InvalidInput { reason: "the integrand is too large to evaluate" });
    R::with_bases(&mut |bases| {
        let room = 2 * problem.parts() * bases[bases.len() - 1].nodes.len();
        with_scratch(room, R::zero(), &mut |samples| {
            with_scratch(problem.layout.known.into(), Ball::exact(0.0), &mut |known| {
                let mut run = apart!(|| Run {
                    problem,
                    tables,
                    bases,
                    frame: Frame::unset(problem.layout.main),
                    known,
                    buffers: Buffers::new(&mut samples[..room], problem.parts()),
                    tally: Tally::new(marks.length(), problem),
                    ends: [R::nan(); 2],
                    crossed: R::nan(),
                    is_wary: false,
                    wide_pause: 0,
                    refinements: REFINEMENTS,
                });
                result = run.complete(marks);
            });
        });
    });
    result
}

impl<R: Real> Run<'_, R> {
    #[inline(always)]
    fn complete(
        &mut self,
        marks: &Marks<R, impl Fn(usize) -> Point<R>>,
    ) -> Result<Integral<R>, Error> {
        if self.problem.spec.periodic {
            self.check_period(marks)?;
        }
        loop {
            if !marks.is_empty() {
                self.cover(marks)?;
            }
            // The first round takes `rtol` relative to ∫|f|, which is too loose if the value cancels.
            match self.tally.verdict(self.problem, marks.is_reversed) {
                Err(Error::ToleranceNotMet { .. }) if self.tally.restart_strictly() => {}
                verdict => return verdict,
            }
        }
    }

    #[inline(never)]
    fn check_period(&mut self, marks: &Marks<R, impl Fn(usize) -> Point<R>>) -> Result<(), Error> {
        self.enter(self.problem.layout.main, Point::exact(R::zero()), R::one(), false);
        marks.check_period(self.problem.t, self.problem.order(), |x| self.value_at(x))
    }
}
