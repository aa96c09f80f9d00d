//! Vector lanes against the scalar path, on whatever processor runs the test.

use fastrand::Rng;

use crate::number::Function::{self, *};
use crate::number::{Ball, Number, Real, Task, Vector, allowance};

fn check_range(function: Function, y: f64) {
    let is_in_range = match function {
        Sin | Cos | Tanh => y.abs() <= 1.0,
        Cosh => y >= 1.0,
        Exp => y >= 0.0,
        Expm1 => y >= -1.0,
        _ => true,
    };
    assert!(is_in_range || y.is_nan(), "{function:?} gave {y}");
}

struct Agreement;

impl<R: Real> Task<R> for Agreement {
    type Output = ();
    fn run<V: Vector<Real = R>>(self, zero: V) {
        let mut random = Rng::with_seed(1);
        for function in Function::ALL {
            let roundings = allowance::function(function, 1) + allowance::function(function, 8);
            for scale in [1e-30, 1e-8, 1e-3, 1.0, 4.0, 110.0, 800.0, 4e4, 1e30] {
                for round in 0..100 {
                    let least = if round % 2 == 0 { 0.0 } else { -1.0 };
                    let x = zero.generate(|_| R::of(scale * (least + 2.0 * random.f64())));
                    let vector = x.apply(function);
                    for i in 0..V::LANES {
                        let (y, scalar) = (vector.lane(i), x.lane(i).apply(function));
                        let allowed =
                            scalar.abs() * R::roundoff().times(roundings) + R::underflow();
                        let is_same = y == scalar || y.is_nan() && scalar.is_nan();
                        let is_close = scalar.is_finite() && (y - scalar).abs() <= allowed;
                        assert!(is_same || is_close, "{function:?}({})", x.lane(i).to_f64());
                        check_range(function, y.to_f64());
                    }
                }
            }
        }
    }
}

#[test]
fn vector_functions_match_the_scalar_ones_and_keep_their_range() {
    f32::dispatch(Agreement);
    f64::dispatch(Agreement);
}

struct ExactValues;

impl<R: Real> Task<R> for ExactValues {
    type Output = ();
    fn run<V: Vector<Real = R>>(self, zero: V) {
        let edges = [0.0, 1e-20, -1e-20, 1e30, -1e30, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
        let cases = Function::ALL.into_iter().flat_map(|function| edges.map(|x| (function, x)));
        let rounded = |(function, x): (_, f64)| {
            matches!(function, Ln | Log1p | Cbrt | Erf | Erfcx) && x.is_normal()
        };
        let others = [(Ln, 1.0), (Log1p, -1.0), (Sin, core::f64::consts::FRAC_PI_2)];
        for (function, x) in cases.filter(|&case| !rounded(case)).chain(others) {
            let (y, scalar) = (zero.splat(x).apply(function).lane(0), R::of(x).apply(function));
            assert!(y == scalar || y.is_nan() && scalar.is_nan(), "{function:?}({x})");
        }
    }
}

#[test]
fn vector_functions_keep_their_exact_values() {
    f32::dispatch(ExactValues);
    f64::dispatch(ExactValues);
}

struct LostRange;

impl Task<f64> for LostRange {
    type Output = ();
    fn run<V: Vector<Real = f64>>(self, zero: V) {
        let of = |x| Ball { value: zero.splat(x), error: zero };
        let product = of(800.0).powi(100) * of(-800.0).exp();
        let truth = (100.0 * 800_f64.ln() - 800.0).exp();
        for (ball, truth) in [
            (product, truth),
            (product * product, truth * truth),
            (of(800.0).powi(100) / of(800.0).exp(), truth),
            (of(800.0).powi(100) / of(800.0).cosh(), 2.0 * truth),
            (of(1e-200) * of(1e-200) * of(1e300), 1e-100),
            (of(1e-200) / of(1e200) * of(1e300), 1e-100),
            (of(1e-200).pow(of(2.5)) * of(1e300), 1e-200),
        ] {
            let (value, error) = (ball.value.lane(0), ball.error.lane(0));
            assert!(error.is_nan() || (value - truth).abs() <= error, "{value:e} ± {error:e}");
        }
    }
}

#[test]
fn errors_on_lanes_count_underflow_and_overflow() {
    f64::dispatch(LostRange);
}
