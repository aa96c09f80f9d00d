//! Any text gets a value or a clear error, on the stack of a spawned thread.

use pvtsi::{Error, Formula};

use crate::{assert_value, bound, refusal};

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_mistake_names_its_bytes() {
    for (text, guilty, cause) in [
        ("", "", "the integrand is missing"),
        ("g = x", "", "the order of the pole is missing"),
        ("g = sin(x, m = 1", "(", "never closed"),
        ("g = sin(x], m = 1", "]", "closes no `[`"),
        ("g = {k, m = 1", "{", "never closed"),
        ("g = \"x, m = 1", "\"", "never closed"),
        ("g = 2*\"x\", m = 1", "\"x\"", "a string must hold the whole"),
        ("g = \"√x + sinn(x)\", m = 1", "sinn", "did you mean"),
        ("g = x, m = 1, rtoll = 1", "rtoll", "did you mean `rtol`"),
        ("g = x, m = 1.0", "1.0", "integer literal"),
        ("g = x, m = 1, x = 0...5", "0...5", "three dots"),
        ("g = x, m = 1, n = 8", "8", "no fixed rules"),
        ("g = x, m = 1, precision = f32", "f32", "computes in `f64`"),
        ("g = x^1001, m = 1", "1001", "limit of 1,000"),
        ("g = 1e400, m = 1", "1e400", "outside the range"),
    ] {
        let (found, message) = refusal(text);
        assert!(found == guilty && message.contains(cause), "{text}: `{found}`: {message}");
    }
}

#[test]
fn an_error_shows_one_short_and_harmless_line() {
    let long = format!("m = 1,\n\tg = {}√x + \u{1b}[2J]{}", "x + ".repeat(99), " + x".repeat(99));
    let shown = Formula::parse(&long).unwrap_err().to_string();
    let lines: Vec<_> = shown.lines().collect();
    assert!(lines.len() == 3 && lines[1].chars().count() < 130 && !shown.contains('\u{1b}'));
    let column = lines[2].chars().position(|c| c == '^').unwrap();
    assert_eq!(lines[1].chars().nth(column + 1), Some('['));
}

#[test]
fn a_doubt_is_a_warning() {
    let formula = Formula::parse("g = k0(x), m = 1").unwrap();
    assert!(matches!(formula.warnings(), [warning] if warning.range() == (4..6)));
}

#[test]
fn limits_hold() {
    on_small_stack(|| {
        let many: Vec<_> = (0..3000).map(|j| format!("k{j}")).collect();
        for (integrand, limit) in [
            ("(".repeat(100_000), "nesting limit"),
            (format!("{}x{}", "sin(".repeat(129), ")".repeat(129)), "nesting limit"),
            (format!("{}x", "-".repeat(100_000)), "nesting limit"),
            (format!("x{}", "^x".repeat(5000)), "nesting limit"),
            (format!("x{}", "+x".repeat(10_001)), "20,000 tokens"),
            ("7".repeat(5001), "5,000 digits"),
            (" ".repeat(1 << 20), "bytes"),
            (many.join("+"), "2048 values"),
            (format!("x, breaks = [{}]", many.join(",")), "1,000 points"),
            (
                format!("{}, hadamard = [{}]", many[..999].join("+x*"), many[..99].join(",")),
                "50,000",
            ),
        ] {
            let (_, message) = refusal(&format!("m = 0, g = {integrand}"));
            assert!(message.contains(limit), "{limit}: {message}");
        }
    });
}

#[test]
fn the_deepest_and_the_widest_texts_integrate() {
    on_small_stack(|| {
        let deep = format!("m = 0, g = {}x{}", "abs(0+1*".repeat(127), ")".repeat(127));
        assert_value(&bound(&deep, &[]), 0.0, 0.5);

        // Each term is alive until the second sum, and the root sends the rule to its ranges.
        let terms: Vec<_> = (1..=300).map(|j| format!("exp(x/{j})")).collect();
        let backwards: Vec<_> = terms.iter().rev().cloned().collect();
        let (sum, again) = (terms.join("+"), backwards.join("+"));
        let wide = format!("m = 0, hadamard = [0], g = ({sum})/({again})/x^1.5, rtol = 1e-10");
        assert_value(&bound(&wide, &[]), 0.0, -2.0);
    });
}

#[test]
fn gamma_of_what_grows_slowly_is_bounded_in_finitely_many_steps() {
    let unbounded = bound("g = gamma(1/(3*(1 - x))), m = 0", &[]).integrate(0.0);
    assert!(matches!(unbounded, Err(Error::Divergent { at: 1.0, .. })), "{unbounded:?}");
    let odd = bound("g = x/gamma(hypot(x, t)), m = 0, x = -inf..inf", &[]).integrate(0.25).unwrap();
    assert!(odd.value.abs() <= odd.error && odd.error < 1e-12, "{odd:?}");
}
