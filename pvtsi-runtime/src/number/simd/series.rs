//! The polynomials behind the vector functions, derived from Taylor series while compiling.

use crate::number::{Real, Vector};

/// Enough Taylor coefficients for the slowest series, which is that of atan.
const TERMS: usize = 56;

/// A polynomial for each precision: its coefficients, and how many of them count.
pub struct Series([([f64; TERMS], usize); 2]);

/// What divides the k-th power in a Taylor series.
#[derive(Clone, Copy)]
pub enum Divisor {
    /// (k + offset)!
    Factorial(usize),
    /// k + offset
    Linear(usize),
}

impl Series {
    /// Σ xᵏ/divisor, good for |x| ≤ `radius` with `counts` terms in `f32` and in `f64`.
    pub const fn new(divisor: Divisor, radius: f64, counts: [usize; 2]) -> Self {
        Self::economized(divisor, 1, 1.0, radius, counts)
    }

    /// The even terms of the same, each `sign` times the last, as a polynomial in x².
    pub const fn even(divisor: Divisor, sign: f64, radius: f64, counts: [usize; 2]) -> Self {
        Self::economized(divisor, 2, sign, radius, counts)
    }

    /// Chebyshev economization: each top term is traded for the lower terms of a Chebyshev
    /// polynomial, which comes close to the best approximation of the degree that is left.
    const fn economized(
        divisor: Divisor,
        stride: usize,
        sign: f64,
        radius: f64,
        counts: [usize; 2],
    ) -> Self {
        let (mut polynomials, mut precision) = ([([0.0; TERMS], 0); 2], 0);
        while precision < 2 {
            let (mut terms, mut k, mut numerator) = ([0.0; TERMS], 0, 1.0);
            while k * stride < TERMS {
                terms[k] = numerator / divisor.at(k * stride);
                (k, numerator) = (k + 1, numerator * sign);
            }
            while k > counts[precision] {
                k -= 1;
                let (degree, mut share, mut i) = (k * stride, terms[k], 1);
                while 2 * i <= degree {
                    let lower = degree - 2 * i;
                    let ratio = ((lower + 2) * (lower + 1)) as f64 / (i * (degree - i)) as f64;
                    share *= -0.25 * radius * radius * ratio;
                    terms[lower / stride] -= share;
                    i += 1;
                }
            }
            polynomials[precision] = (terms, k);
            precision += 1;
        }
        Self(polynomials)
    }

    /// The value by Estrin's scheme, whose chains are short. It takes up to twelve terms.
    #[inline(always)]
    pub fn at<V: Vector>(&self, x: V) -> V {
        let (terms, count) = &self.0[usize::from(V::Real::BITS > f32::MANTISSA_DIGITS)];
        let square = x * x;
        let fourth = square * square;
        let low = four(x, square, &terms[..4], *count);
        if *count <= 4 {
            return low;
        }
        let mut high = four(x, square, &terms[4..8], count - 4);
        if *count > 8 {
            high = four(x, square, &terms[8..12], count - 8).mul_add(fourth, high);
        }
        high.mul_add(fourth, low)
    }
}

/// The sum of the first `count` of four terms.
#[inline(always)]
fn four<V: Vector>(x: V, square: V, terms: &[f64], count: usize) -> V {
    let [first, third] = [x.splat(terms[0]), x.splat(terms[2])];
    let low = if count > 1 { x.mul_add(x.splat(terms[1]), first) } else { first };
    let high = if count > 3 { x.mul_add(x.splat(terms[3]), third) } else { third };
    if count > 2 { high.mul_add(square, low) } else { low }
}

impl Divisor {
    const fn at(self, k: usize) -> f64 {
        match self {
            Self::Linear(offset) => (k + offset) as f64,
            Self::Factorial(offset) => {
                let (mut product, mut factor) = (1.0, k + offset);
                while factor > 1 {
                    (product, factor) = (product * factor as f64, factor - 1);
                }
                product
            }
        }
    }
}
