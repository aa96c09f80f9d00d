//! Zero overhead: no allocation, and no size beyond the captures.

#![expect(unsafe_code, reason = "counting allocations needs a global allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use pvtsi::{Integrand, Kernel, pvtsi};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

fn call_everything<T: Copy + From<f32>, V: Copy>(kernel: &Kernel<impl Integrand<T, V>>) {
    let poles: [T; 200] = std::array::from_fn(|k| T::from(0.1 + k as f32 / 1000.0));
    black_box(kernel.eval_into(&poles, &mut [kernel.eval(poles[0]); 200]).is_ok());
    for t in [0.3, 1e-9, 1.0, 2.0, f32::NAN].map(T::from) {
        let mut values = [kernel.eval(t); 3];
        black_box((kernel.integrate(t).is_ok(), kernel.eval_into(&[t; 3], &mut values).is_ok()));
        black_box((
            kernel.rule(t, 1, 16).is_ok(),
            kernel.tau(t).is_ok(),
            kernel.derivatives(t).is_ok(),
        ));
    }
}

#[test]
#[rustfmt::skip]
fn no_call_allocates() {
    assert_eq!(allocations(|| drop(black_box(vec![1]))), 1);
    let (k, xs, ys) = (3.0, [0.0, 0.5, 1.0], vec![1.0, 2.0, 4.0]);
    let count = allocations(|| {
        call_everything(&pvtsi!(g = sqrt(x*(1-x))*cos(k*x), m = 3, n = 48));
        call_everything(&pvtsi!(g = exp(i*x)/(x-0.7), m = 1, precision = f32, psi = korobov(3.5)));
        call_everything(&pvtsi!(f = {f64::exp}(-abs(x))/(x^2-t^2), m = 1, x = -inf..inf, poles = [-t, t]));
        call_everything(&pvtsi!(g = pchip(x, xs, ys), m = 1, breaks = [0.5]));
    });
    assert_eq!(count, 0);
}

#[test]
#[rustfmt::skip]
fn a_kernel_is_as_large_as_its_captures() {
    let (a, k) = (2.0, 3_usize);
    assert_eq!(size_of_val(&pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, n = 48)), 0);
    assert_eq!(size_of_val(&pvtsi!(g = {f64::exp}(x), m = 1)), 0);
    assert_eq!(size_of_val(&pvtsi!(g = chebyu(k, x/a)*sqrt(a^2-x^2), m = 2, x = -a..a)), 16);
    assert_eq!(size_of_val(&pvtsi!(g = exp(a*x), m = 1, precision = f32)), 4);
}
