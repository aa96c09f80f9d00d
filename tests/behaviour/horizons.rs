//! Features that lie beyond a place where the integrand overflows, underflows or cancels.

use std::f64::consts::PI;

use pvtsi::pvtsi;

use crate::common::assert_integral;

/// The principal value of ∫ exp(−x²)/(x − 1) over the whole line: −2√π times Dawson's F(1).
const GAUSSIAN: f64 = -1.907_442_188_241_755_2;

#[test]
fn a_peak_beyond_a_denominator_that_overflows() {
    for (a, w) in [(10.0, 0.01), (5.0, 1e-3), (1e6, 1e-3), (0.3, 1e-5)] {
        let allowed = 1e-15 * a / w;
        assert_integral(&pvtsi!(g = 1/(4w*cosh((x-a)/(2w))^2), m = 0, x = 0..inf), 1.0, 1.0, allowed);
        assert_integral(&pvtsi!(g = x/(pi*w*cosh((x-a)/w)), m = 0, x = -inf..inf), 1.0, a, a * allowed);
        let fermi = pvtsi!(g = (x-t)^2/(w*(exp((x-a)/w)+1)*(exp((a-x)/w)+1)), m = 2, x = 0..inf);
        assert_integral(&fermi, 1.0, 1.0, allowed);
    }
    // Here the march also crosses a band where the quotient is subnormal. The peak is expanded in w.
    let (a, w, t) = (3e-6_f64, 2.6e-10, 1.16e-6);
    let curvature = 20.0 * a / (a - t).powi(6) - 8.0 / (a - t).powi(5);
    let fourth = 360.0 / (a - t).powi(7) + 840.0 * t / (a - t).powi(8);
    let exact = 2.0 * w * (a / (a - t).powi(4) + (PI * w).powi(2) / 24.0 * curvature + 7.0 * (PI * w).powi(4) / 5760.0 * fourth);
    assert_integral(&pvtsi!(g = x/cosh((x-a)/w)^2, m = 4, x = -inf..inf), t, exact, 1e-11 * exact);
    let single = pvtsi!(g = 25/cosh(50(x-10))^2, m = 1, x = 0..inf, precision = f32);
    assert_integral(&single, 1.0, 0.111_111_562_403_876, 1e-5);
}

#[test]
fn a_tail_behind_a_denominator_that_overflows_stays_empty() {
    let lindhard = pvtsi!(g = x*ln(abs((t+2x)/(t-2x)))/(exp(x^2-1)+1), m = 0, x = 0..inf);
    assert_integral(&lindhard, 0.3, 0.271_284_546_432_728_5, 1e-14);
    assert_integral(&pvtsi!(g = 1/(1+exp(x)), m = 0, x = 1000..inf), 0.0, 0.0, 1e-150);
}

#[test]
fn a_tiny_peak_on_the_pole() {
    for w in [1e-10, 1e-15, 1e-20] {
        assert_integral(&pvtsi!(g = exp(-(x/w)^2), m = 1, x = -inf..inf), w, GAUSSIAN, 1e-13);
        assert_integral(&pvtsi!(f = exp(-(x/w)^2)/(x-t), m = 1, x = -inf..inf), w, GAUSSIAN, 1e-13);
        assert_integral(&pvtsi!(g = w^2/(x^2+w^2), m = 2, x = -inf..inf), 0.0, -PI / w, 1e-12 / w);
        let on_a_slope = pvtsi!(f = (w^4/(x^2+w^2)^2+1/(1+x^2))/(x-t), m = 1, x = -inf..inf);
        assert_integral(&on_a_slope, w, -PI / 2.0 - PI * w, 1e-13);
        assert_integral(&pvtsi!(g = exp(-(x/w)^2)*sin(x)/(x*w), m = 0, x = -1..1), 0.0, PI.sqrt(), 1e-13);
    }
    let w = 0.5_f64.powi(38);
    assert_integral(&pvtsi!(g = exp(-((x-100)/w)^2), m = 1, x = -inf..inf), 100.0 + w, GAUSSIAN, 1e-13);
}

#[test]
fn a_bump_where_the_two_sides_of_a_pole_cancel() {
    let kernel = pvtsi!(g = ln(abs(x-t))+(x-t)*exp(-((x-0.51)/1e-4)^2), m = 1);
    assert_integral(&kernel, 0.5, 1e-4 * PI.sqrt(), 1e-13);
}

#[test]
fn a_feature_beyond_terms_that_cancel() {
    assert_integral(&pvtsi!(g = erf((x-0.2)/0.02)-erf((x-0.25)/0.02), m = 0), 0.0, 0.1, 1e-14);
    assert_integral(&pvtsi!(g = erf(x-7)-erf(x-9)+erf(x-49)-erf(x-51), m = 0, x = 0..100), 0.0, 8.0, 1e-12);
    let slab = pvtsi!(g = erf(x-22)-erf(x-24)+exp(-(x-38)^2), m = 0, x = -inf..inf);
    assert_integral(&slab, 39.0, 4.0 + PI.sqrt(), 1e-12);
    let fermi = pvtsi!(g = 1/(exp(40(x-5))+1)*(1-1/(exp(40(x-5))+1)), m = 0, x = -inf..inf);
    assert_integral(&fermi, 5.0, 0.025, 1e-13);
}

#[test]
fn a_peak_at_the_origin_that_the_floats_near_the_pole_cannot_resolve() {
    let (a, w) = (3.1e-19, 6.3e-22);
    assert_integral(&pvtsi!(g = 1/(4w*cosh((x-a)/(2w))^2), m = 1, x = -inf..inf), 1.0, -1.0, 1e-12);
}

