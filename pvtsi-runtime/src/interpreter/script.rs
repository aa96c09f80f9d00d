//! All that a compiled kernel tells the general rule, as data.

use std::vec::Vec;

use super::Body;
use crate::jumps::Jump;
use crate::program::tape::Form;
use crate::program::{Layout, Spec};

/// A planned integral. Its forms, but for those of the layout and the jumps, have a prologue and no body.
pub struct Script<'a> {
    /// What is known about the kernel.
    pub spec: Spec,
    /// The integrand as the panels use it.
    pub layout: Layout<'a>,
    /// The forms of the layout that run on vector lanes, by their [`Form::compiled`].
    pub bodies: Vec<Body<'a>>,
    /// Where a `diff` may miss a delta.
    pub jumps: &'a [Jump<'a>],
    /// `g` or `f` itself, at the anchor.
    pub written: &'a Form<'a>,
    /// The limits, in the order written.
    pub limits: [Spot<'a>; 2],
    /// The breaks, poles and landmarks.
    pub points: &'a [Spot<'a>],
    /// `rtol` and `atol`, if either was given.
    pub tolerance: Option<&'a Form<'a>>,
    /// The orders of special functions that depend on captures, if there are any.
    pub orders: Option<&'a Form<'a>>,
    /// The real and the imaginary part of each singularity in view, if there are any.
    pub singularities: Option<&'a Form<'a>>,
}

/// How a point is found.
#[derive(Clone, Copy)]
pub enum Spot<'a> {
    /// It is `t`.
    Pole,
    /// It is this float and this remainder.
    Constant([f64; 2]),
    /// It is the one part of this form.
    Computed(&'a Form<'a>),
}

/// A function that an integrand calls.
#[derive(Clone, Copy)]
pub enum Callback<'a> {
    /// It takes one argument at a time.
    Single(&'a (dyn Fn(f64) -> f64 + Sync)),
    /// It replaces each of some arguments with its value there.
    Vectorized(&'a (dyn Fn(&mut [f64]) + Sync)),
}
