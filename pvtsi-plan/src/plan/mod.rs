//! Every decision about a kernel, made before any code is written or any value is known.

mod columns;
mod fixed;
mod form;
mod forms;
mod jumps;
mod knots;
mod probe;
mod problem;
mod readings;
mod record;
mod sums;
mod sweep;
mod tables;
mod tape;

use num_rational::BigRational;
use num_traits::ToPrimitive;
use pvtsi_expr::{Dag, Expr, Input, Listing, Op};
use pvtsi_runtime::__private::{MAX_TEMPS, Place, Spec};

pub use fixed::{FixedRules, Rule};
pub use form::Form;
use forms::any_vanishes_at;
pub use forms::{Forms, Local, Term, Wave};
pub use jumps::Jump;
pub use knots::{Argument, Cofactor, Lookup, Lookups};
pub use problem::{Limit, Problem};
pub use sums::{Product, Sums};
pub use sweep::Watch;
pub use tables::{Grid, Node, Tables};
pub use tape::{Literal, Tape, Tapes};

use crate::Checked;
use crate::options::Options;

/// With more operations, the slower rewrites are left out, and so is code that is slow to compile.
const LONG: usize = 150;
/// The most operations that are expanded at the points of `hadamard`, in all.
const MAX_EXPANDED: usize = 50_000;
/// The most temporaries of a formula's tape. The rules keep them on the stack of any thread.
const MAX_INTERPRETED_TEMPS: usize = 2048;

/// What becomes of a plan.
#[derive(Clone, Copy, PartialEq)]
pub enum Backend {
    /// It is printed as Rust, where each body for vector lanes costs time to compile.
    Code,
    /// It is interpreted, and any body can run on vector lanes.
    Data,
}

/// How a limit, a break or a pole is found.
pub enum Point<'d> {
    /// It is `t`.
    Pole,
    /// It is this float and this remainder.
    Constant([f64; 2]),
    /// It is computed from `t` and the captures.
    Computed(Expr<'d>),
}

/// All that the general rule needs.
pub struct Plan<'d> {
    /// What was asked for.
    pub options: &'d Options,
    /// The same as expressions.
    pub problem: Problem<'d>,
    /// The integrand as the panels use it.
    pub forms: Forms<'d>,
    /// What has to be shown before a `diff` in it can be trusted.
    pub jumps: Vec<Jump<'d>>,
    is_long: bool,
}

impl<'d> Plan<'d> {
    /// Checks the options against each other, and plans the general rule.
    pub fn new(dag: &'d Dag, options: &'d Options) -> Checked<Self> {
        let (problem, backend) = (Problem::new(dag, options)?, options.backend);
        let operations = Listing::new(&problem.parts, false).operations;
        if operations * problem.hadamard.len() > MAX_EXPANDED {
            let message =
                "these points, times the operations to expand at each, exceed the limit of 50,000";
            options.error("hadamard", message).map_or(Ok(()), Err)?;
        }
        let is_long = operations > LONG;
        let mut forms = Forms::new(&problem, options, is_long, backend);
        let captures = &problem.captures;
        let jumps = jumps::forms(&problem, options)?;
        let checks = jumps.iter().filter_map(Jump::forms).flatten().map(|form| form.tapes.size());
        let temps =
            checks.fold(forms.record(options.precision, captures.functions.len()), usize::max);
        let limit = if backend == Backend::Code { MAX_TEMPS } else { MAX_INTERPRETED_TEMPS };
        let count = captures.values.len() + captures.functions.len() + captures.tables.len();
        if temps.max(count) > limit {
            return Err(options.integrand.error(format!(
                "the expression exceeds the limit of {limit} values that are needed at one time"
            )));
        }
        Ok(Self { options, problem, forms, jumps, is_long })
    }

    /// What the rules are told about the kernel.
    pub fn spec(&self) -> Spec {
        let Self { options, problem, forms, .. } = self;
        Spec {
            order: options.m,
            parts: problem.parts.len(),
            whole: options.is_whole,
            exact_pole: self.has_exact_pole(),
            periodic: problem.is_periodic(),
            opaque: forms.is_opaque,
            uses_t: problem.uses_t(),
            hadamard: !problem.hadamard.is_empty(),
            compact: options.is_compact,
            breaks: problem.breaks.len(),
            poles: problem.poles.len(),
            landmarks: forms.landmarks.len(),
        }
    }

    /// The limits, in the order written.
    pub fn limits(&self) -> [Point<'d>; 2] {
        self.problem.limits.map(|limit| match limit {
            Limit::Finite(limit) => self.point(limit),
            Limit::Infinite(sign) => Point::Constant([sign * f64::INFINITY, 0.0]),
        })
    }

    /// The breaks, then the poles, then the landmarks.
    pub fn points(&self) -> impl Iterator<Item = Point<'d>> {
        let points = self.problem.breaks.iter().chain(&self.problem.poles);
        points.chain(&self.forms.landmarks).map(|&point| self.point(point))
    }

    /// Each local form, with its place among the [points](Self::points).
    pub fn locals(&self) -> impl Iterator<Item = (&Local<'d>, Place)> {
        let mut landmarks = self.problem.breaks.len() + self.problem.poles.len()..;
        self.forms.locals.iter().map(move |local| match local.place {
            Limit::Finite(_) => (local, Place::Point(landmarks.next().unwrap_or_default())),
            Limit::Infinite(sign) => (local, if sign < 0.0 { Place::Left } else { Place::Right }),
        })
    }

    /// A form with no body, whose parts are `values`. These do not depend on the variable.
    pub fn scalars(&self, values: Vec<Expr<'d>>) -> Form<'d> {
        let functions = self.problem.captures.functions.len();
        Form { tapes: Tapes::new(&values, self.options.precision, functions), ..Form::bare(values) }
    }

    /// The expression as it was written, as such a form, with the anchor for the variable.
    pub fn written(&self) -> Form<'d> {
        let (parts, x) = (&self.problem.parts, Op::Input(Input::X));
        let anchor = parts[0].dag().input(Input::Anchor);
        self.scalars(Expr::substitute(parts, |node| (node.op() == x).then_some(anchor)))
    }

    fn point(&self, point: Expr<'d>) -> Point<'d> {
        let precision = self.options.precision;
        let split = |exact: BigRational| {
            let value = precision.round(exact.to_f64()?);
            Some([value, (exact - BigRational::from_float(value)?).to_f64()?])
        };
        if point.op() == Op::Input(Input::T) {
            return Point::Pole;
        }
        let parts = Problem::exact(point).filter(|_| precision.is_primitive()).and_then(split);
        parts.map_or(Point::Computed(point), Point::Constant)
    }

    /// Whether every pole is known to be a root of the denominator to the last bit.
    fn has_exact_pole(&self) -> bool {
        if !self.options.is_whole {
            return true;
        }
        let Problem { parts, poles, .. } = &self.problem;
        let mut divisors = probe::divisors(parts);
        // A power with a run-time exponent has the roots of its base.
        let powers = Expr::closure(&divisors).into_iter().filter(|node| node.op() == Op::Pow);
        divisors.extend(powers.map(|power| power.args()[0]).filter(|base| base.varies()));
        poles.iter().all(|&pole| any_vanishes_at(&divisors, pole))
    }
}
