//! The precision that a kernel works in.

/// The value of the option `precision`.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// `f32`.
    Single,
    /// `f64`.
    Double,
    /// So many bits, through rug.
    Bits(u32),
}

impl Precision {
    /// The bits of the significand.
    pub fn bits(self) -> u32 {
        match self {
            Self::Single => f32::MANTISSA_DIGITS,
            Self::Double => f64::MANTISSA_DIGITS,
            Self::Bits(bits) => bits,
        }
    }

    /// Whether this is one of Rust's own floats.
    pub fn is_primitive(self) -> bool {
        !matches!(self, Self::Bits(_))
    }

    /// Rounds to this precision, or leaves the value as it is for rug.
    pub fn round(self, value: f64) -> f64 {
        if self == Self::Single { f64::from(value as f32) } else { value }
    }

    /// The smallest normal number that tables may hold.
    pub fn tiny(self) -> f64 {
        if self == Self::Single { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE }
    }
}
