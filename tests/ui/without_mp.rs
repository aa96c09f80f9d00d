use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(g = x, m = 1, precision = 113).eval(0.3);
}
