//! `interp` and `pchip`: their values, what they borrow, and what they refuse.

use pvtsi::{Error, Integrand, Kernel, pvtsi};

use crate::common::{assert_close, assert_integral};

const KNOTS: [f64; 8] = [0.0, 0.25, 0.5, 1.25, 2.0, 2.125, 3.0, 4.0];

/// Its value at t is that of the interpolant.
fn cubic<'a>(xs: &'a [f64], ys: &'a [f64]) -> Kernel<impl Integrand + Copy + Send + Sync> {
    pvtsi!(g = pchip(t, xs, ys), m = 0)
}

#[test]
fn pchip_is_scipys_on_rising_and_falling_knots() {
    let cases = [
        ([0.0, 1.0, 0.75, 2.0, 0.5, 0.5, -1.0, -1.25], [0.586, 0.974, 1.675925925925926, 1.6111111111111112, 0.5, -0.04962975916977888, -1.2469934264585045]),
        ([0.0, 0.1, -3.0, -2.0, 4.0, 4.5, 9.0, 8.5], [0.0784, -0.2224, -2.5132275132275135, -0.464985994397759, 4.397946524064172, 6.8054598462761735, 8.6355]),
    ];
    for (mut ys, exact) in cases {
        let mut xs = KNOTS;
        for _ in ["rising", "falling"] {
            let between = [0.1, 0.3, 1.0, 1.5, 2.1, 2.5, 3.9].into_iter().zip(exact);
            for (z, exact) in between.chain(xs.into_iter().zip(ys)) {
                assert_close(cubic(&xs, &ys).eval(z), exact, 1e-14);
            }
            xs.reverse();
            ys.reverse();
        }
    }
    assert_close(cubic(&[1.0, 3.0], &[2.0, 6.0]).eval(1.5), 3.0, 1e-14);
}

#[test]
fn tables_integrate() {
    let (xs, ys) = (&KNOTS[..5], vec![0.0, 1.0, 0.75, 2.0, 0.5]);
    assert_integral(&pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..2, breaks = [0.25, 0.5, 1.25]), 0.3, "2.585589231430204228722", 1e-11);
    assert_integral(&pvtsi!(g = pchip(x, xs, ys), m = 1, x = 0..2, breaks = [0.25, 0.5, 1.25]), 0.3, "2.44698703803607780007", 1e-11);
}

#[test]
fn any_list_of_numbers_can_be_borrowed() {
    struct Spectrum { counts: Box<[u16]> }
    let (spectrum, single, mut whole) = (Spectrum { counts: [2, 4].into() }, [0.0_f32, 1.0], vec![0_i64, 1]);
    let (nested, unique) = (&&single, &mut whole);
    macro_rules! forwarded {
        ($xs:expr, $ys:expr) => { pvtsi!(g = np.interp(x, $xs, $ys), m = 0) };
    }
    let values = [
        pvtsi!(g = interp(x, single, {spectrum.counts}), m = 0).eval(0.0),
        pvtsi!(g = interp(x, &nested, {[2.0, 4.0]}), m = 0).eval(0.0),
        pvtsi!(g = interp(x, unique, {spectrum.counts.to_vec()})*interp(1, unique, single), m = 0).eval(0.0),
        forwarded!(&single, {[2, 4]}).eval(0.0),
    ];
    for value in values {
        assert_close(value, 3.0, 1e-13);
    }
    assert_close(pvtsi!(g = interp(x, {[0.0, 1.0]}, {spectrum.counts}), m = 0, precision = f32).eval(0.0), 3.0, 1e-5);
}

#[test]
fn a_bad_table_is_an_error_that_names_the_cause() {
    let cases: [(&[f64], &[f64], &str); 8] = [
        (&[0.0, 1.0, 2.0], &[1.0, 1.0], "length"),
        (&[], &[], "two knots"),
        (&[0.5], &[1.0], "two knots"),
        (&[0.0, f64::NAN, 2.0], &[1.0; 3], "knot of a table is NaN"),
        (&[0.0, 1.0, f64::INFINITY], &[1.0; 3], "knot of a table is NaN or infinite"),
        (&[0.0, 1.0, 2.0], &[1.0, 1.0, f64::NAN], "sample of a table is NaN"),
        (&[0.0, 1.5, 1.0], &[1.0; 3], "out of order"),
        (&[1.0, 1.0, 0.0], &[1.0; 3], "repeats"),
    ];
    for (xs, ys, cause) in cases {
        let result = cubic(xs, ys).integrate(0.5);
        assert!(matches!(result, Err(Error::InvalidInput { reason, .. }) if reason.contains(cause)), "{cause}: {result:?}");
        assert!(pvtsi!(g = x, m = 1, x = 0..interp(0.5, xs, ys), n = 16).eval(0.3).is_nan());
    }
    let close = [0.0, 1.0, 1.0 + 1e-12];
    assert_error!(pvtsi!(g = interp(x, close, close), m = 0, precision = f32).integrate(0.0), InvalidInput);
}

#[test]
fn only_rounding_may_reach_outside_a_table() {
    let kernel = cubic(&[0.0, 0.1, 0.3], &[1.0, 2.0, 4.0]);
    assert_close(kernel.eval(0.1 + 0.2), 4.0, 1e-14);
    assert_close(kernel.eval(0.3 - 0.1 - 0.2), 1.0, 1e-14);
    assert!([-1e-14, 0.3 + 1e-14].iter().all(|&z| kernel.integrate(z).is_err()));
    assert!(cubic(&[1e-10, 1e-9, 1e10], &[1.0, 2.0, 3.0]).integrate(0.0).is_err());
    assert!(pvtsi!(g = max(interp(x, KNOTS, KNOTS), 0), m = 0, x = 0..5).integrate(0.0).is_err());
}
