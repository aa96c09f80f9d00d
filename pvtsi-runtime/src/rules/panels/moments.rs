//! Modified moments: integrals of Tⱼ(2v − 1) over [0, 1] against a singular weight and a pole.
//!
//! The weight's own moments come from the recurrence of Piessens and Branders. Each further order of
//! the pole follows from the one before, since Tⱼ₊₁ = 2(2(v − σ) + 2σ − 1) Tⱼ − Tⱼ₋₁.

use core::ops::{Add, Div, Mul, Sub};

use crate::number::{Function, Real};
use crate::stack::apart;

/// Nearer than this to a square-root end, the moments of a pole come from a series.
const SERIES_RADIUS: f64 = 0.25;
/// The recurrence for a pole outside may magnify the rounding of the coefficients this much.
const STABLE: f64 = 32.0;
/// Distances from the edges that add up to one width, but for rounding, put the pole on the panel.
pub const ON_PANEL: f64 = 1.0001;

/// Sets `moments` to those of v^`power` ln(v)^`logs`, for a power above −1.
#[inline(always)]
pub fn of_weight<R: Real>(moments: &mut [R], power: R, logs: usize) {
    let (one, two) = (R::one(), R::of(2.0));
    if power.is_zero() && logs == 0 {
        for (j, pair) in moments.chunks_mut(2).enumerate() {
            pair.fill(R::zero());
            pair[0] = one / (one - R::count(4 * j * j));
        }
        return;
    }
    // Each logarithm is a derivative with respect to the power.
    let mut factor = one;
    for k in 0..=logs {
        let count = R::count(k);
        factor = if k == 0 { one } else { -factor * count };
        let first = factor * (power + one).raised(-1 - k as i32);
        let second = two * factor * (power + two).raised(-1 - k as i32) - first;
        let (mut previous, mut lower) = (second, moments[1]);
        (moments[0], moments[1]) = (first, second);
        let mut j = one;
        for moment in &mut moments[2..] {
            j = j + one;
            previous = apart!(|| {
                let scale = -one / ((j - one) * (j + power + one));
                let source = if k == 0 { one } else { count * ((j - one) * *moment - j * lower) };
                source * scale + j * (j - power - two) * scale * previous
            });
            (lower, *moment) = (*moment, previous);
        }
    }
}

/// Sets `moments` to those of v^±½ (1 − v)^±½, given the signs.
pub fn of_two_roots<R: Real>(moments: &mut [R], signs: [i32; 2]) {
    let first = match signs {
        [-1, -1] => [1.0, 0.0, 0.0],
        [1, -1] => [0.5, 0.25, 0.0],
        [-1, 1] => [0.5, -0.25, 0.0],
        _ => [0.125, 0.0, -0.0625],
    };
    moments.fill(R::zero());
    moments.iter_mut().zip(first).for_each(|(moment, share)| *moment = R::half_turn().times(share));
}

/// Divides the weight by v − σ once more. `centre` is 2σ − 1, and `first` the new moment of T₀.
#[cfg_attr(feature = "std", inline(always))]
pub fn divide<R: Real>(moments: &mut [R], centre: R, first: R) {
    divide_repeatedly(moments, centre, [first]);
}

/// [`divide`] for each of `firsts`.
///
/// The recurrences wait on their own results, so two side by side take no longer than one.
#[inline(always)]
pub fn divide_repeatedly<R: Real, const TIMES: usize>(
    moments: &mut [R],
    centre: R,
    firsts: [R; TIMES],
) {
    let (twice, mut states) = (centre + centre, [[R::zero(); 3]; TIMES]);
    for (state, first) in states.iter_mut().zip(firsts) {
        *state = [moments[1], first, moments[0].times(2.0) + centre * first];
        (moments[0], moments[1]) = (state[1], state[2]);
    }
    for moment in &mut moments[2..] {
        for [lower, before, previous] in &mut states {
            (*before, *previous) = (*previous, (lower.times(4.0) - *before) + twice * *previous);
            (*lower, *moment) = (*moment, *previous);
        }
    }
}

/// [`divide`] for a complex σ.
pub fn divide_complex<R: Real>(
    [real, imaginary]: [&mut [R]; 2],
    centre: Complex<R>,
    first: Complex<R>,
) {
    let (twice, mut lower) = (centre + centre, Complex(real[0], imaginary[0]));
    let (mut before, mut previous) = (first, first);
    (real[0], imaginary[0]) = (first.0, first.1);
    for (j, (re, im)) in real.iter_mut().zip(imaginary).enumerate().skip(1) {
        let next = if j == 1 {
            lower + lower + centre * first
        } else {
            (lower.scaled(R::of(4.0)) - before) + twice * previous
        };
        (before, previous, lower) = (previous, next, Complex(*re, *im));
        (*re, *im) = (next.0, next.1);
    }
}

