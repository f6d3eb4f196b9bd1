//! A sweep on threads of its own. Its table is kept on disk, so that it can be stopped and taken up.

use std::cmp::Reverse;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use biotope_engine::canvas::Palette;
use biotope_engine::files::{OutputFile, Target};
use biotope_engine::prelude::vec2;
use biotope_engine::{Error, Interrupt, Result, Setup, Workers, refuse};
use biotope_experiments::{
    Chart, Failures, Plan, Row, RunTable, Shard, Summary, Sweep, sweep_command_line,
};
use biotope_export::{PictureFormat, write_picture};

use crate::file_request::Report;
use crate::folders::{self, failure};
use crate::inbox::Sender;

/// A chart of more would hold up the interface.
const MAX_COMBINATIONS: u64 = 40_000;

const MAX_TABLES: usize = 20;

/// Dropping it stops the sweep.
pub(super) struct Job {
    pub sweep: Arc<Sweep>,
    plan: Plan,
    table: PathBuf,
    progress: Arc<Mutex<Progress>>,
    interrupt: Interrupt,
    sender: Sender,
}

pub(super) struct Progress {
    pub summary: Summary,
    pub count: Failures,
    outcome: Option<Result<()>>,
}

impl Job {
    pub fn start(setup: &Setup, plan: Plan, workers: &Workers, sender: &Sender) -> Result<Self> {
        let sweep =
            Arc::new(Sweep::new(Target::Fresh(setup.clone().show_view(None).clone()), &plan)?);
        if sweep.combinations() > MAX_COMBINATIONS {
            refuse!(
                "The window charts up to {MAX_COMBINATIONS} combinations; `biotope sweep` takes more."
            );
        }
        let table = folders::made(folders::data("sweeps")?)?.join(format!("{}.csv", sweep.id()));
        let progress = Progress {
            summary: Summary::new(sweep.clone()),
            count: Failures::default(),
            outcome: None,
        };
        let (progress, workers) = (Arc::new(Mutex::new(progress)), workers.with_own_interrupt());
        let interrupt = workers.interrupt().clone();
        let (own, path, shared) = (sweep.clone(), table.clone(), progress.clone());
        sender.spawn("sweep", move |sender| {
            let outcome = fill(&own, &path, &workers, &shared, &sender);
            lock(&shared).outcome = Some(outcome);
            sender.wake();
        });
        Ok(Self { sweep, plan, table, progress, interrupt, sender: sender.clone() })
    }

    pub fn progress(&self) -> MutexGuard<'_, Progress> {
        lock(&self.progress)
    }

    pub fn is_running(&self) -> bool {
        self.progress().outcome.is_none()
    }

    pub fn stop(&self) {
        self.interrupt.raise();
    }

    pub fn trouble(&self) -> Option<String> {
        let progress = self.progress();
        match &progress.outcome {
            Some(Err(error)) if *error != Error::Interrupted => Some(error.to_string()),
            _ => progress.count.report().map(crate::panics::with_place),
        }
    }

    pub fn command(&self) -> Option<String> {
        sweep_command_line(self.sweep.base(), &self.plan)
    }

    pub fn export(&self, report: Report, path: PathBuf, measure: usize, palette: Palette) {
        let (summary, table) = (self.progress().summary.clone(), self.table.clone());
        self.sender.spawn_writer("export", move |sender| {
            let written = OutputFile::write(&path, |file| match report {
                Report::Runs => {
                    let bytes = std::fs::read(&table).map_err(failure)?;
                    let whole_rows =
                        bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
                    file.write_all(&bytes[..whole_rows]).map_err(failure)
                }
                Report::Summary => summary.write(file),
                Report::Plot => {
                    let chart = Chart::new(&summary, measure, vec2(720.0, 480.0), 2.0, palette);
                    write_picture(&chart.canvas, PictureFormat::of(&path)?, file)
                }
            });
            sender.report(&path, written);
        });
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop();
    }
}

fn lock(progress: &Mutex<Progress>) -> MutexGuard<'_, Progress> {
    progress.lock().unwrap_or_else(PoisonError::into_inner)
}

fn fill(
    sweep: &Sweep,
    path: &Path,
    workers: &Workers,
    progress: &Mutex<Progress>,
    sender: &Sender,
) -> Result<()> {
    if let Err(damage @ Error::Input(_)) = RunTable::check(sweep, Shard::WHOLE, path) {
        sender.notify(folders::set_aside(path, "This sweep's earlier table", damage));
    }
    let take = |row: &Row| {
        let mut progress = lock(progress);
        progress.summary.add(row);
        progress.count.add(row);
    };
    let mut run_table = RunTable::open(sweep, Shard::WHOLE, path, take)?;
    tidy(path);
    run_table.fill(workers, take)
}

/// Deletes the oldest tables beside this one.
fn tidy(own: &Path) {
    let files = own
        .parent()
        .and_then(|folder| std::fs::read_dir(folder).ok())
        .into_iter()
        .flatten()
        .flatten();
    let is_other = |path: &PathBuf| path != own && path.extension().is_some_and(|end| end == "csv");
    let mut tables = Vec::from_iter(files.map(|file| file.path()).filter(is_other));
    tables
        .sort_by_cached_key(|path| Reverse(path.metadata().and_then(|file| file.modified()).ok()));
    tables.iter().skip(MAX_TABLES - 1).for_each(|path| _ = std::fs::remove_file(path));
}
