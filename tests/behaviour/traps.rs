//! Integrals that make other libraries return a believable wrong number. All have closed forms.

use std::f64::consts::{LN_2, PI};

use pvtsi::{Complex, Error, pvtsi};

use crate::common::{assert_close, assert_integral};

#[test]
fn bumps_between_the_nodes() {
    // Far from the pole, a bump of width w adds w√π/(c − t) and terms in w³.
    let expected = |c: f64, w: f64, t: f64| 1.0 + t * ((1.0 - t) / t).ln() + w * PI.sqrt() / (c - t);
    for (c, w) in [(0.352_922, 1e-6), (0.049, 1e-7), (0.999, 1e-9)] {
        assert_integral(&pvtsi!(g = x + exp(-((x-c)/w)^2), m = 1), 0.56, expected(c, w, 0.56), 1e-13);
    }
    assert_integral(&pvtsi!(g = x + exp(-((x-0.2)/1e-6)^2), m = 1), 0.56, expected(0.2, 1e-6, 0.56), 1e-13);
    assert_integral(&pvtsi!(g = 1 + sech(1e6*(x-0.2)), m = 0), 0.0, 1.0 + PI * 1e-6, 1e-13);
    assert_integral(&pvtsi!(g = 1 + 1e9*exp(-1e12*x), m = 0), 0.0, 1.001, 1e-13);
    assert_integral(&pvtsi!(g = 1 + exp(-x/t)/t, m = 0), 1e-120, 2.0, 1e-13);
    assert_integral(&pvtsi!(g = 1 + 1e-30/(x^2+1e-60), m = 0), 0.0, 1.0 + PI / 2.0, 1e-13);
    assert_integral(&pvtsi!(g = exp(-x^2) + exp(-(x-5000)^2), m = 0, x = -inf..inf), 0.0, 2.0 * PI.sqrt(), 1e-11);
    assert_integral(&pvtsi!(g = exp(-x^2), m = 0, x = -1e9..2e9), 0.0, PI.sqrt(), 1e-13);
}

#[test]
fn a_narrow_peak_written_out() {
    let exact = ((0.4_f64 / 1e-3).atan() + (0.6_f64 / 1e-3).atan()) / 1e-3;
    assert_integral(&pvtsi!(g = 1/(x^2 - 0.8x + 0.160001), m = 0), 0.0, exact, 1e-6);
}

#[test]
fn a_pole_beside_a_square_root_end() {
    for distance in [4e-3, 1e-4, 1e-8, 1e-12] {
        for t in [distance - 1.0, 1.0 - distance] {
            assert_integral(&pvtsi!(g = sqrt(1-x^2)*u2(x), m = 3, x = -1..1), t, -12.0 * PI * t, 1e-9);
            assert_integral(&pvtsi!(g = t3(x)/sqrt(1-x^2), m = 2, x = -1..1), t, 8.0 * PI * t, 1e-9);
        }
    }
    // A regular part, however small, must not pass for more of the root.
    let (t, small) = (1e-9, 1e-13);
    let exact = -PI + small * (-1.0 / t - 1.0 / (1.0 - t));
    assert_integral(&pvtsi!(g = sqrt(x*(1-x)) + small, m = 2), t, exact, 1e-8);
}

#[test]
fn cancellation_at_an_end() {
    let (k, c, square) = (0.7_f64, 2_f64.sqrt(), 2.0);
    assert_integral(&pvtsi!(g = 1/sqrt(1-k^2*x^2), m = 0, x = 0..1/k), 0.0, PI / 2.0 / k, 1e-13);
    assert_integral(&pvtsi!(g = 1/sqrt(square-x^2), m = 0, x = 0..c), 0.0, PI / 2.0, 1e-13);
    assert_integral(&pvtsi!(g = sin(x)/sqrt(cos(x)), m = 0, x = 0..pi/2), 0.0, 2.0, 1e-13);
    assert_integral(&pvtsi!(g = sin(x)/sqrt(1+cos(x)), m = 0, x = 0..pi), 0.0, 8_f64.sqrt(), 1e-13);
    assert_integral(&pvtsi!(g = exp(x)/sqrt(exp(1)-exp(x)), m = 0), 0.0, 2.0 * 1_f64.exp_m1().sqrt(), 1e-13);
    assert_integral(&pvtsi!(g = 1/sqrt(-ln(x)), m = 0), 0.0, PI.sqrt(), 1e-13);
    assert_integral(&pvtsi!(g = log1p(-x)/sqrt(1-x), m = 0), 0.0, -4.0, 1e-13);
    assert_integral(&pvtsi!(g = 1/(acos(x)^0.5*sqrt(1-x^2)), m = 0), 0.0, (2.0 * PI).sqrt(), 1e-13);
    assert_integral(&pvtsi!(g = exp(-x^2)/sqrt(erf(1)-erf(x)), m = 0), 0.0, (PI * 0.842_700_792_949_714_9).sqrt(), 1e-12);
    assert_integral(&pvtsi!(g = u2(x)/sqrt(1-t3(x)), m = 0, x = 0.5..1), 0.0, 8_f64.sqrt() / 3.0, 1e-12);
    assert_close(pvtsi!(g = 1/sqrt(square-x^2), m = 0, x = 0..c, n = 64).eval(0.0), PI / 2.0, 1e-12);
    assert_close(pvtsi!(g = sin(x)/sqrt(cos(x)), m = 0, x = 0..pi/2, n = 64).eval(0.0), 2.0, 1e-12);
}

