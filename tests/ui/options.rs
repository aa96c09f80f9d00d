use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(m = 1).eval(0.3);
    let _ = pvtsi!(g = x).eval(0.3);
    let _ = pvtsi!(g = x, m = 13).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, m = 2).eval(0.3);
    let _ = pvtsi!(g = x, f = x, m = 1).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, rtoll = 1e-6).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, t = 0.3).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, t = 0..1).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, x = 0..).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, x = [0, 1]).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, s = 1).eval(0.3);
    let _ = pvtsi!(g = x, m = 3, n = 8, s = 3).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, psi = korobow(4)).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, psi = rational).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, psi = rational(1)).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, precision = double).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, breaks = 0.5).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, poles = [t]).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, rtol = -1).eval(0.3);
    let _ = pvtsi!(x^2, m = 1).eval(0.3);
}
