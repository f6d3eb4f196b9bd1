//! Deciding when a run is saved, and which of its earlier saves are kept.

use std::time::Duration;

use biotope_engine::params::Kind;
use biotope_engine::{Command, Result, Run, Scene};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::documents::{Drafts, Identity, Store, Version};

/// A run that nobody has edited is worth keeping once it has played this long.
const LONG_WORK: Duration = Duration::from_secs(10);

/// The least time between saves of a playing run. A page gets no time to save when it is closed,
/// and so saves more often.
const INTERVAL: Duration = Duration::from_secs(if cfg!(target_family = "wasm") { 2 } else { 30 });

/// How long after drawing or typing a run is saved.
const HANDIWORK_DELAY: Duration = Duration::from_millis(300);

/// How much a change to a run is worth keeping.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    /// A parameter or the pointer has moved, which is no reason to save a short run.
    Tuning,
    /// The run is worth saving, though only among the watched runs.
    Edit,
    /// Something was drawn, pasted or typed, which makes the run a document.
    Handiwork,
}

impl Change {
    pub fn of(command: &Command, scene: &Scene) -> Self {
        let is_typed = |name: &str| {
            scene.find_param(name).is_ok_and(|index| scene.specs()[index].kind == Kind::Text)
                && !scene.is_library(name)
        };
        match command {
            Command::Set { name, .. } if is_typed(name) => Self::Handiwork,
            Command::Set { .. } | Command::Drive { .. } | Command::Point { .. } => Self::Tuning,
            Command::Tool { .. } | Command::Paste(_) | Command::Adjust { .. } => Self::Handiwork,
            // A model's text is a document of its own.
            _ => Self::Edit,
        }
    }
}

/// One run's autosave.
#[derive(Serialize, Deserialize)]
pub(crate) struct Autosave {
    /// Where the run is saved. With `None`, it is not.
    store: Option<Store>,
    /// The document that the run belongs to, once it holds handiwork.
    document: Option<Identity>,
    /// The version that the next save replaces.
    working: Option<Version>,
    /// The texts in the run's editors that it has refused.
    drafts: Drafts,
    /// Whether the run was opened from a document, and has not been edited since.
    is_as_opened: bool,
    /// How long the run has played.
    worked: Duration,
    is_edited: bool,
    has_unsaved_changes: bool,
    #[serde(skip, default = "Instant::now")]
    last_step: Instant,
    /// When unsaved changes are to be saved.
    #[serde(skip, default = "Instant::now")]
    due: Instant,
    /// The earliest time for the next save, so that saving a large run takes a small share of the time.
    #[serde(skip, default = "Instant::now")]
    earliest: Instant,
}

impl Autosave {
    pub fn new(store: Option<Store>) -> Self {
        let now = Instant::now();
        Self {
            store,
            document: None,
            working: None,
            drafts: Drafts::new(),
            is_as_opened: false,
            worked: Duration::ZERO,
            is_edited: false,
            has_unsaved_changes: false,
            last_step: now,
            due: now + LONG_WORK,
            earliest: now,
        }
    }

    /// The autosave of a run that was opened from `version`.
    pub fn continuing(store: Option<Store>, version: Version) -> Self {
        Self {
            document: version.document,
            is_as_opened: version.document.is_some(),
            worked: version.progress.map_or(Duration::ZERO, |progress| progress.worked),
            drafts: version.drafts(),
            working: Some(version),
            is_edited: true,
            ..Self::new(store)
        }
    }

    /// The autosave of a fork of this run, or of the run that replaces it.
    pub fn forked(&self) -> Self {
        Self::new(self.store.clone())
    }

    pub fn store(&self) -> Option<&Store> {
        self.store.as_ref()
    }

    /// Counts a step that has just ended, and the wait before it unless that was a pause.
    pub fn note_step(&mut self, began: Instant) {
        let wait = began.saturating_duration_since(self.last_step).min(Duration::from_millis(250));
        self.worked += wait + began.elapsed();
        (self.last_step, self.has_unsaved_changes) = (Instant::now(), true);
    }

    pub fn note_change(&mut self, change: Change) {
        self.has_unsaved_changes = true;
        if change == Change::Tuning {
            return;
        }
        self.is_edited = true;
        if std::mem::take(&mut self.is_as_opened) {
            self.keep_version();
        }
        if change == Change::Handiwork {
            self.document.get_or_insert_with(Identity::unique);
        }
        if self.document.is_some() {
            self.due = self.due.min(self.earliest.max(Instant::now() + HANDIWORK_DELAY));
        }
    }

    /// The refused texts that are saved with the run.
    pub fn drafts(&self) -> &Drafts {
        &self.drafts
    }

    /// Records the text that the editor of the parameter `name` holds and the run has refused, or
    /// `None` if the run has taken its text.
    pub fn note_draft(&mut self, name: &str, refused: Option<&str>) {
        let before = match refused {
            Some(text) => self.drafts.insert(name.to_owned(), text.to_owned()),
            None => self.drafts.remove(name),
        };
        if before.as_deref() != refused {
            self.note_change(Change::Handiwork);
        }
    }

    /// Keeps the last save as a version, which no later save replaces.
    pub fn keep_version(&mut self) {
        self.working = None;
    }

    /// How long until the run should be saved, or `None` if there is nothing worth saving.
    pub fn wait(&self) -> Option<Duration> {
        let is_worth_it = self.is_edited || self.worked >= LONG_WORK;
        (self.store.is_some() && self.has_unsaved_changes && is_worth_it)
            .then(|| self.due.saturating_duration_since(Instant::now()))
    }

    /// Saves `run` now, if that is worth it. The working version is deleted only once its successor
    /// is complete, and only if it reaches no further.
    pub fn save(&mut self, run: &mut Run) -> Result<()> {
        let Some(store) = self.wait().and(self.store.clone()) else {
            return Ok(());
        };
        let began = Instant::now();
        let saved = store
            .write_run(self.document, run, self.worked)
            .and_then(|version| version.write_drafts(&self.drafts).map(|()| version));
        if let (Ok(_), Some(document)) = (&saved, self.document) {
            // The menu can show a document without its thumbnail.
            let _ = store.write_thumbnail(document, run);
        }
        let (now, cost) = (Instant::now(), began.elapsed());
        (self.earliest, self.due) = (now + 10 * cost, now + INTERVAL.max(50 * cost));
        let is_superseded =
            |old: &Version| old.progress.is_some_and(|progress| progress.step <= run.steps());
        if let Some(replaced) = self.working.replace(saved?).filter(is_superseded) {
            // If this fails, the document merely has one version more.
            let _ = replaced.delete();
        }
        self.has_unsaved_changes = false;
        store.trim_watched_runs();
        Ok(())
    }
}
