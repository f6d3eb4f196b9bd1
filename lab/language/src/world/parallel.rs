//! Making a column on all threads.

use std::ops::Range;

use biotope_engine::Workers;

const CHUNK: usize = 8_192;

/// `count` items, of which `part` gives any stretch.
pub(crate) fn collect<T: Copy + Default + Send, I: Iterator<Item = T>>(
    workers: &Workers,
    count: usize,
    part: impl Fn(Range<usize>) -> I + Sync,
) -> Vec<T> {
    let mut items = vec![T::default(); count];
    workers.for_each(
        3 * count,
        (0..).step_by(CHUNK).zip(items.chunks_mut(CHUNK)),
        |(first, chunk)| {
            let values = part(first..first + chunk.len());
            chunk.iter_mut().zip(values).for_each(|(item, value)| *item = value);
        },
    );
    items
}
