//! Keeping stack frames small.
//!
//! A function's frame holds the locals of all that was inlined into it, for as long as any callee
//! runs. Without `std` the target is taken for a microcontroller, where that room matters more than
//! a call. So work that is inlined for speed on a host gets a frame of its own there.

/// Does `work`, in a frame of its own if the stack is small.
#[inline(always)]
pub fn apart<T>(work: impl FnOnce() -> T) -> T {
    if cfg!(feature = "std") { work() } else { outlined(work) }
}

/// [`apart`] for arithmetic. That of large numbers is slow, and inlining it anywhere only adds code.
#[inline(always)]
pub fn operation<N>(work: impl FnOnce() -> N) -> N {
    if const { size_of::<N>() > 64 } { outlined(work) } else { apart(work) }
}

#[inline(never)]
fn outlined<T>(work: impl FnOnce() -> T) -> T {
    work()
}
