//! One fixed f32 kernel and nothing else, so that the program's size is the kernel's flash.

#![no_std]
#![no_main]

use core::hint::black_box;

use pvtsi::pvtsi;

/// Refers to a symbol that does not exist, so the program links only if nothing can panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn the_fixed_path_can_panic() -> !;
    }
    the_fixed_path_can_panic()
}

#[rustfmt::skip::macros(pvtsi)]
fn is_right() -> bool {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, n = 32, precision = f32);
    (kernel.eval(black_box(0.3)) + 86.456_63).abs() < 1e-3
}

#[cortex_m_rt::entry]
fn main() -> ! {
    pvtsi_firmware::exit(is_right())
}
