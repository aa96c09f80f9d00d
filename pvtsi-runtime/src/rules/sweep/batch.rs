//! The side of a sweep that knows the kernel's type: it reads the poles and writes the values.

use num_complex::Complex;

use super::atlas::{Atlas, BLOCK};
use super::{Batch, FEWEST, Problem};
use crate::number::{Number, Real};
use crate::program::{Integral, Parts, Point, Program, Watch};
use crate::rules;

/// A line of poles: the real axis, or a parallel to it.
trait Line<P: Program> {
    type Pole;
    type Value;
    fn t(pole: &Self::Pole) -> P::Real;
    fn value(parts: Parts<P::Real>) -> Self::Value;
    fn integrate(&self, program: &P, t: P::Real) -> Option<Integral<P::Real>>;

    /// The integral at a node of a fit.
    #[inline(always)]
    fn sample(&self, program: &P, t: P::Real) -> Option<Integral<P::Real>> {
        self.integrate(program, t)
    }

    #[inline(always)]
    fn single(&self, program: &P, t: P::Real) -> Parts<P::Real> {
        self.integrate(program, t).map_or([Real::nan(); 2], |integral| integral.value)
    }

    fn integrate_all(
        &self,
        program: &P,
        ts: &[P::Real],
        integrals: &mut [Option<Integral<P::Real>>],
    ) {
        for (&t, integral) in ts.iter().zip(integrals) {
            *integral = self.sample(program, t);
            if integral.is_none() {
                break;
            }
        }
    }

    #[inline(never)]
    fn serve(
        &self,
        program: &P,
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
                        Self::value(if re.is_nan() { self.single(program, t) } else { [re, im] });
                }
            }
        }
    }
}

struct Axis;

impl<P: Program> Line<P> for Axis {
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
    #[inline(never)]
    fn integrate(&self, program: &P, t: P::Real) -> Option<Integral<P::Real>> {
        rules::integrate(program, t).ok()
    }
    #[inline(always)]
    fn sample(&self, program: &P, t: P::Real) -> Option<Integral<P::Real>> {
        // At a high order, a grid's rounding leaps wherever t comes near one of its nodes.
        if P::SPEC.order < 3 {
            self.integrate(program, t)
        } else {
            rules::panels::integrate(program, t, None).ok()
        }
    }
}

/// The poles with this imaginary part.
struct Parallel<R>(R);

impl<P: Program> Line<P> for Parallel<P::Real> {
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
    #[inline(never)]
    fn integrate(&self, program: &P, t: P::Real) -> Option<Integral<P::Real>> {
        rules::cauchy(program, [t, self.0]).ok()
    }
}

/// Who does the integrals and writes the values.
trait Crew<P: Program, L: Line<P>>: Sized {
    fn integrate(
        job: &Job<P, L, Self>,
        ts: &[P::Real],
        integrals: &mut [Option<Integral<P::Real>>],
        effort: usize,
    );
    fn serve(job: &mut Job<P, L, Self>, atlas: &Atlas<P::Real>);
}

struct Alone;

impl<P: Program, L: Line<P>> Crew<P, L> for Alone {
    fn integrate(
        job: &Job<P, L, Self>,
        ts: &[P::Real],
        integrals: &mut [Option<Integral<P::Real>>],
        _: usize,
    ) {
        job.line.integrate_all(job.program, ts, integrals);
    }
    fn serve(job: &mut Job<P, L, Self>, atlas: &Atlas<P::Real>) {
        job.line.serve(job.program, atlas, job.poles, job.values);
    }
}

struct Job<'a, P: Program, L: Line<P>, C> {
    program: &'a P,
    line: L,
    poles: &'a [L::Pole],
    values: &'a mut [L::Value],
    _crew: C,
}

impl<P: Program, L: Line<P>, C: Crew<P, L>> Job<'_, P, L, C> {
    #[inline(always)]
    fn run(mut self, watch: &Watch, height: Option<P::Real>) {
        let problem = Problem {
            spec: &P::SPEC,
            watch,
            captures: self.program.captures(),
            tolerance: self.program.tolerance(Real::zero()),
            height: height.map_or(Real::zero(), Number::abs),
            parts: height.map_or(P::SPEC.parts, |_| 2),
            count: self.poles.len(),
        };
        super::cover::run(&problem, &mut self);
    }
}

