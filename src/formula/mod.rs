//! Kernels from text at run time.
//!
#![doc = include_str!("../../docs/formulas.md")]

mod bound;
mod equation;
mod error;
mod parameters;
mod planning;
mod script;
mod values;

use std::fmt;
use std::str::FromStr;
use std::string::String;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;

pub use pvtsi_runtime::__private::Output;
use pvtsi_runtime::Complex;

pub use bound::Bound;
#[doc(hidden)]
pub use equation::Equation;
pub use error::FormulaError;
use parameters::Parameters;
pub use parameters::{Parameter, Role, Value};
use planning::with_plan;
use script::OwnedScript;
use values::Values;

/// The most bytes of a formula's text.
const MAX_BYTES: usize = 1 << 20;

/// An integral that was parsed and planned at run time, from the text that [`pvtsi!`](crate::pvtsi) takes.
///
/// Its free names are [parameters](Self::parameters), which [`bind`](Self::bind) gives values to.
/// A clone shares the plan.
///
/// ```
/// let formula = pvtsi::Formula::parse("g = k*sqrt(1-x^2), m = 2, x = -1..1")?;
/// let estimate = formula.bind(&[("k", 2.0.into())])?.integrate(0.3)?;
/// assert!((estimate.value + 2.0 * std::f64::consts::PI).abs() <= estimate.error);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Formula(Arc<Planned>);

struct Planned {
    text: Arc<str>,
    variable: String,
    parameters: Parameters,
    needs_pole: bool,
    warnings: Vec<FormulaError>,
    script: OwnedScript,
    explanation: OnceLock<String>,
}

impl Formula {
    /// Parses and plans options such as `g = cos(k*x), m = 1, x = -1..1`.
    ///
    /// # Errors
    ///
    /// Where the macro would give a compile error, and for the options `n`, `s` and `precision`.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Self::parse_complex(text, &[])
    }

    /// [`parse`](Self::parse), with the parameters of these names complex. Other names are ignored.
    ///
    /// # Errors
    ///
    /// As `parse`, and where a complex value cannot stand, as in a limit.
    pub fn parse_complex(text: &str, complex: &[&str]) -> Result<Self, FormulaError> {
        if text.len() > MAX_BYTES {
            let message = std::format!("the text exceeds the limit of {MAX_BYTES} bytes");
            return Err(FormulaError::new(&"".into(), 0..0, message));
        }
        let text = Arc::<str>::from(text);
        let located =
            |mistake: pvtsi_plan::Mistake| FormulaError::new(&text, mistake.range, mistake.message);
        let planned = with_plan(&text, complex, |plan| {
            Ok(Planned {
                text: text.clone(),
                variable: plan.options.variable.clone(),
                parameters: Parameters::new(&plan.problem.captures)?,
                warnings: plan.options.warnings(&text)?.into_iter().map(located).collect(),
                needs_pole: plan.problem.uses_t()
                    || plan.problem.poles.iter().any(|pole| pole.uses_t()),
                script: script::of(plan),
                explanation: OnceLock::new(),
            })
        });
        planned.map(|planned| Self(Arc::new(planned))).map_err(located)
    }

    /// The text as it was given.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The name of the variable of integration.
    #[must_use]
    pub fn variable(&self) -> &str {
        &self.0.variable
    }

    /// The free names, in the order in which the text first mentions them.
    #[must_use]
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.parameters.list
    }

    /// Whether the value is complex, and so needs [`bind_complex`](Self::bind_complex).
    #[must_use]
    pub fn is_complex(&self) -> bool {
        self.0.script.borrow_dependent().spec.parts == 2
    }

    /// Whether the value depends on `t`, as the pole or as a parameter.
    #[must_use]
    pub fn needs_pole(&self) -> bool {
        self.0.needs_pole
    }

    /// The spellings that may have been misread, which the macro would warn of.
    #[must_use]
    pub fn warnings(&self) -> &[FormulaError] {
        &self.0.warnings
    }

    /// The integrand as parsed, its breaks and local forms, and operation counts.
    ///
    /// The text is for people, and its layout may change.
    #[must_use]
    pub fn explain(&self) -> &str {
        // Few callers ask, so the formula is planned again for those who do.
        self.0.explanation.get_or_init(|| {
            let complex = self.parameters().iter().filter(|known| known.role() == Role::Complex);
            let complex: Vec<_> = complex.map(Parameter::name).collect();
            with_plan(self.text(), &complex, |plan| Ok(pvtsi_plan::explain(plan, None)))
                .unwrap_or_else(|mistake| mistake.message)
        })
    }

    /// Gives each parameter its value, by name. Tables are borrowed, and checked once.
    ///
    /// # Errors
    ///
    /// If a name is missing, unknown or repeated, if a value does not suit its [`Role`], or if the
    /// formula is complex. A NaN or a bad table is left for `integrate` to refuse.
    pub fn bind<'a>(&self, values: &[(&str, Value<'a>)]) -> Result<Bound<'a>, FormulaError> {
        if self.is_complex() {
            let message = "the value of this formula is complex; call `bind_complex`";
            return Err(FormulaError::new(&self.0.text, 0..0, message));
        }
        Bound::new(self, values)
    }

    /// [`bind`](Self::bind) for any formula, with complex results.
    ///
    /// # Errors
    ///
    /// If a name is missing, unknown or repeated, or if a value does not suit its [`Role`].
    pub fn bind_complex<'a>(
        &self,
        values: &[(&str, Value<'a>)],
    ) -> Result<Bound<'a, Complex<f64>>, FormulaError> {
        Bound::new(self, values)
    }
}

impl FromStr for Formula {
    type Err = FormulaError;

    fn from_str(text: &str) -> Result<Self, FormulaError> {
        Self::parse(text)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(&self.text()).finish()
    }
}
