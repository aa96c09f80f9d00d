//! Piecewise forms, tables and special functions.

#![expect(clippy::useless_vec, reason = "a table may be a vector")]

use pvtsi::pvtsi;

use crate::estimates::{assert_quick, assert_refused, assert_within};

#[test]
fn heaviside() {
    let c = 0.5;
    let kernel = pvtsi!(g = exp(x)*heaviside(x-c), m = 1);
    assert_within(&kernel, 0.3, "2.546735123213540787079", 2.5e-12);
}

#[test]
fn comparison() {
    let kernel = pvtsi!(g = exp(x)*(x < 0.5), m = 1);
    assert_within(&kernel, 0.3, "0.1132748377816963119117", 1.1e-13);
}

#[test]
fn sign() {
    let kernel = pvtsi!(g = exp(x)*sign(x-0.5), m = 1);
    assert_within(&kernel, 0.3, "2.433460285431844475167", 2.4e-12);
}

#[test]
fn support() {
    let kernel = pvtsi!(g = sqrt(max(1-x^2, 0)), m = 1, x = -inf..inf);
    assert_within(&kernel, 0.3, "-0.9424777960769379366601", 9.4e-13);
}

#[test]
fn unchosen_branch() {
    let kernel = pvtsi!(g = np.where(abs(x) < 1, np.sqrt(1-x**2), 0), m = 2, x = -3..3);
    assert_within(&kernel, 0.3, "-3.141592653589793238463", 3.1e-11);
}

#[test]
fn crossing() {
    let kernel = pvtsi!(g = min(sin(x), cos(x)), m = 0, x = 0..pi/2);
    assert_quick(&kernel, 0.0, "0.5857864376269049511983", 5.9e-13);
}

#[test]
fn pole_on_jump() {
    let kernel = pvtsi!(g = heaviside(x-0.5), m = 1);
    assert_refused(&kernel, 0.5);
}

#[test]
#[expect(unused_variables, reason = "`1j` must not read the variable")]
fn imaginary_literal() {
    let j = 2.0;
    let kernel = pvtsi!(g = np.exp(1j*x), m = 0);
    assert_within(&kernel, 0.0, "0.8414709848078965066525, 0.4596976941318602825991", 9.6e-13);
}

#[test]
fn hypot() {
    let d = 1e-6;
    let kernel = pvtsi!(g = ln(hypot(x-t, d)), m = 0);
    assert_within(&kernel, 0.3, "-1.610861160464620816207", 1.6e-12);
}

#[test]
fn besselk() {
    let kernel = pvtsi!(g = besselk(0, abs(x)), m = 1, x = -inf..inf);
    assert_within(&kernel, 1.5, "-2.124731786472124124364", 2.1e-12);
}

#[test]
fn besseli() {
    let kernel = pvtsi!(g = exp(-x)*besseli(0, x/3)^3, m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "1.516386059151978018156", 1.5e-12);
}

#[test]
fn hankel() {
    let k = 5.0;
    let kernel = pvtsi!(g = hankel1(0, k*abs(x-t)), m = 0);
    assert_within(&kernel, 0.3, "0.4929510505275296829865, -0.03416991367207278962863", 4.9e-13);
}

#[test]
fn ellipk() {
    let kernel = pvtsi!(g = ellipk(x^2), m = 0);
    assert_within(&kernel, 0.0, "1.831931188354438030109", 1.8e-12);
}

#[test]
fn ellipe() {
    let kernel = pvtsi!(g = ellipe(x), m = 2);
    assert_within(&kernel, 0.3, "-7.40359137232962039343", 7.4e-11);
}

#[test]
fn prefixed() {
    let kernel = pvtsi!(g = special.k0(x)*scipy.special.j0(x), m = 0, x = 0..inf);
    assert_within(&kernel, 0.0, "1.311028777146059905232", 1.3e-12);
}

#[test]
#[expect(deprecated, reason = "`2j` keeps its meaning, with a warning")]
fn own_variables() {
    let (k0, beta, floor, j) = (1.0, 2.0, 3.0, 2.0);
    let kernel = pvtsi!(g = k0(1-x) + beta(1-x) + floor(1-x) + j(2j*x), m = 0);
    assert_within(&kernel, 0.0, "7.0", 7.0e-12);
}

#[test]
fn interp() {
    let xs = [0.0, 0.25, 0.5, 1.25, 2.0];
    let ys = vec![0.0, 1.0, 0.75, 2.0, 0.5];
    let kernel = pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..2);
    assert_within(&kernel, 0.3, "2.585589231430204228722", 2.6e-12);
    assert_within(&kernel, 0.5, "2.363679987341000232672", 2.4e-12);
    assert_within(&kernel, 3.0, "-1.291571835013622189184", 1.3e-12);
}

#[test]
fn pchip() {
    let xs = [0.0, 0.25, 0.5, 1.25, 2.0];
    let ys = vec![0.0, 1.0, 0.75, 2.0, 0.5];
    let kernel = pvtsi!(g = pchip(x, xs, ys), m = 1, x = 0..2);
    assert_within(&kernel, 0.3, "2.44698703803607780007", 2.4e-12);
    assert_within(&kernel, 0.5, "2.267106397061027548564", 2.3e-12);
    assert_within(&kernel, 3.0, "-1.438338153922624755066", 1.4e-12);
}

#[test]
fn descending() {
    let xs = [2.0, 1.25, 0.5, 0.25, 0.0];
    let ys = [0.5, 2.0, 0.75, 1.0, 0.0];
    let kernel = pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..2);
    assert_within(&kernel, 0.3, "2.585589231430204228722", 2.6e-12);
}

#[test]
fn past_the_table() {
    let xs = [0.0, 0.25, 0.5, 1.25, 2.0];
    let ys = vec![0.0, 1.0, 0.75, 2.0, 0.5];
    let kernel = pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..3);
    assert_refused(&kernel, 0.3);
}

#[test]
fn unsorted() {
    let xs = [0.0, 1.5, 0.5, 2.0];
    let ys = [1.0; 4];
    let kernel = pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..2);
    assert_refused(&kernel, 0.3);
}

#[test]
fn unequal_lengths() {
    let xs = vec![0.0, 1.0, 2.0];
    let ys = vec![1.0; 2];
    let kernel = pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..2);
    assert_refused(&kernel, 0.3);
}
