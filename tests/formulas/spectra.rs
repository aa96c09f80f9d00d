//! Sweeps of long tables, and tables that are clamped or read at a wavelength.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pvtsi::formula::{Bound, Formula, Value};
use pvtsi::{Complex, pvtsi};

const TAILS: &str = "where(x < a, interp(a, xs, ys)*x/a, where(x < b, interp(x, xs, ys), interp(b, xs, ys)*(b/x)^3))";

/// Noisy samples from 0.5 to 6, at very uneven knots.
fn spectrum(knots: usize) -> [Vec<f64>; 2] {
    let mut random = fastrand::Rng::with_seed(knots as u64);
    let mut xs: Vec<_> =
        (2..knots).map(|_| 0.5 + 5.5 * random.f64().powi(2)).chain([0.5, 6.0]).collect();
    xs.sort_by(f64::total_cmp);
    let ys = xs.iter().map(|x| x / ((4.0 - x * x).powi(2) + x * x) + 0.01 * random.f64()).collect();
    [xs, ys]
}

/// A formula with whichever of the table `xs`, `ys` and its ends `a`, `b` it mentions.
fn kernel<'a>(text: &str, [xs, ys]: &'a [Vec<f64>; 2]) -> Bound<'a, Complex<f64>> {
    let formula = Formula::parse(&text.replace("TAILS", TAILS)).unwrap();
    let all = [
        ("xs", Value::Column(xs)),
        ("ys", Value::Column(ys)),
        ("a", xs[0].into()),
        ("b", xs[xs.len() - 1].into()),
    ];
    let is_used =
        |(name, _): &(&str, Value)| formula.parameters().iter().any(|each| each.name() == *name);
    formula.bind_complex(&Vec::from_iter(all.into_iter().filter(is_used))).unwrap()
}

/// Sweeps, compares some values with single integrals, and gives how many integrals the sweep took.
#[track_caller]
fn sweep(text: &str, table: &[Vec<f64>; 2], poles: &[f64]) -> usize {
    let count = AtomicUsize::new(0);
    let stop = || count.fetch_add(1, Relaxed) == usize::MAX;
    let (mut kernel, mut values) = (kernel(text, table), vec![Complex::ZERO; poles.len()]);
    kernel.stop_when(&stop);
    kernel.eval_into(poles, &mut values).unwrap();
    let (taken, last) = (count.load(Relaxed), poles.len() - 1);
    for index in (0..=last).step_by(last / 7).chain([1, last - 1, last]) {
        let (t, value) = (poles[index], values[index]);
        match kernel.integrate(t) {
            Ok(single) => assert!(
                (value - single.value).norm() <= single.error,
                "{text} at {t}: {value}, not {single:?}"
            ),
            Err(why) => assert!(value.is_nan(), "{text} at {t}: {value}, though {why}"),
        }
    }
    taken
}

/// PV ∫ y(x)/(x − t) dx over the table, with each piece by its own series or logarithm.
fn by_pieces([xs, ys]: &[Vec<f64>; 2], t: f64) -> f64 {
    let piece = |j: usize| {
        let (width, rise) = (xs[j + 1] - xs[j], ys[j + 1] - ys[j]);
        let s = width / ((xs[j] - t) + (xs[j + 1] - t));
        if s.abs() < 0.1 {
            let excess: f64 = (1..10).map(|k| s.powi(2 * k) / f64::from(2 * k + 1)).sum();
            return (ys[j] + ys[j + 1]) * s * (1.0 + excess) - rise * excess;
        }
        // On a knot, the infinite logarithms of two pieces cancel.
        let log = |x: f64| if x == t { 0.0 } else { (x - t).abs().ln() };
        rise + (ys[j] + rise * (t - xs[j]) / width) * (log(xs[j + 1]) - log(xs[j]))
    };
    (0..xs.len() - 1).map(piece).sum()
}

#[test]
fn a_long_table_is_exact_on_its_own_knots() {
    let table = spectrum(3000);
    let ([xs, ys], mut values) = (&table, vec![0.0; 2998]);
    let poles = &xs[1..2999];
    pvtsi!(f = 2x * interp(x, xs, ys) / (x ^ 2 - t ^ 2), m = 1, x = 0.5..6)
        .eval_into(poles, &mut values)
        .unwrap();
    for (&t, value) in poles.iter().zip(values).step_by(37) {
        let exact = by_pieces(&table, t) + by_pieces(&table, -t);
        assert!((value - exact).abs() < 2e-14, "{t}: {value}, not {exact}");
    }
}

#[test]
fn a_sweep_takes_few_integrals() {
    let table = spectrum(1500);
    for text in [
        "g = interp(x, xs, ys), m = 1, x = a..b",
        "f = 2/pi*x*TAILS/(x^2 - t^2), m = 1, x = 0..inf",
        "f = t*(pchip(clamp(x, a, b), xs, ys) - 1)/(t^2 - x^2), m = 1, x = 0..inf",
        "f = x*(x < 5)*(x > 1)*interp(x, xs, ys)/(x^2 - t^2), m = 1, x = 0..inf",
        "g = (1 + i*x)*exp(-x)*pchip(x, xs, ys), m = 2, x = b..a, rtol = 1e-6",
    ] {
        let taken = sweep(text, &table, &table[0]);
        assert!(taken < 900, "{text}: {taken}");
    }
}