impl<P: Program, L: Line<P>, C: Crew<P, L>> Batch<P::Real> for Job<'_, P, L, C> {
    fn read(&self, first: usize, stride: usize, into: &mut [P::Real]) {
        let poles = &self.poles[first..];
        if stride == 1 {
            into.iter_mut().zip(poles).for_each(|(t, pole)| *t = L::t(pole));
        } else {
            into.iter_mut().enumerate().for_each(|(index, t)| *t = L::t(&poles[index * stride]));
        }
    }
    fn point(&self, t: P::Real, index: usize) -> Point<P::Real> {
        if index < 2 { self.program.limits(t)[index] } else { self.program.point(t, index - 2) }
    }
    fn call(&self, function: u16, x: P::Real) -> P::Real {
        self.program.call(function, x)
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

/// What to watch in a sweep of `eval`, if that may be fitted.
const fn watch_for_eval<P: Program>() -> Option<&'static Watch<'static>> {
    match P::LAYOUT.watch {
        Some(watch) if watch.serves_eval => Some(watch),
        _ => None,
    }
}

/// Whether a fit is worth trying. A kernel with bad captures is not even surveyed.
#[inline(always)]
fn may_repay<P: Program>(program: &P, poles: usize) -> bool {
    poles >= FEWEST && program.check(Real::zero()).is_ok()
}

/// The bare value at each pole.
#[inline(always)]
pub fn eval<P: Program>(program: &P, poles: &[P::Float], values: &mut [P::Value]) {
    if const { watch_for_eval::<P>().is_some() }
        && let Some(watch) = watch_for_eval::<P>().filter(|_| may_repay(program, poles.len()))
    {
        return Job { program, line: Axis, poles, values, _crew: Alone }.run(watch, None);
    }
    program.eval_many(poles, values);
}

/// The value at each complex pole. Each run of poles with one imaginary part is a sweep.
#[inline(always)]
pub fn cauchy<P: Program>(
    program: &P,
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
        if const { P::LAYOUT.watch.is_some() }
            && let Some(watch) = P::LAYOUT.watch.filter(|_| may_repay(program, poles.len()))
        {
            Job { program, line, poles, values, _crew: Alone }.run(watch, Some(height(&poles[0])));
            continue;
        }
        for (pole, value) in poles.iter().zip(values) {
            *value = <Parallel<_> as Line<P>>::value(line.single(program, Real::import(&pole.re)));
        }
    }
}

#[cfg(feature = "rayon")]
pub use threads::par_eval;

#[cfg(feature = "rayon")]
mod threads {
    use rayon::prelude::*;

    use super::{
        Atlas, Axis, BLOCK, Crew, Integral, Job, Line, Program, may_repay, watch_for_eval,
    };

    /// Fewer evaluations than this take less time than waking the threads does.
    const WORTH_WAKING: usize = 16_384;

    /// Several chunks a thread even out adaptive work, and long ones repay a batch's set-up.
    fn chunk(poles: usize) -> usize {
        poles.div_ceil(8 * rayon::current_num_threads()).clamp(1, 4096)
    }

    struct Threads;

    impl<P: Program + Sync> Crew<P, Axis> for Threads {
        fn integrate(
            &Job { program, .. }: &Job<P, Axis, Self>,
            ts: &[P::Real],
            integrals: &mut [Option<Integral<P::Real>>],
            effort: usize,
        ) {
            if effort.saturating_mul(ts.len()) < WORTH_WAKING {
                return Axis.integrate_all(program, ts, integrals);
            }
            let pairs = ts.par_iter().zip(integrals);
            pairs.for_each(|(&t, integral)| *integral = Axis.sample(program, t));
        }

        fn serve(job: &mut Job<P, Axis, Self>, atlas: &Atlas<P::Real>) {
            // With whole blocks, each pole shares its vector with the same others as on one thread.
            let unit = if atlas.is_empty() { 1 } else { BLOCK };
            let (program, chunk) = (job.program, chunk(job.poles.len()).next_multiple_of(unit));
            let chunks = job.poles.par_chunks(chunk).zip(job.values.par_chunks_mut(chunk));
            chunks.for_each(|(poles, values)| Axis.serve(program, atlas, poles, values));
        }
    }

    /// [`eval`](super::eval) on rayon's threads.
    pub fn par_eval<P: Program + Sync>(program: &P, poles: &[P::Float], values: &mut [P::Value]) {
        if const { watch_for_eval::<P>().is_some() }
            && let Some(watch) = watch_for_eval::<P>().filter(|_| may_repay(program, poles.len()))
        {
            return Job { program, line: Axis, poles, values, _crew: Threads }.run(watch, None);
        }
        let chunk = chunk(poles.len());
        let chunks = poles.par_chunks(chunk).zip(values.par_chunks_mut(chunk));
        chunks.for_each(|(poles, values)| program.eval_many(poles, values));
    }
}
