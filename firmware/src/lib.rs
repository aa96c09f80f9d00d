//! What the programs share.

#![no_std]

use core::hint::black_box;

use cortex_m_semihosting::debug;

/// Stops QEMU with an exit status that says whether every check passed.
pub fn exit(passed: bool) -> ! {
    debug::exit(if passed { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    loop {
        cortex_m::asm::wfi();
    }
}

/// The result of `work`, and how many bytes of stack it used.
#[inline(never)]
pub fn with_stack_use<T>(work: &dyn Fn() -> T) -> (T, usize) {
    const PAINT: u32 = 0xC0DE_57AC;
    const WORDS: usize = 4096;
    let top = cortex_m::register::msp::read() as *mut u32;
    for word in 1..=WORDS {
        // SAFETY: this is RAM below the stack pointer, which nothing uses, as interrupts are off.
        unsafe { top.sub(word).write_volatile(PAINT) };
    }
    let result = black_box(work)();
    // SAFETY: as above.
    let deepest = (1..=WORDS).rfind(|&word| unsafe { top.sub(word).read_volatile() } != PAINT);
    (result, 4 * deepest.unwrap_or(0))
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
