//! The constants, limits and tables that the rules need of [`Mp`].

use core::cell::RefCell;
use std::collections::BTreeMap;
use std::vec::Vec;

use rug::float::Constant;
use rug::{Float, Rational};

use super::Mp;
use super::unclipped::Unclipped;
use crate::number::{Basis, Block, LANES, Number, Real};

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Real for Mp<BITS, LIMBS, WIDE> {
    type Float = Float;
    type Wide = Unclipped<BITS, LIMBS, WIDE>;
    const BITS: u32 = BITS;

    #[inline(never)]
    fn of(value: f64) -> Self {
        Self::from_f64(value)
    }
    fn to_f64(self) -> f64 {
        self.float().to_f64()
    }
    fn import(value: &Float) -> Self {
        Self::new(value)
    }
    fn export(self) -> Float {
        Float::clone(&self.float())
    }
    #[inline(never)]
    fn epsilon() -> Self {
        Self::power_of_two(1 - BITS as i32)
    }
    #[inline(never)]
    fn tiny() -> Self {
        if WIDE {
            return Self::power_of_two(rug::float::exp_min() + 2 * BITS as i32);
        }
        // Far enough for x^-0.95 to leave nothing, and never short of the range of `f64`.
        Self::power_of_two(-(24 * BITS as i32).max(1022))
    }
    fn within_range(self) -> Self {
        if !WIDE && self.abs() * Self::tiny() > Self::of(4.0) {
            self * Self::infinity()
        } else {
            self
        }
    }
    fn half_turn() -> Self {
        Self::new(Constant::Pi)
    }
    fn euler_gamma() -> Self {
        Self::new(Constant::Euler)
    }
    fn even_zeta(k: usize) -> Self {
        // Each takes far longer than the rest of the series that asks for it.
        std::thread_local!(static KNOWN: RefCell<BTreeMap<(u32, usize), Float>> = RefCell::default());
        let compute = || Float::with_val(BITS, Float::zeta_u(2 * k as u32));
        KNOWN.with_borrow_mut(|known| Self::new(&*known.entry((BITS, k)).or_insert_with(compute)))
    }
    fn floor(self) -> Self {
        Self::new(self.export().floor())
    }
    fn bessel_j(self, order: i32) -> Self {
        self.cylinder(order, Float::jn)
    }
    fn bessel_y(self, order: i32) -> Self {
        if self < Self::zero() { Self::nan() } else { self.cylinder(order, Float::yn) }
    }
    fn fraction(text: &str) -> Self {
        text.parse::<Rational>().map_or(Self::nan(), Self::new)
    }
    fn scaled_bessel_k(self) -> Option<[Self; 2]> {
        // The power series cancels by a factor of e²ᶻ, which spare bits absorb.
        let bits = BITS + 32 + 3 * self.to_f64() as u32;
        let of = |value: u32| Float::with_val(bits, value);
        let z = Float::with_val(bits, &*self.float());
        let half = z.clone() / 2_u32;
        let (quarter_square, mut term) = (half.clone().square(), of(1));
        let mut harmonic = -half.clone().ln() - Float::with_val(bits, Constant::Euler);
        let [mut i0, mut i1, mut k0] = [of(0), of(0), of(0)];
        for k in 1_u32.. {
            i0 += &term;
            i1 += term.clone() / k;
            k0 += &term * &harmonic;
            harmonic += of(1) / k;
            term = term * &quarter_square / k / k;
            if term < i0.clone() >> bits {
                break;
            }
        }
        let (k1, growth) = ((z.clone().recip() - i1 * half * &k0) / i0, z.exp());
        Some([k0, k1].map(|k| Self::new(k * &growth)))
    }
    fn with_bases<T>(work: impl FnOnce(&[Basis<Self>]) -> T) -> T {
        let n = Self::PANEL;
        let cosine = |k: usize, steps: usize| {
            Self::new(Float::with_val(BITS.max(32), k).cos_u(steps as u32))
        };
        let cosines: Vec<_> = (0..4 * n).map(|k| cosine(k, 4 * n)).collect();
        let sine = |k: usize| cosines[(k + 3 * n) % (4 * n)];
        let nodes: Vec<_> = (0..n).map(|j| cosine(2 * (n - j) - 1, 8 * n).powi(2)).collect();
        let weight = |j: usize| {
            let sum = (1..n)
                .step_by(2)
                .fold(Self::zero(), |sum, k| sum + sine(k * (2 * j + 1)) / Self::count(k));
            sum * sine(2 * j + 1) / Self::count(n / 2)
        };
        let half: Vec<_> = (0..n / 2).map(weight).collect();
        let block = |first: usize| {
            let row =
                |entry: &dyn Fn(usize) -> Self| core::array::from_fn(|lane| entry(first + lane));
            Block {
                places: [row(&|j| nodes[j]), row(&|j| nodes[n - 1 - j])],
                weights: row(&|j| half[j.min(n - 1 - j)]),
                barycentric: row(&|j| if j % 2 == 0 { sine(2 * j + 1) } else { -sine(2 * j + 1) }),
                tail: [[Self::zero(); LANES]; _],
            }
        };
        let blocks: Vec<_> = (0..n).step_by(LANES).map(block).collect();
        let cosines = &cosines[..=2 * n];
        work(&[Basis { blocks: &blocks, cosines, transform: &[], singular_weights: [&[]; 3] }])
    }
}
