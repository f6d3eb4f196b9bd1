//! Saving work unasked, so that closing, a reset or a crash loses none of it.

mod file;
mod typed;

use std::path::PathBuf;
use std::time::Duration;

use biotope_engine::files::{OutputFile, storage};
use biotope_engine::{Result, Run};
pub(crate) use file::{AutosaveFile, folder};
use serde::{Deserialize, Serialize};
pub(crate) use typed::TypedModel;
use web_time::Instant;

use crate::folders;

/// A run that nobody has edited is worth keeping once it has played this long.
const LONG_WORK: Duration = Duration::from_secs(10);

/// Saves are this far apart, or farther if they would take a fiftieth of the time. A page gets
/// no time to save when it is closed, and so saves more often.
const INTERVAL: Duration = Duration::from_secs(if cfg!(target_family = "wasm") { 2 } else { 30 });

/// One run's autosave.
#[derive(Serialize, Deserialize)]
pub(crate) struct Autosave {
    /// With none, nothing is saved.
    folder: Option<PathBuf>,
    /// The file that the next save replaces.
    earlier: Option<PathBuf>,
    worked: Duration,
    #[serde(skip, default = "Instant::now")]
    last_step: Instant,
    is_edited: bool,
    is_behind: bool,
    #[serde(skip, default = "Instant::now")]
    due: Instant,
}

impl Autosave {
    pub fn new(folder: Option<PathBuf>) -> Self {
        let (now, worked) = (Instant::now(), Duration::ZERO);
        let due = now + LONG_WORK;
        Self {
            folder,
            earlier: None,
            worked,
            last_step: now,
            is_edited: false,
            is_behind: false,
            due,
        }
    }

    /// For the run that was opened from `kept`.
    pub fn continuing(kept: &AutosaveFile) -> Self {
        let fresh = Self::new(kept.path.parent().map(PathBuf::from));
        Self { earlier: Some(kept.path.clone()), worked: kept.worked, is_edited: true, ..fresh }
    }

    /// For a fork of its run.
    pub fn forked(&self) -> Self {
        Self::new(self.folder.clone())
    }

    /// Counts a step that has just ended, and the wait before it unless that was a pause.
    pub fn note_step(&mut self, began: Instant) {
        let wait = began.saturating_duration_since(self.last_step).min(Duration::from_millis(250));
        self.worked += wait + began.elapsed();
        (self.last_step, self.is_behind) = (Instant::now(), true);
    }

    /// Handiwork, unlike moving a slider, makes even a short run worth keeping.
    pub fn note_change(&mut self, is_handiwork: bool) {
        (self.is_edited, self.is_behind) = (self.is_edited || is_handiwork, true);
    }

    /// How long until it should be saved, if there is anything to save.
    pub fn wait(&self) -> Option<Duration> {
        let is_worth_it = self.is_edited || self.worked >= LONG_WORK;
        (self.folder.is_some() && self.is_behind && is_worth_it)
            .then(|| self.due.saturating_duration_since(Instant::now()))
    }

    /// Saves it now, if there is anything to save. The earlier file goes only when the new one is whole.
    pub fn save(&mut self, run: &mut Run) -> Result<()> {
        let Some(folder) = self.wait().and(self.folder.clone()) else {
            return Ok(());
        };
        let (began, path) = (Instant::now(), AutosaveFile::path_for(&folder, run, self.worked));
        let saved = folders::made(folder.clone())
            .and_then(|_| OutputFile::write(&path, |file| run.save(file)));
        self.due = Instant::now() + INTERVAL.max(50 * began.elapsed());
        saved?;
        self.is_behind = false;
        if let Some(earlier) = self.earlier.replace(path) {
            // Another window may have tidied it away.
            let _ = storage::remove(&earlier);
        }
        AutosaveFile::tidy(&folder);
        Ok(())
    }
}
