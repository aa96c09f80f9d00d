//! Overflow, underflow, cancellation and oscillating tails.

use pvtsi::pvtsi;

use crate::estimates::{assert_quick, assert_refused, assert_within};

#[test]
fn logistic() {
    let kernel = pvtsi!(g = exp(x)/(1+exp(x))^2, m = 1, x = -inf..inf);
    assert_within(&kernel, 800.0, "-0.001250006425662430905859", 1.3e-15);
}

#[test]
fn peak_behind_overflow() {
    let c = 2000.0;
    let kernel = pvtsi!(g = exp(x)/(1+exp(x))^2 + exp(-((x-c)/5)^2), m = 0, x = -inf..inf);
    assert_within(&kernel, 0.0, "9.862269254527580136491", 9.9e-12);
}

#[test]
fn slow_quotient() {
    let kernel = pvtsi!(g = exp(0.99x)/(1+exp(x)), m = 0, x = -inf..inf);
    assert_within(&kernel, 0.0, "100.0164512349312714038", 1.0e-10);
}

#[test]
fn sinh_quotient() {
    let kernel = pvtsi!(g = sinh(x)/sinh(1.01x), m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "99.99193725814925485196", 1.0e-10);
}

#[test]
fn scaled_erfc() {
    let kernel = pvtsi!(g = exp(x^2)*erfc(x)/(1+x^2), m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "0.7027532254602881656889", 7.0e-13);
}

#[test]
fn poisson() {
    let kernel = pvtsi!(g = x^200*exp(-x)/gamma(201), m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "1.0", 1.0e-11);
}

#[test]
fn underflow() {
    let kernel = pvtsi!(g = x^100*exp(-x), m = 0, x = 800..900);
    assert_within(&kernel, 0.0, "8.537226207687650231709e-58", 8.5e-69);
}

#[test]
fn root_of_overflow() {
    let kernel = pvtsi!(g = 1/sqrt(exp(x)-1), m = 0, x = 0..inf);
    assert_quick(&kernel, 0.0, "3.141592653589793238463", 3.1e-12);
}

#[test]
fn cancelling_tail() {
    let kernel = pvtsi!(g = 1-x/sqrt(x^2+1), m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "1.0", 1.0e-13);
}

#[test]
fn log_tail() {
    let kernel = pvtsi!(g = ln(1+1/x^2), m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "3.141592653589793238463", 3.1e-13);
}

#[test]
fn lindhard() {
    let kernel = pvtsi!(g = 1/2+(1-x^2)/(4x)*ln(abs((1+x)/(1-x))), m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "1.233700550136169827354", 1.2e-12);
}

#[test]
fn cancelling_fermi() {
    let kernel = pvtsi!(g = x^2/(1+exp(-x))-x^2, m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "-1.8030853547393914281", 1.8e-12);
}

#[test]
fn cancelling_end() {
    let kernel = pvtsi!(g = (x-sin(x))/x^3, m = 2);
    assert_within(&kernel, 0.001, "-166.8418744834496962719", 1.7e-9);
}

#[test]
fn needle() {
    let w = 1e-10;
    let kernel = pvtsi!(g = w/((x-pi/4)^2+w^2), m = 0);
    assert_within(&kernel, 0.0, "3.141592652996490047357", 3.1e-12);
}

#[test]
fn mild_kink() {
    let kernel = pvtsi!(g = 1+abs(x)^1.5, m = 2, x = -1..1);
    assert_within(&kernel, 0.0, "2.0", 2.0e-12);
}

#[test]
fn sinc() {
    let kernel = pvtsi!(g = sin(x)/x, m = 0, x = 0..inf);
    assert_quick(&kernel, 0.0, "1.570796326794896619231", 1.6e-11);
}

#[test]
fn sinc_squared() {
    let k = 2.0;
    let kernel = pvtsi!(g = (sin(k*x)/x)^2, m = 0, x = -inf..inf);
    assert_quick(&kernel, 0.0, "6.283185307179586476925", 6.3e-11);
}

#[test]
fn hilbert_sinc() {
    let kernel = pvtsi!(g = sin(x)/x, m = 1, x = -inf..inf);
    assert_quick(&kernel, 0.4, "-0.6199855033055421711582", 6.2e-12);
}

#[test]
fn fourier() {
    let k = 3.0;
    let kernel = pvtsi!(g = cos(k*x)/(x^2+1), m = 0, x = 0..inf);
    assert_quick(&kernel, 0.0, "0.07820534411412707042688", 7.8e-13);
    let k = 0.01;
    let kernel = pvtsi!(g = cos(k*x)/(x^2+1), m = 0, x = 0..inf);
    assert_quick(&kernel, 0.0, "1.555166642197091249504", 1.6e-11);
}

#[test]
fn plane_wave() {
    let kernel = pvtsi!(g = exp(i*x), m = 1, x = -inf..inf);
    assert_quick(&kernel, 0.2, "-0.6241381101193648253488, 3.078969960974933942662", 3.1e-11);
}

#[test]
fn standing_wave() {
    let kernel = pvtsi!(f = x*sin(3x)/(x^2-t^2), m = 1, x = 0..inf);
    assert_quick(&kernel, 1.2, "-1.408624826400086831183", 1.4e-11);
}

#[test]
fn two_frequencies() {
    let kernel = pvtsi!(g = (cos(x)-cos(sqrt(2)*x))/x^2, m = 0, x = 0..inf);
    assert_quick(&kernel, 0.0, "0.6506451422842865042766", 6.5e-12);
}

#[test]
fn surface_wave() {
    let kernel = pvtsi!(g = besselj(0, 3x), m = 1, x = 0..inf);
    assert_quick(&kernel, 0.5, "-1.757991878323178595519", 1.8e-11);
}

#[test]
fn fresnel() {
    let kernel = pvtsi!(g = cos(x^2), m = 0, x = 0..inf);
    assert_quick(&kernel, 0.0, "0.6266570686577501256039", 6.3e-12);
}

#[test]
fn no_limit() {
    let kernel = pvtsi!(g = sin(x), m = 0, x = 0..inf);
    assert_refused(&kernel, 0.0);
}

#[test]
fn growing_wave() {
    let kernel = pvtsi!(g = x*cos(x), m = 1, x = 0..inf);
    assert_refused(&kernel, 1.0);
}

#[test]
fn divergent_mean() {
    let kernel = pvtsi!(g = sin(x)^2/x, m = 0, x = 0..inf);
    assert_refused(&kernel, 0.0);
}
