//! What the compiler tells the panels about an integrand.

use super::tape::Form;
use super::{Lookups, Parts};
use crate::number::{Ball, Real, Scalar, Vector};

/// The most logarithms in one term of a local form.
pub const MAX_LOGS: usize = 6;
/// The most singularities that the first pass is told of.
pub const MAX_SINGULARITIES: usize = 8;

/// The integrand in every form that the panels use.
#[derive(Debug)]
pub struct Layout<'a> {
    /// The expression near any anchor.
    pub main: &'a Form<'a>,
    /// Whether that is a numerator, to be divided by (x − t)ᵐ. If not, it is the whole integrand.
    pub is_numerator: bool,
    /// Whether it has a sine or a Bessel function, whose rounding grows with the argument.
    pub oscillates: bool,
    /// The points where a divergence is meant, or where the compiler has a local form.
    pub locals: &'a [Local<'a>],
    /// The expression at infinity, as a mean and waves. Empty if it does not oscillate there.
    pub waves: &'a [Wave<'a>],
    /// Whether it has only arithmetic, roots and logarithms, and so is as tame at infinity as anywhere.
    pub is_algebraic: bool,
    /// Whether the limits are known to be finite.
    pub is_bounded: bool,
    /// How many of the [singularities](super::Program::singularities) are known.
    pub singularities: u8,
    /// How many bells follow those: the centre and the width of each Gaussian or error function.
    pub bells: u8,
    /// Whether any singularity is likely to need an edge, as a dip of a denominator or a kink does.
    pub has_features: bool,
    /// Whether the first pass applies, and every form that it may use is compiled.
    pub is_express: bool,
    /// Where the expression reads tables, if it does.
    pub lookups: Option<&'a Lookups<'a>>,
    /// The most temporaries that any prologue needs.
    pub known: u16,
    /// What a sweep has to watch, unless it must take its poles one by one.
    pub watch: Option<&'a Watch<'a>>,
}

/// The pieces that the integrand is a polynomial in, as the parts of four forms. The offset is x, and
/// t varies too. Every limit, break and pole either is t or does not depend on it.
#[derive(Debug)]
pub struct Watch<'a> {
    /// Functions of x alone. If the kernel does not mention t, these are the expression itself.
    pub fixed: Option<&'a Form<'a>>,
    /// Functions of t alone.
    pub uniform: Option<&'a Form<'a>>,
    /// Functions of x − t alone. Here that is the offset.
    pub carried: Option<&'a Form<'a>>,
    /// Any other functions of both.
    pub mixed: Option<&'a Form<'a>>,
    /// With no pole, the integrand itself, if it may show that those do not matter far out.
    pub whole: Option<&'a Form<'a>>,
    /// Whether `eval` is the value of `integrate`, and not a fixed rule.
    pub serves_eval: bool,
}

/// The integrand near one point.
#[derive(Debug)]
pub struct Local<'a> {
    /// Where.
    pub place: Place,
    /// Whether `hadamard` lists it.
    pub is_declared: bool,
    /// The expression is the sum of these.
    pub terms: &'a [Term<'a>],
    /// And of these, if any, for a finite part where those are not smooth. The bounds come first.
    pub series: &'a [Term<'a>],
}

/// A point of the extended axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// The program's point of this index.
    Point(usize),
    /// −∞.
    Left,
    /// +∞.
    Right,
}

/// dᵖ lnᵏ d times a factor that should be smooth. d is the distance from the point, or 1/|x| at infinity.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    /// The factor, with p as its [`Form::power`].
    pub form: &'a Form<'a>,
    /// k.
    pub logs: u8,
    /// What is known of the factor.
    pub regularity: Regularity,
}

/// What the compiler knows of a term's factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regularity {
    /// It is smooth only if its range shows that.
    Checked,
    /// It is smooth, though no range can show that.
    Smooth,
    /// It only bounds the remainder of a series, and so has to be negligible.
    Bound,
}

/// One frequency of a tail, or its mean.
#[derive(Debug)]
pub struct Wave<'a> {
    /// a cos φ + b sin φ.
    pub value: &'a Form<'a>,
    /// |a| + |b| and φ, unless this is the mean. If a or b is opaque, they keep their signs.
    pub envelope: Option<[&'a Form<'a>; 2]>,
}

/// The nodes of a panel, on their way through a compiled body.
pub struct Batch<'a, R> {
    /// The offsets on entry, and the real parts on exit. The length is a multiple of every vector's.
    pub real: &'a mut [R],
    /// The imaginary parts, for a complex integrand.
    pub imaginary: &'a mut [R],
    /// The rounding errors of both.
    pub errors: &'a mut [R],
    /// The relative error of an offset, in roundings.
    pub roundings: f64,
    /// Single nodes more, which only a Rust function is asked for. The first entry of each is the
    /// offset on entry. On exit they are the two parts and the error.
    pub probes: &'a mut [[R; 3]],
}

impl<'a, R: Real> Batch<'a, R> {
    /// A batch whose offsets are nodes times a width.
    #[inline(always)]
    pub fn new(real: &'a mut [R], imaginary: &'a mut [R], errors: &'a mut [R]) -> Self {
        Self { real, imaginary, errors, roundings: 1.5, probes: &mut [] }
    }

    /// Runs `body` on each probe.
    #[inline(always)]
    pub fn probe(&mut self, parts: usize, body: impl Fn(Ball<R>) -> Parts<Ball<R>>) {
        for probe in &mut *self.probes {
            let [re, im] = body(Ball::after(probe[0], R::zero(), self.roundings));
            let im = if parts == 2 { im } else { Ball { value: R::zero(), error: R::zero() } };
            *probe = [re.value, im.value, re.error + im.error];
        }
    }

    /// Runs `body` on each offset and each probe, one at a time.
    #[inline(always)]
    pub fn map_singly(&mut self, parts: usize, body: impl Fn(Ball<R>) -> Parts<Ball<R>>) {
        self.map(R::zero(), parts, &body);
        self.probe(parts, &body);
    }

    /// Runs `body` on each vector of offsets.
    #[inline(always)]
    pub fn map<V: Vector<Real = R>>(
        &mut self,
        zero: V,
        parts: usize,
        body: impl Fn(Ball<V>) -> Parts<Ball<V>>,
    ) {
        let roundings = self.roundings;
        let chunks =
            self.real.chunks_exact_mut(V::LANES).zip(self.errors.chunks_exact_mut(V::LANES));
        for (index, (real, errors)) in chunks.enumerate() {
            let [re, im] = body(Ball::after(zero.load(real), zero, roundings));
            re.value.store(real);
            if parts == 2 {
                im.value.store(&mut self.imaginary[index * V::LANES..]);
            }
            (if parts == 2 { re.error + im.error } else { re.error }).store(errors);
        }
    }
}

/// What a body is given that does not vary.
#[derive(Clone, Copy)]
pub struct Given<'a, S> {
    /// The temporaries of the prologue.
    pub known: &'a [S],
    /// The point that offsets are measured from.
    pub anchor: S,
    /// The sign of the offsets.
    pub side: S,
    /// The pole.
    pub t: S,
    /// Whether what is zero at the anchor up to its rounding is taken to vanish there. Only prologues ask.
    pub is_mark: bool,
}

impl<S: Scalar> Given<'_, S> {
    /// [`Scalar::snap`] at a mark, and `value` itself elsewhere.
    #[inline(always)]
    pub fn snap(&self, value: S, scale: S) -> S {
        if self.is_mark { value.snap(scale) } else { value }
    }
}
