//! Sharing out a table's components between threads.

use std::panic::Location;

use bevy_ecs::change_detection::{ContiguousComponentTicksMut, ContiguousMut, Tick};

/// A table's components of one type, all of which are about to change. Bevy's own way marks the
/// whole column first, while the other threads wait; here each thread marks the rows that it takes.
pub struct SharedColumn<'w, T> {
    values: &'w mut [T],
    ticks: ContiguousComponentTicksMut<'w>,
}

/// Some rows of a [`SharedColumn`].
pub struct Rows<'a, T> {
    values: &'a mut [T],
    ticks: &'a mut [Tick],
    now: Tick,
}

impl<'w, T> SharedColumn<'w, T> {
    /// Takes over a column from `Query::contiguous_iter_mut`.
    #[track_caller]
    pub fn new(column: ContiguousMut<'w, T>) -> Self {
        let (values, mut ticks) = ContiguousMut::bypass_change_detection_split(column);
        let caller = Location::caller();
        ticks.changed_by_mut().map(|changers| changers.fill(caller));
        Self { values, ticks }
    }

    /// Its rows, so many at a time.
    pub fn chunks(&mut self, size: usize) -> impl Iterator<Item = Rows<'_, T>> {
        let now = self.ticks.this_run();
        let chunks = self.values.chunks_mut(size).zip(self.ticks.changed_mut().chunks_mut(size));
        chunks.map(move |(values, ticks)| Rows { values, ticks, now })
    }
}

impl<'a, T> Rows<'a, T> {
    /// The components, which now count as changed.
    #[inline(always)]
    pub fn into_mut(self) -> &'a mut [T] {
        self.ticks.fill(self.now);
        self.values
    }
}
