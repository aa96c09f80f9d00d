//! Special functions of high order or large argument, whose factors leave the range of the floats.

use std::f64::consts::PI;

use crate::{assert_digits, bound};

#[test]
fn rices_density_adds_up_to_one() {
    let text = "g = x/s^2*exp(-(x^2+a^2)/(2s^2))*besseli(0, a*x/s^2), m = 0, x = 0..inf";
    for (a, s) in [(3.0, 1.0), (150.0, 1.0), (2000.0, 1.0), (1.0, 0.004)] {
        assert_digits(&bound(text, &[("a", a), ("s", s)]), 0.0, 1.0, 9);
    }
}

#[test]
fn ratios_of_gammas() {
    for (text, exact) in [
        ("gamma(x+2)/gamma(x+1)*exp(-x)", 2.0),
        ("gamma(x+4)/gamma(x+1)*exp(-x)", 35.0),
        ("gamma(x+1)/gamma(x+3)", 2_f64.ln()),
        // Legendre's duplication formula.
        ("gamma(2x+2)/(gamma(x+1)*gamma(x+1.5))*exp(-2x)", 2.0 / PI.sqrt() / (2.0 - 4_f64.ln())),
    ] {
        assert_digits(&bound(&format!("g = {text}, m = 0, x = 0..inf"), &[]), 0.0, exact, 11);
    }
}

#[test]
fn squares_of_high_orders() {
    let lommel = bound("g = x*besselj(100,150x)^2, m = 0", &[]);
    assert_digits(&lommel, 0.0, 1.576_756_127_152_193_4e-3, 11);
    let legendre = bound("g = legendre(n,x)^2, m = 0, x = -1..1", &[("n", 400.0)]);
    assert_digits(&legendre, 0.0, 2.0 / 801.0, 11);
}

#[test]
fn a_pole_beside_the_steep_end_of_a_legendre_polynomial() {
    // Neumann's formula gives −2 Qₙ(t).
    for (n, t, exact) in [
        (55.0, 0.999_96, -1.413_127_353_564_033_3),
        (51.0, 0.999_996_506, -4.191_203_658_134_904),
        (52.0, 0.999_998_833_794_276_6, -5.267_121_803_795_878),
    ] {
        assert_digits(&bound("g = legendre(n,x), m = 1, x = -1..1", &[("n", n)]), t, exact, 11);
    }
}
