//! Assertions that the test programs share.

#![allow(dead_code, reason = "each test program uses only some")]

use pvtsi::{Complex, Integrand, Kernel};

/// A value, or a reference for one.
pub trait Value: Copy {
    fn complex(self) -> Complex<f64>;
}

impl Value for f32 {
    fn complex(self) -> Complex<f64> {
        f64::from(self).into()
    }
}

impl Value for f64 {
    fn complex(self) -> Complex<f64> {
        self.into()
    }
}

impl<T: Copy + Into<f64>> Value for Complex<T> {
    fn complex(self) -> Complex<f64> {
        Complex::new(self.re.into(), self.im.into())
    }
}

/// Reference values keep all their published digits, so they are written as text.
impl Value for &str {
    fn complex(self) -> Complex<f64> {
        let (re, im) = self.split_once(", ").unwrap_or((self, "0"));
        Complex::new(re.parse().expect("a number"), im.parse().expect("a number"))
    }
}

#[track_caller]
pub fn assert_close(value: impl Value, exact: impl Value, allowed: f64) {
    let (value, exact) = (value.complex(), exact.complex());
    let error = (value - exact).norm();
    assert!(error <= allowed, "{value} is {error:.1e} from {exact}, but {allowed:.1e} is allowed");
}

/// `integrate` is within `allowed`, and its estimate is both honest and tight enough to use.
#[track_caller]
pub fn assert_integral<T: Value, V: Value>(
    kernel: &Kernel<impl Integrand<T, V>>,
    t: T,
    exact: impl Value,
    allowed: f64,
) {
    let estimate = match kernel.integrate(t) {
        Ok(estimate) => estimate,
        Err(why) => panic!("{kernel:?} at t = {}: {why}", t.complex().re),
    };
    let claimed = estimate.error.complex().re;
    assert_close(estimate.value, exact, allowed);
    assert_close(estimate.value, exact, claimed + 2.0 * f64::EPSILON * exact.complex().norm());
    assert!(claimed <= 1000.0 * allowed, "the estimate {claimed:.1e} is too loose to use");
}

/// The result is this variant of `Error`, optionally at this place.
#[allow(unused_macros, reason = "each test program uses only some")]
macro_rules! assert_error {
    ($result:expr, $variant:ident) => {{
        let result = $result;
        assert!(matches!(result, Err(pvtsi::Error::$variant { .. })), "{result:?}");
    }};
    ($result:expr, $variant:ident, $place:expr) => {{
        let (result, place): (_, f64) = ($result, $place);
        let is_there = |at: f64| at == place || (at - place).abs() < 1e-6;
        assert!(matches!(result, Err(pvtsi::Error::$variant { at, .. }) if is_there(at)), "{result:?}");
    }};
}
