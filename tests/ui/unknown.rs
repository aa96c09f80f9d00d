use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(g = struve(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = special.struve(0, x), m = 1).eval(0.3);
    let _ = pvtsi!(g = sinc(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = sp.sinc(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = EllipticK[x], m = 1).eval(0.3);
    let _ = pvtsi!(g = hypto(x, 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = k0(x, 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = spline((x), 2), m = 1).eval(0.3);
    let _ = pvtsi!(g = spline(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = k0(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = Exp[I x], m = 1).eval(0.3);
    let _ = pvtsi!(g = E^x, m = 1).eval(0.3);
    let _ = pvtsi!(g = x + I*t, m = 1).eval(0.3);
    let _ = pvtsi!(g = np.exp(2j*x), m = 1).eval(0.3);
}
