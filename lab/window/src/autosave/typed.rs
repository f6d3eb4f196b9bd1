//! Models as they were last typed, whether or not they compile. Each is a plain `.py` file.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::time::Duration;

use biotope_engine::Result;
use biotope_engine::files::{OutputFile, storage};
use biotope_language::LANGUAGE;

use super::file::{age_of, now};
use crate::folders;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TypedModel {
    pub path: PathBuf,
    /// The model's id.
    pub name: String,
    /// Since 1970.
    saved_at: Duration,
}

impl TypedModel {
    /// Saves a text. The `earlier` file goes only when the new one is whole; no other is ever removed unasked.
    pub fn save(name: &str, text: &str, earlier: Option<&Path>) -> Result<PathBuf> {
        let file = format!("{}_{name}.{}", now().as_micros(), LANGUAGE.extension);
        let path = folders::made(folders::data("models")?)?.join(file);
        OutputFile::write_bytes(&path, &biotope_language::encode(text))?;
        // Another window may have discarded it.
        earlier
            .filter(|earlier| *earlier != path)
            .into_iter()
            .for_each(|earlier| _ = storage::remove(earlier));
        Ok(path)
    }

    /// Newest first.
    pub fn list() -> Vec<Self> {
        let paths = folders::data("models").into_iter().flat_map(|folder| storage::list(&folder));
        let mut all = Vec::from_iter(paths.filter_map(Self::named));
        all.sort_by_key(|kept| Reverse(kept.saved_at));
        all
    }

    fn named(path: PathBuf) -> Option<Self> {
        let stem = path
            .file_stem()
            .filter(|_| path.extension().is_some_and(|end| end == LANGUAGE.extension))?;
        let (time, name) = stem.to_str()?.split_once('_')?;
        Some(Self {
            saved_at: Duration::from_micros(time.parse().ok()?),
            name: name.to_owned(),
            path,
        })
    }

    /// How long ago it was saved, in words.
    pub fn age(&self) -> String {
        age_of(self.saved_at)
    }
}
