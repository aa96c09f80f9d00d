//! Compiles an integrand into a kernel for the Cauchy principal value or Hadamard finite part of
//! ∫ g(x)/(x − t)ᵐ dx. A kernel is right, or says why not.
//!
//! ```
//! use pvtsi::pvtsi;
//!
//! let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3);
//! let estimate = kernel.integrate(0.3)?;
//! assert!((estimate.value + 86.456_629_826_791_11).abs() <= estimate.error);
//!
//! // Rust variables are captured, and `n` makes `eval` a fixed rule for hot loops.
//! let k = 2.5;
//! let fast = pvtsi!(g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1, n = 48);
//! let mut values = [0.0; 2];
//! fast.eval_into(&[-0.6, 0.3], &mut values)?;
//! # Ok::<(), pvtsi::Error>(())
//! ```
//!
//! The range may be infinite, with a tail that oscillates, and the integrand may have pieces, tables of
//! measured data and special functions. The option `hadamard` gives finite parts of any order, at any
//! point, and [`Kernel::cauchy`] takes a pole off the axis.
//!
//! [`pvtsi!`] describes the options and the expressions, [`Kernel`] the methods, and [`Error`]
//! what can go wrong. The package's `docs` folder holds the manual.
//!
//! The method is from A. Sidi, *PVTSI⁽ᵐ⁾: A Novel Approach to Computation of Hadamard Finite Parts
//! of Nonperiodic Singular Integrals*.
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | `std` (default) | vector instructions, chosen at run time. Without it the crate is `no_std` |
//! | `formula` | `Formula`, which takes the macro's text at run time |
//! | `rayon` | `Kernel::par_eval_into` |
//! | `mp` | `precision = BITS`, through rug, which is LGPL and needs m4 and a C compiler |

#![no_std]

#[cfg(feature = "formula")]
extern crate std;

#[cfg(feature = "formula")]
pub mod formula;

#[cfg(feature = "formula")]
pub use formula::Formula;
pub use pvtsi_fixed::{Equation, FixedSolution, Solvable};
#[cfg(feature = "mp")]
pub use pvtsi_runtime::rug;
pub use pvtsi_runtime::{Complex, Error, Estimate, Integrand, Kernel};
#[cfg(feature = "std")]
pub use pvtsi_solver::Solution;

/// Compiles an integrand into a [`Kernel`].
///
#[doc = include_str!("../docs/language.md")]
#[macro_export]
macro_rules! pvtsi {
    ($($options:tt)*) => {
        // A procedural macro has no `$crate`, so it is passed one. That lets users rename pvtsi.
        $crate::__private::compile!($crate, $($options)*)
    };
}

/// Compiles an integral equation into an [`Equation`].
///
#[doc = include_str!("../docs/equations.md")]
#[cfg(feature = "std")]
#[macro_export]
macro_rules! equation {
    ($($clauses:tt)*) => {
        $crate::__private::compile!($crate, @heap $($clauses)*)
    };
}

/// Compiles an integral equation into an [`Equation`]. Without the feature `std` it needs the option `n`.
#[cfg(not(feature = "std"))]
#[macro_export]
macro_rules! equation {
    ($($clauses:tt)*) => {
        $crate::__private::compile!($crate, @no_heap $($clauses)*)
    };
}

/// What expansions use. Not a stable interface.
#[doc(hidden)]
pub mod __private {
    pub use pvtsi_fixed as fixed;
    pub use pvtsi_macros::compile;
    pub use pvtsi_runtime::__private::*;
    pub use pvtsi_runtime::Error;
    #[cfg(feature = "std")]
    pub use pvtsi_solver as solver;
}

/// Runs the snippets of the manual as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/cookbook.md")]
    struct Cookbook;
    #[doc = include_str!("../docs/accuracy.md")]
    struct Accuracy;
    #[doc = include_str!("../docs/embedded.md")]
    struct Embedded;
    #[doc = include_str!("../docs/method.md")]
    struct Method;
    #[cfg(feature = "mp")]
    #[doc = include_str!("../docs/precision.md")]
    struct Precision;
}
