//! Integrands in the spellings that people paste.

use pvtsi::pvtsi;

use crate::common::assert_integral;

#[test]
fn python() {
    let kernel = pvtsi!(g = 0.5*sqrt(1 - x**2)*exp(-2*x) + pi*log(x + 2), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-6.446313301611212945606", 6.4e-12);
}

#[test]
fn blackboard() {
    let kernel = pvtsi!(g = (1/2) sqrt((1-x)(1+x)) e^(-2x) + π ln(x+2), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-6.446313301611212945606", 6.4e-12);
}

#[test]
fn matlab() {
    let kernel = pvtsi!(g = .5*sqrt(1-x.^2).*exp(-2.*x) + pi.*log(x+2), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-6.446313301611212945606", 6.4e-12);
}

#[test]
fn mathematica() {
    let kernel = pvtsi!(g = Sqrt[1 - x^2] Exp[-2 x]/2 + Pi Log[x + 2], m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-6.446313301611212945606", 6.4e-12);
}

#[test]
fn rust() {
    let kernel = pvtsi!(g = 0.5_f64 * (1.0 - x.powi(2)).sqrt() * (-2.0 * x).exp() + PI * (x + 2.0).ln(), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-6.446313301611212945606", 6.4e-12);
}

#[test]
fn pasted() {
    let kernel = pvtsi!(g = "√(1 − x²)·exp(−2x)/2 + π×ln(x + 2)", m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-6.446313301611212945606", 6.4e-12);
}

#[test]
fn numpy() {
    let kernel = pvtsi!(g = np.sqrt(1 - x**2)*np.exp(-2*x)/2 + np.pi*np.log(x + 2), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-6.446313301611212945606", 6.4e-12);
}

#[test]
fn precedence() {
    let kernel = pvtsi!(g = -x^2 + 2^3^x + 3x^2 + x(1-x) + (x+1)^-2, m = 1);
    assert_integral(&kernel, 0.3, "7.983834508881701090871", 8.0e-13);
}

#[test]
fn other_variable() {
    let kernel = pvtsi!(m = 1, w = -1.0..=1.0, g = exp(w),);
    assert_integral(&kernel, 0.3, "1.620314024361904438085", 1.6e-13);
}

#[test]
fn rust_value() {
    let e = 0.5_f64;
    let kernel = pvtsi!(g = 1 - {e}^2 * x^2, m = 1);
    assert_integral(&kernel, 0.3, "0.6282336585284915882665", 9.8e-14);
}

#[test]
fn integer_value() {
    let k = 3_usize;
    let kernel = pvtsi!(g = cos(k*x), m = 1);
    assert_integral(&kernel, 0.3, "-1.888144141591108811656", 1.9e-13);
}
