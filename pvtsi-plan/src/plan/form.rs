//! One expression that the panels evaluate.

use pvtsi_expr::{Expr, Op};
use pvtsi_runtime::__private::{Family, Function, Slot};

use super::{Tapes, columns};

/// An expression in terms of an offset.
pub struct Form<'d> {
    /// The real part, then the imaginary part if there is one.
    pub parts: Vec<Expr<'d>>,
    /// The exponent of the distance, for a term of a local form.
    pub power: Option<Expr<'d>>,
    /// The number of its body for vector lanes, if it gets one.
    pub compiled: Option<u16>,
    /// The same with its exponentials merged.
    pub balanced: Option<Box<Self>>,
    /// Its parts and then its power, as steps. They are written last, once the form is sure to be kept.
    pub tapes: Tapes<'d>,
}

impl<'d> Form<'d> {
    pub(super) fn bare(parts: Vec<Expr<'d>>) -> Self {
        Self { parts, power: None, compiled: None, balanced: None, tapes: Tapes::default() }
    }

    /// Where the tapes leave the parts, and the power.
    pub fn slots(&self) -> (&[Slot], Option<Slot>) {
        let (parts, power) = self.tapes.roots.split_at(self.parts.len());
        (parts, power.first().copied())
    }

    /// Whether something may vanish at an anchor, and matter there.
    pub fn is_anchored(&self) -> bool {
        any_varying(&self.parts, |node| match node.op() {
            Op::Div => node.args()[1].varies(),
            Op::Special(family, _) => {
                !family.is_polynomial() && !matches!(family, Family::BesselJ | Family::BesselI)
            }
            op => {
                use Function::*;
                matches!(
                    op,
                    Op::Pow
                        | Op::Atan2
                        | Op::Select
                        | Op::Apply(Sqrt | Cbrt | Abs | Sign | Ln | Log1p | Gamma)
                )
            }
        })
    }

    /// Whether it is likely to be singular at a limit.
    pub fn has_roots(&self) -> bool {
        any_varying(&self.parts, |node| matches!(node.op(), Op::Pow | Op::Apply(Function::Sqrt)))
    }

    /// Whether this is a polynomial of low degree in the offset and in Rust functions.
    pub fn is_plain(&self) -> bool {
        !any_varying(&self.parts, |node| {
            !(columns::is_mild(node) || matches!(node.op(), Op::Call(_) | Op::Rebase))
                || matches!(node.op(), Op::Special(..))
        })
    }
}

pub(super) fn any_varying<'d>(roots: &[Expr<'d>], holds: impl Fn(Expr<'d>) -> bool) -> bool {
    Expr::closure(roots).into_iter().any(|node| node.varies() && holds(node))
}
