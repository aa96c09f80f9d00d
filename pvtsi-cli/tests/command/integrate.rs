//! `pvtsi integrate`.

use std::f64::consts::PI;

use crate::{Run, command, run, scratch};

const SEMICIRCLE: &str = "g = k*sqrt(1-x^2), m = 1, x = -1..1";

fn integrate(formula: &str, values: &str) -> Run {
    run(
        &["integrate", formula].into_iter().chain(values.split_whitespace()).collect::<Vec<_>>(),
        "",
    )
}

#[test]
fn the_papers_third_example() {
    let run = integrate("g = sqrt(x*(1-x))*u4(2x-1), m = 3", "t=0.3");
    let [t, value, error] = run.rows()[0][..] else { panic!("{run:?}") };
    assert!(t == 0.3 && (value + 86.456_629_826_791_11).abs() <= error && error < 1e-9);
    assert_eq!((run.header(), &run.err[..]), ("t,value,error", ""));
}

#[test]
fn each_combination_of_values_has_a_row() {
    for bare in ["", "--bare"] {
        let run = integrate(SEMICIRCLE, &format!("t=-0.5..0.5:5 k=2,pi/2 {bare}"));
        assert_eq!(run.header(), if bare.is_empty() { "k,t,value,error" } else { "k,t,value" });
        let rows = run.rows();
        assert_eq!((rows.len(), &rows[6][..2]), (10, &[PI / 2.0, -0.25][..]));
        assert!(rows.iter().all(|row| (row[2] + PI * row[0] * row[1]).abs() < 1e-13));
    }
    let poles: Vec<_> =
        integrate(SEMICIRCLE, "k=1 t=0.01..100:3:log").rows().iter().map(|row| row[0]).collect();
    assert_eq!(poles, [0.01, 1.0, 100.0]);
    assert_eq!(integrate("g = 2x, m = 0", "").header(), "value,error");
}

#[test]
fn a_complex_pole_keeps_its_side() {
    let run = integrate(SEMICIRCLE, "k=1 t=0.6+0i,0.6-0i");
    assert_eq!(run.header(), "t_real,t_imag,real,imag,error");
    for (row, side) in run.rows().iter().zip([1.0, -1.0]) {
        assert!((row[2] + 0.6 * PI).abs() < 1e-13 && (row[3] - side * 0.8 * PI).abs() < 1e-13);
    }
    assert!((integrate(SEMICIRCLE, "k=2i t=0.5").rows()[0][2] + PI).abs() < 1e-13);
}

#[test]
fn a_table_comes_from_a_file() {
    let arguments =
        ["integrate", "g = interp(x, xs, ys), m = 1, x = 0..2", "ys=-:loss", "xs=-:1", "t=1"];
    let run = run(&arguments, "x;loss\n1;1\n0;0\n1,5;\n2;0,5\n");
    assert!((run.rows()[0][1] - 0.5).abs() < 1e-13);
    run.says(0, &["empty cell: line 4", "sorted"]);
    let poles = crate::run(&["integrate", SEMICIRCLE, "k=1", "t=-:1"], "pole\n0.5\n0.25\n").rows();
    assert_eq!([poles[0][0], poles[1][0]], [0.5, 0.25]);
}

#[test]
fn a_refusal_is_told_from_a_misuse() {
    let refused = integrate("g = x, m = 1", "t=1");
    refused.says(1, &["diverges"]);
    assert_eq!(refused.out, "");
    let partly = integrate("g = x, m = 1", "t=0.5,1");
    partly.says(1, &["1 of 2", "t = 1.0", "diverges"]);
    assert!(partly.out.ends_with("1.0,NaN,NaN\n"));

    integrate("g = cos(x, m = 1", "t=0.5").says(2, &["g = cos(x, m = 1\n         ^"]);
    integrate(SEMICIRCLE, "t=0.5").says(2, &["`k` has no value"]);
    integrate(SEMICIRCLE, "k=1").says(2, &["give the pole"]);
    integrate(SEMICIRCLE, "k=1 k=2 t=0").says(2, &["twice"]);
    integrate(SEMICIRCLE, "k=one t=0").says(2, &["`one` is not a number"]);
    integrate(SEMICIRCLE, "k=1 t=0..1").says(2, &["needs its count"]);
    integrate(SEMICIRCLE, "k=1..2:10000 t=0..1:10000").says(2, &["limit"]);
    integrate(SEMICIRCLE, "k=1 t=0 --plot a.svg").says(2, &["something to vary"]);
}

#[test]
fn a_plot_names_its_curves() {
    let path = scratch("curves.svg");
    run(&["integrate", SEMICIRCLE, "k=1,2", "t=-2..2:9", "--plot", path.to_str().unwrap()], "")
        .says(0, &[]);
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(["k = 1.0", "k = 2.0", "integral"].iter().all(|text| svg.contains(text)));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        command(&["integrate", SEMICIRCLE, "k=1", "t=0.5"]).stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn every_help_has_examples() {
    for arguments in [&["--help"][..], &["integrate", "--help"], &["kk", "--help"]] {
        assert!(run(arguments, "").out.contains("Examples:\n  pvtsi "));
    }
}
