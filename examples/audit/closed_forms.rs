//! Exact values that several families need. They share no code with the kernels.
//!
//! A transform is ∫ g(x)/(x − z) dx. For a real g and a real z, its real part is the principal value.

use crate::big::*;

/// A relative step for differences, far below every feature and far above the rounding of `Big`.
const STEP: f64 = 1e-24;

/// The integral at order `m` from that at order 1: its (m − 1)th derivative over (m − 1)!.
pub fn raise(m: i32, t: Big, first: impl Fn(Big) -> Big) -> Big {
    let (n, step) = (m - 1, abs(t) * STEP);
    let factorial = |k: i32| f64::from((1..=k).product::<i32>());
    let term = |j: i32| {
        let weight = (-1_f64).powi(j) * factorial(j) * factorial(n - j);
        first(t + step * (f64::from(n) / 2.0 - f64::from(j))) / weight
    };
    (0..=n).map(term).sum::<Big>() / powi(step, n)
}

/// The constant term at `p` of a function that may have a simple pole there.
///
/// That is the finite part, if `p` is the exponent of the distance and enters in no other way.
pub fn constant_term(p: Big, continued: impl Fn(Big) -> Big) -> Big {
    (continued(p + STEP) + continued(p - STEP)) / 2.0
}

pub fn between(a: Big, b: Big, primitive: impl Fn(Big) -> Big) -> Big {
    primitive(b) - primitive(a)
}

pub fn beta(p: Big, q: Big) -> Big {
    gamma(p) * gamma(q) / gamma(p + q)
}

/// The transform of 1 on a..b, and its principal value if z is real.
pub fn constant(a: Big, b: Big, z: Big) -> Big {
    let ratio = (b - z) / (a - z);
    ln(if z.is_real() { abs(ratio) } else { ratio })
}

/// The transform of 1 on the half line, less its divergent constant.
pub fn half_line(z: Big) -> Big {
    -ln(if z.is_real() { abs(z) } else { -z })
}

/// The transform of a weight over x − `pole`, given that of the weight.
pub fn over(pole: Big, z: Big, transform: impl Fn(Big) -> Big) -> Big {
    (transform(z) - transform(pole)) / (z - pole)
}

/// The transform of √(1 − x²) on −1..1.
pub fn semicircle(z: Big) -> Big {
    pi() * (sqrt(z - 1.0) * sqrt(z + 1.0) - z)
}

/// The transform of (x/(1 − x))ᵖ on 0..1.
pub fn odds_power(p: Big, z: Big) -> Big {
    pi() / sin(pi() * p) * (1.0 - pow(z / (z - 1.0), p))
}

/// The transform of xᵖ on the half line.
pub fn power(p: Big, z: Big) -> Big {
    -pi() * pow(-z, p) / sin(pi() * p)
}

/// The transform of 1/(1 + x²) on the whole line.
pub fn lorentzian(z: Big) -> Big {
    -pi() / if im(z).to_f64() < 0.0 { z - i() } else { z + i() }
}

/// The transform of exp(−x²) on the whole line, to 30 digits: trapezoids, and the pole's residue.
pub fn gaussian(z: Big) -> Big {
    const H: f64 = 0.375;
    if im(z).to_f64() < 0.0 {
        return conj(gaussian(conj(z)));
    }
    let (mut sum, mut weight, mut ratio) = (-1.0 / z, big(1), exp(big(-H * H)));
    let (square, decay) = (z * z, ratio * ratio);
    for n in 1..24 {
        (weight, ratio) = (weight * ratio, ratio * decay);
        sum = sum + 2.0 * z * weight / ((f64::from(n) * H).powi(2) - square);
    }
    if im(z).to_f64() > std::f64::consts::PI / H {
        return H * sum;
    }
    H * sum + 2.0 * pi() * i() * exp(-square) / (1.0 - exp(-2.0 * pi() * i() * z / H))
}

/// The transform of eˣ/(1 + eˣ)² on the whole line for a real z, to 24 digits. It is a trigamma.
pub fn logistic(z: Big) -> Big {
    const SHIFT: u8 = 30;
    #[rustfmt::skip]
    const BERNOULLI: [(i32, i32); 8] =
        [(1, 6), (-1, 30), (1, 42), (-1, 30), (5, 66), (-691, 2730), (7, 6), (-3617, 510)];
    let start = 0.5 - i() * z / (2.0 * pi());
    let near: Big = (0..SHIFT).map(|n| powi(start + big(n), -2)).sum();
    let u = 1.0 / (start + big(SHIFT));
    let series = BERNOULLI.iter().rfold(big(0), |sum, &(p, q)| (sum + big(p) / big(q)) * u * u);
    i() / (2.0 * pi()) * (near + u * (1.0 + u / 2.0 + series))
}

/// The terms zⁿ/n! from n = 0, until they are negligible beside e^(−|z|).
fn exponential_series(z: Big) -> impl Iterator<Item = (f64, Big)> {
    let negligible = 1e-40 * (-z.size()).exp();
    let next = move |&(n, term): &(f64, Big)| Some((n + 1.0, term * z / (n + 1.0)));
    std::iter::successors(Some((0.0, big(1))), next).take_while(move |(_, z)| z.size() > negligible)
}

/// ∫ exp(kx)/(x − z)ᵐ over a..b, for any complex k. Higher orders follow by parts.
pub fn exponential(k: Big, [a, b]: [Big; 2], m: i32, z: Big) -> Big {
    let entire = |x: Big| exponential_series(k * (x - z)).skip(1).map(|(n, term)| term / n).sum();
    let first = exp(k * z) * (constant(a, b, z) + between(a, b, entire));
    (1..m).fold(first, |lower, j| {
        (k * lower - between(a, b, |x| exp(k * x) / powi(x - z, j))) / big(j)
    })
}

/// The finite part of ∫ exp(kd) dᵖ lnˡ d over 0 < d < `length`, term by term.
pub fn one_side(k: Big, p: Big, l: i32, length: Big) -> Big {
    let logarithm = ln(length);
    let term = |(n, term): (f64, Big)| {
        let q = p + n + 1.0;
        if q.size() == 0.0 {
            return term * powi(logarithm, l + 1) / big(l + 1);
        }
        term * (1..=l).fold(1.0 / q, |lower, j| (powi(logarithm, j) - big(j) * lower) / q)
    };
    pow(length, p + 1.0) * exponential_series(k * length).map(term).sum::<Big>()
}

/// The finite part of ∫ exp(kx) |x − t|ᵖ lnˡ|x − t|/(x − t)ᵐ over 0..1, with t inside.
pub fn both_sides(k: Big, p: Big, l: i32, m: i32, t: Big) -> Big {
    let p = p - big(m);
    exp(k * t) * (one_side(k, p, l, 1.0 - t) + (-1_f64).powi(m) * one_side(-k, p, l, t))
}

/// ∫ exp(kx)|x − c|/(x − z)ᵐ over −1..1.
pub fn kink(k: Big, c: Big, m: i32, z: Big) -> Big {
    let from_the_kink = |end: Big| {
        let lower = match m {
            1 => between(c, end, |x| exp(k * x) / k),
            _ => exponential(k, [c, end], m - 1, z),
        };
        lower + (z - c) * exponential(k, [c, end], m, z)
    };
    from_the_kink(big(1)) + from_the_kink(big(-1))
}

/// The interval 0..1.
pub fn unit() -> [Big; 2] {
    [big(0), big(1)]
}

/// The interval −1..1.
pub fn centred() -> [Big; 2] {
    [big(-1), big(1)]
}
