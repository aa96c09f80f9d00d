//! The driver: solve, judge, then add terms or grade an edge.

use pvtsi_runtime::__private::Scalar;
use pvtsi_runtime::{Error, Estimate};

use crate::analysis::{Analysis, GRADED, STEEPEST};
use crate::fit::Fit;
use crate::piece::{Edge, Piece, Site};
use crate::problem::Problem;
use crate::reader::{Long, rounded};
use crate::refusal;
use crate::series::{Quantity, Series};
use crate::statement::Role;
use crate::system::sites;
use pvtsi_fixed::Double;

const FIRST_TERMS: usize = 24;
/// The fewest terms once an edge is graded.
const GRADED_TERMS: usize = 48;
/// The most terms on a piece: with no graded edge, with one, and with one of the highest grade.
const MAX_TERMS: [usize; 3] = [600, 360, 200];
/// The most terms on all pieces together.
const MAX_UNKNOWNS: usize = 1100;
/// The least and the greatest factor by which the terms grow.
const STEPS: [f64; 2] = [1.4, 2.5];
/// An edge is graded if convergence at the present rate would take more terms than this.
const PATIENCE: [f64; 2] = [100.0, 300.0];
/// And if this share of the points next to it has that share of the piece's squared residual.
const CROWDED: [f64; 2] = [0.125, 0.3];
/// A piece with less than this share of the worst one's squared residual is left alone.
const MINOR: f64 = 1e-4;
/// Where in y the solution is judged.
const PROBES: [f64; 3] = [0.29, 0.47, 0.74];
/// Without a tolerance, refinement stops at this relative estimate: inside, and for the end coefficients.
const ENOUGH: [f64; 2] = [1e-11, 1e-9];
/// Beyond so many unknowns that grows as their fourth power, since each further digit costs ever more.
const LARGE: f64 = 160.0;
/// The largest relative residual, and estimate without a tolerance, of a solution that is returned.
const RESOLVED: f64 = 1e-4;
/// An equation is singular if rounding alone could change its solution by this share.
const SINGULAR: f64 = 1e-3;
/// Its right-hand side is then consistent unless it drives the solution this many times larger.
const RESONANT: f64 = 1e7;
/// How much faster than the operator's order explains the sensitivity may grow with the terms, and how
/// fast in any case once all edges are graded, where an eigenfunction would make it grow far faster.
const STEADY: [f64; 2] = [1.35, 4.0];

/// What the user asked for.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub rtol: f64,
    pub atol: f64,
}

impl Tolerance {
    pub fn allowed<S>(&self, quantity: &Quantity<S>) -> f64 {
        self.atol.max(self.rtol * quantity.scale)
    }

    /// The refusal of a quantity that misses this.
    pub fn missed<S: Double>(&self, quantity: &Quantity<S>, evaluations: usize) -> Error {
        let best =
            Estimate::from_parts(quantity.reading.value.cast(), quantity.error(), evaluations);
        Error::tolerance_not_met(self.allowed(quantity), best)
    }
}

/// A solution, and how it was asked for.
pub struct Solved<S> {
    pub series: Series<S>,
    pub tolerance: Option<Tolerance>,
    pub evaluations: usize,
}

/// Where the equation is imposed: `count` regular sites on each piece in turn, and then any others.
struct Sites {
    all: Vec<Site>,
    count: usize,
}

/// The quantities by which a solution is judged.
struct Probes<S> {
    inside: Vec<Quantity<S>>,
    ends: Vec<Quantity<S>>,
    slacks: Vec<Quantity<S>>,
}

impl<S: Double> Probes<S> {
    fn new(series: &Series<S>, constants: usize) -> Self {
        let (mut inside, mut ends) =
            (Vec::from_iter((0..constants).map(|k| series.extra(k))), Vec::new());
        for (index, piece) in series.pieces.iter().enumerate() {
            let site = |y| Site { piece: index, side: 0, distance: piece.distance(0, y) };
            inside.extend(PROBES.map(|y| series.value(site(y))));
            let has_coefficient = |&side: &usize| piece.edges[side].is_leading && !piece.is_ring;
            ends.extend((0..2).filter(has_coefficient).map(|side| series.coefficient(index, side)));
        }
        let slacks = (constants..series.fit.column_sizes.len()).map(|k| series.extra(k)).collect();
        Self { inside, ends, slacks }
    }