#[test]
fn the_strongest_ends() {
    assert_integral(&pvtsi!(g = (1-x)^(-0.95), m = 0), 0.0, 20.0, 1e-11);
    assert_integral(&pvtsi!(g = (x^2)^(-0.49), m = 0), 0.0, 50.0, 1e-10);
    assert_integral(&pvtsi!(g = x^(-0.9)*ln(x), m = 0), 0.0, -100.0, 1e-10);
    assert_integral(&pvtsi!(g = x^(-1.02), m = 0, x = 1..inf), 0.0, 50.0, 1e-10);
    assert_integral(&pvtsi!(g = x^(-0.9), m = 0, precision = f32), 0.0, 10.0, 1e-4);
}

#[test]
fn scale_does_not_matter() {
    for scale in [1e-280, 1e-100, 1.0, 1e100, 1e280] {
        assert_integral(&pvtsi!(g = scale*sqrt(x*(1-x)), m = 2), 0.3, -PI * scale, 1e-12 * scale);
        assert_integral(&pvtsi!(g = sqrt(x)*sqrt(scale-x), m = 2, x = 0..scale), 0.3 * scale, -PI, 1e-11);
    }
    for scale in [1e-9, 1.0, 1e11] {
        assert_integral(&pvtsi!(g = exp(-(x/scale)^2), m = 2, x = -inf..inf), 0.0, -2.0 * PI.sqrt() / scale, 1e-12 / scale);
    }
}

#[test]
fn a_true_zero_converges() {
    let zero = 0.0;
    assert_integral(&pvtsi!(g = zero*exp(x), m = 2), 0.3, 0.0, 1e-200);
    assert_integral(&pvtsi!(g = sin(x)^2 + cos(x)^2 - 1, m = 1), 0.3, 0.0, 1e-14);
    assert_integral(&pvtsi!(g = cos(x), m = 3, x = -1..1), 0.0, 0.0, 1e-11);
    assert_integral(&pvtsi!(g = exp(x), m = 1, x = 2..2), 0.3, 0.0, 0.0);
}

#[test]
fn a_pole_on_an_end() {
    assert_integral(&pvtsi!(g = (1-x)^2.5, m = 3), 1.0, -2.0, 1e-13);
    assert_integral(&pvtsi!(g = ln(x), m = 1), 1.0, PI * PI / 6.0, 1e-13);
    assert_integral(&pvtsi!(g = 1 - cos(x), m = 2, x = 0..inf, atol = 1e-4), 0.0, PI / 2.0, 1e-4);
    assert_close(pvtsi!(g = ln(x), m = 1, n = 64).eval(1.0), PI * PI / 6.0, 1e-12);
    assert!(pvtsi!(g = exp(x), m = 1, n = 64).eval(1.0).is_nan());
}

#[test]
fn a_pole_on_a_kink_that_leaves_a_meaning() {
    assert_integral(&pvtsi!(g = 1 + abs(x), m = 1, x = -1..2), 0.0, 1.0 + LN_2, 1e-13);
    assert_integral(&pvtsi!(g = 1 + sqrt(abs(x)), m = 1, x = -1..4), 0.0, 2.0 + 2.0 * LN_2, 1e-12);
    assert_integral(&pvtsi!(g = 1 + abs(x)^3, m = 2, x = -1..1), 0.0, -1.0, 1e-11);
    assert_integral(&pvtsi!(g = abs(x)^1.5, m = 2, x = -1..1), 0.0, 4.0, 1e-12);
    assert_integral(&pvtsi!(g = exp(x), m = 1, breaks = [0.3]), 0.3, "2.660009960995237098991", 1e-12);
}

