//! What is found out before anything is solved: the operator's order and index, how u behaves at each
//! end and break, and where the data have detail.
//!
//! The exponents only choose the basis. Were one wrong, the series would not converge, and the solver
//! would refuse.

mod breaks;
mod ends;
mod features;
mod growth;
mod symbol;

use pvtsi_runtime::Error;

use crate::piece::Piece;
use crate::problem::{MAX_PIECES, Problem};
use crate::refusal;
use crate::statement::Role;
pub use features::Feature;
pub use growth::growth;
use pvtsi_fixed::Double;

/// The grade of an edge where logarithms follow the leading power.
pub const GRADED: u32 = 4;
/// The highest grade. Beyond it, double-double cannot tell the first points from the edge.
pub const STEEPEST: u32 = 6;

/// The highest order of an operator, of either sign, and the highest exponent.
const MAX_ORDER: f64 = 12.0;
/// The most conditions beyond the equation's freedom.
const MAX_SURPLUS: i32 = 24;

pub struct Analysis<S> {
    pub pieces: Vec<Piece<S>>,
    /// The operator's order: 1 for a double pole, 0 for Cauchy's kernel, −1 for a logarithm.
    pub order: f64,
    /// For each interval, the solutions of the homogeneous equation less the conditions for solving
    /// it, if theory gives that.
    pub indices: Option<Vec<i32>>,
    pub features: Vec<Feature>,
}

impl<S: Double> Problem<'_, S> {
    /// The whole analysis.
    pub fn analyse(&self) -> Result<Analysis<S>, Error> {
        let mut breaks = self.points(Role::Break);
        for _ in 0..=MAX_PIECES {
            let pieces = self.pieces(&breaks)?;
            match self.features(&pieces)? {
                Ok(features) => return Ok(Analysis { features, ..self.analyse_pieces(pieces)? }),
                Err(found) => breaks.push(found),
            }
        }
        Err(refusal::TOO_DETAILED)
    }

    /// The analysis of given pieces, which finds no features.
    pub fn analyse_pieces(&self, mut pieces: Vec<Piece<S>>) -> Result<Analysis<S>, Error> {
        self.check_bounded(&pieces)?;
        let order = self.order(&pieces[0])?;
        if !(order.abs() <= MAX_ORDER) {
            return Err(refusal::TOO_HIGH);
        }
        let (mut indices, mut first) = (Some(Vec::new()), 0);
        for last in 0..pieces.len() {
            if pieces[last].edges[1].is_break && last + 1 < pieces.len() {
                continue;
            }
            let interval = &mut pieces[first..=last];
            let turns = self.turns(interval, order)?;
            let index = if self.statement.is_periodic {
                turns.map(|[start, end]| (start.re - end.re).round() as i32)
            } else {
                let left =
                    self.shape_end(&mut interval[0], 0, order, turns.map(|turns| turns[0]))?;
                let end = &mut interval[last - first];
                let right = self.shape_end(end, 1, order, turns.map(|turns| -turns[1]))?;
                left.zip(right).map(|(left, right)| -(left + right))
            };
            indices = indices.zip(index).map(|(known, index)| [known, vec![index]].concat());
            first = last + 1;
        }
        for left in 0..pieces.len() {
            if pieces[left].edges[1].is_break && !pieces[left].is_ring {
                let right = (left + 1) % pieces.len();
                self.shape_break(&mut pieces, [left, right], order)?;
            }
        }
        Ok(Analysis { pieces, order, indices, features: Vec::new() })
    }

    /// How many more conditions there are than the equation has room for. Too few are an error.
    pub fn surplus(&self, analysis: &Analysis<S>) -> Result<usize, Error> {
        let Some(indices) = &analysis.indices else { return Ok(0) };
        let free = indices.iter().sum::<i32>() + self.statement.unknowns.len() as i32;
        match self.statement.conditions as i32 - free {
            -1 => Err(refusal::ONE_CONDITION_MISSING),
            ..0 => Err(refusal::CONDITIONS_MISSING),
            surplus @ ..=MAX_SURPLUS => Ok(surplus as usize),
            _ => Err(refusal::TOO_HIGH),
        }
    }
}
