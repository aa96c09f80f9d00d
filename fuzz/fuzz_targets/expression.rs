//! Any text is refused cleanly, or survives every symbolic pass and prints back to itself.

#![no_main]

use std::ops::Range;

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
});
