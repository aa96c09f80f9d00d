//! An integral equation: its clauses as coefficients of the unknowns, and what each solver is given.

mod fixed;
mod linear;
mod lowering;
mod record;
mod split;

use pvtsi_expr::{Complex, Dag, Expr};
pub use pvtsi_solver::Role;

pub use crate::options::equation::Request;
use crate::{Captures, Checked};
pub use fixed::{Block, Fixed, Operator};
use lowering::Lowering;
pub use record::{Item, Record};

/// One clause as Σ own · u(place) + ∫ kernel · u dx + Σ constants · c = given.
#[derive(Clone)]
pub struct Relation<'d> {
    kernel: Complex<'d>,
    /// In the equation itself there is one, at t.
    own: Vec<(Complex<'d>, Expr<'d>)>,
    /// What multiplies each unknown constant.
    pub constants: Vec<Complex<'d>>,
    /// The right-hand side.
    pub given: Complex<'d>,
}

/// An equation as expressions.
#[derive(Clone)]
pub struct Equation<'d> {
    /// What was asked for.
    pub request: &'d Request,
    /// The equation, then the side conditions.
    pub relations: Vec<Relation<'d>>,
    intervals: Vec<[Expr<'d>; 2]>,
    /// The other numbers that were given.
    numbers: Vec<(Role, Complex<'d>)>,
    /// Whether u is complex.
    pub is_complex: bool,
}

impl<'d> Equation<'d> {
    /// Checks that the clauses are linear, and finds what they capture.
    pub fn new(dag: &'d Dag, request: &'d Request) -> Checked<(Self, Captures)> {
        let (mut lowering, common) = (Lowering::new(dag, request), &request.common);
        let relations = request
            .clauses
            .iter()
            .enumerate()
            .map(|(index, clause)| lowering.relation(clause, index == 0));
        let relations = relations.collect::<Checked<Vec<_>>>()?;
        let mut intervals = Vec::new();
        for limits in &request.intervals {
            if let Some(limit) = limits.iter().find(|limit| limit.syntax.infinite_sign().is_some())
            {
                return Err(limit.error("an equation on an infinite range is not supported; map the range to a finite one"));
            }
            intervals.push([
                lowering.real(&limits[0], "a limit")?.re,
                lowering.real(&limits[1], "a limit")?.re,
            ]);
        }
        let mut numbers = Vec::new();
        for (role, sources, what) in [
            (Role::Break, &common.breaks[..], "a break"),
            (Role::Bounded, &request.bounded, "an end"),
            (Role::Rtol, common.rtol.as_slice(), "a tolerance"),
            (Role::Atol, common.atol.as_slice(), "a tolerance"),
        ] {
            for source in sources {
                numbers.push((role, lowering.real(source, what)?));
            }
        }
        for source in &request.exponents {
            numbers.push((Role::Exponent, lowering.number(source, "an exponent")?));
        }
        let is_unused = |&(index, _): &(usize, &String)| {
            relations.iter().all(|relation| is_zero(relation.constants[index]))
        };
        if let Some((_, name)) = request.unknowns.iter().enumerate().find(is_unused) {
            common
                .error("unknowns", &format!("no clause depends on `{name}`"))
                .map_or(Ok(()), Err)?;
        }
        let is_complex = lowering.is_complex;
        Ok((Self { request, relations, intervals, numbers, is_complex }, lowering.captures))
    }
}

fn is_zero(value: Complex) -> bool {
    value.re.is_zero() && value.im.is_zero()
}

fn real(re: Expr) -> Complex {
    Complex { re, im: re.dag().int(0), is_complex: false }
}

/// The value with some of its nodes replaced.
fn substituted<'d>(
    value: Complex<'d>,
    replacement: impl Fn(Expr<'d>) -> Option<Expr<'d>>,
) -> Complex<'d> {
    let parts = Expr::substitute(&[value.re, value.im], replacement);
    Complex { re: parts[0], im: parts[1], ..value }
}
