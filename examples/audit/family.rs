//! A family of integrals, and the macros that define one.

use fastrand::Rng;

use crate::case::Case;
use crate::draw::Draw;
use crate::trial::Trial;

/// What a family's results are compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A closed form.
    Exact,
    /// A closed form, at the worst poles of a sweep. Each must be within the estimate of `integrate`.
    #[cfg_attr(not(feature = "audit"), expect(dead_code, reason = "those families are compiled"))]
    Sweep,
    /// pvtsi itself at 128 bits, which may share a blind spot.
    Itself,
    /// Another way to the same integral. The claim has the errors of both.
    Crossed,
    /// Nothing: there is no integral.
    Refusal,
}

/// What a family draws.
#[derive(Clone, Copy)]
pub enum Source {
    /// Cases, which can be written in several ways.
    Cases(fn(&mut Draw) -> Case),
    /// Finished trials, which cannot be written in another way.
    Trials(fn(&mut Draw) -> Trial),
}

pub struct Family {
    pub name: &'static str,
    pub kind: Kind,
    pub source: Source,
}

impl Family {
    /// A trial as the family is typed, or `None` if this build cannot run it.
    pub fn trial(&self, rng: Rng) -> Option<Trial> {
        match self.source {
            _ if self.kind == Kind::Itself && !cfg!(feature = "mp") => None,
            Source::Cases(draw) => match draw(&mut Draw::new(rng)) {
                #[cfg(feature = "formulas")]
                case if case.kernel.is_none() => crate::written::captured(case),
                case => case.compiled(),
            },
            Source::Trials(run) => Some(run(&mut Draw::new(rng))),
        }
    }

    /// The source of its cases' seeds. Families that draw alike, and the `purpose`s of one, each
    /// see different numbers.
    pub fn seeds(&self, seed: u64, purpose: &str) -> Rng {
        let bytes = self.name.bytes().chain(purpose.bytes());
        Rng::with_seed(bytes.fold(seed, |hash, byte| hash.wrapping_mul(257) ^ u64::from(byte)))
    }
}

#[cfg(feature = "audit")]
macro_rules! kernel {
    ($m:literal, ($($options:tt)*)) => { pvtsi::pvtsi!(m = $m, $($options)*) };
}

/// A family from its name, its draws, its orders m, its options, and what the result must be.
///
/// That is a closed form in the draws, `itself`, or `no integral`. A leading `cauchy` calls that
/// method in place of `integrate`.
macro_rules! family {
    ($name:literal, |$m:ident, $r:ident, $t:ident| $draws:tt, $orders:tt, $options:tt, no integral) => {
        family!(@Refusal, integrate, $name, |$m, $r, $t| $draws, $orders, $options, |_| None)
    };
    ($name:literal, |$m:ident, $r:ident, $t:ident| $draws:tt, [$order:literal], ($($options:tt)*), itself) => {
        family!(@Itself, integrate, $name, |$m, $r, $t| $draws, [$order], ($($options)*), move |_| {
            #[cfg(feature = "mp")]
            let reference = {
                let precise = kernel!($order, (precision = 128, $($options)*));
                Some($crate::big::Big::from(precise.eval(rug::Float::with_val(128, $t))).into())
            };
            // Such a family is not run.
            #[cfg(not(feature = "mp"))]
            let reference = None;
            reference
        })
    };
    ($name:literal, $($rest:tt)*) => { family!(integrate $name, $($rest)*) };
    ($method:ident $name:literal, |$m:ident, $r:ident, $t:ident| { $($draw:ident = $value:expr),* }, $orders:tt, $options:tt, $exact:expr) => {
        family!(@Exact, $method, $name, |$m, $r, $t| { $($draw = $value),* }, $orders, $options, move |meaning| {
            $(
                #[allow(unused_variables)]
                let $draw = $crate::case::Parameter::lift(&$draw, stringify!($draw), meaning);
            )*
            let exact: $crate::big::Big = $exact;
            Some(exact.into())
        })
    };
    (@$kind:ident, $method:ident, $name:literal, |$m:ident, $r:ident, $t:ident| { $($draw:ident = $value:expr),* }, [$($order:literal),*], $options:tt, $reference:expr) => {
        $crate::family::Family {
            name: $name,
            kind: $crate::family::Kind::$kind,
            source: $crate::family::Source::Cases(|$r| {
                let $m: i32 = $r.named("m", |r| r.one_of([$($order),*]));
                $(let $draw = $r.named(stringify!($draw), |#[allow(unused_variables)] $r| $value);)*
                let bracketed = stringify!($options);
                $crate::case::Case {
                    options: bracketed[1..bracketed.len() - 1].replace('\n', " "),
                    m: $m,
                    draws: vec![$((stringify!($draw), $crate::case::Parameter::drawn(&$draw))),*],
                    #[cfg(feature = "audit")]
                    kernel: {
                        $(#[allow(unused_variables)] let $draw = Clone::clone(&$draw);)*
                        Some(Box::new(move || match $m {
                            $($order => $crate::trial::timed(|| kernel!($order, $options).$method($t)),)*
                            _ => unreachable!("drawn from the same list"),
                        }))
                    },
                    #[cfg(not(feature = "audit"))]
                    kernel: None,
                    reference: Box::new($reference),
                }
            }),
        }
    };
}
