//! Poles off the axis, and the limits t ± i0.

use pvtsi::{Complex, pvtsi};

use crate::estimates::assert_estimate;

#[test]
fn plasma() {
    let kernel = pvtsi!(g = exp(-x^2), m = 1, x = -inf..inf);
    assert_estimate(kernel.cauchy(Complex::new(0.8, 1e-9)), "-1.886251436840446607767, 1.656538005140289892759", 2.5e-12);
    assert_estimate(kernel.cauchy(Complex::new(0.8, 0.0)), "-1.886251439490907414527, 1.656538005667195291848", 2.5e-12);
    assert_estimate(kernel.cauchy(Complex::new(0.8, -0.0)), "-1.886251439490907414527, -1.656538005667195291848", 2.5e-12);
    assert_estimate(kernel.cauchy(Complex::new(3.0, -2.0)), "-0.4031196258672655509352, -0.2912594627139936261549", 5.0e-13);
    assert_estimate(kernel.cauchy(Complex::new(-40.0, 0.5)), "0.04431827099704918017787, 0.0005543251118078616586388", 4.4e-14);
}

#[test]
fn semicircle() {
    let kernel = pvtsi!(g = sqrt(1-x^2), m = 1, x = -1..1);
    assert_estimate(kernel.cauchy(Complex::new(0.3, 1e-12)), "-0.9424777960759499514775, 2.996888387139648950294", 3.1e-12);
    assert_estimate(kernel.cauchy(Complex::new(1.0, 1e-8)), "-3.141278494325219657298, 0.0003141278502178415935789", 3.1e-12);
    assert_estimate(kernel.cauchy(Complex::new(-2.0, 0.0)), "0.8417872144769329251431", 8.4e-13);
    assert_estimate(kernel.cauchy(Complex::new(0.0, 50.0)), "0.0, 0.03141278557140583764577", 3.1e-14);
}

#[test]
fn crack() {
    let kernel = pvtsi!(g = sqrt(1-x^2), m = 2, x = -1..1);
    assert_estimate(kernel.cauchy(Complex::new(0.3, -1e-7)), "-3.141592291690458962075, 0.9879851825745283929238", 3.3e-11);
    assert_estimate(kernel.cauchy(Complex::new(0.3, 0.0)), "-3.141592653589793238463, -0.9879851825745462890447", 3.3e-11);
}

#[test]
fn threshold() {
    let kernel = pvtsi!(g = 1/sqrt(x), m = 1, x = 0..inf);
    assert_estimate(kernel.cauchy(Complex::new(2.0, 0.0)), "5.55360367269795780877e-36, 2.221441469079183123508", 2.2e-12);
}

#[test]
fn complex_g() {
    let kernel = pvtsi!(g = 1/(x+i), m = 1, x = -inf..inf);
    assert_estimate(kernel.cauchy(Complex::new(0.5, 0.001)), "5.023533122167447201179, 2.509257303779943656881", 5.6e-12);
}
