//! Collecting like terms: a·u ± b·u is (a ± b)·u for constants a and b.
//!
//! The constants combine exactly, so this only removes roundings. `+` and `-` look only at their two
//! operands, and never move a term past another.

use num_rational::BigRational;
use num_traits::One;

use super::build::bits;
use super::{Expr, Op, SCALED};

/// Longer products are not compared, so that building a sum takes constant time.
const MAX_FACTORS: usize = 6;
/// How many additions `gather` looks back through.
const GATHERING_DEPTH: usize = 2;
/// A larger constant may be there to keep its product in range, and stays where it was written.
const MAX_BITS: u64 = 32;

impl Expr<'_> {
    /// Adds a term to a sum, joining it to a like term among the last few.
    ///
    /// This reorders, so it is only for sums whose order nobody chose, such as those of a series.
    pub(crate) fn gather(self, term: Self) -> Self {
        self.absorbing(term, GATHERING_DEPTH).unwrap_or_else(|| self + term)
    }

    fn absorbing(self, term: Self, depth: usize) -> Option<Self> {
        let into = |index, term| self.arg(index).absorbing(term, depth - 1);
        match self.op() {
            _ if self.is_zero() || term.is_zero() => None,
            Op::Neg => Some(-self.arg(0).absorbing(-term, depth)?),
            Op::Add if depth > 0 => (into(1, term).map(|last| self.arg(0) + last))
                .or_else(|| Some(into(0, term)? + self.arg(1))),
            Op::Sub if depth > 0 => (into(1, -term).map(|last| self.arg(0) - last))
                .or_else(|| Some(into(0, term)? - self.arg(1))),
            _ if term.op() == Op::Neg && term.arg(0) == self => Some(self.dag.int(0)),
            _ if term.op() == Op::Neg => self.collected(term.arg(0), |a, b| a - b),
            _ if term == self => Some(self * 2),
            _ => self.collected(term, |a, b| a + b),
        }
    }

    /// The sum or difference that `combine` makes, if the two differ only in constant factors.
    pub(super) fn collected(
        self,
        other: Self,
        combine: fn(BigRational, BigRational) -> BigRational,
    ) -> Option<Self> {
        if (self.traits() | other.traits()) & SCALED == 0 {
            return None;
        }
        let ([constants, rest], [other_constants, other_rest]) =
            (self.factors()?, other.factors()?);
        if rest != other_rest {
            return None;
        }
        let coefficient = combine(product(&constants)?, product(&other_constants)?);
        Some(self.dag.constant(coefficient) * self.min(other).without_constants())
    }

    /// The constant factors, and the others in order.
    fn factors(self) -> Option<[Vec<Self>; 2]> {
        let (mut constants, mut rest, mut pending) = (Vec::new(), Vec::new(), vec![self]);
        while let Some(factor) = pending.pop() {
            match factor.op() {
                _ if constants.len() + rest.len() + pending.len() >= MAX_FACTORS => return None,
                Op::Mul => pending.extend([factor.arg(0), factor.arg(1)]),
                Op::Constant(_) => constants.push(factor),
                _ => rest.push(factor),
            }
        }
        rest.sort_unstable();
        Some([constants, rest])
    }

    fn without_constants(self) -> Self {
        match self.op() {
            Op::Constant(_) => self.dag.int(1),
            Op::Mul => self.with_args(Self::without_constants),
            _ => self,
        }
    }
}

fn product(constants: &[Expr]) -> Option<BigRational> {
    constants.iter().try_fold(BigRational::one(), |product, constant| {
        Some(product * &*constant.rational()?).filter(|product| bits(product) <= MAX_BITS)
    })
}
