//! What the charges of one cell add at the nodes of another.

use super::cell::{Cell, NODES, Row, nodes};
use crate::number::{Real, Task, Vector};

/// What a density is integrated against.
#[derive(Clone, Copy, PartialEq)]
pub enum Law {
    /// (x − t)⁻ᵐ.
    Pole(usize),
    /// 1/(x² − t²).
    Mirrored,
    /// What that has beside its pole at t: −1/(2t(x + t)).
    Image,
}

impl Law {
    /// About the greatest magnitude for x and t in two cells, if they are at least `gap` apart.
    pub fn size<R: Real>(self, source: Cell<R>, target: Cell<R>, gap: R) -> R {
        match self {
            Self::Pole(order) => gap.raised(-(order as i32)),
            _ => R::one() / gap / (source.0[0] + target.0[0]).abs(),
        }
    }
}

pub struct Field<'a, R> {
    pub law: Law,
    pub source: Cell<R>,
    pub charges: &'a Row<R>,
    pub target: Cell<R>,
}

impl<R: Real> Field<'_, R> {
    #[inline(never)]
    pub fn add_to(self, values: &mut Row<R>) {
        values.iter_mut().zip(R::dispatch(self)).for_each(|(value, part)| *value = *value + part);
    }
}

impl<R: Real> Task<R> for Field<'_, R> {
    type Output = Row<R>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Row<R> {
        let Self { law, source, charges, target } = self;
        let (nodes, xs, ts, mut values) =
            (nodes::<R>(), source.points(), target.points(), [R::zero(); NODES]);
        let apart = source.beyond(target);
        // In these units no product overflows.
        let unit = if law == Law::Image { R::one() } else { R::one() / apart };
        let mirror_unit = R::one() / (xs[0] + ts[0]);
        for k in (0..NODES).step_by(V::LANES) {
            let (t, mut sum) = (zero.load(&ts[k..]), zero);
            let behind =
                zero.splat(1.0) - zero.load(&nodes[k..]) * zero.lift(target.radius() * unit);
            for ((&node, &x), &charge) in nodes.iter().zip(&xs).zip(charges) {
                let gap = behind + zero.lift(node * source.radius() * unit);
                let divisor = match law {
                    Law::Pole(order) => gap.powi(order as u32),
                    Law::Mirrored => gap * ((t + zero.lift(x)) * zero.lift(mirror_unit)),
                    Law::Image => t + zero.lift(x),
                };
                sum = sum + zero.lift(charge) / divisor;
            }
            let sum = match law {
                Law::Pole(order) => sum * zero.lift(unit.raised(order as i32)),
                Law::Mirrored => sum * zero.lift(unit) * zero.lift(mirror_unit),
                Law::Image => -sum / (t + t),
            };
            sum.store(&mut values[k..]);
        }
        values
    }
}
