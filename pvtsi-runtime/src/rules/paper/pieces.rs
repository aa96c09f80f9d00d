//! Cutting an interval into pieces that the paper's rule can take: no break, and at most one pole.

use crate::number::Real;
use crate::program::Point;
use crate::program::error::Error;
use crate::rules::marks::{Mark, Marks};

/// A finite interval with a pole, or one without that may have an infinite end.
#[derive(Clone, Copy)]
pub struct Piece<R> {
    pub ends: [Point<R>; 2],
    pub pole: Option<Point<R>>,
}

/// Visits the pieces from left to right. `converges` judges a pole that is on the end of one.
#[inline(always)]
pub fn for_each_piece<R: Real>(
    marks: &Marks<R, impl Fn(usize) -> Point<R>>,
    t: R,
    converges: impl Fn(Point<R>, R) -> bool,
    mut visit: impl FnMut(Piece<R>) -> Result<(), Error>,
) -> Result<(), Error> {
    let check = |mark: &Mark<R>, other: &Mark<R>| {
        let inward = other.point.value - mark.point.value;
        let inward = if inward.is_finite() { inward } else { inward.max(-R::one()).min(R::one()) };
        let diverges = mark.is_pole && mark.is_break && !converges(mark.point, inward);
        if !diverges {
            Ok(())
        } else if marks.limits.iter().any(|limit| limit.value == mark.point.value) {
            Err(Error::Divergent { at: mark.point.value.to_f64(), is_table_end: false })
        } else {
            Err(Error::Unsupported {
                reason: "a fixed rule cannot take a pole on a break; use `integrate`",
            })
        }
    };
    let mut mark = marks.first();
    let (mut start, mut pole) = (mark.point, None::<Point<R>>);
    while let Some(next) = marks.after(&mark) {
        check(&mark, &next)?;
        check(&next, &mark)?;
        let end = match pole {
            _ if next.is_break => Some(next.point),
            Some(previous) => Some(Point::exact((previous.value + next.point.value).times(0.5))),
            None => None,
        };
        if let Some(end) = end {
            for piece in without_tails([start, end], pole, t).into_iter().flatten() {
                visit(piece)?;
            }
            start = end;
        }
        (mark, pole) = (next, (!next.is_break).then_some(next.point));
    }
    Ok(())
}

/// Splits off the infinite ends, leaving any pole in the middle of a finite piece.
#[inline(always)]
fn without_tails<R: Real>(
    ends: [Point<R>; 2],
    pole: Option<Point<R>>,
    t: R,
) -> [Option<Piece<R>>; 3] {
    let is_finite = ends.map(|end| end.value.is_finite());
    if is_finite == [true; 2] || (pole.is_none() && is_finite != [false; 2]) {
        return [Some(Piece { ends, pole }), None, None];
    }
    let centre = pole.map_or(R::zero(), |pole| pole.value);
    let nearer = (centre - ends[0].value).min(ends[1].value - centre);
    let reach = if nearer.is_finite() { nearer } else { t.abs().max(R::one()) };
    let start = if is_finite[0] { ends[0] } else { Point::exact(centre - reach) };
    let end = if is_finite[1] { ends[1] } else { Point::exact(centre + reach) };
    [
        (!is_finite[0]).then_some(Piece { ends: [ends[0], start], pole: None }),
        Some(Piece { ends: [start, end], pole }),
        (!is_finite[1]).then_some(Piece { ends: [end, ends[1]], pole: None }),
    ]
}
