//! Any text is refused cleanly, or survives every symbolic pass and prints back to itself. As a
//! formula, it is refused on bytes of its own, or integrates to a finite value or an error.

#![no_main]

use std::ops::Range;

use pvtsi::Complex;
use pvtsi::formula::{Formula, Role, Value};
use pvtsi_expr::{
    Dag, Input, Scope, doubts, fitted, kinks, lower, near, numerator_series, parse, taylor,
    variables,
};

/// Names are told apart by their length.
struct Names;

impl Scope for Names {
    fn variable(&self) -> &str {
        "x"
    }
    fn value(&mut self, text: &str, _: bool, _: Range<usize>) -> usize {
        text.len()
    }
    fn function(&mut self, text: &str, _: Range<usize>) -> usize {
        text.len()
    }
    fn literal(&self, _: &num_rational::BigRational) -> Result<(), String> {
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    expression(text);
    formula(text);
    formula(&format!("m = {}, g = {text}", text.len() % 3));
});

fn formula(text: &str) {
    let formula = match Formula::parse_complex(text, &["z"]) {
        Ok(formula) => formula,
        Err(mistake) => {
            return assert!(text.get(mistake.range()).is_some() && !mistake.to_string().is_empty());
        }
    };
    assert!(formula.explain().contains("adaptive panels"));
    let values = formula.parameters().iter().enumerate().map(|(index, parameter)| {
        let value = match parameter.role() {
            Role::Column => Value::Column(&[-1.0, 0.25, 0.5, 2.0]),
            Role::Function => Value::Function(&f64::atan),
            _ => Value::Number([2.0, 0.7, -1.0, 0.0, 1e300, f64::INFINITY][index % 6]),
        };
        (parameter.name(), value)
    });
    let kernel =
        formula.bind_complex(&values.collect::<Vec<_>>()).expect("each value suits its role");
    for estimate in
        [kernel.integrate(0.25), kernel.cauchy(Complex::new(0.5, 1e-3))].iter().flatten()
    {
        assert!(estimate.value.is_finite() && estimate.error >= 0.0, "{estimate:?}");
    }
}

fn expression(text: &str) {
    if let Ok(syntax) = parse(text) {
        let names = variables(text, &syntax).into_iter().collect();
        for doubt in doubts(text, &syntax, "x", &names).unwrap_or_else(|mistake| vec![mistake]) {
            assert!(text.get(doubt.range).is_some_and(|quoted| !quoted.is_empty()));
        }
    }
    let dag = Dag::default();
    let built =
        parse(text).and_then(|syntax| Ok((lower(&dag, &syntax, &mut Names)?, syntax.to_string())));
    let (value, printed) = match built {
        Ok(built) => built,
        Err(mistake) => return assert!(text.get(mistake.range).is_some()),
    };
    match parse(&printed).and_then(|syntax| lower(&dag, &syntax, &mut Names)) {
        Ok(again) => assert_eq!([again.re, again.im], [value.re, value.im], "{printed}"),
        // Printing adds brackets and signs, which count towards the limits.
        Err(mistake) => assert!(mistake.message.contains("limit"), "{printed}: {mistake:?}"),
    }
    let parts = [value.re, value.im];
    let accurate = fitted(&parts, [Some(dag.int(0)), Some(dag.int(1))], 53);
    let _ = (near(&parts, 53), kinks(&parts), numerator_series(value.re, 1, 1));
    let _ = taylor(&parts, dag.input(Input::X), 2, &accurate);
}
