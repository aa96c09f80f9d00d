//! The ranges of the gamma function, the Bessel functions, the elliptic integrals and the polynomials.

use super::arithmetic::FOLDS_PER_UNIT;
use super::elementary::RADIANS_PER_UNIT;
use super::{Range, fact, larger, number, rough, smaller};
use crate::number::routines::{self, Member};
use crate::number::{Endpoint, Family, Function, Number, Real};
use crate::stack::apart;

/// Nine samples follow this many radians of an oscillation.
const SAMPLED_PHASE: f32 = 12.0;
/// Γ grows faster than the exponential from here on.
const GAMMA_OUTGROWS: f64 = 4.0;
/// A panel resolves a polynomial of about this many degrees for each unit of sharpness.
const DEGREES_PER_UNIT: f32 = 1.8;
/// From this argument on, a function is bounded by its form at infinity. Up to it, by its form at zero.
const FAR: f64 = 2.0;

/// One function of a family.
type Curve<'a, E> = &'a dyn Fn(E) -> E;

impl<E: Endpoint> Range<E> {
    /// The bounds of a slowly varying function from nine samples, widened unless they are monotone.
    #[inline(never)]
    fn sampled(&self, f: Curve<E>) -> [E; 2] {
        let at = |i: u8| f(self.low + self.width() * number(f64::from(i) / 8.0));
        let (mut last, zero) = (at(0), number::<E>(0.0));
        let (mut bounds, mut steps) = ([last; 2], [zero; 2]);
        for next in (1..=8).map(at) {
            apart!(|| {
                bounds = [smaller(next, bounds[0]), larger(next, bounds[1])];
                steps = [smaller(steps[0], next - last), larger(steps[1], next - last)];
                last = next;
            });
        }
        let is_monotone = steps[0] == zero || steps[1] == zero;
        let margin = if is_monotone { zero } else { (steps[1] - steps[0]) * number(0.25) };
        [bounds[0] - margin, bounds[1] + margin]
    }

    #[inline(never)]
    pub(super) fn gamma(self) -> Self {
        let (x, f) = (self.flattened(), &routines::unary::<E>(Function::Gamma));
        // One added to what grows is absorbed, and the shift would then never end.
        let shifted = self + Self::point(1.0);
        let has_moved = shifted.flattened().low > x.low + number(0.5);
        if x.low >= number(0.0) && x.low < number(1.0) && has_moved {
            shifted.gamma() / self
        } else if self.grows() && x.low >= number(GAMMA_OUTGROWS) {
            let least = f(x.low) / x.low.exp();
            self.exponential() * Self::between(least, least).settled()
        } else {
            let sharpening = x.sweep() * Number::ln(rough(x.largest()) + 2.0) / FOLDS_PER_UNIT;
            Self { spread: 1.0, ..x.between_poles(f, sharpening) }
        }
    }

    /// [`unflushed`](Self::unflushed), for a function whose sign is lost when it underflows.
    #[inline(never)]
    fn signless(self) -> Self {
        let result = self.unflushed();
        if self.is_zero() { Self { low: -result.high, ..result } } else { result }
    }

    /// The factors of e over which a power varies, or those near its largest value if it vanishes.
    #[inline(never)]
    fn folds_of_power(&self, degree: f32) -> f32 {
        degree * smaller(1.0, rough(self.width() / self.smallest()))
    }

    /// The image under a function with poles at zero and the negative integers.
    #[inline(never)]
    fn between_poles(self, f: Curve<E>, sharpening: f32) -> Self {
        let [low, high] = [self.low, self.high].map(|x| x.to_real());
        if high.min(Real::zero()).floor() >= low || !high.is_finite() {
            return self.unbounded();
        }
        let room = if low > Real::zero() {
            low
        } else {
            (low - low.floor()).min(low.floor() + Real::one() - high)
        };
        // Γ and its logarithmic derivatives are monotone on either side of Γ's minimum.
        let is_monotone = low > Real::zero() && (high < Real::of(1.46) || low > Real::of(1.47));
        self.mapped_flat(
            if is_monotone { self.ends(f) } else { self.sampled(f) },
            larger(sharpening, Number::sqrt(self.sweep() / room.to_f32())),
        )
        .signless()
    }

