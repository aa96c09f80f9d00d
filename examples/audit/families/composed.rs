//! The families that the build script writes, from `generate`.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

#[allow(unused_parens, clippy::double_parens, reason = "the generator brackets everything")]
pub const DERIVATIVES: &[Family] = include!(concat!(env!("OUT_DIR"), "/derivatives.rs"));

#[allow(unused_parens, clippy::double_parens, reason = "the generator brackets everything")]
pub const SUMS: &[Family] = include!(concat!(env!("OUT_DIR"), "/sums.rs"));
