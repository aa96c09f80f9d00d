//! The parts of the rule that a program links.
//!
//! The rule calls whatever not every integral needs through this table, which is a constant of each
//! kernel. So firmware carries only the functions that its integrands use, and one copy of the rest.

use super::integrand::{Cell, Frame, balanced_range, sharpen};
use super::marching::{self, Extras};
use super::panel::{Power, Steps, Summer};
use super::{Problem, splitting};
use crate::number::routines::{Routines, Uses};
use crate::number::{Ball, Real};
use crate::program::error::Error;
use crate::program::{Integral, Layout, Program, Spec};
use crate::range::Range;

/// What an integral may call for.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    pub functions: Uses,
    /// Whether there are panels of one part, and of two.
    pub parts: [bool; 2],
    pub is_compact: bool,
    pub guide: bool,
    pub tails: bool,
    pub locals: bool,
    pub waves: bool,
    pub tables: bool,
    pub merging: bool,
    pub opaque: bool,
    pub periodic: bool,
}

impl Needs {
    const ANY_EXPRESSION: Self = Self {
        functions: Uses::ALL,
        parts: [true; 2],
        is_compact: false,
        guide: true,
        tails: true,
        locals: true,
        waves: true,
        tables: false,
        merging: true,
        opaque: true,
        periodic: true,
    };

    const fn of(spec: &Spec, layout: &Layout, is_off_axis: bool) -> Self {
        let may_bend = layout.is_algebraic && !layout.is_bounded;
        let has_two_parts = is_off_axis || spec.parts == 2;
        Self {
            functions: if spec.compact { Uses::NONE } else { layout.uses() },
            parts: [!has_two_parts, has_two_parts],
            is_compact: spec.compact,
            guide: layout.has_features
                || layout.heeded_bells() > 0
                || (!spec.compact && (layout.singularities > 0 || may_bend)),
            tails: !layout.is_bounded,
            locals: !layout.locals.is_empty(),
            waves: !layout.waves.is_empty(),
            tables: layout.lookups.is_some(),
            merging: layout.main.balanced.is_some() && !spec.compact,
            opaque: spec.opaque,
            periodic: spec.periodic,
        }
    }
}

type Solver<R> = fn(&Problem<R>, u8) -> Result<Integral<R>, Error>;
type Merger<R> = fn(&Problem<R>, &Frame<R>, Cell<R>) -> Range<R>;

pub(super) type Sharpener<R> = fn(&Problem<R>, &Frame<R>, &mut [Ball<R>]) -> bool;

/// Pointers to those parts.
pub struct Linked<R: Real> {
    /// For panels of one part, and of two.
    pub(super) steps: [Steps<R>; 2],
    /// For the first pass: its use of known singularities, its tails, its panels at a local form with their sum, and
    /// the range of a merged form.
    pub(super) guide: Option<splitting::Guide<R>>,
    pub(super) tails: Option<splitting::Tails<R>>,
    pub(super) locals: Option<(splitting::Locals<R>, Summer<R>)>,
    pub(super) merged_range: Option<Merger<R>>,
    /// A prologue at twice the precision.
    pub(super) sharpen: Option<Sharpener<R>>,
    /// What follows the first pass, given how many panels around the pole have failed.
    pub(super) full_rule: Solver<R>,
    pub(super) extras: Extras<R>,
    pub(super) balls: Routines<Ball<R>>,
    pub(super) ranges: Routines<Range<R>>,
    pub(super) wide: Routines<R::Wide>,
    pub(super) wide_ranges: Routines<Range<R::Wide>>,
}

impl<R: Real> Linked<R> {
    const fn of(needs: Needs) -> Self {
        Self {
            steps: [
                if needs.parts[0] { Steps::of::<1>() } else { Steps::of::<2>() },
                if needs.parts[1] { Steps::of::<2>() } else { Steps::of::<1>() },
            ],
            guide: if needs.guide { Some(splitting::Guide::ALL) } else { None },
            tails: if needs.tails { Some(splitting::cover_unbounded) } else { None },
            locals: if needs.locals { Some((splitting::Locals::ALL, Power::sum)) } else { None },
            merged_range: if needs.merging { Some(balanced_range) } else { None },
            sharpen: if needs.is_compact { None } else { Some(sharpen) },
            full_rule: if needs.is_compact { splitting::refuse } else { marching::solve },
            extras: Extras::of(needs),
            balls: Routines::of(needs.functions),
            ranges: Routines::of(needs.functions),
            wide: Routines::of(needs.functions),
            wide_ranges: Routines::of(needs.functions),
        }
    }

    /// All that an expression without tables can need.
    #[inline(never)]
    pub fn for_any_expression() -> &'static Self {
        const { &Self::of(Needs::ANY_EXPRESSION) }
    }

    /// The same with tables. Their rule is compiled only where this is called.
    #[inline(never)]
    pub fn for_tables() -> &'static Self {
        const { &Self { full_rule: marching::tables::solve, ..Self::of(Needs::ANY_EXPRESSION) } }
    }

    /// What a layout that is made at run time needs.
    #[cfg(feature = "formula")]
    #[inline(always)]
    pub fn for_layout(layout: &Layout) -> &'static Self {
        if layout.lookups.is_some() { Self::for_tables() } else { Self::for_any_expression() }
    }

    /// What a kernel needs. Where flash is plentiful, one table that is compiled once serves them all.
    #[inline(always)]
    pub(super) fn for_program<P: Program, const OFF_AXIS: bool>() -> &'static Self {
        if const { !cfg!(feature = "std") } {
            const {
                let needs = Needs::of(&P::SPEC, P::LAYOUT, OFF_AXIS);
                let linked = Self::of(needs);
                &if needs.tables && !needs.is_compact {
                    Self { full_rule: marching::tables::solve, ..linked }
                } else {
                    linked
                }
            }
        } else if const { P::LAYOUT.lookups.is_some() } {
            Self::for_tables()
        } else {
            Self::for_any_expression()
        }
    }
}
