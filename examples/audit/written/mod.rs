//! The ways in which users write one integral. Each respells a family's case as text for `Formula`.

pub mod allowance;
pub mod corpus;
mod literal;
mod options;
mod statement;

use std::rc::Rc;

use fastrand::Rng;
use pvtsi::Complex;

use crate::case::{Case, Drawn, as_right_angles};
use crate::draw::{Draw, is_pole};
use crate::family::{Family, Kind, Source};
use crate::sweep;
use crate::trial::{Claim, Trial};
use options::{Options, mentions};
use statement::{Statement, integrate};

/// How often a case is drawn anew because its closed form is 0/0 or overflows.
const ATTEMPTS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Captures,
    Literals,
    Mixed,
    /// Two to four cases in one integrand.
    Sum,
    /// The variable times a power of ten.
    Scaled,
    /// A captured limit that stands for a multiple of π, among literals.
    FloatPi,
    /// `eval_into` or `cauchy_into`, at poles that are each drawn as the family draws its one.
    Swept,
}

/// The trial of a case as its family types it, if a formula can say that.
pub fn captured(case: Case) -> Option<Trial> {
    case.can_be_text().then(|| Statement::new(&[Rc::new(case)], |_| false).trial())
}

impl Way {
    pub const ALL: [Self; 7] = [
        Self::Captures,
        Self::Literals,
        Self::Mixed,
        Self::Sum,
        Self::Scaled,
        Self::FloatPi,
        Self::Swept,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Captures => "captures",
            Self::Literals => "decimal literals",
            Self::Mixed => "literals and captures",
            Self::Sum => "a sum of copies",
            Self::Scaled => "a scaled variable",
            Self::FloatPi => "float multiples of π",
            Self::Swept => "a sweep",
        }
    }

    /// How many cases a family gets in this way, if it has so many as it is typed.
    pub fn share(self, cases: usize) -> usize {
        cases.div_ceil(match self {
            Self::FloatPi => 1,
            Self::Swept => 40,
            _ => 4,
        })
    }

    /// How a family draws its cases, if they can be written in this way.
    fn source(self, family: &Family) -> Option<fn(&mut Draw) -> Case> {
        let Source::Cases(draw) = family.source else { return None };
        let case = draw(&mut Draw::new(Rng::with_seed(0)));
        // A reference from pvtsi's own many bits would see captures where the text has literals.
        if !case.can_be_text() || family.kind == Kind::Itself {
            return None;
        }
        let options = Options::parse(&case.options);
        let is_angle =
            |drawn: &Drawn| matches!(*drawn, Drawn::Real(x) if as_right_angles(x).is_some());
        let is_free = |name: &str| !is_shared(&options, name) && mentions(&case.options, name);
        let exists = family.kind == Kind::Exact;
        let suits = match self {
            Self::Captures | Self::Literals | Self::Mixed => true,
            Self::Sum => exists && case.draws.iter().any(|(name, _)| is_free(name)),
            // A finite part with a whole exponent has a logarithm of the unit in it. A pole that is
            // drawn on a limit would move by a rounding, and might or might not count as on it.
            Self::Scaled => {
                let pole = case.pole().exact().to_f64();
                options.get("hadamard").is_none()
                    && (case.m == 0 || options.limits().all(|limit| limit.parse() != Ok(pole)))
            }
            Self::FloatPi => case.draws.iter().any(|(_, drawn)| is_angle(drawn)),
            Self::Swept => exists && (case.m > 0 || mentions(&case.options, "t")),
        };
        suits.then_some(draw)
    }

    /// A case in this way, and the draw that made it.
    fn state(self, draw: fn(&mut Draw) -> Case, rng: &mut Rng) -> (Statement, Draw) {
        // Literals are what people type. Captures are often computed, and then have every digit.
        let is_typed = rng.u8(..8) < if self == Self::Captures { 4 } else { 7 };
        let mut r = if is_typed { Draw::typed(rng.fork()) } else { Draw::new(rng.fork()) };
        let mut cases = vec![Rc::new(draw(&mut r))];
        if self == Self::Sum {
            let options = Options::parse(&cases[0].options);
            for _ in 0..rng.usize(1..=3) {
                r = r.again(|name| is_shared(&options, name));
                cases.push(Rc::new(draw(&mut r)));
            }
        }
        let share_of_literals = match self {
            Self::Captures => 0.0,
            Self::Literals => 1.0,
            Self::Mixed => 0.5,
            _ => r.one_of([0.0, 0.5, 1.0, 1.0]),
        };
        let statement = Statement::new(&cases, |number| {
            let must_capture = self == Self::FloatPi && as_right_angles(number).is_some();
            !must_capture && rng.f64() < share_of_literals
        });
        if self == Self::Scaled {
            let decades = r.one_of([-1, 1]) * r.whole(1, 9);
            return (statement.scaled(decades, rng.f64() < share_of_literals), r);
        }
        (statement, r)
    }

    /// The first result of `judge` on a statement in this way. It has none if the closed form fails.
    fn first<T>(
        self,
        family: &Family,
        mut rng: Rng,
        judge: impl Fn(Statement, &mut dyn FnMut() -> Drawn) -> Option<T>,
    ) -> Option<T> {
        let draw = self.source(family)?;
        let attempt = |_| {
            let (statement, mut r) = self.state(draw, &mut rng);
            judge(statement, &mut || draw(&mut r.again(|name| !is_pole(name))).pole().clone())
        };
        let found = (0..ATTEMPTS).find_map(attempt);
        Some(found.unwrap_or_else(|| panic!("{}: the closed form is never finite", family.name)))
    }

    /// A trial of the family in this way, or `None` if it cannot be written so.
    pub fn trial(self, family: &Family, mut rng: Rng) -> Option<Trial> {
        let poles = 256 << rng.u8(..4);
        self.first(family, rng, |statement, next_pole| {
            let trial = match self {
                Self::Swept => swept(&statement, (0..poles).map(|_| next_pole()).collect()),
                _ => statement.trial(),
            };
            trial.reference.is_none_or(|exact| exact.value.size().is_finite()).then_some(trial)
        })
    }
}

/// Whether the terms of a sum must agree on a draw.
fn is_shared(options: &Options, name: &str) -> bool {
    name == "m" || is_pole(name) || options.setting_mentions(name)
}

fn swept(statement: &Statement, mut poles: Vec<Drawn>) -> Trial {
    let kernel = statement.bind();
    let mut values = vec![Complex::default(); poles.len()];
    let along = |pole: &Drawn| match *pole {
        Drawn::Complex(z) => z.re,
        ref t => t.exact().to_f64(),
    };
    let outcome = match poles[0] {
        // Only poles at one height share their work.
        Drawn::Complex(first) => {
            let level: Vec<_> = poles.iter().map(|z| Complex::new(along(z), first.im)).collect();
            poles = level.iter().copied().map(Drawn::Complex).collect();
            kernel.cauchy_into(&level, &mut values)
        }
        _ => kernel.eval_into(&poles.iter().map(along).collect::<Vec<_>>(), &mut values),
    };
    outcome.expect("equal lengths, and a kernel that has the method");
    // A single value may happen to beat its tolerance by far, and a sweep need not do the same.
    let tolerance = statement.tolerance();
    let single = |pole: &Drawn| {
        let (result, time) = integrate(&kernel, pole);
        let bounded =
            |it: Claim| Claim { error: it.error.max(tolerance.at(it.value.norm())), ..it };
        (result.map(bounded), time)
    };
    let singles: Vec<_> = poles.iter().map(single).collect();
    sweep::worst(&values, &singles, |index| statement.trial_at(&poles[index], singles[index]))
}
