//! A panel away from x = t: Gauss's rule, accepted once the integrand is resolved and can hide nothing.

use std::array::from_fn;

use pvtsi_runtime::__private::{Ball, Range, Scalar};
use pvtsi_runtime::Error;

use super::tables::{NODES, Tables, Values, tail};
use super::{Quadrature, Work};
use crate::piece::inwards;
use crate::problem::finite;
use crate::reader::{Long, Reader, Sample, rounded};
use pvtsi_fixed::Double;

/// The most that the last term of the series may turn in a panel, in radians.
const PHASE: f64 = 22.0;
/// A panel in y whose ends have a greater ratio is cut without a look.
const LOPSIDED: f64 = 4.0;
/// How many coefficients make the tail.
const TAIL: usize = 3;
/// The largest tail, relative to the integrand: for Gauss's rule, and for a product rule at an edge.
const RESOLVED: [f64; 2] = [2e-13, 1e-14];
/// The share of such a tail that is taken for error. Gauss's rule is exact to twice the degree.
const CHARGED: [f64; 2] = [1e-3, 0.1];
/// The share of a row that no one will miss.
const NEGLIGIBLE: f64 = 1e-17;
/// A relative error that sends an evaluation to double-double.
const IMPRECISE: f64 = 6e-14;
/// Closer to an edge than this, relative to its place, plain arithmetic cannot tell the two sides apart.
const BLURRED: f64 = 1e-11;
/// Nor can double-double, closer than this.
const INDISTINCT: f64 = 1e-30;
/// The narrowest panel, relative to its place, and the smallest y at which one ends.
const NARROWEST: [f64; 2] = [1e-14, 1e-40];

#[derive(Clone, Copy)]
pub enum Panel {
    /// Between two values of x − t.
    Near([f64; 2]),
    /// Between two values of y, counted from an edge.
    Far { piece: usize, side: usize, span: [f64; 2] },
}

/// The nodes of a panel, before the expression is evaluated.
struct Nodes<S> {
    piece: usize,
    arguments: Values<f64>,
    /// The weight of u, times dx over the panel's own coordinate on [0, 1].
    densities: Values<S>,
    /// The expression's offset is `base` + step, or roughly `rough_base` + step.
    base: Long,
    rough_base: f64,
    steps: Values<f64>,
    /// The steps at the panel's ends.
    reach: [f64; 2],
    /// Some node or t is within the rounding of an edge.
    is_blurred: bool,
}

/// The values at some offsets, in double-double where plain arithmetic loses digits.
pub fn samples<S: Double>(
    reader: &mut Reader<S>,
    is_blurred: bool,
    quick: impl Fn(usize) -> Ball<f64>,
    long: impl Fn(usize) -> Long,
) -> Values<Sample<S>> {
    if is_blurred && reader.branches() {
        return from_fn(|j| reader.careful(long(j)));
    }
    let rough: Values<_> = from_fn(|j| reader.quick(quick(j)));
    let trusted = rough.iter().map(|sample| sample.value.size() - sample.error);
    let allowed =
        IMPRECISE * trusted.filter(|size| size.is_finite()).fold(0.0, f64::max) + f64::MIN_POSITIVE;
    let is_good = |sample: &Sample<S>| sample.error <= allowed && sample.value.size().is_finite();
    from_fn(|j| if is_good(&rough[j]) { rough[j] } else { reader.careful(long(j)) })
}

