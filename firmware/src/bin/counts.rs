//! The instructions that `integrate` takes for the benchmark's ten kinds, in both precisions.

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::hprintln;
use pvtsi::{Integrand, Kernel, pvtsi};

/// QEMU runs one instruction a nanosecond, and the board's clock has 25 MHz.
const INSTRUCTIONS_PER_TICK: u32 = 40;
const MOST_TICKS: u32 = 0x00FF_FFFF;

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    hprintln!("{}", info);
    pvtsi_firmware::exit(false)
}

/// The value, its error, and the instructions of one call.
#[inline(never)]
fn count<T: Into<f64>>(kernel: &Kernel<impl Integrand<T>>, t: T) -> (f64, f64, u32) {
    let start = SYST::get_current();
    let result = black_box(black_box(kernel).integrate(black_box(t)));
    let ticks = start.wrapping_sub(SYST::get_current()) & MOST_TICKS;
    let [value, error] = result.map_or([f64::NAN; 2], |it| [it.value.into(), it.error.into()]);
    (value, error, ticks * INSTRUCTIONS_PER_TICK)
}

/// Prints a row, and says whether the two precisions agree within their estimates.
macro_rules! row {
    ($name:literal, $k:ident = $value:expr, t = $t:literal, $($options:tt)*) => {{
        let $k: f32 = $value;
        let (single, slack, few) = count(&pvtsi!($($options)*, precision = f32), $t);
        let $k = f64::from($k);
        let (double, error, many) = count(&pvtsi!($($options)*), $t);
        hprintln!("| {} | {} | {} |", $name, few, many);
        (single - double).abs() <= slack + error
    }};
}

/// The Rust function of the closure row.
trait Exponential {
    fn grown(self) -> Self;
}

impl Exponential for f32 {
    fn grown(self) -> Self {
        libm::expf(self)
    }
}

impl Exponential for f64 {
    fn grown(self) -> Self {
        libm::exp(self)
    }
}

#[rustfmt::skip]
fn is_right() -> bool {
    hprintln!("| row | instructions in f32 | in f64 |");
    let rows = [
        row!("plasma", k = 1.0, t = 1.25, g = exp(-k*x^2), m = 1, x = -inf..inf),
        row!("Kramers-Kronig", k = 0.3, t = 1.25, f = x^2*k/((4-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf),
        row!("dispersion", k = 0.36, t = 1.25, g = sqrt(x-k)/(x*sqrt(x-0.64)), m = 1, x = 0.64..inf),
        row!("half line", k = 1.0, t = 1.25, g = exp(-k*x), m = 2, x = 0..inf),
        row!("crack row", k = 3.0, t = 0.375, f = sqrt(1-x^2)*(pi/k)^2/sin(pi*(x-t)/k)^2, m = 2, x = -1..1),
        row!("closure", k = 1.0, t = 0.375, g = k*{Exponential::grown}(x), m = 1),
        row!("kink", k = 0.4, t = 0.375, g = exp(x)*abs(x+k), m = 1, x = -1..1),
        row!("log kernel", k = 2.0, t = 0.375, g = cos(k*x)*ln(abs(x-t)), m = 0, x = -1..1),
        row!("wave", k = 40.0, t = 0.375, g = cos(k*x), m = 1, x = -1..1),
        row!("peak", k = 0.01, t = 0.375, g = k/(x^2+k^2), m = 1, x = -1..1),
    ];
    rows.iter().all(|&agrees| agrees)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let Some(mut peripherals) = cortex_m::Peripherals::take() else { pvtsi_firmware::exit(false) };
    peripherals.SYST.set_clock_source(SystClkSource::Core);
    peripherals.SYST.set_reload(MOST_TICKS);
    peripherals.SYST.clear_current();
    peripherals.SYST.enable_counter();
    pvtsi_firmware::exit(is_right())
}
