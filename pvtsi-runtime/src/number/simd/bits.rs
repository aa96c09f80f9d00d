//! What the elementary functions ask of a vector.

use crate::number::Vector;

/// What the elementary functions need beyond arithmetic.
pub trait Bits: Vector {
    /// `self * factor + addend` with one rounding, which an argument reduction depends on.
    fn fused(self, factor: Self, addend: Self) -> Self;
    /// The power of two whose exponent field is the lowest bits of `self`.
    fn into_exponent(self) -> Self;
    /// e and 2⁻ᵉ, where 2ᵉ is a positive normal number with its fraction cleared.
    fn binade(self) -> [Self; 2];
    /// `sine`, `cosine`, −`sine` or −`cosine`, by the lowest two bits of `self`.
    fn by_quadrant(self, sine: Self, cosine: Self) -> Self;
    /// The magnitude of `self` with the sign of `other`.
    fn with_sign_of(self, other: Self) -> Self;
    /// Whether every lane is strictly between the bounds.
    fn all_between(self, low: Self, high: Self) -> bool;
    /// Whether every lane is below `bound`, and so none is NaN.
    fn all_below(self, bound: Self) -> bool;
}

/// Applies a scalar function to each lane. Out of line, as it is the slow path.
#[cold]
#[inline(never)]
pub fn by_lane<V: Vector>(x: V, y: V, f: impl Fn(V::Real, V::Real) -> V::Real) -> V {
    x.generate(|i| f(x.lane(i), y.lane(i)))
}
