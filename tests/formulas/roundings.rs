//! Points that a float only stands for: decimal centres, and multiples of π.

use std::f64::consts::{FRAC_PI_2, PI};

use pvtsi::{Error, pvtsi};

use crate::{assert_digits, bound};

/// The integral over 1..2 of a Lorentz line whose centre is so many ten-thousandths.
fn line(centre: u32, width: f64) -> f64 {
    let angle = |end: u32| (f64::from(centre.abs_diff(end)) / 1e4 / width).atan();
    angle(10_000) + angle(20_000)
}

#[test]
fn narrow_lines_with_decimal_centres() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let power = random.i32(4..=9);
        let centres: Vec<_> =
            (0..random.usize(1..=3)).map(|_| random.u32(10_100..19_900)).collect();
        let term = |centre| format!("1e-{power}/((x - {centre}e-4)^2 + 1e-{})", 2 * power);
        let terms: Vec<_> = centres.iter().map(term).collect();
        let exact = centres.iter().map(|&centre| line(centre, 0.1_f64.powi(power))).sum();
        let text = format!("g = {}, m = 0, x = 1..2", terms.join(" + "));
        assert_digits(&bound(&text, &[]), 0.0, exact, 13);
    }
    let compiled = pvtsi!(
        g = 1e-7 / ((x - 1.2804) ^ 2 + 1e-14) + 1e-7 / ((x - 1.4852) ^ 2 + 1e-14),
        m = 0,
        x = 1..2
    );
    assert!((compiled.eval(0.0) - line(12_804, 1e-7) - line(14_852, 1e-7)).abs() < 1e-13);
}

#[test]
fn a_break_that_is_spelt_unlike_its_line() {
    let gaussian = 1e-7 * PI.sqrt();
    for (text, exact) in [
        ("1e-7/((x-1.2804)^2+1e-14), breaks = [c]", line(12_804, 1e-7)),
        ("1e-3/((x-1.2804)^2+1e-6), breaks = [c]", line(12_804, 1e-3)),
        ("1e-7/((x-c)^2+1e-14), breaks = [1.2804]", line(12_804, 1e-7)),
        ("exp(-((x-1.2804)/1e-7)^2), breaks = [c]", gaussian),
        ("exp(-((x-c)/1e-7)^2), breaks = [1.2804]", gaussian),
    ] {
        let kernel = bound(&format!("g = {text}, m = 0, x = 1..2"), &[("c", 1.2804)]);
        assert_digits(&kernel, 0.0, exact, 12);
    }
}

#[test]
fn the_nearest_float_stands_for_a_multiple_of_pi() {
    let tangent = |p: f64| FRAC_PI_2 / (FRAC_PI_2 * p).cos();
    for (text, b, exact) in [
        ("tan(x)^0.91, x = 0..b", FRAC_PI_2, tangent(0.91)),
        ("cot(x)^0.7, x = b..1.5b", PI, tangent(0.7)),
        ("sin(x)/sqrt(cos(x)), x = 0..b", FRAC_PI_2, 2.0),
        ("sin(x)/sqrt(1+cos(x)), x = 0..b", PI, 8_f64.sqrt()),
        ("ln(sin(x)), x = 0..b", PI, -PI * 2_f64.ln()),
        ("abs(tan(x))^0.5, x = 0..pi, breaks = [b]", FRAC_PI_2, 2.0 * tangent(0.5)),
        ("1/cos(x), x = 0..b, hadamard = [b]", FRAC_PI_2, 2_f64.ln()),
    ] {
        assert_digits(&bound(&format!("g = {text}, m = 0"), &[("b", b)]), 0.0, exact, 11);
    }
    assert_digits(&bound("g = tan(x)^0.91, m = 0, x = 0..t", &[]), FRAC_PI_2, tangent(0.91), 11);
    for (text, b) in [("1/cos(x), x = 0..b", FRAC_PI_2), ("1/sin(x), x = 7..b", 3.0 * PI)] {
        let result = bound(&format!("g = {text}, m = 0"), &[("b", b)]).integrate(0.0);
        assert!(matches!(result, Err(Error::Divergent { at, .. }) if at == b), "{result:?}");
    }
    let b = FRAC_PI_2;
    assert!(matches!(
        pvtsi!(g = tan(x), m = 0, x = 0..b).integrate(0.0),
        Err(Error::Divergent { .. })
    ));
}

