//! Prandtl's lifting line in f32, for a changing angle of attack and twist. The compiler has inverted the
//! matrix, so a solution is one product with a table in flash.

#![no_std]
#![no_main]

use core::f32::consts::PI;
use core::hint::black_box;

use cortex_m_semihosting::hprintln;
use pvtsi::equation;

const STACK_LIMIT: usize = 2048;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    pvtsi_firmware::exit(false)
}

/// The lift coefficient and the circulation at half the span, for an elliptic wing of aspect ratio 8.
#[rustfmt::skip::macros(equation)]
fn wing(alpha: f32, twist: f32) -> Result<[f32; 2], pvtsi::Error> {
    let u = equation!(
        u(t)/sqrt(1-t^2) - int(u(y)/(y-t)^2)/(4pi) = alpha + twist*t^2,
        y = -1..1, n = 16, precision = f32
    )
    .solve()?;
    Ok([4.0 * u.integral()?.value, u.at(black_box(0.5))?.value])
}

/// On this wing √(1 − y²) Uₖ(y) answers the angle (1 + (k + 1)/4) Uₖ(y). And y² is (U₀ + U₂)/4, with U₂(½) = 0.
fn is_right(alpha: f32, twist: f32) -> bool {
    let mean = (alpha + twist / 4.0) / 1.25;
    let exact = [2.0 * PI * mean, 0.866_025_4 * mean];
    wing(alpha, twist).is_ok_and(|found| {
        found.iter().zip(exact).all(|(value, exact)| (value - exact).abs() < 1e-6)
    })
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let angles = [(0.1, 0.0), (0.05, -0.03), (-0.08, 0.06), (0.2, -0.1)];
    let (is_right, stack) = pvtsi_firmware::with_stack_use(&|| {
        black_box(angles).into_iter().all(|(alpha, twist)| is_right(alpha, twist))
    });
    hprintln!(
        "the lifting line is {}, with {} bytes of stack",
        if is_right { "right" } else { "wrong" },
        stack
    );
    pvtsi_firmware::exit(is_right && stack <= STACK_LIMIT)
}
