//! The tables of a Chebyshev panel: its nodes on [0, 1], its weights, and its cosine transform.

use core::f64::consts::PI;

use crate::stack::IS_SMALL;

/// The tables for one number of nodes. The nodes are the zeros of Tₙ(2v − 1), in increasing order.
#[derive(Clone, Copy)]
pub struct Basis<'a, R> {
    /// The nodes, with all that one sum over them reads.
    pub blocks: &'a [Block<R>],
    /// The cosines of half a turn in 2n steps, with both ends.
    pub cosines: &'a [R],
    /// For vectors: row j holds 2 Tₖ(2vⱼ − 1)/n for each k, for the first half of the nodes.
    pub transform: &'a [R],
    /// The weights for v^−½, v^½ and ln v, or nothing in multiprecision.
    pub singular_weights: [&'a [R]; 3],
}

impl<R: Copy> Basis<'_, R> {
    /// The number of nodes.
    #[inline(always)]
    pub fn size(&self) -> usize {
        LANES * self.blocks.len()
    }

    /// The v of one node.
    #[inline(always)]
    pub fn node(&self, index: usize) -> R {
        self.blocks[index / LANES].places[0][index % LANES]
    }
}

/// How many nodes a vector holds.
pub const LANES: usize = 8;

/// The tables of one vector of nodes. Side by side, they need one pointer and no bounds checks.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Block<R> {
    /// v and 1 − v, each to full relative precision.
    pub places: [[R; LANES]; 2],
    /// Fejér's weights, which add up to one.
    pub weights: [R; LANES],
    /// The weights of the barycentric formula.
    pub barycentric: [R; LANES],
    /// For vectors: 2 Tₖ(2v − 1)/n for the last few k.
    pub tail: [[R; LANES]; if IS_SMALL { 0 } else { TAIL }],
}

/// How many of the last coefficients measure convergence.
pub const TAIL: usize = 5;

