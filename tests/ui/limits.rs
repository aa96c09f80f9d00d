use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(g = x, m = 1, n = 65537).eval(0.3);
    let _ = pvtsi!(g = u1001(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = x^100000, m = 1).eval(0.3);
    let _ = pvtsi!(g = 1e99999*x, m = 1).eval(0.3);
    let _ = pvtsi!(g = x, m = 1, precision = 1000000).eval(0.3);
    let _ = pvtsi!(g = ---------------------------------------------------------------------------------------------------------------------------------x, m = 1).eval(0.3);
}
