//! One table times its weight, against a pole anywhere in a span: the fast multipole method.
//!
//! The span is halved until each *leaf* has few knots around it. Going up, each cell's pieces become
//! charges at its nodes. Going down, each cell takes the field of the cells that are a width away or
//! more, and hands it on as a series. What is left at a leaf is integrated exactly, pole by pole.

use core::ops::Range;
use std::vec::Vec;

use super::cell::{self, Cell, Cloud, NODES, Row};
use super::density::{Reader, Rounded};
use super::field::{Field, Law};
use super::weight::{Patch, Weight};
use crate::number::Real;
use crate::rules::panels::{Line, Section};

/// Speed: the most knots in a leaf and within a width of it.
const CROWD: usize = 64;
/// Speed: the most times that a span is halved.
const DEPTH: usize = 200;
/// Speed: the cells that a weight may ask for, beyond those that the knots do.
const SPARE_CELLS: usize = 8192;
/// Speed: no cell is narrower than this many roundings.
const FINEST: f64 = 64.0;
/// Correctness: cells are apart if the gap is this share of the wider. It is one, but for the rounding
/// of a middle.
const APART: f64 = 0.95;
/// Correctness: a pole's own cell counts as this many times nearer than its width. It stands for the
/// logarithm there.
const CLOSENESS: f64 = 4.0;
/// Correctness: a value is given up if the noise of the weight may cost it more than this many
/// roundings of ∫|f|.
const NOISIEST: f64 = 512.0;

/// About ∫|f|, and what rounding may do to ∫f.
#[derive(Clone, Copy)]
struct Budget<R> {
    mass: R,
    noise: R,
}

impl<R: Real> Budget<R> {
    fn plus(self, other: Self, factor: R) -> Self {
        Self { mass: self.mass + other.mass * factor, noise: self.noise + other.noise * factor }
    }
}

/// A cell of the tree, as a source.
struct Node<R> {
    cell: Cell<R>,
    halves: Option<[usize; 2]>,
    /// Those under it.
    leaves: Range<usize>,
    charges: Row<R>,
    budget: Budget<R>,
}

/// A leaf, as a source.
struct Bottom<R> {
    node: usize,
    patch: usize,
    /// Those of the table alone.
    charges: Row<R>,
}

/// A leaf, as a home for poles.
struct Leaf<'a, R> {
    cell: Cell<R>,
    /// The integral over all that is not near, as a series in t.
    far: Row<R>,
    budget: Budget<R>,
    near: Section<'a, R>,
    /// The weight on what is near, if one series resolves it, and the table's moments in its cell.
    patch: Option<(usize, Row<R>)>,
}

pub struct Tree<'a, R> {
    law: Law,
    /// Where each leaf starts.
    starts: Vec<R>,
    leaves: Vec<Leaf<'a, R>>,
    patches: Vec<Patch<R>>,
}

struct Builder<'a, 'b, R: Real> {
    tree: Tree<'a, R>,
    line: Line<'a, R>,
    weight: &'b Weight<'b, R>,
    reader: &'b mut Reader<R>,
    nodes: Vec<Node<R>>,
    bottoms: Vec<Bottom<R>>,
    cells_left: usize,
}

impl<'a, R: Real> Tree<'a, R> {
    /// `None` if the weight cannot be resolved on its span.
    #[inline(never)]
    pub fn new(
        line: Line<'a, R>,
        weight: &Weight<R>,
        law: Law,
        reader: &mut Reader<R>,
    ) -> Option<Self> {
        let tree = Self { law, starts: Vec::new(), leaves: Vec::new(), patches: Vec::new() };
        let (nodes, bottoms, cells_left) = (Vec::new(), Vec::new(), 2 * line.pieces + SPARE_CELLS);
        let mut builder = Builder { tree, line, weight, reader, nodes, bottoms, cells_left };
        let (root, zero) = (builder.grow(weight.span, None, 0)?, R::zero());
        builder.spread(root, &[root], [zero; NODES], Budget { mass: zero, noise: zero });
        Some(builder.tree)
    }

