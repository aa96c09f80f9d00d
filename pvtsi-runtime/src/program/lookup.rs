//! What the compiler tells the panels about the tables in an integrand.

use super::Watch;
use super::tape::Form;

/// The highest order of a pole for which a sweep sums tables.
pub const MAX_SUMMED_ORDER: usize = 4;

/// The values through which a form sees a table: one piece, or the two that meet at a mark.
pub mod window {
    /// Where each piece begins, with the coefficients of 1, s, s² and s³.
    pub const PIECES: [usize; 2] = [0, 6];
    /// In a piece, the z where s is zero.
    pub const START: usize = 4;
    /// In a piece, ds/dz.
    pub const SCALE: usize = 5;
    /// The first piece holds where (x − `SPLIT`) · `GATE` < `BIAS`.
    pub const SPLIT: usize = 12;
    /// One if there are two pieces, and otherwise zero.
    pub const GATE: usize = 13;
    /// One less `GATE`.
    pub const BIAS: usize = 14;
    /// How many values there are.
    pub const SIZE: usize = 15;
}

/// How the argument of a lookup depends on x. The offset of each form is x itself.
#[derive(Clone, Copy, Debug)]
pub enum Argument<'a> {
    /// Its slope and its value at zero.
    Linear(&'a Form<'a>),
    /// Its value and its slope.
    Curved([&'a Form<'a>; 2]),
    /// Its value alone. Forms call this table as they would a Rust function.
    Unfollowed(&'a Form<'a>),
}

/// One table at one argument.
#[derive(Debug)]
pub struct Lookup<'a> {
    /// Which of the program's tables.
    pub table: u16,
    /// Where it is read.
    pub argument: Argument<'a>,
    /// The slope and the value at zero of 1/z, if that is linear, as it is for a wavelength. The table
    /// over zⁿ, for pieces of degree n, then has such pieces in x, and the cofactor is that one's.
    pub reciprocal: Option<&'a Form<'a>>,
    /// What multiplies it, if the expression is linear in its lookups.
    pub cofactor: Option<Cofactor<'a>>,
}

/// What multiplies a table.
#[derive(Clone, Copy, Debug)]
pub struct Cofactor<'a> {
    /// All of it.
    pub whole: &'a Form<'a>,
    /// The same times x − p, and p, if it has a simple pole in view. x/(x² − t²) leaves one at −t.
    pub fraction: Option<[&'a Form<'a>; 2]>,
}

/// All the lookups of an expression.
#[derive(Debug)]
pub struct Lookups<'a> {
    /// In the order of their windows.
    pub items: &'a [Lookup<'a>],
    /// What no lookup multiplies, if there are cofactors and that is not zero.
    pub rest: Option<&'a Form<'a>>,
    /// How a sweep sums the tables, if it can. Then no limit, break or argument mentions t.
    pub sums: Option<&'a Sums<'a>>,
}

/// An integrand, less its rest, as products that a sweep can sum for all its poles at once.
#[derive(Debug)]
pub struct Sums<'a> {
    /// One for each part that a lookup enters.
    pub products: &'a [Product<'a>],
    /// The pieces of the cofactors, the arguments and the rest, unless those cannot be fitted.
    pub watch: Option<&'a Watch<'a>>,
}

/// A table, times a function of x and one of t, over (x − t)ᵐ.
#[derive(Debug)]
pub struct Product<'a> {
    /// Which of the lookups.
    pub lookup: usize,
    /// Which part of the integrand.
    pub part: usize,
    /// The function of x, which is the offset.
    pub weight: &'a Form<'a>,
    /// The function of t, which is the offset, unless that is one.
    pub factor: Option<&'a Form<'a>>,
    /// Whether it is over x + t as well.
    pub is_mirrored: bool,
}
