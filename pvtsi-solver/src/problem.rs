//! An equation with its captured values: its numbers, its pieces, and its functions at a point.

use std::marker::PhantomData;

use pvtsi_runtime::__private::Scalar;
use pvtsi_runtime::Error;

use crate::piece::Piece;
use crate::reader::{Long, Reader, Sample, rounded};
use crate::refusal;
use crate::statement::{Captured, Form, Role, Statement};
use pvtsi_fixed::Double;

/// The most pieces, over all intervals.
pub const MAX_PIECES: usize = 24;
/// Two points that are closer than this many roundings are meant to be one.
const SAME_POINT: f64 = 4.0 * f64::EPSILON;
/// The shortest piece, relative to its distance from zero.
const SHORTEST: f64 = 1e-11;

pub struct Problem<'a, S> {
    pub statement: Statement<'a>,
    pub captured: Captured<'a>,
    /// In rising order.
    pub intervals: Vec<[Long; 2]>,
    field: PhantomData<S>,
}

/// Whether two points differ by rounding alone, on a piece of this length.
#[inline]
pub fn is_same(a: Long, b: Long, length: f64) -> bool {
    rounded(a - b).abs() <= SAME_POINT * rounded(a).abs().min(rounded(b).abs()).max(length / 16.0)
}

impl<'a, S: Double> Problem<'a, S> {
    pub fn new(statement: Statement<'a>, captured: Captured<'a>) -> Result<Self, Error> {
        if captured.values.iter().any(|value| value.is_nan()) {
            return Err(refusal::NAN);
        }
        let mut problem = Self { statement, captured, intervals: Vec::new(), field: PhantomData };
        let limits = problem.points(Role::Limit);
        if limits.iter().any(|&limit| rounded(limit).is_infinite()) {
            return Err(refusal::INFINITE_RANGE);
        }
        problem.intervals = limits.chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect();
        problem.intervals.sort_by(|a, b| rounded(a[0]).total_cmp(&rounded(b[0])));
        let rises = |pair: &[Long]| {
            let gap = rounded(pair[1] - pair[0]);
            gap.is_normal() && gap > SHORTEST * rounded(pair[0]).abs()
        };
        let is_ordered = problem.intervals.as_flattened().windows(2).all(rises);
        if is_ordered { Ok(problem) } else { Err(refusal::DISORDER) }
    }

