//! The browser's version of `storage.rs`: file access through callbacks that the page installs.
//!
//! A path that starts with `/` is in the page's persistent store (IndexedDB). Any other path is one
//! of the user's own files: reading finds it among the files that they have picked or dropped, and
//! writing starts a download.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use super::InputFile;
use crate::{Error, Result};

/// The callbacks through which the page provides file access. Paths are passed as strings.
pub struct Store {
    /// Returns a file's content, or `None` if there is no such file.
    pub read: fn(&str) -> Option<Vec<u8>>,
    /// Creates or replaces a file.
    pub write: fn(&str, &[u8]),
    /// Deletes a file.
    pub remove: fn(&str),
    /// Returns every path in the persistent store.
    pub paths: fn() -> Vec<String>,
    /// Returns the seconds since a file was written, or `None` if there is no such file.
    pub age: fn(&str) -> Option<f64>,
}

static STORE: OnceLock<Store> = OnceLock::new();

/// Installs the page's callbacks. Before the first call no file exists and none can be written;
/// later calls are ignored.
pub fn install(store: Store) {
    STORE.get_or_init(|| store);
}

fn store() -> io::Result<&'static Store> {
    STORE.get().ok_or_else(|| ErrorKind::Unsupported.into())
}

/// The folder for settings and presets, in the persistent store.
pub fn configuration_folder() -> Option<PathBuf> {
    Some("/configuration".into())
}

/// The folder for work that is saved automatically, in the persistent store.
pub fn data_folder() -> Option<PathBuf> {
    Some("/data".into())
}

/// Reads the whole file at `path` into memory.
pub fn read(path: &Path) -> Result<InputFile> {
    let name = path.to_string_lossy();
    match store().ok().and_then(|store| (store.read)(&name)) {
        Some(bytes) => Ok(InputFile::new(name, bytes)),
        None => {
            Err(Error::input("there is no such file; pick or drop it along with what names it")
                .in_file(name))
        }
    }
}

/// Whether a file exists at `path`.
pub fn exists(path: &Path) -> bool {
    age(path).is_some()
}

/// The stored files directly inside `folder`, in no particular order.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let paths = store().into_iter().flat_map(|store| (store.paths)()).map(PathBuf::from);
    paths.filter(|path| path.parent() == Some(folder)).collect()
}

/// Only checks that a store is installed: in a browser, a folder is just a path prefix.
pub fn create_folder(_: &Path) -> io::Result<()> {
    store().map(drop)
}

/// Creates or replaces a file.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    store().map(|store| (store.write)(&path.to_string_lossy(), bytes))
}

/// Renames a file by copying and deleting it, replacing any existing file at `to`.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let bytes = (store()?.read)(&from.to_string_lossy()).ok_or(ErrorKind::NotFound)?;
    write(to, &bytes).and_then(|()| remove(from))
}

/// Deletes a file.
pub fn remove(path: &Path) -> io::Result<()> {
    store().map(|store| (store.remove)(&path.to_string_lossy()))
}

/// The time since a file was last written, or `None` if there is no such file.
pub fn age(path: &Path) -> Option<Duration> {
    let seconds = (store().ok()?.age)(&path.to_string_lossy())?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or_default())
}
