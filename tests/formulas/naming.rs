//! `let`, and the parts of a complex value.

use std::f64::consts::{E, PI};

use pvtsi::{Complex, Formula, pvtsi};

use crate::{assert_value, bound, refusal};

#[test]
fn an_option_price_is_real_and_short() {
    let text = "let xi(z) = ka - sg*rho*i*z, let d(z) = sqrt(xi(z)^2 + sg^2*(z^2 + i*z)),
        let q(z) = (xi(z) - d(z))/(xi(z) + d(z)), let decay(z) = exp(-d(z)*T),
        let phi(z) = exp(ka*th/sg^2*((xi(z) - d(z))*T - 2*ln((1 - q(z)*decay(z))/(1 - q(z))))
            + v0/sg^2*(xi(z) - d(z))*(1 - decay(z))/(1 - q(z)*decay(z))),
        g = real(exp(i*u*(ln(S/K) + r*T))*phi(u - i/2))/(u^2 + 1/4), m = 0, u = 0..inf";
    let names = ["S", "K", "T", "r", "v0", "th", "rho", "ka", "sg"];
    let values = [100.0, 105.0, 0.25, 0.03, 0.05, 0.04, -0.6, 2.0, 0.4];
    let parameters: Vec<_> = names.into_iter().zip(values).collect();
    assert_value(&bound(text, &parameters), 0.0, 3.005_175_169_033_230_6);

    // Its slope in the time to expiry, across two branch cuts that it has to stay clear of.
    let others: Vec<_> = parameters.into_iter().filter(|(name, _)| *name != "T").collect();
    let price = text.replace("*T", "*t");
    let slope = price.replace("g = real(", "g = diff(real(").replace("/(u^2", ", t)/(u^2");
    let (price, slope) = (bound(&price, &others), bound(&slope, &others));
    let quotient = (price.eval(0.250_01) - price.eval(0.249_99)) / 2e-5;
    assert!((slope.integrate(0.25).unwrap().value - quotient).abs() < 1e-8);
}

#[test]
fn a_part_means_what_it_would_if_written_out() {
    for (text, exact) in [
        ("let a = x + 1, g = 2a^2", 14.0 / 3.0),
        ("g = a(1 - x), let a = 3", 1.5),
        ("let h(x, t) = x - 2t, g = h(t, x)", -0.75),
        ("let a = x, let h(x) = a*x, g = h(4)", 2.0),
        ("let b = 2t, x = 0..b, g = 1", 0.5),
        ("let e = 3, let gamma = 2, g = e^2*gamma*np.gamma(3)", 36.0),
        ("let a = x, let h(z) = e^z, g = e^a + h(0)", E),
        ("let low = (x < t), g = where(low & (x > 0), 4, 0) + low", 1.25),
        ("let h(a) = real(a), g = h(sqrt(-4)*i)", -2.0),
        ("let h(a) = 1, let unused = k*i, g = h(i)", 1.0),
        ("let s = \"x²\", g = s", 1.0 / 3.0),
    ] {
        assert_value(&bound(&format!("m = 0, {text}"), &[]), 0.25, exact);
    }
    assert_value(&bound("let k = 2*k, g = k + {k}, m = 0", &[("k", 1.0)]), 0.0, 3.0);

    // One part is on its principal branch in one place, and must be real in another.
    let both = Formula::parse("let r = sqrt(1 + x), g = i*r + erf(r) - erf(r), m = 0").unwrap();
    let value = both.bind_complex(&[]).unwrap().eval(0.0);
    assert!((value - Complex::new(0.0, (8_f64.sqrt() - 1.0) / 1.5)).norm() < 1e-14);
}

