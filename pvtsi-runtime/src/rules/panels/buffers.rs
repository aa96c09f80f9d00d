//! The room that a panel's samples and series share.

use crate::program::Parts;

/// Room for a panel: for each part, its samples and its series.
pub struct Buffers<'a, R> {
    pub samples: Parts<&'a mut [R]>,
    /// Until the samples are weighed, the first holds their rounding errors.
    pub series: Parts<&'a mut [R]>,
}

impl<'a, R> Buffers<'a, R> {
    #[inline(always)]
    pub fn new(room: &'a mut [R], parts: usize) -> Self {
        let size = room.len() / (2 * parts);
        let (samples, series) = room.split_at_mut(parts * size);
        Self {
            samples: samples.split_at_mut(size).into(),
            series: series.split_at_mut(size).into(),
        }
    }
}
