//! The flash of one integral: the paper's Example 3.

#![no_std]
#![no_main]

#[rustfmt::skip]
pvtsi_firmware::one_integral!(
    (g = sqrt(x*(1-x))*u4(2x-1), m = 3),
    k = 0.0, t = 0.3, -86.456_629_826_791_11, within 1e-9
);