    /// Whether the sensitivity has stopped growing, as it would not beside an unresolved eigenfunction.
    fn are_steady(&self, analysis: &Analysis<S>) -> bool {
        let natural = STEADY[0] * 1.5_f64.powf(0.5 + (-analysis.order).max(0.0));
        let is_graded =
            edges(&analysis.pieces).all(|edge| edge.grade > 1) || analysis.pieces[0].is_ring;
        let allowed = if is_graded { natural.max(STEADY[1]) } else { natural };
        self.inside.iter().all(|probe| probe.reading.growth <= allowed)
    }

    /// Whether each estimate is as small as was asked, or as it can be.
    fn are_enough(&self, series: &Series<S>, tolerance: Option<Tolerance>, floor: f64) -> bool {
        let weariness = ((series.terms * series.pieces.len()) as f64 / LARGE).max(1.0).powi(4);
        let is_enough = |probe: &Quantity<S>, enough: f64| {
            let allowed = tolerance.map_or((enough * weariness).max(floor) * probe.scale, |own| {
                own.allowed(probe) / 2.0
            });
            probe.reading.is_settled || probe.error() <= allowed
        };
        self.inside.iter().all(|probe| is_enough(probe, ENOUGH[0]))
            && self.ends.iter().all(|probe| is_enough(probe, ENOUGH[1]))
    }
}

impl<S: Double> Problem<'_, S> {
    fn tolerance(&self) -> Result<Option<Tolerance>, Error> {
        let [rtol, atol] = [Role::Rtol, Role::Atol].map(|role| self.points(role).pop());
        let value = |given: Option<Long>| rounded(given.unwrap_or(Long::exact(0.0)));
        let tolerance = Tolerance { rtol: value(rtol), atol: value(atol) };
        if !(tolerance.rtol >= 0.0 && tolerance.atol >= 0.0) {
            return Err(refusal::TOLERANCE);
        }
        Ok(rtol.or(atol).map(|_| tolerance))
    }

    /// One least-squares solution with at least so many terms, and the sites where it was imposed.
    fn attempt(
        &self,
        analysis: &Analysis<S>,
        terms: usize,
        slacks: usize,
        evaluations: &mut usize,
    ) -> Result<(Series<S>, Sites), Error> {
        let (pieces, constants) = (&analysis.pieces, self.statement.unknowns.len());
        let count = terms * 3 / 2 + constants + slacks;
        let is_plain = pieces.len() == 1 && analysis.features.is_empty();
        let (terms, sites, integrals) = match is_plain
            .then(|| self.interlaced(&pieces[0], analysis.order, terms, count))
            .flatten()
        {
            Some(rule) => {
                *evaluations += rule.evaluations;
                (rule.terms, Sites { count: rule.sites.len(), all: rule.sites }, Some(rule.rows))
            }
            None => (terms, Sites { count, all: sites(pieces, &analysis.features, count) }, None),
        };
        let system = self.system(pieces, &sites.all, terms, slacks, integrals)?;
        *evaluations += system.evaluations;
        let fit = Fit::new(&system, pieces.len(), constants, constants + slacks);
        Ok((Series::new(pieces.clone(), self.period(), terms, fit), sites))
    }

    /// Solves the equation, to no less than a relative error of `floor`.
    pub fn solve(&self, floor: f64) -> Result<Solved<S>, Error> {
        let (tolerance, mut analysis) = (self.tolerance()?, self.analyse()?);
        let (slacks, mut evaluations) = (self.surplus(&analysis)?, 0);
        let is_graded = edges(&analysis.pieces).any(|edge| edge.grade > 1);
        let mut terms = if is_graded { GRADED_TERMS } else { FIRST_TERMS };
        loop {
            terms = terms.min(most_terms(&analysis.pieces));
            let (series, sites) = self.attempt(&analysis, terms, slacks, &mut evaluations)?;
            let probes = Probes::new(&series, self.statement.unknowns.len());
            check_regular(&series, &probes)?;
            let [residual, coarse, rounding] = series.fit.norms();
            let is_resolved = residual <= RESOLVED * series.fit.given_size + rounding;
            let is_steady = probes.are_steady(&analysis);
            let is_done = is_resolved && is_steady && probes.are_enough(&series, tolerance, floor);
            // How many terms would bring the residual to rounding, were the convergence geometric.
            let now = series.terms as f64;
            let needed = now
                + (8.0 * residual / rounding).ln().max(0.0) * now
                    / (3.0 * (coarse / residual).ln().max(0.0));
            // A solution of the homogeneous equation may need graded edges to show itself.
            let is_suspect = is_resolved && !is_steady && now >= GRADED_TERMS as f64;
            if !is_done && grade(&mut analysis.pieces, &sites, &series, needed, is_suspect) {
                terms = series.terms.max(GRADED_TERMS);
            } else if !is_done && series.terms < most_terms(&analysis.pieces) {
                terms =
                    (needed.max(STEPS[0] * now).min(STEPS[1] * now) as usize).next_multiple_of(4);
            } else {
                return verdict(
                    Solved { series, tolerance, evaluations },
                    &probes,
                    is_resolved && is_steady,
                );
            }
        }
    }
}

