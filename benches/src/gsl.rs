//! The QUADPACK routines of GSL that the benchmark compares with.
//!
//! Each returns the bare value: the benchmark checks that, and not the status.

use std::ffi::{c_int, c_void};
use std::ops::Range;

/// The most subintervals that a routine may use.
const LIMIT: usize = 1000;

/// The absolute and the relative tolerance, unless a routine is given another.
pub const TOLERANCE: f64 = 1e-12;

#[repr(C)]
struct Function {
    call: extern "C" fn(f64, *mut c_void) -> f64,
    closure: *mut c_void,
}

/// One of GSL's workspaces or tables.
type Handle = *mut c_void;

#[rustfmt::skip]
#[link(name = "gsl")]
#[link(name = "gslcblas")]
unsafe extern "C" {
    safe fn gsl_set_error_handler_off() -> Handle;
    safe fn gsl_integration_workspace_alloc(size: usize) -> Handle;
    safe fn gsl_integration_qaws_table_alloc(alpha: f64, beta: f64, mu: c_int, nu: c_int) -> Handle;
    safe fn gsl_integration_qawo_table_alloc(frequency: f64, length: f64, sine: c_int, levels: usize) -> Handle;
    fn gsl_integration_workspace_free(workspace: Handle);
    fn gsl_integration_qaws_table_free(table: Handle);
    fn gsl_integration_qawo_table_free(table: Handle);
    fn gsl_integration_qawc(f: &mut Function, a: f64, b: f64, pole: f64, atol: f64, rtol: f64, limit: usize, workspace: Handle, value: &mut f64, error: &mut f64) -> c_int;
    fn gsl_integration_qags(f: &mut Function, a: f64, b: f64, atol: f64, rtol: f64, limit: usize, workspace: Handle, value: &mut f64, error: &mut f64) -> c_int;
    #[cfg(feature = "std")]
    fn gsl_integration_qag(f: &mut Function, a: f64, b: f64, atol: f64, rtol: f64, limit: usize, key: c_int, workspace: Handle, value: &mut f64, error: &mut f64) -> c_int;
    fn gsl_integration_qagi(f: &mut Function, atol: f64, rtol: f64, limit: usize, workspace: Handle, value: &mut f64, error: &mut f64) -> c_int;
    fn gsl_integration_qagiu(f: &mut Function, a: f64, atol: f64, rtol: f64, limit: usize, workspace: Handle, value: &mut f64, error: &mut f64) -> c_int;
    fn gsl_integration_qagil(f: &mut Function, b: f64, atol: f64, rtol: f64, limit: usize, workspace: Handle, value: &mut f64, error: &mut f64) -> c_int;
    fn gsl_integration_qaws(f: &mut Function, a: f64, b: f64, table: Handle, atol: f64, rtol: f64, limit: usize, workspace: Handle, value: &mut f64, error: &mut f64) -> c_int;
    fn gsl_integration_qawf(f: &mut Function, a: f64, atol: f64, limit: usize, workspace: Handle, cycles: Handle, table: Handle, value: &mut f64, error: &mut f64) -> c_int;
}

/// The value that `routine` writes when it is given `f`.
fn run<F: Fn(f64) -> f64>(
    f: F,
    routine: impl FnOnce(&mut Function, &mut f64, &mut f64) -> c_int,
) -> f64 {
    extern "C" fn call<F: Fn(f64) -> f64>(x: f64, closure: *mut c_void) -> f64 {
        // SAFETY: `closure` is the `f` of `run`, which outlives the routine that calls this.
        unsafe { (*closure.cast::<F>())(x) }
    }
    let mut function = Function { call: call::<F>, closure: (&raw const f).cast_mut().cast() };
    let (mut value, mut error) = (f64::NAN, 0.0);
    routine(&mut function, &mut value, &mut error);
    value
}

/// An allocation of GSL's, made once so that no timed call pays for it.
struct Owned(Handle, unsafe extern "C" fn(Handle));

impl Owned {
    fn new(handle: Handle, free: unsafe extern "C" fn(Handle)) -> Self {
        assert!(!handle.is_null(), "GSL could not allocate");
        Self(handle, free)
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the handle is paired with its own destructor, and is freed once.
        unsafe { self.1(self.0) }
    }
}

/// The weight of QAWS.
pub struct EndWeight(Owned);

