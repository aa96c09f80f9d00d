//! Evaluating the equation's expressions: with rounding errors, in double-double, and over ranges.

use std::marker::PhantomData;

use pvtsi_runtime::__private::{
    Ball, Extended, Function, Literal, Machine, Number, Range, Scalar, Slot, Step, Wide, read, run,
};

use crate::lanes::{Lanes, WIDTH};
use crate::statement::{Captured, Form};
use pvtsi_fixed::Double;

/// A point or a number to about 32 digits, which holds a tiny distance from a limit exactly.
pub type Long = Wide<f64>;

/// The relative error of a value that double-double would hardly improve.
const PRECISE: f64 = 4.0 * f64::EPSILON;

/// A value, and a bound on its rounding error.
#[derive(Clone, Copy)]
pub struct Sample<S> {
    pub value: S,
    pub error: f64,
}

/// The nearest `f64`.
#[inline]
pub fn rounded(number: Long) -> f64 {
    number.narrowed().value
}

/// A scalar that tapes run on.
trait Typed: Scalar<Real = f64> {
    fn typed(literal: &Literal) -> Self;
}

impl Typed for Ball<f64> {
    #[inline(always)]
    fn typed(literal: &Literal) -> Self {
        Self { value: literal.0, error: literal.1.abs() }
    }
}

impl Typed for Long {
    #[inline(always)]
    fn typed(literal: &Literal) -> Self {
        Self::pair(literal.0, literal.1)
    }
}

/// All that a form reads besides its offset.
struct Frame<'a, N> {
    form: &'a Form<'a>,
    captured: Captured<'a>,
    t: N,
    side: f64,
    known: Vec<N>,
}

impl<'a, N: Typed> Frame<'a, N> {
    #[inline(never)]
    fn new(form: &'a Form<'a>, captured: Captured<'a>, t: N, side: f64) -> Self {
        let mut frame = Self { form, captured, t, side, known: Vec::new() };
        let mut known = vec![t; form.prologue.temps.into()];
        run(
            &mut Pass { frame: &frame, offset: t, convert: |same| same },
            form.prologue.steps,
            &mut known,
        );
        frame.known = known;
        frame
    }

    #[inline(always)]
    fn scalar(&self, slot: Slot) -> N {
        match slot {
            Slot::Known(index) => self.known[usize::from(index)],
            Slot::Literal(index) => N::typed(&self.form.literals[usize::from(index)]),
            Slot::Capture(index) => N::given(self.captured.values[usize::from(index)]),
            Slot::Side => N::exact(self.side),
            Slot::Pi => N::pi(),
            _ => self.t,
        }
    }

    /// The real part, and the imaginary part if there is one.
    #[inline(never)]
    fn parts<M: Number<Real = f64>>(
        &self,
        offset: M,
        convert: impl Fn(N) -> M,
        temps: &mut Vec<M>,
    ) -> (M, Option<M>) {
        temps.resize(self.form.body.temps.into(), offset);
        let mut pass = Pass { frame: self, offset, convert };
        run(&mut pass, self.form.body.steps, temps);
        let part = |&slot: &Slot| read(&pass, temps, slot);
        (part(&self.form.parts[0]), self.form.parts.get(1).map(part))
    }
}

struct Pass<'f, 'a, N, M, C> {
    frame: &'f Frame<'a, N>,
    offset: M,
    convert: C,
}

impl<N: Typed, M: Number<Real = f64>, C: Fn(N) -> M> Machine<M> for Pass<'_, '_, N, M, C> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> M {
        if slot == Slot::Offset { self.offset } else { (self.convert)(self.frame.scalar(slot)) }
    }
    fn call(&self, index: u16, x: f64) -> f64 {
        (self.frame.captured.call)(index, x)
    }
}

/// What a range shows of an expression over a cell.
#[derive(Clone, Copy)]
pub struct Enclosure {
    /// The largest magnitude.
    pub largest: f64,
    /// The amplitude of what could pass between the nodes of a panel.
    pub hidden: f64,
    /// The bits of `fact`.
    pub facts: u16,
}

