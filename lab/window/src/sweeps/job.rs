//! A running or finished sweep. Its table is stored, so that a stopped sweep can be resumed.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, MutexGuard};

use biotope_engine::canvas::Palette;
use biotope_engine::files::{OutputFile, Target, storage};
use biotope_engine::prelude::vec2;
use biotope_engine::{Error, Result, Setup, refuse};
use biotope_experiments::{Chart, Plan, Sweep, sweep_command_line};
use biotope_export::{PictureFormat, write_picture};

use super::filler::Filler;
use super::progress::{Progress, SharedProgress};
use crate::file_request::Report;
use crate::folders::{self};
use crate::inbox::Sender;
use crate::lab::Lab;

/// The maximum number of parameter combinations. Charting more would stall the interface.
const MAX_COMBINATIONS: u64 = 40_000;

/// The number of sweep tables that are kept in the data folder.
const MAX_TABLES: usize = 20;

/// A sweep that the panel has started. Dropping it stops the sweep.
pub(super) struct Job {
    pub sweep: Arc<Sweep>,
    plan: Plan,
    table: PathBuf,
    progress: SharedProgress,
    filler: Filler,
    sender: Sender,
}

impl Job {
    pub fn start(setup: &Setup, plan: Plan, lab: &Lab) -> Result<Self> {
        let sweep =
            Arc::new(Sweep::new(Target::Fresh(setup.clone().show_view(None).clone()), &plan)?);
        if sweep.combinations() > MAX_COMBINATIONS {
            refuse!(
                "The window charts up to {MAX_COMBINATIONS} combinations; `biotope sweep` takes more."
            );
        }
        let table =
            folders::ensure_exists(folders::data("sweeps")?)?.join(format!("{}.csv", sweep.id()));
        let progress = SharedProgress::new(sweep.clone());
        delete_old_tables(&table);
        let filler = Filler::start(&sweep, &plan, &table, progress.clone(), lab);
        Ok(Self { sweep, plan, table, progress, filler, sender: lab.sender.clone() })
    }

    pub fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock()
    }

    pub fn is_running(&self) -> bool {
        self.progress().outcome.is_none()
    }

    pub fn stop(&self) {
        self.filler.stop();
    }

    /// The error that ended the sweep, or else a report of its failed runs, if there are any.
    pub fn trouble(&self) -> Option<String> {
        let progress = self.progress();
        match &progress.outcome {
            Some(Err(error)) if *error != Error::Interrupted => Some(error.to_string()),
            _ => progress.count.report(),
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
                    let table = storage::read(&table)?;
                    let bytes = table.bytes();
                    let whole_rows =
                        bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
                    file.write_all(&bytes[..whole_rows]).map_err(Error::failure)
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

/// Deletes the oldest tables in the folder of `own`, leaving at most [`MAX_TABLES`] with it.
fn delete_old_tables(own: &Path) {
    let files = own.parent().map(storage::list).unwrap_or_default();
    let is_other = |path: &PathBuf| path != own && path.extension().is_some_and(|end| end == "csv");
    let mut tables = Vec::from_iter(files.into_iter().filter(is_other));
    tables.sort_by_cached_key(|path| storage::age(path).unwrap_or_default());
    tables.iter().skip(MAX_TABLES - 1).for_each(|path| _ = storage::remove(path));
}
