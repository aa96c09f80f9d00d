//! What the first pass has added up so far, and what it may still spend.

use super::super::problem::Problem;
use super::super::source::{Known, MAX_KNOWN};
use super::hints::Hints;
use crate::number::{Ball, Real, Scalar};
use crate::program::tape::Form;
use crate::program::{Parts, Point};
use crate::range::Glance;

/// The most spans that are looked at.
pub const MAX_SPANS: usize = 96;
/// A span in which something may vanish is split this often in all, in case that is only the slack of the bounds.
const MAX_BLIND_SPLITS: usize = 8;

/// What to do with a span next.
pub enum Next<R> {
    Done,
    /// Split it at this share of its width.
    Split(R),
}

impl<R: Real> Next<R> {
    /// The same as seen from the other edge, if the span `is_mirrored`.
    #[inline(always)]
    pub fn mirrored(self, is_mirrored: bool) -> Self {
        match self {
            Self::Split(share) if is_mirrored => Self::Split(R::one() - share),
            same => same,
        }
    }
}

pub(super) struct Express<'a, R: Real, const PARTS: usize> {
    pub problem: &'a Problem<'a, R>,
    /// The prologue's results at the anchor of the last glance.
    pub known: Known<R>,
    /// Asked for when a span first needs them.
    pub hints: Option<Hints<R>>,
    pub value: Parts<R>,
    pub error: R,
    /// ∫|f|, with the pole counted as if it were a panel's width away.
    pub mass: R,
    /// An error that is unlikely to matter, guessed from a bound before there is any mass.
    pub floor: R,
    /// The size of what the pole itself contributes.
    pub pole_size: R,
    /// The nodes that a Rust function is likely to need, from the last span that had to be split.
    pub hunch: f32,
    /// How many panels near the pole a Rust function has failed.
    pub pole_refusals: u8,
    pub evaluations: usize,
    spans: usize,
    blind_splits: usize,
}

impl<'a, R: Real, const PARTS: usize> Express<'a, R, PARTS> {
    #[inline(always)]
    pub fn new(problem: &'a Problem<'a, R>) -> Self {
        let zero = R::zero();
        Self {
            problem,
            known: [Ball::exact(0.0); MAX_KNOWN],
            hints: None,
            value: [zero; 2],
            error: zero,
            mass: zero,
            floor: zero,
            pole_size: zero,
            hunch: 0.0,
            pole_refusals: 0,
            evaluations: 0,
            spans: 0,
            blind_splits: 0,
        }
    }

    /// The known singularities.
    #[inline(always)]
    pub fn hints(&mut self) -> &Hints<R> {
        match &mut self.hints {
            Some(hints) => hints,
            none => {
                let hints = none.insert(Hints::none());
                hints.load(self.problem);
                hints
            }
        }
    }

    /// Counts work as so many spans, unless there has been too much.
    #[inline(always)]
    pub fn spend(&mut self, spans: usize) -> Option<()> {
        self.spans += spans;
        (self.spans <= MAX_SPANS).then_some(())
    }

    /// Counts a split that no bound guided, unless there have been too many.
    #[inline(always)]
    pub fn split_blindly(&mut self) -> Option<()> {
        self.blind_splits += 1;
        (self.blind_splits <= MAX_BLIND_SPLITS).then_some(())
    }

    /// The magnitude of the sum so far.
    #[inline(always)]
    pub fn size(&self) -> R {
        if PARTS == 1 { self.value[0].abs() } else { self.value[0].abs() + self.value[1].abs() }
    }

    /// The error that a panel may add without mattering.
    #[inline(always)]
    pub fn negligible(&self) -> R {
        let invisible = (self.mass * R::epsilon().times(0.25)).max(self.floor);
        self.problem.tolerance.map_or(invisible, |tolerance| {
            invisible.max(tolerance.at(self.mass).times(1.0 / 256.0))
        })
    }

    /// Runs a form's prologue at an anchor, and looks at cells on one side of it.
    #[inline(always)]
    pub fn glance<const CELLS: usize>(
        &mut self,
        form: &Form,
        anchor: &Point<R>,
        mut cells: [Glance<R>; CELLS],
    ) -> [Glance<R>; CELLS] {
        let body = form.compiled.unwrap_or_default();
        self.problem.source.glance(
            body,
            anchor.ball(),
            self.problem.t,
            &mut self.known,
            &mut cells,
        );
        core::array::from_fn(
            #[inline(always)]
            |index| cells[index].fieldwise(),
        )
    }
}
