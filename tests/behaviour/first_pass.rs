//! Ordinary integrals near the borders of what the fast paths may take.

use std::f64::consts::PI;

use pvtsi::{Complex, Integrand, Kernel, pvtsi};

use crate::common::{assert_close, assert_integral};

/// The principal value of 1/((x + k)(x − t)) over 0..1.
fn rational(k: f64, t: f64) -> f64 {
    (((1.0 - t) / t).abs().ln() - ((1.0 + k) / k).ln()) / (t + k)
}

#[test]
fn a_pole_at_any_distance_from_an_end() {
    let k = 0.7;
    for distance in (1..15).map(|digits| 0.3 * 0.1_f64.powi(digits)) {
        for t in [-distance, distance, 1.0 - distance, 1.0 + distance] {
            assert_integral(&pvtsi!(g = 1/(x+k), m = 1), t, rational(k, t), 1e-13);
        }
    }
}

#[test]
fn a_nearly_constant_numerator_beside_the_pole() {
    let k = 1e-13;
    for t in [-0.003_f64, -0.02, -0.1, 1.05] {
        let exact = (1.0 + k * t) * ((1.0 - t) / -t).ln() + k;
        assert_integral(&pvtsi!(g = {|x: f64| 1.0 + k * x}(x), m = 1), t, exact, 1e-13);
    }
}

#[test]
fn a_pole_on_or_beside_a_node() {
    let k = 0.7;
    for (n, j) in [(24.0, 0.0), (24.0, 7.0), (32.0, 0.0), (32.0, 15.0), (32.0, 16.0), (32.0, 31.0)] {
        let node = ((j + 0.5) * PI / (2.0 * n)).sin().powi(2);
        for t in [node, node.next_up(), node * (1.0 + 1e-9)] {
            let kernel = pvtsi!(g = 1/(x+k), m = 1);
            assert_integral(&kernel, t, rational(k, t), 1e-13);
            let slope = -(1.0 / (t * (1.0 - t)) + rational(k, t)) / (t + k);
            assert_integral(&pvtsi!(g = 1/(x+k), m = 2), t, slope, 1e-12 / t.min(1.0 - t));
            let above = kernel.cauchy(Complex::new(t, 0.0)).unwrap().value;
            assert_close(above, Complex::new(rational(k, t), PI / (t + k)), 1e-13);
        }
    }
}

#[test]
fn a_quotient_of_exponentials_keeps_its_tail() {
    for (a, b) in [(0.0727_f64, 0.075), (6.9e-4, 8.5e-4), (1.0, 3.0)] {
        let exact = PI / (2.0 * b) * (PI * a / (2.0 * b)).tan();
        assert_integral(&pvtsi!(g = sinh(a*x)/sinh(b*x), m = 0, x = 0..inf), 0.0, exact, 1e-13 * exact);
    }
}

#[test]
fn a_high_power_does_not_inflate_what_is_negligible() {
    let (p, exact) = (7.5, 2_027_025.0 / 256.0 * PI.sqrt());
    assert_integral(&pvtsi!(g = x^p*exp(-x), m = 0, x = 0..inf), 0.0, exact, 1e-13 * exact);
    let p = 407.25;
    assert_integral(&pvtsi!(g = x^p*exp(-x)/gamma(p+1), m = 0, x = 0..inf), 0.0, 1.0, 1e-12);
}

#[test]
fn the_grid_does_not_pass_over_a_faint_pole() {
    let kernel = |c: f64| pvtsi!(g = sqrt(x*(1-x))*(1 + 1e-15/(x+c)), m = 1);
    assert_integral(&kernel(2.0), 0.3, PI * 0.2, 1e-13);
    assert!(kernel(-0.61).integrate(0.3).is_err());
}

#[test]
fn the_level_set_of_a_narrow_bump() {
    let (c, w, level) = (0.53, 6e-4, 0.85_f64);
    let exact = 1.0 + 2.0 * w * (-level.ln()).sqrt();
    assert_integral(&pvtsi!(g = 1 + (exp(-((x-c)/w)^2) > level), m = 0), 0.0, exact, 1e-13);
}

#[test]
fn the_highest_power_of_a_logarithm() {
    // The finite part of ln(x)^n x^(s − 1) over 0..1 is (−1)^n n!/s^(n + 1).
    assert_integral(&pvtsi!(g = ln(x)^6/x^1.5, m = 0, hadamard = [0]), 0.0, -92_160.0, 1e-8);
}

