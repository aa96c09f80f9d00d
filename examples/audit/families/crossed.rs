//! Checks that need no reference: two ways to one integral agree within the sum of their estimates.

use std::time::Instant;

use pvtsi::{Complex, Error};

use crate::big::Big;
use crate::crossing::{Crossing, Outcome};
use crate::draw::Draw;
use crate::family::{Family, Kind, Source};
use crate::trial::{Claim, Trial};

/// The sum of some results, each with its weight.
fn sum(terms: &[(f64, Outcome)]) -> Result<Claim, Error> {
    terms.iter().try_fold(
        Claim { value: Complex::default(), error: 0.0 },
        |total, &(weight, term)| {
            let (term, rounding) = (term?, f64::EPSILON * total.value.norm());
            Ok(Claim {
                value: total.value + weight * term.value,
                error: total.error + weight * term.error + rounding,
            })
        },
    )
}

/// Takes the second result for the answer, and gives the first both errors.
fn compared(inputs: String, start: Instant, [first, second]: [Result<Claim, Error>; 2]) -> Trial {
    let result = first.and_then(|first| Ok(Claim { error: first.error + second?.error, ..first }));
    let answer = Big::from(second.map_or(Complex::default(), |second| second.value));
    Trial::new(inputs, (result, start.elapsed()), Some(answer.into()))
}

fn against(first: &Crossing, second: &Crossing) -> Trial {
    let inputs = format!("{} against {}", first.describe(), second.describe());
    compared(inputs, Instant::now(), [first, second].map(|way| sum(&[(1.0, way.at(None))])))
}

fn draw_if(r: &mut Draw, suits: fn(&Crossing) -> bool) -> Crossing {
    let draw = || Crossing::draw(&mut Draw::new(r.rng.fork()));
    std::iter::repeat_with(draw).take(1000).find(suits).expect("many draws suit")
}

fn split(r: &mut Draw) -> Trial {
    let (whole, start) = (Crossing::draw(r), Instant::now());
    let ([a, b], cut) = (whole.limits, r.uniform(-0.5, 0.5));
    let halves =
        [[a, cut], [cut, b]].map(|limits| (1.0, Crossing { limits, ..whole.clone() }.at(None)));
    compared(
        format!("{}, cut at {cut:?}", whole.describe()),
        start,
        [sum(&[(1.0, whole.at(None))]), sum(&halves)],
    )
}

fn rescaled(r: &mut Draw) -> Trial {
    let plain = draw_if(r, |crossing| !crossing.depends_on_unit());
    let scale = r.one_of([-1.0, 1.0]) * 2_f64.powi(r.whole(-30, 30));
    against(&Crossing { scale, ..plain.clone() }, &plain)
}

fn loosened(r: &mut Draw) -> Trial {
    let strict = Crossing { options: "", ..Crossing::draw(r) };
    let options = r.one_of([
        ", rtol = 0.03, atol = 1e-9",
        ", rtol = 1e-3, atol = 1e-9",
        ", atol = 1e-2, rtol = 1e-6",
    ]);
    against(&Crossing { options, ..strict.clone() }, &strict)
}

/// `compact` leaves only the first pass, and any point of `hadamard` only the full rule.
fn both_rules(r: &mut Draw) -> Trial {
    let has_first_pass =
        |way: &Crossing| Crossing { options: ", compact", ..way.clone() }.at(None).is_ok();
    let plain = draw_if(r, has_first_pass);
    against(
        &Crossing { options: ", compact", ..plain.clone() },
        &Crossing { is_forced: true, ..plain },
    )
}

fn whole_integrand(r: &mut Draw) -> Trial {
    let plain = Crossing::draw(r);
    against(&Crossing { is_whole: true, ..plain.clone() }, &plain)
}

/// The finite part is the mean of the limits from above and from below.
fn both_sides(r: &mut Draw) -> Trial {
    let (plain, start) = (draw_if(r, |way| way.m > 0 && !way.mentions_pole()), Instant::now());
    let sides = [0.0, -0.0].map(|height| (0.5, plain.at(Some(height))));
    compared(plain.describe(), start, [sum(&sides), sum(&[(1.0, plain.at(None))])])
}

#[cfg(feature = "audit")]
fn single_precision(r: &mut Draw) -> Trial {
    use pvtsi::pvtsi;

    use crate::trial::timed;

    let [k, p, w, t] = [
        r.signed_decades(-1.0, 1.0),
        r.uniform(-0.8, 1.5),
        r.decades(-2.0, 0.0),
        r.uniform(0.01, 0.99),
    ]
    .map(|value| value as f32);
    let (choice, start) = (r.whole(0, 3), Instant::now());
    macro_rules! both {
        ($($options:tt)*) => {[
            timed(|| pvtsi!($($options)*, precision = f32).integrate(t)).0,
            timed(|| pvtsi!($($options)*).integrate(t.into())).0,
        ]};
    }
    #[rustfmt::skip]
    let results = match choice {
        0 => both!(g = x^p*cos(k*x)/(1 + x^2)^2, m = 1, x = 0..inf),
        1 => both!(g = besselj(1, k*x)*w/((x - 1/2)^2 + w^2), m = 2),
        2 => both!(g = erfc(k*x)*abs(x - t)^p*ln(x), m = 0),
        _ => both!(g = exp(i*k*x)*x^(p - 2)/(w + x), m = 0, hadamard = [0]),
    };
    compared(format!("kernel {choice}, k = {k:?}, p = {p:?}, w = {w:?}, t = {t:?}"), start, results)
}

const fn crossed(name: &'static str, run: fn(&mut Draw) -> Trial) -> Family {
    Family { name, kind: Kind::Crossed, source: Source::Trials(run) }
}

pub const FAMILIES: &[Family] = &[
    crossed("a split interval", split),
    crossed("a rescaled variable", rescaled),
    crossed("a loose tolerance", loosened),
    crossed("the first pass against the full rule", both_rules),
    crossed("f against g", whole_integrand),
    crossed("both sides of the axis", both_sides),
    #[cfg(feature = "audit")]
    crossed("f32 against f64", single_precision),
];
