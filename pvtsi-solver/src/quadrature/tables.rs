//! The nodes and weights of a panel.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::OnceLock;

use pvtsi_runtime::__private::Scalar;

use crate::reader::{Long, rounded};
use pvtsi_fixed::Double;

/// The nodes of every panel.
pub const NODES: usize = 24;
pub type Values<T> = [T; NODES];

/// The tables that no equation changes.
pub struct Tables {
    /// Gauss and Legendre's nodes on [0, 1].
    pub nodes: Values<f64>,
    pub weights: Values<f64>,
    /// Row k turns values at those nodes into the coefficient of Legendre's polynomial k.
    pub legendre: Values<Values<f64>>,
    /// Chebyshev's nodes on [−1, 1], falling.
    pub cosines: Values<f64>,
    /// Row k turns values at those nodes into the coefficient of Chebyshev's polynomial k.
    pub chebyshev: Values<Values<f64>>,
}

/// Legendre's polynomials up to the degree `NODES`.
#[inline]
fn legendre(z: f64) -> [f64; NODES + 1] {
    let mut values = [1.0; NODES + 1];
    values[1] = z;
    for k in 1..NODES {
        let degree = k as f64;
        values[k + 1] =
            ((2.0 * degree + 1.0) * z * values[k] - degree * values[k - 1]) / (degree + 1.0);
    }
    values
}

/// The zero of Legendre's polynomial near a guess, moved to [0, 1], and its weight. Double-double keeps
/// the small ones accurate.
#[inline]
fn gauss(guess: f64) -> (f64, f64) {
    const STEPS: usize = 5;
    let (one, count) = (Long::exact(1.0), |k: usize| Long::exact(k as f64));
    let (mut z, mut slope) = (Long::exact(guess), one);
    for _ in 0..STEPS {
        let next = |(now, before): (Long, Long), k: usize| {
            ((count(2 * k + 1) * z * now - count(k) * before) / count(k + 1), now)
        };
        let (value, before) = (1..NODES).fold((z, one), next);
        slope = count(NODES) * (before - z * value) / (one - z * z);
        z = z - Long::exact(rounded(value / slope));
    }
    (rounded(one + z) / 2.0, rounded(one / ((one - z * z) * slope * slope)))
}

impl Tables {
    #[inline]
    pub fn get() -> &'static Self {
        static TABLES: OnceLock<Tables> = OnceLock::new();
        TABLES.get_or_init(|| {
            let count = NODES as f64;
            let rule: Values<_> =
                from_fn(|j| gauss(-(PI * (j as f64 + 0.75) / (count + 0.5)).cos()));
            let polynomials = rule.map(|(node, _)| legendre(2.0 * node - 1.0));
            let cosine = |k: usize, j: usize| {
                let steps = k * (2 * j + 1) % (4 * NODES);
                let steps = steps.min(4 * NODES - steps);
                (PI * (count - steps as f64) / (2.0 * count)).sin()
            };
            Self {
                nodes: rule.map(|(node, _)| node),
                weights: rule.map(|(_, weight)| weight),
                legendre: from_fn(|k| {
                    from_fn(|j| (2 * k + 1) as f64 * rule[j].1 * polynomials[j][k])
                }),
                cosines: from_fn(|j| cosine(1, j)),
                chebyshev: from_fn(|k| {
                    from_fn(|j| cosine(k, j) * if k == 0 { 1.0 } else { 2.0 } / count)
                }),
            }
        })
    }

    /// The weights at Legendre's nodes for ∫₀¹ s^`power` g(s) ds.
    pub fn weighted<S: Double>(&self, power: S) -> Values<S> {
        let (mut weights, mut moment) = ([S::ZERO; NODES], S::real(1.0));
        for (k, row) in self.legendre.iter().enumerate() {
            moment = moment / (power + S::real(k as f64 + 1.0));
            weights = from_fn(|j| weights[j] + moment.scaled(row[j]));
            moment = moment * (power - S::real(k as f64));
        }
        weights
    }
}

/// The largest of the coefficients that some rows of a table give.
pub fn tail<S: Double>(rows: &[Values<f64>], values: &Values<S>) -> f64 {
    let coefficient =
        |row: &Values<f64>| (0..NODES).fold(S::ZERO, |sum, j| sum + values[j].scaled(row[j]));
    rows.iter().map(|row| coefficient(row).size()).fold(0.0, f64::max)
}

/// How a factor F of the kernel goes on across x = t.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parity {
    /// F is smooth.
    Even,
    /// F times the sign of x − t is.
    Odd,
    /// Each side is smooth by itself.
    OneSided,
}

