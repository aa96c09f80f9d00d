//! What the first pass has added up so far, and what it may still spend.

use super::edges::Edge;
use super::hints::Hints;
use super::precise::Prologues;
use super::reason::Reason;
use crate::number::{Ball, Real, Scalar};

use crate::program::Tolerance;
use crate::program::tape::Form;
use crate::range::Glance;
use crate::rules::acceptance::Total;
use crate::rules::panels::panel::{Allowance, nodes_to_reach};

use crate::rules::panels::problem::Problem;
use crate::rules::panels::source::{Known, MAX_KNOWN};
use crate::stack::{IS_SMALL, apart};

/// Speed: the most spans that are looked at.
const MAX_SPANS: usize = 96;
/// Speed: a span in which something may vanish is split this often in all, in case that is only the slack of the bounds.
const MAX_BLIND_SPLITS: usize = 8;
/// Speed: the bounds of a long expression have more slack, so beyond this many steps it gets a split more
/// for each few of them.
const LONG: usize = 40;
const STEPS_PER_SPLIT: usize = 2;
/// Speed: with no tolerance, an error of this share of ε times ∫|f| does not matter. It is still counted.
const INVISIBLE: f64 = 0.25;
/// Speed: each panel may use this share of what is left of the user's tolerance.
const SHARE: f64 = 1.0 / 64.0;
/// Speed: a second run aims for this share of the tolerance.
const STRICT_SHARE: f64 = 0.25;

/// Speed: about the share of an allowed error that each order of a pole leaves to the tail of a series.
const POLE_SHARE: f64 = 1.0 / 16.0;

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

pub struct Pass<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    /// The prologue's results at the anchor of the last glance.
    pub known: Known<R>,
    /// Whether that anchor was a mark.
    pub is_at_mark: bool,
    pub prologues: Prologues,
    pub has_checked_marks: bool,
    /// Asked for when a span first needs them.
    pub hints: Option<Hints<R>>,
    pub total: Total<R>,
    /// The tolerance that panels aim for, with ∫|f| in place of the value.
    pub aim: Option<Tolerance<R>>,
    /// Whether an earlier run has missed the tolerance.
    is_strict: bool,
    /// An error that is unlikely to matter, guessed from a bound before there is any mass.
    pub floor: R,
    /// The size of what the pole itself contributes.
    pub pole_size: R,
    /// The nodes that a Rust function is likely to need, from the last span that had to be split.
    pub hunch: f32,
    /// How many panels near the pole a Rust function has failed.
    pub pole_refusals: u8,
    pub evaluations: usize,
    /// Why the pass has stopped, if it has.
    pub reason: Reason,
    spans: usize,
    blind_splits: usize,
}

impl<'a, R: Real> Pass<'a, R> {
    #[inline(always)]
    pub fn new(problem: &'a Problem<'a, R>) -> Self {
        let zero = R::zero();
        Self {
            problem,
            known: [Ball::exact(0.0); MAX_KNOWN],
            is_at_mark: false,
            prologues: Prologues::Plain,
            has_checked_marks: false,
            hints: None,
            total: Total::new(),
            aim: problem.tolerance,
            is_strict: false,
            floor: zero,
            pole_size: zero,
            hunch: 0.0,
            pole_refusals: 0,
            evaluations: 0,
            reason: Reason::Partition,
            spans: 0,
            blind_splits: 0,
        }
    }

    /// The known singularities.
    #[inline(always)]
    pub fn hints(&mut self) -> &Hints<R> {
        apart!(|| match &mut self.hints {
            Some(hints) => hints,
            none => {
                let hints = none.insert(Hints::none());
                hints.load(self.problem);
                hints
            }
        })
    }

    /// Stops the pass for a reason, unless something `holds`.
    #[inline(always)]
    pub fn require(&mut self, holds: bool, reason: Reason) -> Option<()> {
        if !holds {
            self.reason = reason;
        }
        holds.then_some(())
    }

    /// Counts work as so many spans, unless there has been too much.
    #[inline(always)]
    pub fn spend(&mut self, spans: usize) -> Option<()> {
        self.spans += spans;
        self.require(self.spans <= MAX_SPANS, Reason::Spans)
    }

