//! Any number of bits, through rug.
//!
//! [`Mp`] keeps its limbs inline. That makes it `Copy`, so the rules need no second version.

mod real;
mod unclipped;

use core::cmp::Ordering;
use core::ffi::c_int;
use core::ops::{Add, Div, Mul, Neg, Sub};
use core::ptr::NonNull;

use gmp_mpfr_sys::gmp::limb_t;
use gmp_mpfr_sys::mpfr::{self, exp_t, mpfr_t, rnd_t};
use rug::float::BorrowFloat;
use rug::ops::Pow;
use rug::{Assign, Float};

use super::plain::{plain_methods, single_lane};
use super::{Family, Function, Number, Real};

type Arithmetic = unsafe extern "C" fn(*mut mpfr_t, *const mpfr_t, *const mpfr_t, rnd_t) -> c_int;

/// How many limbs hold `bits` bits.
pub const fn limbs(bits: u32) -> usize {
    bits.div_ceil(limb_t::BITS) as usize
}

/// A float of `BITS` bits. `LIMBS` must be [`limbs`] of `BITS`.
///
/// `WIDE` moves what counts as overflow and underflow out to MPFR's own limits.
#[derive(Clone, Copy)]
pub struct Mp<const BITS: u32, const LIMBS: usize, const WIDE: bool = false> {
    sign: c_int,
    exponent: exp_t,
    limbs: [limb_t; LIMBS],
}

#[expect(unsafe_code, reason = "rug has no safe way to lend it foreign limbs")]
impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Mp<BITS, LIMBS, WIDE> {
    /// Rounds anything that rug can round.
    pub fn new<T>(source: T) -> Self
    where
        Float: Assign<T>,
    {
        const { Self::check_size() };
        let float = Float::with_val(BITS, source);
        let mut limbs = [0; LIMBS];
        if let Some(significand) = float.get_significand() {
            limbs.copy_from_slice(significand.as_limbs());
        }
        // SAFETY: the pointer is to `float`, which is alive and not changed.
        let raw = unsafe { &*float.as_raw() };
        Self { sign: raw.sign, exponent: raw.exp, limbs }
    }

    /// Lets MPFR round a result straight into new limbs. Through rug, each result would allocate.
    ///
    /// # Safety
    ///
    /// `write` must only set the float that it is given, as MPFR's arithmetic does.
    unsafe fn written(write: impl FnOnce(*mut mpfr_t)) -> Self {
        let mut limbs = [0; LIMBS];
        const { Self::check_size() };
        let d = NonNull::from(&mut limbs).cast();
        // MPFR ignores a destination's old value, and reads only its precision and its limbs.
        let mut raw = mpfr_t { prec: BITS as _, sign: 1, exp: 0, d };
        write(&raw mut raw);
        Self { sign: raw.sign, exponent: raw.exp, limbs }
    }

    fn combine(self, other: Self, operation: Arithmetic) -> Self {
        let (a, b) = (self.float(), other.float());
        // SAFETY: `operation` is MPFR's arithmetic, and both operands are valid floats.
        unsafe {
            Self::written(|result| _ = operation(result, a.as_raw(), b.as_raw(), rnd_t::RNDN))
        }
    }

    fn from_f64(value: f64) -> Self {
        // SAFETY: `set_d` only sets its destination.
        unsafe { Self::written(|result| _ = mpfr::set_d(result, value, rnd_t::RNDN)) }
    }

    fn power_of_two(exponent: i32) -> Self {
        // SAFETY: `set_ui_2exp` only sets its destination.
        unsafe {
            Self::written(|result| _ = mpfr::set_ui_2exp(result, 1, exponent.into(), rnd_t::RNDN))
        }
    }

    fn float(&self) -> BorrowFloat<'_> {
        const { Self::check_size() };
        let d = NonNull::from(&self.limbs).cast();
        let raw = mpfr_t { prec: BITS as _, sign: self.sign, exp: self.exponent, d };
        // SAFETY: every field was set by MPFR, for a float of `BITS` bits. The limbs outlive
        // the borrow, and a `BorrowFloat` never writes to them.
        unsafe { BorrowFloat::from_raw(raw) }
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Mp<BITS, LIMBS, WIDE> {
    /// MPFR needs at least one bit, and exactly the limbs that hold them all.
    ///
    /// ```compile_fail,E0080
    /// pvtsi_runtime::__private::Mp::<0, 0>::new(1);
    /// ```
    const fn check_size() {
        assert!(BITS > 0 && LIMBS == limbs(BITS), "`Mp` needs some bits, and the limbs for them");
    }

    fn cast<const OTHER: bool>(self) -> Mp<BITS, LIMBS, OTHER> {
        Mp { sign: self.sign, exponent: self.exponent, limbs: self.limbs }
    }

    /// J or Y. MPFR is only asked for positive orders: for others it can sum a series without end.
    fn cylinder(self, order: i32, member: fn(Float, i32) -> Float) -> Self {
        if self.is_wild() {
            return Self::nan();
        }
        let value = Self::new(member(self.abs().export(), order.abs()));
        if order % 2 != 0 && (order < 0) != (self < Self::zero()) { -value } else { value }
    }

    /// Whether reducing this as an angle would take unbounded time. None of its digits would count.
    fn is_wild(self) -> bool {
        self.float().get_exp().is_some_and(|exponent| exponent > 4 * BITS as i32 + 1024)
    }

    /// Enough nodes for a panel to converge when a singularity is one half-width beyond its edge.
    const PANEL: usize = (BITS as usize * 9 / 16 + 8).next_multiple_of(super::LANES);
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> $trait for Mp<BITS, LIMBS, WIDE> {
            type Output = Self;
            #[inline(never)]
            fn $method(self, other: Self) -> Self {
                self.combine(other, mpfr::$method)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Neg for Mp<BITS, LIMBS, WIDE> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { sign: -self.sign, ..self }
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> PartialEq for Mp<BITS, LIMBS, WIDE> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> PartialOrd for Mp<BITS, LIMBS, WIDE> {
    #[inline(never)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Float::partial_cmp(&self.float(), &*other.float())
    }
}

single_lane!([const BITS: u32, const LIMBS: usize, const WIDE: bool] Mp<BITS, LIMBS, WIDE>);

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Number for Mp<BITS, LIMBS, WIDE> {
    plain_methods!();

    #[inline(never)]
    fn apply(self, function: Function) -> Self {
        let x = self.export();
        Self::new(match function {
            Function::Sin | Function::Cos if self.is_wild() => return Self::nan(),
            Function::Sign if x.is_zero() => x,
            Function::Sign => x.signum(),
            Function::Sqrt => x.sqrt(),
            Function::Cbrt => x.cbrt(),
            Function::Abs => x.abs(),
            Function::Exp => x.exp(),
            Function::Expm1 => x.exp_m1(),
            Function::Ln => x.ln(),
            Function::Log1p => x.ln_1p(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Sinh => x.sinh(),
            Function::Cosh => x.cosh(),
            Function::Tanh => x.tanh(),
            Function::Atan => x.atan(),
            Function::Asinh => x.asinh(),
            Function::Erf => x.erf(),
            Function::Erfc => x.erfc(),
            Function::Erfcx => return super::special::erfcx(self),
            Function::Gamma => x.gamma(),
        })
    }
    fn pow(self, exponent: Self) -> Self {
        Self::new(Pow::pow(&*self.float(), &*exponent.float()))
    }
    fn atan2(self, x: Self) -> Self {
        Self::new((self + Self::zero()).float().atan2_ref(&x.float()))
    }
    fn abs(self) -> Self {
        Self { sign: 1, ..self }
    }
}
