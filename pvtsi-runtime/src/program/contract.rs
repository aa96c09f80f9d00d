//! The trait that an expansion implements, and what it tells the rules about itself.

use super::error::Error;
use super::table::Table;
use super::{Given, Integral, Layout, MAX_SINGULARITIES, Parts, Point, Series, Tolerance};
use crate::number::{Ball, Number, Real, Scalar};

/// Returns its argument. Stable Rust allows `#[inline]` on a closure only in a call.
#[inline(always)]
pub fn closure<F>(f: F) -> F {
    f
}

/// What the compiler knows about a kernel.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    /// The order m of the poles.
    pub order: usize,
    /// 1 for a real integrand, 2 for a complex one.
    pub parts: usize,
    /// The expression is the whole integrand `f`, not the numerator `g`.
    pub whole: bool,
    /// The pole is known to be exactly at `t`, and is not just a rounded root.
    pub exact_pole: bool,
    /// The interval is one period of the integrand.
    pub periodic: bool,
    /// The expression calls a Rust function.
    pub opaque: bool,
    /// The expression or the limits mention `t`.
    pub uses_t: bool,
    /// `hadamard` lists some point.
    pub hadamard: bool,
    /// `integrate` links only the first pass, and refuses what that gives up on.
    pub compact: bool,
    /// How many [`Program::point`]s are breaks. They come first.
    pub breaks: usize,
    /// How many are poles.
    pub poles: usize,
    /// How many are points with a local form, which only the panels stop at. They come last.
    pub landmarks: usize,
}

impl Spec {
    /// The indices of the poles among the marks. The breaks come before them.
    #[inline]
    pub(crate) fn pole_marks(&self) -> core::ops::Range<usize> {
        self.breaks..self.breaks + self.poles
    }
}

/// A value of the variable, with its distances from the limits kept to full precision.
#[derive(Clone, Copy, Debug)]
pub struct Site<N> {
    /// The variable x.
    pub x: N,
    /// x less the first limit.
    pub from_start: N,
    /// x less the second limit.
    pub from_end: N,
}

/// ψ at one node in the left half of [0, 1].
#[derive(Clone, Copy, Debug)]
pub struct Warped<N> {
    /// ψ(ξ).
    pub value: N,
    /// ψ′(ξ).
    pub slope: N,
    /// ψ(ξ) − ψ(τ), without cancellation.
    pub gap: N,
}

/// A compiled integrand. Each expansion of the macro implements this once.
pub trait Program: Sized {
    /// The working precision.
    type Real: Real<Float = Self::Float>;
    /// The type of `t`.
    type Float: Clone + Send + Sync;
    /// The type of the integral.
    type Value: Clone + Send + Sync;
    /// `[Self::Value; m + 1]`.
    type Derivatives: Array<Self::Value>;

    /// What is known at compile time.
    const SPEC: Spec;
    /// The integrand as the panels use it.
    const LAYOUT: &'static Layout<'static>;
    /// The text of `explain`.
    const EXPLANATION: &'static str;

    /// Converts a result for the user.
    fn value(parts: Parts<Self::Real>) -> Self::Value;
    /// The captured values.
    fn captures(&self) -> &[Self::Real];
    /// The limits, in the order written.
    fn limits(&self, t: Self::Real) -> [Point<Self::Real>; 2];
    /// The integrand as a function of the offset from `anchor`, accurate however small that is.
    fn near<N: Number<Real = Self::Real>>(
        &self,
        anchor: N::Scalar,
        t: N::Scalar,
    ) -> impl Fn(N) -> Parts<N>;
    /// ψ as a function of ξ ≤ ½ and of ξ − τ, where `level` is ψ(τ).
    fn warp<N: Number<Real = Self::Real>>(
        tau: N::Scalar,
        level: N::Scalar,
    ) -> impl Fn(N, N) -> Warped<N>;

