//! Singular ends, poles near or outside the ends, and narrow peaks.

use pvtsi::pvtsi;

use crate::common::assert_integral;

#[test]
fn pole_near_end_1() {
    let kernel = pvtsi!(g = exp(x)*sqrt(x*(1-x)), m = 1);
    assert_integral(&kernel, 0.001, "2.084980769110439382535", 2.1e-13);
    assert_integral(&kernel, 1e-9, "2.086318842559293579385", 2.1e-13);
    assert_integral(&kernel, 0.999999, "-3.422098577349903273988", 3.4e-13);
    assert_integral(&kernel, 0.9999999999990905, "-3.422110929979786322696", 3.4e-13);
}

#[test]
fn pole_outside_1() {
    let kernel = pvtsi!(g = cos(x)/sqrt(x-x^2), m = 1);
    assert_integral(&kernel, -0.5, "3.199276423877646050436", 3.2e-13);
    assert_integral(&kernel, 1.00000001, "-16976.1786719603467447", 1.7e-9);
    assert_integral(&kernel, 1000.0, "-0.002588479775823543473584", 2.6e-16);
}

#[test]
fn pole_near_end_2() {
    let kernel = pvtsi!(g = exp(x)*sqrt(x*(1-x)), m = 2);
    assert_integral(&kernel, 0.001, "-1.340358774915135838152", 3.2e-11);
    assert_integral(&kernel, 1e-9, "-1.335792090658749903341", 3.2e-8);
    assert_integral(&kernel, 0.999999, "-12.35263060086621940804", 2.7e-9);
    assert_integral(&kernel, 0.9999999999990905, "-12.35265163384900513377", 2.9e-6);
}

#[test]
fn pole_outside_2() {
    let kernel = pvtsi!(g = cos(x)/sqrt(x-x^2), m = 2);
    assert_integral(&kernel, -0.5, "4.493552318316568287591", 4.5e-12);
    assert_integral(&kernel, 1.00000001, "848704902613.7387628441", 8.5e-1);
    assert_integral(&kernel, 1000.0, "0.000002589592568608985080977", 2.6e-18);
}

#[test]
fn pole_near_end_3() {
    let kernel = pvtsi!(g = exp(x)*sqrt(x*(1-x)), m = 3);
    assert_integral(&kernel, 0.001, "-2.285282442280269945342", 6.3e-7);
    assert_integral(&kernel, 0.9999, "-10.51502615328525280703", 5.4e-5);
}

#[test]
fn pole_outside_3() {
    let kernel = pvtsi!(g = cos(x)/sqrt(x-x^2), m = 3);
    assert_integral(&kernel, -0.5, "6.966506218069571533074", 1.4e-10);
    assert_integral(&kernel, 1.00000001, "-63652867209890615360.2", 1.3e9);
    assert_integral(&kernel, 1000.0, "-2.590706140531506279031e-9", 5.2e-20);
}

#[test]
fn inverse_root() {
    let kernel = pvtsi!(g = exp(x)/sqrt(1-x^2), m = 1, x = -1..1);
    assert_integral(&kernel, 0.1, "3.582702454307364336572", 3.6e-13);
    assert_integral(&kernel, 0.999, "5.749720624608863316301", 6.1e-12);
}

#[test]
fn strong_powers() {
    let kernel = pvtsi!(g = x^(-0.9)*(1-x)^(-0.9), m = 2);
    assert_integral(&kernel, 0.3, "100.550773363845299131", 1.0e-10);
}

#[test]
fn logs() {
    let kernel = pvtsi!(g = log(x)*log(1-x)/sqrt(1-x), m = 2);
    assert_integral(&kernel, 0.3, "-2.645865543301706954222", 2.6e-12);
}

#[test]
fn sine_end() {
    let kernel = pvtsi!(g = 1/sqrt(sin(pi*x)), m = 0);
    assert_integral(&kernel, 0.0, "1.669253683348146372563", 1.7e-13);
}

#[test]
fn run_time_ends() {
    let c = 2.3_f64;
    let kernel = pvtsi!(g = exp(x)/sqrt(c^2-x^2), m = 2, x = -c..c);
    assert_integral(&kernel, 0.4, "2.523015286035973689071", 2.5e-12);
    assert_integral(&kernel, -2.2, "0.6046700610184152450116", 1.7e-12);
}

#[test]
fn run_time_power() {
    let p = -0.75_f64;
    let q = -0.25_f64;
    let kernel = pvtsi!(g = (1-x)^p*(1+x)^q, m = 1, x = -1..1);
    assert_integral(&kernel, 0.4, "4.236472835065337980916", 4.2e-13);
}

#[test]
fn far_interval() {
    let kernel = pvtsi!(g = (x-1000000)^2/sqrt((x-1000000)*(1000001-x)), m = 2, x = 1000000..1000001);
    assert_integral(&kernel, 1000000.3, "3.141592653589793238463", 3.1e-10);
}

#[test]
fn tiny_interval() {
    let c = 1e-9_f64;
    let kernel = pvtsi!(g = sqrt(x*(c-x)), m = 2, x = 0..c);
    assert_integral(&kernel, 3e-10, "-3.141592653589793238463", 3.1e-12);
}

#[test]
fn tiny_values() {
    let kernel = pvtsi!(g = 1e-40*exp(x), m = 1);
    assert_integral(&kernel, 0.3, "2.660009960995237098991e-40", 2.7e-53);
}

#[test]
fn zero_result() {
    let kernel = pvtsi!(g = 1/sqrt(1-x^2), m = 1, x = -1..1);
    assert_integral(&kernel, 0.3, "0.0", 1.4e-13);
}

#[test]
fn oscillating() {
    let kernel = pvtsi!(g = cos(200*x), m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "598.4071504680386454381", 6.0e-9);
}

#[test]
fn narrow_peak() {
    let kernel = pvtsi!(g = 1/(x^2+1e-4), m = 1, x = -1..1);
    assert_integral(&kernel, 0.5, "-628.4617285065623662291", 6.3e-10);
}

#[test]
fn hidden_bump() {
    let kernel = pvtsi!(g = 1+exp(-((x-0.71)/0.003)^2), m = 1);
    assert_integral(&kernel, 0.2, "1.396720740636295349753", 1.4e-12);
}

#[test]
fn zero_over_zero() {
    let kernel = pvtsi!(g = sin(x)/x, m = 2, x = -1..1);
    assert_integral(&kernel, 0.3, "-2.42704237467080733893", 2.4e-12);
    assert_integral(&kernel, 0.0, "-2.327856361043219238995", 2.3e-12);
    assert_integral(&kernel, 1e-9, "-2.327856361043219239945", 2.3e-12);
}

#[test]
fn pole_on_end() {
    let kernel = pvtsi!(g = sqrt(x), m = 1);
    assert_integral(&kernel, 0.0, "2.0", 2.0e-13);
}

#[test]
fn loose_tolerance() {
    let kernel = pvtsi!(g = cos(30*x)*log(x), m = 1, rtol = 1e-6);
    assert_integral(&kernel, 0.3, "1.694458246053358207711", 1.7e-6);
}