/// Without vector lanes there is no first pass.
fn has_lanes() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    #[cfg(not(target_arch = "x86_64"))]
    cfg!(target_arch = "aarch64")
}

/// The result is right, and took so few nodes that only the first pass can have found it.
#[track_caller]
fn assert_quick(kernel: &Kernel<impl Integrand>, t: f64, exact: f64, most: usize) {
    assert_integral(kernel, t, exact, 2e-13 * exact.abs().max(1.0));
    let evaluations = kernel.integrate(t).unwrap().evaluations;
    assert!(evaluations <= most || !has_lanes(), "{kernel:?} took {evaluations} evaluations at t = {t}");
}

#[test]
fn one_bent_panel_spans_a_half_line_at_any_scale() {
    for (k, share) in [(1.0_f64, 0.3), (1e-9, 7.0), (1e12, 1e-3), (2.0, 1e4)] {
        let t = k * share;
        assert_quick(&pvtsi!(g = k^1.5/((x+k)*sqrt(x)), m = 1, x = 0..inf), t, -PI / (1.0 + share), 24);
        assert_quick(&pvtsi!(g = k^1.5/((k-x)*sqrt(-x)), m = 1, x = 0..-inf), -t, -PI / (1.0 + share), 24);
        let exact = -PI / (2.0 * (1.0 + share * share));
        assert_quick(&pvtsi!(f = k^3/(x^2+k^2)/(x^2-t^2), m = 1, x = 0..inf), t, exact, 400);
    }
}

#[test]
fn a_bend_may_send_the_pole_to_infinity() {
    // With t = −k the integrand is 1/(x + k)³.
    for k in [1.0_f64, 0.3] {
        assert_quick(&pvtsi!(g = 1/(x+k)^2, m = 1, x = 0..inf), -k, 0.5 / (k * k), 24);
        let value = pvtsi!(g = 1/(x+k)^2, m = 1, x = 0..inf).cauchy(Complex::new(-k, 1e-300)).unwrap().value;
        assert_close(value, 0.5 / (k * k), 1e-13);
    }
}

#[test]
fn a_peak_of_any_width_takes_two_bent_panels() {
    for (k, t) in [(1e-2_f64, 0.4_f64), (1e-6, -0.7), (1e-12, 3e-12)] {
        let exact = (k * ((1.0 - t) / (1.0 + t)).ln() - 2.0 * t * (1.0 / k).atan()) / (t * t + k * k);
        assert_quick(&pvtsi!(g = k/(x^2+k^2), m = 1, x = -1..1), t, exact, 96);
    }
    assert_quick(&pvtsi!(g = 1/(x+1e-9), m = 1), 0.3, rational(1e-9, 0.3), 24);
}

#[test]
fn bent_panels_take_a_pole_off_the_axis() {
    for z in [Complex::new(0.4, 1e-9), Complex::new(-3.0, 2.0), Complex::new(50.0, 0.0)] {
        let kernel = pvtsi!(g = 1/(1+x^2), m = 2, x = -inf..inf);
        let exact = PI / (z + Complex::i()).powi(2);
        assert_close(kernel.cauchy(z).unwrap().value, exact, 1e-13);
        assert_close(kernel.cauchy(z.conj()).unwrap().value, exact.conj(), 1e-13);
    }
}

#[test]
fn tails_with_a_logarithm_or_any_power() {
    let (p, t) = (0.3_f64, 2.5_f64);
    let exact = PI * (1.0 - t.powf(p) * (PI * p).cos()) / ((PI * p).sin() * (1.0 + t));
    assert_quick(&pvtsi!(g = x^p/(1+x), m = 1, x = 0..inf), t, exact, 200);
    let exact = (PI * PI - t.ln().powi(2)) / (2.0 * (1.0 + t));
    assert_quick(&pvtsi!(g = ln(x)/(1+x), m = 1, x = 0..inf), t, exact, 300);
}

#[test]
fn the_same_integral_is_as_quick_however_it_is_written() {
    let (k, t) = (1.0_f64, 2.5);
    assert_quick(&pvtsi!(g = 1/(x*sqrt(1-k/x)*sqrt(x)), m = 1, x = k..inf), t, -PI / t, 48);
    assert_quick(&pvtsi!(g = x/(exp(k*x)-1), m = 0, x = 0..inf), 0.0, PI * PI / 6.0, 200);
    assert_quick(&pvtsi!(g = x/tan(k*x), m = 0, x = 0..pi/2), 0.0, PI / 2.0 * 2_f64.ln(), 64);
    assert_quick(&pvtsi!(g = abs(sin(k*x)), m = 0, x = -1..2), 0.0, 2.0 - 1_f64.cos() - 2_f64.cos(), 64);
}

