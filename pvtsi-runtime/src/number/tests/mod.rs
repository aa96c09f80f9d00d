//! The number types against each other and, with the feature `mp`, against MPFR.

#[cfg(feature = "mp")]
mod allowances;
mod lanes;
#[cfg(feature = "mp")]
mod oracle;
mod range;
#[cfg(feature = "mp")]
mod reference;
mod special;
#[cfg(feature = "mp")]
mod wide;