impl EndWeight {
    /// (x − a)ᵖ lnᵏ(x − a), and then (b − x)ᵖ lnᵏ(b − x), for k of 0 or 1.
    pub fn at_each_end(p: f64, k: c_int) -> [Self; 2] {
        [
            gsl_integration_qaws_table_alloc(p, 0.0, k, 0),
            gsl_integration_qaws_table_alloc(0.0, p, 0, k),
        ]
        .map(|table| Self(Owned::new(table, gsl_integration_qaws_table_free)))
    }
}

/// The weight of QAWF.
pub struct Wave(Owned);

impl Wave {
    pub fn cosine(frequency: f64) -> Self {
        Self::new(frequency, 0)
    }

    pub fn sine(frequency: f64) -> Self {
        Self::new(frequency, 1)
    }

    fn new(frequency: f64, sine: c_int) -> Self {
        // QAWF recomputes every level in each call, so spare levels would slow it down.
        const LEVELS: usize = 6;
        let table = gsl_integration_qawo_table_alloc(frequency, 1.0, sine, LEVELS);
        Self(Owned::new(table, gsl_integration_qawo_table_free))
    }
}

/// Two workspaces of [`LIMIT`] intervals. Only QAWF uses the second.
pub struct Gsl([Owned; 2]);

impl Gsl {
    pub fn new() -> Self {
        gsl_set_error_handler_off();
        let workspace =
            || Owned::new(gsl_integration_workspace_alloc(LIMIT), gsl_integration_workspace_free);
        Self([workspace(), workspace()])
    }

    /// The principal value of ∫ g/(x − t).
    pub fn qawc(&self, g: impl Fn(f64) -> f64, x: Range<f64>, t: f64, tolerance: f64) -> f64 {
        let (a, b, space) = (x.start, x.end, self.0[0].0);
        // SAFETY: the workspace is alive, and holds `LIMIT` intervals.
        run(g, |g, value, error| unsafe {
            gsl_integration_qawc(g, a, b, t, tolerance, tolerance, LIMIT, space, value, error)
        })
    }

    /// ∫ f by QAGS, or by QAGI if a limit is infinite.
    pub fn qags(&self, f: impl Fn(f64) -> f64, x: Range<f64>) -> f64 {
        let (a, b, space) = (x.start, x.end, self.0[0].0);
        if x.is_empty() {
            return 0.0;
        }
        // SAFETY: as in `qawc`.
        run(f, |f, value, error| unsafe {
            if a.is_infinite() && b.is_infinite() {
                gsl_integration_qagi(f, TOLERANCE, TOLERANCE, LIMIT, space, value, error)
            } else if a.is_infinite() {
                gsl_integration_qagil(f, b, TOLERANCE, TOLERANCE, LIMIT, space, value, error)
            } else if b.is_infinite() {
                gsl_integration_qagiu(f, a, TOLERANCE, TOLERANCE, LIMIT, space, value, error)
            } else {
                gsl_integration_qags(f, a, b, TOLERANCE, TOLERANCE, LIMIT, space, value, error)
            }
        })
    }

    /// ∫ f by bisection, with the Gauss–Kronrod rule of 15, 21, 31, 41, 51 or 61 `points`.
    #[cfg(feature = "std")]
    pub fn qag(&self, f: impl Fn(f64) -> f64, x: Range<f64>, points: u8) -> f64 {
        let (key, space) = (c_int::from(points / 10), self.0[0].0);
        // SAFETY: as in `qawc`.
        run(f, |f, value, error| unsafe {
            gsl_integration_qag(
                f, x.start, x.end, TOLERANCE, TOLERANCE, LIMIT, key, space, value, error,
            )
        })
    }

    /// ∫ f times the weight.
    pub fn qaws(&self, f: impl Fn(f64) -> f64, x: Range<f64>, weight: &EndWeight) -> f64 {
        let (a, b, table, space) = (x.start, x.end, weight.0.0, self.0[0].0);
        // SAFETY: as in `qawc`, and the table is one of QAWS.
        run(f, |f, value, error| unsafe {
            gsl_integration_qaws(f, a, b, table, TOLERANCE, TOLERANCE, LIMIT, space, value, error)
        })
    }

    /// ∫ f times the wave, from `a` to infinity.
    pub fn qawf(&self, f: impl Fn(f64) -> f64, a: f64, wave: &Wave) -> f64 {
        let (table, space, cycles) = (wave.0.0, self.0[0].0, self.0[1].0);
        // SAFETY: as in `qawc` for both workspaces, and the table is one of QAWO.
        run(f, |f, value, error| unsafe {
            gsl_integration_qawf(f, a, TOLERANCE, LIMIT, space, cycles, table, value, error)
        })
    }
}