    /// The expressions that have a role.
    pub fn forms(&self, role: Role) -> impl Iterator<Item = &'a Form<'a>> + use<'a, S> {
        self.statement.items.iter().filter(move |item| item.0 == role).map(|item| &item.1)
    }

    pub fn form(&self, role: Role) -> Option<&'a Form<'a>> {
        self.forms(role).next()
    }

    /// The terms of the kernel's local form, each with its number of logarithms.
    pub fn terms(&self) -> impl Iterator<Item = (u32, &'a Form<'a>)> + use<'a, S> {
        let term = |(role, form): &'a (Role, Form<'a>)| match *role {
            Role::Term(logs) => Some((logs, form)),
            _ => None,
        };
        self.statement.items.iter().filter_map(term)
    }

    /// The functions of t that stand on the right, or would if the constants were known.
    pub fn data(&self) -> impl Iterator<Item = &'a Form<'a>> + use<'a, S> {
        let is_data = |role| matches!(role, Role::Given(0) | Role::Constant(0, _));
        self.statement.items.iter().filter(move |item| is_data(item.0)).map(|item| &item.1)
    }

    /// The kernel or one of its terms, at t.
    pub fn reader_at(&self, form: &'a Form<'a>, t: Long, side: f64) -> Reader<'a, S> {
        Reader::new(form, self.captured, t, side)
    }

    /// A function of one variable, or a number.
    pub fn reader(&self, form: &'a Form<'a>) -> Reader<'a, S> {
        self.reader_at(form, Long::exact(0.0), 1.0)
    }

    /// The real numbers that have a role.
    pub fn points(&self, role: Role) -> Vec<Long> {
        self.forms(role).map(|form| self.reader(form).long(Long::exact(0.0)).0).collect()
    }

    /// A function of one variable at a point. One that was left out is zero.
    pub fn at(&self, form: Option<&'a Form<'a>>, x: Long) -> Result<Sample<S>, Error> {
        let Some(form) = form else { return Ok(Sample { value: S::ZERO, error: 0.0 }) };
        finite(self.reader(form).at(x), x)
    }

    /// The kernel at t and t + `offset`.
    pub fn kernel(&self, t: Long, offset: Long) -> Result<S, Error> {
        let Some(form) = self.form(Role::Kernel(0)) else { return Ok(S::ZERO) };
        Ok(finite(self.reader_at(form, t, 1.0).at(offset), t + offset)?.value)
    }

    /// The period, if there is one.
    pub fn period(&self) -> Option<Long> {
        self.statement.is_periodic.then(|| self.intervals[0][1] - self.intervals[0][0])
    }

    /// Cuts the intervals at the `breaks` that lie inside them.
    pub fn pieces(&self, breaks: &[Long]) -> Result<Vec<Piece<S>>, Error> {
        let (mut pieces, is_periodic) = (Vec::new(), self.statement.is_periodic);
        let mut breaks: Vec<_> = breaks.iter().map(|&at| (rounded(at), at)).collect();
        breaks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut has_seam = false;
        for &[start, end] in &self.intervals {
            let (mut from, length) = (start, rounded(end - start));
            for &(_, at) in &breaks {
                if is_same(at, from, length) || is_same(at, end, length) {
                    has_seam = true;
                } else if from < at && at < end {
                    pieces.push(Piece::new([from, at], [is_periodic || from != start, true]));
                    from = at;
                }
            }
            pieces.push(Piece::new([from, end], [is_periodic || from != start, is_periodic]));
        }
        if let Some(period) = self.period() {
            pieces[0].is_ring = self.repeats(period)? && pieces.len() == 1 && !has_seam;
        }
        let is_short =
            |piece: &Piece<S>| piece.length < SHORTEST * rounded(piece.edges[0].at).abs();
        if pieces.len() > MAX_PIECES || pieces.iter().any(is_short) {
            return Err(refusal::TOO_MANY_PIECES);
        }
        Ok(pieces)
    }

    /// Whether the functions of t repeat after a period. The kernel has to, as a function of x.
    fn repeats(&self, period: Long) -> Result<bool, Error> {
        const SHARES: [f64; 3] = [0.137, 0.419, 0.773];
        const AGREEMENT: f64 = 1e-11;
        let agree = |pairs: [[S; 2]; 3]| {
            let size = pairs.iter().map(|pair| pair[0].size()).fold(0.0, f64::max);
            pairs.iter().all(|&[a, b]| (a - b).size() <= AGREEMENT * size)
        };
        let offsets = SHARES.map(|share| period * Long::exact(share));
        let ts = offsets.map(|offset| self.intervals[0][1] - offset);
        let (mut in_x, mut in_t) = ([[S::ZERO; 2]; 3], [[S::ZERO; 2]; 3]);
        for (k, t) in ts.into_iter().enumerate() {
            let offset = offsets[k] * Long::exact(0.7);
            in_x[k] = [self.kernel(t, offset)?, self.kernel(t, offset - period)?];
            let later = self.kernel(t + period, offset).unwrap_or(S::real(f64::NAN));
            in_t[k] = [in_x[k][0], later];
        }
        if !agree(in_x) {
            return Err(Error::not_periodic(rounded(ts[0])));
        }
        let repeats = |form| {
            let mut reader = self.reader(form);
            agree(ts.map(|t| [t, t + period].map(|t| reader.careful(t).value)))
        };
        Ok(agree(in_t) && self.data().chain(self.form(Role::Own(0))).all(repeats))
    }
}

/// The sample, unless it is infinite or NaN.
pub fn finite<S: Double>(sample: Sample<S>, at: Long) -> Result<Sample<S>, Error> {
    match sample.value.size() {
        size if size.is_finite() => Ok(sample),
        size if size.is_nan() => Err(Error::not_real(rounded(at))),
        _ => Err(refusal::NOT_FINITE),
    }
}
