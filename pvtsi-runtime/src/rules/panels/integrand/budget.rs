//! The work that one integral may take, counted in evaluations of a short expression on vector lanes.

use crate::number::{Family, Function};
use crate::program::tape::{Form, Slot, Step};

/// Speed: the most work for one integral. It takes 10 to 15 ms in `f64`.
const WORK: usize = 2_400_000;
/// Speed: a Rust function gets this many times more, since each of its kinks has to be found by bisection.
const OPAQUE_WORK: usize = 4;
/// Speed: the work for second attempts that would only add digits to an answer that has most of them. It is
/// counted apart, so that it never costs the answer itself.
const POLISHING_WORK: usize = WORK / 2;
/// Speed: a short expression takes the time of this many steps of arithmetic.
const SHORT: usize = 64;
/// Speed: the steps that a function takes on lanes, and one that goes lane by lane.
const FUNCTION_STEPS: [usize; 2] = [6, 100];
/// Speed: the steps that a special function takes, and those for each unit of its order.
const SPECIAL_STEPS: [usize; 2] = [400, 16];

/// Speed: what each way of evaluating costs.
#[derive(Clone, Copy)]
pub enum Cost {
    Compiled = 1,
    Interpreted = 8,
    Range = 32,
    Wide = 64,
    WideProbe = 128,
    WideRange = 256,
}

pub struct Budget {
    pub evaluations: usize,
    work_left: usize,
    polishing_left: usize,
    /// How many times a short expression the form in use costs.
    price: usize,
}

impl Budget {
    #[inline(always)]
    pub fn new(is_opaque: bool) -> Self {
        Self {
            evaluations: 0,
            work_left: if is_opaque { OPAQUE_WORK * WORK } else { WORK },
            polishing_left: POLISHING_WORK,
            price: 1,
        }
    }

    /// Prices a form, given the `size` of the orders in its slots.
    #[inline(always)]
    pub(super) fn price(&mut self, form: &Form, size: impl Fn(Slot) -> usize) {
        let steps = |&(_, step): &(u16, Step)| match step {
            Step::Special(
                _,
                Family::ChebyshevT | Family::ChebyshevU | Family::Legendre,
                order,
                _,
            ) => size(order),
            Step::Special(_, _, order, _) => {
                SPECIAL_STEPS[0].saturating_add(size(order).saturating_mul(SPECIAL_STEPS[1]))
            }
            Step::Apply(
                _,
                Function::Cbrt
                | Function::Asinh
                | Function::Erf
                | Function::Erfc
                | Function::Erfcx
                | Function::Gamma,
            )
            | Step::Atan2(..) => FUNCTION_STEPS[1],
            Step::Apply(..) | Step::Ratio(..) | Step::Pow(..) => FUNCTION_STEPS[0],
            _ => 1,
        };
        self.price =
            (form.body.steps.iter().map(steps).fold(0, usize::saturating_add) / SHORT).max(1);
    }

    /// Counts so many evaluations of one kind.
    #[inline(always)]
    pub fn spend(&mut self, count: usize, cost: Cost) {
        if matches!(cost, Cost::Compiled | Cost::Interpreted | Cost::Wide) {
            self.evaluations += count;
        }
        self.work_left =
            self.work_left.saturating_sub((count * cost as usize).saturating_mul(self.price));
    }

    /// Pays for a second attempt at so many nodes from the work for polishing, if enough of that is left.
    #[inline(always)]
    pub fn afford_polishing(&mut self, nodes: usize) -> bool {
        let cost = (nodes * Cost::Wide as usize).saturating_mul(self.price);
        let Some(left) = self.polishing_left.checked_sub(cost) else { return false };
        self.polishing_left = left;
        self.work_left += cost;
        true
    }

    /// Allows at least this much more work, in evaluations of the form in use.
    #[inline(always)]
    pub fn grant(&mut self, evaluations: usize) {
        self.work_left = self.work_left.max(evaluations.saturating_mul(self.price).min(WORK));
    }

    /// Allows as much again as one integral may take.
    #[inline(always)]
    pub fn renew(&mut self) {
        self.work_left = self.work_left.max(WORK);
    }

    #[inline(always)]
    pub fn is_spent(&self) -> bool {
        self.work_left == 0
    }
}
