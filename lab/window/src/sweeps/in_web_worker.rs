//! Runs a sweep in a Web Worker, filling its table. The native counterpart is `filler.rs`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use biotope_engine::files::{Target, storage};
use biotope_engine::{Error, Reading, Result, Setup};
use biotope_experiments::{Plan, Row, RunTable, Shard, Sweep};
use serde::{Deserialize, Serialize};

use super::progress::SharedProgress;
use crate::browser::{Order, Remote, Reply, host};
use crate::folders::{self};
use crate::lab::Lab;
use crate::wire;

/// The page's handle to the running sweep.
pub(super) struct Filler {
    remote: Remote,
    progress: SharedProgress,
}

/// A sweep's set-up, plan and table path, as sent to the Web Worker.
#[derive(Serialize, Deserialize)]
pub(crate) struct SweepOrder {
    #[serde(with = "wire")]
    base: Setup,
    vary: Vec<String>,
    repeats: u64,
    steps: u64,
    until: Vec<String>,
    average_from: Option<u64>,
    table: PathBuf,
}

/// A message from the sweep's Web Worker: a finished run, or the end of the sweep.
#[derive(Serialize, Deserialize)]
pub(crate) enum SweepNews {
    Row {
        run: u64,
        step: u64,
        digest: String,
        #[serde(with = "wire")]
        readings: Vec<Reading>,
        error: Option<String>,
    },
    Ended(Result<(), String>),
}

impl Filler {
    pub fn start(
        sweep: &Arc<Sweep>,
        plan: &Plan,
        table: &Path,
        progress: SharedProgress,
        lab: &Lab,
    ) -> Self {
        let (own, sender) = (progress.clone(), lab.sender.clone());
        let take = move |reply| match reply {
            Reply::Sweep(SweepNews::Row { run, step, digest, readings, error }) => {
                own.add(&Row::new(run, step, digest, readings, error));
            }
            Reply::Sweep(SweepNews::Ended(outcome)) => {
                own.end(outcome.map_err(Error::failure));
                sender.wake();
            }
            _ => {}
        };
        let own = progress.clone();
        let remote = Remote::start(&lab.sender, take, move |cause| {
            let run = own.lock().count.rows();
            own.end(Err(Error::failure(format!("the sweep ended at run {run}: {cause}"))));
        });
        let Plan { vary, repeats, steps, until, average_from, .. } = plan.clone();
        let (base, table) = (sweep.base().clone(), table.to_owned());
        remote.lend(&table);
        remote.order(&Order::Sweep(SweepOrder {
            base,
            vary,
            repeats,
            steps,
            until,
            average_from,
            table,
        }));
        Self { remote, progress }
    }

    /// Terminates the worker. The page already has every complete row, so none is lost.
    pub fn stop(&self) {
        self.remote.terminate_in(Duration::ZERO);
        self.progress.end(Err(Error::Interrupted));
    }
}

impl SweepOrder {
    /// Runs the sweep, and posts its rows and its outcome. Call this in the Web Worker.
    pub fn perform(self, lab: &Lab) {
        Reply::Sweep(SweepNews::Ended(self.fill(lab).map_err(|error| error.to_string()))).post();
    }

    fn fill(self, lab: &Lab) -> Result<()> {
        let mut plan = Plan::default();
        (plan.vary, plan.until) = (self.vary, self.until);
        (plan.repeats, plan.steps, plan.average_from) =
            (self.repeats, self.steps, self.average_from);
        let sweep = Sweep::new(Target::Fresh(self.base), &plan)?;
        let post = |row: &Row| {
            let Row { run, step, digest, readings, error, .. } = row.clone();
            Reply::Sweep(SweepNews::Row { run, step, digest, readings, error }).post();
        };
        let earlier = storage::read(&self.table).ok();
        let earlier = earlier.as_ref().map_or(&[][..], |file| file.bytes());
        let out = || StoredTable { path: &self.table, pending: Vec::new(), is_begun: false };
        let table = RunTable::resuming(&sweep, earlier, out(), post).or_else(|damage| {
            lab.sender.notify(folders::set_aside(
                &self.table,
                "This sweep's earlier table",
                damage,
            ));
            RunTable::streaming(&sweep, Shard::WHOLE, out())
        });
        table?.fill(&lab.workers, post)
    }
}

/// A writer to a file in the page's store. Each flush, which ends a row, appends to the file.
struct StoredTable<'a> {
    path: &'a Path,
    pending: Vec<u8>,
    is_begun: bool,
}

impl Write for StoredTable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let is_begun = std::mem::replace(&mut self.is_begun, true);
        let put = if is_begun { host::append_file } else { host::write_file };
        put(&self.path.to_string_lossy(), &std::mem::take(&mut self.pending));
        Ok(())
    }
}
