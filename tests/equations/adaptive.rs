//! The adaptive solver, against closed forms and values that were computed in other ways.

use std::f64::consts::{PI, SQRT_2};

use pvtsi::{Complex, Error, Estimate, equation};

/// The estimate holds, and is at most `allowed`.
#[track_caller]
fn holds<V: Into<Complex<f64>>>(
    found: Result<Estimate<V, f64>, Error>,
    exact: impl Into<Complex<f64>>,
    allowed: f64,
) {
    let (Estimate { value, error, .. }, exact) = (found.unwrap(), exact.into());
    let miss = (value.into() - exact).norm();
    assert!(
        miss <= error + 4.0 * f64::EPSILON * exact.norm() && error <= allowed,
        "off by {miss:e}, and claims {error:e}"
    );
}

#[test]
fn cauchy_kernels_take_side_conditions_ends_and_constants() {
    let u =
        equation!(0.5 * u(t) + int(u(x) / (pi * (x - t))) = 1 / (2 - t), x = -1..1, int(u(x)) = 1)
            .solve()
            .unwrap();
    holds(u.at(0.3), 0.441_998_067_466_683, 1e-10);
    holds(u.end(1.0), 0.773_782_279_589_175_1, 1e-10);
    assert!((u.exponent(1.0) + 2_f64.atan() / PI).abs() < 1e-14 && u.exponent(0.5).is_nan());

    let u = equation!(
        int(u(x) / (pi * (x - t))) = exp(t) - c,
        x = -1..1,
        bounded = [-1, 1],
        unknowns = [c]
    )
    .solve()
    .unwrap();
    holds(u.constant("c"), 1.266_065_877_752_008_4, 1e-12);
    holds(u.at(1.0), 0.0, 0.0);

    let u = equation!(0.3i * u(t) + int(u(x) / (pi * (x - t))) = -1, x = -1..1, int(u(x)) = 0)
        .solve()
        .unwrap();
    holds(u.end(-1.0), Complex::new(0.749_488_386_763_212_1, -0.095_138_626_696_301_55), 1e-11);
}

#[test]
fn the_unknown_may_be_divided_by_a_complex_number() {
    let u = equation!(u(t) / (2 + i * t) + int(u(x) / (2 + i * x)) = 2, x = 0..1).solve().unwrap();
    holds(u.at(0.5), Complex::new(2.0, 0.5), 1e-12);
}

#[test]
fn a_weight_may_stand_in_the_kernel() {
    holds(
        equation!(int(sqrt(1 - x ^ 2) * u(x) / (pi * (x - t))) = -t, x = -1..1)
            .solve()
            .unwrap()
            .end(1.0),
        1.0,
        1e-11,
    );
}

#[test]
fn limits_loads_and_functions_are_captured() {
    let (a, p, scale) = (3e-4_f64, 2e8, |_: f64| 2.0);
    let u =
        equation!(int(u(s) / (s - t) ^ 2) / pi + p * { scale }(t) = 0, s = -a..a).solve().unwrap();
    holds(u.end(a), 2.0 * p * (2.0 * a).sqrt(), 1e-3);
    holds(u.integral(), p * PI * a * a, 1e-9);
}

#[test]
fn several_intervals_interact() {
    let u = equation!(int(u(x) / (pi * (x - t) ^ 2)) = -1, x = [0.1..1, -1..-0.1], rtol = 1e-8)
        .solve()
        .unwrap();
    holds(u.end(0.1), 1.190_713_376_284_151_5, 2e-8);
    assert!(
        [0.0, f64::INFINITY, f64::NAN].iter().all(|&x| u.at(x).is_err())
            && u.intervals() == [[-1.0, -0.1], [0.1, 1.0]]
    );
}