#[test]
fn any_other_float_is_itself() {
    // The gap to π/2 is that of the floats, and what the nearest one lacks.
    let b = FRAC_PI_2 - 1e-12;
    let gap = (FRAC_PI_2 - b) + FRAC_PI_2.cos();
    assert_digits(&bound("g = tan(x), m = 0, x = 0..b", &[("b", b)]), 0.0, -gap.ln(), 11);
    let (a, b) = (1e16_f64, 1e16 + 4.0_f64);
    let exact = ((2.0 + b.sin()) / (2.0 + a.sin())).ln();
    let kernel = bound("g = cos(x)/(2+sin(x)), m = 0, x = a..b", &[("a", a), ("b", b)]);
    assert_digits(&kernel, 0.0, exact, 11);
}

#[test]
fn narrow_lines_however_they_are_written() {
    let line = bound("g = 9e-8/((x-0.5463)^2+9e-8^2), x = -1..1, m = 2", &[]);
    assert_digits(&line, 0.546_300_106_138_090_4, 2.651_647_316_313_74e13, 11);
    let numbers = [("c", 0.441_722_415_059_794_7), ("w", 1.366_458_586_710_552_7e-6)];
    let multiplied_out = bound("g = w/(x^2-2c*x+c^2+w^2), m = 0", &numbers);
    assert_digits(&multiplied_out, 0.0, 3.141_587_112_478_858, 12);
}

#[test]
fn a_constant_that_folds_out_of_range() {
    for size in ["1e-127", "7e139"] {
        let text = format!("g = {size}^3/(x^2+{size}^2)^2, x = 0..inf, m = 0");
        assert_digits(&bound(&text, &[]), 0.0, std::f64::consts::FRAC_PI_4, 13);
    }
}

#[test]
fn sines_that_cancel_a_pole_at_the_float_nearest_pi() {
    let text = "f = (tan(x/2)^1.617*sin(x) + tan(x/2)^p*sin(x))/(cos(x)-cos(t)), x = 0..b, m = 1";
    let kernel = bound(text, &[("b", std::f64::consts::PI), ("p", 1.3015)]);
    assert_digits(&kernel, 0.589_459_865_499_779_9, -10.087_861_781_543_614, 11);
}

#[test]
fn an_argument_that_only_touches_zero_is_real() {
    let kernel = bound("g = sqrt(1-cos(3x)), m = 0, x = 0..2pi*121/3", &[]);
    assert_digits(&kernel, 0.0, 121.0 * 32_f64.sqrt() / 3.0, 11);
}

#[test]
fn a_tail_that_is_all_rounding_does_not_pass_for_zero() {
    let lindhard = "g = 1/2+(a^2-x^2)/(4a*x)*ln(abs((a+x)/(a-x))), x = 0..inf, m = 0";
    for a in [1e-3, 1e-9, 2.26e-11, 1.8e-12] {
        let exact = a * std::f64::consts::PI.powi(2) / 8.0;
        match bound(lindhard, &[("a", a)]).integrate(0.0) {
            Ok(it) => assert!((it.value - exact).abs() <= it.error && it.error < 0.02 * exact),
            Err(why) => assert!(a < 1e-10 && matches!(why, pvtsi::Error::PrecisionLost { .. })),
        }
    }
}

#[test]
fn frequencies_that_differ_by_a_rounding_have_no_beat() {
    let product = "let s(x) = sin(a*x)*sin(29x), m = 0, x = 0..inf";
    let resonance = bound(&format!("g = s(x/1e7)/x, {product}"), &[("a", 29.0)]);
    assert!(resonance.integrate(0.0).is_err());
    let damped = bound(&format!("g = s(x/1e7)/x^2, {product}"), &[("a", 29.0)]);
    assert_digits(&damped, 0.0, 29e-7 * std::f64::consts::FRAC_PI_2, 11);
}

#[test]
fn a_computed_limit_beside_a_pole_counts_its_rounding() {
    let (b, t) = (0.447_f64, 44.700_000_454_435_57_f64);
    let gap = b.mul_add(-100.0, t);
    let exact = gap.ln() - t.ln() + (t * t.ln() - t) - (gap * gap.ln() - gap);
    let kernel = bound("f = 1/(x-t) + ln(abs(x-t)), m = 1, x = 0..100b", &[("b", b)]);
    assert_digits(&kernel, t, exact, 8);
}

#[test]
fn a_residue_beside_a_computed_root_counts_its_rounding() {
    let (scale, t) = (1e6_f64, -9.999_999_119_573_591e-7_f64);
    let kernel = bound("g = sqrt(1-(s*x)^2), m = 1, x = -1/s..1/s", &[("s", scale)]);
    let estimate = kernel.cauchy(pvtsi::Complex::new(t, 0.0)).unwrap();
    let residue = std::f64::consts::PI * (scale.mul_add(t, 1.0) * (1.0 - scale * t)).sqrt();
    assert!((estimate.value.im - residue).abs() <= estimate.error, "{estimate:?}, not {residue}");
}
