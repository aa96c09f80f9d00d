//! What is refused, and in which words.

use pvtsi::formula::Equation;

#[test]
fn mistakes_underline_the_guilty_part() {
    for (text, guilty, words) in [
        ("u(t)*u(t) + int(u(x)) = 1, x = 0..1", "u(t)*u", "nonlinear"),
        ("u(t) + int(sin(u(x))) = 1, x = 0..1", "sin(u(x))", "nonlinear"),
        ("conj(u(t)) + int(u(x)) = i, x = 0..1", "conj(u(t))", "conjugates"),
        ("diff(u(t), t) + int(u(x)) = t, x = 0..1", "diff(u(t), t)", "derivatives"),
        ("c*u(t) + int(u(x)) = t, x = 0..1, unknowns = [c]", "c*u", "linear"),
        ("u(t) + int(v(x)) = 1, v(t) - int(u(x)) = 0, x = 0..1", "v(x)", "factor `u(x)`"),
        ("u(t) + int(u(x)) = 1, u(t) = t, x = 0..1", "u(t) = t", "systems"),
        ("u(t) + int(exp(-x)*u(x)) = 1, x = 0..inf", "inf", "infinite range"),
        ("u(x) + int(u(x)) = t, x = 0..1", "x", "only as `u(t)`"),
        ("u(t) + int(u(t)) = 1, x = 0..1", "t", "move any `u(t)` out"),
        ("u(t) + int(u(x)) = x, x = 0..1", "u(t) + int(u(x)) = x", "write `t`"),
        ("u(t) + int(u(x), x, 0, 1) = 1, x = 0..1", "int", "integrand alone"),
        ("u + int(u(x)) = t, x = 0..1", "u", "one argument"),
        ("u(t) + int(int(u(x))) = 1, x = 0..1", "int", "inside an integral"),
        ("u(t) + int(u(x)), x = 0..1", "u(t) + int(u(x))", "two sides"),
        ("u(t) + int(u(x)) = 1", "", "interval is missing"),
        ("u(t) + int(u(x)) = 1, x = 0..1, bouned = [1]", "bouned", "did you mean `bounded`"),
        ("u(t) + int(u(x)) = 1, x = 0..1, unknowns = [c]", "[c]", "no clause depends"),
        ("u(t) + int(u(x)) = 1, x = 0..1, exponents = [0]", "[0]", "two exponents"),
        ("u(t) + int(u(x)) = interp(t, xs, ys), x = 0..1", "xs", "no table"),
        ("u(t) + int(u(x)) = diff(sign(t), t), x = -1..1", "diff(sign(t), t)", "may jump"),
        ("let v = u(x), u(t) + int(v) = 1, x = 0..1", "u", "`let` cannot"),
    ] {
        let error = Equation::parse(text, &[]).err().expect(text);
        assert!(
            error.message().contains(words) && text[error.range()].trim() == guilty,
            "{text}: {error}"
        );
    }
}

#[test]
fn what_is_not_covered_is_named() {
    for (text, words) in [
        ("int(exp(x*t)*u(x)) = 1, x = -1..1", "ill-posed"),
        ("t*u(t) + int(u(x)) = 1, x = -1..1", "third kind"),
        ("int((1/(x-t) - 1/(x+t))*u(x)) = 1, x = 0..1", "give `exponents"),
        ("int(ln(abs(x-t))*u(x)) = sign(t), x = -1..1", "not be integrable"),
        ("int(u(x)/(x-t)) = 1, x = 0..1, bounded = [1/2]", "not an end"),
        ("int(u(x)/(x-t)^2) = 1, x = [0..1, 1..2]", "no two may touch"),
        ("int(u(x)/(x-t)) = 0, x = [0..1, 2..3]", "several conditions"),
        ("u(t) + int(u(x)/(x-t)) = 1, x = 0..1, psi = periodic", "one period later"),
        ("u(t) + int(u(x)) = sqrt(t), x = -1..1", "not a real number"),
        ("u(t) + int(u(x)/(x+t-0.1)) = 1, x = -1..1", "singular"),
        ("int(u(x)/(x-t)^2) = 1, x = 0..1, exponents = [1e10, 1e10]", "at most 12"),
        ("int((x < t)*u(x)) = cos(t), x = 0..1", "more conditions than freedom"),
    ] {
        let error = Equation::parse(text, &[]).unwrap().solve::<f64>(&[]).unwrap().expect_err(text);
        assert!(error.to_string().contains(words), "{text}: {error}");
    }
}

#[test]
fn any_linear_arrangement_is_the_same_equation() {
    for text in [
        "2u(t) + t*int(x*u(x)) = 3t, x = 0..1",
        "u(t) == (3t - int(t*x*u(x)/2) - int(u(x)*x)*t/2)/2, x = 0..1",
        "s = 0..1, \"u(t) − 3t = −u(t) − t·int(s·u(s))\"",
        "2u(t) + c*t = 3t, c = int(x*u(x)), x = 0..1, unknowns = [c]",
        "2u(t) + c*t = 3t, c = u(1)/3, x = 0..1, unknowns = [c]",
    ] {
        let u = Equation::parse(text, &[]).unwrap().solve::<f64>(&[]).unwrap().unwrap();
        assert!((u.at(0.7).unwrap().value - 0.9).abs() < 1e-13, "{text}");
    }
}