/// Whether this build has vector lanes.
pub const HAS_LANES: bool =
    cfg!(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")));

/// The nodes of the smallest panel of `f64`.
pub const FEWEST_NODES: usize = 24;
/// Those of the largest. A microcontroller has fewer, to keep its stack small.
pub const MOST_NODES: usize = if IS_SMALL { 32 } else { 64 };

/// The cosine of `steps` steps when `quarter` of them make a right angle, by its Taylor series.
pub const fn cosine(steps: usize, quarter: usize) -> f64 {
    let steps = steps % (4 * quarter);
    if steps > 2 * quarter {
        return cosine(4 * quarter - steps, quarter);
    }
    if steps > quarter {
        return -cosine(2 * quarter - steps, quarter);
    }
    // Past 45° the sine of the complement is the more accurate.
    let is_sine = 2 * steps > quarter;
    let angle = (if is_sine { quarter - steps } else { steps }) as f64 * PI / (2 * quarter) as f64;
    let (mut sum, mut power) = (1.0, 20 + is_sine as usize);
    while power > 1 {
        sum = 1.0 - sum * angle * angle / (power * (power - 1)) as f64;
        power -= 2;
    }
    if is_sine { sum * angle } else { sum }
}

/// The integrals of Tₖ(2v − 1) over [0, 1] against v^−½, 1, v^½ and ln v.
pub const MOMENTS: [[f64; MOST_NODES]; 4] = {
    const fn plain(k: usize) -> f64 {
        if k.is_multiple_of(2) { 1.0 / (1.0 - (k * k) as f64) } else { 0.0 }
    }
    // The integrals of (Tₖ(2v − 1) − Tₖ(−1))/v, for k − 1 and k.
    let (mut moments, mut divided, mut k) = ([[0.0; MOST_NODES]; 4], [0.0, 0.0], 0);
    while k < MOST_NODES {
        let next = if k == 0 { 2.0 } else { 4.0 * plain(k) - 2.0 * divided[1] - divided[0] };
        // With v = u², Tₖ(2v − 1) is T₂ₖ(u). The logarithm goes by parts.
        moments[0][k] = 2.0 * plain(2 * k);
        moments[1][k] = plain(k);
        moments[2][k] = plain(2 * k) + 0.5 * (plain(2 * k + 2) + plain((2 * k).abs_diff(2)));
        moments[3][k] = match k {
            0 | 1 => [-1.0, 0.5][k],
            _ => 0.25 * (divided[0] / (k - 1) as f64 - next / (k + 1) as f64),
        };
        (divided, k) = ([divided[1], next], k + 1);
    }
    moments
};

/// What the tables for `N` nodes are made from. Constants are slow to compute, so each cosine is found once.
pub struct Entries<const N: usize> {
    /// The cosines of one turn in 4n steps.
    cosines: [f64; 4 * MOST_NODES],
    /// The weights of the nodes for v^−½, 1, v^½ and ln v.
    pub weights: [[f64; N]; 4],
}

impl<const N: usize> Entries<N> {
    pub const ALL: &'static Self = &Self::new();

    const fn new() -> Self {
        let (mut cosines, mut weights, mut j) = ([0.0; 4 * MOST_NODES], [[0.0; N]; 4], 0);
        while j <= N {
            let value = cosine(j, N);
            (cosines[j], cosines[2 * N - j]) = (value, -value);
            (cosines[2 * N + j], cosines[(4 * N - j) % (4 * N)]) = (-value, value);
            j += 1;
        }
        let moments = &MOMENTS;
        j = 0;
        while j < N {
            let (angle, mut k, mut sums) = (2 * j + 1, N - 1, [0.0; 4]);
            while k > 0 {
                let term = cosines[k * (2 * N - angle) % (4 * N)];
                sums[0] += moments[0][k] * term;
                sums[2] += moments[2][k] * term;
                sums[3] += moments[3][k] * term;
                if k & 1 == 1 {
                    // Fejér's in the sine form, whose terms do not cancel beside an end.
                    sums[1] += cosines[(k * angle + 3 * N) % (4 * N)] / k as f64;
                }
                k -= 1;
            }
            while k < 4 {
                let sine = cosines[(angle + 3 * N) % (4 * N)];
                let sum = if k == 1 { sums[k] * sine } else { sums[k] + 0.5 * moments[k][0] };
                (weights[k][j], k) = (2.0 * sum / N as f64, k + 1);
            }
            j += 1;
        }
        Self { cosines, weights }
    }

    pub const fn cosine(&self, steps: usize) -> f64 {
        self.cosines[steps % (4 * N)]
    }

    /// The v of node j.
    pub const fn node(&self, j: usize) -> f64 {
        if 2 * j >= N {
            return 1.0 - self.node(N - 1 - j);
        }
        let sine = cosine(2 * N - (2 * j + 1), 2 * N);
        sine * sine
    }

    /// Its weight in the barycentric formula.
    pub const fn barycentric(&self, j: usize) -> f64 {
        self.cosine(2 * j + 1 + 3 * N) * if j.is_multiple_of(2) { 1.0 } else { -1.0 }
    }

    /// Its weight in the coefficient of degree k.
    pub const fn transform(&self, j: usize, k: usize) -> f64 {
        self.cosines[k * (2 * (N - j) - 1) % (4 * N)] * if k == 0 { 1.0 } else { 2.0 } / N as f64
    }
}

/// The static [`Basis`] of each size for a primitive float.
macro_rules! bases {
    ($float:ident, |$value:ident| $convert:expr, $($n:literal)*) => {
        &[$({
            use $crate::number::basis::{Basis, Block, Entries, HAS_LANES, LANES, TAIL};
            const fn of($value: f64) -> $float {
                $convert
            }
            const ENTRIES: &Entries<$n> = Entries::ALL;
            static BLOCKS: [Block<$float>; $n / LANES] = {
                let row = [of(0.0); LANES];
                let empty = Block { places: [row; 2], weights: row, barycentric: row, tail: [row; _] };
                let (mut blocks, mut j) = ([empty; $n / LANES], 0);
                while j < $n {
                    let (block, lane, mut k) = (&mut blocks[j / LANES], j % LANES, 0);
                    block.places[0][lane] = of(ENTRIES.node(j));
                    block.places[1][lane] = of(ENTRIES.node($n - 1 - j));
                    block.weights[lane] = of(ENTRIES.weights[1][j]);
                    block.barycentric[lane] = of(ENTRIES.barycentric(j));
                    while k < block.tail.len() {
                        block.tail.as_mut_slice()[k][lane] = of(ENTRIES.transform(j, $n - TAIL + k));
                        k += 1;
                    }
                    j += 1;
                }
                blocks
            };
            Basis {
                blocks: &BLOCKS,
                cosines: bases!(@table $float, 2 * $n + 1, |j| ENTRIES.cosine(j)),
                transform: bases!(@table $float, if HAS_LANES { $n * $n / 2 } else { 0 }, |j| ENTRIES.transform(j / $n, j % $n)),
                singular_weights: [
                    bases!(@table $float, $n, |j| ENTRIES.weights[0][j]),
                    bases!(@table $float, $n, |j| ENTRIES.weights[2][j]),
                    bases!(@table $float, $n, |j| ENTRIES.weights[3][j]),
                ],
            }
        }),*]
    };
    (@table $float:ident, $length:expr, |$index:ident| $entry:expr) => {{
        /// Vectors load fastest from whole cache lines.
        #[cfg_attr(feature = "std", repr(align(32)))]
        struct Aligned([$float; $length]);
        static TABLE: Aligned = {
            let (mut table, length, mut $index) = ([of(0.0); $length], $length, 0);
            while $index < length {
                table[$index] = of($entry);
                $index += 1;
            }
            Aligned(table)
        };
        &TABLE.0
    }};
}
pub(super) use bases;