#[test]
fn peaks_with_an_inner_exponential_that_overflows() {
    let w = 2.5e-6;
    let moyal = pvtsi!(g = (exp(-((x-0.12)/w+exp((0.12-x)/w))/2)+exp(-((x-0.15)/w+exp((0.15-x)/w))/2))/w, m = 0, x = -inf..inf);
    assert_integral(&moyal, 470.0, 2.0 * (2.0 * PI).sqrt(), 1e-10);
    let gumbel = pvtsi!(g = exp(x-100-exp(x-100))+exp(-x/100)/100, m = 0, x = 0..inf, precision = f32);
    assert_integral(&gumbel, 0.0, 2.0, 1e-4);
}

#[test]
fn a_peak_just_before_its_own_overflow() {
    let (a, b, w) = (0.14_f64, 39.0, 1.7e-4);
    let kernel = pvtsi!(g = a/(x^2+a^2)+exp((x-b)/w)/(w*(1+exp((x-b)/w))^2), m = 1, x = -inf..inf, rtol = 1e-4);
    let value = kernel.integrate(a).map_or_else(|why| why.best_estimate().unwrap().value.re, |ok| ok.value);
    assert!((value + PI / (2.0 * a) - 1.0 / (b - a)).abs() < 1e-3, "{value}");
}

#[test]
fn a_term_that_still_grows_where_another_overflows() {
    let kernel = pvtsi!(g = x^4*exp(x)/(exp(x)-1)^2+(x/1e5)^4*exp(x/1e5)/(exp(x/1e5)-1)^2/1e5, m = 0, x = 0..inf);
    assert_integral(&kernel, 0.0, 8.0 * PI.powi(4) / 15.0, 1e-11);
}

#[test]
fn a_narrow_peak_in_a_panel_with_an_unbounded_end() {
    let kernel = pvtsi!(g = exp(-(ln(x/6.3)*6.3/0.054)^2)/(x*0.054/6.3)+exp(-x/8.5)/8.5, m = 0, x = 0..inf, precision = f32);
    assert_integral(&kernel, 9.5, 1.0 + PI.sqrt(), 1e-4);
}

#[test]
fn an_oscillating_tail_is_bounded_without_a_pole_to_help() {
    // (cos 1 − sin 1 + Ci 1)/2
    let exact = (1_f64.cos() - 1_f64.sin() + 0.337_403_922_900_968_1) / 2.0;
    assert_integral(&pvtsi!(g = cos(x)/x^3, m = 0, x = 1..inf), 0.0, exact, 1e-11);
}

#[test]
fn looking_ahead_refuses_no_high_order_and_no_small_value() {
    let sixth = pvtsi!(f = 1/sin((x-t)/2)^6, m = 6, x = 0..2pi, psi = periodic);
    assert_integral(&sixth, 0.3, 0.0, 1e-6);
    let s = 1e-10_f32;
    let bose = pvtsi!(g = x*(x/s)/(exp(x/s)-1), m = 0, x = 0..inf, precision = f32);
    assert_integral(&bose, 0.0, 2.404_113_806_319_188_5e-20, 1e-25);
}

#[test]
fn a_peak_that_rounding_would_conceal() {
    let (r, t) = (0.999_999_9_f64, 1e-9_f64);
    let poisson = pvtsi!(f = cot((x-t)/2)*(1-r^2)/(1-2r*cos(x)+r^2), m = 1, x = 0..2pi, psi = periodic);
    let exact = -4.0 * PI * r * t.sin() / ((1.0 - r).powi(2) + 4.0 * r * (t / 2.0).sin().powi(2));
    assert_integral(&poisson, t, exact, 1e-5);
    assert_error!(pvtsi!(g = 1/(1+x^2), m = 12, x = -inf..inf, precision = f32).integrate(0.0), PrecisionLost);
}

#[test]
fn an_integrand_that_underflows_is_not_taken_for_zero() {
    let s = 1e-110;
    assert_integral(&pvtsi!(g = 2s^3/(x^2+s^2)^2, m = 0, x = 0..inf), 0.0, PI / 2.0, 1e-13);
    let lorentz = pvtsi!(f = s^3*x^2/((s^2-x^2)^2+s^2*x^2)/(x^2-t^2), m = 1, x = 0..inf);
    assert_integral(&lorentz, s / 2.0, 6.0 * PI / 13.0, 1e-13);
    let k = 0.0;
    assert_integral(&pvtsi!(f = k*x/(x^2-t^2), m = 1, x = 0..inf), 0.3, 0.0, 1e-300);
}

#[test]
fn a_root_of_the_denominator_within_rounding_of_a_limit() {
    assert_integral(&pvtsi!(f = cos(3x)/(cos(x)-cos(t)), m = 1, x = 0..pi), 1e-8, 3.0 * PI, 1e-6);
}

#[test]
fn a_fixed_rule_names_a_pole_on_a_break() {
    assert_error!(pvtsi!(g = ln(abs(x-t)), m = 1).rule(0.3, 1, 64), Unsupported);
}

#[test]
fn a_slow_tail_that_emerges_from_beneath_a_fast_one() {
    let (a, v, b, w, h) = (323.291_f32, 9.055_969_f32, -9_674.116_f32, 12_652.439_f32, 7.383_909_f32);
    let kernel = pvtsi!(
        g = (1-abs((x-a)/v)/sqrt(((x-a)/v)^2+1))/v + h*(1/(exp((x-b)/w)+1)*(1-1/(exp((x-b)/w)+1)))/w,
        m = 0, x = -inf..inf, precision = f32
    );
    let estimate = kernel.integrate(0.0).unwrap();
    assert!((estimate.value - (2.0 + h)).abs() <= estimate.error && estimate.error < 1e-3, "{estimate:?}");
}
