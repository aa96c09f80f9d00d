//! One of a sweep's forms, run on numbers or on ranges of x and t.

use crate::number::{Number, Real};
use crate::program::tape::{self, Form, Literal, Machine, Slot};
use crate::range::{Range, fact};
use crate::rules::panels::with_scratch;

/// Speed: the most ranges for one search along x.
const SEARCH: u32 = 96;
/// Correctness: a function of x − t that is no sharper than this over an octave has no scale of its
/// own. Powers and logarithms are below it.
const SCALE_FREE: f32 = 4.0;
/// Speed: the start of a negligible tail is sought in this many steps of a factor of four, and then refined twice.
const TAIL_STEPS: usize = 10;

/// What a kernel gives its forms.
#[derive(Clone, Copy)]
pub struct Constants<'a, R> {
    pub capture: &'a dyn Fn(u16) -> R,
    pub call: &'a dyn Fn(u16, R) -> R,
}

pub struct Inputs<'a, N: Number> {
    constants: Constants<'a, N::Real>,
    form: &'a Form<'a>,
    known: &'a [N::Real],
    pub x: N,
    pub t: N,
    convert: fn(N::Real) -> N,
}

impl<N: Number> Machine<N> for Inputs<'_, N> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> N {
        (self.convert)(match slot {
            Slot::Known(index) => self.known[usize::from(index)],
            Slot::Capture(index) => (self.constants.capture)(index),
            Slot::Literal(index) => {
                let Literal(value, ..) = self.form.literals[usize::from(index)];
                Real::of(value)
            }
            Slot::Pi => Real::half_turn(),
            Slot::T => return self.t,
            _ => return self.x,
        })
    }
    fn call(&self, index: u16, x: N::Real) -> N::Real {
        (self.constants.call)(index, x)
    }
}

#[inline(never)]
pub fn run<N: Number>(inputs: &mut Inputs<N>, steps: &[(u16, tape::Step)], temps: &mut [N]) {
    tape::run(inputs, steps, temps);
}

impl<R: Real> Constants<'_, R> {
    /// Calls `work` with the inputs of a form at single points.
    pub fn at_points(self, form: &Form, work: &mut dyn FnMut(Inputs<R>)) {
        let (x, t) = (R::nan(), R::nan());
        let inputs = || Inputs { constants: self, form, known: &[], x, t, convert: |value| value };
        with_scratch(form.prologue.temps.into(), x, &mut |known| {
            run(&mut inputs(), form.prologue.steps, known);
            work(Inputs { known, ..inputs() });
        });
    }

    /// Calls `work` with its inputs on ranges, and room for its body.
    pub fn on_ranges(self, form: &Form, work: &mut OnRanges<R>) {
        let (zero, convert) =
            (Range::between(R::zero(), R::zero()), |value| Range::constant(value, R::zero()));
        self.at_points(form, &mut |Inputs { known, .. }| {
            with_scratch(form.body.temps.into(), zero, &mut |temps| {
                work(Inputs { constants: self, form, known, x: zero, t: zero, convert }, temps);
            });
        });
    }
}

type OnRanges<'a, R> = dyn for<'b> FnMut(Inputs<'b, Range<R>>, &'b mut [Range<R>]) + 'a;

/// One form with its constants worked out, and what has been seen of it.
pub struct Survey<'a, R: Real> {
    pub inputs: Inputs<'a, Range<R>>,
    pub temps: &'a mut [Range<R>],
    /// The order of the pole.
    pub order: usize,
    /// An amplitude that does not matter.
    pub negligible: R,
    pub ranges: u32,
}

