//! The integrand at the nodes of one panel.

use super::buffers::Buffers;
use super::frame::{Frame, plain_inputs, with_scratch, with_wide_inputs};
use super::taper::Taper;
use super::{Problem, Run};
use crate::number::{Ball, Basis, Extended, HAS_LANES, LANES, Number, Real, Scalar, Task, Vector};
use crate::program::tape::Form;
use crate::program::{Batch, Given, Parts, Point};
use crate::range::halves;

/// How the offset from the anchor follows from v in [0, 1].
#[derive(Clone, Copy)]
pub enum Map<R> {
    /// from + width · v.
    Linear { from: R, width: R },
    /// reach · vᵉ for e = 2, −1 or −2.
    Power { reach: R, exponent: i32 },
    /// from · exp(growth · v).
    Graded { from: R, growth: R },
}

impl<R: Real> Map<R> {
    /// The offset and |d offset/dv|.
    #[inline(always)]
    pub fn at<V: Vector<Real = R>>(self, v: V) -> [V; 2] {
        match self {
            Self::Linear { from, width } => {
                [v.mul_add(v.lift(width), v.lift(from)), v.lift(width.abs())]
            }
            Self::Power { reach, exponent: 2 } => {
                [v * v * v.lift(reach), (v + v) * v.lift(reach.abs())]
            }
            Self::Power { reach, exponent } => {
                let inverse = v.splat(1.0) / v;
                let offset =
                    if exponent == -1 { inverse } else { inverse * inverse } * v.lift(reach);
                [offset, offset.abs() * inverse * v.splat((-exponent).into())]
            }
            Self::Graded { from, growth } => {
                let offset = (v * v.lift(growth)).exp() * v.lift(from);
                [offset, (offset * v.lift(growth)).abs()]
            }
        }
    }
}

/// What the samples are multiplied by, apart from powers of v.
#[derive(Clone, Copy, PartialEq)]
pub enum Kernel {
    /// The jacobian and the pole: they are then the whole integrand in v.
    Applied,
    /// Nothing. The moments have the pole.
    Left,
    /// The offset in units of the panel, to the order of the poles, which makes a numerator of `f`.
    Removed,
    /// The sign of a pole on the anchor, and with `is_odd` the distance in units of the radius.
    /// Each half of the nodes is on its own side.
    Folded { is_odd: bool },
}

/// One panel.
#[derive(Clone, Copy)]
pub struct Panel<'a, R> {
    pub map: Map<R>,
    /// The index of its basis.
    pub size: usize,
    pub kernel: Kernel,
    /// The samples are also multiplied by v to this power.
    pub tilt: R,
    /// The mark at v = 1, if the nodes of that half are measured from there, and the number of halves
    /// in the power of 1 − v that the samples are multiplied by.
    pub far: Option<(&'a Point<R>, i32)>,
    pub taper: Option<&'a Taper<R>>,
    /// What its last samples came to.
    pub fit: Fit<R>,
}

impl<R: Real> Panel<'_, R> {
    #[inline(always)]
    pub fn new(map: Map<R>, size: usize) -> Self {
        let zero = R::zero();
        let sums = Sums { value: [zero; 2], mass: zero, rounding: zero, noise: zero, peak: zero };
        let fit = Fit { sums, tail: zero, n: 0 };
        Self { map, size, kernel: Kernel::Applied, tilt: zero, far: None, taper: None, fit }
    }

    /// How many of n nodes are measured from the near mark: about half, in whole vectors.
    #[inline(always)]
    fn near_nodes(n: usize) -> usize {
        (n / 2).next_multiple_of(LANES).min(n)
    }
}

/// Integrals over v of a panel's samples.
#[derive(Clone, Copy)]
pub struct Sums<R> {
    pub value: Parts<R>,
    /// That of their magnitude.
    pub mass: R,
    /// That of their rounding errors.
    pub rounding: R,
    /// About the root mean square of those errors, or more.
    pub noise: R,
    /// The largest magnitude of the expression itself.
    pub peak: R,
}

/// A panel's sums, and how well its series has converged.
#[derive(Clone, Copy)]
pub struct Fit<R> {
    pub sums: Sums<R>,
    /// The sum of the last coefficients.
    pub tail: R,
    /// The number of nodes.
    pub n: usize,
}

