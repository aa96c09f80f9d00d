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
mod waves;
mod zeros;

use crate::program::error::Error;
use crate::program::{Integral, Program};
use outcome::{Outcome, Stop};
use problem::Problem;
use run::Run;
use solve::solve;

pub use source::MAX_KNOWN;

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
