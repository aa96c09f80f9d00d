//! What the macro returns.

use core::fmt;

use pvtsi_runtime::Error;

/// What each expansion of `equation!` implements. Its method is not a stable interface.
pub trait Solvable {
    /// `Solution`, or with the option `n` a [`FixedSolution`](crate::FixedSolution).
    type Solution;

    #[doc(hidden)]
    fn solution(&self) -> Result<Self::Solution, Error>;
}

/// An integral equation, as `equation!` compiled it. It holds only what it captured.
#[derive(Clone, Copy)]
#[must_use = "an equation does nothing until it is solved"]
pub struct Equation<P>(P);

/// Wraps an expansion.
#[inline(always)]
pub fn equation<P: Solvable>(program: P) -> Equation<P> {
    Equation(program)
}

impl<P: Solvable> Equation<P> {
    /// Solves it.
    ///
    /// # Errors
    ///
    /// [`Error::NotUnique`] if a condition is missing, [`Error::NoSolution`] if one is violated, and
    /// [`Error::Unsupported`] for a kind of equation that is not covered. Each says which.
    #[inline]
    pub fn solve(&self) -> Result<P::Solution, Error> {
        self.0.solution()
    }
}

impl<P> fmt::Debug for Equation<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Equation").finish_non_exhaustive()
    }
}
