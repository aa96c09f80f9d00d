//! Room for temporaries, without a heap.

use core::mem::MaybeUninit;

use crate::program::tape::MAX_TEMPS;

/// Calls `work` with `count` copies of `fill`, on the stack unless they are multiprecision.
#[inline(always)]
pub fn with_scratch<T: Copy, O>(count: usize, fill: T, work: &mut dyn FnMut(&mut [T]) -> O) -> O {
    with_copies(count, &fill, work)
}

/// [`with_scratch`] for a `fill` that has a place already.
#[inline(always)]
pub fn with_copies<T: Copy, O>(count: usize, fill: &T, work: &mut dyn FnMut(&mut [T]) -> O) -> O {
    #[inline(never)]
    fn sized<T: Copy, O, const N: usize>(
        count: usize,
        fill: &T,
        work: &mut dyn FnMut(&mut [T]) -> O,
    ) -> O {
        work(filled(&mut [MaybeUninit::uninit(); N][..count.min(N)], fill))
    }
    #[cfg(feature = "mp")]
    if const { size_of::<T>() > 192 } {
        return work(&mut std::vec![*fill; count]);
    }
    match count {
        0..=2 => sized::<T, O, 2>(count, fill, work),
        3..=4 => sized::<T, O, 4>(count, fill, work),
        5..=8 => sized::<T, O, 8>(count, fill, work),
        9..=16 => sized::<T, O, 16>(count, fill, work),
        17..=64 => sized::<T, O, 64>(count, fill, work),
        65..=128 => sized::<T, O, 128>(count, fill, work),
        129..=256 => sized::<T, O, 256>(count, fill, work),
        257..=2048 => sized::<T, O, 2048>(count, fill, work),
        _ => sized::<T, O, MAX_TEMPS>(count, fill, work),
    }
}

/// One loop serves every size of room. An array's own would be unrolled for each.
#[inline(never)]
#[expect(unsafe_code, reason = "core cannot yet fill an uninitialised slice")]
fn filled<'a, T: Copy>(room: &'a mut [MaybeUninit<T>], fill: &T) -> &'a mut [T] {
    for place in &mut *room {
        place.write(*crate::stack::opaque(fill));
    }
    // SAFETY: every element has just been written, and `MaybeUninit<T>` has the layout of `T`.
    unsafe { &mut *(core::ptr::from_mut(room) as *mut [T]) }
}
