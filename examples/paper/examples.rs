//! The paper's six examples, their closed forms, and its tables recomputed.

#[path = "printed.rs"]
mod printed;

use pvtsi::rug::Float;
use pvtsi::rug::float::Constant;
use pvtsi::{Error, pvtsi};

/// Calls a method on the kernel of an example.
macro_rules! on_example {
    ($example:expr, ($($options:tt)*), $($call:tt)*) => {
        match $example {
            1 => pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, $($options)*).$($call)*,
            2 => pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 2, $($options)*).$($call)*,
            3 => pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, $($options)*).$($call)*,
            4 => pvtsi!(g = 1+x-x^2, m = 1, $($options)*).$($call)*,
            5 => pvtsi!(g = 1+x-x^2, m = 2, $($options)*).$($call)*,
            _ => pvtsi!(g = 1+x-x^2, m = 3, $($options)*).$($call)*,
        }
    };
}

fn pole(bits: u32) -> Float {
    Float::with_val(bits, 3) / 10
}

/// The error relative to the closed form of an example at t = 3/10.
fn relative_error(example: usize, value: &Float) -> f64 {
    let bits = 2 * value.prec();
    let ratio = |top: i32, bottom: i32| Float::with_val(bits, top) / bottom;
    let (pi, logarithm) = (Float::with_val(bits, Constant::Pi), ratio(7, 3).ln());
    // At this t, T₅(2t − 1) = −2762/3125, U₄ = −319/625, U₄′ = 688/125, and 1 + t − t² = 121/100.
    let exact = match example {
        1 => pi * ratio(1381, 3125),
        2 => pi * ratio(319, 125),
        3 => pi * ratio(-688, 25),
        4 => ratio(1, 5) + ratio(121, 100) * logarithm,
        5 => ratio(-142, 21) + ratio(2, 5) * logarithm,
        _ => ratio(1580, 441) - logarithm,
    };
    ((exact.clone() - value) / exact).to_f64().abs()
}

/// One entry of a table.
pub struct Entry {
    pub example: usize,
    pub p: u32,
    pub s: usize,
    pub n: usize,
    pub printed: f64,
    pub computed: f64,
}

impl Entry {
    /// Errors from 1e-23 up must match. Smaller ones are partly rounding, so need only be small.
    pub fn agrees(&self) -> bool {
        if self.printed >= 1e-23 {
            (self.computed / self.printed - 1.0).abs() <= 0.005
        } else {
            self.computed <= 100.0 * self.printed.max(1e-31)
        }
    }
}

/// All 360 entries, in quadruple precision like the paper's.
#[rustfmt::skip]
pub fn tables() -> Result<Vec<Entry>, Error> {
    let mut entries = Vec::new();
    for (example, p, s, errors) in printed::COLUMNS {
        for (printed, n) in errors.into_iter().zip((1..).map(|k| 1 << k)) {
            let value = match p {
                5 => on_example!(example, (psi = rational(5), precision = 113), rule(pole(113), s, n)),
                10 => on_example!(example, (psi = rational(10), precision = 113), rule(pole(113), s, n)),
                _ => on_example!(example, (psi = rational(15), precision = 113), rule(pole(113), s, n)),
            }?;
            entries.push(Entry { example, p, s, n, printed, computed: relative_error(example, &value) });
        }
    }
    Ok(entries)
}

/// The relative errors of `integrate` and of T⁽¹⁾ with 1,024 nodes, at 512 bits.
#[rustfmt::skip]
pub fn errors_at_512_bits(example: usize) -> Result<[f64; 2], Error> {
    let adaptive = on_example!(example, (precision = 512), integrate(pole(512)))?.value;
    let fixed = on_example!(example, (precision = 512), rule(pole(512), 1, 1024))?;
    Ok([adaptive, fixed].map(|value| relative_error(example, &value)))
}
