//! From a problem to its verdict.

use super::buffers::Buffers;
use super::frame::{Frame, with_scratch};
use super::run::TableRule;
use super::tally::Tally;
use super::{Outcome, Problem, Run, Stop, express};
use crate::number::{Ball, Basis, Real, Scalar};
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
    tables: TableRule<R>,
) -> Result<Integral<R>, Error> {
    express::attempt(problem, |pole_refusals| solve_fully(problem, tables, pole_refusals))
}

#[inline(never)]
fn solve_fully<R: Real>(
    problem: &Problem<R>,
    tables: TableRule<R>,
    pole_refusals: u8,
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
    R::with_bases(|bases| {
        with_scratch(room(problem, bases), R::zero(), &mut |samples| {
            with_scratch(problem.layout.known.into(), Ball::exact(0.0), &mut |known| {
                let run = &mut apart!(|| Run {
                    problem,
                    tables,
                    bases,
                    frame: Frame::unset(problem.layout.main),
                    known,
                    buffers: Buffers::new(&mut samples[..room(problem, bases)], problem.parts()),
                    tally: Tally::new(marks.length(), problem),
                    ends: [R::nan(); 2],
                    crossed: R::nan(),
                    is_wary: false,
                    wide_pause: 0,
                    pole_refusals,
                    refinements: REFINEMENTS,
                });
                let outcome = run.complete(marks);
                apart!(|| match (outcome, run.tally.stop) {
                    (Err(_), Stop::Failed(why)) => Err(why),
                    _ => run.tally.verdict(problem, marks.is_reversed),
                })
            })
        })
    })
}

/// How many numbers the largest panel needs for its samples and its series.
#[inline(always)]
fn room<R>(problem: &Problem<R>, bases: &[Basis<R>]) -> usize {
    2 * problem.parts() * bases[bases.len() - 1].nodes.len()
}

impl<'a, R: Real> Run<'a, R> {
    #[inline(always)]
    fn complete(&mut self, marks: &Marks<R, impl Fn(usize) -> Point<R>>) -> Outcome<()> {
        if self.problem.spec.periodic {
            self.check_period(marks)?;
        }
        while !apart!(|| marks.is_empty()) {
            self.cover(marks)?;
            // The first round takes `rtol` relative to ∫|f|, which is too loose if the value cancels.
            let is_loose = self.problem.tolerance.is_some()
                && apart!(|| matches!(
                    self.tally.verdict(self.problem, false),
                    Err(Error::ToleranceNotMet { .. })
                ));
            if !(is_loose && self.tally.restart_strictly()) {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn check_period(&mut self, marks: &Marks<R, impl Fn(usize) -> Point<R>>) -> Outcome<()> {
        self.enter(self.problem.layout.main, Point::exact(R::zero()), R::one(), false);
        let verdict =
            marks.check_period(self.problem.t, self.problem.order(), |x| self.value_at(x));
        verdict.map_err(|why| self.tally.fail(why))
    }
}
