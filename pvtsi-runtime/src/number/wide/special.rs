//! The error functions, Γ, and the families, over the whole range of a [`Long`].
//!
//! All keep about 28 digits, except J and Y between their series and their asymptotic expansion,
//! which start from `f64`.

use super::arithmetic::Long;
use super::pair::{Pair, ROUNDOFF};
use super::size::{LIMIT, Size};
use crate::number::special::{self, Ordered, Sum, bessel, elliptic};
use crate::number::{Ball, Family, Function, Number, Real, Scalar};

/// The most that cutting a series short loses, relative to its sum.
const TRUNCATION: f64 = 4.0 * ROUNDOFF * ROUNDOFF;
/// Where Stirling's series reaches full precision with the terms at hand.
const STIRLING: i32 = 24;

/// The Bernoulli numbers B₂ to B₃₀.
const BERNOULLI: [Pair; 15] = [
    Pair::ratio(1.0, 6.0),
    Pair::ratio(-1.0, 30.0),
    Pair::ratio(1.0, 42.0),
    Pair::ratio(-1.0, 30.0),
    Pair::ratio(5.0, 66.0),
    Pair::ratio(-691.0, 2730.0),
    Pair::ratio(7.0, 6.0),
    Pair::ratio(-3617.0, 510.0),
    Pair::ratio(43_867.0, 798.0),
    Pair::ratio(-174_611.0, 330.0),
    Pair::ratio(854_513.0, 138.0),
    Pair::ratio(-236_364_091.0, 2730.0),
    Pair::ratio(8_553_103.0, 6.0),
    Pair::ratio(-23_749_461_029.0, 870.0),
    Pair::ratio(8_615_841_276_005.0, 14_322.0),
];

impl Ordered for Long {
    const PRECISION: u32 = 106;
    fn negligible() -> Self {
        Self::plain(0.25 * ROUNDOFF * ROUNDOFF)
    }
    fn euler() -> Self {
        let low = -4.942_915_152_430_645e-18;
        Self::near(Pair { high: f64::euler(), low }, ROUNDOFF * ROUNDOFF)
    }
    fn whole(value: i32) -> Self {
        Self::plain(value.into())
    }
    fn rough(self) -> f64 {
        self.as_pair().high
    }
}

impl Long {
    pub(super) fn exact_erf(self) -> Self {
        if self.binade() >= 0 {
            return (Self::ONE - self.abs().exact_erfc()).with_sign_of(self);
        }
        let (mut term, mut tail, mut k) = (self, Self::plain(0.0), 0);
        while term.abs() > self.abs() * Self::negligible() {
            k += 1;
            term = -term * self * self / Self::whole(k);
            tail = tail + term / Self::whole(2 * k + 1);
        }
        (self + tail).blurred(TRUNCATION).doubled(1) / Self::pi().sqrt()
    }

    pub(super) fn exact_erfc(self) -> Self {
        if self < Self::plain(0.5) {
            return Self::ONE - self.exact_erf();
        }
        self.exact_erfcx() * (-self * self).exp()
    }

    pub(super) fn exact_erfcx(self) -> Self {
        let square = self * self;
        if self < Self::plain(0.5) {
            return self.exact_erfc() * square.exp();
        }
        if let Some(value) = special::far_erfcx(self) {
            return value.blurred(TRUNCATION);
        }
        // The trapezoidal rule on x/π ∫ exp(−s²)/(s² + x²) ds is off by exp(−π²/step²), and by the
        // residue of the pole at ix.
        let step = Self::plain(23.0 / 64.0);
        let mut ratio = (-step * step).exp();
        let (decay, mut weight, mut sum) = (ratio * ratio, Self::ONE, Self::plain(0.5) / square);
        for k in 1..=25 {
            (weight, ratio) = (weight * ratio, ratio * decay);
            sum = sum + weight / ((Self::whole(k) * step).powi(2) + square);
        }
        let residue = square.exp() / (Self::pi().doubled(1) * self / step).expm1();
        (self * step * sum / Self::pi() - residue).doubled(1).blurred(TRUNCATION)
    }

    /// Σ B₂ₖ tₖ, where t₁ is `first` and tₖ₊₁/tₖ is (2k + n)(2k + n + 1)/((2k + 1)(2k + 2) z²).
    fn stirling(self, first: Self, n: i32) -> Self {
        let (mut factor, mut sum, mut last) = (first, Self::plain(0.0), first);
        let inverse_square = (Self::ONE / self).powi(2);
        for (k, bernoulli) in (1..).zip(BERNOULLI) {
            last = factor * Self::near(bernoulli, TRUNCATION);
            sum = sum + last;
            let growth = Pair::ratio(
                ((2 * k + n) * (2 * k + n + 1)).into(),
                ((2 * k + 1) * (2 * k + 2)).into(),
            );
            factor = factor * Self::near(growth, TRUNCATION) * inverse_square;
        }
        sum.widened(last.size())
    }

