//! Interval arithmetic that also holds up to a singular end, and finds what sampling cannot see.
//!
//! A [`Range`] encloses a subexpression over a *cell* of the axis, as sᵖ ℓᵏ · [low, high] for all s
//! in (0, 1], where ℓ = 1 − ln s. In an interior cell p and k are zero. In a cell that touches a
//! limit, a break or infinity, s is the scaled distance from it, so one evaluation gives the exponent
//! there and covers every scale down to zero.
//!
//! A feature narrower than a rule's nodes needs a cause in the expression: an exponent or an angle
//! that sweeps a wide range, or a denominator that dips. Each such step multiplies the `sharpness`.
//! Once that is more than nodes can follow, the step's whole swing counts as `hidden`, and is carried
//! to the result like an error.
//!
//! A step is *critical* if it is singular where its argument vanishes, as a division is, and that
//! argument's range reaches zero. The first such step is the *culprit*, whose zeros the rule then seeks.
//! The *sweep* of an argument is the width of its range, and its *spread* the ratio of its largest
//! magnitude to its smallest. A [`Glance`] is a cheaper enclosure, for the rule's first pass.
//!
//! Rounding is not directed. This guards the rules' own estimates and is not a proof.

mod arithmetic;
mod elementary;
mod enclosure;
pub mod fact;
mod glance;
mod special;

pub use enclosure::{FOLLOWED, Range, crest, halves};
use enclosure::{LOG_POWER, larger, number, product, rough, smaller};
pub use glance::Glance;
