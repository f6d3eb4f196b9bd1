//! Noticing that another editor has saved a model's file.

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

/// The watching ends when it is dropped.
pub(crate) struct Watch {
    pub path: PathBuf,
    news: Arc<Mutex<Option<String>>>,
}

impl Watch {
    /// There is none for a pipe, nor in a browser, which is given only copies of files.
    pub fn of(path: PathBuf, sender: &Sender) -> Option<Self> {
        if cfg!(target_family = "wasm") || !path.is_file() {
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

    /// The file's text, at first and whenever it has changed.
    pub fn take_news(&self) -> Option<String> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// The file's modification time and length, or `None` if it is missing or has been modified recently.
fn settled_stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    let modified = metadata.modified().ok()?;
    (modified.elapsed().ok()? > SETTLING_TIME).then_some((modified, metadata.len()))
}

fn read(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= MAX_FILE_BYTES as u64)?;
    (LANGUAGE.decode)(&InputFile::read(path).ok()?).ok()
}
