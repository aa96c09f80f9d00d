//! A kernel less what the trees give. That knows of no knots near t, so it is swept as any other is.

use std::vec::Vec;

use super::super::Subject;
use super::spans::Spans;
use crate::number::Real;
use crate::program::{Integral, Layout, Parts, Point, Spec, Tolerance, Watch};
use crate::rules::panels::{self, Problem};

/// Speed: the share of a tolerance that the remainder may use. It is small, since the two parts may
/// cancel.
const SHARE: f64 = 1.0 / 16.0;

pub struct Remainder<'a, P: Subject> {
    subject: &'a P,
    /// The kernel's, with the ends of the spans as further landmarks.
    spec: Spec,
    watch: Option<&'a Watch<'a>>,
    spans: Vec<[P::Real; 2]>,
    rough: &'a [[P::Real; 2]],
}

impl<'a, P: Subject> Remainder<'a, P> {
    pub fn new(subject: &'a P, watch: Option<&'a Watch<'a>>, all: &'a Spans<P::Real>) -> Self {
        let spans: Vec<_> = all.summed.iter().map(|span| span.cell.0).collect();
        let landmarks = subject.spec().landmarks + 2 * spans.len();
        // What is watched is only a factor of the expression, as it is when that mentions t.
        let spec = Spec { landmarks, uses_t: true, ..*subject.spec() };
        Self { subject, spec, watch, spans, rough: &all.rough }
    }
}

/// The integral without what the tables add over a span.
#[inline(never)]
fn outside<R: Real>(problem: &Problem<R>, span: [R; 2]) -> Option<Integral<R>> {
    let ([a, b], [low, high]) = (problem.limits, span.map(Point::exact));
    let [from, to] = if a.value < b.value { [low, high] } else { [high, low] };
    let rest = problem.layout.lookups?.rest.map(|main| Layout {
        main,
        lookups: None,
        locals: &[],
        waves: &[],
        ..*problem.layout
    });
    let parts = [
        (Some(problem.layout), [a, from]),
        (rest.as_ref(), [from, to]),
        (Some(problem.layout), [to, b]),
    ];
    let mut sum = Integral { value: [R::zero(); 2], error: R::zero(), evaluations: 0 };
    for (layout, limits) in parts {
        if let Some(layout) = layout.filter(|_| limits[0].value != limits[1].value) {
            let part =
                panels::solve(&Problem { layout, limits, tolerance: None, ..*problem }).ok()?;
            sum = Integral {
                value: [0, 1].map(|index| sum.value[index] + part.value[index]),
                error: sum.error + part.error,
                evaluations: sum.evaluations + part.evaluations,
            };
        }
    }
    Some(sum)
}

impl<P: Subject> Subject for Remainder<'_, P> {
    type Real = P::Real;
    type Float = P::Float;
    type Value = Parts<P::Real>;

    const MAY_FIT_EVAL: bool = true;
    const MAY_FIT_CAUCHY: bool = false;
    const MAY_SUM_TABLES: bool = false;

    fn spec(&self) -> &Spec {
        &self.spec
    }
    fn watch(&self) -> Option<&Watch<'_>> {
        self.watch
    }
    fn value(parts: Parts<P::Real>) -> Self::Value {
        parts
    }
    fn captures(&self) -> &[P::Real] {
        self.subject.captures()
    }
    fn is_sound(&self) -> bool {
        self.subject.is_sound()
    }
    fn tolerance(&self) -> Option<Tolerance<P::Real>> {
        let Tolerance { relative, absolute } = self.subject.tolerance()?;
        Some(Tolerance { relative: relative.times(SHARE), absolute: absolute.times(SHARE) })
    }
    fn point(&self, t: P::Real, index: usize) -> Point<P::Real> {
        let Spec { breaks, poles, landmarks, .. } = *self.subject.spec();
        match index.checked_sub(2 + breaks + poles + landmarks) {
            Some(end) => Point::exact(self.spans.as_flattened()[end]),
            None => self.subject.point(t, index),
        }
    }
    fn call(&self, function: u16, x: P::Real) -> P::Real {
        self.subject.call(function, x)
    }
    #[inline(never)]
    fn integrate(&self, t: P::Real) -> Option<Integral<P::Real>> {
        let (problem, tolerance) = (self.subject.problem(t)?, self.tolerance());
        let integral = match self.spans.iter().find(|span| span[0] < t && t < span[1]) {
            Some(&span) => outside(&problem, span)?,
            None => panels::solve(&Problem { tolerance, ..problem }).ok()?,
        };
        tolerance
            .is_none_or(|allowed| integral.error <= allowed.at(integral.magnitude()))
            .then_some(integral)
    }
    fn sample(&self, t: P::Real) -> Option<Integral<P::Real>> {
        self.rough.iter().all(|rough| t < rough[0] || rough[1] < t).then(|| self.integrate(t))?
    }
    fn cauchy(&self, _: Parts<P::Real>) -> Option<Integral<P::Real>> {
        None
    }
    fn problem(&self, _: P::Real) -> Option<Problem<'_, P::Real>> {
        None
    }
    fn eval_each(&self, poles: &[P::Float], values: &mut [Self::Value]) {
        for (t, value) in poles.iter().zip(values) {
            *value =
                self.integrate(Real::import(t)).map_or([Real::nan(); 2], |integral| integral.value);
        }
    }
}