#[test]
fn logarithms_and_powers_have_their_own_exponents() {
    let u = equation!(int(ln(abs(x - t)) * u(x)) = exp(t), x = -1..1).solve().unwrap();
    holds(u.integral(), -1.826_546_963_271_555, 1e-12);
    let p = 0.3;
    let u = equation!(int(u(x) / abs(x - t) ^ p) = exp(t), x = -1..1).solve().unwrap();
    holds(u.end(1.0), 1.547_903_594_478_057_7, 1e-11);
    assert!((u.exponent(1.0) + 0.35).abs() < 1e-14);
}

#[test]
fn volterra_kernels_are_one_sided() {
    let u = equation!(int((x < t) * u(x) / sqrt(t - x)) = 1, x = 0..1).solve().unwrap();
    holds(u.end(0.0), 1.0 / PI, 1e-12);
    let u = equation!(u(t) + int(where(x < t, u(x)/sqrt(t-x), 0)) = 1, x = 0..1).solve().unwrap();
    holds(u.at(0.5), 0.367_132_023_245_413_94, 1e-12);
}

#[test]
fn a_jump_in_the_data_puts_a_logarithm_in_the_solution() {
    let u =
        equation!(int(u(x) / (pi * (x - t))) = -(t > 0.5), x = -1..1, bounded = [1], rtol = 1e-6)
            .solve()
            .unwrap();
    holds(u.at(0.3), 0.921_303_951_972_195_5, 2e-6);
    assert!(matches!(u.at(0.5), Err(Error::InvalidInput { .. })));
}

#[test]
fn a_period_has_no_ends() {
    let u = equation!(
        let a = 2 + cos(t), a*u(t) + int(cot((x-t)/2)*u(x))/(2pi) = exp(sin(t)), x = 0..2pi, psi = periodic
    ).solve().unwrap();
    holds(u.at(3.0 - 2.0 * PI), 1.397_218_536_060_096_2, 1e-11);
    assert!(u.end(0.0).is_err());
}

#[test]
fn a_peak_between_all_nodes_is_found() {
    let w = 2e-5;
    let u = equation!(
        u(t) + (1 + t) * int(exp(-((x - 0.18) / w) ^ 2) * u(x)) / (w * sqrt(pi)) = 1,
        x = -1..1
    )
    .solve()
    .unwrap();
    holds(u.at(0.5), 1.0 - 1.5 / 2.18, 1e-8);
}

#[test]
fn the_estimate_grows_towards_an_eigenvalue() {
    let solve = |b: f64| equation!(u(t) - b * int(u(x)) = 1, x = 0..1).solve();
    let b = 1.0 - 1e-9;
    let found = solve(b).unwrap().at(0.5);
    holds(found, 1.0 / (1.0 - b), 1e5);
    assert!(found.unwrap().error > 1e-8 / (1.0 - b));
    assert!(matches!(solve(1.0), Err(Error::NoSolution { .. })));
    let capacity_one = equation!(int(ln(abs(x - t)) * u(x)) = t, x = -2..2);
    assert!(matches!(capacity_one.solve(), Err(Error::NotUnique { .. })));
}

#[test]
fn single_precision_rounds_the_result() {
    let p = 1.5_f32;
    let found = equation!(int(u(x) / (pi * (x - t) ^ 2)) = -p, x = -1..1, precision = f32)
        .solve()
        .unwrap()
        .end(1.0)
        .unwrap();
    assert!(
        (f64::from(found.value) - 1.5 * SQRT_2).abs() <= f64::from(found.error)
            && found.error < 1e-6
    );
}

#[test]
fn conditions_are_counted() {
    assert!(matches!(
        equation!(int(u(x) / (x - t)) = exp(t), x = -1..1).solve(),
        Err(Error::NotUnique { .. })
    ));
    let bounded = |c: f64| {
        equation!(int(u(x) / (pi * (x - t))) = c - t, x = -1..1, bounded = [-1, 1]).solve()
    };
    holds(bounded(0.0).unwrap().at(0.6), 0.8, 1e-12);
    assert!(matches!(bounded(1e-9), Err(Error::NoSolution { .. })));
}
