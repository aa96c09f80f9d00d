//! Sampling a solution for its plot.

const STEPS: u32 = 200;

/// A function at points that crowd both ends, where solutions are steep.
pub fn sampled(
    start: f64,
    end: f64,
    f: impl Fn(f64) -> Result<f64, pvtsi::Error>,
) -> Result<Vec<(f64, f64)>, pvtsi::Error> {
    let share =
        |step: u32| (1.0 - (std::f64::consts::PI * f64::from(step) / f64::from(STEPS)).cos()) / 2.0;
    (0..=STEPS).map(|step| start + (end - start) * share(step)).map(|x| Ok((x, f(x)?))).collect()
}
