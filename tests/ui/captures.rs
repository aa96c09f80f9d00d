use pvtsi::pvtsi;

fn main() {
    let (text, spline) = ("2", |x: f64| x);
    let _ = pvtsi!(g = missing*x + missing, m = 1).eval(0.3);
    let _ = pvtsi!(g = text*x, m = 1).eval(0.3);
    let _ = pvtsi!(g = spline(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = {text.len()}(x), m = 1);
    let _ = pvtsi!(g = interp(x, {[text]}, {[1]}), m = 1);
}
