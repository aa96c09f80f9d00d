use pvtsi::pvtsi;

fn main() {
    let (h, z, real, im) = (f64::sin, pvtsi::Complex::new(1.0, 2.0), 1.0, 1.0);
    let _ = pvtsi!(let r, g = r, m = 0);
    let _ = pvtsi!(let r =, g = r, m = 0);
    let _ = pvtsi!(let r: f64 = x, g = r, m = 0);
    let _ = pvtsi!(let r = x; g = r, m = 0);
    let _ = pvtsi!(let r(2a) = x, g = r(x), m = 0);
    let _ = pvtsi!(let r(a, a) = a, g = r(x, x), m = 0);
    let _ = pvtsi!(let x = 1, g = x, m = 0);
    let _ = pvtsi!(let t = 1, g = x, m = 0);
    let _ = pvtsi!(let pi = 3, g = x, m = 0);
    let _ = pvtsi!(let r = x, let r = t, g = r, m = 0);
    let _ = pvtsi!(let a = b, let b = x, g = a, m = 0);
    let _ = pvtsi!(let r(a) = r(a - 1), g = r(x), m = 0);
    let _ = pvtsi!(let r(a) = a, g = 2*r, m = 0);
    let _ = pvtsi!(let r(a) = a, g = r(x, t), m = 0);
    let _ = pvtsi!(let r = 1 + x, g = r(t), m = 0);
    let _ = pvtsi!(let gamma = 2, g = gamma(1 + x), m = 0);
    let _ = pvtsi!(let r = x, g = where(r, 1, 0), m = 0);
    let _ = pvtsi!(let r = x, g = 1, m = 0, x = 0..r);
    let _ = pvtsi!(let r(a) = erf(a), g = r(i*x), m = 0);
    let _ = pvtsi!(g = diff(x^2, k), m = 0);
    let _ = pvtsi!(g = diff(x^2, x, 2), m = 0);
    let _ = pvtsi!(g = diff({h}(x), x), m = 0);
    let _ = pvtsi!(g = diff(besselj(t, x), t), m = 0);
    let _ = pvtsi!(g = real(x, t), m = 0);
    let _ = pvtsi!(g = z.re*x, m = 0);
    let _ = pvtsi!(g = besselh(0, 1, x), m = 0);
    let _ = pvtsi!(g = exp(im*x), m = 0);
    let _ = pvtsi!(g = real(1 - x), m = 0);
    let _ = pvtsi!(g = Re(exp(i*x)), m = 0);
    let _ = pvtsi!(g = x, m = 0, compact = true);
}
