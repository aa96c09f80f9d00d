//! The options of `kk`, and what it writes. `pvtsi-spectra` tests the transform itself.

use std::f64::consts::PI;

use crate::{kk, run, scratch};

/// With the tails x and 1/x, the real part at 1 is 2/π.
const TENT: &str = "0.5,0.5\n1,1\n";

#[test]
fn the_options_reach_the_transform() {
    let last = |options: &str, file| kk(options, file).rows()[1][2];
    assert!((last("--tails 1,-1", TENT) - 2.0 / PI).abs() < 1e-14);
    assert!((last("--tails 1,-1 --offset -2", TENT) - (2.0 / PI - 2.0)).abs() < 1e-14);
    assert_eq!(last("--anchor 1,-7", TENT), -7.0);
    let rows = kk("--tails 1,-1 --wavelength", "2,0.5\n1,1\n").rows();
    assert!(rows[0][0] == 1.0 && (rows[0][2] - 2.0 / PI).abs() < 1e-14);
    // A constant real part has no imaginary one.
    assert!(last("--given real --tails 0,0", "1,3\n2,3\n").abs() < 1e-14);
}

#[test]
fn the_tails_share_is_stated() {
    kk("", "1,1\n2,1\n3,1\n4,1\n").says(0, &["x^1 and x^-3 are a guess", "% of the integral"]);
    kk("", "1,0\n2,1\n3,0\n").says(0, &["0% at most"]);
}

#[test]
fn bad_options_are_a_misuse() {
    kk("--tails 1,0", TENT).says(2, &["below 0"]);
    kk("--tails 1", TENT).says(2, &["two numbers"]);
    kk("--anchor 1,1 --offset 1", TENT).says(2, &["--offset"]);
    kk("--anchor 1,1 --given real", TENT).says(2, &["anchor"]);
    kk("--plot a.png", TENT).says(2, &[".svg"]);
    run(&["kk", "no such file"], "").says(2, &["no such file", "cannot be read"]);
    kk("--plot no/such/folder/a.svg", TENT).says(3, &["cannot write"]);
}

#[test]
fn a_header_stays_text() {
    let path = scratch("header.svg");
    let file = "=SUM(A1,A2)\t<script>&\u{1b}\"\n0.01\t1\n0.1\t2\n1\t2\n100\t1\n";
    let run = run(&["kk", "-", "--plot", path.to_str().unwrap()], file);
    assert_eq!(run.header(), "\"'=SUM(A1,A2)\",\"<script>& \"\"\",real");
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(
        svg.contains("&lt;script&gt;&amp; ") && !svg.contains("<script") && !svg.contains('\u{1b}')
    );
    assert!(svg.contains("10⁻²") && svg.contains("real part") && svg.contains("width=\"640\""));
}
