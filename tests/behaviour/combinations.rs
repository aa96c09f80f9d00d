//! The kinds of integral, combined with each other and with each way to evaluate them.

use std::f64::consts::PI;

use pvtsi::{Complex, pvtsi};

use crate::common::{assert_close, assert_integral};

/// `integrate`, the fixed rule, a batch and f32 all give `$exact` at `$t`.
macro_rules! assert_every_way {
    ($t:expr, $exact:expr, $($options:tt)*) => {{
        let (kernel, exact) = (pvtsi!(n = 256, $($options)*), $exact);
        assert_integral(&kernel, $t, exact, 1e-11);
        assert_close(kernel.eval($t), exact, 1e-8);
        let mut values = [kernel.eval(0.123); 2];
        kernel.eval_into(&[$t, $t], &mut values).unwrap();
        assert_eq!(values, [kernel.eval($t); 2]);
        assert_integral(&pvtsi!(precision = f32, $($options)*), $t, exact, 2e-3);
    }};
}

#[test]
fn infinite_ranges() {
    let w = 0.5;
    assert_every_way!(0.25, -PI * 0.8, g = w/(x^2+w^2), m = 1, x = -inf..inf);
    assert_every_way!(-4.0, 0.0, g = 1/sqrt(-x), m = 2, x = -inf..0);
    assert_every_way!(-4.0, -PI / 2.0, g = 1/sqrt(x), m = 1, x = inf..0);
}

#[test]
fn several_poles_on_the_whole_line() {
    assert_every_way!(0.5, -PI / 1.25, f = 1/((x^2+1)*(x^2-t^2)), m = 1, x = -inf..inf, poles = [-t, t]);
}

#[test]
fn a_pole_of_lower_order_than_m_or_none_at_all() {
    assert_every_way!(0.25, 3_f64.ln(), f = 1/(x-t), m = 2);
    assert_every_way!(0.25, 0.5, f = x, m = 1);
}

#[test]
fn complex_with_a_break_and_a_tail() {
    assert_every_way!(0.0, Complex::new(0.0, 1.0), g = x^2*exp(i*x - abs(x)), m = 1, x = -inf..inf, breaks = [1]);
}

#[test]
fn an_evanescent_root() {
    assert_every_way!(0.0, Complex::new(PI / 4.0, 3_f64.sqrt() - 2_f64.acosh() / 2.0), g = sqrt(1-x^2) + 0i, m = 0, x = 0..2);
}

#[test]
fn limits_and_breaks_that_move_with_t() {
    assert_every_way!(0.5, 0.0, g = 1, m = 1, x = 0..2t);
    assert_every_way!(0.5, -(2_f64.ln()) - 1.0, g = ln(abs(x-t)), m = 0);
}

#[test]
fn the_periodic_rule_converges_spectrally() {
    // The conjugate function of the Poisson kernel (1 − r²)/(1 − 2r cos x + r²).
    let r = 0.5;
    let kernel = pvtsi!(f = (1-r^2)/(1-2r*cos(x)+r^2)*cot((x-t)/2), m = 1, x = 0..2*pi, psi = periodic);
    let exact = |t: f64| -4.0 * PI * r * t.sin() / (1.0 - 2.0 * r * t.cos() + r * r);
    for t in [0.0, 1e-9, 0.7, PI, 2.0 * PI, -20.0] {
        for (s, n) in [(0, 8), (1, 9), (0, 16), (1, 32), (0, 64), (1, 64)] {
            assert_close(kernel.rule(t, s, n).unwrap(), exact(t), 60.0 * r.powi(n as i32) + 1e-13);
        }
        assert_integral(&kernel, t, exact(t), 1e-12);
    }
    assert!((kernel.rule(0.7, 1, 8).unwrap() - exact(0.7)).abs() > 1e-3);
}

#[test]
fn periodic_in_every_form() {
    assert_every_way!(0.5, -12.0 * PI * 1.5_f64.cos(), f = cos(3x)/sin((x-t)/2)^2, m = 2, x = -pi..pi, psi = periodic);
    assert_every_way!(0.5, -2.0 * PI * 1_f64.sin(), g = cos(2x)*(x-t)*cot((x-t)/2), m = 1, x = 0..2*pi, psi = periodic);
    let glauert = pvtsi!(f = cos(3x)/(cos(x)-cos(t)), m = 1, x = 0..2*pi, psi = periodic, poles = [t, -t]);
    assert_integral(&glauert, 0.5, 2.0 * PI * 1.5_f64.sin() / 0.5_f64.sin(), 1e-11);
}

