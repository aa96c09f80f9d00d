//! The two QUADPACK routines of GSL that the benchmark compares with.

use std::ffi::{c_int, c_void};

/// The most subintervals that a routine may use.
const LIMIT: usize = 1000;

#[repr(C)]
struct Function {
    call: extern "C" fn(f64, *mut c_void) -> f64,
    closure: *mut c_void,
}

#[link(name = "gsl")]
#[link(name = "gslcblas")]
unsafe extern "C" {
    fn gsl_set_error_handler_off() -> *mut c_void;
    fn gsl_integration_workspace_alloc(size: usize) -> *mut c_void;
    fn gsl_integration_workspace_free(workspace: *mut c_void);
    fn gsl_integration_qawc(
        f: *mut Function,
        a: f64,
        b: f64,
        pole: f64,
        atol: f64,
        rtol: f64,
        limit: usize,
        workspace: *mut c_void,
        value: *mut f64,
        error: *mut f64,
    ) -> c_int;
    fn gsl_integration_qags(
        f: *mut Function,
        a: f64,
        b: f64,
        atol: f64,
        rtol: f64,
        limit: usize,
        workspace: *mut c_void,
        value: *mut f64,
        error: *mut f64,
    ) -> c_int;
}

fn function<F: Fn(f64) -> f64>(f: &F) -> Function {
    extern "C" fn call<F: Fn(f64) -> f64>(x: f64, closure: *mut c_void) -> f64 {
        // SAFETY: `closure` is the `&F` below, which outlives the routine that calls this.
        unsafe { (*closure.cast::<F>())(x) }
    }
    Function { call: call::<F>, closure: std::ptr::from_ref(f).cast_mut().cast() }
}

/// A workspace, allocated once so that no timed call pays for it.
pub struct Gsl(*mut c_void);

impl Gsl {
    pub fn new() -> Self {
        // SAFETY: neither call has preconditions.
        let workspace = unsafe {
            gsl_set_error_handler_off();
            gsl_integration_workspace_alloc(LIMIT)
        };
        assert!(!workspace.is_null(), "out of memory");
        Self(workspace)
    }

    /// The principal value of ∫ g/(x − t) over 0..1. The benchmark checks the value, not the status.
    pub fn qawc(&self, g: impl Fn(f64) -> f64, t: f64, tolerance: f64) -> f64 {
        let (mut value, mut error) = (f64::NAN, 0.0);
        // SAFETY: every pointer is valid for the call, and the workspace holds `LIMIT` intervals.
        unsafe {
            gsl_integration_qawc(
                &mut function(&g),
                0.0,
                1.0,
                t,
                tolerance,
                tolerance,
                LIMIT,
                self.0,
                &mut value,
                &mut error,
            )
        };
        value
    }

    /// ∫ f over a..b.
    pub fn qags(&self, f: impl Fn(f64) -> f64, a: f64, b: f64, tolerance: f64) -> f64 {
        let (mut value, mut error) = (f64::NAN, 0.0);
        // SAFETY: as in `qawc`.
        unsafe {
            gsl_integration_qags(
                &mut function(&f),
                a,
                b,
                tolerance,
                tolerance,
                LIMIT,
                self.0,
                &mut value,
                &mut error,
            )
        };
        value
    }
}

impl Drop for Gsl {
    fn drop(&mut self) {
        // SAFETY: the workspace came from GSL, and is freed once.
        unsafe { gsl_integration_workspace_free(self.0) }
    }
}
