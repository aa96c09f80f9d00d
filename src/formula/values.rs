//! A value for each parameter of a text.

use std::sync::Arc;
use std::vec::Vec;
use std::{format, vec};

use pvtsi_runtime::__private::Callback;
use pvtsi_runtime::Complex;

use super::{FormulaError, Parameters, Role, Value};

#[derive(Clone)]
pub(super) struct Values<'a> {
    pub numbers: Vec<f64>,
    pub functions: Vec<Callback<'a>>,
    pub columns: Vec<&'a [f64]>,
}

impl<'a> Values<'a> {
    /// Checks that each parameter is given once.
    pub fn new(
        text: &Arc<str>,
        parameters: &Parameters,
        values: &[(&str, Value<'a>)],
    ) -> Result<Self, FormulaError> {
        let mut all = Self {
            numbers: vec![f64::NAN; parameters.numbers],
            functions: vec![Callback::Single(&|_| f64::NAN); parameters.functions],
            columns: vec![&[]; parameters.columns],
        };
        for &(name, value) in values {
            all.assign(text, parameters, name, value)?;
        }
        for parameter in &parameters.list {
            let (name, role) = (parameter.name(), parameter.role().description());
            let message = match values.iter().filter(|(given, _)| *given == name).count() {
                0 => format!("`{name}` has no value; give it {role}"),
                1 => continue,
                _ => format!("`{name}` is given twice"),
            };
            return Err(FormulaError::new(text, parameter.range.clone(), message));
        }
        Ok(all)
    }

    pub fn assign(
        &mut self,
        text: &Arc<str>,
        parameters: &Parameters,
        name: &str,
        value: Value<'a>,
    ) -> Result<(), FormulaError> {
        let unknown = || FormulaError::new(text, 0..0, parameters.unknown(name));
        let parameter = parameters.find(name).ok_or_else(unknown)?;
        let (index, imaginary) = (parameter.index, parameter.imaginary);
        match (parameter.role(), value) {
            (Role::Number, Value::Number(number)) => self.numbers[index] = number,
            (Role::Complex, Value::Number(re)) => {
                (self.numbers[index], self.numbers[imaginary]) = (re, 0.0);
            }
            (Role::Complex, Value::Complex(Complex { re, im })) => {
                (self.numbers[index], self.numbers[imaginary]) = (re, im);
            }
            (Role::Column, Value::Column(column)) => self.columns[index] = column,
            (Role::Function, Value::Function(f)) => self.functions[index] = Callback::Single(f),
            (Role::Function, Value::Vectorized(f)) => {
                self.functions[index] = Callback::Vectorized(f);
            }
            (role, _) => {
                let remedy = match (role, value.role()) {
                    (Role::Number, Role::Function) => {
                        format!("; to call it, write `{{{name}}}(…)`")
                    }
                    (Role::Number, Role::Complex) => "; name it to `Formula::parse_complex`".into(),
                    _ => "".into(),
                };
                let [wanted, given] = [role, value.role()].map(Role::description);
                let message = format!("`{name}` is {wanted} here, but was given {given}{remedy}");
                return Err(FormulaError::new(text, parameter.range.clone(), message));
            }
        }
        Ok(())
    }
}
