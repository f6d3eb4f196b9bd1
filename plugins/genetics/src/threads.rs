//! Sharing out work on genomes whose cost is not known in advance.

use bevy_platform::time::Instant;
use biotope_core::Workers;

/// A thread takes about this much work at a time, in nanoseconds.
pub(crate) const CHUNK_COST: usize = 20_000;

/// Calls `work` on each item with its index, until the workers are interrupted. Timing the first tells
/// whether the rest are worth other threads.
pub(crate) fn for_each_timed<T: Send>(
    items: &mut [T],
    workers: &Workers,
    work: impl Fn(usize, &mut T) + Sync,
) {
    let Some((first, rest)) = items.split_first_mut() else {
        return;
    };
    let began = Instant::now();
    work(0, first);
    // A browser's clock is too coarse to see quick work, which then counts as a microsecond.
    let least = if cfg!(target_family = "wasm") { 1_000 } else { 1 };
    let each = usize::try_from(began.elapsed().as_nanos()).unwrap_or(usize::MAX).max(least);
    let (size, nanoseconds) = (CHUNK_COST.div_ceil(each), each.saturating_mul(rest.len()));
    let chunks = (1..)
        .step_by(size)
        .zip(rest.chunks_mut(size))
        .take_while(|_| !workers.interrupt().is_raised());
    workers.for_each(nanoseconds, chunks, |(start, chunk)| {
        (start..).zip(chunk).for_each(|(index, item)| work(index, item));
    });
}
