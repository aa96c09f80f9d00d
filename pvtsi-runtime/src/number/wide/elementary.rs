//! The elementary functions of an exact, ordinary [`Long`], over its whole range.
//!
//! Near zero each is its leading term plus a small correction, added last. The error is then that of
//! the correction, so x − sin x and 1 − cos x keep their digits however small x is.

use super::arithmetic::Long;
use super::kernels::{self, ACCURACY, LOG_TWO, RIGHT_ANGLE};
use super::pair::{Pair, ROUNDOFF};
use super::size::{LIMIT, Size};
use crate::number::{Function, Number, Scalar};

/// Below 2 to this power, five orders of a Taylor series reach full precision.
const SMALL: i64 = -24;

/// The Taylor coefficients after the first, for a function that starts as x.
type Tail<const N: usize> = [Pair; N];

const fn tail<const N: usize>(ratios: [(i32, i32); N]) -> Tail<N> {
    let (mut tail, mut i) = ([Pair::ONE; N], 0);
    while i < N {
        tail[i] = Pair::ratio(ratios[i].0 as f64, ratios[i].1 as f64);
        i += 1;
    }
    tail
}

impl Long {
    #[inline(never)]
    fn is_small(self) -> bool {
        self.high() == 0.0 || self.binade() < SMALL
    }

    /// x(1 + Σ cₖ yᵏ), whose later coefficients are at most one.
    #[inline(never)]
    fn taylor(self, y: Self, coefficients: &[Pair]) -> Self {
        let at = if y.binade() < -200 { Pair::of(0.0) } else { y.as_pair() };
        let sum = coefficients.iter().rfold(Pair::of(0.0), |sum, c| c.plus_roughly(sum * at));
        let omitted = Number::powi(at.high.abs(), coefficients.len() as u32);
        self + self * y * Self::near(sum, ACCURACY).widened(Size::of(omitted))
    }

    fn odd_taylor(self, coefficients: Tail<2>) -> Self {
        self.taylor(self * self, &coefficients)
    }

    /// eˣ as 2ᵏ(1 + excess), or `None` beyond the range.
    fn exponential(self) -> Option<(i64, Self)> {
        if self.is_small() {
            let coefficients = const { tail([(1, 2), (1, 6), (1, 24), (1, 120), (1, 720)]) };
            return Some((0, self.taylor(self, &coefficients)));
        }
        let x = self.as_pair();
        (x.high.abs() < LIMIT as f64 * LOG_TWO[0]).then(|| {
            let (doublings, rest, error) = kernels::reduce(x, LOG_TWO);
            let excess = kernels::expm1(rest);
            (doublings, Self::new(excess, 0, Size::of(excess.high.abs() * ACCURACY + 1.5 * error)))
        })
    }

    /// eˣ, error included, for the usual argument: moderate, well known, and not close to zero.
    #[inline]
    pub(super) fn usual_exp(self) -> Option<Self> {
        let error = self.plain_error();
        (self.exponent == 0 && (1e-3..1e9).contains(&self.high().abs()) && error < 1e-9).then(
            || {
                let (doublings, factor) = kernels::exp(self.mantissa);
                Self::near(factor, ACCURACY + error * (1.0 + error)).doubled(doublings)
            },
        )
    }

    pub(super) fn exact_exp(self) -> Self {
        match self.exponential() {
            Some((doublings, excess)) => (Self::ONE + excess).doubled(doublings),
            None => Self::saturated(1.0, self.high() > 0.0),
        }
    }

    pub(super) fn exact_expm1(self) -> Self {
        match self.exponential() {
            Some((0, excess)) => excess,
            Some((doublings, excess)) => (Self::ONE + excess).doubled(doublings) - Self::ONE,
            None => Self::saturated(1.0, self.high() > 0.0) - Self::ONE,
        }
    }

    pub(super) fn exact_ln(self) -> Self {
        if self.high() < 0.0 {
            return Self::plain(f64::NAN);
        }
        let doublings =
            self.exponent + super::size::binade(self.high() * core::f64::consts::SQRT_2);
        let logarithm = (self.doubled(-doublings) - Self::ONE).apply(Function::Log1p);
        if doublings == 0 {
            return logarithm;
        }
        let count = Pair::sum((doublings & !0xffff) as f64, (doublings & 0xffff) as f64);
        let log_two = Pair { high: LOG_TWO[0], low: LOG_TWO[1] };
        Self::near(count * log_two, 8.0 * ROUNDOFF * ROUNDOFF) + logarithm
    }

