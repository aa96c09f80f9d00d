//! Complex values as pairs of real ones, and their Taylor series.

use crate::number::Scalar;

/// The highest order of a pole.
pub const MAX_POLE_ORDER: usize = 12;

/// A real and an imaginary part. A real kernel leaves the second unread.
pub type Parts<N> = [N; 2];

/// Taylor coefficients up to the order of the pole.
pub type Series<S> = [Parts<S>; MAX_POLE_ORDER + 1];

/// The parts of a real value.
#[inline(always)]
pub fn real<N: Copy>(value: N) -> Parts<N> {
    [value; 2]
}

/// Pads the coefficients that a kernel has.
#[inline(always)]
pub fn series<S: Scalar, const K: usize>(coefficients: [Parts<S>; K]) -> Series<S> {
    let mut series = [[S::exact(0.0); 2]; MAX_POLE_ORDER + 1];
    series[..K].copy_from_slice(&coefficients);
    series
}
