use pvtsi::pvtsi;

fn main() {
    let _ = pvtsi!(g = x < 1, m = 1).eval(0.3);
    let _ = pvtsi!(g = (x == 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = (0 < x) & (x < 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = (x < 1 & x), m = 1).eval(0.3);
    let _ = pvtsi!(g = where(x, 1, 2), m = 1).eval(0.3);
    let _ = pvtsi!(g = where(x < 1, 2), m = 1).eval(0.3);
    let _ = pvtsi!(g = (i*x < 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = max(i*x, 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = min(1-x), m = 1).eval(0.3);
    let _ = pvtsi!(g = np.maximum(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = heaviside(x, 1, 2), m = 1).eval(0.3);
    let _ = pvtsi!(g = hypot(x, 1, 2), m = 1).eval(0.3);
    let _ = pvtsi!(g = ArcTan[x, 1], m = 1).eval(0.3);
    let _ = pvtsi!(g = hankel1(x, 1), m = 1).eval(0.3);
    let _ = pvtsi!(g = interp(x, xs), m = 1).eval(0.3);
    let _ = pvtsi!(g = interp(x, self.xs, ys), m = 1).eval(0.3);
    let _ = pvtsi!(g = interp(x, [0, 1], ys), m = 1).eval(0.3);
    let _ = pvtsi!(g = pchip(x, xs, 2*ys), m = 1).eval(0.3);
}
