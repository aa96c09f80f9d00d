//! Which functions a layout's tapes use, worked out while compiling.

use super::tape::{Form, Step};
use super::{Argument, Layout};
use crate::number::routines::Uses;

/// Runs a block for each item of a slice, as `for` cannot in a constant.
macro_rules! each {
    ($item:pat in $items:expr => $body:expr) => {{
        let mut rest: &[_] = $items;
        while let [$item, others @ ..] = rest {
            $body;
            rest = others;
        }
    }};
}

const fn add(uses: &mut Uses, form: &Form) {
    each!(steps in &[form.prologue.steps, form.body.steps] => each!((_, step) in steps => match *step {
        Step::Apply(_, function) => uses.functions |= 1 << function as u32,
        Step::Ratio(_, function) => uses.ratios |= 1 << function as u32,
        Step::Special(_, family, ..) => uses.families |= 1 << family as u32,
        Step::Pow(..) => uses.has_powers = true,
        Step::Atan2(..) => uses.has_angles = true,
        Step::Select(..) => uses.has_pieces = true,
        _ => {}
    }));
    if let Some(balanced) = form.balanced {
        add(uses, balanced);
    }
}

impl Layout<'_> {
    /// How many bells the first pass heeds. On a microcontroller they are not worth the flash.
    #[inline(always)]
    pub(crate) const fn heeded_bells(&self) -> usize {
        if crate::stack::IS_SMALL { 0 } else { self.bells as usize }
    }

    /// The functions in every form that a single integral interprets.
    pub(crate) const fn uses(&self) -> Uses {
        let uses = &mut { Uses::NONE };
        add(uses, self.main);
        each!(local in self.locals => each!(term in local.terms => add(uses, term.form)));
        each!(local in self.locals => each!(term in local.series => add(uses, term.form)));
        each!(wave in self.waves => {
            add(uses, wave.value);
            each!(forms in wave.envelope.as_slice() => each!(form in forms => add(uses, form)))
        });
        let Some(lookups) = self.lookups else { return *uses };
        each!(rest in lookups.rest.as_slice() => add(uses, rest));
        each!(lookup in lookups.items => {
            match &lookup.argument {
                Argument::Linear(form) | Argument::Unfollowed(form) => add(uses, form),
                Argument::Curved(forms) => each!(form in forms => add(uses, form)),
            }
            each!(cofactor in lookup.cofactor.as_slice() => {
                add(uses, cofactor.whole);
                each!(forms in cofactor.fraction.as_slice() => each!(form in forms => add(uses, form)))
            })
        });
        *uses
    }
}
