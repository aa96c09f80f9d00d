//! One quadrature for a whole row of the matrix.
//!
//! The nodes resolve the kernel, the weight and the last term of the series, so the same nodes serve
//! every column. Around x = t a product rule takes the kernel's local form. Next to that, panels are
//! placed by x − t, and further off by the variable y, so that both stay exact where they are small.

mod diagonal;
mod interlaced;
mod panel;
mod tables;

use pvtsi_runtime::__private::Scalar;
use pvtsi_runtime::Error;

use crate::analysis::growth;
use crate::piece::{Piece, Site, inwards};
use crate::problem::{Problem, finite};
use crate::reader::{Long, Reader};
use crate::refusal;
use crate::statement::Form;
use panel::Panel;
use pvtsi_fixed::Double;
pub use tables::Parity;
use tables::{Singular, Values};

/// Panels by x − t reach this share of the way to the nearest edge.
const NEAR_ZONE: f64 = 0.5;
/// Each of them ends this many times further from t than it starts.
const NEAR_RATIO: f64 = 2.2;
/// A row with a larger relative error has met a singularity that panels cannot close in on.
const UNSOUND: f64 = 1e-5;
/// The most panels of one row.
const MAX_PANELS: usize = 4000;

/// A linear functional of u, as weights at arguments of the series.
pub struct Row<S> {
    /// For each piece, the arguments and their weights.
    pub nodes: Vec<Vec<(f64, S)>>,
    /// For each piece, a bound on the error if the series is at most 1 there.
    pub errors: Vec<f64>,
    /// The sum of the sizes of the weights.
    pub size: f64,
}

/// The same as its value on each term, with the pieces side by side.
pub struct Entries<S> {
    pub entries: Vec<S>,
    pub errors: Vec<f64>,
    pub size: f64,
}

impl<S: Double> Row<S> {
    /// How many roundings a weight and its term have.
    const ROUNDINGS: f64 = 2.0 * f64::EPSILON;

    pub fn new(pieces: usize) -> Self {
        Self { nodes: vec![Vec::new(); pieces], errors: vec![0.0; pieces], size: 0.0 }
    }

    /// Adds a node, whose weight has an `error` of its own.
    pub fn push(&mut self, piece: usize, argument: f64, weight: S, error: f64) {
        let size = weight.size();
        if size != 0.0 {
            self.nodes[piece].push((argument, weight));
        }
        self.errors[piece] += error + Self::ROUNDINGS * size;
        self.size += size;
    }

    /// Adds a multiple of u at a point.
    pub fn push_value(&mut self, pieces: &[Piece<S>], site: Site, factor: S, error: f64) {
        let (piece, Site { side, distance, .. }) = (&pieces[site.piece], site);
        let (argument, weight) =
            (piece.argument(side, piece.variable(side, distance)), piece.weight(side, distance));
        self.push(site.piece, argument, factor * weight, error * weight.size());
    }

    /// The functional of each of the first terms of the series.
    pub fn entries(self, pieces: &[Piece<S>], terms: usize) -> Entries<S> {
        let (mut entries, mut sums) = (vec![S::ZERO; terms * pieces.len()], Vec::new());
        for (index, piece) in pieces.iter().enumerate() {
            sums.clear();
            sums.resize(terms, S::ZERO);
            piece.accumulate(&self.nodes[index], &mut sums);
            entries
                .iter_mut()
                .skip(index)
                .step_by(pieces.len())
                .zip(&sums)
                .for_each(|(entry, &sum)| *entry = sum);
        }
        Entries { entries, errors: self.errors, size: self.size }
    }
}

/// The rule for a panel at an edge, where the integrand is y^power times a smooth function.
struct EdgeRule<S> {
    /// The weights of that function.
    weights: Values<S>,
    /// What turns the integrand's values into its values.
    divisors: Values<S>,
    /// The relative error that the rounding of the power causes.
    rounding: f64,
}

/// Integrates u times one expression, or times 1.
pub struct Quadrature<'p, 'a, S> {
    problem: &'p Problem<'a, S>,
    pieces: &'p [Piece<S>],
    form: Option<&'a Form<'a>>,
    terms: usize,
    /// For each edge, unless Gauss's own rule will do.
    edge_rules: Vec<[Option<EdgeRule<S>>; 2]>,
    /// The product rules that have been needed, by the index of their term.
    singular: Vec<(usize, Parity, Singular)>,
    pub evaluations: usize,
}

/// One row in the making.
struct Work<'a, S> {
    row: Row<S>,
    reader: Option<Reader<'a, S>>,
    /// Where t is, if the expression has one.
    pole: Option<(Site, Long)>,
    pending: Vec<Panel>,
}

