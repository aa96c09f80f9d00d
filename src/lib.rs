#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "mp")]
pub use pvtsi_runtime::rug;
pub use pvtsi_runtime::{Complex, Error, Estimate, Integrand, Kernel};

/// Compiles an integrand into a [`Kernel`].
#[macro_export]
macro_rules! pvtsi {
    ($($options:tt)*) => {
        // A procedural macro has no `$crate`, so it is passed one. That lets users rename pvtsi.
        $crate::__private::compile!($crate, $($options)*)
    };
}

/// What expansions use. Not a stable interface.
#[doc(hidden)]
pub mod __private {
    pub use pvtsi_macros::compile;
    pub use pvtsi_runtime::__private::*;
    pub use pvtsi_runtime::Error;
}