    /// The range of a family's member, which links no other family if that is a constant.
    #[inline(always)]
    pub(super) fn special_image(self, family: Family, order: E, derivative: u32) -> Self {
        use Family::*;
        let member = routines::member::<E>(family);
        let (f, degree) = (&|z| member(z, order, derivative), rough(order.abs()));
        match family {
            ChebyshevT | ChebyshevU | Legendre => {
                self.polynomial(family, f, degree - derivative as f32)
            }
            Digamma => self.flattened().between_poles(f, 1.0),
            BesselI | BesselK if self.is_far() => {
                let is_growing = family == BesselI;
                let scaled = routines::member::<Self>(if is_growing {
                    ScaledBesselI
                } else {
                    ScaledBesselK
                });
                self.unscaled(is_growing, scaled, order)
            }
            EllipK1 | EllipE1 => self.elliptic(family, f, derivative),
            _ => self.bessel(family, f, degree, derivative),
        }
    }

    /// Whether the argument grows without bound, and is large throughout.
    #[inline(never)]
    fn is_far(&self) -> bool {
        self.grows() && self.flattened().smallest() >= number(FAR)
    }

    /// I or K far out, from its `scaled` form.
    #[inline(never)]
    fn unscaled(self, is_growing: bool, scaled: Member<Self>, order: E) -> Self {
        let exponent = if is_growing { self.magnitude() } else { -self };
        exponent.exponential() * scaled(self, Self::between(order, order), 0)
    }

    #[inline(never)]
    fn elliptic(self, family: Family, f: Curve<E>, derivative: u32) -> Self {
        let (x, is_first_kind) = (self.flattened(), family == Family::EllipK1);
        let at_zero = self.power > Real::zero() && derivative == 0;
        if is_first_kind && at_zero {
            self.singular_at_zero(f, 0.0, false)
        } else if is_first_kind && x.low <= number(0.0) {
            x.non_negative().unbounded().with(x.blame())
        } else if self.is_far() {
            let member = routines::member::<E>(if is_first_kind {
                Family::EllipK1
            } else {
                Family::EllipE1
            });
            let mirror = self.reciprocal().elliptic(family, &|z| member(z, number(0.0), 0), 0);
            if is_first_kind { mirror / self.sqrt() } else { mirror * self.sqrt() }
        } else if at_zero {
            x.mapped_flat(x.ends(f), Number::sqrt(x.sweep())).with(fact::MIXED | fact::KINKED)
        } else {
            let x = x.non_negative();
            x.mapped_singular(x.ends(f), (Real::zero(), 0.0)).signless()
        }
    }

    #[inline(never)]
    fn bessel(self, family: Family, f: Curve<E>, degree: f32, derivative: u32) -> Self {
        use Family::*;
        let (x, is_singular) =
            (self.flattened(), !matches!(family, BesselJ | BesselI | ScaledBesselI));
        let at_zero = self.power > Real::zero() && derivative == 0;
        match family {
            _ if !is_singular && at_zero && degree > 0.0 && x.largest() <= number(FAR) => {
                apart!(|| {
                    let (edge, unit) = (f(x.largest()), number::<E>(1.0) / x.largest());
                    (self * Self::between(unit, unit).settled()).powi(degree as u32)
                        * Self::between(edge * number(0.3), edge * number(8.0)).signless()
                })
            }
            _ if is_singular && at_zero => self.singular_at_zero(f, degree, true),
            _ if is_singular && x.low <= number(0.0) => {
                x.non_negative().unbounded().with(x.blame())
            }
            BesselJ | BesselY => self.cylinder(f, degree, is_singular, derivative == 0),
            _ if self.is_far() => self.asymptotic(f, degree),
            _ if self.grows() => x.unbounded(),
            _ => apart!(|| {
                let is_scaled = !matches!(family, BesselI | BesselK);
                let folds = if is_scaled { 0.0 } else { x.sweep() };
                let reach =
                    x.width() / (x.smallest() + number(if is_singular { 0.0 } else { 1.0 }));
                let folds = folds + x.folds_of_power(degree);
                let sharpening = larger(folds / FOLDS_PER_UNIT, Number::sqrt(rough(reach)));
                // These only rise or fall with the size of z.
                let is_monotone = derivative == 0
                    && match family {
                        BesselI | ScaledBesselI if x.straddles_zero() => false,
                        ScaledBesselI => degree == 0.0,
                        _ => !matches!(family, BesselP | BesselQ),
                    };
                let bounds = if is_monotone { x.ends(f) } else { x.sampled(f) };
                let result = x.mapped_flat(bounds, sharpening).signless();
                Self { spread: if is_scaled { f32::INFINITY } else { x.spread() }, ..result }
            }),
        }
    }

