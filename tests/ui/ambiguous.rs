use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(g = 1/2x, m = 1).eval(0.3);
    let _ = pvtsi!(g = 1/x(1-x), m = 1).eval(0.3);
    let _ = pvtsi!(g = e^2x, m = 1).eval(0.3);
    let _ = pvtsi!(g = e*x, m = 1).eval(0.3);
    let _ = pvtsi!(g = e^2, m = 1).eval(0.3);
    let _ = pvtsi!(g = log(x, 2), m = 1).eval(0.3);
    let _ = pvtsi!(g = x.^2.^3, m = 1).eval(0.3);
    let _ = pvtsi!(g = "√2x", m = 1).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, x = 0...5).eval(0.3);
}
