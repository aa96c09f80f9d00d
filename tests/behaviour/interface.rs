//! The kernel as a Rust value, and the macro as a part of Rust.

use std::f64::consts::PI;

use pvtsi::{Complex, Integrand, Kernel, pvtsi};

use crate::common::assert_close;

#[test]
fn the_headline() {
    assert_close(pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3).eval(0.3), "-86.45662982679111", 2e-11);
}

fn wave(k: f64) -> Kernel<impl Integrand<f64, Complex<f64>> + Copy + Send + Sync> {
    pvtsi!(g = exp(i*k*x), m = 0, x = 0..pi)
}

struct Ring {
    radius: f64,
    modes: Vec<u8>,
}

impl Ring {
    fn kernel(&self) -> Kernel<impl Integrand + use<>> {
        pvtsi!(g = sqrt({self.radius}^2 - x^2)*{self.modes[1]}, m = 2, x = -{self.radius}..{self.radius})
    }
}

#[test]
fn a_function_can_return_a_kernel_and_a_struct_can_hold_it() {
    struct Holder<I>(Kernel<I>);
    let holder = Holder(Ring { radius: 2.0, modes: vec![1, 3] }.kernel());
    assert_close(holder.0.eval(0.3), -3.0 * PI, 1e-11);
    assert_eq!(holder.0.derivatives(0.3).unwrap().as_ref().len(), 3);
    let kernel = wave(1.0);
    assert_close(std::thread::spawn(move || kernel.eval(0.0)).join().unwrap(), Complex::new(0.0, 2.0), 1e-14);
}

