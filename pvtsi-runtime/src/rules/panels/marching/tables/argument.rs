//! The argument that a table is read at.

use crate::number::{Ball, Real, Scalar};
use crate::program::tape::Form;
use crate::program::{Argument, Lookup, Parts};
use crate::rules::panels::Problem;
use crate::rules::panels::integrand::{Frame, plain_inputs, run_prologue, with_scratch};

impl<R: Real> Problem<'_, R> {
    /// The parts of a lookup's argument at x.
    #[inline(never)]
    pub(crate) fn argument(&self, form: &Form, x: R) -> Parts<Ball<R>> {
        let (frame, offset, count) =
            (Frame::at_origin(form), Ball::given(x), form.prologue.temps.into());
        let mut parts = [offset; 2];
        with_scratch(count + usize::from(form.body.temps), offset, &mut |room| {
            let (known, temps) = room.split_at_mut(count);
            run_prologue(self, &frame, known);
            let steps = form.body.steps.len();
            parts = plain_inputs(self, &frame, known).evaluate(offset, steps, form.parts, temps);
        });
        parts
    }

    /// A lookup's argument at x.
    pub(super) fn z(&self, lookup: &Lookup, x: R) -> R {
        match lookup.argument {
            Argument::Linear(form) => {
                let [slope, intercept] = self.argument(form, x);
                slope.value * x + intercept.value
            }
            Argument::Curved([form, _]) | Argument::Unfollowed(form) => {
                self.argument(form, x)[0].value
            }
        }
    }
}
