//! Room for the samples of a panel, a vector at a time.

use super::Method;
use crate::number::{Basis, LANES, MOST_NODES, Real, Vector};
use crate::program::Parts;

/// One value for each node.
pub type Row<R> = [[R; LANES]];

/// For each part, the samples and their series.
pub struct Room<'a, R> {
    /// A real panel has the second row to spare.
    pub samples: Parts<&'a mut Row<R>>,
    /// Until the transform, the first holds the samples' rounding errors. A real panel has no second.
    pub series: Parts<&'a mut Row<R>>,
}

impl<'a, R: Real> Room<'a, R> {
    /// How many rows a panel of so many parts takes. Only [`Method::Weights`] needs the spare one.
    pub const fn rows_for(parts: usize) -> usize {
        2 * parts + (parts == 1 && Method::may_weigh::<R>()) as usize
    }

    /// Divides `rows` among a panel of so many `parts`.
    #[inline(always)]
    pub fn new(rows: &'a mut Row<R>, parts: usize) -> Self {
        let size = rows.len() / Self::rows_for(parts);
        let (samples, series) = rows.split_at_mut((Self::rows_for(parts) - parts) * size);
        Self {
            samples: samples.split_at_mut(size).into(),
            series: series.split_at_mut(size).into(),
        }
    }

    /// The rounding errors of the samples.
    #[inline(always)]
    pub fn errors(&self) -> &Row<R> {
        self.series[0]
    }

    /// Adds to the error of one sample.
    #[inline(always)]
    pub fn add_error(&mut self, node: usize, error: R) {
        let own = &mut self.series[0].as_flattened_mut()[node];
        *own = *own + error;
    }

    /// The real part of one sample.
    #[inline(always)]
    pub fn sample(&self, node: usize) -> R {
        self.samples[0].as_flattened()[node]
    }

    /// The first n samples of each of so many parts.
    #[inline(always)]
    pub fn rows(&self, parts: usize, n: usize) -> impl Iterator<Item = &[R]> {
        self.samples[..parts].iter().map(move |row| &row.as_flattened()[..n])
    }
}

/// Calls `work` with room for the `largest` basis, on the stack unless that is multiprecision.
#[inline(always)]
pub fn with_room<R: Real, O>(
    largest: &Basis<R>,
    parts: usize,
    work: &mut dyn FnMut(&mut Room<R>) -> O,
) -> O {
    /// Vectors load fastest from whole cache lines.
    #[cfg_attr(feature = "std", repr(align(32)))]
    struct Aligned<T>(T);

    #[inline(never)]
    fn sized<R: Real, O, const ROWS: usize>(work: &mut dyn FnMut(&mut Room<R>) -> O) -> O {
        let rows = &mut Aligned([[[R::zero(); LANES]; MOST_NODES / LANES]; ROWS]);
        work(&mut Room::new(rows.0.as_flattened_mut(), ROWS / 2))
    }
    #[cfg(feature = "mp")]
    if const { size_of::<R>() > size_of::<f64>() } {
        let mut rows =
            std::vec![[R::zero(); LANES]; Room::<R>::rows_for(parts) * largest.blocks.len()];
        return work(&mut Room::new(&mut rows, parts));
    }
    debug_assert!(largest.size() <= MOST_NODES);
    match parts {
        1 if const { Room::<R>::rows_for(1) == 2 } => sized::<R, O, 2>(work),
        1 => sized::<R, O, 3>(work),
        _ => sized::<R, O, 4>(work),
    }
}

/// Where one vector of nodes is in a row. Without lanes that is one node.
#[derive(Clone, Copy)]
pub struct At {
    pub block: usize,
    lane: usize,
}

impl At {
    /// The vector of this index.
    #[inline(always)]
    pub fn vector<V: Vector>(index: usize) -> Self {
        let per_block = LANES / V::LANES;
        Self { block: index / per_block, lane: index % per_block * V::LANES }
    }

    /// Each vector of some blocks.
    #[inline(always)]
    pub fn each<V: Vector>(blocks: core::ops::Range<usize>) -> impl Iterator<Item = Self> {
        let per_block = LANES / V::LANES;
        (blocks.start * per_block..blocks.end * per_block).map(Self::vector::<V>)
    }

    /// Reads from this vector's own block.
    #[inline(always)]
    pub fn of<V: Vector>(self, zero: V, block: &[V::Real; LANES]) -> V {
        zero.load(&block[self.lane..])
    }

    #[inline(always)]
    pub fn get<V: Vector>(self, zero: V, row: &Row<V::Real>) -> V {
        self.of(zero, &row[self.block])
    }

    #[inline(always)]
    pub fn set<V: Vector>(self, row: &mut Row<V::Real>, value: V) {
        value.store(&mut row[self.block][self.lane..]);
    }

    /// v and 1 − v.
    #[inline(always)]
    pub fn place<V: Vector>(self, zero: V, basis: &Basis<V::Real>) -> [V; 2] {
        let [v, rest] = &basis.blocks[self.block].places;
        [self.of(zero, v), self.of(zero, rest)]
    }
}
