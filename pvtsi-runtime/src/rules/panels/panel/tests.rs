//! Each part of a panel against integrals in closed form, with nothing else of the rule.

use core::f64::consts::PI;

use super::*;
use crate::program::Batch;

/// A function of the offset, whose values are right to one rounding.
struct Samples<F>(F);

impl<F: Fn(f64) -> f64> Sampler<f64> for Samples<F> {
    fn sample(&mut self, _: usize, batch: &mut Batch<f64>) {
        for (value, error) in batch.real.iter_mut().zip(&mut *batch.errors) {
            *value = self.0(*value);
            *error = value.abs() * f64::EPSILON;
        }
        batch.imaginary.fill(0.0);
        for probe in &mut *batch.probes {
            *probe = [self.0(probe[0]), 0.0, 0.0];
        }
    }
}

const NOTHING: Allowance<f64> = Allowance { absolute: 0.0, relative: 0.0 };

/// The four steps on the largest basis, and the method that the plan chose.
fn integrate(panel: &Panel<f64>, f: impl Fn(f64) -> f64) -> Result<(Part<f64>, Method), Refusal> {
    let steps = if panel.parts() == 2 { Steps::of::<2>() } else { Steps::of::<1>() };
    let plan = &panel.plan(f64::static_bases(), 64.0, true)?;
    with_room(plan.basis, panel.parts(), &mut |room| {
        let fit = &(steps.fit)(panel, plan, room, &mut Samples(&f));
        panel.judge(plan, fit, NOTHING)?;
        let sum = if panel.needs_power_sum(plan) { Power::sum } else { steps.sum };
        Ok((sum(panel, plan, room, fit).ok_or(Refusal::Unstable)?, plan.method))
    })
}

/// The value is within its estimate, and that is at most `allowed`.
#[track_caller]
fn check(panel: &Panel<f64>, f: impl Fn(f64) -> f64, exact: [f64; 2], allowed: f64) -> Method {
    let (Part { value, error, .. }, method) = integrate(panel, f).unwrap();
    let miss = (value[0] - exact[0]).abs() + (value[1] - exact[1]).abs();
    let rounding = (exact[0].abs() + exact[1].abs()) * f64::EPSILON;
    assert!(miss <= error + rounding, "{value:?} is {miss:e} from {exact:?}, not {error:e}");
    assert!(error <= allowed, "the estimate is {error:e}");
    method
}

/// The unit interval, with a pole at t.
fn with_pole(order: usize, t: f64) -> Panel<'static, f64> {
    Panel { order, gaps: [-t, 1.0 - t], ..Panel::plain(1.0) }
}

fn power(exponent: f64, logs: u8) -> Power<f64> {
    let exponent = Exponent::of([exponent, 0.0], 0.0);
    Power { exponent, doubt: 0.0, logs, scale: 0.0, root: 1.0, unit: 1.0, is_even: false }
}

#[test]
fn a_straight_map_may_start_anywhere_and_run_backwards() {
    let panel = Panel { map: Map::Straight(2.0), ..Panel::plain(-1.5) };
    check(&panel, libm::exp, [libm::exp(2.0) - libm::exp(0.5), 0.0], 1e-13);
}

#[test]
fn a_bent_map_reaches_infinity() {
    let bend = &Bend { tops: [0.0, 1.0], bottoms: [1.0, 0.0] };
    let panel = Panel { map: Map::Bent(bend), ..Panel::plain(1.0) };
    check(&panel, |x| 1.0 / ((1.0 + x) * (2.0 + x)), [libm::log(2.0), 0.0], 1e-14);
}

#[test]
fn the_weight_takes_roots_at_the_edges() {
    let rooted = |halves| Panel { weight: Weight::Roots(halves), ..Panel::plain(1.0) };
    check(&rooted([1, 0]), |x| libm::sqrt(x) * x, [0.4, 0.0], 1e-14);
    check(&rooted([-1, 0]), |x| (1.0 + x) / libm::sqrt(x), [8.0 / 3.0, 0.0], 1e-13);
}

