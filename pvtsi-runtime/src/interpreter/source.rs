//! The interpreter as the general rule sees it.

use super::scalars::Inputs;
use super::{Body, Interpreter, glances, lanes};
use crate::number::{Ball, Scalar};
use crate::program::error::Error;
use crate::program::table::Table;
use crate::program::{Batch, Given, Integral, MAX_SINGULARITIES, Point};
use crate::range::Glance;
use crate::rules::panels::{self, Known, Linked, Problem, Source};

impl Interpreter<'_> {
    /// The integral with the pole at t, or off the axis by `height`.
    #[inline(always)]
    pub(super) fn solve(
        &self,
        t: f64,
        height: Option<(f64, bool)>,
    ) -> Result<Integral<f64>, Error> {
        panels::solve(&self.problem(t, height))
    }

    #[inline(always)]
    pub(super) fn problem(&self, t: f64, height: Option<(f64, bool)>) -> Problem<'_, f64> {
        Problem {
            spec: &self.script.spec,
            layout: &self.script.layout,
            source: self,
            linked: Linked::for_layout(&self.script.layout),
            t,
            height,
            limits: self.limits(t),
            tolerance: self.tolerance(t),
            windows: &[],
        }
    }
}

impl Source<f64> for Interpreter<'_> {
    fn sample(&self, body: u16, &given: &Given<Ball<f64>>, batch: &mut Batch<f64>) -> bool {
        let body = &self.script.bodies[usize::from(body)];
        lanes::sample(body, &Inputs { interpreter: self, form: body.form, given }, batch)
    }
    fn glance(
        &self,
        body: u16,
        (anchor, is_mark): (Ball<f64>, bool),
        t: f64,
        known: &mut Known<f64>,
        cells: &mut [Glance<f64>],
    ) {
        let is_left = cells.first().is_some_and(|cell| cell.low < 0.0);
        let side = Ball::exact(if is_left { -1.0 } else { 1.0 });
        let body @ &Body { form, .. } = &self.script.bodies[usize::from(body)];
        let given = Given { known: &[], anchor, side, t: Ball::given(t), is_mark };
        if !form.prologue.steps.is_empty() {
            Inputs { interpreter: self, form, given }.run_prologue(known);
        }
        let inputs = Inputs { interpreter: self, form, given: Given { known, ..given } };
        glances::glance(body, &inputs, cells);
    }
    fn singularities(&self, t: f64, points: &mut [[f64; 2]; MAX_SINGULARITIES]) {
        if let Some(form) = self.script.singularities {
            self.each_value(form, t, |index, part| points.as_flattened_mut()[index] = part);
        }
    }
    fn capture(&self, index: u16) -> f64 {
        self.captures[usize::from(index)]
    }

    fn point(&self, t: f64, index: usize) -> Point<f64> {
        Interpreter::point(self, t, index)
    }
    fn call(&self, function: u16, x: f64) -> f64 {
        Interpreter::call(self, function, x)
    }
    fn table(&self, index: u16) -> Option<&dyn Table<f64>> {
        Some(&self.tables.get(usize::from(index))?.table)
    }
}
