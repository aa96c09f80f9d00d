//! What a kernel returns: an estimate, or the reason that there is none.

use core::fmt;

use num_complex::Complex;

/// The value of an integral, with a bound on its error.
///
/// `V` is the kernel's value type and `E` its real type. They differ only for complex kernels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<V = f64, E = V> {
    /// The integral.
    pub value: V,
    /// A bound on the absolute error of `value`, rounding included.
    pub error: E,
    /// At how many points the integrand was used, counting those tabulated at compile time.
    pub evaluations: usize,
}

/// Why a kernel gives no value. The message says what to try.
///
/// Places and estimates are rounded to `f64`, so that one type serves every kernel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// An argument, a captured value, a table or a limit cannot be used.
    #[non_exhaustive]
    InvalidInput {
        /// Which one, and what it must be.
        reason: &'static str,
        /// The index of the guilty row, if it is a table and one row is to blame.
        row: Option<usize>,
    },
    /// The method is not defined for this kernel or this `t`.
    #[non_exhaustive]
    Unsupported {
        /// Why not.
        reason: &'static str,
    },
    /// The slices given to `eval_into` or `cauchy_into` differ in length.
    #[non_exhaustive]
    LengthMismatch {
        /// The number of poles.
        poles: usize,
        /// The room for values.
        values: usize,
    },
    /// The integrand is not a real number on part of the interval.
    #[non_exhaustive]
    NotReal {
        /// A point in that part.
        at: f64,
    },
    /// The integrand or the integral is too large for the precision.
    #[non_exhaustive]
    Overflow {
        /// Where it overflowed.
        at: f64,
    },
    /// The integral diverges at a limit, finite or not, that `hadamard` does not list.
    #[non_exhaustive]
    Divergent {
        /// That limit.
        at: f64,
        /// Whether a table ends there, under the pole, so that a tail is the remedy.
        #[doc(hidden)]
        is_table_end: bool,
    },
    /// The integrand has a pole that is not `t`, and not in `poles` or `hadamard`.
    #[non_exhaustive]
    UndeclaredPole {
        /// Where it is.
        at: f64,
    },
    /// The integrand has an integrable singularity that could not be located, and is not in `breaks`.
    #[non_exhaustive]
    UndeclaredBreak {
        /// Where it is.
        at: f64,
    },
    /// A declared pole is of higher order than `m`.
    #[non_exhaustive]
    PoleOrder {
        /// That pole.
        at: f64,
    },
    /// The integrand is not smooth enough at the pole for the finite part to exist.
    #[non_exhaustive]
    KinkAtPole {
        /// That pole.
        at: f64,
    },
    /// `psi = periodic` was given, but the interval is not a period of the integrand.
    #[non_exhaustive]
    NotPeriodic {
        /// A point where the integrand does not repeat.
        at: f64,
    },
    /// The integrand could not be resolved within the limit on work.
    #[non_exhaustive]
    NotConverged {
        /// Where the work stopped.
        at: f64,
        /// The best estimate. Its error may be infinite.
        best: Estimate<Complex<f64>, f64>,
    },
    /// `rtol` and `atol` ask for less error than rounding allows.
    #[non_exhaustive]
    ToleranceNotMet {
        /// The absolute error that was asked for.
        wanted: f64,
        /// The best estimate.
        best: Estimate<Complex<f64>, f64>,
    },
    /// Cancellation at the pole leaves fewer than two digits.
    #[non_exhaustive]
    PrecisionLost {
        /// That pole.
        at: f64,
        /// The best estimate.
        best: Estimate<Complex<f64>, f64>,
    },
    /// No function satisfies the integral equation and all its conditions.
    #[non_exhaustive]
    NoSolution {
        /// Which condition is violated.
        reason: &'static str,
    },
    /// More than one function satisfies the integral equation and its conditions.
    #[non_exhaustive]
    NotUnique {
        /// Which condition is missing.
        reason: &'static str,
    },
}

/// The solver is another crate, and so cannot build these types from their fields.
#[doc(hidden)]
impl<V, E> Estimate<V, E> {
    #[inline]
    pub fn from_parts(value: V, error: E, evaluations: usize) -> Self {
        Self { value, error, evaluations }
    }
}

