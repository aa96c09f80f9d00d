//! How an expression behaves at special points: its breaks, its ends, its poles and infinity.

mod balance;
mod breaks;
mod linear;
mod local;
mod motion;
mod shift;
mod singularities;
mod table;
mod waves;

pub use balance::balanced;
pub use breaks::kinks;
pub use local::{Place, Term, local_form, numerator};
pub use motion::{Motion, motion};
pub(crate) use shift::change_from_tau;
pub use shift::{anchored, fitted, near};
pub use singularities::{hides_kinks, singularities};
pub use table::{split, windowed};
pub use waves::{Wave, waves};
