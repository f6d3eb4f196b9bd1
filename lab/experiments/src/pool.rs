//! Doing a sweep's runs on all threads, and handing them over in order.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};

use biotope_engine::{Error, Result, Workers};

use crate::{Row, Shard, Sweep};

/// How many rows may wait behind a slow run. It bounds the memory.
const MAX_WAITING: u64 = 4_096;

/// Places count a shard's runs from 0.
struct Queue<F> {
    next_to_start: u64,
    next_to_hand_over: u64,
    waiting: BTreeMap<u64, Row>,
    take: F,
    trouble: Option<Error>,
}

impl<F: FnMut(Row) -> Result<()>> Queue<F> {
    fn finish(&mut self, place: u64, row: Row) -> Result<()> {
        self.waiting.insert(place, row);
        while let Some(row) = self.waiting.remove(&self.next_to_hand_over) {
            (self.take)(row)?;
            self.next_to_hand_over += 1;
        }
        Ok(())
    }
}

impl Sweep {
    /// Does the runs of `shard` after its first `done`, and gives `take` their rows in run order.
    /// Each thread does whole runs; when there are fewer runs than threads, they divide them.
    /// An error from `take` raises the workers' interrupt, to stop the other runs.
    pub fn perform_all(
        &self,
        shard: Shard,
        done: u64,
        workers: &Workers,
        take: impl FnMut(Row) -> Result<()> + Send,
    ) -> Result<()> {
        let end = shard.count(self.runs());
        let crew = (workers.threads() as u64).min(end.saturating_sub(done)).max(1) as usize;
        let (waiting, trouble) = (BTreeMap::new(), None);
        let queue = Queue { next_to_start: done, next_to_hand_over: done, waiting, take, trouble };
        let (queue, has_room) = (Mutex::new(queue), Condvar::new());
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next_place = || {
            let is_full = |queue: &mut Queue<_>| {
                queue.trouble.is_none()
                    && queue.next_to_start - queue.next_to_hand_over >= MAX_WAITING
            };
            let mut queue = has_room.wait_while(lock(), is_full).ok()?;
            let place = queue.next_to_start;
            (queue.trouble.is_none() && place < end)
                .then(|| queue.next_to_start += 1)
                .map(|()| place)
        };
        let work = || {
            let (own, mut last) = (workers.with_own_threads(workers.threads() / crew), None);
            while let Some(place) = next_place() {
                let row = self.perform_after(&mut last, shard.run(place), &own);
                let mut queue = lock();
                if let Err(error) = row.and_then(|row| queue.finish(place, row)) {
                    queue.trouble.get_or_insert(error);
                    workers.interrupt().raise();
                }
                has_room.notify_all();
            }
        };
        std::thread::scope(|scope| {
            for number in 1..crew {
                // Where threads cannot be had, fewer give the same result.
                let thread = std::thread::Builder::new().name(format!("biotope-sweep-{number}"));
                let _ = thread.spawn_scoped(scope, work);
            }
            work();
        });
        lock().trouble.take().map_or(Ok(()), Err)
    }
}
