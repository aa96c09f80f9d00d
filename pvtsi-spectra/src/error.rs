//! Why a spectrum has no transform.

use std::fmt;

/// Why a spectrum has no transform.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The options cannot be used, whatever the samples are.
    Options(String),
    /// The samples cannot be used.
    Samples {
        /// The index of the guilty one, if one is.
        index: Option<usize>,
        /// What is wrong.
        reason: &'static str,
    },
    /// An integral was refused.
    Integral(pvtsi::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Options(reason) => f.write_str(reason),
            Self::Samples { index: Some(index), reason } => write!(f, "at index {index}: {reason}"),
            Self::Samples { index: None, reason } => f.write_str(reason),
            Self::Integral(why) => why.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