impl<R: Real> Fit<R> {
    /// The error of the plain sum.
    #[inline(always)]
    pub fn error(&self) -> R {
        self.sums.rounding + self.tail.times(1.5) + self.sums.mass * R::roundoff()
    }
}

/// What the samples' weights depend on, besides the panel.
#[derive(Clone, Copy)]
pub struct Setting<R> {
    anchor: R,
    gap: Ball<R>,
    /// The imaginary part of x less the pole.
    depth: Option<R>,
    order: usize,
    is_complex: bool,
}

impl<R: Real> Setting<R> {
    /// The expression's values and their error at `v`, times everything else. `rest` is 1 − v.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn weigh<V: Vector<Real = R>>(
        &self,
        panel: &Panel<R>,
        tilt: Option<i32>,
        [v, rest]: [V; 2],
        values: &mut Parts<V>,
        error: &mut V,
    ) {
        let ([offset, jacobian], one) = (panel.map.at(v), v.splat(1.0));
        let mut factor = match tilt {
            Some(halves) => half_power(v, halves),
            None => v.pow(v.lift(panel.tilt)),
        };
        if let Some((_, halves)) = panel.far {
            factor = factor * half_power(rest, halves);
        }
        let mut relative = v.lift(R::roundoff().times(if tilt == Some(0) { 2.0 } else { 4.0 }));
        let mut scale = |factor: V, values: &mut Parts<V>| {
            *values = [values[0] * factor, values[1] * factor];
            *error = *error * factor.abs();
        };
        match panel.kernel {
            Kernel::Left => scale(factor, values),
            Kernel::Removed => scale(factor * (offset / jacobian).powi(self.order as u32), values),
            Kernel::Folded { is_odd } => {
                let sign = if self.order % 2 == 1 && self.gap.value.is_zero() {
                    offset.if_less(v.splat(0.0), -one, one)
                } else {
                    one
                };
                scale(
                    if is_odd { sign * (offset + offset).abs() / jacobian } else { sign },
                    values,
                );
            }
            Kernel::Applied if self.order == 0 => scale(factor * jacobian, values),
            Kernel::Applied => {
                let gap = offset + v.lift(self.gap.value);
                let slip = (offset.abs() + gap.abs())
                    .mul_add(v.lift(R::roundoff()), v.lift(self.gap.error));
                let inverse = match self.depth {
                    None => one / gap,
                    Some(depth) => {
                        let (depth, size) =
                            (v.lift(depth), one / (gap.abs() + v.lift(depth.abs())));
                        let (re, im) = (gap * size, -depth * size);
                        let inverse = one / re.mul_add(re, im * im).sqrt();
                        let (re, im) = (re * inverse, im * inverse);
                        for _ in 0..self.order {
                            *values =
                                [values[0] * re - values[1] * im, values[0] * im + values[1] * re];
                        }
                        relative = relative + v.lift(R::epsilon() * R::count(2 * self.order));
                        inverse * size
                    }
                };
                // Small powers go in one at a time, since together they may underflow where the sample does not.
                let large = one.if_less(inverse.abs(), inverse, one);
                let small = one.if_less(inverse.abs(), one, inverse);
                scale(
                    factor * (1..self.order).fold(jacobian * inverse, |pole, _| pole * large),
                    values,
                );
                for _ in 1..self.order {
                    scale(small, values);
                }
                relative = (slip * inverse.abs()).mul_add(v.lift(R::count(self.order)), relative);
            }
        }
        *error = (values[0].abs() + values[1].abs()).mul_add(relative, *error);
        if let Some(taper) = panel.taper {
            let share = taper.at(offset + v.lift(self.anchor));
            *error = (values[0].abs() + values[1].abs())
                .mul_add(v.lift(R::epsilon()), *error * share.abs());
            *values = [values[0] * share, values[1] * share];
        }
    }
}

/// v to the power of a whole number of halves.
#[inline(always)]
fn half_power<V: Vector>(v: V, halves: i32) -> V {
    let count = halves.unsigned_abs();
    let power = match (count / 2, count % 2) {
        (0, 0) => return v.splat(1.0),
        (0, _) => v.sqrt(),
        (whole, 0) => v.powi(whole),
        (whole, _) => v.powi(whole) * v.sqrt(),
    };
    if halves < 0 { v.splat(1.0) / power } else { power }
}

