//! Integrals of tables, against exact sums over their pieces at twice the precision.

use pvtsi::__private::{Extended, Number, Real, Scalar};
use pvtsi::{Complex, Error, Estimate, pvtsi};

use crate::common::assert_close;

type Wide = <f64 as Real>::Wide;

fn wide(value: f64) -> Wide {
    Wide::given(value)
}

/// An interpolant: its rising knots, and for each piece the coefficients of x less its first knot.
struct Exact {
    knots: Vec<f64>,
    pieces: Vec<Vec<Wide>>,
}

impl Exact {
    fn new(xs: &[f64], ys: &[f64], is_cubic: bool) -> Self {
        let mut points: Vec<_> = xs.iter().copied().zip(ys.iter().copied()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (knots, ys): (Vec<_>, Vec<_>) = points.into_iter().unzip();
        let last = knots.len() - 1;
        let gap = |j: usize| wide(knots[j + 1]) - wide(knots[j]);
        let chord = |j: usize| (wide(ys[j + 1]) - wide(ys[j])) / gap(j);
        let agree = |a: Wide, b: Wide| (a * b).narrowed().value > 0.0;
        let end = |near: usize, far: usize| {
            let slope =
                chord(near) + gap(near) * (chord(near) - chord(far)) / (gap(near) + gap(far));
            let most = chord(near) * wide(3.0);
            if !agree(slope, most) {
                wide(0.0)
            } else if slope.abs() > most.abs() {
                most
            } else {
                slope
            }
        };
        let slope = |j: usize| match j {
            _ if last == 1 => chord(0),
            0 => end(0, 1),
            _ if j == last => end(j - 1, j - 2),
            _ if agree(chord(j - 1), chord(j)) => {
                let (before, after) =
                    (gap(j) + gap(j) + gap(j - 1), gap(j) + gap(j - 1) + gap(j - 1));
                (before + after) / (before / chord(j - 1) + after / chord(j))
            }
            _ => wide(0.0),
        };
        let piece = |j: usize| {
            if !is_cubic {
                return vec![wide(ys[j]), chord(j)];
            }
            let bend = slope(j) + slope(j + 1) - chord(j) - chord(j);
            vec![
                wide(ys[j]),
                slope(j),
                (chord(j) - slope(j) - bend) / gap(j),
                bend / (gap(j) * gap(j)),
            ]
        };
        Self { pieces: (0..last).map(piece).collect(), knots }
    }

    fn squared(mut self) -> Self {
        for piece in &mut self.pieces {
            let mut square = vec![wide(0.0); 2 * piece.len() - 1];
            for (j, &a) in piece.iter().enumerate() {
                piece.iter().zip(&mut square[j..]).for_each(|(&b, sum)| *sum = *sum + a * b);
            }
            *piece = square;
        }
        self
    }

    /// The finite part against (x − t)⁻ᵐ between two points.
    fn between(&self, [from, to]: [f64; 2], m: i32, t: f64) -> Wide {
        let primitive = |power: i32, x: f64| match (wide(x) - wide(t), power + 1) {
            _ if x == t => wide(0.0),
            (gap, 0) => gap.abs().ln(),
            (gap, n @ 1..) => gap.powi(n.unsigned_abs()) / wide(n.into()),
            (gap, n) => wide(1.0) / (gap.powi(n.unsigned_abs()) * wide(n.into())),
        };
        let mut sum = wide(0.0);
        for (ends, piece) in self.knots.windows(2).zip(&self.pieces) {
            let (a, b, mut about_t) = (ends[0].max(from), ends[1].min(to), piece.clone());
            for done in 0..piece.len() {
                for k in (done + 1..piece.len()).rev() {
                    about_t[k - 1] = about_t[k - 1] + (wide(t) - wide(ends[0])) * about_t[k];
                }
            }
            for (coefficient, power) in about_t.into_iter().zip(-m..).filter(|_| a < b) {
                sum = sum + coefficient * (primitive(power, b) - primitive(power, a));
            }
        }
        sum
    }

    fn over(&self, m: i32, t: f64) -> Wide {
        self.between([f64::MIN, f64::MAX], m, t)
    }
}

/// Knots from 0 to 1 or from 1 to 0 whose gaps differ thirtyfold, and noise on a slope with flat stretches.
fn table(random: &mut fastrand::Rng, pieces: usize) -> (Vec<f64>, Vec<f64>) {
    let mut xs = vec![0.0];
    (0..pieces).for_each(|j| xs.push(xs[j] + 30_f64.powf(random.f64())));
    let (length, noise) = (xs[pieces], 1e-3_f64.powf(random.f64()));
    xs.iter_mut().for_each(|x| *x /= length);
    if random.bool() {
        xs.reverse();
    }
    let sample = |x: &f64| if random.u8(..9) == 0 { 0.5 } else { x + noise * (random.f64() - 0.5) };
    let ys = xs.iter().map(sample).collect();
    (xs, ys)
}

/// Calls `check` with tables of several lengths, and for each with poles between knots and outside.
/// With `has_knots`, some poles are on a knot or all but on one.
fn draw(longest: usize, has_knots: bool, mut check: impl FnMut(&[f64], &[f64], f64)) {
    let mut random = fastrand::Rng::with_seed(12);
    for pieces in [1, 2, 3, 5, 8, 17, 40, 128, 129, 300, 1100].into_iter().filter(|&n| n <= longest)
    {
        let (xs, ys) = table(&mut random, pieces);
        let mut poles =
            vec![random.f64(), random.f64(), 0.02 * random.f64(), 1.0 + random.f64(), 1.001];
        if has_knots && pieces > 1 {
            let knot = xs[random.usize(1..pieces)];
            poles.extend([knot, knot.next_up(), knot.next_down(), xs[1]]);
        }
        poles.into_iter().for_each(|t| check(&xs, &ys, t));
    }
}

/// The estimate bounds the error, and is within `allowed` of max(1, |I|).
#[track_caller]
fn assert_exact(result: Result<Estimate, Error>, exact: Wide, allowed: f64) {
    let (estimate, exact) = (result.unwrap_or_else(|why| panic!("{why}")), exact.value());
    let error = (wide(estimate.value) - exact).narrowed().value.abs();
    assert!(error <= estimate.error, "{estimate:?} is wrong by {error:.1e}");
    assert!(
        estimate.error <= allowed * estimate.value.abs().max(1.0),
        "{estimate:?} is wrong by only {error:.1e}"
    );
}

#[test]
fn tables_are_exact_on_and_between_knots() {
    draw(1100, true, |xs, ys, t| {
        let (line, cubic) = (Exact::new(xs, ys, false), Exact::new(xs, ys, true));
        assert_exact(pvtsi!(g = interp(x, xs, ys), m = 0).integrate(t), line.over(0, t), 1e-14);
        assert_exact(pvtsi!(g = interp(x, xs, ys), m = 1).integrate(t), line.over(1, t), 1e-12);
        assert_exact(pvtsi!(g = pchip(x, xs, ys), m = 1).integrate(t), cubic.over(1, t), 1e-12);
        assert_exact(pvtsi!(g = pchip(x, xs, ys), m = 2).integrate(t), cubic.over(2, t), 1e-9);
        let both = |exact: &Exact| (exact.over(1, t) + exact.over(1, -t)) * wide(0.5);
        assert_exact(
            pvtsi!(f = x*interp(x, xs, ys)/(x^2 - t^2), m = 1).integrate(t),
            both(&line),
            1e-12,
        );
        assert_exact(
            pvtsi!(f = x*pchip(x, xs, ys)/(x^2 - t^2), m = 1).integrate(t),
            both(&cubic),
            1e-12,
        );
    });
}

#[test]
fn rational_cofactors_are_exact() {
    draw(1100, true, |xs, ys, t| {
        let (line, cubic) = (Exact::new(xs, ys, false), Exact::new(xs, ys, true));
        let odd = (line.over(1, t) - line.over(1, -t)) / wide(2.0 * t);
        assert_exact(
            pvtsi!(f = interp(x, xs, ys)/(x^2 - t^2), m = 1).integrate(t),
            odd,
            1e-10,
        );
        for a in [1e-4, 0.3, 4.0] {
            assert_exact(
                pvtsi!(g = pchip(x, xs, ys)/(2x + 2a), m = 0).integrate(t),
                cubic.over(1, -a) * wide(0.5),
                1e-12,
            );
            let apart = wide(t) + wide(a);
            let simple = (cubic.over(1, t) - cubic.over(1, -a)) / apart;
            assert_exact(
                pvtsi!(g = pchip(x, xs, ys)/(x + a), m = 2).integrate(t),
                (cubic.over(2, t) - simple) / apart,
                1e-8,
            );
            let double = |exact: &Exact| {
                ((exact.over(1, t) - exact.over(1, -a)) / apart - exact.over(2, -a)) / apart
            };
            assert_exact(
                pvtsi!(g = interp(x, xs, ys)/(x + a)^2, m = 1).integrate(t),
                double(&line),
                1e-11,
            );
            assert_exact(
                pvtsi!(g = pchip(x, xs, ys)/(x + a)^2, m = 1).integrate(t),
                double(&cubic),
                1e-11,
            );
        }
    });
}

/// `max` changes no value here, but makes the panels stop at every knot.
#[test]
fn panels_that_span_knots_agree_with_those_that_do_not() {
    #[track_caller]
    fn assert_agree(results: [Result<Estimate, Error>; 2], allowed: f64) {
        let [spanning, stopping] =
            results.map(|result| result.unwrap_or_else(|why| panic!("{why}")));
        assert_close(spanning.value, stopping.value, spanning.error + stopping.error);
        assert!(spanning.error <= allowed * spanning.value.abs().max(1.0), "{spanning:?}");
    }
    macro_rules! both {
        ($t:ident, $table:ident($xs:ident, $ys:ident), [$($cofactor:tt)*], $($options:tt)*) => {[
            pvtsi!(g = $table(x, $xs, $ys)*$($cofactor)*, $($options)*).integrate($t),
            pvtsi!(g = max($table(x, $xs, $ys), -9)*$($cofactor)*, $($options)*).integrate($t),
        ]};
    }
    draw(129, true, |xs, ys, t| {
        assert_agree(both!(t, interp(xs, ys), [cos(90x)], m = 1), 1e-11);
        assert_agree(both!(t, pchip(xs, ys), [exp(-1e8 * (x - 0.4321)^2)], m = 0), 1e-14);
        assert_agree(
            both!(t, pchip(xs, ys), [ln(x) * abs(x - 0.37) + sqrt(1.5 - x)], m = 1),
            1e-11,
        );
        assert_agree(both!(t, pchip(xs, ys), [exp(3x)], m = 2), 1e-8);
        assert_agree(both!(t, interp(xs, ys), [exp(x)], m = 1, rtol = 1e-6, atol = 1e-6), 1e-6);
    });
    let xs = Vec::from_iter((-200..=200).map(|j| 10_f64.powf(f64::from(j) / 25.0)));
    let (ys, t) = (Vec::from_iter(xs.iter().map(|x| x / (1.0 + x * x * x))), 0.7);
    assert_agree(both!(t, interp(xs, ys), [x / (x + t)], m = 1, x = 1e-8..1e8), 1e-12);
    assert_agree(both!(t, pchip(xs, ys), [x^2], m = 1, x = 1e-8..1e8), 1e-12);
}

#[test]
fn a_pole_of_any_order_may_lie_between_knots() {
    draw(300, false, |xs, ys, t| {
        let (line, cubic) = (Exact::new(xs, ys, false), Exact::new(xs, ys, true));
        assert_exact(pvtsi!(g = interp(x, xs, ys), m = 2).integrate(t), line.over(2, t), 1e-10);
        assert_exact(
            pvtsi!(g = x*interp(x, xs, ys), m = 3).integrate(t),
            line.over(2, t) + wide(t) * line.over(3, t),
            1e-7,
        );
        assert_exact(pvtsi!(g = pchip(x, xs, ys), m = 5).integrate(t), cubic.over(5, t), 1e-4);
    });
}

#[test]
fn a_pole_of_high_order_may_be_however_near_a_knot_of_a_cubic() {
    let (xs, ys) = table(&mut fastrand::Rng::with_seed(3), 20);
    let (cubic, kernel) = (Exact::new(&xs, &ys, true), pvtsi!(g = x*pchip(x, xs, ys), m = 2));
    for t in (3..16).map(|decades| xs[7] + 0.1_f64.powi(decades)) {
        assert_exact(kernel.integrate(t), cubic.over(1, t) + wide(t) * cubic.over(2, t), 1e-10);
    }
}

#[test]
fn a_knot_too_rough_for_its_pole_is_refused() {
    let (xs, ys) = ([0.0, 0.25, 0.5, 0.7, 1.0], [0.0, 1.0, 3.0, 3.5, 1.0]);
    assert_error!(pvtsi!(g = interp(x, xs, ys), m = 2).integrate(0.5), KinkAtPole, 0.5);
    assert_error!(pvtsi!(g = pchip(x, xs, ys), m = 3).integrate(0.5), KinkAtPole, 0.5);
    assert_error!(pvtsi!(g = exp(interp(x, xs, ys)), m = 2).integrate(0.7), KinkAtPole, 0.7);
    assert_error!(pvtsi!(g = interp(x, xs, ys), m = 1).integrate(1.0), Divergent, 1.0);
}

#[test]
fn limits_may_cut_a_piece_and_arguments_may_be_scaled() {
    draw(300, true, |xs, ys, t| {
        let (line, cubic) = (Exact::new(xs, ys, false), Exact::new(xs, ys, true));
        let (a, b, k) = (0.013, 0.83, -3.0);
        assert_exact(
            pvtsi!(g = interp(x, xs, ys), m = 1, x = b..a).integrate(t),
            -line.between([a, b], 1, t),
            1e-11,
        );
        assert_exact(
            pvtsi!(g = pchip(x, xs, ys), m = 2, x = a..b).integrate(t),
            cubic.between([a, b], 2, t),
            1e-9,
        );
        assert_exact(
            pvtsi!(g = pchip(x/4, xs, ys), m = 1, x = 0..4).integrate(4.0 * t),
            cubic.over(1, t),
            1e-10,
        );
        assert_exact(
            pvtsi!(g = interp(t + k*x, xs, ys), m = 0, x = t / 3 - 1 / 3..t / 3).integrate(t),
            line.over(0, t) / wide(3.0),
            1e-11,
        );
    });
}

#[test]
fn tables_may_enter_twice_or_nonlinearly() {
    draw(40, true, |xs, ys, t| {
        let (line, cubic) = (Exact::new(xs, ys, false), Exact::new(xs, ys, true));
        let (us, vs) = ([0.0, 0.3, 0.55, 1.0], [1.0, -1.0, 2.0, 0.5]);
        let other = Exact::new(&us, &vs, false).over(1, t);
        let sum =
            pvtsi!(g = interp(x, xs, ys) - 2pchip(x, xs, ys) + interp(x, us, vs) + (x - t), m = 1);
        assert_exact(
            sum.integrate(t),
            line.over(1, t) - wide(2.0) * cubic.over(1, t) + other + wide(1.0),
            1e-11,
        );
        let (line, cubic) = (line.squared(), cubic.squared());
        assert_exact(
            pvtsi!(g = interp(x, xs, ys)^2 + interp(x, us, vs), m = 1).integrate(t),
            line.over(1, t) + other,
            1e-10,
        );
        assert_exact(pvtsi!(g = pchip(x, xs, ys)^2, m = 2).integrate(t), cubic.over(2, t), 1e-7);
    });
}

#[test]
fn knots_are_found_for_a_curved_argument() {
    draw(40, false, |xs, ys, t| {
        let (line, cubic) = (Exact::new(xs, ys, false), Exact::new(xs, ys, true));
        let (area, twice) = (cubic.over(0, t), wide(2.0));
        assert_exact(
            pvtsi!(g = pchip(ln(x), xs, ys)/x, m = 0, x = 1..exp(1)).integrate(t),
            area,
            1e-11,
        );
        assert_exact(
            pvtsi!(g = pchip(1/x, xs, ys)/x^2, m = 0, x = 1..inf).integrate(t),
            area,
            1e-11,
        );
        assert_exact(
            pvtsi!(g = 2abs(x)*pchip(x^2, xs, ys), m = 0, x = -1..1).integrate(t),
            area * twice,
            1e-11,
        );
        assert_exact(
            pvtsi!(g = pchip(sin(x)^2, xs, ys)*sin(2x), m = 0, x = 0..1.5pi).integrate(t),
            area,
            1e-10,
        );
        assert_exact(
            pvtsi!(g = pchip(exp(x), xs, ys)*exp(x), m = 0, x = -inf..0).integrate(t),
            area,
            1e-11,
        );
        let root = f64::from(t as f32);
        assert_exact(
            pvtsi!(f = 2x*interp(x^2, xs, ys)/(x^2 - t^2), m = 1).integrate(root),
            line.over(1, root * root),
            1e-9,
        );
    });
    let (xs, ys) = ([-1.0, 0.1, 1.0], [1.0, 2.0, 0.0]);
    assert!(pvtsi!(g = interp(sin(x), xs, ys)/x^2, m = 0, x = 1..inf).integrate(0.0).is_err());
}

#[test]
fn a_table_joins_a_model_tail() {
    draw(300, true, |xs, ys, t| {
        let line = Exact::new(xs, ys, false);
        let tail = -(wide(1.0) - wide(t)).abs().ln() / wide(t);
        let joined = pvtsi!(g = where(x < 1, interp(x, xs, ys), 1/x), m = 1, x = 0..inf);
        assert_exact(joined.integrate(t), line.over(1, t) + tail, 1e-11);
        let switched = pvtsi!(g = (x > 0)*(x < 1)*interp(x, xs, ys), m = 1, x = -inf..inf);
        assert_exact(switched.integrate(t), line.over(1, t), 1e-11);
    });
}

#[test]
fn a_singular_cofactor_keeps_its_ends() {
    let (xs, ys) = ([0.0, 0.25, 0.5625, 1.0], [1.0, 3.0, 0.5, 2.0]);
    // Each piece is a + bx between the squares of two numbers.
    let pieces =
        [(1.0, 8.0, 0.0, 0.5), (5.0, -8.0, 0.5, 0.75), (-10.0 / 7.0, 24.0 / 7.0, 0.75, 1.0_f64)];
    let exact = |n: i32| {
        let primitive =
            |r: f64, n: i32| if r == 0.0 { 0.0 } else { 2.0 * r.powi(n) / f64::from(n) };
        let between = |from, to, n| primitive(to, n) - primitive(from, n);
        pieces
            .iter()
            .map(|&(a, b, from, to)| a * between(from, to, n) + b * between(from, to, n + 2))
            .sum::<f64>()
    };
    assert_close(pvtsi!(g = interp(x, xs, ys)*sqrt(x), m = 0).eval(0.0), exact(3), 1e-13);
    assert_close(pvtsi!(g = interp(x, xs, ys)/sqrt(x), m = 0).eval(0.0), exact(1), 1e-13);
    assert_close(
        pvtsi!(g = interp(x, xs, ys)*x^(-1.5), m = 0, hadamard = [0]).eval(0.0),
        exact(-1),
        1e-12,
    );
    let line = Exact::new(&xs, &ys, false);
    for t in [0.25, 0.4] {
        assert_exact(
            pvtsi!(g = interp(x, xs, ys)/(x - t)^2, m = 0, hadamard = [t]).integrate(t),
            line.over(2, t),
            1e-10,
        );
    }
}

#[test]
fn complex_kernels_and_poles_off_the_axis() {
    draw(300, true, |xs, ys, t| {
        let (line, cubic) = (Exact::new(xs, ys, false), Exact::new(xs, ys, true));
        let [re, im] = [&line, &cubic].map(|exact| exact.over(1, t).narrowed().value);
        assert_close(
            pvtsi!(g = interp(x, xs, ys) + i*pchip(x, xs, ys), m = 1).eval(t),
            Complex::new(re, im),
            1e-12,
        );
        let kernel = pvtsi!(g = interp(x, xs, ys), m = 1);
        let density = if t < 1.0 { pvtsi!(g = interp(t, xs, ys), m = 0).eval(t) } else { 0.0 };
        let cauchy = |height| kernel.cauchy(Complex::new(t, height)).expect("it converges").value;
        assert_close(cauchy(0.0), Complex::new(re, std::f64::consts::PI * density), 1e-11);
        for height in [1e-7, -0.003, 2.0] {
            let z = Complex::new(t, height);
            let piece = |(ends, piece): (&[f64], &Vec<Wide>)| {
                let [value, slope] = [0, 1].map(|k| piece[k].narrowed().value);
                (value + slope * (z - ends[0])) * ((ends[1] - z) / (ends[0] - z)).ln()
                    + slope * (ends[1] - ends[0])
            };
            assert_close(
                cauchy(height),
                line.knots.windows(2).zip(&line.pieces).map(piece).sum::<Complex<f64>>(),
                1e-10,
            );
        }
    });
}

#[test]
fn a_table_may_vanish_under_a_singular_function() {
    let (xs, ys) = ([0.0, 0.3, 0.7, 1.0], [0.0, 0.1, 0.0, 4.0]);
    let roots = 2.0 / 3.0 * (0.7 * 0.1_f64.sqrt() + 0.6);
    assert_close(pvtsi!(g = sqrt(interp(x, xs, ys)), m = 0).eval(0.0), roots, 1e-14);
    let inverse = 1.4 / 0.1_f64.sqrt() + 0.3;
    assert_close(pvtsi!(g = 1/sqrt(interp(x, xs, ys)), m = 0).eval(0.0), inverse, 1e-13);
    let logarithm = 0.7 * 0.1_f64.ln() + 0.3 * 4_f64.ln() - 1.0;
    assert_close(pvtsi!(g = ln(interp(x, xs, ys)), m = 0).eval(0.0), logarithm, 1e-13);
    assert_close(pvtsi!(g = abs(interp(x, xs, ys) - 2), m = 0).eval(0.0), 1.665, 1e-14);
    assert_error!(pvtsi!(g = 1/(interp(x, xs, ys) - 2), m = 0).integrate(0.0), UndeclaredPole, 0.85);
    assert!(pvtsi!(g = 1/interp(x, xs, ys), m = 0, x = 0.1..1).integrate(0.0).is_err());
}

#[test]
fn tables_mix_with_subtraction_listed_poles_and_rust_functions() {
    draw(40, true, |xs, ys, t| {
        let line = Exact::new(xs, ys, false);
        let twice = |x: f64| 2.0 * x;
        let shifted = line.over(0, t) + wide(t) * line.over(1, t);
        assert_exact(pvtsi!(g = {twice}(x)*interp(x, xs, ys), m = 1).integrate(t), shifted * wide(2.0), 1e-10);
        let listed = pvtsi!(f = interp(x, xs, ys)*(1/(x-t) + 1/(x-0.125)), m = 1, poles = [t, 0.125]);
        assert_exact(listed.integrate(t), line.over(1, t) + line.over(1, 0.125), 1e-10);
        if t < 1.0 {
            let level = pvtsi!(g = interp(t, xs, ys), m = 0).eval(t);
            let exact = line.over(1, t).narrowed().value - level * ((1.0 - t) / t).ln();
            assert_close(pvtsi!(g = interp(x, xs, ys) - interp(t, xs, ys), m = 1).eval(t), exact, 1e-12);
            assert_close(pvtsi!(g = (interp(x, xs, ys) - interp(t, xs, ys))/(x-t), m = 0).eval(t), exact, 1e-11);
        }
    });
}

#[test]
fn tables_of_any_scale_and_place() {
    draw(129, true, |xs, ys, t| {
        let exact = Exact::new(xs, ys, true).over(1, t);
        for (unit, size) in [(-500, 0), (500, 0), (0, 900), (-300, -600)] {
            let [unit, size] = [unit, size].map(|power| 2_f64.powi(power));
            let xs = Vec::from_iter(xs.iter().map(|x| x * unit));
            let ys = Vec::from_iter(ys.iter().map(|y| y * size));
            let kernel = pvtsi!(g = pchip(x, xs, ys)/size, m = 1, x = 0..unit);
            assert_exact(kernel.integrate(t * unit), exact, 1e-11);
        }
        let (xs, t) = (Vec::from_iter(xs.iter().map(|x| x + 1e9)), t + 1e9);
        let exact = Exact::new(&xs, ys, false);
        assert_exact(pvtsi!(g = interp(x, xs, ys), m = 1, x = 1e9..1e9+1).integrate(t), exact.over(1, t), 1e-11);
    });
    let (xs, ys) = ([0.0, 0.5, 0.5_f64.next_up(), 1.0], [1.0, 1.0, 3.0, 3.0]);
    let step = || Exact::new(&xs, &ys, false);
    assert_exact(pvtsi!(g = interp(x, xs, ys), m = 1).integrate(0.3), step().over(1, 0.3), 1e-13);
    assert_close(pvtsi!(g = interp(x, xs, ys)^2, m = 0).eval(0.0), 5.0, 1e-14);
}

#[test]
fn single_precision_is_honest() {
    draw(300, true, |xs, ys, t| {
        let [xs, ys] =
            [xs, ys].map(|column| Vec::from_iter(column.iter().map(|&x| f64::from(x as f32))));
        let (cubic, t) = (Exact::new(&xs, &ys, true), f64::from(t as f32));
        let estimate = pvtsi!(f = 2x*pchip(x, xs, ys)/(x^2 - t^2), m = 1, precision = f32)
            .integrate(t as f32)
            .expect("it converges");
        let exact = (cubic.over(1, t) + cubic.over(1, -t)).narrowed().value;
        assert_close(estimate.value, exact, f64::from(estimate.error).min(1e-4));
    });
}

#[test]
fn a_long_table_takes_linear_work() {
    let (xs, ys) = table(&mut fastrand::Rng::with_seed(5), 100_000);
    let result = pvtsi!(g = exp(x)*interp(x, xs, ys)/exp(x), m = 1).integrate(0.3);
    assert_exact(result, Exact::new(&xs, &ys, false).over(1, 0.3), 1e-11);
    assert!(result.is_ok_and(|estimate| estimate.evaluations < 2 * xs.len()));
    let (xs, ys) = table(&mut fastrand::Rng::with_seed(5), 5000);
    let result = pvtsi!(g = interp(x, xs, ys)^2, m = 1).integrate(0.3);
    assert_exact(result, Exact::new(&xs, &ys, false).squared().over(1, 0.3), 1e-10);
    assert!(result.is_ok_and(|estimate| estimate.evaluations < 50 * xs.len()));
}

#[test]
fn reading_outside_a_table_names_the_cause() {
    let (xs, ys) = ([0.0, 0.25, 1.0], [1.0, 3.0, 2.0]);
    let results = [
        pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..1.000000001).integrate(0.5),
        pvtsi!(g = exp(-x^2)*pchip(x, xs, ys), m = 0, x = -inf..1).integrate(0.5),
        pvtsi!(g = interp(5x*(1 - x), xs, ys), m = 0).integrate(0.5),
        pvtsi!(g = x*interp(t, xs, ys), m = 1).integrate(1.5),
        pvtsi!(g = where(x < 2, interp(x, xs, ys), 1/x^2), m = 0, x = 0..inf).integrate(0.5),
        pvtsi!(g = interp(interp(x, xs, ys), xs, ys), m = 0).integrate(0.5),
    ];
    for result in results {
        assert!(
            matches!(result, Err(Error::InvalidInput { reason, .. }) if reason.contains("outside")),
            "{result:?}"
        );
    }
    assert_error!(pvtsi!(g = sqrt(interp(x, xs, ys) - 2), m = 0).integrate(0.0), NotReal);
}
