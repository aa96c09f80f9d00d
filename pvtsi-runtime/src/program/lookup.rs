//! What the compiler tells the panels about the tables in an integrand.

use super::tape::Form;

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
}
