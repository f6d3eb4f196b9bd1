//! One stored file of a document or a watched run. All that the menu shows of it is in its name.
//!
//! | content | file name |
//! |---|---|
//! | a model's text | `TIME-IDENTITY_SCENE.py` |
//! | a run that was drawn or typed in | `TIME-IDENTITY_STEP_SECONDS_SCENE.biotope` |
//! | a watched run | `TIME-watched_STEP_SECONDS_SCENE.biotope` |
//!
//! `TIME` is in microseconds since 1970. Version 1 of the format has only `TIME` before the first
//! underscore. It does not say whether a run holds a drawing, so each such file is a document,
//! whose identity is that time.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use biotope_engine::files::storage;
use biotope_engine::{Error, Result, Run};
use biotope_language::LANGUAGE;
use serde::{Deserialize, Serialize};
use web_time::{SystemTime, UNIX_EPOCH};

use super::Identity;
use crate::folders;
use crate::notices::Notice;

const RUN_EXTENSION: &str = "biotope";
const WATCHED: &str = "watched";

/// A stored file of a document or a watched run, as described by its file name.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Version {
    pub path: PathBuf,
    /// The document that the version belongs to, or `None` for a watched run.
    pub document: Option<Identity>,
    /// The id of the scene or model.
    pub scene: String,
    /// How far the run had got, or `None` for a model's text.
    pub progress: Option<Progress>,
    /// When the version was written, as the time since the Unix epoch.
    saved_at: Duration,
}

/// How far a saved run had got.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub step: u64,
    /// How long the run had played.
    pub worked: Duration,
}

/// The time since 1970. Each call gives a later time, even where the clock is coarse, as it is in
/// a browser, so that versions have distinct names and sort in the order of writing.
pub(super) fn now() -> Duration {
    static LATEST_MICROS: AtomicU64 = AtomicU64::new(0);
    let clock = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    LATEST_MICROS.fetch_max(clock.as_micros() as u64, Ordering::Relaxed);
    Duration::from_micros(LATEST_MICROS.fetch_add(1, Ordering::Relaxed))
}

impl Version {
    /// Describes a version that is about to be written in `folder`.
    pub(super) fn new(
        folder: &Path,
        document: Option<Identity>,
        scene: &str,
        progress: Option<Progress>,
    ) -> Self {
        let saved_at = now();
        let owner = document.map_or_else(|| WATCHED.to_owned(), |identity| identity.to_string());
        let rest = match progress {
            Some(Progress { step, worked }) => {
                format!("{step}_{}_{scene}.{RUN_EXTENSION}", worked.as_secs())
            }
            None => format!("{scene}.{}", LANGUAGE.extension),
        };
        let path = folder.join(format!("{}-{owner}_{rest}", saved_at.as_micros()));
        Self { path, document, scene: scene.to_owned(), progress, saved_at }
    }

    /// The versions in these folders, newest first. Other files are ignored.
    pub(super) fn list(folders: &[PathBuf]) -> Vec<Self> {
        let paths = folders.iter().flat_map(|folder| storage::list(folder));
        let mut versions = Vec::from_iter(paths.filter_map(Self::parse));
        versions.sort_by_key(|version| Reverse(version.saved_at));
        versions
    }

    fn parse(path: PathBuf) -> Option<Self> {
        let (head, rest) = path.file_stem()?.to_str()?.split_once('_')?;
        let (time, owner) = head.split_once('-').unwrap_or((head, head));
        let document = if owner == WATCHED { None } else { Some(Identity(owner.parse().ok()?)) };
        let (scene, progress) = match path.extension()?.to_str()? {
            RUN_EXTENSION => {
                let mut parts = rest.splitn(3, '_');
                let step = parts.next()?.parse().ok()?;
                let worked = Duration::from_secs(parts.next()?.parse::<u32>().ok()?.into());
                (parts.next()?, Some(Progress { step, worked }))
            }
            extension if extension == LANGUAGE.extension => (rest, None),
            _ => return None,
        };
        let saved_at = Duration::from_micros(time.parse().ok()?);
        Some(Self { scene: scene.to_owned(), document, progress, saved_at, path })
    }

    /// Deletes this version and its drafts. Succeeds if another window has already deleted it.
    pub fn delete(&self) -> Result<()> {
        if let (Err(error), true) = (storage::remove(&self.path), storage::exists(&self.path)) {
            return Err(Error::failure(error).at(self.path.display()));
        }
        // Most versions have no drafts.
        let _ = storage::remove(&self.drafts_file());
        Ok(())
    }

    /// Reads the text of a model's version. A file whose name has version 1 of the format holds
    /// version 1 of the language, and is migrated.
    pub fn text(&self) -> Result<String> {
        let file = storage::read(&self.path)?;
        let is_of_first_version =
            file.base_name().split('_').next().is_some_and(|head| !head.contains('-'));
        let text = (LANGUAGE.decode)(&file)?;
        Ok(if is_of_first_version { (LANGUAGE.migrate)(&text) } else { text })
    }

    /// If this saved run is damaged, renames it and returns a notice that says so.
    pub fn set_aside_if_damaged(&self) -> Option<Notice> {
        let file = storage::read(&self.path).ok()?;
        let damage = Run::check_saved(file.bytes()).err()?;
        Some(folders::set_aside(&self.path, "An autosave", damage))
    }

    /// How long ago the version was saved, such as "5 min ago".
    pub fn age(&self) -> String {
        match now().saturating_sub(self.saved_at).as_secs() / 60 {
            0 => "just now".to_owned(),
            minutes @ ..60 => format!("{minutes} min ago"),
            minutes @ ..2_880 => format!("{} h ago", minutes / 60),
            minutes => format!("{} days ago", minutes / 1_440),
        }
    }
}
