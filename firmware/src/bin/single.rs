//! The flash of one integral: `f32`.

#![no_std]
#![no_main]

#[rustfmt::skip]
pvtsi_firmware::one_integral!(
    (g = cos(k*x)*sqrt(1-x^2), m = 1, x = -1..1, precision = f32),
    k = 2.5_f32, t = 0.3, -1.9247409, within 1e-4
);