/// The rule for ⨎ |δ|^power ln^logs |δ| F(δ) dδ at Chebyshev's nodes, over |δ| < h or one half of that.
pub struct Singular {
    power: f64,
    /// The weights for h = 1, with 0 to `logs` logarithms.
    weights: Vec<Values<f64>>,
    /// The weights of the coefficient whose integral is itself a logarithm.
    resonant: Values<f64>,
}

impl Singular {
    /// Sums the moments of the monomials in double-double, since they cancel by up to 17 digits.
    #[inline]
    pub fn new(power: f64, logs: u32, parity: Parity) -> Self {
        const RESONANCE: f64 = 1e-13;
        let (tables, zero) = (Tables::get(), Long::exact(0.0));
        let (slope, constant) = if parity == Parity::OneSided { (2.0, -1.0) } else { (1.0, 0.0) };
        let mut polynomials = [[zero; NODES]; NODES];
        polynomials[0][0] = Long::exact(1.0);
        (polynomials[1][0], polynomials[1][1]) = (Long::exact(constant), Long::exact(slope));
        for k in 2..NODES {
            for m in 0..=k {
                let lower = m.checked_sub(1).map_or(zero, |lower| polynomials[k - 1][lower]);
                let product = lower * Long::exact(2.0 * slope)
                    + polynomials[k - 1][m] * Long::exact(2.0 * constant);
                polynomials[k][m] = product - polynomials[k - 2][m];
            }
        }
        let rule = |monomials: Values<Long>| {
            let mut weights = [0.0; NODES];
            for (k, polynomial) in polynomials.iter().enumerate() {
                let sides = match (parity, k % 2) {
                    (Parity::OneSided, _) => 1.0,
                    (Parity::Even, 0) | (Parity::Odd, 1) => 2.0,
                    _ => continue,
                };
                let moment = sides
                    * rounded((0..=k).fold(zero, |sum, m| sum + polynomial[m] * monomials[m]));
                weights = from_fn(|j| weights[j] + moment * tables.chebyshev[k][j]);
            }
            from_fn(|j| {
                weights[j] * if parity == Parity::Odd { tables.cosines[j].signum() } else { 1.0 }
            })
        };
        let resonates = |m: usize| (power + m as f64 + 1.0).abs() < RESONANCE;
        let monomial = |m: usize, logs: u32| {
            let inverse = Long::exact(1.0) / (Long::exact(power) + Long::exact(m as f64 + 1.0));
            let moment =
                (1..=logs).fold(inverse, |moment, k| moment * inverse * Long::exact(-f64::from(k)));
            if resonates(m) { zero } else { moment }
        };
        Self {
            power,
            weights: (0..=logs).map(|logs| rule(from_fn(|m| monomial(m, logs)))).collect(),
            resonant: rule(from_fn(|m| Long::exact(resonates(m).into()))),
        }
    }

    /// The weights for a reach h.
    #[inline]
    pub fn weights(&self, reach: f64) -> Values<f64> {
        let (logs, ln) = (self.weights.len() - 1, reach.ln());
        let mut sum =
            self.resonant.map(|weight| weight * ln.powi(logs as i32 + 1) / (logs + 1) as f64);
        let mut factor = 1.0;
        for (k, weights) in self.weights.iter().enumerate().rev() {
            sum = from_fn(|j| sum[j] + factor * weights[j]);
            factor *= ln * k as f64 / (logs - k + 1) as f64;
        }
        let scale = reach.powf(self.power + 1.0);
        sum.map(|weight| weight * scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dot(weights: Values<f64>, nodes: Values<f64>, f: impl Fn(f64) -> f64) -> f64 {
        (0..NODES).map(|j| weights[j] * f(nodes[j])).sum()
    }

    #[test]
    fn finite_parts_of_powers_are_exact() {
        let (h, tables) = (0.3_f64, Tables::get());
        let both = tables.cosines.map(|node| h * node);
        let right = tables.cosines.map(|node| h * (1.0 + node) / 2.0);
        let rule = |power, logs, parity| Singular::new(power, logs, parity).weights(h);
        for (value, expected) in [
            (dot(rule(-2.0, 0, Parity::Even), both, |d| 1.0 + d + d * d), 2.0 * h - 2.0 / h),
            (dot(rule(-1.0, 0, Parity::Odd), both, |d| d.signum() * (1.0 + d)), 2.0 * h),
            (dot(rule(0.0, 1, Parity::Even), both, |_| 1.0), 2.0 * h * (h.ln() - 1.0)),
            (dot(rule(-1.0, 0, Parity::OneSided), right, |d| 1.0 + d), h.ln() + h),
            (dot(tables.weighted(-0.5), tables.nodes, |s| s * s), 0.4),
        ] {
            assert!((value - expected).abs() < 1e-13, "{value} is not {expected}");
        }
    }
}
