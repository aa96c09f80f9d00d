//! The fixed grid: the transformed trapezoidal rule on nodes that do not move with the pole.
//!
//! On such nodes the rule needs a correction at the pole. It is taken in its discrete form: the
//! Taylor polynomial of g is subtracted under the sum, and its exact finite part is added back.
//! Lengths here are in units of the interval, so that no scale can overflow a power of x − t.

mod checked;
mod fixed;
mod nodes;
mod pole;

pub use checked::{CheckedGrids, checked_integral};
pub use fixed::{FixedGrid, grid_eval, grid_eval_many, single_lane_grid_eval};
pub use nodes::{BLOCK, Grid, Nodes, Tabulated};
