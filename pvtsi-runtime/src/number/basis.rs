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
    /// For vectors: the nodes again, with all that one sum over them reads.
    pub blocks: &'a [Block<R>],
    /// For vectors: the weights for v^−½, v^½ and ln v.
    pub singular_weights: [&'a [R]; 3],
}

/// How many nodes a vector holds.
pub const LANES: usize = 8;

/// The tables of one vector of nodes. Side by side, they need one pointer and no bounds checks.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Block<R> {
    /// v, and 1 − v.
    pub places: [[R; LANES]; 2],
    /// Fejér's weights.
    pub weights: [R; LANES],
    /// The weights of the barycentric formula.
    pub barycentric: [R; LANES],
    /// 2 Tₖ(2v − 1)/n for the last few k.
    pub tail: [[R; LANES]; TAIL],
    /// The weights that interpolate at [`EDGE`], and at one less that.
    pub edges: [[R; LANES]; 2],
}

/// How many of the last coefficients measure convergence.
pub const TAIL: usize = 5;

/// How near to its edges a panel checks a Rust function, as a share of its width.
pub const EDGE: f64 = 1.0 / (1 << 26) as f64;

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
    InverseRootWeights,
    RootWeights,
    LogarithmWeights,
    Barycentric,
    Edge,
}

/// The integral of Tₖ(2v − 1) over [0, 1], against the weight function of a table.
pub const fn moment(table: &Table, k: usize) -> f64 {
    const fn plain(k: usize) -> f64 {
        if k.is_multiple_of(2) { 1.0 / (1.0 - (k * k) as f64) } else { 0.0 }
    }
    /// The integral of (Tₖ(2v − 1) − Tₖ(−1))/v.
    const fn divided(k: usize) -> f64 {
        let (mut before, mut current, mut j) = (0.0, if k == 0 { 0.0 } else { 2.0 }, 1);
        while j < k {
            (before, current, j) = (current, 4.0 * plain(j) - 2.0 * current - before, j + 1);
        }
        current
    }
    match table {
        // With v = u², Tₖ(2v − 1) is T₂ₖ(u).
        Table::InverseRootWeights => 2.0 * plain(2 * k),
        Table::RootWeights => plain(2 * k) + 0.5 * (plain(2 * k + 2) + plain((2 * k).abs_diff(2))),
        // By parts.
        Table::LogarithmWeights if k < 2 => [-1.0, 0.5][k],
        Table::LogarithmWeights => {
            0.25 * (divided(k - 1) / (k - 1) as f64 - divided(k + 1) / (k + 1) as f64)
        }
        _ => plain(k),
    }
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
        Table::InverseRootWeights | Table::RootWeights | Table::LogarithmWeights => {
            let (mut sum, mut k) = (0.0, n);
            while k > 0 {
                k -= 1;
                sum += moment(&table, k) * entry(Table::Transform, n, index * n + k);
            }
            sum
        }
        Table::Barycentric => {
            cosine(2 * index + 1 + 3 * n, n) * if index.is_multiple_of(2) { 1.0 } else { -1.0 }
        }
        Table::Edge => {
            // The barycentric sum is 2n/Tₙ, and Tₙ(1 − 2v) is 1 − 2n²v + ⅔ n²(n² − 1)v² so near the edge.
            let square = (n * n) as f64;
            let polynomial =
                1.0 - 2.0 * square * EDGE + 2.0 / 3.0 * square * (square - 1.0) * EDGE * EDGE;
            entry(Table::Barycentric, n, index) / (entry(Table::Nodes, n, index) - EDGE)
                * polynomial
                / (2 * n) as f64
        }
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
            transform: bases!(@lanes $float, Transform, $n, $n * $n / 2),
            blocks: bases!(@blocks $float, $n),
            singular_weights: [
                bases!(@lanes $float, InverseRootWeights, $n, $n),
                bases!(@lanes $float, RootWeights, $n, $n),
                bases!(@lanes $float, LogarithmWeights, $n, $n),
            ],
        }),*]
    };
    (@blocks $float:ident, $n:literal) => {{
        use $crate::number::basis::{LANES, Block, HAS_LANES, TAIL, Table, entry};
        static BLOCKS: [Block<$float>; if HAS_LANES { $n / LANES } else { 0 }] = {
            let row = [0.0; LANES];
            let empty = Block { places: [row; 2], weights: row, barycentric: row, tail: [row; TAIL], edges: [row; 2] };
            let (mut blocks, mut j) = ([empty; if HAS_LANES { $n / LANES } else { 0 }], 0);
            while j < LANES * blocks.len() {
                let (block, lane, mut k) = (&mut blocks.as_mut_slice()[j / LANES], j % LANES, 0);
                block.places[0][lane] = entry(Table::Nodes, $n, j) as $float;
                block.places[1][lane] = entry(Table::Complements, $n, j) as $float;
                block.weights[lane] = entry(Table::Weights, $n, j) as $float;
                block.barycentric[lane] = entry(Table::Barycentric, $n, j) as $float;
                block.edges[0][lane] = entry(Table::Edge, $n, j) as $float;
                block.edges[1][lane] = entry(Table::Edge, $n, $n - 1 - j) as $float;
                while k < TAIL {
                    block.tail[k][lane] = entry(Table::Transform, $n, (j + 1) * $n - TAIL + k) as $float;
                    k += 1;
                }
                j += 1;
            }
            blocks
        };
        &BLOCKS
    }};
    (@lanes $float:ident, $table:ident, $n:literal, $length:expr) => {
        bases!(@table $float, $table, $n, if $crate::number::HAS_LANES { $length } else { 0 })
    };
    (@table $float:ident, $table:ident, $n:literal, $length:expr) => {{
        /// Vectors load fastest from whole cache lines.
        #[repr(align(32))]
        struct Aligned([$float; $length]);
        #[allow(long_running_const_eval, reason = "each weight is a sum over the degrees")]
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
