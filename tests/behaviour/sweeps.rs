//! Sweeps without `n`: every value is as good as `integrate`'s, and smooth integrals share their work.

use std::cell::Cell;
use std::f64::consts::PI;

use pvtsi::{Complex, Integrand, Kernel, pvtsi};

use crate::common::{Value, assert_close};

/// How many poles of a sweep are compared with single integrals.
const CHECKED: usize = 120;

/// `extra`, then `count` poles from `a` to `b`, evenly spaced and shuffled.
fn poles(a: f64, b: f64, count: u32, extra: &[f64]) -> Vec<f64> {
    let even = (0..count).map(|k| a + (b - a) * f64::from(k) / f64::from(count - 1));
    let mut poles: Vec<_> = extra.iter().copied().chain(even).collect();
    fastrand::Rng::with_seed(7).shuffle(&mut poles[extra.len()..]);
    poles
}

/// A sweep over [−1, 1], with a few poles within `width` of `place`.
fn poles_near(place: f64, width: f64) -> Vec<f64> {
    poles(-1.0, 1.0, 300, &[-1.3, -0.4, 0.0, 0.7, 2.1].map(|step| place + step * width))
}

/// Compares a sweep with `integrate`, and gives the share of its values that were not just those.
#[track_caller]
fn fitted_share<T: Value, V: Value + Default>(kernel: &Kernel<impl Integrand<T, V>>, poles: &[T]) -> f64 {
    let (mut values, mut fitted) = (vec![V::default(); poles.len()], 0);
    kernel.eval_into(poles, &mut values).unwrap();
    for (&t, value) in poles.iter().zip(values).take(CHECKED) {
        let (at, value) = (t.complex().re, value.complex());
        let Ok(single) = kernel.integrate(t) else {
            assert!(value.re.is_nan(), "{kernel:?} fails at {at}, but the sweep gave {value}");
            continue;
        };
        let (miss, error) = ((value - single.value.complex()).norm(), single.error.complex().re);
        assert!(miss <= 2.0 * error, "{kernel:?} at {at}: {value} is off by {miss:.1e}, not {error:.1e}");
        fitted += usize::from(miss > 0.0);
    }
    fitted as f64 / poles.len().min(CHECKED) as f64
}

/// The sweep is accurate, and it was a fit. Many fitted values agree with `integrate` to the last bit.
#[track_caller]
fn assert_fitted<T: Value, V: Value + Default>(kernel: Kernel<impl Integrand<T, V>>, poles: &[T]) {
    let share = fitted_share(&kernel, poles);
    // Without `std` the pieces are smaller, and some of these sweeps are too short to repay them.
    assert!(share > 0.25 || !cfg!(feature = "std"), "{kernel:?} fitted only {share:.2} of its poles");
}

#[test]
fn smooth_integrals_are_fitted() {
    let k = 0.3;
    assert_fitted(pvtsi!(g = exp(-k*x^2), m = 1, x = -inf..inf), &poles(-60.0, 60.0, 2000, &[]));
    assert_fitted(pvtsi!(g = exp(-k*x), m = 2, x = 0..inf), &poles(-2.0, 6.0, 1000, &[]));
    assert_fitted(pvtsi!(g = exp(x)*abs(x+k), m = 1, x = -1..1), &poles(-1.5, 1.5, 2000, &[-k, 1.0]));
    assert_fitted(pvtsi!(g = exp(i*5*x), m = 3, x = 1..-1), &poles(-1.0, 1.0, 1500, &[]));
    assert_fitted(pvtsi!(g = 1/((x-k)^2+1e-6)+1/((x+k)^2+1e-3), m = 2, x = -inf..inf), &poles(-1.0, 1.0, 3000, &[]));
    assert_fitted(pvtsi!(g = 0.01/(x^2+0.0001), m = 1, x = -1..1), &poles(-1.0, 1.0, 3000, &[]));
}

