//! Householder's QR, kept for what it says about every leading set of columns too.

use pvtsi_fixed::Double;

use crate::lanes::vectorised;

/// The size that stands in for a diagonal entry of zero.
const SINGULAR: f64 = 1e-30;

/// A tall matrix as Q R.
#[derive(Clone)]
pub struct Factors<S> {
    rows: usize,
    /// By columns: R above the diagonal, and from there down a reflection's vector, of length √2.
    entries: Vec<S>,
    diagonal: Vec<S>,
}

/// Σ conj(a) b, in separate sums that a compiler can keep on vector lanes.
#[inline(always)]
pub fn inner<S: Double>(a: &[S], b: &[S]) -> S {
    const LANES: usize = 8;
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b[..a.len()].as_chunks::<LANES>());
    let mut sums = [S::ZERO; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] = sums[lane] + a[lane].conjugate() * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(S::ZERO, |sum, (&a, &b)| sum + a.conjugate() * b);
    (0..LANES / 2).fold(rest, |sum, lane| sum + (sums[lane] + sums[lane + LANES / 2]))
}

/// Takes a multiple of one vector from another.
#[inline(always)]
pub fn subtract<S: Double>(from: &mut [S], factor: S, vector: &[S]) {
    from.iter_mut().zip(vector).for_each(|(own, &entry)| *own = *own - factor * entry);
}

pub fn norm<S: Double>(vector: &[S]) -> f64 {
    inner(vector, vector).parts()[0].sqrt()
}

#[inline(always)]
fn reflect<S: Double>(mirror: &[S], vector: &mut [S]) {
    subtract(vector, inner(mirror, vector), mirror);
}

impl<S: Double> Factors<S> {
    /// Factorises a matrix that is stored by columns, and has no more of them than `rows`.
    pub fn new(mut entries: Vec<S>, rows: usize) -> Self {
        let mut diagonal = Vec::with_capacity(entries.len() / rows);
        for k in 0..entries.len() / rows {
            let (column, later) = entries[k * rows..].split_at_mut(rows);
            let mirror = &mut column[k..];
            let (length, first) = (norm(mirror), mirror[0].size());
            if length <= SINGULAR {
                mirror.fill(S::ZERO);
                diagonal.push(S::real(SINGULAR));
                continue;
            }
            let pivot =
                if first == 0.0 { S::real(-length) } else { mirror[0].scaled(-length / first) };
            mirror[0] = mirror[0] - pivot;
            let scale = 1.0 / (length * (length + first)).sqrt();
            mirror.iter_mut().for_each(|entry| *entry = entry.scaled(scale));
            vectorised(
                #[inline(always)]
                || {
                    for column in later.chunks_exact_mut(rows) {
                        reflect(mirror, &mut column[k..]);
                    }
                },
            );
            diagonal.push(pivot);
        }
        Self { rows, entries, diagonal }
    }

    pub fn columns(&self) -> usize {
        self.diagonal.len()
    }

    fn column(&self, k: usize) -> &[S] {
        &self.entries[k * self.rows..][..self.rows]
    }

    /// Qᴴ times a vector. What follows its first k entries is the residual of the first k columns.
    pub fn rotated(&self, mut vector: Vec<S>) -> Vec<S> {
        (0..self.columns()).for_each(|k| reflect(&self.column(k)[k..], &mut vector[k..]));
        vector
    }

    /// Q times a vector, which may stop short.
    pub fn unrotated(&self, mut vector: Vec<S>) -> Vec<S> {
        vector.resize(self.rows, S::ZERO);
        (0..self.columns()).rev().for_each(|k| reflect(&self.column(k)[k..], &mut vector[k..]));
        vector
    }

    /// The best combination of the columns, from a rotated right-hand side.
    pub fn solved(&self, rotated: &[S]) -> Vec<S> {
        let mut solution = rotated[..self.columns()].to_vec();
        for k in (0..self.columns()).rev() {
            let value = solution[k] / self.diagonal[k];
            solution[k] = value;
            subtract(&mut solution[..k], value, self.column(k));
        }
        solution
    }

    /// The y for which Σ functional · solution is (Q y)ᴴ times the right-hand side. Its first k entries
    /// are the same for the first k columns.
    pub fn dual(&self, functional: &[S]) -> Vec<S> {
        let mut dual = Vec::with_capacity(self.rows);
        for (k, entry) in functional.iter().enumerate() {
            let known = inner(&self.column(k)[..k], &dual);
            dual.push((entry.conjugate() - known) / self.diagonal[k].conjugate());
        }
        dual
    }
}
