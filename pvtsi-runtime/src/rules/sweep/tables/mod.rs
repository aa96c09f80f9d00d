//! Many poles on a long table, in time about linear in both.
//!
//! The compiler has written the integrand as *products*, each a table times a *weight* in x, a factor
//! in t and a pole, and a rest with no knots. Over the *span* where a table is read, a tree gives its
//! product at any pole. What remains, the tails above all, is smooth in t there and is swept as usual.
//! A pole that either part cannot serve to rounding gets a single integral, and so does every refusal.
//!
//! | file | job |
//! | --- | --- |
//! | `spans` | where tables are read |
//! | `tree` | one product over one span |
//! | `cell`, `field` | Chebyshev nodes, and the field of charges at them |
//! | `weight`, `density` | the two factors in x |
//! | `remainder` | all the rest of the integral |

mod cell;
mod density;
mod field;
mod remainder;
mod spans;
mod tree;
mod weight;

use super::Subject;
use crate::number::Real;
use crate::program::{Integral, Parts};
use density::Reader;
pub use remainder::Remainder;
use spans::Spans;

/// Speed: with fewer poles or knots than these, single integrals are about as fast, and need no heap.
const FEWEST_POLES: usize = 96;
const FEWEST_KNOTS: usize = 16;
/// Speed: with tails, which have to be fitted, it takes this many poles or else this many knots.
const FEWEST_WITH_TAILS: [usize; 2] = [400, 4096];
/// Correctness: how many times its estimate the error of a tree is taken to be, to meet a tolerance.
/// The estimate is not a bound.
const CAUTION: f64 = 16.0;

/// Correctness: a tree serves a pole only if its error is within this many roundings of the terms that a single
/// integral sums too. At a high order a smooth table has far smaller terms than the tree's cells. Measured: of
/// 54,000 poles, none up to this ratio was outside the single integral's bound, and the first were at 200.
const AS_GOOD: f64 = 64.0;

/// Writes the bare value at each pole, unless this way does not suit. `sweep` sweeps the remainder.
#[inline(never)]
pub fn eval<P: Subject>(
    subject: &P,
    poles: &[P::Float],
    values: &mut [P::Value],
    sweep: impl FnOnce(&Remainder<P>, &[P::Float], &mut [Parts<P::Real>]),
) -> Option<()> {
    (poles.len() >= FEWEST_POLES && !subject.spec().compact).then_some(())?;
    let problem = &subject.problem(Real::zero())?;
    let lookups = problem.layout.lookups?;
    let (sums, tables) =
        (lookups.sums?, lookups.items.iter().filter_map(|item| problem.source.table(item.table)));
    let knots = tables.map(|table| table.pieces()).max()? + 1;
    let repays_tails = poles.len() >= FEWEST_WITH_TAILS[0] || knots >= FEWEST_WITH_TAILS[1];
    (knots >= FEWEST_KNOTS && (lookups.rest.is_none() || repays_tails)).then_some(())?;
    let reader = &mut Reader::new();
    let spans = Spans::new(problem, sums.products, reader)?;
    let remainder = Remainder::new(subject, sums.watch, &spans);
    let mut remainders = std::vec![[P::Real::nan(); 2]; poles.len()];
    sweep(&remainder, poles, &mut remainders);

    let sign =
        P::Real::of(if problem.limits[0].value < problem.limits[1].value { 1.0 } else { -1.0 });
    let tolerances = problem.tolerance.zip(remainder.tolerance());
    let size = |value| Integral { value, error: Real::zero(), evaluations: 0 }.magnitude();
    for ((pole, value), rest) in poles.iter().zip(values).zip(remainders) {
        let t = P::Real::import(pole);
        let summed = match spans.around(t) {
            Some(span) => {
                span.at(problem, t, reader).filter(|_| !rest[0].is_nan()).and_then(|own| {
                    let sum = [0, 1].map(|part| rest[part] + own[part].value * sign);
                    let error = own[0].error + own[1].error;
                    let is_met = match tolerances {
                        Some((whole, share)) => {
                            share.at(size(rest)) + error.times(CAUTION) <= whole.at(size(sum))
                        }
                        None => {
                            let shared = own[0].shared + own[1].shared + size(sum);
                            error <= shared * P::Real::epsilon().times(AS_GOOD)
                        }
                    };
                    is_met.then_some(sum)
                })
            }
            // This was the whole integral, so only a stricter tolerance can have made it fail.
            None => Some(rest).filter(|_| tolerances.is_none() || !rest[0].is_nan()),
        };
        let single = || subject.integrate(t).map_or([Real::nan(); 2], |integral| integral.value);
        *value = P::value(summed.unwrap_or_else(single));
    }
    Some(())
}
