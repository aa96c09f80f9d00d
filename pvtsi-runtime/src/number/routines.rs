//! Each function of a number type as a routine of its own, so that a program links only those it uses.
//!
//! `Number::apply` and its kin are shallow matches that are always inlined. With a constant function
//! they fold to one call. A table of [`Routines`] gives an interpreter the same calls by pointer.

use super::{Family, Function, Number};

/// A function of one argument.
pub type Unary<N> = fn(N) -> N;
/// A derivative of a family's member, given the argument, the order and which derivative.
pub type Member<N> = fn(N, N, u32) -> N;
/// [`Number::select`].
type Choice<N> = fn(N, N, N, N) -> N;

/// The instance of a routine for one of an enum's values.
macro_rules! instance {
    ($routine:ident, $value:expr, [$($index:literal)*], $last:literal) => {
        match $value as usize {
            $($index => $routine::<N, $index>,)*
            _ => $routine::<N, $last>,
        }
    };
}

const _: () = assert!(Function::ALL.len() == 19 && Family::ALL.len() == 14, "extend the indices");

/// The routine that applies a function.
#[inline(always)]
pub const fn unary<N: Number>(function: Function) -> Unary<N> {
    #[inline(never)]
    fn applied<N: Number, const INDEX: usize>(x: N) -> N {
        x.apply(const { Function::ALL[INDEX] })
    }
    instance!(applied, function, [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17], 18)
}

/// The routine for f(x)/x, where f passes through the origin.
#[inline(always)]
pub const fn ratio<N: Number>(function: Function) -> Unary<N> {
    #[inline(never)]
    fn divided<N: Number, const INDEX: usize>(x: N) -> N {
        x.ratio(const { Function::ALL[INDEX] })
    }
    instance!(divided, function, [5 7 8 10 12 13 14], 15)
}

/// The routine for a family.
#[inline(always)]
pub const fn member<N: Number>(family: Family) -> Member<N> {
    #[inline(never)]
    fn of_family<N: Number, const INDEX: usize>(z: N, order: N, derivative: u32) -> N {
        z.special(const { Family::ALL[INDEX] }, order, derivative)
    }
    instance!(of_family, family, [0 1 2 3 4 5 6 7 8 9 10 11 12], 13)
}

/// Which functions some tapes use, as bits.
#[derive(Clone, Copy)]
pub struct Uses {
    pub functions: u32,
    pub ratios: u32,
    pub families: u32,
    pub has_powers: bool,
    pub has_angles: bool,
    pub has_pieces: bool,
}

impl Uses {
    pub const NONE: Self = Self {
        functions: 0,
        ratios: 0,
        families: 0,
        has_powers: false,
        has_angles: false,
        has_pieces: false,
    };
    pub const ALL: Self = Self {
        functions: !0,
        ratios: !0,
        families: !0,
        has_powers: true,
        has_angles: true,
        has_pieces: true,
    };
}

/// The routines that some tapes use. The others are not linked.
pub struct Routines<N> {
    pub functions: [Option<Unary<N>>; Function::ALL.len()],
    pub ratios: [Option<Unary<N>>; Function::ALL.len()],
    pub families: [Option<Member<N>>; Family::ALL.len()],
    pub pow: Option<fn(N, N) -> N>,
    pub atan2: Option<fn(N, N) -> N>,
    pub select: Option<Choice<N>>,
}

impl<N: Number> Routines<N> {
    pub const fn of(uses: Uses) -> Self {
        #[inline(never)]
        fn binary<N: Number, const IS_POWER: bool>(a: N, b: N) -> N {
            if IS_POWER { a.pow(b) } else { a.atan2(b) }
        }
        #[inline(never)]
        fn selected<N: Number>(test: N, bound: N, then: N, otherwise: N) -> N {
            test.select(bound, then, otherwise)
        }
        let mut routines = Self {
            functions: [None; _],
            ratios: [None; _],
            families: [None; _],
            pow: if uses.has_powers { Some(binary::<N, true>) } else { None },
            atan2: if uses.has_angles { Some(binary::<N, false>) } else { None },
            select: if uses.has_pieces { Some(selected) } else { None },
        };
        let mut index = 0;
        while index < Function::ALL.len() {
            let function = Function::ALL[index];
            if uses.functions >> index & 1 == 1 {
                routines.functions[index] = Some(unary(function));
            }
            if uses.ratios >> index & 1 == 1 && function.has_ratio() {
                routines.ratios[index] = Some(ratio(function));
            }
            if uses.families >> index & 1 == 1 && index < Family::ALL.len() {
                routines.families[index] = Some(member(Family::ALL[index]));
            }
            index += 1;
        }
        routines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_entry_is_its_own_function() {
        let routines = Routines::<f64>::of(Uses::ALL);
        for function in Function::ALL {
            assert_eq!(routines.functions[function as usize].unwrap()(0.7), 0.7.apply(function));
            if function.has_ratio() {
                assert_eq!(routines.ratios[function as usize].unwrap()(0.7), 0.7.ratio(function));
            }
        }
        for family in Family::ALL {
            assert_eq!(
                routines.families[family as usize].unwrap()(0.7, 2.0, 0),
                0.7.special(family, 2.0, 0)
            );
        }
    }

    #[test]
    fn an_unused_function_is_left_out() {
        let uses = Uses { functions: 1 << Function::Exp as u32, ..Uses::NONE };
        let routines = Routines::<f64>::of(uses);
        assert_eq!(routines.functions[Function::Exp as usize].unwrap()(0.0), 1.0);
        assert!(routines.functions[Function::Cos as usize].is_none());
        assert!(routines.pow.is_none());
    }
}