/// How much the recurrence magnifies rounding for a pole of `order` at these distances from the edges,
/// unless it is unstable. That is as the series and its derivatives grow there, beside their `mass`.
#[inline(always)]
pub fn instability<R: Real>(
    series: [&[R]; 2],
    mass: R,
    distances: [R; 2],
    order: usize,
) -> Option<R> {
    let reach = distances[0] + distances[1];
    if reach <= R::of(ON_PANEL) {
        return Some(R::zero());
    }
    let rate = reach + (reach * reach - R::one()).sqrt();
    let (mut sum, mut excess) = (R::zero(), R::zero());
    for series in series {
        let pair =
            |pair: &[R]| pair[0].abs() + pair.get(1).map_or(R::zero(), |odd| odd.abs() * rate);
        sum = sum
            + series.chunks(2).rev().fold(R::zero(), |sum, next| sum * (rate * rate) + pair(next));
    }
    (sum <= mass.times(STABLE)).then_some(())?;
    if order > 1 {
        // Each derivative gains about the degree. What it gains on the panel is in the moments already.
        let step = (distances[0].min(distances[1]) / distances[0].max(distances[1])).sqrt();
        for series in series {
            let (mut power, mut gain) = (R::one(), R::zero());
            for coefficient in series {
                let gains = (1..order)
                    .rev()
                    .fold(R::zero(), |sum, k| (sum + R::one()) * gain / R::count(k));
                excess = excess + coefficient.abs() * (power - R::one()) * gains;
                (power, gain) = (power * rate, gain + step);
            }
        }
    }
    Some((sum + excess).times(4.0) / (mass + R::tiny())).filter(|growth| growth.is_finite())
}

/// A complex number at any precision. Roots and logarithms are taken from below the real axis.
#[derive(Clone, Copy)]
pub struct Complex<R>(pub R, pub R);

impl<R: Real> Complex<R> {
    #[inline(always)]
    pub fn real(value: R) -> Self {
        Self(value, R::zero())
    }

    #[inline(always)]
    pub fn scaled(self, factor: R) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    #[inline(always)]
    pub fn size(self) -> R {
        if self.1.is_zero() { self.0.abs() } else { self.hypotenuse() }
    }

    /// Inlined, its division and its root would run for real numbers too.
    #[inline(never)]
    fn hypotenuse(self) -> R {
        let (large, small) = (self.0.abs().max(self.1.abs()), self.0.abs().min(self.1.abs()));
        large * (R::one() + (small / large).powi(2)).sqrt()
    }

    /// The angle below the positive real axis.
    #[inline(always)]
    fn dip(self) -> R {
        match (self.1.is_zero(), self.0 < R::zero()) {
            (true, true) => R::half_turn(),
            (true, false) => R::zero(),
            _ => self.1.abs().atan2(self.0),
        }
    }

    fn sqrt(self) -> Self {
        let large = (self.size() + self.0.abs()).times(0.5).sqrt();
        let small = self.1.abs() / (large + large);
        if self.0 < R::zero() { Self(small, -large) } else { Self(large, -small) }
    }
}

impl<R: Real> Add for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<R: Real> Sub for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl<R: Real> Mul for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }
}

impl<R: Real> Div for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        if other.1.is_zero() {
            return self.scaled(R::one() / other.0);
        }
        let inverse = R::one() / other.size();
        (self * Self(other.0, -other.1).scaled(inverse)).scaled(inverse)
    }
}

/// The integrals of a weight against (v − σ)⁻ᵏ for k = 1, 2, …, where σ is on or above the axis.
///
/// The weight is v^(a/2) (1 − v)^(b/2), where a and b are −1, 0 or 1, and b is zero if a is.
pub struct PoleIntegrals<R> {
    /// −σ and 1 − σ, each to full precision.
    gaps: [Complex<R>; 2],
    halves: [i32; 2],
    /// How many have been taken.
    order: usize,
    /// The part that branches at the ends, for this order and the one before.
    singular: [Complex<R>; 2],
    /// The rest of the last one.
    regular: Complex<R>,
    /// Only real parts are wanted.
    is_real: bool,
}

impl<R: Real> PoleIntegrals<R> {
    #[inline(always)]
    pub fn new(gaps: [Complex<R>; 2], halves: [i32; 2], is_real: bool) -> Self {
        let zero = Complex::real(R::zero());
        Self { gaps, halves, order: 0, singular: [zero; 2], regular: zero, is_real }
    }

