//! Drafts: texts in a run's editors that the run rejected, such as a grammar with a mistake.
//!
//! A saved run does not contain its drafts. They are stored beside it, as a JSON object whose keys
//! are the parameters' names.

use std::collections::BTreeMap;
use std::path::PathBuf;

use biotope_engine::files::{OutputFile, storage};
use biotope_engine::{Error, Result};

use super::Version;

/// The rejected text of each editor, by the name of its parameter.
pub(crate) type Drafts = BTreeMap<String, String>;

impl Version {
    /// The drafts that were stored with this run.
    pub fn drafts(&self) -> Drafts {
        let file = storage::read(&self.drafts_file()).ok();
        file.and_then(|file| serde_json::from_slice(file.bytes()).ok()).unwrap_or_default()
    }

    /// Stores `drafts` with this run, if there are any.
    pub fn write_drafts(&self, drafts: &Drafts) -> Result<()> {
        if drafts.is_empty() {
            return Ok(());
        }
        let bytes = serde_json::to_vec(drafts).map_err(Error::failure)?;
        OutputFile::write_bytes(&self.drafts_file(), &bytes)
    }

    pub(super) fn drafts_file(&self) -> PathBuf {
        self.path.with_extension("drafts")
    }
}
