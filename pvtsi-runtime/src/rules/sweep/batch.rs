//! The side of a sweep that knows the kernel's type: it reads the poles and writes the values.

use num_complex::Complex;

use super::atlas::{Atlas, BLOCK};
#[cfg(feature = "std")]
use super::tables;
use super::{Batch, FEWEST, Problem, Subject};
use crate::number::{Number, Real};
use crate::program::error::Error;
use crate::program::{Integral, Parts, Point, Watch};

/// A line of poles: the real axis, or a parallel to it.
trait Line<P: Subject> {
    type Pole;
    type Value;
    fn t(pole: &Self::Pole) -> P::Real;
    fn value(parts: Parts<P::Real>) -> Self::Value;
    fn integrate(&self, subject: &P, t: P::Real) -> Option<Integral<P::Real>>;

    /// The integral at a node of a fit.
    #[inline(always)]
    fn sample(&self, subject: &P, t: P::Real) -> Option<Integral<P::Real>> {
        self.integrate(subject, t)
    }

    #[inline(always)]
    fn single(&self, subject: &P, t: P::Real) -> Parts<P::Real> {
        self.integrate(subject, t).map_or([Real::nan(); 2], |integral| integral.value)
    }

    fn integrate_all(
        &self,
        subject: &P,
        ts: &[P::Real],
        integrals: &mut [Option<Integral<P::Real>>],
    ) {
        for (&t, integral) in ts.iter().zip(integrals) {
            *integral = self.sample(subject, t);
            if integral.is_none() {
                break;
            }
        }
    }

    #[inline(never)]
    fn serve(
        &self,
        subject: &P,
        atlas: &Atlas<P::Real>,
        poles: &[Self::Pole],
        values: &mut [Self::Value],
    ) {
        let (mut ts, mut fitted) = ([Real::zero(); BLOCK], [[Real::zero(); BLOCK]; 2]);
        for (poles, values) in poles.chunks(BLOCK).zip(values.chunks_mut(BLOCK)) {
            ts.iter_mut().zip(poles).for_each(|(t, pole)| *t = Self::t(pole));
            atlas.values(&ts[..poles.len()], &mut fitted);
            let [re, im] = &fitted;
            for ((value, &t), (&re, &im)) in values.iter_mut().zip(&ts).zip(re.iter().zip(im)) {
                if atlas.has_charge_of(t) {
                    *value =
                        Self::value(if re.is_nan() { self.single(subject, t) } else { [re, im] });
                }
            }
        }
    }
}

struct Axis;

impl<P: Subject> Line<P> for Axis {
    type Pole = P::Float;
    type Value = P::Value;

    #[inline(always)]
    fn t(pole: &P::Float) -> P::Real {
        Real::import(pole)
    }
    #[inline(always)]
    fn value(parts: Parts<P::Real>) -> P::Value {
        P::value(parts)
    }
    #[inline(always)]
    fn integrate(&self, subject: &P, t: P::Real) -> Option<Integral<P::Real>> {
        subject.integrate(t)
    }
    #[inline(always)]
    fn sample(&self, subject: &P, t: P::Real) -> Option<Integral<P::Real>> {
        subject.sample(t)
    }
}

/// The poles with this imaginary part.
struct Parallel<R>(R);

impl<P: Subject> Line<P> for Parallel<P::Real> {
    type Pole = Complex<P::Float>;
    type Value = Complex<P::Float>;

    #[inline(always)]
    fn t(pole: &Self::Pole) -> P::Real {
        Real::import(&pole.re)
    }
    #[inline(always)]
    fn value([re, im]: Parts<P::Real>) -> Self::Value {
        Complex::new(re.export(), im.export())
    }
    #[inline(always)]
    fn integrate(&self, subject: &P, t: P::Real) -> Option<Integral<P::Real>> {
        subject.cauchy([t, self.0])
    }
}

