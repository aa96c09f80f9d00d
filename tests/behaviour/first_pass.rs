//! Ordinary integrals near the borders of what the fast paths may take.

use std::f64::consts::PI;

use pvtsi::{Complex, pvtsi};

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
