//! Modified moments: integrals of Tⱼ(2v − 1) over [0, 1] against a singular weight and a pole.
//!
//! The weight's own moments come from the recurrence of Piessens and Branders. Each further order of
//! the pole follows from the one before, since Tⱼ₊₁ = 2(2(v − σ) + 2σ − 1) Tⱼ − Tⱼ₋₁.

use super::Complex;
use crate::number::basis::MOMENTS;
use crate::number::{MOST_NODES, Real};
use crate::stack::apart;

/// Speed: the recurrence for a pole outside may magnify the rounding of the coefficients this much.
/// What it does magnify is counted in the error.
const STABLE: f64 = 32.0;
/// Speed: distances from the edges that add up to one width, but for rounding, put the pole on the panel.
const ON_PANEL: f64 = 1.0001;

/// Sets `moments` to those of v^`power` ln(v)^`logs`, for a power above −1.
#[inline(never)]
pub fn of_weight<R: Real>(moments: &mut [R], power: R, logs: usize) {
    let (one, two) = (R::one(), R::of(2.0));
    if power.is_zero() && logs == 0 {
        for (j, pair) in moments.chunks_mut(2).enumerate() {
            pair.fill(R::zero());
            pair[0] = one / (one - R::count(4 * j * j));
        }
        return;
    }
    // Each logarithm is a derivative with respect to the power.
    let mut factor = one;
    for k in 0..=logs {
        let count = R::count(k);
        factor = if k == 0 { one } else { -factor * count };
        let first = factor * (power + one).raised(-1 - k as i32);
        let second = two * factor * (power + two).raised(-1 - k as i32) - first;
        let (mut previous, mut lower) = (second, moments[1]);
        (moments[0], moments[1]) = (first, second);
        let mut j = one;
        for moment in &mut moments[2..] {
            j = j + one;
            previous = apart!(|| {
                let scale = -one / ((j - one) * (j + power + one));
                let source = if k == 0 { one } else { count * ((j - one) * *moment - j * lower) };
                source * scale + j * (j - power - two) * scale * previous
            });
            (lower, *moment) = (*moment, previous);
        }
    }
}

/// Sets `moments` to those of v and 1 − v to the power of these halves.
#[inline(never)]
pub fn of_roots<R: Real>(moments: &mut [R], halves: [i32; 2]) {
    /// Those of v^(−½), 1 and v^½. The recurrence would take longer than the rest of a panel.
    static ONE_ROOT: [[f64; MOST_NODES]; 3] = [MOMENTS[0], MOMENTS[1], MOMENTS[2]];
    let (first, scale): (&[f64], R) = match halves {
        [near, 0] if const { R::BITS > f64::MANTISSA_DIGITS } => {
            return of_weight(moments, R::of(0.5 * f64::from(near)), 0);
        }
        [near, 0] => (&ONE_ROOT[(near + 1) as usize % 3], R::one()),
        [-1, -1] => (&[1.0], R::half_turn()),
        [1, -1] => (&[0.5, 0.25], R::half_turn()),
        [-1, 1] => (&[0.5, -0.25], R::half_turn()),
        _ => (&[0.125, 0.0, -0.0625], R::half_turn()),
    };
    moments.fill(R::zero());
    moments.iter_mut().zip(first).for_each(|(moment, &share)| *moment = scale.times(share));
}

/// Divides the weight by v − σ once more. `centre` is 2σ − 1, and `first` the new moment of T₀.
#[inline(never)]
pub fn divide<R: Real>(moments: &mut [R], centre: R, first: R) {
    divide_repeatedly(moments, centre, [first]);
}

/// [`divide`] for each of `firsts`.
///
/// The recurrences wait on their own results, so two side by side take no longer than one.
#[inline(always)]
pub fn divide_repeatedly<R: Real, const TIMES: usize>(
    moments: &mut [R],
    centre: R,
    firsts: [R; TIMES],
) {
    let (twice, mut states) = (centre + centre, [[R::zero(); 3]; TIMES]);
    for (state, first) in states.iter_mut().zip(firsts) {
        *state = [moments[1], first, moments[0].times(2.0) + centre * first];
        (moments[0], moments[1]) = (state[1], state[2]);
    }
    for moment in &mut moments[2..] {
        for [lower, before, previous] in &mut states {
            let next = (lower.times(4.0) - *before) + twice * *previous;
            (*before, *previous) = (*previous, next);
            (*lower, *moment) = (*moment, *previous);
        }
    }
}

/// [`divide`] for a complex σ.
pub fn divide_complex<R: Real>(
    [real, imaginary]: [&mut [R]; 2],
    centre: Complex<R>,
    first: Complex<R>,
) {
    let (twice, mut lower) = (centre + centre, Complex(real[0], imaginary[0]));
    let (mut before, mut previous) = (first, first);
    (real[0], imaginary[0]) = (first.0, first.1);
    for (j, (re, im)) in real.iter_mut().zip(imaginary).enumerate().skip(1) {
        let next = if j == 1 {
            lower + lower + centre * first
        } else {
            (lower.scaled(R::of(4.0)) - before) + twice * previous
        };
        (before, previous, lower) = (previous, next, Complex(*re, *im));
        (*re, *im) = (next.0, next.1);
    }
}

/// How much the recurrence magnifies rounding for a pole of `order` at these distances from the edges,
/// unless it is unstable. That is as the series and its derivatives grow there, beside their `mass`.
#[inline(never)]
pub fn instability<R: Real>(
    series: [&[R]; 2],
    mass: R,
    distances: [R; 2],
    order: usize,
) -> Option<R> {
    let reach = distances[0] + distances[1];
    if reach <= R::of(ON_PANEL) {
        return Some(R::zero());
    }
    let rate = reach + (reach * reach - R::one()).sqrt();
    // Each derivative gains about the degree. What it gains on the panel is in the moments already.
    let step = (distances[0].min(distances[1]) / distances[0].max(distances[1])).sqrt();
    let (mut sum, mut excess) = (R::zero(), R::zero());
    for series in series {
        let (mut power, mut gain) = (R::one(), R::zero());
        for coefficient in series {
            let gains =
                (1..order).rev().fold(R::zero(), |sum, k| (sum + R::one()) * gain / R::count(k));
            sum = sum + coefficient.abs() * power;
            excess = excess + coefficient.abs() * (power - R::one()) * gains;
            (power, gain) = (power * rate, gain + step);
        }
    }
    (sum <= mass.times(STABLE)).then_some(())?;
    Some((sum + excess).times(4.0) / (mass + R::tiny())).filter(|growth| growth.is_finite())
}