/// Writes the offsets of the nodes.
struct Place<'a, R> {
    panel: &'a Panel<'a, R>,
    basis: &'a Basis<'a, R>,
    offsets: &'a mut [R],
}

impl<R: Real> Task<R> for Place<'_, R> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) {
        let Self { panel, basis, offsets } = self;
        for (v, offsets) in
            basis.nodes.chunks_exact(V::LANES).zip(offsets.chunks_exact_mut(V::LANES))
        {
            panel.map.at(zero.load(v))[0].store(offsets);
        }
        if let (Some(_), Map::Linear { width, .. }) = (panel.far, panel.map) {
            let half = Panel::<R>::near_nodes(basis.nodes.len());
            for (rest, offsets) in basis.complements[half..]
                .chunks_exact(V::LANES)
                .zip(offsets[half..].chunks_exact_mut(V::LANES))
            {
                (zero.load(rest) * zero.lift(-width)).store(offsets);
            }
        }
    }
}

/// Turns the expression's values into samples, and sums them.
#[inline(always)]
pub fn weigh_all<V: Vector>(
    zero: V,
    panel: &Panel<V::Real>,
    setting: &Setting<V::Real>,
    basis: &Basis<V::Real>,
    buffers: &mut Buffers<V::Real>,
) -> Sums<V::Real> {
    let (tilt, has_two) = (halves(panel.tilt), !buffers.samples[1].is_empty());
    let (mut sums, mut mass, mut rounding, mut total, mut worst, mut peak) =
        ([zero; 2], zero, zero, zero, zero, zero);
    for j in (0..basis.nodes.len() / V::LANES).map(|vector| vector * V::LANES) {
        let mut values = [zero.load(&buffers.samples[0][j..]), zero];
        if setting.is_complex {
            values[1] = zero.load(&buffers.samples[1][j..]);
        }
        peak = values[0].abs() + values[1].abs() + peak;
        let (mut error, weight) =
            (zero.load(&buffers.series[0][j..]), zero.load(&basis.weights[j..]));
        let place = [zero.load(&basis.nodes[j..]), zero.load(&basis.complements[j..])];
        setting.weigh(panel, tilt, place, &mut values, &mut error);
        values[0].store(&mut buffers.samples[0][j..]);
        sums[0] = values[0].mul_add(weight, sums[0]);
        if has_two {
            values[1].store(&mut buffers.samples[1][j..]);
            sums[1] = values[1].mul_add(weight, sums[1]);
        }
        mass = (values[0].abs() + values[1].abs()).mul_add(weight, mass);
        (rounding, total, worst) =
            (error.mul_add(weight, rounding), total + error, worst.if_less(error, error, worst));
    }
    let worst = (1..V::LANES).fold(worst.lane(0), |most, lane| most.max(worst.lane(lane)));
    let mean = total.sum() / Real::count(basis.nodes.len());
    Sums {
        value: [sums[0].sum(), sums[1].sum()],
        mass: mass.sum(),
        rounding: rounding.sum(),
        noise: mean.sqrt() * worst.sqrt(),
        peak: peak.sum(),
    }
}

impl<'a, R: Real> Run<'a, R> {
    #[inline(always)]
    pub(super) fn setting(&self, panel: &Panel<R>) -> Setting<R> {
        let (problem, frame) = (self.problem, &self.frame);
        let depth =
            problem.height.map(|(height, is_above)| if is_above { -height } else { height });
        let order =
            if panel.kernel == Kernel::Removed { problem.spec.order } else { problem.order() };
        Setting {
            anchor: frame.anchor.value,
            gap: frame.gap,
            depth,
            order,
            is_complex: problem.spec.parts == 2,
        }
    }

