//! What one build made of one integral, and the line in which a runner reports it.

use std::fmt;

use pvtsi::Complex;

#[derive(Clone)]
pub enum Answer {
    Value {
        value: Complex<f64>,
        error: f64,
    },
    /// With the message.
    Refusal(String),
    /// A panic, a crash or no end.
    Failure(String),
}

#[derive(Clone)]
pub struct Outcome {
    pub answer: Answer,
    /// The time of the integral, without its parsing and planning.
    pub seconds: f64,
}

impl Outcome {
    pub fn failure(cause: &str) -> Self {
        Self { answer: Answer::Failure(cause.to_owned()), seconds: 0.0 }
    }

    pub fn to_line(&self) -> String {
        let answer = match &self.answer {
            Answer::Value { value, error } => {
                format!("value\t{:?}\t{:?}\t{error:?}", value.re, value.im)
            }
            Answer::Refusal(message) => format!("refusal\t{}", message.replace(['\n', '\t'], " ")),
            Answer::Failure(cause) => format!("failure\t{cause}"),
        };
        format!("{:?}\t{answer}", self.seconds)
    }

    pub fn from_line(line: &str) -> Option<Self> {
        let columns: Vec<_> = line.split('\t').collect();
        let [seconds, ref answer @ ..] = columns[..] else { return None };
        let answer = match *answer {
            ["value", re, im, error] => Answer::Value {
                value: Complex::new(re.parse().ok()?, im.parse().ok()?),
                error: error.parse().ok()?,
            },
            ["refusal", message] => Answer::Refusal(message.to_owned()),
            ["failure", cause] => Answer::Failure(cause.to_owned()),
            _ => return None,
        };
        Some(Self { answer, seconds: seconds.parse().ok()? })
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.answer {
            Answer::Value { value, error } if value.im == 0.0 => {
                write!(f, "{:e} ± {error:.1e}", value.re)
            }
            Answer::Value { value, error } => write!(f, "{value:e} ± {error:.1e}"),
            Answer::Refusal(message) => write!(f, "refused: {message}"),
            Answer::Failure(cause) => write!(f, "failed: {cause}"),
        }?;
        write!(f, " ({:.1} µs)", self.seconds * 1e6)
    }
}