#[test]
fn rust_functions() {
    let cube = |x: f64| x * x * x;
    assert_integral(&pvtsi!(g = {cube}(x)*sqrt(1-x^2), m = 2, x = -1..1), 0.3, PI * (0.3 - 4.0 * cube(0.3)), 1e-11);
    assert_integral(&pvtsi!(g = {f64::exp}(-x^2)*{cube}(x), m = 3, x = -inf..inf), 0.0, PI.sqrt(), 1e-11);
    assert_integral(&pvtsi!(g = {f64::cos}(x) + i*{f64::sin}(x), m = 0, x = 0..pi), 0.0, Complex::new(0.0, 2.0), 1e-13);
    assert_integral(&pvtsi!(g = {f32::exp}(x), m = 1, precision = f32), 0.3, 2.66001, 1e-4);
    assert_close(pvtsi!(g = {f64::exp}(x), m = 4, n = 48).eval(0.3), "-14.81951664032683180094", 1e-7);
}

#[test]
fn a_table_of_measurements_is_never_read_outside_its_range() {
    let table: Vec<f64> = (0..=20).map(|k| f64::from(k * k % 7)).collect();
    let interpolate = |x: f64| {
        assert!((0.0..=20.0).contains(&x));
        let k = (x as usize).min(19);
        table[k] + (table[k + 1] - table[k]) * (x - k as f64)
    };
    let t = 7.3;
    let segment = |k: usize| {
        let (slope, from) = (table[k + 1] - table[k], k as f64 - t);
        slope + (table[k] - slope * from) * ((from + 1.0) / from).abs().ln()
    };
    let kernel = pvtsi!(g = {interpolate}(x), m = 1, x = 0..20, n = 2000);
    assert_integral(&kernel, t, (0..20).map(segment).sum::<f64>(), 1e-11);
    assert_close(kernel.eval(t), kernel.integrate(t).unwrap().value, 0.05);
}

#[test]
fn a_rust_function_with_its_own_rounding() {
    let coarse = |x: f64| f64::from((x as f32).exp());
    assert_integral(&pvtsi!(g = {coarse}(x), m = 1), 0.3, "2.660009960995237098991", 1e-5);
    assert_integral(&pvtsi!(g = {|x| 1.0 / (1.0 - x * x).sqrt()}(x), m = 0, x = -1..1), 0.0, PI, 1e-7);
    assert_integral(&pvtsi!(g = {f64::cos}(300x), m = 0), 0.0, 300_f64.sin() / 300.0, 1e-12);
}

#[test]
fn the_fixed_grid_with_any_psi_size_and_pole() {
    let exact = |t: f64| 0.5 - t + (1.0 + t - t * t) * ((1.0 - t) / t).abs().ln();
    for t in [-0.5, 1e-12, 0.3, 0.5, 1.5] {
        assert_close(pvtsi!(g = 1+x-x^2, m = 1, n = 57).eval(t), exact(t), 1e-12);
        assert_close(pvtsi!(g = 1+x-x^2, m = 1, n = 600, psi = sag_szekeres(1)).eval(t), exact(t), 1e-12);
        assert_close(pvtsi!(g = 1+x-x^2, m = 1, n = 64, psi = korobov(8.5)).eval(t), exact(t), 1e-9);
        assert_close(pvtsi!(g = 1+x-x^2, m = 1, n = 48, x = 1..0).eval(t), -exact(t), 1e-12);
    }
    assert_close(pvtsi!(g = 1+x-x^2, m = 1, n = 65536).eval(0.3), exact(0.3), 1e-12);
}

#[test]
fn each_of_several_poles_beside_its_own_limit() {
    let order = 1;
    let kernel = pvtsi!(f = 1/(t^2-x^2), m = 1, x = -2..2, poles = [-t, t]);
    let captured = pvtsi!(f = 1/(t^2-x^2)^order, m = 1, x = -2..2, poles = [-t, t]);
    for t in [2.0 - 1e-11, 2.0 + 1e-11_f64] {
        let exact = ((2.0 + t) / (2.0 - t)).abs().ln() / t;
        assert_integral(&kernel, t, exact, 1e-13);
        assert_integral(&captured, t, exact, 1e-13);
    }
}

#[test]
fn hadamard_with_the_other_options() {
    let exact = |t: f64| -2.0 * (t.powf(-0.5) + (1.0 - t).powf(-0.5));
    let s = 1.5;
    assert_close(pvtsi!(g = abs(x-t)^-s, m = 0, hadamard = [t], n = 32).eval(0.3), exact(0.3), 1e-13);
    let single = pvtsi!(g = abs(x-t)^-1.5, m = 0, hadamard = [t], precision = f32);
    assert_close(single.eval(0.25), exact(0.25), 1e-5);
    let complex = pvtsi!(g = (1+i*x)/x^s, m = 0, hadamard = [0]);
    assert_close(complex.eval(0.0), pvtsi::Complex::new(-2.0, 2.0), 1e-14);

    let poles: Vec<_> = (0..200).map(|j| 0.1 + 0.004 * f64::from(j)).collect();
    let mut values = vec![0.0; poles.len()];
    pvtsi!(g = abs(x-t)^-s, m = 0, hadamard = [t]).eval_into(&poles, &mut values).unwrap();
    poles.iter().zip(values).for_each(|(&t, value)| assert_close(value, exact(t), 1e-13));
}
