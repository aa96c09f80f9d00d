//! Sums of two known shapes on the whole line, at very different scales and places.
//!
//! Each is typed as on paper, so far from its centre it overflows, underflows or cancels, and that
//! is where the other lies.

/// `#` is the distance from the centre, in widths.
struct Shape {
    name: &'static str,
    formula: &'static str,
    area: &'static str,
    /// The principal value of ∫ formula(u)/(u − #) du, where it is known.
    transform: Option<&'static str>,
}

#[rustfmt::skip]
const SHAPES: &[Shape] = &[
    Shape { name: "logistic", formula: "exp(#)/(1+exp(#))^2", area: "1.0", transform: Some("logistic(#)") },
    Shape { name: "Gaussian", formula: "exp(-#^2)", area: "sqrt(pi())", transform: Some("gaussian(#)") },
    Shape { name: "Bose", formula: "#^2*exp(#)/(exp(#)-1)^2", area: "2.0*pi()*pi()/3.0", transform: None },
    Shape { name: "sech²", formula: "1/cosh(#)^2", area: "2.0", transform: Some("4.0*logistic(2.0*#)") },
    Shape { name: "cancelling root", formula: "1-abs(#)/sqrt(#^2+1)", area: "2.0", transform: None },
    Shape { name: "Gumbel", formula: "exp(#-exp(#))", area: "1.0", transform: None },
    Shape { name: "Fermi", formula: "1/(exp(#)+1)*(1-1/(exp(#)+1))", area: "1.0", transform: Some("logistic(#)") },
    Shape { name: "Lorentzian", formula: "1/(1+#^2)", area: "pi()", transform: Some("lorentzian(#)") },
    Shape { name: "slab", formula: "erf(#+1)-erf(#-1)", area: "4.0", transform: None },
];

const DOUBLE: &str = "a = r.signed_decades(-9.0, 9.0), v = a.abs() * r.decades(-6.0, 1.0), \
    b = a * r.signed_decades(-6.0, 6.0), w = b.abs() * r.decades(-6.0, 1.0), h = r.decades(-6.0, 6.0), \
    t = { let u = r.uniform(-4.0, 4.0); r.one_of([a + u * v, b + u * w, u * a, u * b]) }";

const SINGLE: &str = "a = r.signed_decades(-3.0, 3.0) as f32, v = a.abs() * r.decades(-2.5, 1.0) as f32, \
    b = a * r.signed_decades(-3.0, 3.0) as f32, w = b.abs() * r.decades(-2.5, 1.0) as f32, \
    h = r.decades(-2.0, 2.0) as f32, t = a * r.uniform(-2.0, 2.0) as f32";

fn family(first: &Shape, second: &Shape, m: u8, precision: &str) -> String {
    let both = |[one, other]: [&str; 2], x: &str| {
        let one = one.replace('#', &format!("(({x}-a)/v)"));
        let other = other.replace('#', &format!("(({x}-b)/w)"));
        format!("({one})/v+h*({other})/w")
    };
    let g = both([first.formula, second.formula], "x");
    let exact = match [first.transform, second.transform] {
        [Some(one), Some(other)] if m > 0 => {
            format!("raise(m, t, |t| re({}))", both([one, other], "t"))
        }
        _ => format!("{}+h*{}", first.area, second.area),
    };
    let draws = if precision == "f32" { SINGLE } else { DOUBLE };
    format!(
        "family!(\"{} and {}, m = {m}, {precision}\", |m, r, t| {{ {draws} }}, [{m}], \
         (g = {g}, x = -inf..inf, precision = {precision}), {exact})",
        first.name, second.name
    )
}

/// Each shape with the one `step` after it.
fn pairs<'a>(shapes: &[&'a Shape], step: usize) -> Vec<(&'a Shape, &'a Shape)> {
    shapes.iter().copied().zip(shapes.iter().copied().cycle().skip(step)).collect()
}

pub fn families() -> Vec<String> {
    let all: Vec<_> = SHAPES.iter().collect();
    let with_poles: Vec<_> = SHAPES.iter().filter(|shape| shape.transform.is_some()).collect();
    let plans = [
        (pairs(&all, 1), 0, "f64"),
        (pairs(&all, 3), 0, "f64"),
        (pairs(&all, 2), 0, "f32"),
        (pairs(&with_poles, 2), 1, "f64"),
        (pairs(&with_poles[..3], 1), 2, "f64"),
        (pairs(&with_poles[2..4], 1), 1, "f32"),
    ];
    let families = plans.iter().flat_map(|(pairs, m, precision)| {
        pairs.iter().map(|(first, second)| family(first, second, *m, precision))
    });
    families.collect()
}
