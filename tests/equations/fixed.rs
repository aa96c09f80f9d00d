//! The solver of a fixed size.

use std::f64::consts::PI;

use pvtsi::{Complex, Error, Estimate, equation};

#[track_caller]
fn near<V: Into<Complex<f64>>>(
    found: Result<Estimate<V, f64>, Error>,
    exact: impl Into<Complex<f64>>,
    allowed: f64,
) {
    let Estimate { value, error, .. } = found.unwrap();
    let miss = (value.into() - exact.into()).norm();
    assert!(miss <= allowed && error == f64::INFINITY, "off by {miss:e}");
}

#[test]
fn the_compiler_inverts_a_matrix_without_captures() {
    let (k, total) = (1.0, 1.0);
    let u =
        equation!(int(u(x) / (pi * (x - t))) = exp(k * t), x = -1..1, int(u(x)) = total, n = 16)
            .solve()
            .unwrap();
    near(u.at(0.3), 0.122_773_938_258_618_88, 1e-12);
    near(u.end(1.0), 1.519_950_681_509_019_6, 1e-12);
    assert!(
        u.exponent(-1.0) == -0.5
            && u.at(1.0).is_err()
            && u.at(1.5).is_err()
            && u.at(f64::NAN).is_err()
    );
    assert!(size_of_val(&u) <= 19 * size_of::<f64>());

    let u = equation!(int(u(x) / (pi * (x - t) ^ 2)) = -k, x = [-1..-0.1, 0.1..1], n = 16)
        .solve()
        .unwrap();
    near(u.at(0.3), 0.439_461_225_465_690_2, 1e-6);
    let u =
        equation!(0.3i * u(t) + int(u(x) / (pi * (x - t))) = -k, x = -1..1, int(u(x)) = 0, n = 4)
            .solve()
            .unwrap();
    near(u.at(0.3), Complex::new(-0.342_255_555_723_238_4, -0.196_037_765_003_387_02), 1e-13);
    let u = equation!(
        (2 + cos(t)) * u(t) + int(cot((x - t) / 2) * u(x)) / (2pi) = exp(k * sin(t)),
        x = 0..2pi,
        psi = periodic,
        n = 25
    )
    .solve()
    .unwrap();
    near(u.at(3.0), 1.397_218_536_060_096_2, 1e-6);
}

#[test]
fn captures_in_the_kernel_multiply_tabulated_weights() {
    let gap = 0.5;
    let u = equation!(
        int((1 / (x - t) - (x - t) / ((x - t) ^ 2 + gap ^ 2)) * u(x)) / pi = -1,
        x = -1..1,
        bounded = [1],
        n = 35
    )
    .solve()
    .unwrap();
    near(u.integral(), 6.932_015_368_087_248_5, 1e-10);
    let k = 10.0;
    let u = equation!(
        int(2.5i * hankel1(1, k * abs(x - t)) / abs(x - t) * u(x)) = -5 * sqrt(3) * i * exp(5i * t),
        x = -1..1,
        n = 40
    )
    .solve()
    .unwrap();
    near(u.at(0.3), Complex::new(-0.119_144_008_740_871_42, -1.621_234_968_203_569_4), 1e-7);
    let b = 2.0;
    let u = equation!(u(t) + b * int((x < t) * exp(x - t) * u(x)) = 1, x = 0..1, n = 14)
        .solve()
        .unwrap();
    near(u.at(0.5), (1.0 + b * (-1.5_f64).exp()) / 3.0, 1e-10);
}

#[test]
fn captured_limits_stretch_the_solution() {
    let solve = |a: f64| {
        equation!(
            int(ln(abs(x - t)) * u(x)) = c,
            x = 1..1 + 2a,
            int(u(x)) = 1,
            unknowns = [c],
            n = 6
        )
        .solve()
    };
    let u = solve(0.25).unwrap();
    near(u.constant("c"), 0.125_f64.ln(), 1e-13);
    near(u.at(1.25), 4.0 / PI, 1e-13);
    near(u.end(1.5), 2_f64.sqrt() / PI, 1e-13);
    assert!(solve(-1.0).is_err() && solve(f64::NAN).is_err() && u.constant("d").is_err());
}

#[test]
fn single_precision_takes_a_function() {
    let (chord, alpha) = (|y: f32| (1.0 - y * y).sqrt(), 0.1_f32);
    let u = equation!(
        u(t) / { chord }(t) - int(u(y) / (y - t) ^ 2) / (4pi) = alpha,
        y = -1..1,
        n = 8,
        precision = f32
    )
    .solve()
    .unwrap();
    assert!((u.at(0.6).unwrap().value - 0.064).abs() < 1e-6);
}

#[test]
fn a_singular_matrix_is_refused() {
    let b = 1.0;
    let solved = equation!(u(t) - b * int(u(x)) = 1, x = 0..1, n = 2).solve();
    assert!(matches!(solved, Err(Error::NotUnique { .. })), "{solved:?}");
}