#[test]
fn kinks_jumps_and_logarithms_that_nobody_declared() {
    assert_integral(&pvtsi!(g = abs(cos(x)), m = 0, x = 0..3*pi), 0.0, 6.0, 1e-12);
    assert_integral(&pvtsi!(g = abs(cos(x))/cos(x), m = 0, x = 0..2), 0.0, PI - 2.0, 1e-11);
    assert_integral(&pvtsi!(g = ln(abs(cos(x))), m = 0, x = 0..pi), 0.0, -PI * LN_2, 1e-10);
    assert_integral(&pvtsi!(g = 1/sqrt(abs(x^2-1)), m = 0, x = 0..2), 0.0, PI / 2.0 + 2_f64.acosh(), 1e-13);
}

#[test]
fn tails_that_overflow_after_they_decay() {
    assert_integral(&pvtsi!(g = x^3/(exp(x)-1), m = 0, x = 0..inf), 0.0, PI.powi(4) / 15.0, 1e-12);
    assert_integral(&pvtsi!(g = x^4*exp(x)/(exp(x)-1)^2, m = 0, x = 0..inf), 0.0, 4.0 * PI.powi(4) / 15.0, 1e-12);
    assert_integral(&pvtsi!(g = x^20*exp(-x), m = 0, x = 0..inf), 0.0, 2_432_902_008_176_640_000.0, 1e6);
    assert_integral(&pvtsi!(g = cosh(x)/cosh(2x), m = 0, x = -inf..inf), 0.0, PI / 2_f64.sqrt(), 1e-13);
    assert_integral(&pvtsi!(g = 1 - tanh(x), m = 0, x = 0..inf), 0.0, LN_2, 1e-11);
}

#[test]
fn tails_that_overflow_before_they_decay() {
    assert_integral(&pvtsi!(g = exp(t*x)/(1+exp(x)), m = 0, x = -inf..inf), 0.99, PI / ((1.0 - 0.99) * PI).sin(), 1e-11);
    let (t, exact) = (1.05_f32, |t: f64| PI / (2.0 * t) / (PI / (2.0 * t)).cos());
    assert_integral(&pvtsi!(g = cosh(x)/cosh(t*x), m = 0, x = 0..inf, precision = f32), t, exact(t.into()), 1e-3);
    // The derivative of x/ln(1 + exp x).
    assert_integral(&pvtsi!(g = 1/ln(1+exp(x)) - x*exp(x)/((1+exp(x))*ln(1+exp(x))^2), m = 0, x = 0..inf), 0.0, 1.0, 1e-12);
    assert_integral(&pvtsi!(g = exp(0.49x)/sqrt(cosh(x)), m = 0, x = 0..inf), 0.0, "141.1566759430556726995", 1e-10);
    assert_integral(&pvtsi!(g = exp(t*x)/(1+exp(x)), m = 0, x = -inf..inf), 0.9, PI / (0.9 * PI).sin(), 1e-12);
    assert_integral(&pvtsi!(g = 1/(1+exp(1e4*(x-0.4))), m = 0), 0.0, 0.4, 1e-13);
}

#[test]
fn a_modulus_just_below_one() {
    // K(k) is known up to terms in k′⁴. Rounding k² sin² x would leave only a few digits of k′.
    let elliptic = pvtsi!(g = 1/sqrt(1-t*sin(x)^2), m = 0, x = 0..pi/2);
    let t = 1.0 - 1e-12;
    let exact = |t: f64| (4.0 / (1.0 - t).sqrt()).ln() * (1.0 + (1.0 - t) / 4.0) - (1.0 - t) / 4.0;
    assert_integral(&elliptic, t, exact(t), 1e-12);
    for ulps in 0..24 {
        let t = 1.0 - f64::from(ulps) * f64::EPSILON / 2.0;
        match elliptic.integrate(t) {
            Ok(estimate) if ulps > 0 => assert_close(estimate.value, exact(t), estimate.error),
            // Where 1 − t sin² x is zero up to its own rounding at the limit, it is taken to vanish.
            Err(Error::Divergent { at, .. }) if ulps < 16 => assert_eq!(at, PI / 2.0),
            other => panic!("{other:?} at {ulps} floats below 1"),
        }
    }
}

#[test]
fn glauerts_integral_beside_an_end() {
    for t in [1e-6, 1e-3, PI - 1e-3] {
        assert_integral(&pvtsi!(f = cos(5x)/(cos(x)-cos(t)), m = 1, x = 0..pi), t, PI * (5.0 * t).sin() / t.sin(), 1e-8);
    }
}

#[test]
fn a_weak_singularity_on_top_of_the_pole() {
    let exact = -1.0 / 0.3 - 1.0 / 0.7 + 2.0 * (0.3_f64.sqrt() + 0.7_f64.sqrt());
    assert_integral(&pvtsi!(f = 1/(x-t)^2 + 1/sqrt(abs(x-t)), m = 2), 0.3, exact, 1e-3);
}

