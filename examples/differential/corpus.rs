//! A corpus of integrals as text. `audit CASES SEED corpus` prints one.
//!
//! After a line of headings, each line is one integral, in six columns with tabs between them.
//!
//! | column | content |
//! | --- | --- |
//! | family | a name for people |
//! | formula | the text for `Formula::parse` |
//! | parameters | `k=2.5 xs=[0.0,1.0]`: numbers and columns, with spaces between. It may be empty |
//! | method | `integrate` or `cauchy` |
//! | t | the pole: `0.3`, or `0.3,-0.1` with an imaginary part |
//! | true value | likewise, rounded to `f64`. `none` if there is no integral, and empty if it is not known |

use pvtsi::Complex;

/// The value of a parameter.
pub enum Parameter {
    Number(f64),
    Column(Vec<f64>),
}

#[derive(Clone, Copy)]
pub enum Method {
    Integrate,
    Cauchy,
}

#[derive(Clone, Copy)]
pub enum Truth {
    Unknown,
    NoIntegral,
    Value(Complex<f64>),
}

/// One line.
pub struct Entry<'a> {
    pub formula: &'a str,
    pub parameters: Vec<(&'a str, Parameter)>,
    pub method: Method,
    pub pole: Complex<f64>,
    pub truth: Truth,
}

fn complex(text: &str) -> Option<Complex<f64>> {
    let (re, im) = text.split_once(',').unwrap_or((text, "0"));
    Some(Complex::new(re.parse().ok()?, im.parse().ok()?))
}

fn parameter(text: &str) -> Option<(&str, Parameter)> {
    let (name, value) = text.split_once('=')?;
    let value = match value.strip_prefix('[') {
        Some(list) => {
            let numbers = list.strip_suffix(']')?.split(',').map(|number| number.parse().ok());
            Parameter::Column(numbers.collect::<Option<_>>()?)
        }
        None => Parameter::Number(value.parse().ok()?),
    };
    Some((name, value))
}

impl<'a> Entry<'a> {
    /// `None` if the line is not in the format.
    pub fn parse(line: &'a str) -> Option<Self> {
        let columns: Vec<_> = line.split('\t').collect();
        let [_, formula, parameters, method, pole, truth] = columns[..] else { return None };
        Some(Self {
            formula,
            parameters: parameters.split_whitespace().map(parameter).collect::<Option<_>>()?,
            method: match method {
                "integrate" => Method::Integrate,
                "cauchy" => Method::Cauchy,
                _ => return None,
            },
            pole: complex(pole)?,
            truth: match truth {
                "" => Truth::Unknown,
                "none" => Truth::NoIntegral,
                value => Truth::Value(complex(value)?),
            },
        })
    }
}
