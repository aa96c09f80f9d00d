use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(g = erf(i*x), m = 1).eval(0.3);
    let _ = pvtsi!(g = chebyt(x, 3), m = 1).eval(0.3);
    let _ = pvtsi!(g = besselj(1/2, x), m = 1).eval(0.3);
    let _ = pvtsi!(g = x/(1 - 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = inf*x, m = 1).eval(0.3);
    let _ = pvtsi!(g = 1e-40*x, m = 1, precision = f32).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, x = 0..x).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, x = 0..2i).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, x = 0..sqrt(-1)).eval(0.3);
    let _ = pvtsi!(g = {f64::exp}(x), m = 2, n = 8, s = 1).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, x = 0..inf, psi = periodic).eval(0.3);
    let _ = pvtsi!(f = 1/sin(x - t), m = 1, poles = [t, t + pi], psi = periodic, n = 8).eval(0.3);
}
