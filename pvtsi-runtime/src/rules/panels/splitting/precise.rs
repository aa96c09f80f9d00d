//! A second run of the first pass, with its prologues at twice the precision.
//!
//! Beside a narrow line with a decimal centre c, the prologue's anchor − c has lost digits to the rounding of
//! c, and so have the samples. A run at twice the precision gets them back for the cost of a few operations.
//!
//! At a mark, anchor − c may be taken for zero, which moves the line by a rounding. Plain panels cover that by
//! counting the rounding of c, and precise ones do not. So a run is all of one kind, and looks at its marks first.

use super::reason::Reason;
use super::state::Pass;
use crate::number::{Ball, Real};
use crate::program::Point;
use crate::program::tape::Form;
use crate::rules::panels::integrand::Frame;
use crate::rules::panels::linked::Sharpener;
use crate::rules::panels::problem::Problem;
use crate::rules::panels::source::MAX_KNOWN;

/// Speed: a result of the prologue that may be wrong by this many ε has cancelled.
const BLURRED: f64 = 128.0;
/// Speed: rounding up to this many times a panel's allowed error is not worth a second run.
const TOLERABLE: f64 = 1024.0;
/// How the prologues of a pass are run.
#[derive(Clone, Copy, PartialEq)]
pub enum Prologues {
    /// At the working precision.
    Plain,
    /// The same, but one has lost digits that matter, and the pass has stopped for that.
    Cancelled,
    /// At twice the precision.
    Precise,
}

/// The limits, the breaks and the points with a local form.
fn marks<R: Real>(problem: &Problem<R>) -> impl Iterator<Item = Point<R>> {
    let spec = problem.spec;
    let indices = (0..spec.breaks + spec.poles + spec.landmarks)
        .filter(|index| !spec.pole_marks().contains(index));
    indices.map(|index| problem.source.point(problem.t, index)).chain(problem.limits)
}

impl<R: Real> Pass<'_, R> {
    /// Stops the pass if the last prologue has cancelled, and the `rounding` of its panel matters.
    #[inline(never)]
    pub fn check_prologue(&mut self, form: &Form, rounding: R) -> Option<()> {
        let is_blurred = |known: &Ball<R>| {
            known.error > known.value.abs() * R::epsilon().times(BLURRED) && !known.has_vanished()
        };
        let is_due = self.prologues == Prologues::Plain
            && self.sharpener().is_some()
            && rounding > self.negligible().times(TOLERABLE)
            && self.known.iter().take(form.prologue.temps.into()).any(is_blurred);
        if is_due {
            self.prologues = Prologues::Cancelled;
        }
        (!is_due).then_some(())
    }

    /// What runs a prologue at twice the precision. A compact kernel has none, with `std` as without.
    fn sharpener(&self) -> Option<Sharpener<R>> {
        self.problem.linked.sharpen.filter(|_| !self.problem.spec.compact)
    }

    /// Stops the pass if a mark moves a feature by a rounding. Only the full rule allows for that.
    #[inline(never)]
    pub fn check_marks(&mut self) -> Option<()> {
        let problem = self.problem;
        let (Some(sharpen), false) = (self.sharpener(), self.has_checked_marks) else {
            return Some(());
        };
        self.has_checked_marks = true;
        let is_displaced = |anchor: Point<R>| {
            let frame = Frame {
                anchor,
                side: R::one(),
                is_mark: true,
                ..Frame::unset(problem.layout.main)
            };
            anchor.value.is_finite() && !anchor.value.is_zero() && sharpen(problem, &frame, &mut [])
        };
        self.require(!marks(problem).any(is_displaced), Reason::Displaced)
    }

    /// Starts again with precise prologues, unless something would still be moved by a rounding.
    #[inline(never)]
    pub fn restart_precisely(&mut self) -> Option<()> {
        self.check_marks()?;
        self.prologues = Prologues::Precise;
        self.restart(self.aim);
        Some(())
    }

    /// The same if the rounding was too much in the end, and may be that of a narrow feature's centre.
    #[inline(never)]
    pub fn restart_beside_features(&mut self) -> Option<()> {
        let layout = self.problem.layout;
        let is_due = self.reason == Reason::Rounding
            && self.prologues == Prologues::Plain
            && (layout.has_features || layout.heeded_bells() > 0);
        self.sharpener().filter(|_| is_due)?;
        self.restart_precisely()
    }

    /// Runs the last prologue again at twice the precision.
    #[inline(never)]
    pub fn sharpen(&mut self, form: &Form, anchor: &Point<R>, side: R) {
        let frame = Frame { anchor: *anchor, side, is_mark: self.is_at_mark, ..Frame::unset(form) };
        let temps = usize::from(form.prologue.temps).min(MAX_KNOWN);
        if let Some(sharpen) = self.sharpener() {
            sharpen(self.problem, &frame, &mut self.known[..temps]);
        }
    }
}