impl<'a, S: Double> Quadrature<'_, 'a, S> {
    /// Whether a point at this distance from an edge rounds to the edge.
    pub(super) fn is_blurred(&self, piece: usize, side: usize, distance: f64) -> bool {
        let piece = &self.pieces[piece];
        distance < BLURRED * piece.length.max(rounded(piece.edges[side].at).abs())
    }

    /// Whether a panel is too long for the series, or too lopsided to be worth trying.
    fn is_long(&self, work: &Work<S>, panel: Panel) -> bool {
        let (piece, span) = match (panel, work.pole) {
            (Panel::Near(span), Some((site, _))) => {
                let piece = &self.pieces[site.piece];
                (
                    piece,
                    span.map(|offset| {
                        piece.variable(site.side, site.distance + inwards(site.side) * offset)
                    }),
                )
            }
            (Panel::Far { span: [from, to], .. }, _) if from > 0.0 && to > LOPSIDED * from => {
                return true;
            }
            (Panel::Far { piece, span, .. }, _) => (&self.pieces[piece], span),
            (Panel::Near(_), None) => return false,
        };
        (piece.angle(span[1]) - piece.angle(span[0])).abs() * self.terms as f64 > PHASE
    }

    fn nodes(&self, work: &Work<S>, panel: Panel) -> Nodes<S> {
        let (tables, zero) = (Tables::get(), Long::exact(0.0));
        let (Panel::Near([from, to]) | Panel::Far { span: [from, to], .. }) = panel;
        let coordinates = tables.nodes.map(|node| from + (to - from) * node);
        let is_blurred =
            work.pole.is_some_and(|(t, _)| self.is_blurred(t.piece, t.side, t.distance));
        let Panel::Far { piece: index, side, .. } = panel else {
            let site =
                work.pole.map(|pole| pole.0).expect("only a row with a pole has near panels");
            let nodes = coordinates.map(|offset| self.beside(site, offset));
            return Nodes {
                piece: site.piece,
                arguments: nodes.map(|node| node.0),
                densities: nodes.map(|node| node.1.scaled(to - from)),
                base: zero,
                rough_base: 0.0,
                steps: coordinates,
                reach: [from, to],
                is_blurred,
            };
        };
        let piece = &self.pieces[index];
        let (edge, sign) = (piece.edges[side].at, inwards(side));
        let least = INDISTINCT * rounded(edge).abs();
        let step = |y: f64| sign * piece.distance(side, y).max(least);
        let base = work.pole.map_or(edge, |(t, _)| {
            // Edges that coincide cancel exactly, before the small distances are added.
            let (middle, own) =
                (step((from + to) / 2.0), Long::exact(inwards(t.side) * t.distance));
            let edges = edge - self.pieces[t.piece].edges[t.side].at;
            let apart = edges - own + Long::exact(middle);
            let edges = match self.problem.period() {
                Some(period) => edges - period * Long::exact(rounded(apart / period).round()),
                None => edges,
            };
            if rounded(edges).abs() <= 1e3 * least { -own } else { edges - own }
        });
        Nodes {
            piece: index,
            arguments: coordinates.map(|y| piece.argument(side, y)),
            densities: coordinates.map(|y| piece.density(side, y).scaled(to - from)),
            base,
            rough_base: rounded(base),
            steps: coordinates.map(step),
            reach: [from, to].map(step),
            is_blurred: is_blurred || self.is_blurred(index, side, step(coordinates[0]).abs()),
        }
    }

    /// The two parts of a panel, unless it is as narrow as can be.
    fn halves(panel: Panel) -> Option<[Panel; 2]> {
        let (Panel::Near([from, to]) | Panel::Far { span: [from, to], .. }) = panel;
        let middle = match panel {
            Panel::Far { .. } if from == 0.0 => to / LOPSIDED,
            Panel::Far { .. } => (from * to).sqrt(),
            Panel::Near(_) => (from + to) / 2.0,
        };
        let is_wide = to - from > NARROWEST[0] * from.abs() && (from != 0.0 || to > NARROWEST[1]);
        is_wide.then(|| {
            [[middle, to], [from, middle]].map(|span| match panel {
                Panel::Near(_) => Panel::Near(span),
                Panel::Far { piece, side, .. } => Panel::Far { piece, side, span },
            })
        })
    }

    /// The amplitude of what the expression could hide between the nodes.
    fn hidden(&self, work: &mut Work<S>, panel: Panel, nodes: &Nodes<S>) -> f64 {
        let [from, to] = nodes.reach.map(|step| nodes.rough_base + step);
        let place = from.abs() + work.pole.map_or(0.0, |(_, t)| rounded(t).abs());
        // A range cannot tell a singular edge from what lies within the rounding of it.
        let is_clear = matches!(panel, Panel::Near(_))
            || (to - from).abs() > BLURRED * place.max(self.pieces[nodes.piece].length);
        work.reader
            .as_mut()
            .filter(|_| is_clear)
            .map_or(0.0, |reader| reader.enclose(Range::variable(from, to)).hidden)
    }

    /// Adds a panel to the row, or queues its halves.
    pub(super) fn sum(&mut self, work: &mut Work<'a, S>, panel: Panel) -> Result<(), Error> {
        let (tables, halves) = (Tables::get(), Self::halves(panel));
        if let Some(halves) = halves.filter(|_| self.is_long(work, panel)) {
            work.pending.extend(halves);
            return Ok(());
        }
        let nodes = self.nodes(work, panel);
        let long = |j: usize| nodes.base + Long::exact(nodes.steps[j]);
        let quick = |j: usize| {
            let error = f64::EPSILON * (nodes.rough_base.abs() + nodes.steps[j].abs()) / 2.0;
            Ball { value: nodes.rough_base + nodes.steps[j], error }
        };
        let values = match &mut work.reader {
            Some(reader) => samples(reader, nodes.is_blurred, quick, long),
            None => [Sample { value: S::real(1.0), error: 0.0 }; NODES],
        };
        self.evaluations += NODES;
        if let Some(j) = values.iter().position(|sample| !sample.value.size().is_finite()) {
            finite(values[j], work.pole.map_or(long(j), |(_, t)| t + long(j)))?;
        }
        let rule = match panel {
            Panel::Far { piece, side, span: [0.0, _] } => self.edge_rules[piece][side].as_ref(),
            _ => None,
        };
        let densities: Values<S> = from_fn(|j| {
            rule.map_or(nodes.densities[j], |rule| nodes.densities[j] * rule.divisors[j])
        });
        let weights: Values<S> =
            from_fn(|j| rule.map_or(S::real(tables.weights[j]), |rule| rule.weights[j]));
        let largest = |size: &dyn Fn(usize) -> f64| (0..NODES).map(size).fold(0.0, f64::max);
        let integrand: Values<S> = from_fn(|j| values[j].value * densities[j]);
        let (kind, total) =
            (usize::from(rule.is_some()), weights.iter().map(|weight| weight.size()).sum::<f64>());
        // The nodes are rounded too, which matters where the panel is narrow and the integrand steep.
        let (Panel::Near([from, to]) | Panel::Far { span: [from, to], .. }) = panel;
        let variation: f64 = integrand.windows(2).map(|pair| (pair[1] - pair[0]).size()).sum();
        let jitter = f64::EPSILON * variation * from.abs().min(to.abs()) / (to - from);
        let rounding = 8.0 * (largest(&|j| values[j].error * densities[j].size()) + 4.0 * jitter);
        let (tail, height) =
            (tail(&tables.legendre[NODES - TAIL..], &integrand), largest(&|j| integrand[j].size()));
        let is_resolved = tail <= RESOLVED[kind] * height + rounding;
        let (negligible, doubt) = (
            NEGLIGIBLE * work.row.size,
            if is_resolved { 0.0 } else { tail * total * NODES as f64 },
        );
        let hidden = if doubt <= negligible { self.hidden(work, panel, &nodes) } else { 0.0 };
        let hidden = if hidden <= f64::EPSILON * largest(&|j| values[j].value.size()) {
            0.0
        } else {
            hidden
        };
        let hidden = hidden * total * largest(&|j| densities[j].size());
        if let Some(halves) = halves.filter(|_| !(doubt + hidden <= negligible)) {
            work.pending.extend(halves);
            return Ok(());
        }
        // What a range still shows on the narrowest panel is at worst a jump there.
        work.row.errors[nodes.piece] +=
            doubt + hidden.min(total * height) + (CHARGED[kind] * tail + jitter / 2.0) * total;
        work.row.errors[nodes.piece] += rule.map_or(0.0, |rule| rule.rounding * total * height);
        for j in 0..NODES {
            let error = values[j].error * (densities[j] * weights[j]).size();
            work.row.push(nodes.piece, nodes.arguments[j], integrand[j] * weights[j], error);
        }
        Ok(())
    }
}
