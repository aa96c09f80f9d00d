//! The weight dᵖ lnᵏ d in the distance from an end. Its moments continue analytically in p, which gives
//! Hadamard's finite part.

use super::series::WEIGHT_GROWTH;
use super::{Fit, Panel, Part, Plan, Room, Series, Sum, Weight, moments};
use crate::number::Real;
use crate::program::Parts;
use crate::stack::apart;

/// Correctness: two exponents are taken as equal if they differ by no more than this many ε of their
/// size. Each is a sum or a product of two rounded numbers.
const SAME_EXPONENT: f64 = 4.0;

/// An exponent, kept as a multiple of a half and a small rest. A finite part is inversely proportional
/// to the rest when that is tiny, so adding whole numbers must not round it.
#[derive(Clone, Copy)]
pub struct Exponent<R> {
    halves: R,
    pub rest: R,
}

impl<R: Real> Exponent<R> {
    /// The sum of two exponents. A rest that is only `doubt`, or their rounding, is none.
    #[inline(never)]
    pub fn of(parts: [R; 2], doubt: R) -> Self {
        let nearest = |power: R| (power.times(2.0) + R::of(0.5)).floor().times(0.5);
        let (a, b) = (nearest(parts[0]), nearest(parts[1]));
        let rest = (parts[0] - a) + (parts[1] - b);
        let (carry, size) = (nearest(rest), parts[0].abs() + parts[1].abs());
        let is_rounding =
            (rest - carry).abs() <= doubt.times(2.0) + size * R::epsilon().times(SAME_EXPONENT);
        Self { halves: a + b + carry, rest: if is_rounding { R::zero() } else { rest - carry } }
    }

    #[inline(always)]
    pub fn in_halves(halves: i32) -> Self {
        Self { halves: R::of(0.5 * f64::from(halves)), rest: R::zero() }
    }

    #[inline(always)]
    pub fn value(self) -> R {
        self.halves + self.rest
    }

    /// `self` · `factor` + `shift`, for a power of two and a whole number of halves.
    #[inline(always)]
    pub fn mapped(self, factor: R, shift: R) -> Self {
        Self { halves: self.halves * factor + shift, rest: self.rest * factor }
    }

    #[inline(always)]
    pub fn plus(self, shift: R) -> Self {
        Self { halves: self.halves + shift, ..self }
    }
}

/// Is told of a term that a finite part leaves out.
pub type Report<'a, R> = dyn FnMut(R, Parts<R>, R) + 'a;

/// v to a power, times a power of ln d, times a constant.
pub struct Power<R> {
    /// The power of v, which may be −1 or less.
    pub exponent: Exponent<R>,
    /// The uncertainty of that.
    pub doubt: R,
    /// The power of ln d.
    pub logs: u8,
    /// ln d is `scale` + `root` · ln v.
    pub scale: R,
    pub root: R,
    /// The constant.
    pub unit: R,
    /// Whether the samples span both sides of the end, so that their even part is a series in v = d².
    pub is_even: bool,
}

impl<R: Real> Power<R> {
    /// How often the series is divided by v: once for each term that diverges, or all but does.
    pub fn divisions(&self) -> usize {
        (R::of(0.25) - self.exponent.halves).floor().to_f32() as usize
    }

    /// A bound on the logarithms away from v = 0.
    #[inline(never)]
    fn logarithms(&self) -> R {
        (self.scale.abs() + R::one()).raised(self.logs.into())
    }

    /// The tail that brings an error of about one to the integral over v. A finite part can spare none.
    pub(super) fn share(&self) -> R {
        (self.exponent.value() + R::one()).max(R::zero()).min(R::one())
            / self.logarithms().times(8.0)
    }

    /// The integral of a resolved panel whose weight is a power.
    #[inline(never)]
    pub fn sum(
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        fit: &Fit<R>,
    ) -> Option<Part<R>> {
        Self::sum_with(panel, plan, room, fit, None)
    }

    /// The same, which tells `dropped` of each term that the finite part leaves out: its power of d
    /// plus one, its coefficient in units of the reach, and the error of that.
    #[inline(always)]
    pub fn sum_with(
        panel: &Panel<R>,
        plan: &Plan<R>,
        room: &mut Room<R>,
        fit: &Fit<R>,
        dropped: Option<&mut Report<R>>,
    ) -> Option<Part<R>> {
        let Weight::Power(power) = panel.weight else { return None };
        let series = &mut Series::new(plan.basis, room, fit, panel.parts());
        if power.is_even {
            series.keep_even_terms();
        }
        let sum = power.against(series);
        if let Some(dropped) = dropped {
            power.report(series, dropped);
        }
        apart!(|| {
            let mass = power.mass(&sum, fit);
            Some(panel.scaled::<2>(plan, sum, mass))
        })
    }

    /// ∫|f| over v. The samples may be largest where the weight is small.
    #[inline(always)]
    pub(super) fn mass(&self, sum: &Sum<R>, fit: &Fit<R>) -> R {
        apart!(|| match self.exponent.value() > R::zero() {
            true => sum.value[0].abs() + sum.value[1].abs(),
            false => fit.mass * self.logarithms(),
        })
    }