    /// Fills the buffers with the expression's values and errors at the nodes.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, panel: &Panel<R>, is_wide: bool) {
        let basis = &self.bases[panel.size];
        let n = basis.nodes.len();
        R::dispatch(Place { panel, basis, offsets: &mut self.buffers.samples[0][..n] });
        self.tally.spend(n, if is_wide { 64 * n } else { n });
        match panel.far {
            None if matches!(panel.kernel, Kernel::Folded { .. }) => {
                for (side, nodes) in [(-R::one(), 0..n / 2), (R::one(), n / 2..n)] {
                    self.enter(self.frame.form, self.frame.anchor, side, true);
                    self.evaluate_part(nodes, is_wide);
                }
            }
            None => self.evaluate_part(0..n, is_wide),
            Some((far, _)) => {
                let Frame { form, anchor, side, is_mark, .. } = self.frame;
                self.evaluate_part(0..Panel::<R>::near_nodes(n), is_wide);
                self.enter(form, *far, -side, true);
                self.evaluate_part(Panel::<R>::near_nodes(n)..n, is_wide);
                self.enter(form, anchor, side, is_mark);
            }
        }
    }

    #[inline(always)]
    fn evaluate_part(&mut self, nodes: core::ops::Range<usize>, is_wide: bool) {
        let (problem, frame, [real, imaginary]) =
            (self.problem, &self.frame, &mut self.buffers.samples);
        let errors = &mut self.buffers.series[0][nodes.clone()];
        let (real, imaginary) =
            (&mut real[nodes.clone()], imaginary.get_mut(nodes).unwrap_or_default());
        if let Some(body) = frame
            .form
            .compiled
            .filter(|_| HAS_LANES && !is_wide && real.len().is_multiple_of(LANES))
        {
            let (anchor, side, t) =
                (frame.anchor.ball(), Ball::given(frame.side), Ball::given(problem.t));
            let batch = &mut Batch::new(real, imaginary, errors);
            if problem.source.sample(body, &Given { known: self.known, anchor, side, t }, batch) {
                return;
            }
        }
        interpret(
            problem,
            frame,
            (!is_wide).then_some(self.known),
            Batch::new(real, imaginary, errors),
        );
    }
}

/// The expression as a function of the offset.
type Sampler<'a, R> = dyn FnMut(R) -> Parts<Ball<R>> + 'a;

/// Runs the tape node by node: with the prologue's results if they are given, and otherwise wide.
#[inline(never)]
fn interpret<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    known: Option<&[Ball<R>]>,
    batch: Batch<R>,
) {
    let (form, Batch { real, imaginary, errors, roundings, .. }) = (frame.form, batch);
    let mut fill = |evaluate: &mut dyn FnMut(Ball<R>) -> Parts<Ball<R>>| {
        for (j, (real, error)) in real.iter_mut().zip(&mut *errors).enumerate() {
            let [re, im] = evaluate(Ball::after(*real, R::zero(), roundings));
            (*real, *error) = (re.value, re.error + im.error);
            if let Some(imaginary) = imaginary.get_mut(j) {
                *imaginary = im.value;
            }
        }
    };
    let wide = |frame: &Frame<R>, work: &mut dyn FnMut(&mut Sampler<R>)| {
        with_wide_inputs(problem, frame, &mut |inputs| {
            let Form { body, parts, .. } = frame.form;
            with_scratch(body.temps.into(), inputs.offset, &mut |temps| {
                // The node's own rounding would cancel with the terms that it enters. It is added afterwards.
                work(&mut |offset| {
                    inputs
                        .evaluate(R::Wide::given(offset), body.steps.len(), parts, temps)
                        .map(Extended::narrowed)
                });
            });
        });
    };
    match known {
        Some(known) => with_scratch(form.body.temps.into(), Ball::exact(0.0), &mut |temps| {
            let mut inputs = plain_inputs(problem, frame, known);
            fill(&mut |offset| inputs.evaluate(offset, form.body.steps.len(), form.parts, temps));
        }),
        None => wide(frame, &mut |evaluate| {
            fill(&mut |offset| {
                let mut parts = evaluate(offset.value);
                // Beyond even the wide exponent, the merged form is right to a few percent.
                if let Some(form) =
                    form.balanced.filter(|_| (parts[0].value + parts[1].value).is_nan())
                {
                    wide(&Frame { form, ..*frame }, &mut |evaluate| parts = evaluate(offset.value));
                    parts = parts.map(|part| {
                        Ball::within(part.value, part.error + part.value.abs().times(0.25))
                    });
                }
                parts
            });
        }),
    }
}
