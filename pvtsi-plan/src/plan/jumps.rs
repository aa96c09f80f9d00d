//! The forms with which the runtime shows that a `diff` misses no delta.

use pvtsi_expr::{Cause, Expr, Input, Op};

use super::{Form, Problem, Tapes};
use crate::{Checked, Options};

/// The most expressions whose zeros are sought before each integral.
const MAX_JUMPS: usize = 64;

/// The runtime's `Jump`.
pub enum Jump<'d> {
    /// A test, and what changes from one piece to another at its zeros.
    Switch([Form<'d>; 2]),
    /// A divisor, and what it divides in.
    Divisor([Form<'d>; 2]),
    /// The knots of a table.
    Knots,
}

impl<'d> Jump<'d> {
    pub(super) fn forms(&self) -> Option<&[Form<'d>; 2]> {
        match self {
            Self::Switch(forms) | Self::Divisor(forms) => Some(forms),
            Self::Knots => None,
        }
    }
}

pub(super) fn forms<'d>(problem: &Problem<'d>, options: &Options) -> Checked<Vec<Jump<'d>>> {
    if problem.jumps.len() > MAX_JUMPS {
        let message =
            format!("`diff` exceeds the limit of {MAX_JUMPS} tests and divisors to check");
        return Err(options.integrand.error(message));
    }
    let form = |parts: &[Expr<'d>]| {
        let offset = parts[0].dag().input(Input::Offset);
        let parts =
            Expr::substitute(parts, |node| (node.op() == Op::Input(Input::X)).then_some(offset));
        let tapes = Tapes::new(&parts, options.precision, problem.captures.functions.len());
        Form { tapes, ..Form::bare(parts) }
    };
    let jumps = problem.jumps.iter().map(|pvtsi_expr::Jump { cause, parts }| {
        let value = || form(if parts[1].is_zero() { &parts[..1] } else { parts });
        match *cause {
            Cause::Switch(test) => Jump::Switch([form(&[test]), value()]),
            Cause::Divisor(test) => Jump::Divisor([form(&[test]), value()]),
            Cause::Knots => Jump::Knots,
        }
    });
    Ok(jumps.collect())
}
