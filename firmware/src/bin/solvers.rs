//! The paper's Example 3 in f64, a crack solver in f32, and the stack that `integrate` uses.

#![no_std]
#![no_main]

use core::f32::consts::PI;
use core::hint::black_box;

use cortex_m_semihosting::hprintln;
use nalgebra::{SMatrix, SVector};
use pvtsi::{Integrand, Kernel, pvtsi};
use pvtsi_firmware::with_stack_use;

const STACK_LIMIT: usize = 6 * 1024;

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    hprintln!("{}", info);
    pvtsi_firmware::exit(false)
}

/// Checks one call of `integrate` for its value and its stack.
fn integrates<T: Copy + Into<f64>>(
    name: &str,
    kernel: Kernel<impl Integrand<T>>,
    t: T,
    exact: f64,
    allowed: f64,
) -> bool {
    let (value, stack) = with_stack_use(&|| {
        kernel.integrate(black_box(t)).map_or(f64::NAN, |estimate| estimate.value.into())
    });
    hprintln!(
        "{}: {}, off by {:.1e}, with {} bytes of stack",
        name,
        value,
        (value - exact).abs(),
        stack
    );
    (value - exact).abs() <= allowed && stack <= STACK_LIMIT
}

/// K/(p√(πa)) for a row of cracks with spacing `w` half-lengths. See the example `crack`.
#[rustfmt::skip::macros(pvtsi)]
fn stress_intensity(w: f32) -> Option<f32> {
    const TERMS: usize = 4;
    let influence = SMatrix::<f32, TERMS, TERMS>::from_fn(|point, term| {
        let (k, t) = (2 * term, libm::cosf(PI * (point + 1) as f32 / (2 * TERMS + 1) as f32));
        pvtsi!(f = sqrt(1-x^2)*chebyu(k, x) * pi/w^2/sin(pi*(x-t)/w)^2, m = 2, x = -1..1, n = 32, precision = f32).eval(t)
    });
    let c = influence.lu().solve(&SVector::<f32, TERMS>::repeat(-1.0))?;
    Some((0..TERMS).map(|term| c[term] * (2 * term + 1) as f32).sum())
}

#[rustfmt::skip::macros(pvtsi)]
fn is_right() -> bool {
    let w = black_box(3.0);
    let intensity = stress_intensity(w).unwrap_or(f32::NAN);
    let miss = (intensity - libm::sqrtf(libm::tanf(PI / w) / (PI / w))).abs();
    hprintln!("crack row, f32: K/(p sqrt(pi a)) = {}, off by {:.1e}", intensity, miss);

    let example = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3);
    let checks = [
        miss <= 1e-4,
        integrates("Example 3, f64", example, 0.3, -86.456_629_826_791_11, 1e-9),
        integrates("Example 3 at t = 1e-9, f64", example, 1e-9, 628.318_525_440_083, 1e-6),
        integrates(
            "half line, f64",
            pvtsi!(g = exp(-x), m = 3, x = 0..inf),
            1.0,
            0.651_412_558_382_467,
            1e-11,
        ),
        integrates(
            "0/0 at the pole, f64",
            pvtsi!(g = sin(x)/x, m = 2, x = -1..1),
            0.0,
            -2.327_856_361_043_219,
            1e-11,
        ),
        integrates(
            "pole on a kink, f64",
            pvtsi!(g = abs(x)^3 + 1, m = 2, x = -1..1),
            0.0,
            -1.0,
            1e-11,
        ),
        integrates(
            "Rust function, f64",
            pvtsi!(g = {libm::exp}(x), m = 1),
            0.3,
            2.660_009_960_995_237,
            1e-13,
        ),
        integrates(
            "narrow peak, f32",
            pvtsi!(g = 1/(x^2+1e-4), m = 1, x = -1..1, precision = f32),
            0.5,
            -628.461_728_5,
            1e-2,
        ),
    ];
    checks.iter().all(|&passed| passed)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    pvtsi_firmware::exit(is_right())
}