    /// Runs the prologue of a compiled form, into `known`.
    #[inline(always)]
    fn prologue(
        &self,
        _form: u16,
        _given: &Given<Ball<Self::Real>>,
        _known: &mut [Ball<Self::Real>],
    ) {
    }
    /// The body of a compiled form.
    #[inline(always)]
    fn body<N: Number<Real = Self::Real, Scalar = Ball<Self::Real>>>(
        &self,
        _form: u16,
        _given: &Given<Ball<Self::Real>>,
        offset: N,
    ) -> Parts<N> {
        [offset; 2]
    }
    /// Writes the real and the imaginary part of some singularities. They are only hints.
    #[inline(always)]
    fn singularities<S: Scalar<Real = Self::Real>>(
        &self,
        _t: S,
        _points: &mut [[S; 2]; MAX_SINGULARITIES],
    ) {
    }
    /// Calls a Rust function or a table.
    #[inline(always)]
    fn call(&self, _index: u16, _x: Self::Real) -> Self::Real {
        Self::Real::nan()
    }
    /// A table.
    #[inline(always)]
    fn table(&self, _index: u16) -> Option<&dyn Table<Self::Real>> {
        None
    }
    /// A break, a pole or a landmark.
    #[inline(always)]
    fn point(&self, t: Self::Real, _index: usize) -> Point<Self::Real> {
        Point::exact(t)
    }
    /// Checks the captured values.
    #[inline(always)]
    fn check(&self, _t: Self::Real) -> Result<(), Error> {
        Ok(())
    }
    /// The tolerance, if one was given.
    #[inline(always)]
    fn tolerance(&self, _t: Self::Real) -> Option<Tolerance<Self::Real>> {
        None
    }
    /// The ξ where ψ is `level` ≤ ½, if there is a closed form.
    #[inline(always)]
    fn unwarp<S: Scalar<Real = Self::Real>>(_level: S) -> Option<S> {
        None
    }
    /// The Taylor coefficients of the numerator at the pole, if there are closed forms.
    #[inline(always)]
    fn taylor<S: Scalar<Real = Self::Real>>(&self, _pole: Site<S>) -> Option<Series<S>> {
        None
    }
    /// G⁽ⁱ⁾(τ)/i! from those coefficients, where x = limit + `length` ψ(ξ) and τ ≤ ½.
    #[inline(always)]
    fn transformed<S: Scalar<Real = Self::Real>>(
        _g: &Series<S>,
        _tau: S,
        _length: S,
    ) -> Option<Series<S>> {
        None
    }
    /// The integral from the tabulated grids, if there are any and they suffice.
    #[inline(always)]
    fn shortcut(&self, _t: Self::Real) -> Option<Integral<Self::Real>> {
        None
    }
    /// The bare value.
    fn eval(&self, t: Self::Real) -> Parts<Self::Real>;
    /// The bare values at many poles.
    #[inline(always)]
    fn eval_many(&self, poles: &[Self::Float], values: &mut [Self::Value]) {
        for (t, value) in poles.iter().zip(values) {
            *value = Self::value(self.eval(Self::Real::import(t)));
        }
    }
}

/// Checks that captured values are numbers, and that orders of functions are whole.
#[inline]
pub fn check_inputs<R: Real>(captures: &[R], orders: &[R]) -> Result<(), Error> {
    let reason = if captures.iter().any(|capture| capture.is_nan()) {
        "a captured value is NaN"
    } else if orders.iter().any(|&order| crate::number::special::whole_order(order).is_none()) {
        "the order of a Bessel function or a polynomial must be a whole number, within the limit of 10,000"
    } else {
        return Ok(());
    };
    Err(Error::invalid_input(reason))
}

/// An array of any length.
pub trait Array<T>:
    AsRef<[T]> + core::ops::Index<usize, Output = T> + IntoIterator<Item = T> + Clone
{
    /// Builds it element by element.
    fn build(element: impl FnMut(usize) -> T) -> Self;
}

impl<T: Clone, const N: usize> Array<T> for [T; N] {
    fn build(element: impl FnMut(usize) -> T) -> Self {
        core::array::from_fn(element)
    }
}