impl<R: Real> Survey<'_, R> {
    #[inline(always)]
    fn enclose(&mut self, x: Range<R>, t: [R; 2]) {
        (self.inputs.x, self.inputs.t) = (x, Range::variable(t[0], t[1]));
        self.ranges += 1;
        let steps = self.inputs.form.body.steps;
        run(&mut self.inputs, steps, self.temps);
    }

    /// Whether the integral of the form from `start` outwards is negligible.
    #[inline(never)]
    fn is_negligible_beyond(&mut self, start: R, t: [R; 2]) -> bool {
        self.enclose(Range::monomial(start, -1.0), t);
        self.inputs.form.parts.iter().all(|&slot| {
            let range = tape::read(&self.inputs, self.temps, slot);
            // Falling like 1/x² or faster, its integral is at most this.
            range.power >= R::of(2.0) + R::of(range.logs.max(0.0).into())
                && !range.has(fact::OPAQUE | fact::UNREAL)
                && range.largest() * start.abs() <= self.negligible
        })
    }

    /// About the nearest point beyond which the form is negligible, on the side of `far` and farther out than `near`.
    pub fn tail_start(&mut self, [near, far]: [R; 2], t: [R; 2]) -> Option<R> {
        let side = if far < R::zero() { -R::one() } else { R::one() };
        let least = if near.is_finite() { (near * side).max(R::zero()) } else { R::zero() };
        let mut start = least.times(2.0).max(R::one());
        let is_beyond = self.is_negligible_beyond(side * start, t);
        let step = R::of(if is_beyond { 0.25 } else { 4.0 });
        let mut is_inside =
            |start: R| start <= least || !self.is_negligible_beyond(side * start, t);
        (0..TAIL_STEPS).find(|_| {
            start = start * step;
            is_inside(start) == is_beyond
        })?;
        start = if is_beyond { start / step } else { start };
        for factor in [0.5, core::f64::consts::FRAC_1_SQRT_2] {
            start = if is_inside(start.times(factor)) { start } else { start.times(factor) };
        }
        Some(side * start)
    }

    /// The greatest sharpness of any part that matters. It is infinite if something may hide.
    #[inline(never)]
    pub fn sharpness(&mut self, x: Range<R>, t: [R; 2]) -> f32 {
        self.enclose(x, t);
        let form = self.inputs.form;
        let faint = R::roundoff().powi(self.order.max(1) as u32);
        let of_part = |&slot: &Slot| {
            let range = tape::read(&self.inputs, self.temps, slot);
            let negligible = if range.has(fact::OPAQUE) { R::zero() } else { self.negligible };
            let is_clear = if x.power.is_zero() {
                range.hidden <= negligible.max(range.smallest() * faint)
            } else {
                !range.has(fact::ROUGH)
            };
            match range.has(fact::UNREAL) || !is_clear {
                true => f32::INFINITY,
                false if x.power.is_zero() && range.largest() <= negligible => 1.0,
                false => range.sharpness,
            }
        };
        form.parts.iter().map(of_part).fold(1.0, f32::max)
    }

    /// The sharpness over a finite span of x, which may be cut into cells as short as `shortest`.
    fn search(
        &mut self,
        [a, b]: [R; 2],
        t: [R; 2],
        limit: f32,
        shortest: R,
        depth: u32,
    ) -> Option<f32> {
        let sharpness = self.sharpness(Range::variable(a, b), t);
        let mut sharpness = sharpness * (shortest / (b - a)).to_f32().max(1.0);
        if sharpness == f32::INFINITY && shortest.is_zero() && a.is_zero() != b.is_zero() {
            // The origin may be a singular end, which is seen as infinity is.
            sharpness = self.sharpness(Range::monomial(a + b, 1.0), t);
        }
        if sharpness <= limit {
            return Some(sharpness);
        }
        (b - a > shortest && depth < 12 && self.ranges < SEARCH).then_some(())?;
        let middle = a.times(0.5) + b.times(0.5);
        let left = self.search([a, middle], t, limit, shortest, depth + 1)?;
        Some(left.max(self.search([middle, b], t, limit, shortest, depth + 1)?))
    }

    /// The sharpness in t, at every x between the limits.
    pub fn across(&mut self, mut limits: [R; 2], t: [R; 2], limit: f32) -> Option<f32> {
        let sizes = limits.into_iter().chain(t).filter(|x| x.is_finite()).map(R::abs);
        let reach = sizes.fold(R::zero(), R::max).times(2.0);
        let mut most = 1.0_f32;
        for (end, sign) in limits.iter_mut().zip([-1.0, 1.0]).filter(|(end, _)| !end.is_finite()) {
            let starts = (0..6).map(|step| reach.times(sign * f64::from(1 << (2 * step))));
            let mut tails =
                starts.map(|start| (start, self.sharpness(Range::monomial(start, -1.0), t)));
            let (start, sharpness) = tails.find(|&(_, sharpness)| sharpness <= limit)?;
            (*end, most) = (start, most.max(sharpness));
        }
        Some(most.max(self.search(limits, t, limit, R::zero(), 0)?))
    }

    /// The sharpness in a cell of this `width`, at every offset from `near` to `far` on one side of zero.
    pub fn outwards(&mut self, [mut near, far]: [R; 2], width: R, limit: f32) -> Option<f32> {
        let (mut most, unused) = (1.0_f32, [R::zero(); 2]);
        while near.abs() < far.abs() {
            (self.ranges < SEARCH).then_some(())?;
            let is_distant = !far.is_finite() && near.abs() > width;
            if is_distant && self.sharpness(Range::monomial(near, -1.0), unused) <= SCALE_FREE {
                break;
            }
            let next = if near.abs().times(2.0) < far.abs() { near.times(2.0) } else { far };
            if self.sharpness(Range::variable(near, next), unused) > SCALE_FREE {
                most = most.max(self.search(
                    [near.min(next), near.max(next)],
                    unused,
                    limit,
                    width,
                    0,
                )?);
            }
            near = next;
        }
        Some(most)
    }
}
