//! The general rule: adaptive Chebyshev quadrature with product integration at singularities.
//!
//! # Method
//!
//! The limits and breakpoints are *marks*, and cut the interval into *stretches* on which the integrand
//! should be analytic. A *panel* is a subinterval on which it is interpolated at Chebyshev points. It is
//! *resolved*, and accepted, when its last coefficients have fallen to rounding. Singular factors are not
//! interpolated but integrated exactly, through modified moments as in QUADPACK's QAWC and QAWS: the pole
//! (x − t)⁻ᵐ wherever it lies, and a weight dᵖ lnᵏ d in the distance d from a mark or, with d = 1/|x|,
//! from infinity. The moments continue analytically in p, which gives Hadamard's finite part.
//!
//! 1. A first pass, `express`, tries a few well-placed panels on vector lanes. At the first thing out
//!    of the ordinary it gives up, and the full rule starts afresh.
//! 2. The full rule *marches* through each stretch with step control, as an ODE solver does. So there
//!    is no queue of panels, and no heap.
//! 3. Before a panel is sampled, interval arithmetic *surveys* it. That skips what is negligible, refuses
//!    a panel in which a feature could hide between the nodes, gives the exponent at a mark, and points
//!    to zeros that turn out to be further marks.
//! 4. A singular *end*, which is a mark or infinity, gets a *closing* panel with the weight. While that
//!    fails, the mesh is graded geometrically towards the end. If no weight fits, the last part is
//!    extrapolated as a power law. An oscillating tail is summed by Euler's transformation.
//! 5. The error estimate adds up the last coefficients, a running bound on rounding, and a bound on all
//!    that was skipped. The *verdict* compares it with the tolerance.
//!
//! If the integrand reads tables, every knot is a mark. Where it is linear in them, `tables` lets a panel
//! span many knots: only what multiplies a table is interpolated, and its pieces are integrated exactly.
//!
//! # Terms
//!
//! | term | meaning |
//! | --- | --- |
//! | anchor, offset | x is held as anchor + offset, so that a small distance from a mark keeps its digits |
//! | form, frame | the integrand as the compiler rewrote it in the offset, and a form with its anchor |
//! | local form | the compiler's expansion at an end: a sum of dᵖ lnᵏ d, each times a smooth factor |
//! | tape, prologue | a form's straight-line program, and the part of it that no offset enters |
//! | mass | ∫\|f\| |
//! | tail (of a fit) | the size of the last Chebyshev coefficients |
//! | gap | a distance from the pole |
//! | cell, sharpness, hidden | a surveyed subinterval, its width over that of its finest feature, and what nodes could miss in it |
//! | wide | at twice the precision and with a far larger exponent, for a second attempt |
//! | opaque | calling a Rust function, which can be sampled but not bounded |
//! | wary | treating both ends of a stretch as singular |
//! | stubborn | having failed often enough to seek zeros that do not change sign |
//!
//! # Files
//!
//! | file | job |
//! | --- | --- |
//! | `problem`, `run`, `outcome`, `solve` | the input, the state, the early exits, and the outer loop |
//! | `express` | the first pass |
//! | `stretch` | cuts the interval at its marks |
//! | `march` | covers a span with no singular end |
//! | `endpoint`, `end`, `closing`, `remainder` | describe an end, approach it, integrate up to it, or extrapolate |
//! | `crossing`, `folded` | a pole on a mark, or very near one |
//! | `tables` | knots as marks, and panels that span many of them |
//! | `waves`, `taper` | an oscillating tail, and what fades it out |
//! | `survey`, `zeros` | ranges, and the search for marks |
//! | `source`, `frame`, `sample`, `buffers` | the integrand as compiled, at an anchor, and at the nodes |
//! | `fit`, `product`, `moments` | its series, and the integrals of that |
//! | `tally` | the sum, its error, and the verdict |

mod buffers;
mod closing;
mod crossing;
mod end;
mod endpoint;
mod express;
mod fit;
mod folded;
mod frame;
mod march;
mod moments;
mod outcome;
mod problem;
mod product;
mod remainder;
mod run;
mod sample;
mod solve;
mod source;
mod stretch;
mod survey;
mod tables;
mod tally;
mod taper;
mod waves;
mod zeros;

use crate::program::error::Error;
use crate::program::{Integral, Program};
pub(crate) use frame::with_scratch;
use outcome::{Outcome, Stop, Stopped};
pub(crate) use problem::Problem;
use run::Run;
use solve::solve;

pub use source::MAX_KNOWN;
#[cfg(feature = "formula")]
pub(crate) use {
    source::{Known, Source},
    tables::solve as solve_any,
};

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
        windows: &[],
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