#[doc(hidden)]
impl Error {
    pub const fn invalid_input(reason: &'static str) -> Self {
        Self::InvalidInput { reason, row: None }
    }
    pub const fn unsupported(reason: &'static str) -> Self {
        Self::Unsupported { reason }
    }
    pub const fn not_real(at: f64) -> Self {
        Self::NotReal { at }
    }
    pub const fn undeclared_break(at: f64) -> Self {
        Self::UndeclaredBreak { at }
    }
    pub const fn not_periodic(at: f64) -> Self {
        Self::NotPeriodic { at }
    }
    pub const fn tolerance_not_met(wanted: f64, best: Estimate<Complex<f64>, f64>) -> Self {
        Self::ToleranceNotMet { wanted, best }
    }
    pub const fn no_solution(reason: &'static str) -> Self {
        Self::NoSolution { reason }
    }
    pub const fn not_unique(reason: &'static str) -> Self {
        Self::NotUnique { reason }
    }
}

impl Error {
    /// The best estimate that was reached, if any. For a real kernel its imaginary part is zero.
    pub fn best_estimate(&self) -> Option<Estimate<Complex<f64>, f64>> {
        match *self {
            Self::NotConverged { best, .. }
            | Self::ToleranceNotMet { best, .. }
            | Self::PrecisionLost { best, .. } => Some(best),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::InvalidInput { reason, row: Some(row) } => write!(f, "at index {row}, {reason}"),
            Self::InvalidInput { reason, .. }
            | Self::Unsupported { reason }
            | Self::NoSolution { reason }
            | Self::NotUnique { reason } => f.write_str(reason),
            Self::LengthMismatch { poles, values } => {
                write!(f, "the lengths differ: {poles} poles, but room for {values} values")
            }
            Self::NotReal { at } => write!(
                f,
                "the integrand is not a real number at x = {at:?}; check the limits, and the \
                 arguments of roots, powers, logarithms and Rust functions"
            ),
            Self::Overflow { at } => write!(
                f,
                "the integrand overflows near x = {at:?}; rescale it, or raise `precision`"
            ),
            Self::Divergent { at, is_table_end: true } => write!(
                f,
                "the integral diverges at x = {at:?}, where the pole is on a table's end knot; go \
                 on beyond it with a tail that meets the sample, through `where` or `clamp`"
            ),
            Self::Divergent { at, .. } => write!(
                f,
                "the integral diverges at the end x = {at:?}; the whole integrand, pole included, \
                 must be weaker than 1/x there, unless you list that end in `hadamard` for its \
                 finite part"
            ),
            Self::UndeclaredPole { at } => write!(
                f,
                "the integrand has an undeclared pole near x = {at:?}; give the whole integrand \
                 as `f` and list every pole in `poles`, or list that point in `hadamard`"
            ),
            Self::UndeclaredBreak { at } => {
                write!(f, "the integrand is singular near x = {at:?}; add that point to `breaks`")
            }
            Self::PoleOrder { at } => write!(
                f,
                "the pole at x = {at:?} is of higher order than `m`; raise `m`, or, if `g` \
                 already contains the pole, give it as `f` instead; or list that point in `hadamard`"
            ),
            Self::KinkAtPole { at } => write!(
                f,
                "the integrand has a kink, jump or singularity at the pole x = {at:?}, so the \
                 finite part of order `m` does not exist; move `t` off that point, lower `m`, or \
                 list it in `hadamard`"
            ),
            Self::NotPeriodic { at } => write!(
                f,
                "the whole integrand differs at x = {at:?} and one period later; remove \
                 `psi = periodic`, or correct the limits"
            ),
            Self::NotConverged { at, .. } => write!(
                f,
                "the integral could not be computed beyond x = {at:?} within the limit on work, \
                 whether or not it exists; loosen `rtol` or `atol`, split the interval, or change \
                 the variable"
            ),
            Self::ToleranceNotMet { wanted, .. } => write!(
                f,
                "the tolerance {wanted:.1e} is below the rounding error; loosen `rtol`, give an \
                 `atol`, or raise `precision`"
            ),
            Self::PrecisionLost { at, .. } => write!(
                f,
                "cancellation at the pole x = {at:?} leaves fewer than two digits; move `t` away \
                 from the nearest end or break, or raise `precision`"
            ),
        }?;
        match self.best_estimate() {
            Some(Estimate { value, error, .. }) if value.im == 0.0 => {
                write!(f, " (best estimate {:?} ± {error:.1e})", value.re)
            }
            Some(Estimate { value, error, .. }) => {
                write!(f, " (best estimate {:?}{:+?}i ± {error:.1e})", value.re, value.im)
            }
            None => Ok(()),
        }
    }
}

impl core::error::Error for Error {}
