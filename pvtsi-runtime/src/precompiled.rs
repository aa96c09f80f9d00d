//! Compiles the out-of-line arithmetic of `f32` and `f64` here, once.
//!
//! rustc lets a later crate reuse an instance of a generic function that is `#[inline(never)]`.
//! Without this, every rebuild of a user's crate would compile them all again.

use crate::number::bound::Bound;
use crate::number::{Ball, Family, Function, Number};

fn everything<N: Number>(z: N, function: Function, family: Family, order: u32) -> N {
    let y = ((z * z + z) / z).apply(function).special(family, z, order).powi(order);
    y.pow(z).atan2(z).rebase(z, y)
}

type Instance<N> = fn(N, Function, Family, u32) -> N;

type Both<R> = (Instance<Bound<R>>, Instance<Ball<R>>);

/// Never called. Being public is what makes it compile.
pub static INSTANCES: (Both<f32>, Both<f64>) = ((everything, everything), (everything, everything));
