//! The pieces of a table, as charges from afar and as exact integrals from nearby.

use core::array::from_fn;
use std::vec::Vec;

use super::cell::{Cell, Cloud, NODES, Row, charges, nodes};
use crate::number::{Real, Task, Vector};
use crate::program::MAX_SUMMED_ORDER;
use crate::program::table::Interpolation;
use crate::rules::panels::{Chunk, PIECES, Section};

/// The finite parts of a table against (x − t)⁻ᵏ, for k from 1.
pub type Poles<R> = [Rounded<R>; MAX_SUMMED_ORDER];

/// A part of an integral, with what rounding may do to it here and in a single integral.
#[derive(Clone, Copy)]
pub struct Rounded<R> {
    pub value: R,
    /// About its error, or more.
    pub error: R,
    /// The size of those of its terms that a single integral has to sum as well.
    pub shared: R,
}

impl<R: Real> Rounded<R> {
    pub fn zero() -> Self {
        Self { value: R::zero(), error: R::zero(), shared: R::zero() }
    }

    /// Adds a multiple of another.
    pub fn add(&mut self, factor: R, other: Self) {
        self.value = self.value + factor * other.value;
        self.error = self.error + factor.abs() * other.error;
        self.shared = self.shared + factor.abs() * other.shared;
    }
}

/// The room that reading a table needs.
pub struct Reader<R> {
    chunk: Chunk<R>,
    groups: Vec<[Row<R>; 2]>,
    /// Fejér's weights at the nodes, for a cell of radius one.
    rule: Row<R>,
}

impl<R: Real> Reader<R> {
    pub fn new() -> Self {
        let integrals =
            from_fn(|k| R::of(if k % 2 == 0 { 2.0 / (1.0 - (k * k) as f64) } else { 0.0 }));
        Self { chunk: Chunk::new(), groups: Vec::new(), rule: charges(&integrals) }
    }

    /// The charges of a section, and about the integral of its magnitude.
    #[inline(never)]
    pub fn charges(&mut self, section: &Section<R>) -> (Row<R>, R) {
        let (chunk, nodes, mut area) = (&mut self.chunk, nodes::<R>(), R::zero());
        let is_cubic = section.line.table.interpolation() == Interpolation::Pchip;
        self.groups.clear();
        for first in (section.pieces[0]..section.pieces[1]).step_by(PIECES) {
            chunk.load(R::zero(), section, first);
            for j in 0..chunk.pieces {
                let (piece, [p, q]) =
                    (Cell([chunk.xs[j], chunk.xs[j + 1]]), [chunk.ys[j], chunk.ys[j + 1]]);
                let [left, right] =
                    if is_cubic { chunk.bends(j, piece.width(), q - p) } else { [R::zero(); 2] };
                let charge = |i: usize| {
                    let [after, before] =
                        [R::one() + nodes[i], R::one() - nodes[i]].map(|share| share.times(0.5));
                    let bend = after * before * (before * left - after * right);
                    (before * p + after * q + bend) * (self.rule[i] * piece.radius())
                };
                self.groups.push([piece.within(Cell(section.edges)), from_fn(charge)]);
                area = area + (p.abs() + q.abs()) * piece.radius();
            }
        }
        (charges(&Cloud { groups: &self.groups, count: NODES }.moments()), area)
    }

    /// The finite parts of a section, up to an order. They are not finite on a knot that is too rough.
    #[inline(never)]
    pub fn poles(&mut self, section: &Section<R>, t: R, order: usize) -> Poles<R> {
        R::dispatch(Nearby { chunk: &mut self.chunk, section, t, order })
    }
}

struct Nearby<'a, R> {
    chunk: &'a mut Chunk<R>,
    section: &'a Section<'a, R>,
    t: R,
    order: usize,
}

impl<R: Real> Task<R> for Nearby<'_, R> {
    type Output = Poles<R>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Poles<R> {
        let Self { chunk, section, t, order } = self;
        let kind = section.line.table.interpolation();
        let cut = if order > 2 { section.least_cut() } else { R::one() };
        let mut poles = [Rounded::zero(); MAX_SUMMED_ORDER];
        for first in (section.pieces[0]..section.pieces[1]).step_by(PIECES) {
            chunk.load(zero, section, first);
            let widest = chunk.extent(zero, false).widest;
            for (pole, order) in poles[..order].iter_mut().zip(1..) {
                let total = chunk.over_pole(zero, t, order, kind, widest);
                let error = total.size * R::epsilon() + total.slip;
                // The higher derivatives of a piece that is cut short round more than those of the whole piece.
                let inner = (total.size - total.at_edges).times_power(cut, order.saturating_sub(2));
                let shared = inner + total.slip / R::epsilon();
                pole.add(R::one(), Rounded { value: total.value, error, shared });
            }
        }
        poles
    }
}
