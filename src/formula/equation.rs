//! An integral equation from text, for Python and the command. Not a stable interface.

use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use pvtsi_fixed::Field;
use pvtsi_plan::equation::{self, Record, Request};
use pvtsi_plan::{Backend, Dag, Mistake, Precision};
use pvtsi_runtime::__private::Callback;
use pvtsi_runtime::Error;
use pvtsi_solver::{Captured, Solution};

use super::{FormulaError, MAX_BYTES, Parameter, Parameters, Value, Values};

/// An equation that was parsed and planned at run time, from the text that `equation!` takes.
pub struct Equation {
    text: Arc<str>,
    parameters: Parameters,
    record: Record,
    /// The name of the variable of integration.
    pub variable: String,
    /// Whether u is complex.
    pub is_complex: bool,
    /// The spellings that may have been misread.
    pub warnings: Vec<FormulaError>,
}

impl Equation {
    /// Parses and plans. The parameters of these names are `complex`.
    ///
    /// # Errors
    ///
    /// Where the macro would give a compile error, and for the options `n` and `precision`.
    pub fn parse(text: &str, complex: &[&str]) -> Result<Self, FormulaError> {
        if text.len() > MAX_BYTES {
            let message = std::format!("the text exceeds the limit of {MAX_BYTES} bytes");
            return Err(FormulaError::new(&"".into(), 0..0, message));
        }
        let text = Arc::<str>::from(text);
        let located = |mistake: Mistake| FormulaError::new(&text, mistake.range, mistake.message);
        let plan = || {
            let mut request = Request::parse(&text, Backend::Data)?;
            let common = &mut request.common;
            let fixed = common
                .error("n", "only the macro has a solver of a fixed size; remove this option");
            let precision =
                common.error("precision", "only the macro solves in another precision than `f64`");
            fixed
                .or(precision.filter(|_| common.precision != Precision::Double))
                .map_or(Ok(()), Err)?;
            common.complex = complex.iter().map(|&name| name.into()).collect();
            let dag = Dag::default();
            let (equation, captures) = equation::Equation::new(&dag, &request)?;
            Ok(Self {
                text: text.clone(),
                parameters: Parameters::new(&captures)?,
                record: equation.record()?,
                variable: request.common.variable.clone(),
                is_complex: equation.is_complex,
                warnings: request.warnings(&text)?.into_iter().map(located).collect(),
            })
        };
        plan().map_err(located)
    }

    /// The free names, in the order in which the text first mentions them.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters.list
    }

    /// The names of the unknown constants.
    pub fn unknowns(&self) -> &[String] {
        &self.record.unknowns
    }

    /// The solution for these values, or the reason that there is none.
    ///
    /// # Errors
    ///
    /// If the values do not suit the parameters, or the equation is complex and `V` is not.
    pub fn solve<V: Field>(
        &self,
        values: &[(&str, Value)],
    ) -> Result<Result<Solution<V>, Error>, FormulaError> {
        if self.is_complex && V::PARTS == 1 {
            return Err(FormulaError::new(
                &self.text,
                0..0,
                "the solution of this equation is complex",
            ));
        }
        let values = Values::new(&self.text, &self.parameters, values)?;
        let call = &|index: u16, x: f64| match values.functions[usize::from(index)] {
            Callback::Single(function) => function(x),
            Callback::Vectorized(function) => {
                let mut place = [x];
                function(&mut place);
                place[0]
            }
        };
        Ok(self.record.with_statement(|statement| {
            pvtsi_solver::solve(statement, Captured { values: &values.numbers, call })
        }))
    }
}
