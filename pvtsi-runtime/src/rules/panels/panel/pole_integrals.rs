//! The integrals of a weight against each power of a pole, from which its moments recur.

use core::ops::{Add, Div, Mul, Sub};

use super::Complex;
use crate::number::{Function, Real};

/// Correctness: nearer than this to a root, the integrals come from a series. Their recurrence
/// divides by σ, and [`PoleIntegrals::growth`] counts that.
const SERIES_RADIUS: f64 = 0.25;

/// The numbers that σ can be. On the axis only real parts are wanted, and complex arithmetic is not linked.
pub trait Field<R>:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn new(value: Complex<R>) -> Self;
    fn by(self, factor: R) -> Self;
    fn modulus(self) -> R;
    /// ln(`end`/`start`), where those are 1 − σ and −σ.
    fn logarithm(start: Self, end: Self) -> Self;
    /// (−σ)^(a/2) (1 − σ)^(b/2) for these `halves`, of which the second may be zero.
    fn roots(gaps: [Self; 2], halves: [i32; 2]) -> Self;
    /// −2 atanh(√σ)/√σ.
    fn inverse_root_part(start: Self, end: Self) -> Self;
    /// Whether that is accurate even for a small σ.
    const IS_ELEMENTARY: bool;
}

impl<R: Real> Field<R> for R {
    const IS_ELEMENTARY: bool = true;

    #[inline(always)]
    fn new(value: Complex<R>) -> R {
        value.0
    }
    #[inline(always)]
    fn by(self, factor: R) -> R {
        self * factor
    }
    #[inline(always)]
    fn modulus(self) -> R {
        self.abs()
    }
    #[inline(always)]
    fn logarithm(start: R, end: R) -> R {
        (end / start).abs().ln()
    }
    #[inline(always)]
    fn roots([start, end]: [R; 2], [near, far]: [i32; 2]) -> R {
        // The root of a negative gap is −i times that of its size.
        let turns = [(start, near), (end, far)]
            .map(|(gap, halves)| if gap < R::zero() { halves } else { 0 });
        if (turns[0] + turns[1]) % 2 != 0 {
            return R::zero();
        }
        let size = super::half_power(start.abs(), near) * super::half_power(end.abs(), far);
        if turns[0] + turns[1] == 0 { size } else { -size }
    }
    fn inverse_root_part(start: R, end: R) -> R {
        let root = start.abs().sqrt();
        let angle = if start > R::zero() {
            root.apply(Function::Atan).times(2.0)
        } else {
            // |(1 + √σ)/(1 − √σ)| less one, on either side of σ = 1.
            (root.min(R::one()).times(2.0) * (R::one() + root) / end.abs()).apply(Function::Log1p)
        };
        -angle / root
    }
}

impl<R: Real> Field<R> for Complex<R> {
    const IS_ELEMENTARY: bool = false;

    #[inline(always)]
    fn new(value: Self) -> Self {
        value
    }
    #[inline(always)]
    fn by(self, factor: R) -> Self {
        self.scaled(factor)
    }
    #[inline(always)]
    fn modulus(self) -> R {
        self.size()
    }
    fn logarithm(start: Self, end: Self) -> Self {
        Self((end.size() / start.size()).ln(), start.dip() - end.dip())
    }
    fn roots(gaps: [Self; 2], halves: [i32; 2]) -> Self {
        gaps.into_iter().zip(halves).fold(Self::real(R::one()), |value, (gap, halves)| match halves
        {
            0 => value,
            ..0 => value / gap.sqrt(),
            _ => value * gap.sqrt(),
        })
    }
    fn inverse_root_part(start: Self, end: Self) -> Self {
        // √σ = i√(−σ), and (1 + √σ)/(1 − √σ) = (1 + √σ)²/(1 − σ).
        let root = Self(R::zero(), R::one()) * start.sqrt();
        let sum = root + Self::real(R::one());
        Self((end.size() / sum.size().powi(2)).ln(), -end.dip() - sum.dip().times(2.0)) / root
    }
}

/// The integrals of a weight against (v − σ)⁻ᵏ for k = 1, 2, …, where σ is on or above the axis.
///
/// The weight is v^(a/2) (1 − v)^(b/2), where a and b are −1, 0 or 1, and b is zero if a is.
pub struct PoleIntegrals<R, F> {
    /// −σ and 1 − σ, each to full precision.
    gaps: [F; 2],
    halves: [i32; 2],
    /// How many have been taken.
    order: usize,
    /// The part that branches at the ends, for this order and the one before.
    singular: [F; 2],
    /// The rest of the last one.
    regular: F,
    precision: core::marker::PhantomData<R>,
}

