//! Assertions that hold a result to its own estimate.

use std::fmt::Debug;

use pvtsi::{Error, Estimate, Integrand, Kernel};

use crate::common::{Value, assert_close};

/// The most evaluations that still count as quick.
const QUICK: usize = 20_000;

/// The result is within `allowed` and within its estimate, which is tight enough to use.
///
/// Returns the count of evaluations.
#[track_caller]
pub fn assert_estimate<V: Value>(
    result: Result<Estimate<V, f64>, Error>,
    exact: impl Value,
    allowed: f64,
) -> usize {
    let estimate = match result {
        Ok(estimate) => estimate,
        Err(why) => panic!("refused: {why}"),
    };
    assert_close(estimate.value, exact, allowed);
    // The reference is itself rounded to `f64`.
    assert_close(estimate.value, exact, estimate.error + f64::EPSILON * exact.complex().norm());
    assert!(estimate.error <= 1000.0 * allowed, "{:.1e} is too loose to use", estimate.error);
    estimate.evaluations
}

#[track_caller]
pub fn assert_within<V: Value>(
    kernel: &Kernel<impl Integrand<f64, V>>,
    t: f64,
    exact: impl Value,
    allowed: f64,
) {
    assert_estimate(kernel.integrate(t), exact, allowed);
}

#[track_caller]
pub fn assert_quick<V: Value>(
    kernel: &Kernel<impl Integrand<f64, V>>,
    t: f64,
    exact: impl Value,
    allowed: f64,
) {
    let evaluations = assert_estimate(kernel.integrate(t), exact, allowed);
    assert!(evaluations <= QUICK, "{evaluations} evaluations");
}

#[track_caller]
pub fn assert_refused<V: Debug>(kernel: &Kernel<impl Integrand<f64, V>>, t: f64) {
    let result = kernel.integrate(t);
    assert!(result.is_err(), "{result:?} where there is no integral");
}
