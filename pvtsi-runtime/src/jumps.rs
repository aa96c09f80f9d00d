//! Showing that what `diff` is applied to has no jump inside the interval, which would add a delta.
//!
//! The compiler names each expression at whose zeros there could be one. Ranges march over the
//! interval and close in on those zeros. At each, the step across is compared with the steps beside it.

use core::cmp::Ordering;
use core::iter::successors;

use crate::number::{Ball, Function, Number, Real, Scalar};
use crate::program::Point;
use crate::program::error::Error;
use crate::program::tape::{self, Form, Literal, Machine, Slot};
use crate::range::Range;
use crate::rules::panels::with_scratch;

/// The most steps of tapes that one march may run on ranges.
const WORK: usize = 400_000;
/// Where an infinite interval ends for the march is sought in steps of this factor.
const OUTWARDS: f64 = 1024.0;
/// The narrowest cell, in roundings of its place.
const NARROWEST: f64 = 64.0;
/// The step across a zero may be this many times those beside it. A root of order ⅕ needs that.
const STEEPNESS: f64 = 16.0;
/// A bounded function changes less beside a zero than it does this many times farther out.
const FARTHER: f64 = 1024.0;

/// Where an expression that is differentiated may jump. The offset of each form is x.
#[derive(Clone, Copy, Debug)]
pub enum Jump<'a> {
    /// At the zeros of the first form, where the second changes from one piece to another.
    Switch([&'a Form<'a>; 2]),
    /// At the zeros of the first form, which divides in the second. A singularity there is no jump.
    Divisor([&'a Form<'a>; 2]),
    /// At every knot of a table.
    Knots,
}

/// One integral, as far as its jumps depend on it.
pub struct Setting<'a, R> {
    /// The captured values.
    pub captures: &'a [R],
    /// The pole.
    pub t: R,
    /// The limits, in either order.
    pub limits: [Point<R>; 2],
    /// Calls a Rust function or a table.
    pub call: &'a dyn Fn(u16, R) -> R,
}

const DELTA: Error = Error::Unsupported {
    reason: "`diff` is applied to something that jumps inside the interval, which would add a delta; \
             differentiate each piece inside `where`, and add the jump's term yourself",
};
const KNOTS: Error = Error::Unsupported {
    reason: "this derivative of a table has a delta at each knot; `interp` has one derivative, and \
             `pchip` has two",
};
const UNKNOWN: Error = Error::Unsupported {
    reason: "`diff` is applied to something that may jump at too many places to check; \
             differentiate each piece inside `where`, or write the derivative out",
};

/// Fails unless each expression is continuous at each of its doubtful points.
#[inline(never)]
pub fn check_jumps<R: Real>(jumps: &[Jump], setting: &Setting<R>) -> Result<(), Error> {
    jumps.iter().try_for_each(|&jump| match jump {
        Jump::Switch([test, value]) => March { setting, test, value, must_be_bounded: true }.run(),
        Jump::Divisor([test, value]) => {
            March { setting, test, value, must_be_bounded: false }.run()
        }
        Jump::Knots => Err(KNOTS),
    })
}

struct Inputs<'a, N: Number> {
    setting: &'a Setting<'a, N::Real>,
    form: &'a Form<'a>,
    known: &'a [Ball<N::Real>],
    x: N,
    convert: fn(Ball<N::Real>) -> N,
}

impl<N: Number> Machine<N> for Inputs<'_, N> {
    fn input(&self, slot: Slot) -> N {
        (self.convert)(match slot {
            Slot::Known(index) => self.known[usize::from(index)],
            Slot::Literal(index) => match self.form.literals[usize::from(index)] {
                Literal(value, _, "") => Ball::rounded(value),
                Literal(.., text) => Ball::nearest(Real::fraction(text)),
            },
            Slot::Capture(index) => Ball::given(self.setting.captures[usize::from(index)]),
            Slot::T => Ball::given(self.setting.t),
            Slot::Pi => Ball::pi(),
            _ => return self.x,
        })
    }
    fn call(&self, index: u16, x: N::Real) -> N::Real {
        (self.setting.call)(index, x)
    }
}

impl<R: Real> Setting<'_, R> {
    /// The parts of a form at x. The second repeats the first if the form is real.
    #[inline(never)]
    fn evaluate<N: Number<Real = R>>(
        &self,
        form: &Form,
        x: N,
        convert: fn(Ball<R>) -> N,
    ) -> [N; 2] {
        let unused = Ball::given(R::nan());
        with_scratch(form.prologue.temps.into(), unused, &mut |known| {
            let mut scalars = Inputs { setting: self, form, known: &[], x: unused, convert: |x| x };
            tape::run(&mut scalars, form.prologue.steps, known);
            with_scratch(form.body.temps.into(), x, &mut |temps| {
                let mut inputs = Inputs { setting: self, form, known, x, convert };
                tape::run(&mut inputs, form.body.steps, temps);
                [0, form.parts.len() - 1].map(|part| tape::read(&inputs, temps, form.parts[part]))
            })
        })
    }
}

