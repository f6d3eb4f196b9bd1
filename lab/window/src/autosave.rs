//! Decides when a run is autosaved, and which of its earlier saves are kept. The files themselves
//! are managed by [`crate::documents`].

use std::time::Duration;

use biotope_engine::params::Kind;
use biotope_engine::{Command, Result, Run, Scene};
use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::documents::{Drafts, Identity, Store, Version};

/// The play time after which a run is autosaved even though it has not been edited.
const MIN_PLAY_TIME: Duration = Duration::from_secs(10);

/// The minimum time between saves of a playing run. It is shorter in a browser, because a page gets
/// no time to save when it is closed.
const INTERVAL: Duration = Duration::from_secs(if cfg!(target_family = "wasm") { 2 } else { 30 });

/// The delay between drawing or typing and the autosave that follows.
const AUTHORING_DELAY: Duration = Duration::from_millis(300);

/// The kind of a change to a run, which decides whether and how the run is autosaved.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    /// A change of a parameter or of the pointer, which alone does not cause a short run to be
    /// saved.
    Tuning,
    /// An edit that causes the run to be saved, but does not make it a document.
    Edit,
    /// Something was drawn, pasted or typed, which makes the run a document.
    Authoring,
}

impl Change {
    /// Classifies a command to a run of `scene`.
    pub fn of(command: &Command, scene: &Scene) -> Self {
        let is_typed = |name: &str| {
            scene.find_param(name).is_ok_and(|index| scene.specs()[index].kind == Kind::Text)
                && !scene.is_library(name)
        };
        match command {
            Command::Set { name, .. } if is_typed(name) => Self::Authoring,
            Command::Set { .. } | Command::Drive { .. } | Command::Point { .. } => Self::Tuning,
            Command::Tool { .. } | Command::Paste(_) | Command::Adjust { .. } => Self::Authoring,
            // A model's text is a document of its own.
            _ => Self::Edit,
        }
    }
}

/// The autosave state of one run.
#[derive(Serialize, Deserialize)]
pub(crate) struct Autosave {
    /// Where the run is saved. `None` disables autosaving.
    store: Option<Store>,
    /// The document that the run belongs to, once the user has drawn, pasted or typed in it.
    document: Option<Identity>,
    /// The version that the next save replaces.
    working: Option<Version>,
    /// The editor texts that the run has rejected.
    drafts: Drafts,
    /// Whether the run was opened from a document, and has not been edited since.
    is_as_opened: bool,
    /// The run's total play time.
    worked: Duration,
    is_edited: bool,
    has_unsaved_changes: bool,
    #[serde(skip, default = "Instant::now")]
    last_step: Instant,
    /// When unsaved changes are to be saved.
    #[serde(skip, default = "Instant::now")]
    due: Instant,
    /// The earliest time for the next save, which limits the share of time spent saving a large
    /// run.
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
            due: now + MIN_PLAY_TIME,
            earliest: now,
        }
    }

    /// Creates the autosave state of a run that was opened from `version`.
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

    /// Creates a fresh autosave state with the same store, for a fork or a replacement of this run.
    pub fn forked(&self) -> Self {
        Self::new(self.store.clone())
    }

    pub fn store(&self) -> Option<&Store> {
        self.store.as_ref()
    }

    /// Adds a finished step to the play time. The wait before the step counts too, up to 250 ms, so
    /// that pauses do not.
    pub fn note_step(&mut self, began: Instant) {
        let wait = began.saturating_duration_since(self.last_step).min(Duration::from_millis(250));
        self.worked += wait + began.elapsed();
        (self.last_step, self.has_unsaved_changes) = (Instant::now(), true);
    }

    /// Records a change. For a document, this also brings the next save forward.
    pub fn note_change(&mut self, change: Change) {
        self.has_unsaved_changes = true;
        if change == Change::Tuning {
            return;
        }
        self.is_edited = true;
        if std::mem::take(&mut self.is_as_opened) {
            self.keep_version();
        }
        if change == Change::Authoring {
            self.document.get_or_insert_with(Identity::unique);
        }
        if self.document.is_some() {
            self.due = self.due.min(self.earliest.max(Instant::now() + AUTHORING_DELAY));
        }
    }

    /// The rejected editor texts that are saved with the run.
    pub fn drafts(&self) -> &Drafts {
        &self.drafts
    }

    /// Records the rejected text in the editor of the parameter `name`, or `None` if the run
    /// accepted the text.
    pub fn note_draft(&mut self, name: &str, refused: Option<&str>) {
        let before = match refused {
            Some(text) => self.drafts.insert(name.to_owned(), text.to_owned()),
            None => self.drafts.remove(name),
        };
        if before.as_deref() != refused {
            self.note_change(Change::Authoring);
        }
    }

    /// Keeps the last save as a version, which no later save replaces.
    pub fn keep_version(&mut self) {
        self.working = None;
    }

    /// How long until the run should be saved, or `None` if there is nothing worth saving.
    pub fn wait(&self) -> Option<Duration> {
        let is_worth_it = self.is_edited || self.worked >= MIN_PLAY_TIME;
        (self.store.is_some() && self.has_unsaved_changes && is_worth_it)
            .then(|| self.due.saturating_duration_since(Instant::now()))
    }

    /// Saves `run` now, if it has anything worth saving. The working version is deleted only after
    /// the new one is complete, and only if it is not at a later step than `run`.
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
