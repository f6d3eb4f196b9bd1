//! Watches a model's file and its data files for changes made by other programs.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use biotope_engine::files::InputFile;
use biotope_language::{LANGUAGE, MAX_FILE_BYTES};

use crate::inbox::Sender;

/// How often a file is polled. Polling works on any file system, and however an editor saves.
const INTERVAL: Duration = Duration::from_millis(200);

/// The age after which a modification time can be trusted. Before then, another write may leave the
/// time unchanged, as some file systems have a resolution of two seconds.
const SETTLING_TIME: Duration = Duration::from_secs(3);

/// A file's modification time and length.
pub(crate) type Stamp = (SystemTime, u64);

/// Polls a file on a background thread, and reports a `T` read from it whenever that changes.
/// Dropping the watch stops the thread.
pub(crate) struct Watch<T> {
    pub path: PathBuf,
    change: Arc<Mutex<Option<T>>>,
}

impl Watch<String> {
    /// Watches a model's text. Returns `None` unless `path` is a regular file.
    pub fn of_model(path: PathBuf, sender: &Sender) -> Option<Self> {
        path.is_file().then(|| Self::start(path, read_model, sender))?
    }
}

impl Watch<Stamp> {
    /// Watches a data file, which need not exist yet.
    pub fn of_data(path: PathBuf, sender: &Sender) -> Option<Self> {
        Self::start(path, stamp, sender)
    }
}

impl<T: Clone + PartialEq + Send + 'static> Watch<T> {
    /// Starts the polling thread. Returns `None` in a browser, which only has copies of files.
    fn start(path: PathBuf, read: fn(&Path) -> Option<T>, sender: &Sender) -> Option<Self> {
        if cfg!(target_family = "wasm") {
            return None;
        }
        let watch = Self { path: path.clone(), change: Arc::default() };
        let change = Arc::downgrade(&watch.change);
        sender.spawn("watch", move |sender| {
            let (mut reported, mut last) = (None, None);
            let mut read_at = None;
            while let Some(change) = change.upgrade() {
                let stamp = settled_stamp(&path);
                let is_unchanged = stamp.is_some() && stamp == read_at && last == reported;
                let now = if is_unchanged { last.clone() } else { read(&path) };
                read_at = stamp;
                // Report a value only after two polls agree, to skip half-written files.
                if now.is_some() && now == last && now != reported {
                    reported.clone_from(&now);
                    change.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&now);
                    sender.wake();
                }
                last = now;
                drop(change);
                std::thread::sleep(INTERVAL);
            }
        });
        Some(watch)
    }

    /// Takes the value that has been read since the last call, if any. The file's initial value is
    /// reported too.
    pub fn take_change(&self) -> Option<T> {
        self.change.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(|file| file.is_file())?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// The file's stamp, or `None` if it is missing or has been modified recently.
fn settled_stamp(path: &Path) -> Option<Stamp> {
    stamp(path).filter(|(modified, _)| modified.elapsed().is_ok_and(|age| age > SETTLING_TIME))
}

fn read_model(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= MAX_FILE_BYTES as u64)?;
    (LANGUAGE.decode)(&InputFile::read(path).ok()?).ok()
}
