//! An endpoint that may be singular: a mark or infinity, seen from one side or from both.

use crate::number::Real;
use crate::program::tape::Form;
use crate::program::{Point, Term};
use crate::rules::panels::integrand::{Cell, Position};

/// A mark or infinity, and how it is approached.
#[derive(Clone, Copy)]
pub struct End<'a, R> {
    /// The mark, or zero if the end is at infinity.
    pub point: Point<R>,
    pub is_infinite: bool,
    /// The sign of the offsets.
    pub side: R,
    /// The mark is a pole, and both of its sides are taken together.
    pub is_two_sided: bool,
    /// `hadamard` lists it.
    pub is_declared: bool,
    pub form: &'a Form<'a>,
    /// The local form, if the compiler found one.
    pub terms: Option<&'a [Term<'a>]>,
    /// The series that takes its place in a finite part, if it is not smooth. A thin pointer saves stack.
    pub series: &'a &'a [Term<'a>],
    /// Up to where the end is still to be integrated, on its first side.
    pub outer: Position<R>,
    /// Several rings have not been enough.
    pub is_stubborn: bool,
    /// The next attempt takes the integrand for a series in the square root of the distance.
    pub may_have_root: bool,
    /// The ∫|f| of the terms of the local form when they last cancelled.
    pub cancelled_mass: R,
    /// The best bound so far on what is left. That of a wider cell may beat a narrower one's own.
    pub envelope: Envelope<R>,
}

/// A bound on ∫|f| within any distance of an end, as `mass` times (that distance/`distance`) to the power `decay`.
#[derive(Clone, Copy)]
pub struct Envelope<R> {
    pub mass: R,
    pub distance: R,
    pub decay: R,
}

impl<R: Real> Envelope<R> {
    #[inline(always)]
    pub fn unknown() -> Self {
        Self { mass: R::infinity(), distance: R::one(), decay: R::zero() }
    }

    /// The bound within a distance that is no greater than its own.
    #[inline(never)]
    pub fn within(&self, distance: R) -> R {
        self.mass * ((distance / self.distance).pow(self.decay) + R::tiny())
    }
}

impl<'a, R: Real> End<'a, R> {
    #[inline(always)]
    pub fn sides(&self) -> impl Iterator<Item = R> + use<R> {
        let side = self.side;
        (0..1 + u8::from(self.is_two_sided)).map(move |index| if index == 0 { side } else { -side })
    }

    /// Whether it has a finite part, and a series that has not been tried.
    #[inline(always)]
    pub fn may_take_series(&self) -> bool {
        (self.is_declared || self.is_two_sided)
            && !self.series.is_empty()
            && !self.has_series_in_use()
    }

    /// Whether its series has become its local form.
    #[inline(always)]
    pub fn has_series_in_use(&self) -> bool {
        self.terms.is_some_and(|terms| core::ptr::eq(terms, *self.series))
    }

    /// The same, to be integrated up to `outer`.
    #[inline(always)]
    pub fn reaching(&mut self, outer: &Position<R>) -> &mut Self {
        self.outer = *outer;
        self
    }

    /// The cell out to a signed `reach`.
    #[inline(always)]
    pub fn cell(&self, reach: R) -> Cell<R> {
        if self.is_infinite { Cell::Far(reach) } else { Cell::Near(reach) }
    }

    /// The distance from the end at `reach`.
    #[inline(always)]
    pub fn distance(&self, reach: R) -> R {
        if self.is_infinite { R::one() / reach.abs() } else { reach.abs() }
    }

    /// `reach` moved towards the end by a factor above one.
    #[inline(always)]
    pub fn nearer(&self, reach: R, factor: R) -> R {
        if self.is_infinite { reach * factor } else { reach / factor }
    }
}
