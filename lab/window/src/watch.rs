//! Noticing that another program has saved a model's file, or one of its data files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use biotope_engine::files::InputFile;
use biotope_language::{LANGUAGE, MAX_FILE_BYTES};

use crate::inbox::Sender;

/// How often the file's metadata is polled. Polling works on any file system, and however an editor saves.
const INTERVAL: Duration = Duration::from_millis(200);

/// A file that was modified longer ago than this has settled. Before then, another write may leave the
/// same time, as some file systems count in steps of two seconds.
const SETTLING_TIME: Duration = Duration::from_secs(3);

/// A file's modification time and length.
pub(crate) type Stamp = (SystemTime, u64);

/// Watches a file, and reports a `T` when that changes. The watching ends when it is dropped.
pub(crate) struct Watch<T> {
    pub path: PathBuf,
    news: Arc<Mutex<Option<T>>>,
}

impl Watch<String> {
    /// Watches a model's text. There is none for a pipe.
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
    /// There is none in a browser, which is given only copies of files.
    fn start(path: PathBuf, read: fn(&Path) -> Option<T>, sender: &Sender) -> Option<Self> {
        if cfg!(target_family = "wasm") {
            return None;
        }
        let watch = Self { path: path.clone(), news: Arc::default() };
        let news = Arc::downgrade(&watch.news);
        sender.spawn("watch", move |sender| {
            let (mut told, mut last) = (None, None);
            let mut read_at = None;
            while let Some(news) = news.upgrade() {
                let stamp = settled_stamp(&path);
                let is_unchanged = stamp.is_some() && stamp == read_at && last == told;
                let now = if is_unchanged { last.clone() } else { read(&path) };
                read_at = stamp;
                // A file that is half written seldom reads the same twice.
                if now.is_some() && now == last && now != told {
                    told.clone_from(&now);
                    news.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&now);
                    sender.wake();
                }
                last = now;
                drop(news);
                std::thread::sleep(INTERVAL);
            }
        });
        Some(watch)
    }

    /// What the file gives, at first and whenever that has changed.
    pub fn take_news(&self) -> Option<T> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner).take()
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
