//! `pvtsi solve`.

use super::{run, scratch};

const CRACK: &str = "int(u(x)/(pi*(x-t)^2)) = -p, x = -1..1";

#[test]
fn a_crack_opens_as_an_ellipse() {
    let path = scratch("opening.svg");
    let solved = run(&["solve", CRACK, "p=2", "--plot", path.to_str().unwrap()], "");
    assert_eq!((solved.header(), solved.rows().len()), ("x,u,error", 101));
    for row in solved.rows() {
        let exact = 2.0 * ((1.0 - row[0]) * (1.0 + row[0])).sqrt();
        assert!((row[1] - exact).abs() <= row[2] && row[2] < 1e-10, "{row:?}");
    }
    solved.says(0, &["integral of u is 3.14159265358", "distance^0.5 times 2.82842712474"]);
    assert!(std::fs::read_to_string(path).unwrap().contains("<svg"));
}

#[test]
fn a_complex_parameter_gives_both_parts_at_chosen_points() {
    let solved = run(&["solve", CRACK, "p=1+2i", "x=0,0.6"], "");
    let rows = solved.rows();
    assert_eq!((solved.header(), rows.len()), ("x,real,imag,error", 2));
    assert!((rows[1][1] - 0.8).abs() + (rows[1][2] - 1.6).abs() < 1e-12);
}

#[test]
fn refusals_and_mistakes_have_their_own_codes() {
    run(&["solve", "int(u(x)/(x-t)) = 1, x = -1..1"], "").says(1, &["one condition is missing"]);
    run(&["solve", CRACK, "p=1", "x=2"], "").says(1, &["outside"]);
    run(&["solve", "u(t) + int(u(x)^2) = 1, x = 0..1"], "").says(2, &["linear", "^^^"]);
    run(&["solve", CRACK], "").says(2, &["`p` has no value"]);
    run(&["solve", CRACK, "p=1,2"], "").says(2, &["one value"]);
}
