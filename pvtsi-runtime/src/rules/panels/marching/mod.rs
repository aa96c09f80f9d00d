//! The full rule, which places panels by marching, and explains every failure.
//!
//! 1. `stretch` cuts the interval at its marks, and chooses how to cover what lies between two.
//! 2. `march` steps through a span with no singular end, as an ODE solver does. So there is no queue
//!    of panels, and no heap.
//! 3. Before a panel is sampled, `survey` bounds it by interval arithmetic. That skips what is negligible,
//!    refuses a span in which a feature could hide between the nodes, and gives the exponent at a mark.
//!    Where a divisor or a root may vanish, `zeros` finds the point, which becomes a further mark.
//! 4. `end` reaches a singular mark or infinity.
//! 5. `span` and `substitution` make the panels, and `attempt` tries one with more nodes or more
//!    precision until it is resolved, as `resampling` advises. `tally` adds them up.

mod attempt;
mod bounds;
mod end;
mod march;
mod resampling;
mod span;
mod stretch;
mod substitution;
mod survey;
pub(super) mod tables;
mod tally;
mod zeros;

use super::Problem;
use super::integrand::{Integrand, with_scratch};
use super::linked::Needs;
use super::panel::Steps;
use crate::number::{Ball, Basis, Real, Scalar};
use crate::program::error::Error;
use crate::program::{Integral, Point};
use crate::rules::marks::Marks;
use crate::stack::apart;
use attempt::Caution;
use tally::{Outcome, Stop, Stopped, Tally};
use zeros::Stretch;

/// The state of one integration. Each part has its own methods, and the steps of the rule are functions of it.
pub(super) struct Run<'a, R: Real> {
    problem: &'a Problem<'a, R>,
    /// The sizes of panel, in increasing order.
    bases: &'a [Basis<'a, R>],
    /// The pointer is thin. Of a wide one, the optimiser would fix the vtable and link it into every program.
    tables: Option<&'a &'a dyn tables::Knots<R>>,
    integrand: Integrand<'a, R>,
    tally: Tally<R>,
    stretch: Stretch<R>,
    caution: Caution,
}

impl<'a, R: Real> Run<'a, R> {
    #[inline(always)]
    fn steps(&self) -> &'a Steps<R> {
        self.problem.steps()
    }

    /// Stops at an offset if the work is used up.
    #[inline(never)]
    fn check_work(&mut self, offset: R) -> Outcome<()> {
        match self.integrand.budget.is_spent() {
            true => Err(self.tally.halt(Stop::Exhausted(self.integrand.frame.x(offset)))),
            false => Ok(()),
        }
    }
}

/// The marks of a problem.
type AllMarks<'a, R> = Marks<'a, R, &'a dyn Fn(usize) -> Point<R>>;
type PeriodCheck<R> = fn(&mut Run<R>, &AllMarks<R>) -> Outcome<()>;

/// The parts of this rule that only some integrands need.
pub(super) struct Extras<R: Real> {
    waves: Option<end::Waves<R>>,
    locals: Option<end::Locals<R>>,
    noise: Option<attempt::NoiseTest<R>>,
    period: Option<PeriodCheck<R>>,
}

impl<R: Real> Extras<R> {
    pub const fn of(needs: Needs) -> Self {
        let is_linked = !needs.is_compact;
        Self {
            waves: if is_linked && needs.waves { Some(end::Waves::ALL) } else { None },
            locals: if is_linked && needs.locals { Some(end::Locals::ALL) } else { None },
            noise: if is_linked && needs.opaque { Some(attempt::is_noise) } else { None },
            period: if is_linked && needs.periodic { Some(check_period) } else { None },
        }
    }
}

/// The integral of an expression that reads no tables, after so many panels around the pole have failed.
#[inline(never)]
pub(super) fn solve<R: Real>(
    problem: &Problem<R>,
    pole_refusals: u8,
) -> Result<Integral<R>, Error> {
    solve_with(problem, None, pole_refusals)
}

#[inline(never)]
fn solve_with<R: Real>(
    problem: &Problem<R>,
    tables: Option<&&dyn tables::Knots<R>>,
    pole_refusals: u8,
) -> Result<Integral<R>, Error> {
    if cfg!(feature = "std") && problem.spec.compact {
        // The full rule is linked here in any case, but a kernel behaves as it would in firmware.
        return super::splitting::refuse(problem, pole_refusals);
    }
    let point: &dyn Fn(usize) -> Point<R> = &|index| problem.source.point(problem.t, index);
    let marks = apart!(|| {
        crate::rules::acceptance::check(problem.tolerance)?;
        Marks::new(problem.spec, problem.t, problem.limits, point)
            .map(|marks| marks.for_panels(!problem.layout.is_numerator))
    });
    let marks = marks.as_ref().map_err(|why| *why)?;
    R::with_bases(|bases| {
        with_scratch(problem.layout.known.into(), Ball::exact(0.0), &mut |known| {
            let run = &mut apart!(|| Run {
                problem,
                bases,
                tables,
                integrand: Integrand::new(problem, known),
                tally: Tally::new(marks.length(), problem),
                stretch: Stretch::between([R::nan(); 2], false),
                caution: Caution::new(pole_refusals),
            });
            let outcome = complete(run, marks);
            apart!(|| match (outcome, run.tally.stop) {
                (Err(Stopped), Stop::Failed(why)) => Err(why),
                _ =>
                    run.tally.verdict(problem, marks.is_reversed, run.integrand.budget.evaluations),
            })
        })
    })
}

#[inline(always)]
fn complete<R: Real>(run: &mut Run<R>, marks: &AllMarks<R>) -> Outcome<()> {
    if let Some(check) = run.problem.linked.extras.period.filter(|_| run.problem.spec.periodic) {
        check(run, marks)?;
    }
    while !apart!(|| marks.is_empty()) {
        stretch::cover(run, marks)?;
        // The first round takes `rtol` relative to ∫|f|, which is too loose if the value cancels.
        let is_repeated = apart!(|| match run.problem.tolerance {
            Some(_) => {
                let verdict = run.tally.verdict(run.problem, false, 0);
                matches!(verdict, Err(Error::ToleranceNotMet { .. }))
                    && run.tally.restart_strictly()
            }
            None => run.tally.restart_for_digits(),
        });
        if !is_repeated {
            break;
        }
        run.integrand.budget.renew();
    }
    Ok(())
}

#[inline(never)]
fn check_period<R: Real>(run: &mut Run<R>, marks: &AllMarks<R>) -> Outcome<()> {
    let Run { problem, integrand, tally, .. } = run;
    integrand.enter(problem.layout.main, Point::exact(R::zero()), R::one(), false);
    marks
        .check_period(problem.t, problem.order(), |x| integrand.value_at(x))
        .map_err(|why| tally.fail(why))
}