#[test]
fn each_method_takes_the_pole_where_it_should() {
    // With x² = (x − t)² + 2t (x − t) + t², each order is elementary.
    for t in [0.3_f64, 1e-6, 0.999, -0.01, 2.0, 50.0] {
        let mut moments = [1.0 / 3.0 - t + t * t, 0.5 - t, 1.0, 0.0, 0.0, 0.0];
        moments[3] = libm::log(((1.0 - t) / t).abs());
        moments[4] = -1.0 / (1.0 - t) - 1.0 / t;
        moments[5] = 0.5 / (t * t) - 0.5 / ((1.0 - t) * (1.0 - t));
        for m in 1..=3 {
            let terms = [moments[m], 2.0 * t * moments[m + 1], t * t * moments[m + 2]];
            let size: f64 = terms.iter().map(|term| term.abs()).sum();
            let (part, method) = integrate(&with_pole(m, t), |x| x * x).unwrap();
            let miss = (part.value[0] - terms.iter().sum::<f64>()).abs();
            assert!(miss <= part.error + 64.0 * f64::EPSILON * size, "m = {m}, t = {t}: {miss:e}");
            match (m, t) {
                (1, _) | (2, 0.0..1.0) => assert_eq!(method, Method::Weights),
                (_, 0.0..1.0) => assert_eq!(method, Method::Moments),
                (_, 50.0) => assert_eq!(method, Method::Sampled),
                _ => {}
            }
        }
    }
}

#[test]
fn a_root_and_a_pole_share_a_panel() {
    let (t, root) = (0.3, libm::sqrt(0.3));
    let panel = Panel { weight: Weight::Roots([1, 0]), ..with_pole(1, t) };
    check(&panel, libm::sqrt, [2.0 + root * libm::log((1.0 - root) / (1.0 + root)), 0.0], 1e-13);
}

#[test]
fn a_pole_on_the_axis_from_above_adds_its_residue() {
    let above = Panel { height: Some((0.0, true)), ..with_pole(1, 0.5) };
    check(&above, |x| x, [1.0, PI / 2.0], 1e-13);
    let below = Panel { height: Some((0.5, false)), ..with_pole(2, 0.5) };
    check(&below, |_| 1.0, [-2.0, 0.0], 1e-12);
}

#[test]
fn a_power_continues_to_the_finite_part() {
    for (p, logs) in [(0.3, 0), (-0.7, 1), (-2.5, 0), (-3.25, 2)] {
        let moment = |p: f64| [1.0, -1.0, 2.0][logs] / libm::pow(p + 1.0, 1.0 + logs as f64);
        let power = &power(p, logs as u8);
        let panel = Panel { weight: Weight::Power(power), ..Panel::plain(1.0) };
        check(&panel, |x| 2.0 - x * x, [2.0 * moment(p) - moment(p + 2.0), 0.0], 1e-8);
    }
}

#[test]
fn a_finite_part_whose_moments_outgrow_the_series_has_no_estimate() {
    let power = &power(-35.5, 0);
    let panel = Panel { weight: Weight::Power(power), ..Panel::plain(1.0) };
    let (part, _) = integrate(&panel, |x| libm::exp(-11.0 * x)).unwrap();
    assert!(part.error >= (part.value[0] + 1.53e-3).abs());
}

#[test]
fn exponents_that_differ_by_rounding_are_equal() {
    assert_eq!(Exponent::of([0.1 + 0.2, -1.3], 0.0).value(), -1.0);
    assert_eq!(Exponent::of([1e-12, -1.0], 0.0).plus(1.0).value(), 1e-12);
}

#[test]
fn a_refusal_says_on_which_side_the_trouble_is() {
    for (place, side) in [(-1e-3, 0), (1.0 + 1e-3, 2)] {
        let refusal = integrate(&Panel::plain(1.0), |x| 1.0 / (x - place)).err();
        assert!(matches!(refusal, Some(Refusal::TooWide(found, _)) if found == side));
    }
    assert_eq!(integrate(&Panel::plain(1.0), |_| f64::NAN).err(), Some(Refusal::Broken));
}

#[test]
fn a_probe_sees_a_jump_before_the_first_node() {
    let step = |x| if x < 1e-5 { 0.0 } else { 1.0 };
    assert!(integrate(&Panel::plain(1.0), step).is_ok());
    let probed = Panel { black_box: Some(BlackBox::new(1.0, 1.0)), ..Panel::plain(1.0) };
    assert!(integrate(&probed, step).is_err());
}
