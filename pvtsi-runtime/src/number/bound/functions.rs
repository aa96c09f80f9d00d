//! The range of each primitive function, and when nodes can be trusted to see all of it.

use super::{Bound, extremes, product, unflushed};
use crate::number::{Family, Function, Number, Real, special};

/// The widest sweep of an exponent or an angle that leaves no room to hide between nodes.
const SWEEP: f64 = 40.0;
/// The largest such spread for a denominator, a root or a logarithm.
const SPREAD: f64 = 1024.0;
/// How much steeper than its mean slope a function is taken to be, to carry hidden amplitudes.
const STEEPNESS: f64 = 64.0;

impl<R: Real> Bound<R> {
    /// The result of a function with this argument, given its range and whether nodes follow it.
    fn mapped(self, range: [R; 2], spread: R, is_followed: bool) -> Self {
        let mut result = self.joined(self, range, spread, R::zero());
        let share = if !is_followed {
            R::one()
        } else if self.hidden.is_zero() {
            R::zero()
        } else {
            R::one().min(self.hidden.times(STEEPNESS) / self.width())
        };
        let swing = if result.largest().is_finite() { result.width() } else { R::infinity() };
        result.hidden = result.hidden + product(share, swing);
        // A function that levels out has an ordinary value again.
        let extreme = R::tiny().sqrt();
        result.saturated = result.saturated
            && (result.largest() <= extreme || result.smallest() * extreme >= R::one());
        result
    }

    fn unbounded(self) -> Self {
        self.mapped([-R::infinity(), R::infinity()], R::infinity(), false)
    }

    fn is_calm(self) -> bool {
        self.spread <= R::of(SPREAD)
    }

    fn is_narrow(self) -> bool {
        self.width() <= R::of(SWEEP)
    }

    fn ends(self, f: impl Fn(R) -> R) -> [R; 2] {
        extremes([f(self.low), f(self.high)])
    }

    fn magnitude(self) -> Self {
        Self { low: self.smallest(), high: self.largest(), ..self }
    }

    /// The part that is not negative, for a function that has no other domain.
    fn non_negative(self) -> Self {
        let unreal = self.unreal || self.high < R::zero();
        Self { low: R::zero().max(self.low), high: R::zero().max(self.high), unreal, ..self }
    }

    fn plus_one(self) -> Self {
        self + Self::graded(R::one(), R::one())
    }

    #[inline(never)]
    pub(super) fn reciprocal(self) -> Self {
        if self.opaque {
            return self.placeholder();
        }
        if self.straddles_zero() {
            return self.unbounded();
        }
        let size =
            self.mapped(self.magnitude().ends(|x| R::one() / x.abs()), self.spread, self.is_calm());
        if self.low < R::zero() { -size } else { size }
    }

    pub(super) fn whole_power(self, exponent: u32) -> Self {
        let base = if exponent.is_multiple_of(2) { self.magnitude() } else { self };
        let spread = self.spread.powi(exponent);
        let is_followed = f64::from(exponent) <= SWEEP || spread.ln() <= R::of(SWEEP);
        let range = unflushed(base.ends(|x| x.powi(exponent)), base.largest().is_zero());
        self.mapped(range, spread, is_followed)
    }

    pub(super) fn real_power(self, exponent: Self) -> Self {
        let p = exponent.low;
        if exponent.width() > R::tiny() {
            return (self.ln() * exponent).exp();
        }
        match special::whole_order(p) {
            Some(0) => Self::graded(R::one(), R::one()),
            Some(whole @ 1..) => self.whole_power(whole.unsigned_abs()),
            Some(whole) => self.whole_power(whole.unsigned_abs()).reciprocal(),
            None => {
                let (base, spread) = (self.non_negative(), self.spread.pow(p.abs()));
                let is_followed = self.is_calm() && spread.ln() <= R::of(SWEEP);
                base.mapped(base.ends(|x| x.pow(p)), spread, is_followed)
            }
        }
    }

    pub(super) fn image(self, function: Function) -> Self {
        let f = |x: R| x.apply(function).within_range();
        let unknown = R::infinity();
        // A function that passes through the origin keeps the shape of a small argument.
        let bending = R::one() + self.largest().times(1.5);
        let inherited = if self.largest() <= R::of(2.0) { self.spread * bending } else { unknown };
        match function {
            Function::Abs => {
                self.mapped(self.magnitude().ends(f), self.spread, !self.straddles_zero())
            }
            Function::Sign if self.straddles_zero() => self.mapped(self.ends(f), unknown, false),
            Function::Sign => self.mapped([f(self.middle()); 2], R::one(), true),
            Function::Cbrt => self.mapped(self.ends(f), self.spread, self.is_calm()),
            Function::Sqrt => {
                let x = self.non_negative();
                x.mapped(x.ends(R::sqrt), self.spread.sqrt(), self.is_calm())
            }
            Function::Ln => {
                let x = self.non_negative();
                x.mapped(x.ends(f), unknown, self.is_calm())
            }
            Function::Log1p if self.low < R::of(-0.9) => self.plus_one().ln(),
            Function::Log1p => self.mapped(self.ends(f), inherited, self.plus_one().is_calm()),
            Function::Atan | Function::Asinh => {
                self.mapped(self.ends(f), inherited, self.magnitude().plus_one().is_calm())
            }
            Function::Exp | Function::Erfc | Function::Erfcx => {
                self.mapped(self.ends(f), unknown, self.is_narrow())
            }
            Function::Expm1 | Function::Sinh | Function::Tanh | Function::Erf => {
                self.mapped(self.ends(f), inherited, self.is_narrow())
            }
            Function::Cosh => self.mapped(self.magnitude().ends(f), unknown, self.is_narrow()),
            Function::Sin => self.mapped(self.wave(R::sin, 0.25), inherited, self.is_narrow()),
            Function::Cos => self.mapped(self.wave(R::cos, 0.0), unknown, self.is_narrow()),
            Function::Gamma if self.low >= R::zero() && self.low < R::one() => {
                self.plus_one().between_poles(f) / self
            }
            Function::Gamma => self.between_poles(f),
        }
    }