#[test]
fn the_parts_of_a_complex_value_have_many_spellings() {
    let (sin, cos) = 1_f64.sin_cos();
    for (spellings, exact) in [
        ("real(z); Re[z]; z.re; z.real; np.real(z); sympy.re(z); exp(i*x).re", sin),
        ("imag(z); Im[z]; z.im; z.imag; np.imag(z); -imag(conj(z)); -z.conj().im", 1.0 - cos),
        ("real(z*np.conj(z)); Re[z Conjugate[z]]; (z*z.conjugate()).real", 1.0),
        ("np.angle(z); Arg[z]; z.arg(); cmath.phase(z); real(x)", 0.5),
        ("imag(ln(-x - 1)); np.angle(x - 2)", PI),
    ] {
        for spelling in spellings.split(';') {
            assert_value(
                &bound(&format!("let z = exp(i*x), g = {spelling}, m = 0"), &[]),
                0.0,
                exact,
            );
        }
    }
    assert_value(&bound("g = imag(1/(x - i)), m = 1, x = -inf..inf", &[]), 2.0, -0.4 * PI);
    assert!(bound("g = sqrt(real(i*x - 1)), m = 0", &[]).integrate(0.0).is_err());
}

#[test]
#[rustfmt::skip]
fn the_macro_has_the_same_language() {
    let (d, r, z) = (1e-3, 99.0, Complex::new(0.5, 2.0));
    let layer = pvtsi!(let r = hypot(x-t, d), g = d/r^2 + ln(r) + {r} - 99, m = 0, x = -1..1);
    assert!((layer.eval(0.25) - 1.205_767_732_008_339).abs() < 1e-11);
    let real: f64 = pvtsi!(let n = {z.re} + i*{z.im}, g = exp(-n*x).re, m = 0, x = 0..inf).eval(0.0);
    assert!((real - z.inv().re).abs() < 1e-13);
}

#[test]
#[rustfmt::skip]
fn variables_named_like_the_new_functions_keep_their_meaning() {
    let (re, diff, imag) = (3.0, 5.0, 7.0);
    let value = pvtsi!(g = re(1-x) + diff(1-x) + imag(1-x) + imag, m = 0).eval(0.0);
    assert!((value - 14.5).abs() < 1e-13);
}

#[test]
fn rusts_and_numpys_corners_are_matched_or_refused() {
    for (k, sign) in [(0.0, 1.0), (-0.0, -1.0), (-1e-320, -1.0), (2.0, 1.0)] {
        assert_value(&bound("g = k.signum()*2x, m = 0", &[("k", k)]), 0.0, sign);
        // This one underflows, and so is done again with wider numbers.
        let wide = bound("g = k.signum()*exp(-2000x)*exp(2000x), m = 0", &[("k", k)]);
        assert!(wide.integrate(0.0).map_or(k == 0.0, |it| (it.value - sign).abs() <= it.error));
    }
    let ignoring = bound("g = np.fmax(sqrt(x), 0), m = 0, x = -1..1", &[]).integrate(0.0);
    assert!(matches!(ignoring, Err(pvtsi::Error::NotReal { .. })));
}

#[test]
fn long_chains_are_built_and_explosions_are_refused() {
    let chain = |count: usize, link: &dyn Fn(usize) -> String| {
        (1..=count).map(link).collect::<Vec<_>>().join(", ")
    };
    let halves = chain(2000, &|j| format!("let a{j} = (a{0} + a{0})/2", j - 1));
    assert_value(&bound(&format!("let a0 = x, {halves}, g = a2000, m = 0"), &[]), 0.0, 0.5);
    for (count, link, limit) in [
        (40, "h@(a) + h@(a)", "500,000 tokens"),
        (40, "h@(sin(a)) + h@(cos(a))", "50,000 operations"),
        (40, "diff(h@(a), a)", "limit"),
        (1000, "h@(a)", "nesting limit"),
        (5000, "h@(a) + 1", "20,000 tokens"),
    ] {
        let parts =
            chain(count, &|j| format!("let h{j}(a) = {}", link.replace('@', &(j - 1).to_string())));
        let text = format!("let h0(a) = exp(sin(a))/cos(a), {parts}, g = h{count}(x), m = 0");
        let (_, message) = refusal(&text);
        assert!(message.contains(limit), "{link}: {message}");
    }
}
