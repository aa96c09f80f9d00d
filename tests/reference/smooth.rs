//! The paper's examples, captures, and test integrals of other libraries.

use pvtsi::pvtsi;

use crate::common::assert_integral;

#[test]
fn paper_1() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1);
    assert_integral(&kernel, 0.3, "1.388332625474401338931", 1.4e-13);
    assert_integral(&kernel, 0.05, "-0.9929946059466619243137", 9.9e-14);
    assert_integral(&kernel, 0.5, "1.925929944387235853056e-34", 5.0e-14);
    assert_integral(&kernel, 0.875, "1.398990478551704801503", 1.4e-13);
}

#[test]
fn paper_4() {
    let kernel = pvtsi!(g = 1+x-x^2, m = 1);
    assert_integral(&kernel, 0.3, "1.225230411068516443899", 1.2e-13);
    assert_integral(&kernel, 0.9, "-2.794974789296479379336", 2.8e-13);
}

#[test]
fn paper_2() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 2);
    assert_integral(&kernel, 0.3, "8.017344451961154264279", 8.0e-12);
    assert_integral(&kernel, 0.05, "-27.92247550510608011866", 2.8e-11);
    assert_integral(&kernel, 0.5, "-15.70796326794896619231", 1.6e-11);
    assert_integral(&kernel, 0.875, "10.79922474671491425722", 1.1e-11);
}

#[test]
fn paper_5() {
    let kernel = pvtsi!(g = 1+x-x^2, m = 2);
    assert_integral(&kernel, 0.3, "-6.422985617749880520017", 6.4e-12);
    assert_integral(&kernel, 0.9, "-11.35333144924213750296", 1.1e-11);
}

#[test]
fn paper_3() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3);
    assert_integral(&kernel, 0.3, "-86.45662982679110757864", 1.7e-9);
    assert_integral(&kernel, 0.05, "393.5787276417292854465", 7.9e-9);
    assert_integral(&kernel, 0.5, "0.0", 4.0e-11);
    assert_integral(&kernel, 0.875, "-141.3716694115406957308", 2.8e-9);
}

#[test]
fn paper_6() {
    let kernel = pvtsi!(g = 1+x-x^2, m = 3);
    assert_integral(&kernel, 0.3, "2.73546857952209375613", 2.7e-10);
    assert_integral(&kernel, 0.9, "-42.74104702760207308642", 2.2e-9);
}

#[test]
fn order_4() {
    let kernel = pvtsi!(g = exp(x), m = 4);
    assert_integral(&kernel, 0.3, "-14.81951664032683180094", 5.0e-8);
}

#[test]
fn order_5() {
    let kernel = pvtsi!(g = exp(x), m = 5);
    assert_integral(&kernel, 0.3, "24.32895411790968587903", 1.7e-5);
}

#[test]
fn order_6() {
    let kernel = pvtsi!(g = exp(x), m = 6);
    assert_integral(&kernel, 0.3, "-80.67343792867248086983", 5.6e-3);
}

#[test]
fn paper_figure() {
    let kernel = pvtsi!(g = sin(4*pi*x+pi/6)*(1-x)^(-1/3), m = 1);
    assert_integral(&kernel, 0.3, "-1.814578185122085822914", 1.8e-13);
}

#[test]
fn angle_brackets() {
    let kernel = pvtsi!(< g = sqrt(x*(1-x))*u4(2x-1), m = 3 >);
    assert_integral(&kernel, 0.3, "-86.45662982679110757864", 1.7e-9);
}

#[test]
fn parameter() {
    let k = 2.5_f64;
    let kernel = pvtsi!(g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-4.388761042422638501281", 4.4e-12);
    assert_integral(&kernel, -0.6, "2.454307976455210908494", 2.5e-12);
}

#[test]
fn degree() {
    let k = 7usize;
    let kernel = pvtsi!(g = sqrt(1-x^2)*chebyu(k,x), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "17.05423373770298640387", 1.7e-11);
}

#[test]
fn uses_t() {
    let kernel = pvtsi!(g = exp(t-x)*sqrt(1-x^2), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-1.308947856981283549397", 1.4e-12);
}

#[test]
fn qawc() {
    let kernel = pvtsi!(g = 1/(5*x^3+6), m = 1, x = -1..5);
    assert_integral(&kernel, 0.0, "-0.08994400695771733519314", 1.7e-14);
}

#[test]
fn reversed() {
    let kernel = pvtsi!(g = 1/(5*x^3+6), m = 1, x = 5..-1);
    assert_integral(&kernel, 0.0, "0.08994400695771733519314", 1.7e-14);
}

#[test]
fn cubic_pole() {
    let kernel = pvtsi!(g = 1, m = 3, x = -1..3);
    assert_integral(&kernel, 0.0, "0.4444444444444444444444", 2.0e-11);
}

#[test]
fn airfoil() {
    let kernel = pvtsi!(g = -sqrt(1-x^2), m = 1, x = -1..1);
    assert_integral(&kernel, 0.3, "0.9424777960769379366601", 9.5e-14);
}

#[test]
fn no_pole() {
    let kernel = pvtsi!(g = 1/sqrt(1-x^2), m = 0, x = -1..1);
    assert_integral(&kernel, 0.0, "3.141592653589793238463", 3.1e-13);
}

#[test]
fn functions() {
    let kernel = pvtsi!(g = erf(x)+atan(x)*tanh(x)+gamma(x+1)+besselj(1,3*x)+log1p(x), m = 3);
    assert_integral(&kernel, 0.4, "-10.74097773509577791586", 2.9e-10);
}
