//! Autosaves a model's text as it is typed, whether or not it compiles.

use std::path::PathBuf;
use std::time::Duration;

use biotope_engine::Result;
use biotope_engine::files::{InputFile, storage};
use web_time::Instant;

use super::{Identity, Store};
use crate::folders;

/// How long successive saves replace one another before the text is kept as a version.
const VERSION_INTERVAL: Duration = Duration::from_secs(300);

/// A change that removes at least this many bytes causes the previous text to be kept as a version.
const LARGE_DELETION: usize = 40;

/// Writes the versions of one model's text.
pub(crate) struct ModelAutosave {
    store: Option<Store>,
    pub document: Identity,
    /// The model's scene id.
    scene: String,
    working: Option<WorkingVersion>,
    /// The data files that were saved last.
    data: Vec<InputFile>,
}

/// The version that the next save replaces.
struct WorkingVersion {
    path: PathBuf,
    text: String,
    /// The time of the first save in the sequence that this version has replaced.
    begun: Instant,
}

impl ModelAutosave {
    pub fn new(store: Option<Store>, document: Identity, scene: &str) -> Self {
        Self { store, document, scene: scene.to_owned(), working: None, data: Vec::new() }
    }

    /// Saves `text`. The working version is deleted only once its successor is complete.
    pub fn save(&mut self, text: &str) -> Result<()> {
        if self.working.as_ref().is_some_and(|working| working.text == text) {
            return Ok(());
        }
        let store = self.store.as_ref().ok_or_else(folders::no_home_folder)?;
        let path = store.write_model(self.document, &self.scene, text)?.path;
        let replaced = self.working.take().filter(|working| {
            working.begun.elapsed() < VERSION_INTERVAL
                && removed_bytes(&working.text, text) < LARGE_DELETION
        });
        if let Some(replaced) = &replaced {
            // The user may have deleted it in another window.
            let _ = storage::remove(&replaced.path);
        }
        let begun = replaced.map_or_else(Instant::now, |replaced| replaced.begun);
        self.working = Some(WorkingVersion { path, text: text.to_owned(), begun });
        Ok(())
    }

    /// Saves the data files that the text reads, if any of them has changed since the last save.
    pub fn save_data(&mut self, files: Vec<InputFile>) -> Result<()> {
        let is_saved = |file: &InputFile| {
            self.data.iter().any(|own| own.name() == file.name() && own.bytes() == file.bytes())
        };
        if !files.iter().all(is_saved) {
            let store = self.store.as_ref().ok_or_else(folders::no_home_folder)?;
            store.write_data(self.document, files.clone())?;
            self.data = files;
        }
        Ok(())
    }

    /// Keeps the text that was saved last as a version, which no later save replaces.
    pub fn keep_version(&mut self) {
        self.working = None;
    }
}

/// How many bytes of `before` are in neither the prefix nor the suffix that it shares with `after`.
fn removed_bytes(before: &str, after: &str) -> usize {
    let prefix = before.bytes().zip(after.bytes()).take_while(|(old, new)| old == new).count();
    let [before, after] = [before, after].map(|text| text.as_bytes()[prefix..].iter().rev());
    before.len() - before.clone().zip(after).take_while(|(old, new)| old == new).count()
}
