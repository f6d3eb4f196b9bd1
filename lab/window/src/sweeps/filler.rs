//! Runs a sweep on background threads, filling its table. The browser counterpart is
//! `in_web_worker.rs`.

use std::path::Path;
use std::sync::Arc;

use biotope_engine::{Error, Interrupt, Result};
use biotope_experiments::{Plan, Row, RunTable, Shard, Sweep};

use super::progress::SharedProgress;
use crate::folders;
use crate::lab::Lab;

/// A handle that can stop the running sweep.
pub(super) struct Filler(Interrupt);

impl Filler {
    pub fn start(
        sweep: &Arc<Sweep>,
        _: &Plan,
        table: &Path,
        progress: SharedProgress,
        lab: &Lab,
    ) -> Self {
        let (sweep, table, own) = (sweep.clone(), table.to_owned(), lab.with_own_interrupt());
        let interrupt = own.workers.interrupt().clone();
        lab.sender.spawn("sweep", move |sender| {
            progress.end(fill(&sweep, &table, &progress, &own));
            sender.wake();
        });
        Self(interrupt)
    }

    pub fn stop(&self) {
        self.0.raise();
    }
}

fn fill(sweep: &Sweep, path: &Path, progress: &SharedProgress, lab: &Lab) -> Result<()> {
    if let Err(damage @ Error::Input(_)) = RunTable::check(sweep, Shard::WHOLE, path) {
        lab.sender.notify(folders::set_aside(path, "This sweep's earlier table", damage));
    }
    let take = |row: &Row| progress.add(row);
    RunTable::open(sweep, Shard::WHOLE, path, take)?.fill(&lab.workers, take)
}
