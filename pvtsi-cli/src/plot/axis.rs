//! An axis that suits some values: its scale, its ends and its ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// Values of one sign get a logarithmic axis if they span this ratio,
const DECADES: f64 = 100.0;
/// and if a linear one would crowd half of them into this share of its length.
const CROWDED: f64 = 0.15;
/// The most numbers along an axis.
const TICKS: f64 = 8.0;
/// A linear axis writes its numbers in full between these powers of ten.
const PLAIN: Range<i32> = -3..5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// The sign of the values, if the scale is logarithmic.
    logarithmic: Option<f64>,
    /// Its ends, as places.
    ends: [f64; 2],
}

impl Axis {
    /// The axis for some values, with a `margin` at each end as a share of their span.
    pub fn new(values: impl Iterator<Item = f64>, margin: f64) -> Self {
        let mut values: Vec<_> = values.filter(|value| value.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        let (Some(&low), Some(&high)) = (values.first(), values.last()) else {
            return Self { logarithmic: None, ends: [0.0, 1.0] };
        };
        let sign = if high > 0.0 { 1.0 } else { -1.0 };
        // A few zeros, as at the start of a spectrum, are left off a logarithmic axis.
        let sizes: Vec<_> =
            values.iter().map(|value| value * sign).filter(|&size| size > 0.0).collect();
        let [least, most] =
            [f64::min, f64::max].map(|pick| sizes.iter().copied().reduce(pick).unwrap_or(1.0));
        let has_one_sign = (low >= 0.0 || high <= 0.0) && 10 * sizes.len() > 9 * values.len();
        let is_crowded = values[values.len() / 2].abs() < CROWDED * most;
        let logarithmic = (has_one_sign && is_crowded && most >= DECADES * least).then_some(sign);
        let axis = Self { logarithmic, ends: [low, high] };
        let [low, high] = match logarithmic {
            Some(1.0) => [least, most].map(|size| axis.place(size)),
            Some(_) => [-most, -least].map(|value| axis.place(value)),
            None => [low, high],
        };
        let size = low.abs().max(high.abs());
        let pad = match high - low {
            span if span > 1e-12 * size && span > 1e-300 => margin * span,
            _ if size > 1e-290 => 0.1 * size,
            _ => 1.0,
        };
        Self { ends: [low - pad, high + pad], ..axis }
    }

    /// Where a value lies, on a linear scale.
    fn place(&self, value: f64) -> f64 {
        self.logarithmic.map_or(value, |sign| sign * (sign * value).log10())
    }

    /// The place of a value, if the axis reaches it.
    pub fn locate(&self, value: f64) -> Option<f64> {
        Some(self.place(value)).filter(|place| (self.ends[0]..=self.ends[1]).contains(place))
    }

    /// How far along the axis a place is, from 0 to 1.
    pub fn share(&self, place: f64) -> f64 {
        (place - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    /// The distance between numbered ticks: 1, 2 or 5 times a power of ten.
    fn step(&self) -> f64 {
        let least = (self.ends[1] - self.ends[0]) / TICKS;
        let unit = 10_f64.powf(least.log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= least).unwrap_or(10.0)
                * unit;
        if self.logarithmic.is_some() { step.max(1.0) } else { step }
    }

    fn multiples(&self, step: f64) -> Vec<f64> {
        let [first, last] =
            [(self.ends[0] / step - 1e-9).ceil(), (self.ends[1] / step + 1e-9).floor()];
        (0..=(last - first) as i32).map(|count| (first + f64::from(count)) * step).collect()
    }

    /// The places of the numbered ticks.
    pub fn major_ticks(&self) -> Vec<f64> {
        self.multiples(self.step())
    }

    /// The places of the ticks between them.
    pub fn minor_ticks(&self) -> Vec<f64> {
        match (self.logarithmic, self.step()) {
            (Some(sign), 1.0) => {
                let decades = self.ends[0].floor() as i32..=self.ends[1].ceil() as i32;
                let inside = |decade| {
                    (2..10).map(move |digit| f64::from(decade) + sign * f64::from(digit).log10())
                };
                decades
                    .flat_map(inside)
                    .filter(|place| (0.0..=1.0).contains(&self.share(*place)))
                    .collect()
            }
            (_, step) => self.multiples(step / 2.0),
        }
    }

    /// The number at a tick.
    pub fn number(&self, place: f64) -> String {
        let text = if let Some(sign) = self.logarithmic {
            format!(
                "{}{}",
                if sign < 0.0 { "-" } else { "" },
                power_of_ten((sign * place).round() as i32)
            )
        } else {
            let exponent = |size: f64| (size.log10() + 1e-9).floor() as i32;
            let largest = exponent(self.ends[0].abs().max(self.ends[1].abs()));
            let shift = if PLAIN.contains(&largest) { 0 } else { largest };
            let digits = (shift - exponent(self.step())).max(0) as usize;
            match format!("{:.digits$}", place / 10_f64.powi(shift)) {
                _ if place == 0.0 => "0".into(),
                text if shift == 0 => text,
                text => format!("{text}×{}", power_of_ten(shift)),
            }
        };
        text.replace('-', "−")
    }
}

fn power_of_ten(exponent: i32) -> String {
    let raised =
        |sign: char| sign.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    "10".chars()
        .chain(exponent.to_string().chars().map(|sign| raised(sign).unwrap_or('⁻')))
        .collect()
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &place: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(place) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.major_ticks()
    }

    fn range(&self) -> Range<f64> {
        self.ends[0]..self.ends[1]
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &place: &f64) -> String {
        self.number(place)
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    fn numbers(values: impl IntoIterator<Item = f64>) -> String {
        let axis = Axis::new(values.into_iter(), 0.0);
        axis.major_ticks().into_iter().map(|place| axis.number(place)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn decades_get_a_logarithmic_axis() {
        assert_eq!(numbers([0.01, 0.1, 1.0, 10.0, 100.0]), "10⁻² 10⁻¹ 10⁰ 10¹ 10²");
        assert_eq!(numbers([-1.0, -10.0, -100.0]), "−10² −10¹ −10⁰");
    }

    #[test]
    fn even_steps_and_both_signs_get_a_linear_one() {
        assert_eq!(
            numbers((1..=400).map(|step| f64::from(step) / 100.0)),
            "0.5 1.0 1.5 2.0 2.5 3.0 3.5 4.0"
        );
        assert_eq!(numbers([-3e-7, 1e-12, 2e-7]), "−3×10⁻⁷ −2×10⁻⁷ −1×10⁻⁷ 0 1×10⁻⁷ 2×10⁻⁷");
    }

    #[test]
    fn a_constant_or_nothing_still_has_ticks() {
        assert_eq!(numbers([1.0; 3]), "0.90 0.95 1.00 1.05 1.10");
        assert_eq!(numbers([f64::NAN]), "0 0.2 0.4 0.6 0.8 1.0");
    }
}