    pub(super) fn exact_log1p(self) -> Self {
        let x = self.as_pair();
        if self.is_small() {
            self.taylor(self, &const { tail([(-1, 2), (1, 3), (-1, 4), (1, 5), (-1, 6)]) })
        } else if (-0.3..0.42).contains(&x.high) {
            Self::near(kernels::log1p(x), 1.5 * ACCURACY)
        } else {
            (Self::ONE + self).ln()
        }
    }

    /// The sine, `lead` right angles ahead.
    pub(super) fn exact_sine(self, lead: i64) -> Self {
        if self.binade() > 120 {
            return Self::plain(0.0).with_error(Size::ONE);
        }
        if self.is_small() && lead == 0 {
            return self.odd_taylor(const { tail([(-1, 6), (1, 120)]) });
        }
        if self.is_small() {
            let square = self * self;
            let versine = square.doubled(-1).taylor(square, &const { tail([(-1, 12), (1, 360)]) });
            return Self::ONE - versine;
        }
        let (quarters, rest, error) = kernels::reduce(self.as_pair(), RIGHT_ANGLE);
        let ([sine, versine], quarters) =
            (kernels::sine_and_versine(rest), quarters.wrapping_add(lead));
        let size = match quarters & 1 {
            0 => Self::near(sine, ACCURACY).widened(Size::of(error)),
            _ => Self::ONE - Self::near(versine, 2.0 * ACCURACY).widened(Size::of(error)),
        };
        if quarters & 2 == 0 { size } else { -size }
    }

    pub(super) fn exact_cosh(self) -> Self {
        if self.binade() < 0 {
            return Self::ONE + self.doubled(-1).exact_sinh().powi(2).doubled(1);
        }
        let growth = self.abs().exp();
        (growth + Self::ONE / growth).doubled(-1)
    }

    pub(super) fn exact_sinh(self) -> Self {
        if self.is_small() {
            return self.odd_taylor(const { tail([(1, 6), (1, 120)]) });
        }
        let excess = self.abs().exact_expm1();
        let second = if excess.is_ordinary() { excess / (excess + Self::ONE) } else { Self::ONE };
        (excess + second).doubled(-1).with_sign_of(self)
    }

    pub(super) fn exact_tanh(self) -> Self {
        if self.is_small() {
            return self.odd_taylor(const { tail([(-1, 3), (2, 15)]) });
        }
        let (twice, two) = (self.abs().doubled(1), Self::plain(2.0));
        let size = if self.binade() < -1 {
            let excess = twice.exact_expm1();
            excess / (excess + two)
        } else {
            Self::ONE - two / (twice.exp() + Self::ONE)
        };
        size.with_sign_of(self)
    }

    pub(super) fn exact_atan(self) -> Self {
        if self.is_small() {
            self.odd_taylor(const { tail([(-1, 3), (1, 5)]) })
        } else if self.abs() <= Self::ONE {
            Self::near(kernels::atan(self.as_pair()), 1.5 * ACCURACY)
        } else {
            Self::pi().doubled(-1).with_sign_of(self) - (Self::ONE / self).apply(Function::Atan)
        }
    }

    pub(super) fn exact_asinh(self) -> Self {
        let (size, square) = (self.abs(), self * self);
        if self.is_small() {
            return self.odd_taylor(const { tail([(-1, 6), (3, 40)]) });
        }
        let logarithm = match self.binade() {
            60.. => {
                (size.exact_ln() + Self::plain(2.0).exact_ln()).widened(Size::ONE / square.size())
            }
            _ => (size + square / (Self::ONE + (Self::ONE + square).sqrt())).apply(Function::Log1p),
        };
        logarithm.with_sign_of(self)
    }

    pub(super) fn exact_cbrt(self) -> Self {
        let thirds = self.binade().div_euclid(3);
        let reduced = self.doubled(-3 * thirds);
        let guess = Self::of(reduced.as_pair().high.apply(Function::Cbrt));
        let step = (reduced - guess.powi(3)) / (Self::plain(3.0) * guess * guess);
        (guess + step.widened(step.size() * step.size())).doubled(thirds)
    }

    pub(super) fn with_sign_of(self, other: Self) -> Self {
        if other.high().is_sign_negative() { -self } else { self }
    }

    /// The nearest whole number.
    pub(super) fn rounded_whole(self) -> Self {
        if self.binade() > 120 {
            return self.centre();
        }
        let Pair { high, low } = self.as_pair();
        let head = kernels::round(high);
        Self::new(Pair::sum(head, kernels::round((high - head) + low)), 0, Size::ZERO)
    }
}
