//! Links only if the optimiser can prove that the fixed grid never panics, vectors included.

use std::hint::black_box;

use pvtsi::pvtsi;

/// Dropped only by unwinding, which then needs a symbol that does not exist.
struct Tripwire;

impl Drop for Tripwire {
    fn drop(&mut self) {
        unsafe extern "C" {
            safe fn the_fixed_path_can_panic();
        }
        the_fixed_path_can_panic();
    }
}

fn main() {
    let (t, k, mut values) = black_box((0.3, 2.5, vec![0.0; 40]));
    let poles = black_box(vec![t; 40]);
    let tripwire = Tripwire;
    let kernel = pvtsi!(g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1, n = 48);
    let (value, batch) = (kernel.eval(t), kernel.eval_into(&poles, &mut values));
    let single = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, n = 32, precision = f32).eval(t as f32);
    std::mem::forget(tripwire);
    assert!(batch.is_ok() && values == [value; 40]);
    assert!((value + 4.388_761_042_422_639).abs() < 1e-12 && (single + 86.456_63).abs() < 1e-3);
    println!("the fixed path has no panic branch");
}
