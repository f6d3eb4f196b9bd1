//! Mutable access to one column of an ECS table from several threads, with Bevy's change detection
//! kept correct.

use std::panic::Location;

use bevy_ecs::change_detection::{ContiguousComponentTicksMut, ContiguousMut, Tick};

/// A table's column of components, all of which are about to be changed by a parallel loop.
///
/// Bevy's `ContiguousMut` marks the whole column as changed up front, on one thread. This type
/// instead splits the column into chunks, and each thread sets the change ticks of the chunks that
/// it takes.
pub struct SharedColumn<'w, T> {
    values: &'w mut [T],
    ticks: ContiguousComponentTicksMut<'w>,
}

/// A chunk of consecutive rows of a [`SharedColumn`], with their change ticks.
pub struct Rows<'a, T> {
    values: &'a mut [T],
    ticks: &'a mut [Tick],
    /// The running system's tick, with which changed rows are marked.
    this_run: Tick,
}

impl<'w, T> SharedColumn<'w, T> {
    /// Wraps a column from `Query::contiguous_iter_mut`, without marking it as changed yet.
    #[track_caller]
    pub fn new(column: ContiguousMut<'w, T>) -> Self {
        let (values, mut ticks) = ContiguousMut::bypass_change_detection_split(column);
        // The location of a change is recorded only with Bevy's `track_location` feature.
        let caller = Location::caller();
        ticks.changed_by_mut().map(|locations| locations.fill(caller));
        Self { values, ticks }
    }

    /// Splits the column into chunks of `size` rows. The last may be shorter.
    pub fn chunks(&mut self, size: usize) -> impl Iterator<Item = Rows<'_, T>> {
        let this_run = self.ticks.this_run();
        let chunks = self.values.chunks_mut(size).zip(self.ticks.changed_mut().chunks_mut(size));
        chunks.map(move |(values, ticks)| Rows { values, ticks, this_run })
    }
}

impl<'a, T> Rows<'a, T> {
    /// Marks the chunk's components as changed, and returns them.
    #[inline(always)]
    pub fn into_mut(self) -> &'a mut [T] {
        self.ticks.fill(self.this_run);
        self.values
    }
}
