//! Large batches, threads, and the floor that division sets.

use std::hint::black_box;

use pvtsi::pvtsi;

use crate::Rows;
use crate::exact::chebyshev;
use crate::timing::{self, batch, fastest};

/// The nanoseconds that one division of four doubles takes, if the processor has AVX.
#[cfg(target_arch = "x86_64")]
fn vector_division() -> Option<f64> {
    use std::arch::x86_64::{_mm256_div_pd, _mm256_set1_pd};

    const ROUNDS: usize = 10_000;
    /// Enough independent chains to hide the latency.
    const CHAINS: usize = 8;

    #[target_feature(enable = "avx")]
    fn divide() {
        let mut chains = black_box([_mm256_set1_pd(1.234_567_891); CHAINS]);
        let top = black_box(_mm256_set1_pd(0.987_654_321));
        for _ in 0..ROUNDS {
            for chain in &mut chains {
                *chain = _mm256_div_pd(top, *chain);
            }
        }
        black_box(chains);
    }
    // SAFETY: AVX has just been detected.
    is_x86_feature_detected!("avx")
        .then(|| fastest(|| unsafe { divide() }) * 1e9 / (ROUNDS * CHAINS) as f64)
}

#[cfg(not(target_arch = "x86_64"))]
fn vector_division() -> Option<f64> {
    None
}

#[rustfmt::skip::macros(pvtsi)]
pub fn print(_: Rows) -> bool {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, n = 48);
    let exact = |t| chebyshev(1, t);
    println!("| poles | `eval_into` | `par_eval_into` | speed-up |");
    println!("| --- | --- | --- | --- |");
    let (mut best, mut is_accurate) = (f64::INFINITY, true);
    for exponent in 3..=7 {
        let poles = timing::poles(10_usize.pow(exponent));
        let serial =
            batch(&poles, exact, |ts, out| kernel.eval_into(ts, out).expect("equal lengths"));
        let parallel =
            batch(&poles, exact, |ts, out| kernel.par_eval_into(ts, out).expect("equal lengths"));
        println!(
            "| 1e{exponent} | {serial} | {parallel} | {:.2} |",
            serial.nanoseconds / parallel.nanoseconds
        );
        is_accurate &= serial.is_within(1e-12) && parallel.is_within(1e-12);
        best = best.min(serial.nanoseconds);
    }
    if let Some(division) = vector_division() {
        println!(
            "\nOne division of four doubles takes {division:.2} ns. With a division for each of 48 nodes the floor is \
             {:.1} ns. With one for each pair it is {:.1} ns, and `eval_into` takes {:.1} times that.",
            12.0 * division,
            6.0 * division,
            best / (6.0 * division)
        );
    }
    is_accurate
}
