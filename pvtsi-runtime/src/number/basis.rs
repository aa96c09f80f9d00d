//! The tables of a Chebyshev panel: its nodes on [0, 1], its weights, and its cosine transform.

use core::f64::consts::PI;

/// The tables for one number of nodes. The nodes are the zeros of Tₙ(2v − 1), in increasing order.
#[derive(Clone, Copy)]
pub struct Basis<'a, R> {
    /// Each v, to full relative precision.
    pub nodes: &'a [R],
    /// Each 1 − v, likewise.
    pub complements: &'a [R],
    /// Fejér's weights, which add up to one.
    pub weights: &'a [R],
    /// The cosines of one turn in 4n steps.
    pub cosines: &'a [R],
    /// For vectors: row j holds 2 Tₖ(2vⱼ − 1)/n for each k, for the first half of the nodes.
    pub transform: &'a [R],
}

/// Whether this build has vector lanes. Without them, large panels would only cost stack.
pub const HAS_LANES: bool =
    cfg!(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")));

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

/// Which table of a [`Basis`].
pub enum Table {
    Nodes,
    Complements,
    Weights,
    Cosines,
    Transform,
}

/// Entry `index` of a table for `n` nodes.
pub const fn entry(table: Table, n: usize, index: usize) -> f64 {
    match table {
        Table::Nodes if 2 * index < n => {
            let sine = cosine(2 * n - (2 * index + 1), 2 * n);
            sine * sine
        }
        Table::Nodes => 1.0 - entry(Table::Nodes, n, n - 1 - index),
        Table::Complements => entry(Table::Nodes, n, n - 1 - index),
        Table::Weights => {
            // The sine form, whose terms do not cancel beside an end.
            let (mut sum, mut k) = (0.0, n - 1);
            loop {
                sum += cosine(k * (2 * index + 1) + 3 * n, n) / k as f64;
                if k == 1 {
                    break 2.0 * sum * cosine(2 * index + 1 + 3 * n, n) / n as f64;
                }
                k -= 2;
            }
        }
        Table::Cosines => cosine(index, n),
        Table::Transform => {
            let (j, k) = (index / n, index % n);
            cosine(k * (2 * (n - j) - 1), n) * if k == 0 { 1.0 } else { 2.0 } / n as f64
        }
    }
}

/// The static [`Basis`] of each size for a primitive float.
macro_rules! bases {
    ($float:ident: $($n:literal)*) => {
        &[$($crate::number::basis::Basis {
            nodes: bases!(@table $float, Nodes, $n, $n),
            complements: bases!(@table $float, Complements, $n, $n),
            weights: bases!(@table $float, Weights, $n, $n),
            cosines: bases!(@table $float, Cosines, $n, 4 * $n),
            transform: bases!(@table $float, Transform, $n, if $crate::number::basis::HAS_LANES { $n * $n / 2 } else { 0 }),
        }),*]
    };
    (@table $float:ident, $table:ident, $n:literal, $length:expr) => {{
        /// Vectors load fastest from whole cache lines.
        #[repr(align(32))]
        struct Aligned([$float; $length]);
        static TABLE: Aligned = {
            let (mut table, mut index) = ([0.0; $length], 0);
            while index < table.len() {
                table[index] = $crate::number::basis::entry($crate::number::basis::Table::$table, $n, index) as $float;
                index += 1;
            }
            Aligned(table)
        };
        &TABLE.0
    }};
}
pub(super) use bases;
