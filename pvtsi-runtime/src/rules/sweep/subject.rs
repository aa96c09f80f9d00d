//! What a sweep needs of a kernel, whether that is compiled or held as data.

use crate::number::Real;
use crate::program::{Integral, Parts, Point, Program, Spec, Tolerance, Watch};
use crate::rules;

pub trait Subject {
    type Real: Real<Float = Self::Float>;
    type Float: Clone + Send + Sync;
    type Value: Clone + Send + Sync;

    /// False if `eval` is never fitted, so that a kernel does not link the code to do it.
    const MAY_FIT_EVAL: bool;
    /// The same for `cauchy`.
    const MAY_FIT_CAUCHY: bool;
    /// The same for summing tables.
    #[cfg(feature = "std")]
    const MAY_SUM_TABLES: bool;

    fn spec(&self) -> &Spec;
    fn watch(&self) -> Option<&Watch<'_>>;
    fn value(parts: Parts<Self::Real>) -> Self::Value;
    fn captures(&self) -> &[Self::Real];
    /// Whether the captures can be used.
    fn is_sound(&self) -> bool;
    /// The tolerance, which does not depend on t if there is a watch.
    fn tolerance(&self) -> Option<Tolerance<Self::Real>>;
    /// The limits, then the breaks, poles and landmarks.
    fn point(&self, t: Self::Real, index: usize) -> Point<Self::Real>;
    fn call(&self, function: u16, x: Self::Real) -> Self::Real;
    fn integrate(&self, t: Self::Real) -> Option<Integral<Self::Real>>;
    fn cauchy(&self, pole: Parts<Self::Real>) -> Option<Integral<Self::Real>>;
    /// The integral as the general rule sees it, unless the captures cannot be used.
    #[cfg(feature = "std")]
    fn problem(&self, t: Self::Real) -> Option<rules::panels::Problem<'_, Self::Real>>;
    /// The bare value at each pole, with no fit.
    fn eval_each(&self, poles: &[Self::Float], values: &mut [Self::Value]);

    /// The integral at a node of a fit.
    #[inline(always)]
    fn sample(&self, t: Self::Real) -> Option<Integral<Self::Real>> {
        self.integrate(t)
    }
}

impl<P: Program> Subject for P {
    type Real = P::Real;
    type Float = P::Float;
    type Value = P::Value;

    const MAY_FIT_EVAL: bool = matches!(P::LAYOUT.watch, Some(watch) if watch.serves_eval);
    const MAY_FIT_CAUCHY: bool = P::LAYOUT.watch.is_some();
    #[cfg(feature = "std")]
    const MAY_SUM_TABLES: bool = matches!(P::LAYOUT.lookups, Some(all) if all.sums.is_some());

    #[inline(always)]
    fn spec(&self) -> &Spec {
        &P::SPEC
    }
    #[inline(always)]
    fn watch(&self) -> Option<&Watch<'_>> {
        P::LAYOUT.watch
    }
    #[inline(always)]
    fn value(parts: Parts<P::Real>) -> P::Value {
        <P as Program>::value(parts)
    }
    #[inline(always)]
    fn captures(&self) -> &[P::Real] {
        Program::captures(self)
    }
    #[inline(always)]
    fn is_sound(&self) -> bool {
        self.check(Real::zero()).is_ok()
    }
    #[inline(always)]
    fn tolerance(&self) -> Option<Tolerance<P::Real>> {
        Program::tolerance(self, Real::zero())
    }
    #[inline(always)]
    fn point(&self, t: P::Real, index: usize) -> Point<P::Real> {
        if index < 2 { self.limits(t)[index] } else { Program::point(self, t, index - 2) }
    }
    #[inline(always)]
    fn call(&self, function: u16, x: P::Real) -> P::Real {
        Program::call(self, function, x)
    }
    #[inline(never)]
    fn integrate(&self, t: P::Real) -> Option<Integral<P::Real>> {
        rules::integrate(self, t).ok()
    }
    #[inline(never)]
    fn cauchy(&self, pole: Parts<P::Real>) -> Option<Integral<P::Real>> {
        rules::cauchy(self, pole).ok()
    }
    #[cfg(feature = "std")]
    fn problem(&self, t: P::Real) -> Option<rules::panels::Problem<'_, P::Real>> {
        self.check(t).ok().map(|()| rules::panels::problem::<P, false>(self, t, None))
    }
    #[inline(always)]
    fn eval_each(&self, poles: &[P::Float], values: &mut [P::Value]) {
        self.eval_many(poles, values);
    }
    #[inline(always)]
    fn sample(&self, t: P::Real) -> Option<Integral<P::Real>> {
        // At a high order, a grid's rounding leaps wherever t comes near one of its nodes.
        if P::SPEC.order < 3 {
            self.integrate(t)
        } else {
            rules::panels::integrate::<_, false>(self, t, None).ok()
        }
    }
}
