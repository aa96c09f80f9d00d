//! The registers that each thread keeps between panels, so that an integral allocates nothing.

use core::cell::Cell;
use std::boxed::Box;
use std::vec::Vec;

use crate::number::LANES;
use crate::range::Glance;

/// One vector of values, and their errors.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Block {
    pub values: [f64; LANES],
    pub errors: [f64; LANES],
}

#[derive(Default)]
pub(super) struct Room {
    pub blocks: Vec<Block>,
    pub glances: Vec<Glance<f64>>,
    /// What a function is called on.
    pub arguments: Vec<f64>,
}

std::thread_local! {
    /// It is taken out while in use, since a function may itself integrate.
    static ROOM: Cell<Option<Box<Room>>> = const { Cell::new(None) };
}

#[inline(always)]
pub(super) fn with_room<T>(work: impl FnOnce(&mut Room) -> T) -> T {
    let mut room = ROOM.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = work(&mut room);
    // A thread that is ending has nowhere to keep it.
    let _ = ROOM.try_with(|kept| kept.set(Some(room)));
    result
}

/// The first `count` entries, whatever they hold.
#[inline(always)]
pub(super) fn first<T: Copy>(
    list: &mut Vec<T>,
    count: usize,
    fill: impl FnOnce() -> T,
) -> &mut [T] {
    if list.len() < count {
        list.resize(count, fill());
    }
    &mut list[..count]
}