    /// How much the recurrence up to `order` magnifies rounding.
    #[inline(always)]
    pub fn growth(&self, order: usize) -> R {
        let size = self.gaps[0].size();
        let recurs = self.halves[0] != 0 && self.halves[1] == 0 && size >= R::of(SERIES_RADIUS);
        if recurs { size.min(R::one()).raised(1 - order as i32) } else { R::one() }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Complex<R> {
        self.order += 1;
        match self.halves {
            [0, _] => self.next_plain(),
            [_, 0] => self.next_with_root(),
            _ => self.next_with_two_roots(),
        }
    }

    #[inline(always)]
    fn next_plain(&mut self) -> Complex<R> {
        let ([start, end], one) = (self.gaps, Complex::real(R::one()));
        if self.order == 1 {
            self.singular = [one; 2];
            let angle = if self.is_real { R::zero() } else { start.dip() - end.dip() };
            return Complex((end.size() / start.size()).ln(), angle);
        }
        self.singular = [self.singular[0] / start, self.singular[1] / end];
        (self.singular[0] - self.singular[1]).scaled(R::one() / R::count(self.order - 1))
    }

    /// Whether the branching part is imaginary and unwanted, and had better not overflow.
    #[inline(always)]
    fn skips_branch(&self) -> bool {
        self.is_real && self.gaps[0].0 < R::zero() && self.gaps[1].0 > R::zero()
    }

    #[inline(never)]
    fn next_with_root(&mut self) -> Complex<R> {
        let ([start, end], k, power) =
            (self.gaps, self.order, R::of(0.5 * f64::from(self.halves[0])));
        let (one, sigma) = (Complex::real(R::one()), start.scaled(-R::one()));
        // By parts, (1 − σ)⁻ᵏ = (α + 1 − k) Jₖ − kσ Jₖ₊₁.
        let step = |lower: Complex<R>, source| {
            (lower.scaled(power + R::of(2.0) - R::count(k)) - source)
                / sigma.scaled(R::count(k - 1))
        };
        if k == 1 && !self.skips_branch() {
            let pi = Complex::real(R::half_turn());
            self.singular[0] = if power < R::zero() {
                pi / start.sqrt()
            } else {
                pi * start.sqrt().scaled(-R::one())
            };
        } else if k > 1 {
            self.singular[0] = step(self.singular[0], Complex::real(R::zero()));
        }
        let source = if k == 1 { one } else { self.singular[1] / end };
        self.singular[1] = source;
        let is_elementary = k == 1 && start.1.is_zero();
        self.regular = if sigma.size() < R::of(SERIES_RADIUS) && !is_elementary {
            let (mut sum, mut term, mut n) = (Complex::real(R::zero()), one, 0);
            while term.0.abs() + term.1.abs() > R::roundoff() {
                sum = sum + term.scaled(R::one() / (power + R::one() - R::count(k + n)));
                n += 1;
                term = term * sigma.scaled(R::count(k + n - 1) / R::count(n));
            }
            sum
        } else if k == 1 {
            let inverse = self.regular_part_for_inverse_root();
            if power < R::zero() { inverse } else { sigma * inverse + one + one }
        } else {
            step(self.regular, source)
        };
        self.regular + self.singular[0]
    }

    /// −2 atanh(√σ)/√σ.
    fn regular_part_for_inverse_root(&self) -> Complex<R> {
        let [start, end] = self.gaps;
        if start.1.is_zero() && end.0 > R::zero() {
            let root = start.0.abs().sqrt();
            let angle = if start.0 > R::zero() {
                root.apply(Function::Atan).times(2.0)
            } else {
                (root.times(2.0) * (R::one() + root) / end.0).apply(Function::Log1p)
            };
            return Complex::real(-angle / root);
        }
        // √σ = i√(−σ), and (1 + √σ)/(1 − √σ) = (1 + √σ)²/(1 − σ).
        let root = Complex(R::zero(), R::one()) * start.sqrt();
        let sum = root + Complex::real(R::one());
        Complex((end.size() / sum.size().powi(2)).ln(), -end.dip() - sum.dip().times(2.0)) / root
    }

    #[inline(always)]
    fn next_with_two_roots(&mut self) -> Complex<R> {
        let ([start, end], pi) = (self.gaps, R::half_turn());
        let polynomial = match (self.halves, self.order) {
            ([1, 1], 1) => (start + end).scaled(pi.times(0.5)),
            ([1, 1], 2) | ([-1, 1], 1) => Complex::real(-pi),
            ([1, -1], 1) => Complex::real(pi),
            _ => Complex::real(R::zero()),
        };
        if self.skips_branch() { polynomial } else { polynomial + self.next_branch() }
    }

    /// The Taylor coefficients in σ of ±π (−σ)^α (1 − σ)^β, from its differential equation.
    #[inline(never)]
    fn next_branch(&mut self) -> Complex<R> {
        let ([start, end], [alpha, beta]) =
            (self.gaps, self.halves.map(|halves| R::of(0.5 * f64::from(halves))));
        let next = if self.order == 1 {
            let times_root = |value: Complex<R>, gap: Complex<R>, power: R| {
                if power < R::zero() { value / gap.sqrt() } else { value * gap.sqrt() }
            };
            times_root(
                times_root(Complex::real(R::half_turn() * alpha.times(-2.0)), start, alpha),
                end,
                beta,
            )
        } else {
            let n = R::count(self.order - 2);
            let slope = end.scaled(alpha - n) + start.scaled(beta - n);
            let sum =
                slope * self.singular[0] + self.singular[1].scaled(n - R::one() - alpha - beta);
            sum / start / end.scaled(-(n + R::one()))
        };
        self.singular = [next, self.singular[0]];
        next
    }
}
