//! Timing a method over the poles, with its error beside it.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The time for one pole, and the worst error relative to max(1, |I|).
#[derive(Clone, Copy)]
pub struct Measured {
    pub nanoseconds: f64,
    pub error: f64,
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.nanoseconds {
            ..100.0 => write!(f, "{:.1} ns", self.nanoseconds),
            ..10_000.0 => write!(f, "{:.0} ns", self.nanoseconds),
            ..1e6 => write!(f, "{:.1} µs", self.nanoseconds / 1e3),
            _ => write!(f, "{:.1} ms", self.nanoseconds / 1e6),
        }?;
        write!(f, " ({:.0e})", self.error)
    }
}

/// `count` values of t in [0.02, 0.98], evenly spaced and shuffled.
pub fn poles(count: usize) -> Vec<f64> {
    let mut poles: Vec<_> =
        (0..count).map(|k| 0.02 + 0.96 * k as f64 / (count - 1) as f64).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut poles);
    poles
}

/// The seconds that `work` takes: the fastest of many runs, which is the least disturbed.
pub fn fastest(mut work: impl FnMut()) -> f64 {
    let (start, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
    while runs < 5 || start.elapsed() < Duration::from_millis(200) {
        let run = Instant::now();
        work();
        (best, runs) = (best.min(run.elapsed().as_secs_f64()), runs + 1);
    }
    best
}

/// Times a method that takes all the poles at once.
pub fn batch<T: Copy + Default + Into<f64>>(
    poles: &[T],
    exact: impl Fn(f64) -> f64,
    method: impl Fn(&[T], &mut [T]),
) -> Measured {
    let mut values = vec![T::default(); poles.len()];
    let seconds = fastest(|| method(black_box(poles), black_box(&mut values)));
    let error = |(&t, &value): (&T, &T)| {
        (value.into() - exact(t.into())).abs() / exact(t.into()).abs().max(1.0)
    };
    // NaN must win, so that a failure cannot pass for accuracy.
    let error = poles.iter().zip(&values).map(error).max_by(f64::total_cmp).unwrap_or(f64::NAN);
    Measured { nanoseconds: seconds * 1e9 / poles.len() as f64, error }
}

/// Times a method that takes one opaque pole at a time.
pub fn each<T: Copy + Default + Into<f64>>(
    poles: &[T],
    exact: impl Fn(f64) -> f64,
    method: impl Fn(T) -> T,
) -> Measured {
    batch(poles, exact, |poles, values| {
        for (&t, value) in poles.iter().zip(values) {
            *value = black_box(method(black_box(t)));
        }
    })
}
