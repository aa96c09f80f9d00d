//! Very high powers, which are spikes, and which magnify the rounding of their base.

use std::f64::consts::PI;

use pvtsi::Error;

use crate::{assert_digits, bound};

#[test]
fn a_high_power_of_the_variable_is_a_spike_at_one() {
    for power in [200.5, 20_000.25, 1_000_000.5, 123_456_789.5] {
        assert_digits(&bound(&format!("g = x^{power}, m = 0"), &[]), 0.0, 1.0 / (power + 1.0), 11);
    }
}

#[test]
fn a_base_that_is_nearly_one_is_followed() {
    for k in [1e6, 1e10, 1e14] {
        let of = |text| bound(text, &[("k", k)]);
        assert_digits(&of("g = (1-x/k)^k, m = 0, x = 0..k"), 0.0, k / (k + 1.0), 12);
        assert_digits(&of("g = x*(1-x)^k, m = 0"), 0.0, 1.0 / ((k + 1.0) * (k + 2.0)), 12);
    }
}

#[test]
fn the_mean_of_the_largest_of_k_waiting_times() {
    let harmonic = |k: f64| {
        k.ln() + 0.577_215_664_901_532_9 + 0.5 / k - 1.0 / (12.0 * k * k)
            + 1.0 / (120.0 * k.powi(4))
    };
    for k in [500.3, 1000.3, 62_810_000.0, 4.7e12] {
        for (option, digits) in [("", 11), (", rtol = 1e-9", 9), (", rtol = 1e-6", 6)] {
            let text = format!("g = 1-(1-exp(-x))^k, m = 0, x = 0..inf{option}");
            assert_digits(&bound(&text, &[("k", k)]), 0.0, harmonic(k), digits);
        }
    }
}

#[test]
fn a_whole_power_of_a_negative_base_is_real() {
    let k = 20_000.0;
    assert_digits(&bound("g = x^k, m = 0, x = -1..1", &[("k", k)]), 0.0, 2.0 / (k + 1.0), 11);
    // Wallis's integral, by Stirling's series.
    let wallis =
        (2.0 * PI / k).sqrt() * (1.0 - 0.25 / k + 1.0 / (32.0 * k * k) + 5.0 / (128.0 * k.powi(3)));
    assert_digits(&bound("g = cos(x)^k, m = 0, x = 0..pi", &[("k", k)]), 0.0, wallis, 11);
}

#[test]
fn an_integral_that_lies_beyond_the_floats_is_not_called_divergent() {
    for text in ["g = x^(-0.9999)*sqrt(-ln(x)), m = 0", "g = x^(-0.00073ln(x)), m = 0, x = 0..inf"]
    {
        let refusal = bound(text, &[]).integrate(0.0);
        assert!(matches!(refusal, Err(Error::NotConverged { .. })), "{text}: {refusal:?}");
    }
}
