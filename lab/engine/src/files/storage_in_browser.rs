//! The files that the lab reads and keeps, in a browser.
//!
//! A path that starts with `/` is in the page's lasting store. Any other is the user's: it is read
//! from what they have picked or dropped, and written as a download.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use super::InputFile;
use crate::{Result, refuse};

/// What the page does for this module.
pub struct Store {
    /// A file's content.
    pub read: fn(&str) -> Option<Vec<u8>>,
    /// Makes or replaces a file.
    pub write: fn(&str, &[u8]),
    /// Deletes a file.
    pub remove: fn(&str),
    /// Every path in the lasting store.
    pub paths: fn() -> Vec<String>,
    /// The seconds since a file was written, if it exists.
    pub age: fn(&str) -> Option<f64>,
}

static STORE: OnceLock<Store> = OnceLock::new();

/// Until this is called, there are no files and none can be written.
pub fn install(store: Store) {
    STORE.get_or_init(|| store);
}

fn store() -> io::Result<&'static Store> {
    STORE.get().ok_or_else(|| ErrorKind::Unsupported.into())
}

/// The folder of settings and presets.
pub fn configuration_folder() -> Option<PathBuf> {
    Some("/configuration".into())
}

/// The folder of work that is kept unasked.
pub fn data_folder() -> Option<PathBuf> {
    Some("/data".into())
}

/// Reads a whole file.
pub fn read(path: &Path) -> Result<InputFile> {
    let name = path.to_string_lossy();
    match store().ok().and_then(|store| (store.read)(&name)) {
        Some(bytes) => Ok(InputFile::new(name, bytes)),
        None => refuse!("{name}: there is no such file; pick or drop it along with what names it"),
    }
}

/// Whether there is a file of this name.
pub fn exists(path: &Path) -> bool {
    age(path).is_some()
}

/// The files in a folder, in any order.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let paths = store().into_iter().flat_map(|store| (store.paths)()).map(PathBuf::from);
    paths.filter(|path| path.parent() == Some(folder)).collect()
}

/// A folder here is only the start of its files' paths, and needs no making.
pub fn create_folder(_: &Path) -> io::Result<()> {
    store().map(drop)
}

/// Makes or replaces a file.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    store().map(|store| (store.write)(&path.to_string_lossy(), bytes))
}

/// Renames a file, over any other.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let bytes = (store()?.read)(&from.to_string_lossy()).ok_or(ErrorKind::NotFound)?;
    write(to, &bytes).and_then(|()| remove(from))
}

/// Deletes a file.
pub fn remove(path: &Path) -> io::Result<()> {
    store().map(|store| (store.remove)(&path.to_string_lossy()))
}

/// How long ago a file was last written.
pub fn age(path: &Path) -> Option<Duration> {
    let seconds = (store().ok()?.age)(&path.to_string_lossy())?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or_default())
}
