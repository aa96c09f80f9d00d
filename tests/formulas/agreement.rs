//! The two back ends give one answer, and both give the known one.

use std::f64::consts::PI;

use pvtsi::formula::{Formula, Value};
use pvtsi::{Complex, pvtsi};

use crate::{assert_value, bound};

/// Compares the macro with a formula of the same text. These kernels have no grids, so the same rule
/// takes the same nodes in both.
macro_rules! assert_alike {
    ($t:expr, $values:expr, $($options:tt)*) => {{
        let formula = Formula::parse(stringify!($($options)*)).unwrap();
        let ours = formula.bind_complex(&$values).unwrap().integrate($t).unwrap();
        let theirs = pvtsi!($($options)*).integrate($t).unwrap();
        assert!((ours.value - theirs.value).norm() <= theirs.error, "{formula}: {ours:?} {theirs:?}");
        assert_eq!(ours.evaluations, theirs.evaluations, "{formula}");
    }};
}

#[test]
fn a_formula_takes_the_nodes_of_the_macro() {
    let (k, h, xs, ys) = (2.5, |x: f64| (x * x).cos(), [0.0, 0.4, 1.0], [1.0, 3.0, 2.0]);
    let number = [("k", Value::Number(k))];
    assert_alike!(0.3, number, g = exp(k * x), m = 2, x = -1..1);
    assert_alike!(0.3, number, g = exp(i * k * x) / (1 + x ^ 2), m = 1, x = -inf..inf);
    assert_alike!(0.3, number, g = ln(abs(x - t)) * cos(k * x), m = 0, x = -k..k, rtol = 1e-8);
    assert_alike!(0.3, [("h", Value::Function(&h))], g = { h }(x), m = 1);
    let columns = [("xs", Value::Column(&xs)), ("ys", Value::Column(&ys))];
    assert_alike!(0.3, columns, f = x * pchip(x, xs, ys) / (x ^ 2 - t ^ 2), m = 1);
}

#[test]
fn every_kind_of_option_has_its_value() {
    for (text, t, exact) in [
        ("g = sqrt(1-x^2)*chebyu(k, x), m = 2, x = -1..1", 0.25, -3.0 * PI * -0.75),
        ("g = 1/(k + y^2), m = 0, y = -inf..inf", 0.0, PI / 2_f64.sqrt()),
        ("g = sin(k*x)/x, m = 0, x = 0..inf", 0.0, PI / 2.0),
        ("g = 1/x, m = 0, x = 0..k, hadamard = [0]", 0.0, 2_f64.ln()),
        ("g = abs(x - k/4)^(-1/2), m = 0, breaks = [k/4]", 0.0, 8_f64.sqrt()),
        ("f = 1/(x^2 - k*t^2), m = 1, x = 0..inf, poles = [sqrt(k)*t]", 1.5, 0.0),
        (
            "f = cos(k*x)*cot((x-t)/2), m = 1, x = 0..2pi, psi = periodic",
            0.4,
            -2.0 * PI * 0.8_f64.sin(),
        ),
        ("g = where(x < t, k, 0), m = 0, x = t - 1..t + 1", 7.0, 2.0),
        ("<g = \"k·x²\", m = (0), x = 0. ..=3,>", 0.0, 18.0),
    ] {
        assert_value(&bound(text, &[("k", 2.0)]), t, exact);
    }
}

#[test]
fn sweeps_are_fitted_and_right() {
    let calls = std::sync::atomic::AtomicUsize::new(0);
    let count = || calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == usize::MAX;
    let mut kernel = bound("g = 1/(k^2 + x^2), m = 1, x = -inf..inf", &[("k", 2.0)]);
    kernel.stop_when(&count);
    let poles: Vec<_> = (0..2000).map(|j| f64::from(j) / 500.0 - 2.0).collect();
    let exact = |z: Complex<f64>| -PI / (2.0 * (z + Complex::new(0.0, 2.0)));

    let mut values = vec![0.0; poles.len()];
    kernel.eval_into(&poles, &mut values).unwrap();
    assert!(poles.iter().zip(&values).all(|(&t, v)| (v - exact(t.into()).re).abs() < 1e-12));
    #[cfg(feature = "rayon")]
    {
        let mut again = vec![0.0; poles.len()];
        kernel.par_eval_into(&poles, &mut again).unwrap();
        assert_eq!(again, values);
    }

    let poles: Vec<_> = poles.iter().map(|&t| Complex::new(t, 1e-9)).collect();
    let mut values = vec![Complex::default(); poles.len()];
    kernel.cauchy_into(&poles, &mut values).unwrap();
    assert!(poles.iter().zip(&values).all(|(&z, v)| (v - exact(z)).norm() < 1e-12));
    assert!((kernel.cauchy(poles[7]).unwrap().value - values[7]).norm() < 1e-12);
    assert!(kernel.eval_into(&[0.0], &mut []).is_err());
    assert!(calls.into_inner() < 1000);
}

#[test]
fn refusals_are_those_of_the_macro() {
    for k in [0.5, f64::NAN] {
        let ours = bound("g = 1/(x-k)^2, m = 0", &[("k", k)]).integrate(0.0);
        assert_eq!(
            ours.unwrap_err(),
            pvtsi!(g = 1 / (x - k) ^ 2, m = 0).integrate(0.0).unwrap_err()
        );
    }
    let fractional = bound("g = besselj(k, x), m = 0", &[("k", 0.5)]);
    assert!(fractional.integrate(0.0).unwrap_err().to_string().contains("whole number"));
    let moving = bound("g = x*t, m = 1", &[]).cauchy(Complex::new(0.5, 1.0));
    assert!(moving.unwrap_err().to_string().contains("does not mention `t`"));
}
