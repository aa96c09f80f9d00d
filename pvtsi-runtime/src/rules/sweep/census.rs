//! Where the poles are: their exact extent, and a sample to count them by.

use super::{Batch, FEWEST, IS_ROOMY};
use crate::number::{Real, Task, Vector};

const SAMPLE: usize = if IS_ROOMY { 256 } else { 32 };

pub struct Census<R> {
    /// Poles at equal steps through the batch, then NaN.
    sample: [R; SAMPLE],
    stride: usize,
    count: usize,
    /// The least and the greatest finite pole.
    extent: [R; 2],
}

impl<R: Real> Census<R> {
    #[inline(always)]
    pub fn new(batch: &dyn Batch<R>, count: usize) -> Self {
        // An odd step does not fall in with poles that alternate.
        let (mut sample, stride) = ([R::nan(); SAMPLE], count.div_ceil(SAMPLE) | 1);
        batch.read(0, stride, &mut sample[..count.div_ceil(stride)]);
        Self {
            sample,
            stride,
            count,
            extent: extent(batch, count, [-R::infinity(), R::infinity()]),
        }
    }

    /// The least and the greatest pole inside a span, unless it has too few to matter.
    pub fn hull(&self, batch: &dyn Batch<R>, span: [R; 2]) -> Option<[R; 2]> {
        let [least, greatest] = self.extent;
        if span[0] < least && greatest < span[1] {
            return (least < greatest).then_some(self.extent);
        }
        let may_repay = least < span[1]
            && span[0] < greatest
            && self.count(span, f32::INFINITY).0 >= FEWEST as f32;
        may_repay.then(|| extent(batch, self.count, span)).filter(|hull| hull[0] < hull[1])
    }

    /// About how many poles a span has, and the extent of those in the sample. If that has none, the
    /// count is `guess` at most, and the extent is the span.
    pub fn count(&self, span: [R; 2], guess: f32) -> (f32, [R; 2]) {
        let (mut count, mut seen) = (0, [span[1], span[0]]);
        for &t in &self.sample {
            if span[0] <= t && t <= span[1] {
                (count, seen) = (count + 1, [seen[0].min(t), seen[1].max(t)]);
            }
        }
        match count {
            0 => (guess.min(self.stride as f32 / 2.0), span),
            _ => ((count * self.stride).min(self.count) as f32, seen),
        }
    }
}

/// The least and the greatest pole strictly inside a span. With none, they are its ends, swapped.
#[inline(never)]
fn extent<R: Real>(batch: &dyn Batch<R>, count: usize, span: [R; 2]) -> [R; 2] {
    R::dispatch(Extent { batch, count, span })
}

struct Extent<'a, R> {
    batch: &'a dyn Batch<R>,
    count: usize,
    span: [R; 2],
}

impl<R: Real> Task<R> for Extent<'_, R> {
    type Output = [R; 2];

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> [R; 2] {
        let (low, high) = (zero.lift(self.span[0]), zero.lift(self.span[1]));
        let (mut least, mut greatest, mut block) = (high, low, [R::nan(); SAMPLE]);
        for first in (0..self.count).step_by(SAMPLE) {
            self.batch.read(first, 1, &mut block[..SAMPLE.min(self.count - first)]);
            for ts in block.chunks_exact(V::LANES) {
                let t = zero.load(ts);
                let (above, below) = (low.if_less(t, t, high), t.if_less(high, t, low));
                least = above.if_less(least, above, least);
                greatest = greatest.if_less(below, below, greatest);
            }
        }
        let mut extent = [self.span[1], self.span[0]];
        for lane in 0..V::LANES {
            extent = [extent[0].min(least.lane(lane)), extent[1].max(greatest.lane(lane))];
        }
        extent
    }
}
