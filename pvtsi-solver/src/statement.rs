//! An equation as the compiler hands it to the adaptive solver: a list of expressions, each with a role.
//!
//! The equation is a(t) u(t) + ⨎ K(x, t) u(x) dx + Σ cₖ gₖ(t) = f(t). A function of one variable reads
//! it as its offset. The kernel reads x − t as its offset, and t as its anchor too.

use pvtsi_runtime::__private::{Literal, Slot, Tape};

/// A real or complex expression, as steps for the runtime's interpreter.
#[derive(Debug)]
pub struct Form<'a> {
    /// The numbers that were typed.
    pub literals: &'a [Literal<'a>],
    /// What does not depend on the offset.
    pub prologue: Tape<'a>,
    /// The rest.
    pub body: Tape<'a>,
    /// The real part, then the imaginary part if there is one.
    pub parts: &'a [Slot],
    /// For a term of a local form, the exponent of the distance that multiplies it.
    pub power: Option<Slot>,
    /// Whether it depends on t, other than through its offset.
    pub uses_t: bool,
}

/// One linear relation: the equation itself is clause 0, and the side conditions follow.
pub type Clause = usize;

/// What an expression is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A limit. Each interval has two in a row.
    Limit,
    /// A point where the data may not be smooth. It may be NaN, or outside the intervals.
    Break,
    /// A point where the kernel may have a narrow feature in t. The same holds.
    Hint,
    /// An end where u must stay finite.
    Bounded,
    /// The exponent at the left ends, then at the right ends.
    Exponent,
    /// The relative tolerance.
    Rtol,
    /// The absolute tolerance.
    Atol,
    /// What multiplies u(x) under the integral.
    Kernel(Clause),
    /// A term of the kernel's local form at x = t, with this many logarithms.
    Term(u32),
    /// A part of the kernel that depends on t alone.
    Watched,
    /// What multiplies u(t), or in a side condition u at the matching [`Role::Place`].
    Own(Clause),
    /// Where a side condition reads u.
    Place(Clause),
    /// What multiplies the unknown constant of this index.
    Constant(Clause, usize),
    /// The right-hand side.
    Given(Clause),
}

/// An equation with its side conditions and options.
#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    /// The expressions. One that is zero may be left out.
    pub items: &'a [(Role, Form<'a>)],
    /// The names of the unknown constants.
    pub unknowns: &'a [&'a str],
    /// How many side conditions there are.
    pub conditions: usize,
    /// The interval is one period.
    pub is_periodic: bool,
}

/// What an equation captures.
#[derive(Clone, Copy)]
pub struct Captured<'a> {
    /// The numbers.
    pub values: &'a [f64],
    /// Calls the function of an index.
    pub call: &'a dyn Fn(u16, f64) -> f64,
}
