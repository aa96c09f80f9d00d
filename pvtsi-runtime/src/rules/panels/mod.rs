//! The general rule: adaptive Chebyshev quadrature with product integration at singularities.
//!
//! The limits and breaks are *marks*, and cut the interval into *stretches* on which the integrand
//! should be analytic. A *panel* interpolates the integrand at Chebyshev points, and is accepted when
//! its last coefficients have fallen to rounding. Singular factors are not interpolated but integrated
//! exactly, through modified moments as in QUADPACK's QAWC and QAWS: the pole (x − t)⁻ᵐ wherever it
//! lies, and a weight dᵖ lnᵏ d at a mark or, with d = 1/|x|, at infinity. The moments continue
//! analytically in p, which gives Hadamard's finite part.
//!
//! Before a panel is sampled, interval arithmetic *surveys* it. That skips what is negligible, refuses
//! a panel in which a feature could hide between the nodes, gives the exponent at a mark, and points
//! to zeros that turn out to be further marks. Panels march from one place to the next, so there is no
//! queue of them, and no heap.
//!
//! | file | job |
//! | --- | --- |
//! | `express` | a quick first pass, for integrals that need nothing but plain panels |
//! | `stretch` | cuts the interval at its marks |
//! | `march` | covers a span with no singular end |
//! | `end`, `closing`, `remainder` | approach a mark or infinity, integrate up to it, or extrapolate |
//! | `crossing`, `folded` | a pole on a mark, or very near one |
//! | `tables` | knots as marks, and panels that span many of them |
//! | `waves` | an oscillating tail |
//! | `survey`, `zeros` | ranges, and the search for marks |
//! | `frame`, `sample`, `fit`, `product`, `moments` | the integrand at an anchor, at nodes, as a series, and its integrals |
//! | `tally` | the sum, its error, and the verdict |

mod closing;
mod crossing;
mod end;
mod express;
mod fit;
mod folded;
mod frame;
mod march;
mod moments;
mod product;
mod remainder;
mod sample;
mod source;
mod stretch;
mod survey;
mod tables;
mod tally;
mod waves;
mod zeros;

use super::marks::Marks;
use crate::number::{Ball, Basis, Real, Scalar};
use crate::program::error::Error;
use crate::program::{Integral, Layout, Point, Program, Spec, Tolerance};
use frame::Frame;
pub(super) use frame::with_scratch;
use sample::Buffers;
use source::Source;
use tables::Tables;
use tally::Tally;

pub use express::MAX_KNOWN;

/// Enough narrowing to reach a pole from twenty decades away.
const REFINEMENTS: u8 = 32;

/// One integral to be done.
struct Problem<'a, R> {
    spec: &'a Spec,
    layout: &'a Layout,
    source: &'a dyn Source<R>,
    captures: &'a [R],
    t: R,
    /// The imaginary part of the pole, and whether that is above the axis, if it has one.
    height: Option<(R, bool)>,
    limits: [Point<R>; 2],
    tolerance: Option<Tolerance<R>>,
    tables: Option<&'a dyn Tables<R>>,
}

impl<R> Problem<'_, R> {
    /// The order of the pole that the expression is divided by.
    #[inline(always)]
    fn order(&self) -> usize {
        if self.layout.is_numerator { self.spec.order } else { 0 }
    }

    /// How many parts the integral has.
    #[inline(always)]
    fn parts(&self) -> usize {
        if self.height.is_some() { 2 } else { self.spec.parts }
    }
}

/// Why a part of the work ended early.
enum Stop<R> {
    /// The integral is refused.
    Failed(Error),
    /// The integrand is singular at this point, which has to become a mark.
    Found(Point<R>),
    /// The limit on work was reached at this x.
    Exhausted(R),
}

impl<R> From<Error> for Stop<R> {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Outcome<T, R> = Result<T, Stop<R>>;

/// The state of one integration.
struct Run<'a, R: Real> {
    problem: &'a Problem<'a, R>,
    /// The sizes of panel, in increasing order.
    bases: &'a [Basis<'a, R>],
    /// The form and the anchor in use.
    frame: Frame<R>,
    /// The results of the frame's prologue.
    known: &'a mut [Ball<R>],
    buffers: Buffers<'a, R>,
    tally: Tally<R>,
    /// The ends of the stretch in hand, whose zeros are no news.
    ends: [R; 2],
    /// The mark between them, while a pole on it is crossed.
    crossed: R,
    /// Whether both ends are being treated as singular already.
    is_wary: bool,
    /// For how many more panels a second attempt at twice the precision is not worth its cost.
    wide_pause: u8,
    /// How many more resolved panels around the pole may be refused for their rounding.
    refinements: u8,
}

/// The integral with the pole at t, or off the axis by `height`.
#[inline(never)]
pub fn integrate<P: Program>(
    program: &P,
    t: P::Real,
    height: Option<(P::Real, bool)>,
) -> Result<Integral<P::Real>, Error> {
    program.check(t)?;
    let solve = if const { P::LAYOUT.lookups.is_some() } { tables::solve } else { solve };
    solve(&Problem {
        spec: &P::SPEC,
        layout: P::LAYOUT,
        source: program,
        captures: program.captures(),
        t,
        height,
        limits: program.limits(t),
        tolerance: program.tolerance(t),
        tables: None,
    })
}

/// Never called. rustc lets a later crate reuse an instance of a function that is `#[inline(never)]`,
/// so this public use compiles the rule here, once, and not in every user's build.
#[inline(never)]
pub fn instantiate() -> [[usize; 2]; 2] {
    type Solver<R> = fn(&Problem<R>) -> Result<Integral<R>, Error>;
    let (single, double): ([Solver<f32>; 2], [Solver<f64>; 2]) =
        ([solve, tables::solve], [solve, tables::solve]);
    [single.map(|solve| solve as usize), double.map(|solve| solve as usize)]
}

#[inline(never)]
fn solve<R: Real>(problem: &Problem<R>) -> Result<Integral<R>, Error> {
    express::attempt(problem).map_or_else(|| solve_fully(problem), Ok)
}

#[inline(never)]
fn solve_fully<R: Real>(problem: &Problem<R>) -> Result<Integral<R>, Error> {
    if !problem.tolerance.is_none_or(Tolerance::is_valid) {
        return Err(Error::InvalidInput {
            reason: "`rtol` and `atol` must not be negative or NaN",
        });
    }
    let point = |index| problem.source.point(problem.t, index);
    let marks = Marks::new(problem.spec, problem.t, problem.limits, point)?
        .for_panels(!problem.layout.is_numerator);
    let mut result = Err(Error::InvalidInput { reason: "the integrand is too large to evaluate" });
    R::with_bases(&mut |bases| {
        let room = 2 * problem.parts() * bases[bases.len() - 1].nodes.len();
        with_scratch(room, R::zero(), &mut |samples| {
            with_scratch(problem.layout.known.into(), Ball::exact(0.0), &mut |known| {
                let mut run = Run {
                    problem,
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
                };
                result = run.complete(&marks);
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
            // The first pass takes `rtol` relative to ∫|f|, which is too loose if the value cancels.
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
