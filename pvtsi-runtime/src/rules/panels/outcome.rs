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

impl<R> From<Error> for Stop<R> {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Outcome<T, R> = Result<T, Stop<R>>;