    /// The exponent as a number of halves, if it is one and the series is an ordinary one.
    #[inline(always)]
    pub(super) fn halves(&self) -> Option<i32> {
        (self.exponent.rest.is_zero() && !self.is_even)
            .then(|| (2.0 * self.exponent.halves.to_f32()) as i32)
            .filter(|&halves| self.exponent.halves == R::of(0.5 * f64::from(halves)))
    }

    /// The finite part of a series times the weight.
    #[inline(never)]
    fn against(&self, series: &mut Series<R>) -> Sum<R> {
        let (divisions, logs) = (self.divisions(), usize::from(self.logs));
        // The moments of a strong singularity grow so fast that those beyond the series matter too.
        let count = if divisions > 1 { series.size } else { series.count };
        let (mut sum, mut binomial) = (Sum { value: [R::zero(); 2], error: R::zero() }, R::one());
        // The power of ln d is expanded.
        for k in 0..=logs {
            let nearest = self.fill(series.moments(count), k);
            let product = series.product(0, [R::of(WEIGHT_GROWTH), R::infinity()]);
            apart!(|| {
                let share =
                    binomial * self.scale.raised((logs - k) as i32) * self.root.raised(k as i32);
                let sensitivity = R::count(k + 1) / nearest + self.scale.abs();
                let relative =
                    R::count(6 + 4 * (divisions + logs)) * R::roundoff() + self.doubt * sensitivity;
                let error = series.error_of(&product, relative) + series.beyond(count);
                sum.value = [
                    sum.value[0] + product.value[0] * share,
                    sum.value[1] + product.value[1] * share,
                ];
                sum.error = sum.error + error * share.abs();
                binomial = binomial * R::count(logs - k) / R::count(k + 1);
            });
        }
        sum
    }

    /// Writes the moments of the weight with lnᵏ v. Gives how near an order on the way is to zero.
    #[inline(never)]
    fn fill(&self, moments: &mut [R], k: usize) -> R {
        let (divisions, mut nearest) = (self.divisions(), R::of(0.5));
        moments::of_weight(moments, self.exponent.plus(R::count(divisions)).value(), k);
        for j in (1..=divisions).rev() {
            let order = self.exponent.plus(R::count(j)).value();
            nearest = if order.is_zero() { nearest } else { nearest.min(order.abs()) };
            moments::divide(moments, -R::one(), self.first_moment(order, k));
        }
        nearest
    }

    /// The finite part of v^(`order` − 1) lnᵏ v.
    #[inline(never)]
    fn first_moment(&self, order: R, k: usize) -> R {
        match (order.is_zero(), k) {
            // The cut is at a distance in x, so the logarithm that is dropped leaves one of the reach.
            (true, 0) => self.scale / (self.root * R::count(usize::from(self.logs) + 1)),
            (true, _) => R::zero(),
            (false, _) => (1..=k).fold(R::one() / order, |term, j| -term * R::count(j) / order),
        }
    }

    #[inline(never)]
    fn report(&self, series: &mut Series<R>, dropped: &mut Report<R>) {
        let count = series.count;
        series.moments(count).fill(R::zero());
        for j in 0..self.divisions() {
            let order = apart!(|| self.exponent.plus(R::count(j + 1)).value() / self.root);
            if order > R::zero() {
                break;
            }
            // These moments pick the j-th Taylor coefficient.
            moments::divide(series.moments(count), -R::one(), R::count(usize::from(j == 0)));
            let product = series.product(0, [R::of(WEIGHT_GROWTH), R::infinity()]);
            let (value, error) = apart!(|| {
                let error = series.error_of(&product, R::count(count) * R::roundoff());
                let unit = self.unit / self.root;
                (product.value.map(|part| part * unit), error * unit)
            });
            dropped(order, value, error);
        }
    }
}

impl<R: Real> Series<'_, '_, R> {
    /// Makes it the series in the square, since T₂ₖ(z) is Tₖ(2z² − 1).
    #[inline(never)]
    fn keep_even_terms(&mut self) {
        self.size /= 2;
        for series in &mut self.room.series[..self.parts] {
            let series = series.as_flattened_mut();
            (0..self.size).for_each(|k| series[k] = series[2 * k]);
        }
        self.truncate();
    }

    /// What the coefficients that were lost in the noise may bring with the first `known` moments, if
    /// they go on falling at their mean rate. It is infinite if the moments outgrow that to the end.
    #[inline(never)]
    fn beyond(&self, known: usize) -> R {
        let moments = &self.room.samples[0].as_flattened()[self.count..known];
        if moments.is_empty() || self.fit.mass.is_zero() {
            return R::zero();
        }
        let level = self.floor();
        let rate = ((level / self.fit.mass).min(R::one()).ln() / R::count(self.clear)).exp();
        let (mut size, mut terms, mut sum) =
            (level * rate.raised((self.count - self.clear) as i32), [R::infinity(); 2], R::zero());
        for moment in moments {
            (terms, size) = ([terms[1], size * moment.abs()], size * rate);
            sum = sum + terms[1];
        }
        if terms[1] > terms[0] { R::infinity() } else { sum + sum }
    }
}