impl<'p, 'a, S: Double> Quadrature<'p, 'a, S> {
    /// `has_pole` says whether the expression is the kernel, or a function of x alone.
    pub fn new(
        problem: &'p Problem<'a, S>,
        pieces: &'p [Piece<S>],
        form: Option<&'a Form<'a>>,
        has_pole: bool,
        terms: usize,
    ) -> Result<Self, Error> {
        let rule = |piece: &Piece<S>, side: usize| {
            let t = if has_pole {
                piece.point(side, 0.618_034 * piece.length)
            } else {
                Long::exact(0.0)
            };
            let mut own = 0.0;
            if let Some(mut reader) =
                form.filter(|_| !piece.is_ring).map(|form| problem.reader_at(form, t, 1.0))
            {
                let size = |d| {
                    let x = piece.point(side, d);
                    finite(reader.at(x - t), x).map(|sample| sample.value.size())
                };
                let growth = growth(piece.length, size)?;
                own = growth.map_or(0.0, |growth| {
                    if growth.power < 0.0 { growth.power } else { growth.power.fract() }
                });
            }
            let edge = &piece.edges[side];
            let power = (edge.power + S::real(1.0 + own)).scaled(edge.grade.into()) - S::real(1.0);
            let (tables, [re, im]) = (tables::Tables::get(), power.parts());
            let rule = || EdgeRule {
                weights: tables.weighted(power),
                divisors: tables.nodes.map(|s| (-power).power_of(s)),
                rounding: 2.0 * f64::EPSILON * f64::from(edge.grade) / (re + 1.0),
            };
            if re <= -1.0 {
                Err(refusal::DIVERGENT)
            } else {
                Ok((im != 0.0 || re.fract() != 0.0).then(rule))
            }
        };
        let edge_rules = pieces.iter().map(|piece| Ok([rule(piece, 0)?, rule(piece, 1)?]));
        let edge_rules = edge_rules.collect::<Result<_, Error>>()?;
        Ok(Self { problem, pieces, form, terms, edge_rules, singular: Vec::new(), evaluations: 0 })
    }

    /// Adds the integral to a row. `pole` is t, if the expression is the kernel.
    pub fn integrate(&mut self, row: Row<S>, pole: Option<Site>) -> Result<Row<S>, Error> {
        let pole = pole.map(|site| (site, self.pieces[site.piece].point(site.side, site.distance)));
        let t = pole.map_or(Long::exact(0.0), |pole| pole.1);
        let reader = self.form.map(|form| self.problem.reader_at(form, t, 1.0));
        let mut work = Work { row, reader, pole, pending: Vec::new() };
        for piece in
            (0..self.pieces.len()).filter(|&piece| pole.is_none_or(|pole| pole.0.piece != piece))
        {
            work.pending.extend([0, 1].map(|side| Panel::Far { piece, side, span: [0.0, 0.5] }));
        }
        if let Some((site, t)) = pole {
            self.surround(&mut work, site, t)?;
        }
        for _ in 0..MAX_PANELS {
            let Some(panel) = work.pending.pop() else {
                let is_blurred =
                    pole.is_some_and(|(t, _)| self.is_blurred(t.piece, t.side, t.distance));
                let is_sound =
                    is_blurred || work.row.errors.iter().sum::<f64>() <= UNSOUND * work.row.size;
                return if is_sound { Ok(work.row) } else { Err(refusal::ROUGH_KERNEL) };
            };
            self.sum(&mut work, panel)?;
        }
        Err(refusal::ROUGH_KERNEL)
    }

    /// The most general rule that a term of the kernel has needed so far.
    pub fn parity(&self, term: usize) -> Parity {
        self.singular
            .iter()
            .filter(|rule| rule.0 == term)
            .map(|rule| rule.1)
            .max()
            .unwrap_or(Parity::Even)
    }

    /// Sums the panel around t, and queues the rest of its piece so that the nearest come first.
    fn surround(&mut self, work: &mut Work<'a, S>, site: Site, t: Long) -> Result<(), Error> {
        let (own, Site { piece, side, distance }) = (&self.pieces[site.piece], site);
        let zone = NEAR_ZONE * if own.is_ring { own.length } else { distance };
        if !own.is_ring {
            let [before, after] = [-zone, zone].map(|step| own.variable(side, distance + step));
            work.pending.push(Panel::Far {
                piece,
                side: 1 - side,
                span: [0.0, (1.0 - after).min(0.5)],
            });
            work.pending.extend((after < 0.5).then_some(Panel::Far {
                piece,
                side,
                span: [after, 0.5],
            }));
            work.pending.push(Panel::Far { piece, side, span: [0.0, before] });
        }
        let reach = self.diagonal(work, site, t)?;
        let count = ((zone / reach).ln() / NEAR_RATIO.ln()).ceil().max(1.0);
        let mut far = zone;
        for step in (0..count as usize).rev() {
            let near = reach * (zone / reach).powf(step as f64 / count);
            work.pending.extend([Panel::Near([near, far]), Panel::Near([-far, -near])]);
            far = near;
        }
        Ok(())
    }

    /// The argument of the series and the weight, at an offset from t.
    fn beside(&self, site: Site, offset: f64) -> (f64, S) {
        let (piece, distance) =
            (&self.pieces[site.piece], site.distance + inwards(site.side) * offset);
        (
            piece.argument(site.side, piece.variable(site.side, distance)),
            piece.weight(site.side, distance),
        )
    }
}
