//! The power of the distance with which a function grows or vanishes at a point.

/// The distances at which a function is read near an end, as shares of the length.
pub const DEPTHS: [f64; 3] =
    [1.0 / (1_u64 << 44) as f64, 1.0 / (1_u64 << 52) as f64, 1.0 / (1_u64 << 60) as f64];
/// How many times a distance halves from one of those to the next.
const HALVINGS: f64 = 8.0;
/// Exponents that were typed are fractions with no larger denominator, as a rule.
const DENOMINATORS: u32 = 100;
/// How far the next term of a series may move a measured exponent.
const DRIFT: f64 = 2e-5;
/// The exponent beside a logarithm is taken for a multiple of the reciprocal of this.
const BESIDE_LOGARITHM: f64 = 12.0;

/// A function is about the distance to this power.
#[derive(Clone, Copy)]
pub struct Growth {
    pub power: f64,
    /// No logarithm multiplies it.
    pub is_pure: bool,
}

/// The simplest fraction within `slack` of a number, or else that number.
#[inline]
pub fn simplest(value: f64, slack: f64) -> f64 {
    let nearest =
        |denominator: u32| (value * f64::from(denominator)).round() / f64::from(denominator);
    (1..=DENOMINATORS).map(nearest).find(|near| (near - value).abs() <= slack).unwrap_or(value)
        + 0.0
}

/// The growth of a function from its sizes at three distances, each 256 times the next. `None` if it is zero.
#[inline]
pub fn growth_of(sizes: [f64; 3]) -> Option<Growth> {
    if !sizes.iter().all(|size| size.is_normal()) {
        return None;
    }
    let [far, near] = [0, 1].map(|k| (sizes[k] / sizes[k + 1]).log2() / HALVINGS);
    let drift = (far - near).abs();
    Some(if drift < DRIFT {
        Growth { power: simplest(near, drift + 1e-12), is_pure: true }
    } else if near.abs() < drift * 0.75 || (simplest(near, drift / 4.0) - near).abs() < 1e-7 {
        // A weak second term fades from one distance to the next, and a logarithm does not.
        Growth { power: if near.abs() < drift { 0.0 } else { simplest(near, 1e-7) }, is_pure: true }
    } else {
        Growth { power: (near * BESIDE_LOGARITHM).round() / BESIDE_LOGARITHM, is_pure: false }
    })
}

/// The growth of the size of a function of the distance from an end of a piece of this length.
pub fn growth<E>(
    length: f64,
    mut size: impl FnMut(f64) -> Result<f64, E>,
) -> Result<Option<Growth>, E> {
    let [far, middle, near] = DEPTHS.map(|share| size(share * length));
    Ok(growth_of([far?, middle?, near?]))
}

#[cfg(test)]
mod tests {
    fn measured(f: fn(f64) -> f64) -> Option<(f64, bool)> {
        super::growth_of(super::DEPTHS.map(f)).map(|growth| (growth.power, growth.is_pure))
    }

    #[test]
    fn powers_are_told_from_logarithms() {
        assert_eq!(measured(|d| 3.0 + d.sqrt()), Some((0.0, true)));
        assert_eq!(measured(|d| 3.0 + d.powf(0.2)), Some((0.0, true)));
        assert_eq!(measured(|d| d.powf(-0.3) * (1.0 + d)), Some((-0.3, true)));
        assert_eq!(measured(|d| -d.ln()), Some((0.0, false)));
        assert_eq!(measured(|d| -d.ln() / d.sqrt()), Some((-0.5, false)));
        assert_eq!(measured(|_| 0.0), None);
    }
}