#[test]
fn a_rust_function_with_a_root_a_tail_or_a_logarithm() {
    let t = 0.3_f64;
    let exact = 2.0 + t.sqrt() * ((1.0 - t.sqrt()) / (1.0 + t.sqrt())).ln();
    assert_quick(&pvtsi!(g = {f64::sqrt}(x), m = 1), t, exact, 60);
    assert_quick(&pvtsi!(g = {|x: f64| (1.0 - x).sqrt()}(x), m = 1), 1.0 - t, -exact, 60);
    assert_quick(&pvtsi!(g = {|x: f64| 1.0 / (1.0 + x * x)}(x), m = 1, x = -inf..inf), t, -PI * t / (1.0 + t * t), 500);
    let exact = t * t.ln() + (1.0 - t) * (1.0 - t).ln() - 1.0;
    assert_quick(&pvtsi!(g = {|_: f64| 1.0}(x)*ln(abs(x-t)), m = 0), t, exact, 60);
}

#[test]
fn a_rust_function_that_is_faintly_singular_at_the_pole() {
    let (p, t) = (3.676_045_968_713_717_5_f64, 0.939_374_148_894_937_9_f64);
    let exact = -1.0 / (t * (1.0 - t)) + (t.powf(p - 1.0) + (1.0 - t).powf(p - 1.0)) / (p - 1.0);
    assert_integral(&pvtsi!(g = {|d: f64| 1.0 + d.abs().powf(p)}(x-t), m = 2), t, exact, 1e-9);
}

#[test]
fn a_fast_wave_is_faded_out_early() {
    let (k, a) = (158_346.0_f64, 1.6e-5_f64);
    let kernel = pvtsi!(g = a*cos(k*x)/(x^2+a^2), m = 0, x = 0..inf);
    assert_integral(&kernel, 0.0, PI / 2.0 * (-k * a).exp(), 1e-13);
    assert!(kernel.integrate(0.0).unwrap().evaluations < 2000);
}

#[test]
fn a_guessed_root_does_not_hide_a_jump() {
    // What the jump takes away is expanded in powers of x/t.
    let (edge, t) = (1e-3_f64, 0.5_f64);
    let whole = 2.0 / 3.0 + t * (2.0 + t.sqrt() * ((1.0 - t.sqrt()) / (1.0 + t.sqrt())).ln());
    let lost: f64 = (0..8).map(|j| edge.powf(2.5) * (edge / t).powi(j) / (-t * (2.5 + f64::from(j)))).sum();
    let kernel = pvtsi!(g = {|x: f64| if x < edge { 0.0 } else { x.powf(1.5) }}(x), m = 1);
    assert_integral(&kernel, t, whole - lost, 1e-12);
}

#[test]
fn a_faint_singularity_of_a_rust_function_beside_an_end() {
    let (p, size, b, t) = (2.551_614_001_689_159_f64, 5.770_104_678_844_818_6e-5, 0.230_436_178_352_456_53, 0.001_832_603_774_113_836_f64);
    let exact = ((b - t) / t).ln() + size * ((b - t).powf(p) - t.powf(p)) / p;
    assert_integral(&pvtsi!(g = {|d: f64| 1.0 + size * d.abs().powf(p)}(x-t), m = 1, x = 0..b), t, exact, 1e-11);
}

#[test]
fn the_full_rule_inherits_the_doubt_about_a_pole() {
    let size = if has_lanes() { 5e-7 } else { 1e-2 };
    for (i, j) in (1..20).flat_map(|i| (1..12).map(move |j| (i, j))) {
        let (t, p) = (f64::from(i) * 0.051, 1.1 + f64::from(j) * 0.23);
        let exact = size * (t.powf(p - 1.0) + (1.0 - t).powf(p - 1.0)) / (p - 1.0) - 1.0 / (t * (1.0 - t));
        let kernel = pvtsi!(g = {|d: f64| 1.0 + size * d.abs().powf(p)}(x-t), m = 2);
        let estimate = kernel.integrate(t).unwrap();
        assert_close(estimate.value, exact, estimate.error.min(1e-5));
    }
}
