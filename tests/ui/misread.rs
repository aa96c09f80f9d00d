use pvtsi::pvtsi;

fn main() {
    const E: f64 = 2.0;
    const I: f64 = 3.0;
    const J: f64 = 4.0;
    let [j, k, d, f, im, d0, f0, dp, k0, u0, u2, p1, beta, gamma, sign, max, hypot] = [2.0; 17];
    let _ = pvtsi!(g = 2j*x + 2im + 0.5J, m = 1).eval(0.3);
    let _ = pvtsi!(g = 1.5d0*x + 1d-3 + 1.5f0, m = 1).eval(0.3);
    let _ = pvtsi!(g = 0.5f*x + 1.0_dp + 1.0_8, m = 1).eval(0.3);
    let _ = pvtsi!(g = j*np.exp(1j*x), m = 1).eval(0.3);
    let _ = pvtsi!(g = u0(1-x^2) + p1(1-x) + T0(x), m = 1).eval(0.3);
    let _ = pvtsi!(g = u0*x + u0(1-x), m = 1).eval(0.3);
    let _ = pvtsi!(g = p1(1-x), m = 1, x = 0..{p1}).eval(0.3);
    let _ = pvtsi!(g = u2*x + u2(1-x), m = 1).eval(0.3);
    let _ = pvtsi!(g = gamma*x + gamma(1-x), m = 1).eval(0.3);
    let _ = pvtsi!(g = sign*sign(x - 0.5), m = 1).eval(0.3);
    let _ = pvtsi!(g = heaviside*heaviside(1-x), m = 1).eval(0.3);
    let _ = pvtsi!(g = "sign (1-x)", m = 1).eval(0.3);
    let _ = pvtsi!(g = k0(k0*x) + beta(x) + max(2x), m = 1).eval(0.3);
    // These are plain, and stay quiet.
    let _ = pvtsi!(g = 2k*x + 2d*x + 2d-x + 2d-1.5 + 2f*x + u4(2x-1) + k(2x) + 1_000.123_4, m = 1).eval(0.3);
    let _ = pvtsi!(g = k0(1-x) + beta(1-x) + max(1-x) + max(max, x) + sign*x + hypot*x + np.exp(1j*x), m = 1).eval(0.3);
    let _ = pvtsi!(g = x + E*I*x + E^2 + {E}^x + exp({I}*x) + np.gamma(x)*gamma + chebyu(0, x)*u0, m = 1).eval(0.3);
}
