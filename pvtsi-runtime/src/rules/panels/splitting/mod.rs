//! The first pass, which places panels by splitting, for integrals that need nothing but plain ones.
//!
//! `edges` makes a first partition at the marks and at the singularities in `hints`. `span` takes a
//! compiled glance at each part, and then skips it, splits it, or gives it to `attempt`. `tail`, `bent`,
//! `local` and `squared` reach infinity and singular points. At the first thing that is out of the ordinary it
//! gives up, and the full rule starts afresh. So it never has to explain a failure.

mod attempt;
mod bent;
mod edges;
mod guide;
mod hints;
mod local;
mod precise;
mod reason;
mod span;
mod squared;
mod state;
mod tail;
mod trend;

pub use guide::Guide;
pub use local::Locals;
pub use reason::Reason;
pub use tail::{Tails, cover_unbounded};

use super::problem::Problem;
use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Point};
use crate::rules::{acceptance, marks};
use crate::stack::IS_SMALL;
use edges::{Edge, Edges};
use precise::Prologues;
use state::Pass;

/// Speed: with a Rust function the usual rounding is this many times more, in the full rule too.
const OPAQUE_LEEWAY: f64 = 8.0;
/// Speed: the room for edges where there are at most three marks and hints, and where there are more.
const FEW_EDGES: usize = 5;
const MOST_EDGES: usize = if IS_SMALL { 14 } else { 28 };

/// The integral if it is an ordinary one. If not, `otherwise` is told why, and how many panels around the pole failed.
#[inline(always)]
pub fn attempt<R: Real>(
    problem: &Problem<R>,
    otherwise: impl FnOnce(Reason, u8) -> Result<Integral<R>, Error>,
) -> Result<Integral<R>, Error> {
    if const { size_of::<R>() > size_of::<f64>() } || !problem.layout.is_express {
        return otherwise(Reason::NotPlanned, 0);
    }
    // Each result is returned on its own, since a copy of one just written would stall.
    let mut pole_refusals = 0;
    let mut reason = Reason::Partition;
    match crate::stack::apart!(|| {
        let pass = &mut Pass::new(problem);
        let integral = loop {
            let integral = pass.run();
            let restart = match pass.prologues {
                _ if integral.is_some() => None,
                Prologues::Cancelled => pass.restart_precisely(),
                _ => pass.restart_strictly().or_else(|| pass.restart_beside_features()),
            };
            if restart.is_none() {
                break integral;
            }
        };
        pole_refusals = pass.pole_refusals;
        reason = pass.reason;
        integral
    }) {
        Some(integral) => Ok(integral),
        None => otherwise(reason, pole_refusals),
    }
}

/// What stands in for the full rule under the option `compact`.
#[inline(never)]
pub fn refuse<R: Real>(problem: &Problem<R>, _: u8) -> Result<Integral<R>, Error> {
    marks::check(problem.t, &problem.limits)?;
    acceptance::check(problem.tolerance)?;
    if problem.limits[0].coincides(problem.limits[1]) {
        return Ok(acceptance::Total::new().integral(false, 0));
    }
    Err(Error::Unsupported {
        reason: "this integral is not an ordinary one, or does not exist; without the option \
                 `compact` the full rule would compute it or say why not",
    })
}

impl<R: Real> Pass<'_, R> {
    #[inline(always)]
    fn run(&mut self) -> Option<Integral<R>> {
        let problem @ Problem { spec, layout, limits: [a, b], .. } = self.problem;
        let is_reversed = b.value < a.value;
        let limits = if is_reversed { [b, a] } else { [a, b] };
        let length = limits[1].value - limits[0].value;
        (length > a.error + b.error && problem.t.is_finite()).then_some(())?;
        let marks = spec.breaks + layout.locals.len() + 3 * layout.heeded_bells();
        if marks == 0 && length.is_finite() && !layout.has_features {
            self.cover(&Edge::limit(limits[0]), &Edge::limit(limits[1]))
        } else if marks + usize::from(layout.singularities) + 2 <= FEW_EDGES {
            self.cover_among::<FEW_EDGES>(limits)
        } else {
            self.cover_among::<MOST_EDGES>(limits)
        }?;
        let integral = self.total.integral(is_reversed, self.evaluations);
        let size = integral.value[0].abs() + integral.value[1].abs();
        let is_good = match problem.tolerance {
            Some(tolerance) => acceptance::meets(&integral, tolerance),
            None => {
                let scale = size.max(if spec.order > 1 {
                    self.pole_size
                } else {
                    self.total.mass.times(0.25)
                });
                let usual =
                    acceptance::usual(spec.order, if spec.opaque { OPAQUE_LEEWAY } else { 1.0 });
                // No other rule would do better for a compact kernel.
                integral.error <= scale * usual
                    || (spec.compact && acceptance::keeps_digits(&integral, R::zero()))
            }
        };
        self.require(is_good && size.is_finite(), Reason::Rounding).map(|()| integral)
    }

    #[inline(never)]
    fn cover_among<const EDGES: usize>(&mut self, limits: [&Point<R>; 2]) -> Option<()> {
        let room = &mut [Edge::limit(limits[1]); EDGES];
        self.cover_all(&mut Edges::new(room, Edge::limit(limits[0])))
    }

    /// Integrates over a partition at the marks and the hints, and over the tails.
    #[inline(never)]
    fn cover_all(&mut self, edges: &mut Edges<R>) -> Option<()> {
        let (problem, [first, last]) = (self.problem, edges.limits());
        edges.add_marks(problem)?;
        let is_finite = (last - first).is_finite();
        if let Some(guide) = &problem.linked.guide
            && (problem.layout.has_features
                || problem.layout.heeded_bells() > 0
                || (problem.layout.singularities > 0 && !is_finite))
        {
            (guide.partition)(self, edges)?;
        }
        if is_finite {
            edges.list().windows(2).try_for_each(|pair| self.cover(&pair[0], &pair[1]))
        } else {
            (problem.linked.tails?)(self, edges)
        }
    }
}
