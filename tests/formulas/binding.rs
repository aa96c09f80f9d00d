//! Parameters and their values.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pvtsi::formula::{Bound, Formula, FormulaError, Role, Value};
use pvtsi::{Complex, Error};

use crate::{assert_value, bound, refusal};

#[test]
fn parameters_come_in_the_order_of_the_text() {
    let text = "y = a..1, g = {h}(y)*interp(y, xs, ys)*{wave number}*n*{a}, m = 0";
    let formula = Formula::parse_complex(text, &["n", "absent"]).unwrap();
    let found: Vec<_> = formula.parameters().iter().map(|p| (p.name(), p.role())).collect();
    use Role::*;
    let names = ["a", "h", "xs", "ys", "wave number", "n"];
    let roles = [Number, Function, Column, Column, Number, Complex];
    assert_eq!(found, names.into_iter().zip(roles).collect::<Vec<_>>());
    assert!(formula.is_complex() && formula.variable() == "y" && formula.to_string() == text);
    assert!(formula.explain().contains("adaptive panels"));
}

#[test]
fn a_wrong_binding_names_its_cause() {
    let formula = Formula::parse("g = k*x, m = 1").unwrap();
    let message = |values: &[(&str, Value)]| formula.bind(values).unwrap_err().to_string();
    assert_eq!(message(&[]), "`k` has no value; give it a real number\n  g = k*x, m = 1\n      ^");
    assert_eq!(message(&[("q", 1.0.into())]), "the formula has no parameter `q`; it has `k`");
    assert!(message(&[("k", 1.0.into()), ("k", 1.0.into())]).contains("given twice"));
    assert!(message(&[("k", Value::Function(&f64::sin))]).contains("write `{k}(…)`"));
    assert!(message(&[("k", Complex::new(0.0, 1.0).into())]).contains("parse_complex"));
    assert!(Formula::parse("g = i*x, m = 1").unwrap().bind(&[]).is_err());
    assert_eq!(refusal("g = a*interp(x, a, b), m = 0").0, "a");
}

#[test]
fn values_can_be_changed() {
    let formula = Formula::parse("g = k*interp(x, xs, ys), m = 0, x = 0..b").unwrap();
    let (xs, ys) = (Value::Column(&[0.0, 4.0]), Value::Column(&[1.0, 1.0]));
    let values = [("k", 1.0.into()), ("b", 1.0.into()), ("xs", xs), ("ys", ys)];
    let mut kernel = formula.bind(&values).unwrap();
    drop(formula);
    kernel.set("b", 3.0).unwrap();
    assert_value(&kernel, 0.0, 3.0);
    kernel.set("ys", xs).unwrap();
    assert_value(&kernel, 0.0, 4.5);
    kernel.set("ys", &[1.0][..]).unwrap();
    assert!(kernel.integrate(0.0).unwrap_err().to_string().contains("differ in length"));
}

#[test]
fn a_complex_parameter_takes_principal_branches() {
    let formula = Formula::parse_complex("g = sqrt(n)*x, m = 0", &["n"]).unwrap();
    let mut kernel = formula.bind_complex(&[("n", Complex::new(-3.0, 4.0).into())]).unwrap();
    assert!((kernel.eval(0.0) - Complex::new(0.5, 1.0)).norm() < 1e-14);
    kernel.set("n", -4.0).unwrap();
    assert!((kernel.eval(0.0) - Complex::new(0.0, 1.0)).norm() < 1e-14);
    assert!(Formula::parse_complex("g = x, m = 0, x = 0..n", &["n"]).is_err());
}

#[test]
fn a_vectorized_function_gets_whole_panels_and_may_itself_integrate() {
    let (inner, calls) = (bound("g = exp(x), m = 0, x = 0..t", &[]), AtomicUsize::new(0));
    let expm1 = |nodes: &mut [f64]| {
        calls.fetch_add(1, Relaxed);
        nodes.iter_mut().for_each(|x| *x = inner.eval(*x));
    };
    let formula = Formula::parse("g = x*{h}(x), m = 0").unwrap();
    let kernel = formula.bind(&[("h", Value::Vectorized(&expm1))]).unwrap();
    let estimate = kernel.integrate(0.0).unwrap();
    assert!((estimate.value - 0.5).abs() < 1e-13);
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        assert!(4 * calls.load(Relaxed) < estimate.evaluations);
    }
}

#[test]
fn the_expression_and_its_limits_can_be_read() {
    let kernel = bound("f = k*x/(x - t), m = 1, x = k + t..-inf", &[("k", 3.0)]);
    let (value, error) = kernel.sample(2.0, 0.5);
    assert!(value == 4.0.into() && error < 1e-14);
    assert_eq!(kernel.limits(0.5), [3.5, f64::NEG_INFINITY]);
    let needs_pole = |text: &str| Formula::parse(text).unwrap().needs_pole();
    let texts = ["g = x, m = 1", "g = x, m = 0, x = 0..t", "f = 1/x, m = 1, poles = [0]"];
    assert_eq!(texts.map(needs_pole), [true, true, false]);
}

#[test]
fn a_sweep_can_be_stopped() {
    let asked = AtomicUsize::new(0);
    let stop = || asked.fetch_add(1, Relaxed) >= 3;
    let mut kernel = bound("g = exp(x), m = 1", &[]);
    kernel.stop_when(&stop);
    let mut values = [0.0; 8];
    kernel.eval_into(&[0.3; 8], &mut values).unwrap();
    assert_eq!(values.map(f64::is_nan), [false, false, false, true, true, true, true, true]);
    assert!(matches!(kernel.integrate(0.3), Err(Error::Unsupported { .. })));
}

#[test]
fn everything_can_cross_threads() {
    fn is_shared<T: Send + Sync + Clone>() {}
    is_shared::<(Formula, FormulaError, Value)>();
    let kernel: Bound = bound("g = x^k, m = 0", &[("k", 3.0)]);
    std::thread::scope(|scope| scope.spawn(|| assert_value(&kernel, 0.0, 0.25)).join().unwrap());
}
