//! What the two programs share.

#![no_std]

use cortex_m_semihosting::debug;

/// Stops QEMU with an exit status that says whether every check passed.
pub fn exit(passed: bool) -> ! {
    debug::exit(if passed { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    loop {
        cortex_m::asm::wfi();
    }
}

/// A whole program that calls `integrate` once, so that its size is that kernel's flash. It takes the
/// kernel's options, the pole, and the exact value. The options may mention a capture called `k`.
#[macro_export]
macro_rules! one_integral {
    (($($options:tt)*), $k:ident = $value:expr, t = $t:expr, $exact:expr, within $allowed:expr) => {
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo) -> ! {
            $crate::exit(false)
        }

        #[cortex_m_rt::entry]
        fn main() -> ! {
            let ($k, t) = core::hint::black_box(($value, $t));
            let _ = $k;
            let estimate = pvtsi::pvtsi!($($options)*).integrate(t);
            $crate::exit(estimate.is_ok_and(|it| (it.value - $exact).abs() <= it.error.min($allowed)))
        }
    };
}