impl<R: Real, F: Field<R>> PoleIntegrals<R, F> {
    #[inline(always)]
    pub fn new(gaps: [Complex<R>; 2], halves: [i32; 2]) -> Self {
        let (zero, gaps) = (Self::number(R::zero()), [F::new(gaps[0]), F::new(gaps[1])]);
        Self {
            gaps,
            halves,
            order: 0,
            singular: [zero; 2],
            regular: zero,
            precision: core::marker::PhantomData,
        }
    }

    #[inline(always)]
    fn number(value: R) -> F {
        F::new(Complex::real(value))
    }

    /// How much the recurrence up to `order` magnifies rounding.
    #[inline(always)]
    pub fn growth(&self, order: usize) -> R {
        let size = self.gaps[0].modulus();
        let recurs = self.halves[0] != 0 && self.halves[1] == 0 && size >= R::of(SERIES_RADIUS);
        if recurs { size.min(R::one()).raised(1 - order as i32) } else { R::one() }
    }

    #[inline(always)]
    pub fn next(&mut self) -> F {
        crate::stack::apart!(|| {
            self.order += 1;
            match self.halves {
                [0, _] => self.next_plain(),
                [_, 0] => self.next_with_root(),
                _ => self.next_with_two_roots(),
            }
        })
    }

    #[inline(always)]
    fn next_plain(&mut self) -> F {
        let [start, end] = self.gaps;
        if self.order == 1 {
            self.singular = [Self::number(R::one()); 2];
            return F::logarithm(start, end);
        }
        self.singular = [self.singular[0] / start, self.singular[1] / end];
        (self.singular[0] - self.singular[1]).by(R::one() / R::count(self.order - 1))
    }

    #[inline(never)]
    fn next_with_root(&mut self) -> F {
        let ([start, end], k, half) = (self.gaps, self.order, self.halves[0]);
        let (one, sigma, power) =
            (Self::number(R::one()), start.by(-R::one()), R::of(0.5 * f64::from(half)));
        // By parts, (1 − σ)⁻ᵏ = (α + 1 − k) Jₖ − kσ Jₖ₊₁.
        let (rise, fall) = (power + R::of(2.0) - R::count(k), sigma.by(R::count(k - 1)));
        self.singular = if k == 1 {
            [F::roots(self.gaps, self.halves).by(R::half_turn() * power.times(-2.0)), one]
        } else {
            [self.singular[0].by(rise) / fall, self.singular[1] / end]
        };
        self.regular = if sigma.modulus() < R::of(SERIES_RADIUS) && !(k == 1 && F::IS_ELEMENTARY) {
            let (mut sum, mut term, mut n) = (Self::number(R::zero()), one, 0);
            while term.modulus() > R::roundoff() {
                sum = sum + term.by(R::one() / (power + R::one() - R::count(k + n)));
                n += 1;
                term = term * sigma.by(R::count(k + n - 1) / R::count(n));
            }
            sum
        } else if k == 1 {
            let inverse = F::inverse_root_part(start, end);
            if half < 0 { inverse } else { sigma * inverse + one + one }
        } else {
            (self.regular.by(rise) - self.singular[1]) / fall
        };
        self.regular + self.singular[0]
    }

    /// A polynomial, plus the Taylor coefficient in σ of ±π (−σ)^α (1 − σ)^β, from its differential equation.
    #[inline(never)]
    fn next_with_two_roots(&mut self) -> F {
        let ([start, end], pi) = (self.gaps, R::half_turn());
        let [alpha, beta] = self.halves.map(|halves| R::of(0.5 * f64::from(halves)));
        let polynomial = match (self.halves, self.order) {
            ([1, 1], 1) => (start + end).by(pi.times(0.5)),
            ([1, 1], 2) | ([-1, 1], 1) => Self::number(-pi),
            ([1, -1], 1) => Self::number(pi),
            _ => Self::number(R::zero()),
        };
        let next = if self.order == 1 {
            F::roots(self.gaps, self.halves).by(pi * alpha.times(-2.0))
        } else {
            let n = R::count(self.order - 2);
            let slope = end.by(alpha - n) + start.by(beta - n);
            let sum = slope * self.singular[0] + self.singular[1].by(n - R::one() - alpha - beta);
            sum / start / end.by(-(n + R::one()))
        };
        self.singular = [next, self.singular[0]];
        polynomial + next
    }
}