    /// A function like ln z, or like z to minus a positive order, where z vanishes at the end.
    #[inline(never)]
    fn singular_at_zero(self, f: Curve<E>, order: f32, may_oscillate: bool) -> Self {
        let (z, sweep) = (self.non_negative(), self.flattened().sweep());
        let singular = if order == 0.0 {
            z.logarithm() - Self::point(1.0)
        } else {
            z.reciprocal().powi(order as u32)
        };
        let size =
            |z: E| if order == 0.0 { number(1.0) } else { f(z).abs() * z.powi(order as u32) };
        let most = larger(size(number(1.0)), size(larger(z.high, number(1.0)))) * number(4.0);
        let sharpening = if may_oscillate { sweep / RADIANS_PER_UNIT } else { Number::sqrt(sweep) };
        let factor = z.flattened().mapped_flat([-most, most], sharpening);
        (singular * factor + factor).with(fact::MIXED | fact::KINKED)
    }

    /// A function that tends to a multiple of 1/√z, where z grows without bound.
    #[inline(never)]
    fn asymptotic(self, f: Curve<E>, order: f32) -> Self {
        let x = self.flattened();
        let near = if x.low > number(0.0) { x.low } else { x.high };
        let [a, b, c] = [1.0, 2.0, 1e9]
            .map(|times| f(near * number(times)) * (near.abs() * number(times)).sqrt());
        let bounds = [smaller(smaller(a, b), c), larger(larger(a, b), c)];
        let coefficient =
            self.reciprocal().flattened().mapped_flat(bounds, order * order / rough(near.abs()));
        self.magnitude().sqrt().reciprocal() * coefficient
    }

    /// J or Y, away from the singular point of Y.
    #[inline(never)]
    fn cylinder(self, f: Curve<E>, order: f32, is_singular: bool, is_value: bool) -> Self {
        let x = self.flattened();
        let has_decayed = rough(x.smallest()) > 2.0 * (order + 1.0);
        if self.grows() && has_decayed {
            return self.magnitude().sqrt().reciprocal() * x.image(Function::Cos);
        }
        let envelope =
            if has_decayed { number::<E>(1.0) / x.smallest().sqrt() } else { number(1.0) };
        // Short of the turning point they only rise or fall, and about as a power does.
        let is_steep = is_value && x.low > number(0.0) && rough(x.high) < order;
        let bounds = if is_steep {
            x.ends(f)
        } else if x.sweep() <= SAMPLED_PHASE {
            x.sampled(f)
        } else {
            [if is_singular { smaller(-envelope, f(x.low)) } else { -envelope }, envelope]
        };
        let sharpening = if is_singular { Number::sqrt(x.spread()) } else { 1.0 };
        let (pace, spread) = match is_steep {
            true => (x.folds_of_power(order) / FOLDS_PER_UNIT, 1.0),
            false => (x.sweep() / RADIANS_PER_UNIT, f32::INFINITY),
        };
        Self { spread, ..x.mapped_flat(bounds, larger(pace, sharpening)) }.signless()
    }

    #[inline(never)]
    fn polynomial(self, family: Family, f: Curve<E>, degree: f32) -> Self {
        let (x, one) = (self.flattened(), number::<E>(1.0));
        if self.grows() {
            return apart!(|| {
                // Every zero is between −1 and 1.
                let (near, degree) = (x.smallest(), larger(degree, 1.0) as u32);
                if near < number(FAR) {
                    return x.unbounded();
                }
                let least = f(near) / near.powi(degree);
                let most = least / (one - one / (near * near)).sqrt().powi(degree);
                self.powi(degree) * Self::between(least, most).settled()
            });
        }
        let angle = |z: E| {
            let z = rough(z).clamp(-1.0, 1.0);
            Number::atan2(Number::sqrt((1.0 - z) * (1.0 + z)), z)
        };
        let phase = apart!(|| degree * (angle(x.low) - angle(x.high)));
        let bounds = if phase <= SAMPLED_PHASE {
            x.sampled(f)
        } else {
            apart!(|| {
                let envelope = if family == Family::ChebyshevU {
                    f(one).abs()
                } else {
                    larger(f(one).abs(), one)
                };
                let [a, b] = x.ends(f);
                [smaller(smaller(a, b), -envelope), larger(larger(a, b), envelope)]
            })
        };
        x.mapped_flat(bounds, smaller(degree / DEGREES_PER_UNIT, phase / RADIANS_PER_UNIT))
    }
}
