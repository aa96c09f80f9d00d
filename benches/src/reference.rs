//! Values to check against where there is no closed form, by the tanh-sinh rule with the pole subtracted.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The rule's steps to each unit of its variable.
const STEPS: i32 = 48;

/// For each node, its share of the way from the nearer end of a piece, and its weight.
static NODES: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let node = |index: i32| {
        let u = (f64::from(index) + 0.5) / f64::from(STEPS);
        let share = 1.0 / (1.0 + (PI * u.sinh()).exp());
        [share, PI * u.cosh() * share * (1.0 - share) / f64::from(STEPS)]
    };
    (0..).map(node).take_while(|[share, _]| *share > 1e-18).collect()
});

/// ∫ f from a to b, of which one may be infinite.
fn piece(f: &dyn Fn(f64) -> f64, a: f64, b: f64) -> f64 {
    // A node that rounds onto a singular end has no weight to speak of.
    let at = |x: f64| if a < x && x < b { f(x) } else { 0.0 };
    let pair = |share: f64| match (a.is_finite(), b.is_finite()) {
        (true, true) => (at(a + (b - a) * share) + at(b - (b - a) * share)) * (b - a),
        (is_rising, _) => {
            let (start, side) = if is_rising { (a, 1.0) } else { (b, -1.0) };
            let mapped = |v: f64, rest: f64| at(start + side * v / rest) / (rest * rest);
            mapped(share, 1.0 - share) + mapped(1.0 - share, share)
        }
    };
    NODES.iter().rev().map(|&[share, weight]| weight * pair(share)).sum()
}

/// ∫ g/(x − t)ᴹ from the least of the `cuts` to the greatest, for M of 0 or 1.
pub fn integral<const M: i32>(g: &dyn Fn(f64) -> f64, cuts: &[f64], t: f64) -> f64 {
    let mut cuts = [cuts, &[t]].concat();
    cuts.sort_by(f64::total_cmp);
    let window = [cuts[0].max(t - 1.0), cuts[cuts.len() - 1].min(t + 1.0)];
    cuts.extend(window);
    cuts.sort_by(f64::total_cmp);
    let (at_pole, moment) =
        if M == 0 { (0.0, 0.0) } else { (g(t), ((window[1] - t) / (t - window[0])).ln()) };
    let between = |ends: &[f64]| {
        let level = if window[0] <= ends[0] && ends[1] <= window[1] { at_pole } else { 0.0 };
        piece(&|x| (g(x) - level) / (x - t).powi(M), ends[0], ends[1])
    };
    cuts.windows(2).map(between).sum::<f64>() + at_pole * moment
}
