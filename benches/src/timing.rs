//! Timing a method over the poles, with its error beside it.

use std::fmt;
use std::hint::black_box;
use std::ops::Range;
use std::time::{Duration, Instant};

use pvtsi::{Integrand, Kernel};

/// The time for one pole, and the worst error relative to max(1, |I|).
#[derive(Clone, Copy)]
pub struct Measured {
    pub nanoseconds: f64,
    pub error: f64,
}

impl Measured {
    /// False for NaN.
    pub fn is_within(&self, allowed: f64) -> bool {
        self.error <= allowed
    }

    /// How many times faster this is than `peer`.
    pub fn against(&self, peer: Self) -> Ratio {
        Ratio(peer.nanoseconds / self.nanoseconds)
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({:.0e})", Nanoseconds(self.nanoseconds), self.error)
    }
}

/// A time, shown in a fitting unit.
pub struct Nanoseconds(pub f64);

impl fmt::Display for Nanoseconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            ..100.0 => write!(f, "{:.1} ns", self.0),
            ..10_000.0 => write!(f, "{:.0} ns", self.0),
            ..1e6 => write!(f, "{:.1} µs", self.0 / 1e3),
            _ => write!(f, "{:.1} ms", self.0 / 1e6),
        }
    }
}

/// A speed-up, shown to two or three digits.
pub struct Ratio(pub f64);

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = usize::from(self.0 < 20.0) + usize::from(self.0 < 2.0);
        write!(f, "**{:.digits$}×**", self.0)
    }
}

/// `count` values of t in [0.02, 0.98], evenly spaced and shuffled.
pub fn poles(count: usize) -> Vec<f64> {
    poles_in(0.02..0.98, count)
}

/// `count` values of t from one end of the range to the other, evenly spaced and shuffled.
pub fn poles_in(t: Range<f64>, count: usize) -> Vec<f64> {
    let step = (t.end - t.start) / (count - 1) as f64;
    let mut poles: Vec<_> = (0..count).map(|k| t.start + step * k as f64).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut poles);
    poles
}

/// The seconds that `work` takes: the fastest of many runs, which is the least disturbed.
pub fn fastest(mut work: impl FnMut()) -> f64 {
    let (start, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
    while start.elapsed() < Duration::from_millis(if runs < 5 { 500 } else { 100 }) {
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
        let exact = exact(t.into());
        ((value.into() - exact) / exact.abs().max(1.0)).abs()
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

/// The value of `integrate` on a kernel made anew, or NaN.
#[inline(always)]
fn value<I: Integrand>(kernel: &impl Fn() -> Kernel<I>, t: f64) -> f64 {
    kernel().integrate(t).map_or(f64::NAN, |estimate| black_box(estimate).value)
}

/// Times `integrate` on a kernel made anew for each pole, and counts its mean evaluations.
pub fn integrate<I: Integrand>(
    poles: &[f64],
    exact: impl Fn(f64) -> f64,
    kernel: impl Fn() -> Kernel<I>,
) -> (Measured, usize) {
    let counts = poles.iter().flat_map(|&t| kernel().integrate(t)).map(|ok| ok.evaluations);
    (each(poles, exact, |t| value(&kernel, t)), counts.sum::<usize>() / poles.len())
}

/// The times for one pole of a peer and of `integrate`, from passes that take turns.
///
/// A shared machine changes its speed by a third from one second to the next. So this is the pair of
/// neighbouring passes with the median ratio.
pub fn in_turns<I: Integrand>(
    poles: &[f64],
    peer: impl Fn(f64) -> f64,
    kernel: impl Fn() -> Kernel<I>,
) -> [f64; 2] {
    fn pass(poles: &[f64], method: impl Fn(f64) -> f64) -> f64 {
        let time = |_| {
            let start = Instant::now();
            poles.iter().for_each(|&t| _ = black_box(method(black_box(t))));
            start.elapsed().as_secs_f64() * 1e9 / poles.len() as f64
        };
        (0..4).map(time).fold(f64::INFINITY, f64::min)
    }
    let mut pairs: Vec<_> =
        (0..51).map(|_| [pass(poles, &peer), pass(poles, |t| value(&kernel, t))]).collect();
    pairs.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    pairs[pairs.len() / 2]
}
