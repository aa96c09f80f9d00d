//! The parts of the axis where tables are read, and the trees for them.

use std::vec::Vec;

use super::cell::Cell;
use super::density::{Reader, Rounded};
use super::field::Law;
use super::tree::Tree;
use super::weight::Weight;
use crate::number::{Ball, Real};
use crate::program::{Parts, Point, Product};
use crate::rules::panels::{Line, Problem};

/// Correctness: a knot this many roundings from a mark is taken to be on it. Single integrals do the
/// same.
const SAME_PLACE: f64 = 4.0;
/// Correctness: the most roundings in the function of t that multiplies a tree. A single integral may
/// know a better form.
const NOISIEST: f64 = 64.0;

/// A part of a stretch between marks, with a tree for each product that is not switched off there.
pub struct Span<'a, R> {
    pub cell: Cell<R>,
    trees: Vec<(&'a Product<'a>, Tree<'a, R>)>,
}

/// Where the knots are.
pub struct Spans<'a, R> {
    /// In order.
    pub summed: Vec<Span<'a, R>>,
    /// The stretches with knots that no tree serves. The integral is not smooth in t there.
    pub rough: Vec<[R; 2]>,
}

/// A product, with its table's knots as values of x.
type Term<'a, R> = (&'a Product<'a>, Line<'a, R>);

/// How far a mark may be from where it is meant to be.
fn blur<R: Real>(mark: Point<R>) -> R {
    if mark.value.is_finite() {
        mark.value.abs() * R::epsilon().times(SAME_PLACE) + mark.error
    } else {
        R::zero()
    }
}

/// The ranks between which the knots are well inside a cell.
fn inner_knots<R: Real>(line: &Line<R>, ends: [Point<R>; 2]) -> [usize; 2] {
    [line.rank(ends[0].value + blur(ends[0])), line.rank(ends[1].value - blur(ends[1]) - R::tiny())]
}

/// The part of a stretch that a table covers. An end knot that is nearly on a mark is moved there.
fn covered<R: Real>(line: &Line<R>, [start, end]: [Point<R>; 2]) -> [Point<R>; 2] {
    let [first, last] = [0, line.pieces].map(|index| line.knot(index));
    [
        if first <= start.value + blur(start) { start } else { Point::exact(first) },
        if last >= end.value - blur(end) { end } else { Point::exact(last) },
    ]
}

impl<'a, R: Real> Spans<'a, R> {
    /// `None` if some table's knots cannot be followed.
    #[inline(never)]
    pub fn new(
        problem: &'a Problem<'a, R>,
        products: &'a [Product<'a>],
        reader: &mut Reader<R>,
    ) -> Option<Self> {
        let lookups = problem.layout.lookups?.items;
        let term =
            |product: &'a Product| Some((product, Line::of(problem, &lookups[product.lookup])?));
        let terms: Vec<_> = products.iter().map(term).collect::<Option<_>>()?;
        let ([a, b], spec) = (problem.limits, problem.spec);
        let (mut start, end) = if a.value < b.value { (a, b) } else { (b, a) };
        let mut spans = Self { summed: Vec::new(), rough: Vec::new() };
        while start.value < end.value {
            // With a NaN for t, the pole is never chosen.
            let marks = (0..spec.breaks + spec.poles + spec.landmarks)
                .map(|index| problem.source.point(R::nan(), index));
            let next = marks.fold(end, |next, mark| {
                if start.value < mark.value && mark.value < next.value { mark } else { next }
            });
            spans.add(problem, &terms, [start, next], reader);
            start = next;
        }
        Some(spans)
    }

    fn add(
        &mut self,
        problem: &Problem<R>,
        terms: &[Term<'a, R>],
        stretch: [Point<R>; 2],
        reader: &mut Reader<R>,
    ) {
        let has_knots =
            |line: &Line<R>, ends| matches!(inner_knots(line, ends), [from, to] if from < to);
        let is_read = |(product, line): &&Term<R>| {
            has_knots(line, stretch) && !weight(problem, product, covered(line, stretch)).is_zero()
        };
        let read: Vec<_> = terms.iter().filter(is_read).map(|(_, line)| line).collect();
        let Some(&line) = read.first() else { return };
        let whole = read.iter().fold(stretch, |ends, line| covered(line, ends));
        // A weight may be singular at an end. Then the outer pieces are left to the general rule.
        let [from, to] = inner_knots(line, whole);
        let inner =
            (from + 1 < to).then(|| [from, to - 1].map(|index| Point::exact(line.knot(index))));
        let choices = [Some(whole), inner].into_iter().flatten();
        let mut left = [stretch, stretch];
        for ends in choices.filter(|ends| ends[0].value < ends[1].value) {
            if let Some(span) = Span::new(problem, terms, ends, reader) {
                self.summed.push(span);
                left = [[stretch[0], ends[0]], [ends[1], stretch[1]]];
                break;
            }
        }
        let is_rough = |ends: &[Point<R>; 2]| read.iter().any(|line| has_knots(line, *ends));
        self.rough.extend(left.into_iter().filter(is_rough).map(|ends| ends.map(|end| end.value)));
    }

    /// The span that t is strictly inside.
    pub fn around(&self, t: R) -> Option<&Span<'a, R>> {
        self.summed.iter().find(|span| span.cell.0[0] < t && t < span.cell.0[1])
    }
}

fn weight<'a, R: Real>(
    problem: &'a Problem<R>,
    product: &'a Product,
    ends: [Point<R>; 2],
) -> Weight<'a, R> {
    Weight {
        problem,
        form: product.weight,
        span: Cell(ends.map(|end| end.value)),
        blur: ends.map(blur),
    }
}

impl<'a, R: Real> Span<'a, R> {
    fn new(
        problem: &Problem<R>,
        terms: &[Term<'a, R>],
        ends: [Point<R>; 2],
        reader: &mut Reader<R>,
    ) -> Option<Self> {
        let (mut trees, cell) = (Vec::new(), Cell(ends.map(|end| end.value)));
        for &(product, line) in terms {
            let weight = weight(problem, product, ends);
            if !weight.is_zero() {
                (covered(&line, ends).map(|end| end.value) == cell.0).then_some(())?;
                let law =
                    if product.is_mirrored { Law::Mirrored } else { Law::Pole(problem.spec.order) };
                trees.push((product, Tree::new(line, &weight, law, reader)?));
            }
        }
        Some(Self { cell, trees })
    }

    /// What the tables add over this span, from left to right, in each part.
    #[inline(never)]
    pub fn at(
        &self,
        problem: &Problem<R>,
        t: R,
        reader: &mut Reader<R>,
    ) -> Option<Parts<Rounded<R>>> {
        let mut parts = [Rounded::zero(); 2];
        for (product, tree) in &self.trees {
            let factor =
                product.factor.map_or(Ball { value: R::one(), error: R::zero() }, |form| {
                    problem.argument(form, t)[0]
                });
            (factor.error <= factor.value.abs() * R::epsilon().times(NOISIEST)).then_some(())?;
            let term = tree.at(t, reader)?;
            let part = &mut parts[product.part];
            part.add(factor.value, term);
            part.error = part.error + factor.error * term.value.abs();
        }
        parts.iter().all(|part| (part.value + part.error).is_finite()).then_some(parts)
    }
}