/// Who does the integrals and writes the values.
trait Crew<P: Subject, L: Line<P>>: Sized {
    fn integrate(
        job: &Job<P, L, Self>,
        ts: &[P::Real],
        integrals: &mut [Option<Integral<P::Real>>],
        effort: usize,
    );
    fn serve(job: &mut Job<P, L, Self>, atlas: &Atlas<P::Real>);
}

struct Alone;

impl<P: Subject, L: Line<P>> Crew<P, L> for Alone {
    fn integrate(
        job: &Job<P, L, Self>,
        ts: &[P::Real],
        integrals: &mut [Option<Integral<P::Real>>],
        _: usize,
    ) {
        job.line.integrate_all(job.subject, ts, integrals);
    }
    fn serve(job: &mut Job<P, L, Self>, atlas: &Atlas<P::Real>) {
        job.line.serve(job.subject, atlas, job.poles, job.values);
    }
}

struct Job<'a, P: Subject, L: Line<P>, C> {
    subject: &'a P,
    line: L,
    poles: &'a [L::Pole],
    values: &'a mut [L::Value],
    _crew: C,
}

impl<P: Subject, L: Line<P>, C: Crew<P, L>> Job<'_, P, L, C> {
    #[inline(always)]
    fn run(mut self, watch: &Watch, height: Option<P::Real>) {
        let problem = Problem {
            spec: self.subject.spec(),
            watch,
            captures: self.subject.captures(),
            tolerance: self.subject.tolerance(),
            height: height.map_or(Real::zero(), Number::abs),
            parts: height.map_or(self.subject.spec().parts, |_| 2),
            count: self.poles.len(),
        };
        super::cover::run(&problem, &mut self);
    }
}

impl<P: Subject, L: Line<P>, C: Crew<P, L>> Batch<P::Real> for Job<'_, P, L, C> {
    fn read(&self, first: usize, stride: usize, into: &mut [P::Real]) {
        let poles = &self.poles[first..];
        if stride == 1 {
            into.iter_mut().zip(poles).for_each(|(t, pole)| *t = L::t(pole));
        } else {
            into.iter_mut().enumerate().for_each(|(index, t)| *t = L::t(&poles[index * stride]));
        }
    }
    fn point(&self, t: P::Real, index: usize) -> Point<P::Real> {
        self.subject.point(t, index)
    }
    fn call(&self, function: u16, x: P::Real) -> P::Real {
        self.subject.call(function, x)
    }
    fn integrate(
        &self,
        ts: &[P::Real],
        integrals: &mut [Option<Integral<P::Real>>],
        effort: usize,
    ) {
        C::integrate(self, ts, integrals, effort);
    }
    fn serve(&mut self, atlas: &Atlas<P::Real>) {
        C::serve(self, atlas);
    }
}

/// What to watch, if a fit is worth trying. A kernel with bad captures is not even surveyed.
#[inline(always)]
fn watch_for<P: Subject>(subject: &P, poles: usize) -> Option<&Watch<'_>> {
    subject.watch().filter(|_| poles >= FEWEST && subject.is_sound())
}

/// Fails unless there is room for exactly one value a pole.
#[inline(always)]
pub fn same_length(poles: usize, values: usize) -> Result<(), Error> {
    if poles == values { Ok(()) } else { Err(Error::LengthMismatch { poles, values }) }
}

/// The bare value at each pole.
#[inline(always)]
pub fn eval<P: Subject>(subject: &P, poles: &[P::Float], values: &mut [P::Value]) {
    #[cfg(feature = "std")]
    if const { P::MAY_SUM_TABLES }
        && tables::eval(subject, poles, values, |rest, ts, parts| fit(rest, ts, parts)).is_some()
    {
        return;
    }
    fit(subject, poles, values);
}

/// The same, by a fit where that can be done.
#[inline(always)]
fn fit<P: Subject>(subject: &P, poles: &[P::Float], values: &mut [P::Value]) {
    if const { P::MAY_FIT_EVAL }
        && let Some(watch) = watch_for(subject, poles.len())
    {
        return Job { subject, line: Axis, poles, values, _crew: Alone }.run(watch, None);
    }
    subject.eval_each(poles, values);
}

