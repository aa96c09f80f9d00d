//! Keeping stack frames and code small.
//!
//! A function's frame holds the locals of all that was inlined into it, for as long as any callee
//! runs, and each inlined copy takes flash. On a microcontroller both matter more than a call. So
//! work that is inlined for speed on a host gets a function of its own there.

/// Whether the target is taken for a microcontroller.
///
/// This selects a variant of the general rule, and not only its frames: panels have fewer nodes, some
/// thresholds differ, and some shortcuts and tighter enclosures are left out. So values, estimates and
/// refusals may differ from a host's. `--cfg pvtsi_small` builds that variant on a host, to audit it.
pub const IS_SMALL: bool = cfg!(pvtsi_small) || (!cfg!(feature = "std") && usize::BITS < 64);

#[cfg(all(pvtsi_small, feature = "std"))]
compile_error!("`--cfg pvtsi_small` needs a build without `std`");

/// Calls a closure, in a frame of its own if the stack is small. A macro can mark it for inlining.
macro_rules! apart {
    (|| $work:expr $(,)?) => {
        $crate::stack::call::<false, _>(
            #[inline(always)]
            || $work,
        )
    };
}

/// [`apart`] for arithmetic. That of large numbers is slow, and inlining it anywhere only adds code.
macro_rules! operation {
    (|| $work:expr $(,)?) => {
        $crate::stack::call::<true, _>(
            #[inline(always)]
            || $work,
        )
    };
}

/// [`apart`] for a few operations on floats of the type `$real`, if each of them is a call anyway.
macro_rules! software {
    ($real:ty, || $work:expr $(,)?) => {
        if const { $crate::stack::is_software::<$real>() } {
            $crate::stack::apart!(|| $work)
        } else {
            $work
        }
    };
}

pub(crate) use {apart, operation, software};

/// Whether a microcontroller would do arithmetic on this type in software. A loop of that is better
/// with a call in it, which keeps the optimiser from unrolling it for no gain and many spills.
pub const fn is_software<T>() -> bool {
    IS_SMALL && size_of::<T>() > size_of::<f32>()
}

/// The same value. On a microcontroller the optimiser does not know it, and so does not unroll a loop over it.
#[inline(always)]
pub fn opaque<T>(value: T) -> T {
    if IS_SMALL { core::hint::black_box(value) } else { value }
}

/// The most bytes of a number whose arithmetic is worth inlining. A range of `f64` fits.
const SMALL_NUMBER: usize = 64;

#[inline(always)]
pub fn call<const IS_ARITHMETIC: bool, T>(work: impl FnOnce() -> T) -> T {
    if const { IS_SMALL || (IS_ARITHMETIC && size_of::<T>() > SMALL_NUMBER) } {
        outlined(work)
    } else {
        work()
    }
}

/// Calls a closure in a frame of its own.
#[inline(never)]
pub fn outlined<T>(work: impl FnOnce() -> T) -> T {
    work()
}
