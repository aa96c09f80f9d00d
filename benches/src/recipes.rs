//! What a user of GSL writes for the finite part of ∫ g(x)/(x − t)ᵐ dx, with m up to 2.

use std::fmt;
use std::ops::Range;

use crate::gsl::{Gsl, TOLERANCE};

/// A fraction says how far the window around the pole reaches towards the nearer limit.
#[derive(Clone, Copy)]
pub enum Recipe {
    /// QAWC over the whole range. With no pole, QAGS on each side of t, or QAGI on a half line.
    Whole,
    /// QAWC in the window, and QAGS or QAGI beyond it.
    Around(f64),
    /// The two halves of the window folded onto each other under QAGS, and QAGS or QAGI beyond it.
    Folded(f64),
}

impl Recipe {
    /// Those that apply to a problem.
    pub fn all(m: i32, x: &Range<f64>) -> Vec<Self> {
        let mut recipes = vec![Self::Folded(1.0), Self::Folded(0.5)];
        if m > 0 {
            recipes.extend([Self::Around(1.0), Self::Around(0.5)]);
        }
        if m == 0 || (x.end - x.start).is_finite() {
            recipes.push(Self::Whole);
        }
        recipes
    }

    pub fn name(self, m: i32, x: &Range<f64>) -> impl fmt::Display {
        let window = |reach| if reach < 1.0 { ", half window" } else { "" };
        match self {
            Self::Whole if x.end.is_infinite() => "QAGI".to_owned(),
            Self::Whole if m == 0 => "QAGS on each side".to_owned(),
            Self::Whole => "QAWC".to_owned(),
            Self::Around(reach) => format!("QAWC around t{}", window(reach)),
            Self::Folded(reach) => format!("folded{}", window(reach)),
        }
    }

    pub fn integrate<const M: i32>(
        self,
        gsl: &Gsl,
        g: impl Fn(f64) -> f64 + Copy,
        x: Range<f64>,
        t: f64,
    ) -> f64 {
        let (a, b) = (x.start, x.end);
        let f = |x: f64| g(x) / (x - t).powi(M);
        let beyond = |window: Range<f64>| {
            // A window that reaches a limit may stop a rounding short of it.
            let piece = |x: Range<f64>| if x.end - x.start < 1e-14 { 0.0 } else { gsl.qags(f, x) };
            piece(a..window.start) + piece(window.end..b)
        };
        let at_pole = if M == 2 { g(t) } else { 0.0 };
        let qawc = |x: Range<f64>| {
            if M == 1 {
                return gsl.qawc(g, x, t, TOLERANCE);
            }
            let moment = 1.0 / (x.start - t) - 1.0 / (x.end - t);
            at_pole * moment + gsl.qawc(|x| (g(x) - at_pole) / (x - t), x, t, TOLERANCE)
        };
        let room = Some((t - a).min(b - t)).filter(|room| room.is_finite()).unwrap_or(1.0);
        match self {
            Self::Whole if b.is_infinite() => gsl.qags(g, x),
            Self::Whole if M == 0 => beyond(t..t),
            Self::Whole => qawc(x),
            Self::Around(reach) => {
                // QAWC samples the middle of its range, where a divided difference is 0/0.
                let skew = if M == 2 { 0.9 } else { 1.0 };
                let window = (t - reach * room).max(a)..(t + skew * reach * room).min(b);
                qawc(window.clone()) + beyond(window)
            }
            Self::Folded(reach) => {
                let radius = reach * room;
                let sign = (-1_f64).powi(M);
                let folded = |d: f64| (g(t + d) + sign * g(t - d) - 2.0 * at_pole) / d.powi(M);
                gsl.qags(folded, 0.0..radius) - 2.0 * at_pole / radius
                    + beyond(t - radius..t + radius)
            }
        }
    }
}
