//! The digits of `Wide`, and the errors that it claims, against MPFR.

use std::format;
use std::string::String;

use fastrand::Rng;

use super::oracle::{self, Exact, Worst, samples};
use crate::number::{Extended, Family, Function, Number, Real, Scalar};

type Wide = crate::number::Wide<f64>;

/// The value and the error, unless they are beyond MPFR's range.
fn exact(x: Wide) -> Option<[Exact; 2]> {
    let [(high, exponent), (low, _), error] = x.parts();
    let scaled = |(mantissa, exponent): (f64, i64)| {
        Exact::of(mantissa)
            * Exact::of(2.0).pow(Exact::of(exponent.clamp(-1 << 29, 1 << 29) as f64))
    };
    (exponent.abs() < 1 << 28)
        .then(|| [scaled((high, exponent)) + scaled((low, exponent)), scaled(error)])
}

/// `x` with a low part, exactly. 192 bits hold it.
fn lengthened(random: &mut Rng, x: f64) -> Wide {
    let low =
        Wide::exact(x) * Wide::exact(f64::from(random.i32(-1 << 30..1 << 30)) / 2_f64.powi(84));
    if random.bool() { Wide::exact(x) } else { (Wide::exact(x) + low).value() }
}

/// Checks that `y` holds the truth, and with `digits` that its error is within that share of it.
fn compare(
    worst: &mut Worst,
    name: &str,
    y: Wide,
    truth: Exact,
    digits: Option<f64>,
    place: impl Fn() -> String,
) {
    let is_in_range = truth.is_finite() && truth.abs() > Exact::tiny().sqrt();
    if let Some([value, error]) = exact(y).filter(|_| is_in_range) {
        let slack = truth.abs() * Exact::of(1e-45);
        worst.see(format!("{name}, error"), value - truth, error + slack, &place);
        if let Some(share) = digits {
            worst.see(format!("{name}, digits"), error, truth.abs() * Exact::of(share), place);
        }
    }
}

fn truly(x: Wide) -> Exact {
    exact(x).unwrap()[0]
}

#[test]
fn arithmetic_keeps_thirty_digits() {
    let (mut random, mut worst) = (Rng::with_seed(4), Worst::default());
    for _ in 0..samples(2000) {
        let [a, b] = [(); 2].map(|()| {
            let x = oracle::argument(&mut random, Function::Exp);
            lengthened(&mut random, x).powi([1, 1, 1, 17][random.usize(..4)]).value()
        });
        let (x, y, place) = (truly(a), truly(b), || format!("{a:?}, {b:?}"));
        let spread = (x.abs().ln() * y).abs().to_f64().max(y.abs().to_f64().min(1024.0));
        for (name, result, truth, share) in [
            ("add", a + b, x + y, 1e-31),
            ("mul", a * b, x * y, 2e-31),
            ("div", a / b, x / y, 2e-31),
            ("atan2", a.atan2(b), x.atan2(y), 2e-30),
            ("pow", a.abs().pow(b), x.abs().pow(y), 2e-30 * (1.0 + spread)),
        ] {
            compare(&mut worst, name, result, truth, Some(share), place);
        }
        assert_eq!(a.partial_cmp(&b), x.partial_cmp(&y));
    }
    worst.check();
}

#[test]
fn functions_keep_thirty_digits() {
    let (mut random, mut worst) = (Rng::with_seed(5), Worst::default());
    for function in Function::ALL {
        for _ in 0..samples(600) {
            let size = oracle::argument(&mut random, function);
            let x = lengthened(&mut random, size)
                .powi(if random.u32(..8) == 0 { 17 } else { 1 })
                .value();
            let size = truly(x).abs().to_f64();
            let share = match function {
                Function::Sin | Function::Cos if size > 1e12 => None,
                Function::Gamma => Some(2e-28 + 1e-30 * size * size.ln().max(1.0)),
                Function::Erfc | Function::Erfcx => Some(3e-29 + 1e-30 * size * size),
                Function::Erf | Function::Sin | Function::Cos => Some(1e-29),
                _ => Some(3e-30),
            };
            let (name, truth) = (format!("{function:?}"), truly(x).apply(function));
            compare(&mut worst, &name, x.apply(function), truth, share, || format!("{x:?}"));
        }
    }
    worst.check();
}

