use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(g = sqr(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = hankel(1, x), m = 1).eval(0.3);
    let _ = pvtsi!(g = sin x, m = 1).eval(0.3);
    let _ = pvtsi!(g = sin(x, 2), m = 1).eval(0.3);
    let _ = pvtsi!(g = besselj(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = 1 +, m = 1).eval(0.3);
    let _ = pvtsi!(g = x 2, m = 1).eval(0.3);
    let _ = pvtsi!(g = |x|, m = 1).eval(0.3);
    let _ = pvtsi!(g = x! + 1, m = 1).eval(0.3);
    let _ = pvtsi!(g = ring.radius*x, m = 1).eval(0.3);
    let _ = pvtsi!(g = x as f64, m = 1).eval(0.3);
    let _ = pvtsi!(g = 0x10*x, m = 1).eval(0.3);
    let _ = pvtsi!(g = x m = 1).eval(0.3);
    let _ = pvtsi!(g = "√(1 − x²) ⊕ 2", m = 1).eval(0.3);
    let _ = pvtsi!(g = "", m = 1).eval(0.3);
    let _ = pvtsi!(g = x*"2", m = 1).eval(0.3);
    let _ = pvtsi!(g = {}*x, m = 1).eval(0.3);
}
