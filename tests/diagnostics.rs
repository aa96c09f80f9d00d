//! One mistake gives one compile error, on the guilty tokens, with the remedy.

#[test]
fn mistakes_are_reported() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    if !cfg!(feature = "mp") {
        cases.compile_fail("tests/ui/without_mp/*.rs");
    }
}