#[test]
fn a_long_integrand() {
    let kernel = pvtsi!(g = sin(1x)/1 + sin(2x)/2 + sin(3x)/3 + sin(4x)/4 + sin(5x)/5 + sin(6x)/6 + sin(7x)/7 + sin(8x)/8
        + sin(9x)/9 + sin(10x)/10 + sin(11x)/11 + sin(12x)/12 + sin(13x)/13 + sin(14x)/14 + sin(15x)/15 + sin(16x)/16
        + sin(17x)/17 + sin(18x)/18 + sin(19x)/19 + sin(20x)/20 + sin(21x)/21 + sin(22x)/22 + sin(23x)/23 + sin(24x)/24
        + sin(25x)/25 + sin(26x)/26 + sin(27x)/27 + sin(28x)/28 + sin(29x)/29 + sin(30x)/30 + sin(31x)/31 + sin(32x)/32
        + sin(33x)/33 + sin(34x)/34 + sin(35x)/35 + sin(36x)/36 + sin(37x)/37 + sin(38x)/38 + sin(39x)/39 + sin(40x)/40
        + sin(41x)/41 + sin(42x)/42 + sin(43x)/43 + sin(44x)/44 + sin(45x)/45 + sin(46x)/46 + sin(47x)/47 + sin(48x)/48, m = 0, x = 0..pi);
    assert!(kernel.explain().contains("integrate: adaptive panels"));
    assert_integral(&kernel, 0.0, (1..48).step_by(2).map(|j| 2.0 / f64::from(j * j)).sum::<f64>(), 1e-13);
}

#[test]
fn an_oscillating_tail() {
    let (kernel, exact) = (pvtsi!(g = cos(x)/(1+x^2), m = 0, x = 0..inf), PI / 2.0 / 1_f64.exp());
    assert_integral(&kernel, 0.0, exact, 1e-13);
    assert_integral(&pvtsi!(g = cos(x)/(1+x^2)^2, m = 0, x = 0..inf, rtol = 1e-8), 0.0, exact, 1e-8);
}

#[test]
fn a_removable_point_of_higher_order() {
    // ∫₀¹ (x − sin x)/x³ dx, from its power series.
    let exact: f64 = [(6.0, 1.0), (-120.0, 3.0), (5040.0, 5.0), (-362_880.0, 7.0), (39_916_800.0, 9.0), (-6_227_020_800.0, 11.0), (1.307_674_368e12, 13.0), (-3.556_874_280_96e14, 15.0)]
        .iter().map(|(factorial, power)| 1.0 / (factorial * power)).sum();
    assert_integral(&pvtsi!(g = (x - sin(x))/x^3, m = 0), 0.0, exact, 1e-11);
    assert_close(pvtsi!(g = sin(x)/x, m = 2, x = -1..1, n = 48).eval(1e-9), "-2.327856361043219239945", 1e-10);
}

#[test]
fn a_peak_far_narrower_than_its_span_is_not_negligible_at_the_pole() {
    // The transform of 1/(x² + b²) is −π/(b (t + ib)), and order m is its derivative m − 1 over (m − 1)!.
    let exact = |m: i32, b: f64, t: f64| (PI / b * Complex::new(-t, -b).inv().powi(m)).re;
    let (b, t) = (1e-20, 5e-21);
    assert_integral(&pvtsi!(g = 1/(x^2+b^2), m = 5, x = -inf..inf), t, exact(5, b, t), 1e-8 * exact(5, b, t).abs());
    assert_integral(&pvtsi!(g = 1/(x^2+b^2), m = 6, x = -inf..inf), 0.0, exact(6, b, 0.0), 1e-8 * exact(6, b, 0.0).abs());
}

#[test]
fn powers_of_a_distant_pole_do_not_underflow_before_the_integrand() {
    let (b, t) = (2.9e-10_f32, -1.7e13_f32);
    let exact = PI / f64::from(b) / f64::from(-t).powi(3);
    assert_integral(&pvtsi!(g = 1/(x^2+b^2), m = 3, x = -inf..inf, precision = f32), t, exact, 1e-3 * exact);
}

#[test]
fn a_pole_of_high_order_near_one_of_the_numerator() {
    let estimate = pvtsi!(g = 1/(x^2+1), m = 4, x = -1..1).cauchy(Complex::new(0.0, 0.74)).unwrap();
    assert_close(estimate.value, "0.40258023434803911", estimate.error.min(1e-12));
}

#[test]
fn a_power_inside_a_function_at_a_point_of_hadamard() {
    let exact = PI / (1.6 * (-1.25 * PI).sin());
    assert_integral(&pvtsi!(g = x^(-3)/(1+x^1.6), m = 0, x = 0..inf, hadamard = [0]), 0.0, exact, 1e-7);
}
