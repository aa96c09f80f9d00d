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
