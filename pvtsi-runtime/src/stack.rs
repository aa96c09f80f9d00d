//! Keeping stack frames small.
//!
//! A function's frame holds the locals of all that was inlined into it, for as long as any callee
//! runs. Without `std` the target is taken for a microcontroller, where that room matters more than
//! a call. So work that is inlined for speed on a host gets a frame of its own there.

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

pub(crate) use {apart, operation};

/// Whether a microcontroller would do arithmetic on this type in software. A loop of that is better
/// with a call in it, which keeps the optimiser from unrolling it for no gain and many spills.
pub const fn is_software<T>() -> bool {
    !cfg!(feature = "std") && size_of::<T>() > size_of::<f32>()
}

/// The most bytes of a number whose arithmetic is worth inlining. A range of `f64` fits.
const SMALL_NUMBER: usize = 64;

#[inline(always)]
pub fn call<const IS_ARITHMETIC: bool, T>(work: impl FnOnce() -> T) -> T {
    if const { !cfg!(feature = "std") || (IS_ARITHMETIC && size_of::<T>() > SMALL_NUMBER) } {
        outlined(work)
    } else {
        work()
    }
}

#[inline(never)]
fn outlined<T>(work: impl FnOnce() -> T) -> T {
    work()
}