#[test]
fn captures_are_read_once_when_the_kernel_is_made() {
    const WEIGHT: u8 = 2;
    let (mut k, mut reads) = (3_i64, 0);
    let (reference, r#type, gamma, t0) = (&&0.5_f32, 1_usize, 4.0, 1.0);
    let kernel = pvtsi!(g = WEIGHT*k*reference*r#type*gamma*t0*{reads += 1; reads}*k, m = 0);
    k += 1;
    assert_close(kernel.eval(0.0), 36.0, 1e-13);
    assert_eq!((k, reads), (4, 1));
}

#[test]
fn macro_rules_keeps_precedence_and_hygiene() {
    macro_rules! squared {
        ($e:expr, $range:expr, $m:literal) => {{
            let k = 10.0;
            pvtsi!(g = k*$e^2 - $e, x = $range, m = $m)
        }};
    }
    let k = 2.0;
    assert_close(squared!(x + k, 0..3, 0).eval(0.0), 390.0 - 10.5, 1e-12);

    macro_rules! embedded {
        ($e:expr, $type:ty) => { pvtsi!(g = {$e * <$type>::from(2_u8)}, m = 0) };
    }
    assert_close(embedded!(k + 1.0, f64).eval(0.0), 6.0, 1e-13);

    macro_rules! with {
        ($function:expr, $number:literal, $end:expr, $precision:ty) => {
            pvtsi!(g = $function(x)*$number^2, m = 0, x = 0..$end, precision = $precision)
        };
    }
    assert_close(with!(sin, -2, pi / 2, f32).eval(0.0), 4.0, 1e-5);
}

#[test]
fn names_spelt_alike_are_one_capture_only_if_they_are_one_variable() {
    macro_rules! inner {
        ($($outer:tt)*) => {{
            let (k, h) = (100.0, |x: f64| 300.0 * x);
            pvtsi!(g = $($outer)* + k + {h}(1) + {k + 0.0} - k, m = 0)
        }};
    }
    macro_rules! middle {
        ($($outer:tt)*) => {{
            let k = 10.0;
            inner!($($outer)* + 2k - k)
        }};
    }
    let (k, h) = (1.0, |x: f64| 2.0 * x);
    let kernel = middle!(k*k + {h}(1) + {k + 0.0});
    assert_close(kernel.eval(0.0), 4.0 + 10.0 + 400.0, 1e-12);
    assert_eq!(size_of_val(&kernel), 5 * size_of::<f64>());

    // These tokens even have the same place in the source.
    macro_rules! powers {
        ([$($sum:tt)*]) => { pvtsi!(g = $($sum)*, m = 0) };
        ([$($sum:tt)*] $value:literal $($rest:literal)*) => {{
            let k = $value;
            powers!([$($sum)* + k] $($rest)*)
        }};
    }
    assert_close(powers!([0] 1 10 100).eval(0.0), 111.0, 1e-12);
}

#[test]
fn a_repeated_capture_is_read_or_moved_once_and_temporaries_outlive_the_macro() {
    let (mut reads, weights, k) = (0, Box::new(2.0), 3.0);
    let owner = move |x: f64| *weights * x;
    let value = pvtsi!(g = {reads += 1; reads}*{reads += 1; reads}*{owner}(x)*{owner}(1)*{&|x| k * x}(1), m = 0).eval(0.0);
    assert_close(value, 6.0, 1e-13);
    assert_eq!(reads, 1);
}

#[test]
fn every_option_may_come_in_round_brackets() {
    let bracketed = pvtsi!(
        f = ("exp(x)/(x−t)"), m = (1), x = (0..3), psi = (korobov(3)), n = (16), (s = 1), precision = (f32),
        breaks = ([1]), poles = ([t]), rtol = (1e-3), atol = (0), hadamard = ([]),
    );
    let plain = pvtsi!(f = exp(x)/(x-t), m = 1, x = 0..3, psi = korobov(3), n = 16, s = 1, precision = f32, breaks = [1], rtol = 1e-3);
    assert_eq!(bracketed.explain(), plain.explain());
    assert_close(pvtsi!(g = (t < 1), m = 0, x = (-1)..(1)).eval(0.0), 2.0, 1e-14);
}

#[test]
fn generated_names_do_not_clash_with_the_callers() {
    let (values, compiled, rt, site, v0, offset) = (1.0, 2.0, 3.0, 4.0, 5.0, 6.0);
    assert_close(pvtsi!(g = values*compiled*rt*site*v0*offset*x, m = 0).eval(0.0), 360.0, 1e-12);
}

#[test]
fn the_variable_may_have_any_name() {
    let x = 3.0;
    assert_close(pvtsi!(g = x*s, s = 0..2, m = 0, n = 48).eval(0.0), 6.0, 1e-13);
    assert_close(pvtsi!(g = e^2, e = 0..3, m = 0).eval(0.0), 9.0, 1e-13);
    assert_close(pvtsi!(g = "ω² + {x}·x", ω = 0..3, m = 0).eval(0.0), 36.0, 1e-13);
}

#[test]
fn more_spellings() {
    let k = 2.0;
    let values = [
        pvtsi!(g = 2k x^2 Exp[-x], m = 1).eval(0.3),
        pvtsi!(g = k(2x)x/e^x, m = 1).eval(0.3),
        pvtsi!(g = 4_000.e-3*x.^2./exp(x), m = 1).eval(0.3),
        pvtsi!(g = f64::powf(2_f64*x, 2.)*std::f64::consts::E.powf(-x), m = 1).eval(0.3),
        pvtsi!(g = math.pow(2*x, 2)*np.e**-x, m = 1).eval(0.3),
        pvtsi!(g = "4x²e^−x", m = 1).eval(0.3),
        pvtsi!(g = "√16 × x² (e^x)⁻¹", m = 1).eval(0.3),
    ];
    for value in values {
        assert_close(value, pvtsi!(g = 4*x*x*exp(-x), m = 1).eval(0.3), 1e-14);
    }
}

#[test]
fn tau_inverts_psi() {
    for t in [1e-12, 0.3, 0.5, 0.9] {
        let tau: f64 = pvtsi!(g = 1, m = 1, psi = korobov(2)).tau(t).unwrap();
        assert_close(tau * tau * (3.0 - 2.0 * tau), t, 1e-14 * t);
        let tau: f64 = pvtsi!(g = 1, m = 1, psi = sin_power(2), x = 2..0).tau(2.0 - 2.0 * t).unwrap();
        assert_close((PI * tau / 2.0).sin().powi(2), t, 1e-15);
        let tau: f64 = pvtsi!(g = 1, m = 1, psi = rational(2.5)).tau(t).unwrap();
        assert_close(tau.powf(2.5) / (tau.powf(2.5) + (1.0 - tau).powf(2.5)), t, 1e-14 * t);
    }
}

#[test]
fn explain_shows_the_plan_and_the_closed_forms() {
    let k = 2.5;
    let text = pvtsi!(g = Cos[k x]*2x, m = 2, psi = rational(5), n = 16, s = 1).explain();
    for part in ["g = cos(k*x)*2*x, m = 2, x = 0..1", "rational(5)", "T^(1)_{2,16}", "sin(", "G^(2)(tau) = ", "operations: 4 in g"] {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}

#[test]
fn the_closed_forms_have_their_like_terms_collected() {
    let text = pvtsi!(g = exp(x), m = 2).explain();
    assert!(text.contains("G^(1)(tau) = g1\n"), "{text}");
    let (_, forms) = pvtsi!(g = exp(x), m = 1).explain().split_once("closed forms").unwrap();
    assert_eq!(forms.matches("g0*").count(), 1, "{forms}");
}

#[test]
fn generated_code_grows_polynomially_in_m() {
    let counts = |text: &'static str| text.lines().last().unwrap();
    assert_eq!(counts(pvtsi!(g = exp(sin(sqrt(1+x^2)))/ln(2+x), m = 3).explain()), "operations: 8 in g, 72 in its derivatives, 160 more in G");
    assert_eq!(counts(pvtsi!(g = exp(sin(sqrt(1+x^2)))/ln(2+x), m = 6).explain()), "operations: 8 in g, 246 in its derivatives, 554 more in G");
    assert_eq!(counts(pvtsi!(g = exp(sin(sqrt(1+x^2)))/ln(2+x), m = 12).explain()), "operations: 8 in g, 918 in its derivatives, 2408 more in G");
}

#[cfg(feature = "rayon")]
#[test]
fn threads_give_the_same_values() {
    let poles: Vec<f64> = (0..1001).map(|k| f64::from(k) / 900.0 + 1e-4).collect();
    let (mut serial, mut parallel) = (vec![0.0; 1001], vec![0.0; 1001]);
    let k = 2.0;
    let kernel = pvtsi!(g = exp(k*x), m = 2, n = 48);
    kernel.eval_into(&poles, &mut serial).unwrap();
    kernel.par_eval_into(&poles, &mut parallel).unwrap();
    assert_eq!(serial, parallel);
    assert_eq!(kernel.par_eval_into(&[], &mut []), Ok(()));
    assert_error!(kernel.par_eval_into(&poles, &mut []), LengthMismatch);
}
