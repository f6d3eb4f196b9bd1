//! A parallel loop for work whose cost is not known in advance, such as a user's fitness function.

use bevy_platform::time::Instant;
use biotope_core::Workers;

/// The target amount of work in one chunk, in nanoseconds.
pub(crate) const CHUNK_COST: usize = 20_000;

/// Calls `work` on each item with its index, stopping early if the workers are interrupted. The
/// first item is timed, to choose the chunk size and whether to use other threads.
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
    let cost_per_item =
        usize::try_from(began.elapsed().as_nanos()).unwrap_or(usize::MAX).max(least);
    let (size, nanoseconds) =
        (CHUNK_COST.div_ceil(cost_per_item), cost_per_item.saturating_mul(rest.len()));
    let chunks = (1..)
        .step_by(size)
        .zip(rest.chunks_mut(size))
        .take_while(|_| !workers.interrupt().is_raised());
    workers.for_each(nanoseconds, chunks, |(start, chunk)| {
        (start..).zip(chunk).for_each(|(index, item)| work(index, item));
    });
}