struct March<'a, R> {
    setting: &'a Setting<'a, R>,
    test: &'a Form<'a>,
    value: &'a Form<'a>,
    must_be_bounded: bool,
}

impl<R: Real> March<'_, R> {
    fn run(&self) -> Result<(), Error> {
        let [a, b] = self.setting.limits;
        let limits = match a.value.partial_cmp(&b.value) {
            Some(Ordering::Less) => [a, b],
            Some(Ordering::Greater) => [b, a],
            _ => return Ok(()),
        };
        let ends @ [start, end] = [self.reach(limits, 0)?, self.reach(limits, 1)?];
        let least = (end - start).min(R::one()) * R::epsilon();
        let (mut x, mut width) = (start, end - start);
        for _ in 0..WORK / (self.test.prologue.steps.len() + self.test.body.steps.len() + 8) {
            if !(x < end) {
                return Ok(());
            }
            let (next, size) = ((x + width).min(end), x.abs().max(least));
            let narrowest = size * R::epsilon().times(NARROWEST);
            if self.is_clear(Range::variable(x, next)) {
                (x, width) = (next, width.times(2.0));
            } else if width > narrowest {
                width = width.times(0.25);
            } else {
                width = self.margin(x, narrowest.times(2.0), ends).ok_or(UNKNOWN)?;
                let is_on = |limit: &Point<R>| {
                    (limit.value - x).abs() <= width && !self.is_certain(limit.ball())
                };
                if !limits.iter().any(is_on) && !self.is_continuous(x, width, ends) {
                    return Err(DELTA);
                }
                x = x + width;
            }
        }
        Err(UNKNOWN)
    }

    /// One of the limits or, if that is infinite, a point beyond which the test has no zero.
    fn reach(&self, limits: [Point<R>; 2], side: usize) -> Result<R, Error> {
        let (limit, other) = (limits[side].value, limits[1 - side].value);
        if limit.is_finite() {
            return Ok(limit);
        }
        let size = if other.is_finite() { other.abs().max(R::one()) } else { R::one() };
        let farther = |x: &R| Some(x.times(OUTWARDS)).filter(|x| x.abs() * R::tiny() < R::one());
        let mut points = successors(Some(size.times(2.0) * limit.apply(Function::Sign)), farther);
        points.find(|&x| self.is_clear(Range::monomial(x, -1.0))).ok_or(UNKNOWN)
    }

    /// Whether the test has no zero in a cell.
    fn is_clear(&self, cell: Range<R>) -> bool {
        let convert = |Ball { value, error }| Range::constant(value, error);
        let [range, _] = self.setting.evaluate(self.test, cell, convert);
        range.low > R::zero() || range.high < R::zero()
    }

    /// Whether rounding cannot hide the sign of the test at a point.
    fn is_certain(&self, x: Ball<R>) -> bool {
        let [Ball { value, error }, _] = self.setting.evaluate(self.test, x, |ball| ball);
        value.abs() > error.times(4.0)
    }

    /// How far from x, on both sides, rounding no longer hides the sign of the test.
    fn margin(&self, x: R, mut width: R, [start, end]: [R; 2]) -> Option<R> {
        let widest =
            x.abs().max((end - start).min(R::one())) * R::epsilon().sqrt().times(NARROWEST);
        let is_certain = |x: R| x < start || x > end || self.is_certain(Ball::given(x));
        while !(is_certain(x - width) && is_certain(x + width)) {
            width = Some(width.times(4.0)).filter(|&wider| wider > width && wider < widest)?;
        }
        Some(width)
    }

    /// Whether the value has no jump within `width` of x. What is not real is left for the rule.
    fn is_continuous(&self, x: R, width: R, [start, end]: [R; 2]) -> bool {
        let at = |x: R| {
            self.setting.evaluate(self.value, Ball::given(x.max(start).min(end)), |ball| ball)
        };
        let sides = |factor: f64| [-factor, factor].map(|factor| at(x + width.times(factor)));
        let [near, next, far, farthest] = [1.0, 2.0, FARTHER, 2.0 * FARTHER].map(sides);
        (0..2).all(|part| {
            let change = |from: &[[Ball<R>; 2]; 2], to: &[[Ball<R>; 2]; 2]| {
                (to[0][part] - from[0][part]).abs() + (to[1][part] - from[1][part]).abs()
            };
            let (across, beside) = (near[1][part] - near[0][part], change(&near, &next));
            let rounding = (across.error + beside.error).times(4.0);
            let jumps = across.value.abs() > beside.value.times(STEEPNESS) + rounding;
            let grows = beside.value > change(&far, &farthest).value.times(0.5) + rounding;
            !(jumps || (grows && self.must_be_bounded))
        })
    }
}