#[test]
fn functions_carry_the_error_of_their_argument() {
    let (mut random, mut worst) = (Rng::with_seed(6), Worst::default());
    for function in Function::ALL {
        for _ in 0..samples(400) {
            let x = oracle::argument(&mut random, function);
            let error = (-30.0 * random.f64()).exp() * if random.bool() { x.abs() } else { 2.0 };
            let moved = Exact::of(x) + Exact::of(if random.bool() { error } else { -error });
            let y = Wide::within(x, error).apply(function);
            if y.narrowed().value.is_finite() {
                let place = || format!("{x:e} ± {error:e}");
                compare(
                    &mut worst,
                    &format!("{function:?}"),
                    y,
                    moved.apply(function),
                    None,
                    place,
                );
            }
        }
    }
    worst.check();
}

#[test]
fn errors_hold_along_chains_that_cancel_and_leave_the_range() {
    let (mut random, mut worst) = (Rng::with_seed(9), Worst::default());
    for chain in 0..samples(1000) {
        let mut known = [(); 3]
            .map(|()| oracle::argument(&mut random, Function::Exp))
            .map(|x| (Wide::exact(x), Exact::of(x)));
        for step in 0..10 {
            let [(a, x), (b, y)] = [(); 2].map(|()| known[random.usize(..3)]);
            let function = Function::ALL[random.usize(..Function::ALL.len())];
            let (result, truth) = match random.u32(..7) {
                0 => (a + b, x + y),
                1 => (a - b, x - y),
                2 => (a * b, x * y),
                3 => (a / b, x / y),
                _ => (a.apply(function), x.apply(function)),
            };
            // Past this, MPFR's own rounding could pass for an error of `Wide`.
            let is_sharp = exact(result).is_some_and(|[value, error]| {
                let scale = value.abs().max(x.abs().min(Exact::one()));
                let [(high, _), (low, _), _] = result.parts();
                let is_short = low == 0.0 || (low / high).abs() > 1e-35;
                error.is_zero() && is_short || error > scale * Exact::of(1e-40)
            });
            if !is_sharp || !truth.is_finite() || truth.is_zero() {
                break;
            }
            let place = || format!("chain {chain}, step {step}: {function:?}, {a:?}, {b:?}");
            compare(&mut worst, "chain", result, truth, None, place);
            known[random.usize(..3)] = (result, truth);
        }
    }
    worst.check();
}

#[test]
fn families_hold_the_truth() {
    let (mut random, mut worst) = (Rng::with_seed(7), Worst::default());
    for family in Family::ALL {
        for _ in 0..samples(100) {
            let place @ (z, order, derivative) = oracle::member(&mut random, family);
            let z = match random.u32(..8) {
                0 if z.abs() < 1.0 && family != Family::Digamma => {
                    Wide::exact(z).powi(1001).value()
                }
                _ => lengthened(&mut random, z),
            };
            let y = z.special(family, Wide::exact(order.into()), derivative);
            let truth = truly(z).special(family, Exact::of(order.into()), derivative);
            let share = match family {
                Family::BesselJ | Family::BesselY | Family::BesselP | Family::BesselQ => 1e-6,
                _ if derivative > 0 || family.is_polynomial() => 1e-14,
                _ => 1e-23,
            };
            // Beside a zero, only the absolute error is small.
            let digits =
                (truth.abs() > Exact::of(1e-3) || family == Family::BesselK).then_some(share);
            compare(&mut worst, &format!("{family:?}"), y, truth, digits, || {
                format!("{place:?} {z:?}")
            });
        }
    }
    worst.check();
}

#[test]
fn multiprecision_has_a_second_attempt_too() {
    type Second = <crate::number::Mp<100, { crate::number::limbs(100) }> as Real>::Wide;
    let x = Second::exact(1e5);
    let one = (x.exp() / x.sinh() * x.apply(Function::Gamma)
        / Second::exact(2.0)
        / (x - Second::exact(1.0)).apply(Function::Gamma)
        / (x - Second::exact(1.0))
        * (-x).exp()
        * x.exp())
    .narrowed();
    assert!((one.value - Real::one()).abs() <= one.error && one.error.to_f64() < 1e-20);
    assert!((Second::exact(0.0) * x).sin().is_exact_zero());
    assert!((Second::exact(1.0) / Second::exact(f64::INFINITY).ln()).is_exact_zero());
}
