//! Performs a sweep's runs in parallel, and delivers their rows in run order.
//!
//! Threads claim runs from a shared counter. Finished rows wait in a reorder buffer until all
//! earlier rows have been delivered, so the output does not depend on the number of threads.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};

use biotope_engine::{Error, Result, Workers};

use crate::{Row, Shard, Sweep};

/// Maximum number of runs started but not yet delivered, which bounds the reorder buffer.
const MAX_WAITING: u64 = 4_096;

/// The work counter and reorder buffer. Indices count the shard's runs from 0.
struct Queue<F> {
    next_to_start: u64,
    next_to_deliver: u64,
    waiting: BTreeMap<u64, Row>,
    /// The consumer of the rows.
    take: F,
    first_error: Option<Error>,
}

impl<F: FnMut(Row) -> Result<()>> Queue<F> {
    /// Buffers a finished row, and delivers every row that is next in order.
    fn finish(&mut self, index: u64, row: Row) -> Result<()> {
        self.waiting.insert(index, row);
        while let Some(row) = self.waiting.remove(&self.next_to_deliver) {
            (self.take)(row)?;
            self.next_to_deliver += 1;
        }
        Ok(())
    }
}

impl Sweep {
    /// Performs the runs of `shard`, skipping the first `done`, and passes their rows to `take` in
    /// run order.
    ///
    /// Each thread performs whole runs. If there are fewer runs than threads, each run gets a share
    /// of the threads. An error from `take` raises the workers' interrupt, to stop the other runs.
    pub fn perform_all(
        &self,
        shard: Shard,
        done: u64,
        workers: &Workers,
        take: impl FnMut(Row) -> Result<()> + Send,
    ) -> Result<()> {
        let end = shard.count(self.runs());
        let concurrent_runs =
            (workers.threads() as u64).min(end.saturating_sub(done)).max(1) as usize;
        let (waiting, first_error) = (BTreeMap::new(), None);
        let queue =
            Queue { next_to_start: done, next_to_deliver: done, waiting, take, first_error };
        let (queue, has_room) = (Mutex::new(queue), Condvar::new());
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let claim_next = || {
            let is_full = |queue: &mut Queue<_>| {
                queue.first_error.is_none()
                    && queue.next_to_start - queue.next_to_deliver >= MAX_WAITING
            };
            let mut queue = has_room.wait_while(lock(), is_full).ok()?;
            let index = queue.next_to_start;
            (queue.first_error.is_none() && index < end)
                .then(|| queue.next_to_start += 1)
                .map(|()| index)
        };
        let work = || {
            let (run_workers, mut last) =
                (workers.with_own_threads(workers.threads() / concurrent_runs), None);
            while let Some(index) = claim_next() {
                let row = self.perform_reusing(&mut last, shard.run(index), &run_workers);
                let mut queue = lock();
                if let Err(error) = row.and_then(|row| queue.finish(index, row)) {
                    queue.first_error.get_or_insert(error);
                    workers.interrupt().raise();
                }
                has_room.notify_all();
            }
        };
        std::thread::scope(|scope| {
            for number in 1..concurrent_runs {
                // If a thread cannot be spawned, the remaining ones give the same result.
                let thread = std::thread::Builder::new().name(format!("biotope-sweep-{number}"));
                let _ = thread.spawn_scoped(scope, work);
            }
            work();
        });
        lock().first_error.take().map_or(Ok(()), Err)
    }
}