    pub(super) fn exact_gamma(self) -> Self {
        if self < Self::plain(-0.5) {
            let whole = self.rounded_whole();
            if whole == self {
                return Self::plain(f64::NAN);
            }
            let half = whole.doubled(-1);
            let sine = (Self::pi() * (self - whole)).sin();
            let sine = if half.rounded_whole() == half { sine } else { -sine };
            return -Self::pi() / (sine * self) / (-self).exact_gamma();
        }
        let (mut z, mut product) = (self, Self::ONE);
        while z < Self::whole(STIRLING) {
            (product, z) = (product * z, z + Self::ONE);
        }
        let series = z.stirling(Self::plain(0.5) / z, -1);
        let logarithm = (z - Self::plain(0.5)) * (z.ln() - Self::ONE) + (series - Self::plain(0.5));
        logarithm.exp() * Self::pi().doubled(1).sqrt() / product
    }

    #[inline(never)]
    fn polygamma(self, n: u32) -> Self {
        if !(self >= Self::plain(-1e4) && self.high().is_finite()) {
            return Self::plain(self.rough().special(Family::Digamma, 0.0, n)).widened(self.error);
        }
        let (mut z, mut sum, order) = (self, Self::plain(0.0), n as i32);
        while z < Self::whole(STIRLING + 3 * order) {
            (sum, z) = (sum + Self::ONE / z.powi(n + 1), z + Self::ONE);
        }
        let last = Self::ONE / z.powi(n + 1);
        let lead = if n == 0 { -z.ln() } else { Self::ONE / z.powi(n) / Self::whole(order) };
        let series = z.stirling(last * Self::whole(order + 1).doubled(-1) / z, order);
        let sum =
            (1..=order).fold(series + last.doubled(-1) + sum + lead, |p, k| p * Self::whole(k));
        if n.is_multiple_of(2) { -sum } else { sum }
    }

    /// J or Y from `f64`.
    fn rough_cylinder(self, family: Family, order: i32) -> Self {
        let (z, order) = (super::Extended::narrowed(self), Ball::exact(order.into()));
        let rough = if family == Family::BesselJ {
            z.special(Family::BesselJ, order, 0)
        } else {
            z.special(Family::BesselY, order, 0)
        };
        Self::within(rough.value, rough.error)
    }

    /// Jₙ(z) for z ≥ 0 and n ≥ 0.
    fn near_j(self, order: i32) -> Self {
        let (z, half) = (self.rough(), self.doubled(-1));
        if z * z <= 400.0 + 40.0 * f64::from(order) {
            let (mut term, mut sum, mut k) = (Self::ONE, Self::ONE, 0);
            while term.abs() > Self::negligible() {
                k += 1;
                term = -term * half * half / Self::whole(k * (k + order));
                sum = sum + term;
            }
            return (1..=order).fold(sum.widened(term.size()), |p, k| p * half / Self::whole(k));
        }
        // Past the turning point J has no zeros, and the ratios of its orders are stable downwards.
        let turning = order.min(z as i32 + 1);
        let (mut value, mut ratio) =
            (self.rough_cylinder(Family::BesselJ, turning), Self::plain(0.0));
        if turning < order {
            for k in (turning + 1..=order + 30 + 12 * z.apply(Function::Cbrt) as i32).rev() {
                ratio = half / (Self::whole(k) - half * ratio);
                value = if k <= order { value * ratio } else { value };
            }
        }
        value
    }

    /// Yₙ(z) for z > 0 and n ≥ 0.
    fn near_y(self, order: i32) -> Self {
        let start = |order| match order {
            _ if self.binade() > -80 => self.rough_cylinder(Family::BesselY, order),
            0 => {
                (self.doubled(-1).ln() + Self::euler()).doubled(1).blurred(TRUNCATION) / Self::pi()
            }
            _ => (Self::plain(-2.0) / Self::pi() / self).blurred(TRUNCATION),
        };
        // Past the turning point Y has no zeros, and the ratios of its orders are stable upwards.
        let turning = (self.rough() as i32).saturating_add(1);
        if order <= turning {
            return start(order);
        }
        let mut value = start(turning);
        let mut inverse = start(turning - 1) / value;
        for k in turning..order {
            let ratio = Self::whole(2 * k) / self - inverse;
            (value, inverse) = (value * ratio, Self::ONE / ratio);
        }
        value
    }

    fn cylinder(self, family: Family, order: i32) -> Self {
        let (is_j, z, degree) = (family == Family::BesselJ, self.abs(), order.abs());
        let value = if !self.high().is_finite() || !is_j && self.high() <= 0.0 {
            let limit =
                if is_j { self.high().bessel_j(degree) } else { self.high().bessel_y(degree) };
            Self::plain(limit).widened(if self.error.is_zero() {
                Size::ZERO
            } else {
                Size::INFINITE
            })
        } else if bessel::is_far(z, degree, 0) {
            let [p, q] = bessel::amplitudes(z, degree, || [z; 2]).map(|a| a.blurred(TRUNCATION));
            if is_j { p * z.cos() + q * z.sin() } else { p * z.sin() - q * z.cos() }
        } else if is_j {
            z.near_j(degree)
        } else {
            z.near_y(degree)
        };
        if degree % 2 == 1 && (order < 0) != (self.high() < 0.0) { -value } else { value }
    }

