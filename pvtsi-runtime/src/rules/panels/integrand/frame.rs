//! A form with its anchor, and places on the axis as seen from there.

use crate::number::{Ball, Real, Scalar};
use crate::program::Point;
use crate::program::tape::Form;

/// A form with its anchor.
#[derive(Clone, Copy)]
pub struct Frame<'a, R> {
    pub form: &'a Form<'a>,
    pub anchor: Point<R>,
    /// The sign of the offsets, which only local forms read.
    pub side: R,
    /// The anchor less the real part of the pole.
    pub gap: Ball<R>,
    /// Whether what is zero at the anchor up to its rounding is taken to vanish there.
    pub is_mark: bool,
    /// Whether something does vanish there.
    pub has_zero: bool,
}

impl<'a, R: Real> Frame<'a, R> {
    #[inline(always)]
    pub fn unset(form: &'a Form<'a>) -> Self {
        let nan = R::nan();
        Self {
            form,
            anchor: Point::exact(nan),
            side: nan,
            gap: Ball::given(nan),
            is_mark: false,
            has_zero: false,
        }
    }

    /// A form whose offset is x itself.
    #[inline(always)]
    pub fn at_origin(form: &'a Form<'a>) -> Self {
        Self { anchor: Point::exact(R::zero()), ..Self::unset(form) }
    }

    #[inline(always)]
    pub fn x(&self, offset: R) -> R {
        self.anchor.value + offset
    }
}

/// A place on the axis, as an offset from a point. That can be far finer than one float.
#[derive(Clone, Copy)]
pub struct Position<R> {
    pub point: Point<R>,
    pub offset: R,
}

impl<R: Real> Position<R> {
    /// The offset from another point, rounded only once.
    #[inline(never)]
    pub fn from(&self, anchor: Point<R>) -> R {
        let (a, b) = (self.point.value, -anchor.value);
        let (sum, taken) = (a + b, (a + b) - a);
        let lost = (a - (sum - taken)) + (b - taken);
        (sum + self.offset) + (lost + (self.point.rest - anchor.rest))
    }
}
