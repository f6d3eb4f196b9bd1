//! Noticing that another editor has saved a model's file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use biotope_engine::files::InputFile;
use biotope_language::LANGUAGE;

use crate::inbox::Sender;

/// Reading a small file this often costs nothing, and works on any file system and however an editor saves.
const INTERVAL: Duration = Duration::from_millis(200);

/// In bytes. A file that has grown past this is no model any more.
const MAX_SIZE: u64 = 1 << 20;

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
            while let Some(news) = news.upgrade() {
                let now = read(&path);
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

fn read(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= MAX_SIZE)?;
    (LANGUAGE.decode)(&InputFile::read(path).ok()?).ok()
}
