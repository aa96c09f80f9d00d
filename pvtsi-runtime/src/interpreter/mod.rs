//! A kernel that is held as data. It runs the tapes wherever a compiled kernel runs its code.
//!
//! | file | job |
//! | --- | --- |
//! | `script` | what the planner supplies |
//! | `scalars` | prologues and points, one value at a time |
//! | `body`, `room` | a body on many values at once, step by step, and where its registers are kept |
//! | `lanes`, `glances` | those values as the nodes of a panel, and as cells |
//! | `source` | what the general rule sees |
//! | `swept` | what a sweep sees |

mod body;
mod glances;
mod lanes;
mod room;
mod scalars;
mod script;
mod source;
mod swept;

pub use body::Body;
pub use script::{Callback, Script, Spot};
pub use swept::{Output, Sweeper, estimate};

use crate::jumps::{Setting, check_jumps};
use crate::number::Ball;
use crate::program::error::Error;
use crate::program::table::{Samples, Table};
use crate::program::{Integral, Parts, Point, Tolerance, check_inputs};
use crate::rules;
pub use crate::rules::panels::Reason;
use crate::slopes::Derivative;

/// A script, with a value for everything that it captures.
#[derive(Clone, Copy)]
pub struct Interpreter<'a> {
    /// What to compute.
    pub script: &'a Script<'a>,
    /// The numbers.
    pub captures: &'a [f64],
    /// The functions.
    pub functions: &'a [Callback<'a>],
    /// The tables.
    pub tables: &'a [Derivative<Samples<'a, f64, f64>>],
    /// Whether to give up, which is asked before each integral.
    pub stop: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl Interpreter<'_> {
    /// The integral with its pole at t.
    pub fn integrate(&self, t: f64) -> Result<Integral<f64>, Error> {
        self.check(t)?;
        self.solve(t, None)
    }

    /// The integral with its pole anywhere in the plane.
    pub fn cauchy(&self, pole: Parts<f64>) -> Result<Integral<f64>, Error> {
        let height = rules::height(&self.script.spec, pole)?;
        self.check(pole[0])?;
        self.solve(pole[0], Some(height))
    }

    /// Why the first pass leaves the integral at t to the full rule, if it does.
    pub fn reason_for_full_rule(&self, t: f64) -> Option<Reason> {
        rules::panels::reason_for_full_rule(&self.problem(t, None))
    }

    /// The parts of `g` or `f` at one point, and a bound on the rounding of both.
    pub fn written(&self, x: f64, t: f64) -> (Parts<f64>, f64) {
        let (mut parts, mut error) = ([0.0; 2], 0.0);
        self.each_value_at(self.script.written, x, t, |index, part: Ball<f64>| {
            (parts[index], error) = (part.value, error + part.error);
        });
        (parts, error)
    }

    fn check(&self, t: f64) -> Result<(), Error> {
        if self.stop.is_some_and(|stop| stop()) {
            return Err(Error::Unsupported { reason: "the work was stopped at the caller's wish" });
        }
        self.tables.iter().try_for_each(Table::<f64>::check)?;
        check_inputs(self.captures, &[])?;
        let mut verdict = Ok(());
        if let Some(orders) = self.script.orders {
            self.each_value(orders, t, |_, order: Ball<f64>| {
                verdict = verdict.and(check_inputs(&[], &[order.value]));
            });
        }
        if verdict.is_ok() && !self.script.jumps.is_empty() {
            let (limits, call) = (self.limits(t), &|index, x| self.call(index, x));
            return check_jumps(
                self.script.jumps,
                &Setting { captures: self.captures, t, limits, call },
            );
        }
        verdict
    }

    #[inline(always)]
    fn locate(&self, spot: &Spot, t: f64) -> Point<f64> {
        let mut point = Point::exact(t);
        match *spot {
            Spot::Pole => {}
            Spot::Constant([value, rest]) => point = Point::constant(value, rest),
            Spot::Computed(form) => self.each_value(form, t, |_, x| point = Point::computed(x)),
        }
        point
    }

    /// The limits, in the order written.
    #[inline(always)]
    pub fn limits(&self, t: f64) -> [Point<f64>; 2] {
        let [start, end] = &self.script.limits;
        [self.locate(start, t), self.locate(end, t)]
    }

    fn point(&self, t: f64, index: usize) -> Point<f64> {
        self.script.points.get(index).map_or(Point::exact(t), |spot| self.locate(spot, t))
    }

    #[inline(always)]
    fn tolerance(&self, t: f64) -> Option<Tolerance<f64>> {
        let mut both = [0.0; 2];
        self.each_value(self.script.tolerance?, t, |index, x: Ball<f64>| both[index] = x.value);
        Some(Tolerance { relative: both[0], absolute: both[1] })
    }

    /// Replaces each argument with the value there of a function or, beyond those, of a table.
    fn call_on(&self, index: u16, values: &mut [f64]) {
        let index = usize::from(index);
        match self.functions.get(index) {
            Some(Callback::Single(function)) => values.iter_mut().for_each(|x| *x = function(*x)),
            Some(Callback::Vectorized(function)) => function(values),
            None => {
                let table = &self.tables[index - self.functions.len()];
                values.iter_mut().for_each(|x| *x = table.at(*x));
            }
        }
    }

    fn call(&self, index: u16, x: f64) -> f64 {
        let mut value = [x];
        self.call_on(index, &mut value);
        value[0]
    }
}
