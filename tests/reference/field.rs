//! Infinite ranges, whole integrands, periodic and complex ones, breaks and Rust functions.

use pvtsi::pvtsi;

use crate::common::assert_integral;

#[test]
fn half_line() {
    let kernel = pvtsi!(g = exp(-x), m = 3, x = 0..inf);
    assert_integral(&kernel, 1.0, "0.6514125583824669656173", 1.3e-11);
    assert_integral(&kernel, 20.0, "-0.000148897639824066127289", 3.0e-15);
}

#[test]
fn whole_line() {
    let kernel = pvtsi!(g = exp(-x^2-x), m = 1, x = -inf..inf);
    assert_integral(&kernel, 0.0, "-1.93192898300821374957", 1.9e-13);
    assert_integral(&kernel, 3.0, "-0.6810403240446925579772", 6.8e-14);
}

#[test]
fn algebraic_tail() {
    let kernel = pvtsi!(g = 1/(x^2+x+1), m = 1, x = -inf..inf);
    assert_integral(&kernel, 1.0, "-1.813799364234217850594", 1.8e-13);
}

#[test]
fn dispersion() {
    let kernel = pvtsi!(g = sqrt(x-0.36)/(x*sqrt(x-0.64)), m = 1, x = 0.64..inf);
    assert_integral(&kernel, 1.0, "-1.135114253615599427978", 1.3e-11);
    assert_integral(&kernel, 0.640001, "-0.8446389445602345693124", 8.3e-9);
    assert_integral(&kernel, 0.2, "3.088766669885611731665", 3.1e-11);
}

#[test]
fn large_scale() {
    let kernel = pvtsi!(g = 1/(x-485124412), m = 1, x = 17909665929..inf);
    assert_integral(&kernel, 90000000000.0, "-1.586373570485625246351e-11", 1.6e-24);
}

#[test]
fn kink() {
    let kernel = pvtsi!(g = x*exp(-abs(x)/(8*pi))/(1-exp(-0.6365195925819416*x)), m = 1, x = -inf..inf);
    assert_integral(&kernel, 200.0, "-4.644013527340354228856", 4.6e-12);
}

#[test]
fn interior_log() {
    let kernel = pvtsi!(g = exp(x)*log(abs(x+0.4)), m = 1, x = -1..1);
    assert_integral(&kernel, 0.1, "2.744281827993044204249", 2.7e-13);
}

#[test]
fn declared_break() {
    let kernel = pvtsi!(g = sqrt(abs(cos(x))), m = 2, x = 0..3, breaks = [pi/2]);
    assert_integral(&kernel, 0.3, "-4.424437380403265495916", 4.4e-12);
}

#[test]
fn complex() {
    let k = 5.0_f64;
    let kernel = pvtsi!(g = exp(i*k*x)*sqrt(1-x^2), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-0.2001732356132555620568, -14.90576586790283038502", 1.5e-11);
}

#[test]
fn kramers_kronig() {
    let q = 0.3_f64;
    let kernel = pvtsi!(f = x^2*q/((4-x^2)^2+q^2*x^2)/(x^2-t^2), m = 1, x = 0..inf);
    assert_integral(&kernel, 1.5, "0.8419275871029308104973", 8.4e-12);
    assert_integral(&kernel, 2.1, "-1.139869900860013887416", 1.1e-11);
}

#[test]
fn two_poles() {
    let kernel = pvtsi!(f = 1/(t^2-x^2), m = 1, x = -2..2, poles = [-t, t]);
    assert_integral(&kernel, 1.0, "1.098612288668109691395", 1.1e-12);
}

#[test]
fn root_of_denominator() {
    let kernel = pvtsi!(f = 1/(exp(x)-3*x), m = 1);
    assert_integral(&kernel, 0.6190612867359451, "-0.2621756210208407438038", 1.0e-11);
}

#[test]
fn periodic_1() {
    let kernel = pvtsi!(f = cos(2*x)*cot((x-t)/2), m = 1, x = 0..2*pi, psi = periodic);
    assert_integral(&kernel, 0.7, "-6.191763264427583637018", 6.2e-13);
    assert_integral(&kernel, 0.0, "0.0", 1.0e-13);
}

#[test]
fn periodic_2() {
    let kernel = pvtsi!(f = cos(3*x)/sin((x-t)/2)^2, m = 2, x = 0..2*pi, psi = periodic);
    assert_integral(&kernel, 0.7, "19.03224976085203359031", 1.9e-11);
}

#[test]
fn closure_1() {
    let h = |x: f64| x.exp();
    let kernel = pvtsi!(g = {h}(x), m = 1);
    assert_integral(&kernel, 0.3, "2.660009960995237098991", 2.7e-13);
}

#[test]
fn closure_3() {
    let h = |x: f64| x.exp();
    let kernel = pvtsi!(g = {h}(x)*sqrt(1-x^2), m = 3, x = -1..1);
    assert_integral(&kernel, 0.3, "-4.54455843163538907063", 4.5e-8);
}
