//! The autosaves on disk. Each is a saved run, whose name says what the menu shows of it.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::time::Duration;

use biotope_engine::Run;
use biotope_engine::files::storage;
use serde::{Deserialize, Serialize};
use web_time::{SystemTime, UNIX_EPOCH};

use crate::folders;
use crate::notices::Notice;

/// So many of the newest are kept, and as many again of those that took longest, so that a few
/// quick looks never push out a night's evolution.
const MAX_OF_EACH_KIND: usize = 4;

const DAY: Duration = Duration::from_secs(86_400);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct AutosaveFile {
    pub path: PathBuf,
    pub scene: String,
    pub step: u64,
    pub worked: Duration,
    /// Since 1970.
    saved_at: Duration,
}

pub(crate) fn folder() -> Option<PathBuf> {
    folders::data("autosaves").ok()
}

pub(super) fn now() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

/// How long ago a time since 1970 was, in words.
pub(super) fn age_of(time: Duration) -> String {
    match now().saturating_sub(time).as_secs() / 60 {
        0 => "just now".to_owned(),
        minutes @ ..60 => format!("{minutes} min ago"),
        minutes @ ..2_880 => format!("{} h ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1_440),
    }
}

impl AutosaveFile {
    pub(super) fn path_for(folder: &Path, run: &Run, worked: Duration) -> PathBuf {
        let (scene, step, seconds) = (run.scene().id(), run.steps(), worked.as_secs());
        folder.join(format!("{}_{step}_{seconds}_{scene}.biotope", now().as_micros()))
    }

    fn named(path: PathBuf) -> Option<Self> {
        let mut parts = path.file_name()?.to_str()?.strip_suffix(".biotope")?.splitn(4, '_');
        let mut number = || parts.next()?.parse::<u64>().ok();
        let (saved_at, step) = (Duration::from_micros(number()?), number()?);
        let worked = Duration::from_secs(number()?.min(u32::MAX.into()));
        Some(Self { scene: parts.next()?.to_owned(), step, worked, saved_at, path })
    }

    /// Those in a folder, newest first.
    pub fn list(folder: &Path) -> Vec<Self> {
        let mut all = Vec::from_iter(storage::list(folder).into_iter().filter_map(Self::named));
        all.sort_by_key(|kept| Reverse(kept.saved_at));
        all
    }

    pub fn tidy(folder: &Path) {
        let mut older = Vec::from_iter(Self::list(folder).into_iter().skip(MAX_OF_EACH_KIND));
        older.sort_by_key(|kept| Reverse(kept.worked));
        let is_litter = |path: &PathBuf| {
            path.extension().is_some_and(|end| end == "partial") && storage::age(path) > Some(DAY)
        };
        let spare = older.into_iter().skip(MAX_OF_EACH_KIND).map(|kept| kept.path);
        spare
            .chain(storage::list(folder).into_iter().filter(is_litter))
            .for_each(|path| _ = storage::remove(&path));
    }

    /// Sets it aside if it is damaged, and then says so.
    pub fn check(&self) -> Option<Notice> {
        let file = storage::read(&self.path).ok()?;
        let damage = Run::check_saved(file.bytes()).err()?;
        Some(folders::set_aside(&self.path, "An autosave", damage))
    }

    /// How long ago it was saved, in words.
    pub fn age(&self) -> String {
        age_of(self.saved_at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_looks_never_push_out_long_work() {
        let folder = tempfile::tempdir().unwrap();
        for (time, seconds) in (1..).zip([9_000, 11, 12, 13, 14, 15, 10, 10, 10, 10, 10]) {
            std::fs::write(folder.path().join(format!("{time}_5_{seconds}_a_b.biotope")), "")
                .unwrap();
        }
        std::fs::write(folder.path().join("mine.biotope"), "").unwrap();
        AutosaveFile::tidy(folder.path());
        let left = AutosaveFile::list(folder.path());
        let seconds = Vec::from_iter(left.iter().map(|kept| kept.worked.as_secs()));
        assert_eq!(seconds, [10, 10, 10, 10, 15, 14, 13, 9_000]);
        assert_eq!((left[0].scene.as_str(), left[0].step), ("a_b", 5));
        assert!(folder.path().join("mine.biotope").exists());
    }
}