    /// The integral over the span, for a t inside it. `None` if that is not right to rounding.
    #[inline(never)]
    pub fn at(&self, t: R, reader: &mut Reader<R>) -> Option<Rounded<R>> {
        let leaf = &self.leaves[self.starts.partition_point(|&start| start <= t).checked_sub(1)?];
        let (patch, moments) = leaf.patch.as_ref()?;
        let Patch { cell, mut series, mut terms, .. } = self.patches[*patch];
        let (order, mut scale) = match self.law {
            Law::Pole(order) => (order, R::one()),
            _ => (1, R::one() / (t + t)),
        };
        let mut sum = Rounded {
            value: cell::divide(&mut { leaf.far }, leaf.cell.place(t)),
            error: leaf.budget.noise,
            // At a higher order a single integral goes by parts, and sums only the table's slopes.
            shared: if order == 1 { leaf.budget.mass } else { R::zero() },
        };
        // Each division by x − t leaves a Taylor coefficient of the weight, and in the end a polynomial.
        for pole in reader.poles(&leaf.near, t, order)[..order].iter().rev() {
            let residue = cell::divide(&mut series[..terms], cell.place(t)) * scale;
            sum.add(residue, *pole);
            (terms, scale) = (terms.saturating_sub(1), scale / cell.radius());
        }
        let rest = series[..terms].iter().zip(moments).fold(R::zero(), |sum, (&a, &b)| sum + a * b);
        sum.value = sum.value + rest * scale;
        let is_accurate = leaf.budget.noise <= leaf.budget.mass * R::epsilon().times(NOISIEST);
        (is_accurate && (sum.value + sum.error).is_finite()).then_some(sum)
    }
}

impl<R: Real> Builder<'_, '_, R> {
    /// Adds a cell with all under it, and their charges. `patch` is that of the cell above.
    fn grow(&mut self, cell: Cell<R>, mut patch: Option<usize>, depth: usize) -> Option<usize> {
        self.cells_left = self.cells_left.checked_sub(1).filter(|_| depth < DEPTH)?;
        let ([low, high], width, patches) = (cell.0, cell.width(), &mut self.tree.patches);
        if patch.is_none_or(|patch| !patches[patch].is_even)
            && let Some(own) = self.weight.around(cell)
        {
            patch = Some(patches.len());
            patches.push(own);
        }
        let ([start, end], size) = (self.weight.span.0, low.abs().max(high.abs()));
        let knots =
            self.line.rank((high + width).min(end)) - self.line.rank((low - width).max(start));
        let is_crowded = knots > CROWD && width > size * R::epsilon().times(FINEST);
        // The image of a pole has to be a width away, as any other far pole is.
        let is_clear = self.tree.law != Law::Mirrored || low.max(-high) >= width;
        let first = self.bottoms.len();
        let (halves, charges, budget) = match patch.filter(|_| is_clear) {
            Some(patch) if !is_crowded => self.bottom(cell, patch),
            None if width <= size * R::epsilon().sqrt() => return None,
            _ => {
                let middle = low + cell.radius();
                let left = self.grow(Cell([low, middle]), patch, depth + 1)?;
                let right = self.grow(Cell([middle, high]), patch, depth + 1)?;
                let [a, b] = [left, right].map(|half| &self.nodes[half]);
                let groups = &[a, b].map(|half| [half.cell.within(cell), half.charges]);
                let charges = cell::charges(&Cloud { groups, count: NODES }.moments());
                (Some([left, right]), charges, a.budget.plus(b.budget, R::one()))
            }
        };
        self.nodes.push(Node { cell, halves, leaves: first..self.bottoms.len(), charges, budget });
        Some(self.nodes.len() - 1)
    }

