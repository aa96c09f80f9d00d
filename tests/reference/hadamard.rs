//! Finite parts of any order, and logarithms on a pole.

use pvtsi::pvtsi;

use crate::estimates::{assert_refused, assert_within};

#[test]
fn power() {
    let s = 0.5;
    let kernel = pvtsi!(g = exp(x)/abs(x-t)^s, m = 0, hadamard = [t]);
    assert_within(&kernel, 0.3, "4.260978013871226875391", 4.3e-11);
    let s = 1.0;
    let kernel = pvtsi!(g = exp(x)/abs(x-t)^s, m = 0, hadamard = [t]);
    assert_within(&kernel, 0.3, "-1.343380547442279912313", 1.3e-11);
    let s = 1.5;
    let kernel = pvtsi!(g = exp(x)/abs(x-t)^s, m = 0, hadamard = [t]);
    assert_within(&kernel, 0.3, "-7.000412623074951247717", 7.0e-11);
    let s = 2.0;
    let kernel = pvtsi!(g = exp(x)/abs(x-t)^s, m = 0, hadamard = [t]);
    assert_within(&kernel, 0.3, "-4.556583127279589489483", 4.6e-11);
    let s = 2.75;
    let kernel = pvtsi!(g = exp(x)/abs(x-t)^s, m = 0, hadamard = [t]);
    assert_within(&kernel, 0.3, "-1.137881440463943540593", 1.1e-11);
    let s = 3.0;
    let kernel = pvtsi!(g = exp(x)/abs(x-t)^s, m = 0, hadamard = [t]);
    assert_within(&kernel, 0.3, "-7.25117779653212331995", 7.3e-11);
}

#[test]
fn root_ends() {
    let kernel = pvtsi!(g = sqrt(1-x^2)/abs(x-t)^1.5, m = 0, x = -1..1, hadamard = [t]);
    assert_within(&kernel, 0.3, "-4.624049080363057177046", 4.6e-11);
}

#[test]
fn on_a_pole() {
    let kernel = pvtsi!(g = cos(x)*sqrt(abs(x-t)), m = 2, hadamard = [t]);
    assert_within(&kernel, 0.3, "-6.171290764397443800272", 6.2e-11);
}

#[test]
fn end() {
    let kernel = pvtsi!(g = cos(x)*x^(-1.5), m = 0, x = 0..2, hadamard = [0]);
    assert_within(&kernel, 0.0, "-2.233185465219156184154", 2.2e-12);
}

#[test]
fn pole_on_end() {
    let kernel = pvtsi!(g = exp(x), m = 2, x = 0..2, hadamard = [t]);
    assert_within(&kernel, 0.0, "1.682490641635032189158", 1.7e-12);
}

#[test]
fn both_ends() {
    let (p, q) = (-1.25, -2.5);
    let kernel = pvtsi!(g = x^p*(1-x)^q, m = 0, hadamard = [0, 1]);
    assert_within(&kernel, 0.0, "-4.19349082157457272604", 4.2e-11);
}

#[test]
fn plus() {
    let kernel = pvtsi!(g = ln(1-x)/(1-x)*exp(x), m = 0, hadamard = [1]);
    assert_within(&kernel, 0.0, "2.422567554396092958949", 2.4e-12);
}

#[test]
fn fractional_derivative() {
    let a = 0.9;
    let kernel = pvtsi!(g = x^2/(t-x)^(1+a)/gamma(-a), m = 0, x = 0..t, hadamard = [t]);
    assert_within(&kernel, 0.6, "1.089589757219497900345", 1.1e-12);
}

#[test]
fn fractional_laplacian() {
    let s = 0.5;
    let kernel = pvtsi!(g = (exp(-t^2)-exp(-x^2))/abs(x-t)^(1+2s), m = 0, x = -inf..inf, hadamard = [t]);
    assert_within(&kernel, 0.3, "2.943765802145197501414", 2.9e-11);
    let s = 0.75;
    let kernel = pvtsi!(g = (exp(-t^2)-exp(-x^2))/abs(x-t)^(1+2s), m = 0, x = -inf..inf, hadamard = [t]);
    assert_within(&kernel, 0.3, "3.817095461960065964646", 3.8e-11);
}

#[test]
fn at_infinity() {
    let kernel = pvtsi!(g = x^2/(1+x^2), m = 1, x = -inf..inf, hadamard = [-inf, inf]);
    assert_within(&kernel, 0.3, "0.8646585285109522407522", 8.6e-13);
}

#[test]
fn log_on_pole() {
    let kernel = pvtsi!(g = exp(x)*ln(abs(x-t)), m = 1);
    assert_within(&kernel, 0.3, "-3.179808859965139087953", 3.2e-12);
}

#[test]
fn log_on_double_pole() {
    let kernel = pvtsi!(g = 1+(x-t)^2*ln(abs(x-t)), m = 2);
    assert_within(&kernel, 0.3, "-6.372769063959655459081", 6.4e-11);
}

#[test]
fn helmholtz() {
    let k = 2.0;
    let kernel = pvtsi!(f = bessely(1, k*abs(x-t))/abs(x-t), m = 2);
    assert_within(&kernel, 0.3, "0.5924348348724320188684", 5.9e-12);
}

#[test]
fn not_asked_for() {
    let kernel = pvtsi!(g = exp(x)/abs(x-t)^1.5, m = 0);
    assert_refused(&kernel, 0.3);
}

#[test]
fn other_end() {
    let kernel = pvtsi!(g = x^(-1.5)/(1-x), m = 0, hadamard = [0]);
    assert_refused(&kernel, 0.0);
}
