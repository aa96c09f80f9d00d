//! The two ways to the coefficients: a product with the compiler's inverse, or elimination.

use pvtsi_runtime::__private::{Number, Real};
use pvtsi_runtime::Error;

use crate::field::Field;
use crate::refusal;

/// What stands in for x − t where a node is the point itself. The factors are continuous there.
const NUDGE: f64 = 1e-12;

/// Σ factor · column.
#[inline]
pub fn product<V: Field, const N: usize>(
    columns: &[[V; N]],
    factors: impl Iterator<Item = V>,
) -> [V; N] {
    let mut sum = [V::ZERO; N];
    for (column, factor) in columns.iter().zip(factors) {
        sum.iter_mut().zip(column).for_each(|(own, &entry)| *own = *own + factor * entry);
    }
    sum
}

/// |re| + |im|, which is as good as the modulus for choosing a pivot.
#[inline(always)]
fn magnitude<V: Field>(value: V) -> V::Part {
    let [re, im] = value.parts();
    if V::PARTS == 1 { re.abs() } else { re.abs() + im.abs() }
}

/// A square system. Its unknowns are the series at `NODES` nodes, and then the constants.
pub struct Matrix<V, const N: usize, const NODES: usize> {
    rows: [[V; N]; N],
}

impl<V: Field, const N: usize, const NODES: usize> Matrix<V, N, NODES> {
    /// All zeros.
    pub const ZERO: Self = Self { rows: [[V::ZERO; N]; N] };

    /// Adds weight · factor(t)(x − t, its sign) to the rows from `first` on, one for each of the `points` t.
    #[inline]
    pub fn add<F: Fn(V::Part, [V::Part; 1]) -> [V::Part; 2]>(
        &mut self,
        first: usize,
        points: &[V::Part],
        nodes: &[V::Part; NODES],
        weights: &[[V; NODES]],
        factor: impl Fn(V::Part) -> F,
    ) {
        let (nudge, one) = (Real::of(NUDGE), V::Part::one());
        for ((row, &t), weights) in self.rows.iter_mut().skip(first).zip(points).zip(weights) {
            let factor = factor(t);
            for ((entry, &x), &weight) in row.iter_mut().zip(nodes).zip(weights) {
                let offset = if x == t { nudge } else { x - t };
                let side = if x < t { -one } else { one };
                *entry = *entry + weight * V::from_parts(factor(offset, [side]));
            }
        }
    }

    /// Sets the column of a constant.
    #[inline]
    pub fn set_constant(&mut self, index: usize, values: impl Iterator<Item = V>) {
        let entries = self.rows.iter_mut().filter_map(|row| row.get_mut(NODES + index));
        entries.zip(values).for_each(|(entry, value)| *entry = value);
    }

    /// Solves by Gauss's elimination, and turns the values at the nodes into terms through `cardinals`.
    #[inline]
    pub fn solve<const TERMS: usize>(
        &mut self,
        given: impl Iterator<Item = V>,
        cardinals: &[[V; TERMS]; NODES],
    ) -> Result<[V; N], Error> {
        let mut values = [V::ZERO; N];
        for ((row, value), given) in self.rows.iter_mut().zip(&mut values).zip(given) {
            let size =
                row.iter().take(NODES).fold(V::Part::zero(), |sum, &entry| sum + magnitude(entry));
            if !size.is_finite() {
                return Err(refusal::NOT_FINITE);
            }
            let scale = if size.is_zero() { Real::one() } else { V::Part::one() / size };
            row.iter_mut().for_each(|entry| *entry = entry.scaled(scale));
            *value = given.scaled(scale);
        }
        self.eliminate(&mut values)?;
        let mut solution = values;
        let pieces =
            solution.as_chunks_mut::<TERMS>().0.iter_mut().zip(values.as_chunks::<TERMS>().0);
        for ((terms, values), cardinals) in pieces.zip(cardinals.as_chunks::<TERMS>().0) {
            *terms = product(cardinals, values.iter().copied());
        }
        Ok(solution)
    }

    #[inline]
    fn eliminate(&mut self, values: &mut [V; N]) -> Result<(), Error> {
        for k in 0..N {
            let (mut best, mut size) = (k, V::Part::zero());
            for (index, row) in self.rows.iter().enumerate().skip(k) {
                if magnitude(row[k]) > size {
                    (best, size) = (index, magnitude(row[k]));
                }
            }
            // The columns of the constants have any scale.
            if !(size > if k < NODES { V::Part::epsilon() } else { Real::zero() }) {
                return Err(refusal::HOMOGENEOUS);
            }
            self.rows.swap(k, best.min(N - 1));
            values.swap(k, best.min(N - 1));
            let inverse = V::real(Real::one()) / self.rows[k][k];
            self.rows[k].iter_mut().for_each(|entry| *entry = *entry * inverse);
            values[k] = values[k] * inverse;
            let (pivot, value) = (self.rows[k], values[k]);
            for (row, own) in self.rows.iter_mut().zip(values.iter_mut()).skip(k + 1) {
                let factor = row[k];
                row[k..]
                    .iter_mut()
                    .zip(&pivot[k..])
                    .for_each(|(entry, &above)| *entry = *entry - factor * above);
                *own = *own - factor * value;
            }
        }
        for k in (0..N).rev() {
            let value = values[k];
            values
                .iter_mut()
                .zip(&self.rows)
                .take(k)
                .for_each(|(own, row)| *own = *own - row[k] * value);
        }
        Ok(())
    }
}
