//! What the first pass has added up so far, and what it may still spend.

use super::super::problem::Problem;
use super::super::source::MAX_KNOWN;
use super::edges::Edge;
use super::room::Room;
use crate::number::{Ball, Basis, Real, Scalar};
use crate::program::tape::Form;
use crate::program::{Given, Parts};
use crate::range::Glance;

/// The most spans that are looked at.
pub const MAX_SPANS: usize = 96;

/// What to do with a span next.
pub enum Next<R> {
    Done,
    /// Split it at this share of its width.
    Split(R),
}

pub(super) struct Express<'a, R: Real, const PARTS: usize> {
    pub problem: &'a Problem<'a, R>,
    pub bases: &'a [Basis<'a, R>],
    pub room: Room<R, PARTS>,
    /// The prologue's results at each end of the span in hand.
    pub known: [[Ball<R>; MAX_KNOWN]; 2],
    pub value: Parts<R>,
    pub error: R,
    /// ∫|f|, with the pole counted as if it were a panel's width away.
    pub mass: R,
    /// An error that is unlikely to matter, guessed from a bound before there is any mass.
    pub floor: R,
    /// The size of what the pole itself contributes.
    pub pole_size: R,
    pub evaluations: usize,
    pub spans_left: usize,
    pub blind_splits_left: usize,
}

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    /// The error that a panel may add without mattering.
    #[inline(always)]
    pub fn negligible(&self) -> R {
        let invisible = (self.mass * R::epsilon().times(0.25)).max(self.floor);
        self.problem.tolerance.map_or(invisible, |tolerance| {
            invisible.max(tolerance.at(self.mass).times(1.0 / 256.0))
        })
    }

    /// Runs a form's prologue at an edge, into one of the two slots, and looks at a cell from there.
    #[inline(always)]
    pub fn glance(
        &mut self,
        slot: usize,
        form: &Form,
        edge: &Edge<R>,
        cell: Glance<R>,
    ) -> Glance<R> {
        let side = if cell.low < R::zero() { -R::one() } else { R::one() };
        let given = Given {
            known: &[],
            anchor: edge.point.ball(),
            side: Ball::given(side),
            t: Ball::given(self.problem.t),
        };
        self.problem
            .source
            .glance(form.compiled.unwrap_or_default(), &given, &mut self.known[slot], cell)
            .fieldwise()
    }
}