    /// Makes a leaf of the node that is about to be added.
    fn bottom(&mut self, cell: Cell<R>, patch: usize) -> (Option<[usize; 2]>, Row<R>, Budget<R>) {
        let (mut charges, area) = self.reader.charges(&Section::new(self.line, cell.0));
        self.bottoms.push(Bottom { node: self.nodes.len(), patch, charges });
        let patch = &self.tree.patches[patch];
        charges
            .iter_mut()
            .zip(patch.on(cell))
            .for_each(|(charge, weight)| *charge = *charge * weight);
        let mass = charges.iter().fold(R::zero(), |sum, charge| sum + charge.abs());
        (None, charges, Budget { mass, noise: area * patch.noise })
    }

    /// Hands a field down from a node. `sources` are the cells, in order, that it does not hold yet.
    fn spread(&mut self, node: usize, sources: &[usize], mut field: Row<R>, mut budget: Budget<R>) {
        let (&Node { cell: target, halves, .. }, law) = (&self.nodes[node], self.tree.law);
        let is_apart =
            |source: Cell<R>| source.gap(target) >= source.width().max(target.width()).times(APART);
        let (mut pending, mut near) = (Vec::from_iter(sources.iter().rev().copied()), Vec::new());
        while let Some(source) = pending.pop() {
            let Node { cell, halves: parts, .. } = self.nodes[source];
            let is_wide = halves.is_none() || cell.width() > target.width().times(1.5);
            match parts {
                Some([left, right]) if is_wide && !is_apart(cell) => pending.extend([right, left]),
                _ => near.push(source),
            }
        }
        // Only outer cells are taken, so that what is near stays in one piece.
        let is_near = |&source: &usize| !is_apart(self.nodes[source].cell);
        let first = near.iter().position(is_near).unwrap_or(0);
        let last = near.iter().rposition(is_near).unwrap_or(0);
        for &source in near[..first].iter().chain(&near[last + 1..]) {
            let Node { cell: source, ref charges, budget: own, .. } = self.nodes[source];
            Field { law, source, charges, target }.add_to(&mut field);
            budget = budget.plus(own, law.size(source, target, source.gap(target)));
        }
        let Some(halves) = halves else {
            let leaves = self.nodes[near[first]].leaves.start..self.nodes[near[last]].leaves.end;
            return self.settle(node, leaves, field, budget);
        };
        let series = cell::interpolate(&field);
        for half in halves {
            let field = cell::evaluate(&series, &self.nodes[half].cell.within(target));
            self.spread(half, &near[first..=last], field, budget);
        }
    }

    /// Readies a leaf for its poles, given the leaves that are near it.
    fn settle(
        &mut self,
        node: usize,
        near: Range<usize>,
        mut field: Row<R>,
        mut budget: Budget<R>,
    ) {
        let (&Node { cell: target, ref leaves, .. }, law) = (&self.nodes[node], self.tree.law);
        let (own, near) = (self.bottoms[leaves.start].patch, &self.bottoms[near]);
        let cell_of = |bottom: &Bottom<R>| self.nodes[bottom.node].cell;
        let hull = Cell([cell_of(&near[0]).0[0], cell_of(&near[near.len() - 1]).0[1]]);
        for bottom in near {
            let Node { cell: source, ref charges, budget: own, .. } = self.nodes[bottom.node];
            if law == Law::Mirrored {
                Field { law: Law::Image, source, charges, target }.add_to(&mut field);
            }
            let gap = source.gap(target).max(source.width().max(target.width()) / R::of(CLOSENESS));
            budget = budget.plus(own, law.size(source, target, gap));
        }
        let patches = &mut self.tree.patches;
        let patch = Some(own).filter(|&own| patches[own].cell.contains(hull)).or_else(|| {
            patches.push(self.weight.patch(hull)?);
            Some(patches.len() - 1)
        });
        let patch = patch.map(|patch| {
            let Patch { cell, terms, .. } = patches[patch];
            let groups: Vec<_> =
                near.iter().map(|bottom| [cell_of(bottom).within(cell), bottom.charges]).collect();
            (patch, Cloud { groups: &groups, count: terms - 1 }.moments())
        });
        let (far, near) = (cell::interpolate(&field), Section::new(self.line, hull.0));
        self.tree.starts.push(target.0[0]);
        self.tree.leaves.push(Leaf { cell: target, far, budget, near, patch });
    }
}
