//! How an expression behaves at special points: its breaks, its ends, its poles and infinity.

mod balance;
mod breaks;
mod entire;
mod inner;
mod linear;
mod local;
mod motion;
mod shift;
mod singularities;
mod steps;
mod table;
mod touching;
mod waves;

pub use balance::balanced;
pub use breaks::kinks;
pub use entire::entire;
pub use inner::local_series;
pub use local::{Place, Term, local_form, numerator};
pub use motion::{Motion, motion};
pub(crate) use shift::change_from_tau;
pub use shift::{anchored, fitted, near};
pub use singularities::{bells, hides_kinks, singularities, touching_points};
pub use steps::decaying;
pub use table::{split, windowed};
pub use touching::factored_at;
pub use waves::{Wave, waves};
