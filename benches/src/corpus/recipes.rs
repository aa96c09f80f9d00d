//! The ways in which a user of GSL can do any row of the corpus.

use std::ops::Range;

use crate::gsl::{Gsl, TOLERANCE};

/// What integrates a span that holds no pole. QAGI takes an infinite one in any case.
#[derive(Clone, Copy, Debug)]
pub enum Routine {
    /// Bisection with extrapolation.
    Qags,
    /// Bisection with the Gauss–Kronrod rule of so many points.
    Qag(u8),
}

/// What is done around t. A fraction says how far the window reaches towards the nearest limit or break.
#[derive(Clone, Copy, Debug)]
pub enum Window {
    /// Nothing, for an integral with no pole.
    None,
    /// The range is split at t, for the same.
    Split,
    /// QAWC between the limits or breaks on each side.
    Whole,
    /// QAWC in the window.
    Around(f64),
    /// The two halves of the window, folded onto each other.
    Folded(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    routine: Routine,
    window: Window,
    /// Whether the range is split at the integrand's kinks.
    heeds_breaks: bool,
}

impl Recipe {
    /// Those for a pole of this order.
    pub fn all(order: i32, uses_t: bool, has_breaks: bool) -> Vec<Self> {
        use Window::*;
        let windows: &[_] = match order {
            0 if uses_t => &[None, Split, Folded(1.0)],
            0 => &[None],
            _ => &[Whole, Around(1.0), Around(0.5), Folded(1.0), Folded(0.5)],
        };
        let routines =
            [Routine::Qags, Routine::Qag(15), Routine::Qag(21), Routine::Qag(31), Routine::Qag(61)];
        let mut recipes = Vec::new();
        for &heeds_breaks in &[false, true][..1 + usize::from(has_breaks)] {
            for &window in windows {
                recipes.extend(routines.map(|routine| Self { routine, window, heeds_breaks }));
            }
        }
        recipes
    }

    pub fn name(self) -> String {
        let breaks = if self.heeds_breaks { ", split at the kinks" } else { "" };
        match self.window {
            Window::None => format!("{:?}{breaks}", self.routine),
            window => format!("{:?}, {window:?}{breaks}", self.routine),
        }
    }

    fn plain(self, gsl: &Gsl, f: impl Fn(f64) -> f64, x: Range<f64>) -> f64 {
        match self.routine {
            // A window that reaches a limit may stop a rounding short of it.
            _ if x.end - x.start < 4.0 * f64::EPSILON * x.start.abs().min(x.end.abs()) => 0.0,
            Routine::Qag(points) if (x.end - x.start).is_finite() => gsl.qag(f, x, points),
            _ => gsl.qags(f, x),
        }
    }

    /// The finite part of ∫ g(x)/(x − t)ᵐ dx, for m up to 2.
    pub fn integrate<const M: i32>(
        self,
        gsl: &Gsl,
        g: &dyn Fn(f64) -> f64,
        [a, b]: [f64; 2],
        breaks: &[f64],
        t: f64,
    ) -> f64 {
        let breaks = if self.heeds_breaks { breaks } else { &[] };
        let (mut start, end) = (a.min(b), a.max(b));
        let mut sum = 0.0;
        while start < end {
            let next = breaks.iter().copied().filter(|&point| point > start).fold(end, f64::min);
            sum += self.between_breaks::<M>(gsl, g, start..next, t);
            start = next;
        }
        if b < a { -sum } else { sum }
    }

    fn between_breaks<const M: i32>(
        self,
        gsl: &Gsl,
        g: &dyn Fn(f64) -> f64,
        x: Range<f64>,
        t: f64,
    ) -> f64 {
        let f = |x: f64| if M == 0 { g(x) } else { g(x) / (x - t).powi(M) };
        if !(x.start < t && t < x.end) {
            return self.plain(gsl, f, x);
        }
        let beyond = |window: Range<f64>| {
            self.plain(gsl, f, x.start..window.start) + self.plain(gsl, f, window.end..x.end)
        };
        let at_pole = if M == 2 { g(t) } else { 0.0 };
        let qawc = |x: Range<f64>| {
            if M == 1 {
                return gsl.qawc(g, x, t, TOLERANCE);
            }
            let moment = 1.0 / (x.start - t) - 1.0 / (x.end - t);
            at_pole * moment + gsl.qawc(|x| (g(x) - at_pole) / (x - t), x, t, TOLERANCE)
        };
        let room =
            Some((t - x.start).min(x.end - t)).filter(|room| room.is_finite()).unwrap_or(1.0);
        match self.window {
            Window::None => self.plain(gsl, f, x),
            Window::Split => beyond(t..t),
            Window::Whole if (x.end - x.start).is_finite() => qawc(x),
            Window::Whole => f64::NAN,
            Window::Around(reach) => {
                // QAWC samples the middle of its range, where a divided difference is 0/0.
                let skew = if M == 2 { 0.9 } else { 1.0 };
                let window = (t - reach * room).max(x.start)..(t + skew * reach * room).min(x.end);
                qawc(window.clone()) + beyond(window)
            }
            Window::Folded(reach) => {
                let radius = reach * room;
                let sign = (-1_f64).powi(M);
                let folded = |d: f64| (g(t + d) + sign * g(t - d) - 2.0 * at_pole) / d.powi(M);
                self.plain(gsl, folded, 0.0..radius) - 2.0 * at_pole / radius
                    + beyond(t - radius..t + radius)
            }
        }
    }
}
