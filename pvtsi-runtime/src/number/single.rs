//! `f32` functions for processors whose hardware has no `f64`, such as the Cortex-M4.
//!
//! libm computes these in `f64`, and its square root in integers.

use core::f64::consts::{FRAC_2_PI, FRAC_PI_2};

/// The square root.
#[inline(always)]
pub fn sqrt(x: f32) -> f32 {
    #[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
    #[expect(unsafe_code, reason = "core has no stable square root")]
    {
        let mut bits = x.to_bits();
        // The operand goes through an integer register, since rustc lends a floating-point one only
        // to processors that also have `f64`.
        // SAFETY: the hard-float ABI implies these instructions, and they change only `bits` and s0.
        unsafe {
            core::arch::asm!(
                "vmov s0, {bits}", "vsqrt.f32 s0, s0", "vmov {bits}, s0",
                bits = inout(reg) bits, out("s0") _, options(pure, nomem, nostack)
            );
        }
        f32::from_bits(bits)
    }
    #[cfg(not(all(target_arch = "arm", target_abi = "eabihf")))]
    libm::sqrtf(x)
}

/// π/2 as three parts of 12 bits, whose products with a count below 4,096 are exact, and a rest.
const RIGHT_ANGLE: [f32; 4] = {
    let (mut parts, mut rest, mut i) = ([0.0; 4], FRAC_PI_2, 0);
    while i < 3 {
        parts[i] = f32::from_bits((rest as f32).to_bits() & !0xfff);
        rest -= parts[i] as f64;
        i += 1;
    }
    parts[3] = (rest + 6.123_233_995_736_766e-17) as f32;
    parts
};

/// The sine, `lead` right angles ahead.
fn sine(x: f32, lead: i32) -> f32 {
    if x.is_nan() || x.abs() > 6e3 {
        return if lead == 0 { libm::sinf(x) } else { libm::cosf(x) };
    }
    let quarters = (x * FRAC_2_PI as f32 + 0.5_f32.copysign(x)) as i32;
    let [first, second, third, last] = RIGHT_ANGLE.map(|part| quarters as f32 * part);
    let exact = x - first - second;
    let r = exact - third;
    let (low, s) = (exact - r - third - last, r * r);
    let quadrant = quarters + lead;
    let value = if quadrant & 1 == 0 {
        let tail = 1.0 / 6.0 - s * (1.0 / 120.0 - s * (1.0 / 5040.0 - s * (1.0 / 362_880.0)));
        r + (low - s * (r * tail + 0.5 * low))
    } else {
        let tail = 1.0 / 24.0 - s * (1.0 / 720.0 - s * (1.0 / 40_320.0 - s * (1.0 / 3_628_800.0)));
        1.0 - (0.5 * s - (s * s * tail - r * low))
    };
    if quadrant & 2 == 0 { value } else { -value }
}

/// The sine.
pub fn sin(x: f32) -> f32 {
    sine(x, 0)
}

/// The cosine.
pub fn cos(x: f32) -> f32 {
    sine(x, 1)
}

/// The real cube root, by Newton's method from a third of the exponent.
pub fn cbrt(x: f32) -> f32 {
    if x == 0.0 || !x.is_finite() {
        return x;
    }
    let (size, scale) =
        if x.is_normal() { (x.abs(), 1.0) } else { (x.abs() * 16_777_216.0, 1.0 / 256.0) };
    let guess = f32::from_bits(size.to_bits() / 3 + 1.0_f32.to_bits() / 3 * 2);
    let root = (0..4).fold(guess, |y, _| y + (size / (y * y) - y) * (1.0 / 3.0));
    (root * scale).copysign(x)
}
