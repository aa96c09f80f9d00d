//! How a part of the work ends.

use crate::program::Point;
use crate::program::error::Error;

/// Why a part of the work ended early.
#[derive(Clone, Copy)]
pub(super) enum Stop<R> {
    /// The integral is refused.
    Failed(Error),
    /// The integrand is singular at this point, which has to become a mark.
    Found(Point<R>),
    /// The limit on work was reached at this x.
    Exhausted(R),
}

/// The tally has a [`Stop`]. Passed up in its place, that would take room in every frame on the way.
pub(super) struct Stopped;

pub(super) type Outcome<T> = Result<T, Stopped>;