/// The value at each complex pole. Each run of poles with one imaginary part is a sweep.
#[inline(always)]
pub fn cauchy<P: Subject>(
    subject: &P,
    poles: &[Complex<P::Float>],
    mut values: &mut [Complex<P::Float>],
) {
    let height = |pole: &Complex<P::Float>| P::Real::import(&pole.im);
    // The reciprocal tells the two zeros apart.
    let is_level = |a: &_, b: &_| {
        let (a, b, one) = (height(a), height(b), P::Real::one());
        a == b && (!a.is_zero() || one / a == one / b)
    };
    for poles in poles.chunk_by(is_level) {
        let (line, run) = (Parallel(height(&poles[0])), values.split_off_mut(..poles.len()));
        let values = run.unwrap_or_default();
        if const { P::MAY_FIT_CAUCHY }
            && let Some(watch) = watch_for(subject, poles.len())
        {
            Job { subject, line, poles, values, _crew: Alone }.run(watch, Some(height(&poles[0])));
            continue;
        }
        for (pole, value) in poles.iter().zip(values) {
            *value = <Parallel<_> as Line<P>>::value(line.single(subject, Real::import(&pole.re)));
        }
    }
}

#[cfg(feature = "rayon")]
pub use threads::par_eval;

#[cfg(feature = "rayon")]
mod threads {
    use rayon::prelude::*;

    use super::{Atlas, Axis, BLOCK, Crew, Integral, Job, Line, Subject, tables, watch_for};

    /// Fewer evaluations than this take less time than waking the threads does.
    const WORTH_WAKING: usize = 16_384;

    /// Several chunks a thread even out adaptive work, and long ones repay a batch's set-up.
    fn chunk(poles: usize) -> usize {
        poles.div_ceil(8 * rayon::current_num_threads()).clamp(1, 4096)
    }

    struct Threads;

    impl<P: Subject + Sync> Crew<P, Axis> for Threads {
        fn integrate(
            &Job { subject, .. }: &Job<P, Axis, Self>,
            ts: &[P::Real],
            integrals: &mut [Option<Integral<P::Real>>],
            effort: usize,
        ) {
            if effort.saturating_mul(ts.len()) < WORTH_WAKING {
                return Axis.integrate_all(subject, ts, integrals);
            }
            let pairs = ts.par_iter().zip(integrals);
            pairs.for_each(|(&t, integral)| *integral = Axis.sample(subject, t));
        }

        fn serve(job: &mut Job<P, Axis, Self>, atlas: &Atlas<P::Real>) {
            // With whole blocks, each pole shares its vector with the same others as on one thread.
            let unit = if atlas.is_empty() { 1 } else { BLOCK };
            let (subject, chunk) = (job.subject, chunk(job.poles.len()).next_multiple_of(unit));
            let chunks = job.poles.par_chunks(chunk).zip(job.values.par_chunks_mut(chunk));
            chunks.for_each(|(poles, values)| Axis.serve(subject, atlas, poles, values));
        }
    }

    /// [`eval`](super::eval) on rayon's threads.
    pub fn par_eval<P: Subject + Sync>(subject: &P, poles: &[P::Float], values: &mut [P::Value]) {
        if const { P::MAY_SUM_TABLES }
            && tables::eval(subject, poles, values, |rest, ts, parts| fit(rest, ts, parts))
                .is_some()
        {
            return;
        }
        fit(subject, poles, values);
    }

    fn fit<P: Subject + Sync>(subject: &P, poles: &[P::Float], values: &mut [P::Value]) {
        if const { P::MAY_FIT_EVAL }
            && let Some(watch) = watch_for(subject, poles.len())
        {
            return Job { subject, line: Axis, poles, values, _crew: Threads }.run(watch, None);
        }
        let chunk = chunk(poles.len());
        let chunks = poles.par_chunks(chunk).zip(values.par_chunks_mut(chunk));
        chunks.for_each(|(poles, values)| subject.eval_each(poles, values));
    }
}
