//! The contract between generated code and the rules.

pub(crate) mod capture;
mod contract;
pub(crate) mod error;
mod integral;
mod layout;
mod lookup;
mod parts;
mod point;
pub(crate) mod table;
pub(crate) mod tape;
mod uses;

pub use contract::{Array, Program, Site, Spec, Warped, check_inputs, closure};
pub use integral::{Integral, Tolerance};
pub use layout::{
    Batch, Given, Layout, Local, MAX_LOGS, MAX_SINGULARITIES, Place, Regularity, Term, Watch, Wave,
};
pub use lookup::{Argument, Cofactor, Lookup, Lookups, MAX_SUMMED_ORDER, Product, Sums, window};
pub use parts::{MAX_POLE_ORDER, Parts, Series, real, series};
pub use point::Point;
