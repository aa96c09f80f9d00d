//! The transform, against closed forms.

use std::f64::consts::PI;

use pvtsi_spectra::{Error, Given, Level, Options, Tails, kramers_kronig};

fn with_tails(given: Given, tails: [f64; 2]) -> Options {
    Options { given, tails: Some(tails), ..Options::default() }
}

/// The real part for y = x up to 1, and 1/x beyond.
fn real_of_ramp(t: f64) -> f64 {
    let logarithm =
        if t == 1.0 || t == 0.0 { 0.0 } else { ((1.0 - t) / (1.0 + t)).abs().ln() * (t - 1.0 / t) };
    (2.0 + if t == 0.0 { 2.0 } else { logarithm }) / PI
}

#[test]
fn a_ramp_with_its_tails_is_exact() {
    for xs in [[0.0, 0.25, 0.6, 1.0], [0.1, 0.25, 0.6, 1.0]] {
        let found = kramers_kronig(&xs, &xs, &with_tails(Given::Imaginary, [1.0, -1.0])).unwrap();
        for (t, value) in xs.into_iter().zip(found.values) {
            assert!((value - real_of_ramp(t)).abs() < 1e-14, "{t}: {value}");
        }
    }
}

#[test]
fn an_oscillator_is_recovered_in_both_directions() {
    let xs: Vec<_> = (0..60).map(|step| 0.05 * 1.11_f64.powi(step)).collect();
    let part = |top: fn(f64) -> f64| {
        xs.iter().map(|&x| top(x) / ((1.0 - x * x).powi(2) + x * x)).collect::<Vec<_>>()
    };
    let (real, imaginary) = (part(|x| 1.0 - x * x), part(|x| x));
    let raised: Vec<_> = real.iter().map(|value| value + 2.0).collect();
    for (given, from, to) in
        [(Given::Imaginary, &imaginary, &raised), (Given::Real, &raised, &imaginary)]
    {
        let options = Options { given, level: Level::Offset(2.0), ..Options::default() };
        let found = kramers_kronig(&xs, from, &options).unwrap();
        assert!(found.values.iter().zip(to).all(|(value, exact)| (value - exact).abs() < 0.01));
    }
}

#[test]
fn the_tails_part_is_what_the_samples_leave() {
    let xs = [0.25, 0.5, 1.0];
    let found = kramers_kronig(&xs, &xs, &with_tails(Given::Imaginary, [1.0, -1.0])).unwrap();
    let Tails { parts, share } = found.tails();
    // ∫ x²/(x² − ¼) dx from ¼ to 1 is ¾, since its logarithms cancel.
    assert!((found.values[1] - parts[1] - 1.5 / PI).abs() < 1e-14);
    assert!(parts[0].is_nan() && parts[2].is_nan());
    let share = share.unwrap();
    assert!((share.median - (1.0 - 1.5 / PI / real_of_ramp(0.5))).abs() < 1e-14 && share.rows == 1);
}

#[test]
fn wavelengths_and_an_anchor() {
    let level = Level::Anchor { at: 0.25, value: 3.0 };
    let options =
        Options { level, is_wavelength: true, ..with_tails(Given::Imaginary, [1.0, -1.0]) };
    let found =
        kramers_kronig(&[4.0, 1.0, f64::NAN, 2.0], &[0.25, 1.0, 9.0, 0.5], &options).unwrap();
    assert_eq!(found.rows.places, [Some(2), Some(0), None, Some(1)]);
    for (t, value) in [1.0, 0.5, 0.25].into_iter().zip(found.values) {
        assert!((value - (3.0 + real_of_ramp(t) - real_of_ramp(4.0))).abs() < 1e-14);
    }
}

#[test]
fn at_zero_frequency() {
    let (xs, ys) = ([0.0, 1.0, 2.0], [-1.0, 1.0, 0.5]);
    let imaginary = kramers_kronig(&xs, &ys, &Options::default()).unwrap().values;
    assert!(imaginary[0] == f64::NEG_INFINITY && imaginary[1].is_finite());
    assert_eq!(
        kramers_kronig(&xs, &ys, &with_tails(Given::Real, [0.0, -2.0])).unwrap().values[0],
        0.0
    );
}

#[test]
fn what_cannot_be_used_is_named() {
    let refusal = |xs: &[f64], options| kramers_kronig(xs, &[1.0, 2.0], &options).unwrap_err();
    assert!(matches!(
        refusal(&[1.0, -1.0], Options::default()),
        Error::Samples { index: Some(1), .. }
    ));
    let wavelengths = Options { is_wavelength: true, ..Options::default() };
    assert!(matches!(refusal(&[0.0, 1.0], wavelengths), Error::Samples { index: Some(0), .. }));
    assert!(refusal(&[1.0, 1.0], Options::default()).to_string().contains("two places"));
    assert!(refusal(&[1.0], Options::default()).to_string().contains("length"));
    assert!(matches!(
        refusal(&[1.0, 2.0], with_tails(Given::Real, [-1.0, -2.0])),
        Error::Options(_)
    ));
}
