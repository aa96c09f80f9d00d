//! The flash of one integral: a half line.

#![no_std]
#![no_main]

#[rustfmt::skip]
pvtsi_firmware::one_integral!(
    (g = exp(-k*x), m = 2, x = 0..inf),
    k = 1.0, t = 1.0, -0.302_825_116_764_933_9, within 1e-12
);