#[test]
fn other_shapes_agree_with_single_integrals() {
    let table = spectrum(120);
    let between: Vec<_> =
        (0..100).map(|step| f64::from((step * 37) % 100) * 0.0701 - 0.3).collect();
    for text in [
        "g = interp(x, xs, ys)*sqrt((x - a)*(b - x)), m = 1, x = a..b",
        "g = cos(3x)*sin(t)*interp(6.5 - x, xs, ys), m = 3, x = 1..5",
        "g = where(x < 2, interp(x, xs, ys), x*pchip(x, xs, ys)), m = 1, x = a..b",
        "f = interp(x + 0.5, xs, ys)/(x^2 - t^2), m = 1, x = 0..5",
        "g = interp(x, xs, ys)/(x - 3.1), m = 1, x = a..b",
        "g = interp(x, xs, ys), m = 1, x = 0..7",
    ] {
        sweep(text, &table, &between);
    }
    let subtracted = "f = (x*interp(x, xs, ys) - t*interp(t, xs, ys))/(x^2 - t^2), m = 1, x = a..b";
    sweep(subtracted, &table, &between.repeat(4));
    // The finite part does not exist on a kink.
    sweep("g = interp(x, xs, ys), m = 2, x = a..b", &table, &table[0]);
}

#[test]
fn a_wavelength_or_a_clamp_changes_only_the_speed() {
    let table = spectrum(400);
    let frequencies: Vec<_> = table[0].iter().map(|wavelength| 3.0 / wavelength).collect();
    // A power of a power hides an argument's shape, so that it is followed knot by knot.
    for (text, argument) in [
        ("f = x*interp(Z, xs, ys)/(x^2 - t^2), m = 1, x = 0.5..6", "3/x"),
        ("g = pchip(Z, xs, ys), m = 1, x = 0.6..5", "3/(6.5 - x)"),
        ("g = interp(Z, xs, ys)/(1 + x^2), m = 1, x = 0..inf", "clamp(x, 1, 3)"),
        ("g = interp(Z, xs, ys)/(1 + x^2), m = 1, x = 0.1..inf", "clamp(3/x, a, b)"),
    ] {
        let [fast, slow] = [argument, &format!("cbrt({argument})^3")].map(|z| text.replace('Z', z));
        for t in [frequencies[40], 2.2] {
            let [fast, slow] =
                [&fast, &slow].map(|text| kernel(text, &table).integrate(t).unwrap());
            assert!(
                (fast.value - slow.value).norm() <= fast.error + slow.error,
                "{text}: {fast:?}, {slow:?}"
            );
            assert!(
                fast.error < 1e-11 && fast.evaluations < slow.evaluations,
                "{text}: {fast:?}, {slow:?}"
            );
        }
        sweep(&fast, &table, &frequencies);
    }
}

#[test]
fn a_pole_may_be_on_a_knot_of_a_curved_argument() {
    let table = [[1000.0, 1001.0, 1002.0].map(f64::ln).into(), vec![1.0, 2.0, 1.0]];
    let found = kernel("g = interp(ln(x), xs, ys), m = 1, x = 1000..1002", &table)
        .integrate(1001.0)
        .unwrap();
    assert!(
        (found.value.re + 4.995_006_205_286_813e-4).abs() <= found.error && found.error < 5e-10,
        "{found:?}"
    );
}

#[test]
fn a_refusal_names_the_row_or_the_remedy() {
    let refusal = |xs: [f64; 4], t| {
        let table = [xs.into(), vec![1.0; 4]];
        kernel("g = interp(x, xs, ys), m = 1, x = 0..3", &table)
            .integrate(t)
            .unwrap_err()
            .to_string()
    };
    assert!(
        refusal([0.0, 1.0, 1.0, 3.0], 0.5).starts_with("at index 2, a knot of a table repeats")
    );
    assert!(
        refusal([3.0, 1.0, 0.0, 2.0], 0.5)
            .starts_with("at index 3, the knots of a table are out of order")
    );
    assert!(refusal([0.0, 1.0, 2.0, 3.0], 3.0).contains("a tail"));
    assert!(refusal([0.0, 1.0, 2.0, 4.0], 3.0).contains("hadamard"));
}

#[test]
fn a_smooth_table_at_a_high_order_keeps_the_bound_of_single_integrals() {
    let xs: Vec<_> = (0..1000).map(|j| f64::from(j) / 999.0).collect();
    let poles: Vec<_> = xs.windows(2).step_by(7).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
    let ones = [xs, vec![1.0; 1000]];
    for m in 1..=4 {
        let kernel = kernel(&format!("g = interp(x, xs, ys), m = {m}"), &ones);
        let mut values = vec![Complex::ZERO; poles.len()];
        kernel.eval_into(&poles, &mut values).unwrap();
        for (&t, value) in poles.iter().zip(values) {
            let primitive =
                |d: f64| if m == 1 { d.abs().ln() } else { d.powi(1 - m) / f64::from(1 - m) };
            let miss = (value.re - (primitive(1.0 - t) - primitive(-t))).abs();
            assert!(miss <= kernel.integrate(t).unwrap().error, "m = {m} at {t}: off by {miss:e}");
        }
    }
}