    /// Counts a split that no bound guided, unless there have been too many.
    #[inline(always)]
    pub fn split_blindly(&mut self) -> Option<()> {
        self.blind_splits += 1;
        let more = self.problem.layout.main.body.steps.len().saturating_sub(LONG) / STEPS_PER_SPLIT;
        self.require(
            self.blind_splits <= MAX_BLIND_SPLITS + if IS_SMALL { 0 } else { more },
            Reason::Enclosure,
        )
    }

    /// Whether the bounds have shown so much slack that their guess at the nodes is far too high.
    #[inline(always)]
    pub fn has_slack(&self) -> bool {
        !IS_SMALL && self.blind_splits > 2 && self.problem.layout.main.body.steps.len() > LONG
    }

    /// The error that a panel may add without mattering.
    #[inline(always)]
    pub fn negligible(&self) -> R {
        apart!(|| {
            let invisible = (self.total.mass * R::epsilon().times(INVISIBLE)).max(self.floor);
            let left = self.aim.map(|aim| aim.at(self.total.mass) - self.total.error);
            left.map_or(invisible, |left| invisible.max(left.times(SHARE)))
        })
    }

    /// The same, with what the tolerance allows a panel for its own ∫|f|.
    #[inline(always)]
    pub fn allowance(&self) -> Allowance<R> {
        let relative = self.aim.map_or(R::zero(), |aim| aim.relative.times(SHARE));
        Allowance { absolute: self.negligible(), relative }
    }

    /// The nodes that a glance asks for, less those that the allowance saves if ∫|f| is at most `mass`.
    #[inline(always)]
    pub fn nodes_within_allowance(&self, glance: &Glance<R>, mass: R) -> f32 {
        let Allowance { absolute, relative } = self.allowance();
        let share = if absolute > mass * relative { absolute / mass } else { relative };
        // Each order of a pole magnifies what the series lacks.
        let share = share.times_power(R::of(POLE_SHARE), self.problem.spec.order);
        nodes_to_reach(share, glance.nodes, glance.sharpness)
    }

    /// Starts again with another aim, and with what it has learnt of its prologues.
    #[inline(never)]
    pub fn restart(&mut self, aim: Option<Tolerance<R>>) {
        let Self { evaluations, prologues, has_checked_marks, is_strict, .. } = *self;
        *self = Self::new(self.problem);
        (self.evaluations, self.prologues) = (evaluations, prologues);
        (self.has_checked_marks, self.aim, self.is_strict) = (has_checked_marks, aim, is_strict);
    }

    /// Starts again with a share of the tolerance for the value that was found, if that was missed. The first
    /// run takes ∫|f| for the value, and guesses how far a pole magnifies each error.
    #[inline(never)]
    pub fn restart_strictly(&mut self) -> Option<()> {
        let aim = self.aim.filter(|_| self.reason == Reason::Rounding && !self.is_strict)?;
        let [re, im] = self.total.value();
        let least = (re.abs().max(im.abs()) - self.total.error).max(R::zero());
        self.is_strict = true;
        self.restart(Some(Tolerance {
            relative: R::zero(),
            absolute: aim.at(least).times(STRICT_SHARE),
        }));
        Some(())
    }

    /// Runs a form's prologue at an anchor, and looks at cells on one side of it.
    #[inline(always)]
    pub fn glance_at(&mut self, form: &Form, edge: &Edge<R>, cells: &mut [Glance<R>]) {
        let (body, problem) = (form.compiled.unwrap_or_default(), self.problem);
        self.is_at_mark = edge.is_mark(problem);
        let anchor = (edge.point.ball(), self.is_at_mark);
        apart!(|| problem.source.glance(body, anchor, problem.t, &mut self.known, cells));
    }

    /// The same for one cell.
    #[inline(always)]
    pub fn glance(&mut self, form: &Form, edge: &Edge<R>, cell: Glance<R>) -> Glance<R> {
        let cells = &mut [cell];
        self.glance_at(form, edge, cells);
        cells[0].fieldwise()
    }
}
