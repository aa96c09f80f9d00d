//! The state of one integration, and the integrand at single points. Each other file adds its own methods.

use super::buffers::Buffers;
use super::frame::{
    Frame, plain_inputs, run_prologue, with_copies, with_scratch, with_wide_inputs,
};
use super::problem::Problem;
use super::tally::Tally;
use crate::number::{Ball, Basis, Extended, Real, Scalar};
use crate::program::error::Error;
use crate::program::tape::{Form, Slot};
use crate::program::{Parts, Point};
use crate::rules::marks::Mark;
use crate::stack::apart;

/// A value with more relative error than this is computed again at twice the precision. A probe
/// needs only a few digits, for a sign or an exponent.
const BLURRED: f64 = 1.0 / 4096.0;

/// The state of one integration.
pub(super) struct Run<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    /// The rule for tables, if the integrand reads any.
    pub tables: TableRule<'a, R>,
    /// The sizes of panel, in increasing order.
    pub bases: &'a [Basis<'a, R>],
    /// The form and the anchor in use.
    pub frame: Frame<'a, R>,
    /// The results of the frame's prologue.
    pub known: &'a mut [Ball<R>],
    pub buffers: Buffers<'a, R>,
    pub tally: Tally<R>,
    /// The ends of the stretch in hand, whose zeros are known already.
    pub ends: [R; 2],
    /// The mark between them, while a pole on it is crossed.
    pub crossed: R,
    /// Whether both ends are being treated as singular already.
    pub is_wary: bool,
    /// For how many more panels a second attempt at twice the precision is not worth its cost.
    pub wide_pause: u8,
    /// How many panels around the pole have not been resolved, in the first pass too.
    pub pole_refusals: u8,
    /// How many more resolved panels around the pole may be refused for their rounding.
    pub refinements: u8,
}

/// The part of the axis from one boundary to the next mark.
pub struct Leg<R> {
    pub from: Point<R>,
    /// How far a panel across a pole already reaches beyond `from`.
    pub covered: R,
    pub to: Mark<R>,
    /// The mark after that, if a panel may have to cross `to`.
    pub after: Option<Point<R>>,
}

/// The pointer is thin. Of a wide one, the optimiser would fix the vtable and so link the rule into every program.
pub(super) type TableRule<'a, R> = Option<&'a &'a dyn Tables<R>>;

/// The rule for tables behind a vtable, so that a program without tables does not link it.
pub(super) trait Tables<R> {
    /// Integrates as far along `leg` as panels that span knots can, and says whether that is all
    /// of it. If not, shortens it to what is next between two knots, and opens the windows there.
    fn advance(&self, run: &mut Run<R>, leg: &mut Leg<R>) -> Result<bool, Error>
    where
        R: Real;
}

impl<'a, R: Real> Run<'a, R> {
    /// Makes `form` at `anchor` the frame in use.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn enter(&mut self, form: &'a Form<'a>, anchor: Point<R>, side: R, is_mark: bool) {
        let frame = &self.frame;
        let is_same = core::ptr::eq(form, frame.form)
            && anchor.value == frame.anchor.value
            && is_mark == frame.is_mark
            && (side == frame.side || form.power.is_none());
        if !is_same {
            let gap = anchor.beyond(Point::exact(self.problem.t));
            self.frame =
                Frame { form, anchor, side, gap, is_mark, has_zero: anchor.value.is_zero() };
            if !form.prologue.steps.is_empty() {
                self.frame.has_zero |= run_prologue(self.problem, &self.frame, self.known) != 0;
            }
        }
    }

    /// The frame's expression at an offset, at the working precision.
    #[inline(never)]
    pub(super) fn value_at(&self, offset: Ball<R>) -> Parts<Ball<R>> {
        self.slots_at(offset, self.frame.form.body.steps.len(), self.frame.form.parts)
    }

    #[inline(always)]
    fn slots_at(&self, offset: Ball<R>, steps: usize, slots: &[Slot]) -> Parts<Ball<R>> {
        with_copies(self.frame.form.body.temps.into(), &offset, &mut |temps| {
            plain_inputs(self.problem, &self.frame, self.known)
                .evaluate(offset, steps, slots, temps)
        })
    }

    /// Some slots after the first `steps` of the body, with a second attempt if the first is blurred.
    #[inline(never)]
    pub(super) fn probe(&mut self, offset: R, steps: usize, slots: &[Slot]) -> Parts<Ball<R>> {
        self.tally.spend(1, 8);
        let mut parts = self.slots_at(Ball::given(offset), steps, slots);
        apart!(|| {
            let (size, error) =
                (parts[0].value.abs() + parts[1].value.abs(), parts[0].error + parts[1].error);
            if !(error <= size.times(BLURRED) && size.is_finite()) {
                self.tally.spend(0, 128);
                with_wide_inputs(self.problem, &self.frame, &mut |inputs| {
                    with_scratch(self.frame.form.body.temps.into(), inputs.offset, &mut |temps| {
                        parts = inputs
                            .evaluate(R::Wide::given(offset), steps, slots, temps)
                            .map(Extended::narrowed);
                    });
                });
            }
        });
        parts
    }

    /// [`probe`](Self::probe) of the whole expression.
    pub(super) fn probe_value(&mut self, offset: R) -> Parts<Ball<R>> {
        self.probe(offset, self.frame.form.body.steps.len(), self.frame.form.parts)
    }
}