fn edges<S>(pieces: &[Piece<S>]) -> impl Iterator<Item = &Edge<S>> {
    pieces.iter().flat_map(|piece| &piece.edges)
}

fn most_terms<S>(pieces: &[Piece<S>]) -> usize {
    let steepest = edges(pieces).map(|edge| edge.grade).max();
    let class = usize::from(steepest > Some(1)) + usize::from(steepest >= Some(STEEPEST));
    MAX_TERMS[class].min(MAX_UNKNOWNS / pieces.len())
}

/// Refuses an equation whose homogeneous form has a solution, as far as rounding can tell.
fn check_regular<S: Double>(series: &Series<S>, probes: &Probes<S>) -> Result<(), Error> {
    if !series.fit.solution.iter().all(|value| value.size().is_finite()) {
        return Err(refusal::NOT_FINITE);
    }
    if probes.inside.iter().all(|probe| probe.reading.sensitivity <= SINGULAR * probe.unit) {
        Ok(())
    } else if series.size > RESONANT * series.fit.given_size {
        Err(refusal::RESONANT)
    } else {
        Err(refusal::HOMOGENEOUS)
    }
}

/// Raises the grade of each edge that holds convergence back, and says whether there was one.
fn grade<S: Double>(
    pieces: &mut [Piece<S>],
    sites: &Sites,
    series: &Series<S>,
    needed: f64,
    is_suspect: bool,
) -> bool {
    let (Sites { all: sites, count }, residuals) = (sites, &series.fit.residuals[0]);
    let squares = |piece: usize, is_counted: &dyn Fn(&Site) -> bool| {
        let own =
            sites.iter().zip(residuals).filter(|(site, _)| site.piece == piece && is_counted(site));
        own.map(|(_, residual)| residual * residual).sum::<f64>()
    };
    let worst = (0..pieces.len()).map(|piece| squares(piece, &|_| true)).fold(0.0, f64::max);
    let (reach, mut is_changed) = ((CROWDED[0] * *count as f64) as usize, false);
    for (index, piece) in pieces.iter_mut().enumerate().filter(|(_, piece)| !piece.is_ring) {
        let whole = squares(index, &|_| true);
        for (side, edge) in piece.edges.iter_mut().enumerate() {
            let last = sites[index * count + if side == 0 { reach } else { count - 1 - reach }];
            let near = squares(index, &|site| site.side == side && site.distance < last.distance);
            let is_slow = match edge.grade {
                1 => needed > PATIENCE[0],
                GRADED => needed > PATIENCE[1] && series.terms as f64 > PATIENCE[0],
                _ => false,
            };
            let is_crowded = near > CROWDED[1] * whole && whole > MINOR * worst;
            if (is_slow && is_crowded) || (is_suspect && edge.grade == 1) {
                edge.grade = if edge.grade == 1 { GRADED } else { STEEPEST };
                is_changed = true;
            }
        }
    }
    is_changed
}

/// The last solution, if it is one.
fn verdict<S: Double>(
    solved: Solved<S>,
    probes: &Probes<S>,
    is_resolved: bool,
) -> Result<Solved<S>, Error> {
    let is_vague = |probe: &Quantity<S>| {
        let allowed = solved.tolerance.map_or(0.0, |own| own.allowed(probe));
        !(probe.reading.truncation
            <= allowed.max(RESOLVED * probe.scale) + 8.0 * probe.reading.rounding)
    };
    if !is_resolved || probes.inside.iter().any(is_vague) {
        return Err(refusal::UNRESOLVED);
    } else if probes.slacks.iter().any(|slack| slack.reading.value.size() > slack.error()) {
        return Err(refusal::OVERDETERMINED);
    }
    let missed = solved.tolerance.and_then(|own| {
        let probe = probes.inside.iter().find(|probe| probe.error() > own.allowed(probe))?;
        Some(own.missed(probe, solved.evaluations))
    });
    missed.map_or(Ok(solved), Err)
}