    /// The range of a sine wave whose crest is at `crest` turns.
    fn wave(self, f: fn(R) -> R, crest: f64) -> [R; 2] {
        let turn = R::half_turn().times(2.0);
        if self.width() >= turn || self.largest() * R::epsilon() > R::one() {
            return [-R::one(), R::one()];
        }
        let passes = |phase: f64| {
            let turns = |x: R| (x / turn - R::of(phase)).floor();
            turns(self.low) != turns(self.high)
        };
        let [low, high] = self.ends(f);
        [
            if passes(crest + 0.5) { -R::one() } else { low },
            if passes(crest) { R::one() } else { high },
        ]
    }

    /// The range of a slowly varying function from nine samples, widened unless they are monotone.
    fn sampled(self, f: impl Fn(R) -> R) -> [R; 2] {
        let at = |i: usize| f(self.low + self.width() * R::count(i).times(0.125));
        let mut last = at(0);
        let (mut range, mut steps) = ([last; 2], [R::zero(); 2]);
        for next in (1..=8).map(at) {
            range = extremes([range[0], range[1], next]);
            steps = [steps[0].min(next - last), steps[1].max(next - last)];
            last = next;
        }
        let is_monotone = steps[0].is_zero() || steps[1].is_zero();
        let margin = if is_monotone { R::zero() } else { (steps[1] - steps[0]).times(0.25) };
        [range[0] - margin, range[1] + margin]
    }

    /// The image under a function with poles at zero and the negative integers.
    fn between_poles(self, f: impl Fn(R) -> R) -> Self {
        if self.high.min(R::zero()).floor() >= self.low {
            return self.unbounded();
        }
        self.mapped(self.sampled(f), R::infinity(), self.is_narrow())
    }

    pub(super) fn special_image(self, family: Family, order: R, derivative: u32) -> Self {
        let f = |z: R| z.special(family, order, derivative);
        let degree = order.abs();
        // How many radians of oscillation the range holds, and the largest swing among them.
        let (phase, envelope) = match family {
            Family::Digamma => return self.between_poles(f),
            Family::BesselY if self.low <= R::zero() => return self.non_negative().unbounded(),
            Family::BesselJ | Family::BesselY => {
                let decayed = self.smallest() > (degree + R::one()).times(2.0);
                (self.width(), if decayed { R::one() / self.smallest().sqrt() } else { R::one() })
            }
            Family::BesselI | Family::BesselK => {
                return self.mapped(self.sampled(f), R::infinity(), self.is_narrow());
            }
            _ if !family.is_polynomial() => {
                return self.mapped(self.sampled(f), R::infinity(), self.is_calm());
            }
            _ => {
                let angle = |z: R| {
                    let z = z.max(-R::one()).min(R::one());
                    ((R::one() - z) * (R::one() + z)).sqrt().atan2(z)
                };
                (degree * (angle(self.low) - angle(self.high)), f(R::one()).abs())
            }
        };
        let range = if phase <= R::of(12.0) {
            self.sampled(f)
        } else {
            extremes([-envelope, envelope, f(self.low), f(self.high)])
        };
        let is_monomial = family == Family::BesselJ && self.largest() <= R::one();
        let spread = if is_monomial { self.spread.pow(degree).times(2.0) } else { R::infinity() };
        self.mapped(range, spread, phase <= R::of(SWEEP))
    }

    pub(super) fn angle(self, x: Self) -> Self {
        let both =
            self.joined(x, [R::zero(), self.width() + x.width()], R::one(), self.hidden + x.hidden);
        let crosses_cut = x.low < R::zero() && self.straddles_zero();
        if crosses_cut {
            return both.mapped([-R::half_turn(), R::half_turn()], R::infinity(), false);
        }
        let [a, b] = self.ends(|y| y.atan2(x.low));
        let [c, d] = self.ends(|y| y.atan2(x.high));
        both.mapped(
            extremes([a, b, c, d]),
            R::infinity(),
            (self.magnitude() + x.magnitude()).is_calm(),
        )
    }
}
