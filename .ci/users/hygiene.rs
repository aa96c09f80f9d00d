//! Three variables called `k` stay three, whatever the compiler prints for a span.

#![no_implicit_prelude]

macro_rules! inner {
    ($sum:expr) => {{
        let k = 100.0;
        ::pvtsi::pvtsi!(g = $sum + k, m = 0, n = 16, rtol = 1e-9)
    }};
}

macro_rules! middle {
    ($sum:expr) => {{
        let k = 10.0;
        inner!($sum + k)
    }};
}

fn main() {
    let (k, xs) = (1.0, [0.0, 1.0]);
    let kernel = middle!(k * k);
    let table = ::pvtsi::pvtsi!(g = interp(x, xs, xs)*{f64::exp}(0)*i, m = 0).eval(0.0);
    ::std::assert!((kernel.integrate(0.0).unwrap().value - 111.0).abs() < 1e-9);
    ::std::assert!((table.im - 0.5).abs() < 1e-12 && ::std::mem::size_of_val(&kernel) == 24);
    ::std::println!("hygiene holds, and no prelude is needed");
}