/// One expression at one t, as a function of its offset.
pub struct Reader<'a, S> {
    quick: Frame<'a, Ball<f64>>,
    t: Long,
    /// Made when it is first needed.
    careful: Option<Frame<'a, Long>>,
    balls: Vec<Ball<f64>>,
    longs: Vec<Long>,
    ranges: Vec<Range<f64>>,
    lanes: Vec<Lanes>,
    field: PhantomData<S>,
}

impl<'a, S: Double> Reader<'a, S> {
    /// `side` is the sign of the offsets, which only the terms of a local form read.
    pub fn new(form: &'a Form<'a>, captured: Captured<'a>, t: Long, side: f64) -> Self {
        Self {
            quick: Frame::new(form, captured, t.narrowed(), side),
            t,
            careful: None,
            balls: Vec::new(),
            longs: Vec::new(),
            ranges: Vec::new(),
            lanes: Vec::new(),
            field: PhantomData,
        }
    }

    fn sample(re: Ball<f64>, im: Option<Ball<f64>>) -> Sample<S> {
        let im = im.unwrap_or(Ball { value: 0.0, error: 0.0 });
        Sample { value: S::from_parts([re.value, im.value]), error: re.error + im.error }
    }

    /// The value in plain arithmetic.
    pub fn quick(&mut self, offset: Ball<f64>) -> Sample<S> {
        let (re, im) = self.quick.parts(offset, |same| same, &mut self.balls);
        Self::sample(re, im)
    }

    /// The bare values at many offsets.
    pub fn many(&mut self, offsets: &[f64]) -> Vec<S> {
        let mut values = Vec::with_capacity(offsets.len());
        for chunk in offsets.chunks(WIDTH) {
            let mut lanes = Lanes([chunk[0]; WIDTH]);
            lanes.0[..chunk.len()].copy_from_slice(chunk);
            let (re, im) =
                self.quick.parts(lanes, |ball| Lanes([ball.value; WIDTH]), &mut self.lanes);
            let im = im.unwrap_or(Lanes([0.0; WIDTH]));
            values.extend((0..chunk.len()).map(|k| S::from_parts([re.0[k], im.0[k]])));
        }
        values
    }

    /// The value in plain arithmetic, unless that loses digits.
    pub fn at(&mut self, offset: Long) -> Sample<S> {
        let quick = (!self.branches()).then(|| self.quick(offset.narrowed()));
        let is_precise = |sample: &Sample<S>| {
            sample.error <= PRECISE * sample.value.size() && sample.value.size().is_normal()
        };
        quick.filter(is_precise).unwrap_or_else(|| self.careful(offset))
    }

    /// The parts in double-double.
    pub fn long(&mut self, offset: Long) -> (Long, Option<Long>) {
        let Frame { form, captured, side, .. } = self.quick;
        let frame = self.careful.get_or_insert_with(|| Frame::new(form, captured, self.t, side));
        frame.parts(offset, |same| same, &mut self.longs)
    }

    /// The value from double-double.
    pub fn careful(&mut self, offset: Long) -> Sample<S> {
        let (re, im) = self.long(offset);
        Self::sample(re.narrowed(), im.map(Long::narrowed))
    }

    /// What a range of offsets shows.
    pub fn enclose(&mut self, offsets: Range<f64>) -> Enclosure {
        let constant = |ball: Ball<f64>| Range::constant(ball.value, ball.error);
        let (re, im) = self.quick.parts(offsets, constant, &mut self.ranges);
        let nothing = Enclosure { largest: 0.0, hidden: 0.0, facts: 0 };
        [re].into_iter().chain(im).fold(nothing, |sum, range| Enclosure {
            largest: sum.largest + range.largest(),
            hidden: sum.hidden + range.hidden,
            facts: sum.facts | range.facts,
        })
    }

    /// The exponent of a term of a local form.
    pub fn power(&self) -> f64 {
        self.quick.form.power.map_or(0.0, |slot| self.quick.scalar(slot).value)
    }

    /// Whether a rounded argument could pick the wrong piece, which no error bound would show.
    pub fn branches(&self) -> bool {
        let Form { prologue, body, .. } = self.quick.form;
        let is_branch = |step| matches!(step, Step::Select(..) | Step::Apply(_, Function::Sign));
        prologue.steps.iter().chain(body.steps).any(|&(_, step)| is_branch(step))
    }
}
