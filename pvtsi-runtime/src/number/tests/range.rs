//! What `Wide` is for: results that fit although a step on the way overflows, underflows or cancels.

use crate::number::Family::*;
use crate::number::Function::*;
use crate::number::{Ball, Extended, Family, Function, Number, Scalar};

type Wide = crate::number::Wide<f64>;

fn of(x: f64) -> Wide {
    Wide::exact(x)
}

fn member(family: Family, order: i32, z: Wide) -> Wide {
    z.special(family, of(order.into()), 0)
}

#[track_caller]
fn assert_near(x: Wide, truth: f64, share: f64) {
    let Ball { value, error } = x.narrowed();
    assert!((value - truth).abs() <= error + 4e-16 * truth.abs(), "{value:e} ± {error:e}");
    assert!(error <= share * truth.abs(), "{value:e} ± {error:e}");
}

#[test]
fn it_is_small() {
    assert!(size_of::<Wide>() <= 40);
}

#[test]
fn steps_may_leave_the_range_of_floats() {
    let tiny = of(10.0).pow(of(-5000.0));
    let pi = core::f64::consts::PI;
    assert_near(of(201.0).apply(Gamma) / of(200.0).apply(Gamma), 200.0, 1e-15);
    assert_near(of(1e5).apply(Gamma) / of(1e5 - 1.0).apply(Gamma), 1e5 - 1.0, 1e-15);
    assert_near(of(1e4).apply(Erfc) * of(1e8).exp(), 1e4.apply(Erfcx), 1e-15);
    assert_near(of(1e18).exp().ln(), 1e18, 1e-15);
    assert_near(of(1e18).exp() * of(-1e18).exp(), 1.0, 1e-15);
    assert_near(
        member(BesselI, 0, of(1e6)) * member(BesselK, 0, of(1e6)),
        5.000_000_000_000_625e-7,
        1e-15,
    );
    assert_near(tiny.sin() / tiny, 1.0, 1e-15);
    assert_near(member(BesselK, 1, tiny) * tiny, 1.0, 1e-15);
    assert_near(member(BesselY, 1, tiny) * tiny, -2.0 / pi, 1e-15);
    for (order, z) in [(200, 1e-3), (3000, 500.0)] {
        let [j, y] =
            [BesselJ, BesselY].map(|family| [0, 1].map(|k| member(family, order + k, of(z))));
        assert_near(j[1] * y[0] - j[0] * y[1], 2.0 / (pi * z), 1e-10);
    }
}

#[test]
fn differences_keep_their_digits() {
    let (one, x) = (of(1.0), of(1e-60));
    assert_near(one / (one + of(-300.0).exp()) - one, -(-300.0_f64).exp(), 1e-14);
    assert_near((x - x.sin()) / x.powi(3), 1.0 / 6.0, 1e-14);
    assert_near((one - x.cos()) / (x * x), 0.5, 1e-14);
    assert_near((x.exp() - one) / x, 1.0, 1e-14);
    assert_near((one + x).ln() / x, 1.0, 1e-14);
    assert_near((one - one / (one + x).sqrt()) / x, 0.5, 1e-14);
    assert!((of(0.1) + of(3.0) - of(3.0) - of(0.1)).is_exact_zero());
    assert!(!(one + of(-1e4).exp() - one).is_exact_zero());
}

#[test]
fn limits_follow_ieee_arithmetic() {
    let same = |x: Wide, y: f64| {
        let x = x.narrowed().value;
        x == y || x.is_nan() && y.is_nan()
    };
    let edges = [0.0, -0.0, 1.0, -2.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    for a in edges {
        for function in Function::ALL.into_iter().filter(|_| !a.is_normal()) {
            assert!(same(of(a).apply(function), a.apply(function)), "{function:?}({a})");
        }
        for b in edges {
            let (x, y) = (of(a), of(b));
            assert!(same(x + y, a + b) && same(x * y, a * b) && same(x / y, a / b), "{a}, {b}");
            assert!(same(x.pow(y), a.pow(b)), "{a}^{b}");
            assert!(same(x.atan2(y), Number::atan2(a, b)), "atan2({a}, {b})");
            assert_eq!(x.partial_cmp(&y), a.partial_cmp(&b));
        }
    }
    let infinity = of(f64::INFINITY);
    for family in [BesselJ, BesselY, BesselK, ScaledBesselI, ScaledBesselK, BesselP, EllipK1] {
        assert!(member(family, 2, infinity).is_exact_zero(), "{family:?}");
    }
    for family in [BesselI, EllipE1, Digamma, ChebyshevT, Legendre] {
        assert!(member(family, 3, infinity) == infinity, "{family:?}");
    }
}

#[test]
fn what_saturates_is_not_trusted_too_far() {
    let huge = of(1000.0).exp().exp();
    assert!(huge == of(f64::INFINITY));
    let small = of(1.0) / huge;
    assert!(small == of(0.0) && !small.is_exact_zero() && small.narrowed().error < 1e-300);
    assert!(!(of(1.0) / huge.ln().ln()).narrowed().error.is_finite());
    for angle in [of(1e300), huge.atan() * of(1e5).exp(), Wide::within(1.0, 5.0)] {
        assert!(angle.sin().narrowed().error >= 1.0 && angle.cos().narrowed().error >= 1.0);
    }
}

#[test]
fn narrowing_counts_what_it_loses() {
    type Single = crate::number::Wide<f32>;
    assert_eq!(Single::exact(1e39).narrowed().value, f32::INFINITY);
    let lost = Single::exact(1e-60).narrowed();
    assert!(lost.value == 0.0 && lost.error > 0.0);
    assert_eq!(Single::exact(0.5).narrowed().error, 0.0);
    let tenth = Single::exact(0.1).narrowed();
    assert!(f64::from(tenth.error) >= (f64::from(tenth.value) - 0.1).abs());
}
