//! Chebyshev series through the extrema of Tₙ, which include the ends and nest as n doubles.

use super::IS_ROOMY;
use crate::number::{Real, Task, Vector, cosine};

/// Speed: the highest degree.
pub const DEGREE: usize = if IS_ROOMY { 128 } else { 64 };
/// Vectors are filled up to a multiple of this.
pub const PADDING: usize = if IS_ROOMY { 8 } else { 1 };
/// The length of an array with an entry for each node.
pub const ROOM: usize = DEGREE + PADDING;
/// Speed: the most corrections for the rounding of the nodes.
const CORRECTIONS: usize = 6;

static NODES: [f64; DEGREE + 1] = {
    let (mut nodes, mut index) = ([0.0; DEGREE + 1], 0);
    while index <= DEGREE {
        nodes[index] = cosine(DEGREE - index, DEGREE / 2);
        index += 1;
    }
    nodes
};

/// Node `index` of `degree`, in increasing order.
#[inline(always)]
pub fn node<R: Real>(index: usize, degree: usize) -> R {
    R::of(NODES[index * (DEGREE / degree)])
}

/// The series at each z. The length is a multiple of [`PADDING`].
#[inline(never)]
pub fn evaluate<R: Real>(series: &[R], zs: &[R], values: &mut [R]) {
    R::dispatch(Clenshaw { series, zs, values });
}

struct Clenshaw<'a, R> {
    series: &'a [R],
    zs: &'a [R],
    values: &'a mut [R],
}

impl<R: Real> Task<R> for Clenshaw<'_, R> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) {
        // Two vectors at a time hide the latency of the recurrence, and still fit in the registers.
        let mut done = 0;
        while done + 2 * V::LANES <= self.zs.len() {
            clenshaw::<V, 2>(zero, self.series, &self.zs[done..], &mut self.values[done..]);
            done += 2 * V::LANES;
        }
        if done < self.zs.len() {
            clenshaw::<V, 1>(zero, self.series, &self.zs[done..], &mut self.values[done..]);
        }
    }
}

#[inline(always)]
fn clenshaw<V: Vector, const K: usize>(
    zero: V,
    series: &[V::Real],
    zs: &[V::Real],
    values: &mut [V::Real],
) {
    let (mut twice, mut next, mut after) = ([zero; K], [zero; K], [zero; K]);
    for k in 0..K {
        twice[k] = zero.load(&zs[k * V::LANES..]) * zero.splat(2.0);
    }
    for &coefficient in series[1..].iter().rev() {
        for k in 0..K {
            (next[k], after[k]) =
                (twice[k].mul_add(next[k], zero.lift(coefficient) - after[k]), next[k]);
        }
    }
    for k in 0..K {
        let rest = (twice[k] * zero.splat(0.5)).mul_add(next[k], -after[k]);
        (rest + zero.lift(series[0])).store(&mut values[k * V::LANES..]);
    }
}

/// Fills `series` with the one through `samples`, and gives the most that it misses one by.
///
/// The nodes were rounded to floats of t, so `zs` are not quite where the transform takes them to be.
/// Transforming what is left over corrects that, and the transform's own rounding too.
#[inline(never)]
pub fn interpolate<R: Real>(zs: &[R; ROOM], samples: &[R], series: &mut [R]) -> R {
    let (n, padded) = (samples.len() - 1, samples.len().next_multiple_of(PADDING));
    let (mut ideal, mut left, mut work) = ([R::zero(); ROOM], [R::zero(); ROOM], [R::zero(); ROOM]);
    for index in 0..=n {
        (ideal[index], left[n - index]) = (node(n - index, n), samples[index]);
    }
    series.fill(R::zero());
    let size = samples.iter().fold(R::zero(), |size, sample| size.max(sample.abs()));
    let (mut miss, weight) = (R::infinity(), R::of(2.0) / R::count(n));
    for _ in 0..CORRECTIONS {
        // The cosine transform is itself a Chebyshev series, with the samples for coefficients.
        (left[0], left[n]) = (left[0].times(0.5), left[n].times(0.5));
        evaluate(&left[..=n], &ideal[..padded], &mut work);
        (work[0], work[n]) = (work[0].times(0.5), work[n].times(0.5));
        for (coefficient, &change) in series.iter_mut().zip(&work) {
            *coefficient = *coefficient + change * weight;
        }
        evaluate(series, &zs[..padded], &mut work);
        let previous = core::mem::replace(&mut miss, R::zero());
        for index in 0..=n {
            left[n - index] = samples[index] - work[index];
            miss = left[n - index].abs().max(miss);
        }
        if miss <= size * R::epsilon().times(2.0) || miss > previous.times(0.25) {
            break;
        }
    }
    miss
}

/// The sum of the magnitudes of an eighth of the coefficients up to `degree`, or of four. If they are
/// still falling fast, the later half of them speaks for all.
pub fn tail<R: Real>(series: &[R], degree: usize) -> R {
    let sum = |count: usize| {
        let last = &series[degree + 1 - count.max(4)..=degree];
        last.iter().fold(R::zero(), |sum, coefficient| sum + coefficient.abs())
    };
    let eighth = (series.len() - 1) / 8;
    sum(eighth).min(sum(eighth / 2).times(4.0))
}