#[test]
fn kernels_that_mention_t_are_fitted() {
    let (k, inside) = (0.3, poles(-0.95, 0.95, 600, &[]));
    assert_fitted(pvtsi!(f = x^2*k/((4-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf), &poles(0.0, 5.0, 3000, &[]));
    assert_fitted(pvtsi!(f = sqrt(1-x^2)*(k*pi)^2/sin(k*pi*(x-t))^2, m = 2, x = -1..1), &inside);
    assert_fitted(pvtsi!(g = cos(2x)*ln(abs(x-t)), m = 0, x = -1..1), &inside);
    assert_fitted(pvtsi!(g = exp(k*x*t), m = 1, x = -1..1), &inside);
    assert_fitted(pvtsi!(g = exp(-x*t)/(1+x), m = 0, x = 0..inf), &poles(0.1, 5.0, 600, &[]));
    assert_fitted(pvtsi!(f = hankel1(1, 3*abs(x-t))/abs(x-t), m = 2, x = -1..1), &inside);
    assert_fitted(pvtsi!(g = cos(x)/sqrt(t-x), m = 0, x = 0..t), &poles(0.0, 3.0, 600, &[]));
    assert_fitted(pvtsi!(f = exp(cos(x))/tan((x-t)/2), m = 1, x = 0..2pi, psi = periodic), &poles(0.0, 2.0 * PI, 900, &[]));
}

#[test]
fn poles_across_decades_keep_their_digits() {
    let decades: Vec<_> = poles(-12.0, 12.0, 3000, &[]).into_iter().map(|power| 10_f64.powf(power)).collect();
    assert_fitted(pvtsi!(g = x^(-0.3), m = 1, x = 0..inf), &decades);
    let below_one: Vec<_> = poles(-17.0, 0.0, 3000, &[]).into_iter().map(|power| 1.0 - 10_f64.powf(power)).collect();
    assert_fitted(pvtsi!(g = exp(x), m = 2), &below_one);
    // The integral falls to 1e-170, and passes through zero with all its digits.
    fitted_share(&pvtsi!(g = exp(-t^2)*exp(x), m = 0), &poles(0.0, 20.0, 2000, &[]));
    fitted_share(&pvtsi!(g = (t-0.25)*exp(x), m = 0), &poles_near(0.25, 1e-11));
}

#[test]
fn a_resonance_leaves_its_wings_their_digits() {
    let (q, poles) = (0.0013, poles(0.01, 5.0, 1400, &[]));
    let kernel = pvtsi!(f = x^2*q/((4-x^2)^2+q^2*x^2)/(x^2-t^2), m = 1, x = 0..inf);
    let mut values = vec![0.0; poles.len()];
    kernel.eval_into(&poles, &mut values).unwrap();
    for (&t, value) in poles.iter().zip(values).take(CHECKED) {
        let exact = PI / 2.0 * Complex::new((2.0 - t) * (2.0 + t), -q * t).inv().re;
        assert_close(value, exact, kernel.integrate(t).unwrap().error + 4.0 * f64::EPSILON * exact.abs());
    }
}

#[test]
fn a_pole_that_fails_is_nan_alone() {
    let odd = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -0.0, 1.0, 0.5, 1e300, -1e300];
    assert_fitted(pvtsi!(g = exp(x), m = 1), &poles(-0.5, 1.5, 2000, &odd));
    assert_fitted(pvtsi!(g = exp(-x^2), m = 1, x = -inf..inf), &poles(-3.0, 3.0, 1000, &odd));
    assert_fitted(pvtsi!(g = sign(x-0.5)*exp(x), m = 2), &poles(0.0, 1.0, 2001, &odd));
    assert_fitted(pvtsi!(g = exp(x)*sqrt(t-0.25), m = 1), &poles(0.0, 1.0, 3000, &odd));
    let k = f64::NAN;
    fitted_share(&pvtsi!(g = exp(k*x), m = 1), &poles(0.0, 1.0, 100, &odd));
    fitted_share(&pvtsi!(g = exp(x), m = 1), &[0.3; 100]);
    fitted_share(&pvtsi!(g = exp(x), m = 1), &[f64::NAN; 100]);
}

#[test]
fn narrow_features_of_g_are_seen() {
    let c = 0.3137;
    fitted_share(&pvtsi!(g = 1+1e-9*exp(-((x-c)/1e-7)^2), m = 1, x = -1..1), &poles_near(c, 1e-7));
    fitted_share(&pvtsi!(g = 1+exp(-((x-c)/1e-4)^2)*cos(2e5*(x-c)), m = 1, x = -1..1), &poles_near(c, 1e-4));
    fitted_share(&pvtsi!(g = 1+1e-18*exp(-((x-c)/1e-9)^2), m = 2, x = -1..1), &poles_near(c, 1e-9));
    fitted_share(&pvtsi!(g = exp(x)+1e-8*abs(cos(5x))^3, m = 3, x = -1..1), &poles_near(PI / 10.0, 1e-6));
    fitted_share(&pvtsi!(g = min(sin(x), cos(x)), m = 1, x = -1..1), &poles_near(PI / 4.0, 1e-6));
    let (xs, ys) = ([-1.0, 0.3, 0.300_001, 0.300_002, 1.0], [1.0, 1.0, 1.000_001, 1.0, 1.0]);
    fitted_share(&pvtsi!(g = interp(x, xs, ys), m = 1, x = -1..1), &poles_near(0.3, 1e-6));
}

#[test]
fn narrow_features_in_t_are_seen() {
    let w = 1e-6;
    fitted_share(&pvtsi!(g = 1+exp(-((t-0.5)/w)^2)*x, m = 1, x = -1..1), &poles_near(0.5, w));
    fitted_share(&pvtsi!(g = exp(x)+1e-20/(t-0.5), m = 1, x = -1..1), &poles_near(0.5, 1e-12));
    fitted_share(&pvtsi!(g = exp(-abs(x-t)/w)/w, m = 0, x = -1..1), &poles_near(1.0, w));
    fitted_share(&pvtsi!(g = exp(x), m = 0, x = 0..1+exp(-((t-0.5)/w)^2)), &poles_near(0.5, w));
    let spike = |t: f64| (-((t - 0.5) / w).powi(2)).exp();
    fitted_share(&pvtsi!(g = 1+{spike}(t), m = 1, x = -1..1), &poles_near(0.5, w));
}

#[test]
fn features_that_meet_away_from_the_pole_are_seen() {
    let w = 1e-5;
    fitted_share(&pvtsi!(g = cos(9x)+exp(-((x-t)/w)^2-((x-0.3)/w)^2), m = 0, x = -1..1), &poles_near(0.3, w));
    fitted_share(&pvtsi!(g = cos(9x)+exp(-((x-t)/w)^2)*exp(-((x-0.3)/w)^2), m = 0, x = -1..1), &poles_near(0.3, w));
    fitted_share(&pvtsi!(g = cos(9x)+exp(-((x-t-0.5)/w)^2)*exp(-((x-0.3)/w)^2), m = 0, x = -1..1), &poles_near(-0.2, w));
    fitted_share(&pvtsi!(g = cos(9x)+exp(-((x-2t)/w)^2)*exp(-((x-0.3)/w)^2), m = 0, x = -1..1), &poles_near(0.15, w));
    fitted_share(&pvtsi!(g = cos(9x)+exp(-((x-0.3)^2+(t+0.4)^2)/w^2), m = 0, x = -1..1), &poles_near(-0.4, w));
}

#[test]
fn a_rust_function_is_called_far_less_often() {
    let (calls, poles) = (&Cell::new(0), poles(0.0, 1.0, 4000, &[]));
    let counted = move |x: f64| {
        calls.set(calls.get() + 1);
        x.exp()
    };
    let kernel = pvtsi!(g = {counted}(x), m = 1);
    kernel.eval_into(&poles, &mut vec![0.0; poles.len()]).unwrap();
    let swept = calls.replace(0);
    let single = kernel.integrate(0.3).unwrap().evaluations;
    assert!(5 * swept < single * poles.len(), "{swept} calls, and {single} for one pole");
    assert_fitted(kernel, &poles);
    let kinked = |x: f64| (x - 0.3).abs();
    fitted_share(&pvtsi!(g = {kinked}(x), m = 1, x = -1..1), &poles_near(0.3, 1e-4));
}

#[test]
fn tolerances_hold_at_every_pole() {
    let poles = poles(-0.9, 0.9, 300, &[1e-13, -1e-9, 1e-5, 0.0]);
    let mut values = vec![0.0; poles.len()];
    let (loose, exact) = (pvtsi!(g = cos(9x), m = 1, x = -1..1, rtol = 1e-6), pvtsi!(g = cos(9x), m = 1, x = -1..1));
    loose.eval_into(&poles, &mut values).unwrap();
    for (&t, value) in poles.iter().zip(&values) {
        assert_eq!(value.is_nan(), loose.eval(t).is_nan(), "at {t}");
        assert!(value.is_nan() || (value / exact.eval(t) - 1.0).abs() <= 1e-6, "{value} at {t}");
    }
    pvtsi!(g = cos(9x), m = 1, x = -1..1, atol = 1e-5).eval_into(&poles, &mut values).unwrap();
    assert!(poles.iter().zip(&values).all(|(&t, value)| (value - exact.eval(t)).abs() <= 1e-5));
    fitted_share(&pvtsi!(g = cos(9x), m = 1, x = -1..1, rtol = 1e-14), &poles);
}

#[test]
fn single_precision_is_fitted() {
    let poles: Vec<_> = poles(-1.5, 1.5, 2000, &[1.0]).into_iter().map(|t| t as f32).collect();
    assert_fitted(pvtsi!(g = exp(-x^2), m = 1, x = -inf..inf, precision = f32), &poles);
    assert_fitted(pvtsi!(g = exp(i*x)*sqrt(1-x^2), m = 2, x = -1..1, precision = f32), &poles);
}

#[test]
fn a_sweep_may_need_more_pieces_than_it_can_hold() {
    assert_fitted(pvtsi!(g = sin(t)+9*cos(20x), m = 0), &poles(0.0, 4000.0, 16_000, &[f64::NAN]));
}

#[test]
fn lines_of_complex_poles_share_work() {
    let kernel = pvtsi!(g = exp(x), m = 1, x = -1..1);
    let line = |height| poles(-1.0, 1.2, 500, &[1.0]).into_iter().map(move |t| Complex::new(t, height));
    let scattered = poles(-1.0, 1.0, 60, &[f64::NAN]).into_iter().map(|t| Complex::new(0.1, t));
    let zs: Vec<_> = [0.0, -0.0, 1e-9, -0.5].into_iter().flat_map(line).chain(scattered).collect();
    let (mut values, mut fitted) = (vec![Complex::default(); zs.len()], 0);
    kernel.cauchy_into(&zs, &mut values).unwrap();
    for (&z, value) in zs.iter().zip(values) {
        match kernel.cauchy(z) {
            Ok(single) => {
                assert!((value - single.value).norm() <= 2.0 * single.error, "{value} at {z}, not {single:?}");
                fitted += usize::from(value != single.value);
            }
            Err(_) => assert!(value.is_nan(), "{value} at {z}"),
        }
    }
    assert!(4 * fitted > zs.len(), "only {fitted} were fitted");
}

#[cfg(feature = "rayon")]
#[test]
fn threads_fit_the_same_values() {
    let poles = poles(-1.5, 1.5, 3001, &[f64::NAN, 1.0]);
    let (mut serial, mut parallel) = (vec![0.0; poles.len()], vec![0.0; poles.len()]);
    let kernel = pvtsi!(g = 0.01/(x^2+0.0001), m = 1, x = -1..1);
    kernel.eval_into(&poles, &mut serial).unwrap();
    kernel.par_eval_into(&poles, &mut parallel).unwrap();
    assert!(serial.iter().zip(&parallel).all(|(a, b)| a.to_bits() == b.to_bits()));
}