    #[inline(never)]
    fn recurrence(self, family: Family, degree: i32, derivative: u32) -> [Self; 2] {
        special::recurrence(self, family, degree, derivative, Self::whole, |a, b, c| a * b + c)
    }

    /// The error that the recurrence tracks grows exponentially, so one from its theory caps it.
    #[inline(never)]
    fn polynomial(self, family: Family, degree: i32, derivative: u32) -> Self {
        let at = |z: Self, derivative| z.recurrence(family, degree, derivative);
        if self.high().is_infinite() {
            let far = at(Self::ONE.doubled(LIMIT >> 16).with_sign_of(self), derivative)[0];
            return if far.binade() > LIMIT >> 17 { self.abs().with_sign_of(far) } else { far };
        }
        let steps = f64::from(degree.abs());
        if steps < 4.0
            || self.error.times(steps * steps) > Size::of(1e-6) * Size::ONE.max(self.size())
        {
            return at(self, derivative)[0];
        }
        let [value, before, slope] = match self.bounded_recurrence(family, degree, derivative) {
            Some(terms) => terms,
            None => {
                let [value, before] = at(self, derivative);
                [value, before, at(self.centre(), derivative + 1)[0]]
            }
        };
        let slope = slope.size();
        let curvature = (value.size() + before.size() + slope).times(Number::powi(steps, 4));
        let rounding =
            (value.size() + (before.size() + slope) * self.size()).times(4.0 * steps * TRUNCATION);
        let inherited = (slope + curvature * self.error / Size::ONE.max(self.size())) * self.error;
        value.with_error(value.error.min(rounding + inherited))
    }

    /// A polynomial's value, the term before it and a bound on its slope, with no error. Between −1 and 1 no
    /// term leaves the range of the floats, so bare pairs serve, and are several times faster.
    fn bounded_recurrence(self, family: Family, degree: i32, derivative: u32) -> Option<[Self; 3]> {
        let z = self.as_pair();
        (1e-100..1.0).contains(&z.high.abs()).then_some(())?;
        let whole = |n: i32| Pair::of(n.into());
        let terms = special::recurrence(z, family, degree, derivative, whole, |a, b, c| a * b + c);
        let [value, before] = terms.map(|term| Self::new(term, 0, Size::INFINITE));
        // Beside a zero of the slope, its rounding is that of the term before.
        let [slope, earlier] = special::polynomial(z.high, family, degree, derivative + 1);
        Some([value, before, Self::of(slope.abs() + 1e-6 * earlier.abs())])
    }

    /// A derivative of a family's member, which links no other family if that is a constant.
    #[inline(always)]
    pub(super) fn member(self, family: Family, order: i32, derivative: u32) -> Self {
        match family {
            Family::ChebyshevT | Family::ChebyshevU | Family::Legendre => {
                self.polynomial(family, order, derivative)
            }
            Family::Digamma => self.polygamma(derivative),
            Family::BesselJ | Family::BesselY => self.bessel(family, order, derivative),
            Family::BesselP | Family::BesselQ if derivative > 0 => Self::plain(f64::NAN),
            Family::BesselP | Family::BesselQ => self.amplitude(family, order),
            Family::EllipK1 | Family::EllipE1 => self.elliptic(family, derivative),
            _ => self.modified(family, order, derivative),
        }
    }

    #[inline(never)]
    fn bessel(self, family: Family, order: i32, derivative: u32) -> Self {
        let member = |order| self.cylinder(family, order);
        bessel::differentiated(order, derivative, [1, -1], member).value
    }

    #[inline(never)]
    fn amplitude(self, family: Family, order: i32) -> Self {
        let near = || [Family::BesselJ, Family::BesselY].map(|f| self.cylinder(f, order));
        let [p, q] = bessel::amplitudes(self, order, near);
        if family == Family::BesselP { p } else { q }.blurred(TRUNCATION)
    }

    #[inline(never)]
    fn elliptic(self, family: Family, derivative: u32) -> Self {
        self.settled(elliptic::integral(self, family, derivative), family, derivative)
    }

    #[inline(never)]
    pub(in crate::number) fn modified(self, family: Family, order: i32, derivative: u32) -> Self {
        self.settled(bessel::modified(self, family, order, derivative), family, derivative)
    }

    /// The `sum` of a routine at this argument, with what it does not allow for.
    fn settled(self, sum: Sum<Self>, family: Family, derivative: u32) -> Self {
        // At zero and infinity the routines give the limit, whatever the error of the argument.
        let is_entire = matches!(family, Family::BesselI | Family::ScaledBesselI);
        if self.is_ordinary() || self.error.is_zero() || is_entire && self.high() == 0.0 {
            sum.value.blurred(TRUNCATION)
        } else if family == Family::EllipE1 && derivative == 0 && self.error < Size::ONE {
            sum.value.widened(self.radius().sqrt().size())
        } else {
            sum.value.with_error(Size::INFINITE)
        }
    }
}
